"""The batches that wait for a second person, and those that were released or rejected."""

from collections.abc import Iterator
from typing import NamedTuple

from sqlalchemy import Connection, func, insert, select, update

from regledger.store.tables import batches

WAITING = "waiting"
_HEADING = [column for column in batches.c if column is not batches.c.events]


class StoredBatch(NamedTuple):
    number: int
    # The streams that it writes, joined by blanks.
    streams: str
    proposer: str
    # What identifies the proposer even if her name changes.
    proposer_id: str
    proposed_at: str
    # The position at which the log ended when it was proposed.
    position: int
    size: int
    state: str = WAITING
    decider: str = ""
    decided_at: str = ""
    reason: str = ""
    # A JSON array.
    events: str = ""


def headings(connection: Connection, only_waiting: bool) -> list[StoredBatch]:
    """Returns the batches without their events, the oldest first."""
    query = select(*_HEADING).order_by(batches.c.number)
    if only_waiting:
        query = query.where(batches.c.state == WAITING)
    return [StoredBatch(**row) for row in connection.execute(query).mappings()]


def get(connection: Connection, number: int) -> StoredBatch | None:
    found = connection.execute(select(batches).where(batches.c.number == number)).first()
    return StoredBatch._make(found) if found else None


def every(connection: Connection) -> Iterator[StoredBatch]:
    """Yields all batches with their events. It reads one at a time, since each may be large."""
    return filter(None, (get(connection, each.number) for each in headings(connection, False)))


def waiting_with(connection: Connection, proposer_id: str, events: str) -> int | None:
    """Returns the number of a waiting batch that has just these events from this proposer."""
    same = batches.c.proposer_id == proposer_id, batches.c.events == events
    query = select(batches.c.number).where(batches.c.state == WAITING, *same)
    number: int | None = connection.scalar(query)
    return number


def next_number(connection: Connection) -> int:
    return 1 + (connection.scalar(select(func.max(batches.c.number))) or 0)


def add(connection: Connection, batch: StoredBatch) -> None:
    connection.execute(insert(batches), batch._asdict())


def decide(connection: Connection, number: int, **decision: str) -> bool:
    """Ends a batch's waiting. Returns False if somebody else has ended it before."""
    still_waiting = update(batches).where(batches.c.number == number, batches.c.state == WAITING)
    return bool(connection.execute(still_waiting.values(decision)).rowcount)
