"""A form for any type of event, made from its shape."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import count, takewhile
from typing import Any

from regledger.errors import said
from regledger.events import NetworkRegistered
from regledger.events.base import EventData, Fault
from regledger.events.envelope import Submitted
from regledger.events.fields import Sector
from regledger.events.labels import FIELDS
from regledger.events.shapes import Shape, for_sector, shape_of
from regledger.files.importers.event_tables import choice_named
from regledger.reports.model import Words
from regledger.service.web import notation
from regledger.words import Text, folded, say

_HALF_FILLED = say("a row is only half filled in, or stands twice")
_EMPTY_ROWS = 5
_ENVELOPE = ("stream", "type", "occurred_on", "source", "replaces")


@dataclass(frozen=True)
class Input:
    name: str
    label: str
    shape: Shape
    value: str


@dataclass(frozen=True)
class Field:
    """One input, or for a map or a list of objects, rows of them."""

    name: str
    label: str
    single: Input | None
    rows: list[list[Input]]


def _columns(shape: Shape) -> dict[str, Shape]:
    """Returns the inputs in one row of a map or a list, or {} for a field with a single input."""
    if shape.kind == "object":
        return shape.parts
    value = shape.parts.get("value")
    if not value or (shape.kind == "list" and value.kind != "object"):
        return {}
    key = {"key": shape.parts["key"]} if shape.kind == "map" else {}
    return key | (value.parts if value.kind == "object" else {"value": value})


def _rows(
    values: Mapping[str, str], name: str, columns: Mapping[str, Shape]
) -> list[dict[str, str]]:
    numbers = takewhile(lambda n: any(f"data.{name}.{n}.{c}" in values for c in columns), count())
    rows = ({c: values.get(f"data.{name}.{n}.{c}", "").strip() for c in columns} for n in numbers)
    return [row for row in rows if any(row.values())]


def _shapes(
    model: type[EventData], sector: Sector | None, values: Mapping[str, str]
) -> Iterator[tuple[str, Shape]]:
    """Yields the fields that a network of the sector can give, each with its own choices."""
    for name in model.fields_for(sector):
        if name in model.worked_out_fields:
            continue
        shape = shape_of(model).parts[name]
        if sector:
            choices = model.sector_choices.get(sector, {}).get(name, shape.choices)
            shape = for_sector(replace(shape, choices=tuple(choices)), sector, {*values.values()})
        yield name, shape


def _key_title(key: Shape) -> Text:
    """Returns what the keys of a map are. A number that is no year is a month, or else a term."""
    if key.kind != "whole":
        return FIELDS["name"]
    highest = int(key.bounds[1]) if key.bounds else 9999
    return FIELDS["year"] if highest > 100 else FIELDS["month"] if highest == 12 else Text("Term")


def fields(
    model: type[EventData], values: Mapping[str, str], w: Words, sector: Sector | None = None
) -> Iterator[Field]:
    for name, shape in _shapes(model, sector, values):
        label, path = model.form_labels.get(name, FIELDS[name]).to(w.language), f"data.{name}"
        if not (columns := _columns(shape)):
            yield Field(path, label, Input(path, label, shape, values.get(path, "")), [])
            continue
        titles = {c: _key_title(part) if c == "key" else FIELDS[c] for c, part in columns.items()}
        filled = _rows(values, name, columns) + [dict.fromkeys(columns, "")] * _EMPTY_ROWS
        rows = [
            [
                Input(f"{path}.{n}.{c}", titles[c].to(w.language), part, row[c])
                for c, part in columns.items()
            ]
            for n, row in enumerate(filled[:1] if shape.kind == "object" else filled)
        ]
        yield Field(path, label, None, rows)


def filled_in(model: type[EventData], data: Mapping[str, Any], w: Words) -> dict[str, str]:
    """Returns a recorded event's data as the values of its form."""
    values = {}
    for name, shape in shape_of(model).parts.items():
        if name not in data or name in model.worked_out_fields:
            continue
        if not (columns := _columns(shape)):
            values[f"data.{name}"] = notation.shown(data[name], shape, w)
            continue
        given: Any = [data[name]] if shape.kind == "object" else data[name]
        entries = given.items() if shape.kind == "map" else enumerate(given)
        for number, (key, entry) in enumerate(entries):
            row = {"key": key, **(entry if isinstance(entry, dict) else {"value": entry})}
            for column, part in columns.items():
                values[f"data.{name}.{number}.{column}"] = notation.shown(
                    row.get(column, ""), part, w
                )
    return values


def submitted(model: type[EventData], values: Mapping[str, str], w: Words) -> Submitted:
    """Returns the event that a form's values describe, with a fault for each unreadable one.

    A fault's field is the name of its input, or of its group of rows.
    """
    faults: list[Fault] = []

    def read(name: str, text: str, shape: Shape) -> Any:
        try:
            if shape.kind == "list":
                # A number or a text may hold a comma itself.
                between = (
                    r"\s*;\s*" if shape.parts["value"].kind in ("number", "text") else r"\s*[,;]\s*"
                )
                words = filter(None, re.split(between, text.strip()))
                return [read(name, word, shape.parts["value"]) for word in words] or None
            value = notation.read(text, shape, w)
        except ValueError as error:
            faults.append((name, said(error)))
            return None
        return choice_named(value) if value and shape.kind in ("id", "choice") else value

    data: dict[str, Any] = {}
    for name, shape in shape_of(model).parts.items():
        path, value = f"data.{name}", None
        if not (columns := _columns(shape)):
            value = read(path, values.get(path, ""), shape)
        elif (rows := _rows(values, name, columns)) or shape.is_required:
            entries: dict[Any, Any] = {}
            for number, row in enumerate(rows):
                cells = {c: read(path, text, columns[c]) for c, text in row.items() if text}
                if None in cells.values():
                    # Its fault is already noted.
                    continue
                key = cells.pop("key", None) if shape.kind == "map" else number
                if key is None or not cells or key in entries:
                    faults.append((path, _HALF_FILLED))
                entries[key] = cells.get("value", cells)
            value = entries if shape.kind == "map" else list(entries.values())
            value = entries.get(0) if shape.kind == "object" else value
        data |= {} if value is None else {name: value}
    envelope = {name: text for name in _ENVELOPE if (text := values.get(name, "").strip())}
    if model is NetworkRegistered and "stream" not in envelope and "name" in data:
        envelope["stream"] = "-".join(filter(None, map(folded, data["name"].split())))[:64]
    return Submitted("", {**envelope, "data": data}, tuple(faults))
