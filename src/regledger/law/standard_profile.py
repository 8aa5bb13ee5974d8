"""How the BDEW's typical days of a household are laid over a year."""

from datetime import date
from decimal import Decimal
from functools import lru_cache

from regledger.law.holidays import is_holiday

DAYS = SATURDAY, SUNDAY, WORKDAY = "saturday", "sunday", "workday"
# As the BDEW's tables begin their names.
SEASONS = WINTER, SUMMER, BETWEEN = "winter", "sommer", "uebergang"
# The polynomial in the day of the year that raises winter's load, highest power first.
_FACTORS = tuple(map(Decimal, ("-3.92e-10", "3.2e-7", "-7.02e-5", "2.1e-3", "1.24")))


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
