"""Gross prices beside the net ones, for the tables that consumers read."""

from collections.abc import Collection
from dataclasses import replace

from regledger.figures import Figure, Named, trimmed
from regledger.law import vat
from regledger.questions.table import Cell, Number, Row, Table
from regledger.questions.worksheet import labelled
from regledger.words import Text, say


def with_gross_prices(table: Table, rate: Figure, rows: Collection[int] | None = None) -> Table:
    """Doubles each column of prices. Only `rows` get a gross price, by default all."""
    doubled = [
        column
        for column in range(1, len(table.head))
        if any(_price_in(row.cells[column]) for row in table.rows)
    ]
    if not doubled or (rows is not None and not rows):
        return table
    head: list[str | int] = []
    for column, title in enumerate(table.head):
        net, gross = say("{title}, net", title=title), say("{title}, gross", title=title)
        head += [net, gross] if column in doubled else [title]
    listed = []
    for number, row in enumerate(table.rows):
        cells: list[Cell] = []
        for column, cell in enumerate(row.cells):
            cells.append(cell)
            if column in doubled:
                price = _price_in(cell) if rows is None or number in rows else None
                cells.append(labelled("", [price and vat.gross(price, rate)]).cells[1])
        listed.append(Row(cells))
    return replace(table, head=head, rows=listed)


def _price_in(cell: Cell) -> Named | None:
    return cell.source if isinstance(cell, Number) and cell.style != "fraction" else None


def conditions(rate: Figure) -> Text:
    return Text(
        "Prices are net and for a year, unless they say otherwise. Levies, the concession fee and "
        "VAT are added. Gross prices include {percent:f} % VAT, and are rounded.",
        percent=trimmed((rate * 100).value, 2),
    )
