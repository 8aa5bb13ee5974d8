"""An event as it is handed in, and the reading of one with all of its faults."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar, get_args

import orjson
from pydantic import BaseModel, ValidationError

from regledger.errors import LimitExceeded, escaped, quoted, unknown
from regledger.events.base import (
    EVENT_TYPES,
    POOL,
    PUBLIC,
    SHARED_STREAMS,
    EventData,
    Fault,
    Model,
    fault_at,
)
from regledger.events.fields import (
    Name,
    PastDay,
    Remark,
    Slug,
    read_name,
    read_past_day,
    read_remark,
    read_slug,
)
from regledger.events.pydantic_errors import from_pydantic
from regledger.words import say

MAX_BATCH = 100_000
SHIPPED_PREFIX = "shipped:"
ROLLED_FORWARD_PREFIX = "rolled-forward:"
RECEIVED_PREFIX = "received:"
RESERVED_PREFIXES = (SHIPPED_PREFIX, ROLLED_FORWARD_PREFIX, RECEIVED_PREFIX)
_MOST_FAULTS = 30
_SET_BY_LEDGER = ("position", "sequence", "recorded_at", "actor", "hash")

M = TypeVar("M", bound=BaseModel)


@dataclass(frozen=True)
class Event:
    """An event to record. `Ledger.record` also takes the same as a plain mapping."""

    stream: str
    occurred_on: date
    data: EventData
    key: str | None = None
    source: str | None = None
    replaces: str | None = None

    def to_dict(self) -> dict[str, Any]:
        return {**vars(self), "type": self.data.type, "data": plain(self.data)}


class Submitted(NamedTuple):
    """Something that should be an event, with its place in the user's input."""

    place: str
    content: object
    faults: tuple[Fault, ...] = ()
    # A closer place for each field, where the input is a table.
    cells: Mapping[str, str] = {}


class Envelope(Model):
    stream: Slug
    type: Name
    occurred_on: PastDay
    key: Name | None = None
    source: Remark | None = None
    replaces: Name | None = None
    data: Any


_FIELDS = frozenset(Envelope.model_fields)
# A batch repeats these.
_read_stream, _read_source = (lru_cache(256, typed=True)(read) for read in (read_slug, read_remark))


def too_many(limit: int) -> LimitExceeded:
    return LimitExceeded("A batch holds at most {limit:,} events. Split it.", limit=limit)


def plain(data: EventData) -> dict[str, Any]:
    dump = data.__pydantic_serializer__.to_python
    return dump(data, mode="json", exclude_defaults=True)  # type: ignore[no-any-return]


def canonical(data: Mapping[str, Any]) -> str:
    """Returns data as JSON in the one spelling in which it is stored and hashed."""
    return orjson.dumps(data, option=orjson.OPT_SORT_KEYS).decode()


def read_event(content: object) -> tuple[Event | None, list[Fault]]:
    """Returns the event, or else all its faults that can be found without the ledger."""
    if type(content) is dict and (event := _flawless(content)):
        return event, []
    if not isinstance(content, Mapping):
        return None, [
            (
                "",
                say("an event must be an object with stream, type, occurred_on and data"),
            )
        ]
    faults: list[Fault] = []
    envelope = _validate(Envelope, dict(content), "", faults)
    name = content.get("type")
    model = EVENT_TYPES.get(name) if isinstance(name, str) else None
    if isinstance(name, str) and not model:
        faults.append(("type", unknown("type", name, EVENT_TYPES)))
    data = None
    if model and "data" in content:
        data = _validate(model, content["data"], "data", faults)
    if data:
        faults += [(f"data.{field}", message) for field, message in data.faults()]
    if model and envelope:
        faults += _misplaced(model, envelope.stream)
    if faults or not envelope or not data:
        return None, faults
    return Event(
        envelope.stream,
        envelope.occurred_on,
        data,
        envelope.key,
        envelope.source,
        envelope.replaces,
    ), []


def _flawless(content: dict[str, Any]) -> Event | None:
    """Returns the event if it has no fault, and otherwise None.

    This is the fast path for the usual case. It calls the envelope's own readers directly, at half
    the cost of collecting faults.
    """
    try:
        model = EVENT_TYPES[content["type"]]
        key, source, replaces = content.get("key"), content.get("source"), content.get("replaces")
        stream = _read_stream(content["stream"])
        data = model.__pydantic_validator__.validate_python(content["data"])
        fields = {
            "stream": stream,
            "occurred_on": read_past_day(content["occurred_on"]),
            "data": data,
            "key": key if key is None else read_name(key),
            "source": source if source is None else _read_source(source),
            "replaces": replaces if replaces is None else read_name(replaces),
        }
    except (KeyError, TypeError, ValueError):
        return None
    is_shared = model.home == POOL or stream in SHARED_STREAMS
    if any(data.faults()) or (is_shared and any(_misplaced(model, stream))):
        return None
    # Past the frozen class's constructor, which sets one field at a time.
    object.__setattr__(event := object.__new__(Event), "__dict__", fields)
    return event if _FIELDS.issuperset(content) else None


def _misplaced(model: type[EventData], stream: str) -> Iterator[Fault]:
    if model.home == POOL and stream != POOL:
        yield fault_at(
            "stream",
            "{type:name} belongs in the stream {pool}: § 17 ARegV and § 14c StromNEV are "
            "joint matters of electricity transmission",
            type=model.type,
            pool=quoted(POOL),
        )
    elif model.home == "network" and stream in SHARED_STREAMS:
        yield fault_at(
            "stream",
            "{type:name} belongs in a network's stream, and {stream} is reserved",
            type=model.type,
            stream=quoted(stream),
        )
    elif model.home == PUBLIC and stream == POOL:
        yield fault_at(
            "stream",
            "{type:name} belongs in {public} or in a network's stream",
            type=model.type,
            public=quoted(PUBLIC),
        )


def _validate(model: type[M], content: object, prefix: str, faults: list[Fault]) -> M | None:
    try:
        return model.model_validate(content)
    except ValidationError as error:
        for detail in error.errors(include_url=False, include_input=False)[:_MOST_FAULTS]:
            path = [str(part) for part in detail["loc"] if part != "[key]"]
            if detail["type"] != "extra_forbidden":
                message = from_pydantic(detail)
            elif model is Envelope and path[0] in _SET_BY_LEDGER:
                message = say("is set by the ledger; leave it out")
            else:
                message = unknown("field", path[-1], _fields_beside(model, path))
            name = ".".join(filter(None, [prefix, *path]))
            faults.append((escaped(name), message))
        return None


def _fields_beside(model: type[BaseModel], path: list[str]) -> list[str]:
    """Returns the field names of the model, perhaps a nested one, in which `path` ends."""
    for name in path[:-1]:
        if declared := model.model_fields.get(name):
            inner = [declared.annotation, *get_args(declared.annotation)]
            model = next((t for t in inner if isinstance(t, type) and issubclass(t, Model)), model)
    return list(model.model_fields)
