"""A plan in the making: its assumptions, and the events that it makes up from them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import TypeVar

from regledger import events
from regledger.calculations.capital.deduction import continued_capital_costs
from regledger.calculations.capital.surcharge import surcharge_if_known
from regledger.calculations.procedures.claims import open_claims
from regledger.calculations.procedures.expected import as_expected
from regledger.calculations.transfers.holder import Holder, Member
from regledger.calculations.view import View
from regledger.events.base import EVENT_TYPES, PUBLIC, EventData
from regledger.figures import Figure, Named, Note, tag
from regledger.law import periods
from regledger.law.firmness import Firmness
from regledger.law.plan import ASSUMPTIONS, SETTABLE
from regledger.projections.entries import Entry
from regledger.projections.facts import Facts
from regledger.projections.firmness import firmest, weight
from regledger.projections.made_up import made_up
from regledger.projections.typed import figure_of

Default = Callable[[], Figure | Decimal | int]
Stated = Entry[events.PlanAssumptionSet | events.InvestmentBudgetSet]
S = TypeVar("S", bound=Stated)
Shared = dict[object, Holder]

_OF_THE_PLAN = {*SETTABLE, events.InvestmentBudgetSet.type}
_APART_FROM_CAPITAL = {
    *("inflation", "upstream_change", "volume_change", "efficiency", "productivity_factor"),
    events.NonControllableCostReported.type,
    events.VolatileCostReported.type,
    events.QualityElementSet.type,
    events.CapAdjustmentGranted.type,
    events.RevenueReported.type,
    events.MonthlyRevenueReported.type,
}
# Most of a plan's work, with the assumptions that cannot move it. Plans that differ only in those
# share the results.
_SHARED: dict[Callable[..., object], set[str]] = {
    surcharge_if_known: _APART_FROM_CAPITAL,
    continued_capital_costs: _APART_FROM_CAPITAL | _OF_THE_PLAN,
}


def _inputs(assumed: Iterable[Entry], apart: set[str]) -> tuple[object, ...]:
    return tuple(
        (each.row.stream, each.type, each.row.replaces, each.row.data)
        for each in assumed
        if each.retracts or _kind_of_input(each) not in apart
    )


def _kind_of_input(entry: Entry) -> str:
    """Returns the name of an assumption, and of any other event its type."""
    return entry.fact.assumption if isinstance(entry.fact, events.PlanAssumptionSet) else entry.type


class Draft:
    def __init__(self, view: View, name: str, until: int, shared: Shared) -> None:
        self._view, recorded = view, view.network(name)
        # An application counts as if it were approved, in its own year and in all that follow.
        self.real, self.claims = as_expected(recorded), open_claims(recorded)
        *_, self.fourth, self.fifth = periods.PERIODS[self.real.kind.sector]
        self.years = range(max(view.point.today.year, self.fourth.years[0]), until + 1)
        self.notes: list[Note] = []
        # By name and group, and then by year.
        self.assumed: dict[tuple[str, str], dict[int, Named]] = {}
        # The event that each rests on, if any.
        self.sources: dict[tuple[str, str, int], Stated | None] = {}
        self._made_up: dict[str, list[Entry]] = {}
        self.network = self.real
        self._shared, self._earlier = shared, dict(shared)

    def add(self, stream: str, model: type[EventData], **data: object) -> None:
        day = self._view.point.today.isoformat()
        self._made_up.setdefault(stream, []).append(made_up(stream, model, day, data))

    def overrule(self, entry: Entry, **data: object) -> None:
        """Adds an event that counts in place of a real one, as a scenario demands."""
        stream, day = entry.row.stream, self._view.point.today.isoformat()
        other = made_up(stream, EVENT_TYPES[entry.type], day, data, entry.position)
        other.is_of_scenario = True
        self._made_up.setdefault(stream, []).append(other)

    def settle(self) -> None:
        """Makes `network` hold all that was added."""
        known = {PUBLIC: self._view.facts(PUBLIC)} | {m.id: m.facts for m in self.real.members}
        facts = {
            stream: Facts([*own.entries, *self._made_up.get(stream, ())])
            for stream, own in known.items()
        }
        self.network = View(self._view.point, facts=facts).network(self.real.id)
        for calculation, apart in _SHARED.items():
            self.share(calculation, apart=apart)

    def share(
        self,
        calculation: Callable[..., object],
        *alike: object,
        before: int = 0,
        apart: set[str] = _OF_THE_PLAN,
    ) -> None:
        """Lets plans that differ only in what is `apart`, and agree in `alike`, share results."""
        inputs = _inputs(self._view.point.assumed, apart)
        for member in self.network.members:
            if earlier := self._shared.get(key := (calculation, member.id, alike, before, inputs)):
                member.network.adopt(earlier, calculation, before)
            self._shared[key] = member.network

    @property
    def first_assumed(self) -> int:
        """Returns the first year that any assumption reaches. Ask only after the public ones are
        made."""
        public = (year for row in self.assumed.values() for year in row)
        return min(self.years.start, self.fifth.years[0], *public)

    def discard(self) -> None:
        """Frees a plan that was only a step between two others."""
        for network in [member.network for member in (*self.network.members, *self.real.members)]:
            network.discard()
        self._shared.clear()
        self._shared.update(self._earlier)
        vars(self).clear()

    @property
    def has_scenario(self) -> bool:
        """Whether a scenario assumes more than rates and budgets."""
        assumed = self._view.point.assumed
        return any(e.is_of_scenario and e.firmness is not Firmness.ASSUMED for e in assumed)

    def without_scenario(self, member: Member) -> Holder | None:
        """Returns a member as the ledger alone has it, with its applications as if approved."""
        if not self.has_scenario:
            return member.network
        recorded = View(replace(self._view.point, assumed=())).find_network(member.id)
        return as_expected(recorded) if recorded else None

    def when_recorded(self, entry: Entry) -> Holder | None:
        """Returns the network by what was recorded up to an entry, and had occurred by its day."""
        point = self._view.point.at_position(entry.position)
        return View(point.on_day(date.fromisoformat(entry.occurred_on))).find_network(self.real.id)

    def planned(self, member: Member) -> Holder:
        return self.network.members_by_id[member.id].network

    def stated(self) -> Iterator[Stated]:
        yield from self.real.facts.all(events.PlanAssumptionSet)
        yield from self.real.facts.all(events.InvestmentBudgetSet)

    def in_force(self, entries: Sequence[S], year: int) -> S | None:
        """Returns the assumption that holds in a year. A scenario's go before the ledger's own."""
        begun = (entry for entry in entries if (entry.fact.year or 0) <= year)
        return max(begun, key=lambda e: (weight(e), e.fact.year or 0, e.rank), default=None)

    def rates(self, name: str) -> list[Stated]:
        rates = self.real.facts.all(events.PlanAssumptionSet)
        return [entry for entry in rates if entry.fact.assumption == name]

    def goes_before(self, name: str, year: int, reports: Sequence[Entry]) -> bool:
        """Says whether a scenario's rate takes the place of what is planned for a year.

        A rate without a year leaves the running year alone, whose cap is already in force.
        """
        rate = self.in_force(self.rates(name), year)
        if not (rate and reports and year in self.years):
            return False
        is_meant = rate.fact.year or year > self.years.start
        return bool(is_meant) and firmest([rate, *reports]) is rate

    def assume(
        self,
        name: str,
        year: int,
        default: Default,
        of: str = "",
        given: Sequence[Stated] | None = None,
    ) -> Named:
        """Returns an assumption's value in a year: as stated, or else its default.

        A year that changes nothing refers to the one before, so that a workbook's rows follow.
        """
        kind, row = ASSUMPTIONS[name], self.assumed.setdefault((name, of), {})
        if year not in row:
            given = self.rates(name) if given is None else given
            entry = self.sources[name, of, year] = self.in_force(given, year)
            value: Figure | Decimal | int
            if entry:
                fact = entry.fact
                number = fact.rate if isinstance(fact, events.PlanAssumptionSet) else fact.amount
                value = figure_of(kind.quantity, number, year, tag(of, "recorded"))
            else:
                value = default()
            before = row.get(year - 1)
            is_same = before and before.value == kind.quantity(value).value
            is_carried = before and is_same and self.sources[name, of, year - 1] is entry
            row[year] = kind.quantity(before if before and is_carried else value, year, of)
        return row[year]

    def for_period(self, name: str, default: Default, of: str = "") -> Named:
        return self.assume(name, self.fifth.years[0], default, of)
