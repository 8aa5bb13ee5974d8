"""Finds the input that a note asks for, so that a page can link to its field."""

import re
from functools import cache

from regledger.events.base import EventData, recordable_types
from regledger.figures.notes import WORDINGS, Kind
from regledger.words import Language, Text, formatted

_ANY = "\0"


@cache
def _patterns(language: Language) -> list[tuple[re.Pattern[str], type[EventData]]]:
    """Returns what a note looks like that asks for each type of event.

    An answer's notes are plain text. Those that ask for an input name its type in their English
    wording, or are given its name as an argument.
    """
    types, found = recordable_types(), []
    for wording in (each for each in WORDINGS if each.kind <= Kind.MISSING):
        named = (types[word] for word in re.findall(r"\w+_\w+", wording.template) if word in types)
        if model := next(named, None):
            blanks = {name: formatted(_ANY) for name in re.findall(r"{(\w+)", wording.template)}
            parts = Text(wording.template, **blanks).to(language, "page").split(_ANY)
            found.append((re.compile(".*".join(map(re.escape, parts))), model))
    for model in types.values():
        titles = model.type, model.type.replace("_", " ").capitalize(), model.german
        found.append((re.compile("|".join(map(re.escape, titles))), model))
    return found


def asked_for(note: str, language: Language) -> tuple[type[EventData], int | None] | None:
    """Returns the type of event that a note asks for, and the year that it names first."""
    for pattern, model in _patterns(language):
        if pattern.search(note[:1000]):
            year = re.search(r"(?<![0-9.,])20[0-9]{2}(?![0-9]|[.,][0-9])", note)
            return model, int(year[0]) if year else None
    return None
