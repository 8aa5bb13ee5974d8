"""What is done under the write lock: confirm that a batch's checks still hold, seal, and write."""

from collections.abc import Collection
from datetime import timedelta

from sqlalchemy import Connection

from regledger import clock
from regledger.errors import LedgerUnavailable
from regledger.events import EventRetracted
from regledger.events.envelope import RECEIVED_PREFIX, canonical
from regledger.ledger.recording.batch import Batch
from regledger.projections.entries import Entry
from regledger.projections.timeline import Timeline
from regledger.store import chain, log
from regledger.store.chain import Head, Row
from regledger.store.database import LONGEST_WRITE_SECONDS

_LONGEST_WRITE = timedelta(seconds=LONGEST_WRITE_SECONDS)


def still_holds(connection: Connection, checked_at: Head, read: Collection[str]) -> bool:
    """Says whether a batch's checks still hold, because no stream that they read has grown."""
    is_same_log = log.head_at(connection, checked_at.position) == checked_at
    return is_same_log and log.streams_after(connection, checked_at.position).isdisjoint(read)


def write(connection: Connection, batch: Batch, head: Head, timeline: Timeline) -> None:
    """Gives the entries their positions, their time and their hashes, and writes them."""
    if not batch.entries:
        return
    began, first, rows = clock.now(), batch.entries[0].position, []
    stamp, shift = timeline.keeper.stamp(connection, head, began), head.position + 1 - first
    for entry in batch.entries:
        row = _with_shifted_keys(entry, first, shift) if shift else entry.row
        entry.position += shift
        stream = batch.streams[row.stream]
        entry.row = chain.sealed(row, entry.position, stamp, stream.last_hash)
        stream.last_hash = entry.row.hash
        rows.append(entry.row)
    timeline.database.backend.append(connection, rows)
    # A question about what was known some time ago does not wait for writers. That is safe only if
    # no event is committed long after its time stamp.
    if clock.now() - began > _LONGEST_WRITE:
        raise LedgerUnavailable("Nothing was recorded: the writing took too long. Try again.")


def _with_shifted_keys(entry: Entry, first: int, shift: int) -> Row:
    """Returns an entry's row with the positions in its keys moved on by `shift`.

    The taker's event of a transfer has the position of the giver's event in its key. If others have
    recorded since the batch was checked, the batch's positions move, and such keys must follow.
    `first` is the batch's first position before the move. The entry's own references move too.
    """

    def moved(key: str) -> str:
        number = key.removeprefix(RECEIVED_PREFIX)
        is_of_batch = number != key and int(number) >= first
        return f"{RECEIVED_PREFIX}{int(number) + shift}" if is_of_batch else key

    row = entry.row
    if not (entry.retracts or row.key.startswith(RECEIVED_PREFIX)):
        return row
    entry.retracts = tuple(map(moved, entry.retracts))
    if entry.type == EventRetracted.type:
        entry.data["key"] = entry.retracts[0]
        entry.about = (entry.retracts[0],)
        row = row._replace(data=canonical(entry.data))
    return row._replace(key=moved(row.key), replaces=moved(row.replaces))
