"""A gas network's prices, and what one customer pays by them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from regledger import events
from regledger.errors import MissingInput
from regledger.events import gas
from regledger.events.labels import FIELDS
from regledger.figures import ZERO, Figure, Kind, Named, Note, Quantity, Wording, rounded, tag
from regledger.law import gas_charges as law
from regledger.law.gas_charges import Curve, Tier
from regledger.projections.typed import figure_if_given, figure_of
from regledger.words import Text, formatted

# Real steps jump by up to 1.48 euros, and base amounts are printed to the cent.
_USUAL_JUMP, _USUAL_ROUNDING = 2, Decimal("0.01")
_ABOVE_LAST = Wording(
    Kind.REMARK, "{0}: above the last limit, the last row's prices are taken, for: {items}."
)
_JUMP = Wording(Kind.REMARK, "The charge jumps by {0} euros from step {1} to the next.")
_OTHER_BASE = Wording(
    Kind.REMARK,
    "{0}, row {1}: the base amount is not the {2} euros that the zones below give. It is billed as "
    "printed.",
)
_RISES = Wording(Kind.REMARK, "{0}: the price rises again, in the rows {items}.")

# The prices of metered customers for their energy, or for their peak.
Metered = list[Tier] | Curve


class Bill(NamedTuple):
    """A customer's yearly charge in its parts, in euros and not rounded."""

    base: Figure | None
    energy: Figure
    capacity: Figure | None

    @property
    def fixed(self) -> Figure:
        """The part that goes by time and not by energy."""
        return self.base or self.capacity or ZERO

    @property
    def total(self) -> Figure:
        return self.fixed + self.energy


@dataclass
class GasSheet:
    year: int
    steps: list[Tier] = field(default_factory=list)
    energy: Metered = field(default_factory=list)
    capacity: Metered = field(default_factory=list)
    # The prices of meters, readings, concession fees and special charges, by field and by name.
    named: dict[str, dict[str, Named]] = field(default_factory=dict)
    municipal_rebate: Named | None = None

    @classmethod
    def published(cls, stated: events.PriceSheetPublished, since: str = "") -> "GasSheet":
        """Returns a sheet as it is recorded. `since` tells it from others of the same year."""
        quantity, of = law.PUBLISHED_PRICE, tag(stated.status, since)
        sheet = cls(stated.year, steps_of(stated.steps, stated.year, quantity, of))
        sheet.energy = _metered(stated.energy_function, stated.energy_zones, stated, of, "energy")
        sheet.capacity = _metered(
            stated.capacity_function, stated.capacity_zones, stated, of, "capacity"
        )
        sheet.take_further_prices(stated, quantity, of)
        return sheet

    def take_further_prices(
        self, stated: events.PriceSheetPublished | events.GasPricingChosen, kind: Quantity, of: str
    ) -> None:
        for name in gas.NAMED_PRICES:
            prices: dict[str, Decimal] = getattr(stated, name)
            self.named[name] = {
                label: figure_of(kind, price, of=tag(of, name, label))
                for label, price in sorted(prices.items(), key=lambda each: each[1])
            }
        self.municipal_rebate = figure_if_given(
            law.REBATE, stated.municipal_rebate, of=tag(of, "municipal_rebate")
        )

    @property
    def tables(self) -> dict[str, Metered]:
        """The steps, zones and functions that it has, by the fields of its event."""
        found: dict[str, Metered] = {"steps": self.steps}
        for name, prices in (("energy", self.energy), ("capacity", self.capacity)):
            found[f"{name}_function" if isinstance(prices, Curve) else f"{name}_zones"] = prices
        return {name: prices for name, prices in found.items() if prices}

    def as_data(self) -> dict[str, Any]:
        """Returns the prices that it has, in the fields of `price_sheet_published`."""
        data: dict[str, Any] = {}
        for name, prices in self.tables.items():
            if isinstance(prices, Curve):
                data[name] = {letter: x.value for letter, x in prices._asdict().items()}
                continue
            base = "base_price" if name == "steps" else "base_amount"
            data[name] = [
                {base: tier.base.value, "price": tier.price.value}
                | ({"up_to": tier.up_to.value} if tier.up_to else {})
                for tier in prices
            ]
        for name, named in self.named.items():
            data |= {name: {label: x.value for label, x in named.items()}} if named else {}
        if self.municipal_rebate:
            data["municipal_rebate"] = self.municipal_rebate.value
        return data

    def has_prices_for(self, level: str) -> bool:
        return bool(self.energy if level == law.METERED else self.steps)

    def bill(
        self, level: str, energy: Figure, peak: Figure | None, who: str, notes: list[Note]
    ) -> Bill:
        """Returns what one customer pays for a year's energy in kWh and its peak in kW."""
        if not self.has_prices_for(level):
            raise MissingInput(
                events.PriceSheetPublished.type,
                "{label} needs the prices of {kind} for {year}",
                label=who,
                kind=level,
                year=self.year,
            )
        if level == law.UNMETERED:
            index = _index(self.steps, energy, FIELDS["steps"], who, notes)
            step = self.steps[index]
            return Bill(
                step.base, step.price * law.in_its_tier(self.steps, index, energy) / 100, None
            )
        assert peak
        return Bill(
            None,
            _charge(self.energy, energy, True, who, notes),
            _charge(self.capacity, peak, False, who, notes),
        )

    @property
    def has_own_base_amounts(self) -> bool:
        """Whether a printed base amount is not what the zones below it give."""
        return any(note.wording is _OTHER_BASE for note in self.oddities())

    def oddities(self) -> Iterator[Note]:
        """Notes what looks like a slip of the pen. Real sheets have such things too."""
        for number, (step, following) in enumerate(
            zip(self.steps, self.steps[1:], strict=False), 1
        ):
            assert step.up_to
            jump = following.base - step.base + (following.price - step.price) * step.up_to / 100
            if abs(jump.value) > _USUAL_JUMP:
                yield _JUMP(formatted(rounded(jump.value), ",f"), number)
        for zones, is_energy in ((self.energy, True), (self.capacity, False)):
            if isinstance(zones, Curve):
                continue
            for index, zone in enumerate(zones):
                due = law.base_amount_after(zones[:index], is_energy).value
                if abs(zone.base.value - due) > _USUAL_ROUNDING:
                    yield _OTHER_BASE(_title(is_energy), index + 1, formatted(rounded(due), ",f"))
                if index and zone.price.value > zones[index - 1].price.value:
                    yield _RISES(_title(is_energy), item=index + 1)


def _title(is_energy: bool) -> Text:
    return FIELDS["energy_zones" if is_energy else "capacity_zones"]


def _index(tiers: Sequence[Tier], x: Figure, title: Text, who: str, notes: list[Note]) -> int:
    index = law.tier_of(tiers, x)
    if (limit := tiers[index].up_to) and x.value > limit.value:
        notes.append(_ABOVE_LAST(title, item=who))
    return index


def _charge(prices: Metered, x: Figure, is_energy: bool, who: str, notes: list[Note]) -> Figure:
    if isinstance(prices, Curve):
        return law.in_euros(prices(x), is_energy)
    index = _index(prices, x, _title(is_energy), who, notes)
    return law.zone_charge(prices, index, law.in_its_tier(prices, index, x), is_energy)


def steps_of(steps: Sequence[gas.Step], year: int, quantity: Quantity, of: str) -> list[Tier]:
    """Returns recorded steps, each with its base price by the year."""
    found = []
    for number, step in enumerate(steps, 1):
        here = tag(of, "steps", number)
        base = figure_if_given(quantity, step.base_price, of=tag(here, "base_price"))
        if not base:
            assert step.monthly_base_price is not None
            monthly = figure_of(quantity, step.monthly_base_price, of=tag(here, "monthly"))
            base = quantity(monthly * 12, year, tag(here, "base_price"))
        limit = figure_if_given(law.LIMIT, step.up_to, of=here)
        found.append(Tier(limit, figure_of(quantity, step.price, of=here), base))
    return found


def _metered(
    function: gas.Function | None,
    zones: Sequence[gas.EnergyZone | gas.CapacityZone],
    stated: events.PriceSheetPublished,
    of: str,
    name: str,
) -> Metered:
    quantity = law.PUBLISHED_PRICE
    if function:
        here = tag(of, f"{name}_function")
        return Curve(*(figure_of(quantity, getattr(function, n), of=tag(here, n)) for n in "abcd"))
    found: list[Tier] = []
    for number, zone in enumerate(zones, 1):
        here = tag(of, f"{name}_zones", number)
        base = figure_if_given(quantity, zone.base_amount, of=tag(here, "base_amount"))
        if not base:
            below = law.base_amount_after(found, name == "energy")
            base = quantity(below, stated.year, tag(here, "base_amount"))
        limit = figure_if_given(law.LIMIT, zone.up_to, of=here)
        found.append(Tier(limit, figure_of(quantity, zone.price, of=here), base))
    return found
