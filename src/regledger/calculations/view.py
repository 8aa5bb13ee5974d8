"""The ledger at one point in time."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from regledger.answers.base import Citation
from regledger.calculations.network.public import Public
from regledger.calculations.network.surroundings import Surroundings
from regledger.calculations.transfers.holder import Family, Holder
from regledger.calculations.transfers.replacements import REPLACEMENTS
from regledger.calculations.transmission.pool import Pool
from regledger.errors import NotFound
from regledger.events import NetworkTransferred
from regledger.events.base import SHARED_STREAMS
from regledger.law import RULES_VERSION
from regledger.projections.facts import Facts, standing
from regledger.projections.lineage import counterpart_of, lineage, wholes
from regledger.projections.point import Point
from regledger.words import Language


class View:
    def __init__(
        self, point: Point, language: Language = "en", facts: Mapping[str, Facts] | None = None
    ) -> None:
        """Makes a view of a point. `facts` replace what the point holds in those streams."""
        self.point = point
        self.language = language
        self._given = facts or {}
        self._shared = cache(self.inherited)
        self._surroundings = Surroundings(self.facts, point.today)

    @property
    def stamp(self) -> dict[str, Any]:
        """The fields that every answer has."""
        return {
            "position": self.point.position,
            "rules_version": RULES_VERSION,
            "as_of": self.point.as_of,
            "assumed": len(self.point.assumed),
            "scenario": self.point.scenario,
        }

    def facts(self, stream: str) -> Facts:
        # Networks are not kept, so that a walk over all of them stays small.
        return self._shared(stream) if stream in SHARED_STREAMS else self._read(stream)

    @property
    def public(self) -> Public:
        return self._surroundings.public

    @property
    def pool(self) -> Pool:
        return self._surroundings.pool

    def citations(self, stream: str) -> dict[int, Citation]:
        """Returns the events that a stream's figures can rest on, keyed by their position."""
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
        """Returns the streams of a network and of all that have passed to it as a whole."""
        return lineage(name, self.inherited) if self.point.is_visible(name) else []

    def takers(self, name: str) -> list[str]:
        """Returns the network that has taken this one over as a whole, its taker, and so on."""
        found = [name]
        for each in found:
            given = wholes(self.facts(each), NetworkTransferred)
            found += set(map(counterpart_of, given)).difference(found)
        return found[1:]

    def find_network(self, name: str) -> Holder | None:
        def facts_of(stream: str) -> Facts:
            # A token that may see a network also sees what that one has succeeded to.
            return self.facts(stream) if stream == name else self.inherited(stream)

        return Family(name, facts_of, self._surroundings, REPLACEMENTS).find(name)

    def network(self, name: str) -> Holder:
        if network := self.find_network(name):
            return network
        if self.point.is_visible(name) and self.point.comes_later(name):
            raise NotFound(
                "{name} was not yet recorded at position {position}.",
                name=name,
                position=self.point.position,
            )
        raise NotFound.among({*self.network_ids()} - {name}, "network", name)

    def _read(self, stream: str) -> Facts:
        given = self._given.get(stream)
        return given or Facts(standing(self.point.entries(stream), self.point.as_of))
