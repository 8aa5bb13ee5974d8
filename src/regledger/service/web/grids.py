"""Grids as a form: their inputs, and what the user has changed in them."""

import zlib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from regledger import Problem
from regledger.errors import said
from regledger.events.shapes import Shape
from regledger.reports.entry.changes import Change, changes, restated
from regledger.reports.entry.grid import Block, Cell, Choice, Known, Line, Subject
from regledger.reports.model import Words
from regledger.service.web import notation, relative
from regledger.service.web.asking import Wanted
from regledger.words import Sentence, say

_SAY_WHAT = say("say what this row is")
_TWICE = say("this has a row already")
_NO_DECISION = say("this column has no decision to which the date could belong")
_WHICH_DECISION = say("this column has several decisions; change the date of one in the history")


@dataclass
class Input:
    name: str
    label: str
    shape: Shape
    text: str
    unit: str = ""
    placeholder: str = ""
    options: Mapping[str, str] = field(default_factory=dict)
    is_fixed: bool = False
    fault: Sentence | None = None
    # The recorded value, for the page that asks whether it was wrong or has changed.
    before: str = ""
    # The value that a change gives, if the user has typed one in place of the value.
    result: str = ""


class Row(NamedTuple):
    label: str
    # In place of the label, for a row that the user adds.
    choices: list[Input]
    inputs: list[Input | None]
    # The choice between setting the row's values and changing them.
    mode: Input | None = None


class Grids:
    """A page's grids with their inputs, and the changes that the user has made in them.

    `values` are those that the form has sent. Without any, the inputs show the recorded values.
    """

    def __init__(
        self, blocks: Sequence[Block], known: Known, values: Mapping[str, str], w: Words
    ) -> None:
        self._known, self._values, self._w = known, values, w
        self.inputs: dict[str, Input] = {}
        self._cells: dict[str, Cell] = {}
        self._typed: list[tuple[str, Cell, object]] = []
        # For a cell of a decision, the input that gives the day of its column's decisions.
        self._days: dict[str, Input] = {}
        self.blocks = [(block, list(self._rows(block, f"g{n}"))) for n, block in enumerate(blocks)]
        self.changes: list[Change] = changes(known, self._typed)
        self._add_new_days(known)

    @property
    def faulty(self) -> list[Input]:
        return [each for each in self.inputs.values() if each.fault]

    @property
    def subjects(self) -> list[Subject]:
        return list({cell.subject for cell in self._cells.values()})

    @property
    def overwritten(self) -> list[Input]:
        names = (name for each in self.changes if each.overwrites for name in each.cells)
        return [self.inputs[name] for name in names if self.inputs[name].before]

    def input_of(self, wanted: Wanted, note: str) -> str | None:
        """Returns the name of an empty input that a note asks for, by default in the last year.

        Among several, it takes one whose item or label the note names.
        """
        asked = wanted.asked
        cells = {
            name: cell
            for name, cell in self._cells.items()
            if cell.model is wanted.model
            and asked.basis in (None, cell.given.get("basis"))
            and asked.field in (None, *cell.path[:1])
        }
        year = wanted.year or max((c.given.get("year", 0) for c in cells.values()), default=0)
        empty = [
            name
            for name, cell in cells.items()
            if cell.given.get("year", 0) == year and not self.inputs[name].before
        ]
        subjects = ((n, cells[n].given.get("item") or cells[n].given.get("label")) for n in empty)
        named = (name for name, subject in subjects if subject and self._w.choice(subject) in note)
        return next(named, empty[0] if empty else None)

    def day_of(self, change: Change) -> str:
        """Returns the day that the user has given for a change's own column, or else ""."""
        return next((self._days[n].text.strip() for n in change.cells if n in self._days), "")

    def restate(self, known: Known) -> None:
        """Counts the one event that the grids show as changed, for a new date or source."""
        name = next(name for name in self._cells if self.inputs[name].before)
        self.changes = [restated(known, name, self._cells[name])]

    def _add_new_days(self, known: Known) -> None:
        """Takes a day that is typed without a value as the new day of its column's decision."""
        in_use = {self._days[n].name for c in self.changes for n in c.cells if n in self._days}
        for day in {each.name: each for each in self._days.values()}.values():
            if not day.text or day.name in in_use:
                continue
            column = (cell for name, cell in self._cells.items() if self._days.get(name) is day)
            decided = {cell.subject: cell for cell in column if known.versions(cell.subject)}
            if len(decided) != 1:
                day.fault = _WHICH_DECISION if decided else _NO_DECISION
                continue
            ((subject, cell),) = decided.items()
            day.before = known.versions(subject)[-1].occurred_on.isoformat()
            if day.text != day.before:
                self._days[day.name] = day
                self.changes.append(restated(known, day.name, cell))

    def rebase(self, seen: Known, now: Known) -> None:
        """Lays the user's changes over what is known now, and not over what her page showed.

        A cell that someone else has changed since she has `seen` it gets a fault with their value.
        """
        self.changes = changes(now, [each for each in self._typed if now.value(each[1]) != each[2]])
        self._add_new_days(now)
        for name, cell, value in self._typed:
            shown = self.inputs[name]
            shown.before = notation.shown(now.value(cell), cell.shape, self._w)
            if seen.row_of(cell) != now.row_of(cell) and now.value(cell) != value:
                shown.fault = say(
                    "someone has changed this meanwhile, to “{theirs}”. Send the page again to "
                    "put your “{own}” in its place",
                    theirs=shown.before,
                    own=shown.text,
                )

    def report(self, change: Change, problem: Problem) -> None:
        """Shows a problem at the cell that fits it best.

        That is the cell of the field that it names, else a cell within that field, else the first
        cell that was changed.
        """
        alike = {n: c for n, c in self._cells.items() if c.subject == change.subject}
        fields = {name: cell.field_in(change.data) for name, cell in (change.cells | alike).items()}
        exact = (name for name, path in fields.items() if path == problem.field)
        within = (name for name, path in fields.items() if path.startswith(f"{problem.field}."))
        name = next(exact, None)
        shown = self.inputs[name or next(within, None) or next(iter(change.cells))]
        shown.fault = shown.fault or (
            problem.message if name else Problem("", *_field_and_message(problem)).sentence
        )

    def _rows(self, block: Block, prefix: str) -> Iterator[Row]:
        seen: Counter[str] = Counter()
        for line in block.lines:
            seen[mark := _mark_of(line)] += 1
            name = f"{prefix}-{mark}{seen[mark]}"
            if line.takes_changes:
                yield self._row_with_mode(block, line, name)
            else:
                yield Row(line.label, [], self._line(block, line, name))
        for number in range(block.empty_row.rows if block.empty_row else 0):
            yield self._empty_row(block, f"{prefix}-new{number}", number + 1)
        if block.has_days:
            yield self._row_of_days(block, prefix)

    def _row_of_days(self, block: Block, prefix: str) -> Row:
        """Makes the row in which each year's decisions get their own day."""
        label, inputs = self._w("Date of the decision"), list[Input | None]()
        for number, column in enumerate(block.columns):
            name = f"{prefix}-day-{number}"
            day = Input(name, f"{label}, {column}", Shape("day"), self._values.get(name, ""))
            inputs.append(self.inputs.setdefault(name, day))
            recorded = set()
            for other, cell in self._cells.items():
                is_here = other.startswith(f"{prefix}-") and other.endswith(f"-{number}")
                if is_here and cell.model.is_dated_by_regulator:
                    self._days[other] = day
                    recorded |= {e.occurred_on for e in self._known.versions(cell.subject)[-1:]}
            day.placeholder = ", ".join(map(self._w.cell, sorted(recorded)))
        return Row(label, [], inputs)

    def _empty_row(self, block: Block, prefix: str, number: int) -> Row:
        empty_row, new = block.empty_row, self._w("New row {number}", number=number)
        assert empty_row
        choices = {
            n: self._choice(f"{prefix}-{n}", new, each) for n, each in empty_row.choices.items()
        }
        chosen = {name: self._read(each) for name, each in choices.items()}
        lacking = [
            each
            for name, each in choices.items()
            if (each.options and chosen[name] not in each.options)
            or (each.shape.is_required and not chosen[name])
        ]
        # Until it is said, any choice will do to lay the row out.
        usual = {name: next(iter(each.options), "") for name, each in choices.items()}
        line = empty_row.make(usual if lacking else chosen)._replace(label=new)
        start = len(self._typed)
        inputs = self._line(block, line, prefix, is_new=True)
        for each in lacking if self._typed[start:] else ():
            each.fault = each.fault or _SAY_WHAT
        return Row("", list(choices.values()), inputs)

    def _row_with_mode(self, block: Block, line: Line, prefix: str) -> Row:
        """Makes a row in which the user may type values, or changes to the values it shows."""
        w, name = self._w, f"{prefix}-mode"
        options = {mode: w(title) for mode, title in relative.MODES.items()}
        chosen = self._values.get(name, "")
        chosen = chosen if chosen in options else relative.SET
        label = f"{line.label}: {w('How the row is meant')}"
        mode = Input(name, label, Shape("choice"), chosen, options=options)
        if chosen == relative.SET:
            return Row(line.label, [], self._line(block, line, prefix), mode)
        inputs: list[Input | None] = []
        change = None
        for number, (column, cell) in enumerate(zip(block.columns, line.cells, strict=True)):
            if cell is None:
                inputs.append(None)
                continue
            shown = self._shown(f"{prefix}-{number}", f"{line.label}, {column}", cell, False)
            inputs.append(shown)
            is_typed = shown.text.strip() not in ("", shown.before)
            try:
                if is_typed or not line.holds_on:
                    change = is_typed and relative.read_change(shown.text, chosen, shown.shape, w)
                # The column for all years has no value of its own. It only begins the change.
                is_year = column != block.all_columns
                # A change that holds on passes over a year in which the plan uses no value.
                is_meant = is_typed or self._base_of(cell) is not None
                if isinstance(change, Decimal) and is_year and is_meant:
                    self._apply(shown, cell, change, chosen)
            except ValueError as error:
                shown.fault, change = said(error), None
        filled = [each for each in inputs if each]
        if isinstance(change, Decimal) and not any(each.result for each in filled):
            filled[0].fault = relative.NOTHING_TO_CHANGE
        return Row(line.label, [], inputs, mode)

    def _base_of(self, cell: Cell) -> object:
        return cell.otherwise if self._known.value(cell) is None else self._known.value(cell)

    def _apply(self, shown: Input, cell: Cell, change: Decimal, mode: str) -> None:
        value = f"{relative.changed(self._base_of(cell), change, mode, shown.shape):f}"
        shown.result = notation.shown(value, shown.shape, self._w)
        self._typed.append((shown.name, cell, value))

    def _choice(self, name: str, row: str, choice: Choice) -> Input:
        text = self._values.get(name, "")
        self.inputs[name] = Input(
            name, f"{row}: {choice.label}", choice.shape, text, "", choice.label, choice.options
        )
        return self.inputs[name]

    def _read(self, shown: Input) -> Any:
        try:
            return notation.read(shown.text, shown.shape, self._w)
        except ValueError as error:
            shown.fault = said(error)
            return None

    def _line(
        self, block: Block, line: Line, prefix: str, is_new: bool = False
    ) -> list[Input | None]:
        pairs = enumerate(zip(block.columns, line.cells, strict=True))
        inputs = [
            self._input(f"{prefix}-{n}", f"{line.label}, {column}", cell, is_new) if cell else None
            for n, (column, cell) in pairs
        ]
        for shown in filter(None, inputs if line.takes_changes else ()):
            if shown.text.lstrip().startswith("+"):
                shown.fault = relative.HAS_A_PLUS
        return inputs

    def _shown(self, name: str, label: str, cell: Cell, is_new: bool) -> Input:
        """Makes a cell's input, with what the user has sent or else with what is known."""
        w, shape = self._w, cell.shape
        known: Any = self._known.value(cell) if cell.fixed is None else cell.fixed
        before = "" if is_new else notation.shown(known, shape, w)
        # A box that is not ticked is not sent.
        unsent = "" if self._values and shape.kind == "flag" else before
        shown = self.inputs[name] = Input(
            name,
            label,
            shape,
            before if cell.fixed is not None else self._values.get(name, unsent),
            notation.unit_of(shape, w),
            notation.shown(cell.otherwise, shape, w),
            {choice: w.choice(choice) for choice in shape.choices},
            cell.fixed is not None and not is_new,
            before=before,
        )
        shown.text = self._values.get(name, "") if is_new else shown.text
        self._cells[name] = cell
        return shown

    def _input(self, name: str, label: str, cell: Cell, is_new: bool) -> Input:
        shown, shape = self._shown(name, label, cell, is_new), cell.shape
        known: Any = self._known.value(cell) if cell.fixed is None else cell.fixed
        value = self._read(shown)
        is_same = _is_same(value, known, shape)
        if is_new and value is not None:
            others = ((n, c) for n, c in self._cells.items() if n != name)
            taken = (c for n, c in others if "new" not in n or self.inputs[n].text)
            if any((c.subject, c.path) == (cell.subject, cell.path) for c in taken):
                shown.fault = _TWICE
        if not shown.fault and (value is not None if is_new else not is_same):
            for other, twin, typed in self._typed:
                if (twin.subject, twin.path) == (cell.subject, cell.path) and typed != value:
                    shown.fault = say(
                        "this is the same figure as “{other}”; give it once",
                        other=self.inputs[other].label,
                    )
            self._typed.append((name, cell, value))
        return shown


def _is_same(typed: Any, known: Any, shape: Shape) -> bool:
    if shape.kind == "flag":
        return bool(typed) == bool(known)
    if shape.kind == "number" and None not in (typed, known):
        return Decimal(typed) == Decimal(known)
    return bool(typed == known)


def _mark_of(line: Line) -> str:
    """Returns a short mark of what a row is about, for the names of its inputs.

    The back button puts typed values back by name, into a page that may have gained a row. With
    the row's number as its name, a value would land in the row next to its own.
    """
    about = [cell and (cell.subject, cell.path) for cell in line.cells]
    return f"{zlib.crc32(repr(about).encode()):08x}"


def _field_and_message(problem: Problem) -> tuple[str, Sentence]:
    """Returns a problem's field and message, without list indexes, which mean nothing in a grid."""
    steps = (step for step in problem.field.split(".") if not (step.isdigit() and len(step) < 4))
    return ".".join(steps), problem.message
