"""Replays the history that a network has brought along from another ledger.

A move records that history in one batch. So no answer of this ledger has ever named a position
within it, and those positions can stand for the earlier ledger's states: with the public figures
that it had then, and with its recording times.
"""

from collections.abc import Sequence

from regledger.events import EarlierFiguresKept, NetworkArchived, NetworkMovedIn
from regledger.events.base import PUBLIC
from regledger.events.team import Origin
from regledger.projections.entries import Entry, decode
from regledger.store.chain import Row

# A public figure that this ledger does not have gets a position below all real ones.
_BEFORE_THE_LOG = -1_000_000
_KEPT, _MOVED_IN = EarlierFiguresKept.type, NetworkMovedIn.type
# These say something about one ledger, and stay in it.
LOCAL_TYPES = (_KEPT, _MOVED_IN, NetworkArchived.type)


def content_of(row: Row) -> list[str]:
    """Returns what `EarlierFiguresKept` holds of a public event."""
    fields = row.key, row.type, row.version, row.occurred_on, row.source, row.replaces, row.data
    return list(map(str, fields))


def kept_figures(entries: Sequence[Entry]) -> list[list[str]] | None:
    """Returns the earlier ledger's public events, if a stream's entries end within a move."""
    found = None
    for entry in (each for each in entries if each.type in (_KEPT, _MOVED_IN)):
        if entry.type == _MOVED_IN:
            found = None
        else:
            found = [*(found or ())][: entry.data["kept"]] + entry.data["added"]
    return found


def as_entries(contents: list[list[str]], own: Sequence[Entry]) -> list[Entry]:
    """Returns kept public events as entries. Those that this ledger has too are its `own`."""
    alike = {tuple(content_of(entry.row)): entry for entry in own}
    found = []
    for number, content in enumerate(contents):
        key, kind, version, day, source, replaces, data = content
        position = _BEFORE_THE_LOG + number
        row = Row(
            position, PUBLIC, 0, key, kind, int(version), day, "", "", source, replaces, data, ""
        )
        found.append(alike.get(tuple(content)) or decode(row))
    return found


def origins(entries: Sequence[Entry]) -> dict[str, Origin]:
    """Returns the origin of each of a stream's moved events, by its key."""
    moves = (entry.data["origins"] for entry in entries if entry.type == _MOVED_IN)
    return {key: Origin(**origin) for each in moves for key, origin in each.items()}


def first_times(entries: Sequence[Entry]) -> dict[int, str]:
    """Returns when each of a stream's moved events was first recorded, by its position."""
    known = origins(entries)
    return {e.position: known[e.row.key].recorded_at for e in entries if e.row.key in known}


def hashes(entries: Sequence[Entry]) -> set[str]:
    """Returns the hashes that a stream's events have here, and have had in earlier ledgers."""
    earlier = (each for origin in origins(entries).values() for each in origin.hashes)
    return {*earlier, *(entry.row.hash for entry in entries)}
