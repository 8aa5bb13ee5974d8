"""The checks of submitted events that need no ledger."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from regledger.events.base import Fault
from regledger.events.envelope import MAX_BATCH, Event, Submitted, read_event, too_many
from regledger.words import say

Recordable = Event | Submitted | Mapping[str, Any]
Events = Recordable | Iterable[Recordable]


class Checked(NamedTuple):
    """A submitted event after the checks that need no ledger."""

    submitted: Submitted
    event: Event | None
    faults: Sequence[Fault]
    # The stream and the type as they were submitted, even if the event is invalid. Rights are
    # checked before faults are reported, and an invalid registration is reported only once, not
    # again for each of its network's events.
    stream: object
    type: object
    # Its number in the batch, or 0 where it came with a place of its own.
    number: int

    @property
    def place(self) -> str:
        """Where the event stands, for a message. To save time, it is worded only when needed."""
        if self.number:
            return say("event {number}", number=self.number)
        return self.submitted.place


_UNPLACED = Submitted("", None)


def check_alone(events: Events, limit: int | None = None) -> list[Checked]:
    """Checks each event by itself, without the log, and refuses more than `limit` of them."""
    checked, limit = [], min(limit or MAX_BATCH, MAX_BATCH)
    for number, item in enumerate(several(events), 1):
        if number > limit:
            raise too_many(limit)
        given, content, counted = (
            (item, item.content, 0) if isinstance(item, Submitted) else (_UNPLACED, item, number)
        )
        if isinstance(content, Event):
            content = content.to_dict()
        event, faults = (None, []) if content is None and given.faults else read_event(content)
        if event and not given.faults:
            checked.append(Checked(given, event, (), event.stream, event.data.type, counted))
            continue
        named = content if isinstance(content, Mapping) else {}
        # A cell that could not be read is absent from the event; saying so twice helps nobody.
        faults = [*given.faults, *(f for f in faults if f[0] not in dict(given.faults))]
        stream, kind = named.get("stream"), named.get("type")
        checked.append(Checked(given, None, faults, stream, kind, counted))
    return checked


def several(events: Events) -> Iterable[Recordable]:
    """Wraps a single event in a list, and returns several events as they are."""
    is_one = type(events) is not list and isinstance(events, Event | Submitted | Mapping)
    return [events] if is_one else events  # type: ignore[list-item, return-value]
