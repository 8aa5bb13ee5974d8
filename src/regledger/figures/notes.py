"""What a figure has to say about itself: stand-ins, unconfirmed inputs, events without effect."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from regledger.words import Language, Sentence, Word, filled, say, worded


class Kind(IntEnum):
    """Why a note exists, most pressing first."""

    MISSING = 1
    NO_EFFECT = 2
    REMARK = 3
    UNCONFIRMED = 4


@dataclass(frozen=True, eq=False)
class Wording:
    """The template of a note. `{0}`, `{1}` take its arguments.

    Notes that differ only in their `item` are shown as one, with all of them in `{items}`.
    """

    kind: Kind
    en: str
    de: str

    def __call__(self, *arguments: Word, item: Word = "") -> "Note":
        return Note(self, arguments, item)


class Note(NamedTuple):
    wording: Wording
    arguments: tuple[Word, ...]
    item: Word


def sentences(notes: Iterable[Note]) -> list[Sentence]:
    """In an order that does not depend on how the notes were gathered."""
    items: defaultdict[tuple[Wording, tuple[Word, ...]], set[Word]] = defaultdict(set)
    for note in notes:
        items[note.wording, note.arguments].add(note.item)
    found = {(key[0].kind, _sentence(*key, frozenset(each))) for key, each in items.items()}
    return [sentence for _, sentence in sorted(found)]


def spell(notes: Iterable[Note], language: Language = "en") -> list[str]:
    return [str(sentence.facts[language]) for sentence in sentences(notes)]


@lru_cache(4096)
def _sentence(wording: Wording, arguments: tuple[Word, ...], items: frozenset[Word]) -> Sentence:
    def words(language: Language, template: str) -> str:
        names = sorted({worded(language, item) for item in items}, key=lambda name: name.zfill(4))
        return filled(language, template, *arguments, items=", ".join(names))

    return say("{en}", "{de}", en=words("en", wording.en), de=words("de", wording.de))
