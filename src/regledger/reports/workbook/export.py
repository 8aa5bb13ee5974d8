"""A network as a workbook. Every figure is a formula, written from its own derivation.

A figure's formula stands where a table first shows it. Inputs have a sheet of their own, and so
have the steps between that no table shows.
"""

import io
import zipfile
from collections.abc import Sequence
from datetime import date
from typing import Any, NamedTuple

from xlsxwriter.utility import xl_rowcol_to_cell

from regledger.answers.base import Citation
from regledger.figures import Figure, Named, Origin
from regledger.figures.addresses import Address
from regledger.figures.formula import Notation, formula
from regledger.files.documents import EXPORT_MARK
from regledger.law.plan import ASSUMED_QUANTITIES
from regledger.questions.catalogue import Catalogue, shows_as
from regledger.questions.table import Cell, Number, Report, Row
from regledger.reports.model import Words
from regledger.reports.phrases import brief_source, event_name
from regledger.reports.workbook.paper import Paper

_EXCEL = Notation(
    {mark: mark for mark in "+-*/^"}
    | {"round": "ROUND", "round_down": "ROUNDDOWN", "max": "MAX", "min": "MIN"},
    ",",
    "IF(AND({0}>{1},{0}<={2}),{0},NA())",
)
# A formula holds 8,192 characters, so a longer sum gets a row for each part.
_LONGEST_SUM = 20
_LONGEST_TEXT = 600
_FIRST_ROW = 4
_ROWS_ON_A_PAGE = 36


class Page(NamedTuple):
    name: str
    report: Report
    catalogue: Catalogue


class _Place(NamedTuple):
    sheet: Any
    row: int
    column: int

    def seen_from(self, sheet: Any) -> str:
        cell = xl_rowcol_to_cell(self.row, self.column)
        return cell if sheet is self.sheet else f"'{self.sheet.name}'!{cell}"


class _FigureCell(NamedTuple):
    place: _Place
    figure: Named
    is_negated: bool
    look: Any


class Export:
    def __init__(self, pages: Sequence[Page], citations: dict[int, Citation], w: Words) -> None:
        self._w, self._citations, self._paper = w, citations, Paper()
        self._cover = self._paper.sheet(w("Cover"), 30, 80)
        self._pages = [(page, self._paper.sheet(page.name, 48, *[17] * 9)) for page in pages]
        self._inputs = self._paper.sheet(w("Inputs"), 64, 6, 17, 6, 28, 11, 30)
        self._steps = self._paper.sheet(w("Steps"), 42, 6, 17, 22, 60)
        self._notes = self._paper.sheet(w("Notes"), 22, 110)
        # The one cell that holds each input or formula. All other cells refer to it.
        self._homes: dict[Origin | int, _Place] = {}
        self._same_steps: dict[tuple[Address, str], _Place] = {}
        self._next_step = _FIRST_ROW

    def content(self, name: str, facts: Sequence[tuple[str, str]]) -> bytes:
        self._write_cover(name, facts)
        shown = [cell for page, sheet in self._pages for cell in self._lay_out(page, sheet)]
        self._list_inputs([cell.figure for cell in shown])
        for place, figure, is_negated, _ in shown:
            if not figure.origin and not is_negated:
                self._homes.setdefault(id(figure), place)
        for place, figure, is_negated, look in shown:
            home = self._home(figure)
            text = (
                self._formula(figure, place.sheet) if home == place else home.seen_from(place.sheet)
            )
            if home == place and _is_assumed(figure):
                style = self._paper.look(figure.quantity.unit, "input")
                place.sheet.write_number(place.row, place.column, figure.value, style)
                continue
            text, value = (f"=-{text}", -figure.value) if is_negated else (f"={text}", figure.value)
            place.sheet.write_formula(place.row, place.column, text, look, value)
        self._write_headings()
        self._write_notes()
        content = io.BytesIO(self._paper.finish())
        with zipfile.ZipFile(content, "a") as archive:
            archive.comment = EXPORT_MARK
        return content.getvalue()

    def _lay_out(self, page: Page, sheet: Any) -> list[_FigureCell]:
        """Writes a report's texts and plain numbers, and returns the cells that need a formula."""
        look, shown, line = self._paper.look, [], _FIRST_ROW - 1
        breaks = [0]
        self._title(sheet, page.report.title, page.report.subtitle)
        for table in page.report.tables:
            rows = [row for row in table.rows if _is_shown(row, page.catalogue)]
            if line + len(rows) + 2 - breaks[-1] > _ROWS_ON_A_PAGE:
                breaks.append(line)
            sheet.write_string(line, 0, table.title, look("caption"))
            for column, title in enumerate(table.head):
                side = "right" if table.holds_numbers(column) else ""
                sheet.write_string(line + 1, column, str(title), look("head", side))
            for offset, row in enumerate(rows, line + 2):
                strong = "total" if row.is_total else ""
                planned = "planned" if page.report.is_planned else ""
                for column, cell in enumerate(row.cells):
                    figure = _figure(cell, page.catalogue)
                    if figure and isinstance(cell, Number) and cell.ref:
                        place = _Place(sheet, offset, column)
                        style = look(cell.style, strong, planned)
                        shown.append(_FigureCell(place, figure, cell.ref.is_negated, style))
                    else:
                        self._write_cell(sheet, offset, column, cell, strong)
            line += len(rows) + 3
        sheet.set_h_pagebreaks(breaks[1:])
        return shown

    def _write_row(self, sheet: Any, row: int, cells: Sequence[Cell]) -> None:
        for column, cell in enumerate(cells):
            self._write_cell(sheet, row, column, cell)

    def _write_cell(self, sheet: Any, row: int, column: int, cell: Cell, strong: str = "") -> None:
        look = self._paper.look
        if isinstance(cell, Number) and not cell.is_neutral:
            sheet.write_number(row, column, cell.value, look(cell.style, strong))
        elif isinstance(cell, date):
            sheet.write_datetime(row, column, cell, look("day", "left"))
        elif isinstance(cell, int):
            sheet.write_number(row, column, cell, look("left", strong))
        elif isinstance(cell, str):
            sheet.write_string(row, column, cell, look("wrap", strong))

    def _list_inputs(self, roots: list[Named]) -> None:
        inputs: dict[Origin, Named] = {}
        seen: set[int] = set()
        while roots:
            figure = roots.pop()
            if figure.origin:
                inputs[figure.origin] = figure
            elif id(figure) not in seen:
                seen.add(id(figure))
                roots += (part for part, _ in figure.parts())
        in_order = sorted(
            inputs.items(), key=lambda item: (self._label(item[1]), item[1].year or 0)
        )
        for row, (origin, figure) in enumerate(in_order, _FIRST_ROW):
            event = self._citations[origin.position]
            name, source = event_name(event.type, self._w), brief_source(event, self._w)
            citation = event.position, name, event.occurred_on, source
            self._write_row(self._inputs, row, [self._label(figure), figure.year, None, *citation])
            self._inputs.write_number(
                row, 2, figure.value, self._paper.look(figure.quantity.unit, "input")
            )
            self._homes[origin] = _Place(self._inputs, row, 2)

    def _label(self, figure: Named) -> str:
        return self._w.title(figure.quantity.name, figure.of)

    def _with_year(self, figure: Named) -> str:
        return f"{self._label(figure)} [{figure.year}]" if figure.year else self._label(figure)

    def _home(self, figure: Named) -> _Place:
        key = figure.origin or id(figure)
        if key not in self._homes:
            text = self._formula(figure, self._steps)
            step = Address(figure.quantity.name, figure.year, figure.of), text
            if step not in self._same_steps:
                remarks = (
                    figure.quantity.provision,
                    formula(figure, self._with_year)[:_LONGEST_TEXT],
                )
                self._same_steps[step] = self._step(figure, figure, text, remarks)
            self._homes[key] = self._same_steps[step]
        return self._homes[key]

    def _step(self, named: Named, figure: Figure, text: str, remarks: Sequence[str] = ()) -> _Place:
        row = self._next_step
        self._next_step += 1
        self._write_row(self._steps, row, [self._label(named), named.year, None, *remarks])
        self._steps.write_formula(
            row, 2, f"={text}", self._paper.look(named.quantity.unit), figure.value
        )
        return _Place(self._steps, row, 2)

    def _formula(self, figure: Named, sheet: Any, node: Figure | None = None) -> str:
        def long_sum(total: Figure) -> str | None:
            if len(total.operands) <= _LONGEST_SUM:
                return None
            texts = [self._formula(figure, self._steps, part) for part in total.operands]
            first, *_, last = (
                self._step(figure, *pair) for pair in zip(total.operands, texts, strict=True)
            )
            return f"SUM({first.seen_from(sheet)}:{last.seen_from(last.sheet)})"

        return formula(
            figure, lambda part: self._home(part).seen_from(sheet), _EXCEL, node, long_sum
        )

    def _title(self, sheet: Any, title: str, subtitle: str) -> None:
        sheet.write_string(0, 0, title, self._paper.look("title"))
        sheet.write_string(1, 0, subtitle, self._paper.look("subtitle"))

    def _write_cover(self, name: str, facts: Sequence[tuple[str, str]]) -> None:
        w, sheet, look = self._w, self._cover, self._paper.look
        subtitle = w(
            "Every figure is a formula. Blue values are inputs, and violet ones are planned."
        )
        self._title(sheet, name, subtitle)
        for row, cells in enumerate(facts, _FIRST_ROW - 1):
            sheet.write_row(row, 0, cells, look())
        first = _FIRST_ROW + len(facts)
        self._paper.heading(sheet, first, [w("Sheet"), w("Holds")])
        contents = [(page.name, page.report.title) for page, _ in self._pages]
        contents += [
            (self._inputs.name, w("Each input, with its source")),
            (self._steps.name, w("The steps between")),
            (self._notes.name, w("Stand-ins and open points")),
        ]
        for row, (title, holds) in enumerate(contents, first + 1):
            sheet.write_url(row, 0, f"internal:'{title}'!A1", look("link"), title)
            sheet.write_string(row, 1, holds, look())

    def _write_headings(self) -> None:
        w = self._w
        subtitle = w(
            "Change a blue value, and the figures follow. The plan's blue ones stay, and so does a "
            "customer's price band. If a gas customer leaves its step or zone, #N/A appears."
        )
        head = w.headings("Figure | Year | Value | No. | Event | Date | Source")
        self._write_list_heading(self._inputs, subtitle, head)
        subtitle = w("The steps between the inputs and the tables.")
        head = w.headings("Figure | Year | Value | Provision | Formula")
        self._write_list_heading(self._steps, subtitle, head)
        subtitle = w("They hold for the inputs as exported.")
        self._write_list_heading(self._notes, subtitle, w.headings("Sheet | Note"))

    def _write_list_heading(self, sheet: Any, subtitle: str, head: list[str]) -> None:
        self._title(sheet, sheet.name, subtitle)
        self._paper.heading(sheet, _FIRST_ROW - 1, head)
        sheet.freeze_panes(_FIRST_ROW, 0)
        sheet.repeat_rows(_FIRST_ROW - 1)

    def _write_notes(self) -> None:
        notes = [(page.name, note) for page, _ in self._pages for note in page.report.notes]
        for row, cells in enumerate(notes, _FIRST_ROW):
            self._write_row(self._notes, row, cells)


def _is_assumed(figure: Named) -> bool:
    """Tells whether the plan assumes the value. It gets no formula, so users can type over it."""
    return figure.quantity in ASSUMED_QUANTITIES and not any(figure.parts())


def _figure(cell: Cell, catalogue: Catalogue) -> Named | None:
    """Returns the figure at a cell's address, so that the cell can get its formula."""
    if not (isinstance(cell, Number) and cell.ref):
        return None
    figure = catalogue.in_cell(cell.ref.address, cell.is_neutral)
    # Another figure's formula would be a wrong figure, so the cell rather keeps its plain number.
    return figure if figure and shows_as(figure, cell.ref.value_of(cell.value)) else None


def _is_shown(row: Row, catalogue: Catalogue) -> bool:
    """Tells whether a row is written. A term of zero is, if a changed input could move it."""
    if row.is_rounding:
        return False
    return not row.is_neutral or any(_figure(cell, catalogue) for cell in row.cells)
