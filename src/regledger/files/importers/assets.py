"""Imports an asset register from a plain list or the regulator's cost form, as subtotals only."""

import re
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any

from regledger import clock
from regledger.errors import InvalidQuestion, UnreadableFile, quoted
from regledger.events.labels import CHOICES, headings_of
from regledger.files.finding import note_unknown_columns, tables_in
from regledger.files.headings import Layout, words_in
from regledger.files.importers import cost_form, investments
from regledger.files.importers.balances import with_signs
from regledger.files.importers.base import Job
from regledger.files.importers.subtotals import OTHER_ROWS, Subtotals
from regledger.files.importers.years_across import years_down
from regledger.files.record import Record
from regledger.files.sheets import cell_in
from regledger.files.table import Table
from regledger.words import Option, folded, listed, say

_YEARS = ("life_changed_in", "residual_year", "disposed_in")
_KANU_YEARS = ("kanu_from", "end_year")
_OPTIONAL = (
    *(*_YEARS, "new_life", "residual_value", "measure", "part", "scope"),
    *(*_KANU_YEARS, "degressive_rate"),
)
# What ERP systems call the columns. Each gives way to a column with the regulator's own word.
_CLASSES = ("Anlagenklasse", "Anl.-Klasse", "Anlagenart", "Asset class")
_DAYS = ("Anschaffungsdatum", "Zugangsdatum", "Aktivierungsdatum", "Aktivierung am", "Aktivdatum")
_VALUES = ("Anschaffungswert", "AnschWert", "AHK", "AHK-Wert", "Acquisition cost")
_DISPOSAL_DAYS = (
    "Abgangsdatum",
    "Abgang am",
    "Deaktivierungsdatum",
    "Deaktivierung am",
    "Deakt.-Datum",
)
_LIVES = ("ND", "Nutzungsd.", "Kalk. ND", "Kalk. Nutzungsdauer")
# A list of postings has amounts without a sign, and says beside each whether it is a credit.
SIDE = "side"
_SIDES = {"s": "Soll", "soll": "Soll", "h": "Haben", "haben": "Haben"}
LAYOUT = Layout(
    {
        "group": ("Anlagengruppe", "Asset group", "Anl.-Gruppe", *_CLASSES),
        "year": (
            *("Anschaffungsjahr", "Year of acquisition", "Acquisition year"),
            *("Zugangsjahr", "Jahr", "Aktivierungsjahr", "Ansch.-Jahr", "AJ", *_DAYS),
        ),
        "cost": (
            *("AK/HK", "Anschaffungskosten", "Anschaffungs- und Herstellungskosten", "Betrag"),
            *_VALUES,
        ),
        "useful_life": (*headings_of("useful_life"), *_LIVES),
        "basis": (
            *("Plan oder Ist", "Ist oder Plan", "Plan/Ist", "Ist/Plan"),
            *("Planned or actual", "Status"),
        ),
        "owner": ("Eigentümer", "Verpächter", "Lessor"),
    }
    | {name: headings_of(name) for name in _OPTIONAL}
    | {"disposed_in": (*headings_of("disposed_in"), *_DISPOSAL_DAYS)}
    | {SIDE: ("Soll/Haben", "S/H", "S/H-Kz.", "Soll/Haben-Kennzeichen", "SHKZG")},
    required=("group", "year", "cost"),
    words=("group", "basis", "scope", "owner"),
    added="cost",
    stand_ins=(*_CLASSES, *_DAYS, *_VALUES, *_LIVES, *_DISPOSAL_DAYS),
)
_PLANNED = re.compile(
    r"(?i)(?<!konten)(?<!netz)(?<!abschreibungs)plan(?!mäßig)|budget|prognose|forecast|vorschau"
)
_BASIS_OF_SHEET = re.compile(r"(?i)(?P<planned>plan)|(?P<actual>ist)(?![a-z])")
_DISPOSALS = re.compile(r"(?i)(?<!ohne )(?<!und )(?:abgänge|abgaenge|abgang(?!sfeld)|disposals)")
_DISPOSAL_OR_CREDIT = re.compile(r"(?i)(?:anlagen|voll|teil)?abgang|H|Haben")
_OWN = {
    "",
    "netzbetreiber",
    "eigen",
    "eigene",
    "eigentum",
    "eigenbestand",
    "selbst",
    "own",
    "operator",
}


def read(job: Job) -> None:
    reader, network = job.reader, job.required_network()
    register, sheets = Subtotals(reader, network.kind.sector), reader.sheets()
    if cost_form.is_among(sheets):
        cost_form.read(job, sheets, register)
    else:
        sheets = [years_down(reader, sheet, LAYOUT) or sheet for sheet in map(with_signs, sheets)]
        layout = replace(LAYOUT, required=("group", "cost")) if job.options.year else LAYOUT
        tables = tables_in(reader, sheets, layout)
        for table in tables:
            _require_additions(table)
            _ask_about_movements(table)
            basis = _basis_of(table, tables)
            note_unknown_columns(table)
            for record in table:
                _read_row(record, register, basis, network.name)
    reader.raise_problems()
    if not (register.events or job.result.events or job.result.unchanged):
        raise UnreadableFile(
            "{file} has the headings, but no asset is filled in.", file=reader.file.name
        )
    if register.overlap and not reader.has_named_sheets and not cost_form.is_among(sheets):
        *names, what = register.overlap
        raise InvalidQuestion(
            "The sheets {names} both hold {what}, so one may sum up the other. Name each "
            "sheet that counts with {option}.",
            names=listed(map(quoted, names)),
            what=what,
            option=Option("sheet"),
        )
    register.turn_negative_contributions()
    investments.offer(job, register)


def _require_additions(table: Table) -> None:
    """Refuses a table that is titled as disposals but whose rows would count as additions."""
    if "disposed_in" in table.columns or table.reader.has_named_sheets:
        return
    for text in filter(_DISPOSALS.search, table.titles):
        raise InvalidQuestion(
            "The file says {text}, and has no column Abgangsjahr, so those rows would count as "
            "additions. Add the column, or {otherwise}.",
            text=quoted(text),
            otherwise=say("name the sheets that count with {option}", option=Option("sheet"))
            if table.sheet.name
            else say("change that title if they are additions"),
        )


def _ask_about_movements(table: Table) -> None:
    """Asks about an unknown column that marks credits or disposals, which would be added."""
    mapping = table.reader.mapping
    for column in table.unknown:
        if (meant := table.about[column].meant) and meant.is_left_out:
            continue
        texts = {words_in(cell_in(cells, column)) for _, cells in table.rows}
        marks = [
            t for t in sorted(texts) if _DISPOSAL_OR_CREDIT.fullmatch(t) and not mapping.value(t)
        ]
        is_side = all(folded(text) in _SIDES for text in texts if text)
        key = table.keys[column]
        if marks and is_side:
            remedy = Option("column", f"{key}=Soll/Haben")
        elif marks and folded(marks[0]) not in _SIDES and "disposed_in" not in table.columns:
            remedy = Option("value", f"{marks[0]}=-")
        else:
            continue
        table.reader.complain(
            table.sheet.place(table.start, column),
            "rows with {mark} in this column would count as additions. Say {remedy}, or {ignore} "
            "if they are additions",
            mark=quoted(marks[0]),
            remedy=remedy,
            ignore=Option("column", f"{key}=-"),
        )


def _basis_of(table: Table, tables: list[Table]) -> str | None:
    """Returns "actual" or "planned" for the rows that do not say which they are, if it is known.

    It asks the user if the table looks like a plan, since a plan that is taken for actual figures
    would settle the surcharge.
    """
    named = {t: m.lastgroup for t in tables if (m := _BASIS_OF_SHEET.match(t.sheet.name))}
    if len({*named.values()}) > 1 and (own := named.get(table)):
        return own
    column = table.columns.get("basis")
    is_said = column is not None and any(cell_in(row, column) for _, row in table.rows)
    texts = (*table.titles, table.headings[table.columns["cost"]])
    for text in () if is_said or table.reader.options.basis else filter(_PLANNED.search, texts):
        raise InvalidQuestion(
            "The file says {text}, and has no column Plan oder Ist. Say {planned} or {actual}.",
            text=quoted(text),
            planned=Option("basis", "planned"),
            actual=Option("basis", "actual"),
        )
    return table.reader.options.basis


def _basis_by_year(record: Record, year: int) -> str:
    """Returns "planned" for a year that is not over on the day of the report, and else "actual"."""
    reader = record.table.reader
    if (reader.options.occurred_on or clock.today()) >= date(year, 12, 31):
        return "actual"
    reader.note(
        "{year} is not over, so its investments are recorded as planned. To say otherwise, give "
        "{option}.",
        year=year,
        option=Option("basis", "actual"),
    )
    return "planned"


def _among(choices: tuple[str, ...], text: str) -> str | None:
    word = folded(text).replace("geplant", "plan")
    return next((c for c in choices if word in (folded(c), folded(CHOICES[c]))), None)


def _choice(record: Record, name: str, *choices: str) -> str | None:
    if name not in record.table.columns:
        return None
    return record.choice(name, name, partial(_among, choices), [CHOICES[c] for c in choices])


def _ask_about_empty_cells(record: Record) -> None:
    """Asks whether an empty cell repeats the one above, in a table whose other columns do so.

    Otherwise a lessor's assets would silently become the operator's, or a plan an actual figure.
    """
    table, options = record.table, record.table.reader.options
    otherwise = {"owner": Option("owner", "Netzbetreiber"), "basis": Option("basis")}
    settled = {"owner": options.owner, "basis": options.basis}
    for name in ("owner", "basis", "scope", "measure", "part") if table.filled_down else ():
        above = "" if settled.get(name) else record.left_empty_below(name)
        if above and table.is_first(name, "left empty"):
            record.complain(
                name,
                "is empty below {above}. If it repeats that, say {fill}. If not: {otherwise}",
                above=quoted(above),
                fill=Option("fill_down", table.keys[table.columns[name]]),
                otherwise=otherwise.get(name) or say("fill in the other cells of such rows"),
            )


def _unless_gone(record: Record, name: str, year: int, amount: Decimal) -> Decimal:
    """Returns a stock under construction or a contribution, or 0 if it left within its year."""
    gone_in, reader = record.year("disposed_in"), record.table.reader
    if gone_in and gone_in <= year:
        reader.note("Contributions and construction that leave within their year count as 0.")
        return Decimal(0)
    if gone_in and name == "contributions":
        reader.note("A contribution runs off over 20 years, whatever year of disposal it has.")
    return amount


def _read_row(record: Record, register: Subtotals, basis: str | None, operator: str) -> None:
    options, has = record.table.reader.options, record.table.columns.__contains__
    name = register.group_in(record, or_other=True)
    year = record.year("year", True) if has("year") else options.year
    cost, owner = record.number("cost", "€", True), record.word("owner") or options.owner or ""
    if name is None or year is None or cost is None:
        return
    _ask_about_empty_cells(record)
    if (
        record.choice(SIDE, "value", lambda word: _SIDES.get(folded(word)), ["Soll", "Haben"])
        == "Haben"
    ):
        cost = -abs(cost)
    key = (
        year,
        _choice(record, "basis", "actual", "planned") or basis or _basis_by_year(record, year),
        None if folded(owner) in _OWN or folded(owner) == folded(operator) else owner,
        _choice(record, "scope", "network", "offshore") or "network",
    )
    if name in OTHER_ROWS:
        of = record.text("measure" if name == "under_construction" else "part")
        register.add_other(key, record, name, _unless_gone(record, name, year, cost), of)
        return
    about: dict[str, Any] = {f: record.year(f) for f in (*_YEARS, *_KANU_YEARS) if has(f)}
    about |= {f: record.number(f, "fraction") for f in ["degressive_rate"] if has(f)}
    about |= {field: record.years(field) for field in ("useful_life", "new_life") if has(field)}
    has_year = bool(about.get("residual_year"))
    residual = record.number("residual_value", "€", required=has_year)
    if residual is not None and not has_year and record.table.is_first("residual_year"):
        record.complain(
            "residual_value",
            "needs the year at whose end it held (Restwertjahr); or leave it out with {option}",
            option=Option(
                "column", f"{record.table.keys[record.table.columns['residual_value']]}=-"
            ),
        )
    named = {field: record.text(field) for field in ("measure", "part") if has(field)}
    register.add(key, record, name, cost, residual, **named, **about)
