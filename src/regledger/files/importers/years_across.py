"""Turns an asset list with a column for each year into one with a row for each amount."""

from regledger.errors import InvalidQuestion
from regledger.files.headings import HEADING_WITHIN_ROWS, Layout, words_in
from regledger.files.reader import Reader
from regledger.files.sheets import MAX_ROWS, Raw, Sheet, cell_in, letters, too_large
from regledger.files.summaries import is_aside
from regledger.files.values import YEAR
from regledger.words import Option, Sentence


def years_down(reader: Reader, sheet: Sheet, layout: Layout) -> Sheet | None:
    """Returns the sheet with a row for each amount, or None if its years do not stand across.

    The user must say that the columns hold additions at cost, since they might also hold stocks or
    residual values.
    """
    for index, (number, cells) in enumerate(sheet.rows[:HEADING_WITHIN_ROWS]):
        texts = list(map(words_in, cells))
        meant = [reader.mapping.column(text, letters(c)) for c, text in enumerate(texts)]
        names = [layout.name_of(m.heading if m else t) for m, t in zip(meant, texts, strict=True)]
        years = [column for column, text in enumerate(texts) if YEAR.fullmatch(text)]
        if "group" not in names:
            continue
        if "year" in names or not years[1:]:
            return None
        if not (told := [column for column in years if names[column] == "cost"]):
            raise InvalidQuestion(
                "{place}: the years stand across. If they hold each year's additions at cost, "
                "say {option}.",
                place=sheet.place(number),
                option=Option("column", f"{texts[years[0]]}=AK/HK"),
            )
        if len(years) * len(sheet.rows) > MAX_ROWS:
            raise too_large(reader.file.name)
        return _unrolled(sheet, index, years, told[0])
    return None


def _unrolled(sheet: Sheet, index: int, years: list[int], cost: int) -> Sheet:
    """Builds the sheet with a row for each amount, and the amount's year in a new last column.

    The other columns keep their places. All amounts go into `cost`, the column of the year that the
    user named.
    """
    heading, titles = sheet.rows[index]

    def row(cells: list[Raw], amount: Raw, year: Raw) -> list[Raw]:
        kept = ["" if c in years else cell_in(cells, c) for c in range(len(titles))]
        return [*kept[:cost], amount, *kept[cost + 1 :], year]

    made = [(number, cost, cells) for number, cells in sheet.rows[:index]]
    made.append((heading, cost, row(titles, titles[cost], "Anschaffungsjahr")))
    for number, cells in sheet.rows[index + 1 :]:
        filled = [column for column in years if cell_in(cells, column) not in ("", "-")]
        holders = (sheet.merged.get((number, column)) for column in range(len(titles)))
        seen = [
            sheet.at(*held) if held and held[1] == c and held[0] > heading else cell_in(cells, c)
            for c, held in enumerate(holders)
        ]
        made += ((number, c, row(seen, cells[c], titles[c])) for c in filled)
        if not filled and is_aside(cells):
            made.append((number, cost, cells))
    numbers = [(new, old, column) for new, (old, column, _) in enumerate(made, 1)]

    def origin(new: int, column: int | None) -> Sentence:
        _, old, own = numbers[new - 1]
        return sheet.place(old, own if column in (cost, len(titles), None) else column)

    return Sheet(
        sheet.name,
        rows=[(new, cells) for new, (_, _, cells) in enumerate(made, 1)],
        hidden=frozenset(new for new, old, _ in numbers if old in sheet.hidden),
        collapsed=frozenset(new for new, old, _ in numbers if old in sheet.collapsed),
        sums=frozenset((new, cost) for new, old, c in numbers if (old, c) in sheet.sums),
        origin=origin,
    )
