"""Values as a page shows them, and as its reader types them."""

import re
from decimal import Decimal
from typing import Any

from regledger.errors import BadValue, quoted
from regledger.events.shapes import Shape
from regledger.figures import EXACT, trimmed
from regledger.files import units, values
from regledger.reports.model import Words
from regledger.reports.phrases import unit_name


def unit_of(shape: Shape, w: Words) -> str:
    if shape.unit == "fraction":
        return "%"
    return unit_name(shape.measure, w)


def shown(value: Any, shape: Shape, w: Words) -> str:
    """Returns a value of an event's data as the text of its input, with a fraction in percent."""
    if value is None or value == "":
        return ""
    if shape.kind == "flag":
        return "true" if value else ""
    if isinstance(value, list) and shape.parts["value"].kind in ("number", "text"):
        return "; ".join(shown(each, shape.parts["value"], w) for each in value)
    if isinstance(value, list):
        return ", ".join(w.choice(str(each)) for each in value)
    if shape.kind != "number":
        return str(value)
    number = EXACT.scaleb(Decimal(value), 2) if shape.unit == "fraction" else Decimal(value)
    number = trimmed(number, 24)
    places = -int(number.as_tuple().exponent)
    if shape.measure == "€" and places == 1:
        return w.number(trimmed(number, 2, 2))
    # On an English page `number_in` refuses 1,234 and 1.234 as ambiguous, so they get more
    # decimals.
    is_doubtful = w.language == "en" and (places == 3 or (not places and abs(number) >= 1000))
    return w.number(trimmed(number, 24, places + 1 if places else 2) if is_doubtful else number)


def number_in(text: str, shape: Shape, w: Words) -> Decimal:
    """Reads a number as a user has typed it. In a field marked %, 2 means 0.02.

    A German page reads the amount 898.375 as 898375. An English page may have a German reader, so
    it refuses that as ambiguous, and asks for the decimals.
    """
    # Excel's format for accounts shows 0 as a dash.
    text = re.sub(r"^[-–]\s*€$", "0 €", text.strip())
    digits, unit = values.split_unit(text)
    # No price or rate is in the thousands, so the point in 1.234 must be a mistyped comma.
    if (
        shape.measure in ("ct/kWh", "fraction")
        and re.fullmatch(r"-?\d+\.\d{3}", str(digits))
        and w.language == "de"
    ):
        raise BadValue("write it with a decimal comma")
    try:
        number = values.read_number(digits, "comma" if w.language == "de" else None)
    except values.Ambiguous as doubt:
        raise BadValue("{doubt}; add the decimals, as in 1,234.00", doubt=doubt.message) from None
    own = units.alone("%" if shape.measure == "fraction" else shape.measure)
    if unit and not (own and unit.dimension == own.dimension):
        raise BadValue(
            "{text} has a unit that does not fit here; type the number alone", text=quoted(text)
        )
    if unit and own:
        number = EXACT.multiply(number, unit.factor)
        number = number if shape.measure == "fraction" else EXACT.divide(number, own.factor)
    elif shape.unit == "fraction":
        number = EXACT.scaleb(number, -2)
    low, high = map(Decimal, shape.bounds)
    if shape.unit == "fraction" and not low <= number <= high:
        low, high = (trimmed(EXACT.scaleb(end, 2)) for end in (low, high))
        raise BadValue("give a percentage from {low:,} to {high:,}", low=low, high=high)
    return number


def read(text: str, shape: Shape, w: Words) -> Any:
    """Returns typed text as the value that an event's data holds, or None if it is blank."""
    text = text.strip()
    if not text:
        # A box that is not ticked says no.
        return False if shape.kind == "flag" and shape.is_required else None
    if shape.kind == "number":
        return f"{number_in(text, shape, w):f}"
    if shape.kind == "whole":
        if not re.fullmatch("[0-9]{1,9}", text):
            raise BadValue("{text} is not a whole number", text=quoted(text))
        return int(text)
    return True if shape.kind == "flag" else text
