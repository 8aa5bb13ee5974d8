"""The costs that pass through one period's caps, and their true-up on the account."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from regledger import events
from regledger.calculations.decision.terms import NO_EFFECT, Decision, Rules
from regledger.calculations.network import Network
from regledger.events import NonControllableCostReported, VolatileCostReported
from regledger.figures import Asked, Figure, Kind, Named, Note, Wording
from regledger.law import cost_adjustment, periods, simplified
from regledger.law.cost_adjustment import BASE_COST, REPORTED, Moved, title
from regledger.law.cost_items import (
    DEDUCTION_RELEASE,
    ITEMS,
    UNSURE_YEARS,
    Basis,
    CostItem,
    volatile_item,
)
from regledger.projections.entries import Entry
from regledger.projections.typed import figure_of

_NOT_ON_PLAN = Wording(
    Kind.NO_EFFECT,
    "The planned cost of {items} has no effect: the actual of the year before last counts "
    "(§ 4 Abs. 3 ARegV).",
)
_FIRST_CAP = Wording(
    Kind.NO_EFFECT,
    "No cost is adjusted in the cap of 2009, so the report for {items} has no effect there.",
)
_POSITIVE_REVENUE = Wording(
    Kind.REMARK,
    "The amount for {items} is positive, though a revenue is entered as a negative amount.",
)
_NO_ACTUAL = Wording(
    Kind.MISSING,
    "No actual cost is recorded for {items}; it counts as no difference.",
    Asked(events.NonControllableCostReported.type, basis="actual"),
)
_NOT_TRUED_UP = Wording(
    Kind.NO_EFFECT, "The actual cost of {items} has no effect: it is not trued up in this year."
)
_REPEALED = Wording(
    Kind.NO_EFFECT,
    "The law no longer has this item after {0}. Later caps keep its amount of the base year, and "
    "its reports move neither a cap nor the account: {items}.",
)
_REPEALED_SINCE = Wording(
    Kind.REMARK,
    "This item counts, though it was repealed by August 2026, on a day that we lack: {items}.",
)
_BASE_IS_ZERO = Wording(
    Kind.REMARK,
    "The decision does not name {items}, so the whole reported cost is added to the cap.",
)

CostEntry = Entry[NonControllableCostReported | VolatileCostReported]
# By year and basis: what the user reported, or else what the ledger worked out.
Reports = dict[tuple[int, Basis], CostEntry | Named]


def reports_of(network: Network) -> dict[str, Reports]:
    """Returns the reports of each item and each volatile kind. The two never share a name."""
    reports: dict[str, Reports] = {}
    for cost in network.facts.all(NonControllableCostReported):
        reports.setdefault(cost.fact.item, {})[cost.fact.year, cost.fact.basis] = cost
    for other in network.facts.all(VolatileCostReported):
        reports.setdefault(other.fact.kind, {})[other.fact.year, other.fact.basis] = other
    return reports


def reported(report: CostEntry | Named, item: CostItem) -> Named:
    """Returns a report as a figure."""
    if isinstance(report, Named):
        return report
    figure = figure_of(REPORTED[report.fact.basis], report.fact.amount, of=item.name)
    if item.is_revenue and figure.value > 0:
        figure.notes |= {_POSITIVE_REVENUE(item=title(item))}
    return figure


@dataclass(frozen=True)
class YearNotes:
    """Notes for the cap and for the account of each year."""

    cap: defaultdict[int, list[Note]] = field(default_factory=lambda: defaultdict(list))
    account: defaultdict[int, list[Note]] = field(default_factory=lambda: defaultdict(list))

    def add(self, other: "YearNotes") -> None:
        for year, notes in other.cap.items():
            self.cap[year] += notes
        for year, notes in other.account.items():
            self.account[year] += notes


@dataclass(frozen=True)
class PassedCost:
    item: CostItem
    is_volatile: bool
    base: Figure
    # Amounts that join or leave the base in the course of the period.
    moved: Sequence[Moved]
    reports: dict[tuple[int, Basis], Named]
    # The amount that each year's cap holds.
    in_force: dict[int, Named]


class PeriodCosts:
    """The non-controllable and volatile costs in each cap of a period (§ 4 Abs. 3 ARegV)."""

    def __init__(
        self,
        rules: Rules,
        reports: dict[str, Reports],
        moved: Callable[[str], Sequence[Moved]] = lambda _: (),
    ) -> None:
        self._rules, self._period = rules, rules.period
        self.passed: list[PassedCost] = []
        self.notes = YearNotes()
        for name, item in ITEMS.items():
            if name in rules.items or name in reports:
                self._add(item, reports.get(name, {}), moved(name), is_volatile=False)
        for kind in sorted({*rules.volatile, *reports} - ITEMS.keys()):
            item = volatile_item(kind, kind in rules.trued_up_kinds)
            self._add(item, reports.get(kind, {}), moved(kind), rules.is_volatile(kind))

    def amounts_with_base(self, year: int, *, volatile: bool) -> list[tuple[Figure, Figure]]:
        """Returns each cost's amount in a year's cap, with its amount in the base year."""
        return [
            (cost.in_force[year], cost_adjustment.with_moved(cost.base, cost.moved, year))
            for cost in self.passed
            if cost.is_volatile == volatile
        ]

    def true_ups(self, year: int, notes: list[Note]) -> list[Named]:
        """Returns the account's lines: each actual cost less what the cap held (§ 5 Abs. 1)."""
        lines = []
        notes += self.notes.account[year]
        for cost in self.passed:
            if not cost.item.is_trued_up(year):
                continue
            if actual := cost.reports.get((year, "actual")):
                lines.append(cost_adjustment.true_up(cost.item, actual, cost.in_force[year], year))
            else:
                notes.append(_NO_ACTUAL(item=title(cost.item)))
        return lines

    def _add(
        self, item: CostItem, reports: Reports, moved: Sequence[Moved], is_volatile: bool
    ) -> None:
        rules, base = self._rules, self._rules.base_of(item.name)
        uses = _Uses(item, reports, self._period.years)
        self._note_repeal(item, base, uses)
        if item.name == DEDUCTION_RELEASE and self._period.is_assumed and not (base or reports):
            return
        if item.name == DEDUCTION_RELEASE and not rules.covers(periods.MEASURE_DEDUCTION):
            self._add_repealed(item, base, uses)
        elif reason := rules.why_left_out(item.name):
            for year in [*uses.in_cap, *uses.unused_plans]:
                self.notes.cap[year].append(reason)
            for year in uses.in_account:
                self.notes.account[year].append(reason)
        else:
            self._note_oddities(item, base, uses)
            if base or uses.in_cap or uses.in_account:
                figures = {key: reported(reports[key], item) for key in uses.keys}
                base = base or BASE_COST(0, self._period.base_year, item.name)
                held = cost_adjustment.amounts_in_force(item, self._period, base, figures, moved)
                self.passed.append(PassedCost(item, is_volatile, base, moved, figures, held))

    def _add_repealed(self, item: CostItem, base: Named | None, uses: "_Uses") -> None:
        """Takes the deduction of § 23 Abs. 2a out of the caps, where the law no longer has it."""
        years = self._period.years if base and base.value else {*uses.in_cap, *uses.unused_plans}
        for year in years:
            self.notes.cap[year].append(NO_EFFECT(title(item), periods.MEASURE_DEDUCTION.provision))
        if isinstance(self._rules, Decision) and not self._rules.is_simplified:
            base = base or BASE_COST(0, self._period.base_year, item.name)
            in_force = cost_adjustment.repealed(item, self._period)
            self.passed.append(PassedCost(item, False, base, (), {}, in_force))

    def _note_repeal(self, item: CostItem, base: Named | None, uses: "_Uses") -> None:
        if item.last_cap is None:
            return
        repealed = _REPEALED(item.last_cap, item=title(item))
        for year in self._period.years:
            if year in uses.repealed_in_cap or (base and base.value and item.is_repealed(year)):
                self.notes.cap[year].append(repealed)
            elif year in uses.in_cap and year in UNSURE_YEARS.get(item.name, ()):
                self.notes.cap[year].append(_REPEALED_SINCE(item=title(item)))
        for year in uses.repealed_in_account:
            self.notes.account[year].append(repealed)

    def _note_oddities(self, item: CostItem, base: Named | None, uses: "_Uses") -> None:
        for year in uses.unused_plans:
            self.notes.cap[year].append(_NOT_ON_PLAN(item=title(item)))
        for year in uses.unused_actuals:
            self.notes.account[year].append(_NOT_TRUED_UP(item=title(item)))
        is_simplified = isinstance(self._rules, Decision) and self._rules.is_simplified
        for year in uses.in_cap:
            if is_simplified and not base and item.name in simplified.LARGE_ITEMS:
                self.notes.cap[year].append(_BASE_IS_ZERO(item=title(item)))
            if not cost_adjustment.is_adjusted(year):
                self.notes.cap[year].append(_FIRST_CAP(item=title(item)))


class _Uses:
    """In which years of a period the reports of one cost are used, and in which they are not."""

    def __init__(self, item: CostItem, reports: Reports, years: range) -> None:
        def is_typed(year: int, basis: Basis) -> bool:
            return isinstance(reports.get((year, basis)), Entry)

        reported = [year for year in years if item.report_for(year) in reports]
        self.in_cap = [year for year in reported if not item.is_repealed(year)]
        # What is reported for the years after an item's repeal.
        self.repealed_in_cap = [year for year in reported if item.is_repealed(year)]
        self.repealed_in_account = [
            year for year in years if item.is_repealed(year) and is_typed(year, "actual")
        ]
        self.in_account = [y for y in years if item.is_trued_up(y) and (y, "actual") in reports]
        self.keys = {item.report_for(year) for year in self.in_cap}
        self.keys.update((year, "actual") for year in self.in_account)
        self.unused_plans = [y for y in years if not item.is_on_plan(y) and is_typed(y, "planned")]
        self.unused_actuals = [
            year
            for year in years
            if not (item.is_trued_up(year) or item.is_repealed(year))
            and item.is_on_plan(year + 2)
            and is_typed(year, "actual")
        ]
