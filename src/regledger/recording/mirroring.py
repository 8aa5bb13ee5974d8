"""A transfer changes two networks in one step: the giver's event brings the taker's with it."""

from collections.abc import Callable, Iterator

from regledger.events import EventRetracted, NetworkReceived, NetworkTransferred
from regledger.events.envelope import RECEIVED_PREFIX, Event
from regledger.projections.entries import Entry


def _key_of_twin(giver: Entry) -> str:
    return f"{RECEIVED_PREFIX}{giver.position}"


def twin(event: Event, entry: Entry) -> Event | None:
    if entry.type != NetworkTransferred.type or "counterpart" not in entry.data:
        return None
    data = NetworkReceived.model_validate(entry.data | {"counterpart": event.stream})
    return Event(
        entry.data["counterpart"], event.occurred_on, data, _key_of_twin(entry), event.source
    )


def retractions_of_twins(
    event: Event, entry: Entry, by_key: Callable[[str], Entry | None]
) -> Iterator[Event]:
    for target in map(by_key, entry.retracts):
        if target and target.type == NetworkTransferred.type and "counterpart" in target.data:
            data = EventRetracted(key=_key_of_twin(target), reason=f"Retracted by {event.stream}")
            yield Event(target.data["counterpart"], event.occurred_on, data)
