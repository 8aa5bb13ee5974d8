"""What the store asks of a connection to either database. Its statements mark values with `?`."""

from collections.abc import Collection, Sequence
from typing import Any, Protocol


class Connection(Protocol):
    """The log only grows, so readers need no snapshot. Only writers open a transaction."""

    is_sqlite: bool

    def fetch(self, statement: str, *values: object) -> list[Any]: ...

    def begin(self, seconds: float) -> bool:
        """Takes the write lock, if it comes free in time."""

    def is_usable(self) -> bool:
        """Asked before a kept connection is used again."""

    def rollback(self) -> None: ...

    def close(self) -> None: ...


def marks(values: Collection[object]) -> str:
    return f"({', '.join('?' * len(values)) or 'NULL'})"


def insert(connection: Connection, table: str, *rows: Sequence[object]) -> None:
    """Each row has the table's columns in their order."""
    values = (value for row in rows for value in row)
    connection.fetch(f"INSERT INTO {table} VALUES {', '.join(map(marks, rows))}", *values)
