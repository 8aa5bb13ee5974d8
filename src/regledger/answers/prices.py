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


class Step(Part):
    up_to: Number | None = None
    base_price: Number
    """€ a year."""
    price: Number
    """ct/kWh, for the whole energy."""


class Zone(Part):
    up_to: Number | None = None
    base_amount: Number
    price: Number
    """ct/kWh or €/kW, for what exceeds the zone below."""


class Function(Part):
    """The price is d + a / (1 + (x/b)^c)."""

    a: Number
    b: Number
    c: Number
    d: Number


class PriceList(Part):
    """An electricity network's prices, or from `steps` on a gas network's."""

    year: int
    levels: list[LevelPrices]
    base_price: Number | None
    unmetered_price: Number | None
    unmetered_metering: Number | None
    controllable: Controllable | None = None
    positions: list[Position] = []
    rounds_hours: bool = False
    bills_months_by_days: bool = False
    steps: list[Step] = []
    energy_zones: list[Zone] = []
    capacity_zones: list[Zone] = []
    energy_function: Function | None = None
    capacity_function: Function | None = None
    meters: dict[str, Number] = {}
    readings: dict[str, Number] = {}
    concession_fees: dict[str, Number] = {}
    special_charges: dict[str, Number] = {}
    municipal_rebate: Number | None = None
    mean_prices: dict[int, Number] = {}
    """What a gas customer pays in ct/kWh, by its yearly energy in kWh."""


class ValidPrices(PriceList):
    status: str
    valid_from: date
    valid_until: date


class Prices(PriceList, Worksheet):
    pass


class Publication(Part):
    status: str
    published_on: date
    valid_from: date | None
    position: int
    """`tariffs` at this position, and as of its day, gives the calculation of that day."""
    is_in_force: bool


class PriceSheet(ValidPrices, Prices):
    """The year's last sheet."""

    publications: list[Publication] = []
    """Every sheet of the year that stands, also one that prices no day any more."""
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
