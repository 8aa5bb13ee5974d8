"""Turns a file's events into rows of this ledger, with its positions, ids and keys."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

from regledger import clock, events
from regledger.errors import InvalidQuestion
from regledger.events.base import EventData
from regledger.events.envelope import RECEIVED_PREFIX, canonical, plain
from regledger.events.team import Origin
from regledger.projections import moves
from regledger.projections.entries import Entry
from regledger.projections.facts import Facts
from regledger.store.chain import Row
from regledger.words import Option

_WITH_POSITION = (events.DutyFiled.type, events.YearRolledForward.type)
_NETWORK_FIELDS = ("stream", "counterpart", "for_network")


def renamed(value: Any, ids: Mapping[str, str]) -> Any:
    """Returns an event, or a part of its data, with the networks' ids of this ledger."""
    if isinstance(value, list):
        return [renamed(each, ids) for each in value]
    if not isinstance(value, dict):
        return value
    return {
        name: ids.get(each, each)
        if name in _NETWORK_FIELDS and isinstance(each, str)
        else renamed(each, ids)
        for name, each in value.items()
    }


class _Stream:
    """One network on its way in: what this ledger has of it already, and what is added."""

    def __init__(self, name: str, theirs: Sequence[Entry], ours: Sequence[Entry]) -> None:
        self.name, self.sequence = name, len(ours)
        self.theirs, self._their_origins = theirs, moves.origins(theirs)
        own_origins = moves.origins(ours)
        by_hash = {each: e for e in ours for each in _origin(e, own_origins).hashes}
        by_key = {entry.row.key: entry for entry in ours}
        # A network that comes back finds its earlier events here, by their old position.
        self.present: dict[int, Entry] = {}
        for entry in theirs:
            same = next(filter(None, map(by_hash.get, self.origin_of(entry).hashes)), None)
            if entry.type == events.YearRolledForward.type and not same:
                # Both ledgers have rolled that year forward. If they differ, the record of the one
                # that had the network then is added, and counts.
                same = by_key.get(entry.row.key)
                is_stale = same and same.data["cap"] != entry.data["cap"]
                same = None if is_stale and not Facts(theirs).instead_of(entry) else same
            if same:
                self.present[entry.position] = same
        self._require_continuation(ours)
        self.taken_keys = by_key.keys()
        # The new key of each event that gets one, and the origin of each added event.
        self.keys = {
            e.row.key: self.present[e.position].row.key
            for e in theirs
            if e.position in self.present
        }
        self.origins: dict[str, Origin] = {}
        self.kept_figures: list[list[str]] | None = None

    def origin_of(self, entry: Entry) -> Origin:
        return _origin(entry, self._their_origins)

    def _require_continuation(self, ours: Sequence[Entry]) -> None:
        matched = set(self.present.values())
        own_records = (*moves.LOCAL_TYPES, events.YearRolledForward.type)
        further = [e for e in ours if e not in matched and e.type not in own_records]
        if further and not matched:
            raise InvalidQuestion(
                "This ledger has another network with the id {name}. Give the new one its own "
                "with {option}.",
                name=self.name,
                option=Option("rename"),
            )
        if further:
            raise InvalidQuestion(
                "{name} has gone on in this ledger, from event {position} on, and the file lacks "
                "that. Two histories cannot be joined. Take the file in under another id, with "
                "{option}.",
                name=self.name,
                position=further[0].position,
                option=Option("rename"),
            )


def _origin(entry: Entry, earlier: Mapping[str, Origin]) -> Origin:
    first = earlier.get(entry.row.key) or Origin(recorded_at=entry.row.recorded_at, hashes=[])
    return Origin(recorded_at=first.recorded_at, hashes=[*first.hashes, entry.row.hash])


class Rewriting:
    """The rows that a move adds after `position`, as yet without their time and hash."""

    def __init__(
        self,
        entries: Sequence[Entry],
        ids: Mapping[str, str],
        ours: Mapping[str, Sequence[Entry]],
        position: int,
        actor: str,
    ) -> None:
        self._ids, self._position, self._actor = ids, position, actor
        self._streams = {
            old: _Stream(new, [e for e in entries if e.row.stream == old], ours[new])
            for old, new in ids.items()
            if new in ours
        }
        self.rows: list[Row] = []
        self.moved = 0
        # Pairs of an old position and the new one that stands for the same state.
        self._places = [(0, 0)]
        self._public: list[list[str]] = []
        self._has_new_figures = True
        for entry, following in pairwise([*entries, None]):
            assert entry
            self._take(entry, following)

    def position_for(self, old: int) -> int:
        """Returns the position here at which the networks stand as they did at an old one."""
        return self._places[bisect_right(self._places, old, key=lambda pair: pair[0]) - 1][1]

    def finish(self, digest: str) -> None:
        for stream in self._streams.values() if self.rows else ():
            self._add_record(stream, events.NetworkMovedIn(digest=digest, origins=stream.origins))

    def _take(self, entry: Entry, following: Entry | None) -> None:
        stream = self._streams.get(entry.row.stream)
        if stream and entry.type not in moves.LOCAL_TYPES:
            if present := stream.present.get(entry.position):
                self._reach(entry, present.position)
                return
            origin = stream.origin_of(entry)
            self._keep_public_figures(entry.position - 1, origin.recorded_at)
            self._add_event(stream, entry, origin)
            return
        if not stream:
            self._public.append(moves.content_of(entry.row))
        self._has_new_figures = True
        ends_batch = not following or following.row.recorded_at != entry.row.recorded_at
        if self.rows and (stream or ends_batch):
            first_time = stream.origin_of(entry).recorded_at if stream else entry.row.recorded_at
            self._keep_public_figures(entry.position, first_time)
            self._reach(entry, self.rows[-1].position)

    def _reach(self, entry: Entry, position: int) -> None:
        self._places.append((entry.position, max(position, self._places[-1][1])))

    def _keep_public_figures(self, position: int, recorded_at: str) -> None:
        """Adds a record to each stream whose public figures have changed by an old position."""
        for stream in self._streams.values() if self._has_new_figures else ():
            # If the network had been moved before, the figures of that still earlier ledger count.
            earlier = moves.kept_figures([e for e in stream.theirs if e.position <= position])
            now, before = list(self._public if earlier is None else earlier), stream.kept_figures
            if now != before:
                kept = len(before) if before and now[: len(before)] == before else 0
                number = stream.sequence + 1
                record = events.EarlierFiguresKept(number=number, kept=kept, added=now[kept:])
                key = self._add_record(stream, record)
                stream.origins[key] = Origin(recorded_at=recorded_at, hashes=[])
                stream.kept_figures = now
        self._has_new_figures = False

    def _add_event(self, stream: _Stream, entry: Entry, origin: Origin) -> None:
        data, key = renamed(entry.data, self._ids), entry.row.key
        if entry.type in _WITH_POSITION and "position" in data:
            data["position"] = self.position_for(int(data["position"]))
        if entry.type == events.EventRetracted.type:
            data["key"] = stream.keys.get(data["key"], data["key"])
        if entry.type == events.NetworkReceived.type:
            key = stream.keys[key] = f"{RECEIVED_PREFIX}{self._place_of_transfer(entry)}"
        if entry.type == events.YearRolledForward.type and key in stream.taken_keys:
            key = f"{key}-{self._next_position}"
        stream.origins[key] = origin
        replaces = stream.keys.get(entry.row.replaces, entry.row.replaces)
        version = type(entry.fact).version()
        draft = entry.row._replace(
            key=key, replaces=replaces, version=version, data=canonical(data)
        )
        self._reach(entry, self._add(stream, draft).position)
        self.moved += 1

    def _place_of_transfer(self, received: Entry) -> int:
        """Returns the position that a taker's key names: the giver's event's, or else its own."""
        old = received.row.key.removeprefix(RECEIVED_PREFIX)
        giver = self._streams.get(received.data["counterpart"])
        if giver and any(str(each.position) == old for each in giver.theirs):
            return self.position_for(int(old))
        return self._next_position

    @property
    def _next_position(self) -> int:
        return self._position + len(self.rows) + 1

    def _add_record(self, stream: _Stream, data: EventData) -> str:
        key, day = f"e{self._next_position}-move-{stream.sequence}", clock.today().isoformat()
        text = canonical(plain(data))
        draft = Row(
            0,
            stream.name,
            0,
            key,
            data.type,
            data.version(),
            day,
            "",
            self._actor,
            "",
            "",
            text,
            "",
        )
        return self._add(stream, draft).key

    def _add(self, stream: _Stream, draft: Row) -> Row:
        stream.sequence += 1
        row = draft._replace(
            stream=stream.name, position=self._next_position, sequence=stream.sequence
        )
        self.rows.append(row)
        return row
