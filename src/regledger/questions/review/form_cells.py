"""A blank cost form, and the values that are to go into its cells."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from regledger.errors import LimitExceeded, UnreadableFile, quoted
from regledger.files.cost_form import layout as layouts
from regledger.files.cost_form.layout import FormLayout, Listing, OnSheet
from regledger.files.cost_form.patching import Value, patched
from regledger.files.headings import words_in
from regledger.files.sheets import Sheet, read_sheets
from regledger.files.source import File

# A list's values by the names of its columns.
Row = dict[str, Value | None]


class FormCells:
    def __init__(self, blank: File, layout: FormLayout) -> None:
        self._blank, self._layout, self._sheets = blank, layout, read_sheets(blank)
        self._checked: dict[int, Sheet] = {}
        self._values: defaultdict[str, dict[str, Value]] = defaultdict(dict)

    def sheet(self, part: OnSheet) -> Sheet:
        if id(part) not in self._checked:
            self._checked[id(part)] = layouts.sheet_for(part, self._sheets)
        return self._checked[id(part)]

    def text(self, part: OnSheet, row: int, *columns: str) -> str:
        return " ".join(str(layouts.at(self.sheet(part), f"{each}{row}")) for each in columns)

    def put(self, part: OnSheet, address: str, value: Value | None) -> None:
        """Sets a cell, or with None leaves it empty. An amount that stood there would count too."""
        sheet = self.sheet(part)
        if (found := words_in(layouts.at(sheet, address))) not in ("", "0", self._layout.unchosen):
            raise UnreadableFile(
                "The form is not blank: in the sheet {name}, {cell} holds {found}.",
                name=quoted(sheet.name),
                cell=address,
                found=quoted(found),
            )
        if value is not None and value != "":
            self._values[sheet.name][address] = value

    def put_named(self, part: OnSheet, values: Mapping[str, Value]) -> None:
        """Sets single cells by their names in the layout, whatever they hold."""
        cells = self._values[self.sheet(part).name]
        cells |= {
            part.cells[n]: each for n, each in values.items() if n in part.cells and each != ""
        }

    def put_rows(self, part: Listing, rows: Iterable[Row]) -> None:
        listed, numbers = list(rows), part.row_numbers
        if len(listed) > len(numbers):
            raise LimitExceeded(
                "The sheet {name} has room for {most:,} rows, and {count:,} are needed.",
                name=quoted(self.sheet(part).name),
                most=len(numbers),
                count=len(listed),
            )
        by_number = dict(zip(numbers, listed, strict=False))
        held = (
            number for number, cells in self.sheet(part).rows if number in numbers and cells[3:]
        )
        for number in {*by_number, *held}:
            for name, column in part.columns.items():
                self.put(part, f"{column}{number}", by_number.get(number, {}).get(name))

    def untouched(self) -> list[str]:
        """Lists the sheets that take input, and that the layout does not cover."""
        covered = {sheet.name for sheet in self._checked.values()}
        return [
            sheet.name
            for sheet in self._sheets
            if sheet.name not in covered
            and not sheet.name.startswith(tuple(self._layout.without_input))
        ]

    def saved(self) -> bytes:
        return patched(self._blank, self._values)
