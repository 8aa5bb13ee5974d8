"""The one write path: a batch is checked as a whole, against itself and the log, and sealed."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from itertools import count, islice
from typing import Any, NamedTuple

from pydantic import ValidationError

from regledger import clock, mirroring
from regledger.answers.log import Outcome, Receipt
from regledger.errors import InvalidEvents, KeyConflict, LimitExceeded, Problem, quoted, unknown
from regledger.events import EventRetracted, NetworkRegistered
from regledger.events.base import EVENT_TYPES, SHARED_STREAMS, EventData, Fault, NetworkKind
from regledger.events.envelope import (
    MAX_BATCH,
    RESERVED_PREFIXES,
    Event,
    Submitted,
    canonical,
    plain,
    read_event,
)
from regledger.projections.entries import About, Entry
from regledger.projections.streams import Stream, registered_kind
from regledger.projections.view import Point
from regledger.store.chain import Draft, Head, Sealer

_MOST_NOTES = 20
_LATE_REPLACES = "this event is already recorded without it; record event_retracted instead"


class Checked(NamedTuple):
    """A submitted event after the checks that need no ledger."""

    submitted: Submitted
    event: Event | None
    faults: list[Fault]
    # What it names, valid or not: rights come first, and a bad registration is reported once.
    stream: object
    type: object


def check_alone(items: Iterable[object]) -> list[Checked]:
    checked = []
    for number, item in enumerate(items, 1):
        if number > MAX_BATCH:
            raise LimitExceeded(f"A batch holds at most {MAX_BATCH:,} events. Split it.")
        if not isinstance(item, Submitted):
            item = Submitted(f"event {number}", item)
        content = item.content.to_dict() if isinstance(item.content, Event) else item.content
        event, faults = (None, []) if content is None and item.faults else read_event(content)
        named = content if isinstance(content, Mapping) else {}
        # A cell that could not be read is absent from the event; saying so twice helps nobody.
        faults = [*item.faults, *(f for f in faults if f[0] not in dict(item.faults))]
        event = None if item.faults else event
        checked.append(Checked(item, event, faults, named.get("stream"), named.get("type")))
    return checked


@dataclass
class _Growing:
    """A stream as recorded, and what the batch adds to it."""

    recorded: Stream
    added: Stream = field(default_factory=Stream)

    def by_key(self, key: str) -> Entry | None:
        return self.recorded.by_key.get(key) or self.added.by_key.get(key)

    def is_retracted(self, key: str) -> bool:
        return key in self.recorded.retracted or key in self.added.retracted

    def standing(self, entries: Iterable[Entry]) -> list[Entry]:
        return [entry for entry in entries if not self.is_retracted(entry.row.key)]

    def about(self, event_type: str, about: About) -> list[Entry]:
        subject = event_type, about
        both = (stream.by_subject.get(subject, ()) for stream in (self.recorded, self.added))
        return self.standing(entry for entries in both for entry in entries)

    @property
    def kind(self) -> NetworkKind | None:
        return registered_kind(self.about(NetworkRegistered.type, ()))

    @property
    def other_events(self) -> list[Entry]:
        entries = self.standing([*self.recorded.entries, *self.added.entries])
        formal = (NetworkRegistered.type, EventRetracted.type)
        return [e for e in entries if e.type not in formal and not EVENT_TYPES[e.type].by_ledger]


class Batch:
    """Seals events on top of `head`. It writes nothing: a dry run and a recording are the same."""

    def __init__(
        self,
        head: Head,
        stream_of: Callable[[str], Stream],
        point: Point,
        actor: str,
        *,
        is_own: bool = False,
    ) -> None:
        """`point` says which networks a message may name. `is_own`: the ledger itself records."""
        self._stream = cache(lambda name: _Growing(stream_of(name)))
        self._point = point
        self._actor = actor
        self._is_own = is_own
        now = clock.stamp(clock.now())
        self.sealer = Sealer(head, now, lambda name: self._stream(name).recorded.tip)
        self.entries: list[Entry] = []
        self._outcomes: list[Outcome] = []
        self._problems: list[tuple[int, Problem]] = []
        self._conflicts = 0
        self._opened: set[str] = set()
        self._doubtful: list[object] = []

    def take(self, batch: list[Checked]) -> Receipt:
        """Raises with every problem of the batch, or says what it adds."""
        self._doubtful = [
            i.stream for i in batch if i.type == NetworkRegistered.type and not i.event
        ]
        self._opened = {item.event.stream for item in batch if item.event and _opens(item.event)}
        added: list[tuple[int, Event, Entry]] = []
        for index, (_, event, faults, *_) in enumerate(batch):
            before = len(self.entries)
            self._report(batch, index, self._add(event) if event else faults)
            if event and len(self.entries) > before:
                added.append((index, event, self.entries[-1]))
        # What an event refers to may come later in the batch, so these checks see its end.
        for index, event, entry in added:
            self._report(batch, index, self._faults_at_end(event, entry))
        for index, event, entry in added:
            self._report(batch, index, self._mirror(event, entry))
        for _, event, entry in added if not self._problems else ():
            for retraction in mirroring.retractions_of_twins(
                event, entry, self._stream(event.stream).by_key
            ):
                self._seal(self._stream(retraction.stream), retraction, plain(retraction.data))
        if self._problems:
            problems = [problem for _, problem in sorted(self._problems, key=lambda p: p[0])]
            raise (KeyConflict if self._conflicts == len(problems) else InvalidEvents)(problems)
        return Receipt(
            recorded=len(self.entries),
            duplicates=sum(outcome.duplicate for outcome in self._outcomes),
            position=self.sealer.position,
            events=self._outcomes,
            notes=list(islice(self._outranked(batch, added), _MOST_NOTES)),
        )

    def _outranked(
        self, batch: list[Checked], added: list[tuple[int, Event, Entry]]
    ) -> Iterator[str]:
        """A history may hold its own corrections; what else does not count is a surprise."""
        for index, event, entry in added if not self._is_own else ():
            best = max(
                self._stream(event.stream).about(entry.type, entry.about),
                key=lambda e: e.rank,
                default=entry,
            )
            is_older = best.position < added[0][2].position
            if best is not entry and (is_older or best.occurred_on == entry.occurred_on):
                yield (
                    f"{batch[index].submitted.place or 'This event'} gives way to event "
                    f"{best.position} of "
                    f"{best.occurred_on}, which is about the same thing. To overrule that, give "
                    f"its key {best.row.key!r} as `replaces`."
                )

    def kind_of(self, network: str) -> NetworkKind | None:
        """As it is registered once the batch is in."""
        return self._stream(network).kind

    def _report(self, batch: list[Checked], index: int, faults: Iterable[Fault]) -> None:
        place, _, _, cells = batch[index].submitted
        self._problems += ((index, Problem(cells.get(f[0], place), *f)) for f in faults)

    def _add(self, event: Event) -> list[Fault]:
        stream, data = self._stream(event.stream), plain(event.data)
        if not self._is_own and (fault := _reserved(event)):
            return [fault]
        first = stream.by_key(event.key) if event.key else _latest_of_day(stream, event, data)
        is_repeat = (
            first is not None
            and _says_the_same(first, event, data)
            and (not event.replaces or stream.is_retracted(event.replaces))
        )
        if first and event.key and not is_repeat:
            self._conflicts += 1
            same = _says_the_same(first, event, data)
            return [("replaces", _LATE_REPLACES) if same else ("key", _conflict(first))]
        if not is_repeat and (fault := self._unregistered(event)):
            return [] if event.stream in self._doubtful else [fault]
        entry = first if first and is_repeat else self._seal(stream, event, data)
        self._outcomes.append(
            Outcome(
                stream=event.stream, key=entry.row.key, position=entry.position, duplicate=is_repeat
            )
        )
        return []

    def _unregistered(self, event: Event) -> Fault | None:
        name, stream = event.stream, self._stream(event.stream)
        if name in SHARED_STREAMS or _opens(event) or stream.kind or stream.added.entries:
            return None
        if name in self._opened:
            return "stream", f"{name!r} is registered further down; move that event up"
        if not stream.recorded.entries:
            return "stream", self._unknown_network(name)
        if isinstance(event.data, EventRetracted):
            return None
        return "stream", f"the registration of {name!r} is retracted; record network_registered"

    def _unknown_network(self, name: str) -> str:
        known = {*self._point.streams(), *self._opened} - {name}
        return f"{unknown('network', name, known)} (a new network begins with network_registered)"

    def _seal(self, stream: _Growing, event: Event, data: dict[str, Any]) -> Entry:
        text = canonical(data)
        draft = Draft(
            stream=event.stream,
            key=event.key or _new_key(stream, self.sealer.position + 1, text),
            type=event.data.type,
            version=event.data.version(),
            occurred_on=event.occurred_on.isoformat(),
            actor=self._actor,
            source=event.source or "",
            replaces=event.replaces or "",
            data=text,
        )
        entry = Entry(self.sealer.seal(draft), data)
        stream.added.add(entry)
        self.entries.append(entry)
        return entry

    def _faults_at_end(self, event: Event, entry: Entry) -> Iterable[Fault]:
        stream = self._stream(event.stream)
        moves_registration = _opens(event)
        for key in entry.retracts:
            place = "replaces" if key == event.replaces else "data.key"
            target = stream.by_key(key)
            if not target:
                keys = [*stream.recorded.by_key, *stream.added.by_key]
                yield place, f"in the stream {event.stream!r}, {unknown('key', key, keys)}"
            elif entry.row.key in target.retracts:
                yield place, "an event cannot retract itself, or one that retracts it"
            elif target.type == EventRetracted.type:
                yield place, "a retraction cannot be retracted; record its event under a new key"
            elif EVENT_TYPES[target.type].by_ledger:
                yield place, f"a {target.type} is the ledger's own record, and stays"
            elif target.type == NetworkRegistered.type:
                moves_registration = True
                if not stream.kind and stream.other_events:
                    yield place, "this is the only registration of a network that has other events"
        kind = stream.kind if event.stream not in SHARED_STREAMS else None
        if kind and not stream.is_retracted(entry.row.key):
            yield from ((f"data.{name}", fault) for name, fault in event.data.faults_in(kind))
        if kind and moves_registration:
            yield from _misfits(stream, kind)
        for name, network in event.data.operators_named():
            if fault := self._not_in_pool(network):
                yield f"data.{name}", fault

    def _mirror(self, event: Event, entry: Entry) -> Iterable[Fault]:
        twin = mirroring.twin(event, entry)
        if not twin:
            return
        taker, giver = self.kind_of(twin.stream), self.kind_of(event.stream)
        if not taker or not self._point.is_visible(twin.stream):
            yield "data.counterpart", self._unknown_network(twin.stream)
        elif twin.stream == event.stream or (giver and giver.sector != taker.sector):
            yield "data.counterpart", "must be another network of the same sector"
        else:
            self._seal(self._stream(twin.stream), twin, plain(twin.data))

    def _not_in_pool(self, network: str) -> str | None:
        kind = self._stream(network).kind
        if (kind and kind.is_in_pool) or network in self._doubtful:
            return None
        if not kind or not self._point.is_visible(network):
            return self._unknown_network(network)
        return (
            f"{network!r} is registered for {kind}; § 17 ARegV and § 14c StromNEV concern "
            "electricity transmission only"
        )


def _reserved(event: Event) -> Fault | None:
    if event.data.by_ledger:
        return "type", f"only the ledger itself records {event.data.type}"
    if event.key and event.key.startswith(RESERVED_PREFIXES):
        return "key", f"keys that begin with {' or '.join(RESERVED_PREFIXES)} are the product's own"
    return None


def _opens(event: Event) -> bool:
    return isinstance(event.data, NetworkRegistered)


def _latest_of_day(stream: _Growing, event: Event, data: dict[str, Any]) -> Entry | None:
    day = event.occurred_on.isoformat()
    rivals = stream.about(event.data.type, tuple(map(data.get, event.data.about)))
    # A shipped twin does not do: it gives way to any figure of the user's, however old.
    return next((e for e in reversed(rivals) if e.occurred_on == day and not e.is_shipped), None)


def _as_model(entry: Entry) -> EventData | None:
    try:
        return EVENT_TYPES[entry.type].model_validate(entry.data)
    except ValidationError:
        return None


def _says_the_same(entry: Entry, event: Event, data: dict[str, Any]) -> bool:
    if (entry.type, entry.occurred_on) != (event.data.type, event.occurred_on.isoformat()):
        return False
    # As models, "600000" equals "600000.00".
    return entry.data == data or _as_model(entry) == event.data


def _conflict(first: Entry) -> str:
    return (
        f"{quoted(first.row.key)} is already used for a different event, a {first.type} of "
        f"{first.occurred_on}. Give a correction its own key"
    )


def _new_key(stream: _Growing, position: int, text: str) -> str:
    candidates = (
        f"e{position}-{hashlib.sha256(f'{attempt}{text}'.encode()).hexdigest()[:4]}"
        for attempt in count()
    )
    return next(key for key in candidates if not stream.by_key(key))


def _misfits(stream: _Growing, kind: NetworkKind) -> Iterable[Fault]:
    """What recorded events would no longer fit the network after a change of its kind."""
    for entry in stream.standing(stream.recorded.entries):
        model = _as_model(entry)
        for name, fault in model.faults_in(kind) if model else ():
            yield "data", f"as {kind}, event {quoted(entry.row.key)} would not fit: {name}: {fault}"
