"""The checks of submitted events that need no ledger."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from regledger.events.base import Fault
from regledger.events.envelope import MAX_BATCH, Event, Submitted, read_event, too_many
from regledger.runtime.courtesy import give_way
from regledger.words import say


class Checked(NamedTuple):
    """A submitted event after the checks that need no ledger."""

    submitted: Submitted
    event: Event | None
    faults: Sequence[Fault]
    # What it names, valid or not: rights come first, and a bad registration is reported once.
    stream: object
    type: object
    # Its number in the batch, or 0 where it came with a place of its own.
    number: int

    @property
    def place(self) -> str:
        """Worded only when it is reported, which spares every other event the time."""
        if self.number:
            return say("event {number}", "Ereignis {number}", number=self.number)
        return self.submitted.place


# Past the tuples' own constructors, which would cost each event a twentieth of its time.
_as_submitted: Callable[[tuple[object, ...]], Submitted] = partial(tuple.__new__, Submitted)
_as_checked: Callable[[tuple[object, ...]], Checked] = partial(tuple.__new__, Checked)
_NO_CELLS: Mapping[str, str] = {}


def check_alone(items: Iterable[object], limit: int | None = None) -> list[Checked]:
    checked, limit = [], min(limit or MAX_BATCH, MAX_BATCH)
    for number, item in enumerate(items, 1):
        give_way()
        if number > limit:
            raise too_many(limit)
        if isinstance(item, Submitted):
            counted = 0
        else:
            item, counted = _as_submitted(("", item, (), _NO_CELLS)), number
        content = item.content.to_dict() if isinstance(item.content, Event) else item.content
        event, faults = (None, []) if content is None and item.faults else read_event(content)
        if event and not item.faults:
            checked.append(_as_checked((item, event, (), event.stream, event.data.type, counted)))
            continue
        named = content if isinstance(content, Mapping) else {}
        # A cell that could not be read is absent from the event; saying so twice helps nobody.
        faults = [*item.faults, *(f for f in faults if f[0] not in dict(item.faults))]
        checked.append(Checked(item, None, faults, named.get("stream"), named.get("type"), counted))
    return checked
