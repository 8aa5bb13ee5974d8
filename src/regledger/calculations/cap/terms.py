"""Each term of the cap, from a network's facts. A term that the year does not have is None."""

from typing import NamedTuple

from regledger import events
from regledger.calculations import instruments
from regledger.calculations.costs.passed import PeriodCosts
from regledger.calculations.decision.determined import cost_basis, printed_difference
from regledger.calculations.decision.terms import COMPUTED, Decision, Rules
from regledger.calculations.network import Network
from regledger.figures import Figure, Kind, Named, Quantity, Wording, tag, total
from regledger.law import cap, cost_adjustment, periods
from regledger.law.capital.kanu import TRANSFORMATION_ELEMENT
from regledger.law.productivity import productivity_term
from regledger.projections.typed import figure_of

_DECISIONS_FACTOR = Wording(
    Kind.MISSING,
    "The period's productivity factor is not recorded (productivity_factor_set); "
    "the decision's own stands in.",
)


def non_controllable_costs(
    network: Network, rules: Rules, costs: PeriodCosts, year: int
) -> Named | None:
    """Returns KA_dnb,t: the base year's amount, with each item replaced by the year's own."""
    amounts = costs.amounts_with_base(year, volatile=False)
    old_balance = instruments.earlier_balance(network, rules.period, year)
    base: Figure
    if isinstance(rules, Decision):
        base = rules.base.non_controllable
    elif amounts or old_balance:
        base = cap.BASE_NON_CONTROLLABLE(0, rules.period.base_year)
    else:
        return None
    if old_balance:
        base = base + old_balance
    return cost_adjustment.non_controllable(base, amounts, year)


class IndexedCosts(NamedTuple):
    amount: Named | None
    factors: list[Named]
    unindexed: Named | None = None
    printed_difference: Named | None = None


def indexed_costs(network: Network, rules: Rules, year: int) -> IndexedCosts:
    """Returns the costs that follow prices and productivity. Without a decision there are none."""
    if not isinstance(rules, Decision):
        return IndexedCosts(None, [])
    ef_t = expansion_factor(network, rules, year)
    deduction, basis = cost_basis(network, year)
    vpi_ratio = network.public.adjusted_ratio(rules.period, year)
    pf_t = _productivity_term(network, rules, year)
    factors = [deduction, *basis.parts, vpi_ratio, pf_t, ef_t]
    return IndexedCosts(
        cap.indexed_costs(basis.total, vpi_ratio, pf_t, ef_t, year),
        [factor for factor in factors if factor],
        basis.unindexed,
        printed_difference(network, year),
    )


def _productivity_term(network: Network, decision: Decision, year: int) -> Named:
    """Returns PF_t by the period's published factor, and without one by the decision's."""
    if published := network.public.productivity_term(network.kind.sector, decision.period, year):
        return published
    factor = decision.productivity_factor.noting(_DECISIONS_FACTOR())
    return productivity_term(factor, decision.period, year)


def expansion_factor(network: Network, rules: Rules, year: int) -> Named | None:
    """Returns EF_t as approved, or else as worked out from the supply task."""
    if not rules.covers(periods.EXPANSION):
        return None
    if approval := network.facts.find(events.ExpansionFactorApproved, year):
        return figure_of(cap.EXPANSION_FACTOR, approval.factor)
    return _computed(cap.EXPANSION_FACTOR, instruments.expansion_factor(network, year), year)


def capital_surcharge(network: Network, rules: Rules, year: int) -> Named | None:
    """Returns KKA_t as approved."""
    approval = network.facts.find(events.CapitalSurchargeApproved, year)
    if approval and rules.covers(periods.CAPITAL_COSTS):
        return figure_of(cap.CAPITAL_SURCHARGE, approval.amount)
    return None


def transformation_element(network: Network, year: int) -> Named | None:
    element = network.facts.find(events.TransformationElementSet, year)
    return figure_of(TRANSFORMATION_ELEMENT, element.amount) if element else None


def quality_element(network: Network, rules: Rules, year: int) -> Named | None:
    """Returns Q_t as set, or else as worked out from the reliability of supply."""
    if not rules.covers(periods.QUALITY):
        return None
    if element := network.facts.find(events.QualityElementSet, year):
        return figure_of(cap.QUALITY_ELEMENT, element.amount)
    return _computed(cap.QUALITY_ELEMENT, instruments.quality_element(network, year), year)


def congestion_incentive(network: Network, year: int) -> Named | None:
    return network.pool.incentive_in_cap(network.id, year)[0] if network.pool else None


def volatile_change(costs: PeriodCosts, year: int) -> Named | None:
    """Returns VK_t − VK_0."""
    amounts = costs.amounts_with_base(year, volatile=True)
    return cost_adjustment.volatile_change(amounts, year) if amounts else None


def granted_adjustments(network: Network, year: int) -> list[Named]:
    """Returns the sum of the hardship cases, and the sum of all other granted adjustments."""
    groups: dict[Quantity, list[Named]] = {cap.HARDSHIP: [], cap.OTHER_ADJUSTMENTS: []}
    for grant in network.facts.of_year(events.CapAdjustmentGranted, year):
        group = cap.HARDSHIP if grant.kind == cap.HARDSHIP.name else cap.OTHER_ADJUSTMENTS
        of = tag(grant.kind, grant.label)
        groups[group].append(figure_of(cap.GRANTED_ADJUSTMENT, grant.amount, of=of))
    return [quantity(total(amounts), year) for quantity, amounts in groups.items() if amounts]


def _computed(quantity: Quantity, ours: Named | None, year: int) -> Named | None:
    """Puts our own calculation in the place of a binding amount, with a note that says so."""
    return quantity(ours.noting(COMPUTED(item=quantity.title)), year) if ours else None
