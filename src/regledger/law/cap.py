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
    """KA_vnb + (1 - V_t) KA_b + B_0/T: the costs that move with prices and productivity."""
    period = base.period
    rest = base.total_costs - base.non_controllable
    remaining = REMAINING_COSTS(rest - deduction if deduction else rest, year)
    efficient = TEMPORARILY_NON_CONTROLLABLE(remaining * base.efficiency, year)
    inefficient = CONTROLLABLE(remaining - efficient, year)
    removed = DISTRIBUTION_FACTOR(constant(period.count(year)) / period.removal_years, year)
    basis = efficient + (1 - removed) * inefficient
    parts = [efficient, inefficient, removed]
    if base.bonus:
        parts.append(YEARLY_BONUS(base.bonus / len(period.years), year))
        basis = basis + parts[-1]
    return CostBasis(COST_BASIS(basis, year), parts)


def indexed_costs(
    basis: Figure,
    price_ratio: Figure,
    productivity: Figure,
    expansion: Figure | None,
    year: int,
    of: str = "",
) -> Named:
    indexed = basis * (price_ratio - productivity)
    return INDEXED_COSTS(indexed * expansion if expansion else indexed, year, of)


def booked(terms: Iterable[Figure]) -> Figure:
    """A cap is the sum of its unrounded terms, to the cent."""
    return total(terms).round()
