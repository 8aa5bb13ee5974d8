"""A table's columns: their headings, their units and their decimal marks."""

import re
from collections import Counter
from decimal import Decimal
from functools import cache

from regledger.files import units, values
from regledger.files.column_units import Column, ColumnUnits
from regledger.files.headings import Headings, Layout, is_unit_row, stacked, words_in
from regledger.files.mapping import plain
from regledger.files.options import Mark
from regledger.files.reader import Reader
from regledger.files.results import SAMPLE_COLUMNS, SAMPLE_ROWS, SAMPLE_TABLES, Sample
from regledger.files.sheets import Raw, Sheet, cell_in, letters
from regledger.files.values import Ambiguous
from regledger.runtime.lazy import cached_property

MONTHS = re.compile(r"(?i)monat|month|\bmon\b")
_WITH_MARK: dict[Mark | None, re.Pattern[str]] = {
    "comma": re.compile(r"-?[0-9]{1,15},[0-9]{1,20}"),
    "point": re.compile(r"-?[0-9]{1,15}\.[0-9]{1,20}"),
}


class Columns:
    """The headings of one table in a sheet, and what they say about the cells below them.

    `columns` maps each name of the layout to the index of its column.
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
        # Maps each further column of one meaning to the first.
        self._doubled: dict[int, int] = {}
        for column, name in enumerate(found.names):
            if name and self.columns.setdefault(name, column) != column:
                self._doubled[column] = self.columns[name]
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
        return bool(MONTHS.search(" ".join([*self.texts[column], *stated])))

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

    @cached_property
    def filled_down(self) -> list[int]:
        fills = self.reader.mapping.fills_down
        return [c for c, heading in enumerate(self.headings) if fills(heading, letters(c))]
