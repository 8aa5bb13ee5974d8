"""Every read and write of the log passes here, and with it a token's rights."""

import getpass
import os
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import cache, partial
from itertools import chain, count
from typing import Any, TypedDict

from sqlalchemy import Connection

from regledger.answers import Preview, Receipt
from regledger.calculations.view import View
from regledger.errors import (
    Forbidden,
    InvalidEvents,
    InvalidQuestion,
    LedgerUnavailable,
    PositionConflict,
    Problem,
    quoted,
    said,
)
from regledger.events import NetworkRegistered
from regledger.events.base import POOL, PUBLIC, SHARED_STREAMS, NetworkKind
from regledger.events.envelope import Event, Submitted, plain
from regledger.events.fields import read_name
from regledger.ledger import assumptions
from regledger.ledger.access import Token
from regledger.ledger.recording import completion, sealing
from regledger.ledger.recording.batch import Batch
from regledger.ledger.recording.checked import Checked, check_alone
from regledger.projections.entries import Entry, kind_of
from regledger.projections.facts import Facts, standing
from regledger.projections.lineage import last_held, lineage
from regledger.projections.point import Point
from regledger.projections.streams import Stream
from regledger.projections.timeline import Timeline
from regledger.questions import changes, sheets, slips
from regledger.runtime import collector, courtesy
from regledger.store import log
from regledger.store.chain import Head
from regledger.store.database import LOCK_WAIT_SECONDS, Database
from regledger.store.scenarios import StoredScenario
from regledger.words import Language, Sentence, say

Recordable = Event | Submitted | Mapping[str, Any]

_FREE_ATTEMPTS = 3
_KEEPS_CHANGING = say(
    "Nothing was recorded: others keep changing the streams that it rests on.",
    "Es wurde nichts erfasst: Andere ändern fortlaufend die zugrunde liegenden Daten.",
)


class When(TypedDict, total=False):
    """What every question takes. The limits combine; without any, it asks about everything."""

    as_of: date | str | None
    """Use the events that occurred up to this day."""
    known_at: date | datetime | str | None
    """Use the events recorded up to this instant. A day means its end in Germany."""
    position: int | None
    """Use the events up to this position."""
    assume: Recordable | Iterable[Recordable] | None
    """Lay these events over the ledger, without recording them."""
    scenario: str | None
    """Lay that saved scenario of the network over the ledger, before `assume`."""
    language: Language
    """The language of the notes: "en" or "de"."""


@dataclass(frozen=True)
class Gateway:
    database: Database
    timeline: Timeline
    # Without a token, whoever can open the database may do everything.
    token: Token | None = None
    # The service's limit for one request.
    max_batch: int | None = None

    @property
    def is_limited(self) -> bool:
        return bool(self.token and self.token.networks)

    def require_admin(self) -> None:
        if self.token and self.token.role != "admin":
            raise Forbidden(
                say(
                    "Only an admin's token may do this.",
                    "Das ist nur mit dem Token eines Administrators erlaubt.",
                )
            )

    @contextmanager
    def view(self, when: When, network: str | None = None) -> Iterator[tuple[Connection, View]]:
        """`network` is the one whose scenario `when` may name."""
        if strangers := when.keys() - When.__annotations__.keys():
            raise TypeError(f"unexpected keyword argument {min(strangers)!r}")
        language = when.get("language", "en")
        if language not in ("en", "de"):
            raise InvalidQuestion(
                say(
                    "{field:name}: {value} is neither 'en' nor 'de'.",
                    "{field:name}: {value} ist weder `en` noch `de`.",
                    field="language",
                    value=quoted(language),
                )
            )
        with self.database.reading() as connection:
            point = self.point(
                connection, when.get("as_of"), when.get("known_at"), when.get("position")
            )
            yield connection, self._view(connection, point, when, network)

    def _view(self, connection: Connection, point: Point, when: When, network: str | None) -> View:
        given, language = when.get("assume"), when.get("language", "en")
        if (name := when.get("scenario")) is not None:
            under, saved = self._under(connection, point, network, name, language)
            if given is not None:
                both = self._checked(chain(saved, _several(given)))
                under = replace(self._assuming(point, both), scenario=under.scenario)
            point = under
        elif given is not None:
            point = self._assuming(point, self._checked(given))
        return View(point, language)

    @contextmanager
    def views(self, when: When, network: str, scenarios: Iterable[str]) -> Iterator[list[View]]:
        """The ledger's own and each scenario's, at one position and over one connection."""
        if (given := when.get("assume")) is not None:
            when = when | {"assume": list(_several(given))}
        with self.view(when | {"assume": None, "scenario": None}) as (connection, real):
            asked = [when, *(when | {"scenario": name} for name in scenarios)]
            yield [self._view(connection, real.point, each, network) for each in asked]

    def _under(
        self,
        connection: Connection,
        point: Point,
        network: str | None,
        name: str,
        language: Language,
    ) -> tuple[Point, list[Submitted]]:
        if network is None or network in SHARED_STREAMS:
            raise InvalidQuestion(
                say(
                    "A scenario belongs to a network, and only questions about its figures "
                    "take one.",
                    "Ein Szenario gehört zu einem Netz und gilt nur für Abfragen zu dessen Werten.",
                )
            )
        saved = assumptions.chosen(assumptions.versions_of(connection, point, network), name)
        events = assumptions.events_of(connection, saved)
        kept, overtaken, under = self.still_assumed(events, saved, point)
        said = [each.to(language) for each in overtaken]
        used = {"name": saved.name, "version": saved.version, "overtaken": said}
        return replace(under, scenario=used), kept

    def still_assumed(
        self, events: list[assumptions.Assumption], saved: StoredScenario, point: Point
    ) -> tuple[list[Submitted], list[Sentence], Point]:
        self._require_sight(point, (event["stream"] for event in events))
        return assumptions.still_assumed(
            events, saved, point, lambda kept: self._assuming(point, self._checked(kept))
        )

    def _require_sight(self, point: Point, streams: Iterable[object]) -> None:
        for stream in streams:
            if isinstance(stream, str) and not point.is_visible(stream):
                raise Forbidden(
                    say(
                        "This token may not use the stream {stream}.",
                        "Dieses Token hat keinen Zugriff auf {stream}.",
                        stream=quoted(stream),
                    )
                )

    def check_assumed(self, point: Point, events: Recordable | Iterable[Recordable]) -> list[Event]:
        """The events as they were given, once they have passed as if recorded."""
        checked = self._checked(events)
        self._assuming(point, checked)
        return [item.event for item in checked if item.event]

    def _assuming(self, point: Point, checked: list[Checked]) -> Point:
        self._require_sight(point, (item.stream for item in checked))
        return self._overlay(point, _completed(point, checked), None)[0]

    def point(
        self,
        connection: Connection,
        as_of: date | str | None = None,
        known_at: date | datetime | str | None = None,
        position: int | None = None,
    ) -> Point:
        point = self.timeline.point(connection, as_of, known_at, position)
        return self._in_sight(connection, point)

    def append(
        self,
        events: Recordable | Iterable[Recordable],
        actor: str | None,
        expected: int | None = None,
        *,
        is_own: bool = False,
    ) -> Receipt:
        """Checks without the lock, and again if a stream that it read has grown meanwhile."""
        checked = self._checked_for_writing(events, is_own=is_own)
        name, deadline = self.actor(actor, is_own), time.monotonic() + LOCK_WAIT_SECONDS
        with self.database.reading() as connection:
            draft = partial(self._draft, connection, checked, name, expected, is_own)
            for attempt in count(1):
                batch, read = draft(checked_at := log.head(connection))
                with self.database.locked(connection), courtesy.holding_lock(), collector.paused():
                    head = log.head(connection)
                    if not sealing.still_holds(connection, checked_at, head, read):
                        # So that a stream in steady use cannot put a batch off for ever.
                        if attempt >= _FREE_ATTEMPTS and not completion.is_needed(checked):
                            with courtesy.suspended():
                                batch, _ = draft(head)
                        elif attempt < _FREE_ATTEMPTS or time.monotonic() < deadline:
                            continue
                        else:
                            raise LedgerUnavailable(_KEEPS_CHANGING)
                    if batch.entries:
                        hashes = {stream: each.last_hash for stream, each in batch.streams.items()}
                        stamp = self.timeline.keeper.stamp(connection, head)
                        sealing.write(connection, batch.entries, hashes, head, stamp)
                break
        with collector.paused():
            if batch.entries:
                self.timeline.cache.extend(head, batch.entries)
            receipt = batch.receipt(head.position)
            # Freed here, they spare the collector a walk.
            del batch, checked, draft
        return receipt

    def _draft(
        self,
        connection: Connection,
        checked: list[Checked],
        actor: str,
        expected: int | None,
        is_own: bool,
        head: Head,
    ) -> tuple[Batch, set[str]]:
        """The batch on top of `head`, and the streams that it rests on."""
        read: set[str] = set()
        point = self._in_sight(connection, self.timeline.point_at(connection, head, read=read))

        def stream_of(name: str) -> Stream:
            read.add(name)
            return self.timeline.cache.current(connection, name, head)

        batch = Batch(stream_of, point, actor, is_own=is_own)
        checked = _completed(point, checked)
        with collector.paused():
            batch.take(checked)
        self._admit(batch, stream_of, expected)
        return batch, read

    def preview(self, events: Recordable | Iterable[Recordable], expected: int | None) -> Preview:
        checked = self._checked_for_writing(events)
        with self.view({}) as (_, before):
            whole = _completed(before.point, checked)
            point, receipt = self._overlay(before.point, whole, expected)
            after = View(point)
            effects = list(changes.effects(before, after))
            price_sheets = sheets.previews(after, point.assumed)
            warnings, printed = slips.warnings(before, after), slips.printed_caps(after)
        worked_out = {
            index: plain(done.event.data)
            for index, (given, done) in enumerate(zip(checked, whole, strict=True))
            if done.event and done.event is not given.event
        }
        return Preview(
            **dict(receipt) | {"position": point.position},
            changes=effects,
            warnings=warnings,
            printed_caps=printed,
            price_sheets=price_sheets,
            worked_out=worked_out,
        )

    def _checked_for_writing(
        self, events: Recordable | Iterable[Recordable], *, is_own: bool = False
    ) -> list[Checked]:
        with collector.paused():
            checked = check_alone(_several(events)) if is_own else self._checked(events)
        if self.token:
            self.token.require_writing([item.stream for item in checked])
        return checked

    def _checked(self, events: Recordable | Iterable[Recordable]) -> list[Checked]:
        checked = check_alone(_several(events), self.max_batch)
        if self.max_batch:
            completion.require_few(checked)
        return checked

    def _overlay(
        self, point: Point, checked: list[Checked], expected: int | None
    ) -> tuple[Point, Receipt]:
        batch = _unrecorded(point)
        batch.take(checked)
        self._admit(batch, lambda name: Stream(point.recorded(name)), expected)
        return replace(point, assumed=batch.entries), batch.receipt(point.position)

    def _admit(
        self, batch: Batch, stream_of: Callable[[str], Stream], expected: int | None
    ) -> None:
        """The rights and the expected position, for each stream that the batch writes."""
        if expected is None and not self.is_limited:
            return
        # A retry adds nothing, so it passes whatever has happened since.
        for name in dict.fromkeys(entry.row.stream for entry in batch.entries):
            recorded = stream_of(name)
            if (
                self.token
                and self.token.networks
                and name not in (*self.token.networks, *SHARED_STREAMS)
            ):
                raise Forbidden(
                    say(
                        "A transfer needs the rights to both networks.",
                        "Ein Netzübergang erfordert die Rechte für beide Netze.",
                    )
                )
            last = recorded.entries[-1].position if recorded.entries else 0
            if expected is not None and not last <= expected < batch.entries[0].position:
                raise PositionConflict(
                    say(
                        "Nothing was recorded: the stream {stream} stands at position {last}, and "
                        "{expected} was expected. Read it again.",
                        "Es wurde nichts erfasst: {stream} steht bei Position {last}, erwartet war "
                        "{expected}. Rufen Sie den aktuellen Stand ab.",
                        stream=quoted(name),
                        last=last,
                        expected=expected,
                    )
                )
            if self.is_limited and _in_pool(batch.kind_of(name)) and not _in_pool(recorded.kind):
                raise Forbidden(
                    say(
                        "A {type:name} for electricity transmission opens the joint figures to a "
                        "network, so it needs a token for all networks.",
                        "Das Ereignis {type:name} öffnet einem Übertragungsnetz die gemeinsamen "
                        "Werte und erfordert daher ein Token für alle Netze.",
                        type=NetworkRegistered.type,
                    )
                )

    def _in_sight(self, connection: Connection, point: Point) -> Point:
        if not (self.token and (own := self.token.networks)):
            return point
        current = self.timeline.cache.current

        @cache
        def facts(stream: str) -> Facts:
            return Facts(standing(current(connection, stream).entries, None))

        @cache
        def held() -> set[str]:
            """By the ledger as it is now: a taker may see the networks that it has succeeded to."""
            return {name for network in own for name in lineage(network, facts)}

        @cache
        def sees(stream: str) -> bool:
            if stream == PUBLIC or stream in own:
                return True
            if stream == POOL:
                registrations = (facts(network).one(NetworkRegistered) for network in held())
                return any(entry and kind_of(entry).is_in_pool for entry in registrations)
            return stream in held()

        @cache
        def seen_until(stream: str) -> int:
            return last_held(stream, own, lambda name: current(connection, name).entries)

        return replace(point, sees=sees, seen_until=seen_until)

    def actor(self, given: str | None, is_own: bool = False) -> str:
        if self.token and not is_own:
            return self.token.name
        try:
            return read_name(given or os.environ.get("REGLEDGER_ACTOR") or _login())
        except (KeyError, OSError):
            return "unknown"
        except ValueError as error:
            raise InvalidEvents([Problem("", "actor", said(error))]) from None


_login = cache(getpass.getuser)


def _unrecorded(point: Point) -> Batch:
    return Batch(lambda name: Stream(point.recorded(name)), point, "not recorded")  # for programs


def _completed(point: Point, checked: list[Checked]) -> list[Checked]:
    if not completion.is_needed(checked):
        return checked
    whole = replace(point, as_of=None)
    before, taken = _unrecorded(whole), 0

    def view_with(events: list[Checked]) -> View:
        nonlocal taken
        further, taken = events[taken:], len(events)
        before.take(further)
        return View(replace(whole, assumed=tuple(before.entries)))

    @cache
    def by_key(stream: str) -> dict[str, Entry]:
        return {entry.row.key: entry for entry in point.entries(stream)}

    return completion.completed(checked, view_with, lambda name, key: by_key(name).get(key))


def _in_pool(kind: NetworkKind | None) -> bool:
    return bool(kind and kind.is_in_pool)


def _several(events: Recordable | Iterable[Recordable]) -> Iterable[Recordable]:
    return [events] if isinstance(events, Event | Submitted | Mapping) else events
