"""The table of stored projections. It is disposable: the log can always make it again."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from sqlalchemy import Connection, delete, insert, select

from regledger.store.tables import projections

PAGE = 200


class Stored(NamedTuple):
    network: str
    position: int
    rules_version: str
    figures: str


def scan(connection: Connection) -> Iterator[Stored]:
    """Yields all rows by network, fetched a page at a time."""
    query = select(projections).order_by(projections.c.network).limit(PAGE)
    last = ""
    while rows := connection.execute(query.where(projections.c.network > last)).all():
        yield from map(Stored._make, rows)
        last = rows[-1].network


def put(connection: Connection, rows: Sequence[Stored]) -> None:
    """Stores rows in the place of their networks' earlier ones."""
    for start in range(0, len(rows), PAGE):
        page = rows[start : start + PAGE]
        names = [row.network for row in page]
        connection.execute(delete(projections).where(projections.c.network.in_(names)))
        connection.execute(insert(projections), [row._asdict() for row in page])


def keep_only(connection: Connection, networks: Iterable[str]) -> None:
    """Deletes the rows of all other networks."""
    stored = set(connection.scalars(select(projections.c.network)))
    for name in stored.difference(networks):
        connection.execute(delete(projections).where(projections.c.network == name))
