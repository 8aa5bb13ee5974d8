"""Guesses which of a table's columns hold load, where the user does not say."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from regledger.errors import UnreadableFile
from regledger.files.headings import words_in
from regledger.files.load import roles
from regledger.files.load.roles import Channel
from regledger.files.record import Record
from regledger.files.sheets import Sheet, cell_in
from regledger.files.table import Table
from regledger.files.values import is_number

_MOST_COLUMNS = 2000
_POINT = re.compile(
    r"(?i)z(ä|ae)hlpunkt|lokation|\bm[ae]lo|obis|richtung|kanal|messstelle|messpunkt|"
    r"z(ä|ae)hler(nr|nummer)?\b|metering|meter\b|location|direction|channel|station|standort"
)


def width_of(sheet: Sheet, first: int) -> int:
    """Returns the number of columns. A remark further down may have one without a heading.

    Where commas part the cells, a number there may be the decimals of the value before it, so that
    row stays too wide and is reported.
    """
    width = max(len(cells) for _, cells in sheet.rows[first : first + 100])
    wider = [cells for _, cells in sheet.rows[first:] if len(cells) > width]
    may_be_decimals = sheet.delimiter == "," and any(is_number(cells[width]) for cells in wider)
    if not may_be_decimals:
        width = max(map(len, wider), default=width)
    return min(width, _MOST_COLUMNS)


def refuse_missing_line_breaks(sheet: Sheet) -> None:
    for number, cells in sheet.rows:
        if len(cells) > _MOST_COLUMNS:
            raise UnreadableFile(
                "{place} has {count:,} cells, so line breaks seem to be missing. Each quarter-hour "
                "or each day needs a row of its own.",
                place=sheet.place(number),
                count=len(cells),
            )


def kind_of(table: Table, column: int) -> str | None:
    """Guesses from its heading and first cells what a column holds.

    Returns "withdrawal" for any load, "point" for the name of a metering point, "unread" for
    anything else, and None for an empty column or one of units.
    """
    heading, rows = table.headings[column], table.rows[:200]
    cells = [cell for _, row in rows if (cell := cell_in(row, column)) != ""]
    if column in table.units.unit_columns:
        return None
    if not cells:
        return "unread" if any(cell_in(row, column) != "" for _, row in table.rows) else None
    has_unit = table.units.stated(column, rows[0][1])
    is_numeric = 2 * sum(map(is_number, cells)) > len(cells) or "#ERROR" in cells
    is_name = not is_numeric or all(re.fullmatch("[0-9]{8,}", words_in(cell)) for cell in cells)
    if is_name and not has_unit and (_POINT.search(heading) or roles.is_direction(str(cells[0]))):
        return "point"
    # A column with only a few cells is a note beside the table, such as its peak.
    is_aside = len(cells) <= 5 and len(rows) > 50 and any(map(is_number, rows[-1][1][1:]))
    is_load = has_unit or (is_numeric and not roles.is_about(heading))
    return "withdrawal" if is_load and not is_aside else "unread"


def lookalikes(channels: dict[str, Channel], records: Sequence[Record]) -> Iterator[str]:
    """Yields the names of the columns that only look like load, as long as another one remains.

    These are columns without a unit that count up or hardly change, and calendar weeks under the
    heading "KW".
    """
    remaining = dict(channels)
    for name in [name for name, each in channels.items() if not each.is_told][::-1]:
        is_alone = all(each.role == "other" for other, each in remaining.items() if other != name)
        if not is_alone and _is_lookalike(name, list(remaining), records):
            del remaining[name]
            yield name


def _is_lookalike(name: str, candidates: Sequence[str], records: Sequence[Record]) -> bool:
    table, first_row = records[0].table, records[0].cells
    column = table.columns[name]
    texts = [words_in(record.raw(name)) for record in records[:200]]
    are_weeks = all(text.isdecimal() and len(text) < 3 and int(text) < 54 for text in texts)
    if table.headings[column] == "KW" and are_weeks:
        return True
    if table.units.stated(column, first_row):
        return False
    counts_up = all(
        one.isdecimal() and other.isdecimal() and len(other) < 9 and int(other) == int(one) + 1
        for one, other in pairwise(texts[:50])
    )
    # A unit in a title, or the user's, is for the columns that have none of their own.
    has_general_unit = table.units.has_load_unit(column, first_row) or (
        table.reader.options.unit
        and not any(table.units.stated(table.columns[each], []) for each in candidates)
    )
    # A column of statuses holds only a few different codes.
    is_steady = len({*texts}) <= (3 if len(texts) > 20 else 1)
    return counts_up or (is_steady and (not has_general_unit or len(texts[0]) > 9))
