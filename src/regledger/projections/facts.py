"""Which events count: those not retracted, and of those about one thing the latest."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import date
from operator import attrgetter

from regledger.events import EventRetracted, NetworkRegistered
from regledger.events.base import EventData
from regledger.projections.entries import About, Entry

Days = tuple[tuple[str, str], ...]
"""Streams, each with a day. Any other stream takes the latest of them."""


def retractions(entries: Sequence[Entry]) -> dict[str, Entry]:
    """Each retracted key, with the first event that retracted it."""
    return {key: entry for entry in reversed(entries) if entry.retracts for key in entry.retracts}


def standing(entries: Sequence[Entry], as_of: date | None) -> list[Entry]:
    """What had occurred by `as_of`, less what is retracted, whenever that was."""
    kept = list(entries)
    if gone := retractions(entries):
        kept = [e for e in kept if e.row.key not in gone and e.type != EventRetracted.type]
    return kept if as_of is None else occurred_by(kept, as_of.isoformat())


def occurred_by(entries: Sequence[Entry], day: str) -> list[Entry]:
    # A registration holds for every date: users register a network today and then enter its past.
    return [e for e in entries if e.occurred_on <= day or e.type == NetworkRegistered.type]


class Facts:
    def __init__(self, entries: Sequence[Entry]) -> None:
        self.entries = entries
        self._latest: defaultdict[str, dict[About, Entry]] = defaultdict(dict)
        self._superseding: set[str] = set()
        for entry in entries:
            latest = self._latest[entry.type]
            rival = latest.setdefault(entry.about, entry)
            if rival is not entry:
                self._superseding.add(entry.type)
                if rival.rank < entry.rank:
                    latest[entry.about] = entry

    def one(self, model: type[EventData], *about: object) -> Entry | None:
        return self._latest[model.type].get(about)

    def all(self, model: type[EventData]) -> Collection[Entry]:
        return self._latest[model.type].values()

    def instead_of(self, entry: Entry) -> Entry | None:
        """The event that supersedes a standing one, if any does."""
        latest = self._latest[entry.type].get(entry.about)
        return latest if latest and latest.position != entry.position else None

    def history(self, entry: Entry) -> list[Entry]:
        """An event and those that it supersedes, the oldest first."""
        if entry.type not in self._superseding:
            return [entry]
        alike = (e for e in self.entries if e.type == entry.type and e.about == entry.about)
        return sorted(alike, key=attrgetter("rank"))

    def by_year(self, model: type[EventData]) -> dict[int, list[Entry]]:
        """Ordered by what they are about, so that the order of recording leaves no trace."""
        years: dict[int, list[Entry]] = {}
        for entry in in_order(self.all(model)):
            years.setdefault(entry.data["year"], []).append(entry)
        return years


def in_order(entries: Iterable[Entry]) -> list[Entry]:
    return sorted(entries, key=lambda entry: ["" if v is None else str(v) for v in entry.about])
