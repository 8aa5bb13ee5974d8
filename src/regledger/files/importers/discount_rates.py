"""Imports the discount rates of § 253 Abs. 2 HGB, from a table with dates down and terms across."""

import re
from datetime import date
from decimal import Decimal

from regledger.errors import BadValue, UnreadableFile
from regledger.events import DiscountRatesPublished
from regledger.events.closing import LONGEST_TERM
from regledger.figures import EXACT
from regledger.files.headings import Headings, Layout, words_in
from regledger.files.importers.base import NO_VALUE, Job
from regledger.files.record import Record
from regledger.files.sheets import Raw
from regledger.files.table import Table
from regledger.files.values import read_month
from regledger.words import Option

_TERM = re.compile(
    r"(?i)(?:\D*\s)?([0-9]{1,2})(?:[.,]0+)? ?(?:j\.?|jahre?|years?)?(?: ?[(\[]?(?:in )?%[)\]]?)?"
)
_TEN_YEARS = re.compile(
    r"(?i)(?:10|zehn|ten)[- ]?(?:jahres|year|jährig)\w*[- ]?(?:durchschnitt|mean|average)"
)
_ROWS_SEARCHED = 30
# No such rate has been below 0.2 %, so smaller numbers are fractions that lack their percent sign.
_LEAST_PERCENT = Decimal("0.15")


def read(job: Job) -> None:
    reader = job.reader
    table = _table(job)
    seen: dict[int, Record] = {}
    for record in table.every_row():
        year = _december_of(record.raw("date"))
        rates = _rates(record) if year else {}
        if not (year and rates):
            record.pass_over()
        elif (first := seen.setdefault(year, record)) is not record:
            record.complain(
                "date", "December {year} stands in {place} too", year=year, place=first.place()
            )
        else:
            data = {"year": year, "rates": rates}
            job.offer(DiscountRatesPublished, data, date(year, 12, 31), record.place())
    reader.raise_problems()
    if not seen:
        raise UnreadableFile("{file} has no rates of a December.", file=reader.file.name)
    reader.note("Only the rows of December are read. They must be the means of seven years.")


def _december_of(cell: Raw) -> int | None:
    """Returns the year of a row that is about December, or about a whole year."""
    if re.fullmatch("20[0-9]{2}", words_in(cell)):
        return int(words_in(cell))
    try:
        year, month = read_month(cell)
    except BadValue:
        return None
    return year if month == 12 else None


def _rates(record: Record) -> dict[int, Decimal]:
    rates = {}
    for name in record.table.columns:
        if (
            name != "date"
            and record.raw(name) not in NO_VALUE
            and (percent := record.amount(name, "%"))
        ):
            rates[int(name)] = EXACT.scaleb(percent[0], -2)
    if rates and max(rates.values()) < EXACT.scaleb(_LEAST_PERCENT, -2):
        record.complain("date", "has rates that are far too low; give them in percent, as in 1,85")
    return rates


def _terms_in(cells: list[Raw]) -> list[str | None]:
    """Returns the term that each cell after the first names, if the row is one of rising terms."""
    matches = [_TERM.fullmatch(words_in(cell)) for cell in cells[1:]]
    terms = [int(match[1]) for match in matches if match]
    is_rising = (
        terms[1:] and terms == sorted(set(terms)) and terms[0] > 0 and terms[-1] <= LONGEST_TERM
    )
    has_other = any(
        cell != "" and not match for cell, match in zip(cells[1:], matches, strict=True)
    )
    return (
        [match and str(int(match[1])) for match in matches] if is_rising and not has_other else []
    )


def _table(job: Job) -> Table:
    """Returns the one table of seven-year means. The Bundesbank also publishes those of ten."""
    reader, tables = job.reader, []
    for sheet in reader.sheets():
        for index, (_, cells) in enumerate(sheet.rows[:_ROWS_SEARCHED]):
            if terms := _terms_in(cells):
                tables.append(Table(reader, sheet, Headings(index, 1, ["date", *terms]), Layout()))
                break
    usable = [table for table in tables if not any(map(_TEN_YEARS.search, table.titles))]
    if tables and not usable:
        raise UnreadableFile(
            "{file} has the means of ten years, which are for pensions. Give those of seven.",
            file=reader.file.name,
        )
    if len(usable) != 1:
        raise UnreadableFile(
            "{file} must have one table, with the dates in its first column and the terms in "
            "years as its headings: Stand; 1; 2; 3. Choose among sheets with {option}.",
            file=reader.file.name,
            option=Option("sheet"),
        )
    return usable[0]
