"""Imports the consumer price index from Destatis, in the classic or the flat form of its tables.

Table 61111-0001 has the years, and table 61111-0002 the months.
"""

import re
from collections.abc import Iterator
from datetime import date

from regledger.errors import UnreadableFile, quoted
from regledger.events import PriceIndexPublished
from regledger.figures import rounded
from regledger.files.finding import note_unknown_columns, table_in, what_is_there
from regledger.files.headings import HEADING_WITHIN_ROWS, Headings, Layout, words_in
from regledger.files.importers.base import NO_VALUE, Job, Series, published_on
from regledger.files.importers.index_bases import BASE, require_hundred, stated
from regledger.files.record import Record
from regledger.files.sheets import Sheet, cell_in, letters
from regledger.files.table import Table
from regledger.files.values import MONTHS, YEAR, as_words, is_number
from regledger.words import Option, Sentence, either, folded, listed, say

_CREDIT = "Statistisches Bundesamt (Destatis)"
_TABLES = ("61111-0001", "61111-0002")
_CLASSIC = Layout({"value": ("Verbraucherpreisindex", "Consumer price index", "VPI", "CPI")})
# The day on which each base first appeared. Any other is dated 28 February, three years after its
# base year.
_BASE_FROM = {2005: date(2008, 2, 29), 2015: date(2019, 2, 28)}

# One value in the file: its index base if known, its year, its month or 0 for the whole year, and
# its row.
Cell = tuple[int | None, int, int, Record]


def read(job: Job) -> None:
    reader = job.reader
    for sheet in (sheets := reader.sheets()):
        _require_right_table(job, sheet)
        flat = table_in(reader, sheet, _FLAT)
        if cells := list(_flat(job, flat) if flat else _classic(job, sheet)):
            break
    else:
        refusal = _wrong_table(
            job, say("it has no column Verbraucherpreisindex or Consumer price index with years")
        )
        found = what_is_there(reader, sheets, _CLASSIC)
        raise UnreadableFile(listed([refusal.message, *found], "\n"))
    series: dict[int, Series] = {}
    for in_file, year, month, record in cells:
        base = _base(job, in_file)
        value = None if record.raw("value") in NO_VALUE else record.number("value", "")
        if value is None:
            record.pass_over()
        else:
            series.setdefault(base, Series(reader, sheet.place)).add(
                year, month, value, record.number_in_file
            )
    reader.raise_problems()
    for base, values in series.items():
        years = {y: (rounded(value, 1), place) for y, (value, place) in values.yearly().items()}
        require_hundred(job, base, years)
        first_day = _BASE_FROM.get(base, date(base + 3, 2, 28))
        for year, (value, place) in years.items():
            data = {"year": year, "index_base": base, "value": value}
            job.offer(PriceIndexPublished, data, max(published_on(year), first_day), place, _CREDIT)


def _wrong_table(job: Job, reason: Sentence) -> UnreadableFile:
    return UnreadableFile(
        "{file} is the wrong table: {reason}. The overall consumer price index is "
        "table {tables} of Destatis.",
        file=job.reader.file.name,
        reason=reason,
        tables=either(_TABLES),
    )


def _require_right_table(job: Job, sheet: Sheet) -> None:
    for text in (sheet.name, *(as_words(cells[0]) for _, cells in sheet.rows[:3])):
        code = re.search(r"\b[0-9]{5}-[0-9]{4}\b", text)
        if code and code.group() not in _TABLES:
            raise _wrong_table(job, say("it is table {code}", code=code.group()))


def _base(job: Job, in_file: int | None) -> int:
    name = job.reader.file.name
    base = stated(job, name, [f"{in_file:04}=100"] if in_file else [])
    if not base:
        raise UnreadableFile(
            "{name} does not say its index base. Give it with {option}, as in {example} "
            "for 2020 = 100.",
            name=name,
            option=Option("base"),
            example=Option("base", "2020"),
        )
    if base not in range(1950, 2100):
        raise UnreadableFile(
            "{name}: the index base {base} is not a year from 1950 on.", name=name, base=base
        )
    return base


def _stated_base(text: str) -> int | None:
    match = BASE.search(text)
    return int(match[1]) if match else None


def _flat_column(heading: str) -> str | None:
    word = folded(heading)
    if match := re.fullmatch(
        "([0-9])(merkmalcode|variablecode|auspraegungcode|variableattributecode)", word
    ):
        return ("variable" if match[2] in ("merkmalcode", "variablecode") else "attribute") + match[
            1
        ]
    if re.fullmatch("value|preis1[a-z]+[0-9]{4}100", word):
        return "value"
    plain = {"statistikcode": "statistic", "statisticscode": "statistic", "valueunit": "unit"}
    return (plain | {"zeit": "year", "time": "year"}).get(word)


_FLAT = Layout(required=("statistic", "year", "value"), find=_flat_column)


def _flat(job: Job, table: Table) -> Iterator[Cell]:
    in_heading = _stated_base(table.headings[table.columns["value"]])
    for record in table:
        if record.text("statistic") != "61111":
            raise _wrong_table(
                job, say("it is statistic {code}", code=quoted(record.text("statistic")))
            )
        month = 0
        for number in range(1, 10):
            variable, attribute = (record.text(f"{n}{number}") for n in ("variable", "attribute"))
            if variable == "MONAT" and re.fullmatch("MONAT(0[1-9]|1[0-2])", attribute or ""):
                month = int((attribute or "")[-2:])
            elif variable not in (None, "DINSG"):
                raise _wrong_table(
                    job, say("it holds sub-indices by {variable}", variable=quoted(variable))
                )
        # The newer form has the yearly change, in percent, under the same code as the index.
        base, year = in_heading or _stated_base(record.text("unit") or ""), _year(record, "year")
        if base and year:
            yield base, year, month, record
        else:
            record.pass_over()


def _year(record: Record, name: str) -> int | None:
    year = record.whole(name, required=True)
    if year is not None and year not in range(1900, 2100):
        record.complain(name, "{year} is not a year", year=year)
        return None
    return year


def _is_index(job: Job, heading: str, column: int) -> bool:
    meant = job.reader.mapping.column(heading, letters(column))
    return bool(
        _CLASSIC.name_of(meant.heading if meant and meant.heading else BASE.sub("", heading))
    )


def _classic_names(sheet: Sheet, index: int, value: int) -> list[str | None]:
    """Names the columns of a classic table whose index stands in the column `value`.

    The years and months stand somewhere to the left of it, and the base may have a column too.
    """
    names: list[str | None] = [None] * max(value + 1, len(sheet.rows[index][1]))
    below = [row for _, row in sheet.rows[index + 1 : index + 15]]
    for column, cell in enumerate(sheet.rows[index][1]):
        is_base = folded(words_in(cell)) in ("basis", "indexbasis", "basisjahr", "base")
        names[column] = "base" if is_base else None
    free = [column for column in range(value) if not names[column]]
    texts = {c: [words_in(cell_in(row, c)) for row in below] for c in free}
    years = (c for c in free if any(YEAR.fullmatch(text) for text in texts[c]))
    names[next(years, value - 1)] = "year"
    for column in (c for c in free if any(folded(text) in MONTHS for text in texts[c])):
        names[column] = "month"
    names[value] = "value"
    return names


def _classic_table(job: Job, sheet: Sheet) -> tuple[Table, int | None] | None:
    """Finds the classic table, and returns it with the base that a heading or a title names.

    If the sheet has several columns of indices, the base that the user gives picks one.
    """
    for index, (_, cells) in enumerate(sheet.rows[:HEADING_WITHIN_ROWS]):
        columns = [c for c, cell in enumerate(cells) if c and _is_index(job, words_in(cell), c)]
        if not columns:
            continue
        near = [row for _, row in sheet.rows[max(index - 1, 0) : index + 2]]
        own = {c: [words_in(cell_in(row, c)) for row in near] for c in columns}
        wanted = (c for c in columns if _stated_base(" ".join(own[c])) == job.options.base)
        column = next(wanted, columns[0])
        found = Headings(index, 1, _classic_names(sheet, index, column))
        table = Table(job.reader, sheet, found, _CLASSIC)
        if columns[1:]:
            note_unknown_columns(table)
        if "base" in table.columns:
            return table, None
        titles = [words_in(cell) for _, row in sheet.rows[: index + 2] for cell in row]
        remarks = [words_in(row[0]) for _, row in table.rows if not row[1:]]
        return table, stated(job, sheet.place(table.start, column), own[column], titles, remarks)
    return None


def _classic(job: Job, sheet: Sheet) -> Iterator[Cell]:
    table, base = _classic_table(job, sheet) or (None, None)
    year = None
    for record in table.every_row() if table else ():
        month_name = record.text("month")
        has_year = as_words(record.raw("year")).isdigit()
        has_value = is_number(record.raw("value"))
        # Further down, the rows may go on in another base.
        cells = record.cells if not has_value else [record.raw("base")]
        named = _stated_base(" ".join(map(as_words, cells)))
        named = named or (record.whole("base") if has_value else None)
        base = named or base
        if not (has_value or has_year) and (named or not (month_name or record.raw("value"))):
            record.pass_over(is_blank=True)
            continue
        # The year stands beside January only.
        if record.raw("year") != "" or not month_name:
            year = _year(record, "year")
        month = MONTHS.get(folded(month_name)) if month_name else 0
        if month is None:
            record.complain("month", "{name} is not a month", name=quoted(month_name))
        elif year:
            yield base, year, month, record
