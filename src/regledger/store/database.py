"""The connections to a ledger's database, and its one write lock."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Self

from sqlalchemy import Connection, exc

from regledger.errors import LedgerUnavailable
from regledger.store import location as locations
from regledger.store.backend import LOCK_WAIT_SECONDS, Backend
from regledger.store.sqlite import SQLite, is_on_network_drive
from regledger.words import Text

_SQLITE_FAULTS = (
    Text("attempt to write a readonly database"),
    Text("database disk image is malformed"),
    Text("database is locked"),
    Text("database or disk is full"),
    Text("disk I/O error"),
    Text("file is not a database"),
    Text("unable to open database file"),
)
_LOCKED = Text("another writer keeps it locked.")
_ALL_IN_USE = Text("all its connections stay in use.")

LONGEST_WRITE_SECONDS = 30


class Database:
    """Hands out SQLAlchemy's connections, and turns every database fault into a refusal."""

    def __init__(self, location: str | os.PathLike[str], *, create: bool = False) -> None:
        place = locations.read(os.fspath(location))
        self.backend: Backend
        self.file: Path | None = None
        if isinstance(place, Path):
            self.backend = SQLite(place, create=create)
            self.file = place
            self._shown = str(place)
        else:
            # psycopg takes a tenth of a second to load, and a ledger in a file does not need it.
            from regledger.store.postgres import PostgreSQL

            self.backend = PostgreSQL(place)
            self._shown = locations.without_secrets(place)
        # For another process to open. It may hold a password.
        self.location = os.fspath(self.file or location)

    def __str__(self) -> str:
        return self._shown

    def close(self) -> None:
        self.backend.engine.dispose()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def is_on_network_drive(self) -> bool:
        return self.file is not None and is_on_network_drive(self.file)

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """Lends a connection from the pool. It holds no lock and no snapshot."""
        try:
            with self.backend.engine.connect() as connection:
                yield connection
        except exc.TimeoutError:
            raise self._unusable(_ALL_IN_USE) from None
        except exc.DBAPIError as error:
            cause = str(error.orig).strip().partition("\n")[0]
            translations = {fault.en: fault for fault in _SQLITE_FAULTS}
            raise self._unusable(translations.get(cause, cause)) from error

    @contextmanager
    def writing(self, *, wait: bool = True) -> Iterator[Connection]:
        """Lends a connection that is in a transaction under the write lock."""
        with self.reading() as connection, self.locked(connection, wait=wait):
            yield connection

    @contextmanager
    def locked(self, connection: Connection, *, wait: bool = True) -> Iterator[None]:
        """Runs one transaction under the ledger's only write lock.

        Positions and times are handed out under this lock, so events become visible in their
        order. With a sequence instead, a slow transaction would commit into the past, and the
        same question would get two answers.
        """
        with self.locked_if_free(connection, LOCK_WAIT_SECONDS if wait else 0) as has_lock:
            if not has_lock:
                raise self._unusable(_LOCKED)
            yield

    @contextmanager
    def locked_if_free(self, connection: Connection, seconds: float = 0) -> Iterator[bool]:
        """Runs a transaction like `locked`, and yields whether it got the lock within `seconds`."""
        try:
            has_lock = self.backend.take_write_lock(connection, seconds)
            yield has_lock
            if has_lock:
                connection.commit()
            else:
                connection.rollback()
        except BaseException:
            # The first fault is the one to report. The pool drops a connection that has broken.
            with suppress(exc.DBAPIError):
                connection.rollback()
            raise

    def is_locked(self) -> bool:
        """Says whether a writer holds the write lock at this moment."""
        with self.reading() as connection:
            try:
                with self.locked_if_free(connection) as has_lock:
                    return not has_lock
            except exc.DBAPIError:
                # A ledger that can only be read has no writers.
                return False

    def _unusable(self, cause: Text | str) -> LedgerUnavailable:
        return LedgerUnavailable(
            "The ledger {ledger} cannot be used: {cause}", ledger=str(self), cause=cause
        )
