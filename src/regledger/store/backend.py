"""What SQLite and PostgreSQL each do in their own way. All else is the same SQLAlchemy Core."""

from collections.abc import Sequence
from datetime import datetime
from typing import Protocol

from sqlalchemy import Connection, Engine

from regledger.store.chain import Row

LOCK_WAIT_SECONDS = 30
# For each process: how many connections its pool keeps, and how many it opens at most.
KEPT_CONNECTIONS = 16
MOST_CONNECTIONS = 50


def pool_options() -> dict[str, object]:
    """Returns the arguments of `create_engine` that both databases share.

    The log only grows, so readers need no transaction, and the engine commits automatically.
    Only `Backend.take_write_lock` begins a transaction.
    """
    return {
        "isolation_level": "AUTOCOMMIT",
        "pool_size": KEPT_CONNECTIONS,
        "max_overflow": MOST_CONNECTIONS - KEPT_CONNECTIONS,
        "pool_timeout": LOCK_WAIT_SECONDS,
        "pool_use_lifo": True,
        # An error's text goes to the service's log, where the events' data must not.
        "hide_parameters": True,
    }


class Backend(Protocol):
    engine: Engine

    def prepare_new_ledger(self, connection: Connection) -> None:
        """Makes the settings that must be made before the first table is created."""

    def take_write_lock(self, connection: Connection, seconds: float) -> bool:
        """Begins a transaction that holds the write lock. Returns False if it stays taken."""

    def append(self, connection: Connection, rows: Sequence[Row]) -> None:
        """Adds at least one row to the log. They must have been sealed under this write lock."""

    def is_guarded(self, connection: Connection) -> bool:
        """Says whether the triggers that refuse changes to the log are in place."""

    def empty_log(self, connection: Connection) -> None:
        """Deletes all events despite those triggers. Use it only if no event is a user's."""

    def encoding(self, connection: Connection) -> str:
        """Returns the encoding of the stored text, by PostgreSQL's name for it."""

    def server_time(self, connection: Connection) -> datetime | None:
        """Returns the time by the database server's clock, or None where there is no server."""
