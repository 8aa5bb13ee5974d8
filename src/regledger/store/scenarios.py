"""Every version of every scenario. A row is never changed: dropping adds one without events."""

from collections.abc import Iterator
from typing import NamedTuple

from regledger.store.connection import Connection, insert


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


_HEADINGS = f"SELECT {', '.join(StoredScenario._fields[:-1])}, '' FROM scenario_versions"
_EVENTS = "SELECT events FROM scenario_versions WHERE network = ? AND name = ? AND version = ?"


def every(connection: Connection) -> Iterator[StoredScenario]:
    """One at a time, since each may be large."""
    for each in headings(connection):
        yield each._replace(events=events_of(connection, each))


def headings(connection: Connection, network: str | None = None) -> list[StoredScenario]:
    """Without their events."""
    where, values = ("", ()) if network is None else ("WHERE network = ?", (network,))
    rows = connection.fetch(f"{_HEADINGS} {where} ORDER BY network, name, version", *values)
    return list(map(StoredScenario._make, rows))


def events_of(connection: Connection, heading: StoredScenario) -> str:
    return str(connection.fetch(_EVENTS, *heading[:3])[0][0])


def add(connection: Connection, scenario: StoredScenario) -> None:
    insert(connection, "scenario_versions", scenario)
