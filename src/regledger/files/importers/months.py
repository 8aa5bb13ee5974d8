"""Imports monthly revenue: a row for each month, as a billing system exports it."""

from datetime import date

from regledger.errors import InvalidQuestion, UnreadableFile
from regledger.events import MonthlyRevenueReported
from regledger.files.finding import note_unknown_columns, tables_in
from regledger.files.headings import Layout
from regledger.files.importers.base import Job
from regledger.files.record import Record
from regledger.files.values import read_month
from regledger.words import Option

LAYOUT = Layout(
    {
        "year": ("Jahr", "Year", "Geschäftsjahr"),
        "month": ("Monat", "Month", "Periode", "Abrechnungsmonat", "Buchungsperiode"),
        "amount": (
            *("Erlöse", "Revenue", "Betrag", "Amount", "Erlös", "Umsatz", "Umsatzerlöse"),
            *("Monatserlöse", "Netzerlöse", "Netzentgelte", "Erzielbare Erlöse", "Ist"),
        ),
    },
    required=("month", "amount"),
    added="amount",
)


def read(job: Job) -> None:
    network, reader = job.required_network(), job.reader
    seen: dict[tuple[int, int], Record] = {}
    for table in tables_in(reader, reader.sheets(), LAYOUT):
        note_unknown_columns(table)
        for record in table:
            if record.raw("amount") == "":
                # A table of the whole year leaves the months to come empty.
                record.pass_over()
                continue
            when, amount = _month_of(record, job.options.year), record.number("amount", "€")
            if not when or amount is None:
                continue
            if (first := seen.setdefault(when, record)) is not record:
                record.complain("month", "stands in {place} too; give one sum", place=first.place())
            elif not amount and date(*when, 1) > job.day:
                reader.note("{place}: a month to come with 0 is left out.", place=record.place())
            else:
                data = {"year": when[0], "month": when[1], "amount": amount}
                job.offer(MonthlyRevenueReported, data, job.day, record.place(), stream=network.id)
    reader.raise_problems()
    if not seen:
        raise UnreadableFile("{file} gives no month's revenue.", file=reader.file.name)


def _month_of(record: Record, given_year: int | None) -> tuple[int, int] | None:
    """Returns a row's year and month. The year stands with the month, in a column, or is given."""
    found = record.read("month", read_month, required=True)
    if not found:
        return None
    in_cell, month = found
    in_file = {in_cell, record.year("year")} - {None}
    years = {year for year in (*in_file, given_year) if year}
    if len(years) > 1:
        record.complain(
            "month", "is said to be of {years}", years=" / ".join(map(str, sorted(years)))
        )
        return None
    if not years:
        raise InvalidQuestion(
            "Say which year the table is for, with {option}.", option=Option("year")
        )
    year = years.pop()
    if not 1990 < year <= 2100:
        record.complain("month", "is said to be of {years}", years=year)
        return None
    return year, month
