"""Decides which events count: of those about one thing, the latest that is not retracted."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date
from operator import attrgetter
from typing import Any, TypeVar, cast

from regledger.events import EventRetracted, NetworkRegistered
from regledger.events.base import EventData
from regledger.projections import owners
from regledger.projections.entries import About, Entry

M = TypeVar("M", bound=EventData)
Days = tuple[tuple[str, str], ...]
"""Pairs of a stream and the day as of which it is read. Any other stream takes the latest day."""


def retractions(entries: Sequence[Entry]) -> dict[str, Entry]:
    """Returns each retracted key, with the first event that retracted it."""
    return {key: entry for entry in reversed(entries) if entry.retracts for key in entry.retracts}


def standing(entries: Sequence[Entry], as_of: date | None) -> list[Entry]:
    """Returns the events that had occurred by `as_of` and are not retracted.

    A retraction holds for every date, even if it is itself dated after `as_of`.
    """
    kept = list(entries)
    if gone := retractions(entries):
        kept = [e for e in kept if e.row.key not in gone and e.type != EventRetracted.type]
    if as_of is None:
        return kept
    # A scenario holds whichever day is asked about. Its dates only say when it was thought up.
    assumed = [entry for entry in kept if entry.is_of_scenario]
    real = [entry for entry in kept if not entry.is_of_scenario]
    return occurred_by(real, as_of.isoformat()) + assumed


def occurred_by(entries: Sequence[Entry], day: str) -> list[Entry]:
    # A registration holds for every date: users register a network today and then enter its past.
    return [e for e in entries if e.occurred_on <= day or e.type == NetworkRegistered.type]


class Facts:
    """A stream's standing events. Of those about the same thing, only the latest counts."""

    def __init__(self, entries: Sequence[Entry]) -> None:
        self.entries = entries
        self._latest: defaultdict[str, dict[About, Entry[Any]]] = defaultdict(dict)
        self._superseding: set[str] = set()
        self._by_year: dict[str, dict[int, list[Entry[Any]]]] = {}
        self._owners = owners.spellings(entries)
        self._respelled = list(map(self._with_one_spelling, entries)) if self._owners else entries
        for entry in self._respelled:
            latest = self._latest[entry.type]
            rival = latest.setdefault(entry.about, entry)
            if rival is not entry:
                self._superseding.add(entry.type)
                if rival.rank < entry.rank:
                    latest[entry.about] = entry

    def _with_one_spelling(self, entry: Entry[Any]) -> Entry[Any]:
        """Returns an event with its owner spelled as in all others, so that they are one owner."""
        typed = entry.data.get("owner")
        if typed is None or typed == (usual := self.spelling_of(typed)):
            return entry
        return entry.with_data(entry.data | {"owner": usual})

    def spelling_of(self, owner: str) -> str:
        """Returns the spelling under which an owner appears, whatever its case and blanks."""
        return self._owners.get(owners.key_of(owner), owner)

    def one(self, model: type[M], *about: object) -> Entry[M] | None:
        """Returns the event of a type that counts for a subject, such as a year."""
        if self._owners and "owner" in model.about:
            about = tuple(
                self.spelling_of(value) if name == "owner" and isinstance(value, str) else value
                for name, value in zip(model.about, about, strict=True)
            )
        return self._latest[model.type].get(about)

    def find(self, model: type[M], *about: object) -> M | None:
        """Returns the data of the event that `one` finds."""
        entry = self.one(model, *about)
        return entry.fact if entry else None

    def all(self, model: type[M]) -> Collection[Entry[M]]:
        return self._latest[model.type].values()

    def by_year(self, model: type[M]) -> Mapping[int, Sequence[Entry[M]]]:
        """Returns the events of each year, in an order that does not depend on their recording."""
        if model.type not in self._by_year:
            years: dict[int, list[Entry[M]]] = {}
            for entry in in_order(self.all(model)):
                years.setdefault(entry.data["year"], []).append(entry)
            self._by_year[model.type] = years
        return self._by_year[model.type]

    def of_year(self, model: type[M], year: int) -> list[M]:
        """Returns what the events of one year say."""
        return [entry.fact for entry in self.by_year(model).get(year, ())]

    def chosen_for(self, model: type[M], year: int) -> M | None:
        """Returns a choice that holds from year to year: this year's, or else the last before."""
        chosen = self.by_year(model)
        since = max((each for each in chosen if each <= year), default=None)
        return None if since is None else chosen[since][0].fact

    def instead_of(self, entry: Entry[M]) -> Entry[M] | None:
        """Returns the event that supersedes a standing one, if any does."""
        latest = self._latest[entry.type].get(self._with_one_spelling(entry).about)
        return latest if latest and latest.position != entry.position else None

    def with_superseded(self, model: type[M]) -> list[Entry[M]]:
        """Returns all standing events of a type, also those that a later one supersedes."""
        return [cast(Entry[M], entry) for entry in self._respelled if entry.type == model.type]

    def history(self, entry: Entry[M]) -> list[Entry[M]]:
        """Returns an event and those that it supersedes, the oldest first."""
        if entry.type not in self._superseding:
            return [entry]
        alike = (e for e in self._respelled if e.type == entry.type and e.about == entry.about)
        return cast(list[Entry[M]], sorted(alike, key=attrgetter("rank")))

    def as_of(self, day: str) -> "Facts":
        return Facts(occurred_by(self.entries, day))


def in_order(entries: Iterable[Entry[M]]) -> list[Entry[M]]:
    """Sorts events by what they are about."""
    return sorted(entries, key=lambda entry: ["" if v is None else str(v) for v in entry.about])
