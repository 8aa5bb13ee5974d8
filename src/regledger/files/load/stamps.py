"""Reads a cell as a day, a time of day or both, as meters, portals and spreadsheets write them."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from regledger.clock import BERLIN
from regledger.errors import BadValue, quoted
from regledger.files.sheets import Raw
from regledger.files.values import EXCEL_ZERO, MONTHS, as_words, is_number, read_day
from regledger.words import Text, folded

QUARTER = timedelta(minutes=15)
HOUR = timedelta(hours=1)
DAY_MINUTES = 24 * 60
SLASHED = re.compile(r"([0-9]{1,2})/([0-9]{1,2})/([0-9]{4}|[0-9]{2})\b")
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "mez": 60, "cet": 60, "mesz": 120, "cest": 120}
_ZONES |= {"wz": 60, "sz": 120, "winterzeit": 60, "sommerzeit": 120}
_OFFSET = re.compile(r"(?:utc|gmt)? ?([-+])([01]?[0-9]):?([0-9]{2})?")
_CLOCK = re.compile(
    r"(?i)(?P<day>.*?)(?:^|[ T,_]+(?:- )?)"
    r"(?P<hours>[0-9]{1,2})(?P<fold>[AB])?:(?P<minutes>[0-9]{2})"
    r"(?::(?P<seconds>[0-9]{2})(?:[.,][0-9]+)?)?(?: ?(?P<half>[AP])M| ?(?P<late>[AB]\b|\*))?"
    r"(?: ?Uhr)? ?\(?(?P<zone>[^()]*?)\)?"
)
_SPAN = re.compile(r"(?P<first>.*?:[0-9]{2}[^-–]*?)(?P<dash> ?[-–] ?| bis )(?P<last>.*:[0-9]{2}.*)")
_WEEKDAY = re.compile(r"(?i)^(?:mo|di|mi|do|fr|sa|so|tu|we|th|su)[a-z]*\.?,? ")


class Stamp(NamedTuple):
    day: date | None
    minutes: int | None
    # Minutes ahead of UTC, where the cell says so.
    offset: int | None = None
    # Whether the time is marked, with B or *, as the second pass of the hour that autumn repeats.
    is_second: bool = False
    # Whether the cell holds a span such as "00:00 - 00:15". The stamp is then its start.
    is_span: bool = False


def local(start: datetime) -> Text:
    at = start.astimezone(BERLIN)
    return Text("{at:minute} CEST", at=at) if at.dst() else Text("{at:minute} CET", at=at)


def midnight(day: date) -> datetime:
    return datetime(day.year, day.month, day.day, tzinfo=BERLIN).astimezone(UTC)


def offset_in(text: str) -> int | None:
    """Returns how many minutes a zone such as MESZ, UTC+1 or +02:00 is ahead of UTC, or None."""
    word = text.strip().lower()
    if match := _OFFSET.fullmatch(word):
        return int(f"{match[1]}1") * (int(match[2]) * 60 + int(match[3] or 0))
    return _ZONES.get(word)


def _refusal(cell: Raw) -> BadValue:
    return BadValue("{cell} is no day or time", cell=quoted(cell))


@lru_cache(2000)
def _day(text: str, is_month_first: bool) -> date:
    text = _WEEKDAY.sub("", text.strip(" ,"))
    if slashed := SLASHED.fullmatch(text):
        text = ".".join(slashed.group(2, 1, 3) if is_month_first else slashed.groups())
    elif re.fullmatch("[0-9]{1,2}-[0-9]{1,2}-[0-9]{4}", text):
        text = text.replace("-", ".")
    elif named := re.fullmatch(r"([A-Za-z]+)\.? ([0-9]{1,2}),? ([0-9]{4})", text):
        text = f"{named[2]}.{MONTHS.get(folded(named[1]))}.{named[3]}"
    return read_day(re.sub(r"^([0-9]{4})([0-9]{2})([0-9]{2})$", r"\1-\2-\3", text))


def _numeric(cell: Raw) -> Stamp:
    """Reads a number as a stamp: 0015, 202601010015, a Unix time or a spreadsheet's day."""
    text = as_words(cell).replace(",", ".")
    if bare := re.fullmatch(r"([01][0-9]|2[0-4])\.?(00|15|30|45)(?:00)?", text):
        return Stamp(None, int(bare[1]) * 60 + int(bare[2]))
    if compact := re.fullmatch(r"((?:19|20)[0-9]{6})(?:([0-9]{2})([0-9]{2})(?:00)?)?", text):
        clock = int(compact[2]) * 60 + int(compact[3]) if compact[2] else None
        return Stamp(_day(compact[1], False), clock)
    if re.fullmatch(r"1[0-9]{9}(000)?", text):
        at = datetime.fromtimestamp(int(text[:10]), UTC)
        return Stamp(at.date(), at.hour * 60 + at.minute, 0)
    if not re.fullmatch(r"(?:[2-7][0-9]{4}|0)(?:\.[0-9]+)?|1", text):
        raise _refusal(cell)
    # A spreadsheet's count of days.
    days, minutes = divmod(round(Decimal(text) * DAY_MINUTES), DAY_MINUTES)
    if days <= 1:
        return Stamp(None, days * DAY_MINUTES + minutes)
    return Stamp(EXCEL_ZERO + timedelta(days), minutes or None)


def _single(text: str, is_month_first: bool) -> Stamp:
    if not (clock := _CLOCK.fullmatch(text)):
        bare = _day(text, is_month_first)
        # A spreadsheet shows 24:00 as the first day of its calendar.
        return Stamp(bare, None) if bare.year > 1904 else Stamp(None, DAY_MINUTES)
    hours, minutes, seconds = (int(clock[part] or 0) for part in ("hours", "minutes", "seconds"))
    if clock["half"]:
        hours = hours % 12 + (12 if clock["half"].upper() == "P" else 0)
    offset, is_german = offset_in(clock["zone"]), re.fullmatch("|[A-Z]+/[A-Z]+", clock["zone"])
    if minutes > 59 or 1 < seconds < 58 or not (is_german or offset is not None):
        raise _refusal(text)
    # A spreadsheet that adds up quarter-hours can fall just short, as in 00:14:59, so round up.
    if seconds >= 58 or (hours, minutes) == (23, 59):
        minutes += 1
    minutes += hours * 60
    day = _day(clock["day"], is_month_first) if clock["day"] else None
    if day and day.year <= 1904:
        return Stamp(None, minutes or DAY_MINUTES)
    return Stamp(day, minutes, offset, (clock["fold"] or clock["late"] or "").upper() in ("B", "*"))


def read_stamp(cell: Raw, is_month_first: bool = False) -> Stamp:
    if isinstance(cell, Decimal) or re.fullmatch("[0-9]+([.,][0-9]+)?", cell):
        return _numeric(cell)
    if len(cell) > 100:
        raise _refusal(cell)
    if cell.count(":") > 1 and (span := _SPAN.fullmatch(cell)):
        first = _single(span["first"].strip(), is_month_first)
        last = _single(span["last"], is_month_first)
        # After a day, "00:00-05:00" is a time with its offset from UTC, and not a span.
        is_quarter = ((last.minutes or 0) - (first.minutes or 0)) % 60 == 15
        if is_quarter or span["dash"] != "-" or not first.day:
            return first._replace(is_span=True)
    return _single(cell, is_month_first)


def stamp_in(cell: Raw, *, numbers_too: bool = False) -> Stamp | None:
    """Returns the cell's stamp or None, without raising, to find out what a column holds.

    A cell that is a number counts only with `numbers_too`.
    """
    if cell != "" and (numbers_too or not is_number(cell)):
        for is_month_first in (False, True):
            with suppress(ValueError):
                return read_stamp(cell, is_month_first)
    return None
