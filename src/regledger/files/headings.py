"""Finds a table's headings, in one row or several, and says which column each one names."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from regledger.errors import InvalidQuestion, quoted
from regledger.files import mapping, units
from regledger.files.sheets import Raw, Sheet, cell_in, letters
from regledger.files.values import YEAR, as_words, is_number
from regledger.runtime.lazy import cached_property
from regledger.words import Option, folded, listed

HEADING_WITHIN_ROWS = 60
_MOST_HEADING_ROWS = 3
_MOST_COLUMNS = 2000
_FOOTNOTE_MARK = re.compile(r"[¹²³*]+$| [0-9]\)$")
# Headings are compared without punctuation, which would make the bands "< 2.500 h" and ">= 2.500 h"
# equal. So these signs are turned into words first.
_SIGNS = (
    (re.compile(r"<=?|≤"), " unter "),
    (re.compile(r">=?|≥"), " ab "),
    (re.compile(r"(?<=2\.500) ?(?:h/a|Bh|Stunden|Std\.?)|(?<=2500) ?(?:h/a|Bh)"), " h"),
)
UNIT_WORDS = frozenset(
    ("einheit", "einheiten", "masseinheit", "me", "unit", "units", "uom", "dimension")
) | {"waehrung", "waehrg", "whg", "waers", "currency"}


@dataclass(frozen=True)
class Layout:
    """The columns that a kind of table can have."""

    # Maps each column's name to the headings that mean it. Users are offered the first.
    spellings: Mapping[str, Sequence[str]] = field(default_factory=dict)
    required: Collection[str] = ()
    # Columns whose words a user may map.
    words: Collection[str] = ()
    # The column whose amounts are added up over the rows, if there is one. In such a table, a row
    # too many or too few gives a wrong figure.
    added: str = ""
    find: Callable[[str], str | None] | None = None
    # Headings that count only if no other column has the same meaning, such as "Anschaffungsdatum"
    # beside "Anschaffungsjahr".
    stand_ins: Collection[str] = ()

    @cached_property
    def _names(self) -> dict[str, str]:
        return {folded(w): name for name, words in self.spellings.items() for w in (name, *words)}

    def label(self, name: str) -> str:
        return self.spellings[name][0] if name in self.spellings else name.replace("\n", ": ")

    def name_of(self, heading: str) -> str | None:
        """Returns the name of the column that a heading means, or None if it is unknown."""
        if not 0 < len(heading) < 400:
            return None
        for sign, word in _SIGNS:
            heading = sign.sub(word, heading)
        bare = units.without_units(_FOOTNOTE_MARK.sub("", heading))
        # Two fields may differ only in their units, as a band's two prices do.
        in_ours = (f"{bare} ({each.unit.dimension})" for each in units.found_in(heading))
        find = self.find or (lambda text: self._names.get(folded(text)))
        return next(filter(None, map(find, (heading, *in_ours, bare))), None)

    def name_meant(self, meant: mapping.Meant) -> str | None:
        """Returns the column's name for a meaning that the user gave.

        An unknown meaning is refused, unless it comes from a saved mapping.
        """
        name = self.name_of(meant.heading)
        is_open = meant.heading and not (name or meant.is_left_out or meant.is_remembered)
        if is_open and self.spellings:
            raise InvalidQuestion(
                "{option}: {meant} is unknown. A column can mean {known}, or - for none.",
                option=Option("column"),
                meant=quoted(meant.text),
                known=listed(quoted(words[0]) for words in [*self.spellings.values()][:30]),
            )
        return name


class Headings(NamedTuple):
    # `first` is the index of the first heading row among the sheet's rows. A `height` of 0 means
    # that the table has no headings.
    first: int
    height: int
    names: Sequence[str | None]


def words_in(cell: Raw) -> str:
    return " ".join(as_words(cell).split())


def stacked(sheet: Sheet, first: int, height: int) -> list[list[str]]:
    """Returns each column's headings from the top down. An upper one may span several columns."""
    rows = sheet.rows[first : first + height]
    width = min(max((len(cells) for _, cells in rows), default=0), _MOST_COLUMNS)
    columns: list[list[str]] = [[] for _ in range(width)]
    for depth, (number, cells) in enumerate(rows):
        below = rows[depth + 1][1] if depth + 1 < height else []
        spanning = ""
        for column, parts in enumerate(columns):
            text = words_in(cell_in(cells, column))
            if cell_in(below, column) == "":
                spanning = ""
            elif text:
                spanning = text
            elif sheet.merged:
                top, left = sheet.merged.get((number, column), (0, 0))
                text = words_in(sheet.at(top, left)) if top == number else ""
            else:
                # A CSV file keeps a merged cell's text in its first column.
                text = spanning
            parts += [text] if text and text not in parts else []
    return columns


def _readings(parts: list[str]) -> Iterator[str]:
    """Yields the ways to read stacked headings as one, and then each alone from the bottom up.

    "Anschaffung" above "Jahr" means "Anschaffungsjahr", and "unter 2.500 h" above "Leistung" means
    "Leistung unter 2.500 h".
    """
    if parts[1:]:
        bare = [text for text in map(units.without_units, parts) if text]
        yield from (" ".join(parts), " ".join(bare), "s".join(bare), " ".join(bare[::-1]))
        yield ": ".join(bare)
    yield from parts[::-1]


def names_for(
    columns: list[list[str]], layout: Layout, said: mapping.Mapping, *, by_letter: bool = False
) -> list[str | None]:
    """Returns the layout's name for each column, or None for a column that it does not know.

    What the user has said about a column goes before what its heading seems to say.
    """
    headings = [" ".join(parts) for parts in columns]
    names: list[str | None] = []
    told = set()
    for column, (heading, parts) in enumerate(zip(headings, columns, strict=True)):
        letter = letters(column) if by_letter and letters(column) not in headings else ""
        meant = said.column(heading, letter)
        if meant and meant.heading:
            names.append(layout.name_meant(meant))
            # What was said of an earlier file does not overrule this one's own headings.
            told.update([] if meant.is_remembered else [column])
        else:
            names.append(next(filter(None, map(layout.name_of, _readings(parts))), None))
    for column in (c for c, heading in enumerate(headings) if heading in layout.stand_ins):
        is_better = (
            n == names[column] and len(h) > 4 for n, h in zip(names, headings, strict=True)
        )
        names[column] = None if column not in told and sum(is_better) > 1 else names[column]
    taken = {names[column] for column in told}
    return [None if n in taken and c not in told else n for c, n in enumerate(names)]


def is_unit_row(cells: Sequence[Raw]) -> bool:
    texts = [as_words(cell) for cell in cells if cell != ""]
    others = (text for text in texts if not units.alone(text))
    return any(map(units.alone, texts)) and all(
        folded(text) in UNIT_WORDS
        or (text[0] + text[-1] in ("[]", "()") and not is_number(text))
        or (units.is_neutral(text) and not is_number(text))
        for text in others
    )


def is_amount(cell: Raw) -> bool:
    """Says whether a cell holds a number that does not look like a year."""
    return is_number(cell) and not YEAR.fullmatch(words_in(cell))


def _has_amounts(cells: Sequence[Raw]) -> bool:
    return any(map(is_amount, cells))


def _number_pattern(cells: Sequence[Raw]) -> list[bool]:
    return list(map(is_number, cells))


def likeliest(sheet: Sheet) -> tuple[int, int]:
    """Guesses where the headings stand without a layout: in the row of words above the numbers.

    Returns the index of that row and the height 1, or the height 0 if there are no headings.
    """
    rows = [[c for c in cells if c != ""] for _, cells in sheet.rows[:HEADING_WITHIN_ROWS]]
    widest = max(map(len, rows))
    wide = [index for index, cells in enumerate(rows) if 2 * len(cells) > widest]
    start = next((index for index in wide if _has_amounts(rows[index])), len(rows))
    # An amount may look like a year, so rows above with the same pattern of numbers are data too.
    while 0 < start < len(rows) and _number_pattern(rows[start - 1]) == _number_pattern(
        rows[start]
    ):
        start -= 1
    above = [index for index in wide if index < start and not is_unit_row(rows[index])]
    return (above[-1 if start < len(rows) else 0], 1) if above else (min(start, wide[0]), 0)


def _candidates(sheet: Sheet, layout: Layout, said: mapping.Mapping) -> Iterator[Headings]:
    for first in range(min(len(sheet.rows), HEADING_WITHIN_ROWS)):
        for height in range(1, min(_MOST_HEADING_ROWS, len(sheet.rows) - first) + 1):
            cells = sheet.rows[first + height - 1][1]
            if height > 1 and (_has_amounts(cells) or _has_amounts(sheet.rows[first][1])):
                break
            names = names_for(stacked(sheet, first, height), layout, said)
            if all(name in names for name in layout.required):
                yield Headings(first, height, names)


def find(sheet: Sheet, layout: Layout, said: mapping.Mapping) -> Headings | None:
    """Returns the first rows that hold all required headings, or None.

    Headings of several rows are preferred to a single row only if they name more columns.
    """
    best: Headings | None = None
    for each in _candidates(sheet, layout, said):
        if best and each.first >= best.first + best.height:
            break
        if not best or _rank(each) > _rank(best):
            best = each
    if not said.letters:
        return best
    first, height = best[:2] if best else likeliest(sheet)
    columns = stacked(sheet, first, height)
    width = max(len(cells) for _, cells in sheet.rows[first : first + HEADING_WITHIN_ROWS])
    columns += [[] for _ in range(min(width, _MOST_COLUMNS) - len(columns))]
    names = names_for(columns, layout, said, by_letter=True)
    return Headings(first, height, names) if all(n in names for n in layout.required) else None


def _rank(headings: Headings) -> tuple[int, int]:
    return len({*headings.names} - {None}), -headings.height
