"""An asset register: a plain list, or the regulator's cost form. Only subtotals are kept."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise
from typing import Any

from regledger.errors import UnreadableFile, unknown
from regledger.events import InvestmentsReported
from regledger.events.envelope import Import
from regledger.events.labels import CHOICES, FIELDS
from regledger.figure import EXACT, rounded
from regledger.files.sheets import Raw, Sheet
from regledger.files.table import Record, Table
from regledger.files.values import as_words
from regledger.importers.base import Job
from regledger.law.asset_groups import GROUPS, LAND, find_group
from regledger.law.periods import Sector
from regledger.notes import Note, folded, spell
from regledger.projections.capital.register import life_notes

_YEARS = ("life_changed_in", "new_life", "residual_year", "disposed_in")
_HEADINGS = {
    name: FIELDS[name][::-1]
    for name in (*_YEARS, "residual_value", "measure", "part", "scope", "useful_life")
} | {
    "group": ("Anlagengruppe", "Asset group"),
    "year": ("Anschaffungsjahr", "Year of acquisition", "Acquisition year", "Zugangsjahr", "Jahr"),
    "cost": ("AK/HK", "Anschaffungskosten", "Anschaffungs- und Herstellungskosten", "Betrag"),
    "basis": (
        "Plan oder Ist",
        "Ist oder Plan",
        "Plan/Ist",
        "Ist/Plan",
        "Planned or actual",
        "Status",
    ),
    "owner": ("Eigentümer", "Verpächter", "Lessor"),
}
# Rows of the list that are no asset.
_OTHER_ROWS = dict.fromkeys(
    ("anlagenimbau", "aib", "constructioninprogress", "underconstruction"), "under_construction"
)
_OTHER_ROWS |= dict.fromkeys(
    (
        "baukostenzuschuesse",
        "baukostenzuschuss",
        "bkz",
        "nakb",
        "netzanschlusskostenbeitraege",
        "investitionszuschuesse",
        "zuschuesse",
        "contributions",
    ),
    "contributions",
)
_FORM_ASSETS, _FORM_CONTRIBUTIONS = "B2.b.", "B3."
_FORM_LEFT_OUT = (
    "From the form, B2.b and B3 are read. Further assets and construction in progress (B2.d, B2.e) "
    "are not; add them in a plain list."
)

# An event's year, basis, owner and scope.
Key = tuple[int, str, str | None, str]


@dataclass
class _Sums:
    first: Record
    last: Record
    assets: dict[tuple[tuple[str, Any], ...], list[Decimal]] = field(default_factory=dict)
    other: dict[tuple[str, str | None], Decimal] = field(default_factory=dict)


class _Register:
    def __init__(self, sector: Sector) -> None:
        self.sector = sector
        self.events: dict[Key, _Sums] = {}

    def sums(self, key: Key, record: Record) -> _Sums:
        sums = self.events.setdefault(key, _Sums(record, record))
        sums.last = record
        return sums

    def add_other(
        self, key: Key, record: Record, name: str, amount: Decimal, measure: str | None = None
    ) -> None:
        other = self.sums(key, record).other
        other[name, measure] = EXACT.add(other.get((name, measure), 0), amount)

    def add(
        self, key: Key, record: Record, cost: Decimal, residual: Decimal | None, **about: Any
    ) -> None:
        name = record.text("group") or ""
        group = find_group(self.sector, name)
        if not group:
            known = {each.name.lower() for each in GROUPS[self.sector]}
            record.complain("group", unknown("asset group", name, known))
        elif group.name != LAND and not about["useful_life"]:
            record.complain("useful_life", "a useful life of at least a year is required")
        else:
            about |= {"group": group.name} | ({"useful_life": None} if group.name == LAND else {})
            same = tuple(sorted((field, value) for field, value in about.items() if value))
            totals = self.sums(key, record).assets.setdefault(same, [Decimal(0), Decimal(0)])
            totals[:] = EXACT.add(totals[0], cost), EXACT.add(totals[1], residual or 0)


def read(job: Job) -> Import:
    reader, network = job.reader, job.required_network()
    register, sheets = _Register(network.kind.sector), reader.sheets()
    if any(sheet.name.startswith(_FORM_ASSETS) for sheet in sheets):
        _read_form(job, sheets, register)
    else:
        for table in reader.tables(sheets, _HEADINGS, ("group", "year", "cost")):
            for record in table:
                _read_row(record, register)
    reader.raise_problems()
    if not register.events:
        raise UnreadableFile(f"{reader.file.name} has the headings, but no asset is filled in.")
    result = job.start()
    notes: list[Note] = []
    for key, sums in sorted(register.events.items(), key=lambda item: str(item[0])):
        data = _data(key, sums)
        for asset in data["assets"]:
            notes += life_notes(
                register.sector, asset["group"], map(asset.get, ("useful_life", "new_life"))
            )
        place = f"sum of {sums.first.place()} to {sums.last.number_in_file}"
        job.offer(result, InvestmentsReported, data, job.day, place, stream=network.id)
    result.notes += spell(notes)
    return result


def _data(key: Key, sums: _Sums) -> dict[str, Any]:
    assets = [
        {**dict(about), "cost": cost}
        | ({"residual_value": left} if "residual_year" in dict(about) else {})
        for about, (cost, left) in sorted(sums.assets.items(), key=lambda item: str(item[0]))
        if cost
    ]
    data: dict[str, Any] = {"year": key[0], "basis": key[1], "assets": assets}
    data |= {"owner": key[2]} if key[2] else {}
    data |= {"scope": key[3]} if key[3] != "network" else {}
    for (name, measure), amount in sums.other.items():
        if measure:
            data.setdefault("measures_under_construction", {})[measure] = amount
        else:
            data[name] = amount
    return data


def _choice(record: Record, name: str, *choices: str) -> str:
    def read(cell: Raw) -> str:
        word = folded(as_words(cell)).replace("geplant", "plan")
        found = next((c for c in choices if word in (folded(c), folded(CHOICES[c]))), None)
        if not found:
            raise ValueError(unknown(name, cell, [CHOICES[choice].lower() for choice in choices]))
        return found

    return record.read(name, read) or choices[0]


def _read_row(record: Record, register: _Register) -> None:
    name, year, cost = (
        record.text("group", True),
        record.whole("year", True),
        record.number("cost", True),
    )
    if name is None or year is None or cost is None:
        return
    key = (
        year,
        _choice(record, "basis", "actual", "planned"),
        record.text("owner"),
        _choice(record, "scope", "network", "offshore"),
    )
    if other := _OTHER_ROWS.get(folded(name)):
        measure = record.text("measure") if other == "under_construction" else None
        if cost < 0 and other == "contributions":
            record.complain("cost", "enter contributions as positive amounts")
        register.add_other(key, record, other, cost, measure)
        return
    about = {field: record.whole(field) for field in ("useful_life", *_YEARS)}
    residual = record.number("residual_value", required=bool(about["residual_year"]))
    if residual is not None and not about["residual_year"]:
        record.complain("residual_value", "needs the year at whose end it held (Restwertjahr)")
    register.add(
        key,
        record,
        cost,
        residual,
        measure=record.text("measure"),
        part=record.text("part"),
        **about,
    )


def _form_rows(job: Job, sheet: Sheet, heading: str, columns: dict[int, str]) -> Iterator[Record]:
    """The form's headings span several rows, so its columns are known by their places."""
    found = (
        n
        for n, (_, cells) in enumerate(sheet.rows[:20])
        if heading in map(folded, map(as_words, cells))
    )
    index = next(found, None)
    if index is None:
        raise UnreadableFile(
            f"The sheet {sheet.name!r} does not have the layout of the form of period 4."
        )
    return Table(
        job.reader, sheet, index, [columns.get(c) for c in range(max(columns) + 1)]
    ).every_row()


def _read_form(job: Job, sheets: list[Sheet], register: _Register) -> None:
    lives = {23 + offset: str(year) for offset, year in enumerate(range(2017, 2022))}
    moves = {5: "start", 6: "+1", 7: "-1", 8: "+2", 9: "-2", 10: "+3", 11: "-3", 12: "+4"}
    columns = {1: "number", 3: "group", 4: "year", 15: "residual"} | moves | lives
    for sheet in sheets:
        if sheet.name.startswith(_FORM_ASSETS):
            for record in _form_rows(job, sheet, "anlagengruppe", columns):
                is_example = as_words(record.raw("number")).startswith("Bsp")
                if not is_example and any(
                    record.raw(name) != "" for name in ("year", *moves.values())
                ):
                    _read_form_row(record, register, list(moves.values()), list(lives.values()))
        elif sheet.name.startswith(_FORM_CONTRIBUTIONS):
            for record in _form_rows(
                job, sheet, "zugangsjahr", {1: "year", 2: "bkz", 4: "nakb", 6: "grants"}
            ):
                year = as_words(record.raw("year"))
                for amount in (
                    map(record.number, ("bkz", "nakb", "grants")) if year.isdecimal() else ()
                ):
                    if amount:
                        register.add_other(
                            (int(year), "actual", None, "network"), record, "contributions", amount
                        )
    job.reader.notes.append(_FORM_LEFT_OUT)


def _read_form_row(record: Record, register: _Register, moves: list[str], years: list[str]) -> None:
    year, amounts = (
        record.whole("year", True),
        {name: record.number(name) or Decimal(0) for name in moves},
    )
    cost = Decimal(0)
    for name, amount in amounts.items():
        cost = (EXACT.subtract if name[0] == "-" else EXACT.add)(cost, amount)
    lives = [(int(name), life) for name in years if (life := record.whole(name))]
    changes = [now for before, now in pairwise(lives) if now[1] != before[1]]
    if changes[1:]:
        record.complain(
            str(changes[1][0]),
            "the life changes twice; give this asset in a plain list, with its residual value",
        )
    about: dict[str, Any] = {"useful_life": lives[0][1] if lives else None}
    about |= dict(zip(("life_changed_in", "new_life"), changes[0], strict=True)) if changes else {}
    # The residual value of 2016 carries the older history, for what is still there of that stock.
    residual = record.number("residual")
    if residual is not None and amounts["start"] and lives:
        residual = rounded(EXACT.divide(EXACT.multiply(residual, cost), amounts["start"]))
        about["residual_year"] = int(years[0]) - 1
    if year is not None:
        register.add((year, "actual", None, "network"), record, cost, residual, **about)
