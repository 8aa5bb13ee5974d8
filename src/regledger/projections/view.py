"""The ledger at one point in time."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import Any

from regledger.answers.base import Citation
from regledger.errors import NotFound
from regledger.events import NetworkRegistered
from regledger.events.base import POOL, PUBLIC, SHARED_STREAMS
from regledger.law import RULES_VERSION
from regledger.lazy import cached_property
from regledger.notes import Language
from regledger.projections.entries import Entry
from regledger.projections.facts import Facts, standing
from regledger.projections.network import Network, kind_of
from regledger.projections.pool import Pool
from regledger.projections.public import Public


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
    # Unrecorded events, laid over the ledger.
    assumed: Sequence[Entry] = ()

    def is_visible(self, stream: str) -> bool:
        return self.sees is None or self.sees(stream)

    def entries(self, stream: str) -> Sequence[Entry]:
        if not self.is_visible(stream):
            return []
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
        self._shared = cache(self._read)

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
        entries = (
            entry for read in {stream, *SHARED_STREAMS} for entry in self.facts(read).entries
        )
        return {entry.position: Citation(**entry.citation()) for entry in entries}

    def network_ids(self) -> list[str]:
        return [stream for stream in self.point.streams() if stream not in SHARED_STREAMS]

    def find_network(self, name: str) -> Network | None:
        facts = self.facts(name)
        registration = facts.one(NetworkRegistered)
        if not registration:
            return None
        pool = self.pool if kind_of(registration).is_in_pool else None
        return Network(registration, facts, self.public, pool)

    def network(self, name: str) -> Network:
        if network := self.find_network(name):
            return network
        if self.point.is_visible(name) and self.point.comes_later(name):
            raise NotFound(f"{name} was not yet recorded at position {self.point.position}.")
        raise NotFound.among({*self.network_ids()} - {name}, "network", name)

    def _read(self, stream: str) -> Facts:
        given = self._given.get(stream)
        return given or Facts(standing(self.point.entries(stream), self.point.as_of))
