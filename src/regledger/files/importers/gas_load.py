"""Imports a gas customer's energy and its hourly peak. A gas year runs from 06:00 to 06:00."""

from datetime import UTC, datetime
from decimal import Decimal

from regledger import clock
from regledger.answers.log import LoadTotals
from regledger.errors import InvalidQuestion, UnreadableFile
from regledger.events import WithdrawalReported
from regledger.figures import EXACT, constant, total
from regledger.files.importers.base import Job
from regledger.files.importers.loads import days_unless_a_year, whole_load
from regledger.files.load.series import span_of, step_of
from regledger.files.load.stamps import HOUR, local
from regledger.law.gas_charges import DAY_BEGINS, METERED
from regledger.words import Option, say


def _begin_of(year: int) -> datetime:
    return datetime(year, 1, 1, DAY_BEGINS, tzinfo=clock.BERLIN).astimezone(UTC)


def _hours(job: Job) -> dict[datetime, Decimal]:
    """Returns each hour's energy in kWh, which is also its mean load in kW."""
    load = whole_load(job, "same-direction")
    parts = HOUR // step_of(list(load))
    if any(edge.minute for edge in span_of(list(load))):
        raise UnreadableFile("The load of gas must begin and end on the full hour.")
    hours: dict[datetime, Decimal] = {}
    for start, interval in load.items():
        hour = start.replace(minute=0)
        hours[hour] = EXACT.add(hours.get(hour, 0), EXACT.divide(interval.drawn, parts))
    return hours


def _year_of(job: Job, start: datetime, end: datetime) -> int:
    """Returns the year that the user gives, or else the one that holds all but six hours."""
    first, last = clock.day_of(start), clock.day_of(max(start, end - (DAY_BEGINS + 1) * HOUR))
    if first.year != last.year and not job.options.year:
        raise InvalidQuestion(
            "The load runs from {first} to {last}. Say which year it is for, with {option}.",
            first=first,
            last=last,
            option=Option("year"),
        )
    return job.options.year or first.year


def withdrawal(job: Job) -> None:
    network, hours, reader = job.required_network(), _hours(job), job.reader
    start, end = min(hours), max(hours) + HOUR
    year = _year_of(job, start, end)
    first, last = _begin_of(year), _begin_of(year + 1)
    if start <= first and last <= end and (start, end) != (first, last):
        reader.note(
            "The load runs from {start} to {end}. Only the gas days of {year} count.",
            start=local(start),
            end=local(end),
            year=year,
        )
        hours = {at: energy for at, energy in hours.items() if first <= at < last}
        start, end = first, last
    elif (start, end) != (first, last):
        reader.note(
            "The load runs from {start} to {end}, and the gas days of {year} from 06:00 on "
            "1 January to the same hour a year later. All of the load counts.",
            start=local(start),
            end=local(end),
            year=year,
        )
    at = max(hours, key=hours.__getitem__)
    energy = total(map(constant, hours.values())).value
    reader.tally.load = LoadTotals(
        start=start.astimezone(clock.BERLIN),
        end=end.astimezone(clock.BERLIN),
        quarter_hours=4 * len(hours),
        hours=len(hours),
        peak=hours[at],
        peak_from=at.astimezone(clock.BERLIN),
        energy=energy,
    )
    data = {
        "year": year,
        "label": job.options.label or reader.file.short_name,
        "level": job.options.level or METERED,
        "peak": hours[at],
        "energy": energy,
    }
    if days := days_unless_a_year(start, end):
        data["load_days"] = days
    place = say("{others}peak from {start}", others="", start=local(at))
    job.offer(WithdrawalReported, data, job.day, place, stream=network.id)
