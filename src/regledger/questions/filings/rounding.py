"""Makes a document's tables add up as they are printed.

The ledger adds unrounded amounts, so printed ones can miss their total by some cents. A reader with
a calculator must find no gap, so those cents get a row.
"""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from regledger.figures import EXACT, Named, Quantity
from regledger.questions.table import Cell, Number, Row, Table
from regledger.questions.worksheet import labelled

ROUNDING = Quantity("rounding_difference", "Rounding", "Rundungsdifferenz", "§ 4 ARegV")
_HALF_A_CENT = Decimal("0.005")


def with_rounding(table: Table) -> Table:
    rows: list[Row] = []
    # The rows that the next total may add up: the last total, and all that follow it.
    since: list[Row] = []
    for row in table.rows:
        if row.is_total:
            gaps = [_gap(since, row, column) for column in range(1, len(row.cells))]
            rows += [labelled(ROUNDING.title, gaps)] if any(gaps) else []
            since = []
        rows.append(row)
        since.append(row)
    return replace(table, rows=rows)


def _gap(rows: Sequence[Row], total: Row, column: int) -> Named | None:
    """Returns the cents by which a total misses the rows above, with or without the last total."""
    stated = _euros(total.cells[column])
    if stated is None:
        return None
    gaps = []
    for added in (rows, [row for row in rows if not row.is_total]):
        gap = stated
        for row in added:
            amount = _euros(row.cells[column]) or 0
            gap = EXACT.add(gap, amount) if row.is_deducted else EXACT.subtract(gap, amount)
        gaps.append(gap)
    least = min(gaps, key=Decimal.copy_abs)
    is_rounding = rows and 0 < least.copy_abs() <= EXACT.multiply(_HALF_A_CENT, len(rows) + 1)
    return ROUNDING(least) if is_rounding else None


def _euros(cell: Cell) -> Decimal | None:
    return cell.value if isinstance(cell, Number) and cell.style == "euro" else None
