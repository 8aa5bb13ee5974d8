"""The notes that a figure carries, as on missing or unconfirmed inputs or events without effect."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from regledger.words import Composed, Language, Medium, Sentence, Text, Word, say, worded


class Kind(IntEnum):
    """Why a note exists, most pressing first."""

    # An input is so unlikely that every figure which rests on it says so, in any statement.
    DOUBTFUL = 0
    MISSING = 1
    NO_EFFECT = 2
    REMARK = 3
    UNCONFIRMED = 4


class Asked(NamedTuple):
    """The input that a note asks for, so that a page can link to its field."""

    event_type: str
    # "planned" or "actual", for a type that has both.
    basis: str | None = None
    # How many years the input lies before the year of the figure.
    years_back: int = 0
    # The field of that event, where it has several that could be empty.
    field: str | None = None
    # Whether the event is recorded already, and is to be corrected.
    is_correction: bool = False


WORDINGS: list["Wording"] = []


@dataclass(frozen=True, eq=False)
class Wording:
    """The template of a note. `{0}`, `{1}` take its arguments.

    Notes that differ only in their `item` are shown as one, with all of them in `{items}`. A
    template that names a type of event, as in "(revenue_reported)", asks for it without `asks_for`.
    """

    kind: Kind
    template: str
    asks_for: Asked | None = None

    def __post_init__(self) -> None:
        WORDINGS.append(self)

    def __call__(self, *arguments: Word, item: Word = "") -> "Note":
        return Note(self, arguments, item)

    def text(self, arguments: Sequence[Word], items: Text) -> Text:
        """Returns the template with a note's arguments and items filled in."""
        numbered = {str(number): argument for number, argument in enumerate(arguments)}
        return Text(self.template, items=items, **numbered)


class Note(NamedTuple):
    wording: Wording
    arguments: tuple[Word, ...]
    item: Word


def sentences(notes: Iterable[Note]) -> list[Sentence]:
    """Returns the notes' sentences, the most pressing first, however the notes were gathered."""
    items: defaultdict[tuple[Wording, tuple[Word, ...]], set[Word]] = defaultdict(set)
    for note in notes:
        items[note.wording, note.arguments].add(note.item)
    found = {(key[0].kind, _sentence(*key, frozenset(each))) for key, each in items.items()}
    return [sentence for _, sentence in sorted(found)]


def spell(notes: Iterable[Note], language: Language = "en") -> list[str]:
    """Returns the notes' sentences in one language."""
    return [sentence.to(language) for sentence in sentences(notes)]


@lru_cache(4096)
def _sentence(wording: Wording, arguments: tuple[Word, ...], items: frozenset[Word]) -> Sentence:
    return say(wording.text(arguments, Composed(_in_order, items)))


def _in_order(language: Language, _: Medium, items: frozenset[Word]) -> str:
    """Lists a note's items in the order of the reader's words. Numbers up to 9999 sort by size."""
    names = {worded(language, item) for item in items}
    return ", ".join(sorted(names, key=lambda name: name.zfill(4)))


_AT_THE_ROOT = Wording(Kind.MISSING, "At the root, in {0}: {1}")


@lru_cache(4096)
def at_the_root(notes: frozenset[Note], year: int) -> Note:
    """Returns a note on the earliest input that a year's figure lacks, for later statements."""
    deeper = [note for note in notes if note.wording is _AT_THE_ROOT]
    if deeper:
        return min(deeper, key=lambda note: tuple(map(str, note.arguments)))
    missing = sentences(note for note in notes if note.wording.kind is Kind.MISSING)
    return _AT_THE_ROOT(year, missing[0])
