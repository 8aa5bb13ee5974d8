"""Imports events from JSON, or from tables with one event to a row or to a column.

A heading is a field's name or label. A part of a field follows a colon or a point, as in
"Kapitalkostenabzug: 2024" or "assets.1.cost".
"""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

from regledger.errors import Problem, UnreadableFile, quoted, unknown
from regledger.events.base import EVENT_TYPES, SHARED_STREAMS, EventData
from regledger.events.envelope import Submitted
from regledger.events.labels import CHOICES, FIELDS, SYNONYMS, headings_of
from regledger.events.shapes import Shape, shape_of
from regledger.files.documents import EXPORT_MARK
from regledger.files.finding import tables_in
from regledger.files.headings import Layout
from regledger.files.importers import moved_years
from regledger.files.importers.base import Job
from regledger.files.json_events import events_in
from regledger.files.reader import Reader
from regledger.files.record import Record
from regledger.files.sheets import is_workbook_or_zip
from regledger.files.source import as_text
from regledger.files.table import Table
from regledger.files.units import found_in
from regledger.files.values import read_flag
from regledger.words import Text, folded, on_pages, say

_ENVELOPE = ("stream", "type", "occurred_on", "key", "source", "replaces")
_REQUIRED = ("type", "occurred_on")
# The template fills these in, so they alone do not make an event.
_PREFILLED = ("stream", "type", "period", "sector")
_REMARK = "remark"


def _without_units(labels: Iterable[str]) -> list[str]:
    """Cuts labels such as "Energy, kWh" down to "Energy".

    Labels with "2,500 h" are left out, since they differ only in the part that would be cut off.
    """
    return [label.partition(", ")[0] for label in labels if "2" not in label]


_FIELD_BY_WORD = (
    {
        folded(word): name
        for name in FIELDS
        for word in (name, *headings_of(name), *_without_units(headings_of(name)))
    }
    | dict.fromkeys(
        ("bemerkung", "kommentar", "notiz", "hinweis", "comment", "note", "remark", "remarks"),
        _REMARK,
    )
    | {
        "typ": "type",
        "upstreamenergyprice": "energy_price",
        "periode": "period",
        "zinssatz": "rate",
        "istoderplan": "basis",
        "planist": "basis",
    }
)
_CHOICE_BY_WORD = {
    folded(word): name for name, german in CHOICES.items() for word in (name, german)
}
_CHOICE_BY_WORD |= {folded(word): name for word, name in SYNONYMS.items()}
_CHOICE_BY_WORD |= {
    folded(german.partition("(§")[0]): name for name, german in CHOICES.items() if "(§" in german
}
_TO_THE_TEMPLATE = on_pages(
    say("you get it with `regledger template`"),
    Text("you get it with “Download the template”"),
)


def read(job: Job) -> None:
    reader = job.reader
    if reader.file.content.endswith(EXPORT_MARK):
        raise UnreadableFile(
            "{file} is an export. For input, use `regledger template`.",
            way=_TO_THE_TEMPLATE,
            file=reader.file.name,
        )
    if not is_workbook_or_zip(reader.file):
        text = as_text(reader.file.content, reader.file.name)
        if reader.file.name.lower().endswith((".json", ".jsonl", ".ndjson")) or re.match(
            r"\s*(\{|\[\s*([\[\]{]|$)|$)", text
        ):
            job.result.events += events_in(text, reader.file.name)
            return
    refusal = say(
        "{file} is neither JSON nor a table with the headings Ereignis and Datum (or "
        "type and occurred_on). `regledger template` writes one.",
        way=_TO_THE_TEMPLATE,
        file=reader.file.name,
    )
    tables = tables_in(reader, reader.sheets(), _LAYOUT, refusal)
    records = [record for table in tables for record in _records(table)]
    named = {str(record.raw("stream")) for record in records} - {"", *SHARED_STREAMS}
    network = job.options.network or (named.pop() if len(named) == 1 else None)
    general = [Submitted(p.place, None, ((p.field, p.message),)) for p in _take_problems(reader)]
    events = [event_in(record, network) for record in records if not _is_blank(record)]
    reader.tally.rows_read -= len(records) - len(events)
    if not events and not general:
        raise UnreadableFile(
            "{file} has the headings, but no event is filled in.", file=reader.file.name
        )
    moved_years.settle(job, events)
    job.result.events += [*general, *events]


def _path_of(heading: str) -> str | None:
    """Returns the path of the field that a heading names, with a step to a line, or None."""
    if name := _FIELD_BY_WORD.get(folded(heading)):
        return name
    steps = [step.strip() for step in heading.split(":" if ":" in heading else ".")]
    if folded(steps[0]) == "data" and steps[1:] == ["key"]:
        return "data.key"
    first, *rest = steps[1:] if steps[0] == "data" and steps[1:] else steps
    name = _FIELD_BY_WORD.get(folded(first))
    # A heading with a unit gives None here, and `Layout.name_of` tries it again without the unit.
    has_unit = any(re.search(r"[(\[]", step) or found_in(step) for step in rest[-1:])
    if name is None or name in _ENVELOPE or has_unit:
        return None
    return "\n".join([name, *rest])


_LAYOUT = Layout(
    {name: (label.de.partition(", ")[0],) for name, label in FIELDS.items()},
    _REQUIRED,
    words=("stream", "type", "item", "kind"),
    find=_path_of,
)


def _records(table: Table) -> Iterator[Record]:
    records = list(table)
    for column, heading in enumerate(table.headings):
        is_used = any(column < len(r.cells) and r.cells[column] != "" for r in records)
        meant = table.about[column].meant
        if meant and meant.is_left_out:
            continue
        if is_used and column not in (*table.columns.values(), *table.units.unit_columns):
            labels = [label.de.lower() for label in FIELDS.values()] + list(FIELDS)
            message = (
                unknown("heading", heading, labels)
                if heading
                else say("these cells have no heading")
            )
            table.reader.complain(table.sheet.place(table.start, column), message)
    # In the template, hints stand in a column of their own beside the headings.
    for record in records:
        if _FIELD_BY_WORD.get(folded(str(record.raw("type")))) == _REMARK:
            record.pass_over(is_blank=True)
        else:
            yield record


def _is_blank(record: Record) -> bool:
    typed = (name for name in record.table.columns if name not in (*_PREFILLED, _REMARK))
    is_type = folded(str(record.raw("type"))) in ("", *_types())
    return is_type and all(record.raw(name) == "" for name in typed)


def _take_problems(reader: Reader) -> list[Problem]:
    """Returns the reader's problems so far, and removes them from the reader."""
    problems, reader.problems = reader.problems, []
    return problems


@cache
def _types() -> dict[str, type[EventData]]:
    return {folded(word): m for m in EVENT_TYPES.values() for word in (m.type, m.german)}


def event_in(record: Record, network: str | None) -> Submitted:
    reader = record.table.reader
    # Each event carries its own faults, so a fault that an earlier row had is reported again.
    record.table.said_once.clear()
    content: dict[str, Any] = {name: record.text(name) for name in _ENVELOPE}
    content |= {name: record.word(name) for name in ("stream", "type")}
    content["occurred_on"] = record.day("occurred_on")
    model = _types().get(folded(content["type"] or ""))
    cells: dict[str, str] = {name: record.place(name) for name in _ENVELOPE}
    data: dict[str, Any] = {}
    if model:
        content["type"] = model.type
        content["stream"] = content["stream"] or model.stream_for(network)
        shape = shape_of(model)
        data = {
            n: {}
            for n, part in shape.parts.items()
            if part.is_required and part.kind in ("map", "list")
        }
        for name in record.table.columns:
            if name not in (*_ENVELOPE, _REMARK) and record.raw(name) != "":
                path = _put(data, shape, name.removeprefix("data.").split("\n"), record, name)
                cells[f"data.{path}"] = record.place(name)
        cells |= {f"data.{n}": record.place(n) for n in shape.parts if n in record.table.columns}
        data = _with_lists(data, shape)
    content["source"] = "; ".join(filter(None, (content["source"], reader.source(record.place()))))
    field_at = {place: name for name, place in cells.items()}
    faults = tuple((field_at.get(p.place, p.field), p.message) for p in _take_problems(reader))
    given = {name: value for name, value in content.items() if value is not None}
    return Submitted(record.place(), {**given, "data": data}, faults, cells)


def _put(data: dict[str, Any], shape: Shape, steps: list[str], record: Record, name: str) -> str:
    """Puts a cell where its heading's steps lead, and returns that path."""
    step, *rest = steps
    if shape.kind == "object":
        step = _FIELD_BY_WORD.get(folded(step), step)
        part = shape.parts.get(step)
    else:
        is_named = shape.kind == "map" and shape.parts["key"].kind in ("choice", "id")
        step = choice_named(step) if is_named else step
        part = shape.parts.get("value")
    is_words = bool(part and part.kind == "list" and part.parts["value"].kind != "object")
    if not part:
        record.complain(
            name, "does not belong to {type}; leave it empty", type=quoted(record.raw("type"))
        )
    elif part.parts and not is_words and rest:
        return f"{step}.{_put(data.setdefault(step, {}), part, rest, record, name)}"
    elif rest or (part.parts and not is_words):
        record.complain(
            name,
            say("takes no part after its name")
            if rest
            else say('needs a part, as in "Kapitalkostenabzug: 2024"'),
        )
    elif step in data:
        record.complain(name, "is given twice")
    elif is_words:
        given = filter(None, re.split(r"\s*[,;]\s*", record.text(name) or ""))
        data[step] = list(given if part.parts["value"].kind == "text" else map(choice_named, given))
    elif (value := _value(part, record, name, step)) is not None:
        data[step] = value
    return step


def choice_named(text: str) -> str:
    return _CHOICE_BY_WORD.get(folded(text), text)


def _value(shape: Shape, record: Record, name: str, field: str) -> object:
    if shape.kind == "number":
        return record.number(name, shape.measure)
    if field in ("useful_life", "new_life"):
        return record.years(name)
    if shape.kind in ("whole", "day"):
        return getattr(record, shape.kind)(name)
    if shape.kind == "flag":
        return record.read(name, read_flag)
    if shape.kind == "choice" or field == "kind":
        return choice_named(word) if (word := record.word(name)) else None
    return record.text(name)


def _with_lists(data: dict[str, Any], shape: Shape) -> dict[str, Any]:
    """Turns into lists the fields whose entries were gathered in a dict under their numbers."""
    lists = (
        n for n, value in data.items() if shape.parts[n].kind == "list" and isinstance(value, dict)
    )
    return data | {name: list(data[name].values()) for name in lists}
