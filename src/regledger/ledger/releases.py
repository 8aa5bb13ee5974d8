"""The batches that wait for a second person: listing, looking at, releasing and rejecting them."""

import json
from typing import Any

from sqlalchemy import Connection

from regledger import answers, clock
from regledger.answers.team import BatchHeading
from regledger.calculations.view import View
from regledger.errors import (
    Forbidden,
    InvalidEvents,
    NotFound,
    PositionConflict,
    argument,
)
from regledger.events.base import SHARED_STREAMS
from regledger.events.fields import read_remark
from regledger.ledger import writing
from regledger.ledger.gateway import Gateway
from regledger.ledger.recording.checked import check_alone
from regledger.ledger.recording.four_eyes import Release
from regledger.questions import changes
from regledger.store import batches, log
from regledger.store.batches import WAITING, StoredBatch
from regledger.words import folded, say

_HAS_CHANGED = say(
    "Nothing was released: the batch's effect has changed meanwhile. Look at it again, and release "
    "it with the position of the effect that you have seen."
)


class WaitingBatches:
    def __init__(self, gateway: Gateway) -> None:
        self._gateway = gateway

    def all(self, network: str | None = None, *, decided: bool = False) -> answers.Batches:
        """Returns the batches that wait, and with `decided` also the released and rejected ones."""
        with self._gateway.view({}) as (connection, view):
            found = batches.headings(connection, only_waiting=not decided)
            return answers.Batches(
                batches=[
                    _heading(each)
                    for each in found
                    if _is_visible(each, view) and network in (None, *each.streams.split())
                ]
            )

    def get(self, number: int) -> answers.Batch:
        """Returns a batch's events and, while it waits, what they would do to today's figures."""
        with self._gateway.view({}) as (connection, view):
            stored = _found(connection, view, number)
            fields: dict[str, Any] = {**dict(_heading(stored)), "events": json.loads(stored.events)}
            try:
                if stored.state == WAITING:
                    fields["effect"] = effect = _effect(view, stored)
                    fields["has_changed"] = self._has_changed(connection, stored, effect, None)
            except InvalidEvents as refusal:
                fields["problem"] = refusal.message
            return answers.Batch(**fields)

    def release(
        self, number: int, *, position: int | None = None, actor: str | None = None
    ) -> answers.Receipt:
        """Records a waiting batch, with its proposer's name and the releaser's.

        It is refused if its effect is no longer that at `position`: that of the effect which you
        have seen, and by default that at which it was proposed.
        """
        releaser = self._gateway.actor(actor)
        with self._gateway.view({}) as (connection, view):
            stored = self._to_decide(connection, view, number)
            if self._is_own(stored, releaser):
                raise Forbidden("You have proposed this batch, so another person must release it.")
            if self._has_changed(connection, stored, _effect(view, stored), position):
                raise PositionConflict(_HAS_CHANGED)
            moved = changes.affected(view, view, stored.streams.split())
            read = {*SHARED_STREAMS, *(name for each in moved for name in view.lineage(each))}

        def confirm(writer: Connection) -> None:
            if not read.isdisjoint(log.streams_after(writer, view.point.position)):
                raise PositionConflict(_HAS_CHANGED)
            _decide(writer, number, "released", releaser, "")

        consent = Release(stored, releaser, confirm)
        return writing.append(self._gateway, json.loads(stored.events), None, release=consent)

    def reject(self, number: int, reason: str, *, actor: str | None = None) -> BatchHeading:
        """Ends a batch's waiting without recording it. Its proposer may withdraw it in this way."""
        why = argument("reason", read_remark, reason)
        with self._gateway.view({}) as (connection, view):
            self._to_decide(connection, view, number)
            with self._gateway.database.locked(connection):
                _decide(connection, number, "rejected", self._gateway.actor(actor), why)
            return _heading(_found(connection, view, number))

    def is_own(self, batch: BatchHeading, *, actor: str | None = None) -> bool:
        """Says whether the caller has proposed a batch, and so cannot release it."""
        with self._gateway.view({}) as (connection, view):
            return self._is_own(_found(connection, view, batch.number), self._gateway.actor(actor))

    def _is_own(self, stored: StoredBatch, name: str) -> bool:
        is_same_name = folded(stored.proposer) == folded(name)
        return is_same_name or stored.proposer_id == self._gateway.identity(name)

    def _to_decide(self, connection: Connection, view: View, number: int) -> StoredBatch:
        stored = _found(connection, view, number)
        if token := self._gateway.token:
            token.require_writing(stored.streams.split())
            token.require_types(each["type"] for each in json.loads(stored.events))
        if stored.state != WAITING:
            raise _already_decided(number)
        return stored

    def _has_changed(
        self, connection: Connection, stored: StoredBatch, now: answers.Preview, seen: int | None
    ) -> bool:
        position = stored.position if seen is None else seen
        if position == now.position:
            return False
        try:
            then = _effect(View(self._gateway.point(connection, position=position)), stored)
        except InvalidEvents:
            return True
        return (then.changes, then.warnings, then.notes) != (now.changes, now.warnings, now.notes)


def _effect(view: View, stored: StoredBatch) -> answers.Preview:
    # Its proposer was admitted, and its releaser will be. Anyone who sees it may look at it.
    return writing.preview_at(view, check_alone(json.loads(stored.events)), lambda _: None)


def _is_visible(stored: StoredBatch, view: View) -> bool:
    return all(map(view.point.is_visible, stored.streams.split()))


def _found(connection: Connection, view: View, number: int) -> StoredBatch:
    stored = batches.get(connection, number) if 0 < number < 2**62 else None
    if not stored or not _is_visible(stored, view):
        raise NotFound("There is no batch {number}.", number=number)
    return stored


def _decide(connection: Connection, number: int, state: str, decider: str, reason: str) -> None:
    decision = {"state": state, "decider": decider, "decided_at": clock.stamp(clock.now())}
    if not batches.decide(connection, number, reason=reason, **decision):
        raise _already_decided(number)


def _already_decided(number: int) -> PositionConflict:
    return PositionConflict("Batch {number} is already released or rejected.", number=number)


def _heading(stored: StoredBatch) -> BatchHeading:
    fields = {name: getattr(stored, name) or None for name in BatchHeading.model_fields}
    return BatchHeading.model_validate(fields | {"streams": stored.streams.split()})
