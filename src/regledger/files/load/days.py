"""A table with a day to a row, or to a column, turned into one with a quarter-hour to a row."""

from collections.abc import Iterator
from datetime import timedelta

from regledger.clock import BERLIN
from regledger.errors import quoted
from regledger.files.finding import LARGEST_TRANSPOSED
from regledger.files.headings import HEADING_WITHIN_ROWS, is_unit_row, words_in
from regledger.files.load.stamps import DAY_MINUTES, QUARTER, midnight, stamp_in
from regledger.files.reader import Reader
from regledger.files.sheets import MAX_ROWS, Raw, Sheet, cell_in, too_large
from regledger.files.values import is_number
from regledger.words import Sentence, listed, say

_QUARTERS = 96
_NUMBERED = [str(number) for number in range(1, _QUARTERS + 1)]


def _starts_in(cells: list[Raw]) -> dict[int, int]:
    """By column, the minute at which its quarter-hour begins, if the row is such a heading."""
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
    """The new sheet, and how many more rows it has than the file."""
    is_small = sheet.rows[-1][0] <= LARGEST_TRANSPOSED
    for turn in (False, True)[: 1 + is_small]:
        each = sheet.transposed() if turn else sheet
        for index, (_, cells) in enumerate(each.rows[:HEADING_WITHIN_ROWS]):
            starts, below = _starts_in(cells), each.rows[index + 1 : index + 4]
            days = (stamp_in(cell) for _, row in below for cell in row[: min(starts, default=0)])
            if any(stamp and stamp.day for stamp in days):
                return _unrolled(reader, each, index, starts)
    return None


def _quarters(cells: list[Raw], starts: dict[int, int]) -> Iterator[tuple[int, int]]:
    """Each value's column and minute. A day with just its own number of values needs no heading."""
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
    (heading, titles), body = sheet.rows[index], sheet.rows[index + 1 :]
    if len(body) * len(starts) > MAX_ROWS:
        raise too_large(reader.file.name)
    others = [c for c in range(len(titles)) if c not in starts]
    # A number after the quarter-hours is their sum or their peak.
    dropped = [c for c in others if any(is_number(cell_in(row, c)) for _, row in body[:5])]
    dropped = [c for c in dropped if c > min(starts) or len(words_in(cell_in(body[0][1], c))) < 8]
    others = [column for column in others if column not in dropped]
    kept = [c for c in others if any(cell_in(row, c) != "" for _, row in body)]
    if dropped:
        unread = listed(quoted(titles[column]) for column in dropped[:20])
        place = sheet.place(heading)
        reader.note(say("{a}: not read: {b}.", "{a}: nicht gelesen: {b}.", a=place, b=unread))
    corner = " ".join(words_in(titles[column]) for column in others)
    made: list[tuple[int, int | None, list[Raw]]] = [
        (n, None, row) for n, row in sheet.rows[:index]
    ]
    made += [(heading, None, [corner])] * bool(corner.strip())
    made.append((heading, None, [*(titles[column] for column in kept), "von", "Last"]))
    days = more = 0
    for number, cells in body:
        lead = [cell_in(cells, column) for column in kept]
        if is_unit_row(cells) or not any(map(stamp_in, lead)):
            made.append((number, None, [*lead, "", cell_in(cells, min(starts))]))
            continue
        days += 1
        for column, minute in _quarters(cells, starts):
            clock = f"{minute // 60:02}:{minute % 60:02}"
            made.append((number, column, [*lead, clock, cell_in(cells, column)]))
            more += 1

    def origin(row: int, column: int | None) -> Sentence:
        number, own, _ = made[row - 1]
        return sheet.place(number, kept[column] if column in range(len(kept)) else own)  # type: ignore[index]

    rows = [(n, cells) for n, (_, _, cells) in enumerate(made, 1) if any(c != "" for c in cells)]
    return Sheet(sheet.name, rows=rows, origin=origin), more - days
