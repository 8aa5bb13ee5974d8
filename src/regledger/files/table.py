"""The one table reader: it finds the headings in a sheet, and reads the rows below them.

Whatever it leaves out, it says in `notes`. Whatever it cannot read, it lists in `problems`.
"""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cache
from typing import TypeVar

from regledger.errors import BadValue, InvalidEvents, Problem, UnreadableFile, quoted, said
from regledger.figures import EXACT
from regledger.files import values
from regledger.files.options import Mark
from regledger.files.sheets import Progress, Raw, Sheet, read_sheets
from regledger.files.source import File
from regledger.files.values import Ambiguous, as_words
from regledger.runtime.lazy import cached_property
from regledger.words import Option, Sentence, Text, folded, listed, say

T = TypeVar("T")

MAX_PROBLEMS = 1000
HEADING_WITHIN_ROWS = 60
_NOTES_OF_A_KIND = 5
_UNIT = re.compile(
    r"\s*(?:[(\[]\s*(?:in\s+)?([^()\[\]]*)[)\]]|(?:\bin\s+|\s)(%|(?:T|Tsd\.? ?|"
    r"Mio\.? ?)?(?:€|EUR|Euro)|Jahren|[kMG]Wh?))\s*\*?$"
)
_PROVISION = re.compile(r"§ [0-9]+[a-z]? [A-Z][A-Za-z]+[GV]")
_POWERS = {
    "%|prozent|percent": -2,
    r"t ?(?:€|euro?)|tsd|tausend|thousands?|k ?(?:€|eur)|1[.,]?000": 3,
    "mio|mill(?:ion(?:en|s)?)?": 6,
    "mrd|milliarden?|billions?": 9,
}
# What a heading's unit may hold besides a power. Anything else might change the value.
_PLAIN_UNIT = re.compile(
    r"(?:€|euro?s?|netto|net|jahren?|jahr|years?|[kmg]wh?|[0-9]{4} ?= ?100|in|p\.a|a|[ ./,])*"
)
_SCALED_SHEET = re.compile(r"(?i)\bin (?:T ?€|T ?EUR|Tsd|Tausend|Mio|Mill|Mrd|thousand)")
_TOTAL = re.compile(
    r"(?i)(?:(?:gesamt|zwischen|end)?summe|(?:grand |sub)?total|gesamt(?:ergebnis)?|"
    r"insgesamt|sum)(?:$|[ :])"
)
_FOOTNOTE_MARK = re.compile(r"[¹²³*]+$| [0-9]\)$")
_FOOTNOTE = re.compile(
    r"(?i)[*#©¹²³]|_{3}|[0-9]\) |(?:quelle|source|stand|hinweis|anmerkung|note)s?\b"
)
_SAY_WHICH = say(
    "say which with {comma} or {point}",
    "legen Sie es mit {comma} oder {point} fest",
    comma=Option("decimal", "comma"),
    point=Option("decimal", "point"),
)
_AS_TOTAL, _AS_REMARK = Text("a total", "Summe"), Text("a remark", "Anmerkung")


@dataclass
class Reader:
    """One file being read, with the user's options and what has come up so far."""

    file: File
    decimal: Mark | None = None
    progress: Progress | None = None
    advice: Sentence = _SAY_WHICH
    notes: list[Sentence] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    def sheets(self) -> list[Sheet]:
        return read_sheets(self.file, self.progress)

    def source(self, place: str) -> str:
        return f"{self.file.label}, {place}"

    def complain(self, place: str, heading: str, message: Sentence) -> None:
        self.problems.append(Problem(place, heading, message))
        if len(self.problems) >= MAX_PROBLEMS:
            self.problems.append(
                Problem(place, "", say("reading stopped here", "hier wurde das Lesen abgebrochen"))
            )
            self.raise_problems()

    def raise_problems(self) -> None:
        if self.problems:
            raise InvalidEvents(self.problems)

    def tables(
        self,
        sheets: Sequence[Sheet],
        headings: Mapping[str, Sequence[str]],
        required: Collection[str],
    ) -> list["Table"]:
        """The table of each sheet that has the required columns. `headings` are their spellings."""
        names = {folded(word): name for name, words in headings.items() for word in (name, *words)}
        visible = [sheet for sheet in sheets if sheet.rows and not sheet.is_hidden]
        found = [
            (s, self.table(s, lambda text: names.get(folded(text)), required)) for s in visible
        ]
        if not any(table for _, table in found):
            wanted = ", ".join(headings[name][0] for name in required)
            raise UnreadableFile(
                say(
                    "{file} has no table with the headings {wanted}.",
                    "{file} enthält keine Tabelle mit {headings} {names}.",
                    file=self.file.name,
                    wanted=wanted,
                    headings="den Überschriften" if len(required) > 1 else "der Überschrift",
                    names=listed(quoted(headings[name][0]) for name in required),
                )
            )
        self.skip([sheet for sheet, table in found if not table])
        for _, table in found:
            if table and table.unknown:
                unread = listed(quoted(table.headings[c]) for c in table.unknown[:20])
                self.notes.append(
                    say(
                        "{place}: not read: {unread}.",
                        "{place}: nicht gelesen: {unread}.",
                        place=table.sheet.place(table.start),
                        unread=unread,
                    )
                )
        return [table for _, table in found if table]

    def skip(self, sheets: Sequence[Sheet]) -> None:
        self.notes += (
            say(
                "The sheet {name} lacks the headings, and is not read.",
                "Dem Blatt {name} fehlen die Überschriften; es wird nicht gelesen.",
                name=quoted(s.name),
            )
            for s in sheets
        )

    def table(
        self, sheet: Sheet, name_of: Callable[[str], str | None], required: Collection[str]
    ) -> "Table | None":
        for index, (_, cells) in enumerate(sheet.rows[:HEADING_WITHIN_ROWS]):
            names = [
                (name_of(cell) or name_of(_UNIT.sub("", _FOOTNOTE_MARK.sub("", cell))))
                if isinstance(cell, str) and len(cell) < 400
                else None
                for cell in cells
            ]
            if all(name in names for name in required):
                return Table(self, sheet, index, names, required)
        return None


class Table:
    def __init__(
        self,
        reader: Reader,
        sheet: Sheet,
        index: int,
        names: Sequence[str | None],
        required: Collection[str] = (),
    ) -> None:
        self._required = [names.index(name) for name in required]
        self.reader, self.sheet = reader, sheet
        self.start, self._heading_row = sheet.rows[index]
        self._rows = sheet.rows[index + 1 :]
        self.headings = [" ".join(as_words(cell).split()) for cell in self._heading_row]
        self.headings += [""] * (len(names) - len(self.headings))
        self.columns: dict[str, int] = {}
        for column, name in enumerate(names):
            if name and self.columns.setdefault(name, column) != column:
                reader.complain(
                    sheet.place(self.start, column),
                    self.headings[column],
                    say("this heading appears twice", "diese Überschrift kommt doppelt vor"),
                )
        self.unknown = [
            c for c, h in enumerate(self.headings) if h and c not in self.columns.values()
        ]
        self.mark = cache(self._mark)
        self.power = cache(self._power)

    def unit(self, name: str) -> str:
        match = _UNIT.search(self.headings[self.columns[name]])
        unit = (match[1] or match[2] or "").strip() if match else ""
        return "" if _PROVISION.fullmatch(unit) else unit

    def _power(self, name: str) -> int:
        unit = self.unit(name).lower()
        words, power = next(((w, p) for w, p in _POWERS.items() if re.search(w, unit)), ("$^", 0))
        if not _PLAIN_UNIT.fullmatch(re.sub(words, "", unit)):
            raise BadValue(
                say(
                    "the heading's unit {unit} is unknown; write €, T€ or Mio. €",
                    "die Einheit {unit} in der Überschrift ist unbekannt; schreiben Sie "
                    "€, T€ oder Mio. €",
                    unit=quoted(unit),
                )
            )
        return power

    @cached_property
    def scaling_remark(self) -> str | None:
        """A title or a footnote such as "in T€", which may or may not hold for a column."""
        lone = (
            cells
            for _, cells in self.sheet.rows[:HEADING_WITHIN_ROWS] + self.sheet.rows[-20:]
            if _is_lone_text(cells)
        )
        return next(
            (str(cells[-1]) for cells in lone if _SCALED_SHEET.search(str(cells[-1]))), None
        )

    def _mark(self, column: int) -> Mark | None:
        """The column's other cells settle a doubtful one, if they agree."""
        cells = {row[column] for _, row in self._rows if column < len(row)}
        shown = set(map(values.mark_shown_by, cells)) - {None}
        return shown.pop() if len(shown) == 1 else None

    def _is_complete(self, cells: list[Raw], besides: int) -> bool:
        return all(c != besides and c < len(cells) and cells[c] != "" for c in self._required)

    def every_row(self) -> Iterator["Record"]:
        """For a layout that the caller knows better: nothing is left out."""
        return (Record(self, number, cells) for number, cells in self._rows)

    def __iter__(self) -> Iterator["Record"]:
        end = len(self._rows)
        while end and _is_lone_text(self._rows[end - 1][1]):
            end -= 1
        skipped: dict[Text, list[int]] = {}
        for index, (number, cells) in enumerate(self._rows):
            first = next(cell for cell in cells if cell != "")
            text = first if isinstance(first, str) else ""
            if cells == self._heading_row:
                continue
            if _TOTAL.match(text) and not self._is_complete(cells, besides=cells.index(first)):
                skipped.setdefault(_AS_TOTAL, []).append(number)
            elif _is_lone_text(cells) and (index >= end or _FOOTNOTE.match(text)):
                skipped.setdefault(_AS_REMARK, []).append(number)
            elif len(cells) > len(self.headings):
                self.reader.complain(
                    self.sheet.place(number, len(cells) - 1),
                    "",
                    say(
                        "{cell} has no heading",
                        "{cell} hat keine Überschrift",
                        cell=quoted(cells[-1]),
                    ),
                )
            else:
                yield Record(self, number, cells)
        for what, numbers in skipped.items():
            places = listed(map(self.sheet.place, numbers[:_NOTES_OF_A_KIND]), "; ")
            if more := len(numbers[_NOTES_OF_A_KIND:]):
                places = say(
                    "{places} and {more} more",
                    "{places} und {more} weitere",
                    places=places,
                    more=more,
                )
            self.reader.notes.append(
                say(
                    "Left out as {what}: {places}.",
                    "Als {what} ausgelassen: {places}.",
                    what=what,
                    places=places,
                )
            )


def _is_lone_text(cells: list[Raw]) -> bool:
    filled = [cell for cell in cells if cell != ""]
    return (
        len(filled) == 1
        and isinstance(filled[0], str)
        and not re.fullmatch(r"[-0-9.,:€ ]+|(?:[^,;]*[,;](?! )){3}.*[0-9]", filled[0])
    )


@dataclass(slots=True)
class Record:
    """A row. A cell that is empty or cannot be read gives None; the second also a problem."""

    table: Table
    number_in_file: int
    cells: list[Raw]

    def raw(self, name: str) -> Raw:
        column = self.table.columns.get(name, len(self.cells))
        return self.cells[column] if column < len(self.cells) else ""

    def place(self, name: str = "") -> Sentence:
        return self.table.sheet.place(self.number_in_file, self.table.columns.get(name))

    def complain(self, name: str, message: Sentence) -> None:
        column = self.table.columns.get(name)
        heading = name if column is None else self.table.headings[column]
        self.table.reader.complain(self.place(name), heading, message)

    def read(self, name: str, reader: Callable[[Raw], T], required: bool = False) -> T | None:
        cell = self.raw(name)
        try:
            if cell == "#ERROR":
                raise BadValue(
                    say(
                        "holds an error, or a formula that was saved without its result",
                        "enthält einen Fehlerwert oder eine Formel, die ohne ihr "
                        "Ergebnis gespeichert wurde",
                    )
                )
            if cell != "":
                return reader(cell)
            if required:
                raise BadValue(say("is empty", "ist leer"))
        except Ambiguous as error:
            self.complain(name, listed([error.message, self.table.reader.advice], "; "))
        except ValueError as error:
            self.complain(name, said(error))
        return None

    def text(self, name: str, required: bool = False) -> str | None:
        return self.read(name, lambda cell: " ".join(as_words(cell).split()), required)

    def whole(self, name: str, required: bool = False) -> int | None:
        return self.read(name, values.read_whole, required)

    def day(self, name: str, required: bool = False) -> date | None:
        return self.read(name, values.read_day, required)

    def number(self, name: str, required: bool = False, *, percent: bool = False) -> Decimal | None:
        """In plain units: a heading's "T€" or "%" is applied."""
        return self.read(name, lambda cell: self._number(name, cell, percent), required)

    def bare_number(self, name: str, required: bool = False) -> Decimal | None:
        """As written, for a column whose unit does not matter."""
        return self.read(name, lambda cell: self._bare(name, cell), required)

    def _bare(self, name: str, cell: Raw) -> Decimal:
        table = self.table
        try:
            return values.read_number(cell, table.reader.decimal, insist=True)
        except Ambiguous:
            return values.read_number(cell, table.mark(table.columns[name]))

    def _number(self, name: str, cell: Raw, percent: bool) -> Decimal:
        table, value = self.table, self._bare(name, cell)
        power = 0 if values.has_unit(cell) else table.power(name)
        if not percent and (power < 0 or str(cell).endswith("%")):
            raise BadValue(
                say(
                    "{cell} is a percentage, and an amount belongs here",
                    "{cell} ist ein Prozentsatz; hierher gehört ein Betrag",
                    cell=quoted(cell),
                )
            )
        if not percent and table.scaling_remark and not (values.has_unit(cell) or table.unit(name)):
            raise BadValue(
                say(
                    "the sheet says {remark}; put the unit into the heading",
                    "im Blatt steht {remark}; schreiben Sie die Einheit in die Überschrift",
                    remark=quoted(table.scaling_remark),
                )
            )
        if power < 0 and isinstance(cell, Decimal) and 0 < abs(cell) <= 1:
            raise BadValue(
                say(
                    "under a heading in %, {cell} may or may not be formatted as a percentage; "
                    "take the % out of the heading and format the cell",
                    "unter einer Überschrift in % ist unklar, ob {cell} als Prozentsatz "
                    "formatiert ist; entfernen Sie das % aus der Überschrift und formatieren Sie "
                    "die Zelle",
                    cell=cell,
                )
            )
        return EXACT.scaleb(value, power) if power else value
