"""Reads a workbook from standard input, and writes its rows as JSON to standard output.

A workbook with one cell in a far corner asks the parser for gigabytes, and a native parser that
fails takes its process along. So this module runs as a program of its own, with limited memory, and
imports nothing from regledger.

Calamine gives the values. Their formatting, here called "looks", is read separately, since it can
change what they mean: a number format may show a unit, and a bold row may be a total.
"""

import io
import json
import re
import sys
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from functools import cache, partial
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, fromstring, iterparse

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

MAX_MEMORY = 2**30
_MAX_MERGED = 500_000
_ADDRESS = re.compile(r"([A-Z]+)([0-9]+)")
_FORMAT_WITH_UNIT = re.compile(r'["%€$£]|\\[^ ()-]|[0#?],(?![0#?])')


class Style(NamedTuple):
    code: str = ""
    is_bold: bool = False


def _style(code: str | None, is_bold: bool) -> Style:
    """Returns a style that keeps its number format only if that may show a unit or a scale."""
    return Style(code if code and _FORMAT_WITH_UNIT.search(code) else "", is_bold)


@dataclass
class Looks:
    """The formatting of one sheet. Rows count from 1 and columns from 0."""

    is_known: bool = True
    merged: list[list[int]] = field(default_factory=list)
    hidden: list[int] = field(default_factory=list)
    collapsed: list[int] = field(default_factory=list)
    hidden_columns: list[int] = field(default_factory=list)
    bold: list[tuple[int, int]] = field(default_factory=list)
    sums: list[tuple[int, int]] = field(default_factory=list)


# Yields each row's number with the number formats of its cells, keyed by column. None stands for a
# cell that lacks its value, such as one with an error.
Formats = Iterator[tuple[int, dict[int, str | None]]]
Looking = Callable[[str, Looks], Formats]


@cache
def _column(letters: str) -> int:
    return sum((ord(c) - 64) * 26**n for n, c in enumerate(reversed(letters))) - 1


def _adds_up(formula: str, column: int) -> bool:
    """Says whether a formula is a sum or a mean of other cells of its own column."""
    formula = formula.replace("$", "")
    is_sum = re.match(r"[+ ]*(SUM|SUBTOTAL|AVERAGE|AGGREGATE)\([^()]*[:,;][^()]*\)$", formula) or (
        re.fullmatch(r"\+?[A-Z]+[0-9]+(\+[A-Z]+[0-9]+)+", formula)
    )
    columns = {_column(letters) for letters, _ in _ADDRESS.findall(formula)}
    return bool(is_sum) and "!" not in formula and columns == {column}


def _xlsx_styles(archive: zipfile.ZipFile) -> dict[str | None, Style]:
    if "xl/styles.xml" not in archive.namelist():
        return {}
    root = fromstring(archive.read("xl/styles.xml"))
    codes: dict[str | None, str | None] = {"9": "0%", "10": "0%"}
    codes |= {f.get("numFmtId"): f.get("formatCode") for f in root.iterfind("{*}numFmts/*")}
    bold = {
        str(number)
        for number, font in enumerate(root.iterfind("{*}fonts/*"))
        if any(b.get("val") not in ("0", "false") for b in font.iterfind("{*}b"))
    }
    return {
        str(number): _style(codes.get(style.get("numFmtId")), style.get("fontId") in bold)
        for number, style in enumerate(root.iterfind("{*}cellXfs/*"))
    }


def _xlsx(archive: zipfile.ZipFile) -> Looking:
    relations = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.attrib["Id"]: link.attrib["Target"] for link in relations}
    paths = {
        sheet.attrib["name"]: "xl/" + targets[link].lstrip("/").removeprefix("xl/")
        for sheet in fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        for name, link in sheet.attrib.items()
        if name.endswith("}id")
    }
    return partial(_xlsx_rows, archive, paths, _xlsx_styles(archive))


def _xlsx_rows(
    archive: zipfile.ZipFile,
    paths: dict[str, str],
    styles: dict[str | None, Style],
    name: str,
    looks: Looks,
) -> Formats:
    number, shared = 0, dict[str | None, bool]()
    for _, row in iterparse(archive.open(paths[name])):
        space, _, tag = row.tag.rpartition("}")
        is_hidden = row.get("hidden") in ("1", "true")
        if tag == "col" and is_hidden:
            first, last = int(row.attrib["min"]), min(int(row.attrib["max"]), 2**14)
            looks.hidden_columns += range(first - 1, last)
        if tag != "row":
            continue
        number, column, formats = int(row.get("r", number + 1)), -1, dict[int, str | None]()
        if is_hidden:
            (looks.hidden if row.get("outlineLevel", "0") == "0" else looks.collapsed).append(
                number
            )
        for cell in row:
            column = _column(at.rstrip("0123456789")) if (at := cell.get("r")) else column + 1
            formula, value = cell.find(space + "}f"), cell.findtext(space + "}v")
            style, kind = styles.get(cell.get("s"), Style()), cell.get("t")
            # Calamine reads an error, and a formula that was saved without its result, as empty.
            if kind == "e" or (formula is not None and not value and kind != "str"):
                formats[column] = None
            elif style.code:
                formats[column] = style.code
            if style.is_bold and value:
                looks.bold.append((number, column))
            if formula is not None:
                if formula.text:
                    shared[formula.get("si")] = _adds_up(formula.text, column)
                if shared.get(formula.get("si")):
                    looks.sums.append((number, column))
        row.clear()
        yield number, formats


def _xls(content: bytes) -> Looking:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=sys.stderr)
    styles = [
        _style(
            book.format_map[xf.format_key].format_str, book.font_list[xf.font_index].weight > 500
        )
        for xf in book.xf_list
    ]

    def rows(name: str, looks: Looks) -> Formats:
        sheet = book.sheet_by_name(name)
        looks.hidden_columns += (c for c, about in sheet.colinfo_map.items() if about.hidden)
        for index, about in sheet.rowinfo_map.items():
            if about.hidden:
                (looks.collapsed if about.outline_level else looks.hidden).append(index + 1)
        for number, row in enumerate(sheet.get_rows(), 1):
            formats: dict[int, str | None] = {}
            for column, cell in enumerate(row):
                style = styles[cell.xf_index]
                formats[column] = None if cell.ctype == xlrd.XL_CELL_ERROR else style.code
                if style.is_bold and cell.value != "":
                    looks.bold.append((number, column))
            yield number, formats

    return rows


def _local_name(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {_local_name(name): value for name, value in element.attrib.items()}


def _ods_code(style: Element) -> str:
    """Translates an OpenDocument number style into the format code that Excel would write."""
    return "".join(
        "0" + "," * _attributes(part).get("display-factor", "").count("000")
        if _local_name(part.tag) == "number"
        else f'"{part.text or ""}"'.replace("%", '"%"')
        for part in style
    )


def _ods(archive: zipfile.ZipFile) -> Looking:
    """Reads the formatting of all sheets at once, since an ods file keeps them in one XML file."""
    codes: dict[str | None, str] = {}
    styles: dict[str | None, Style] = {}
    sheets: dict[str, tuple[Looks, list[Any]]] = {}
    looks, rows, defaults, number, depth = Looks(), list[Any](), list[str | None](), 0, 0
    for part in (name for name in ("styles.xml", "content.xml") if name in archive.namelist()):
        for event, element in iterparse(archive.open(part), ("start", "end")):
            tag = _local_name(element.tag)
            if tag == "table-row-group":
                depth += 1 if event == "start" else -1
            if event == "start" or tag in ("p", "table-cell"):
                continue
            about = _attributes(element)
            if tag in ("number-style", "currency-style", "percentage-style"):
                codes[about["name"]] = _ods_code(element)
            elif tag == "style":
                parent = styles.get(about.get("parent-style-name"), Style())
                is_bold = any(_attributes(each).get("font-weight") == "bold" for each in element)
                code = codes.get(about.get("data-style-name"), parent.code)
                styles[about["name"]] = _style(code, is_bold or parent.is_bold)
            elif tag == "table-column":
                count = min(int(about.get("number-columns-repeated", 1)), 2**14 - len(defaults))
                if "visibility" in about:
                    looks.hidden_columns += range(len(defaults), len(defaults) + count)
                defaults += [about.get("default-cell-style-name")] * count
            elif tag == "table-row":
                count = int(about.get("number-rows-repeated", 1))
                is_filled = element.find(".//{*}p") is not None
                for each in range(number + 1, number + 1 + count) if is_filled else ():
                    rows.append((each, _ods_row(element, each, styles, defaults, looks)))
                    if about.get("visibility") in ("filter", "collapse"):
                        is_folded = depth and about["visibility"] == "collapse"
                        (looks.collapsed if is_folded else looks.hidden).append(each)
                number += count
                element.clear()
            elif tag == "table":
                sheets[about.get("name", "")] = looks, rows
                looks, rows, defaults, number = Looks(), [], [], 0

    def formats(name: str, looks: Looks) -> Formats:
        vars(looks).update(vars(sheets[name][0]))
        return iter(sheets[name][1])

    return formats


def _ods_row(
    row: Element,
    number: int,
    styles: dict[str | None, Style],
    defaults: list[str | None],
    looks: Looks,
) -> dict[int, str | None]:
    formats: dict[int, str | None] = {}
    start = 0
    for cell in row:
        about = _attributes(cell)
        count = int(about.get("number-columns-repeated", 1))
        is_filled = len(cell) > 0
        for column in range(start, start + count) if is_filled else ():
            name = about.get("style-name") or "".join(filter(None, defaults[column : column + 1]))
            style = styles.get(name, Style())
            if about.get("value-type") == "error":
                formats[column] = None
            elif style.code or about.get("value-type") == "percentage":
                formats[column] = style.code or "0%"
            if style.is_bold:
                looks.bold.append((number, column))
            formula = re.sub(r"^of:=|[\[\].]", "", about.get("formula", ""))
            if formula and _adds_up(formula, column):
                looks.sums.append((number, column))
            if (down := int(about.get("number-rows-spanned", 1))) * (
                across := int(about.get("number-columns-spanned", 1))
            ) > 1:
                looks.merged.append([number, column, number + down - 1, column + across - 1])
        start += count
    return formats


def _unknown_formatting(_: str, looks: Looks) -> Formats:
    looks.is_known = False
    return iter(())


def _formatting_reader(content: bytes) -> Looking:
    """Returns the function that reads a sheet's formatting in this kind of workbook."""
    # Whatever error a parser raises, the values can still be read. The user is then told that the
    # formatting could not be.
    with suppress(Exception):
        if not content.startswith(b"PK"):
            return _xls(content)
        archive = zipfile.ZipFile(io.BytesIO(content))
        return (_ods if "content.xml" in archive.namelist() else _xlsx)(archive)
    return _unknown_formatting


def _cell(value: object, code: str | None) -> str:
    if isinstance(value, bool):
        return '"true"' if value else '"false"'
    if isinstance(value, int | float) and abs(value) < 1e100:
        # Spreadsheets hold fifteen digits; what lies beyond is the noise of binary fractions.
        return f"[{value:.15g},{json.dumps(code)}]" if code else f"{value:.15g}"
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        value = f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return json.dumps(value.isoformat() if isinstance(value, date | time) else str(value))


def _lines(content: bytes) -> Iterator[str]:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    looking = _formatting_reader(content)
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        yield json.dumps(
            {"name": about.name, "is_hidden": about.visible != SheetVisibleEnum.Visible}
        )
        sheet, looks = workbook.get_sheet_by_name(about.name), Looks()
        formatted = looking(about.name, looks)
        reached, upcoming = 0, dict[int, str | None]()
        for number, row in enumerate(sheet.iter_rows() if sheet.start else (), 1):
            while reached < number:
                reached, upcoming = next(formatted, (sys.maxsize, {}))
            formats = upcoming if reached == number else {}
            # Calamine starts at the sheet's first row, but only at its first used column.
            cells: list[object] = [*[""] * sheet.start[1], *row] if sheet.start else []
            for column in (column for column, code in formats.items() if code is None):
                cells += [""] * (column + 1 - len(cells))
                cells[column] = "#ERROR"
            while cells and cells[-1] == "":
                cells.pop()
            if cells:
                texts = (_cell(cell, formats.get(column)) for column, cell in enumerate(cells))
                yield f"[{number},{','.join(texts)}]"
        for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
            looks.merged.append([top + 1, left, bottom + 1, right])
        if len(looks.merged) > _MAX_MERGED:
            raise MemoryError
        yield json.dumps(vars(looks))


if __name__ == "__main__":
    with suppress(ImportError, ValueError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY, MAX_MEMORY))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_CPU, (120, 120))
    sys.stdout.writelines(line + "\n" for line in _lines(sys.stdin.buffer.read()))
