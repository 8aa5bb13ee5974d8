"""§ 17 with § 34 Abs. 9 ARegV: the transmission operators' share in their congestion costs."""

from collections.abc import Mapping
from decimal import Decimal

from regledger.errors import MissingInput
from regledger.figures import Figure, Named, Quantity, larger, smaller, total
from regledger.law.periods import require_in_force

CONGESTION_COSTS = Quantity(
    "congestion_costs", "Congestion management costs", "Engpassmanagementkosten", "Anlage 5 ARegV"
)
CONGESTION_ITEM = Quantity(
    "congestion_item", "Item of congestion costs", "Kosten- oder Erlösart", "Anlage 5 ARegV"
)
TREND = Quantity("trend", "Linear trend", "Wert der linearen Trendfunktion", "§ 17 Abs. 1 ARegV")
CORRECTION = Quantity("correction", "Statutory correction", "Korrekturbetrag", "§ 34 Abs. 9 ARegV")
REFERENCE = Quantity("reference", "Reference value", "Referenzwert", "§ 17 Abs. 1 ARegV")
SAVING = Quantity("saving", "Saving", "Differenz zum Referenzwert", "§ 17 Abs. 2 ARegV")
INCENTIVE = Quantity(
    "incentive", "Joint incentive", "Gemeinsame Beteiligung", "§ 17 Abs. 2, § 34 Abs. 9 ARegV"
)
CONGESTION_SHARE = Quantity(
    "congestion_share", "Operator's share", "Aufteilungsschlüssel", "§ 17 Abs. 2 ARegV", "fraction"
)
CONGESTION_INCENTIVE = Quantity(
    "congestion_incentive",
    "Congestion incentive",
    "Zu- oder Abschlag für Engpassmanagement",
    "§ 17 Abs. 3, § 4 Abs. 5 ARegV",
)

# Anlage 5 Nr. 1 to 9.
COST_ITEMS = (
    "market_redispatch",
    "feed_in_management",
    "balancing_trades",
    "capacity_reserve",
    "grid_reserve",
    "special_grid_facilities",
    "interruptible_loads",
    "switchable_loads",
    "cross_border_redispatch",
)

# § 34 Abs. 9 Satz 4, in million euros. It names no correction for 2028.
_CORRECTIONS = {2022: 60, 2023: 120, 2024: 144, 2025: 144, 2026: 132, 2027: 60, 2028: 0}
_CORRECTIONS |= {2029: -24, 2030: -24, 2031: -12}
YEARS = range(min(_CORRECTIONS), max(_CORRECTIONS) + 1)
# Found in the year after, and applied from the next 1 January (§ 4 Abs. 5).
CAP_LAG = 2

_BONUS_ONLY_YEARS = range(2022, 2024)  # § 34 Abs. 9 Satz 2, 3
_BONUS_ONLY_SHARE = Decimal("0.12")
_SHARE, _LIMIT = Decimal("0.06"), 30_000_000  # § 17 Abs. 2 Satz 2


def reference_years(year: int) -> range:
    return range(year - 6, year - 1)


def reference(costs: Mapping[int, Figure], year: int) -> Named:
    """Returns a year's reference value: the trend of the costs, plus the year's correction.

    The trend is the least-squares line through five years, taken at the last of them.
    """
    require_in_force("§ 17 ARegV", YEARS, year)
    years = reference_years(year)
    if lacking := [str(y) for y in years if y not in costs]:
        raise MissingInput(
            "congestion_costs_reported",
            "the reference value of {year} needs the costs of {years}",
            year=year,
            years=", ".join(lacking),
        )
    middle = years[2]
    mean = total(costs[y] for y in years) / len(years)
    slope = total((y - middle) * costs[y] for y in years if y != middle) / sum(
        (y - middle) ** 2 for y in years
    )
    trend = TREND(mean + slope * (years[-1] - middle), year)
    return REFERENCE(trend + CORRECTION(_CORRECTIONS[year] * 1_000_000, year), year)


def saving(reference: Figure, costs: Figure, year: int) -> Named:
    return SAVING(reference - costs, year)


def incentive(saving: Figure, year: int) -> Named:
    if year in _BONUS_ONLY_YEARS:
        return INCENTIVE((_BONUS_ONLY_SHARE * larger(saving, 0)).round(), year)
    return INCENTIVE(larger(smaller(_SHARE * saving, _LIMIT), -_LIMIT).round(), year)


def operator_part(incentive: Figure, share: Figure, year: int, network: str) -> Named:
    return CONGESTION_INCENTIVE((incentive * share).round(), year + CAP_LAG, network)
