"""Every version of every scenario. A row is never changed: dropping adds one without events."""

from collections.abc import Iterator
from typing import NamedTuple

from sqlalchemy import Connection, insert, literal, select

from regledger.store.schema import scenario_versions as table


class StoredScenario(NamedTuple):
    network: str
    name: str
    version: int
    saved_at: str
    author: str
    # Where the log ended then.
    position: int
    # The number of its events, which are a JSON array.
    size: int
    events: str


_ORDER = table.c.network, table.c.name, table.c.version


def every(connection: Connection) -> Iterator[StoredScenario]:
    """One at a time, since each may be large."""
    for each in headings(connection):
        yield each._replace(events=events_of(connection, each))


def headings(connection: Connection, network: str | None = None) -> list[StoredScenario]:
    """Without their events."""
    columns = (table.c[name] for name in StoredScenario._fields[:-1])
    query = select(*columns, literal("")).order_by(*_ORDER)
    rows = connection.execute(query if network is None else query.where(table.c.network == network))
    return list(map(StoredScenario._make, rows))


def events_of(connection: Connection, heading: StoredScenario) -> str:
    is_it = (column == value for column, value in zip(_ORDER, heading, strict=False))
    return str(connection.scalar(select(table.c.events).where(*is_it)))


def add(connection: Connection, scenario: StoredScenario) -> None:
    connection.execute(insert(table), scenario._asdict())
