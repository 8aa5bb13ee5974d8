"""Turns what a planner types as a change, such as 10 % more, into the value that it gives."""

from dataclasses import replace
from decimal import Decimal

from regledger.errors import BadValue
from regledger.events.shapes import Shape
from regledger.figures import EXACT, rounded
from regledger.reports.model import Words
from regledger.service.web import notation
from regledger.words import Text, say

SET, ADD, PERCENT = "set", "add", "percent"
MODES = {SET: Text("set to"), ADD: Text("add to it"), PERCENT: Text("change by percent")}
HAS_A_PLUS = say("a plus sign could mean “add”. Choose that beside the row, or leave the sign out")
NOTHING_TO_CHANGE = say("there is no value here to change. Set one instead")
_PERCENTAGE = Shape("number", unit="fraction", measure="fraction", bounds=("-1", "10"))


def read_change(text: str, mode: str, shape: Shape, w: Words) -> Decimal:
    """Reads an amount to add, or a percentage as a fraction. Either may be negative."""
    # The bounds are those of the result, which the event checks.
    unbounded = replace(shape, bounds=("-1", "1")) if shape.unit == "fraction" else shape
    return notation.number_in(text, _PERCENTAGE if mode == PERCENT else unbounded, w)


def changed(base: object, change: Decimal, mode: str, shape: Shape) -> Decimal:
    """Returns a value after a change: to the cent, or for a rate to six places."""
    if base is None:
        raise BadValue(NOTHING_TO_CHANGE)
    value = Decimal(str(base))
    step = EXACT.multiply(value, change) if mode == PERCENT else change
    return rounded(EXACT.add(value, step), 6 if shape.unit == "fraction" else 2)
