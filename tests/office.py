"""LibreOffice as the spreadsheet program, and small workbooks as input."""

import io
import re
import shutil
import subprocess
import zipfile
from datetime import date
from pathlib import Path

import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

from support import lacking


def convert(files, suffix):
    """Opens files in the current folder, and saves them in another."""
    program = shutil.which("localc") or lacking("LibreOffice Calc is not installed")
    profile = f"-env:UserInstallation={Path('profile').absolute().as_uri()}"
    command = [program, profile, "--headless", "--convert-to", suffix, "--outdir", "saved", *files]
    subprocess.run(command, check=True, capture_output=True, timeout=240)
    return [Path("saved", file).with_suffix(f".{suffix}") for file in files]


def cells(content):
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {
        name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        for name in book.sheet_names
    }


def edited(content, change):
    """The workbook with `change(number, xml)` applied to each of its sheets."""
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(result, "w") as new:
        for name in old.namelist():
            sheet = re.fullmatch(r"xl/worksheets/sheet(\d+)\.xml", name)
            new.writestr(
                name, change(int(sheet[1]), old.read(name).decode()) if sheet else old.read(name)
            )
    return result.getvalue()


def typed_into(content, sheet, entries):
    """As if a user had typed values into cells that the workbook already formats."""
    number = list(cells(content)).index(sheet) + 1

    def change(each, xml):
        for cell, value in entries.items() if each == number else ():
            if isinstance(value, date):
                value = (value - date(1899, 12, 30)).days
            new = (
                f' t="inlineStr"><is><t>{value}</t></is>'
                if isinstance(value, str)
                else f"><v>{value}</v>"
            )
            xml, count = re.subn(
                rf'(<c r="{cell}" s="\d+")[^>]*?(/>|><v>[^<]*</v></c>)', rf"\1{new}</c>", xml
            )
            assert count == 1, cell
        return xml

    return edited(content, change)


def workbook(**sheets):
    result = io.BytesIO()
    with xlsxwriter.Workbook(result, {"default_date_format": "dd.mm.yyyy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return result.getvalue()


def without_results(content):
    """So that every value comes from LibreOffice, and none from us."""
    return edited(content, lambda _, xml: re.sub(r"</f><v>[^<]*</v>", "</f>", xml))


def assert_same_figures(recalculated, expected, sheets=None):
    compared = 0
    for name in sheets or expected:
        for ours, theirs in zip(expected[name], recalculated[name], strict=True):
            for mine, other in zip(ours, theirs, strict=True):
                if isinstance(mine, float):
                    assert other == pytest.approx(mine, abs=0.0001, rel=0), (name, ours)
                    compared += 1
    assert compared > 10
