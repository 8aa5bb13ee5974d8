"""How the BDEW's typical days of a household are laid over a year."""

from datetime import date, timedelta
from decimal import Decimal
from functools import lru_cache

DAYS = SATURDAY, SUNDAY, WORKDAY = "saturday", "sunday", "workday"
# As the BDEW's tables begin their names.
SEASONS = WINTER, SUMMER, BETWEEN = "winter", "sommer", "uebergang"
# The polynomial in the day of the year that raises winter's load, highest power first.
_FACTORS = tuple(map(Decimal, ("-3.92e-10", "3.2e-7", "-7.02e-5", "2.1e-3", "1.24")))


_FIXED_HOLIDAYS = ((1, 1), (5, 1), (10, 3), (12, 25), (12, 26))
# Good Friday, Easter Monday, Ascension Day and Whit Monday, in days after Easter.
_MOVING_HOLIDAYS = (-2, 1, 39, 50)


def easter(year: int) -> date:
    """Returns Easter Sunday by Gauss's rule, which in this form holds from 1900 to 2099."""
    to_full_moon = (19 * (year % 19) + 24) % 30
    to_full_moon -= to_full_moon == 29 or (to_full_moon == 28 and year % 19 > 10)
    full_moon = date(year, 3, 21) + timedelta(to_full_moon)
    return full_moon + timedelta(7 - (full_moon.weekday() + 1) % 7)


def is_holiday(day: date) -> bool:
    """Says whether a day is a public holiday in all of Germany."""
    is_fixed = (day.month, day.day) in _FIXED_HOLIDAYS
    return is_fixed or (day - easter(day.year)).days in _MOVING_HOLIDAYS


def season_of(day: date) -> str:
    at = day.month, day.day
    if (5, 15) <= at <= (9, 14):
        return SUMMER
    return BETWEEN if (3, 21) <= at <= (10, 31) else WINTER


@lru_cache(maxsize=1)
def kind_of_day(day: date) -> str:
    """A holiday counts as a Sunday, and 24 and 31 December as Saturdays."""
    if day.weekday() == 6 or is_holiday(day):
        return SUNDAY
    return (
        SATURDAY if day.weekday() == 5 or (day.month, day.day) in ((12, 24), (12, 31)) else WORKDAY
    )


@lru_cache(maxsize=1)
def factor_of(day: date) -> Decimal:
    factor = Decimal(0)
    for coefficient in _FACTORS:
        factor = factor * day.timetuple().tm_yday + coefficient
    return factor
