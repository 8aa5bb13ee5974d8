"""A preview's plausibility warnings, on events that are valid but likely not what was meant."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from regledger import events
from regledger.calculations.account.totals import account_years
from regledger.calculations.account.years import account_of
from regledger.calculations.cap.adjusted import all_caps
from regledger.calculations.view import View
from regledger.calculations.without_effect import (
    account_events_without_effect,
    cap_events_without_effect,
)
from regledger.errors import Unanswerable
from regledger.events.base import EVENT_TYPES, SHARED_STREAMS, title_of
from regledger.events.labels import full_name, words
from regledger.figures import Kind, Note, sentences
from regledger.projections.entries import Entry
from regledger.questions.plausibility import in_network, in_stream, joint, printed
from regledger.words import Sentence, Text, folded, say

_MOST_WARNINGS, _MOST_NETWORKS = 20, 10


def warnings(before: View, after: View) -> list[Sentence]:
    """Returns the first warnings on the events that are assumed in `after`."""
    found = islice(_all_warnings(before, after), 10 * _MOST_WARNINGS)
    return list(dict.fromkeys(found))[:_MOST_WARNINGS]


def _all_warnings(before: View, after: View) -> Iterator[Sentence]:
    yield from printed.on_decisions(after)
    assumed = after.point.assumed
    for name in list(dict.fromkeys(entry.row.stream for entry in assumed))[:_MOST_NETWORKS]:
        facts = after.facts(name)
        network = after.find_network(name) if name not in SHARED_STREAMS else None
        for entry in (each for each in assumed if each.row.stream == name):
            what = _title(entry, after)
            yield from in_stream.on(entry, facts, what)
            yield from joint.on(entry, before, after, what)
            yield from _namesakes(entry, before)
            if network:
                yield from in_network.on(entry, network, what)
        if network:
            yield from sentences(_without_effect(after, name) - _without_effect(before, name))


def _namesakes(entry: Entry, before: View) -> Iterator[Sentence]:
    """Warns of a network that no list could tell from another, by its name and its sector."""
    new = entry.fact
    if not isinstance(new, events.NetworkRegistered):
        return
    for name in before.network_ids():
        other = before.facts(name).find(events.NetworkRegistered)
        is_alike = other and (folded(other.name), other.sector) == (folded(new.name), new.sector)
        if is_alike and name != entry.row.stream:
            yield say(
                "There is already a network “{name}”. If this is another one, give it a name that "
                "tells the two apart.",
                name=full_name(new.name, new.sector),
            )


def _without_effect(view: View, name: str) -> set[Note]:
    """Returns a network's notes on events that have no effect."""
    notes: list[Note] = []
    with suppress(Unanswerable):
        if network := view.find_network(name):
            notes += [*cap_events_without_effect(network), *account_events_without_effect(network)]
            notes += (note for each in all_caps(network).values() for note in each.cap.notes)
            for figures in (account_of(network, year) for year in account_years(network)):
                notes += [*figures.notes, *(figures.balance.notes if figures.balance else ())]
    return {note for note in notes if note.wording.kind is Kind.NO_EFFECT}


def _title(entry: Entry, view: View) -> Text:
    """Returns an entry's type and what it is about, as in "Revenue reported · 2024"."""
    names = {name: joint.name_of(name, view).text for _, name in entry.fact.operators_named()}
    about = [names.get(str(each), str(each)) for each in entry.about if each]
    if EVENT_TYPES[entry.type].about[:2] == ("year", "month"):
        about[:2] = [f"{about[1]}/{about[0]}"]
    return words(title_of(EVENT_TYPES[entry.type]), "·", *about)
