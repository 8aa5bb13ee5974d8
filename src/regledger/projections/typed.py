"""Gives an event's data as its model, so that mypy can check a read such as `approval.amount`.

Each number remembers where in the event it stands. `figure_of` turns it into a figure that cites
the event.
"""

from collections.abc import Callable, Iterable
from datetime import date
from decimal import Decimal
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Protocol, TypeVar, Union, get_args, get_origin

from pydantic import BaseModel

from regledger.figures import Named, Quantity

M = TypeVar("M", bound=BaseModel)
Path = tuple[str | int, ...]
Number = Decimal | int


class Source(Protocol):
    """The event that a number stands in."""

    def figure_at(self, path: Path, quantity: Quantity, year: int | None, of: str) -> Named: ...


class _Placed:
    source: Source
    path: Path


class _PlacedDecimal(_Placed, Decimal):
    pass


class _PlacedInt(_Placed, int):
    pass


def figure_of(quantity: Quantity, number: Number, year: int | None = None, of: str = "") -> Named:
    """Returns an event's number as an input figure, of the event's own year or of `year`."""
    if not isinstance(number, _Placed):
        raise TypeError(f"The {quantity.name} is not a number that an event gives.")
    return number.source.figure_at(number.path, quantity, year, of)


def figure_if_given(
    quantity: Quantity, number: Number | None, year: int | None = None, of: str = ""
) -> Named | None:
    """Returns the figure like `figure_of`, or None if the event omits the number.

    A default that the model fills in counts as omitted.
    """
    if number is None or not isinstance(number, _Placed):
        return None
    return figure_of(quantity, number, year, of)


def figures_by_year(
    quantity: Quantity, numbers: dict[int, Decimal], of: str = ""
) -> dict[int, Named]:
    """Returns a figure for each year of a field that maps years to numbers."""
    return {year: figure_of(quantity, numbers[year], year, of) for year in sorted(numbers)}


def figures_in(
    model: BaseModel, fields: Iterable[str], figure: Callable[[str, Number], Named]
) -> dict[str, Named]:
    """Returns a figure for each of these fields that the event gives, made from name and number."""
    given = (name for name in fields if name in model.model_fields_set)
    return {name: figure(name, getattr(model, name)) for name in given}


def as_model(model: type[M], data: dict[str, Any], source: Source) -> M:
    """Builds the model without validating it.

    The data was validated when it was recorded, and must stay readable under stricter checks.
    """
    built: M = _converter(model)(data, source, ())
    return built


Converter = Callable[[Any, Source, Path], Any]


@cache
def _converter(kind: Any) -> Converter:
    """Returns the function that turns stored JSON into a value of this type."""
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is Annotated:
        return _converter(arguments[0])
    if origin in (Union, UnionType):
        (present,) = (each for each in arguments if each is not NoneType)
        return _converter(present)
    if origin is dict:
        return _dict_converter(*arguments)
    if origin is list:
        return _list_converter(*arguments)
    if isinstance(kind, type) and issubclass(kind, BaseModel):
        return _model_converter(kind)
    if isinstance(kind, type) and issubclass(kind, date):
        return _day
    return {Decimal: _decimal, int: _whole_number}.get(kind, _unchanged)


def _model_converter(model: type[BaseModel]) -> Converter:
    kinds: dict[str, Any] = {name: field.annotation for name, field in model.model_fields.items()}
    fields = {name: _converter(kind) for name, kind in kinds.items()}

    def convert(data: dict[str, Any], source: Source, path: Path) -> BaseModel:
        values = {name: fields[name](value, source, (*path, name)) for name, value in data.items()}
        return model.model_construct(**values)

    return convert


def _dict_converter(key_kind: Any, value_kind: Any) -> Converter:
    # JSON's keys are text, also where they are years.
    as_key = int if _converter(key_kind) is _whole_number else str
    each = _converter(value_kind)

    def convert(data: dict[str, Any], source: Source, path: Path) -> dict[Any, Any]:
        return {as_key(key): each(value, source, (*path, key)) for key, value in data.items()}

    return convert


def _list_converter(value_kind: Any) -> Converter:
    each = _converter(value_kind)

    def convert(data: list[Any], source: Source, path: Path) -> list[Any]:
        return [each(value, source, (*path, index)) for index, value in enumerate(data)]

    return convert


def _decimal(value: Any, source: Source, path: Path) -> Decimal:
    # A plan makes up events that hold figures in place of numbers. Such a value reads as NaN here,
    # and only `figure_of` can return it.
    number = _PlacedDecimal(value if isinstance(value, str | Decimal | int) else "NaN")
    number.source, number.path = source, path
    return number


def _whole_number(value: int, source: Source, path: Path) -> int:
    if path == ("year",):
        # Nearly every event has a year, and it never becomes a figure, so it needs no source.
        return value
    number = _PlacedInt(value)
    number.source, number.path = source, path
    return number


def _day(value: str, source: Source, path: Path) -> date:
    return date.fromisoformat(value)


def _unchanged(value: Any, source: Source, path: Path) -> Any:
    return value
