"""Anlage 1 ARegV for one network and one year.

    EO_t = KA_dnb,t
         + (KA_vnb,t + (1 − V_t) × KA_b,t + B_0 / T) × (VPI_t / VPI_0 − PF_t) × EF_t
         + KKA_t + Q_t + (VK_t − VK_0) + S_t

The arithmetic of the second line is in `law/cap.py`. `cap/adjusted.py` adds S_t and the notes.
Other provisions add a few further terms, which stand in the same list below.

This is the cap with all its adjustments. The one that a decision fixes at the start of the period
is worked out in `decision/determined.py`.
"""

from typing import NamedTuple

from regledger.calculations.cap import terms
from regledger.calculations.costs.passed import PeriodCosts
from regledger.calculations.decision.terms import Rules
from regledger.calculations.network import Network
from regledger.figures import Named


class CapParts(NamedTuple):
    # What is added up. A term that the year does not have is left out.
    terms: list[Named]
    # The figures behind the indexed costs.
    factors: list[Named]
    # The amount of each cost that passes through.
    items: list[Named]


def cap_parts(network: Network, rules: Rules, costs: PeriodCosts, year: int) -> CapParts:
    """Returns the terms of a year's cap, all but S_t."""
    indexed = terms.indexed_costs(network, rules, year)
    found = [
        terms.non_controllable_costs(network, rules, costs, year),  # KA_dnb,t
        indexed.amount,  # (KA_vnb,t + (1 − V_t) × KA_b,t + B_0 / T) × (…) × EF_t
        indexed.unindexed,  # In period 5: the capital costs, which are not indexed
        indexed.printed_difference,  # In period 5: the printed cap less our formula's
        terms.capital_surcharge(network, rules, year),  # KKA_t
        terms.transformation_element(network, year),  # KANU, for gas
        terms.quality_element(network, rules, year),  # Q_t
        terms.congestion_incentive(network, year),  # § 17, for electricity transmission
        terms.volatile_change(costs, year),  # VK_t − VK_0
        *terms.granted_adjustments(network, year),  # § 4 Abs. 4
    ]
    items = [cost.in_force[year] for cost in costs.passed]
    return CapParts([term for term in found if term], indexed.factors, items)
