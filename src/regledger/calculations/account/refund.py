"""§ 35 Abs. 5 ARegV: transmission gets back what § 23 Abs. 2a deducted in period 3.

It goes the account's way, but without interest, so it is kept beside the year's balance.
"""

from regledger import events
from regledger.calculations.capital import measures
from regledger.calculations.costs import computed as computed_costs
from regledger.calculations.costs.passed import PeriodCosts
from regledger.calculations.costs.period import costs_under
from regledger.calculations.decision.terms import NO_EFFECT, decision_in
from regledger.calculations.network import Network, Reporter, memoised, replaceable
from regledger.errors import Unanswerable
from regledger.figures import Asked, Figure, Kind, Named, Note, Wording, total
from regledger.law import instruments as law
from regledger.law import periods
from regledger.law.cost_items import DEDUCTION_RELEASE, ITEMS
from regledger.law.release import vintage_of
from regledger.projections.typed import figure_of

_COMPUTED = Wording(
    Kind.MISSING,
    "The refund under § 35 Abs. 5 ARegV is computed, and released beside the account of {0}. "
    "Record deduction_refund_approved to fix it, with 0 if an approved balance holds it.",
)
_UNKNOWN = Wording(
    Kind.MISSING,
    "The refund under § 35 Abs. 5 ARegV is left out, since the register does not give the "
    "measures' lump sums. Record deduction_refund_approved.",
)
_NO_CAPS = Wording(
    Kind.MISSING,
    "No decision on period 3 is recorded; the refund takes its caps to have held the deduction.",
    Asked(events.CapDetermined.type),
)
_INCOMPLETE = Wording(Kind.MISSING, "The refund rests on stand-ins; see the caps of period 3.")


class _InputsLacking(Exception):
    """Ends as the note `_UNKNOWN`, so it needs no words."""


class Refund:
    def __init__(
        self, network: Network, computed: Named | None, notes: list[Note], period: periods.Period
    ) -> None:
        approval = network.facts.find(events.DeductionRefundApproved)
        year = approval.year if approval else period.years[-1]
        self.vintage = vintage_of(network.kind.sector, year)
        self.computed = computed
        self.approved = figure_of(law.DEDUCTION_REFUND, approval.amount) if approval else None
        self.notes = [] if approval else notes
        self.amount = self.approved or (
            computed and law.DEDUCTION_REFUND(computed.noting(_COMPUTED(year)), year)
        )
        self.annuities: dict[int, Named] = {}
        if self.amount and self.amount.value:
            self.annuities = law.refund_parts(self.amount, self.vintage.release_years)

    def held_at_end_of(self, year: int) -> Named | None:
        if not self.annuities or not self.vintage.year <= year <= max(self.annuities):
            return None
        left = total(part for later, part in self.annuities.items() if later > year)
        return law.REFUND_OUTSTANDING(left, year)


@memoised
def refund_of(network: Network) -> Refund | None:
    if network.kind.role != "transmission":
        return None
    period = periods.period(network.kind.sector, 3)
    computed = None
    notes: list[Note] = []
    try:
        deducted = _deducted(network, period, notes)
        if deducted.value > 0:
            computed = law.refund(deducted, _operating(network, period), period.years[-1])
    except (Unanswerable, _InputsLacking):
        notes = [_UNKNOWN()]
    if computed or _UNKNOWN() in notes or network.facts.one(events.DeductionRefundApproved):
        return Refund(network, computed, notes, period)
    return None


def without_effect(network: Network) -> list[Note]:
    """Notes an approved refund of a network that can have none."""
    if network.facts.one(events.DeductionRefundApproved) and network.kind.role != "transmission":
        return [NO_EFFECT(events.DeductionRefundApproved.type, "§ 35 Abs. 5 ARegV")]
    return []


def _deducted(network: Network, period: periods.Period, notes: list[Note]) -> Figure:
    """Returns what the period's caps deducted, as a positive amount."""
    years = (year for year in period.years if not network.is_gone(year))
    amounts = [amount for year in years for amount in deducted_in(network, year, notes)]
    return (-total(amounts)).summarised(_INCOMPLETE())


@replaceable
def deducted_in(network: Network, year: int, notes: list[Note]) -> list[Named]:
    """Returns the deduction that a year's cap held, or without a decision would have held."""
    if decision := decision_in(network, year):
        return held_by(costs_under(network, decision), year)
    return from_measures(network, network.own, year, notes)


def held_by(costs: PeriodCosts, year: int) -> list[Named]:
    return [cost.in_force[year] for cost in costs.passed if cost.item.name == DEDUCTION_RELEASE]


def from_measures(
    network: Network, reporter: Reporter, year: int, notes: list[Note]
) -> list[Named]:
    key = ITEMS[DEDUCTION_RELEASE].report_for(year)
    lacking: list[Note] = []
    ours = computed_costs.computed(network, reporter, DEDUCTION_RELEASE, *key, lacking)
    if lacking:
        raise _InputsLacking
    if not ours:
        return []
    notes.append(_NO_CAPS())
    return [ours]


def _operating(network: Network, period: periods.Period) -> Named:
    """Returns the lump sums' share in all that was to be released over the period."""
    parts = [whole * years / law.SPREAD_OVER_YEARS for whole, years in lump_sums(network, period)]
    if not parts:
        raise _InputsLacking
    return law.OPERATING_DEDUCTION(total(parts).summarised(_INCOMPLETE()), period.years[-1])


@replaceable
def lump_sums(network: Network, period: periods.Period) -> list[tuple[Named, int]]:
    return lump_sums_of(network, network.own, list(period.years))


def lump_sums_of(network: Network, reporter: Reporter, years: list[int]) -> list[tuple[Named, int]]:
    """Returns each measure's deduction for lump sums, with how many of the years release it."""
    found = []
    for approval in measures.approvals(reporter):
        end = approval.fact.last_year
        if count := sum(end < year <= end + law.SPREAD_OVER_YEARS for year in years):
            found.append((measures.deduction(network, reporter, approval, "operating"), count))
    return found
