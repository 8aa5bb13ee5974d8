"""Finds the rows that only repeat or describe others: totals, means and remarks."""

import re
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from enum import Enum, auto
from itertools import accumulate
from typing import NamedTuple

from regledger.figures import EXACT
from regledger.files.sheets import Raw, Row, Sheet
from regledger.files.values import is_number

_SUMS = (
    r"(?:gesamt|zwischen|end|teil|jahres|monats|tages)?(?:summen?|ergebnis)|"
    r"(?:grand |sub-?)?totals?|sum|übertrag|[Σ∑]"
)
_MEANS = r"mittelwert|durchschnitt|average|mean|median|max(?:imum)?|min(?:imum)?|anzahl|[Ø⌀]"
_LOOSE = r"gesamt(?:betrag|wert)?|insgesamt|zusammen|davon"
_MEAN = re.compile(rf"(?i)\W*(?:{_MEANS})\W*|(?:mittelwert|durchschnitt|average|[Ø⌀])\W.*")
# SAP marks its totals with stars alone.
_SURE = re.compile(
    rf"(?i)\W*(?:{_LOOSE})\W*$|\*+$|\W*(?:{_SUMS}|davon)(?:$|[ :.(])|.* (?:{_SUMS})\W*$"
)
_HINT = re.compile(rf"(?i)(?:^|[ (])(?:{_SUMS}|{_LOOSE})(?:$|[ :.,)])")
_FOOTNOTE = re.compile(
    r"(?i)[*#©¹²³]|_{3}|[0-9]\) |(?:quelle|source|stand|hinweis|anmerkung|note)s?\b"
)
_ZERO = Decimal(0)


class Verdict(Enum):
    TOTAL = auto()
    # It is named like a total, but the other rows do not add up to it. The user is asked.
    ODD_TOTAL = auto()
    REMARK = auto()
    # It may be a total or an entry, so the user is asked.
    DOUBTFUL = auto()
    # An entry like any other, which happens to be the sum of its neighbours.
    COINCIDENCE = auto()


def is_lone_text(cells: list[Raw]) -> bool:
    filled = [cell for cell in cells if cell != ""]
    return (
        len(filled) == 1
        and isinstance(filled[0], str)
        and not re.fullmatch(r"[-0-9.,:€ ]+|(?:[^,;]*[,;](?! )){3}.*[0-9]", filled[0])
    )


def is_aside(cells: list[Raw]) -> bool:
    """Says whether a row begins like a total or a footnote, or holds only one text."""
    first, *others = (cell for cell in cells if cell != "")
    return isinstance(first, str) and bool(
        not others or _SURE.match(first) or _FOOTNOTE.match(first)
    )


class _Line(NamedTuple):
    number: int
    cells: list[Raw]
    amount: Decimal
    is_complete: bool
    is_marked: bool


class Summaries:
    """Tells a table's totals and remarks from its entries.

    `cell_at` returns a cell's value even if a merged cell holds it. `added` is the column whose
    amounts are added up over the rows, if there is one.
    """

    def __init__(
        self,
        sheet: Sheet,
        required: Sequence[int],
        cell_at: Callable[[int, list[Raw], int], Raw],
        added: int | None,
        amount_in: Callable[[list[Raw]], Decimal | None],
    ) -> None:
        self._sheet, self._required, self._cell_at = sheet, required, cell_at
        self._added, self._amount_in = added, amount_in
        self._formulas = {row for row, column in sheet.sums if added in (None, column)}

    def among(self, rows: Sequence[Row]) -> dict[int, Verdict]:
        """Returns the verdicts by row number. An ordinary entry gets none."""
        verdicts: dict[int, Verdict] = {}
        end = len(rows)
        while end and is_lone_text(rows[end - 1][1]):
            end -= 1
        lines = []
        # Where rows are not added up, "NS gesamt" is more likely an entry than a total.
        is_total = _is_total_label if self._added is None else _is_total
        for index, (number, cells) in enumerate(rows):
            required = [self._cell_at(number, cells, column) for column in self._required]
            is_complete = all(cell != "" and not is_total(cell) for cell in required)
            first = next(cell for cell in cells if cell != "")
            if not is_complete and (is_total(first) or any(map(_is_total_label, cells))):
                verdicts[number] = Verdict.TOTAL
            elif index >= end or ((not is_complete or is_lone_text(cells)) and _is_footnote(cells)):
                verdicts[number] = Verdict.REMARK
            elif number in self._formulas and not is_complete:
                verdicts[number] = Verdict.TOTAL
            elif number in self._formulas and self._added is not None:
                is_alike = any(
                    self._has_keys_of(rows[index], row) for row in rows[index - 1 : index]
                )
                verdicts[number] = Verdict.TOTAL if is_alike else Verdict.DOUBTFUL
            if self._added is not None and (amount := self._amount_in(cells)) is not None:
                if any(isinstance(cell, str) and _MEAN.fullmatch(cell) for cell in cells):
                    verdicts.setdefault(number, Verdict.DOUBTFUL)
                    continue
                is_marked = number in verdicts or any(map(_is_total_label, cells))
                lines.append(_Line(number, cells, amount, is_complete, is_marked))
        if lines:
            self._add_up(lines, verdicts)
        return verdicts

    def _has_keys_of(self, row: Row, other: Row) -> bool:
        """Says whether each required cell of `row`, bar the amount, is empty or as in `other`.

        That fits a subtotal, which names the group and year of its rows or leaves them out.
        """
        columns = (column for column in self._required if column != self._added)
        return all(self._cell_at(*row, c) in ("", self._cell_at(*other, c)) for c in columns)

    def _add_up(self, lines: list[_Line], verdicts: dict[int, Verdict]) -> None:
        """Adds the verdicts that follow from comparing each amount with the sums of other rows."""
        confirmed, repeats = set(), set()
        # A total may stand below its rows or above them.
        for ordered in (lines, lines[::-1]):
            for line, summand in self._sums(ordered, verdicts):
                confirmed.add(line.number)
                if line.number not in verdicts:
                    verdicts[line.number] = self._verdict(line, summand)
                    if line.is_complete and line.amount == summand.amount:
                        repeats.add(line.number)
        if confirmed == repeats:
            # In a list without other totals, "Total Tankstelle" may cost what its neighbour does.
            verdicts |= {n: Verdict.DOUBTFUL for n in repeats if verdicts[n] is Verdict.TOTAL}
        marked = [line for line in lines if line.is_marked and line.number not in confirmed]
        entries = (_ZERO if _is_left_out(each, verdicts) else each.amount for each in lines)
        running = list(accumulate(entries, EXACT.add, initial=_ZERO)) if marked else []
        reached = set(running)
        so_far = dict(zip((line.number for line in lines), running, strict=False))
        for line in marked:
            is_sum = EXACT.subtract(so_far[line.number], line.amount) in reached
            if line.number not in verdicts:
                verdicts[line.number] = Verdict.DOUBTFUL
            elif not is_sum and line.number not in self._formulas:
                verdicts[line.number] = Verdict.ODD_TOTAL

    def _sums(
        self, lines: list[_Line], verdicts: dict[int, Verdict]
    ) -> Iterator[tuple[_Line, _Line]]:
        """Yields each line that is the sum of a block before it, with that block's last line.

        A block begins at the start, after the last total, or where a required column changes its
        value.
        """
        columns = [column for column in self._required if column != self._added]
        blocks = [(_ZERO, 0)] * (len(columns) + 2)
        last, last_keys = None, list[Raw]()
        for line in lines:
            if last and _is_sum(line, blocks):
                yield line, last
            if _is_left_out(line, verdicts):
                blocks[1] = _ZERO, 0
                continue
            keys = [self._cell_at(line.number, line.cells, column) for column in columns]
            goes_on = [True, True, *(a == b for a, b in zip(keys, last_keys or keys, strict=True))]
            blocks = [
                (EXACT.add(amount, line.amount), count + 1) if same else (line.amount, 1)
                for (amount, count), same in zip(blocks, goes_on, strict=True)
            ]
            last, last_keys = line, keys

    def _verdict(self, line: _Line, summand: _Line) -> Verdict:
        is_bold = [(each.number, self._added) in self._sheet.bold for each in (line, summand)]
        if line.is_marked or is_bold == [True, False]:
            return Verdict.TOTAL
        if not line.is_complete:
            return Verdict.TOTAL if self._has_keys_of(line[:2], summand[:2]) else Verdict.DOUBTFUL
        lacks = any(
            cell != "" and self._cell_at(line.number, line.cells, column) == ""
            for column, cell in enumerate(summand.cells)
        )
        is_hinted = any(isinstance(cell, str) and _HINT.search(cell) for cell in line.cells)
        is_outlined = (summand.number in self._sheet.collapsed) > (
            line.number in self._sheet.collapsed
        )
        return Verdict.DOUBTFUL if lacks or is_hinted or is_outlined else Verdict.COINCIDENCE


def _is_footnote(cells: list[Raw]) -> bool:
    filled = [cell for cell in cells if cell != ""]
    if not isinstance(filled[0], str):
        return False
    is_rule = filled[0][0] in "-=" and all(re.fullmatch("[-=+ ]{3,}", str(c)) for c in filled)
    return is_rule or (bool(_FOOTNOTE.match(filled[0])) and not any(map(is_number, filled)))


def _is_left_out(line: _Line, verdicts: dict[int, Verdict]) -> bool:
    return line.is_marked or verdicts.get(line.number, Verdict.COINCIDENCE) != Verdict.COINCIDENCE


def half_a_digit(amount: Decimal) -> Decimal:
    """Returns the most by which rounding can have moved an amount: 0.005 for one in cents."""
    return Decimal(5).scaleb(min(int(amount.as_tuple().exponent), 0) - 1)


def _is_sum(line: _Line, blocks: list[tuple[Decimal, int]]) -> bool:
    if not line.is_marked:
        return bool(line.amount) and any(n > 1 and line.amount == total for total, n in blocks)
    # Each row may have been rounded on its own.
    half = half_a_digit(line.amount)
    return any(n and abs(EXACT.subtract(total, line.amount)) <= half * n for total, n in blocks)


def is_sum_label(cell: Raw) -> bool:
    """Says whether a cell clearly labels the sum of all rows, unlike "davon" or "Maximum"."""
    return _is_total_label(cell) and not re.match(rf"(?i)\W*(?:davon|{_MEANS})", str(cell))


def _is_total_label(cell: Raw) -> bool:
    """Says whether a cell clearly labels a total or a mean, as "Summe" or "Mittelwert" does."""
    is_words = isinstance(cell, str) and not cell.isdigit()
    return is_words and bool(_SURE.match(str(cell)) or _MEAN.fullmatch(str(cell)))


def _is_total(cell: Raw) -> bool:
    """Says whether a cell labels a total or merely hints at one, as "NS gesamt" does.

    A hint is enough where an entry would have a name from a list, a year or a time.
    """
    return (
        isinstance(cell, str)
        and not cell.isdigit()
        and bool(_is_total_label(cell) or _HINT.search(cell))
    )
