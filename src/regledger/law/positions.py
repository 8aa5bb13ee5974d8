"""A sheet's further positions. Each has up to three prices, or a share, and its own volumes.

A price that the operator does not set follows from the general prices by the rule of its kind.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from regledger.figures import ZERO, Figure, Quantity, constant, total
from regledger.law import controllable
from regledger.law.tariffs import LOW_VOLTAGE, Prices, Use, monthly_price

SHARE = Quantity("position_share", "Share", "Anteil", "§ 17 StromNEV", "fraction")

# Each price, with the volume that it is paid on.
PRICES = {"base_price": "points", "capacity_price": "load", "energy_price": "energy"}
VOLUMES = tuple(PRICES.values())
MODULE_1, MODULE_2, HIGH, LOW = "module_1", "module_2", "module_3_high", "module_3_low"
METERS = ("meter", "meter_extra")
MOST_REBATE = Decimal("0.1")


class Kind(NamedTuple):
    # What an operator may set, and whether it must set something.
    settings: tuple[str, ...]
    needs_setting: bool = True
    # 1 for revenue, -1 for a reduction, 0 for what is listed for information alone.
    sign: int = 1
    # Whether it names a level: True for always, False for never.
    has_level: bool | None = None
    # It is a share of the general charge on its volumes, which are among the general ones.
    is_share: bool = False


_ENERGY = "energy_price", "share"
KINDS = {
    MODULE_1: Kind(("base_price",), needs_setting=False, sign=-1, has_level=False),
    MODULE_2: Kind(("energy_price",), needs_setting=False, has_level=False),
    HIGH: Kind(_ENERGY, needs_setting=False, has_level=False),
    LOW: Kind(_ENERGY, needs_setting=False, has_level=False),
    "interruptible": Kind(("base_price", *_ENERGY), has_level=False),
    "street_lighting": Kind(("base_price", *_ENERGY, "hours"), False, has_level=False),
    "meter": Kind(("base_price", "share")),
    "meter_extra": Kind(("base_price", "share")),
    "transformer_losses": Kind(("share",), has_level=True, is_share=True),
    "municipal_rebate": Kind(("share",), needs_setting=False, sign=-1, is_share=True),
    "monthly": Kind(("capacity_price", *_ENERGY), needs_setting=False, has_level=True),
    "reactive": Kind(("energy_price",)),
    "other_position": Kind(tuple(PRICES)),
    "levy": Kind(("energy_price",), sign=0),
    "concession_fee": Kind(("energy_price",), sign=0),
    "vat": Kind(("share",), sign=0),
}
# The kinds that may be a deduction, by the setting that is then negative. A loss factor of 0.989
# is a share of -0.011, and a customer's own transformer may have a price of -48 euros.
DEDUCTIONS = {"share": ("transformer_losses",), "base_price": ("meter_extra", "other_position")}
# There is one of each on a sheet.
SINGLE = (MODULE_1, MODULE_2, HIGH, LOW)


@dataclass(frozen=True)
class Position:
    kind: str
    label: str
    # Empty for low voltage without load metering, or for all levels.
    level: str = ""
    # What is set, or on a sheet what is charged.
    terms: Mapping[str, Figure] = field(default_factory=dict)
    times: str = ""
    quarters: str = ""

    @property
    def stated(self) -> dict[str, str]:
        """What it says besides its label and its figures."""
        return {
            n: getattr(self, n) for n in ("kind", "level", "times", "quarters") if getattr(self, n)
        }

    @property
    def home(self) -> str:
        """The level whose costs it helps to cover."""
        return self.level or LOW_VOLTAGE


class General(NamedTuple):
    """The prices that a position may follow from. Asking for one that is lacking raises."""

    bands: Prices | None = None
    base_price: Figure = ZERO
    standard: Figure | None = None
    metering: Figure | None = None


class Lacking(Exception):
    """A general price, by its name on the sheet."""


def _given(price: Figure | None, name: str) -> Figure:
    if price is None:
        raise Lacking(name)
    return price


def _bands(general: General) -> Prices:
    if general.bands is None:
        raise Lacking("levels")
    return general.bands


def terms_of(position: Position, general: General) -> dict[str, Figure]:
    """Returns what a position charges, deriving from the general prices what it does not state.

    A band of module 3 that is left open gets no price here.
    """
    kind, given = position.kind, position.terms
    share, terms = given.get("share"), {name: given[name] for name in PRICES if name in given}
    if KINDS[kind].is_share or kind == "vat":
        return {"share": share or constant(MOST_REBATE)}
    if kind in METERS:
        return terms or {"base_price": given["share"] * _given(general.metering, "metering")}
    if kind == "monthly":
        above = _bands(general).above
        own = {"capacity_price": monthly_price(above.capacity)}
        return own | {"energy_price": share * above.energy if share else above.energy} | terms
    if hours := given.get("hours"):
        # § 17 Abs. 6 Satz 4: the metered prices, on the hours that the lamps burn.
        charge = _bands(general).charge(Use(constant(1), hours))
        return terms | {"energy_price": charge / hours * 100}
    if share:
        return terms | {"energy_price": share * _given(general.standard, "unmetered_price")}
    if kind == MODULE_1 and not terms:
        return {"base_price": controllable.module_1(_given(general.standard, "unmetered_price"))}
    if kind == MODULE_2 and not terms:
        return {"energy_price": controllable.module_2(_given(general.standard, "unmetered_price"))}
    return terms


def revenue(
    position: Position,
    volumes: Mapping[str, Figure],
    general: General,
    part_of_year: Figure | None = None,
) -> Figure:
    """Returns what a position brings in, which is negative for a reduction.

    `position` holds the prices that are charged.
    """
    kind, terms = KINDS[position.kind], position.terms
    if kind.is_share:
        amount = terms["share"] * _general_charge(position, volumes, general, part_of_year)
    else:
        amount = total(
            terms[price] * volumes[volume] / 100
            if volume == "energy"
            else terms[price] * volumes[volume]
            for price, volume in PRICES.items()
            if price in terms and volume in volumes
        )
    return -amount if kind.sign < 0 else amount if kind.sign else ZERO


def _general_charge(
    position: Position, volumes: Mapping[str, Figure], general: General, part: Figure | None
) -> Figure:
    points, load, energy = (volumes.get(name, ZERO) for name in VOLUMES)
    if position.level:
        band = _bands(general).band_for(Use(load, energy / part if part else energy))
        return band.charge(Use(load, energy))
    return _given(general.standard, "unmetered_price") * energy / 100 + general.base_price * points


def volumes_for(position: Position) -> list[str]:
    """Returns the names of the volumes that a position's revenue needs."""
    if not KINDS[position.kind].sign:
        return []
    if KINDS[position.kind].is_share:
        return ["load" if position.level else "points", "energy"]
    return [volume for price, volume in PRICES.items() if price in position.terms]
