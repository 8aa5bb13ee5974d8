"""Finds the rows among quarter-hours that are a whole day's total."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from decimal import Decimal

from regledger.files.headings import words_in
from regledger.files.load.stamps import DAY_MINUTES, stamp_in
from regledger.files.reader import row_option
from regledger.files.record import Record
from regledger.files.sheets import cell_in
from regledger.files.table import AS_TOTAL

# A total bears its day's first or last moment, or no time at all.
_OF_A_DAY = re.compile(r"(?:^|[ T])(?:0?0:00|24:00|23:59)|^[^:]*$")
# So many quarter-hours has a day, or for gas so many hours.
_LENGTHS = (96, 92, 100, 24, 23, 25)
# Adding up a day takes time, so only a value that towers over its neighbours is tried.
_TOWERS = 3


def without_totals(records: list[Record], value: str, times: Iterable[int]) -> list[Record]:
    """Leaves out each row that is the sum of the day before or after it, in the column `value`.

    It asks about a row that says it covers a whole day, and is no such sum.
    """
    table, columns, totals = records[0].table, sorted(times), []
    told = table.reader.named_rows(table.reader.options.read_rows, table.sheet)
    for index, record in enumerate(records):
        if not _OF_A_DAY.search(words_in(record.raw("time"))) or record.number_in_file in told:
            continue
        if _is_sum(records, index, value):
            totals.append(record.number_in_file)
        elif _covers_a_day(record, columns) and len(records) > min(_LENGTHS):
            record.complain(
                "time",
                "covers a whole day, but is not the sum of one. Leave it out with {skip}",
                skip=row_option("skip_rows", table.sheet, record.number_in_file),
            )
    table.reader.tally.rows_read -= len(totals)
    table.reader.leave_out(table.sheet, totals, AS_TOTAL)
    left_out = set(totals)
    return [record for record in records if record.number_in_file not in left_out]


def _number(record: Record, name: str) -> Decimal:
    with suppress(ValueError):
        return record.table.written(record.table.columns[name], record.raw(name))
    return Decimal(0)


def _is_sum(records: Sequence[Record], index: int, value: str) -> bool:
    amount = _number(records[index], value)
    before, after = records[max(index - 100, 0) : index][::-1], records[index + 1 : index + 101]
    for side in (before, after):
        if side and abs(amount) > _TOWERS * abs(_number(side[0], value)):
            values = [_number(record, value) for record in side]
            days = (values[:length] for length in _LENGTHS if length <= len(values))
            # A value that merely repeats the only one of an idle day is no sum.
            if any(sum(day) == amount and amount not in day for day in days):
                return True
    return False


def _covers_a_day(record: Record, columns: Sequence[int]) -> bool:
    """Says whether a row's start and end lie a day apart, as 00:00 and 24:00 do."""
    stamps = (stamp_in(cell_in(record.cells, column)) for column in columns)
    timed = [each for each in stamps if each and each.minutes is not None]
    if len(timed) != 2:
        return False
    start, end = timed
    days = (end.day - start.day).days if start.day and end.day else 0
    return days * DAY_MINUTES + (end.minutes or 0) - (start.minutes or 0) >= DAY_MINUTES - 1
