"""A transfer changes two networks in one step: the giver's event brings the taker's with it."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from regledger.errors import Unanswerable
from regledger.events import EventRetracted, NetworkReceived, NetworkTransferred
from regledger.events.base import Fault
from regledger.events.envelope import RECEIVED_PREFIX, Event, plain
from regledger.projections.capital import transfers
from regledger.projections.entries import Entry
from regledger.projections.view import View


def lacks_amounts(event: Event | None) -> bool:
    return bool(event and isinstance(event.data, NetworkTransferred) and not event.data.shares)


def with_amounts(event: Event, view: View) -> tuple[Event | None, list[Fault]]:
    """The shares are fixed when they are recorded, so that both sides always hold the same."""
    data, network = plain(event.data), view.find_network(event.stream)
    try:
        if not network or any(event.data.faults_in(network.kind)):
            return event, []
        amounts = transfers.worked_out(network, data)
        return replace(event, data=NetworkTransferred.model_validate(data | amounts)), []
    except (Unanswerable, ValueError) as error:
        return None, [("data.shares", f"are not given, and cannot be worked out: {error}")]


def _key_of_twin(giver: Entry) -> str:
    return f"{RECEIVED_PREFIX}{giver.position}"


def twin(event: Event, entry: Entry) -> Event | None:
    if not isinstance(event.data, NetworkTransferred) or not event.data.counterpart:
        return None
    data = NetworkReceived.model_validate(entry.data | {"counterpart": event.stream})
    return Event(event.data.counterpart, event.occurred_on, data, _key_of_twin(entry), event.source)


def retractions_of_twins(
    event: Event, entry: Entry, by_key: Callable[[str], Entry | None]
) -> Iterator[Event]:
    for target in map(by_key, entry.retracts):
        if target and target.type == NetworkTransferred.type and "counterpart" in target.data:
            data = EventRetracted(key=_key_of_twin(target), reason=f"Retracted by {event.stream}")
            yield Event(target.data["counterpart"], event.occurred_on, data)
