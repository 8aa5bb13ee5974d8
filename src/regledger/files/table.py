"""Reads the rows below a table's headings, and their cells as words, days and amounts."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cache
from typing import TypeVar

from regledger.errors import BadValue, Problem, quoted, said, unknown
from regledger.figures import EXACT
from regledger.files import omissions, units, values
from regledger.files.column_units import Column, ColumnUnits, Unsettled, shown_in
from regledger.files.headings import Headings, Layout, is_unit_row, stacked, words_in
from regledger.files.mapping import plain
from regledger.files.options import LEFT_OUT, Mark
from regledger.files.reader import SAY_WHICH_MARK, Reader
from regledger.files.results import SAMPLE_COLUMNS, SAMPLE_ROWS, SAMPLE_TABLES, Sample
from regledger.files.sheets import Formatted, Raw, Row, Sheet, cell_in, letters
from regledger.files.summaries import Summaries, Verdict, is_aside
from regledger.files.values import Ambiguous
from regledger.runtime.lazy import cached_property
from regledger.words import Option, Sentence, Text, in_context, listed, say

T = TypeVar("T")

AS_REMARK = in_context("kind of column", "a remark")
AS_TOTAL = Text("a total")
AS_HIDDEN = Text("hidden")
_AS_MAPPED = Text("mapped to -")
# ERP systems write "no date" as 00.00.0000, as a dash or as 31.12.9999.
_NO_DAY = re.compile(r"[-0.]+|.*9999.*")
_MONTHS = re.compile(r"(?i)monat|month|\bmon\b")
_MAY_BE_THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}(?: ?€| EUR)?")
_PLAIN = units.Shown(None, 0)
_WITH_MARK: dict[Mark | None, re.Pattern[str]] = {
    "comma": re.compile(r"-?[0-9]{1,15},[0-9]{1,20}"),
    "point": re.compile(r"-?[0-9]{1,15}\.[0-9]{1,20}"),
}


class Table:
    """The headings of one table in a sheet, and the rows below them.

    Iterating over it yields a `Record` for each entry. Totals and remarks are left out, and the
    user is told so. `columns` maps each name of the layout to the index of its column.
    """

    def __init__(
        self, reader: Reader, sheet: Sheet, found: Headings, layout: Layout | None = None
    ) -> None:
        self.reader, self.sheet, self.layout = reader, sheet, layout or Layout()
        first, end = found.first, found.first + found.height
        self.above, self._heading_rows = sheet.rows[:first], sheet.rows[first:end]
        self.start = sheet.rows[max(first, end - 1)][0]
        self.texts = stacked(sheet, first, found.height)
        self.texts += [[] for _ in range(len(found.names) - len(self.texts))]
        self.headings = [" ".join(parts) for parts in self.texts]
        while found.height and end < len(sheet.rows) and is_unit_row(sheet.rows[end][1]):
            self._heading_rows.append(sheet.rows[end])
            for parts, cell in zip(self.texts, sheet.rows[end][1], strict=False):
                parts += [words_in(cell)] if cell != "" else []
            end += 1
        self.rows = sheet.rows[end:]
        self.columns: dict[str, int] = {}
        self._doubled = [
            column
            for column, name in enumerate(found.names)
            if name and self.columns.setdefault(name, column) != column
        ]
        counts = Counter(map(plain, self.headings))
        self.keys = [
            heading if heading and counts[plain(heading)] == 1 else letters(column)
            for column, heading in enumerate(self.headings)
        ]
        self.said_once: set[object] = set()
        self.mark, self.is_in_months = cache(self._mark), cache(self._is_in_months)

    @cached_property
    def about(self) -> list[Column]:
        """Describes each column by its key, its headings and the meaning that the user gave it."""
        mapping, named = self.reader.mapping, set(self.headings)
        return [
            Column(
                self.keys[c],
                self.texts[c],
                mapping.column(
                    heading if self.keys[c] == heading else "",
                    letters(c) if letters(c) not in named else "",
                    is_final=True,
                )
                or mapping.column(heading, is_final=True),
            )
            for c, heading in enumerate(self.headings)
        ]

    @cached_property
    def units(self) -> ColumnUnits:
        # A column of remarks may hold nothing but "in T€", so it can be a column of units.
        known = {column for name, column in self.columns.items() if name != "remark"}
        return ColumnUnits(self.reader, self.sheet, self.above, self.about, self.rows, known)

    @property
    def titles(self) -> list[str]:
        """Lists the sheet's name and all texts above the headings."""
        above = (cell for _, cells in self.above for cell in cells if isinstance(cell, str))
        turned = (self.headings[c] for c in self.unknown) if self.sheet.is_transposed else ()
        return list(filter(None, (self.sheet.name, *above, *turned)))

    def is_in_cubic_metres(self, column: int) -> bool:
        """Says whether a column's heading says m³, or a title does and the column has no unit."""
        if units.CUBIC_METRES.search(" ".join(self.texts[column])):
            return True
        is_in_title = any(map(units.CUBIC_METRES.search, self.titles))
        return is_in_title and not self.units.stated(column, self.rows[0][1] if self.rows else [])

    def sample(self) -> Sample:
        names = {column: self.layout.label(name) for name, column in self.columns.items()}
        shown = range(min(len(self.about), SAMPLE_COLUMNS))
        return Sample(
            self.sheet.name,
            self.keys[:SAMPLE_COLUMNS],
            self.headings[:SAMPLE_COLUMNS],
            [names.get(column, "") for column in shown],
            [[words_in(cell_in(row, c))[:80] for c in shown] for _, row in self.rows[:SAMPLE_ROWS]],
        )

    def show(self) -> Sample:
        """Returns the table's first rows, and keeps them in the findings.

        They are shown to a user who wants to say how the columns are to be read.
        """
        findings, sample = self.reader.findings, self.sample()
        findings.meanings = [words[0] for words in self.layout.spellings.values()]
        is_new = all(each.keys != sample.keys for each in findings.samples)
        if is_new and len(findings.samples) < SAMPLE_TABLES:
            findings.samples.append(sample)
        return sample

    @property
    def unknown(self) -> list[int]:
        """Lists the columns whose heading the layout does not know, except columns of units."""
        taken = {*self.columns.values(), *self._doubled, *self.units.unit_columns}
        return [c for c, heading in enumerate(self.headings) if heading and c not in taken]

    def is_first(self, *about: object) -> bool:
        """Says whether this is the first call with these arguments.

        With it, a fault that a thousand rows share is reported for only one of them.
        """
        is_first = about not in self.said_once
        self.said_once.add(about)
        return is_first

    def cell_at(self, number: int, cells: list[Raw], column: int) -> Raw:
        """Returns a row's cell. A cell that is merged downwards counts for each of its rows."""
        cell = cell_in(cells, column)
        if cell == "" and (holder := self.sheet.merged.get((number, column))):
            return self.sheet.at(*holder) if holder[1] == column and holder[0] > self.start else ""
        return cell

    def _is_in_months(self, column: int) -> bool:
        stated = (unit.text for unit in self.units.stated(column, []))
        return bool(_MONTHS.search(" ".join([*self.texts[column], *stated])))

    def _marks_in(self, column: int) -> set[Mark | None]:
        return set(map(values.mark_shown_by, {cell_in(row, column) for _, row in self.rows}))

    @cached_property
    def _is_german(self) -> bool:
        shown = set[Mark | None]().union(*map(self._marks_in, self.columns.values()))
        return shown - {None} == {"comma"}

    def _mark(self, column: int) -> Mark | None:
        """Returns the decimal mark to assume for an ambiguous number such as 1.234 in the column.

        The column's other cells decide if they agree, and otherwise the other columns do. Those can
        decide only for the comma, since people type 0.95 beside a German 898.375.
        """
        shown = self._marks_in(column) - {None}
        return shown.pop() if len(shown) == 1 else "comma" if self._is_german else None

    def written(self, column: int, cell: Raw) -> Decimal:
        """Returns the cell's number as it is written, with no unit applied."""
        if type(cell) is Decimal and cell.adjusted() < 15:
            return cell
        told = self.reader.options.decimal
        usual = _WITH_MARK.get(told or self.mark(column)) if isinstance(cell, str) else None
        if usual and usual.fullmatch(text := str(cell)):
            return Decimal(text.replace(",", "."))
        number, _ = values.split_unit(cell)
        try:
            return values.read_number(number, told, insist=True)
        except Ambiguous:
            return values.read_number(number, self.mark(column))

    def _open(self) -> None:
        """Marks the sheet as read, and reports doubled headings and hidden columns."""
        self.reader.unread.pop(self.sheet.name, None)
        self.show()
        for column in self._doubled:
            fault = say(
                "a heading with this meaning appears twice; leave one out with {option}",
                option=Option("column", f"{letters(column)}={LEFT_OUT}"),
            )
            place = self.sheet.place(self.start, column)
            self.reader.add_problem(Problem(place, self.headings[column], fault))
        if hidden := [c for c in self.columns.values() if c in self.sheet.hidden_columns]:
            self.reader.note(
                "Read although hidden: {columns}.",
                columns=listed(quoted(self.keys[column]) for column in hidden[:20]),
            )

    def every_row(self) -> Iterator["Record"]:
        """Yields every row, even totals and remarks, for a caller that tells them apart itself."""
        self._open()
        self.reader.tally.rows_read += len(self.rows)
        return (Record(self, number, cells) for number, cells in self.rows)

    def __iter__(self) -> Iterator["Record"]:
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

    @cached_property
    def filled_down(self) -> list[int]:
        fills = self.reader.mapping.fills_down
        return [c for c, heading in enumerate(self.headings) if fills(heading, letters(c))]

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


@dataclass(slots=True)
class Record:
    """One row of a table, whose cells are read by the names of their columns.

    An empty cell gives None. A cell that cannot be read also gives None, and adds a problem.
    """

    table: Table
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
                self.complain(
                    name,
                    "{unknown} Say what it means with {option}",
                    unknown=_with_full_stop(
                        unknown(what, word, {c.lower() for c in choices if may_mean(word, c)})
                    ),
                    option=Option("value", f"{text[:70]}=…"),
                )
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
        if not is_in_months and not (isinstance(cell, Formatted) and _MONTHS.search(cell.code)):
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
