"""A transfer changes two networks in one step: the giver's event brings the taker's with it."""

from collections.abc import Callable, Iterator

from regledger.errors import quoted
from regledger.events import EventRetracted, NetworkReceived, NetworkTransferred
from regledger.events.envelope import RECEIVED_PREFIX, Event
from regledger.events.instruments import WHOLE_TRANSFERS
from regledger.ledger.recording.growing import Growing
from regledger.projections.entries import Entry
from regledger.words import Sentence, say


def _key_of_twin(giver: Entry) -> str:
    return f"{RECEIVED_PREFIX}{giver.position}"


def twin(event: Event, entry: Entry) -> Event | None:
    if entry.type != NetworkTransferred.type or "counterpart" not in entry.data:
        return None
    data = NetworkReceived.model_validate(entry.data | {"counterpart": event.stream})
    return Event(
        entry.data["counterpart"], event.occurred_on, data, _key_of_twin(entry), event.source
    )


def conflict(event: Event, stream_of: Callable[[str], Growing]) -> Sentence | None:
    """A whole network passes once, and never back to itself."""

    def wholes(name: str) -> list[Entry]:
        entries = stream_of(name).latest(NetworkTransferred.type)
        return [entry for entry in entries if entry.data["kind"] in WHOLE_TRANSFERS]

    if not isinstance(event.data, NetworkTransferred) or event.data.kind not in WHOLE_TRANSFERS:
        return None
    given = wholes(event.stream)
    if len({entry.data["counterpart"] for entry in given}) > 1:
        other = next(e for e in given if e.data["counterpart"] != event.data.counterpart)
        return say(
            "the whole network has already passed to {taker}. To correct that, give the key "
            "{key!r} as `{field:name}`; to pass it on, record the transfer for its taker",
            taker=quoted(other.data["counterpart"]),
            key=other.row.key,
            field="replaces",
        )
    takers = [entry.data["counterpart"] for entry in given[:1]]
    for taker in takers:
        takers += {entry.data["counterpart"] for entry in wholes(taker)}.difference(takers)
    if event.stream in takers:
        return say("has itself passed to this network. Register the new operator under a new id")
    return None


def retractions_of_twins(
    event: Event, entry: Entry, by_key: Callable[[str], Entry | None]
) -> Iterator[Event]:
    for target in map(by_key, entry.retracts):
        if target and target.type == NetworkTransferred.type and "counterpart" in target.data:
            data = EventRetracted(key=_key_of_twin(target), reason=f"Retracted by {event.stream}")
            yield Event(target.data["counterpart"], event.occurred_on, data)
