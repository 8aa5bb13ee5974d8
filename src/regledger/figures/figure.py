"""A value that knows how it was derived.

Arithmetic on figures computes a `Decimal` and keeps its operands, so the law is written once
and explanations are read off the resulting tree. Notes travel up that tree by themselves.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from decimal import ROUND_DOWN, ROUND_HALF_UP, Context, Decimal
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias, final

from regledger.figures.notes import Kind, Note, at_the_root
from regledger.words import NAMES, Label, Text

# Our own context: a caller's decimal settings must never move a figure.
EXACT = Context(prec=60, rounding=ROUND_HALF_UP)

Unit = Literal["euro", "fraction", "factor", "index", "plain", "year"]
Operand: TypeAlias = "Figure | Decimal | int"

_blank = object.__new__
_CENT = Decimal("0.01")
_BEYOND_ANY = 10**15
_NO_NOTES: frozenset[Note] = frozenset()


def rounded(value: Decimal, places: int = 2) -> Decimal:
    """Rounds half away from zero, and never returns a negative zero."""
    result = EXACT.quantize(value, _CENT if places == 2 else Decimal((0, (1,), -places)))
    return result if result else result.copy_abs()


def trimmed(value: Decimal, places: int = 10, at_least: int = 0) -> Decimal:
    """Rounds to `places` decimals and drops the trailing zeros, but keeps `at_least` decimals."""
    result = EXACT.normalize(rounded(value, places))
    return rounded(result, max(at_least, -int(result.as_tuple().exponent)))


def _operation(
    operator: str, compute: Callable[[Decimal, Decimal], Decimal]
) -> Callable[["Figure", Operand], "Figure"]:
    def apply(left: "Figure", right: Operand) -> "Figure":
        if not isinstance(right, Figure):
            right = constant(right)
        first, second = left.notes, right.notes
        notes = first | second if first and second else first or second
        # No code runs more often than this, and calling __init__ would take a quarter of its time.
        result = _blank(Figure)
        result.value = compute(left.value, right.value)
        result.operator, result.operands, result.notes = operator, (left, right), notes
        return result

    return apply


class Figure:
    """A number with the operator and operands that gave it, and the notes that it carries."""

    __slots__ = ("notes", "operands", "operator", "value")

    def __init__(
        self, value: Decimal, operator: str, operands: tuple["Figure", ...], notes: frozenset[Note]
    ) -> None:
        """Makes a figure. The caller must include the operands' notes in `notes`."""
        self.value = value
        self.operator = operator
        self.operands = operands
        self.notes = notes

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.value}>"

    __add__ = _operation("+", EXACT.add)
    __sub__ = _operation("-", EXACT.subtract)
    __mul__ = _operation("*", EXACT.multiply)
    __truediv__ = _operation("/", EXACT.divide)
    __pow__ = _operation("^", EXACT.power)

    def __neg__(self) -> "Figure":
        return Figure(EXACT.minus(self.value), "negate", (self,), self.notes)

    def __radd__(self, other: Decimal | int) -> "Figure":
        return constant(other) + self

    def __rsub__(self, other: Decimal | int) -> "Figure":
        return constant(other) - self

    def __rmul__(self, other: Decimal | int) -> "Figure":
        return constant(other) * self

    def round(self, places: int = 2) -> "Figure":
        return Figure(rounded(self.value, places), "round", (self, _whole(places)), self.notes)

    def round_down(self, places: int = 2) -> "Figure":
        """Cuts off the further decimals.

        It rounds to ten places first, or a quotient that is exactly 20 could come out as 19.99.
        """
        nearly = self.round(10)
        value = nearly.value.quantize(Decimal((0, (1,), -places)), ROUND_DOWN, EXACT)
        return Figure(value, "round_down", (nearly, _whole(places)), self.notes)

    def within(self, above: Decimal, up_to: Decimal | None) -> "Figure":
        """Returns the same value, for a formula that holds only while it lies in this range.

        A workbook then shows an error instead of a wrong figure, if a changed input leaves it.
        """
        limits = constant(above), constant(_BEYOND_ANY if up_to is None else up_to)
        return Figure(self.value, "within", (self, *limits), self.notes)

    def noting(self, *notes: Note) -> "Figure":
        return Figure(self.value, "same", (self,), self.notes.union(notes)) if notes else self

    def summarised(self, summary: Note) -> "Figure":
        """Returns this figure for use in another statement, without most of its notes.

        Otherwise every cap would repeat the notes of all years before. `summary` replaces the notes
        on missing inputs, but for the one at their root. Notes on unconfirmed and doubtful inputs
        are kept, because whatever rests on such an input must say so.
        """
        kept, is_missing = _sorted_out(self.notes)
        if is_missing:
            own_year = self.year if isinstance(self, Named) else None
            # An annuity's summary names its account year, and that is where the input lacks.
            year = summary.item if isinstance(summary.item, int) else own_year
            kept |= {summary, at_the_root(self.notes, year)} if year else {summary}
        return Figure(self.value, "carried", (self,), kept)


@lru_cache(4096)
def _sorted_out(notes: frozenset[Note]) -> tuple[frozenset[Note], bool]:
    """Returns the notes that are always kept, and whether any note is about a missing input."""
    kept = frozenset(n for n in notes if n.wording.kind in (Kind.UNCONFIRMED, Kind.DOUBTFUL))
    return kept, any(note.wording.kind is Kind.MISSING for note in notes)


def constant(value: Operand) -> Figure:
    if isinstance(value, Figure):
        return value
    if isinstance(value, int):
        return _whole(value)
    if isinstance(value, float):
        raise TypeError("A figure is never a float.")
    return Figure(Decimal(value), "constant", (), _NO_NOTES)


@lru_cache(256)
def _whole(value: int) -> Figure:
    return Figure(Decimal(value), "constant", (), _NO_NOTES)


ZERO = constant(0)


def total(figures: Iterable[Figure]) -> Figure:
    operands = tuple(figures)
    if len(operands) < 2:
        return operands[0] if operands else ZERO
    value, notes, add = operands[0].value, operands[0].notes, EXACT.add
    for operand in operands[1:]:
        value = add(value, operand.value)
        if operand.notes:
            notes = notes | operand.notes if notes else operand.notes
    return Figure(value, "+", operands, notes)


_larger, _smaller = _operation("max", max), _operation("min", min)


def larger(first: Operand, second: Operand) -> Figure:
    return _larger(constant(first), second)


def smaller(first: Operand, second: Operand) -> Figure:
    return _smaller(constant(first), second)


def equal_parts(amount: Figure, keys: range) -> dict[int, Figure]:
    """Splits an amount into equal parts to the cent. The last part takes the odd cents."""
    equal = (amount / len(keys)).round()
    return dict.fromkeys(keys, equal) | {keys[-1]: amount - equal * (len(keys) - 1)}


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
            raise ValueError(f"The quantity {self.name} is declared twice.")  # for programs
        NAMES.setdefault(self.name, self.title)

    @property
    def title(self) -> Text:
        return Label(self.en, self.de)

    def __call__(self, figure: Operand, year: int | None = None, of: str = "") -> "Named":
        """Names a figure. `of` tells it apart from others of its kind and year."""
        if not isinstance(figure, Figure):
            figure = constant(figure)
        return Named(figure.value, figure, self, year, of)


@final
class Named(Figure):
    """A figure that users see: either derived from its one operand, or read from an event."""

    __slots__ = ("of", "quantity", "read_at", "variant", "year")

    def __init__(
        self, value: Decimal, operand: Figure | None, quantity: Quantity, year: int | None, of: str
    ) -> None:
        self.value = value
        self.operator = "named"
        self.operands = (operand,) if operand else ()
        self.notes = operand.notes if operand else _NO_NOTES
        self.quantity = quantity
        self.year = year
        self.of = of
        # The last part of its address, if it needs one. See `Address`.
        self.variant = ""
        # For an input, this holds the position of its event and the path in that event's data.
        self.read_at: tuple[int, tuple[str | int, ...]] | None = None

    @property
    def origin(self) -> Origin | None:
        return self.read_at and Origin(self.read_at[0], ".".join(map(str, self.read_at[1])))

    def parts(self) -> Iterator[tuple["Named", bool]]:
        """Yields each named figure in this one's formula, and whether another statement gave it."""
        pending = [(operand, False) for operand in self.operands]
        while pending:
            figure, carried = pending.pop()
            if isinstance(figure, Named):
                yield figure, carried
            else:
                carried = carried or figure.operator == "carried"
                pending.extend((operand, carried) for operand in reversed(figure.operands))
