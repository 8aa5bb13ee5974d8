"""The connection to SQLite or PostgreSQL, and the one write lock."""

import os
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Self

from regledger.errors import LedgerUnavailable, RegledgerError
from regledger.store import location as locations
from regledger.store import sqlite
from regledger.store.connection import Connection
from regledger.words import Text

_SQLITE_FAULTS = (
    Text("attempt to write a readonly database", "Die Datei ist schreibgeschützt."),
    Text("database disk image is malformed", "Die Datei ist beschädigt."),
    Text("database is locked", "Ein anderer Zugriff hält es gesperrt."),
    Text("database or disk is full", "Der Datenträger ist voll."),
    Text("file is not a database", "Die Datei ist keine Datenbank."),
    Text("unable to open database file", "Die Datei lässt sich nicht öffnen."),
)
_LOCKED = Text("another writer keeps it locked.", "Ein anderer Schreibzugriff hält es gesperrt.")
_ALL_IN_USE = Text("all its connections stay in use.", "Alle Verbindungen bleiben belegt.")

LOCK_WAIT_SECONDS = sqlite.BUSY_SECONDS
LONGEST_WRITE_SECONDS = 30
MOST_CONNECTIONS, _MOST_KEPT = 50, 16


class Database:
    def __init__(self, location: str | os.PathLike[str], *, create: bool = False) -> None:
        place = locations.read(os.fspath(location))
        self.file = place if isinstance(place, Path) else None
        # For another process to open. It may hold a password.
        self.location = os.fspath(self.file or location)
        self._connect: Callable[[], Connection]
        self._driver_error: type[Exception]
        if isinstance(place, Path):
            self._connect = partial(sqlite.connect, place, create=create)
            self._driver_error = sqlite3.Error
        else:
            from regledger.store import postgres

            self._connect, self._driver_error = partial(postgres.connect, place), postgres.Error
        self._kept: list[Connection] = []
        # A semaphore, without the cost of Python's own.
        self._permits: SimpleQueue[None] = SimpleQueue()
        for _ in range(MOST_CONNECTIONS):
            self._permits.put(None)

    def __str__(self) -> str:
        return self.location if self.file else locations.without_password(self.location)

    def close(self) -> None:
        with suppress(IndexError):
            while True:
                self._kept.pop().close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def reading(self) -> "_Use":
        return _Use(self)

    @contextmanager
    def writing(self, *, wait: bool = True) -> Iterator[Connection]:
        with self.reading() as connection, self.locked(connection, wait=wait):
            yield connection

    def locked(self, connection: Connection, *, wait: bool = True) -> "_Transaction":
        """One transaction under the ledger's only write lock.

        Positions and times are handed out under this lock, so events become visible in their
        order. With a sequence instead, a slow transaction would commit into the past, and the
        same question would get two answers.
        """
        return _Transaction(self, connection, LOCK_WAIT_SECONDS if wait else 0)

    def is_locked(self) -> bool:
        with self.reading() as connection:
            try:
                return not connection.begin(0)
            except self._driver_error:
                # A ledger that can only be read has no writers.
                return False
            finally:
                self._abandon(connection)

    @property
    def is_on_network_drive(self) -> bool:
        return bool(self.file and sqlite.is_on_network_drive(self.file))

    def use_write_ahead_log(self) -> None:
        """SQLite keeps this in the file. It does not wait for a lock here, so we do."""
        deadline = time.monotonic() + LOCK_WAIT_SECONDS
        # The log needs memory that all users share, and two machines have none.
        while self.file and not self.is_on_network_drive:
            with self.reading() as connection:
                try:
                    connection.fetch("PRAGMA journal_mode = WAL")
                    return
                except sqlite3.OperationalError as error:
                    if "locked" not in str(error) or time.monotonic() > deadline:
                        raise
            time.sleep(0.02)

    def _take(self) -> Connection:
        try:
            kept = self._kept.pop()
        except IndexError:
            return self._connect()
        if kept.is_usable():
            return kept
        kept.close()
        self.close()
        return self._connect()

    def _abandon(self, connection: Connection) -> None:
        try:
            connection.rollback()
        except self._driver_error:
            # Closing the connection ends whatever is left of the transaction.
            connection.close()

    def _word(self, error: BaseException) -> None:
        """Raises a fault of the database as a refusal."""
        if isinstance(error, self._driver_error):
            cause = str(error).strip().partition("\n")[0]
            known = (each for each in _SQLITE_FAULTS if each.en == cause)
            raise self._unusable(next(known, cause)) from error

    def _unusable(self, cause: Text | str) -> LedgerUnavailable:
        return LedgerUnavailable(
            "The ledger {ledger} cannot be used: {cause}",
            "Das Journal {ledger} ist nicht nutzbar: {cause}",
            ledger=str(self),
            cause=cause,
        )


# Classes, since a generator's context would cost a single append a twentieth of its time.
class _Use:
    def __init__(self, database: Database) -> None:
        self._database = database

    def __enter__(self) -> Connection:
        database = self._database
        try:
            database._permits.get(timeout=LOCK_WAIT_SECONDS)
        except Empty:
            raise database._unusable(_ALL_IN_USE) from None
        try:
            self._connection = database._take()
        except BaseException as error:
            database._permits.put(None)
            database._word(error)
            raise
        return self._connection

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        database = self._database
        # A refusal leaves it sound. After anything else, its state is not known.
        is_sound = not error or isinstance(error, RegledgerError)
        if is_sound and len(database._kept) < _MOST_KEPT:
            database._kept.append(self._connection)
        else:
            self._connection.close()
        database._permits.put(None)
        if error:
            database._word(error)


class _Transaction:
    def __init__(self, database: Database, connection: Connection, seconds: float) -> None:
        self._database, self._connection, self._seconds = database, connection, seconds

    def __enter__(self) -> None:
        try:
            if not self._connection.begin(self._seconds):
                raise self._database._unusable(_LOCKED)
        except BaseException:
            self._database._abandon(self._connection)
            raise

    def __exit__(self, failure: object, *_: object) -> None:
        is_open = True
        try:
            if not failure:
                self._connection.fetch("COMMIT")
                is_open = False
        finally:
            if is_open:
                self._database._abandon(self._connection)
