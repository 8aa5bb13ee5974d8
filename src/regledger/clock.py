"""Days and instants. A day is always a day in Germany."""

import re
import sys
import time as system_clock
from datetime import UTC, date, datetime, time
from functools import lru_cache
from zoneinfo import ZoneInfo

from regledger.errors import BadValue, quoted

BERLIN = ZoneInfo("Europe/Berlin")

_ISO_DAY = re.compile(r"([0-9]{4})-([0-9]{2})-([0-9]{2})")
_GERMAN_DAY = re.compile(r"([0-9]{1,2})\.([0-9]{1,2})\.([0-9]{4})")
_YEARS = range(1900, 9999)


def now() -> datetime:
    return datetime.now(UTC)


def uptime() -> float:
    """Returns a count of seconds that ignores changes to the clock, and runs on during sleep.

    Only the difference between two readings has a meaning. All processes of a machine share it.
    """
    return system_clock.monotonic() + _seconds_asleep()


def _seconds_asleep() -> float:
    """Returns the time of sleep that `time.monotonic` has missed. On Windows it misses none."""
    if sys.platform == "linux":
        read = system_clock.clock_gettime
        return read(system_clock.CLOCK_BOOTTIME) - read(system_clock.CLOCK_MONOTONIC)
    if sys.platform == "darwin":
        read = system_clock.clock_gettime
        return read(system_clock.CLOCK_MONOTONIC_RAW) - read(system_clock.CLOCK_UPTIME_RAW)
    return 0.0


def day_of(instant: datetime) -> date:
    return instant.astimezone(BERLIN).date()


def today() -> date:
    return day_of(now())


def is_future(day: date) -> bool:
    # The day in UTC is never ahead of Germany's, and is quicker to tell.
    return day > now().date() and day > today()


def stamp(instant: datetime) -> str:
    """Returns the instant in UTC at a fixed width, so that stamps sort as text."""
    return instant.astimezone(UTC).replace(tzinfo=None).isoformat(timespec="microseconds") + "Z"


def read_stamp(text: str) -> datetime | None:
    """Returns the instant of a time stamp, or None if `stamp` could not have written the text.

    It also returns None for a year outside 1900 to 9998, which is not safe to calculate with.
    """
    try:
        instant = datetime.fromisoformat(text)
        return instant if instant.year in _YEARS and stamp(instant) == text else None
    except (ValueError, TypeError):
        return None


def read_day(value: object) -> date:
    """Reads a day from a date, or from text such as 2024-12-31 or 31.12.2024.

    Anything else raises ValueError.
    """
    if isinstance(value, str):
        return _day_in(value.strip())
    if isinstance(value, date) and not isinstance(value, datetime):
        return value
    raise _no_day(value)


def _no_day(value: object) -> BadValue:
    return BadValue("{value} is not a day; write it as 2024-12-31", value=quoted(value))


@lru_cache(1024)
def _day_in(text: str) -> date:
    if match := _ISO_DAY.fullmatch(text):
        year, month, day = match.groups()
    elif match := _GERMAN_DAY.fullmatch(text):
        day, month, year = match.groups()
    else:
        raise _no_day(text)
    try:
        return date(int(year), int(month), int(day))
    except ValueError:
        raise BadValue("{value} is not a day of the calendar", value=quoted(text)) from None


def read_instant(value: date | datetime | str) -> datetime:
    """Reads an instant. A day means its end, and a time without a zone is German time."""
    moment = value
    if isinstance(moment, str):
        try:
            moment = datetime.fromisoformat(moment.strip()) if ":" in moment else read_day(moment)
        except ValueError:
            raise BadValue(
                "{value} is not a time; write 2024-12-31 or 2024-12-31T14:30:00+01:00",
                value=quoted(value),
            ) from None
    if moment.year not in _YEARS:
        raise BadValue(
            "{value} lies outside the years {first} to {last}",
            value=quoted(value),
            first=_YEARS[0],
            last=_YEARS[-1],
        )
    if not isinstance(moment, datetime):
        moment = datetime.combine(moment, time.max)
    return moment if moment.tzinfo else moment.replace(tzinfo=BERLIN)
