"""Goes through the rows of a table, and leaves out those that are no entries."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal

from regledger.errors import Problem, quoted
from regledger.files import omissions, values
from regledger.files.columns import Columns
from regledger.files.headings import words_in
from regledger.files.options import LEFT_OUT
from regledger.files.record import Record
from regledger.files.sheets import Raw, Row, cell_in, letters
from regledger.files.summaries import Summaries, Verdict, is_aside
from regledger.words import Option, Text, in_context, listed, say

AS_REMARK = in_context("kind of column", "a remark")
AS_TOTAL = Text("a total")
AS_HIDDEN = Text("hidden")
_AS_MAPPED = Text("mapped to -")


class Table(Columns):
    """The rows below a table's headings.

    Iterating over it yields a `Record` for each entry. Totals and remarks are left out, and the
    user is told so.
    """

    def _open(self) -> None:
        """Marks the sheet as read, and reports doubled headings and hidden columns."""
        self.reader.unread.pop(self.sheet.name, None)
        self.show()
        for column, first in self._doubled.items():
            fault = say(
                "a heading with this meaning appears twice. To count this column, say "
                "{without_first}; to count {first}, say {without_this}",
                first=quoted(self.headings[first]),
                without_first=Option("column", f"{letters(first)}={LEFT_OUT}"),
                without_this=Option("column", f"{letters(column)}={LEFT_OUT}"),
            )
            place = self.sheet.place(self.start, column)
            self.reader.add_problem(Problem(place, self.headings[column], fault))
        if hidden := [c for c in self.columns.values() if c in self.sheet.hidden_columns]:
            self.reader.note(
                "Read although hidden: {columns}.",
                columns=listed(quoted(self.keys[column]) for column in hidden[:20]),
            )

    def every_row(self) -> Iterator[Record]:
        """Yields every row, even totals and remarks, for a caller that tells them apart itself."""
        self._open()
        self.reader.tally.rows_read += len(self.rows)
        return (Record(self, number, cells) for number, cells in self.rows)

    def __iter__(self) -> Iterator[Record]:
        self._open()
        repeated = [cells for _, cells in self._heading_rows]
        rows = [row for row in self.rows if row[1] not in repeated]
        required = [self.columns[name] for name in self.layout.required]
        added = self.columns.get(self.layout.added)
        summaries = Summaries(self.sheet, required, self.cell_at, added, self._amount_in)
        # Fill down first, or a row with an empty cell could be taken for a total.
        self._fill_down([row for row in rows if not is_aside(row[1])])
        verdicts = omissions.to_leave_out(self.reader, self.sheet, summaries.among(rows))
        entries = [row for row in rows if row[0] not in verdicts]
        left_out: defaultdict[Text, list[int]] = defaultdict(list)
        skips_hidden = omissions.skips_hidden(
            self.reader, self.sheet, (n for n, _ in entries), added is not None
        )
        for number, cells in rows:
            if verdict := verdicts.get(number):
                left_out[AS_REMARK if verdict is Verdict.REMARK else AS_TOTAL].append(number)
            elif skips_hidden and (number in self.sheet.hidden or number in self.sheet.collapsed):
                left_out[AS_HIDDEN].append(number)
            elif self.reader.mapping.drops_rows and self._is_dropped(number, cells):
                left_out[_AS_MAPPED].append(number)
            elif len(cells) > len(self.headings):
                self.reader.complain(
                    self.sheet.place(number, len(cells) - 1),
                    "{cell} has no heading",
                    cell=quoted(cells[-1]),
                )
            else:
                self.reader.tally.rows_read += 1
                yield Record(self, number, cells)
        for what, numbers in left_out.items():
            self.reader.leave_out(self.sheet, numbers, what)

    def _fill_down(self, rows: Sequence[Row]) -> None:
        """Lets an empty cell repeat the one above it, in the columns that the user names.

        A pivot table, or a merged cell that was saved as CSV, has a word only where it changes.
        """
        for column in self.filled_down:
            holder = None
            for number, cells in rows:
                if cell_in(cells, column) != "":
                    holder = number, column
                elif holder:
                    self.sheet.merged.setdefault((number, column), holder)

    def _is_dropped(self, number: int, cells: list[Raw]) -> bool:
        """Says whether the row holds a value that the user has mapped to "-", to leave it out.

        A bare number such as the asset class 3100 matches only in a column of words, since
        elsewhere it may be an amount. With its heading, as in "Sparte:20", it matches in any
        column.
        """
        of_words = {self.columns.get(name) for name in self.layout.words}
        for column, heading in enumerate(self.headings):
            text = words_in(self.cell_at(number, cells, column))
            is_word = column not in self.columns.values() and not values.is_number(text)
            with_heading = f"{heading}:{text}"
            for found in [text, with_heading] if column in of_words or is_word else [with_heading]:
                if self.reader.mapping.value(found) == LEFT_OUT:
                    self.reader.findings.values.setdefault(found, (LEFT_OUT, []))
                    return True
        return False

    def _amount_in(self, cells: list[Raw]) -> Decimal | None:
        with suppress(ValueError):
            column = self.columns[self.layout.added]
            return self.written(column, cell_in(cells, column))
        return None
