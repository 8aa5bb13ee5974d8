"""A year's costs and cap by the network's own decision, before any adjustment."""

from contextlib import suppress

from regledger.calculations.capital.deduction import deduction_of, recorded_difference
from regledger.calculations.decision.terms import COMPUTED, Decision, decision_of
from regledger.calculations.network import Network, memoised
from regledger.errors import Unanswerable
from regledger.figures import Figure, Named
from regledger.law import cap, periods
from regledger.law.capital import deduction as capital_deduction
from regledger.law.productivity import productivity_term


@memoised
def cost_basis(network: Network, year: int) -> tuple[Named | None, cap.CostBasis]:
    """The deduction and the costs before indexing, by the network's own decision."""
    decision = decision_of(network, periods.period_of(network.kind.sector, year).number)
    assert decision
    has_one = decision.covers(periods.CAPITAL_COSTS)
    deduction = _deduction(network, decision, year) if has_one else None
    return deduction, cap.cost_basis(decision.base, deduction, year)


@memoised
def original(network: Network, year: int) -> Figure:
    """What the network's own decision determined, before any transfer."""
    decision = decision_of(network, periods.period_of(network.kind.sector, year).number)
    assert decision
    of, basis = "determined", cost_basis(network, year)[1]
    ratio = network.public.determined_ratio(decision.period, year)
    productivity = productivity_term(decision.productivity_factor, decision.period, year, of)
    terms = [
        decision.base.non_controllable,
        cap.indexed_costs(basis.total, ratio, productivity, None, year, of),
        decision.releases.get(year),
    ]
    return cap.booked(term for term in terms if term)


def _deduction(network: Network, decision: Decision, year: int) -> Named | None:
    if stated := decision.deductions.get(year):
        difference = recorded_difference(network, year)
        if not difference:
            return stated
        relieved = capital_deduction.relieved(stated, difference, decision.period, year)
        return cap.CAPITAL_COST_DEDUCTION(relieved, year, "relieved")
    with suppress(Unanswerable):
        note = COMPUTED(item=cap.CAPITAL_COST_DEDUCTION.title)
        return cap.CAPITAL_COST_DEDUCTION(deduction_of(network, year).amount.noting(note), year)
    return None
