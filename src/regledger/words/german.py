"""The German of texts, numbers and days, by Babel.

Only a process that writes German imports this module, because Babel takes a while to load.
English is written by Python itself, since programs read it and it must never change with the
locale data of a later Babel.
"""

from datetime import date, datetime
from decimal import Context, Decimal, localcontext
from functools import cache, lru_cache
from importlib.resources import files

from babel import Locale
from babel.dates import format_date, format_datetime
from babel.messages.pofile import read_po
from babel.numbers import NumberPattern, parse_pattern

_GERMAN = Locale("de")
_LONGEST_NUMBER = 1000


@cache
def _catalogue() -> dict[tuple[str | None, str], str]:
    """Returns the German for each context and English text.

    It reads `de.po` itself, so that there is no compiled copy that could be out of date. Both
    languages use the singular for exactly one, so each form of a plural has its own entry here.
    """
    with files(__package__).joinpath("de.po").open("rb") as file:
        messages = read_po(file, abort_invalid=True)
    found: dict[tuple[str | None, str], str] = {}
    for message in messages:
        if isinstance(message.id, str):
            found[message.context, message.id] = str(message.string)
        else:
            for english, german in zip(message.id, message.string or (), strict=True):
                found[message.context, english] = german
    return found


def text(english: str, context: str | None = None) -> str:
    """Returns the catalogue's German, or the English where the catalogue has none."""
    if not english:
        return ""
    return _catalogue().get((context, english)) or english


def number(english: str) -> str:
    """Returns a number that Python has formatted, such as `+1,234.50`, in German: `+1.234,50`.

    It keeps the sign, the grouping and every decimal place, and so it never rounds. What is no
    plain number, such as `1E+400` or `NaN`, only gets the German decimal mark.
    """
    whole, _, decimals = english.lstrip("+-").partition(".")
    digits = whole.replace(",", "") + decimals
    if not digits.isdecimal() or len(digits) > _LONGEST_NUMBER:
        return english.replace(",", "").replace(".", _GERMAN.number_symbols["latn"]["decimal"])
    pattern = _pattern(english.startswith("+"), "," in whole, len(decimals))
    # Babel computes in the current context, whose 28 digits could be too few.
    with localcontext(Context(prec=_LONGEST_NUMBER)):
        return str(pattern.apply(Decimal(english.replace(",", "")), _GERMAN))


@lru_cache(256)
def _pattern(has_plus: bool, is_grouped: bool, places: int) -> NumberPattern:
    pattern = "#,##0" if is_grouped else "0"
    if places:
        pattern += "." + "0" * places
    return parse_pattern(f"+{pattern}" if has_plus else pattern)


def day(value: date) -> str:
    """Returns a day as `31.12.2024`."""
    return format_date(value, "dd.MM.yyyy", _GERMAN)


def minute(value: datetime) -> str:
    """Returns a time as `31.12.2024 23:45`, in the time zone that it has."""
    return format_datetime(value.replace(tzinfo=None), "dd.MM.yyyy HH:mm", locale=_GERMAN)
