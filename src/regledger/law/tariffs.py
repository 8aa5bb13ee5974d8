"""§§ 14 to 17 and 20 with Anlagen 3 and 4 StromNEV: from each level's costs to its prices."""

from calendar import isleap, monthrange
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from regledger.errors import BadValue, Unanswerable, said
from regledger.figures import ZERO, Figure, Named, Quantity, Unit, constant, rounded, tag, total
from regledger.words import Label


def _quantity(name: str, en: str, de: str, section: str, unit: Unit = "euro") -> Quantity:
    return Quantity(name, en, de, f"{section} StromNEV", unit)


COST_CENTRE = _quantity("cost_centre", "Cost centre", "Kostenstelle", "§ 13, Anlage 2")
ALLOCATED = _quantity("allocated_costs", "Own costs", "Eigene Kosten", "§ 14 Abs. 3, § 21 Abs. 1")
CASCADED = _quantity("cascaded_costs", "Cascaded costs", "Gewälzte Kosten", "§ 14")
VOLUME = Quantity("volume", "Load or energy", "Leistung oder Arbeit", "Anlage 5 StromNEV", "plain")
SETTING = Quantity(
    "tariff_setting",
    "Setting of the operator",
    "Festsetzung des Netzbetreibers",
    "§ 17 StromNEV",
    "plain",
)
SPECIFIC_COSTS = _quantity(
    "specific_costs",
    "Specific costs, €/kW",
    "Spezifische Jahreskosten, €/kW",
    "§ 16 Abs. 1",
    "plain",
)
KNEE = Quantity("knee", "Knee at 2,500 h", "Knickpunkt bei 2.500 h", "Anlage 4 StromNEV", "factor")
EXACT_PRICE = _quantity(
    "exact_price", "Unrounded price", "Ungerundeter Preis", "§ 17 Abs. 3 bis 5", "plain"
)
PRICE = _quantity("price", "Price", "Preis", "§ 17", "plain")
PUBLISHED_PRICE = _quantity(
    "published_price", "Published price", "Veröffentlichter Preis", "§ 17", "plain"
)
FINAL_CHANGE = Quantity(
    "final_change",
    "Final less provisional",
    "Endgültig abzüglich vorläufig",
    "§ 20 Abs. 1 EnWG",
    "plain",
)
PRICE_CHANGE = Quantity(
    "price_change",
    "Change since the year before",
    "Änderung zum Vorjahr",
    "§ 21 StromNEV, GasNEV",
    "plain",
)
MEAN_PRICE = _quantity(
    "mean_price", "Price, weighted by days", "Preis, nach Tagen gewichtet", "§ 17", "plain"
)
SIDE_REVENUE = _quantity(
    "position_revenue",
    "Unrounded revenue of a position",
    "Ungerundeter Erlös einer Position",
    "§ 20",
    "plain",
)
Rounding = Callable[[Figure], Figure]
"""Turns an exact price into the one that is published."""

APPLIED = Quantity(
    "applied_surcharge",
    "Surcharge applied for",
    "Beantragter Kapitalkostenaufschlag",
    "§ 10a ARegV",
)
_CHECK = "§ 20 StromNEV, § 16 GasNEV"
SALES = Quantity("sales", "Revenue from charges", "Erlöse aus Netzentgelten", _CHECK)
TO_COVER = Quantity(
    "costs_to_cover", "Costs to cover", "Zu deckende Kosten", "§ 21 Abs. 1 StromNEV, GasNEV"
)
REMAINDER = Quantity("check_remainder", "Revenue less costs", "Verprobungsdifferenz", _CHECK)

LEVELS = ("HoeS", "HoeS/HS", "HS", "HS/MS", "MS", "MS/NS", "NS")
LEVEL_NAMES = {
    "HoeS": Label("Extra-high voltage", "Höchstspannung"),
    "HoeS/HS": Label("Transformation extra-high/high voltage", "Umspannung Höchst-/Hochspannung"),
    "HS": Label("High voltage", "Hochspannung"),
    "HS/MS": Label("Transformation high/medium voltage", "Umspannung Hoch-/Mittelspannung"),
    "MS": Label("Medium voltage", "Mittelspannung"),
    "MS/NS": Label("Transformation medium/low voltage", "Umspannung Mittel-/Niederspannung"),
    "NS": Label("Low voltage", "Niederspannung"),
}
TRANSMISSION_LEVELS = LEVELS[:2]
LOW_VOLTAGE = LEVELS[-1]
KNEE_HOURS, YEAR_HOURS = 2500, 8760
HIGHEST_START = Decimal("0.2")
TRANSMISSION_STARTS = {"HoeS": Decimal("0.1"), "HoeS/HS": Decimal("0.15")}
# § 19 Abs. 1 leaves the monthly price open. A sixth of the upper band's is the custom.
_MONTHS_FOR_A_YEAR = 6
_CENTS = 100


class Use(NamedTuple):
    """Peaks in kW and energy in kWh: of one withdrawal, or summed over those of a band."""

    load: Figure
    energy: Figure

    @property
    def is_below(self) -> bool:
        return self.energy.value < (self.load * KNEE_HOURS).value


class Band(NamedTuple):
    """€/kW and ct/kWh."""

    capacity: Figure
    energy: Figure

    def charge(self, use: Use) -> Figure:
        return self.capacity * use.load + self.energy * use.energy / _CENTS


class Prices(NamedTuple):
    below: Band
    above: Band

    def band_for(self, use: Use) -> Band:
        return self.below if use.is_below else self.above

    def charge(self, use: Use) -> Figure:
        return self.band_for(use).charge(use)

    @property
    def flat(self) -> tuple[Figure, ...]:
        return *self.below, *self.above


class PricesByWholeHours(Prices):
    """The prices of a sheet that rounds the hours of use, so that 2,499.5 count as 2,500."""

    def band_for(self, use: Use) -> Band:
        is_below = use.energy.value < (use.load * (KNEE_HOURS - Decimal("0.5"))).value
        return self.below if is_below else self.above


def load_by_days(peaks: Mapping[int, Figure], year: int) -> Figure:
    """Returns the sum of monthly peaks, each weighted by its month's days against a mean month."""
    weighted = total(peak * monthrange(year, month)[1] for month, peak in peaks.items())
    return weighted * 12 / (365 + isleap(year))


PRICE_NAMES = ("below_capacity", "below_price", "above_capacity", "above_price")


def named_prices(quantity: Quantity, prices: Iterable[Figure], year: int, of: str) -> Prices:
    a, b, c, d = (
        quantity(price, year, tag(of, name))
        for price, name in zip(prices, PRICE_NAMES, strict=True)
    )
    return Prices(Band(a, b), Band(c, d))


@dataclass(frozen=True)
class Demand:
    peak: Figure
    below: Use
    above: Use
    start: Figure
    # What this level takes from the one above it.
    draw: Use
    unmetered: Use | None = None


@dataclass(frozen=True)
class Level:
    own: Named
    cascaded: Named
    specific: Named
    knee: Named
    prices: Prices


def cascade(
    costs: Mapping[str, Named],
    upstream: Figure,
    demand: Mapping[str, Demand],
    year: int,
    of: str = "",
    positions: Callable[[str, Prices, str], list[Named]] = lambda *_: [],
) -> dict[str, Level]:
    """Passes the costs down from the highest level to the lowest.

    The next level pays like any customer, and what it pays is its cascaded cost. `positions` gives
    the revenue of a level's further positions at some prices, under a name.
    """
    names, levels, carried = [name for name in LEVELS if name in demand], {}, upstream
    for name, lower in zip(names, [*names[1:], None], strict=True):
        at, here = tag(of, name), demand[name]
        cascaded = CASCADED(carried, year, at)
        draw = demand[lower].draw if lower else None
        knee = KNEE(_knee(here, [use for use in (here.unmetered, draw) if use], name), year, at)
        covered = costs[name] + cascaded
        specific = SPECIFIC_COSTS(_specific(covered, here, knee, name, positions), year, at)
        prices = named_prices(EXACT_PRICE, prices_from(specific, here.start, knee), year, at)
        levels[name] = Level(costs[name], cascaded, specific, knee, prices)
        carried = prices.charge(draw) if draw else ZERO
    return levels


def _specific(
    costs: Figure,
    demand: Demand,
    knee: Figure,
    level: str,
    positions: Callable[[str, Prices, str], list[Named]],
) -> Figure:
    """Returns the specific costs at which a level's whole revenue covers its costs.

    All prices rise in a straight line with the specific costs, and so does each position's revenue.
    So two points of that line are enough.
    """

    def at(specific: int) -> list[Named]:
        a, b, c, d = prices_from(constant(specific), demand.start, knee)
        return positions(level, Prices(Band(a, b), Band(c, d)), f"{specific} € je kW")

    if not (fixed := at(0)):
        return costs / demand.peak
    rest, weight = costs - total(fixed), demand.peak + total(at(1)) - total(fixed)
    if weight.value <= 0 or rest.value < 0:
        raise Unanswerable(
            "No prices cover the costs of the level {level:name}: its positions bring in more "
            "than it costs, or give back more than it earns. Check their volumes.",
            level=level,
        )
    return rest / weight


def prices_from(specific: Figure, start: Figure, knee: Figure) -> tuple[Figure, ...]:
    """Returns the prices: each band's intercept and slope, times the specific costs."""
    lower, upper = (knee - start) / KNEE_HOURS, (1 - knee) / (YEAR_HOURS - KNEE_HOURS)
    return (
        specific * start,
        specific * lower * _CENTS,
        specific * (knee - upper * KNEE_HOURS),
        specific * upper * _CENTS,
    )


def _knee(demand: Demand, further: list[Use], level: str) -> Figure:
    try:
        return _lawful_knee(demand, further)
    except BadValue as error:
        raise Unanswerable(
            "The forecast allows no lawful simultaneity function at the level {level:name}: "
            "{condition} (Anlage 4 StromNEV).",
            level=level,
            condition=said(error),
        ) from None


def _lawful_knee(demand: Demand, further: list[Use]) -> Figure:
    """Returns the knee, which is the simultaneity g at 2,500 hours.

    By Anlage 4 Nr. 2, all peaks, each weighted by its g, must add up to the coincident peak.
    """
    if demand.below.energy.value > (demand.below.load * KNEE_HOURS).value:
        raise BadValue("the lower band is used for more than 2,500 hours")
    if demand.above.is_below:
        raise BadValue("the upper band is used for less than 2,500 hours")
    if any(use.energy.value > (use.load * YEAR_HOURS).value for use in (demand.above, *further)):
        raise BadValue("a withdrawal is used for more than 8,760 hours")
    below, above = (
        Use(*map(total, zip(first, *(use for use in further if use.is_below == side), strict=True)))
        for first, side in ((demand.below, True), (demand.above, False))
    )
    at_knee = below.energy / KNEE_HOURS
    at_full = (above.energy - above.load * KNEE_HOURS) / (YEAR_HOURS - KNEE_HOURS)
    weight = at_knee + above.load - at_full
    if not weight.value:
        raise BadValue("no withdrawal lies between 0 and 8,760 hours, so none decides the knee")
    knee = (demand.peak - demand.start * (below.load - at_knee) - at_full) / weight
    if knee.value > 1:
        raise BadValue(
            "the coincident peak is too high for the single peaks, and g at 2,500 hours would "
            "be {knee}, above 1",
            knee=rounded(knee.value, 4),
        )
    if knee.value < demand.start.value:
        raise BadValue(
            "the coincident peak is too low, and g would fall from {start} to {knee} at 2,500 "
            "hours",
            start=demand.start.value,
            knee=rounded(knee.value, 4),
        )
    return knee


def unmetered_price(prices: Prices, use: Use, base_price: Figure, points: Figure) -> Figure:
    """Returns the energy price without load metering (§ 17 Abs. 6).

    Together with the base price, it brings in what the metered prices would on the same profile.
    """
    return (prices.charge(use) - base_price * points) / use.energy * _CENTS


def unmetered_charge(
    energy_price: Figure, energy: Figure, base_price: Figure, points: Figure
) -> Figure:
    return energy_price * energy / _CENTS + base_price * points


def monthly_price(upper_capacity_price: Figure) -> Figure:
    return upper_capacity_price / _MONTHS_FOR_A_YEAR


def default_start(level: str, is_transmission: bool) -> Figure:
    return constant(
        TRANSMISSION_STARTS.get(level, HIGHEST_START) if is_transmission else HIGHEST_START
    )
