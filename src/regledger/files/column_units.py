"""Works out which unit a cell is in. A file can say so in many places, and they must agree."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from regledger.errors import BadValue, quoted
from regledger.figures import EXACT
from regledger.files import units
from regledger.files.headings import HEADING_WITHIN_ROWS, UNIT_WORDS, is_amount, words_in
from regledger.files.mapping import Meant
from regledger.files.reader import Reader
from regledger.files.sheets import Formatted, Raw, Row, Sheet, cell_in
from regledger.files.summaries import is_aside
from regledger.files.units import Unit
from regledger.files.values import is_number, split_unit
from regledger.runtime.lazy import cached_property
from regledger.words import Option, Sentence, Text, folded, say

_ONE = Decimal(1)
_HEADING = Text("the heading")
_ABOVE = Text("the row above the heading")
_TITLE = Text("the title")
_REMARK = Text("a remark")
_CELL = Text("the cell")
_OTHER_CELL = Text("another cell")
_OTHER_COLUMN = Text("another column")
_UNIT_COLUMN = Text("the column of units")
_SAVED = Text("the saved mapping")
_CONTRARY = {"kW": re.compile("(?i)arbeit|energie|energy"), "kWh": re.compile("(?i)leistung|power")}
_FOR_ALL = re.compile(r"(?i)\(|(?:in|alle|all|angaben|werte|beträge|amounts|figures)\b")


class Unsettled(BadValue):
    """Raised where a unit is missing or contradictory. It is reported once for a whole column."""


class Stated(NamedTuple):
    unit: Unit
    where: Text

    @property
    def said(self) -> Sentence:
        return say("{where} says {unit}", where=self.where, unit=quoted(self.unit.text))


def shown_in(cell: Raw) -> units.Shown:
    """Returns the unit that a cell shows, either by its number format or typed with its number."""
    if isinstance(cell, Formatted):
        return units.shown_by(cell.code)
    return units.Shown(split_unit(cell)[1], 0)


def _in_text(text: str, where: Text) -> list[Stated]:
    found = (each for each in units.found_in(text) if not each.is_quantity)
    return [Stated(each.unit, where) for each in found if not each.is_after_number]


class Column(NamedTuple):
    key: str
    # Its headings, and what stands in a row of units below them.
    texts: list[str]
    meant: Meant | None


class ColumnUnits:
    """Gathers what a table says about its columns' units, and settles on a factor for each cell."""

    def __init__(
        self,
        reader: Reader,
        sheet: Sheet,
        above: Sequence[Row],
        columns: Sequence[Column],
        rows: Sequence[Row],
        known: Collection[int],
    ) -> None:
        self._reader, self._sheet, self._columns = reader, sheet, columns
        self._rows, self._known = rows, known
        self._titles = _in_text(sheet.name, _TITLE)
        self._above: defaultdict[int, list[Stated]] = defaultdict(list)
        # Units in the titles that may be meant for the table, or may belong to a number there.
        self._possible_units: list[Stated] = []
        self._read_above(above)
        if sheet.is_transposed:
            self._titles += (
                s for text in self._transposed_titles() for s in _in_text(text, _TITLE)
            )
        self.unit_columns = [c for c in range(len(columns)) if self._holds_units(c)]
        self._factor = cache(self._settle)
        self._in_cells = cache(self._units_in_cells)
        self._doubts = cache(self._units_elsewhere)

    def factor(self, column: int, measure: str, shown: units.Shown, cells: list[Raw]) -> Decimal:
        """Returns the factor that turns the cell's number into the ledger's unit.

        Raises `Unsettled` if the file leaves the unit open or contradicts itself.
        """
        beside = tuple(words_in(cell_in(cells, c)) for c in self.unit_columns)
        return self._factor(column, measure, shown, beside)

    def stated(self, column: int, cells: list[Raw]) -> list[Unit]:
        """Returns the units that are stated for this very column in a row, whatever its field.

        They come from its headings, its cell, the user's mapping and the rows above its heading.
        """
        _, texts, meant = self._columns[column]
        own = [unit for text in texts for unit in units.stated_in(text, is_strict=False)]
        more = (shown_in(cell_in(cells, column)).unit, meant and meant.unit)
        return [*own, *filter(None, more), *(each.unit for each in self._above[column])]

    def beside(self, column: int, cells: list[Raw]) -> list[Unit]:
        """Returns the row's unit from the column of units that belongs to `column`.

        That is the one directly beside it, or else the table's only column of units.
        """
        next_to = column + self._sides[0]
        own = [next_to] if next_to in self.unit_columns else self.unit_columns
        found = (units.alone(words_in(cell_in(cells, at))) for at in own if not own[1:])
        return list(filter(None, found))

    def _read_above(self, rows: Sequence[Row]) -> None:
        """Sorts the units above the headings into those for the table and those for a column."""
        first = next((c for c, column in enumerate(self._columns) if column.texts), 0)
        for number, cells in rows:
            texts = {c: cell for c, cell in enumerate(cells) if isinstance(cell, str) and cell}
            is_labelled = len(texts) == 2 and folded(texts[min(texts)]) in UNIT_WORDS
            for column, text in texts.items():
                found = (each for each in units.found_in(text) if not each.is_quantity)
                self._possible_units += (
                    Stated(each.unit, _TITLE) for each in found if each.is_after_number
                )
                right = next((cell for cell in cells[column + 1 :] if cell != ""), "")
                left = cell_in(cells, column - 1) if column and units.alone(text) else ""
                if (is_amount(right) or is_amount(left)) and not _FOR_ALL.match(text):
                    # "Höchstlast [kW]" beside a number speaks of that number.
                    if units.alone(text):
                        self._possible_units += _in_text(text, _TITLE)
                    continue
                is_close = number == rows[-1][0] or units.alone(text)
                is_general = len(texts) == 1 and _FOR_ALL.match(text)
                if column <= first or is_labelled or is_general or not is_close:
                    self._titles += _in_text(text, _TITLE)
                    continue
                spanned = range(column + 1, len(self._columns))
                for each in (column, *spanned):
                    if each == column or self._sheet.merged.get((number, each)) == (number, column):
                        self._above[each] += _in_text(text, _ABOVE)

    def _transposed_titles(self) -> Iterator[str]:
        """Yields the titles and footnotes of a transposed table, which are now one-cell columns."""
        for column, about in enumerate(self._columns):
            cells = (words_in(cell_in(row, column)) for _, row in self._rows)
            texts = [*about.texts, *filter(None, cells)]
            if column not in self._known and len(texts) == 1:
                yield texts[0]

    def _holds_units(self, column: int) -> bool:
        _, texts, meant = self._columns[column]
        if column in self._known or (meant and meant.is_left_out):
            return False
        cells = [words_in(cell_in(row, column)) for _, row in self._rows[:HEADING_WITHIN_ROWS]]
        filled = [cell for cell in cells if cell]
        is_named = bool(texts) and folded(texts[-1]) in UNIT_WORDS
        # In meter data, W marks a true value and does not mean watts. "1.000 €" is more likely an
        # amount than a unit.
        are_units = all(c != "W" and not c[0].isdigit() and units.alone(c) for c in filled)
        return bool(filled) and (is_named or are_units)

    def _own(self, column: int, measure: str) -> list[Stated]:
        """Returns the units from the column's headings, the rows above them and the mapping."""
        _, texts, meant = self._columns[column]
        own = [u for text in texts for u in units.stated_in(text, is_strict=False)]
        if not own and measure != units.LOAD:
            own = [unit for text in texts for unit in units.stated_in(text)]
        stated = [Stated(unit, _HEADING) for unit in own]
        stated += (
            each
            for each in self._above[column]
            if units.factor_for(each.unit, measure) or each.unit.dimension == units.UNKNOWN
        )
        return [*stated, Stated(meant.unit, _SAVED)] if meant and meant.unit else stated

    @cached_property
    def _sides(self) -> list[int]:
        """Returns where a number's column of units stands: 1 for its right, and -1 for its left.

        It is both if the layout leaves that open. Two units that differ are then refused.
        """

        def holds_numbers(column: int) -> bool:
            rows = self._rows[:HEADING_WITHIN_ROWS]
            return column >= 0 and any(is_amount(cell_in(row, column)) for _, row in rows)

        sides = [s for s in (1, -1) if all(holds_numbers(at - s) for at in self.unit_columns)]
        return sides or [1, -1]

    def _beside(self, column: int, measure: str, texts: Sequence[str]) -> Iterator[Stated]:
        for side in self._sides:
            yield from self._on_side(side, column, measure, texts)

    def _on_side(
        self, side: int, column: int, measure: str, texts: Sequence[str]
    ) -> Iterator[Stated]:
        """Yields the unit from the nearest column of units that fits the measure.

        Those on `side` are tried first. A text that does not fit is yielded too, so that it is
        refused, if it stands directly on that side or should be a currency.
        """
        nearest = sorted(
            zip(self.unit_columns, texts, strict=True),
            key=lambda each: ((each[0] - column) * side < 0, abs(each[0] - column)),
        )
        for at, text in nearest:
            unit = units.alone(text)
            if unit and units.factor_for(unit, measure):
                yield Stated(unit, _UNIT_COLUMN)
                return
            heading = folded("".join(self._columns[at].texts[-1:]))
            is_currency = heading[:1] in "wc" and heading and measure == "€"
            is_own = at == column + side and side == self._sides[0]
            if text and measure and not units.is_neutral(text) and (is_own or is_currency):
                yield Stated(unit or Unit(units.UNKNOWN, _ONE, text), _UNIT_COLUMN)
                return

    def _units_in_cells(self, column: int) -> set[Unit]:
        cells = (cell_in(row, column) for _, row in self._rows)
        shown = (shown_in(cell) for cell in cells if type(cell) is not Decimal)
        return {each.unit for each in shown if each.unit and not each.shift}

    def _units_elsewhere(self, column: int) -> list[Stated]:
        """Returns the units found elsewhere in the table that cast doubt on a bare number here.

        If the next column says T€, for example, a column without a unit may be in T€ as well.
        """
        doubts = [
            *self._possible_units,
            *(Stated(unit, _OTHER_CELL) for unit in self._in_cells(column)),
        ]
        for at in self.unit_columns:
            texts = {words_in(cell_in(row, at)) for _, row in self._rows}
            doubts += (Stated(u, _UNIT_COLUMN) for u in map(units.alone, sorted(texts)) if u)
        for other in {*self._known, *self._above} - {column}:
            texts_there = self._columns[other].texts if other in self._known else []
            doubts += (each for text in texts_there for each in _in_text(text, _OTHER_COLUMN))
            doubts += (Stated(each.unit, _OTHER_COLUMN) for each in self._above[other])
            cells = (cell_in(row, other) for _, row in self._rows[:20] if other in self._known)
            shown = {shown_in(cell).unit for cell in cells if isinstance(cell, Formatted | str)}
            doubts += (Stated(unit, _OTHER_COLUMN) for unit in shown if unit)
        return doubts

    @cached_property
    def _remarks(self) -> list[Stated]:
        """Lists the units that are named in footnotes and in the labels of totals."""
        rows = (cells for _, cells in self._rows if is_aside(cells))
        texts = (cell for cells in rows for cell in cells if isinstance(cell, str))
        return [each for text in texts if not is_number(text) for each in _in_text(text, _REMARK)]

    def _settle(
        self, column: int, measure: str, shown: units.Shown, beside: tuple[str, ...]
    ) -> Decimal:
        meant = self._columns[column].meant
        in_cell = [Stated(shown.unit, _CELL)] if shown.unit else []
        is_percent = shown.unit is not None and shown.unit.dimension == "fraction"
        if meant and meant.unit and not meant.is_remembered and not is_percent:
            # The user's unit holds for the column, unless its cells show units that differ from
            # each other.
            is_mixed = len({unit.factor for unit in self._in_cells(column)}) > 1
            stated = (in_cell if is_mixed else []) or [Stated(meant.unit, _HEADING)]
        else:
            stated = [*self._own(column, measure), *self._beside(column, measure, beside), *in_cell]
            self._require_agreement(column, measure, stated)
            stated = self._with_title(column, measure, stated)
        factor = self._fitting(column, measure, stated[0]) if stated else _ONE
        if measure == units.LOAD:
            factor = self._load_factor(column, stated, factor)
        if shown.shift > 0 and factor == 1:
            if stated and measure != "€":
                raise self._unsettled(column, stated[0].said, _IN_THOUSANDS)
            return _ONE
        return EXACT.scaleb(factor, -shown.shift) if shown.shift else factor

    def _load_factor(self, column: int, stated: list[Stated], factor: Decimal) -> Decimal:
        """Returns a load's factor, from the file or else from the option `unit`.

        No unit can be assumed for a load, so one without any is refused. So is a unit that the
        option or the heading contradicts.
        """
        option, meant = Option("unit"), self._columns[column].meant
        told = units.alone(self._reader.options.unit or "")
        given = told and units.factor_for(told, units.LOAD)
        if given and not stated:
            return given
        if not stated:
            raise Unsettled(
                "has no unit; give it with {option} (kW, MW, kWh or MWh), or say {leave}",
                option=option,
                leave=Option("column", f"{self._columns[column].key}=-"),
            )
        word = _CONTRARY.get(stated[0].unit.dimension)
        heading = " ".join(self._columns[column].texts)
        if stated[0].where is _TITLE and word and word.search(heading):
            raise self._unsettled(
                column, stated[0].said, Stated(Unit("", _ONE, heading), _HEADING).said
            )
        if told and given != factor and not (meant and meant.unit and not meant.is_remembered):
            says = say("{option} says {unit}", option=option, unit=told.text)
            raise self._unsettled(column, stated[0].said, says)
        return factor

    def has_load_unit(self, column: int, cells: list[Raw]) -> bool:
        general = (each.unit for each in self._titles)
        beside = (units.alone(words_in(cell_in(cells, at))) for at in self.unit_columns)
        stated = (*self.stated(column, cells), *general, *beside)
        return any(unit and units.is_of(unit, units.LOAD) for unit in stated)

    def _fitting(self, column: int, measure: str, stated: Stated) -> Decimal:
        if factor := units.factor_for(stated.unit, measure):
            return factor
        belongs = say("{what} belongs here", what=units.named(measure))
        raise self._unsettled(column, stated.said, belongs)

    def _require_agreement(self, column: int, measure: str, stated: list[Stated]) -> None:
        factors = [self._fitting(column, measure, each) for each in stated]
        for each, factor in zip(stated, factors, strict=True):
            if factor != factors[0]:
                raise self._unsettled(column, stated[0].said, each.said)

    def _with_title(self, column: int, measure: str, stated: list[Stated]) -> list[Stated]:
        """Returns the units that count for the column once titles and remarks are considered.

        A title's unit applies to a column that states none. A contradiction or a doubt is refused.
        """

        def factors(of: Iterable[Stated]) -> dict[Decimal | None, Stated]:
            return {units.factor_for(s.unit, measure): s for s in of if _may_mean(s.unit, measure)}

        is_money = measure == "€"
        titles, remarks = factors(self._titles), factors(self._remarks)
        if stated:
            # A column may differ from the title only if some other heading repeats the title's
            # unit.
            headed = factors(s for c in self._known for s in self._own(c, measure))
            known = {units.factor_for(stated[0].unit, measure), *headed}
            for general in (each for each in (titles, remarks) if each and not each.keys() & known):
                raise self._unsettled(column, stated[0].said, next(iter(general.values())).said)
            return stated
        first, second, *_ = *(remarks | titles if titles else {}).values(), None, None
        if first and second:
            raise self._unsettled(column, first.said, second.said)
        if first and (first.unit.dimension != units.SCALE or is_money):
            if self._fitting(column, measure, first) != 1:
                self._reader.note(
                    "{column} is read in {unit}, as the title says.",
                    column=quoted(self._columns[column].key),
                    unit=first.unit.text,
                )
            return [first]
        if measure == units.LOAD and len(remarks) == 1:
            return [*remarks.values()]
        if measure == "fraction" and remarks:
            raise self._unsettled(column, _NO_UNIT, next(iter(remarks.values())).said)
        if measure not in ("fraction", "%", units.LOAD):
            doubts = (
                s for s in self._doubts(column) if s.unit.dimension != units.SCALE or is_money
            )
            for factor, doubt in (titles or remarks | factors(doubts)).items():
                if factor != 1:
                    raise self._unsettled(column, _NO_UNIT, doubt.said)
        return []

    def _unsettled(self, column: int, one: Sentence, other: Sentence) -> Unsettled:
        return Unsettled(
            "{one}, but {other}; mend the file, or give the unit with {option}",
            one=one,
            other=other,
            option=Option("column", f"{self._columns[column].key}=…"),
        )


_NO_UNIT = say("it has no unit")
_IN_THOUSANDS = say("the cell's format shows thousands")


def _may_mean(unit: Unit, measure: str) -> bool:
    if unit.dimension == units.SCALE:
        return measure in ("€", "kW", "kWh")
    is_foreign_money = unit.dimension == units.UNKNOWN and "/" not in unit.text
    return units.is_of(unit, measure) or (is_foreign_money and measure == "€")
