"""What all answers share."""

import ast
import inspect
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, ConfigDict, Field, PlainSerializer, WrapValidator

from regledger.figures import Tag
from regledger.words import Language, Medium, Sentence

Number = Annotated[
    Decimal, PlainSerializer(lambda value: f"{value:f}", return_type=str, when_used="json")
]
"""A `Decimal` in Python, and a decimal string without an exponent in JSON."""
# A figure's `of`. Programs get a string, and reports still get its parts.
Of = Annotated[str, WrapValidator(lambda v, check: v if isinstance(v, Tag) else check(v))]
Said = Annotated[str, WrapValidator(lambda v, check: v if isinstance(v, Sentence) else check(v))]
"""English, unless a front end words it again with `in_language`."""
P = TypeVar("P", bound=BaseModel)


def _describe_fields(schema: dict[str, Any], model: type) -> None:
    """From the string below each field. Pydantic's own option would read them at every start."""
    for part in reversed([each for each in model.__mro__ if issubclass(each, Part)]):
        for field, below in pairwise(ast.parse(inspect.getsource(part)).body[0].body):  # type: ignore[attr-defined]
            match field, below:
                case ast.AnnAssign(ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                    schema["properties"][name]["description"] = text


class Part(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True, json_schema_extra=_describe_fields)


class ScenarioUsed(Part):
    name: str
    version: int
    overtaken: list[str]
    """The assumptions that no longer count, each with its cause."""
    only_in_plan: int = 0
    """How many of its assumptions are rates or budgets, which move the plan and nothing else."""


class Answer(Part):
    position: int
    """The last event seen. Asking again at this position gives the same answer."""
    rules_version: str
    as_of: date | None
    assumed: int
    """How many unrecorded events were laid over the ledger."""
    scenario: ScenarioUsed | None = Field(None, exclude_if=lambda used: used is None)
    """Only in an answer under a scenario."""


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
    subjects: dict[str, list[str]] = {}
    """For each question, the years or periods that the network has inputs for."""
    types: list[str] = []
    """The types of its standing events."""


class Citation(Part):
    """The event behind a figure."""

    position: int
    stream: str
    key: str
    type: str
    occurred_on: date
    source: str | None


def in_language(answer: P, language: Language, medium: Medium = "command") -> P:
    """The same answer with its sentences worded for a reader."""

    def word(value: Any) -> Any:
        if isinstance(value, Sentence):
            return value.to(language, medium)
        if isinstance(value, BaseModel):
            return value.model_copy(update={name: word(each) for name, each in value})
        return list(map(word, value)) if isinstance(value, list) else value

    return word(answer)  # type: ignore[no-any-return]
