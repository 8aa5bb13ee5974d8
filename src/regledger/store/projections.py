"""The table of stored projections. It is disposable: the log can always make it again."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from regledger.store.connection import Connection, insert, marks

PAGE = 200


class Stored(NamedTuple):
    network: str
    position: int
    rules_version: str
    figures: str


def scan(connection: Connection) -> Iterator[Stored]:
    query, last = f"SELECT * FROM projections WHERE network > ? ORDER BY network LIMIT {PAGE}", ""
    while rows := list(map(Stored._make, connection.fetch(query, last))):
        yield from rows
        last = rows[-1].network


def put(connection: Connection, rows: Sequence[Stored]) -> None:
    for start in range(0, len(rows), PAGE):
        page = rows[start : start + PAGE]
        names = [row.network for row in page]
        connection.fetch(f"DELETE FROM projections WHERE network IN {marks(names)}", *names)
        insert(connection, "projections", *page)


def keep_only(connection: Connection, networks: Iterable[str]) -> None:
    for name in {row.network for row in scan(connection)}.difference(networks):
        connection.fetch("DELETE FROM projections WHERE network = ?", name)
