"""A workbook in memory, with the look that all of ours share."""

import io
from functools import cache
from typing import Any

import xlsxwriter

NUMBER_FORMATS = {
    "euro": "#,##0.00",
    "change": "+#,##0.00;-#,##0.00;0.00",
    "fraction": "0.00##%",
    "factor": "0.000000",
    "index": "0.0######",
    "plain": "#,##0.00##",
    "year": "0",
    "day": "dd.mm.yyyy",
    "text": "@",
}
_LOOKS: dict[str, Any] = {
    "title": {"bold": True, "font_size": 14, "font_color": "#17324d"},
    "subtitle": {"font_color": "#5c6b7a"},
    "caption": {"bold": True, "font_size": 11, "font_color": "#17324d"},
    "head": {"bold": True, "bg_color": "#17324d", "font_color": "white", "text_wrap": True},
    "total": {"bold": True, "top": 1},
    "input": {
        "font_color": "#1a4fc4",
        "bg_color": "#fffbe8",
        "border": 1,
        "border_color": "#d9dee4",
    },
    "planned": {"italic": True, "font_color": "#5b3a94"},
    "link": {"font_color": "#175a9e", "underline": 1},
    "right": {"align": "right"},
    "left": {"align": "left", "indent": 1},
    "wrap": {"text_wrap": True},
} | {name: {"num_format": pattern} for name, pattern in NUMBER_FORMATS.items()}


class Paper:
    def __init__(self) -> None:
        self._buffer = io.BytesIO()
        # Users' text stays text, whatever it begins with.
        options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
        self.book = xlsxwriter.Workbook(self._buffer, options)
        self.look = cache(self._look)

    def _look(self, *names: str) -> Any:
        merged = {key: value for name in names if name for key, value in _LOOKS[name].items()}
        return self.book.add_format(
            {"font_name": "Arial", "font_size": 10, "valign": "top", **merged}
        )

    def sheet(self, name: str, *widths: float) -> Any:
        sheet = self.book.add_worksheet(name)
        sheet.hide_gridlines(2)
        sheet.set_paper(9)
        sheet.set_landscape()
        sheet.set_margins(0.5, 0.5, 0.6, 0.7)
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&R&P / &N")
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        return sheet

    def heading(self, sheet: Any, row: int, titles: list[str]) -> None:
        for column, title in enumerate(titles):
            sheet.write_string(row, column, title, self.look("head"))

    def finish(self) -> bytes:
        self.book.close()
        return self._buffer.getvalue()
