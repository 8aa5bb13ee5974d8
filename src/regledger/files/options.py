"""What a user can say about a file, on the command line, in the API and in the browser."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, ValidationError

from regledger.errors import BadValue, InvalidQuestion, quoted, said
from regledger.events.base import Model
from regledger.events.fields import Day, Name, PastDay, Slug, Year, read_name
from regledger.events.mappings import MAX_MAPPED
from regledger.words import Sentence, Text, listed, reworded, say

Mark = Literal["comma", "point"]
LoadUnit = Literal["kW", "MW", "kWh", "MWh", "W", "Wh", "GW", "GWh"]
Edge = Literal["start", "end"]
PoolingRule = Literal["netted", "same-direction"]
TimeZone = Literal["German", "CET", "UTC"]
Mode = Literal["replace", "add"]
Earlier = Literal["wrong", "stays"]
Basis = Literal["actual", "planned"]
Status = Literal["provisional", "final"]

LEFT_OUT = "-"
HIDDEN = "hidden"
ROWS = re.compile(r"(?:(.+)[:!])?([0-9]{1,7})(?:-([0-9]{1,7}))?")
# A heading may hold ">=" or "2020=100" itself.
_EQUALS = re.compile(r"(?<![<>])=(?! ?100\b)")


def sides(pair: str) -> tuple[str, str]:
    """Splits an option such as "Betrag=AK/HK" into what the file says and what that means."""
    at = re.search(r" = (?!100\b)", pair) or _EQUALS.search(pair) or re.search("=(?=[^=]*$)", pair)
    if not at:
        raise BadValue(
            "{pair} lacks its '='; write what the file says, '=', and what that means",
            pair=quoted(pair),
        )
    return read_name(pair[: at.start()]), read_name(pair[at.end() :])


def _as_list(given: object) -> object:
    if isinstance(given, Mapping):
        return [f"{found} = {meant}" for found, meant in given.items()]
    if isinstance(given, list | tuple):
        return [str(each) if isinstance(each, int) else each for each in given]
    return [] if given is None else [str(given)]


def _pairs(given: list[str]) -> list[str]:
    return [pair for pair in given if sides(pair)]


def _rows(given: list[str]) -> list[str]:
    parts = [p.strip() for each in given for p in re.split(r"(?<=[0-9]) ?[,;]", each)]
    parts = [HIDDEN if part.lower().startswith("ausgeblendet") else part for part in parts]
    for part in parts:
        if part != HIDDEN and not ROWS.fullmatch(part):
            raise BadValue("{part} is no row; write 7, 7-9, Sheet:7 or hidden", part=quoted(part))
    return parts


_FEW = Field(max_length=MAX_MAPPED)
Pairs = Annotated[list[str], _FEW, BeforeValidator(_as_list), AfterValidator(_pairs)]
Rows = Annotated[list[str], _FEW, BeforeValidator(_as_list), AfterValidator(_rows)]


class ImportOptions(Model):
    network: Slug | None = None
    decimal: Mark | None = None
    base: Year | None = None
    year: Year | None = None
    occurred_on: PastDay | None = None
    first_day: Day | None = None
    last_day: Day | None = None
    level: Name | None = None
    label: Name | None = None
    unit: LoadUnit | None = None
    marks: Edge | None = None
    pooling: PoolingRule | None = None
    time_zone: TimeZone | None = None
    owner: Name | None = None
    basis: Basis | None = None
    status: Status | None = None
    mode: Mode | None = None
    earlier: Earlier | None = None
    sheet: Annotated[list[Name], _FEW, BeforeValidator(_as_list)] = []
    column: Pairs = []
    value: Pairs = []
    life: Pairs = []
    fill_down: Annotated[list[Name], _FEW, BeforeValidator(_as_list)] = []
    skip_rows: Rows = []
    read_rows: Rows = []
    forget: bool | None = None
    read_anyway: bool | None = None

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> Self:
        try:
            return cls.model_validate(given)
        except ValidationError as error:
            raise InvalidQuestion(listed(map(_cause, error.errors()), "; ")) from None


def _cause(error: Mapping[str, Any]) -> Sentence:
    cause: Sentence | Text = reworded(error["msg"], Text("this is not allowed"))
    if error["type"] == "value_error":
        cause = said(error["ctx"]["error"])
    elif error["type"] == "literal_error":
        choices = re.findall("'(.*?)'", error["ctx"]["expected"])
        possible = ", ".join(f"`{choice}`" for choice in choices)
        cause = reworded(error["msg"], Text("possible are {choices}", choices=possible))
    return say("{name:name}: {cause}", name=error["loc"][0], cause=cause)
