"""The shape of an event's data, read off its model, for forms, tables and the manual."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin, get_type_hints

from pydantic import BaseModel

from regledger.events.fields import Rule
from regledger.law.cost_items import is_of_sector
from regledger.law.periods import Sector

Kind = Literal["number", "whole", "text", "id", "day", "choice", "flag", "object", "map", "list"]


@dataclass(frozen=True)
class Shape:
    kind: Kind
    is_required: bool = True
    unit: str = ""
    measure: str = ""
    bounds: tuple[str, ...] = ()
    choices: tuple[str, ...] = ()
    # An object's fields; or a map's "key" and "value"; or a list's "value".
    parts: dict[str, "Shape"] = field(default_factory=dict)


@cache
def shape_of(model: type[BaseModel]) -> Shape:
    hints = get_type_hints(model, include_extras=True)
    parts = {
        name: replace(_shape(hints[name]), is_required=declared.is_required())
        for name, declared in model.model_fields.items()
    }
    return Shape("object", parts=parts)


def for_sector(shape: Shape, sector: Sector, kept: Collection[str]) -> Shape:
    """Returns a shape without the other sector's cost items among its choices, but for `kept`."""
    choices = (each for each in shape.choices if each in kept or is_of_sector(each, sector))
    parts = {name: for_sector(part, sector, kept) for name, part in shape.parts.items()}
    return replace(shape, choices=tuple(choices), parts=parts)


def _shape(hint: Any) -> Shape:
    origin, arguments = get_origin(hint), get_args(hint)
    if origin in (Union, UnionType):
        return _shape(next(argument for argument in arguments if argument is not NoneType))
    if origin is dict:
        return Shape("map", parts={"key": _shape(arguments[0]), "value": _shape(arguments[1])})
    if origin is list:
        return Shape("list", parts={"value": _shape(arguments[0])})
    if origin is Annotated:
        return _scalar(next(mark.schema for mark in arguments if isinstance(mark, Rule)))
    if issubclass(hint, BaseModel):
        return shape_of(hint)
    return Shape("whole" if hint is int else "text")


def _scalar(schema: dict[str, Any]) -> Shape:
    if "x-unit" in schema:
        return Shape("number", True, schema["x-unit"], schema["x-measure"], (*schema["x-range"],))
    if "enum" in schema:
        return Shape("choice", choices=tuple(schema["enum"]))
    if schema["type"] == "integer":
        return Shape("whole", bounds=(str(schema["minimum"]), str(schema["maximum"])))
    if schema["type"] == "boolean":
        return Shape("flag")
    return Shape("day" if "format" in schema else "id" if "pattern" in schema else "text")
