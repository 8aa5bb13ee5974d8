"""Recording: a batch is checked without the write lock, then confirmed and sealed under it."""

import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from sqlalchemy import Connection

from regledger.answers import Preview, Receipt
from regledger.calculations.view import View
from regledger.errors import LedgerUnavailable
from regledger.events import EventRetracted, ImportMappingSaved
from regledger.events.envelope import Submitted, plain
from regledger.ledger.gateway import Gateway
from regledger.ledger.recording import completion, four_eyes, overlay, sealing
from regledger.ledger.recording.admission import admit
from regledger.ledger.recording.batch import Batch
from regledger.ledger.recording.checked import Checked, Events, check_alone
from regledger.projections.point import Point
from regledger.projections.streams import Stream
from regledger.questions import changes, plausibility, sheets
from regledger.questions.plausibility.printed import printed_caps
from regledger.store import log
from regledger.store.backend import LOCK_WAIT_SECONDS
from regledger.store.chain import Head
from regledger.words import say

# A batch is checked this often without the lock. If other writers have changed its streams each
# time, it is checked under the lock, unless the ledger has amounts to calculate for it.
_UNLOCKED_ATTEMPTS = 3
_FOR_EVERY_WRITER = EventRetracted.type, ImportMappingSaved.type
_KEEPS_CHANGING = say("Nothing was recorded: others keep changing the streams that it rests on.")


def append(
    gateway: Gateway,
    events: Events,
    actor: str | None,
    expected: int | None = None,
    *,
    is_own: bool = False,
    release: four_eyes.Release | None = None,
) -> Receipt:
    """Records events as one batch, whole or not at all.

    `expected` is the position after which the batch's streams must have no event. `is_own` says
    that the ledger itself records, and so may use the reserved types and keys. Without a
    `release`, a batch for a network with four eyes is put aside instead.
    """
    return _Writer(gateway, events, actor, expected, is_own, release).append()


def may_take_long(events: Iterable[Submitted]) -> bool:
    """Says whether the ledger may have to calculate amounts in order to record these events."""
    contents = (each.content for each in events)
    types = {str(each.get("type")) for each in contents if isinstance(each, Mapping)}
    return not types.isdisjoint(completion.CALCULATING_TYPES)


class _Writer:
    """One call of `append`, with what it has read from the log during its latest attempt."""

    _connection: Connection
    _head: Head
    _point_at_head: Point | None

    def __init__(
        self,
        gateway: Gateway,
        events: Events,
        actor: str | None,
        expected: int | None,
        is_own: bool,
        release: four_eyes.Release | None,
    ) -> None:
        self._release = release
        self._gateway, self._expected, self._is_own = gateway, expected, is_own
        checked = check_alone(events) if is_own else gateway.checked(events)
        self._checked = _permitted(gateway, checked)
        self._actor = release.waiting.proposer if release else gateway.actor(actor, is_own)
        self._needs_amounts = completion.is_needed(checked)

    def append(self) -> Receipt:
        """Checks the batch and writes it. If a stream that it read has grown, it checks again."""
        database, timeline = self._gateway.database, self._gateway.timeline
        attempt, deadline = 1, time.monotonic() + LOCK_WAIT_SECONDS
        with database.reading() as connection:
            self._connection = connection
            batch = self._draft(log.head(connection))
            while True:
                with database.locked(connection):
                    head = log.head(connection)
                    holds = head == self._head or sealing.still_holds(
                        connection, self._head, {*batch.streams, *self._read}
                    )
                    # Check under the lock now, or a busy stream could put the batch off for ever.
                    if not holds and attempt >= _UNLOCKED_ATTEMPTS and not self._needs_amounts:
                        batch, holds = self._draft(head), True
                    if holds and self._must_wait:
                        proposer = self._actor, self._gateway.identity(self._actor)
                        return four_eyes.put_aside(
                            connection, batch, self._completed, proposer, head.position
                        )
                    if holds:
                        if self._release:
                            self._release.confirm(connection)
                        sealing.write(connection, batch, head, timeline)
                        break
                if attempt >= _UNLOCKED_ATTEMPTS and time.monotonic() > deadline:
                    raise LedgerUnavailable(_KEEPS_CHANGING)
                attempt, batch = attempt + 1, self._draft(log.head(connection))
        if batch.entries:
            timeline.cache.extend(head, batch.entries)
        return batch.receipt(head.position)

    def _draft(self, head: Head) -> Batch:
        """Checks the events against the log up to `head`, and returns them as a batch."""
        self._head, self._point_at_head = head, None
        # This collects the streams that are read through `_point`. Most batches read none.
        self._read: set[str] = set()
        batch = Batch(self._stream, head.position, self._point, self._actor, self._is_own)
        self._completed = self._checked
        if self._needs_amounts:
            self._completed = overlay.completed(self._point(), self._checked)
        batch.take(self._completed)
        if self._gateway.token or self._expected is not None:
            admit(batch, self._gateway.token, self._expected)
        if self._release:
            self._release.add_records(batch)
        self._must_wait = not (self._is_own or self._release) and four_eyes.must_wait(batch)
        return batch

    def _stream(self, name: str) -> Stream:
        return self._gateway.timeline.cache.current(self._connection, name, self._head)

    def _point(self) -> Point:
        if not self._point_at_head:
            whole = self._gateway.timeline.point_at(self._connection, self._head, read=self._read)
            self._point_at_head = self._gateway.in_sight(self._connection, whole)
        return self._point_at_head


def preview(gateway: Gateway, events: Events, expected: int | None) -> Preview:
    """Checks events as `append` does and returns what they would change, but records nothing."""
    checked = _permitted(gateway, gateway.checked(events))
    with gateway.view({}) as (_, before):
        return preview_at(before, checked, lambda batch: admit(batch, gateway.token, expected))


def preview_at(before: View, checked: list[Checked], admitted: Callable[[Batch], None]) -> Preview:
    """Returns what events would change in a state of the ledger. `admitted` may refuse them."""
    whole = overlay.completed(before.point, checked)
    batch = overlay.laid_over(before.point, whole)
    admitted(batch)
    after = View(replace(before.point, assumed=batch.entries))
    position, touched = before.point.position, {entry.row.stream for entry in batch.entries}
    return Preview(
        **dict(batch.receipt(position)) | {"position": position},
        needs_release=four_eyes.must_wait(batch),
        changes=list(changes.effects(before, after, touched)),
        price_sheets=sheets.previews(after, batch.entries),
        warnings=plausibility.warnings(before, after),
        printed_caps=printed_caps(after),
        worked_out={
            index: plain(done.event.data)
            for index, (given, done) in enumerate(zip(checked, whole, strict=True))
            if done.event and done.event is not given.event
        },
    )


def _permitted(gateway: Gateway, checked: list[Checked]) -> list[Checked]:
    """Returns the events unchanged, or refuses them if the token may not write their streams."""
    if gateway.token:
        gateway.token.require_writing([item.stream for item in checked])
        # What a retraction takes back is checked once its target is known.
        types = (item.type for item in checked if item.event)
        gateway.token.require_types(each for each in types if each not in _FOR_EVERY_WRITER)
    return checked
