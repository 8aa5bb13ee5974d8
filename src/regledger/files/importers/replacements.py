"""Works out which amounts in the ledger a file's events replace, and by how much they change."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from typing import Any

from regledger.answers.log import Replacement
from regledger.calculations.view import View
from regledger.errors import RegledgerError
from regledger.events.base import EventData, title_of
from regledger.events.envelope import Submitted, plain, read_event
from regledger.events.labels import words
from regledger.events.shapes import Shape, shape_of
from regledger.figures import EXACT
from regledger.words import Sentence, listed, say

# Amounts keyed by their field's path and measure, such as ("assets.cost", "€").
Amounts = dict[tuple[str, str], Decimal]
_ZERO = Decimal(0)


def _numbers(value: Any, shape: Shape, path: str) -> Iterator[tuple[tuple[str, str], Decimal]]:
    """Yields every number within a value, with its path and its measure.

    A list's entries share one path, so that a register is compared as a whole.
    """
    if shape.kind == "number":
        yield (path, shape.measure), Decimal(value)
    elif shape.kind == "list":
        for entry in value:
            yield from _numbers(entry, shape.parts["value"], path)
    elif shape.parts:
        for name, entry in value.items():
            part = shape.parts["value"] if shape.kind == "map" else shape.parts[name]
            yield from _numbers(entry, part, f"{path}.{name}".lstrip("."))


def amounts(model: type[EventData], data: Mapping[str, Any]) -> Amounts:
    found: Amounts = {}
    for key, value in _numbers(data, shape_of(model), ""):
        found[key] = EXACT.add(found.get(key, _ZERO), value)
    return found


def title(model: type[EventData], data: Mapping[str, Any]) -> Sentence:
    name = title_of(model)
    if not model.about:
        return say(name)
    return listed([name, words(*(data.get(field) or "" for field in model.about))], " ")


def between(
    model: type[EventData], before: Mapping[str, Any], after: Mapping[str, Any]
) -> Iterator[Replacement]:
    old, new = amounts(model, before), amounts(model, after)
    for key in {**old, **new}:
        was, now = old.get(key, _ZERO), new.get(key, _ZERO)
        if was != now:
            yield Replacement(
                event=title(model, before),
                field=say("{path:name}", path=key[0]),
                unit=key[1],
                before=was,
                after=now,
                change=EXACT.subtract(now, was),
            )


def replaced_by(view: View, submitted: list[Submitted]) -> Iterator[Replacement]:
    """Yields each recorded amount that the submitted events change.

    An invalid event replaces nothing. Nor does one that is dated before the recorded one, since it
    gives way to that.
    """
    facts = {}
    for event in filter(None, (read_event(each.content)[0] for each in submitted)):
        model, data = type(event.data), plain(event.data)
        with suppress(RegledgerError):
            if event.stream not in facts:
                facts[event.stream] = view.facts(event.stream)
            known = facts[event.stream].one(model, *map(data.get, model.about))
            if known and (known.is_shipped or known.occurred_on <= event.occurred_on.isoformat()):
                yield from between(model, known.data, data)
