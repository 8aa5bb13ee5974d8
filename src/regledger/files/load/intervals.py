"""Turns the rows' times into an unbroken run of quarter-hours, across the clock changes."""

import re
from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime, time, timedelta
from itertools import pairwise
from typing import NamedTuple

from regledger.clock import BERLIN
from regledger.errors import BadValue, UnreadableFile, quoted
from regledger.events.labels import choice
from regledger.files.headings import words_in
from regledger.files.load.axis import Axis
from regledger.files.load.stamps import (
    DAY_MINUTES,
    HOUR,
    QUARTER,
    SLASHED,
    local,
    midnight,
    offset_in,
    read_stamp,
)
from regledger.files.options import Edge
from regledger.files.reader import row_option
from regledger.files.record import Record
from regledger.files.sheets import Raw
from regledger.files.table import Table
from regledger.files.values import read_whole
from regledger.law.gas_charges import DAY_BEGINS
from regledger.words import Option, Text, say

_ZONES = {"CET": 60, "UTC": 0}
_IN_UTC = re.compile(r"(?i)(?<![a-z])(?:utc|gmt)(?![a-z])(?: ?[-+][0-9:]+)?")
_IN_WINTER_TIME = re.compile(r"(?i)ganzjährig (?:MEZ|Winterzeit|Normalzeit)|ohne Sommerzeit")
_AS_PADDING = Text("the hour that the clocks skip")


class _Timed(NamedTuple):
    # The time as a clock shows it, without a zone. `offset` is in minutes ahead of UTC, if known.
    at: datetime
    offset: int | None
    is_second: bool
    record: Record


def intervals(
    table: Table, axis: Axis, records: Sequence[Record], values: Sequence[str]
) -> dict[datetime, Record]:
    """Returns the rows in order of time, keyed by the start of their interval in UTC.

    `values` names the columns that hold load.
    """
    if axis.is_numbered and table.reader.is_gas:
        raise UnreadableFile(
            "{place}: the intervals are numbered, so it is open when they begin and how long they "
            "are. Export the load of gas with its times.",
            place=records[0].place("time"),
        )
    timed = list(_numbered(records) if axis.is_numbered else _timed(table, axis, records))
    table.reader.raise_problems()
    if timed[0].at > timed[-1].at + timedelta(1) or all(
        a.at > b.at for a, b in pairwise(timed[:4])
    ):
        timed.reverse()
    step = _step(table, timed)
    if table.reader.is_gas:
        timed = _from_gas_days(table, timed)
    marks = axis.marks or table.reader.options.marks or _marks_by_title(table)
    marks = marks or _marks_by_first(table, timed[0], step)
    if table.reader.options.marks not in (None, marks):
        table.reader.note(
            "{option} has no effect, since the file says which edge its times mark.",
            option=Option("marks"),
        )
    for index, (before, each) in enumerate(pairwise(timed), 1):
        if before.at - each.at == timedelta(1) - step and each.at.time() == time():
            # Some files write the end of a day's last interval as 00:00 with the old date.
            timed[index] = each._replace(at=each.at + timedelta(1))
    seen: set[datetime] = set()
    placed = []
    for each in _without_padding(table, timed, marks, values):
        starts = _starts(each, marks, step)
        free = [start for start in starts if start not in seen] or starts
        seen.add(start := free[-1 if each.is_second else 0])
        placed.append((start, each.record))
    return _unbroken(table, placed, step)


def _numbered(records: Sequence[Record]) -> Iterator[_Timed]:
    """Yields the times of rows that give a day and the number of a quarter-hour in it.

    If the numbers run up to the day's real count of 92, 96 or 100, they count the quarter-hours
    since midnight. Otherwise they follow the face of a clock, where 13 always begins at 03:00.
    """
    days: dict[date, list[tuple[int, Record]]] = {}
    for record in records:
        stamp = record.read("day", read_stamp, required=True)
        number = record.read("time", read_whole, required=True)
        if stamp and stamp.day and number and 0 < number <= 100 and 1990 <= stamp.day.year <= 2100:
            days.setdefault(stamp.day, []).append((number, record))
        elif stamp and number is not None:
            record.complain("time", _no_quarter(number).args[0])
    for day, numbered in days.items():
        own = (midnight(day + timedelta(1)) - midnight(day)) // QUARTER
        is_own = max(number for number, _ in numbered) == own
        first = midnight(day).replace(tzinfo=None) if is_own else datetime.combine(day, time())
        for number, record in numbered:
            yield _Timed(first + (number - 1) * QUARTER, 0 if is_own else None, False, record)


def _no_quarter(cell: object) -> BadValue:
    return BadValue("{text} is not the edge of a quarter-hour", text=quoted(cell))


def _is_month_first(table: Table, records: Sequence[Record]) -> bool:
    """Says whether days such as 01/02/2026 have the month first.

    A part above 12 is the day. If there is none, the part that changes more often is the day.
    """
    name = "day" if "day" in table.columns else "time"
    found = (SLASHED.search(cell) for r in records if isinstance(cell := r.raw(name), str))
    parts = {(int(match[1]), int(match[2])) for match in found if match}
    left, right = {a for a, _ in parts}, {b for _, b in parts}
    if max(left | right, default=0) > 12 or not parts:
        return max(right, default=0) > 12
    if len(left) == len(right) and left != right:
        raise UnreadableFile(
            "{place}: it is open whether the day or the month comes first. Write days as "
            "31.12.2026.",
            place=records[0].place(name),
        )
    return len(right) > len(left)


def _general_offset(table: Table, axis: Axis) -> int | None:
    """Returns the minutes ahead of UTC that hold for the whole table, or None for German time."""
    if zone := table.reader.options.time_zone:
        return _ZONES.get(zone)
    columns = (c for c in (axis.clock, axis.day) if c is not None)
    own = " ".join(text for c in columns for text in table.texts[c])
    # A title does not mean UTC if it only says "written at 10:00 UTC", or if it gives Windows' name
    # for German time, "(UTC+01:00) Amsterdam, Berlin".
    titles = " ".join(t for t in table.titles if not re.search(r"[0-9]:[0-9:]+ ?(UTC|GMT)\b", t))
    is_german = re.search(r"(?i)\b(?:CES?T|MES?Z|lo[ck]al|ortszeit|berlin)", f"{own} {titles}")
    said = _IN_UTC.search(own) or (None if is_german else _IN_UTC.search(titles))
    winter = _IN_WINTER_TIME.search(f"{own} {titles}")
    said = said or winter
    if said:
        table.reader.note("The times are read in {zone}, as the file says.", zone=said[0])
    return said and (60 if said is winter else offset_in(said[0]))


def _timed(table: Table, axis: Axis, records: Sequence[Record]) -> Iterator[_Timed]:
    is_month_first, general = _is_month_first(table, records), _general_offset(table, axis)

    day = axis.only_day

    def read(cell: Raw, record: Record) -> _Timed:
        stamp = read_stamp(cell, is_month_first)
        # The day may stand in its first row alone.
        nonlocal day
        if stamp.day or record.raw("day") != "":
            day = stamp.day or read_stamp(record.raw("day"), is_month_first).day
        if not day or not 1990 <= day.year <= 2100 or (stamp.minutes or 0) > DAY_MINUTES:
            raise _no_quarter(cell)
        offsets = stamp.offset, offset_in(words_in(record.raw("zone"))), general
        return _Timed(
            datetime.combine(day, time()) + timedelta(minutes=stamp.minutes or 0),
            next((each for each in offsets if each is not None), None),
            stamp.is_second,
            record,
        )

    for record in records:
        if each := record.read("time", lambda cell, r=record: read(cell, r), required=True):  # type: ignore[misc]
            yield each


def _step(table: Table, timed: list[_Timed]) -> timedelta:
    """Returns the length of the intervals: a quarter-hour, or for gas also an hour."""
    steps = {abs(b.at - a.at) for a, b in pairwise(timed[:50])} - {timedelta()}
    is_gas = table.reader.is_gas
    step = HOUR if is_gas and steps and min(steps) == HOUR else QUARTER
    if is_gas and steps and step not in steps:
        raise UnreadableFile(
            "{place}: the values are {minutes:,} minutes apart. The peak of gas is that of an "
            "hour, so export hours.",
            place=timed[1].record.place("time"),
            minutes=min(steps) // timedelta(minutes=1),
        )
    if steps and step not in steps and (timed[2:] or min(steps) >= timedelta(1)):
        raise UnreadableFile(
            "{place}: the values are {minutes:,} minutes apart. A peak is that of a "
            "quarter-hour (§ 17 Abs. 2 StromNEV), so export quarter-hours.",
            place=timed[1].record.place("time"),
            minutes=min(steps) // timedelta(minutes=1),
        )
    for each in (each for each in timed if each.at.minute % 15):
        each.record.complain("time", _no_quarter(each.record.raw("time")).args[0])
    table.reader.raise_problems()
    return step


def _from_gas_days(table: Table, timed: list[_Timed]) -> list[_Timed]:
    """Moves the hours after midnight to their own day, where the file dates them by the gas day."""
    moved, late_day = timed[:1], None
    for before, each in pairwise(timed):
        if each.at.date() == before.at.date() and before.at - each.at > 12 * HOUR:
            late_day = each.at.date()
        is_late = each.at.date() == late_day and each.at.time() <= time(DAY_BEGINS)
        moved.append(each._replace(at=each.at + timedelta(1)) if is_late else each)
    # A file that only writes 24:00 as 00:00 goes on with the new day at once.
    if any(b.at - a.at < -12 * HOUR for a, b in pairwise(moved)) or moved == timed:
        return timed
    table.reader.note("The days are read as gas days, which run from 06:00 to 06:00.")
    return moved


def _marks_by_title(table: Table) -> Edge | None:
    said = re.search(
        r"(?i)(ende|beginn|anfang) de[rs] (viertel|intervall|messper)", " ".join(table.titles)
    )
    return said and ("end" if said[1].lower() == "ende" else "start")


def _marks_by_first(table: Table, first: _Timed, step: timedelta) -> Edge:
    """Infers which edge the times mark: the start if the first is 00:00, and the end if 00:15.

    A series of gas may begin at 06:00 as well, and with an hour in place of the quarter-hour.
    """
    reader = table.reader
    instant = (first.at - timedelta(minutes=first.offset or 0)).replace(tzinfo=UTC)
    clocks = [first.at.time()]
    if first.offset is not None:
        clocks.append(instant.astimezone(BERLIN).time())
    starts = [time(), time(DAY_BEGINS)] if reader.is_gas else [time()]
    ends = [(datetime.combine(first.at, each) + step).time() for each in starts]
    clock = next((each for each in clocks if each in (*starts, *ends)), None)
    if clock is None:
        raise UnreadableFile(
            "{file} does not begin at midnight. Say whether its times mark an interval's "
            "start or end, with {option}.",
            file=reader.file.name,
            option=Option("marks"),
        )
    marks: Edge = "end" if clock in ends else "start"
    reader.note(
        "{file} begins at {time:%H:%M}, so its times are taken to mark each {edge}.",
        file=reader.file.name,
        time=clock,
        edge=choice(marks),
    )
    return marks


def _instants(at: datetime) -> set[datetime]:
    """Returns the instants in UTC at which German clocks show this time.

    There are two in the hour that autumn repeats, and none in the hour that spring skips.
    """
    first, second = (at.replace(tzinfo=BERLIN, fold=fold).astimezone(UTC) for fold in (0, 1))
    return {first, second} if first <= second else set()


def _starts(timed: _Timed, marks: Edge, step: timedelta) -> list[datetime]:
    """Returns the instants in UTC at which the row's interval may start, the earliest first."""
    back = step if marks == "end" else timedelta()
    if timed.offset is not None:
        return [timed.at.replace(tzinfo=UTC) - timedelta(minutes=timed.offset) - back]
    # An interval that ends just as the clocks change may give its end in the old time or in the
    # new.
    return sorted({at - back for at in _instants(timed.at)} | _instants(timed.at - back))


def _without_padding(
    table: Table, timed: list[_Timed], marks: Edge, values: Sequence[str]
) -> list[_Timed]:
    """Drops the rows for the hour that spring skips, and refuses them if they hold a load.

    Some systems give every day 96 rows, and fill that hour with zeros or empty cells.
    """

    def is_empty(each: _Timed) -> bool:
        return all(re.fullmatch(r"[-0.,]*", words_in(each.record.raw(name))) for name in values)

    skipped = {
        index
        for index, each in enumerate(timed)
        if each.offset is None and each.at.hour == 2 and not _instants(each.at)
    }
    for index in sorted(skipped) if marks == "end" else ():
        # The ends 02:00 and 03:00 are the same instant, so only one of the two rows is real.
        if not timed[index].at.minute:
            twin = index + 4 if index + 3 in skipped and timed[index + 4 :] else None
            if not twin or is_empty(timed[twin]):
                skipped = skipped - {index} | {twin} - {None}  # type: ignore[assignment]
    loaded = (timed[index].record for index in sorted(skipped) if not is_empty(timed[index]))
    for record in loaded if not table.reader.is_profile else ():
        first = timed[min(skipped)].record.number_in_file
        skip = row_option("skip_rows", table.sheet, f"{first}-{first + 3}")
        # Where a row of the file holds a whole day, no option can name the hour's four values.
        remedy = (
            say("empty this hour's four cells")
            if table.sheet.origin or table.sheet.is_transposed
            else say("leave out this hour with {skip}", skip=skip)
        )
        raise UnreadableFile(
            "{place}: German clocks skip this time, but it has a load. If the file gives 96 "
            "values to every day by the clock, {remedy}. Say {cet} or "
            "{utc} only if its times ignore summer time, since that moves the summer's load.",
            place=record.place("time"),
            cet=Option("time_zone", "CET"),
            utc=Option("time_zone", "UTC"),
            remedy=remedy,
        )
    table.reader.tally.rows_read -= len(skipped)
    numbers = [timed[index].record.number_in_file for index in sorted(skipped)]
    table.reader.leave_out(table.sheet, numbers, _AS_PADDING)
    return [each for index, each in enumerate(timed) if index not in skipped]


def _unbroken(
    table: Table, placed: list[tuple[datetime, Record]], step: timedelta
) -> dict[datetime, Record]:
    """Returns the rows sorted by their start, and refuses gaps and doubled intervals.

    If only the hour that autumn repeats is missing, that gets a note instead.
    """
    placed.sort(key=lambda each: each[0])
    for (before, _), (start, record) in pairwise(placed):
        first, missing = before + step, (start - before) // step - 1
        if missing < 0:
            record.complain("time", "the interval from {start} is doubled", start=local(start))
        elif missing and step == HOUR:
            record.complain(
                "time", "a gap from {start} to {end}", start=local(first), end=local(start)
            )
        elif missing == 4 and all(map(_is_repeated_hour, (first, start - QUARTER))):
            table.reader.note(
                "{day} has 96 of its 100 quarter-hours: the repeated hour is missing from "
                "peak and energy.",
                day=first.date(),
            )
        elif missing:
            record.complain(
                "time",
                "a gap: {count} quarter-hours are missing from {start}",
                count=missing,
                start=local(first),
            )
    table.reader.raise_problems()
    return dict(placed)


def _is_repeated_hour(instant: datetime) -> bool:
    return len(_instants(instant.astimezone(BERLIN).replace(tzinfo=None))) > 1
