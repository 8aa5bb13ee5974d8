"""One network at one point in time. Each statement is worked out once, when first needed.

Caps and accounts feed each other: a year's account needs its cap, and that cap the releases of
earlier accounts. Asking for any figure therefore walks back in time as far as it must.
"""

from collections.abc import Callable
from contextlib import suppress
from datetime import date
from functools import cache, partial
from typing import NamedTuple

from regledger import events
from regledger.errors import Unanswerable
from regledger.events.base import EventData
from regledger.figures.figure import Figure, Named
from regledger.figures.notes import Kind, Note, Wording
from regledger.law import periods
from regledger.law.cap import ROLLED_FORWARD, CostBasis
from regledger.law.cost_items import ITEMS
from regledger.law.release import VINTAGES, Vintage
from regledger.projections import accounts, approvals, caps, holdings, releases, unrecovered
from regledger.projections.capital import deduction, measures, refund, surcharge
from regledger.projections.capital.register import Register
from regledger.projections.capital.year_costs import YearCosts
from regledger.projections.caps import CapFigures, Determined
from regledger.projections.charges import customers
from regledger.projections.charges.tariffs import Tariffs
from regledger.projections.costs import Reports, reports_by_name
from regledger.projections.decision import Decision
from regledger.projections.entries import Entry, kind_of
from regledger.projections.facts import Days, Facts
from regledger.projections.pool import Pool
from regledger.projections.public import Public
from regledger.projections.transfers import parts, succession
from regledger.projections.transfers.succession import Member
from regledger.runtime.lazy import cached_property

_WAITS_FOR_DECISION = Wording(
    Kind.NO_EFFECT,
    "{0} for {items} has no effect until that period's decision is recorded (cap_determined).",
    "{0} für {items} wirkt erst, wenn der Beschluss zu dieser Periode erfasst ist.",
)
_OUTSIDE_THE_LAW = Wording(
    Kind.NO_EFFECT,
    "{0} for {items} has no effect: ARegV covers {1} to {2} for this sector.",
    "{0} für {items} bleibt ohne Wirkung: Die ARegV gilt in dieser Sparte von {1} bis {2}.",
)

_CAP_TYPES: tuple[type[EventData], ...] = (
    events.CapitalSurchargeApproved,
    events.QualityElementSet,
    events.ExpansionFactorApproved,
    events.CapAdjustmentGranted,
    events.NonControllableCostReported,
    events.VolatileCostReported,
    events.SupplyTaskReported,
    events.ReliabilityReported,
)
_ACCOUNT_TYPES: tuple[type[EventData], ...] = (
    events.RevenueReported,
    events.SalesReported,
    events.SubsidyReceived,
    events.CapitalSurchargeSettled,
    events.AccountItemReported,
    events.RedispatchSetupReported,
    events.AccountBalanceApproved,
    events.UnrecoveredBooked,
)


class Surroundings(NamedTuple):
    """What a network's figures need from outside its stream."""

    public: Public
    pool: Callable[[], Pool]
    # A network that it has succeeded to.
    giver: Callable[[str], "Network | None"]
    # Itself, or such a network, by what had occurred in each stream up to its day.
    as_of: Callable[[Days, str], "Network | None"]
    today: date


class Network:
    def __init__(self, registration: Entry, facts: Facts, surroundings: Surroundings) -> None:
        self.id = registration.row.stream
        self.name: str = registration.data["name"]
        self.kind = kind_of(registration)
        self.facts = facts
        self.surroundings = surroundings
        self.public = surroundings.public.for_network(facts)
        self.pool = surroundings.pool() if self.kind.is_in_pool else None
        self.years = periods.regulated_years(self.kind.sector)
        self.adjustments = facts.by_year(events.CapAdjustmentGranted)
        self.subsidies = facts.by_year(events.SubsidyReceived)
        self.account_items = facts.by_year(events.AccountItemReported)
        self.bookings = facts.by_year(events.UnrecoveredBooked)
        self.parts = parts.sides(self)
        self.passed_on = next(iter(succession.wholes(facts, events.NetworkTransferred)), None)
        self.has_transfers = bool(self.passed_on or self.parts or succession.givers(facts))
        self.decision = cache(self._decision)
        self.held = cache(self._held)
        self.holdings: Callable[[periods.Period], list[holdings.Holding]] = cache(
            partial(holdings.holdings, self)
        )
        self.cost_basis: Callable[[int], tuple[Named | None, CostBasis]] = cache(
            partial(caps.cost_basis, self)
        )
        self.cap = cache(self._cap)
        self.original: Callable[[int], Figure] = cache(partial(caps.original, self))
        self.determined: Callable[[int], Determined] = cache(partial(caps.determined_cap, self))
        self.approval: Callable[[int], approvals.Approval] = cache(
            partial(approvals.approval, self)
        )
        self.account: Callable[[int], accounts.AccountFigures] = cache(
            partial(accounts.account_year, self)
        )
        self.decided_late: Callable[[int], unrecovered.Late] = cache(
            partial(unrecovered.decided_late, self)
        )
        self.release: Callable[[Vintage], releases.Release] = cache(partial(releases.Release, self))
        self.year_end: Callable[[int], releases.YearEndFigures] = cache(
            partial(releases.year_end, self)
        )
        self.surcharge = cache(self._surcharge)
        self.year_costs: Callable[[int, str], YearCosts] = cache(partial(YearCosts, self))
        self.deduction: Callable[[int], deduction.Deduction] = cache(
            partial(deduction.compute, self)
        )
        self.measure_year: Callable[..., measures.MeasureYear] = cache(
            partial(measures.measure_year, self)
        )
        self.tariffs: Callable[[int], Tariffs] = cache(partial(Tariffs, self))
        self.avoided: Callable[[int], customers.Avoided | None] = cache(
            partial(customers.avoided, self)
        )

    def discard(self) -> None:
        """Frees its figures at once, where their cycles would wait for the collector."""
        vars(self).clear()

    @cached_property
    def members(self) -> list[Member]:
        """Itself, and every network that has passed to it as a whole, in whatever year."""
        return succession.members(self, self.surroundings.giver)

    def holdings_in(self, year: int) -> list[holdings.Holding]:
        period = periods.period_of(self.kind.sector, year)
        return [each for each in self.holdings(period) if each.member.since <= year]

    def is_gone(self, year: int) -> bool:
        return bool(self.passed_on and self.passed_on.data["first_year"] <= year)

    def require_held(self, year: int) -> None:
        if self.passed_on and self.is_gone(year):
            taker, first = (self.passed_on.data[name] for name in ("counterpart", "first_year"))
            raise Unanswerable(f"{self.id} has passed to {taker} from {first}; ask for {taker}.")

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

    @property
    def caps(self) -> dict[int, CapFigures]:
        return {year: figures for year in self.cap_years if (figures := self.cap(year))}

    @cached_property
    def cap_years(self) -> list[int]:
        return [
            year
            for period in periods.PERIODS[self.kind.sector]
            for year in period.years
            if holdings.has_cap(self, period, year)
        ]

    @cached_property
    def account_years(self) -> list[int]:
        """Every year with a cap or with something to book, and what a running account spans."""
        booked = {
            entry.data["year"]
            for member in self.members
            for model in _ACCOUNT_TYPES
            for entry in member.facts.all(model)
            if entry.data["year"] >= member.since
        }
        years = {*self.cap_years, *booked.intersection(self.years)}
        years.update(m.since for m in self.members[1:] if self.account(m.since).opening)
        for vintage in VINTAGES[self.kind.sector]:
            if started := years.intersection(vintage.years):
                years.update(range(min(started), vintage.year + 1))
            elif vintage.equal_parts and self.release(vintage).annuities:
                years.add(vintage.year)
        return [year for year in sorted(years) if not self.is_gone(year)]

    @cached_property
    def year_end_years(self) -> range:
        return releases.year_end_years(self)

    @cached_property
    def unrecovered(self) -> unrecovered.Unrecovered:
        return unrecovered.unrecovered(self)

    @cached_property
    def refund(self) -> refund.Refund | None:
        return refund.of(self)

    @cached_property
    def reports(self) -> dict[str, Reports]:
        return reports_by_name(self.facts)

    @cached_property
    def register(self) -> Register:
        return Register(self)

    def _surcharge(self, year: int) -> surcharge.Surcharge | None:
        """For the cap and the account, which stand without it."""
        if self.register.is_empty:
            return None
        with suppress(Unanswerable):
            return surcharge.compute(self, year)
        return None

    def surcharge_forecast(self, year: int) -> Named | None:
        is_approved = any(
            member.facts.one(events.CapitalSurchargeApproved, year) for member in self.held(year)
        )
        ours = None if is_approved else self.surcharge(year)
        return ours.amount if ours else None

    def rolled_forward(self, year: int) -> Named | None:
        record = self.facts.one(events.YearRolledForward, year)
        return record.figure(ROLLED_FORWARD, "cap") if record else None

    def may_release(self, vintage: Vintage, year: int) -> bool:
        is_usual = year in vintage.release_years
        return is_usual or (vintage.year < year and year in self.release(vintage).years)

    def idle_cap_events(self) -> list[Note]:
        """Notes on events for years that have no cap, and on transfers without effect."""
        notes = [*succession.repeated(self), *parts.superseded(self), *refund.idle(self)]
        for member in self.members:
            entries = (entry for model in _CAP_TYPES for entry in member.facts.all(model))
            notes += member.notes(filter(None, (self._idle(member, entry) for entry in entries)))
        for side in self.parts:
            years = set(map(int, side.entry.data.get("shares", ()))).difference(self.cap_years)
            waiting = (year for year in years if not self.is_gone(year))
            notes += (_WAITS_FOR_DECISION(side.entry.type, item=year) for year in waiting)
        return notes

    def _idle(self, member: Member, entry: Entry) -> Note | None:
        year, item = entry.data["year"], ITEMS.get(entry.data.get("item", ""))
        served = {year}
        if item and item.report_for(year + 2) == (year, entry.data["basis"]):
            served = {year, year + 2} if item.is_trued_up(year) else {year + 2}
        ours = {each for each in served if each >= member.since and not self.is_gone(each)}
        if not ours or served.intersection(self.cap_years):
            return None
        is_waiting = ours.intersection(self.years)
        return _WAITS_FOR_DECISION(entry.type, item=year) if is_waiting else self._outside(entry)

    def idle_account_events(self) -> list[Note]:
        entries = (entry for model in _ACCOUNT_TYPES for entry in self.facts.all(model))
        outside = (entry for entry in entries if entry.data["year"] not in self.years)
        return [*map(self._outside, outside), *refund.idle(self)]

    def _outside(self, entry: Entry) -> Note:
        return _OUTSIDE_THE_LAW(entry.type, self.years[0], self.years[-1], item=entry.data["year"])

    def _held(self, year: int) -> list[Member]:
        return [member for member in self.members if member.since <= year]

    def _decision(self, number: int) -> Decision | None:
        entry = self.facts.one(events.CapDetermined, number)
        period = periods.period(self.kind.sector, number)
        return Decision(entry, period, self.kind, self.public, self.facts) if entry else None

    def _cap(self, year: int) -> CapFigures | None:
        period = periods.period_of(self.kind.sector, year)
        return (
            caps.adjusted_cap(self, period, year) if holdings.has_cap(self, period, year) else None
        )
