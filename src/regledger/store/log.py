"""Reading the log. Rows are added by `Backend.append`."""

from bisect import bisect_right
from collections.abc import Collection, Iterator, Sequence

from sqlalchemy import CTE, Connection, bindparam, func, select

from regledger.store.chain import Head, Row
from regledger.store.tables import events

_PAGE = 2000

# The statements that every question or append needs are built once.
_HEAD = (
    select(events.c.position, events.c.recorded_at, events.c.hash)
    .order_by(events.c.position.desc())
    .limit(1)
)
_HEAD_AT = _HEAD.where(events.c.position <= bindparam("position"))
_STREAM = (
    select(events)
    .where(events.c.stream == bindparam("stream"), events.c.position >= bindparam("start"))
    .order_by(events.c.position)
)


def head(connection: Connection) -> Head:
    """Returns the log's last event."""
    found = connection.execute(_HEAD).first()
    return Head(*found) if found else Head()


def head_at(connection: Connection, position: int) -> Head:
    """Returns the last event up to a position."""
    found = connection.execute(_HEAD_AT, {"position": position}).first()
    return Head(*found) if found else Head()


def position_at(connection: Connection, instant: str, last: int) -> int:
    """Returns how far the log had grown at an instant.

    Times rise with positions, so a bisection finds it, and no index is needed.
    """
    return bisect_right(
        range(1, last + 1), instant, key=lambda position: head_at(connection, position).recorded_at
    )


def stream_rows(connection: Connection, stream: str, start: int = 0) -> list[Row]:
    """Returns a stream's rows from a position on."""
    found = connection.execute(_STREAM, {"stream": stream, "start": start}).all()
    return list(map(Row._make, found))


def scan(
    connection: Connection,
    *,
    after: int | None = None,
    until: int | None = None,
    streams: Collection[str] | None = None,
    event_type: str | None = None,
) -> Iterator[Row]:
    """Yields rows in the order of the log, fetched a page at a time so that memory stays flat."""
    query = select(events).order_by(events.c.position).limit(_PAGE)
    if until is not None:
        query = query.where(events.c.position <= until)
    if streams is not None:
        query = query.where(events.c.stream.in_(streams))
    if event_type is not None:
        query = query.where(events.c.type == event_type)
    while True:
        page = query if after is None else query.where(events.c.position > after)
        rows = list(map(Row._make, connection.execute(page).all()))
        yield from rows
        if len(rows) < _PAGE:
            return
        after = rows[-1].position


def rows_at(connection: Connection, positions: Sequence[int]) -> Iterator[Row]:
    """Yields the rows at these positions, in no particular order."""
    for start in range(0, len(positions), _PAGE):
        query = select(events).where(events.c.position.in_(positions[start : start + _PAGE]))
        yield from map(Row._make, connection.execute(query).all())


def _stream_names() -> CTE:
    """Lists the streams by hopping through their index, where GROUP BY would read every event."""
    names = select(func.min(events.c.stream).label("name")).cte("streams", recursive=True)
    following = select(func.min(events.c.stream)).where(events.c.stream > names.c.name)
    return names.union_all(select(following.scalar_subquery()).where(names.c.name.is_not(None)))


def last_positions(connection: Connection, until: int) -> dict[str, int]:
    """Returns every stream with the position of its last event."""
    names = _stream_names()
    last = (
        select(events.c.position)
        .where(events.c.stream == names.c.name, events.c.position <= until)
        .order_by(events.c.position.desc())
        .limit(1)
    )
    found = connection.execute(select(names.c.name, last.scalar_subquery()))
    return {name: position for name, position in found if position}


def first_times(connection: Connection) -> dict[str, str]:
    """Returns every stream with the time at which its first event was recorded."""
    names = _stream_names()
    first = (
        select(events.c.recorded_at)
        .where(events.c.stream == names.c.name)
        .order_by(events.c.position)
        .limit(1)
    )
    found = connection.execute(select(names.c.name, first.scalar_subquery()))
    return {name: time for name, time in found if name}


def streams_after(connection: Connection, position: int) -> set[str]:
    """Returns the streams that have an event after a position."""
    # Without DISTINCT, which would lead SQLite to read the whole index of streams.
    return set(connection.scalars(select(events.c.stream).where(events.c.position > position)))


def stamps_like(connection: Connection, pattern: str, after: int) -> list[tuple[int, str]]:
    """Returns the position and time of the events after a position whose time matches."""
    query = select(events.c.position, events.c.recorded_at).where(
        events.c.position > after, events.c.recorded_at.like(pattern)
    )
    return [(position, time) for position, time in connection.execute(query)]


def keys_like(connection: Connection, prefix: str) -> set[tuple[str, str]]:
    """Returns the stream and key of every event whose key begins with `prefix`."""
    query = select(events.c.stream, events.c.key).where(events.c.key.like(f"{prefix}%"))
    return {(stream, key) for stream, key in connection.execute(query)}
