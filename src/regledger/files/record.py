"""Reads the cells of a table's row as words, days and amounts."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import TypeVar

from regledger.errors import BadValue, Problem, quoted, said, unknown
from regledger.figures import EXACT
from regledger.files import units, values
from regledger.files.column_units import Unsettled, shown_in
from regledger.files.columns import MONTHS, Columns
from regledger.files.headings import words_in
from regledger.files.reader import SAY_WHICH_MARK
from regledger.files.sheets import Formatted, Raw, cell_in
from regledger.files.values import Ambiguous
from regledger.words import Option, Sentence, Text, listed, on_pages, say

T = TypeVar("T")

# ERP systems write "no date" as 00.00.0000, as a dash or as 31.12.9999.
_NO_DAY = re.compile(r"[-0.]+|.*9999.*")
_MAY_BE_THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}(?: ?€| EUR)?")
_PLAIN = units.Shown(None, 0)


@dataclass(slots=True)
class Record:
    """One row of a table, whose cells are read by the names of their columns.

    An empty cell gives None. A cell that cannot be read also gives None, and adds a problem.
    """

    table: Columns
    number_in_file: int
    cells: list[Raw]

    def raw(self, name: str) -> Raw:
        column = self.table.columns.get(name)
        return "" if column is None else self.table.cell_at(self.number_in_file, self.cells, column)

    def place(self, name: str = "") -> Sentence:
        return self.table.sheet.place(self.number_in_file, self.table.columns.get(name))

    def complain(self, name: str, message: str, /, **facts: object) -> None:
        column = self.table.columns.get(name)
        heading = name if column is None else self.table.headings[column]
        fault = say(message, **facts)
        self.table.reader.add_problem(Problem(self.place(name), heading, fault))

    def pass_over(self, *, is_blank: bool = False) -> None:
        """Takes a row that gave nothing out of the control totals' count of rows read.

        It counts as left out instead, unless it is blank.
        """
        self.table.reader.tally.rows_read -= 1
        self.table.reader.tally.rows_left_out += not is_blank

    def read(self, name: str, reader: Callable[[Raw], T], required: bool = False) -> T | None:
        cell = self.raw(name)
        try:
            if cell == "#ERROR":
                raise BadValue("holds an error, or a formula that was saved without its result")
            if cell != "":
                return reader(cell)
            if required:
                raise BadValue("is empty")
        except Ambiguous as error:
            if self.table.is_first(name, Ambiguous):
                self.complain(name, listed([error.message, SAY_WHICH_MARK], "; "))
        except Unsettled as error:
            if self.table.is_first(name, said(error)):
                self.complain(name, said(error))
        except ValueError as error:
            self.complain(name, said(error))
        return None

    def text(self, name: str, required: bool = False) -> str | None:
        return self.read(name, words_in, required)

    def word(self, name: str, required: bool = False) -> str | None:
        """Returns what the user has mapped the cell's text to, or else the text itself."""
        text = self.text(name, required)
        return text and (self.table.reader.mapping.value(text) or text)

    def left_empty_below(self, name: str) -> str:
        """Returns the text that an empty cell may be meant to repeat, or "" if there is none.

        A row whose group is filled down goes on from an earlier row. If that row names an owner
        and this one does not, the table may be saying "the same", or "none".
        """
        table, column = self.table, self.table.columns.get(name)
        if column is None or self.raw(name) != "":
            return ""
        holders = (table.sheet.merged.get((self.number_in_file, c)) for c in table.filled_down)
        cells = (table.sheet.at(row, column) for row, _ in filter(None, holders))
        return next(filter(None, map(words_in, cells)), "")

    def choice(
        self,
        name: str,
        what: str,
        find: Callable[[str], T | None],
        choices: Sequence[str],
        required: bool = False,
        may_mean: Callable[[str, str], bool] = lambda word, choice: True,
    ) -> T | None:
        """Returns the choice that `find` gives for the cell's word, after the user's mapping.

        An unknown word is reported only once, with the option that says what it means. Of the
        choices, only one that it `may_mean` is suggested.
        """
        column = self.table.columns.get(name)
        is_open = required and self.raw(name) == "" and column not in self.table.filled_down
        if is_open and column is not None and self.table.is_first(name, ""):
            self.complain(
                name,
                "is empty; {option} repeats the cell above",
                option=Option("fill_down", self.table.keys[self.table.columns[name]]),
            )
            return None
        text, word = self.text(name, required), None
        found = find(word := self.table.reader.mapping.value(text) or text) if text else None
        if text and word and (not found or word != text) and self.table.is_first(name, text):
            self.table.reader.findings.values[text] = word if found else "", list(choices)
            if not found:
                fitting = {c.lower() for c in choices if may_mean(word, c)}
                fault = _with_full_stop(unknown(what, word, fitting))
                advice = say(
                    "Say what it means with {option}", option=Option("value", f"{text[:70]}=…")
                )
                on_the_page = Text("Choose below what it means")
                self.complain(name, listed([fault, on_pages(advice, on_the_page)], " "))
        return found

    def whole(self, name: str, required: bool = False) -> int | None:
        return self.read(name, values.read_whole, required)

    def year(self, name: str, required: bool = False) -> int | None:
        is_none = not required and _NO_DAY.fullmatch(words_in(self.raw(name)))
        return None if is_none else self.read(name, values.read_year, required)

    def years(self, name: str) -> int | None:
        """Reads a duration in whole years, which the file may give in months: 480 months are 40."""
        return self.read(name, lambda cell: self._years(name, cell))

    def _years(self, name: str, cell: Raw) -> int:
        number, unit = values.split_unit(cell)
        column = self.table.columns[name]
        is_in_months = self.table.is_in_months(column) or (unit and unit.dimension == "months")
        if not is_in_months and not (isinstance(cell, Formatted) and MONTHS.search(cell.code)):
            # SAP writes years and periods, as in 040/000.
            return values.read_whole(re.sub("/0+$", "", number) if type(number) is str else number)
        years, months = divmod(values.read_whole(number), 12)
        if months:
            raise BadValue("{cell} months are not a whole number of years", cell=quoted(number))
        return years

    def day(self, name: str, required: bool = False) -> date | None:
        return self.read(name, values.read_day, required)

    def number(self, name: str, measure: str, required: bool = False) -> Decimal | None:
        """Reads a number in the unit `measure`.

        It is added to the control totals, unless it is a fraction.
        """
        both = self.amount(name, measure, required)
        if both and measure != "fraction":
            table = self.table
            key = table.sheet.name, table.keys[table.columns[name]], measure
            table.reader.tally.add(key, *both)
        return both and both[0]

    def amount(
        self, name: str, measure: str, required: bool = False
    ) -> tuple[Decimal, Decimal] | None:
        """Returns the number in the unit `measure` and as it is written: 12 T€ give (12000, 12).

        Unlike `number`, it leaves the control totals alone.
        """
        return self.read(name, lambda cell: self._amount(name, measure, cell), required)

    def _amount(self, name: str, measure: str, cell: Raw) -> tuple[Decimal, Decimal]:
        table, column = self.table, self.table.columns[name]
        if cell is not cell_in(self.cells, column):
            raise BadValue("is merged with the cell above; give each row its own amount")
        written = table.written(column, cell)
        shown = _PLAIN if type(cell) is Decimal else shown_in(cell)
        factor = table.units.factor(column, measure, shown, self.cells)
        if measure == "€" and factor == 1 and isinstance(cell, str):
            self._doubt_a_point(name, cell, written)
        return EXACT.multiply(written, factor), written

    def _doubt_a_point(self, name: str, cell: str, written: Decimal) -> None:
        """Notes euros such as 1.234 that were read with three decimals, as the column suggests.

        Euros rarely have three decimals, and whoever typed that may have meant thousands.
        """
        reader = self.table.reader
        is_doubtful = _MAY_BE_THOUSANDS.fullmatch(cell) and abs(written) < 1000
        if is_doubtful and not reader.options.decimal and self.table.is_first(name, "point"):
            reader.note(
                "{place}: {cell} is read with a decimal point, like the other amounts of its "
                "column. If it means thousands, write it without the point.",
                place=self.place(name),
                cell=quoted(cell),
            )

    def bare_number(self, name: str, required: bool = False) -> Decimal | None:
        """Reads a number from a column whose unit does not matter as long as all cells share it.

        Only a unit that is typed into the cell itself is applied.
        """

        def read(cell: Raw) -> Decimal:
            number, unit = self.table.written(self.table.columns[name], cell), shown_in(cell).unit
            return EXACT.multiply(number, unit.factor) if unit and type(cell) is str else number

        return self.read(name, read, required)


def _with_full_stop(sentence: Sentence) -> Sentence:
    return sentence if sentence.endswith("?") else listed([sentence, ""], ".")
