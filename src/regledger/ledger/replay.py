"""Replays the rows of a file, with no database."""

from collections.abc import Iterable
from datetime import date

from regledger.errors import CorruptLedger
from regledger.events.base import EVENT_TYPES
from regledger.events.envelope import plain
from regledger.projections.entries import Entry, decode
from regledger.projections.point import Point
from regledger.store.chain import Row


def replayable(row: Row) -> Entry:
    """Decodes a row and validates its data, or raises CorruptLedger.

    Anyone can hash a row, so a sound chain does not show that the ledger accepted it.
    """
    try:
        date.fromisoformat(row.occurred_on)
        entry = decode(row)
        model = EVENT_TYPES[row.type].model_validate(entry.data)
        return Entry(row, entry.data | plain(model))
    except (ValueError, TypeError):
        raise CorruptLedger(
            "event {position} is not a valid {type:name}.", position=row.position, type=row.type
        ) from None


def point_over(
    entries: Iterable[Entry], network: str, position: int, today: date, as_of: date | None = None
) -> Point:
    """Returns a ledger that holds just these entries, up to a position."""
    streams: dict[str, list[Entry]] = {}
    for entry in entries:
        if entry.position <= position:
            streams.setdefault(entry.row.stream, []).append(entry)
    return Point(
        position, as_of, today, lambda name: streams.get(name, []), streams.keys, network=network
    )
