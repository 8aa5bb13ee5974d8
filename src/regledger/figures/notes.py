"""What a figure has to say about itself: stand-ins, unconfirmed inputs, events without effect."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum
from functools import partial
from typing import NamedTuple

from regledger.words import Language, Word, filled, worded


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


def spell(notes: Iterable[Note], language: Language = "en") -> list[str]:
    """The notes as sentences, in an order that does not depend on how they were gathered."""
    word = partial(worded, language)
    items: defaultdict[tuple[Wording, tuple[Word, ...]], set[str]] = defaultdict(set)
    for note in notes:
        items[note.wording, note.arguments].add(word(note.item))
    sentences = set()
    for (wording, arguments), names in items.items():
        template = wording.de if language == "de" else wording.en
        listed = ", ".join(sorted(names, key=lambda name: name.zfill(4)))
        sentences.add((wording.kind, filled(language, template, *arguments, items=listed)))
    return [sentence for _, sentence in sorted(sentences)]
