"""Destatis tables 61111-0001 (years) and 61111-0002 (months), in their classic and flat forms."""

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from regledger.errors import UnreadableFile, quoted
from regledger.events import PriceIndexPublished
from regledger.events.envelope import Import
from regledger.figures import rounded
from regledger.files.importers.base import Job, Series, published_on
from regledger.files.sheets import Sheet
from regledger.files.table import HEADING_WITHIN_ROWS, Record, Table
from regledger.files.values import MONTHS, as_words
from regledger.words import Option, Sentence, Text, folded, say

_CREDIT = "Statistisches Bundesamt (Destatis)"
_TABLES = ("61111-0001", "61111-0002")
_BASE = re.compile(r"([0-9]{4})\s*=\s*100")
_INDEX_WORDS = ("verbraucherpreisindex", "consumerpriceindex", "vpi", "cpi")
_NO_VALUE = ("", "...", "…", ".", "-", "x", "/")
# The day on which each base first appeared. Others are dated alike, three years on.
_BASE_FROM = {2005: date(2008, 2, 29), 2015: date(2019, 2, 28)}

# The index base if the row names it, the year, the month or 0, and the row.
Cell = tuple[int | None, int, int, Record]


def read(job: Job) -> Import:
    reader = job.reader
    for sheet in reader.sheets():
        _require_right_table(job, sheet)
        flat = reader.table(sheet, _flat_column, ("statistic", "year", "value"))
        if cells := list(_flat(job, flat) if flat else _classic(job, sheet)):
            break
    else:
        raise _wrong_table(
            job,
            say(
                "it has no column Verbraucherpreisindex or Consumer price index with years",
                "Sie hat keine Spalte „Verbraucherpreisindex“ mit Jahren",
            ),
        )
    series: dict[int, Series] = {}
    for stated, year, month, record in cells:
        base = _base(job, stated)
        value = None if record.raw("value") in _NO_VALUE else record.number("value")
        if value is not None:
            series.setdefault(base, Series(reader, sheet.place)).add(
                year, month, value, record.number_in_file
            )
    reader.raise_problems()
    result = job.start()
    for base, values in series.items():
        years = {y: (rounded(value, 1), place) for y, (value, place) in values.yearly().items()}
        if base in years and abs(years[base][0] - 100) > Decimal("0.1"):
            raise UnreadableFile(
                say(
                    "{file}: {base} cannot be the base, since its index is {index}.",
                    "{file}: {base} kann nicht das Basisjahr sein, denn sein Index "
                    "beträgt {index}.",
                    file=reader.file.name,
                    base=base,
                    index=years[base][0],
                )
            )
        first_day = _BASE_FROM.get(base, date(base + 3, 2, 28))
        for year, (value, place) in years.items():
            data = {"year": year, "index_base": base, "value": value}
            job.offer(
                result,
                PriceIndexPublished,
                data,
                max(published_on(year), first_day),
                place,
                _CREDIT,
            )
    return result


def _wrong_table(job: Job, reason: Sentence) -> UnreadableFile:
    return UnreadableFile(
        say(
            "{file} is the wrong table: {reason}. The overall consumer price index is "
            "table {tables} of Destatis.",
            "{file} ist die falsche Tabelle: {reason}. Der Verbraucherpreisgesamtindex "
            "steht bei Destatis in Tabelle {tables}.",
            file=job.reader.file.name,
            reason=reason,
            tables=Text(" or ".join(_TABLES), " oder ".join(_TABLES)),
        )
    )


def _require_right_table(job: Job, sheet: Sheet) -> None:
    for text in (sheet.name, *(as_words(cells[0]) for _, cells in sheet.rows[:3])):
        code = re.search(r"\b[0-9]{5}-[0-9]{4}\b", text)
        if code and code.group() not in _TABLES:
            raise _wrong_table(
                job, say("it is table {code}", "Es ist Tabelle {code}", code=code.group())
            )


def _base(job: Job, stated: int | None) -> int:
    name, base = job.reader.file.name, stated or job.options.base
    if not base:
        raise UnreadableFile(
            say(
                "{name} does not say its index base. Give it with {option}, as in {example} "
                "for 2020 = 100.",
                "{name} nennt keine Indexbasis. Geben Sie sie an, etwa mit {example} "
                "für 2020 = 100.",
                name=name,
                option=Option("base"),
                example=Option("base", "2020"),
            )
        )
    if job.options.base not in (None, base):
        raise UnreadableFile(
            say(
                "{name} says {base} = 100, and {option} says {given}.",
                "{name} nennt {base} = 100, {option} dagegen {given}.",
                name=name,
                base=base,
                given=job.options.base,
                option=Option("base"),
            )
        )
    if base not in range(1950, 2100):
        raise UnreadableFile(
            say(
                "{name}: the index base {base} is not a year from 1950 on.",
                "{name}: Die Indexbasis {base} ist kein Jahr ab 1950.",
                name=name,
                base=base,
            )
        )
    return base


def _stated_base(text: str) -> int | None:
    match = _BASE.search(text)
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


def _flat(job: Job, table: Table) -> Iterator[Cell]:
    in_heading = _stated_base(table.headings[table.columns["value"]])
    for record in table:
        if record.text("statistic") != "61111":
            raise _wrong_table(
                job,
                say(
                    "it is statistic {code}",
                    "Es ist die Statistik {code}",
                    code=quoted(record.text("statistic")),
                ),
            )
        month = 0
        for number in range(1, 10):
            variable, attribute = (record.text(f"{n}{number}") for n in ("variable", "attribute"))
            if variable == "MONAT" and re.fullmatch("MONAT(0[1-9]|1[0-2])", attribute or ""):
                month = int((attribute or "")[-2:])
            elif variable not in (None, "DINSG"):
                raise _wrong_table(
                    job,
                    say(
                        "it holds sub-indices by {variable}",
                        "Sie enthält Teilindizes nach {variable}",
                        variable=quoted(variable),
                    ),
                )
        # The newer form has the yearly change, in percent, under the same code as the index.
        base, year = in_heading or _stated_base(record.text("unit") or ""), _year(record, "year")
        if base and year:
            yield base, year, month, record


def _year(record: Record, name: str) -> int | None:
    year = record.whole(name, required=True)
    if year is not None and year not in range(1900, 2100):
        record.complain(name, say("{year} is not a year", "{year} ist keine Jahreszahl", year=year))
        return None
    return year


def _classic_table(job: Job, sheet: Sheet) -> tuple[Table, int | None] | None:
    """Years stand left of the index, perhaps with months. The base is in a heading or a title."""
    for index, (_, cells) in enumerate(sheet.rows[:HEADING_WITHIN_ROWS]):
        words = (folded(_BASE.sub("", as_words(cell))) for cell in cells)
        if column := next((c for c, word in enumerate(words) if c and word in _INDEX_WORDS), 0):
            names = (
                ["year", "month", "value"]
                if _has_months(sheet, index, column)
                else ["year", "value"]
            )
            table = Table(job.reader, sheet, index, [*[None] * (column + 1 - len(names)), *names])
            above = " ".join(as_words(cell) for _, row in sheet.rows[: index + 2] for cell in row)
            return table, _stated_base(above)
    return None


def _classic(job: Job, sheet: Sheet) -> Iterator[Cell]:
    table, base = _classic_table(job, sheet) or (None, None)
    year = None
    for record in table.every_row() if table else ():
        month_name = record.text("month")
        is_footer = (
            not month_name
            and record.raw("value") == ""
            and not as_words(record.raw("year")).isdigit()
        )
        if is_footer or _BASE.search(as_words(record.raw("value"))):
            continue
        # The year stands beside January only.
        if record.raw("year") != "" or not month_name:
            year = _year(record, "year")
        month = MONTHS.get(folded(month_name)) if month_name else 0
        if month is None:
            record.complain(
                "month",
                say("{name} is not a month", "{name} ist kein Monat", name=quoted(month_name)),
            )
        elif year:
            yield base, year, month, record


def _has_months(sheet: Sheet, index: int, column: int) -> bool:
    before = (
        cells[column - 1] for _, cells in sheet.rows[index : index + 14] if len(cells) >= column
    )
    return column > 1 and any(folded(as_words(cell)) in MONTHS for cell in before)
