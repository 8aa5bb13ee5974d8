"""Tables as users save them, and a ledger to read them into. The database does not matter here."""

import io
from decimal import Decimal
from typing import Any, NamedTuple

import xlsxwriter

from regledger import Ledger
from regledger.files.source import File
from support import NET, registered

ASSETS = ["Anlagengruppe", "Anschaffungsjahr", "AK/HK", "Nutzungsdauer"]
CABLE, STATION = "Kabel 1 kV", "Ortsnetzstationen"


class Cell(NamedTuple):
    value: Any
    code: str = ""
    is_bold: bool = False
    formula: str = ""
    # Further rows and columns that it covers.
    down: int = 0
    across: int = 0


class Rows(NamedTuple):
    rows: list
    # By row from 1, the options of `set_row`.
    looks: dict = {}
    is_hidden: bool = False


def xlsx(**sheets):
    result = io.BytesIO()
    with xlsxwriter.Workbook(result, {"default_date_format": "dd.mm.yyyy hh:mm"}) as book:
        for name, given in sheets.items():
            sheet, given = (
                book.add_worksheet(name),
                given if isinstance(given, Rows) else Rows(given),
            )
            for row, cells in enumerate(given.rows):
                for column, cell in enumerate(cells):
                    _write(book, sheet, row, column, cell)
            for row, looks in given.looks.items():
                sheet.set_row(row - 1, None, None, looks)
            if given.is_hidden:
                sheet.hide()
    return result.getvalue()


def _write(book, sheet, row, column, cell):
    if not isinstance(cell, Cell):
        if cell not in ("", None):
            sheet.write(row, column, cell)
        return
    look = book.add_format({"num_format": cell.code or "General", "bold": cell.is_bold})
    if cell.down or cell.across:
        sheet.merge_range(row, column, row + cell.down, column + cell.across, "", look)
    if cell.formula:
        sheet.write_formula(row, column, cell.formula, look, cell.value)
    else:
        sheet.write(row, column, cell.value, look)


def csv(*rows):
    return "\n".join(";".join(map(str, row)) if isinstance(row, list) else row for row in rows)


class Desk:
    def __init__(self):
        self.ledger = Ledger.init("desk.db", empty=True)
        self.ledger.record(registered())

    def read(self, content, kind="assets", **options):
        contents = content if isinstance(content, list) else [content]
        files = [
            File(f"datei{n or ''}", each.encode() if isinstance(each, str) else each)
            for n, each in enumerate(contents)
        ]
        is_public = kind in ("asset-index", "price-index", "bond-yields", "joint-load")
        return self.ledger.read_file(
            files, kind, **({} if is_public else {"network": NET}), **options
        )

    def record(self, *arguments, **options):
        return self.ledger.record(self.read(*arguments, **options))

    def data(self, *arguments, **options):
        """That of each event, once the ledger has accepted them all."""
        found = self.read(*arguments, **options)
        self.ledger.preview(found)
        events = (event.content for event in found.events)
        return [event["data"] for event in events if event["type"] != "import_mapping_saved"]

    def costs(self, content, **options):
        return costs_in(self.data(content, **options))

    def register(self):
        events = self.ledger.events(NET, type="investments_reported").events
        return [event.data for event in events if not event.superseded_by]


def costs_in(reports):
    costs = {}
    for asset in (asset for data in reports for asset in data.get("assets", ())):
        costs[asset["group"]] = costs.get(asset["group"], 0) + Decimal(asset["cost"])
    return costs
