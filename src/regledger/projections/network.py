"""One network at one point in time. Each statement is worked out once, when first needed.

Caps and accounts feed each other: a year's account needs its cap, and that cap the releases of
earlier accounts. Asking for any figure therefore walks back in time as far as it must.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from itertools import product

from regledger import events
from regledger.errors import Unanswerable
from regledger.events.base import EventData, NetworkKind
from regledger.figure import Named
from regledger.law import periods
from regledger.law.cap import ROLLED_FORWARD
from regledger.law.cost_adjustment import REPORTED
from regledger.law.cost_items import ITEMS
from regledger.law.release import VINTAGES, Vintage
from regledger.lazy import cached_property
from regledger.notes import Kind, Note, Wording
from regledger.projections import accounts, releases
from regledger.projections.capital import deduction, measures, surcharge, transfers
from regledger.projections.capital.register import Register
from regledger.projections.capital.year_costs import YearCosts
from regledger.projections.caps import CapFigures, Determined, adjusted_cap, determined_cap
from regledger.projections.charges import customers
from regledger.projections.charges.tariffs import Tariffs
from regledger.projections.costs import PeriodCosts, Reports, reports_by_name
from regledger.projections.decision import Decision
from regledger.projections.entries import Entry
from regledger.projections.facts import Facts
from regledger.projections.pool import Pool
from regledger.projections.public import Public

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
)


def kind_of(registration: Entry) -> NetworkKind:
    return NetworkKind(registration.data["sector"], registration.data["role"])


class Network:
    def __init__(
        self, registration: Entry, facts: Facts, public: Public, pool: Pool | None
    ) -> None:
        self.id = registration.row.stream
        self.name: str = registration.data["name"]
        self.kind = kind_of(registration)
        self.facts = facts
        self.public = public.for_network(facts)
        self.pool = pool
        self.years = periods.regulated_years(self.kind.sector)
        self.adjustments = facts.by_year(events.CapAdjustmentGranted)
        self.subsidies = facts.by_year(events.SubsidyReceived)
        self.account_items = facts.by_year(events.AccountItemReported)
        self.decision = cache(self._decision)
        self.costs = cache(self._costs)
        self.cap = cache(self._cap)
        self.determined = cache(self._determined)
        self.account: Callable[[int], accounts.AccountFigures] = cache(
            partial(accounts.account_year, self)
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
        self.measure_deduction: Callable[[Entry], Named] = cache(partial(measures.deduction, self))
        self.tariffs: Callable[[int], Tariffs] = cache(partial(Tariffs, self))
        self.avoided: Callable[[int], customers.Avoided | None] = cache(
            partial(customers.avoided, self)
        )
        self.transfers = transfers.sides(self)

    def discard(self) -> None:
        """Frees its figures at once, where their cycles would wait for the collector."""
        vars(self).clear()

    @property
    def caps(self) -> dict[int, CapFigures]:
        return {year: figures for year in self.cap_years if (figures := self.cap(year))}

    @cached_property
    def cap_years(self) -> list[int]:
        return [
            year
            for period in periods.PERIODS[self.kind.sector]
            if self.facts.one(events.CapDetermined, period.number)
            for year in period.years
        ]

    @cached_property
    def account_years(self) -> list[int]:
        """Every year with a cap or with something to book, and what a running account spans."""
        booked = {e.data["year"] for model in _ACCOUNT_TYPES for e in self.facts.all(model)}
        years = {*self.cap_years, *booked.intersection(self.years)}
        for vintage in VINTAGES[self.kind.sector]:
            if started := years.intersection(vintage.years):
                years.update(range(min(started), vintage.year + 1))
            elif vintage.equal_parts and self.release(vintage).annuities:
                years.add(vintage.year)
        return sorted(years)

    @cached_property
    def year_end_years(self) -> range:
        """From the first balance until the last one is released."""
        held = [
            (year, max(self.release(vintage).years))
            for vintage in VINTAGES[self.kind.sector]
            for year in vintage.years
            if self.release(vintage).held_at_end_of(year)
        ]
        return range(held[0][0], max(last for _, last in held) + 1) if held else range(0)

    @cached_property
    def register(self) -> Register:
        return Register(self)

    def _surcharge(self, year: int) -> surcharge.Surcharge | None:
        """For the cap and the account, which stand without it."""
        with suppress(Unanswerable):
            return (
                surcharge.compute(self, year)
                if self.facts.all(events.InvestmentsReported)
                else None
            )
        return None

    def surcharge_forecast(self, year: int) -> Named | None:
        ours = (
            None if self.facts.one(events.CapitalSurchargeApproved, year) else self.surcharge(year)
        )
        return ours.amount if ours else None

    @cached_property
    def _reports(self) -> tuple[dict[str, Reports], dict[str, Reports]]:
        items, kinds = reports_by_name(self.facts)
        sources = (events.InvestmentMeasureApproved, events.ResearchCostsReported)
        if any(self.facts.all(model) for model in sources):
            for item, year, basis in product(measures.COMPUTED_ITEMS, self.years, REPORTED):
                is_reported = (year, basis) in items.get(item, ())
                if not is_reported and (ours := measures.computed_item(self, item, year, basis)):
                    items.setdefault(item, {})[year, basis] = ours
        for year in self.facts.by_year(events.GenerationReported):
            if avoided := self.avoided(year):
                items.setdefault("avoided_charges", {}).setdefault((year, "actual"), avoided.total)
        return items, kinds

    def rolled_forward(self, year: int) -> Named | None:
        record = self.facts.one(events.YearRolledForward, year)
        return record.figure(ROLLED_FORWARD, "cap") if record else None

    def vintages_that_may_release_into(self, year: int) -> Iterator[Vintage]:
        for vintage in VINTAGES[self.kind.sector]:
            is_usual = year in vintage.release_years
            if is_usual or (vintage.year < year and year in self.release(vintage).years):
                yield vintage

    def idle_cap_events(self) -> list[Note]:
        """Notes on events for years that have no cap."""
        notes = []
        for model in _CAP_TYPES:
            for entry in self.facts.all(model):
                year, item = entry.data["year"], ITEMS.get(entry.data.get("item", ""))
                served = {year}
                if item and item.report_for(year + 2) == (year, entry.data["basis"]):
                    served = {year, year + 2} if item.is_trued_up(year) else {year + 2}
                if served.intersection(self.cap_years):
                    continue
                waits = served.intersection(self.years)
                notes.append(
                    _WAITS_FOR_DECISION(model.type, item=year) if waits else self._outside(entry)
                )
        for side in self.transfers:
            years = set(map(int, side.entry.data["shares"])).difference(self.cap_years)
            notes += (_WAITS_FOR_DECISION(side.entry.type, item=year) for year in years)
        return notes

    def idle_account_events(self) -> list[Note]:
        entries = (entry for model in _ACCOUNT_TYPES for entry in self.facts.all(model))
        return [self._outside(entry) for entry in entries if entry.data["year"] not in self.years]

    def _outside(self, entry: Entry) -> Note:
        return _OUTSIDE_THE_LAW(entry.type, self.years[0], self.years[-1], item=entry.data["year"])

    def _decision(self, period: int) -> Decision | None:
        entry = self.facts.one(events.CapDetermined, period)
        return Decision(entry, self.kind, self.public, self.facts) if entry else None

    def _costs(self, period: int) -> PeriodCosts:
        decision = self.decision(period)
        assert decision is not None
        return PeriodCosts(decision, *self._reports)

    def _cap(self, year: int) -> CapFigures | None:
        decision = self.decision(periods.period_of(self.kind.sector, year).number)
        return adjusted_cap(self, decision, year) if decision else None

    def _determined(self, year: int) -> Determined:
        adjusted = self.cap(year)
        assert adjusted is not None
        return determined_cap(self, adjusted, year)
