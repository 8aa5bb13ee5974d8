"""A value that knows how it was derived.

Arithmetic on figures computes a `Decimal` and keeps its operands, so the law is written once
and explanations are read off the resulting tree. Notes travel up that tree by themselves.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import Literal, NamedTuple, TypeAlias, final

from regledger.notes import Kind, Note, Text

# Our own context: a caller's decimal settings must never move a figure.
EXACT = Context(prec=60, rounding=ROUND_HALF_UP)

Unit = Literal["euro", "fraction", "factor", "index", "plain"]
Operand: TypeAlias = "Figure | Decimal | int"

_NO_NOTES: frozenset[Note] = frozenset()


def rounded(value: Decimal, places: int = 2) -> Decimal:
    """Half away from zero, and never a negative zero."""
    result = EXACT.quantize(value, Decimal((0, (1,), -places)))
    return result if result else result.copy_abs()


def trimmed(value: Decimal, places: int = 10, at_least: int = 0) -> Decimal:
    """To at most `places` decimals, without the zeros at its end."""
    result = EXACT.normalize(rounded(value, places))
    return rounded(result, max(at_least, -int(result.as_tuple().exponent)))


class Figure:
    __slots__ = ("notes", "operands", "operator", "value")

    def __init__(
        self,
        value: Decimal,
        operator: str = "constant",
        operands: tuple["Figure", ...] = (),
        notes: frozenset[Note] = _NO_NOTES,
    ) -> None:
        self.value = value
        self.operator = operator
        self.operands = operands
        for operand in operands:
            if operand.notes:
                notes = notes | operand.notes if notes else operand.notes
        self.notes: frozenset[Note] = notes

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.value}>"

    def __add__(self, other: Operand) -> "Figure":
        other = constant(other)
        return Figure(EXACT.add(self.value, other.value), "+", (self, other))

    def __sub__(self, other: Operand) -> "Figure":
        other = constant(other)
        return Figure(EXACT.subtract(self.value, other.value), "-", (self, other))

    def __mul__(self, other: Operand) -> "Figure":
        other = constant(other)
        return Figure(EXACT.multiply(self.value, other.value), "*", (self, other))

    def __truediv__(self, other: Operand) -> "Figure":
        other = constant(other)
        return Figure(EXACT.divide(self.value, other.value), "/", (self, other))

    def __pow__(self, exponent: int) -> "Figure":
        return Figure(EXACT.power(self.value, exponent), "^", (self, constant(exponent)))

    def __neg__(self) -> "Figure":
        return Figure(EXACT.minus(self.value), "negate", (self,))

    def __radd__(self, other: Decimal | int) -> "Figure":
        return constant(other) + self

    def __rsub__(self, other: Decimal | int) -> "Figure":
        return constant(other) - self

    def __rmul__(self, other: Decimal | int) -> "Figure":
        return constant(other) * self

    def round(self, places: int = 2) -> "Figure":
        return Figure(rounded(self.value, places), "round", (self, constant(places)))

    def noting(self, *notes: Note) -> "Figure":
        return Figure(self.value, "same", (self,), frozenset(notes)) if notes else self

    def summarised(self, summary: Note) -> "Figure":
        """This figure for use in another statement, where one note replaces its own.

        Without it every cap would repeat the notes of all years before. Unconfirmed inputs are
        the exception: whatever rests on them says so.
        """
        kept = {note for note in self.notes if note.wording.kind is Kind.UNCONFIRMED}
        if any(note.wording.kind is Kind.MISSING for note in self.notes):
            kept.add(summary)
        figure = Figure(self.value, "carried", (self,))
        figure.notes = frozenset(kept)
        return figure


def constant(value: Operand) -> Figure:
    if isinstance(value, Figure):
        return value
    if isinstance(value, float):
        raise TypeError("A figure is never a float.")
    return Figure(Decimal(value))


ZERO = constant(0)


def total(figures: Iterable[Figure]) -> Figure:
    operands = tuple(figures)
    if len(operands) < 2:
        return operands[0] if operands else ZERO
    value = operands[0].value
    for operand in operands[1:]:
        value = EXACT.add(value, operand.value)
    return Figure(value, "+", operands)


def larger(first: Operand, second: Operand) -> Figure:
    operands = constant(first), constant(second)
    return Figure(max(operands[0].value, operands[1].value), "max", operands)


def smaller(first: Operand, second: Operand) -> Figure:
    operands = constant(first), constant(second)
    return Figure(min(operands[0].value, operands[1].value), "min", operands)


class Origin(NamedTuple):
    """Where an input stands in the log."""

    position: int
    field: str


QUANTITIES: dict[str, "Quantity"] = {}


@dataclass(frozen=True, eq=False)
class Quantity:
    """A kind of figure: its name for programs, its names for people, and its provision."""

    name: str
    en: str
    de: str
    provision: str
    unit: Unit = "euro"

    def __post_init__(self) -> None:
        if QUANTITIES.setdefault(self.name, self) is not self:
            raise ValueError(f"The quantity {self.name} is declared twice.")

    @property
    def title(self) -> Text:
        return Text(self.en, self.de)

    def __call__(self, figure: Operand, year: int | None = None, of: str = "") -> "Named":
        """Names a figure. `of` tells it from others of its kind and year."""
        figure = constant(figure)
        return Named(figure.value, (figure,), self, year, of)

    def input(self, value: Decimal, origin: Origin, year: int | None, of: str = "") -> "Named":
        return Named(value, (), self, year, of, origin)


@final
class Named(Figure):
    """A figure that users see: either derived from its one operand, or read from an event."""

    __slots__ = ("of", "origin", "quantity", "year")

    def __init__(
        self,
        value: Decimal,
        operands: tuple[Figure, ...],
        quantity: Quantity,
        year: int | None,
        of: str,
        origin: Origin | None = None,
    ) -> None:
        super().__init__(value, "named", operands)
        self.quantity = quantity
        self.year = year
        self.of = of
        self.origin = origin

    def parts(self) -> Iterator[tuple["Named", bool]]:
        """The named figures in this one's formula, and whether each is from another statement."""
        pending = [(operand, False) for operand in self.operands]
        while pending:
            figure, carried = pending.pop()
            if isinstance(figure, Named):
                yield figure, carried
            else:
                carried = carried or figure.operator == "carried"
                pending.extend((operand, carried) for operand in reversed(figure.operands))
