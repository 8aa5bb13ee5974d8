"""Events laid over a point in the log, checked as if they were recorded there."""

from dataclasses import replace
from functools import cache

from regledger.calculations.view import View
from regledger.ledger.recording import completion
from regledger.ledger.recording.batch import Batch
from regledger.ledger.recording.checked import Checked
from regledger.projections.entries import Entry
from regledger.projections.point import Point
from regledger.projections.streams import Stream

_ACTOR = "not recorded"  # for programs


def laid_over(point: Point, checked: list[Checked]) -> Batch:
    batch = Batch(lambda name: Stream(point.recorded(name)), point.position, lambda: point, _ACTOR)
    batch.take(checked)
    return batch


def completed(point: Point, checked: list[Checked]) -> list[Checked]:
    """Returns the events with their open amounts worked out at a point, ignoring its `as_of`."""
    if not completion.is_needed(checked):
        return checked
    whole = replace(point, as_of=None)
    before, taken = laid_over(whole, []), 0

    def view_with(events: list[Checked]) -> View:
        nonlocal taken
        further, taken = events[taken:], len(events)
        before.take(further)
        return View(replace(whole, assumed=tuple(before.entries)))

    @cache
    def by_key(stream: str) -> dict[str, Entry]:
        return {entry.row.key: entry for entry in point.entries(stream)}

    return completion.completed(checked, view_with, lambda name, key: by_key(name).get(key))
