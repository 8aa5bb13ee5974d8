"""Works out a gas network's prices from its expected cap and its forecast.

The method is our own, since the statute names none:

1. The costs are split into transport and distribution, and into energy and capacity.
2. They give a curve for energy and one for capacity, which together earn just these costs.
3. The curves are cut into steps and zones.
4. Those earn a little more or less than the curves, so they are scaled and then rounded down.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal

from regledger import events
from regledger.calculations.gas.sales import Group, Sales
from regledger.calculations.gas.sheet import GasSheet, steps_of
from regledger.calculations.network import Network, memoised
from regledger.calculations.to_cover import CostsToCover, notes_on_inputs, required
from regledger.errors import MissingInput, Unanswerable
from regledger.figures import ZERO, Figure, Kind, Named, Note, Wording, rounded, tag, total
from regledger.law import gas_charges as law
from regledger.law import tariffs
from regledger.law.gas_charges import Curve, Tier
from regledger.projections.typed import figure_if_given, figure_of
from regledger.words import formatted

_TRANSPORT, _DISTRIBUTION = "local transport", "local distribution"  # for programs
_CARRIED = Wording(
    Kind.REMARK,
    "The choices of {0} go on, with their prices for metering and their special charges.",
)
_UPSTREAM = Wording(
    Kind.REMARK,
    "The share of local transport is meant to hold the upstream costs of {0} euros, and is less.",
)
_NOTHING_TO_SCALE = Wording(
    Kind.MISSING, "All customers pay the fixed steps, so no price is left to meet the cap."
)


def pricing_of(network: Network, year: int) -> events.GasPricingChosen:
    """Returns the choices that were made for this year, or else for the last one before it."""
    if chosen := network.facts.chosen_for(events.GasPricingChosen, year):
        return chosen
    raise MissingInput(events.GasPricingChosen.type, "the charges of {year} need it", year=year)


def _require_positive(sheet: GasSheet) -> None:
    """Refuses curves that would give a rebate for using more, or a negative base price."""
    for name, tiers in sheet.tables.items():
        assert not isinstance(tiers, Curve)
        for number, tier in enumerate(tiers, 1):
            # A straight line leaves a base price that is 0 but for the last of 60 digits.
            if min(tier.price.value, rounded(tier.base.value)) < 0:
                raise Unanswerable(
                    "These curves give a negative price in row {number} of {table:name}. Lower the "
                    "exponents, or raise the share of local transport.",
                    number=number,
                    table=name,
                )


class GasTariffs:
    def __init__(self, network: Network, year: int) -> None:
        self.year, self.to_cover = year, CostsToCover(network, year)
        forecast = required(network, events.GasSalesForecastReported, year)
        self._chosen = chosen = pricing_of(network, year)
        self.sales = Sales(forecast, "forecast", chosen.special_charges)
        self._require_limits()
        self.notes: list[Note] = [*notes_on_inputs(network, year)]
        if chosen.year < year:
            self.notes.append(_CARRIED(chosen.year))
        # These prices are the operator's own, and are not worked out.
        given = GasSheet(year, steps_of(chosen.steps, year, law.SETTING, "chosen"))
        given.take_further_prices(chosen, law.SETTING, "chosen")
        self.apart = self._named(self.sales.apart_from_the_tables(given), "apart")
        self.target = law.TARGET(
            total([self.to_cover.costs, *(-x for x in self.apart.values())]), year
        )
        if self.target.value <= 0:
            raise Unanswerable("Metering and the special charges alone earn more than the cap.")

        self.shares = {name: self._setting(name) for name in ("transport_share", "energy_share")}
        self.costs = self._split_costs()
        self._peak_terms = (
            self._setting_if_given("peak_factor") or law.PEAK_FACTOR,
            self._setting_if_given("peak_exponent") or law.PEAK_EXPONENT,
        )
        self.curves = {"energy": self._curve("energy"), "capacity": self._curve("capacity")}
        energy_zones, capacity_zones = self._zones("energy"), self._zones("capacity")
        unscaled = replace(
            given, steps=given.steps or self._steps(), energy=energy_zones, capacity=capacity_zones
        )
        worked_out = replace(unscaled, steps=[]) if given.steps else unscaled
        _require_positive(worked_out)
        self.scale = self._scale(unscaled)
        self.sheet = replace(
            given,
            steps=given.steps or self._rounded_steps(unscaled.steps),
            energy=self._rounded_zones(energy_zones, "energy"),
            capacity=self._rounded_zones(capacity_zones, "capacity"),
        )
        self.sources = self._named(
            self.sales.revenue(self.sheet, "forecast", self.notes), "forecast"
        )
        self.revenue = tariffs.SALES(total(self.sources.values()).round(), year, "forecast")
        self.remainder = tariffs.REMAINDER(self.revenue - self.to_cover.costs, year)
        self.notes += self.sales.gaps(self.sheet)
        upstream = self.to_cover.capped.item("upstream_network")
        if upstream and upstream.value > (self.target * self.shares["transport_share"]).value:
            self.notes.append(_UPSTREAM(formatted(rounded(upstream.value), ",f")))

    def _require_limits(self) -> None:
        chosen = self._chosen
        has_steps = chosen.steps or chosen.step_limits
        for group in self.sales.groups:
            if not (chosen.energy_limits if group.level == law.METERED else has_steps):
                raise MissingInput(
                    events.GasPricingChosen.type,
                    "the forecast has customers at {level}, so it needs limits for their prices",
                    level=group.level,
                )

    def _named(self, amounts: dict[str, Figure], of: str) -> dict[str, Named]:
        return {name: tariffs.SALES(x, self.year, tag(of, name)) for name, x in amounts.items()}

    def _setting(self, field: str) -> Named:
        quantity = law.SHARE if field.endswith("share") else law.SETTING
        return figure_of(quantity, getattr(self._chosen, field), of=field)

    def _setting_if_given(self, field: str) -> Named | None:
        return figure_if_given(law.SETTING, getattr(self._chosen, field), of=field)

    def _peak(self, group: Group) -> Figure:
        """Returns the peak of one of a group's customers."""
        if group.peak_of_one:
            return group.peak_of_one
        assumed = law.assumed_peak(group.energy_of_one, *self._peak_terms)
        return law.PEAK(assumed, self.year, group.label)

    def _split_costs(self) -> dict[str, Named]:
        """Splits the target into energy and capacity, and each into transport and distribution."""
        transport, energy = self.shares.values()
        costs: dict[str, Named] = {}
        for name, of_target in (("energy", energy), ("capacity", 1 - energy)):
            amount = self.target * of_target
            for network, share in ((_TRANSPORT, transport), (_DISTRIBUTION, 1 - transport)):
                of = tag(name, network)
                costs[of] = law.COSTS(amount * share, self.year, of)
        return costs

    def _curve(self, name: str) -> Curve:
        """Returns the curve that earns the costs of energy, or of capacity, on the forecast."""
        year, is_energy = self.year, name == "energy"
        b, c = self._setting(f"{name}_turning_point"), self._setting(f"{name}_exponent")
        plain, damped = [], []
        for group in self.sales.groups:
            x = group.energy_of_one if is_energy else self._peak(group)
            plain.append(group.customers * x)
            damped.append(group.customers * x / law.damping(x, b, c))
        if not total(plain).value:
            raise Unanswerable("The forecast has no peak, so capacity can have no price.")

        def price(network: str, volumes: list[Figure], parameter: str) -> Named:
            summed = law.SUM(total(volumes), year, tag(name, network))
            in_euros = self.costs[tag(name, network)] / summed
            exact = in_euros * 100 if is_energy else in_euros
            return law.PARAMETER(exact, year, tag(name, parameter))

        return Curve(price(_DISTRIBUTION, damped, "a"), b, c, price(_TRANSPORT, plain, "d"))

    def _secants(
        self, field: str, limits: Sequence[Decimal], charge: Callable[[Figure], Figure]
    ) -> list[tuple[Named, Figure, Figure]]:
        """Returns each tier's limit, its price in euros, and the charge at its lower limit."""
        uppers = [figure_of(law.LIMIT, x, of=tag(field, n)) for n, x in enumerate(limits, 1)]
        charges: dict[Figure, Figure] = {
            upper: law.CURVE(charge(upper), self.year, upper.of) for upper in uppers
        }

        def at(limit: Figure) -> Figure:
            return ZERO if limit is ZERO else charges[limit]

        pairs = zip([ZERO, *uppers], uppers, strict=False)
        return [(upper, law.secant(at, lower, upper), at(lower)) for lower, upper in pairs]

    def _steps(self) -> list[Tier]:
        """Cuts the sum of both curves into steps, whose base prices leave no jump between them."""

        def charge(energy: Figure) -> Figure:
            peak = law.assumed_peak(energy, *self._peak_terms)
            return self.curves["energy"](energy) / 100 + self.curves["capacity"](peak)

        steps: list[Tier] = []
        for limit, slope, at_lower in self._secants("steps", self._chosen.step_limits, charge):
            price = law.EXACT_PRICE(slope * 100, self.year, limit.of)
            base = at_lower - price * law.lower_limit(steps, len(steps)) / 100
            exact = law.EXACT_PRICE(base, self.year, tag(limit.of, "base_price"))
            steps.append(Tier(limit, price, exact))
        return steps

    def _zones(self, name: str) -> list[Tier]:
        is_energy, curve = name == "energy", self.curves[name]
        limits = self._chosen.energy_limits if is_energy else self._chosen.capacity_limits
        secants = self._secants(
            f"{name}_zones", limits, lambda x: law.in_euros(curve(x), is_energy)
        )
        zones = []
        for limit, slope, base in secants:
            price = law.EXACT_PRICE(slope * 100 if is_energy else slope, self.year, limit.of)
            zones.append(Tier(limit, price, base))
        return zones

    def _scale(self, unscaled: GasSheet) -> Named:
        """Returns the factor by which the prices that are not fixed meet the rest of the target."""
        fixed: list[Figure] = []
        free: list[Figure] = []
        for group in self.sales.groups:
            charge = group.charge(unscaled, [])
            if group.is_municipal and unscaled.municipal_rebate:
                charge = charge * (1 - unscaled.municipal_rebate)
            is_fixed = group.level == law.UNMETERED and self._chosen.steps
            (fixed if is_fixed else free).append(charge)
        rest: Figure = self.target
        if fixed:
            rest = rest - tariffs.SALES(total(fixed), self.year, "fixed")
        if not total(free).value:
            self.notes.append(_NOTHING_TO_SCALE())
            return law.SCALE(1, self.year)
        if rest.value <= 0:
            raise Unanswerable("The fixed steps alone earn more than the cap. Lower them.")
        return law.SCALE(rest / tariffs.SALES(total(free), self.year, "unscaled"), self.year)

    def _rounded_steps(self, steps: list[Tier]) -> list[Tier]:
        """Rounds a base price down by the month, since it is billed so (§ 18 Abs. 4)."""
        found = []
        for number, (limit, price, base) in enumerate(steps, 1):
            of = tag("steps", number)
            yearly = (base * self.scale / 12).round_down() * 12
            rounded_price = law.PRICE((price * self.scale).round_down(4), self.year, of)
            found.append(
                Tier(limit, rounded_price, law.PRICE(yearly, self.year, tag(of, "base_price")))
            )
        return found

    def _rounded_zones(self, zones: list[Tier], name: str) -> list[Tier]:
        is_energy = name == "energy"
        found: list[Tier] = []
        for number, (limit, price, _) in enumerate(zones, 1):
            of = tag(f"{name}_zones", number)
            cut_off = (price * self.scale).round_down(4 if is_energy else 2)
            below = law.base_amount_after(found, is_energy).round_down()
            base = law.PRICE(below, self.year, tag(of, "base_amount"))
            found.append(Tier(limit, law.PRICE(cut_off, self.year, of), base))
        return found


@memoised
def gas_tariffs_of(network: Network, year: int) -> GasTariffs:
    return GasTariffs(network, year)
