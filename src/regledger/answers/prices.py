"""Prices for the use of a network."""

from datetime import date

from regledger.answers.base import Number, Part
from regledger.answers.worksheets import Worksheet


class Band(Part):
    capacity_price: Number
    """€/kW for a year."""
    energy_price: Number
    """ct/kWh."""


class LevelPrices(Part):
    level: str
    below: Band
    """For less than 2,500 hours of use."""
    above: Band
    monthly_capacity: Number | None
    metering: Number | None
    reserve_200: Number | None
    reserve_400: Number | None
    reserve_600: Number | None


class Position(Part):
    """A further position. Its kind says whether it is a charge, a reduction or information."""

    label: str
    kind: str
    level: str | None = None
    base_price: Number | None = None
    """€ a year for each point."""
    capacity_price: Number | None = None
    energy_price: Number | None = None
    share: Number | None = None
    times: str | None = None
    quarters: str | None = None


class TimedPrices(Part):
    """In ct/kWh. The standard price holds outside the two bands."""

    standard_price: Number
    high_price: Number
    low_price: Number
    high_times: str
    low_times: str
    quarters: list[int]


class Controllable(Part):
    """The modules of § 14a EnWG."""

    module_1: Number | None
    """The reduction in € a year."""
    module_2: Number | None
    """ct/kWh, with no base price."""
    module_3: TimedPrices | None


class PriceList(Part):
    year: int
    levels: list[LevelPrices]
    base_price: Number | None
    unmetered_price: Number | None
    unmetered_metering: Number | None
    controllable: Controllable | None = None
    positions: list[Position] = []


class ValidPrices(PriceList):
    status: str
    valid_from: date
    valid_until: date


class Prices(PriceList, Worksheet):
    pass


class PriceSheet(ValidPrices, Prices):
    """The year's last sheet."""

    earlier: list[ValidPrices] = []
    """Those that were valid before it in that year."""


class Tariffs(Prices):
    costs: Number
    forecast_revenue: Number
    """From the rounded prices."""
    remainder: Number
    """The revenue, with any subsidy and § 14c payments, less the costs."""
    must_lower: bool
    """The latest published prices would bring in more than the cap allows."""
    unapproved: dict[str, Number] = {}
    """What the costs hold that no authority has yet confirmed, by the figure's name."""
