"""What a moved network's figures do under the public figures of its new ledger."""

from collections.abc import Iterator, Sequence
from datetime import date

from regledger.answers.team import PastEffect
from regledger.calculations.view import View
from regledger.events.base import EVENT_TYPES, PUBLIC, title_of
from regledger.events.labels import words
from regledger.ledger.replay import point_over
from regledger.projections.entries import Entry
from regledger.projections.facts import Facts, standing
from regledger.questions import changes
from regledger.words import Sentence, listed, say

_MOST_DAYS, _MOST_NAMED = 30, 20
_ALL = 2**62


def compare(
    network: str, entries: Sequence[Entry], ours: Sequence[Entry], today: date
) -> tuple[list[PastEffect], list[Sentence]]:
    """Returns what would move, today and as of past days, and the file's figures that we lack.

    `entries` are those of the file, and `ours` this ledger's public figures.
    """
    theirs = [entry for entry in entries if entry.row.stream == PUBLIC]
    own = [entry for entry in entries if entry.row.stream != PUBLIC]
    differing = _contents(theirs) ^ _contents(ours)
    days = sorted({date.fromisoformat(day) for _, day, _ in differing})[-_MOST_DAYS:]
    found: list[PastEffect] = []
    for day in [None, *days] if days else []:
        before, after = (
            View(point_over([*own, *public], network, _ALL, day or today, day))
            for public in (theirs, ours)
        )
        for effect in changes.effects(before, after, [PUBLIC]):
            if not any(effect.moves == each.moves for each in found):
                found.append(PastEffect(**dict(effect), as_of=day))
    return found, list(_lacking(theirs, ours))


def _contents(entries: Sequence[Entry]) -> set[tuple[str, str, str]]:
    return {(each.type, each.occurred_on, each.row.data) for each in standing(entries, None)}


def _lacking(theirs: Sequence[Entry], ours: Sequence[Entry]) -> Iterator[Sentence]:
    """Yields a note on the figures that counted in the other ledger, and do not count here."""
    there, here = (Facts(standing(each, None)) for each in (theirs, ours))
    names = []
    for entry in (each for each in there.entries if not there.instead_of(each)):
        same = here.one(EVENT_TYPES[entry.type], *entry.about)
        if not same or same.as_model() != entry.as_model():
            model = EVENT_TYPES[entry.type]
            about = (entry.data.get(name) for name in model.about if name != "index_base")
            names.append(words(title_of(model), *map(str, filter(None, about))))
    if names:
        yield say(
            "This ledger lacks {count} of the other's public figures, or has others: {names}.",
            count=len(names),
            names=listed(names[:_MOST_NAMED], "; "),
        )
