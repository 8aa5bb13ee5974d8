"""Reads a household's typical days as the BDEW publishes them, by season (H0) or month (H25)."""

import re
from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal

from regledger.clock import BERLIN
from regledger.errors import InvalidQuestion, UnreadableFile, quoted
from regledger.files.headings import HEADING_WITHIN_ROWS, Headings, words_in
from regledger.files.load.stamps import DAY_MINUTES, QUARTER, midnight, stamp_in
from regledger.files.reader import Reader
from regledger.files.sheets import Raw, Sheet, cell_in
from regledger.files.table import Table
from regledger.files.values import MONTHS
from regledger.law import standard_profile as law
from regledger.words import Option, folded, listed

_QUARTERS = 96
_WIDEST = 100
_OTHER_PROFILE = re.compile(r"\b(?:G[0-6]|L[0-2]|[GLPS]25)\b")
# A heading ends with its kind of day. It may begin with its season or month.
_DAYS = {
    law.SATURDAY: re.compile(r"(?i)(?<![a-z])(?:samstage?|sa)\W*$"),
    law.SUNDAY: re.compile(r"(?i)(?<![a-z])(?:sonntage?|feiertage?|so|ft)\W*$"),
    law.WORKDAY: re.compile(r"(?i)(?<![a-z])(?:werktage?|wt|mo\w*\W+(?:bis )?fr\w*)\W*$"),
}
# A season or a month's number, and a kind of day.
Key = tuple[str | int, str]


def _kind_of_day(cell: Raw) -> str | None:
    text = words_in(cell)[:100]
    return next((kind for kind, words in _DAYS.items() if words.search(text)), None)


def _heading(sheet: Sheet) -> int | None:
    """Returns the index of the row that names the kinds of day, if the sheet has one."""
    for index, (_, cells) in enumerate(sheet.rows[:HEADING_WITHIN_ROWS]):
        kinds = [kind for cell in cells[:_WIDEST] if (kind := _kind_of_day(cell))]
        if len(kinds) >= 9 and len({*kinds}) == len(_DAYS):
            return index
    return None


def sheet_among(sheets: list[Sheet]) -> Sheet | None:
    """Returns the sheet of a household's typical days, or None if the file has no typical days."""
    found = [sheet for sheet in sheets if _heading(sheet) is not None]
    of_households = [sheet for sheet in found if re.fullmatch("(?i)H0|H25", sheet.name)] or found
    if of_households[1:]:
        raise InvalidQuestion(
            "Several sheets hold typical days: {names}. Name the households' with {option}.",
            names=listed(quoted(sheet.name) for sheet in of_households[:20]),
            option=Option("sheet"),
        )
    return next(iter(of_households), None)


def _part_of_year(cell: Raw) -> str | int | None:
    word = folded(words_in(cell))
    season = next((each for each in law.SEASONS if word.startswith(each)), None)
    stamp = stamp_in(cell)
    return season or MONTHS.get(word) or (stamp.day.month if stamp and stamp.day else None)


def _columns(sheet: Sheet, index: int) -> dict[Key, int]:
    """Returns each typical day's column. A season or month stands above the first of its days."""
    columns: dict[Key, int] = {}
    part, count = None, 0
    above = sheet.rows[index - 1][1] if index else []
    for column, cell in enumerate(sheet.rows[index][1]):
        first_word = words_in(cell).partition(" ")[0]
        part = _part_of_year(first_word) or _part_of_year(cell_in(above, column)) or part
        if part and (kind := _kind_of_day(cell)):
            columns[part, kind], count = column, count + 1
    complete = (
        {(p, day) for p in parts for day in law.DAYS} for parts in (law.SEASONS, range(1, 13))
    )
    if count != len(columns) or set(columns) not in complete:
        raise UnreadableFile(
            "{place}: typical days need a Saturday, a Sunday and a workday for each of three "
            "seasons or twelve months.",
            place=sheet.place(sheet.rows[index][0]),
        )
    return columns


def _require_households(reader: Reader, sheet: Sheet, index: int) -> None:
    """Asks about typical days whose title names another profile, such as G0 for trades."""
    titles = " ".join([sheet.name, *(words_in(c) for _, row in sheet.rows[:index] for c in row)])
    other = _OTHER_PROFILE.search(titles)
    if other and not (re.search(r"\bH(0|25)\b", titles) or reader.options.read_anyway):
        raise InvalidQuestion(
            "{file} names the profile {name}, and a household's is H0 or H25. To read it all the "
            "same, give {option}.",
            file=reader.file.name,
            name=other[0],
            option=Option("read_anyway"),
        )


def _days(reader: Reader, sheet: Sheet) -> dict[Key, list[Decimal]]:
    index = _heading(sheet)
    assert index is not None
    _require_households(reader, sheet, index)
    columns = _columns(sheet, index)
    names = [str(column) for column in range(max(columns.values()) + 1)]
    records = list(Table(reader, sheet, Headings(index, 1, names)).every_row())
    timed = []
    for record in records:
        stamps = (stamp_in(cell) for cell in record.cells[: min(columns.values())])
        if stamp := next((each for each in stamps if each and each.minutes is not None), None):
            timed.append((stamp.minutes or 0, record))
        else:
            record.pass_over()
    first = timed[0][0] if timed else 0
    in_order = [(first + 15 * number) % DAY_MINUTES for number in range(_QUARTERS)]
    if first not in (0, 15) or [minutes % DAY_MINUTES for minutes, _ in timed] != in_order:
        raise UnreadableFile(
            "{file}: a typical day needs its 96 quarter-hours in their order.",
            file=reader.file.name,
        )
    if not first and reader.options.marks == "end":
        # The quarter-hour that ends at 00:00 is the day's last.
        timed = [*timed[1:], timed[0]]
    days = {
        key: [record.bare_number(str(column), required=True) or Decimal(0) for _, record in timed]
        for key, column in columns.items()
    }
    reader.raise_problems()
    return days


def over_a_year(reader: Reader, sheet: Sheet) -> Iterator[tuple[datetime, Decimal]]:
    """Yields each quarter-hour's start with its load, in whatever unit the file has."""
    if not (year := reader.options.year):
        raise InvalidQuestion(
            "Say which year the typical days are to be laid over, with {option}.",
            option=Option("year"),
        )
    days = _days(reader, sheet)
    reader.note(
        "The typical days are laid over {year}, with the nationwide holidays and the BDEW's "
        "factor for each day of the year.",
        year=year,
    )
    start, end = (midnight(date(each, 1, 1)) for each in (year, year + 1))
    for instant in (start + number * QUARTER for number in range((end - start) // QUARTER)):
        at = instant.astimezone(BERLIN)
        day, kind = at.date(), law.kind_of_day(at.date())
        typical = days.get((day.month, kind)) or days[law.season_of(day), kind]
        yield instant, typical[at.hour * 4 + at.minute // 15] * law.factor_of(day)
