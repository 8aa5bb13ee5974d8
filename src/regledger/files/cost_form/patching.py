"""Writes values into a workbook's cells, and leaves every other byte of its sheets as it is.

A library that loads and saves the workbook would lose most of its validations.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Mapping
from decimal import Decimal
from xml.etree import ElementTree
from xml.sax.saxutils import escape

from regledger.errors import UnreadableFile, quoted
from regledger.files.source import File

Value = str | int | Decimal
Cells = Mapping[str, Value]

_WORKBOOK = "xl/workbook.xml"
_RELATION = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"
_CELL = re.compile(r'<c r="([A-Z]+[0-9]+)"([^<>]*?)(?:/>|>((?:[^<]|<(?!/?c[ >]))*)</c>)')
_RESULT = re.compile(r"(</f>|<f\b[^<>]*/>)<v>[^<]*</v>")
_STYLE = re.compile(r' s="[0-9]+"')
_CALCULATION = re.compile(r'<calcPr\b(?: (?!fullCalcOnLoad)\w+="[^"]*")*')
_NOT_IN_XML = re.compile("[\ufffe\uffff]")


def patched(file: File, values: Mapping[str, Cells]) -> bytes:
    """Returns the workbook with these values, which are given by sheet and cell.

    The results of all formulas are dropped, or a program would show those of the blank form. The
    caller has read the file, so its size is known to be within the limits.
    """
    result = io.BytesIO()
    try:
        with (
            zipfile.ZipFile(io.BytesIO(file.content)) as source,
            zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as target,
        ):
            names = _sheet_names(source)
            for part in source.namelist():
                content = source.read(part)
                if name := names.get(part):
                    content = _sheet(name, content.decode(), values.get(name, {})).encode()
                elif part == _WORKBOOK:
                    content = _recalculating(content.decode()).encode()
                target.writestr(zipfile.ZipInfo(part), content, zipfile.ZIP_DEFLATED)
    except (zipfile.BadZipFile, KeyError, UnicodeDecodeError, ElementTree.ParseError):
        raise UnreadableFile("{file} is not an .xlsx workbook.", file=file.name) from None
    return result.getvalue()


def _sheet_names(source: zipfile.ZipFile) -> dict[str, str]:
    """Returns each sheet's name by the path of its part."""
    relations = ElementTree.fromstring(source.read("xl/_rels/workbook.xml.rels"))
    paths = {each.get("Id"): posixpath.join("/xl", each.get("Target", "")) for each in relations}
    sheets = ElementTree.fromstring(source.read(_WORKBOOK)).iterfind(".//{*}sheet")
    return {paths[each.get(_RELATION)].lstrip("/"): each.get("name", "") for each in sheets}


def _recalculating(workbook: str) -> str:
    if "fullCalcOnLoad" in workbook:
        return workbook
    return _CALCULATION.sub(r'\g<0> fullCalcOnLoad="1"', workbook, count=1)


def _sheet(name: str, text: str, cells: Cells) -> str:
    left = dict(cells)

    def write(cell: re.Match[str]) -> str:
        address = cell[1]
        if address not in left or "<f" in (cell[3] or ""):
            return cell[0]
        style = _STYLE.search(cell[2])
        return _cell(address, style[0] if style else "", left.pop(address))

    text = _CELL.sub(write, text) if cells else text
    for address in left:
        raise UnreadableFile(
            "The form does not match the layout: in the sheet {name}, {cell} is no input cell.",
            name=quoted(name),
            cell=address,
        )
    return _RESULT.sub(r"\1", text)


def _cell(address: str, style: str, value: Value) -> str:
    if isinstance(value, str):
        text = escape(_NOT_IN_XML.sub("", value))
        inner = f'<is><t xml:space="preserve">{text}</t></is>'  # for programs
        return f'<c r="{address}"{style} t="inlineStr">{inner}</c>'
    return f'<c r="{address}"{style}><v>{Decimal(value):f}</v></c>'
