"""A batch is checked as a whole, against itself and the log. It needs no lock."""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from itertools import count, islice
from typing import Any

import orjson

from regledger.answers.log import Receipt
from regledger.errors import InvalidEvents, KeyConflict, Problem, quoted, unknown
from regledger.events import EventRetracted, NetworkRegistered, NetworkTransferred
from regledger.events.base import (
    EVENT_TYPES,
    SHARED_STREAMS,
    Fault,
    fault_at,
)
from regledger.events.envelope import RESERVED_PREFIXES, Event, canonical, plain
from regledger.ledger.recording import mirroring, registration, rivals
from regledger.ledger.recording.checked import Checked
from regledger.ledger.recording.pending_stream import PendingStream
from regledger.projections.entries import Entry
from regledger.projections.point import Point
from regledger.projections.streams import Stream
from regledger.store.chain import Row
from regledger.words import Sentence, either, say

_Added = tuple[int, Event, Entry]
_REGISTERED, _TRANSFERRED = NetworkRegistered.type, NetworkTransferred.type
_MOST_NOTES = 20
_MOST_SUGGESTIONS = 10
_LATE_REPLACES = say(
    "this event is already recorded without it; record {type:name} instead",
    type=EventRetracted.type,
)
_CIRCULAR = say("an event cannot retract itself, or one that retracts it")
_RETRACTION_STAYS = say("a retraction cannot be retracted; record its event under a new key")
_ONLY_REGISTRATION = say("this is the only registration of a network that has other events")


class Batch:
    """Checks events on top of a point in the log. Their rows are drafts, without time and hash."""

    def __init__(
        self,
        stream_of: Callable[[str], Stream],
        position: int,
        point: Callable[[], Point],
        actor: str,
        is_own: bool = False,
    ) -> None:
        """Begins an empty batch after `position`.

        `point` gives the caller's view of the log, so that messages name only networks that the
        caller may see. `is_own` says that the ledger itself records.
        """
        self._stream_of = stream_of
        self.streams: dict[str, PendingStream] = {}
        self._position, self._point = position, point
        self._actor = actor
        self._is_own = is_own
        self.entries: list[Entry] = []
        self._outcomes: list[tuple[Entry, bool]] = []
        self._notes: list[Sentence] = []
        self._problems: list[tuple[int, Problem]] = []
        self._conflicts = self._suggestions = 0

    def take(self, batch: list[Checked]) -> None:
        """Checks events and adds them to the batch, or raises InvalidEvents with all problems.

        It may be called again, and then checks the further events on top of the earlier ones.
        """
        self._batch = batch
        self._reviewed: set[str] = set()
        self._registrations: tuple[set[str], set[str]] | None = None
        added: list[_Added] = []
        for index, (_, event, faults, _, _, _) in enumerate(batch):
            if not event:
                self._report(index, faults)
            elif entry := self._add(index, event):
                added.append((index, event, entry))
        # An event may refer to one further down, so these checks run once all have been added.
        formal, rivalled = [], []
        for each in added:
            index, event, entry = each
            stream = self.streams[event.stream]
            self._check_at_end(index, event, entry, stream)
            if entry.retracts or entry.type in (_REGISTERED, _TRANSFERRED):
                formal.append(each)
            has_rival = stream.has_rival(entry)
            if has_rival:
                rivalled.append(each)
            if (has_rival or entry.retracts) and not self._is_own:
                conflicts = list(rivals.conflicts(entry, stream))
                self._conflicts += len(conflicts)
                self._report(index, conflicts)
        if formal:
            self._mirror(formal)
            self._review_registrations(formal)
        if self._problems:
            problems = [problem for _, problem in sorted(self._problems, key=lambda p: p[0])]
            raise (KeyConflict if self._conflicts == len(problems) else InvalidEvents)(problems)
        if rivalled and not self._is_own:
            self._notes += islice(self._notes_on(rivalled), _MOST_NOTES)

    def receipt(self, position: int) -> Receipt:
        """Returns what became of each event. `position` is where the log ended before the batch."""
        outcomes, recorded, repeats = [], len(self.entries), 0
        for entry, is_repeat in self._outcomes:
            at, stream, _, key = entry.row[:4]
            outcomes.append({"stream": stream, "key": key, "position": at, "duplicate": is_repeat})
            repeats += is_repeat
        receipt: Receipt = Receipt.__pydantic_validator__.validate_python(
            {
                "recorded": recorded,
                "duplicates": repeats,
                "position": position + recorded,
                "events": outcomes,
                "notes": self._notes,
            }
        )
        return receipt

    def add_own(self, event: Event, actor: str) -> None:
        """Adds one of the ledger's own records, which needs no check, in another's name."""
        entry = self._draft(self.stream(event.stream), event, plain(event.data))
        entry.row = entry.row._replace(actor=actor)

    def stream(self, name: str) -> PendingStream:
        if name not in self.streams:
            self.streams[name] = PendingStream(self._stream_of(name))
        return self.streams[name]

    def _registered_networks(self, *, is_faulty: bool = False) -> set[str]:
        """Returns the networks that the batch registers, which are needed only to word faults.

        With `is_faulty` it returns those whose registration is invalid instead.
        """
        if self._registrations is None:
            self._registrations = set(), set()
            for item in self._batch:
                if item.type == _REGISTERED:
                    self._registrations[not item.event].add(str(item.stream))
        return self._registrations[is_faulty]

    def _notes_on(self, rivalled: list[_Added]) -> Iterator[Sentence]:
        """Yields a note on each new event that will not count, or that ousts one which might.

        There is none if the event that counts is in the same batch and of another day, since an
        imported history may hold its own corrections.
        """
        for index, event, entry in rivalled:
            stream, place = self.streams[event.stream], self._batch[index].place
            best = stream.best(entry.type, entry.about) or entry
            if best is entry:
                yield from filter(None, [rivals.takes_place(place, entry, stream)])
            elif best.position < self.entries[0].position or best.occurred_on == entry.occurred_on:
                yield rivals.gives_way(place, best)

    def _report(self, index: int, faults: Iterable[Fault]) -> None:
        item = self._batch[index]
        cells = item.submitted.cells
        self._problems += ((index, Problem(cells.get(f[0], item.place), *f)) for f in faults)

    def _add(self, index: int, event: Event) -> Entry | None:
        """Adds an event and returns its entry, or returns None if it is a duplicate or faulty."""
        stream = self.streams.get(event.stream) or self.stream(event.stream)
        data = plain(event.data)
        if not self._is_own and (fault := _reserved(event)):
            self._report(index, [fault])
            return None
        first = stream.by_key(event.key) if event.key else _latest_of_day(stream, event, data)
        if first:
            is_same = _says_the_same(first, event, data)
            if is_same and (not event.replaces or stream.is_retracted(event.replaces)):
                self._outcomes.append((first, True))
                return None
            if event.key:
                self._conflicts += 1
                fault = ("replaces", _LATE_REPLACES) if is_same else ("key", _conflict(first))
                self._report(index, [fault])
                return None
        successor = stream.successor_of(event.replaces) if event.replaces else None
        if successor and _says_the_same(successor, event, data):
            # The same correction was made before, under whatever key.
            self._outcomes.append((successor, True))
            return None
        if not stream.kind and (fault := self._unregistered(event)):
            if event.stream not in self._registered_networks(is_faulty=True):
                self._report(index, [fault])
            return None
        entry = self._draft(stream, event, data)
        self._outcomes.append((entry, False))
        return entry

    def _unregistered(self, event: Event) -> Fault | None:
        """Returns the fault of an event in an unregistered stream, or None if it is allowed."""
        name, stream = event.stream, self.stream(event.stream)
        if name in SHARED_STREAMS or event.data.type == _REGISTERED or stream.added.entries:
            return None
        if name in self._registered_networks():
            return fault_at(
                "stream", "{name} is registered further down; move that event up", name=quoted(name)
            )
        if not stream.recorded.entries:
            return "stream", self._unknown_network(name)
        if isinstance(event.data, EventRetracted):
            return None
        return fault_at(
            "stream",
            "the registration of {name} is retracted; record {type:name}",
            name=quoted(name),
            type=_REGISTERED,
        )

    def _unknown(self, what: str, name: str, *known: Callable[[], Iterable[str]]) -> Sentence:
        """Returns the message for an unknown name, with a similar known name if there is one.

        Looking for a similar name reads all names, so only a batch's first faults get a suggestion.
        """
        self._suggestions += 1
        names = known if self._suggestions <= _MOST_SUGGESTIONS else ()
        return unknown(what, name, {each for listed in names for each in listed()} - {name})

    def _unknown_network(self, name: str) -> Sentence:
        fault = self._unknown(
            "network", name, lambda: self._point().streams(), self._registered_networks
        )
        return say("{fault} (a new network begins with {type:name})", fault=fault, type=_REGISTERED)

    def _draft(self, stream: PendingStream, event: Event, data: dict[str, Any]) -> Entry:
        """Adds an event to the batch and to its stream, as a row without time and hash."""
        text, model = canonical(data), type(event.data)
        position = self._position + len(self.entries) + 1
        # The time and the hash are added under the write lock.
        row = Row(
            position=position,
            stream=event.stream,
            sequence=stream.sequence + 1,
            key=event.key or _new_key(stream, position, text),
            type=model.type,
            version=model.version(),
            occurred_on=event.occurred_on.isoformat(),
            recorded_at="",
            actor=self._actor,
            source=event.source or "",
            replaces=event.replaces or "",
            data=text,
            hash="",
        )
        # The data is parsed from the stored text, so that it is what any other process will read.
        entry = Entry(row, orjson.loads(text))
        stream.add(entry)
        self.entries.append(entry)
        return entry

    def _check_at_end(self, index: int, event: Event, entry: Entry, stream: PendingStream) -> None:
        """Runs the checks of one event that depend on the whole batch."""
        if entry.retracts:
            self._report(index, self._faults_of_retracting(event, entry, stream))
        kind = stream.kind if event.stream not in SHARED_STREAMS else None
        if kind:
            for name, misfit in event.data.faults_in(kind):
                if not stream.is_retracted(entry.row.key):
                    self._report(index, [(f"data.{name}", misfit)])
        for name, network in event.data.operators_named():
            if fault := self._not_in_pool(network):
                self._report(index, [(f"data.{name}", fault)])

    def _faults_of_retracting(
        self, event: Event, entry: Entry, stream: PendingStream
    ) -> Iterator[Fault]:
        for key in entry.retracts:
            place = "replaces" if key == event.replaces else "data.key"
            target = stream.by_key(key)
            if not target:
                keys = stream.recorded.by_key.copy, stream.added.by_key.copy
                yield fault_at(
                    place,
                    "in the stream {stream}, {fault}",
                    stream=quoted(event.stream),
                    fault=self._unknown("key", key, *keys),
                )
            elif entry.row.key in target.retracts:
                yield place, _CIRCULAR
            elif target.type == EventRetracted.type:
                yield place, _RETRACTION_STAYS
            elif EVENT_TYPES[target.type].by_ledger and not self._is_own:
                yield fault_at(
                    place, "a {type:name} is the ledger's own record, and stays", type=target.type
                )
            elif (
                target.type == _REGISTERED
                and not stream.kind
                and self._first_review(event)
                and stream.has_other_events
            ):
                yield place, _ONLY_REGISTRATION

    def _review_registrations(self, added: list[_Added]) -> None:
        """Checks that a network's recorded events still fit if its registration has changed."""
        for index, event, entry in added:
            stream = self.streams[event.stream]
            if stream.kind and registration.is_touched(entry, stream) and self._first_review(event):
                self._report(index, registration.misfits(event.stream, stream.kind, self.stream))

    def _first_review(self, event: Event) -> bool:
        """Returns True only on the first call for an event's stream.

        So a stream is checked against its registration once, however many events change that.
        """
        is_first = event.stream not in self._reviewed
        self._reviewed.add(event.stream)
        return is_first

    def _mirror(self, added: list[_Added]) -> None:
        """Adds the taker's event for each transfer, and retracts it for each retracted transfer."""
        for index, event, entry in added:
            if takers_event := mirroring.takers_event(event, entry):
                self._report(index, self._add_takers_event(event, takers_event))
        for _, event, entry in () if self._problems else added:
            for retraction in mirroring.retractions_for_takers(event, entry, self.stream):
                self._draft(self.stream(retraction.stream), retraction, plain(retraction.data))

    def _add_takers_event(self, event: Event, takers_event: Event) -> Iterator[Fault]:
        taker, giver = self.stream(takers_event.stream).kind, self.stream(event.stream).kind
        if not taker or not self._point().is_visible(takers_event.stream):
            yield "data.counterpart", self._unknown_network(takers_event.stream)
        elif takers_event.stream == event.stream or (giver and giver.sector != taker.sector):
            yield "data.counterpart", registration.OTHER_SECTOR
        elif fault := mirroring.conflict(event, self.stream):
            yield "data.counterpart", fault
        else:
            self._draft(self.stream(takers_event.stream), takers_event, plain(takers_event.data))

    def _not_in_pool(self, network: str) -> Sentence | None:
        """Returns a fault unless the network is an electricity transmission operator's."""
        kind = self.stream(network).kind
        if (kind and kind.is_in_pool) or network in self._registered_networks(is_faulty=True):
            return None
        if not kind or not self._point().is_visible(network):
            return self._unknown_network(network)
        return say(
            "{network} is registered for {kind}; § 17 ARegV and § 14c StromNEV concern "
            "electricity transmission only",
            network=quoted(network),
            kind=kind.title,
        )


def _reserved(event: Event) -> Fault | None:
    """Returns a fault if an event has a type or a key that only the ledger itself may use."""
    if event.data.by_ledger:
        return fault_at("type", "only the ledger itself records {type:name}", type=event.data.type)
    if event.key and event.key.startswith(RESERVED_PREFIXES):
        return fault_at(
            "key",
            "keys that begin with {prefixes} are the product's own",
            prefixes=either(RESERVED_PREFIXES),
        )
    return None


def _latest_of_day(stream: PendingStream, event: Event, data: dict[str, Any]) -> Entry | None:
    """Returns the event of the same day and subject that an event without a key may repeat."""
    day = event.occurred_on.isoformat()
    # Shipped figures are left out. One of those gives way to any figure of the user's, however old,
    # so recording the same value again is no duplicate.
    best = stream.best(event.data.type, tuple(map(data.get, event.data.about)), day)
    return best if best and best.occurred_on == day else None


def _says_the_same(entry: Entry, event: Event, data: dict[str, Any]) -> bool:
    if (entry.type, entry.occurred_on) != (event.data.type, event.occurred_on.isoformat()):
        return False
    # As models, "600000" equals "600000.00".
    return entry.data == data or entry.as_model() == event.data


def _conflict(first: Entry) -> Sentence:
    return say(
        "{key} is already used for a different event, a {type:name} of {day}. Give a "
        "correction its own key",
        key=quoted(first.row.key),
        type=first.type,
        day=date.fromisoformat(first.occurred_on),
    )


def _new_key(stream: PendingStream, position: int, text: str) -> str:
    """Returns an unused key for an event that came without one, such as "e42-9f3a"."""
    candidates = (
        f"e{position}-{hashlib.sha256(f'{attempt}{text}'.encode()).hexdigest()[:4]}"
        for attempt in count()
    )
    return next(key for key in candidates if not stream.by_key(key))
