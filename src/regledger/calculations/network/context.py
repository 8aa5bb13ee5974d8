"""One network at one point in time: its facts, and what has been worked out from them.

It knows no calculation. Each is a function of a network, which imports the others that it needs,
and `memoised` lets it run once.
"""

from collections.abc import Callable, Iterable, Iterator
from datetime import date
from functools import cache, wraps
from inspect import unwrap
from typing import Any, NamedTuple, TypeVar, TypeVarTuple, cast

from regledger import events
from regledger.calculations.network.labels import Labels, about
from regledger.calculations.network.public import Public
from regledger.calculations.network.sides import sides
from regledger.errors import Unanswerable
from regledger.events import NetworkTransferred
from regledger.events.base import EventData
from regledger.figures import Named, Note
from regledger.law import periods
from regledger.projections.entries import Entry, kind_of, tag
from regledger.projections.facts import Days, Facts
from regledger.projections.lineage import givers, wholes
from regledger.runtime.lazy import cached_property
from regledger.words import listed, say

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")

_UNKNOWN = object()


class Recursion(NamedTuple):
    """The only ways back: a cap holds the releases of earlier accounts, which rest on their caps,
    and a new operator's approval looks at its givers' accounts."""

    releases: Callable[["Network", int, list[Note]], list[Named]]
    balance: Callable[["Network", int], Named | None]


class Surroundings(NamedTuple):
    """What a network's figures need from outside its stream."""

    public: Public
    # One for all networks; see `pool_of`.
    joint: Callable[[], object]
    # A network that it has succeeded to.
    giver: Callable[[str], "Network | None"]
    # Itself, or such a network, by what had occurred in each stream up to its day.
    as_of: Callable[[Days, str], "Network | None"]
    today: date
    recursion: Recursion


class Network:
    def __init__(self, registration: Entry, facts: Facts, surroundings: Surroundings) -> None:
        self.id = registration.row.stream
        self.name: str = registration.data["name"]
        self.kind = kind_of(registration)
        self.facts = facts
        self.surroundings = surroundings
        self.public = surroundings.public.for_network(facts)
        self.years = periods.regulated_years(self.kind.sector)
        self.adjustments = facts.by_year(events.CapAdjustmentGranted)
        self.subsidies = facts.by_year(events.SubsidyReceived)
        self.account_items = facts.by_year(events.AccountItemReported)
        self.bookings = facts.by_year(events.UnrecoveredBooked)
        self.parts = sides(facts)
        self.passed_on = next(iter(wholes(facts, events.NetworkTransferred)), None)
        self.has_transfers = bool(self.passed_on or self.parts or givers(facts))
        self.held = cache(self._held)
        self.known: dict[tuple[object, ...], Any] = {}

    def discard(self) -> None:
        """Frees its figures at once, where their cycles would wait for the collector."""
        vars(self).clear()

    def adopt(self, other: "Network", calculation: Callable[..., object], before: int = 0) -> None:
        """Takes over a calculation's results, where its inputs are the same in both: of all
        years, or of those before one."""
        wanted = unwrap(calculation)
        self.known |= {
            key: result
            for key, result in other.known.items()
            if key[0] is wanted and (not before or cast(int, key[1]) < before)
        }

    @cached_property
    def members(self) -> list["Member"]:
        """Itself, and every network that has passed to it as a whole, in whatever year."""
        return _members(self, self.surroundings.giver)

    def is_gone(self, year: int) -> bool:
        return bool(self.passed_on and self.passed_on.data["first_year"] <= year)

    def require_held(self, year: int) -> None:
        if self.passed_on and self.is_gone(year):
            taker, first = (self.passed_on.data[name] for name in ("counterpart", "first_year"))
            raise Unanswerable(
                "{network} has passed to {taker} from {first}; ask for {taker}.",
                "{network} ist ab {first} auf {taker} übergegangen; die Werte stehen bei {taker}.",
                network=self.id,
                taker=taker,
                first=first,
            )

    def has_decision_by(self, year: int) -> bool:
        begun = (period for period in periods.PERIODS[self.kind.sector] if period.years[0] <= year)
        return any(self.facts.one(events.CapDetermined, period.number) for period in begun)

    @cached_property
    def first_takeover(self) -> int:
        return min(member.since for member in self.members[1:])

    def is_shell(self, year: int) -> bool:
        """Whether it is a new operator, with nothing but the whole networks that it takes over."""
        if not self.members[1:]:
            return False
        year = max(year, self.first_takeover)
        has_part = any(not side.is_giver and side.first_year <= year for side in self.parts)
        return not (has_part or self.has_decision_by(year))

    def keeps_account(self, year: int) -> bool:
        """Whether a year without a balance is a gap. It is none before or after its operation."""
        if not self.has_transfers:
            return True
        starts = [member.since for member in self.members[1:]]
        starts += (side.first_year for side in self.parts if not side.is_giver)
        is_to_come = bool(starts) and year < min(starts) and not self.has_decision_by(min(starts))
        return not (self.is_gone(year) or is_to_come)

    def _held(self, year: int) -> list["Member"]:
        return [member for member in self.members if member.since <= year]


class Member:
    """One of the networks that a holder's figures cover, the holder itself included."""

    def __init__(
        self, network: Network, taker: "Member | None" = None, transfer: Entry | None = None
    ) -> None:
        self.network, self.id, self.facts = network, network.id, network.facts
        self.taker, self.transfer = taker, transfer
        # When it passed to its own taker, and when it reached the holder.
        self.first_year: int = transfer.data["first_year"] if transfer else 0
        self.since: int = max(self.first_year, taker.since) if taker else 0
        # What sets its owners and assets apart from the holder's.
        self.tag = self.id if taker else ""

    def whose(self, owner: str) -> str:
        """The holder's lessor may bear the id of a network that it has taken over."""
        is_taken = any(owner.partition("/")[0] == each.id for each in self.network.members[1:])
        return tag(self.id if is_taken else self.tag, owner)

    @cached_property
    def label(self) -> Labels:
        streams = [member.facts for member in self.network.members] if self.taker else [self.facts]
        positions = {entry.position for facts in streams for entry in facts.entries}
        return Labels(self.id, positions, in_notes=bool(self.taker))

    def quoted(self, figure: Named) -> Named:
        """A giver's figure as the holder shows it. The holder's own stays as it is."""
        return self.label(figure) if self.taker else figure

    def notes(self, notes: Iterable[Note]) -> Iterable[Note]:
        return about(self.id, notes) if self.taker else notes

    def takers(self, year: int) -> Iterator["Member"]:
        """Those to which it has passed by that year, the nearest first."""
        member = self
        while member.taker and member.first_year <= year:
            member = member.taker
            yield member

    def reporters(self, year: int) -> Iterator["Member"]:
        """Those whose report of a year can cover it. A new operator had no network before its
        first, so what it reports of earlier years is about that one too."""
        member = self
        while taker := member.taker:
            is_new = taker.network.is_shell(year)
            if member.first_year > (max(year, taker.network.first_takeover) if is_new else year):
                return
            yield (member := taker)

    def is_covered(self, model: type[EventData], year: int) -> bool:
        return any(taker.facts.one(model, year) for taker in self.takers(year))

    @property
    def has_stored_amounts(self) -> bool:
        """With fixed shares, its taker may have recorded the giver's approvals again."""
        return bool(self.transfer and "shares" in self.transfer.data)


def _members(holder: Network, find: Callable[[str], Network | None]) -> list[Member]:
    """The holder first, and each giver after its taker."""
    found = [Member(holder)]
    for taker in found:
        for name, transfer in givers(taker.facts).items():
            giver = find(name)
            if not giver:
                raise Unanswerable(
                    "{taker} has taken over {name}, whose events are not there.",
                    "{taker} hat {name} übernommen, dessen Ereignisse nicht vorliegen.",
                    taker=taker.id,
                    name=name,
                )
            if giver.kind.sector != holder.kind.sector:
                raise Unanswerable(
                    "{taker} has taken over {name}, but they are registered for different "
                    "sectors. Correct the registration, or retract the transfer.",
                    "{taker} hat {name} übernommen, beide sind aber für verschiedene Sparten "
                    "angelegt. Bitte die Sparte berichtigen oder den Übergang zurücknehmen.",
                    taker=taker.id,
                    name=name,
                )
            given = wholes(giver.facts, NetworkTransferred)
            if any(name == each.id for each in found) or any(
                entry.data["counterpart"] != taker.id for entry in given
            ):
                raise Unanswerable(
                    "{name} has passed as a whole to two networks, or back to itself. Retract the "
                    "{type:name} that is wrong; those of {name} have the keys {keys}.",
                    "{name} ist vollständig auf zwei Netze oder zurück auf sich selbst "
                    "übergegangen. Bitte das falsche Ereignis {type:name} zurücknehmen; die "
                    "von {name} haben die Schlüssel {keys}.",
                    name=name,
                    type=NetworkTransferred.type,
                    keys=listed(say("{key!r}", "„{key}“", key=e.row.key) for e in given),
                )
            found.append(Member(giver, taker, transfer))
    return found


def memoised(compute: Callable[[Network, *Arguments], T]) -> Callable[[Network, *Arguments], T]:
    @wraps(compute, updated=())
    def recall(network: Network, *arguments: *Arguments) -> T:
        key = (compute, *arguments)
        if (found := network.known.get(key, _UNKNOWN)) is _UNKNOWN:
            found = network.known[key] = compute(network, *arguments)
        return found  # type: ignore[no-any-return]

    return recall
