"""A stream as recorded, together with what a batch adds to it."""

from collections.abc import Iterable
from operator import attrgetter

from regledger.events import EventRetracted, NetworkRegistered
from regledger.events.base import EVENT_TYPES, NetworkKind
from regledger.lazy import cached_property
from regledger.projections.entries import About, Entry
from regledger.projections.network import kind_of
from regledger.projections.streams import Index, Stream
from regledger.store.chain import Row, Tip

_REGISTERED = NetworkRegistered.type


class Growing:
    def __init__(self, stream: Stream) -> None:
        self.recorded, self.added = stream.index(), Index()
        self.last: Row | Tip = stream.tip

    def add(self, entry: Entry) -> None:
        self.added.add(entry)
        self.last = entry.row
        if entry.retracts or entry.type == _REGISTERED:
            vars(self).pop("kind", None)

    def by_key(self, key: str) -> Entry | None:
        return self.recorded.by_key.get(key) or self.added.by_key.get(key)

    def is_retracted(self, key: str) -> bool:
        return key in self.recorded.retracted or key in self.added.retracted

    def standing(self, entries: Iterable[Entry]) -> list[Entry]:
        return [entry for entry in entries if not self.is_retracted(entry.row.key)]

    def has_rival(self, entry: Entry) -> bool:
        """Whether another event is about the same thing as one that was added."""
        subject = entry.type, entry.about
        return subject in self.recorded.by_subject or len(self.added.by_subject[subject]) > 1

    def about(self, event_type: str, about: About) -> list[Entry]:
        subject = event_type, about
        return self.standing(
            [*self.recorded.by_subject.get(subject, ()), *self.added.by_subject.get(subject, ())]
        )

    def best(self, event_type: str, about: About) -> Entry | None:
        return max(self.about(event_type, about), key=attrgetter("rank"), default=None)

    def latest(self, event_type: str) -> list[Entry]:
        """Those of a type that count."""
        subjects = {**self.recorded.by_subject, **self.added.by_subject}
        found = (self.best(*subject) for subject in subjects if subject[0] == event_type)
        return [entry for entry in found if entry]

    @cached_property
    def kind(self) -> NetworkKind | None:
        registration = self.best(_REGISTERED, ())
        return kind_of(registration) if registration else None

    @property
    def other_events(self) -> list[Entry]:
        entries = self.standing([*self.recorded.entries, *self.added.entries])
        formal = (_REGISTERED, EventRetracted.type)
        return [e for e in entries if e.type not in formal and not EVENT_TYPES[e.type].by_ledger]
