"""Imports the index series of § 6a or the factors that a decision prints, years down or across."""

import re
from datetime import date
from decimal import Decimal

from regledger.errors import UnreadableFile, quoted
from regledger.events import IndexFactorsPublished
from regledger.files.finding import note_unknown_columns, tables_in, what_is_there
from regledger.files.headings import HEADING_WITHIN_ROWS, Layout, words_in
from regledger.files.importers import index_bases
from regledger.files.importers.base import NO_VALUE, Job, contradiction, published_on
from regledger.files.importers.index_bases import BASE, Values
from regledger.files.reader import Reader
from regledger.files.record import Record
from regledger.files.sheets import Raw, Sheet, cell_in
from regledger.files.table import Table
from regledger.files.values import YEAR
from regledger.law.capital.replacement_value import MIXES, SERIES
from regledger.words import Option, Sentence, folded, listed, say

# "Kabel" names both a series and a mix. So its column is read as the series, and its values later
# tell which of the two it is.
_COLUMNS: dict[str, tuple[str, ...]] = {name: (german,) for name, german in SERIES.items()}
_COLUMNS |= {
    f"mix {name}": (german,) for name, german in MIXES.items() if german != SERIES["cables"]
}
_COLUMNS["mix producer"] += ("Alle übrigen Anlagengruppen", "Übrige Anlagen")
_NAMES = Layout(
    {"year": ("Jahr", "Year", "Anschaffungsjahr"), "base": ("Indexbasis", "Basis", "Basisjahr")}
    | _COLUMNS
)
# A series may stand twice, in two bases. So a base in the heading becomes part of the column's
# name.
LAYOUT = Layout(
    _NAMES.spellings,
    required=("year",),
    find=lambda text: (
        (name := _NAMES.name_of(BASE.sub("", text).strip(" ,")))
        and "\n".join([name, *(BASE.findall(text) if name in _COLUMNS else ())])
    ),
)
# A series ends near 100, and factors end near 1. A last value below this limit means factors.
_LOWEST_INDEX = 3
_WHOLE_BUILDING = "bauleistungenambauwerk"


def read(job: Job) -> None:
    reader = job.reader
    sheets = [_years_down(reader, sheet) or sheet for sheet in reader.sheets()]
    columns: dict[str, dict[int | None, Values]] = {}
    titles = []
    for table in tables_in(reader, sheets, LAYOUT):
        note_unknown_columns(table)
        titles += table.titles
        names = [name for name in table.columns if name.partition("\n")[0] in _COLUMNS]
        bases = {name: _base_of(job, table, name) for name in names}
        for record in table:
            year = record.year("year", required=True)
            for name in (name for name in names if record.raw(name) not in NO_VALUE):
                own = record.read("base", lambda cell: int(words_in(cell)[:4]))
                series = columns.setdefault(name.partition("\n")[0], {})
                _add(series.setdefault(own or bases[name], {}), year, record, name)
    reader.raise_problems()
    if not columns:
        refusal = say(
            "{file} has no series. The headings are: {series}. For a decision's factors "
            "they are: {mixes}. {option} maps your own to them.",
            file=reader.file.name,
            series="; ".join(SERIES.values()),
            mixes="; ".join(MIXES.values()),
            option=Option("column"),
        )
        raise UnreadableFile(listed([refusal, *what_is_there(reader, sheets, LAYOUT)], "\n"))
    for name, by_base in columns.items():
        values = {year: each for series in by_base.values() for year, each in series.items()}
        if name.startswith("mix ") or (name == "cables" and values[max(values)][0] < _LOWEST_INDEX):
            _offer_factors(job, name.removeprefix("mix "), values)
        elif list(by_base) == [None]:
            index_bases.offer(job, name, {index_bases.hinted(titles, values): values})
        else:
            index_bases.offer(job, name, by_base)


def _add(values: Values, year: int | None, record: Record, name: str) -> None:
    if (value := record.number(name, "")) is not None and year is not None:
        first = values.setdefault(year, (value, record.place(name)))
        if first[0] != value:
            record.complain(name, contradiction(value, *first))


def _base_of(job: Job, table: Table, name: str) -> int | None:
    column = table.columns[name]
    above = [words_in(cell_in(cells, column)) for _, cells in table.above[-1:] if cells[1:]]
    remarks = (words_in(cells[0]) for _, cells in table.rows if not cells[1:])
    own = [*table.texts[column], *(f"{year}=100" for year in name.split("\n")[1:])]
    around = [] if "base" in table.columns else [*table.titles, *remarks]
    places = own, above, around
    return index_bases.stated(job, table.sheet.place(table.start, column), *places)


def _years_in(cells: list[Raw]) -> list[int]:
    """Returns the columns of the years if the row is a heading that ends in a run of years."""
    years = [c for c, cell in enumerate(cells) if YEAR.fullmatch(words_in(cell))]
    is_run = len(years) > 1 and years[0] and years == list(range(years[0], len(cells)))
    return years if is_run else []


def _years_down(reader: Reader, sheet: Sheet) -> Sheet | None:
    """Turns a sheet with its years across into one with a row for each year, or returns None.

    Destatis puts the years across, and may name a series in two columns and a line above them.
    """
    across = (_years_in(cells) for _, cells in sheet.rows[:HEADING_WITHIN_ROWS])
    index, years = next((each for each in enumerate(across) if each[1]), (0, []))
    if not years:
        return None
    heading, cells = sheet.rows[index]
    titles = [words_in(cell) for _, row in sheet.rows[:index] for cell in row if cell != ""]
    section, first, series = " ".join(titles), "", []
    for number, row in sheet.rows[index + 1 :]:
        labels = [words_in(cell) for cell in row[: years[0]]]
        if len(row) <= years[0]:
            section = " ".join(labels)
            continue
        labels[0] = first = labels[0] or first
        series.append((number, row, _series_name(reader, list(filter(None, labels)), section)))
    rows: list[list[Raw]] = [[" ".join(titles)], ["Jahr", *(name for _, _, name in series)]]
    rows += ([cells[c], *(cell_in(row, c) for _, row, _ in series)] for c in years)

    def origin(row: int, column: int | None) -> Sentence:
        number = series[column - 1][0] if column else heading
        return sheet.place(number, years[row - 3] if row > 2 else 0)

    return Sheet(
        sheet.name, rows=[each for each in enumerate(rows, 1) if any(each[1])], origin=origin
    )


def _series_name(reader: Reader, labels: list[str], section: str) -> str:
    """Builds a heading for a series from its row's labels and the title of its section.

    Destatis lists buildings and sewers with and without VAT, and by trade. So the heading says
    whether VAT is included, and a single trade keeps its label and is not taken for the whole.
    """
    said = " ".join([*labels, *(f"({year}=100)" for year in BASE.findall(section)[:1])])
    names = [label for label in labels if folded(label) != _WHOLE_BUILDING]
    names = [name for name in names if not re.fullmatch(r"[A-Z]{2,}[-0-9A-Z]*", name)]
    if len(names) != 1 or reader.mapping.column(said):
        return said
    base = "".join(
        f" ({year}=100)" for year in (BASE.findall(names[0]) or BASE.findall(section))[:1]
    )
    name = BASE.sub("", names[0]).strip(" ()")
    if LAYOUT.name_of(name) or not LAYOUT.name_of(f"{name} ohne Umsatzsteuer"):
        return name + base
    vat = re.search(r"(?i)(ohne|mit|einschl|inkl)\S* (?:Umsatz|Mehrwert|USt|MwSt)", section)
    if not vat:
        reader.note(
            "The file does not say whether {name} includes VAT. It is taken to be without.",
            name=quoted(name),
        )
    return f"{name} {'mit' if vat and vat[1].lower() != 'ohne' else 'ohne'} Umsatzsteuer{base}"


def _offer_factors(job: Job, mix: str, values: Values) -> None:
    last = max(values)
    year = last if values[last][0] == 1 else job.options.year
    if not year:
        raise UnreadableFile(
            "{place}: the factors of {mix} do not end with 1,0000 in a base year. Add "
            "that row, or give the base year with {option}.",
            place=values[last][1],
            mix=MIXES[mix],
            option=Option("year"),
        )
    factors: dict[int, Decimal] = {y: value for y, (value, _) in values.items()}
    day: date = published_on(min(max(year, 1990), 2100))
    place = say("column {mix}", mix=MIXES[mix])
    job.offer(IndexFactorsPublished, {"year": year, "mix": mix, "factors": factors}, day, place)
