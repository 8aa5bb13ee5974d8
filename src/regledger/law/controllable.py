"""§ 14a EnWG by the determination BK8-22/010-A, known from summaries: the three modules."""

import re
from collections.abc import Iterator
from decimal import Decimal

from regledger.errors import BadValue, quoted
from regledger.figures import Figure, Quantity, constant, rounded
from regledger.words import Text

_PROVISION = "§ 14a EnWG, BK8-22/010-A"
PROFILE = Quantity("household_profile", "Household profile", "Haushaltsprofil", _PROVISION, "plain")
BAND_ENERGY = Quantity(
    "band_energy", "The profile's energy", "Arbeit des Profils", _PROVISION, "plain"
)
HOUSEHOLD_GAP = Quantity(
    "module_3_difference",
    "Module 3 less the usual charge, for 3,500 kWh on the profile",
    "Modul 3 abzüglich des üblichen Entgelts, bei 3.500 kWh nach Profil",
    _PROVISION,
)

FIRST_YEAR = 2024
HOUSEHOLD_KWH = 3500
QUARTER_HOURS = 96
_GROSS_PREMIUM, _WITH_VAT, _PREMIUM_KWH = 80, Decimal("1.19"), 750
_MODULE_2 = Decimal("0.4")
_LEAST_QUARTERS, _LEAST_HIGH_QUARTER_HOURS = 2, 8
_HIGHEST, _LOW_RANGE = 2, (Decimal("0.1"), Decimal("0.4"))
_WINDOW = re.compile(
    r"([0-9]{1,2})(?:[:.](00|15|30|45))? ?[-–] ?([0-9]{1,2})(?:[:.](00|15|30|45))?"
)


def module_1(price: Figure) -> Figure:
    """Euros a year, from the energy price without load metering."""
    return constant(_GROSS_PREMIUM) / _WITH_VAT + price * _PREMIUM_KWH / 100


def module_2(price: Figure) -> Figure:
    return price * _MODULE_2


def neutral(standard: Figure, other: Figure, its_energy: Figure, own_energy: Figure) -> Figure:
    """Returns the price of one band that makes up for the other's, on the household profile."""
    return standard + (standard - other) * its_energy / own_energy


def quarter_hours_in(times: str) -> frozenset[int]:
    """Returns the quarter-hours of a day that a text such as "17:00-20:30, 23:00-06:00" names."""
    found: set[int] = set()
    for part in re.split(r"\s*[,;]\s*", times.replace("Uhr", "").strip()):
        match = _WINDOW.fullmatch(part.strip())
        start, end = (
            (int(match[n]) * 4 + int(match[n + 1] or 0) // 15 for n in (1, 3)) if match else (0, 0)
        )
        if start == end or start >= QUARTER_HOURS or end > QUARTER_HOURS:
            raise BadValue(
                "{part} is no span of whole quarter-hours; write it as 17:00-20:30",
                part=quoted(part),
            )
        if end < start:
            # The span runs past midnight.
            end += QUARTER_HOURS
        found.update(n % QUARTER_HOURS for n in range(start, end))
    return frozenset(found)


def quarters_in(text: str) -> tuple[int, ...]:
    """Returns the quarters of a year that a text such as "1, 4" or "Q1-4" names."""
    plain = re.sub("[Qq ]", "", text)
    if not re.fullmatch("[1-4]([-,.;+][1-4])*", plain) or re.search("2-1|3-[12]|4-[123]", plain):
        raise BadValue("{text} names no quarters; write them as 1, 4 or 1-4", text=quoted(text))
    spans = re.findall("([1-4])(?:-([1-4]))?", plain)
    return tuple(sorted({n for a, b in spans for n in range(int(a), int(b or a) + 1)}))


def profile_key(quarter: int, number: int) -> str:
    return f"Q{quarter} {number // 4:02}:{number % 4 * 15:02}"


def broken_by_times(high: tuple[str, str], low: tuple[str, str]) -> Iterator[Text]:
    """Yields each rule that the bands' times break. A band is given as its times and its
    quarters."""
    if quarters_in(high[1]) != quarters_in(low[1]):
        yield Text("its bands have different quarters")
    if len(quarters_in(high[1])) < _LEAST_QUARTERS:
        yield Text("it needs at least two quarters")
    if len(quarter_hours_in(high[0])) < _LEAST_HIGH_QUARTER_HOURS:
        yield Text("the high band must last at least two hours a day")
    if quarter_hours_in(high[0]) & quarter_hours_in(low[0]):
        yield Text("its bands overlap")


def broken_by_prices(standard: Decimal, high: Decimal, low: Decimal) -> Iterator[Text]:
    """Yields each limit of module 3 that the high or the low price breaks.

    The limits hold before rounding, so a price may equal the rounded limit.
    """
    if not standard < high <= _HIGHEST * standard:
        yield Text("the high price must lie above the standard price, up to twice that")
    least, most = (standard * share for share in _LOW_RANGE)
    if not min(least, rounded(least)) <= low <= max(most, rounded(most)):
        yield Text("the low price must be 10 to 40 % of the standard price")
