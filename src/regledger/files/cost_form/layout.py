"""The places of a cost form's cells. They are data, which a user can adapt to another form."""

import re
import tomllib
from collections.abc import Iterator, Sequence
from functools import cache
from importlib.resources import files
from typing import Annotated, Literal

from pydantic import Field, StringConstraints, ValidationError

from regledger.errors import UnreadableFile, quoted
from regledger.events.base import Model
from regledger.events.fields import Sector, one_of
from regledger.events.pydantic_errors import from_pydantic
from regledger.events.review import Activity
from regledger.files.headings import words_in
from regledger.files.sheets import Raw, Sheet, cell_in
from regledger.files.source import File
from regledger.law.capital.positions import POSITIONS
from regledger.words import folded

MAX_LAYOUT_BYTES = 2**20

Column = Annotated[str, StringConstraints(pattern="^[A-Z]{1,3}$")]
Address = Annotated[str, StringConstraints(pattern="^[A-Z]{1,3}[1-9][0-9]{0,6}$")]
RowNumber = Annotated[int, Field(ge=1, le=2**20)]
PositionId = Annotated[str, one_of("position", POSITIONS)]
ListName = Literal[
    "GuV", "Bilanz", "assets", "further_assets", "disposals", "contributions", "accounts"
]


class OnSheet(Model):
    # The beginning of the sheet's name.
    sheet: str = Field(min_length=1)
    # Words that each of these cells must hold.
    headings: dict[Address, str] = Field(min_length=1)
    cells: dict[str, Address] = {}


class Statement(OnSheet):
    number: Column
    label: Column
    years: list[int]


class Listing(OnSheet):
    rows: tuple[RowNumber, RowNumber]
    columns: dict[str, Column]

    @property
    def row_numbers(self) -> range:
        return range(self.rows[0], self.rows[1] + 1)


class Equity(OnSheet):
    opening: Column
    closing: Column
    stocks: dict[RowNumber, Annotated[list[PositionId], Field(min_length=1)]]


class Columns(Model):
    network: Column
    all: dict[Column, list[Activity]]
    keyed: dict[Column, list[Activity]]


class FormWords(Model):
    operator: str
    lessor: str
    provider: str
    addition: str
    reduction: str
    land: str
    intangibles: str
    under_construction: str


class FormLayout(Model):
    sector: Sector
    base_year: int
    unchosen: str
    without_input: list[str]
    words: FormWords
    general: OnSheet
    statements: dict[Literal["GuV", "Bilanz"], Statement] = Field(min_length=2)
    columns: Columns
    providers_columns: Columns
    lists: dict[ListName, Listing] = Field(min_length=7)
    equity: Equity
    # Each position's number in the form, and words that its label must hold.
    positions: dict[PositionId, tuple[str, str]]


def usual_text() -> str:
    """Returns the layout of period 4's electricity form, as a user would begin to adapt it."""
    return files(__package__).joinpath("period_4.toml").read_text("utf-8")


@cache
def usual() -> FormLayout:
    return FormLayout.model_validate(tomllib.loads(usual_text()))


def read(file: File) -> FormLayout:
    if len(file.content) > MAX_LAYOUT_BYTES:
        raise UnreadableFile("A layout has at most 1 MB.")
    try:
        return FormLayout.model_validate(tomllib.loads(file.content.decode("utf-8-sig")))
    except ValidationError as error:
        first = error.errors()[0]
        place, cause = ".".join(map(str, first["loc"])), from_pydantic(first)
    except (ValueError, RecursionError) as error:
        place, cause = "TOML", quoted(str(error))
    raise UnreadableFile(
        "The layout {file} cannot be read. {place}: {cause}",
        file=file.name,
        place=place,
        cause=cause,
    )


def index_of(column: str) -> int:
    """Returns a column's place, counted from 0 for A."""
    number = 0
    for letter in column:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def at(sheet: Sheet, address: str) -> Raw:
    column, row = re.split("(?=[0-9])", address, maxsplit=1)
    return sheet.at(int(row), index_of(column))


def _require_words(sheet: Sheet, address: str, words: str) -> None:
    found = words_in(at(sheet, address))
    if folded(words) not in folded(found):
        raise UnreadableFile(
            "The form does not match the layout: in the sheet {name}, {cell} should hold {words}, "
            "and holds {found}. Another form needs a layout of its own.",
            name=quoted(sheet.name),
            cell=address,
            words=quoted(words),
            found=quoted(found),
        )


def sheet_for(part: OnSheet, sheets: Sequence[Sheet]) -> Sheet:
    """Returns the sheet of a part of the layout, or refuses a form whose headings differ."""
    found = [sheet for sheet in sheets if sheet.name.startswith(part.sheet)]
    if len(found) != 1:
        raise UnreadableFile(
            "The form does not match the layout: it needs exactly one sheet whose name begins "
            "with {name}.",
            name=quoted(part.sheet),
        )
    for address, words in part.headings.items():
        _require_words(found[0], address, words)
    return found[0]


def rows_of(layout: FormLayout, name: str, sheet: Sheet) -> Iterator[tuple[int, str, int]]:
    """Yields the year, position and row of each line of a statement, and checks its label."""
    part = next(each for key, each in layout.statements.items() if key == name)
    numbered: dict[tuple[int, str], int] = {}
    year = 0
    for row, cells in sheet.rows:
        number = words_in(cell_in(cells, index_of(part.number)))
        year = int(number) if re.fullmatch("[0-9]{4}", number) else year
        numbered.setdefault((year, number.rstrip(".")), row)
    for year in part.years:
        for position, (number, words) in layout.positions.items():
            if POSITIONS[position].statement != name:
                continue
            if not (row := numbered.get((year, number.rstrip(".")), 0)):
                raise UnreadableFile(
                    "The form does not match the layout: the sheet {name} has no position "
                    "{number} for {year}.",
                    name=quoted(sheet.name),
                    number=quoted(number),
                    year=year,
                )
            _require_words(sheet, f"{part.label}{row}", words)
            yield year, position, row
