"""What all answers share."""

from datetime import date
from decimal import Decimal
from typing import Annotated

from pydantic import BaseModel, ConfigDict, PlainSerializer

Number = Annotated[
    Decimal, PlainSerializer(lambda value: f"{value:f}", return_type=str, when_used="json")
]
"""A `Decimal` in Python, and a decimal string without an exponent in JSON."""


class Part(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True, use_attribute_docstrings=True)


class Answer(Part):
    position: int
    """The last event seen. Asking again at this position gives the same answer."""
    rules_version: str
    as_of: date | None
    assumed: int
    """How many unrecorded events were laid over the ledger."""


class NetworkAnswer(Answer):
    network: str
    name: str
    sector: str
    role: str


class Period(Part):
    number: int
    base_year: int
    first_year: int
    last_year: int


class NetworkProfile(NetworkAnswer):
    periods: list[Period]


class Citation(Part):
    """The event behind a figure."""

    position: int
    stream: str
    key: str
    type: str
    occurred_on: date
    source: str | None
