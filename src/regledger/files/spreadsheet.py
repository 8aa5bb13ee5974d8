"""A program of its own: a workbook on standard input becomes rows of JSON on standard output.

A workbook with one cell in a far corner asks the parser for gigabytes, and a native parser that
fails takes its process along. So it runs apart, with limited memory, and imports nothing of ours.
"""

import io
import json
import re
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, time
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

MAX_MEMORY = 2**30
# The parser reads an error, and a formula that was saved without its result, as an empty cell.
_NO_VALUE = re.compile(
    rb'<c r="([A-Z]+)([0-9]+)"(?:[^>/]*t="e"|'
    rb"[^>/]*><f[^>]*(?:/>|>[^<]*</f>)(?:</c>|<v ?/>|<v></v>))"
)


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return '"true"' if value else '"false"'
    if isinstance(value, int | float) and abs(value) < 1e100:
        # Spreadsheets hold fifteen digits; what lies beyond is the noise of binary fractions.
        return f"{value:.15g}"
    return json.dumps(value.isoformat() if isinstance(value, date | time) else str(value))


def _cells_without_value(content: bytes) -> dict[str, dict[int, list[int]]]:
    found: dict[str, dict[int, list[int]]] = {}
    with suppress(KeyError, zipfile.BadZipFile), zipfile.ZipFile(io.BytesIO(content)) as archive:
        relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        targets = {link.attrib["Id"]: link.attrib["Target"] for link in relations}
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(
            ".//{*}sheet"
        ):
            link = next(value for name, value in sheet.attrib.items() if name.endswith("}id"))
            path = targets[link].lstrip("/").removeprefix("xl/")
            rows = found[sheet.attrib["name"]] = {}
            for match in _NO_VALUE.finditer(archive.read(f"xl/{path}")):
                if b't="str"' not in match.group():
                    column = sum((c - 64) * 26**n for n, c in enumerate(reversed(match[1])))
                    rows.setdefault(int(match[2]), []).append(column - 1)
    return found


def _lines(content: bytes) -> Iterator[str]:
    broken = _cells_without_value(content)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        yield json.dumps(
            {"name": about.name, "is_hidden": about.visible != SheetVisibleEnum.Visible}
        )
        sheet = workbook.get_sheet_by_name(about.name)
        for number, row in enumerate(sheet.iter_rows() if sheet.start else (), 1):
            # Rows come from the sheet's first row, but only from its first used column.
            cells: list[object] = [*[""] * sheet.start[1], *row] if sheet.start else []
            for column in broken.get(about.name, {}).get(number, ()):
                cells += [""] * (column + 1 - len(cells))
                cells[column] = "#ERROR"
            while cells and cells[-1] == "":
                cells.pop()
            if cells:
                yield f"[{number},{','.join(map(_cell, cells))}]"


if __name__ == "__main__":
    with suppress(ImportError, ValueError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY, MAX_MEMORY))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_CPU, (120, 120))
    sys.stdout.writelines(line + "\n" for line in _lines(sys.stdin.buffer.read()))
