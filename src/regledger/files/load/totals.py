"""Finds the rows among quarter-hours that are the total of a day, a month or the whole table."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import groupby
from math import isqrt

from regledger.files import omissions
from regledger.files.headings import words_in
from regledger.files.load.stamps import DAY_MINUTES, stamp_in
from regledger.files.reader import row_option
from regledger.files.record import Record
from regledger.files.sheets import cell_in
from regledger.files.summaries import Verdict, is_sum_label
from regledger.files.table import AS_TOTAL

# A total bears a day's first or last moment, or no time at all.
_AT_MIDNIGHT = re.compile(r"(?:^|[ T])(?:0?0:00|24:00|23:59)|^[^:]*$")
_QUARTERS, _HOURS = 96, 24


def _lengths(*days: int) -> list[int]:
    """Returns how many quarter-hours or hours so many days can have, if the clocks change too."""
    hours = [count * _HOURS + change for count in days for change in (0, -1, 1)]
    return [*(4 * each for each in hours), *hours]


_DAY, _WEEK_OR_MONTH = _lengths(1), _lengths(7, 28, 29, 30, 31)
# Adding up takes time, so only a value that is this many times its neighbour is tried.
_ABOVE_NEIGHBOUR = 3
# A value at midnight that is this many times the peak of all other times is asked about.
_ABOVE_PEAK = 5


def without_totals(records: list[Record], value: str, times: Iterable[int]) -> list[Record]:
    """Leaves out each row that is the sum of the rows before or after it, in the column `value`.

    It asks about a row that looks like a total and is no such sum, because a total that is read
    as a quarter-hour would become the peak.
    """
    table, columns = records[0].table, sorted(times)
    told = table.reader.named_rows(table.reader.options.read_rows, table.sheet)
    suspects = {
        record.number_in_file
        for record in records
        if _AT_MIDNIGHT.search(words_in(record.raw("time")))
    } - told
    if "day" in table.columns and len(suspects) > len(records) / 8:
        # No column has a time of day, as where the quarter-hours are numbered.
        suspects &= _ends_of_days(records)
    rows = _Rows(records, value)
    totals = rows.remove_sums(suspects, _DAY)
    totals += rows.remove_totals_of_idle_days(suspects, records, totals)
    totals += rows.remove_sums(suspects, _WEEK_OR_MONTH)
    totals += rows.remove_sums(suspects, [len(rows.records) - 1])
    if len(rows.records) > min(_DAY):
        _ask_about_the_rest(rows, suspects, columns)
    table.reader.tally.rows_read -= len(totals)
    table.reader.leave_out(table.sheet, sorted(totals), AS_TOTAL)
    return rows.records


def _ends_of_days(records: Sequence[Record]) -> set[int]:
    """Returns the numbers of the rows that are the first or the last with their date."""
    ends = set()
    for _, run in groupby(records, lambda record: record.raw("day")):
        first, *others = (record.number_in_file for record in run)
        ends |= {first, *others[-1:]}
    return ends


def check_closing_sums(records: list[Record], value: str) -> None:
    """Asks about a row such as "Summe" below the table, if the rows above do not add up to it.

    Rows may then be missing from the file.
    """
    rows, table = _Rows(records, value), records[0].table
    last = records[-1].number_in_file
    for record in (Record(table, *row) for row in table.rows if row[0] > last):
        amount = rows.amount_of(record)
        if not (amount and any(map(is_sum_label, record.cells))):
            continue
        lengths = (len(records), *_DAY, *_WEEK_OR_MONTH)
        spans = (records[-length:] for length in lengths)
        # A row with a label may give its sum in the next larger unit.
        if not any(rows.add_up_to(amount, span, in_thousands=True) for span in spans):
            record.complain(
                value,
                "the rows above do not add up to this total, so some may be missing. To read "
                "them as they are, say {skip}",
                skip=row_option("skip_rows", table.sheet, record.number_in_file),
            )


class _Rows:
    """The rows that are not yet known as totals. A row's amount is read only when it is needed."""

    def __init__(self, records: list[Record], value: str) -> None:
        self.records, self._value = records, value
        self._amounts: dict[int, Decimal] = {}

    def amount_of(self, record: Record) -> Decimal:
        """Returns the row's value as it is written. Text counts as 0 here."""
        number = record.number_in_file
        if number not in self._amounts:
            self._amounts[number] = Decimal(0)
            with suppress(ValueError):
                column = record.table.columns[self._value]
                self._amounts[number] = record.table.written(column, record.raw(self._value))
        return self._amounts[number]

    def add_up_to(
        self, amount: Decimal, span: Sequence[Record], in_thousands: bool = False
    ) -> bool:
        """Says whether the rows give the amount, as their sum or as the kWh of their kW."""
        values = [self.amount_of(record) for record in span]
        total = sum(values, Decimal(0))
        divisors = [1, 4] if len(span) > _HOURS + 1 else [1]
        if in_thousands:
            divisors += [1000, 4000]
        # The total and each value may have been rounded, but that explains only a small gap.
        # The values' errors mostly cancel, so their sum grows with the root of their number.
        spread = 2 * isqrt(len(values)) * min(map(_half_a_digit, values))
        rounding = _half_a_digit(amount) + spread
        allowed = min(rounding, abs(amount) / 100)
        return any(abs(total / each - amount) <= allowed for each in divisors)

    def towering(self, suspects: set[int]) -> Iterator[tuple[int, int]]:
        """Yields each suspect's index, with -1 or 1 for a side whose next value is far smaller."""
        for index, record in enumerate(self.records):
            for side in (-1, 1) if record.number_in_file in suspects else ():
                if 0 <= index + side < len(self.records):
                    neighbour = self.amount_of(self.records[index + side])
                    if abs(self.amount_of(record)) > _ABOVE_NEIGHBOUR * abs(neighbour):
                        yield index, side

    def remove_sums(self, suspects: set[int], lengths: Sequence[int]) -> list[int]:
        """Removes the suspects that are the sum of so many rows, and returns their numbers."""
        found = {
            self.records[index].number_in_file
            for index, side in self.towering(suspects)
            if any(self._is_sum(index, side, length) for length in lengths)
        }
        return self._remove(found)

    def _is_sum(self, index: int, side: int, length: int) -> bool:
        first = index + 1 if side > 0 else index - length
        span = self.records[max(first, 0) : first + length]
        if len(span) != length or length < min(_DAY):
            return False
        amount = self.amount_of(self.records[index])
        # A value that merely repeats the only one of an idle day is no sum.
        is_largest = all(abs(self.amount_of(record)) < abs(amount) for record in span)
        return is_largest and self.add_up_to(amount, span)

    def remove_totals_of_idle_days(
        self, suspects: set[int], all_rows: Sequence[Record], totals: Sequence[int]
    ) -> list[int]:
        """Removes the totals that do not stand out, such as the 0 of a day without any load.

        They are known by their place: exactly a day's rows lie between them and another total.
        """
        known = set(totals)
        for ordered in (all_rows, all_rows[::-1]) if known else ():
            for index, record in enumerate(ordered):
                for length in (_QUARTERS, _HOURS) if record.number_in_file in suspects else ():
                    if index > length and ordered[index - length - 1].number_in_file in known:
                        days = (
                            ordered[index - length : index],
                            ordered[index + 1 : index + 1 + length],
                        )
                        if any(day and self.add_up_to(self.amount_of(record), day) for day in days):
                            known.add(record.number_in_file)
        return self._remove(known - set(totals))

    def _remove(self, numbers: set[int]) -> list[int]:
        self.records = [each for each in self.records if each.number_in_file not in numbers]
        return list(numbers)


def _half_a_digit(amount: Decimal) -> Decimal:
    return Decimal(5).scaleb(min(int(amount.as_tuple().exponent), 0) - 1)


def _ask_about_the_rest(rows: _Rows, suspects: set[int], columns: Sequence[int]) -> None:
    """Asks about each row that covers a whole day, or that towers over all other times of day."""
    table = rows.records[0].table
    for record in rows.records:
        if record.number_in_file in suspects and _covers_a_day(record, columns):
            record.complain(
                "time",
                "covers a whole day, but is not the sum of one. Leave it out with {skip}",
                skip=row_option("skip_rows", table.sheet, record.number_in_file),
            )
    # A sheet that was rearranged from a row for each day has no rows of totals among its values.
    if table.sheet.origin or table.reader.problems:
        return
    if towering := [rows.records[index] for index, _ in rows.towering(suspects)]:
        others = (each for each in rows.records if each.number_in_file not in suspects)
        peak = max((abs(rows.amount_of(each)) for each in others), default=None)
        doubtful = {
            each.number_in_file: Verdict.DOUBTFUL
            for each in towering
            if peak and abs(rows.amount_of(each)) > _ABOVE_PEAK * peak
        }
        omissions.to_leave_out(table.reader, table.sheet, doubtful)


def _covers_a_day(record: Record, columns: Sequence[int]) -> bool:
    """Says whether a row's start and end lie a day apart, as 00:00 and 24:00 do."""
    stamps = (stamp_in(cell_in(record.cells, column)) for column in columns)
    timed = [each for each in stamps if each and each.minutes is not None]
    if len(timed) != 2:
        return False
    start, end = timed
    days = (end.day - start.day).days if start.day and end.day else 0
    return days * DAY_MINUTES + (end.minutes or 0) - (start.minutes or 0) >= DAY_MINUTES - 1
