"""What the ledger says when a new event meets an earlier one about the same thing.

No entry may take the place of another without a word, where the user may have meant both to count.
"""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from regledger.errors import quoted
from regledger.events import EventRetracted
from regledger.events.base import EVENT_TYPES, Fault
from regledger.ledger.recording.pending_stream import PendingStream
from regledger.projections.entries import Entry
from regledger.words import Sentence, Text, on_pages, say


def how_to_replace(entry: Entry) -> Sentence:
    """Returns the advice on correcting an event. No form has a field for `replaces`."""
    return on_pages(
        say("give its key {key!r} as `{field:name}`", key=entry.row.key, field="replaces"),
        Text("open the history and choose “Change” beside that entry"),
    )


def conflicts(entry: Entry, stream: PendingStream) -> Iterator[Fault]:
    """Yields a fault for each earlier event that this one must not override."""
    for key in entry.retracts:
        successor = stream.successor_of(key)
        if not successor or successor is entry:
            continue
        # To retract an event twice does no harm.
        if not (entry.type == successor.type == EventRetracted.type):
            field = "replaces" if key == entry.row.replaces else "data.key"
            yield field, _already_gone(key, successor, stream)
    model = EVENT_TYPES[entry.type]
    if model.is_payment and not stream.is_retracted(entry.row.key):
        for earlier in stream.rivals_of(entry)[-1:]:
            yield f"data.{model.told_apart_by}", _paid_already(earlier)


def _paid_already(earlier: Entry) -> Sentence:
    return say(
        "event {position} of {day} is already such a payment, of {amount:,} euros. If this is a "
        "further one, give it a reference of its own. If it corrects that one, {advice}",
        position=earlier.position,
        day=date.fromisoformat(earlier.occurred_on),
        amount=Decimal(earlier.data["amount"]),
        advice=how_to_replace(earlier),
    )


def _already_gone(key: str, successor: Entry, stream: PendingStream) -> Sentence:
    """Names the last event in a chain of corrections, since that is the one to correct now."""
    seen = {successor.row.key}
    while (later := stream.successor_of(successor.row.key)) and later.row.key not in seen:
        successor = later
        seen.add(later.row.key)
    facts = {
        "key": quoted(key),
        "position": successor.position,
        "successor": quoted(successor.row.key),
        "actor": successor.row.actor,
    }
    if successor.type == EventRetracted.type:
        return say(
            "{key} has already been retracted, by event {position} with the key {successor} "
            "({actor}). If this entry is right all the same, record it as a new one",
            **facts,
        )
    return say(
        "{key} has already been replaced, by event {position} with the key {successor} ({actor}). "
        "If that is wrong too, correct that one",
        **facts,
    )


def gives_way(place: str, best: Entry) -> Sentence:
    """Returns the note on a new event that does not count."""
    return say(
        "{place} gives way to event {position} of {day}, which is about the same thing. To "
        "overrule that, {advice}.",
        place=place or Text("This event"),
        position=best.position,
        day=date.fromisoformat(best.occurred_on),
        advice=how_to_replace(best),
    )


def takes_place(place: str, entry: Entry, stream: PendingStream) -> Sentence | None:
    """Returns the note on a new event that supersedes one to which it might be meant to add."""
    field = EVENT_TYPES[entry.type].told_apart_by
    if not field or entry.row.replaces:
        return None
    earlier = max(stream.rivals_of(entry), key=lambda each: each.rank, default=None)
    if not earlier or not entry.fact.may_add_to(earlier.fact):
        return None
    return say(
        "{place} takes the place of event {position} of {day}, and does not add to it. If both "
        "are true, record their sum, or tell them apart by `{field:name}`.",
        place=place or Text("This event"),
        position=earlier.position,
        day=date.fromisoformat(earlier.occurred_on),
        field=field,
    )
