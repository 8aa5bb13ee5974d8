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
    """Whether the log has grown only in streams that the checks did not read."""
    is_same_log = log.head_at(connection, checked_at.position) == checked_at
    return is_same_log and log.streams_after(connection, checked_at.position).isdisjoint(read)


def write(connection: Connection, batch: Batch, head: Head, timeline: Timeline) -> None:
    """Gives the entries their positions, their time and their hashes, and writes them."""
    if not batch.entries:
        return
    began, first, rows = clock.now(), batch.entries[0].position, []
    stamp, shift = timeline.keeper.stamp(connection, head, began), head.position + 1 - first
    for entry in batch.entries:
        row = _with_moved_twin(entry, first, shift) if shift else entry.row
        entry.position += shift
        stream = batch.streams[row.stream]
        entry.row = chain.sealed(row, entry.position, stamp, stream.last_hash)
        stream.last_hash = entry.row.hash
        rows.append(entry.row)
    timeline.database.backend.append(connection, rows)
    # Questions about an earlier instant do not wait for writers, and rely on this.
    if clock.now() - began > _LONGEST_WRITE:
        raise LedgerUnavailable("Nothing was recorded: the writing took too long. Try again.")


def _with_moved_twin(entry: Entry, first: int, shift: int) -> Row:
    """The taker's side of a transfer has the giver's position in its key."""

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
