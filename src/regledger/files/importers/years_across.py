"""Turns an asset list with a column for each year into one with a row for each amount."""

from collections.abc import Iterator
from typing import NamedTuple

from regledger.errors import InvalidQuestion, quoted
from regledger.files.headings import HEADING_WITHIN_ROWS, Layout, is_unit_row, words_in
from regledger.files.options import LEFT_OUT
from regledger.files.reader import Reader
from regledger.files.sheets import MAX_ROWS, Raw, Row, Sheet, cell_in, letters, too_large
from regledger.files.summaries import is_aside
from regledger.files.values import YEAR, is_number
from regledger.words import Option, Sentence, listed


class _Made(NamedTuple):
    """A new row, with the row and the column in the file that its amount comes from."""

    row: int
    column: int
    cells: list[Raw]


def years_down(reader: Reader, sheet: Sheet, layout: Layout) -> Sheet | None:
    """Returns the sheet with a row for each amount, or None if its years do not stand across.

    The user must say that the columns hold additions at cost, since they might also hold stocks or
    residual values.
    """
    for index, (number, cells) in enumerate(sheet.rows[:HEADING_WITHIN_ROWS]):
        texts = list(map(words_in, cells))
        meant = [reader.mapping.column(text, letters(c)) for c, text in enumerate(texts)]
        names = [layout.name_of(m.heading if m else t) for m, t in zip(meant, texts, strict=True)]
        headed = [column for column, text in enumerate(texts) if YEAR.fullmatch(text)]
        if "group" not in names:
            continue
        if "year" in names or not headed[1:]:
            return None
        years = [c for c in headed if not ((said := meant[c]) and said.is_left_out)]
        _refuse_repeated_years(sheet, number, {column: texts[column] for column in years})
        if not (told := [column for column in years if names[column] == "cost"]):
            first = (*years, *headed)[0]
            key = texts[first] if texts.count(texts[first]) == 1 else letters(first)
            raise InvalidQuestion(
                "{place}: the years stand across. If they hold each year's additions at cost, "
                "say {option}.",
                place=sheet.place(number),
                option=Option("column", f"{key}=AK/HK"),
            )
        if len(years) * len(sheet.rows) > MAX_ROWS:
            raise too_large(reader.file.name)
        return _Pivot(sheet, index, years, told[0]).unrolled(bool(reader.options.fill_down))
    return None


def _refuse_repeated_years(sheet: Sheet, number: int, years: dict[int, str]) -> None:
    """Refuses a second block of years, as of depreciation, which would add to the first."""
    first = {year: column for column, year in reversed(years.items())}
    if repeated := [column for column, year in years.items() if first[year] != column]:
        raise InvalidQuestion(
            "{place}: the year {year} stands twice. Leave out the columns that hold no additions "
            "at cost, as with {options}.",
            place=sheet.place(number),
            year=years[repeated[0]],
            options=listed((Option("column", f"{letters(c)}={LEFT_OUT}") for c in repeated), " "),
        )


class _Pivot:
    """A sheet whose row at `index` has the years.

    In the new rows the other columns keep their places, and the year stands in a new last column.
    All amounts go into `cost`, the column of the year that the user named.
    """

    def __init__(self, sheet: Sheet, index: int, years: list[int], cost: int) -> None:
        self._sheet, self._index, self._years, self._cost = sheet, index, years, cost
        self._heading, self._titles = sheet.rows[index]

    def unrolled(self, keeps_empty_cells: bool) -> Sheet:
        sheet, cost = self._sheet, self._cost
        made = list(self._rows(keeps_empty_cells))
        numbered = dict(enumerate(made, 1))

        def origin(new: int, column: int | None) -> Sentence:
            is_of_amount = column in (cost, len(self._titles), None)
            return sheet.place(numbered[new].row, numbered[new].column if is_of_amount else column)

        return Sheet(
            sheet.name,
            rows=[(new, each.cells) for new, each in numbered.items()],
            hidden=frozenset(new for new, each in numbered.items() if each.row in sheet.hidden),
            collapsed=frozenset(n for n, each in numbered.items() if each.row in sheet.collapsed),
            sums=frozenset((new, cost) for new, each in numbered.items() if each[:2] in sheet.sums),
            origin=origin,
            rows_in_file={new: each.row for new, each in numbered.items()},
        )

    def _rows(self, keeps_empty_cells: bool) -> Iterator[_Made]:
        """Yields the headings, and then one year after the other, so that its totals add up.

        Where cells are filled down, a row without an amount stays as 0, since later rows repeat it.
        """
        above, body = self._sheet.rows[: self._index], self._sheet.rows[self._index + 1 :]
        yield from map(self._for_all_years, above)
        titles = self._row(self._titles, self._titles[self._cost], "Anschaffungsjahr")
        yield _Made(self._heading, self._cost, titles)
        if body and self._is_further_heading(body[0][1]):
            yield self._for_all_years(body.pop(0))
        with_amounts = {
            column: {number for number, cells in body if cell_in(cells, column) not in ("", "-")}
            for column in self._years
        }
        filled = set().union(*with_amounts.values())
        asides = {number for number, cells in body if number not in filled and is_aside(cells)}
        for column in (each for each in self._years if with_amounts[each]):
            for number, cells in body:
                has_amount = number in with_amounts[column]
                if has_amount or (keeps_empty_cells and number not in asides):
                    amount, seen = cells[column] if has_amount else "0", self._seen(number, cells)
                    yield _Made(number, column, self._row(seen, amount, self._titles[column]))
        yield from (_Made(number, self._cost, cells) for number, cells in body if number in asides)

    def _row(self, cells: list[Raw], amount: Raw, year: Raw) -> list[Raw]:
        kept = ["" if c in self._years else cell_in(cells, c) for c in range(len(self._titles))]
        return [*kept[: self._cost], amount, *kept[self._cost + 1 :], year]

    def _seen(self, number: int, cells: list[Raw]) -> list[Raw]:
        """Returns a row's cells, with the values of the merged cells that reach down into it."""
        holders = (self._sheet.merged.get((number, c)) for c in range(len(self._titles)))
        return [
            self._sheet.at(*held)
            if held and held[1] == column and held[0] > self._heading
            else cell_in(cells, column)
            for column, held in enumerate(holders)
        ]

    def _is_further_heading(self, cells: list[Raw]) -> bool:
        texts = [cell for c in self._years if (cell := cell_in(cells, c)) not in ("", "-")]
        return is_unit_row(cells) or (bool(texts) and not any(map(is_number, cells)))

    def _for_all_years(self, row: Row) -> _Made:
        """Returns a row of titles or units, whose text then holds for the amounts of all years."""
        number, cells = row
        texts = [*dict.fromkeys(t for c in self._years if (t := words_in(cell_in(cells, c))))]
        if texts[1:]:
            raise InvalidQuestion(
                "{place}: the years differ in what they hold ({texts}). Read one kind at a time, "
                "and leave out the other columns with {option}.",
                place=self._sheet.place(number),
                texts=listed(map(quoted, texts[:5])),
                option=Option("column", f"…={LEFT_OUT}"),
            )
        return _Made(number, self._cost, self._row(cells, texts[0], "")[:-1] if texts else cells)
