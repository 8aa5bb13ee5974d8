"""Reading and appending rows of the log."""

from bisect import bisect_right
from collections.abc import Collection, Iterator, Sequence
from itertools import chain

from regledger.store.chain import Head, Row, as_row
from regledger.store.connection import Connection, marks

_PAGE = 2000
_ROWS_AT_ONCE = 50
_COLUMNS = ", ".join(Row._fields)

_HEAD = "SELECT position, recorded_at, hash FROM events ORDER BY position DESC LIMIT 1"
_HEAD_AT = _HEAD.replace("ORDER", "WHERE position <= ? ORDER")
_STREAM = f"SELECT {_COLUMNS} FROM events WHERE stream = ? AND position >= ? ORDER BY position"
_STREAMS_AFTER = "SELECT stream FROM events WHERE position > ?"
_STAMPS = "SELECT position, recorded_at FROM events WHERE position > ? AND recorded_at LIKE ?"
_VALUES = marks(Row._fields)
_INSERT = f"INSERT INTO events ({_COLUMNS}) VALUES {_VALUES}"
# Each column as one text, a row to a line. No field holds a line break.
_INSERT_COLUMNS = "INSERT INTO events ({}) SELECT {}".format(
    _COLUMNS,
    ", ".join(
        f"unnest(string_to_array(?, chr(10))::{'bigint' if kind is int else 'text'}[])"
        for kind in Row.__annotations__.values()
    ),
)
# It hops from stream to stream in the index, where GROUP BY would read every event.
_STREAMS = """
WITH RECURSIVE streams (name) AS (
    SELECT min(stream) FROM events
    UNION ALL
    SELECT (SELECT min(stream) FROM events WHERE stream > name) FROM streams WHERE name IS NOT NULL
)
SELECT name, (SELECT {} FROM events WHERE stream = name {} LIMIT 1) FROM streams
"""
_LAST_POSITIONS = _STREAMS.format("position", "AND position <= ? ORDER BY position DESC")
_FIRST_TIMES = _STREAMS.format("recorded_at", "ORDER BY position")


def head(connection: Connection) -> Head:
    found = connection.fetch(_HEAD)
    return tuple.__new__(Head, found[0]) if found else Head()


def head_at(connection: Connection, position: int) -> Head:
    return Head(*next(iter(connection.fetch(_HEAD_AT, position)), ()))


def position_at(connection: Connection, instant: str, last: int) -> int:
    """How far the log had grown at an instant. Times rise with positions, so no index is needed."""
    return bisect_right(
        range(1, last + 1), instant, key=lambda position: head_at(connection, position).recorded_at
    )


def stream_rows(connection: Connection, stream: str, start: int = 0) -> list[Row]:
    """A stream's rows from a position on."""
    return list(map(as_row, connection.fetch(_STREAM, stream, start)))


def scan(
    connection: Connection,
    *,
    after: int | None = None,
    until: int | None = None,
    streams: Collection[str] | None = None,
) -> Iterator[Row]:
    """Rows in order of position, fetched a page at a time so that memory stays flat."""
    limits: dict[str, Collection[object]] = {"TRUE": ()}
    if until is not None:
        limits["position <= ?"] = [until]
    if streams is not None:
        limits[f"stream IN {marks(streams)}"] = streams
    while True:
        if after is not None:
            limits["position > ?"] = [after]
        where = " AND ".join(limits)
        query = f"SELECT {_COLUMNS} FROM events WHERE {where} ORDER BY position LIMIT {_PAGE}"
        rows = list(map(as_row, connection.fetch(query, *chain(*limits.values()))))
        yield from rows
        if len(rows) < _PAGE:
            return
        after = rows[-1].position


def rows_at(connection: Connection, positions: Sequence[int]) -> Iterator[Row]:
    for start in range(0, len(positions), _PAGE):
        page = positions[start : start + _PAGE]
        query = f"SELECT {_COLUMNS} FROM events WHERE position IN {marks(page)}"
        yield from map(as_row, connection.fetch(query, *page))


def last_positions(connection: Connection, until: int) -> dict[str, int]:
    """Every stream, with the position of its last event."""
    return {name: last for name, last in connection.fetch(_LAST_POSITIONS, until) if last}


def streams_after(connection: Connection, position: int) -> set[str]:
    # Without DISTINCT, which would lead SQLite to read the whole index of streams.
    return {row[0] for row in connection.fetch(_STREAMS_AFTER, position)}


def stamps_like(connection: Connection, pattern: str, after: int) -> list[tuple[int, str]]:
    """The position and time of the events after a position whose time matches."""
    return connection.fetch(_STAMPS, after, pattern)


def first_times(connection: Connection) -> dict[str, str]:
    """Every stream, with the time at which its first event was recorded."""
    return {name: time for name, time in connection.fetch(_FIRST_TIMES) if name}


def keys_like(connection: Connection, prefix: str) -> set[tuple[str, str]]:
    """The stream and key of every event whose key begins with `prefix`."""
    return set(connection.fetch("SELECT stream, key FROM events WHERE key LIKE ?", f"{prefix}%"))


def append(connection: Connection, rows: Sequence[Row]) -> None:
    """Call it inside `Database.writing`, with rows sealed in that same transaction."""
    if len(rows) == 1:
        connection.fetch(_INSERT, *rows[0])
    elif connection.is_sqlite:
        # Row by row, each would hand Python's lock to other threads, with the write lock held.
        for start in range(0, len(rows), _ROWS_AT_ONCE):
            page = rows[start : start + _ROWS_AT_ONCE]
            statement = _INSERT + f", {_VALUES}" * (len(page) - 1)
            connection.fetch(statement, *chain.from_iterable(page))
    elif rows:
        # Not COPY: the server cannot end a writer that freezes in the middle of one.
        texts = (c if type(c[0]) is str else map(str, c) for c in zip(*rows, strict=True))
        columns = map("\n".join, texts)
        connection.fetch(_INSERT_COLUMNS, *columns)
