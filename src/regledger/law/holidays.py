"""The public holidays that hold in all of Germany."""

from calendar import SATURDAY
from datetime import date, timedelta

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


def working_day_from(day: date) -> date:
    """Returns the day itself, or the next that is neither a weekend nor a holiday (§ 193 BGB)."""
    while day.weekday() >= SATURDAY or is_holiday(day):
        day += timedelta(1)
    return day
