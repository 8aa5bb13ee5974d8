"""Reads any table file as sheets of raw cells: CSV, xlsx, xls or ods, also inside a zip."""

import csv
import io
import json
import re
import subprocess
import sys
import tempfile
import threading
import time
import zipfile
import zlib
from bisect import bisect_left
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache
from itertools import islice, product
from operator import itemgetter
from pathlib import Path
from typing import Any, ClassVar

from regledger.errors import LimitExceeded, UnreadableFile
from regledger.files.source import File, Place, as_text
from regledger.words import Sentence

MAX_UNPACKED_BYTES = 256 * 2**20
# This is below the promised 1 GB, since the parser keeps growing between two checks of its memory.
MAX_PARSER_BYTES = 850 * 2**20
MAX_PARSER_SECONDS = 120
MAX_ROWS = 500_000
MAX_CELLS = 8_000_000
_ZIP, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError)
_PROGRESS_EVERY = 5000
MAX_MERGED_CELLS = 2_000_000

# A cell is a Decimal only if the workbook stores it as a number. Days and times are ISO text.
Raw = str | Decimal
Row = tuple[int, list[Raw]]
# A cell's position: its row, counted from 1, and its column, counted from 0.
Cell = tuple[int, int]
Progress = Callable[[int], None]


class Formatted(Decimal):
    """A number whose format shows a unit, thousands or a percentage."""

    # Each format has its own subclass, so that a cell takes no more memory than a number.
    __slots__ = ()
    code: ClassVar[str]


@dataclass
class Sheet:
    name: str = ""
    is_hidden: bool = False
    # Each row that holds anything, with its number in the file.
    rows: list[Row] = field(default_factory=list)
    is_transposed: bool = False
    # Maps each cell that a merged cell covers to the cell that holds the value.
    merged: dict[Cell, Cell] = field(default_factory=dict)
    # The rows in `hidden` are hidden by a filter or by hand. Those in `collapsed` are folded into
    # an outline.
    hidden: frozenset[int] = frozenset()
    collapsed: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    bold: frozenset[Cell] = frozenset()
    # The cells whose formula adds up other cells of their column.
    sums: frozenset[Cell] = frozenset()
    has_known_looks: bool = True
    # What parts the cells, if the sheet is a CSV file.
    delimiter: str = ""
    # If the sheet was rearranged from another layout, this gives a cell's place in the user's file.
    origin: Callable[[int, int | None], Sentence] | None = None
    # If whole rows of the file were rearranged, this gives each row's number there.
    rows_in_file: dict[int, int] = field(default_factory=dict)

    def place(self, row: int, column: int | None = None) -> Sentence:
        if self.origin:
            return self.origin(row, column)
        sheet = f"sheet {self.name!r}, " if self.name else ""
        if column is None:
            line = f"column {letters(row - 1)}" if self.is_transposed else f"row {row}"
            return Place(sheet + line)
        row, column = (column + 1, row - 1) if self.is_transposed else (row, column)
        return Place(f"{sheet}cell {letters(column)}{row}")

    def at(self, row: int, column: int) -> Raw:
        index = bisect_left(self.rows, row, key=itemgetter(0))
        is_there = index < len(self.rows) and self.rows[index][0] == row
        return cell_in(self.rows[index][1], column) if is_there else ""

    def transposed(self) -> "Sheet":
        columns: dict[int, list[Raw]] = {}
        for number, cells in self.rows:
            for index, cell in enumerate(cells):
                if cell != "":
                    column = columns.setdefault(index + 1, [])
                    column += [*[""] * (number - 1 - len(column)), cell]
        return Sheet(
            self.name,
            self.is_hidden,
            sorted(columns.items()),
            is_transposed=True,
            merged={(c + 1, r - 1): (d + 1, q - 1) for (r, c), (q, d) in self.merged.items()},
            hidden=frozenset(column + 1 for column in self.hidden_columns),
            hidden_columns=frozenset(row - 1 for row in self.hidden | self.collapsed),
        )


def cell_in(cells: list[Raw], column: int) -> Raw:
    return cells[column] if column < len(cells) else ""


def letters(column: int) -> str:
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def is_workbook_or_zip(file: File) -> bool:
    return file.content.startswith((_ZIP, _XLS))


def read_sheets(file: File, progress: Progress | None = None) -> list[Sheet]:
    content = _unpacked(file)
    sheets: list[Sheet] = []
    rows = cells = 0
    # Registers repeat the same few words; one copy of each keeps a large file small.
    trimmed = lru_cache(50_000)(_trimmed)
    for part in (_workbook if content.startswith((_ZIP, _XLS)) else _csv)(content, file.name):
        if isinstance(part, Sheet):
            sheets.append(part)
            continue
        if isinstance(part, dict):
            _apply_formatting(sheets[-1], part, file.name)
            continue
        rows, cells = rows + 1, cells + len(part[1])
        if rows > MAX_ROWS or cells > MAX_CELLS:
            raise too_large(file.name)
        if progress and not rows % _PROGRESS_EVERY:
            progress(rows)
        if row := _tidy(part[1], trimmed):
            sheets[-1].rows.append((part[0], row))
    if not any(sheet.rows for sheet in sheets):
        raise UnreadableFile("{file} is empty.", file=file.name)
    return sheets


def _apply_formatting(sheet: Sheet, looks: dict[str, Any], name: str) -> None:
    """Copies the formatting that the parser found to the sheet: hidden, bold, sums and merges."""
    sheet.has_known_looks = looks["is_known"]
    for kind in ("hidden", "collapsed", "hidden_columns"):
        setattr(sheet, kind, frozenset(looks[kind]))
    sheet.bold, sheet.sums = (frozenset(map(tuple, looks[kind])) for kind in ("bold", "sums"))
    last = sheet.rows[-1][0] if sheet.rows else 0
    width, covered = max((len(cells) for _, cells in sheet.rows), default=0), 0
    for top, left, bottom, right in looks["merged"]:
        area = range(top, min(bottom, last) + 1), range(left, min(right + 1, width))
        if (covered := covered + len(area[0]) * len(area[1])) > MAX_MERGED_CELLS:
            raise too_large(name)
        sheet.merged |= dict.fromkeys(islice(product(*area), 1, None), (top, left))


def too_large(name: str) -> LimitExceeded:
    return LimitExceeded(
        "{name} has over {rows:,} rows or {cells:,} cells.",
        name=name,
        rows=MAX_ROWS,
        cells=MAX_CELLS,
    )


@lru_cache(1000)
def _formatted(code: str) -> type[Formatted]:
    return type("Formatted", (Formatted,), {"__slots__": (), "code": code})


def _trimmed(text: str) -> str:
    return text.strip(" \t\n\xa0\u200b")


def _tidy(cells: list[Any], trimmed: Callable[[str], str]) -> list[Raw]:
    row = [
        trimmed(cell)
        if type(cell) is str
        else _formatted(cell[1])(cell[0])
        if type(cell) is list
        else cell
        for cell in cells
    ]
    while row and row[-1] == "":
        row.pop()
    return row


def _unpacked(file: File, may_nest: bool = True) -> bytes:
    """Returns the content of the one table in a zip, or the file's own if it is a table itself."""
    if not file.content.startswith(_ZIP):
        return file.content
    try:
        with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise LimitExceeded(
                    "{file} unpacks to over {most} MB.",
                    file=file.name,
                    most=MAX_UNPACKED_BYTES // 2**20,
                )
            if _WORKBOOK_PARTS & set(archive.namelist()):
                return file.content
            tables = [
                member
                for member in archive.infolist()
                if member.filename.lower().endswith(_TABLE_SUFFIXES)
                and not Path(member.filename).name.startswith((".", "~$"))
            ]
            if len(tables) != 1 or not may_nest:
                raise UnreadableFile(
                    "{file} holds {count} tables; a zip must hold one.",
                    file=file.name,
                    count=len(tables),
                )
            with archive.open(tables[0]) as member:
                return _unpacked(File(file.name, member.read(tables[0].file_size)), may_nest=False)
    except _ZIP_ERRORS:
        raise UnreadableFile(
            "{file} is damaged, or protected by a password.", file=file.name
        ) from None


def _workbook(content: bytes, name: str) -> Iterator[Sheet | Row | dict[str, Any]]:
    """Parses a workbook in a child process, and yields each sheet, its rows and its formatting."""
    program = [sys.executable, "-P", str(Path(__file__).with_name("spreadsheet.py"))]
    with tempfile.TemporaryFile() as given:
        given.write(content)
        given.seek(0)
        with subprocess.Popen(
            program, stdin=given, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        ) as child:
            assert child.stdout
            threading.Thread(target=_enforce_limits, args=(child,), daemon=True).start()
            for line in child.stdout:
                if line.startswith(b"[") and line.endswith(b"\n"):
                    number, *cells = _ROWS.decode(line.decode())
                    yield int(number), cells
                elif line.endswith(b"\n"):
                    about = json.loads(line)
                    yield Sheet(**about) if "name" in about else about
    if child.returncode:
        raise UnreadableFile(
            "{name} cannot be read as a workbook. It is damaged, protected by a password, "
            "or has cells so far apart that it needs over 1 GB.",
            name=name,
        )


def _enforce_limits(child: "subprocess.Popen[bytes]") -> None:
    """Kills the parser's process if it takes too much memory or processor time.

    On Windows and macOS a process cannot limit its own memory, so it is watched from here.
    """
    import psutil

    with suppress(psutil.Error):
        parser = psutil.Process(child.pid)
        while child.poll() is None:
            # On Windows a virtual environment's Python only starts the real one.
            family = [parser, *(parser.children() if sys.platform == "win32" else ())]
            is_too_large = sum(each.memory_info().rss for each in family) > MAX_PARSER_BYTES
            if is_too_large or sum(each.cpu_times().user for each in family) > MAX_PARSER_SECONDS:
                for each in reversed(family):
                    each.kill()
            time.sleep(0.01)


_ROWS = json.JSONDecoder(parse_float=Decimal, parse_int=Decimal)


def _csv(content: bytes, name: str) -> Iterator[Sheet | Row]:
    text = as_text(content, name).removesuffix("\x1a")
    declared = re.match(r'"?sep=(.)"?\n', text)
    delimiter = declared[1] if declared else _delimiter(text)
    # One endless row would fill the memory before it could be counted.
    if text.count(delimiter) > MAX_CELLS:
        raise too_large(name)
    reader = csv.reader(_lines(text), delimiter=delimiter, strict=True, skipinitialspace=True)
    yield Sheet(delimiter=delimiter)
    start = 1
    try:
        for row in reader:
            if start > 1 or not declared:
                yield start, list(row)
            start = reader.line_num + 1
    except csv.Error as error:
        if "field limit" in str(error) and reader.line_num == start:
            raise LimitExceeded(
                "{name}, row {row}: a cell is longer than {most:,} characters.",
                name=name,
                row=start,
                most=csv.field_size_limit(),
            ) from None
        raise UnreadableFile(
            "{name}, row {row}: a quotation mark is amiss ({error}).",
            name=name,
            row=start,
            error=error,
        ) from None


def _lines(text: str) -> Iterator[str]:
    return (match.group() for match in re.finditer(r"[^\n]*\n|[^\n]+", text))


def _delimiter(text: str) -> str:
    """Guesses the delimiter of a CSV file from its first 200 lines.

    Commas are also decimal marks. So a tab, semicolon or bar wins if it occurs in more than half as
    many lines as the comma does.
    """
    unquoted = re.sub(r'"[^"]*"', "", "".join(islice(_lines(text), 200))[:200_000]).split("\n")
    rows = {mark: sum(mark in line for line in unquoted) for mark in "\t;|,"}
    best = max("\t;|", key=rows.__getitem__)
    return best if 2 * rows[best] > rows[","] or not rows[","] else ","
