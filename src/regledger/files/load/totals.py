"""Finds the rows among quarter-hours that are the total of a day, a month or the whole table."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import groupby, pairwise
from math import isqrt

from regledger.files import omissions
from regledger.files.headings import words_in
from regledger.files.load.stamps import DAY_MINUTES, stamp_in
from regledger.files.reader import row_option
from regledger.files.record import Record
from regledger.files.sheets import cell_in
from regledger.files.summaries import Verdict, half_a_digit, is_sum_label
from regledger.files.table import AS_TOTAL

# A total bears a day's first or last moment, or no time at all.
_AT_MIDNIGHT = re.compile(r"(?:^|[ T])(?:0?0:00|24:00|23:59)|^[^:]*$")
_AT_GAS_DAYS_EDGE = re.compile(rf"{_AT_MIDNIGHT.pattern}|(?:^|[ T])(?:0?6:00|0?5:59)")
_QUARTERS, _HOURS = 96, 24


def _lengths(*days: int) -> list[int]:
    """Returns how many quarter-hours or hours so many days can have, if the clocks change too."""
    hours = [count * _HOURS + change for count in days for change in (0, -1, 1)]
    return [*(4 * each for each in hours), *hours]


_DAY, _WEEK_OR_MONTH = _lengths(1), _lengths(7, 28, 29, 30, 31)
# Adding up takes time, so only a value that is this many times its neighbour is tried.
_ABOVE_NEIGHBOUR = 3
# A value at a day's edge that is this many times the peak of all other times is asked about.
_ABOVE_PEAK = 5


def without_totals(
    records: list[Record], values: Sequence[str], times: Iterable[int]
) -> list[Record]:
    """Leaves out each row that is the sum of the rows before or after it, in any of the `values`.

    It asks about a row that looks like a total and is no such sum, because a total that is read
    as a quarter-hour would become the peak.
    """
    table, suspects, totals = records[0].table, _suspects(records), list[int]()
    kept = records
    for value in values if suspects else ():
        rows = _Rows(kept, value)
        found = rows.remove_sums(suspects, _DAY)
        found += rows.remove_totals_of_idle_days(suspects, kept, found)
        found += rows.remove_sums(suspects, _WEEK_OR_MONTH)
        found += rows.remove_sums(suspects, [len(rows.records) - 1])
        kept, totals, suspects = rows.records, totals + found, suspects.difference(found)
    if suspects and len(kept) > min(_DAY):
        _ask_about_the_rest(kept, values, suspects, sorted(times))
    table.reader.tally.rows_read -= len(totals)
    table.reader.leave_out(table.sheet, sorted(totals), AS_TOTAL)
    return kept


def _suspects(records: Sequence[Record]) -> set[int]:
    """Returns the numbers of the rows whose time fits a total, bar those the user wants read."""
    table = records[0].table
    edge = _AT_GAS_DAYS_EDGE if table.reader.is_gas else _AT_MIDNIGHT
    found = {
        record.number_in_file
        for index, record in enumerate(records)
        if edge.search(words_in(record.raw("time"))) and not _is_in_step(records, index)
    }
    if "day" in table.columns and len(found) > len(records) / 8:
        # No column has a time of day, as where the quarter-hours are numbered.
        found &= _ends_of_days(records)
    return found - table.reader.named_rows(table.reader.options.read_rows, table.sheet)


def _is_in_step(records: Sequence[Record], index: int) -> bool:
    """Says whether a row fills the interval between its neighbours. Then it is no total."""
    stamps = (stamp_in(each.raw("time")) for each in records[max(index - 1, 0) : index + 2])
    minutes = [each.minutes for each in stamps if each and each.minutes is not None]
    if len(minutes) < 3:
        return False
    first, second = ((later - earlier) % DAY_MINUTES for earlier, later in pairwise(minutes))
    return first == second and min(first, DAY_MINUTES - first) in (15, 60)


def _ends_of_days(records: Sequence[Record]) -> set[int]:
    """Returns the numbers of the rows that are the first or the last with their date."""
    ends = set()
    for _, run in groupby(records, lambda record: record.raw("day")):
        first, *others = (record.number_in_file for record in run)
        ends |= {first, *others[-1:]}
    return ends


def check_closing_sums(records: list[Record], values: Sequence[str]) -> None:
    """Asks about a row such as "Summe" below the table, if the rows above do not add up to it.

    Rows may then be missing from the file. One column that adds up is enough, since another may
    give its peak there.
    """
    table, last = records[0].table, records[-1].number_in_file
    lengths = (len(records), *_DAY, *_WEEK_OR_MONTH)
    for record in (Record(table, *row) for row in table.rows if row[0] > last):
        labelled = values if any(map(is_sum_label, record.cells)) else ()
        filled = [value for value in labelled if _Rows(records, value).amount_of(record)]
        # A row with a label may give its sum in the next larger unit.
        adds_up = (
            rows.add_up_to(rows.amount_of(record), records[-length:], in_thousands=True)
            for rows in (_Rows(records, value) for value in filled)
            for length in lengths
        )
        if filled and not any(adds_up):
            record.complain(
                filled[0],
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
        spread = 2 * isqrt(len(values)) * min(map(half_a_digit, values))
        for divisor in divisors:
            rounding = half_a_digit(amount) + spread / divisor
            if abs(total / divisor - amount) <= min(rounding, abs(amount) / 100):
                return True
        return False

    def doubtful(self, suspects: set[int]) -> Iterator[int]:
        """Yields the suspects that tower over all other rows, or close them as a sum in MWh."""
        others = [each for each in self.records if each.number_in_file not in suspects]
        for index in {index for index, _ in self.towering(suspects)}:
            record = self.records[index]
            limit = abs(self.amount_of(record)) / _ABOVE_PEAK
            if all(abs(self.amount_of(each)) < limit for each in others) and any(
                map(self.amount_of, others)
            ):
                yield record.number_in_file
        *before, last = self.records
        amount = self.amount_of(last)
        # A load of whole days has four rows to the hour, so only a row left over is tried.
        is_odd_one_out = last.number_in_file in suspects and len(before) % 4 == 0
        if not (is_odd_one_out and amount) or self.add_up_to(amount, before):
            # A plain sum that is still here only repeats the one value of an idle day.
            return
        if self.add_up_to(amount, before, in_thousands=True):
            yield last.number_in_file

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


def _ask_about_the_rest(
    records: list[Record], values: Sequence[str], suspects: set[int], times: Sequence[int]
) -> None:
    """Asks about each row that covers a whole day, or whose value looks like a total."""
    table = records[0].table
    for record in records:
        if record.number_in_file in suspects and _covers_a_day(record, times):
            record.complain(
                "time",
                "covers a whole day, but is not the sum of one. Leave it out with {skip}",
                skip=row_option("skip_rows", table.sheet, record.number_in_file),
            )
    # A sheet that was rearranged from a row for each day has no rows of totals among its values.
    if not (table.sheet.origin or table.reader.problems):
        numbers = (n for value in values for n in _Rows(records, value).doubtful(suspects))
        omissions.to_leave_out(table.reader, table.sheet, dict.fromkeys(numbers, Verdict.DOUBTFUL))


def _covers_a_day(record: Record, columns: Sequence[int]) -> bool:
    """Says whether a row's start and end lie a day apart, as 00:00 and 24:00 do."""
    stamps = (stamp_in(cell_in(record.cells, column)) for column in columns)
    timed = [each for each in stamps if each and each.minutes is not None]
    if len(timed) != 2:
        return False
    start, end = timed
    days = (end.day - start.day).days if start.day and end.day else 0
    return days * DAY_MINUTES + (end.minutes or 0) - (start.minutes or 0) >= DAY_MINUTES - 1
