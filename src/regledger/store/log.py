"""Reading and appending rows of the log."""

from bisect import bisect_right
from collections.abc import Collection, Iterator, Sequence

from sqlalchemy import Connection, bindparam, func, insert, select

from regledger.store.chain import Head, Row
from regledger.store.schema import events

_PAGE = 2000

_HEAD = select(events.c.position, events.c.recorded_at).order_by(events.c.position.desc()).limit(1)
_TIME_AT = _HEAD.where(events.c.position <= bindparam("position"))
_STREAM = (
    select(events)
    .where(events.c.stream == bindparam("stream"), events.c.position >= bindparam("start"))
    .order_by(events.c.position)
)
_INSERT = insert(events)


def head(connection: Connection) -> Head:
    return Head(*connection.execute(_HEAD).first() or ())


def head_at(connection: Connection, position: int) -> Head:
    return Head(*connection.execute(_TIME_AT, {"position": position}).first() or ())


def position_at(connection: Connection, instant: str, last: int) -> int:
    """How far the log had grown at an instant. Times rise with positions, so no index is needed."""
    return bisect_right(
        range(1, last + 1), instant, key=lambda position: head_at(connection, position).recorded_at
    )


def stream_rows(connection: Connection, stream: str, start: int = 0) -> list[Row]:
    """A stream's rows from a position on."""
    rows = connection.execute(_STREAM, {"stream": stream, "start": start}).all()
    return [Row._make(row) for row in rows]


def scan(
    connection: Connection,
    *,
    after: int | None = None,
    until: int | None = None,
    streams: Collection[str] | None = None,
    page: int = _PAGE,
) -> Iterator[Row]:
    """Rows in order of position, fetched a page at a time so that memory stays flat."""
    query = select(events).order_by(events.c.position).limit(page)
    if until is not None:
        query = query.where(events.c.position <= until)
    if streams is not None:
        query = query.where(events.c.stream.in_(streams))
    while True:
        further = query if after is None else query.where(events.c.position > after)
        rows = connection.execute(further).all()
        yield from map(Row._make, rows)
        if len(rows) < page:
            return
        after = rows[-1].position


def rows_at(connection: Connection, positions: Sequence[int]) -> Iterator[Row]:
    for start in range(0, len(positions), _PAGE):
        query = select(events).where(events.c.position.in_(positions[start : start + _PAGE]))
        yield from map(Row._make, connection.execute(query).all())


def last_positions(connection: Connection, until: int) -> dict[str, int]:
    """Every stream, with the position of its last event."""
    query = select(events.c.stream, func.max(events.c.position)).where(events.c.position <= until)
    return {row[0]: row[1] for row in connection.execute(query.group_by(events.c.stream))}


def first_times(connection: Connection) -> dict[str, str]:
    """Every stream, with the time at which its first event was recorded."""
    firsts = select(func.min(events.c.position)).group_by(events.c.stream)
    query = select(events.c.stream, events.c.recorded_at).where(events.c.position.in_(firsts))
    return {row[0]: row[1] for row in connection.execute(query)}


def keys_like(connection: Connection, prefix: str) -> set[tuple[str, str]]:
    """The stream and key of every event whose key begins with `prefix`."""
    query = select(events.c.stream, events.c.key).where(events.c.key.startswith(prefix))
    return {(row[0], row[1]) for row in connection.execute(query)}


def append(connection: Connection, rows: Sequence[Row]) -> None:
    """Call it inside `Database.writing`, with rows sealed in that same transaction."""
    for start in range(0, len(rows), _PAGE):
        connection.execute(_INSERT, [row._asdict() for row in rows[start : start + _PAGE]])
