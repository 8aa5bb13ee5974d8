"""From the cells that a user has changed to the events that say so."""

import copy
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from regledger import clock
from regledger.answers.log import RecordedEvent
from regledger.events import EventRetracted
from regledger.events.base import EVENT_TYPES
from regledger.reports.entry.grid import Cell, Data, Known, Subject, close_gaps


@dataclass
class Change:
    subject: Subject
    data: Data
    # By the name of its input.
    cells: dict[str, Cell] = field(default_factory=dict)
    # Whether it alters or removes a value of the user's, instead of adding one.
    overwrites: bool = False
    is_emptied: bool = False


def changes(known: Known, typed: Iterable[tuple[str, Cell, object]]) -> list[Change]:
    """Cells about the same thing make one event, which keeps what the grid does not show."""
    found: dict[Subject, Change] = {}
    for name, cell, value in typed:
        if cell.subject not in found:
            start = copy.deepcopy(known.latest.get(cell.subject) or cell.given)
            start.pop("unconfirmed", None)
            found[cell.subject] = Change(cell.subject, start)
        change = found[cell.subject]
        change.cells[name] = cell
        change.overwrites |= known.value(cell) is not None and bool(known.versions(cell.subject))
        cell.put(change.data, value)
        change.data = copy.deepcopy(cell.given) | change.data
    for change in found.values():
        close_gaps(change.data)
        change.is_emptied = change.data == [*change.cells.values()][-1].given
    return list(found.values())


def restated(known: Known, name: str, cell: Cell) -> Change:
    """Returns a change that records a cell's event again as it is, to give it another date."""
    return Change(cell.subject, known.latest[cell.subject], {name: cell}, overwrites=True)


def events_for(
    change: Change, known: Known, envelope: Data, was_wrong: bool, label: str
) -> Iterator[dict[str, Any]]:
    """Yields the events that record a change in a grid.

    A value that was wrong is replaced for every date, and so is a decision to which a forgotten
    value is added. It keeps its day and source unless the `envelope` gives others. One that has
    changed counts from the new date on. If all cells of an event are emptied, it is retracted.
    """
    given, envelope = envelope, {"occurred_on": clock.today().isoformat()} | envelope
    versions = known.versions(change.subject)
    if change.is_emptied:
        # All the user's versions are retracted, or an earlier one would count again. A shipped one
        # is meant to count again.
        for event in versions or known.events.get(change.subject, []):
            data = {"key": event.key, "reason": label}
            yield envelope | {"type": EventRetracted.type, "data": data}
        return
    content = envelope | {"type": change.subject[0], "data": change.data}
    if not (was_wrong and (change.overwrites or _completes(change, versions, given))):
        yield content
        return
    for event, data in reversed([(versions[-1], change.data), *_also_wrong(change, versions)]):
        kept = {"occurred_on": event.occurred_on.isoformat()}
        kept |= {"source": event.source} if event.source else {}
        own = {"data": data, "replaces": event.key}
        yield content | kept | (given if event is versions[-1] else {}) | own


def _completes(change: Change, versions: list[RecordedEvent], given: Data) -> bool:
    """Says whether a change adds to a recorded decision, and names no other day than that has."""
    if not (versions and EVENT_TYPES[change.subject[0]].is_dated_by_regulator):
        return False
    return given.get("occurred_on") in (None, versions[-1].occurred_on.isoformat())


def _also_wrong(
    change: Change, versions: list[RecordedEvent]
) -> Iterator[tuple[RecordedEvent, Data]]:
    """Yields the earlier versions that hold the same wrong values, with their corrected data.

    The wrong values were carried over from them. The latest comes first.
    """
    *earlier, last = versions
    wrong = [
        cell
        for cell in change.cells.values()
        if cell.value_in(last.data) not in (None, cell.value_in(change.data))
    ]
    for event in reversed(earlier):
        wrong = [cell for cell in wrong if cell.value_in(event.data) == cell.value_in(last.data)]
        if not wrong:
            return
        data = copy.deepcopy(event.data)
        for cell in wrong:
            cell.put(data, cell.value_in(change.data))
        close_gaps(data)
        yield event, wrong[0].given | data
