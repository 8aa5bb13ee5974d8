"""A year's costs and cap by the network's own decision, before any adjustment."""

from contextlib import suppress

from regledger import events
from regledger.calculations.capital.deduction import deduction_of, recorded_difference
from regledger.calculations.capital.year_costs import costs_of
from regledger.calculations.decision.terms import COMPUTED, Decision, decision_in
from regledger.calculations.network import Network, memoised
from regledger.errors import Unanswerable
from regledger.figures import ZERO, Asked, Figure, Kind, Named, Wording, total
from regledger.law import cap, periods, ramen
from regledger.law.capital import deduction as capital_deduction
from regledger.law.productivity import productivity_term

_ALL_INDEXED = Wording(
    Kind.MISSING,
    "The recorded decision names no capital_costs, so all its costs are indexed as "
    "operating costs.",
    Asked(events.CapDetermined.type),
)


@memoised
def cost_basis(network: Network, year: int) -> tuple[Named | None, cap.CostBasis]:
    """Returns the capital cost deduction, and the costs before indexing."""
    decision = decision_in(network, year)
    assert decision
    has_one = decision.covers(periods.CAPITAL_COSTS)
    deduction = _deduction(network, decision, year) if has_one else None
    if not decision.period.is_assumed:
        return deduction, cap.cost_basis(decision.base, deduction, year)
    removal = network.public.rule("removal_years", network.kind.sector)
    indexed = network.public.rule("indexed_capital_share", network.kind.sector)
    capital = _capital_costs(network, decision)
    return deduction, ramen.cost_basis(decision.base, capital, deduction, removal, indexed, year)


def _capital_costs(network: Network, decision: Decision) -> Figure:
    if decision.capital_costs:
        return decision.capital_costs
    quantity, year = ramen.BASE_CAPITAL_COSTS, decision.period.base_year
    with suppress(Unanswerable):
        ours = total(owner.base.total for owner in costs_of(network, year, "network").owners)
        return quantity(ours.round().noting(COMPUTED(item=quantity.title)), year)
    return quantity(ZERO.noting(_ALL_INDEXED()), year)


@memoised
def own_determined_cap(network: Network, year: int) -> Figure:
    """Returns the cap that the network's own decision determined."""
    difference = printed_difference(network, year)
    return (
        determined_by_formula(network, year) + difference
        if difference
        else determined_by_formula(network, year)
    )


@memoised
def printed_difference(network: Network, year: int) -> Named | None:
    """Returns the printed cap less our formula's, in period 5.

    There the printed cap binds, so that a mistake in our formula moves only the adjustments.
    """
    decision = decision_in(network, year)
    if not (decision and decision.period.is_assumed and year in decision.printed):
        return None
    ours = ramen.MODELLED_CAP(determined_by_formula(network, year), year)
    return ramen.PRINTED_DIFFERENCE(decision.printed[year] - ours, year)


@memoised
def determined_by_formula(network: Network, year: int) -> Figure:
    """Works out the determined cap by the formula, with the indices that the decision assumed."""
    decision = decision_in(network, year)
    assert decision
    of, basis = "determined", cost_basis(network, year)[1]
    ratio = network.public.determined_ratio(decision.period, year)
    productivity = productivity_term(decision.productivity_factor, decision.period, year, of)
    terms = [
        decision.base.non_controllable,
        cap.indexed_costs(basis.total, ratio, productivity, None, year, of),
        basis.unindexed,
        decision.releases.get(year),
    ]
    return cap.rounded_sum(term for term in terms if term)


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
