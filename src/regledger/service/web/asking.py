"""Finds the input that a note asks for, so that a page can link to its field."""

import re
from functools import cache
from typing import NamedTuple

from regledger import events
from regledger.events.base import EventData, recordable_types
from regledger.figures.notes import WORDINGS, Asked, Kind, Wording
from regledger.words import Language, Text, formatted

_ANY = "\0"
_YEAR = re.compile(r"(?<![0-9.,])20[0-9]{2}(?![0-9]|[.,][0-9])")
# These are typed more easily into a grid, beside the other years, than into a form of their own.
GRID_PAGES: dict[type[EventData], str] = {
    events.NonControllableCostReported: "enter/years",
    events.MonthlyRevenueReported: "enter/months",
    events.CapDetermined: "enter/decision",
    events.AccountBalanceApproved: "enter/balances",
    events.PriceIndexPublished: "enter/public",
    events.CapitalRatesSet: "enter/public",
}


class Wanted(NamedTuple):
    model: type[EventData]
    year: int | None
    asked: Asked


def asked_by(wording: Wording) -> Asked | None:
    """Returns the input that a wording declares, or else the type that it names first."""
    if wording.asks_for or wording.kind > Kind.MISSING:
        return wording.asks_for
    types = recordable_types()
    named = (word for word in re.findall(r"\w+_\w+", wording.template) if word in types)
    return next(map(Asked, named), None)


@cache
def _patterns(language: Language) -> list[tuple[re.Pattern[str], Asked]]:
    """Returns what each note looks like that asks for an input.

    An answer's notes are plain text, so a note is recognised by its wording. A refusal, and a note
    that is given a type as an argument, is recognised by the name of that type.
    """
    found = []
    for wording in WORDINGS:
        if asked := asked_by(wording):
            blanks = {name: formatted(_ANY) for name in re.findall(r"{(\w+)", wording.template)}
            parts = Text(wording.template, **blanks).to(language, "page").split(_ANY)
            found.append((re.compile(".*".join(map(re.escape, filter(None, parts)))), asked))
    for model in recordable_types().values():
        titles = model.type, model.type.replace("_", " ").capitalize(), model.german
        found.append((re.compile("|".join(map(re.escape, titles))), Asked(model.type)))
    return found


def wanted_by(note: str, language: Language, page_year: int | None) -> Wanted | None:
    """Returns the input that a note asks for, in the year that it names, or else the page's."""
    for pattern, asked in _patterns(language):
        if match := pattern.search(note[:1000]):
            # A note may be led by the years that it concerns, as in "2027-2028: No ...".
            parts = note[match.start() :], *reversed(note[: match.start()].split(":"))
            named = next(filter(None, map(_YEAR.search, parts)), None)
            year = int(named[0]) if named else page_year
            model = recordable_types()[asked.event_type]
            return Wanted(model, year and year - asked.years_back, asked)
    return None
