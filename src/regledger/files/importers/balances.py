"""Works out an account's closing balance from the columns that a trial balance happens to have."""

import re
from dataclasses import replace
from decimal import Decimal
from functools import reduce

from regledger.errors import UnreadableFile, quoted
from regledger.figures import EXACT
from regledger.files.record import Record
from regledger.files.sheets import Raw, Sheet, cell_in
from regledger.files.table import Table
from regledger.words import Option, listed

_WITH_MARK = re.compile(r"(?i)([0-9][0-9.,' ]*[.,][0-9]+|[0-9]+) ?(?:€|EUR)? ?([SH])")
_SIGNS = {"s": 1, "soll": 1, "d": 1, "h": -1, "haben": -1, "c": -1}
_ZERO = Decimal(0)


def with_signs(sheet: Sheet) -> Sheet:
    """Returns a sheet in which a minus stands for the H after an amount, and nothing for the S."""

    def signed(cell: Raw) -> Raw:
        marked = _WITH_MARK.fullmatch(cell) if isinstance(cell, str) else None
        if not marked:
            return cell
        return f"-{marked[1]}" if marked[2].upper() == "H" else marked[1]

    if not any(signed(cell) != cell for _, cells in sheet.rows for cell in cells[1:]):
        return sheet
    # The first cell of a row is an account or a name, and never an amount.
    rows = [(number, [*cells[:1], *map(signed, cells[1:])]) for number, cells in sheet.rows]
    return replace(sheet, rows=rows)


class Balances:
    """Reads balances as debit less credit.

    A closing balance goes before the opening balance and the movements, and the whole year's
    movements before those of the last month.
    """

    def __init__(self, table: Table) -> None:
        self._table = table
        width = max((len(cells) for _, cells in table.rows), default=0)
        free = (column for column in range(width) if column not in table.columns.values())
        # The columns that hold only the S or H of an amount.
        self.marks = list(filter(self._holds_marks, free))
        self._used = {name: self._sign_of(name) for name in self._columns_to_add()}
        self._marks_of = {name: self._marks_beside(name) for name in self._used}

    def _cells(self, column: int) -> list[Raw]:
        return [cell for _, cells in self._table.rows if (cell := cell_in(cells, column)) != ""]

    def _holds_marks(self, column: int) -> bool:
        """Says whether most of a column's cells are marks. Headings may be repeated among them."""
        cells = self._cells(column)
        return 2 * sum(str(cell).lower() in _SIGNS for cell in cells) > len(cells)

    def _columns_to_add(self) -> list[str]:
        table = self._table

        def present(part: str) -> list[str]:
            pair = [f"{part}_debit", f"{part}_credit"]
            if all(name in table.columns for name in pair):
                return pair
            return [part] if part in table.columns else []

        if closing := present("closing"):
            return closing
        if moved := present("year"):
            return [*present("opening"), *moved]
        if not (moved := present("moved")):
            raise UnreadableFile(
                "{file} has neither a column Saldo nor the columns Soll and Haben. Its headings "
                "are {headings}. Say which is which with {option}.",
                file=table.reader.file.name,
                headings=listed(map(quoted, table.headings[:40])),
                option=Option("column", "…=Saldo"),
            )
        for column in (c for c in table.unknown if c not in self.marks):
            if re.search("(?i)saldo|vortrag|bestand|eb|balance|soll|haben", table.headings[column]):
                raise UnreadableFile(
                    "The column {heading} may belong to the balance. Say what it means with "
                    "{option}, or leave it out with {without}.",
                    heading=quoted(table.headings[column]),
                    option=Option("column", f"{table.keys[column]}=Saldo"),
                    without=Option("column", f"{table.keys[column]}=-"),
                )
        if not present("opening"):
            table.reader.note(
                "The file has no opening balances, so Soll less Haben is taken for the balance."
            )
        return [*present("opening"), *present("earlier"), *moved]

    def _sign_of(self, name: str) -> int:
        """Returns -1 for a column of credits, unless the file writes those with a minus itself."""
        if not name.endswith("credit"):
            return 1
        cells = [str(cell) for cell in self._cells(self._table.columns[name])]
        amounts = [cell for cell in cells if re.search("[1-9]", cell)]
        return (
            1 if 2 * sum(bool(re.search("[-−(]", each)) for each in amounts) > len(amounts) else -1
        )

    def _marks_beside(self, name: str) -> list[int]:
        """Returns the one or two columns after an amount that give its side, or the one before."""
        column = self._table.columns[name]
        if name.endswith(("debit", "credit")):
            return []
        # Of two columns for S and H, one may be empty throughout.
        after = [each for each in (column + 1, column + 2) if each in self.marks]
        if after and (after[0] == column + 1 or not self._cells(column + 1)):
            return after
        return self.marks if self.marks == [column - 1] else []

    def cells_of(self, record: Record) -> list[Raw]:
        return [cell for name in self._used if (cell := record.raw(name)) != ""]

    def of(self, record: Record) -> Decimal:
        return reduce(EXACT.add, (self._signed(record, name) for name in self._used), _ZERO)

    def _signed(self, record: Record, name: str) -> Decimal:
        read = record.amount(name, "€")
        amount = read[0] if read else _ZERO
        marks = [str(cell_in(record.cells, column)).lower() for column in self._marks_of[name]]
        if not (amount and marks):
            return EXACT.multiply(amount, self._used[name])
        sign = _SIGNS.get("".join(marks))
        if not sign or (amount < 0 and sign > 0):
            record.complain(name, "needs either an S or an H beside it, and no minus with an S")
        return EXACT.multiply(abs(amount), sign or 1)
