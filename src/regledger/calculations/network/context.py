"""One network at one point in time: its facts, and what has been worked out from them.

A network knows no calculation. Each calculation is a function of a network, and imports the
others that it needs.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, cast

from regledger.calculations.network.surroundings import Surroundings
from regledger.calculations.transmission.pool import Pool
from regledger.events import NetworkRegistered
from regledger.events.base import NetworkKind
from regledger.figures import Named, Note, tag
from regledger.law import periods
from regledger.projections.entries import Entry
from regledger.projections.facts import Facts
from regledger.runtime.lazy import cached_property

AccountRelease = Callable[["Network", int, list[Note]], Named | None]


class Network:
    # The steps that a higher layer does in another way for this network. See `replaceable`.
    replacements: Mapping[Callable[..., Any], Callable[..., Any]] = {}

    def __init__(
        self,
        registration: Entry[NetworkRegistered],
        facts: Facts,
        surroundings: Surroundings,
        account_release: AccountRelease,
    ) -> None:
        """Takes `account_release` to get S_t, the one term that the cap cannot import.

        The law itself goes in a circle there. A cap holds what earlier accounts release, and
        each of those accounts rests on the cap of its own year.
        """
        self.id = registration.row.stream
        self.name = registration.fact.name
        self.kind = NetworkKind(registration.fact.sector, registration.fact.role)
        self.facts = facts
        self.surroundings = surroundings
        self.account_release = account_release
        self.public = surroundings.public.for_network(facts)
        self.years = periods.regulated_years(self.kind.sector)
        self.known: dict[tuple[object, ...], Any] = {}
        self._registration = registration

    @property
    def pool(self) -> Pool | None:
        """The joint figures of electricity transmission, if the network shares in them."""
        return self.surroundings.pool if self.kind.is_in_pool else None

    @cached_property
    def own(self) -> "Reporter":
        return Reporter(self)

    def as_of(self, day: str) -> "Network":
        """Returns the network by what had occurred up to an earlier day."""
        facts, surroundings = self.facts.as_of(day), self.surroundings.as_of(day)
        return Network(self._registration, facts, surroundings, self.account_release)

    def with_entries(self, added: Mapping[str, Sequence[Entry]]) -> "Network":
        """Returns the network as if there were further events, which are given by stream."""
        facts = Facts([*self.facts.entries, *added.get(self.id, ())])
        return Network(self._registration, facts, self.surroundings, self.account_release)

    def is_gone(self, year: int) -> bool:
        """Says whether the network has ceased to exist by that year. An ordinary one never does."""
        return False

    def require_present(self, year: int) -> None:
        """Refuses a question about a year in which the network is gone."""

    def keeps_account(self, year: int) -> bool:
        """Says whether the network operates in that year, so that a missing balance is a gap."""
        return True

    def adopt(self, other: "Network", calculation: Callable[..., object], before: int = 0) -> None:
        """Takes over a memoised calculation's results from a network with the same inputs.

        With `before`, it takes only the results for the years before that one.
        """
        for key, result in other.known.items():
            if key[0] is calculation and (not before or cast(int, key[1]) < before):
                self.known[key] = result

    def discard(self) -> None:
        """Frees its figures at once. They refer to each other, and would otherwise linger."""
        vars(self).clear()


class Reporter:
    """The network whose entries a figure is made from, and the way such figures are named.

    A network's own figures keep their plain names. A statement that covers several networks uses
    a subclass, which puts each network's id in front.
    """

    # What stands in front of its figures' `of`.
    tag = ""

    def __init__(self, network: Network) -> None:
        self.network, self.id, self.facts = network, network.id, network.facts

    def whose(self, owner: str) -> str:
        """Returns the name under which an owner of its assets appears."""
        return tag(self.tag, owner)

    def notes(self, notes: Iterable[Note]) -> Iterable[Note]:
        """Returns its notes as the statement shows them."""
        return notes
