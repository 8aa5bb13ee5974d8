"""A network's sector and role may be corrected, as long as all that is recorded still fits."""

from collections.abc import Callable, Iterator
from datetime import date

from regledger.errors import quoted
from regledger.events import NetworkReceived, NetworkRegistered, NetworkTransferred
from regledger.events.base import EVENT_TYPES, POOL, Fault, NetworkKind, fault_at, name_of
from regledger.ledger.recording.pending_stream import PendingStream
from regledger.projections.entries import Entry
from regledger.words import Text, on_pages, say

OTHER_SECTOR = say("must be another network of the same sector")
_LEAVES_POOL = say(
    "it stands in {pool} and names this network as a transmission operator", pool=quoted(POOL)
)


def is_touched(entry: Entry, stream: PendingStream) -> bool:
    """Says whether an entry is a registration, or retracts or replaces one."""
    touched = [entry, *filter(None, map(stream.by_key, entry.retracts))]
    return any(each.type == NetworkRegistered.type for each in touched)


def misfits(
    name: str, kind: NetworkKind, stream_of: Callable[[str], PendingStream]
) -> Iterator[Fault]:
    """Yields a fault for each recorded event that would not fit if the network were of `kind`."""
    for entry, (field, fault) in _conflicts(name, kind, stream_of):
        yield fault_at(
            "data",
            "as {kind}, event {key} would not fit: {field:name}: {fault}",
            kind=kind.title,
            key=on_pages(say("{key}", key=quoted(entry.row.key)), _in_words(entry)),
            field=field,
            fault=fault,
        )


def _in_words(entry: Entry) -> Text:
    title, day = name_of(EVENT_TYPES[entry.type]), date.fromisoformat(entry.occurred_on)
    return Text("“{title}” of {day}", title=title, day=day)


def _conflicts(
    name: str, kind: NetworkKind, stream_of: Callable[[str], PendingStream]
) -> Iterator[tuple[Entry, Fault]]:
    own = stream_of(name)
    for entry in own.standing(own.recorded.entries):
        model = entry.as_model()
        yield from ((entry, fault) for fault in (model.faults_in(kind) if model else ()))
        is_transfer = entry.type in (NetworkTransferred.type, NetworkReceived.type)
        other = is_transfer and entry.data.get("counterpart")
        if other and (stream_of(other).kind or kind).sector != kind.sector:
            yield entry, ("counterpart", OTHER_SECTOR)
    if own.recorded.kind and own.recorded.kind.is_in_pool and not kind.is_in_pool:
        pool = stream_of(POOL)
        for entry in pool.standing(pool.recorded.entries):
            named = model.operators_named() if (model := entry.as_model()) else ()
            yield from ((entry, (field, _LEAVES_POOL)) for field, each in named if each == name)
