"""The smaller instruments of ARegV: §§ 10, 12a, 19, 23 and 25a, § 34 Abs. 1 and § 35 Abs. 5."""

from collections.abc import Iterable, Mapping
from decimal import Decimal

from regledger.figures import Figure, Named, Quantity, equal_parts, larger, smaller, total
from regledger.law.efficiency import bonus_share
from regledger.law.periods import Period

SUPPLY_PARAMETER = Quantity(
    "supply_parameter",
    "Parameter of the supply task",
    "Parameter der Versorgungsaufgabe",
    "Anlage 2 ARegV",
    "plain",
)
LEVEL_WEIGHT = Quantity(
    "level_weight", "Weight of the level", "Gewicht der Ebene", "Anlage 2 ARegV", "fraction"
)
LEVEL_EXPANSION = Quantity(
    "level_expansion",
    "Expansion factor of the level",
    "Erweiterungsfaktor der Ebene",
    "Anlage 2 ARegV",
    "factor",
)
COMPUTED_EXPANSION = Quantity(
    "computed_expansion",
    "Computed expansion factor",
    "Berechneter Erweiterungsfaktor",
    "§ 10 ARegV",
    "factor",
)
SUPER_EFFICIENCY = Quantity(
    "super_efficiency", "Super-efficiency", "Supereffizienzwert", "§ 12a Abs. 1 ARegV", "fraction"
)
COMPUTED_BONUS = Quantity(
    "computed_bonus", "Computed bonus", "Berechneter Effizienzbonus", "§ 12a Abs. 4 ARegV"
)
RELIABILITY = Quantity(
    "reliability",
    "Figure of reliability",
    "Kennzahl der Netzzuverlässigkeit",
    "§ 20 ARegV",
    "plain",
)
QUALITY_LIMIT = Quantity(
    "quality_limit", "Limit of the quality element", "Kappungsgrenze", "§ 20 ARegV"
)
COMPUTED_QUALITY = Quantity(
    "computed_quality",
    "Computed quality element",
    "Berechnetes Qualitätselement",
    "§§ 19, 20 ARegV",
)
MEASURE_SHARE = Quantity(
    "measure_share",
    "Share or rate of the measure",
    "Anteil oder Pauschale der Maßnahme",
    "§ 23 ARegV",
    "fraction",
)
MEASURE_CAPITAL_COSTS = Quantity(
    "measure_capital_costs", "Capital costs", "Kapitalkosten", "§ 23 Abs. 1 ARegV"
)
MEASURE_OPERATING_COSTS = Quantity(
    "measure_operating_costs",
    "Operating lump sum",
    "Betriebskostenpauschale",
    "§ 23 Abs. 1a, § 34 Abs. 12 ARegV",
)
MEASURE_COSTS = Quantity(
    "measure_costs", "Costs of the measure", "Kosten der Investitionsmaßnahme", "§ 23 ARegV"
)
MEASURE_DEDUCTION = Quantity("measure_deduction", "Deduction", "Abzugsbetrag", "§ 23 Abs. 2a ARegV")
_REFUND = "§ 35 Abs. 5 ARegV"
OPERATING_DEDUCTION = Quantity(
    "operating_deduction",
    "Lump sums in the deduction of period 3",
    "Betriebskostenpauschalen im Abzug der dritten Periode",
    _REFUND,
)
COMPUTED_REFUND = Quantity("computed_refund", "Computed refund", "Berechnete Erstattung", _REFUND)
DEDUCTION_REFUND = Quantity(
    "deduction_refund", "Refund of the deduction", "Erstattung des Abzugsbetrags", _REFUND
)
REFUND_PART = Quantity("refund_part", "Yearly refund", "Jährliche Erstattung", _REFUND)
REFUND_OUTSTANDING = Quantity(
    "refund_outstanding", "Not yet refunded", "Noch zu erstattender Betrag", _REFUND
)
RESEARCH_COSTS = Quantity("research_costs", "Research costs", "Forschungskosten", "§ 25a ARegV")
COMPUTED_COST = Quantity("computed_cost", "Computed cost", "Berechnete Kosten", "§ 11 Abs. 2 ARegV")
EARLIER_BALANCE = Quantity(
    "earlier_balance",
    "Balance from before 2009",
    "Mehr- oder Mindererlöse vor 2009",
    "§ 34 Abs. 1 ARegV",
)
EARLIER_BALANCE_PART = Quantity(
    "earlier_balance_part",
    "Part of the balance from before 2009",
    "Anteil der Mehr- oder Mindererlöse vor 2009",
    "§ 34 Abs. 1 ARegV",
)
REDISPATCH_SETUP = Quantity(
    "redispatch_setup",
    "Costs of setting up redispatch",
    "Einführungskosten Redispatch",
    "§ 34 Abs. 15 ARegV",
)

_RESEARCH_SHARE = Decimal("0.5")
OPERATING_RATE = Decimal("0.008")
_CONSTRUCTION_RATE, _CONSTRUCTION_RATE_FROM = Decimal("0.002"), 2019
SPREAD_OVER_YEARS, LAST_YEARS_DEDUCTED = 20, 3
# § 34 Abs. 15: preparation up to 30 September 2021, the joint data exchange from then to 2023.
REDISPATCH_SETUP_YEARS = {"preparation": range(2019, 2022), "data_exchange": range(2021, 2024)}


def level_expansion(parameters: Iterable[tuple[Figure, Figure]], year: int, level: str) -> Named:
    """Returns a level's expansion factor, from each parameter in the base year and now.

    Area and connections count half each, and a station's load in full.
    """
    growth = [larger((now - then) / then, 0) for then, now in parameters]
    return LEVEL_EXPANSION(1 + total(growth) / max(len(growth), 1), year, level)


def expansion_factor(levels: Iterable[tuple[Figure, Figure]], year: int) -> Named:
    return COMPUTED_EXPANSION(total(weight * factor for weight, factor in levels), year)


def efficiency_bonus(values: tuple[Figure, Figure], efficient_costs: Figure, year: int) -> Named:
    return COMPUTED_BONUS((bonus_share(values) * efficient_costs).round(), year)


def quality_element(
    levels: Iterable[tuple[Figure, Figure, Figure]],
    money_factor: Figure,
    limit: Figure | None,
    year: int,
) -> Named:
    """Returns Q_t, from each level's reference, own minutes of interruption, and customers."""
    amount = (
        total((reference - own) * customers for reference, own, customers in levels) * money_factor
    )
    return COMPUTED_QUALITY(
        (larger(smaller(amount, limit), -limit) if limit else amount).round(), year
    )


def operating_costs(in_service: Figure, being_built: Figure, rate: Figure, year: int) -> Figure:
    early = _CONSTRUCTION_RATE if year >= _CONSTRUCTION_RATE_FROM else rate
    return in_service * rate + being_built * early


def measure_deduction(costs: Mapping[int, Figure], rates: Mapping[int, Figure], name: str) -> Named:
    """Returns a measure's costs of its last three years, with interest.

    They are deducted because the next caps hold them again.
    """
    first, *later = sorted(costs)
    balance = costs[first] * (1 + rates[first] / 2)
    for year in later:
        balance = balance * (1 + rates[year]) + costs[year] * (1 + rates[year] / 2)
    return MEASURE_DEDUCTION(balance.round(), max(costs), name)


def refund(deducted: Figure, operating: Figure, year: int) -> Named:
    """Returns what the caps of period 3 were lowered by, less the part from the lump sums."""
    return COMPUTED_REFUND(larger(deducted - operating, 0).round(), year)


def refund_parts(amount: Figure, years: range) -> dict[int, Named]:
    """Splits a refund into equal parts without interest. The last part takes the odd cents."""
    return {year: REFUND_PART(part, year) for year, part in equal_parts(amount, years).items()}


def research_surcharge(costs: Figure, funded: Figure, covered: Figure) -> Figure:
    return _RESEARCH_SHARE * larger(costs - funded - covered, 0)


def earlier_balance_part(balance: Figure, rate: Figure, period: Period) -> Figure:
    """Returns one year's part of a balance from before incentive regulation.

    Half of the balance bears interest, as under § 11 StromNEV. The sum is spread evenly over period
    1.
    """
    return (balance * (1 + rate / 2) / len(period.years)).round()
