"""Finds a sheet's columns of days and times by what they hold, and where its table begins."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from regledger.files.headings import HEADING_WITHIN_ROWS, is_unit_row, words_in
from regledger.files.load.stamps import DAY_MINUTES, Stamp, offset_in, stamp_in
from regledger.files.options import Edge
from regledger.files.sheets import Raw, Row, Sheet, cell_in
from regledger.files.values import as_words, is_number

TIME_ROLES = ("time", "start", "end", "day")
_ROWS_SEEN = 200
_MOST_COLUMNS = 300
_TIME_WORD = re.compile(
    r"(?i)\b(?:dat(?:um|e)|tag|day|(?:uhr)?zeit|time|von|bis|ab|from|to|beginn|start|ende?)\b|"
    r"zeitstempel|zeitpunkt|timestamp|datetime|epoch|^time_"
)
_EDGES: dict[Edge, re.Pattern[str]] = {
    "start": re.compile(r"(?i)(?<![a-z])(?:von|ab|from)(?![a-z])|begin|start|anfang|(?-i:From)"),
    "end": re.compile(r"(?i)(?<![a-z])(?:bis|to|until)(?![a-z])|ende?\b|\bend|_end|(?-i:To\b)"),
}


class Grid(NamedTuple):
    """Where a sheet's load stands."""

    # `first` is the index of the heading row, and `height` is 1. If there is no heading, `first` is
    # the index of the first row of load, and `height` is 0.
    first: int
    height: int
    # Maps each column of days or times to its first few stamps.
    times: dict[int, list[Stamp]]
    # The day that the title names, if no column has one.
    only_day: date | None = None

    @property
    def is_quarterly(self) -> bool:
        """Says whether the first rows look like a series of quarter-hours.

        Those of a summary, a duration curve or a list of days do not.
        """
        minutes = ({stamp.minutes or 0 for stamp in stamps} for stamps in self.times.values())
        is_steady = any(
            len(each) > 1 and max(each) - min(each) == 15 * (len(each) - 1) for each in minutes
        )
        return is_steady or all(len({*stamps}) == 1 < len(stamps) for stamps in self.times.values())


class Axis(NamedTuple):
    """The columns that say which quarter-hour a row is for, and which edge of it they mark."""

    # The column that holds a time, with or without its day, or the quarter-hour's number in the
    # day.
    clock: int
    day: int | None
    zone: int | None
    marks: Edge | None
    is_numbered: bool = False
    only_day: date | None = None


def _is_time_word(cell: Raw) -> bool:
    return isinstance(cell, str) and bool(_TIME_WORD.search(cell))


def _time_columns(cells: list[Raw], numeric: set[int]) -> frozenset[int]:
    found = {
        c for c, v in enumerate(cells[:_MOST_COLUMNS]) if stamp_in(v, numbers_too=c in numeric)
    }
    has_value = any(is_number(cell) for c, cell in enumerate(cells) if c not in found)
    return frozenset(found if has_value else ())


def find_grid(sheet: Sheet, told: set[int]) -> Grid | None:
    """Finds the sheet's columns of days and times and its first row of load, or returns None.

    `told` holds the columns that the user says are times.
    """
    rows = sheet.rows[:_ROWS_SEEN]
    headed = {
        column
        for _, cells in rows[:HEADING_WITHIN_ROWS]
        for column, cell in enumerate(cells[:_MOST_COLUMNS])
        if _is_time_word(cell) and not re.search(r"(?i)[kmg]wh?\b", str(cell))
    }
    # A number counts as a time only in a column that is headed or named as one, since 46000 may be
    # a spreadsheet's day or a load. Failing that, the first column is tried.
    for numeric in (headed | told, {0}):
        found = [_time_columns(cells, numeric) for _, cells in rows]
        counted = Counter(filter(None, reversed(found)))
        if not counted:
            continue
        ((columns, _),) = counted.most_common(1)
        # The day may stand only in its first row, which then has more columns of times than the
        # rest. Look just one row up for it, so that a title with a date is not taken for that row.
        start = found.index(columns)
        start -= start > 0 and found[start - 1] > columns
        sample = [
            r
            for r, each in zip(rows, found, strict=True)
            if each >= columns and r[0] >= rows[start][0]
        ][:8]
        columns = found[start]
        times = {
            c: [s for _, row in sample if (s := stamp_in(cell_in(row, c), numbers_too=True))]
            for c in sorted(columns)
        }
        above = {s.day for _, row in rows[:start] for cell in row if (s := _day_in(cell))}
        if any(stamp.day for stamps in times.values() for stamp in stamps):
            return Grid(*_heading(rows, start, min(columns)), times)
        if len(above) == 1 and len(sample) > 1 and numeric != {0}:
            return Grid(*_heading(rows, start, min(columns)), times, above.pop())
    return None


def _day_in(cell: Raw) -> Stamp | None:
    day = re.search(r"[0-9]{1,2}\.[0-9]{1,2}\.[0-9]{4}|[0-9]{4}-[0-9]{2}-[0-9]{2}", words_in(cell))
    return day and stamp_in(day[0])


def _heading(rows: Sequence[Row], start: int, time: int) -> tuple[int, int]:
    """Returns the index and the height of the heading, searching up from the first good row.

    The search passes over a row of units. A row whose time begins with a digit but cannot be read
    stays in the table, so that it is reported and does not vanish.
    """
    for index in range(start - 1, -1, -1):
        cells = rows[index][1]
        if words_in(cell_in(cells, time))[:1].isdigit():
            start = index
        elif not (index and is_unit_row(cells) and len(rows[index - 1][1]) > time + 1):
            is_wide = sum(cell != "" for cell in cells) > 1 or len(cells) > time + 1
            is_words = _is_time_word(cell_in(cells, time)) or not any(map(is_number, cells))
            return (index, 1) if is_wide and is_words else (start, 0)
    return start, 0


def edge_in(heading: str) -> Edge | None:
    edges = [edge for edge, words in _EDGES.items() if words.search(heading)]
    return edges[0] if len(edges) == 1 else None


def find_axis(
    grid: Grid, headings: Sequence[str], rows: Sequence[Row], told: dict[int, str]
) -> Axis | None:
    """Chooses the columns for the time, the day and the zone, or returns None if none fits.

    `told` maps columns to the roles that the user gives them: time, start, end, day or another.
    """
    times = {c: each for c, each in grid.times.items() if told.get(c, "time") in TIME_ROLES}
    # The clock's column must vary. A column of days may carry the time 00:00 throughout, and one
    # with the time of the export stays the same too.
    clocks = [
        c
        for c, stamps in times.items()
        if told.get(c) != "day"
        and any(stamp.minutes is not None for stamp in stamps)
        and (len({stamp.minutes or 0 for stamp in stamps}) > 1 or len(stamps) == 1)
    ]
    days = [c for c, stamps in times.items() if all(stamp.day for stamp in stamps)]
    days = [c for c in days if told.get(c) == "day"] or days
    cells = [row for _, row in rows[:3]]
    zones = (c for c in range(len(headings)) if _is_zone([cell_in(row, c) for row in cells]))
    if not clocks:
        # Several points may follow each other under one time.
        clocks = [c for c, stamps in times.items() if any(stamp.minutes for stamp in stamps)]
    if not clocks:
        count = [str(n) for n in range(1, len(cells) + 1)]
        numbered = (
            c for c in range(len(headings)) if [words_in(cell_in(r, c)) for r in cells] == count
        )
        if days and len({stamp.day for stamp in times[days[0]]}) == 1:
            return next((Axis(c, days[0], None, "start", True) for c in numbered), None)
        return Axis(days[0], None, None, None) if days else None
    clock, marks = _clock([c for c in clocks if c in told] or clocks, times, headings, told)
    # A time belongs to the day on its left.
    near = sorted(days, key=lambda c: (c != clock, c > clock, abs(c - clock)))
    if not near:
        return Axis(clock, None, next(zones, None), marks, only_day=grid.only_day)
    return Axis(clock, None if near[0] == clock else near[0], next(zones, None), marks)


def _is_zone(cells: list[Raw]) -> bool:
    texts = [as_words(cell) for cell in cells]
    return all(offset_in(t) is not None and not is_number(t) for t in texts)


def _clock(
    clocks: list[int], times: dict[int, list[Stamp]], headings: Sequence[str], told: dict[int, str]
) -> tuple[int, Edge | None]:
    """Picks one of the columns of times, and returns it with the edge that it marks, if known."""
    for edge in _EDGES:
        for column in (c for c in clocks if told.get(c) == edge):
            return column, edge
    for column in clocks:
        own = times[column][0]
        ahead = {((times[c][0].minutes or 0) - (own.minutes or 0)) % DAY_MINUTES for c in clocks}
        if own.is_span or 15 in ahead:
            return column, "start"
    for edge in _EDGES:
        for column in (c for c in clocks if edge_in(headings[c]) == edge):
            return column, edge
    # If the time is given in two zones, take the German one: its first row shows whether the times
    # mark starts or ends.
    return min(clocks, key=lambda c: "utc" in headings[c].lower() or times[c][0].offset == 0), None
