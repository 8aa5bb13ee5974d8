"""Which batches must wait for a second person, and how they are put aside and recorded later."""

import json
from collections.abc import Callable
from dataclasses import dataclass

from sqlalchemy import Connection

from regledger import clock
from regledger.answers import Receipt
from regledger.errors import LimitExceeded
from regledger.events import BatchReleased, DutyFiled, FourEyesSet, NetworkTransferred
from regledger.events.envelope import Event
from regledger.ledger.recording.batch import Batch
from regledger.ledger.recording.checked import Checked
from regledger.projections.facts import Facts, standing
from regledger.projections.lineage import counterpart_of, wholes
from regledger.store import batches
from regledger.store.batches import StoredBatch
from regledger.words import say

MOST_WAITING, MOST_BYTES = 1000, 16 * 2**20
_DECIDING_TYPES = FourEyesSet.type, NetworkTransferred.type


def must_wait(batch: Batch) -> bool:
    """Says whether a batch writes to a network with four eyes, or to one that has passed to such.

    A giver's events move its taker's figures. Only what is recorded counts, so a batch cannot
    switch the rule off for itself.
    """
    names = [name for name, stream in batch.streams.items() if stream.added.entries]
    for name in names:
        recorded = batch.stream(name).recorded
        if recorded.types.isdisjoint(_DECIDING_TYPES):
            continue
        facts = Facts(standing(recorded.entries, None))
        if (setting := facts.find(FourEyesSet)) and setting.needs_release:
            return True
        names += set(map(counterpart_of, wholes(facts, NetworkTransferred))).difference(names)
    return False


def put_aside(
    connection: Connection,
    batch: Batch,
    checked: list[Checked],
    proposer: tuple[str, str],
    position: int,
) -> Receipt:
    """Stores a batch until it is released. Sending the same one again gives the same number.

    `checked` has its events with the amounts that the ledger has worked out, and `proposer` the
    caller's name and identity.
    """
    contents = [item.event.to_dict() for item in checked if item.event]
    if all(content["type"] == DutyFiled.type for content in contents):
        # What was filed today is the document of now, and not that at the time of its release.
        for content in (
            each for each in contents if str(each["occurred_on"]) == str(clock.today())
        ):
            content["data"].setdefault("position", position)
    text = json.dumps(contents, default=str, ensure_ascii=False)
    number = batches.waiting_with(connection, proposer[1], text)
    if not number:
        is_full = len(batches.headings(connection, only_waiting=True)) >= MOST_WAITING
        if is_full or len(text.encode()) > MOST_BYTES:
            raise LimitExceeded(
                "At most {most:,} batches can wait for their release, each of up to {size} MB.",
                most=MOST_WAITING,
                size=MOST_BYTES // 2**20,
            )
        number, now = batches.next_number(connection), clock.stamp(clock.now())
        streams = " ".join(sorted({each.row.stream for each in batch.entries}))
        stored = StoredBatch(number, streams, *proposer, now, position, len(contents), events=text)
        batches.add(connection, stored)
    note = say(
        "Nothing is recorded yet. Batch {number} waits until a second person releases it.",
        number=number,
    )
    return Receipt(
        recorded=0, duplicates=0, position=position, events=[], notes=[note], waiting=number
    )


@dataclass(frozen=True)
class Release:
    """A second person's consent to a waiting batch."""

    waiting: StoredBatch
    releaser: str
    # Runs under the write lock, just before the batch is written. It may refuse the release.
    confirm: Callable[[Connection], None]

    def add_records(self, batch: Batch) -> None:
        """Adds an event with both names to each stream that the batch writes."""
        waiting = self.waiting
        for name, stream in list(batch.streams.items()):
            if stream.added.entries:
                record = BatchReleased(
                    batch=waiting.number,
                    proposed_by=waiting.proposer,
                    proposed_at=waiting.proposed_at,
                    keys=[entry.row.key for entry in stream.added.entries],
                )
                batch.add_own(Event(name, clock.today(), record), self.releaser)
