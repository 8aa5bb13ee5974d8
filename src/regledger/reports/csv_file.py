"""Tables as German Excel opens them: UTF-8 with a mark, semicolons, decimal commas."""

import csv
import io
from collections.abc import Sequence
from datetime import date

from regledger.questions.table import Cell, Number, Report


def as_csv(report: Report) -> bytes:
    lines: list[Sequence[Cell]] = [[report.title], [report.subtitle]]
    for table in report.tables:
        lines += [[], [table.title], table.head]
        lines += (row.cells for row in table.shown_rows)
    lines.append([])
    lines += ([note] for note in report.notes)
    return rows_as_csv(lines)


def rows_as_csv(lines: Sequence[Sequence[Cell]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, delimiter=";").writerows([_cell(cell) for cell in line] for line in lines)
    return text.getvalue().encode("utf-8-sig")


def _cell(cell: Cell) -> str:
    if isinstance(cell, Number):
        return f"{cell.value:f}".replace(".", ",")
    if isinstance(cell, date):
        return f"{cell:%d.%m.%Y}"
    text = "" if cell is None else str(cell)
    # Excel would run such text as a formula.
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
