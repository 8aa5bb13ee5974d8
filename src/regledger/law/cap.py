"""§ 4 with Anlage 1 ARegV: the regulatory formula."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from regledger.figures import Figure, Named, Quantity, constant, total
from regledger.law.periods import Period

TOTAL_COSTS = Quantity("total_costs", "Total costs", "Ausgangsniveau", "§ 6 Abs. 1 ARegV")
EFFICIENCY = Quantity("efficiency", "Efficiency", "Effizienzwert", "§ 12, § 24 ARegV", "fraction")
BASE_NON_CONTROLLABLE = Quantity(
    "base_non_controllable",
    "Non-controllable costs of the base year",
    "Dauerhaft nicht beeinflussbare Kostenanteile im Basisjahr",
    "§ 11 Abs. 2, § 24 Abs. 2 ARegV",
)
CAPITAL_COST_DEDUCTION = Quantity(
    "capital_cost_deduction", "Capital cost deduction", "Kapitalkostenabzug", "§ 6 Abs. 3 ARegV"
)
REMAINING_COSTS = Quantity(
    "remaining_costs", "Remaining costs", "Verbleibende Gesamtkosten", "§ 11 Abs. 3 ARegV"
)
TEMPORARILY_NON_CONTROLLABLE = Quantity(
    "temporarily_non_controllable",
    "Temporarily non-controllable costs",
    "Vorübergehend nicht beeinflussbare Kostenanteile",
    "§ 11 Abs. 3 ARegV",
)
CONTROLLABLE = Quantity(
    "controllable", "Controllable costs", "Beeinflussbare Kostenanteile", "§ 11 Abs. 4 ARegV"
)
DISTRIBUTION_FACTOR = Quantity(
    "distribution_factor", "Distribution factor V_t", "Verteilungsfaktor", "§ 16 ARegV", "factor"
)
EFFICIENCY_BONUS = Quantity("efficiency_bonus", "Efficiency bonus", "Effizienzbonus", "§ 12a ARegV")
YEARLY_BONUS = Quantity(
    "yearly_bonus", "Yearly bonus B_0/T", "Jährlicher Bonus", "§ 12a Abs. 5 ARegV"
)
EXPANSION_FACTOR = Quantity(
    "expansion_factor", "Expansion factor", "Erweiterungsfaktor", "§ 10 ARegV", "factor"
)
COST_BASIS = Quantity("cost_basis", "Costs before indexing", "Kostenbasis", "Anlage 1 ARegV")
INDEXED_COSTS = Quantity(
    "indexed_costs", "Indexed costs", "Fortgeschriebene Kostenanteile", "Anlage 1 ARegV"
)
CAPITAL_SURCHARGE = Quantity(
    "capital_surcharge", "Capital cost surcharge", "Kapitalkostenaufschlag", "§ 10a ARegV"
)
QUALITY_ELEMENT = Quantity("quality_element", "Quality element", "Qualitätselement", "§ 19 ARegV")
GRANTED_ADJUSTMENT = Quantity(
    "granted_adjustment", "Granted adjustment", "Genehmigte Anpassung", "§ 4 Abs. 4 ARegV"
)
HARDSHIP = Quantity("hardship", "Hardship", "Härtefall", "§ 4 Abs. 4 Satz 1 Nr. 2 ARegV")
OTHER_ADJUSTMENTS = Quantity(
    "other_adjustments", "Other adjustments", "Sonstige Anpassungen", "§ 4 Abs. 4 ARegV"
)
CAP = Quantity("cap", "Revenue cap", "Erlösobergrenze", "§ 4 Abs. 3 bis 5, Anlage 1 ARegV")
DETERMINED = Quantity(
    "determined", "Determined cap", "Festgelegte Erlösobergrenze", "§ 4 Abs. 2, Anlage 1 ARegV"
)
ROLLED_FORWARD = Quantity(
    "rolled_forward", "Cap fixed on 1 January", "Erlösobergrenze zum 1. Januar", "§ 28 Nr. 1 ARegV"
)
PRINTED_CAP = Quantity(
    "printed", "Cap printed in the decision", "Erlösobergrenze laut Beschluss", "§ 4 Abs. 2 ARegV"
)
DEVIATION = Quantity(
    "deviation", "Determined less printed cap", "Abweichung vom Beschluss", "§ 4 Abs. 2 ARegV"
)


@dataclass(frozen=True)
class BaseYear:
    """What a decision fixes for a whole period."""

    period: Period
    total_costs: Figure
    non_controllable: Named
    efficiency: Figure
    bonus: Named | None


class CostBasis(NamedTuple):
    total: Named
    parts: list[Named]
    # In period 5.
    unindexed: Named | None = None


def cost_basis(base: BaseYear, deduction: Figure | None, year: int) -> CostBasis:
    """Returns KA_vnb,t + (1 − V_t) × KA_b,t + B_0 / T, the costs that are indexed."""
    period = base.period
    rest = base.total_costs - base.non_controllable
    remaining = REMAINING_COSTS(rest - deduction if deduction else rest, year)
    ka_vnb = TEMPORARILY_NON_CONTROLLABLE(remaining * base.efficiency, year)
    ka_b = CONTROLLABLE(remaining - ka_vnb, year)
    v_t = DISTRIBUTION_FACTOR(constant(period.count(year)) / period.removal_years, year)
    basis = ka_vnb + (1 - v_t) * ka_b
    if not base.bonus:
        return CostBasis(COST_BASIS(basis, year), [ka_vnb, ka_b, v_t])
    b_0_by_t = YEARLY_BONUS(base.bonus / len(period.years), year)
    return CostBasis(COST_BASIS(basis + b_0_by_t, year), [ka_vnb, ka_b, v_t, b_0_by_t])


def indexed_costs(
    basis: Figure, vpi_ratio: Figure, pf_t: Figure, ef_t: Figure | None, year: int, of: str = ""
) -> Named:
    """Returns the cost basis × (VPI_t / VPI_0 − PF_t) × EF_t."""
    indexed = basis * (vpi_ratio - pf_t)
    return INDEXED_COSTS(indexed * ef_t if ef_t else indexed, year, of)


def rounded_sum(terms: Iterable[Figure]) -> Figure:
    """Adds up a cap's unrounded terms, and rounds the sum to the cent."""
    return total(terms).round()
