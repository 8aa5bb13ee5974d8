"""A form for any type of event, made from its shape, and read back like a row of a table."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from itertools import count, takewhile
from typing import Any

from regledger.events.base import EventData
from regledger.events.envelope import Submitted
from regledger.events.labels import FIELDS
from regledger.events.shapes import Shape, shape_of
from regledger.figures import EXACT
from regledger.files.headings import Headings
from regledger.files.importers.event_tables import event_in
from regledger.files.reader import Reader
from regledger.files.sheets import Sheet
from regledger.files.source import File
from regledger.files.table import Record, Table
from regledger.reports.model import Words
from regledger.words import say

_SPARE_ROWS = 3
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
    """The inputs in one row of a map or a list, or nothing for a field with a single input."""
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


def fields(model: type[EventData], values: Mapping[str, str], w: Words) -> Iterator[Field]:
    for name, shape in shape_of(model).parts.items():
        label, path = FIELDS[name].to(w.language), f"data.{name}"
        if not (columns := _columns(shape)):
            yield Field(path, label, Input(path, label, shape, values.get(path, "")), [])
            continue
        is_year = "key" in columns and columns["key"].kind == "whole"
        titles = {
            c: FIELDS["year" if is_year else "name"] if c == "key" else FIELDS[c] for c in columns
        }
        filled = _rows(values, name, columns) + [dict.fromkeys(columns, "")] * _SPARE_ROWS
        rows = [
            [
                Input(f"{path}.{n}.{c}", titles[c].to(w.language), part, row[c])
                for c, part in columns.items()
            ]
            for n, row in enumerate(filled)
        ]
        yield Field(path, label, None, rows)


def filled_in(model: type[EventData], data: Mapping[str, Any], w: Words) -> dict[str, str]:
    """A recorded event's data as the values of its form."""
    values = {}
    for name, shape in shape_of(model).parts.items():
        if name not in data:
            continue
        if not (columns := _columns(shape)):
            values[f"data.{name}"] = _shown(data[name], shape, w)
            continue
        entries = data[name].items() if shape.kind == "map" else enumerate(data[name])
        for number, (key, entry) in enumerate(entries):
            row = {"key": key, **(entry if isinstance(entry, dict) else {"value": entry})}
            for column, part in columns.items():
                values[f"data.{name}.{number}.{column}"] = _shown(row.get(column, ""), part, w)
    return values


def _shown(value: Any, shape: Shape, w: Words) -> str:
    if shape.kind != "number" or value == "":
        return (
            ", ".join(map(str, value))
            if isinstance(value, list)
            else str(value).lower()
            if shape.kind == "flag"
            else str(value)
        )
    number = EXACT.scaleb(Decimal(value), 2) if shape.unit == "fraction" else Decimal(value)
    # With exactly three decimals, or none, a separator could be read in two ways.
    places = -int(number.as_tuple().exponent)
    text = w.number(Decimal(f"{number:.{4 if places == 3 else max(places, 2)}f}"))
    return f"{text} %" if shape.unit == "fraction" else text


def submitted(model: type[EventData], values: Mapping[str, str]) -> Submitted:
    cells = [(name, values.get(name, "")) for name in _ENVELOPE]
    faults = []
    for name, shape in shape_of(model).parts.items():
        if not (columns := _columns(shape)):
            cells.append((f"data.{name}", values.get(f"data.{name}", "")))
        for number, row in enumerate(_rows(values, name, columns)):
            key = row.pop("key", str(number))
            if not key or not any(row.values()):
                faults.append(
                    (
                        f"data.{name}",
                        say("A row is only half filled in.", "Eine Zeile ist nur halb ausgefüllt."),
                    )
                )
            steps = f"{name}\n{key.replace(chr(10), ' ')}"
            cells += ((steps if c == "value" else f"{steps}\n{c}", text) for c, text in row.items())
    headings, texts = zip(*cells, strict=True)
    sheet = Sheet(rows=[(1, list(headings)), (2, [text.strip() for text in texts])])
    advice = say("add the decimals, as in 1,234.00", "bitte mit Nachkommastellen, etwa 1.234,00")
    table = Table(Reader(File("", b""), advice=advice), sheet, Headings(0, 1, headings))
    # These headings are paths with a user's own names in them, which state no unit.
    table.texts = [[] for _ in headings]
    event = event_in(Record(table, *sheet.rows[1]), None, cite_file=False)
    return Submitted("", event.content, (*faults, *event.faults))
