"""A stream as recorded, together with what a batch adds to it."""

from bisect import bisect_right, insort
from collections.abc import Iterable, Iterator
from itertools import chain
from math import inf
from operator import attrgetter

from regledger.events import EventRetracted, NetworkRegistered
from regledger.events.base import EVENT_TYPES
from regledger.projections.entries import RECORDED, About, Entry, kind_of
from regledger.projections.streams import Index, Stream
from regledger.store.chain import Tip

_REGISTERED = NetworkRegistered.type
_RANK = attrgetter("rank")


class PendingStream:
    """A stream's recorded events together with those that a batch is about to add.

    Events of the same type about the same thing, such as the revenue of 2024, have one subject and
    compete for it. They are sorted by rank once and then kept in order, so that the time to check a
    batch grows only in proportion to its size.
    """

    def __init__(self, stream: Stream) -> None:
        self.recorded, self.added = stream.index(), Index()
        last = self.recorded.entries[-1].row if self.recorded.entries else Tip()
        self.sequence, self.last_hash = last.sequence, last.hash
        self.kind = self.recorded.kind
        self._ranked: dict[tuple[str, About], list[Entry]] = {}

    def add(self, entry: Entry) -> None:
        self.added.add(entry)
        self.sequence += 1
        if self._ranked and (ranked := self._ranked.get((entry.type, entry.about))) is not None:
            insort(ranked, entry, key=_RANK)
        if entry.retracts or entry.type == _REGISTERED:
            registration = self.best(_REGISTERED, ())
            self.kind = kind_of(registration) if registration else None

    def by_key(self, key: str) -> Entry | None:
        return self.recorded.by_key.get(key) or self.added.by_key.get(key)

    def is_retracted(self, key: str) -> bool:
        return key in self.recorded.retracted or key in self.added.retracted

    def successor_of(self, key: str) -> Entry | None:
        """Returns the first event that has replaced or retracted the one with a key."""
        return self.recorded.retracted.get(key) or self.added.retracted.get(key)

    def rivals_of(self, entry: Entry) -> list[Entry]:
        """Returns the standing events about the same thing that came into the log before it."""
        subject = entry.type, entry.about
        alike = chain(*(each.by_subject.get(subject, ()) for each in (self.recorded, self.added)))
        return [each for each in self.standing(alike) if each.position < entry.position]

    def standing(self, entries: Iterable[Entry]) -> Iterator[Entry]:
        return (entry for entry in entries if not self.is_retracted(entry.row.key))

    def has_rival(self, entry: Entry) -> bool:
        """Says whether another event has the same subject as an entry that was added."""
        subject = entry.type, entry.about
        return subject in self.recorded.by_subject or len(self.added.by_subject[subject]) > 1

    def best(self, event_type: str, about: About, until: str | None = None) -> Entry | None:
        """Returns the event that counts for a subject, or None if none does.

        With `until` it looks only at events that had occurred by that day, and leaves out the
        shipped figures.
        """
        subject = event_type, about
        if (ranked := self._ranked.get(subject)) is None:
            rivals = (index.by_subject.get(subject, ()) for index in (self.recorded, self.added))
            ranked = self._ranked[subject] = sorted(chain(*rivals), key=_RANK)
        end = bisect_right(ranked, (RECORDED, until, inf), key=_RANK) if until else len(ranked)
        while end and self.is_retracted(ranked[end - 1].row.key):
            del ranked[end := end - 1]
        return ranked[end - 1] if end and not (until and ranked[end - 1].is_shipped) else None

    def latest(self, event_type: str) -> list[Entry]:
        """Returns the event that counts for each subject of a type."""
        subjects = {**self.recorded.by_subject, **self.added.by_subject}
        found = (self.best(*subject) for subject in subjects if subject[0] == event_type)
        return [entry for entry in found if entry]

    @property
    def has_other_events(self) -> bool:
        """Whether any user's event stands in it, apart from registrations and retractions."""
        entries = self.standing(chain(self.recorded.entries, self.added.entries))
        formal = (_REGISTERED, EventRetracted.type)
        return any(e.type not in formal and not EVENT_TYPES[e.type].by_ledger for e in entries)
