"""Checks a token's rights and the expected position for each stream that a batch writes."""

from collections.abc import Collection, Iterator

from regledger.errors import Forbidden, PositionConflict, quoted
from regledger.events import NetworkRegistered
from regledger.events.base import EVENT_TYPES, SHARED_STREAMS, NetworkKind
from regledger.ledger.access import Token
from regledger.ledger.recording.batch import Batch


def admit(batch: Batch, token: Token | None, expected: int | None = None) -> None:
    """Refuses a batch that exceeds the token's rights, or whose streams grew after `expected`."""
    own = token.writes_only if token else ()
    if token and token.types:
        token.require_types(_corrected_types(batch))
    _admit_streams(batch, own, expected)


def _corrected_types(batch: Batch) -> Iterator[str]:
    """Yields the type of each user's event that a batch replaces or retracts."""
    for entry in batch.entries:
        for target in map(batch.streams[entry.row.stream].by_key, entry.retracts):
            if target and not EVENT_TYPES[target.type].by_ledger:
                yield target.type


def admit_assumed(batch: Batch, token: Token | None) -> None:
    """Refuses assumed events of networks that are not the token's. A reader may assume any type."""
    _admit_streams(batch, token.networks if token else (), None)


def _admit_streams(batch: Batch, own: Collection[str], expected: int | None) -> None:
    """Checks each stream that a batch writes. `own` is empty for a token without a limit."""
    # A retry has only duplicates and no entries, so it passes whatever was recorded since.
    for name in dict.fromkeys(entry.row.stream for entry in batch.entries):
        stream = batch.streams[name]
        recorded = stream.recorded
        if own and name not in (*own, *SHARED_STREAMS):
            raise Forbidden("A transfer needs the rights to both networks.")
        last = recorded.entries[-1].position if recorded.entries else 0
        if expected is not None and not last <= expected < batch.entries[0].position:
            raise PositionConflict(
                "Nothing was recorded: the stream {stream} stands at position {last}, and "
                "{expected} was expected. Read it again.",
                stream=quoted(name),
                last=last,
                expected=expected,
            )
        if own and _in_pool(stream.kind) and not _in_pool(recorded.kind):
            raise Forbidden(
                "A {type:name} for electricity transmission opens the joint figures to a "
                "network, so it needs a token for all networks.",
                type=NetworkRegistered.type,
            )


def _in_pool(kind: NetworkKind | None) -> bool:
    return bool(kind and kind.is_in_pool)
