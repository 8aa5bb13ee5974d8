"""Rearranges other layouts of load into tables with one row for each quarter-hour."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from itertools import pairwise

from regledger.clock import BERLIN
from regledger.files.finding import LARGEST_TRANSPOSED, note_unread
from regledger.files.headings import HEADING_WITHIN_ROWS, is_unit_row, words_in
from regledger.files.load.axis import Grid
from regledger.files.load.stamps import DAY_MINUTES, QUARTER, midnight, stamp_in
from regledger.files.reader import Reader
from regledger.files.sheets import MAX_ROWS, Raw, Row, Sheet, cell_in, too_large
from regledger.files.values import is_number
from regledger.words import Sentence, folded

_QUARTERS = 96
_PARTS = {
    word: number
    for words in ("jahr monat tag stunde minute", "year month day hour minute")
    for number, word in enumerate(words.split())
}
_NUMBERED = [str(number) for number in range(1, _QUARTERS + 1)]


def _starts_in(cells: list[Raw]) -> dict[int, int]:
    """Maps each column to the minute of the day at which its quarter-hour begins.

    The row must be a heading of quarter-hours, as times or numbered from 1. Otherwise the result is
    empty.
    """
    if not _QUARTERS <= len(cells) <= 3 * _QUARTERS:
        return {}
    texts = [words_in(cell).lstrip("QVqv ") for cell in cells]
    if "1" in texts and texts[(first := texts.index("1")) : first + _QUARTERS] == _NUMBERED:
        return {
            c: 15 * (c - first) for c, text in enumerate(texts) if c >= first and text.isdigit()
        }
    stamps = {c: s for c, cell in enumerate(cells) if (s := stamp_in(cell)) and not s.day}
    if len(stamps) < _QUARTERS:
        return {}
    back = stamps[min(stamps)].minutes or 0
    return {c: ((stamp.minutes or 0) - back) % DAY_MINUTES for c, stamp in stamps.items()}


def by_quarter_hour(reader: Reader, sheet: Sheet) -> tuple[Sheet, int] | None:
    """Turns a sheet with a row or a column for each day into one with a row per quarter-hour.

    Returns the new sheet and how many more rows it has than the file, or None for another layout.
    """
    is_small = sheet.rows[-1][0] <= LARGEST_TRANSPOSED
    for turn in (False, True) if is_small else (False,):
        each = sheet.transposed() if turn else sheet
        for index, (_, cells) in enumerate(each.rows[:HEADING_WITHIN_ROWS]):
            starts, below = _starts_in(cells), each.rows[index + 1 : index + 4]
            valued = [row for _, row in below if any(is_number(cell_in(row, c)) for c in starts)]
            days = (stamp_in(cell) for row in valued for cell in row[: min(starts, default=0)])
            if any(stamp and stamp.day for stamp in days):
                return _unrolled(reader, each, index, starts)
    return _without_heading(reader, sheet)


def _without_heading(reader: Reader, sheet: Sheet) -> tuple[Sheet, int] | None:
    """Does the same as `by_quarter_hour` for a sheet that has no heading.

    Each row holds a day, and then as many numbers as the day has quarter-hours.
    """
    for index, (number, cells) in enumerate(sheet.rows[:HEADING_WITHIN_ROWS]):
        stamp = stamp_in(cells[0]) if len(cells) - 1 in (92, _QUARTERS, 100) else None
        if stamp and stamp.day and not stamp.minutes and all(map(is_number, cells[1:])):
            following = stamp_in(cell_in((*sheet.rows, (0, []))[index + 1][1], 0))
            if following and following.minutes:
                return None
            heading: list[Raw] = ["Datum", *_NUMBERED]
            rows = [*sheet.rows[:index], (number, heading), *sheet.rows[index:]]
            return _unrolled(reader, replace(sheet, rows=rows), index, _starts_in(heading))
    return None


def with_joined_time(sheet: Sheet) -> Sheet:
    """Joins columns for year, month, day, hour and minute into a time stamp in the first of them.

    The sheet is changed in place.
    """
    for index, (_, cells) in enumerate(sheet.rows[:HEADING_WITHIN_ROWS]):
        names = [_PARTS.get(folded(words_in(cell))) for cell in cells]
        if {*names} >= {*_PARTS.values()}:
            at = [names.index(part) for part in range(5)]
            for _, row in sheet.rows[index:]:
                parts = [words_in(cell_in(row, column)) for column in at]
                if row is cells or all(map(str.isdecimal, parts)):
                    for column in at:
                        row[column] = ""
                    row[min(at)] = (
                        "Zeit" if row is cells else "{2}.{1}.{0} {3}:{4:0>2}".format(*parts)
                    )
            break
    return sheet


def side_by_side(sheet: Sheet, grid: Grid) -> list[Sheet]:
    """Splits a sheet whose tables for different periods stand side by side into a sheet for each.

    Each table has its own column of times. Its cells stay in their columns, so that they keep their
    letters. Any other sheet is returned whole.
    """
    first_row = sheet.rows[grid.first + grid.height][1]
    days = {c: stamps[0].day for c, stamps in grid.times.items() if stamps[0].day}
    heads = [c for c in days if c - 1 not in grid.times]
    edges = [*heads, max(len(cells) for _, cells in sheet.rows)]
    blocks = [range(left, right) for left, right in pairwise(edges)]
    has_load = (
        any(is_number(cell_in(first_row, c)) for c in b if c not in grid.times) for b in blocks
    )
    is_apart = all(abs((days[a] - days[b]).days) > 0 for a, b in pairwise(heads))
    are_utc = any("utc" in words_in(cell).lower() for cell in sheet.rows[grid.first][1])
    if not blocks[1:] or not all(has_load) or not is_apart or are_utc:
        return [sheet]

    def only(block: range) -> Iterator[Row]:
        yield from sheet.rows[: grid.first]
        for number, cells in sheet.rows[grid.first :]:
            own = cells[block.start : block.stop]
            while own and own[-1] == "":
                own.pop()
            if own:
                yield number, [*[""] * block.start, *own]

    return [replace(sheet, rows=list(only(block))) for block in blocks]


def _quarters(cells: list[Raw], starts: dict[int, int]) -> Iterator[tuple[int, int]]:
    """Yields the column of each of a day's values, with the minute at which its interval begins.

    If the row has exactly as many values as its day has quarter-hours, they count in their order,
    whatever their headings say.
    """
    day = next((s.day for cell in cells[: min(starts)] if (s := stamp_in(cell)) and s.day), None)
    filled = [column for column in starts if cell_in(cells, column) != ""]
    if day and len(filled) == (midnight(day + timedelta(1)) - midnight(day)) // QUARTER:
        for number, column in enumerate(filled):
            at = (midnight(day) + number * QUARTER).astimezone(BERLIN)
            yield column, at.hour * 60 + at.minute
    else:
        firsts = {minute: column for column, minute in reversed(starts.items())}
        usual = {firsts[minute] for minute in firsts if minute < DAY_MINUTES}
        yield from ((c, starts[c]) for c in starts if c in usual or c in filled)


def _unrolled(
    reader: Reader, sheet: Sheet, index: int, starts: dict[int, int]
) -> tuple[Sheet, int]:
    """Builds the result of `by_quarter_hour` from the heading at `index` and the days below it."""
    (heading, titles), body = sheet.rows[index], sheet.rows[index + 1 :]
    if len(body) * len(starts) > MAX_ROWS:
        raise too_large(reader.file.name)
    others = [c for c in range(len(titles)) if c not in starts]
    # A number after the quarter-hours is their sum or their peak.
    dropped = [c for c in others if any(is_number(cell_in(row, c)) for _, row in body[:5])]
    dropped = [c for c in dropped if c > min(starts) or len(words_in(cell_in(body[0][1], c))) < 8]
    others = [column for column in others if column not in dropped]
    kept = [c for c in others if any(cell_in(row, c) != "" for _, row in body)]
    note_unread(reader, sheet.place(heading), [titles[column] for column in dropped])
    corner = " ".join(words_in(titles[column]) for column in others)
    made: list[tuple[int, int | None, list[Raw]]] = [
        (n, None, row) for n, row in sheet.rows[:index]
    ]
    if corner.strip():
        made.append((heading, None, [corner]))
    made.append((heading, None, [*(titles[column] for column in kept), "von", "Last"]))
    days = more = 0
    for number, cells in body:
        lead = [cell_in(cells, column) for column in kept]
        if is_unit_row(cells) or not any(map(stamp_in, lead)):
            made.append((number, None, [*lead, "", cell_in(cells, min(starts))]))
            continue
        days += 1
        # The long day of autumn may run on beyond the headings.
        beyond = dict.fromkeys(range(len(titles), len(cells)), DAY_MINUTES - 15)
        if beyond and max(starts) < len(titles) - 1:
            reader.complain(sheet.place(number, len(titles)), "has no heading")
        for column, minute in _quarters(cells, starts | beyond):
            clock = f"{minute // 60:02}:{minute % 60:02}"
            made.append((number, column, [*lead, clock, cell_in(cells, column)]))
            more += 1

    def origin(row: int, column: int | None) -> Sentence:
        number, own, _ = made[row - 1]
        return sheet.place(number, kept[column] if column in range(len(kept)) else own)  # type: ignore[index]

    rows = [(n, cells) for n, (_, _, cells) in enumerate(made, 1) if any(c != "" for c in cells)]
    return Sheet(sheet.name, rows=rows, origin=origin), more - days
