"""Events and moved figures in words, for tables, pages, charts and workbooks."""

import re
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Any

from regledger import clock
from regledger.answers.base import Citation
from regledger.answers.derivations import Move
from regledger.answers.log import RecordedEvent
from regledger.events import BatchReleased, EarlierFiguresKept, ImportMappingSaved, NetworkMovedIn
from regledger.events.base import EVENT_TYPES, title_of
from regledger.events.envelope import SHIPPED_PREFIX
from regledger.events.labels import FIELDS
from regledger.events.shapes import Shape, shape_of
from regledger.events.shipped import german_source
from regledger.reports.model import Words
from regledger.words import NAMES

_LONGEST_DATA = 600


def event_name(event_type: str, w: Words) -> str:
    """Returns a type's title, except in the English terminal, which shows the type as typed."""
    title = event_title(event_type, w)
    return title if w.in_words or w.is_german else event_type


def event_title(event_type: str, w: Words) -> str:
    """Returns a type's title. A type from a newer release has none, and appears by its name."""
    if model := EVENT_TYPES.get(event_type):
        return title_of(model).to(w.language)
    return event_type if w.is_german else event_type.replace("_", " ").capitalize()


def correction(event: RecordedEvent, w: Words) -> str:
    """Returns a phrase for what became of an event, or for the event that it replaces."""
    if by := event.retracted_by:
        return w("Retracted by event {by}", by=by)
    if by := event.superseded_by:
        return w("Superseded by event {by}", by=by)
    if event.replaces and w.in_words:
        return w("Replaces a wrong entry")
    return w("Replaces {replaces}", replaces=event.replaces) if event.replaces else ""


def provenance(event: RecordedEvent, w: Words) -> str:
    """Returns a phrase on an event's release, and on its time in an earlier ledger."""
    parts = []
    if event.released_by:
        parts.append(w("by {actor}, released by {name}", actor=event.actor, name=event.released_by))
    if first := clock.read_stamp(event.first_recorded_at or ""):
        day = clock.day_of(first)
        parts.append(w("first recorded on {day} by {actor}", day=day, actor=event.actor))
    return " · ".join(parts)


def data_in_words(event_type: str, data: dict[str, Any], w: Words) -> str:
    def label(name: str, shape: Shape | None) -> str:
        if shape and shape.kind == "choice":
            return ""
        return f"{w.label(name) if name in FIELDS else name} "

    def named(word: str, shape: Shape) -> str:
        return w.names[word] if shape.kind == "id" and word in w.names else w.choice(word)

    def brief(value: Any, shape: Shape | None) -> str:
        parts = shape.parts if shape else {}
        if isinstance(value, list):
            return f"({'; '.join(brief(entry, parts.get('value')) for entry in value)})"
        if isinstance(value, dict) and shape and shape.kind == "map":
            link = " =" if parts["value"].kind == "text" else ""
            entries = (
                f"{named(key, parts['key'])}{link} {brief(entry, parts['value'])}"
                for key, entry in value.items()
            )
            return f"({'; '.join(entries)})"
        if isinstance(value, dict):
            hidden = ("key",) if w.in_words else ()
            names = [name for name in {**parts, **value} if name in value and name not in hidden]
            return " · ".join(
                label(name, parts.get(name)) + brief(value[name], parts.get(name)) for name in names
            )
        if shape and shape.kind == "number":
            with suppress(ArithmeticError, TypeError):
                return w.number(Decimal(value), "fraction" if shape.unit == "fraction" else "euro")
        if shape and shape.kind == "day":
            with suppress(ValueError):
                return w.cell(date.fromisoformat(str(value)))
        if shape and shape.kind == "flag":
            return w("yes") if value else w("no")
        if event_type == ImportMappingSaved.type and shape and shape.kind == "id":
            return NAMES[value].to(w.language) if value in NAMES else str(value)
        return named(str(value), shape) if shape and shape.kind in ("choice", "id") else str(value)

    model = EVENT_TYPES.get(event_type)
    if model is BatchReleased:
        return w("Batch {number} of {name}", number=data["batch"], name=data["proposed_by"])
    if model and (model.uploaded_as or model in (EarlierFiguresKept, NetworkMovedIn)):
        return ""
    text = brief(data, shape_of(model) if model else None)
    return text if len(text) <= _LONGEST_DATA else text[:_LONGEST_DATA] + " ..."


def cite(event: Citation, w: Words) -> str:
    text = w(
        "Event {position}, {name} of {day}",
        position=event.position,
        name=event_name(event.type, w),
        day=event.occurred_on,
    )
    return f"{text} ({brief_source(event, w)})" if event.source else text


def brief_source(event: Citation, w: Words) -> str:
    source = event.source or ""
    if event.key.startswith(SHIPPED_PREFIX):
        return german_source(source) if w.is_german else source
    return re.sub(r"(sha256 [0-9a-f]{8})[0-9a-f]{56}", r"\1", source)


def move_name(move: Move, w: Words) -> str:
    names = {
        "cap": w("Cap"),
        "balance": w("Balance"),
        "approved_balance": w("Approved balance"),
        "annuity": w("Annuity"),
    }
    name = f"{names[move.figure]} {move.year}"
    return w("{name} from {year}", name=name, year=move.vintage) if move.vintage else name


def unit_name(measure: str, w: Words) -> str:
    return "" if measure == "fraction" else measure.replace("month", w("month"))
