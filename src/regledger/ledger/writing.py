"""Recording: a batch is checked without the write lock, then confirmed and sealed under it."""

import time
from dataclasses import replace

from regledger.answers import Preview, Receipt
from regledger.calculations.view import View
from regledger.errors import LedgerUnavailable, RegledgerError
from regledger.events.envelope import plain
from regledger.ledger.gateway import Gateway
from regledger.ledger.recording import completion, overlay, sealing
from regledger.ledger.recording.admission import admit
from regledger.ledger.recording.batch import Batch
from regledger.ledger.recording.checked import Checked, Events, check_alone, several
from regledger.projections.point import Point
from regledger.projections.streams import Stream
from regledger.questions import changes, sheets, slips
from regledger.runtime import collector, courtesy
from regledger.store import log
from regledger.store.chain import Head
from regledger.store.connection import Connection
from regledger.store.database import LOCK_WAIT_SECONDS
from regledger.words import say

_FREE_ATTEMPTS = 3
_KEEPS_CHANGING = say(
    "Nothing was recorded: others keep changing the streams that it rests on.",
    "Es wurde nichts erfasst: Andere ändern fortlaufend die zugrunde liegenden Daten.",
)


def append(
    gateway: Gateway,
    events: Events,
    actor: str | None,
    expected: int | None = None,
    *,
    is_own: bool = False,
) -> Receipt:
    events = several(events)
    if type(events) is list and len(events) == 1:
        return _Writer(gateway, events, actor, expected, is_own).append()
    with collector.postponed():
        return _Writer(gateway, events, actor, expected, is_own).append()


class _Writer:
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
    ) -> None:
        self._gateway, self._expected, self._is_own = gateway, expected, is_own
        checked = check_alone(events) if is_own else gateway.checked(events)
        self._checked = _permitted(gateway, checked)
        self._actor = gateway.actor(actor, is_own)
        self._needs_amounts = completion.is_needed(checked)

    def append(self) -> Receipt:
        """Checks again if a stream that it read has grown meanwhile."""
        database, timeline = self._gateway.database, self._gateway.timeline
        attempt, deadline = 1, time.monotonic() + LOCK_WAIT_SECONDS
        with database.reading() as connection:
            self._connection = connection
            batch = self._first_draft()
            while True:
                with database.locked(connection):
                    head, locked_at = log.head(connection), time.monotonic()
                    holds = head == self._head or sealing.still_holds(
                        connection, self._head, {*batch.streams, *self._read}
                    )
                    # So that a stream in steady use cannot put a batch off for ever.
                    if not holds and attempt >= _FREE_ATTEMPTS and not self._needs_amounts:
                        with courtesy.suspended():
                            batch, holds = self._draft(head), True
                    if holds:
                        sealing.write(connection, batch, head, timeline.keeper)
                        break
                if attempt >= _FREE_ATTEMPTS and time.monotonic() > deadline:
                    raise LedgerUnavailable(_KEEPS_CHANGING)
                attempt, batch = attempt + 1, self._draft(log.head(connection))
        if batch.entries:
            courtesy.note_write(len(batch.entries), locked_at)
            timeline.cache.extend(head, batch.entries)
        return batch.receipt(head.position)

    def _first_draft(self) -> Batch:
        """In a run of single events, the log mostly ends where the last one left it."""
        only = len(self._checked) == 1 and self._checked[0].event
        # Without a key, it would get one that names a position.
        if only and only.key and (head := self._gateway.timeline.cache.just_written()):
            try:
                return self._draft(head)
            except RegledgerError:
                pass  # The lock confirms a draft, but a refusal needs the log's true end.
        return self._draft(log.head(self._connection))

    def _draft(self, head: Head) -> Batch:
        self._head, self._point_at_head = head, None
        # The streams that are read through the point, which most batches do not need.
        self._read: set[str] = set()
        batch = Batch(self._stream, head.position, self._point, self._actor, self._is_own)
        checked = self._checked
        batch.take(overlay.completed(self._point(), checked) if self._needs_amounts else checked)
        if self._gateway.token or self._expected is not None:
            admit(batch, self._gateway.own_networks, self._expected)
        return batch

    def _stream(self, name: str) -> Stream:
        return self._gateway.timeline.cache.current(self._connection, name, self._head)

    def _point(self) -> Point:
        if not self._point_at_head:
            whole = self._gateway.timeline.point_at(self._connection, self._head, read=self._read)
            self._point_at_head = self._gateway.in_sight(self._connection, whole)
        return self._point_at_head


def preview(gateway: Gateway, events: Events, expected: int | None) -> Preview:
    checked = _permitted(gateway, gateway.checked(events))
    with gateway.view({}) as (_, before):
        whole = overlay.completed(before.point, checked)
        batch = overlay.laid_over(before.point, whole)
        admit(batch, gateway.own_networks, expected)
        after = View(replace(before.point, assumed=batch.entries))
        position = before.point.position
        return Preview(
            **dict(batch.receipt(position)) | {"position": position},
            changes=list(changes.effects(before, after)),
            price_sheets=sheets.previews(after, batch.entries),
            warnings=slips.warnings(before, after),
            printed_caps=slips.printed_caps(after),
            worked_out={
                index: plain(done.event.data)
                for index, (given, done) in enumerate(zip(checked, whole, strict=True))
                if done.event and done.event is not given.event
            },
        )


def _permitted(gateway: Gateway, checked: list[Checked]) -> list[Checked]:
    if gateway.token:
        gateway.token.require_writing([item.stream for item in checked])
    return checked
