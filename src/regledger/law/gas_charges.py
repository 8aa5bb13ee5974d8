"""The charges of a gas distribution network (§ 18 GasNEV).

The statute prescribes no formula. Real price sheets use steps, zones or a function, and the price
of a zone is the slope of that function between the zone's limits.
"""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import NamedTuple

from regledger.figures import ZERO, Figure, Operand, Quantity, Unit, constant

UNMETERED, METERED = "SLP", "RLM"
LEVELS = (UNMETERED, METERED)
# § 3 Abs. 1 Nr. 1 KAV
HIGHEST_REBATE = "0.1"
# The gas day begins at this hour, German time.
DAY_BEGINS = 6
HOUSEHOLD_ENERGY = 20_000
# An unmetered customer's peak in kW is factor × (its yearly MWh) ^ exponent.
PEAK_FACTOR, PEAK_EXPONENT = Decimal("1.52"), Decimal("0.857")


def _quantity(name: str, en: str, de: str, paragraph: str, unit: Unit = "plain") -> Quantity:
    return Quantity(name, en, de, f"{paragraph} GasNEV", unit)


VOLUME = _quantity(
    "gas_volume", "Customers, energy or peak", "Kunden, Arbeit oder Leistung", "§ 16"
)
SETTING = _quantity("gas_setting", "Choice of the operator", "Vorgabe des Netzbetreibers", "§ 18")
SHARE = _quantity("gas_share", "Share of the costs", "Kostenanteil", "§ 18 Abs. 5", "fraction")
REBATE = Quantity("gas_rebate", "Municipal rebate", "Kommunalrabatt", "§ 3 KAV", "fraction")
LIMIT = _quantity("upper_limit", "Upper limit", "Obergrenze", "§ 18 Abs. 5")
PRICE = _quantity("gas_price", "Price", "Preis", "§ 18")
EXACT_PRICE = _quantity("unscaled_price", "Price before scaling", "Preis vor Skalierung", "§ 18")
PUBLISHED_PRICE = _quantity(
    "published_gas_price", "Published price", "Preis laut Preisblatt", "§ 18"
)
TARGET = _quantity(
    "costs_in_prices",
    "Costs for the energy, capacity and base prices",
    "Kosten für Arbeits-, Leistungs- und Grundpreise",
    "§ 18 Abs. 1",
    "euro",
)
COSTS = _quantity("gas_cost_block", "Block of costs", "Kostenblock", "§ 18 Abs. 5", "euro")
SUM = _quantity("gas_volume_sum", "Sum over all customers", "Summe über alle Kunden", "§ 18 Abs. 5")
PARAMETER = _quantity("curve_parameter", "Parameter", "Parameter", "§ 18 Abs. 5")
CURVE = _quantity("curve_charge", "Charge by the curve", "Entgelt nach der Kurve", "§ 18", "euro")
PEAK = _quantity("assumed_peak", "Assumed peak, kW", "Angenommene Höchstlast, kW", "§ 18 Abs. 4")
SCALE = _quantity("price_scale", "Scale of the prices", "Skalierung der Preise", "§ 16", "factor")
GROUP_REVENUE = _quantity(
    "group_revenue", "Revenue of a group", "Erlös einer Kundengruppe", "§ 16", "euro"
)
MEAN_PRICE = _quantity("mean_gas_price", "Mean price, ct/kWh", "Mittlerer Preis, ct/kWh", "§ 18")
BASE_CHARGE = _quantity("base_charge", "Base price", "Grundpreis", "§ 18 Abs. 4", "euro")
ENERGY_CHARGE = _quantity("energy_charge", "Energy charge", "Arbeitsentgelt", "§ 18 Abs. 3", "euro")
CAPACITY_CHARGE = _quantity(
    "capacity_charge", "Capacity charge", "Leistungsentgelt", "§ 18 Abs. 3", "euro"
)


class Curve(NamedTuple):
    """The function F(x) = x × (D + A / (1 + (x/B)^C)) of an energy or a peak.

    D is the price of local transport, which everyone pays. A is the price of local distribution,
    which large customers use less: one of the size B pays half of it. C says how fast it falls.
    """

    a: Figure
    b: Figure
    c: Figure
    d: Figure

    def __call__(self, x: Figure) -> Figure:
        return x * (self.d + self.a / damping(x, self.b, self.c))


def damping(x: Figure, b: Figure, c: Figure) -> Figure:
    return 1 + (x / b) ** c


def assumed_peak(energy: Figure, factor: Operand, exponent: Operand) -> Figure:
    """Returns the peak in kW of a customer without load metering, from its yearly kWh."""
    return constant(factor) * (energy / 1000) ** exponent


def secant(charge: Callable[[Figure], Figure], lower: Figure, upper: Figure) -> Figure:
    """Returns the one price that gives the same rise of the charge from one limit to the next."""
    return (charge(upper) - charge(lower)) / (upper - lower)


class Tier(NamedTuple):
    """A step or a zone. `base` is in euros a year, and the last tier may have no limit."""

    up_to: Figure | None
    price: Figure
    base: Figure


def tier_of(tiers: Sequence[Tier], x: Figure) -> int:
    """Returns the index of the first tier whose limit is not exceeded, or else of the last."""
    fitting = (n for n, tier in enumerate(tiers) if not tier.up_to or x.value <= tier.up_to.value)
    return next(fitting, len(tiers) - 1)


def in_its_tier(tiers: Sequence[Tier], index: int, x: Figure) -> Figure:
    """Returns a quantity, marked with the range in which this tier's prices hold."""
    upper = tiers[index].up_to if index < len(tiers) - 1 else None
    lower = lower_limit(tiers, index).value if index else Decimal(-1)
    return x.within(lower, upper.value if upper else None)


def lower_limit(tiers: Sequence[Tier], index: int) -> Figure:
    return (tiers[index - 1].up_to if index else None) or ZERO


def in_euros(amount: Figure, is_energy: bool) -> Figure:
    """Converts a quantity times its price to euros. Energy has its prices in cents."""
    return amount / 100 if is_energy else amount


def zone_charge(zones: Sequence[Tier], index: int, x: Figure, is_energy: bool) -> Figure:
    """Returns a zone's base amount, plus its price for what exceeds the zone below."""
    zone = zones[index]
    excess = x - lower_limit(zones, index) if index else x
    return zone.base + in_euros(zone.price * excess, is_energy)


def base_amount_after(zones: Sequence[Tier], is_energy: bool) -> Figure:
    """Returns what the given zones cost when all are full, which is the next one's base amount."""
    if not zones:
        return ZERO
    return zone_charge(zones, len(zones) - 1, lower_limit(zones, len(zones)), is_energy)


# The label of a group that an import has made begins with this.
BAND_MARK = "≤"


def band_limit(energy: Decimal) -> Decimal:
    """Rounds a yearly energy up to two significant digits, and to at least 100 kWh.

    A list of unmetered customers is kept as one group for each such limit. Steps have round limits,
    so all customers of a group fall into the same step, and its revenue is exact.
    """
    if energy <= 100:
        return Decimal(100)
    unit = 10 ** (energy.adjusted() - 1)
    numerator, denominator = energy.as_integer_ratio()
    return Decimal(-(-numerator // (denominator * unit)) * unit)
