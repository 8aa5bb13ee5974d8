"""A transfer changes two networks at once: the ledger adds the taker's event to the giver's."""

from collections.abc import Callable, Iterator

from regledger.errors import quoted
from regledger.events import EventRetracted, NetworkReceived, NetworkTransferred
from regledger.events.envelope import RECEIVED_PREFIX, Event
from regledger.events.instruments import WHOLE_TRANSFERS
from regledger.ledger.recording.pending_stream import PendingStream
from regledger.ledger.recording.rivals import how_to_replace
from regledger.projections.entries import Entry
from regledger.words import Sentence, say


def _key_of_takers_event(giver: Entry) -> str:
    return f"{RECEIVED_PREFIX}{giver.position}"


def takers_event(event: Event, entry: Entry) -> Event | None:
    """Returns the event for the taker's stream if this is a transfer with a taker, or else None."""
    if entry.type != NetworkTransferred.type or "counterpart" not in entry.data:
        return None
    data = NetworkReceived.model_validate(entry.data | {"counterpart": event.stream})
    return Event(
        entry.data["counterpart"],
        event.occurred_on,
        data,
        _key_of_takers_event(entry),
        event.source,
    )


def conflict(event: Event, stream_of: Callable[[str], PendingStream]) -> Sentence | None:
    """Returns why a transfer of a whole network is not allowed, or None if it is.

    A whole network can pass to only one taker, and never back to itself, even by way of others.
    """

    def wholes(name: str) -> list[Entry]:
        entries = stream_of(name).latest(NetworkTransferred.type)
        return [entry for entry in entries if entry.data["kind"] in WHOLE_TRANSFERS]

    if not isinstance(event.data, NetworkTransferred) or event.data.kind not in WHOLE_TRANSFERS:
        return None
    given = wholes(event.stream)
    if len({entry.data["counterpart"] for entry in given}) > 1:
        other = next(e for e in given if e.data["counterpart"] != event.data.counterpart)
        return say(
            "the whole network has already passed to {taker}. To correct that, {advice}; to pass "
            "it on, record the transfer for its taker",
            taker=quoted(other.data["counterpart"]),
            advice=how_to_replace(other),
        )
    takers = [entry.data["counterpart"] for entry in given[:1]]
    for taker in takers:
        takers += {entry.data["counterpart"] for entry in wholes(taker)}.difference(takers)
    if event.stream in takers:
        return say("has itself passed to this network. Register the new operator under a new id")
    return None


def retractions_for_takers(
    event: Event, entry: Entry, stream_of: Callable[[str], PendingStream]
) -> Iterator[Event]:
    """Yields a retraction of the taker's event for each transfer that an entry retracts."""
    for target in map(stream_of(event.stream).by_key, entry.retracts):
        if target and target.type == NetworkTransferred.type and "counterpart" in target.data:
            taker = target.data["counterpart"]
            if received := _takers_entry(target, stream_of(taker)):
                data = EventRetracted(key=received.row.key, reason=f"Retracted by {event.stream}")
                yield Event(taker, event.occurred_on, data)


def _takers_entry(transfer: Entry, taker: PendingStream) -> Entry | None:
    """Returns the other side of a transfer.

    If the two networks came from another ledger one by one, it has another key, and may know the
    giver by another id. If only the giver came, there is none.
    """
    by_key = taker.by_key(_key_of_takers_event(transfer))
    found = [by_key] if by_key else []
    found += taker.standing(e for e in taker.recorded.entries if e.type == NetworkReceived.type)
    return next((each for each in found if are_sides_of_one(transfer, each)), None)


def are_sides_of_one(one: Entry, other: Entry) -> bool:
    """Says whether two events are the giver's and the taker's of the same transfer."""
    is_pair = {one.type, other.type} == {NetworkTransferred.type, NetworkReceived.type}
    unnamed = {"counterpart": ""}
    is_same = one.occurred_on == other.occurred_on and one.data | unnamed == other.data | unnamed
    return is_pair and is_same
