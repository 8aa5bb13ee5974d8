"""The kinds of value that events hold, each with its limits and a message that says the fix."""

import re
from collections.abc import Callable, Collection
from datetime import date
from decimal import Decimal
from typing import Annotated, Any

from pydantic import GetCoreSchemaHandler, GetJsonSchemaHandler
from pydantic_core import core_schema

from regledger import clock
from regledger.errors import BadValue, quoted, unknown
from regledger.events.labels import CHOICES
from regledger.figures import EXACT, trimmed
from regledger.law import cost_items, efficiency, periods
from regledger.words import Sentence, Text, in_context, listed, on_pages, reworded, say

MAX_EUROS = "1000000000000"
MAX_DECIMALS = 20
MAX_TEXT = 1000
MAX_NAME = 200
EARLIEST_DAY = date(1990, 1, 1)

_UNITS = {
    "euros": in_context("unit", "euros"),
    "number": in_context("unit", "number"),
    "factor": in_context("unit", "factor"),
    "index points": in_context("unit", "index points"),
}
_NUMBER = re.compile(r"[-+]?[0-9]{1,30}(\.[0-9]{1,40})?")
_SHORT_NUMBER = re.compile(rf"-?[0-9]{{1,30}}(?:\.[0-9]{{1,{MAX_DECIMALS}}})?")
_SLUG = re.compile(r"[a-z0-9][a-z0-9_.-]{0,63}")
# Control characters, lone surrogates, and the marks that reorder text on a screen.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\u202a-\u202e\u2066-\u2069]")


class Rule:
    """A field that one function reads, and that JSON Schema describes as `schema`."""

    def __init__(
        self,
        read: Callable[[Any], Any],
        schema: dict[str, Any],
        write: Callable[[Any], Any] | None = None,
    ) -> None:
        self.read, self.schema, self._write = read, schema, write

    def __get_pydantic_core_schema__(self, _: Any, __: GetCoreSchemaHandler) -> Any:
        writer = self._write and core_schema.plain_serializer_function_ser_schema(
            self._write, when_used="json"
        )
        return core_schema.no_info_plain_validator_function(self.read, serialization=writer)

    def __get_pydantic_json_schema__(self, _: Any, __: GetJsonSchemaHandler) -> dict[str, Any]:
        return dict(self.schema)


def _read_decimal(value: object) -> Decimal:
    if isinstance(value, float):
        raise BadValue(
            "{value} is a float, which loses digits; pass a string or a Decimal", value=repr(value)
        )
    if isinstance(value, str) and _NUMBER.fullmatch(value.strip()):
        return Decimal(value.strip())
    if isinstance(value, Decimal | int) and not isinstance(value, bool):
        number = Decimal(value)
        if number.is_finite():
            return number
    if isinstance(value, str) and "%" in value:
        raise BadValue(
            '{value} is a percentage; write a fraction: "0.95" for 95 %', value=quoted(value)
        )
    raise BadValue(
        '{value} is not a number; write digits and a point: "1234567.89"', value=quoted(value)
    )


def _out_of_range(
    value: Decimal, lowest: Decimal, highest: Decimal, unit: str, percent_hint: bool
) -> Sentence:
    """Says that a number is outside its range, and how to write it if it was meant in percent."""
    # German gives a fraction's range in percent, in place of the unit.
    low, high = (trimmed(EXACT.scaleb(end, 2)) for end in (lowest, highest))
    in_percent = reworded(unit, Text("{low} % to {high} %", low=low, high=high))
    message = say(
        "{value} is outside the range {low:,} to {high:,} ({unit})",
        value=quoted(value),
        low=lowest,
        high=highest,
        unit=_UNITS.get(unit, in_percent),
    )
    if not percent_hint or value.adjusted() >= 5:
        return message
    fraction = EXACT.scaleb(value, -2)
    if not lowest <= fraction <= highest or fraction.adjusted() <= -MAX_DECIMALS:
        return message
    advice = say(
        '{range}; for {percent} % write "{fraction}"',
        range=message,
        percent=value,
        fraction=f"{fraction:f}",
    )
    on_page = Text("{range}; for percent, write “{percent:f} %”", range=message, percent=value)
    return on_pages(advice, on_page)


def number(
    low: str, high: str, unit: str, measure: str = "", *, percent_hint: bool = False
) -> Rule:
    """Returns the rule for a decimal number from `low` to `high`.

    `measure` is the unit that the ledger keeps, into which a file's units are converted.
    """
    lowest, highest = Decimal(low), Decimal(high)

    def read(value: object) -> Decimal:
        is_usual = type(value) is str and _SHORT_NUMBER.fullmatch(value)
        if is_usual and lowest <= (result := Decimal(value)) <= highest:  # type: ignore[arg-type]
            return result
        result = _read_decimal(value)
        if not lowest <= result <= highest:
            raise BadValue(_out_of_range(result, lowest, highest, unit, percent_hint))
        if int(result.as_tuple().exponent) < -MAX_DECIMALS:
            raise BadValue(
                "{value} has more than {most} decimals", value=quoted(result), most=MAX_DECIMALS
            )
        return result

    schema = {
        "anyOf": [{"type": "string", "pattern": f"^{_NUMBER.pattern}$"}, {"type": "number"}],
        "format": "decimal",
        "x-unit": unit,
        "x-range": [low, high],
        "x-measure": "fraction" if percent_hint else measure,
    }
    return Rule(read, schema, lambda value: f"{value:f}")


def fraction(low: str, high: str) -> Rule:
    return number(low, high, "fraction", percent_hint=True)


def whole(low: int, high: int, beyond: Sentence | None = None) -> Rule:
    def read(value: object) -> int:
        if type(value) is int and low <= value <= high:
            return value
        if isinstance(value, str) and re.fullmatch(r"[0-9]{1,9}", value.strip()):
            value = int(value)
        if isinstance(value, Decimal) and value.is_finite() and value.adjusted() < 9:
            value = int(value) if value == value.to_integral_value() else value
        if isinstance(value, bool) or not isinstance(value, int):
            raise BadValue("{value} is not a whole number", value=quoted(value))
        if not low <= value <= high:
            message = say(
                "{value} is outside the range {low} to {high}",
                value=quoted(Decimal(value)),
                low=low,
                high=high,
            )
            raise BadValue(listed([message, beyond], ": ") if beyond and value > high else message)
        return value

    return Rule(read, {"type": "integer", "minimum": low, "maximum": high})


def one_of(what: str, choices: Collection[str]) -> Rule:
    def read(value: object) -> str:
        if not isinstance(value, str) or value not in choices:
            raise BadValue(unknown(what, value, choices, CHOICES))
        return value

    return Rule(read, {"type": "string", "enum": list(choices)})


def text(longest: int) -> Rule:
    def read(value: object) -> str:
        if not isinstance(value, str):
            raise BadValue(
                say("is empty")
                if value is None
                else say("{value} is not text; put it in quotes", value=quoted(value))
            )
        if len(value) > longest:
            raise BadValue("is longer than {longest} characters", longest=longest)
        # Cells pasted from a spreadsheet bring line breaks and stray blanks along.
        tidy = " ".join(value.split())
        if not tidy:
            raise BadValue("is empty")
        if not tidy.isprintable() and (found := _UNPRINTABLE.search(tidy)):
            raise BadValue(
                "holds the control character {character}", character=quoted(found.group())
            )
        return tidy

    return Rule(read, {"type": "string", "minLength": 1, "maxLength": longest})


def is_slug(value: object) -> bool:
    return isinstance(value, str) and _SLUG.fullmatch(value) is not None


def read_slug(value: object) -> str:
    if not (isinstance(value, str) and _SLUG.fullmatch(value)):
        raise BadValue(
            "{value} is not an id; use up to 64 small letters a-z, digits, '-', '_', '.'",
            value=quoted(value),
        )
    return value


def _read_volatile_kind(value: object) -> object:
    if read_slug(value) in cost_items.ITEMS:
        raise BadValue(
            "{value} is an item of § 11 Abs. 2 ARegV, not a volatile cost", value=quoted(value)
        )
    return value


def read_past_day(value: object) -> date:
    day = clock.read_day(value)
    if clock.is_future(day):
        raise BadValue(
            "{day} is in the future; give the day of the decision, publication or report, not "
            "the year that it governs",
            day=day,
        )
    if day < EARLIEST_DAY:
        raise BadValue("{day} is before {earliest}", day=day, earliest=EARLIEST_DAY)
    return day


def _read_flag(value: object) -> object:
    if not isinstance(value, bool):
        raise BadValue("{value} is neither true nor false", value=quoted(value))
    return value


def price(measure: str, low: str = f"-{MAX_EUROS}") -> Rule:
    return number(low, MAX_EUROS, "euros", measure)


def count(measure: str = "") -> Rule:
    return number("0", MAX_EUROS, "number", measure)


def positive(measure: str = "") -> Rule:
    return number("0.000001", MAX_EUROS, "number", measure)


Amount = Annotated[Decimal, price("€")]
PositiveAmount = Annotated[Decimal, price("€", "0")]
CapacityPrice = Annotated[Decimal, price("€/kW")]
EnergyPrice = Annotated[Decimal, price("ct/kWh")]
Fee = Annotated[Decimal, price("€/a")]
Load = Annotated[Decimal, count("kW")]
Peak = Annotated[Decimal, positive("kW")]
Energy = Annotated[Decimal, count("kWh")]
Share = Annotated[Decimal, fraction("0", "1")]
InterestRate = Annotated[Decimal, fraction("-0.05", "0.2")]
ProductivityRate = Annotated[Decimal, fraction("-0.05", "0.1")]
read_figure: Callable[[object], Decimal] = number(f"-{10**30}", f"{10**30}", "number").read
# § 12 Abs. 4 ARegV sets the floor.
_EFFICIENCY = fraction(str(efficiency.FLOOR), "1")
read_efficiency: Callable[[object], Decimal] = _EFFICIENCY.read
Efficiency = Annotated[Decimal, _EFFICIENCY]
Multiplier = Annotated[Decimal, fraction("0", "20")]
Positive = Annotated[Decimal, positive()]
Count = Annotated[Decimal, count()]
Year = Annotated[int, whole(1900, 2100)]
Month = Annotated[int, whole(1, 12)]
PeriodNumber = Annotated[int, whole(1, periods.LAST_PERIOD, periods.AFTER_LAST_PERIOD)]
Sector = Annotated[periods.Sector, one_of("sector", ("electricity", "gas"))]
Role = Annotated[periods.Role, one_of("role", ("distribution", "transmission"))]
Procedure = Annotated[periods.Procedure, one_of("procedure", ("regular", "simplified"))]
Basis = Annotated[cost_items.Basis, one_of("basis", ("planned", "actual"))]
Item = Annotated[str, one_of("item", cost_items.ITEMS)]
read_name: Callable[[object], str] = text(MAX_NAME).read
Name = Annotated[str, text(MAX_NAME)]
read_remark: Callable[[object], str] = text(MAX_TEXT).read
Remark = Annotated[str, text(MAX_TEXT)]
_SLUG_SCHEMA = {"type": "string", "pattern": f"^{_SLUG.pattern}$"}
Slug = Annotated[str, Rule(read_slug, _SLUG_SCHEMA)]
VolatileKind = Annotated[str, Rule(_read_volatile_kind, _SLUG_SCHEMA)]
PastDay = Annotated[date, Rule(read_past_day, {"type": "string", "format": "date"}, date.isoformat)]
Day = Annotated[date, Rule(clock.read_day, {"type": "string", "format": "date"}, date.isoformat)]
Flag = Annotated[bool, Rule(_read_flag, {"type": "boolean"})]
