"""Holds the state of reading one file: the user's options, its sheets and the findings so far.

Whatever is left out is said in `notes`. Whatever cannot be read is listed in `problems`.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import groupby
from typing import NoReturn

from regledger.answers.log import ControlSum, ControlTotals, LoadTotals, Replacement
from regledger.errors import InvalidEvents, InvalidQuestion, Problem, UnreadableFile, quoted
from regledger.figures import EXACT
from regledger.files.mapping import Mapping, plain
from regledger.files.options import ROWS, ImportOptions
from regledger.files.results import Findings
from regledger.files.sheets import Progress, Sheet, read_sheets
from regledger.files.source import File
from regledger.words import Option, Sentence, Text, listed, say

MAX_PROBLEMS = 1000
# The sheets of a template that hold its instructions and its lists of choices, and no data.
GUIDE_SHEET, LIST_SHEET = "Anleitung", "Listen"
_PLACES_OF_A_KIND = 5
SAY_WHICH_MARK = say(
    "say which with {comma} or {point}",
    comma=Option("decimal", "comma"),
    point=Option("decimal", "point"),
)
_AS_TOLD = Text("you said")


@dataclass
class Tally:
    """Collects the control totals while the file is read."""

    rows_read: int = 0
    rows_left_out: int = 0
    # Maps a sheet, heading and unit to two sums: in that unit, and as the numbers are written.
    sums: dict[tuple[str, str, str], list[Decimal]] = field(default_factory=dict)
    load: LoadTotals | None = None
    replaced: list[Replacement] = field(default_factory=list)

    def add(self, key: tuple[str, str, str], value: Decimal, written: Decimal) -> None:
        if sums := self.sums.get(key):
            sums[:] = EXACT.add(sums[0], value), EXACT.add(sums[1], written)
        else:
            self.sums[key] = [value, written]

    def totals(self) -> ControlTotals:
        sums = [
            ControlSum(sheet=sheet, column=column, unit=unit, sum=value, as_written=written)
            for (sheet, column, unit), (value, written) in self.sums.items()
        ]
        return ControlTotals(**{**vars(self), "sums": sums})


def some(places: Sequence[object], count: int | None = None, separator: str = "; ") -> Sentence:
    """Lists the first five places, and says how many more there are."""
    shown = listed(places[:_PLACES_OF_A_KIND], separator)
    more = (count or len(places)) - _PLACES_OF_A_KIND
    if more <= 0:
        return shown
    return say("{shown} and {more:,} more", shown=shown, more=more)


def some_rows(sheet: Sheet, numbers: Sequence[int]) -> Sentence:
    return some([sheet.place(number) for number in numbers[:_PLACES_OF_A_KIND]], len(numbers))


def all_rows(sheet: Sheet, numbers: Sequence[int]) -> Sentence:
    """Names every row, and runs of rows by their first and last."""
    if len(numbers) <= _PLACES_OF_A_KIND or sheet.origin or sheet.is_transposed:
        return some_rows(sheet, numbers)
    runs = ([n for _, n in run] for _, run in groupby(enumerate(numbers), lambda e: e[1] - e[0]))
    texts = ", ".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs)
    rows = say("rows {numbers}", numbers=texts)
    return listed([quoted(sheet.name), rows], ", ") if sheet.name else rows


def row_option(name: str, sheet: Sheet, number: int | str) -> Option:
    if isinstance(number, int):
        number = sheet.rows_in_file.get(number, number)
    return Option(name, f"{sheet.name}:{number}" if sheet.name else str(number))


@dataclass
class Reader:
    file: File
    mapping: Mapping = field(default_factory=Mapping)
    progress: Progress | None = None
    notes: list[Sentence] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    tally: Tally = field(default_factory=Tally)
    findings: Findings = field(default_factory=Findings)
    # Whether a load is of gas, which is metered by the hour and whose day begins at 06:00.
    is_gas: bool = False
    # A standard profile goes by the clock, and gives 96 values to every day.
    is_profile: bool = False

    def __post_init__(self) -> None:
        self.options: ImportOptions = self.mapping.options
        # Maps each sheet's name to whether it is hidden. A sheet is removed once a table in it is
        # read or a note names it.
        self.unread: dict[str, bool] = {}
        self.has_named_sheets = False

    def sheets(self) -> list[Sheet]:
        """Returns the sheets that the user names, or else the visible ones, less skipped rows."""
        sheets = [sheet for sheet in read_sheets(self.file, self.progress) if sheet.rows]
        self.unread = {s.name: s.is_hidden for s in sheets if s.name}
        self.findings.sheets |= self.unread
        for name, is_hidden in ((GUIDE_SHEET, False), (LIST_SHEET, True)):
            if self.unread.get(name) == is_hidden:
                del self.unread[name]
        wanted = self.mapping.sheets(self.unread)
        if lacking := [n for n in wanted if plain(n) not in {plain(s.name) for s in sheets}]:
            raise InvalidQuestion(
                "{file} has no sheet {name}. Its sheets: {sheets}.",
                file=self.file.name,
                name=quoted(lacking[0]),
                sheets=listed(map(quoted, [*self.unread][:40])) or "-",
            )
        self.has_named_sheets = bool(wanted)
        if wanted:
            sheets = [sheet for sheet in sheets if plain(sheet.name) in {*map(plain, wanted)}]
        else:
            sheets = [s for s in sheets if not s.is_hidden and s.name != GUIDE_SHEET]
        self._skip_rows(sheets)
        if not all(sheet.has_known_looks for sheet in sheets):
            self.note(
                "The formats and hidden rows of {file} cannot be read, so a unit in a cell's "
                "format is not applied. Save it as xlsx.",
                file=self.file.name,
            )
        return [sheet for sheet in sheets if sheet.rows]

    def named_rows(self, given: Iterable[str], sheet: Sheet) -> set[int]:
        """Returns the numbers of the sheet's rows that options such as "7-9" or "Sheet:7" name."""
        named, last = set[int](), sheet.rows[-1][0] if sheet.rows else 0
        last = max(sheet.rows_in_file.values(), default=last)
        for match in filter(None, map(ROWS.fullmatch, given)):
            if plain(match[1] or sheet.name) == plain(sheet.name):
                named.update(range(int(match[2]), min(int(match[3] or match[2]), last) + 1))
        if sheet.rows_in_file:
            return {number for number, in_file in sheet.rows_in_file.items() if in_file in named}
        return named

    def _skip_rows(self, sheets: list[Sheet]) -> None:
        names = {plain(sheet.name) for sheet in sheets}
        for name in ("skip_rows", "read_rows"):
            for match in filter(None, map(ROWS.fullmatch, getattr(self.options, name))):
                if plain(match[1]) not in names if match[1] else len(sheets) > 1:
                    raise InvalidQuestion(
                        "Name the row with a sheet that is read, as in {example}.",
                        example=row_option(name, (*sheets, Sheet())[0], int(match[2])),
                    )
        for sheet in sheets if self.options.skip_rows else ():
            named = self.named_rows(self.options.skip_rows, sheet)
            self.leave_out(sheet, [number for number, _ in sheet.rows if number in named], _AS_TOLD)
            sheet.rows = [row for row in sheet.rows if row[0] not in named]

    def leave_out(self, sheet: Sheet, numbers: Sequence[int], what: Text) -> None:
        self.tally.rows_left_out += len(numbers)
        if numbers:
            self.note(
                "Left out as {what}: {places}.",
                what=what,
                word="Wie" if what is _AS_TOLD else "Als",
                places=all_rows(sheet, numbers),
            )

    def note_unread_sheets(self) -> None:
        visible = [quoted(name) for name, is_hidden in self.unread.items() if not is_hidden]
        if visible:
            self.note("These sheets are not read: {names}.", names=some(visible, separator=", "))
        hidden = [quoted(name) for name, is_hidden in self.unread.items() if is_hidden]
        if hidden:
            names = some(hidden, separator=", ")
            self.note("These hidden sheets are not read: {names}.", names=names)
        self.unread = {}

    def note(self, message: str, /, **facts: object) -> None:
        if (note := say(message, **facts)) not in self.notes[-200:]:
            self.notes.append(note)

    def source(self, place: str) -> str:
        return f"{self.file.label}, {place}"

    def complain(self, place: str, message: str, /, **facts: object) -> None:
        """Adds a problem about a place that has no heading to name."""
        self.add_problem(Problem(place, "", say(message, **facts)))

    def add_problem(self, problem: Problem) -> None:
        self.problems.append(problem)
        if len(self.problems) >= MAX_PROBLEMS:
            stopped = say("reading stopped here")
            self.problems.append(Problem(problem.place, "", stopped))
            self.raise_problems()

    def refuse_cubic_metres(self) -> NoReturn:
        raise UnreadableFile(
            "{file} gives cubic metres. Export the energy in kWh, since the ledger knows neither "
            "the calorific value nor the pressure.",
            file=self.file.name,
        )

    def raise_problems(self) -> None:
        if self.problems:
            raise InvalidEvents(self.problems)
