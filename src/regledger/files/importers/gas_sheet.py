"""Imports a gas price sheet: one table, with a row for each step, zone, function, meter and fee."""

from decimal import Decimal
from typing import Any

from regledger.errors import InvalidQuestion
from regledger.events import PriceSheetPublished
from regledger.events.gas import TABLES
from regledger.events.labels import FIELDS
from regledger.figures import EXACT
from regledger.files.finding import note_unknown_columns, tables_in
from regledger.files.headings import Layout
from regledger.files.importers.base import Job
from regledger.files.record import Record
from regledger.words import Option, folded, say

Data = dict[str, Any]

_PARAMETERS = "abcd"
LAYOUT = Layout(
    {
        "kind": ("Art", "Kind", "Tabelle"),
        "label": ("Bezeichnung", "Label"),
        "from": ("von", "ab", "from"),
        "up_to": ("bis", "to", "up to", "Obergrenze", "bis einschließlich"),
        "base": ("Grundpreis", "base price"),
        "base_amount": ("Sockelbetrag", "base amount"),
        "price": ("Preis", "Price", "Arbeitspreis", "Leistungspreis"),
        "yearly": ("Jahrespreis", "Yearly price"),
        "rate": ("Satz", "Rate"),
        **{letter: (f"Parameter {letter.upper()}", letter.upper()) for letter in _PARAMETERS},
    },
    required=("kind",),
    words=("kind",),
)
# For each field of the event: the words that name it in a file, and the units of limit and price.
KINDS = {
    "steps": (("Stufe", "SLP", "unmetered", "step"), "kWh", "ct/kWh"),
    "energy_zones": (("Arbeitszone", "Arbeit", "energy"), "kWh", "ct/kWh"),
    "capacity_zones": (("Leistungszone", "Leistung", "capacity"), "kW", "€/kW"),
    "energy_function": (("Arbeitsfunktion", "energy function"), "kWh", "ct/kWh"),
    "capacity_function": (("Leistungsfunktion", "capacity function"), "kW", "€/kW"),
    "meters": (("Messstellenbetrieb", "Zähler", "meter"), None, "€/a"),
    "readings": (("Messung", "Ablesung", "reading"), None, "€/a"),
    "concession_fees": (("Konzessionsabgabe", "concession fee"), None, "ct/kWh"),
    "special_charges": (("Sonderentgelt", "special charge"), None, "€/a"),
    "municipal_rebate": (("Kommunalrabatt", "municipal rebate"), None, "fraction"),
}
KIND_NAMES = [words[0] for words, _, _ in KINDS.values()]
_FIELD_OF = {
    folded(word): name
    for name, (words, _, _) in KINDS.items()
    for word in (*words, FIELDS[name].de)
}


def _add(data: Data, record: Record) -> None:
    name = record.choice("kind", "kind", lambda word: _FIELD_OF.get(folded(word)), KIND_NAMES, True)
    if name and name.endswith("function"):
        _add_function(data, record, name)
    elif name:
        _add_price(data, record, name)


def _require_only(record: Record, name: str, used: set[str]) -> None:
    """Complains of each number that the row's kind has no use for, since it would be lost."""
    for column in sorted(LAYOUT.spellings.keys() - {"kind", "label", "from", *used}):
        if record.raw(column) != "":
            record.complain(column, "does not belong to {row:name}; leave it empty", row=name)


def _add_function(data: Data, record: Record, name: str) -> None:
    """Reads the four parameters of the price D + A / (1 + (x/B)^C)."""
    _, volume_unit, price_unit = KINDS[name]
    _require_only(record, name, set(_PARAMETERS))
    if name in data:
        record.complain("kind", "appears twice")
    data[name] = {"c": record.bare_number("c", required=True)}
    for letter, unit in (("a", price_unit), ("b", volume_unit), ("d", price_unit)):
        if amount := record.amount(letter, unit or "", required=True):
            data[name][letter] = amount[0]


def _add_price(data: Data, record: Record, name: str) -> None:
    _, limit_unit, price_unit = KINDS[name]
    is_rebate = name == "municipal_rebate"
    price_column = "rate" if is_rebate else "price"
    if price_unit == "€/a" and "yearly" in record.table.columns:
        price_column = "yearly"
    # Some sheets head the base price of a step and the base amount of a zone alike.
    bases = [each for each in ("base", "base_amount") if record.raw(each) != ""] or ["base"]
    used = {price_column, "up_to", bases[0]} if limit_unit else {price_column}
    _require_only(record, name, used)
    price = record.amount(price_column, price_unit, required=True)
    if price and limit_unit:
        tiers = data.setdefault(name, [])
        _check_lower_limit(record, limit_unit, tiers[-1].get("up_to") if tiers else Decimal(0))
        tiers.append(_tier(record, name, bases[0]) | {"price": price[0]})
    elif price and (key := name if is_rebate else record.text("label", required=True)):
        prices = data if is_rebate else data.setdefault(name, {})
        if key in prices:
            record.complain("kind" if is_rebate else "label", "appears twice")
        prices[key] = price[0]


def _check_lower_limit(record: Record, unit: str, below: Decimal | None) -> None:
    """Complains if a row does not begin where the one before ends, since a row is then missing."""
    lower = record.amount("from", unit)
    # Sheets print the limit itself, or one more in their own unit.
    if lower and below is not None and lower[0] != below:
        one = EXACT.divide(*lower) if lower[1] else 1
        if not below < lower[0] <= below + one:
            record.complain(
                "from", "does not follow on from {limit:,f}; is a row missing?", limit=below
            )


def _tier(record: Record, name: str, base_column: str) -> Data:
    """Reads the limit and the base of a step or a zone. A step must have a base price."""
    tier, is_step = {}, name == "steps"
    if limit := record.amount("up_to", KINDS[name][1] or ""):
        tier["up_to"] = limit[0]
    if base := record.amount(base_column, "€/a", required=is_step):
        tier["base_price" if is_step else "base_amount"] = base[0]
        if not is_step and base[0] == 12 * base[1] != 0:
            record.complain(
                base_column,
                "is by the month; give a base amount by the year, in a column of its own",
            )
    return tier


def read(job: Job) -> None:
    network, reader, options = job.required_network(), job.reader, job.options
    if network.kind.sector != "gas":
        raise InvalidQuestion(
            "This kind of file is for gas. Import an electricity sheet as a table of events."
        )
    if not (options.year and options.status):
        raise InvalidQuestion(
            "Say which year the sheet is for, with {year}, and whether it is final, with {status}.",
            year=Option("year"),
            status=Option("status"),
        )
    data: Data = {"year": options.year, "status": options.status}
    data |= {"valid_from": options.first_day.isoformat()} if options.first_day else {}
    for table in tables_in(reader, reader.sheets(), LAYOUT):
        note_unknown_columns(table)
        for record in table:
            _add(data, record)
    reader.raise_problems()
    if not data.keys() & set(TABLES):
        raise InvalidQuestion("The file has no steps, zones or functions.")
    job.offer(PriceSheetPublished, data, job.day, say("all rows"), stream=network.id)
