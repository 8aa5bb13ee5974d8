"""Imports load: a customer's withdrawal, the joint peak of transmission, a household's profile."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import reduce
from itertools import pairwise
from typing import Any, NamedTuple

from regledger import clock
from regledger.answers.log import LoadTotals
from regledger.errors import InvalidQuestion, UnreadableFile, quoted
from regledger.events import HouseholdProfileReported, JointPeakReported, WithdrawalReported
from regledger.events.base import POOL
from regledger.figures import EXACT, rounded, trimmed
from regledger.files.importers.base import Job
from regledger.files.load import edifact, roles, typical_days
from regledger.files.load.roles import Channel
from regledger.files.load.series import Block, blocks_in, span_of, step_of
from regledger.files.load.stamps import HOUR, local, midnight
from regledger.files.reader import some
from regledger.files.sheets import Sheet
from regledger.files.source import File
from regledger.law.controllable import profile_key
from regledger.words import Option, Sentence, listed, say

_ZERO = Decimal(0)


class _Interval(NamedTuple):
    # `pooled` counts for the peak and `drawn` for the energy, since pooling applies only to the
    # capacity price. Both are in kW.
    pooled: Decimal
    drawn: Decimal


def _sum(values: Iterable[Decimal]) -> Decimal:
    return reduce(EXACT.add, values, _ZERO)


def _blocks(job: Job, files: Sequence[File], sheets: Sequence[Sheet]) -> Iterator[Block]:
    """Yields the blocks of each table, and then those of all messages taken together."""
    messages = [file for file in files if edifact.is_interchange(file.content)]
    for file in (each for each in files if each not in messages):
        name = file.short_name if files[1:] else ""
        yield from blocks_in(replace(job.reader, file=file), name, read=sheets)
    if messages:
        yield from blocks_in(replace(job.reader, file=messages[0]), messages=messages)


def _spans(job: Job, sheets: Sequence[Sheet]) -> list[Block]:
    """Reads all files, and returns one block for each period, in order of time.

    Tables of the same period are further points. A table of another period must continue the one
    before it, without a gap or an overlap.
    """
    files = [job.reader.file, *job.further_files]
    if twice := [file for n, file in enumerate(files) if file in files[:n]]:
        raise InvalidQuestion("{file} is given twice.", file=twice[0].name)
    spans: list[Block] = []
    for block in _blocks(job, files, sheets):
        if same := next((each for each in spans if each.starts == block.starts), None):
            same.channels += block.channels
        else:
            spans.append(block)
    spans.sort(key=lambda block: span_of(block.starts))
    for one, other in pairwise(spans):
        end, start = span_of(one.starts)[1], other.starts[0]
        if start < end:
            raise UnreadableFile(
                "Only one of {first} and {other} has the interval from {start}, and both have "
                "that from {both}. Points must cover the same period, and periods must not "
                "overlap. {sheet} and {skip} leave something out.",
                both=local(start),
                sheet=Option("sheet"),
                skip=Option("skip_rows"),
                first=one.name,
                other=other.name,
                start=local(min({*one.starts} ^ {*other.starts})),
            )
        if start > end:
            raise UnreadableFile(
                "{first} ends at {end}, and {other} begins only at {start}.",
                first=one.name,
                other=other.name,
                end=local(end),
                start=local(start),
            )
    return spans


def _pooled(job: Job, block: Block, pooling: str | None) -> Iterator[tuple[datetime, _Interval]]:
    """Adds up a block's points, and returns each interval's start with its load.

    By § 17 Abs. 2a Satz 4 StromNEV, points at one node are netted. Otherwise only their withdrawals
    add up.
    """
    points = [each for each in block.channels if each.is_point]
    if points[1:] and not pooling:
        raise InvalidQuestion(
            "Several series need {option}: netted, or same-direction (§ 17 Abs. 2a StromNEV). "
            "They are {names}.",
            option=Option("pooling"),
            netted=Option("pooling", "netted"),
            same=Option("pooling", "same-direction"),
            names=some([each.label for each in points], separator=", "),
        )
    if points[1:]:
        job.reader.note(
            "{count} series are added up: {names}.",
            count=len(points),
            names=some([each.label for each in points], separator=", "),
        )
    net = drawn = [_ZERO] * len(block.starts)
    for each in block.channels:
        if each.is_point:
            loads = list(each.loads())
            drawn = [EXACT.add(a, max(b, _ZERO)) for a, b in zip(drawn, loads, strict=True)]
            _note_negative(job, each, loads)
        elif each.role == "feed_in" and each.packed and points[1:]:
            loads = [-abs(load) for load in each.loads()]
        else:
            roles.note_left_out(job.reader, each)
            continue
        net = list(map(EXACT.add, net, loads))
        key = each.where, each.name, "kWh"
        job.reader.tally.add(
            key, EXACT.divide(_sum(loads), HOUR // step_of(block.starts)), each.written
        )
    peaks = drawn if pooling == "same-direction" else [max(load, _ZERO) for load in net]
    return zip(block.starts, map(_Interval, peaks, drawn), strict=True)


def _note_negative(job: Job, channel: Channel, loads: list[Decimal]) -> None:
    if count := sum(load < 0 for load in loads):
        job.reader.note(
            "{name}: {count:,} negative values count as feed-in.", name=channel.label, count=count
        )


def whole_load(
    job: Job, pooling: str | None, sheets: Sequence[Sheet] = ()
) -> dict[datetime, _Interval]:
    """Returns the load of all points in all files, by the start of its interval."""
    spans = _spans(job, sheets)
    for block in spans:
        roles.settle(job.reader, block.channels)
    for one, other in pairwise(spans):
        counts = [sum(each.is_point for each in block.channels) for block in (one, other)]
        if counts[0] != counts[1]:
            raise UnreadableFile(
                "There are {before} series until {start}, and {after} from then on.",
                start=local(other.starts[0]),
                before=counts[0],
                after=counts[1],
            )
        names = [[each.name for each in block.channels if each.is_point] for block in (one, other)]
        if names[0] != names[1]:
            job.reader.note(
                "{later} is taken to continue {earlier}.",
                earlier=some(list(map(quoted, names[0])), separator=", "),
                later=some(list(map(quoted, names[1])), separator=", "),
            )
    if len({step_of(block.starts) for block in spans}) > 1:
        raise UnreadableFile("Some of the load is by the hour, and some by the quarter-hour.")
    return {start: each for block in spans for start, each in _pooled(job, block, pooling)}


def _load(job: Job, pooling: str | None, sheets: Sequence[Sheet] = ()) -> dict[datetime, _Interval]:
    load = whole_load(job, pooling, sheets)
    if year := job.options.year:
        start, end = span_of(list(load))
        first, last = (midnight(date(each, 1, 1)) for each in (year, year + 1))
        if start <= first and last <= end and (start, end) != (first, last):
            job.reader.note(
                "The load runs from {start} to {end}. Only {year} counts for peak and energy.",
                start=local(start),
                end=local(end),
                year=year,
            )
            return {at: each for at, each in load.items() if first <= at < last}
    return load


def days_unless_a_year(start: datetime, end: datetime) -> Decimal | None:
    first, last = (at.astimezone(clock.BERLIN) for at in (start, end))
    if last.year == first.year + 1 and f"{first:%m%d%H%M}" == f"{last:%m%d%H%M}":
        return None
    minutes = (last.replace(tzinfo=None) - first.replace(tzinfo=None)) // timedelta(minutes=1)
    return trimmed(rounded(EXACT.divide(Decimal(max(minutes, 15)), 24 * 60)))


def _figures(job: Job, load: dict[datetime, _Interval]) -> tuple[dict[str, Any], Sentence]:
    """Returns the data common to a withdrawal and a joint peak, and a place naming the peak."""
    at = max(load, key=lambda start: load[start].pooled)
    start, end = span_of(list(load))
    first, last = clock.day_of(start), clock.day_of(max(load))
    if first.year != last.year and not job.options.year:
        raise InvalidQuestion(
            "The load runs from {first} to {last}. Say which year it is for, with {option}.",
            first=first,
            last=last,
            option=Option("year"),
        )
    if days := days_unless_a_year(start, end):
        job.reader.note(
            "The load covers {first} to {last}, which is not one year.", first=first, last=last
        )
    if not job.options.level:
        raise InvalidQuestion(
            "Say which level the load belongs to, with {option}.", option=Option("level")
        )
    job.reader.tally.load = LoadTotals(
        start=start.astimezone(clock.BERLIN),
        end=end.astimezone(clock.BERLIN),
        quarter_hours=len(load),
        peak=load[at].pooled,
        peak_from=at.astimezone(clock.BERLIN),
        energy=EXACT.divide(_sum(each.drawn for each in load.values()), 4),
    )
    # An event's source has room for only a few files' names, so the rest are just counted.
    named = [say("with {file}, ", file=file.label) for file in job.further_files]
    while len("".join(named)) > 560:
        if named[-1].endswith("more, "):
            named.pop()
        named.pop()
        more = len(job.further_files) - len(named)
        named.append(say("and {more} more, ", more=more))
    place = say("{others}peak from {start}", others=listed(named, ""), start=local(at))
    data = {"year": job.options.year or first.year, "level": job.options.level}
    return data | {"peak": load[at].pooled} | ({"load_days": days} if days else {}), place


def withdrawal(job: Job) -> None:
    network, load = job.required_network(), _load(job, job.options.pooling)
    data, place = _figures(job, load)
    months: dict[str, Decimal] = {}
    for start, each in load.items():
        month = f"{clock.day_of(start):%Y-%m}"
        months[month] = max(each.pooled, months.get(month, _ZERO))
    assert job.reader.tally.load
    data |= {
        "label": job.options.label or job.reader.file.short_name,
        "energy": job.reader.tally.load.energy,
    }
    data["monthly_peaks"] = _sum(months.values())
    by_month = {int(month[-2:]): peak for month, peak in months.items()}
    # The load of more than a year has some month twice.
    data |= {"peaks_by_month": by_month} if len(by_month) == len(months) else {}
    # What a load file cannot say stays as it was recorded.
    known = network.facts.one(WithdrawalReported, data["year"], data["label"])
    of_load = ("load_days", "peaks_by_month")
    kept = {name: v for name, v in known.data.items() if name not in of_load} if known else {}
    job.offer(WithdrawalReported, kept | data, job.day, place, stream=network.id)


def joint_peak(job: Job) -> None:
    data, place = _figures(job, _load(job, "netted"))
    job.offer(JointPeakReported, data, job.day, place, stream=POOL)


def household(job: Job) -> None:
    """Imports a year's load as its energy by quarter of the year and time of day.

    That is all that module 3 needs of it.
    """
    network, reader = job.required_network(), job.reader
    reader.is_profile = True
    is_table = not (job.further_files or edifact.is_interchange(reader.file.content))
    sheets = reader.sheets() if is_table else []
    if typical := typical_days.sheet_among(sheets):
        load = dict(typical_days.over_a_year(reader, typical))
    else:
        load = {at: each.drawn for at, each in _load(job, "same-direction", sheets).items()}
    start, end = span_of(list(load))
    if days_unless_a_year(start, end):
        raise UnreadableFile(
            "A household's profile must cover one year, and this runs from {start} to {end}.",
            start=local(start),
            end=local(end),
        )
    sums: dict[str, Decimal] = {}
    for instant, each in load.items():
        at = instant.astimezone(clock.BERLIN)
        key = profile_key((at.month + 2) // 3, at.hour * 4 + at.minute // 15)
        sums[key] = EXACT.add(sums.get(key, _ZERO), EXACT.divide(each, 4))
    profile = {key: trimmed(energy, 6) for key, energy in sorted(sums.items())}
    data = {"year": job.options.year or clock.day_of(start).year, "profile": profile}
    place = say("all rows")
    job.offer(HouseholdProfileReported, data, job.day, place, stream=network.id)
