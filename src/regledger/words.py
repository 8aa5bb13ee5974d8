"""Words for people, in English and German."""

import unicodedata
from functools import lru_cache
from typing import Literal, NamedTuple

Language = Literal["en", "de"]


class Text(NamedTuple):
    """The same words in English and in German."""

    en: str
    de: str

    def to(self, language: Language) -> str:
        return self.de if language == "de" else self.en


Word = str | int | Text


def worded(language: Language, value: Word) -> str:
    return value.to(language) if isinstance(value, Text) else str(value)


_SPELLED_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


@lru_cache(10_000)
def folded(text: str) -> str:
    """For comparing words: without case, accents, blanks and punctuation."""
    plain = unicodedata.normalize("NFKC", text).casefold().translate(_SPELLED_OUT)
    return "".join(c for c in unicodedata.normalize("NFKD", plain) if c.isalnum())
