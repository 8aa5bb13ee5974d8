"""The costs that pass through one period's caps, and their true-up on the account."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from regledger.calculations.decision.terms import NO_EFFECT, Decision
from regledger.calculations.network import Network, memoised
from regledger.events import NonControllableCostReported, VolatileCostReported
from regledger.figures import Figure, Kind, Named, Note, Wording
from regledger.law import cost_adjustment, periods, simplified
from regledger.law.cost_adjustment import BASE_COST, REPORTED, Moved, title
from regledger.law.cost_items import DEDUCTION_RELEASE, ITEMS, Basis, CostItem, volatile_item
from regledger.projections.entries import Entry

_NOT_ON_PLAN = Wording(
    Kind.NO_EFFECT,
    "The planned cost of {items} has no effect: the actual of the year before last counts "
    "(§ 4 Abs. 3 ARegV).",
    "Die Plankosten für {items} bleiben ohne Wirkung: Es zählen die Istkosten des vorletzten "
    "Jahres (§ 4 Abs. 3 ARegV).",
)
_FIRST_CAP = Wording(
    Kind.NO_EFFECT,
    "No cost is adjusted in the cap of 2009, so the report for {items} has no effect there.",
    "Die Erlösobergrenze 2009 wird nicht angepasst; die Meldung für {items} wirkt dort nicht.",
)
_POSITIVE_REVENUE = Wording(
    Kind.REMARK,
    "The amount for {items} is positive, though a revenue is entered as a negative amount.",
    "Der Betrag für {items} ist positiv, obwohl Erlöse negativ zu erfassen sind.",
)
_NO_ACTUAL = Wording(
    Kind.MISSING,
    "No actual cost is recorded for {items}; it counts as no difference.",
    "Für {items} sind keine Istkosten erfasst; es wird keine Differenz gebucht.",
)

_NOT_TRUED_UP = Wording(
    Kind.NO_EFFECT,
    "The actual cost of {items} has no effect: it is not trued up in this year.",
    "Die Istkosten für {items} bleiben ohne Wirkung: In diesem Jahr gibt es keinen Abgleich.",
)
_BASE_IS_ZERO = Wording(
    Kind.REMARK,
    "The decision does not name {items}, so the whole reported cost is added to the cap.",
    "Der Beschluss nennt {items} nicht; die gemeldeten Kosten gehen in voller Höhe ein.",
)

# What the user reported, or else what the ledger worked out.
Reports = dict[tuple[int, Basis], Entry | Named]


@memoised
def reports_of(network: Network) -> dict[str, Reports]:
    """Of each non-controllable item and each volatile kind. The two never share a name."""
    reports: dict[str, Reports] = {}
    for model in (NonControllableCostReported, VolatileCostReported):
        for entry in network.facts.all(model):
            year, name, basis = entry.about
            reports.setdefault(name, {})[year, basis] = entry
    return reports


@dataclass(frozen=True)
class PassedCost:
    item: CostItem
    is_volatile: bool
    base: Figure
    moved: Sequence[Moved]
    reports: dict[tuple[int, Basis], Named]
    in_force: dict[int, Named]


class PeriodCosts:
    def __init__(
        self,
        decision: Decision,
        reports: dict[str, Reports],
        moved: Callable[[str], Sequence[Moved]],
    ) -> None:
        self.decision = decision
        self._period = decision.period
        self.passed: list[PassedCost] = []
        self.cap_notes: defaultdict[int, list[Note]] = defaultdict(list)
        self.account_notes: defaultdict[int, list[Note]] = defaultdict(list)
        for name, item in ITEMS.items():
            if name in decision.items or name in reports:
                self._add(item, reports.get(name, {}), moved(name), is_volatile=False)
        for kind in sorted({*decision.volatile, *reports} - ITEMS.keys()):
            item = volatile_item(kind, kind in decision.trued_up_kinds)
            self._add(item, reports.get(kind, {}), moved(kind), decision.is_volatile(kind))

    def changes(self, year: int, *, volatile: bool) -> Iterator[tuple[Figure, Figure]]:
        """Each cost's amount in a year's cap, and in the base year."""
        return (
            (cost.in_force[year], cost_adjustment.with_moved(cost.base, cost.moved, year))
            for cost in self.passed
            if cost.is_volatile == volatile
        )

    def true_ups(self, year: int) -> tuple[list[Named], list[Note]]:
        lines, notes = [], list(self.account_notes[year])
        for cost in self.passed:
            if not cost.item.is_trued_up(year):
                continue
            if actual := cost.reports.get((year, "actual")):
                lines.append(cost_adjustment.true_up(cost.item, actual, cost.in_force[year], year))
            else:
                notes.append(_NO_ACTUAL(item=title(cost.item)))
        return lines, notes

    def _add(
        self, item: CostItem, reports: Reports, moved: Sequence[Moved], is_volatile: bool
    ) -> None:
        decision, years = self.decision, self._period.years
        base = decision.base_of(item.name)

        def is_typed(year: int, basis: Basis) -> bool:
            return isinstance(reports.get((year, basis)), Entry)

        in_cap = {year: key for year in years if (key := item.report_for(year)) in reports}
        in_account = [y for y in years if item.is_trued_up(y) and (y, "actual") in reports]
        unused_plans = [y for y in years if not item.is_on_plan(y) and is_typed(y, "planned")]
        if item.name == DEDUCTION_RELEASE and self._period.is_assumed and not (base or reports):
            return
        if item.name == DEDUCTION_RELEASE and not decision.covers(periods.MEASURE_DEDUCTION):
            idle = NO_EFFECT(title(item), periods.MEASURE_DEDUCTION.provision)
            for year in years if base and base.value else {*in_cap, *unused_plans}:
                self.cap_notes[year].append(idle)
            if not (decision.is_simplified or decision.is_blank):
                base = base or BASE_COST(0, self._period.base_year, item.name)
                in_force = cost_adjustment.repealed(item, self._period)
                self.passed.append(PassedCost(item, False, base, (), {}, in_force))
            return
        if left_out := decision.leaves_out(item.name, has_moved=bool(moved)):
            for year in [*in_cap, *unused_plans]:
                self.cap_notes[year].append(left_out)
            for year in in_account:
                self.account_notes[year].append(left_out)
            return
        for year in unused_plans:
            self.cap_notes[year].append(_NOT_ON_PLAN(item=title(item)))
        for year in years:
            is_unused = not item.is_trued_up(year) and item.is_on_plan(year + 2)
            if is_unused and is_typed(year, "actual"):
                self.account_notes[year].append(_NOT_TRUED_UP(item=title(item)))
        is_unnamed = not (base or decision.is_blank) and item.name in simplified.LARGE_ITEMS
        for year in in_cap:
            if is_unnamed and decision.is_simplified:
                self.cap_notes[year].append(_BASE_IS_ZERO(item=title(item)))
            if not cost_adjustment.is_adjusted(year):
                self.cap_notes[year].append(_FIRST_CAP(item=title(item)))
        if base or in_cap or in_account:
            used = {*in_cap.values(), *((year, "actual") for year in in_account)}
            figures = {key: reported(reports[key], item) for key in used}
            base = base or BASE_COST(0, self._period.base_year, item.name)
            in_force = cost_adjustment.amounts_in_force(item, self._period, base, figures, moved)
            self.passed.append(PassedCost(item, is_volatile, base, moved, figures, in_force))


def reported(entry: Entry | Named, item: CostItem) -> Named:
    if isinstance(entry, Named):
        return entry
    figure = entry.figure(REPORTED[entry.data["basis"]], "amount", of=item.name)
    if item.is_revenue and figure.value > 0:
        figure.notes = frozenset({_POSITIVE_REVENUE(item=title(item))})
    return figure
