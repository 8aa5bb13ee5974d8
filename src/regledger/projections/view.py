"""The ledger at one point in time."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cache
from typing import Any

from regledger.answers.base import Citation
from regledger.errors import NotFound
from regledger.events import NetworkReceived, NetworkRegistered, NetworkTransferred
from regledger.events.base import POOL, PUBLIC, SHARED_STREAMS
from regledger.law import RULES_VERSION
from regledger.projections.entries import Entry
from regledger.projections.facts import Days, Facts, occurred_by, standing
from regledger.projections.network import Network, Surroundings
from regledger.projections.pool import Pool
from regledger.projections.public import Public
from regledger.projections.transfers.succession import lineage, wholes
from regledger.runtime.lazy import cached_property
from regledger.words import Language

_TRANSFERS = (NetworkTransferred.type, NetworkReceived.type)


@dataclass(frozen=True)
class Point:
    """A point in time, and the way to the events recorded by then."""

    position: int
    as_of: date | None
    # No figure reads the clock: this is `as_of`, else the day of the last recording seen.
    today: date
    recorded: Callable[[str], Sequence[Entry]]
    recorded_streams: Callable[[], Collection[str]]
    # Whether a stream begins only after this point.
    comes_later: Callable[[str], bool] = lambda _: False
    # For one who may not see a stream, it does not exist.
    sees: Callable[[str], bool] | None = None
    # The last position at which such a stream was one that it had succeeded to.
    seen_until: Callable[[str], int] = lambda _: 0
    # Unrecorded events, laid over the ledger.
    assumed: Sequence[Entry] = ()

    def is_visible(self, stream: str) -> bool:
        return self.sees is None or self.sees(stream)

    def entries(self, stream: str) -> Sequence[Entry]:
        return self.inherited(stream) if self.is_visible(stream) else []

    def inherited(self, stream: str) -> Sequence[Entry]:
        """For a taker's figures: at a point where a transfer stood, the giver's events were its
        own, even if that transfer has been retracted since."""
        if not self.is_visible(stream):
            last = self.seen_until(stream)
            return [entry for entry in self.recorded(stream) if entry.position <= last]
        return [*self.recorded(stream), *self._assumed_by_stream.get(stream, ())]

    def streams(self) -> list[str]:
        return sorted(filter(self.is_visible, {*self.recorded_streams(), *self._assumed_by_stream}))

    @cached_property
    def _assumed_by_stream(self) -> dict[str, list[Entry]]:
        grouped: dict[str, list[Entry]] = {}
        for entry in self.assumed:
            grouped.setdefault(entry.row.stream, []).append(entry)
        return grouped


class View:
    def __init__(
        self, point: Point, language: Language = "en", facts: Mapping[str, Facts] | None = None
    ) -> None:
        """`facts` stand in for what the point holds in those streams."""
        self.point = point
        self.language = language
        self._given = facts or {}
        self._shared = cache(self.inherited)

    @property
    def stamp(self) -> dict[str, Any]:
        """The fields that every answer has."""
        return {
            "position": self.point.position,
            "rules_version": RULES_VERSION,
            "as_of": self.point.as_of,
            "assumed": len(self.point.assumed),
        }

    def facts(self, stream: str) -> Facts:
        # Networks are not kept, so that a walk over all of them stays small.
        return self._shared(stream) if stream in SHARED_STREAMS else self._read(stream)

    @cached_property
    def public(self) -> Public:
        return Public(self.facts(PUBLIC))

    @cached_property
    def pool(self) -> Pool:
        return Pool(self.facts(POOL), self.point.today)

    def citations(self, stream: str) -> dict[int, Citation]:
        """The events that a stream's figures can rest on, by position."""
        read = [*map(self.facts, SHARED_STREAMS), *map(self.inherited, self.lineage(stream))]
        entries = (entry for facts in read for entry in facts.entries)
        return {entry.position: Citation(**entry.citation()) for entry in entries}

    def network_ids(self) -> list[str]:
        return [stream for stream in self.point.streams() if stream not in SHARED_STREAMS]

    def inherited(self, stream: str) -> Facts:
        return self._given.get(stream) or Facts(
            standing(self.point.inherited(stream), self.point.as_of)
        )

    def lineage(self, name: str) -> list[str]:
        """The streams of a network and of all that it has succeeded to."""
        return lineage(name, self.inherited) if self.point.is_visible(name) else []

    def takers(self, name: str) -> list[str]:
        """The networks to which one has passed as a whole, one after the other."""
        found = [name]
        for each in found:
            given = wholes(self.facts(each), NetworkTransferred)
            found += {entry.data["counterpart"] for entry in given}.difference(found)
        return found[1:]

    def find_network(self, name: str) -> Network | None:
        read = {name: self.facts(name)}

        def facts(stream: str) -> Facts:
            return read.get(stream) or read.setdefault(stream, self.inherited(stream))

        @cache
        def network(stream: str) -> Network | None:
            registration = facts(stream).one(NetworkRegistered)
            return registration and Network(registration, facts(stream), surroundings)

        @cache
        def view_as_of(days: Days) -> View:
            streams = {each: facts(each) for each in lineage(name, facts)}
            streams |= {each: self.facts(each) for each in SHARED_STREAMS}
            latest, then = max(day for _, day in days), {}
            for each, now in streams.items():
                own = set(occurred_by(now.entries, dict(days).get(each, latest)))
                # The two sides of a transfer stay together.
                known = occurred_by(now.entries, latest)
                then[each] = Facts([e for e in known if e in own or e.type in _TRANSFERS])
            # It reads nothing else, so an audit file holds all that it needs.
            point = replace(self.point, recorded=lambda _: (), assumed=())
            return View(replace(point, today=date.fromisoformat(latest)), self.language, then)

        def as_of(days: Days, stream: str) -> Network | None:
            return view_as_of(days).find_network(stream)

        surroundings = Surroundings(
            self.public, lambda: self.pool, network, as_of, self.point.today
        )
        return network(name)

    def network(self, name: str) -> Network:
        if network := self.find_network(name):
            return network
        if self.point.is_visible(name) and self.point.comes_later(name):
            raise NotFound(f"{name} was not yet recorded at position {self.point.position}.")
        raise NotFound.among({*self.network_ids()} - {name}, "network", name)

    def _read(self, stream: str) -> Facts:
        given = self._given.get(stream)
        return given or Facts(standing(self.point.entries(stream), self.point.as_of))
