"""The ledger at one point in time."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from functools import cache
from typing import Any

from regledger.answers.base import Citation
from regledger.calculations.account.releases import account_release
from regledger.calculations.account.years import account_of
from regledger.calculations.network import Network
from regledger.calculations.network.context import Recursion, Surroundings
from regledger.calculations.network.public import Public
from regledger.calculations.transmission.pool import Pool
from regledger.errors import NotFound
from regledger.events import NetworkReceived, NetworkRegistered, NetworkTransferred
from regledger.events.base import POOL, PUBLIC, SHARED_STREAMS
from regledger.law import RULES_VERSION
from regledger.projections.facts import Days, Facts, occurred_by, standing
from regledger.projections.lineage import lineage, wholes
from regledger.projections.point import Point
from regledger.runtime.lazy import cached_property
from regledger.words import Language

_TRANSFERS = (NetworkTransferred.type, NetworkReceived.type)
_RECURSION = Recursion(account_release, lambda network, year: account_of(network, year).binding)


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
            "scenario": self.point.scenario,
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
            self.public, lambda: self.pool, network, as_of, self.point.today, _RECURSION
        )
        return network(name)

    def network(self, name: str) -> Network:
        if network := self.find_network(name):
            return network
        if self.point.is_visible(name) and self.point.comes_later(name):
            raise NotFound(
                "{name} was not yet recorded at position {position}.",
                "{name} war an Position {position} noch nicht erfasst.",
                name=name,
                position=self.point.position,
            )
        raise NotFound.among({*self.network_ids()} - {name}, "network", name)

    def _read(self, stream: str) -> Facts:
        given = self._given.get(stream)
        return given or Facts(standing(self.point.entries(stream), self.point.as_of))
