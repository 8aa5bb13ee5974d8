"""Lists the log's events, and marks those that are retracted or superseded."""

import sys
from collections import defaultdict
from contextlib import suppress
from functools import lru_cache
from itertools import chain, islice

from sqlalchemy import Connection

from regledger.answers.log import Events, RecordedEvent
from regledger.calculations.view import View
from regledger.errors import CorruptLedger, InvalidQuestion, NewerLedger, NotFound
from regledger.events import BatchReleased
from regledger.events.base import EVENT_TYPES, SHARED_STREAMS
from regledger.projections import moves
from regledger.projections.entries import stored_data
from regledger.projections.facts import retractions
from regledger.store import log
from regledger.store.chain import Row
from regledger.words import Option

_STREAMS_IN_MEMORY = 2000


def events(
    connection: Connection,
    view: View,
    stream: str | None,
    event_type: str | None,
    after: int,
    limit: int | None,
) -> Events:
    if event_type is not None and event_type not in EVENT_TYPES:
        raise NotFound.among(EVENT_TYPES, "type", event_type)
    if after < 0 or (limit is not None and limit < 1):
        raise InvalidQuestion(
            "`after` must be at least 0, and `limit` at least 1.",
            after=Option("after"),
            limit=Option("limit"),
        )
    point = view.point
    day = point.as_of.isoformat() if point.as_of else "9999"
    streams = None
    if stream is not None:
        _require_stream(view, stream)
        streams = [stream]
    elif point.sees:
        streams = point.streams()
    start = min(after, point.position)
    recorded = log.scan(
        connection, after=start, until=point.position, streams=streams, event_type=event_type
    )
    assumed = (
        e.row for e in point.assumed if e.position > after and stream in (None, e.row.stream)
    )
    rows = (
        row
        for row in chain(recorded, assumed)
        if row.occurred_on <= day and event_type in (None, row.type)
    )
    page = list(islice(rows, limit and min(limit, sys.maxsize)))

    @lru_cache(_STREAMS_IN_MEMORY)
    def corrections(name: str) -> tuple[dict[str, int], dict[int, int]]:
        """Returns the positions of the events that correct others in a stream.

        The first mapping is by the key of a retracted event, and the second by the position of a
        superseded one.
        """
        try:
            facts, retracted = view.facts(name), retractions(point.entries(name))
        except (CorruptLedger, NewerLedger):
            # List the events without marks, since they are needed to look into the damage.
            return {}, {}
        rivals = ((entry, facts.instead_of(entry)) for entry in facts.entries)
        return (
            {key: entry.position for key, entry in retracted.items()},
            {entry.position: rival.position for entry, rival in rivals if rival},
        )

    @lru_cache(_STREAMS_IN_MEMORY)
    def further(name: str) -> dict[str, dict[str, str]]:
        """Returns who has released a stream's events, and their first times, by their keys."""
        found: dict[str, dict[str, str]] = defaultdict(dict)
        with suppress(CorruptLedger, NewerLedger):
            entries = point.entries(name)
            for key, origin in moves.origins(entries).items():
                found[key]["first_recorded_at"] = origin.recorded_at
            for release in (each for each in entries if each.type == BatchReleased.type):
                for key in release.data["keys"]:
                    found[key]["released_by"] = release.row.actor
        return found

    def listed(row: Row) -> RecordedEvent:
        retracted, superseded = corrections(row.stream)
        optional = {"source": row.source or None, "replaces": row.replaces or None}
        return RecordedEvent(
            **{**row._asdict(), **optional, "data": stored_data(row)},
            **further(row.stream).get(row.key, {}),
            retracted_by=retracted.get(row.key),
            superseded_by=superseded.get(row.position),
        )

    next_after = page[-1].position if any(rows) else None
    return Events(**view.stamp, events=list(map(listed, page)), next_after=next_after)


def _require_stream(view: View, stream: str) -> None:
    known = {*view.point.streams(), *filter(view.point.is_visible, SHARED_STREAMS)}
    if stream not in known:
        raise NotFound.among(known, "stream", stream)
