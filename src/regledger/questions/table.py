"""The one model of a table, from which terminal, CSV, page, workbook and document are drawn.

A `Report` holds `Table`s, a table holds `Row`s, and a row holds cells: a `Number`, a text, a whole
number such as a year, a day, or nothing.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from regledger.figures import EXACT, QUANTITIES, Named
from regledger.figures.addresses import Address

Style = Literal["euro", "change", "fraction", "factor", "index", "plain", "year"]


class Earlier(NamedTuple):
    """An earlier state of the ledger: its events up to a position that had occurred by a day."""

    position: int
    as_of: date


class Ref(NamedTuple):
    """A reference from a cell to the figure that it shows."""

    address: Address
    is_negated: bool = False
    scenario: str | None = None
    # The figure is that of an earlier state of the ledger.
    earlier: Earlier | None = None

    def value_of(self, shown: Decimal) -> Decimal:
        """Returns the figure's own value: 950 for a revenue that the account shows as -950."""
        return EXACT.minus(shown) if self.is_negated else shown


class Number(NamedTuple):
    value: Decimal
    style: Style = "euro"
    ref: Ref | None = None
    # A value that changes nothing, such as a term of 0 or a factor of 1, is left blank.
    is_neutral: bool = False
    # The figure with its derivation and notes. A table that is made from an answer lacks it.
    source: Named | None = None


Cell = Number | str | int | date | None


class Row(NamedTuple):
    cells: Sequence[Cell]
    is_total: bool = False
    # A workbook leaves such a row out, because its formulas add unrounded values.
    is_rounding: bool = False
    # Its amounts are shown as they are, and the total below subtracts them.
    is_deducted: bool = False

    @property
    def is_neutral(self) -> bool:
        numbers = [cell for cell in self.cells if isinstance(cell, Number)]
        return bool(numbers) and all(number.is_neutral for number in numbers)


@dataclass
class Table:
    title: str
    head: Sequence[str | int]
    rows: list[Row]
    # A terminal shows a detail only when asked, a page folds it, and a document annexes it.
    is_detail: bool = False
    # The figures come from another statement, so their notes are not repeated here.
    is_quoted: bool = False
    # A workbook puts the tables of the account's releases on a sheet of their own.
    is_release: bool = False
    # A page folds the details of one group together, such as those of a period.
    group: str = ""
    # Its figures are those of an earlier state, such as the day on which prices were published.
    earlier: Earlier | None = None

    @property
    def shown_rows(self) -> list[Row]:
        return [row for row in self.rows if not row.is_neutral]

    def holds_numbers(self, column: int) -> bool:
        return any(isinstance(row.cells[column], Number) for row in self.rows)


@dataclass
class Report:
    title: str
    subtitle: str
    tables: list[Table]
    notes: list[str] = field(default_factory=list)
    # Every medium sets planned figures apart from real ones.
    is_planned: bool = False

    def details(self) -> dict[str, list[Table]]:
        """Returns the detail tables by their group, or by their title where they have none."""
        groups: dict[str, list[Table]] = {}
        for table in self.tables:
            if table.is_detail:
                groups.setdefault(table.group or table.title, []).append(table)
        return groups


def figure(
    value: Decimal | None,
    name: str,
    year: int | None,
    of: str = "",
    *,
    variant: str = "",
    neutral: int | None = None,
    scenario: str | None = None,
) -> Number | None:
    """Returns the cell for a named figure, which leads to its explanation if it has a year."""
    if value is None:
        return None
    style = "year" if name == "useful_life" else QUANTITIES[name].unit
    ref = Ref(Address(name, year, of, variant), scenario=scenario) if year else None
    return Number(value, style, ref, is_neutral=value == neutral)


def figures(part: object, names: Iterable[str], year: int, of: str = "") -> list[Number | None]:
    """Returns the cells for some fields of an answer. Each field is named like its figure."""
    return [figure(getattr(part, name), name, year, of) for name in names]


def amount(value: Decimal | None, style: Style = "euro") -> Number | None:
    """Returns the cell for a value that has no explanation of its own, such as a difference."""
    return None if value is None else Number(value, style)
