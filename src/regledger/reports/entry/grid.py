"""A grid's cells, each of which is a place in one event's data."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from regledger.answers.log import RecordedEvent
from regledger.events.base import EVENT_TYPES, EventData
from regledger.events.declarations import GridRow
from regledger.events.envelope import SHIPPED_PREFIX
from regledger.events.shapes import Shape, shape_of
from regledger.reports.model import Words

Data = dict[str, Any]
Subject = tuple[Any, ...]


class Pick(NamedTuple):
    """The one object in a list that has these fields and, but for the cell's, no others."""

    fields: Mapping[str, object]


class Among(NamedTuple):
    """Whether a list holds this word."""

    word: str


class At(NamedTuple):
    """A list's entry by its place. Places that stay empty are closed up afterwards."""

    number: int


Step = str | Pick | Among | At


@dataclass(frozen=True)
class Cell:
    model: type[EventData]
    # What the event is about, and what a new one begins with.
    given: Data
    path: tuple[Step, ...]
    # What counts while it is empty.
    otherwise: object = None
    # A sum that a grid cannot take apart.
    fixed: object = None

    @property
    def subject(self) -> Subject:
        return self.model.type, *map(self.given.get, self.model.about)

    @property
    def shape(self) -> Shape:
        shape = shape_of(self.model)
        for step in self.path:
            if isinstance(step, Among):
                return Shape("flag")
            shape = shape.parts[
                step if isinstance(step, str) and shape.kind == "object" else "value"
            ]
        return shape

    def field_in(self, data: Data) -> str:
        """Returns the cell's path as a refusal names it, such as `data.assets.0.cost`."""
        names, node = ["data"], data
        for step in self.path:
            if isinstance(step, Among):
                break
            key = _key(node, step, self.path[-1])
            names.append(str(key))
            node = _at(node, key)
        return ".".join(names)

    def value_in(self, data: Data) -> Any:
        node: Any = data
        for step in self.path:
            if isinstance(step, Among):
                return step.word in (node or ()) or None
            node = _at(node, _key(node, step, self.path[-1]))
        return node

    def put(self, data: Data, value: object) -> None:
        """Writes the value into the data. None removes it, and any object that this empties."""
        _put(data, self.path, value)


def _at(node: Any, key: Any) -> Any:
    if key is None or not node:
        return None
    if isinstance(node, list):
        return node[key] if key < len(node) else None
    return node.get(key)


def _key(node: Any, step: str | Pick | At, own: Step) -> str | int | None:
    if isinstance(step, Pick):
        return _index(node, step, own)
    return step.number if isinstance(step, At) else step


def close_gaps(data: Data) -> None:
    """Removes the places that were left empty in an event's lists, once all cells are put."""
    for name, value in list(data.items()):
        if isinstance(value, list) and None in value:
            data[name] = [each for each in value if each is not None]
            if not data[name]:
                del data[name]


def _index(node: Any, pick: Pick, own: Step) -> int | None:
    for number, each in enumerate(node or ()):
        if {name: value for name, value in each.items() if name != own} == pick.fields:
            return number
    return None


def _put(node: Any, path: Sequence[Step], value: object) -> None:
    step, *rest = path
    if isinstance(step, Among):
        node[:] = [word for word in node if word != step.word]
        if value:
            node.append(step.word)
    elif isinstance(step, Pick):
        number = _index(node, step, path[-1])
        at = slice(len(node), None) if number is None else slice(number, number + 1)
        node[at] = [] if value is None else [{**step.fields, str(path[-1]): value}]
    elif isinstance(step, At):
        node += [None] * (step.number + 1 - len(node))
        if rest:
            _put(inner := node[step.number] or {}, rest, value)
            value = inner or None
        node[step.number] = value
    elif rest:
        _put(node.setdefault(step, {} if isinstance(rest[0], str) else []), rest, value)
        if not node[step]:
            del node[step]
    elif value is None:
        node.pop(step, None)
    else:
        node[step] = value


class Line(NamedTuple):
    label: str
    cells: Sequence[Cell | None]
    # Whether the user may give a change, as an amount or in percent, in place of the value.
    takes_changes: bool = False
    # Whether a value holds from its column on. A change then reaches the later columns too.
    holds_on: bool = False


def declared_line(model: type[EventData], row: GridRow, columns: Iterable[Data], w: Words) -> Line:
    """Makes the line for a row that a type declares. A column is, for example, {"year": 2025}."""
    label = row.label.to(w.language) if row.label else w.label(row.field)
    return Line(label, [Cell(model, column, (row.field,)) for column in columns])


class Choice(NamedTuple):
    """What the user says of a new line. With `options` it is chosen from them, by their labels."""

    label: str
    shape: Shape
    options: Mapping[str, str] = {}


class EmptyRow(NamedTuple):
    """A grid's empty row, in which the user adds a new entry.

    `make` turns what the user has chosen in `choices` into a line. The grid offers `rows` such
    rows.
    """

    choices: Mapping[str, Choice]
    make: Callable[[Data], Line]
    rows: int = 2


@dataclass(frozen=True)
class Block:
    title: str
    columns: Sequence[str | int]
    lines: Sequence[Line]
    hint: str = ""
    empty_row: EmptyRow | None = None
    # The column that the page is about.
    current: int | None = None
    is_folded: bool = False
    # The title of the column whose value holds for all the others, if there is one.
    all_columns: str | None = None
    is_assumed: bool = False

    @property
    def has_days(self) -> bool:
        """Says whether its columns, such as years or periods, each have their own decisions."""
        cells = (cell for line in self.lines for cell in line.cells if cell and not self.is_assumed)
        decided = [cell for cell in cells if cell.model.is_dated_by_regulator]
        return any("year" in cell.given or "sector" in cell.given for cell in decided)


@dataclass(frozen=True)
class Known:
    """The events that a grid shows."""

    latest: dict[Subject, Data] = field(default_factory=dict)
    # Of recorded ones: each with those that it supersedes, the one that counts last.
    events: dict[Subject, list[RecordedEvent]] = field(default_factory=dict)

    @classmethod
    def recorded(cls, events: Iterable[RecordedEvent]) -> "Known":
        known = cls()
        for event in sorted(events, key=lambda each: (not each.superseded_by, each.occurred_on)):
            if not event.retracted_by:
                known.events.setdefault(subject := subject_of(event.type, event.data), []).append(
                    event
                )
                known.latest[subject] = event.data
        return known

    def all(self, model: type[EventData]) -> list[Data]:
        return [data for subject, data in self.latest.items() if subject[0] == model.type]

    def chosen_for(self, model: type[EventData], year: int) -> Data:
        """Returns a choice that holds from year to year: this year's, or else the last before."""
        so_far = [data for data in self.all(model) if data["year"] <= year]
        return max(so_far, key=lambda data: data["year"], default={})

    def carry(self, model: type[EventData], year: int) -> None:
        """Shows the last earlier event of a type in a year that has none, since it holds on."""
        if chosen := self.chosen_for(model, year):
            carried = chosen | {"year": year}
            self.latest.setdefault(subject_of(model.type, carried), carried)

    def value(self, cell: Cell) -> Any:
        return cell.value_in(self.latest.get(cell.subject, {}))

    def row_of(self, cell: Cell) -> Any:
        """Returns a cell's value, or in a list its whole row, since rows can move up or down."""
        places = (number for number, step in enumerate(cell.path, 1) if isinstance(step, At))
        return self.value(replace(cell, path=cell.path[: next(places, None)]))

    def versions(self, subject: Subject) -> list[RecordedEvent]:
        """Returns the user's own events about a subject.

        Shipped figures are left out, because they give way to the user's without a question.
        """
        return [e for e in self.events.get(subject, ()) if not e.key.startswith(SHIPPED_PREFIX)]


def subject_of(event_type: str, data: Mapping[str, Any]) -> Subject:
    return event_type, *map(data.get, EVENT_TYPES[event_type].about)
