"""Compares words regardless of how they were typed."""

import unicodedata
from functools import lru_cache

_SPELLED_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


@lru_cache(10_000)
def folded(text: str) -> str:
    """Returns the text without case, accents, blanks and punctuation."""
    plain = unicodedata.normalize("NFKC", text).casefold().translate(_SPELLED_OUT)
    return "".join(c for c in unicodedata.normalize("NFKD", plain) if c.isalnum())
