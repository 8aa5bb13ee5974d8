"""Each network's duties as they were last worked out. The log can always make them again."""

from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import Connection, bindparam, delete, insert, select

from regledger.store.tables import boards


class StoredDuties(NamedTuple):
    network: str
    language: str
    position: int
    # The rules version and the calendar year for which they were worked out.
    edition: str
    content: str


def of_edition(connection: Connection, language: str, edition: str) -> list[StoredDuties]:
    query = select(boards).where(boards.c.language == language, boards.c.edition == edition)
    return list(map(StoredDuties._make, connection.execute(query)))


def put(connection: Connection, rows: Sequence[StoredDuties]) -> None:
    """Stores rows in the place of their networks' earlier ones."""
    same = boards.c.network == bindparam("network"), boards.c.language == bindparam("language")
    contents = [row._asdict() for row in rows]
    connection.execute(delete(boards).where(*same), contents)
    connection.execute(insert(boards), contents)


def clear(connection: Connection) -> None:
    connection.execute(delete(boards))
