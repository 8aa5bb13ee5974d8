"""From the cells that a user has changed to the events that say so."""

import copy
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from regledger.events import EventRetracted
from regledger.reports.entry.grid import Cell, Data, Known, Subject
from regledger.reports.model import Words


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
        change.overwrites |= known.value(cell) is not None and bool(known.own(cell.subject))
        cell.put(change.data, value)
        change.data = copy.deepcopy(cell.given) | change.data
        change.is_emptied = change.data == cell.given
    return list(found.values())


def events_for(
    change: Change, known: Known, envelope: Data, was_wrong: bool, w: Words
) -> Iterator[dict[str, Any]]:
    """What was wrong is replaced for every date. What has changed counts from the new date on."""
    if change.is_emptied:
        # All its versions, or an earlier one would count again.
        reason = w("Emptied in a grid", "In der Tabelle geleert")
        for event in known.events.get(change.subject, ()):
            yield envelope | {
                "type": EventRetracted.type,
                "data": {"key": event.key, "reason": reason},
            }
        return
    content = envelope | {"type": change.subject[0], "data": change.data}
    if was_wrong and change.overwrites and (earlier := known.own(change.subject)):
        content |= {"replaces": earlier.key, "occurred_on": earlier.occurred_on.isoformat()}
    yield content
