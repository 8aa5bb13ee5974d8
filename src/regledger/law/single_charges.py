"""§§ 18 and 19 StromNEV: individual charges, and charges avoided by decentralised generation."""

from decimal import Decimal

from regledger.figures import ZERO, Figure, Quantity, constant, larger
from regledger.law.tariffs import LEVELS, Prices, Use

HOURS = Quantity("hours_of_use", "Hours of use", "Benutzungsstunden", "Anlage 4 StromNEV", "plain")
AGREED = Quantity("agreed_amount", "Agreed amount", "Vereinbarter Betrag", "§ 19 StromNEV")
LOSS_SHARE = Quantity(
    "loss_share",
    "Share not fed back",
    "Nicht zurückgespeister Anteil",
    "§ 19 Abs. 4 StromNEV",
    "fraction",
)
GENERAL = Quantity(
    "general_charge", "General charge", "Allgemeines Entgelt", "§ 17 Abs. 2 StromNEV, § 18 GasNEV"
)
MONTHLY = Quantity(
    "monthly_charge", "By monthly prices", "Nach Monatsleistungspreisen", "§ 19 Abs. 1 StromNEV"
)
ATYPICAL = Quantity(
    "atypical_charge",
    "For atypical use",
    "Bei atypischer Netznutzung",
    "§ 19 Abs. 2 Satz 1 StromNEV",
)
INTENSIVE = Quantity(
    "intensive_charge",
    "For intensive use",
    "Bei intensiver Netznutzung",
    "§ 19 Abs. 2 Satz 2, 3 StromNEV",
)
SINGULAR = Quantity(
    "singular_charge",
    "With singly used assets",
    "Mit singulär genutzten Betriebsmitteln",
    "§ 19 Abs. 3 StromNEV",
)
STORAGE = Quantity("storage_charge", "For storage", "Für Stromspeicher", "§ 19 Abs. 4 StromNEV")
_DEVICES = "§ 14a EnWG"
MODULE_1 = Quantity("module_1_charge", "With module 1", "Mit Modul 1", _DEVICES)
MODULE_2 = Quantity(
    "module_2_charge", "With module 2, metered apart", "Mit Modul 2, getrennt gemessen", _DEVICES
)
MODULE_3 = Quantity("module_3_charge", "With modules 1 and 3", "Mit Modul 1 und 3", _DEVICES)
BY_POSITION = Quantity(
    "position_charge", "Under its position", "Nach ihrer Position", "§ 17 StromNEV"
)
METERING = Quantity(
    "metering_charge",
    "Metering, in addition",
    "Zuzüglich Messstellenbetrieb",
    "§ 17 Abs. 7 StromNEV",
)
TYPICAL = Quantity(
    "typical_charge", "Typical customer", "Typische Entnahme", "§ 17 StromNEV, § 18 GasNEV"
)
PAID_SHARE = Quantity(
    "paid_share", "Share still paid", "Noch gezahlter Anteil", "GBK-25-02-1#1", "fraction"
)
AVOIDANCE = Quantity(
    "avoidance", "Figure of avoidance", "Vermeidungsgröße", "§ 18 Abs. 2 StromNEV", "plain"
)
AVOIDED = Quantity("avoided_charge", "Avoided charges", "Vermiedene Netzentgelte", "§ 18 StromNEV")
PAID_TO_PLANT = Quantity(
    "paid_to_plant", "Paid to the plant", "An die Anlage zu zahlen", "§ 18 Abs. 1 StromNEV"
)

SINGULAR_LEVELS = LEVELS[1:5]  # Above MS/NS, and with a level above them.
UNMETERED_LIMIT = 100_000
# From one secondary source each, so they are named in notes and applied only as recorded.
SINGULAR_ENDS_FROM, AVOIDED_FALL_FROM = 2026, 2026
_FLOOR = Decimal("0.2")
_INTENSIVE_ENERGY = 10_000_000
_INTENSIVE_FLOORS = {8000: Decimal("0.1"), 7500: Decimal("0.15"), 7000: _FLOOR}
# § 18 Abs. 1: the first year of commissioning without a claim, by whether output is volatile.
_CUT_OFF = {False: 2023, True: 2018}
_PHASE_OUT_FROM, _PHASE_OUT_YEARS = 2018, 3


def atypical(prices: Prices, use: Use, high_load_peak: Figure) -> Figure:
    """Returns the charge for atypical use, but at least the floor.

    The capacity price is paid only on the peak within the level's windows of high load.
    """
    return larger(
        prices.band_for(use).charge(Use(high_load_peak, use.energy)), _FLOOR * prices.charge(use)
    )


def reduced(charge: Figure, module_1: Figure) -> Figure:
    """Returns a charge less the reduction of module 1, but never less than zero."""
    return larger(charge - module_1, 0)


def intensive(prices: Prices, use: Use, agreed: Figure | None) -> Figure | None:
    """Returns the charge for intensive use, or None if the use does not qualify.

    The charge is the floor for the hours of use, or an agreed amount above that.
    """
    reached = (
        floor
        for hours, floor in _INTENSIVE_FLOORS.items()
        if use.energy.value >= (use.load * hours).value
    )
    floor = next(reached, None)
    if floor is None or use.energy.value <= _INTENSIVE_ENERGY:
        return None
    return larger(floor * prices.charge(use), agreed) if agreed else floor * prices.charge(use)


def storage(prices: Prices, use: Use, loss_share: Figure, high_load_peak: Figure | None) -> Figure:
    price = prices.above.capacity * loss_share
    return price * (larger(high_load_peak, _FLOOR * use.load) if high_load_peak else use.load)


def entitlement(commissioned: int, is_volatile: bool, year: int) -> Figure:
    """Returns the share of its avoided charges that a plant still earns."""
    if commissioned >= _CUT_OFF[is_volatile]:
        return ZERO
    if not is_volatile or year < _PHASE_OUT_FROM:
        return constant(1)
    return constant(max(_PHASE_OUT_FROM + _PHASE_OUT_YEARS - 1 - year, 0)) / _PHASE_OUT_YEARS
