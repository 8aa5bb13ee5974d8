"""Recognises an owner of assets, whose name is typed anew in every event."""

import re
from collections.abc import Iterable
from difflib import SequenceMatcher
from itertools import combinations

from regledger.projections.entries import Entry
from regledger.words import folded

_LEGAL_FORM = re.compile(r"(?i)\b(?:g?mbh|ag|kg|kgaa|ohg|gbr|se|eg|co|a[öo]e?r|und)\b")
_LEAST_LIKENESS = 0.9
# Each pair of names is compared, so only this many are.
_MOST_COMPARED = 100


def key_of(name: str) -> str:
    """Returns a name without its case and blanks. Names with the same key are the same owner."""
    return "".join(name.casefold().split())


def spellings(entries: Iterable[Entry]) -> dict[str, str]:
    """Returns the spelling that stands for each owner, by key. It is that of the earliest event."""
    named = sorted((e.occurred_on, e.data["owner"]) for e in entries if "owner" in e.data)
    return {key_of(name): name for _, name in reversed(named)}


def nearly_alike(names: Iterable[str]) -> list[tuple[str, str]]:
    """Returns the pairs of names that differ only by a legal form or a slip of the pen."""
    bare = {name: folded(_LEGAL_FORM.sub("", name)) for name in sorted(names)[:_MOST_COMPARED]}
    return [(a, b) for a, b in combinations(bare, 2) if _are_alike(bare[a], bare[b])]


def _are_alike(one: str, other: str) -> bool:
    # "Netz 1" and "Netz 2" are meant to differ.
    if re.sub(r"\D", "", one) != re.sub(r"\D", "", other):
        return False
    return SequenceMatcher(None, one, other).ratio() >= _LEAST_LIKENESS
