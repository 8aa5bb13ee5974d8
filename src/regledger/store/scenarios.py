"""Every version of every scenario. A row is never changed: dropping adds one without events."""

from collections.abc import Iterator
from typing import NamedTuple

from sqlalchemy import Connection, insert, select

from regledger.store.tables import scenario_versions as versions


class StoredScenario(NamedTuple):
    network: str
    name: str
    version: int
    saved_at: str
    author: str
    # The position at which the log ended when this version was saved.
    position: int
    # The number of events in `events`, which is a JSON array. It is 0 for a dropped scenario.
    size: int
    events: str


def every(connection: Connection) -> Iterator[StoredScenario]:
    """Yields all versions with their events. It reads one at a time, since each may be large."""
    for each in headings(connection):
        yield each._replace(events=events_of(connection, each))


def headings(connection: Connection, network: str | None = None) -> list[StoredScenario]:
    """Returns the versions of one network or of all, without their events."""
    columns = [column for column in versions.c if column is not versions.c.events]
    query = select(*columns).order_by(versions.c.network, versions.c.name, versions.c.version)
    if network is not None:
        query = query.where(versions.c.network == network)
    return [StoredScenario(**row, events="") for row in connection.execute(query).mappings()]


def events_of(connection: Connection, heading: StoredScenario) -> str:
    query = select(versions.c.events).where(
        versions.c.network == heading.network,
        versions.c.name == heading.name,
        versions.c.version == heading.version,
    )
    return str(connection.execute(query).scalar_one())


def add(connection: Connection, scenario: StoredScenario) -> None:
    connection.execute(insert(versions), scenario._asdict())
