"""The connection to SQLite or PostgreSQL, and the one write lock."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, Self

from sqlalchemy import URL, Connection, create_engine, event, exc, make_url

from regledger.errors import LedgerUnavailable, quoted
from regledger.store import sqlite
from regledger.words import Text, say

_SQLITE_FAULTS = (
    Text("attempt to write a readonly database", "Die Datei ist schreibgeschützt."),
    Text("database disk image is malformed", "Die Datei ist beschädigt."),
    Text("database is locked", "Ein anderer Zugriff hält es gesperrt."),
    Text("database or disk is full", "Der Datenträger ist voll."),
    Text("file is not a database", "Die Datei ist keine Datenbank."),
    Text("unable to open database file", "Die Datei lässt sich nicht öffnen."),
)
_LOCKED = Text("another writer keeps it locked.", "Ein anderer Schreibzugriff hält es gesperrt.")

LOCK_WAIT_SECONDS = sqlite.BUSY_SECONDS
LONGEST_WRITE_SECONDS = 30


def database_url(location: str | os.PathLike[str]) -> URL:
    """A file name, or a URL for SQLite or PostgreSQL."""
    name = os.fspath(location)
    try:
        url = make_url(name) if "://" in name else URL.create("sqlite", database=name)
    except (exc.ArgumentError, ValueError):
        # The text may hold a password, so it is not repeated.
        raise LedgerUnavailable(
            say(
                "The ledger's URL cannot be read. Write postgresql://user:password@host/database, "
                "or give a file name.",
                "Die URL des Journals ist nicht lesbar. Bitte "
                "`postgresql://user:password@host/database` oder einen Dateinamen angeben.",
            )
        ) from None
    backend = url.get_backend_name()
    if backend in ("postgresql", "postgres"):
        return url.set(drivername="postgresql+psycopg")
    if backend != "sqlite":
        raise LedgerUnavailable(
            say(
                "A ledger lives in SQLite or PostgreSQL, not in {backend}.",
                "Ein Journal liegt in SQLite oder PostgreSQL, nicht in {backend}.",
                backend=quoted(backend),
            )
        )
    if not url.database or url.database == ":memory:":
        raise LedgerUnavailable(
            say(
                "An SQLite ledger needs a file name.",
                "Ein Journal in SQLite braucht einen Dateinamen.",
            )
        )
    # Absolute, so that connections opened after a change of folder reach the same file.
    return URL.create("sqlite", database=str(Path(url.database).expanduser().absolute()))


class Database:
    def __init__(self, location: str | os.PathLike[str], *, create: bool = False) -> None:
        self.url = database_url(location)
        self.file = Path(self.url.database or "") if self.url.drivername == "sqlite" else None
        options: dict[str, Any] = {}
        if self.file:
            options["creator"] = partial(sqlite.connect, self.file, create=create)
        # The log only grows, so readers need no snapshot; writers open their own transaction.
        self._engine = create_engine(
            self.url,
            isolation_level="AUTOCOMMIT",
            hide_parameters=True,
            # One beyond the pool is closed after each use, and PostgreSQL forks for each new one.
            pool_size=16,
            max_overflow=34,
            pool_use_lifo=True,
            pool_reset_on_return=None,
            **options,
        )
        self._driver_error: type[Exception] = self._engine.dialect.loaded_dbapi.Error
        self._begin: Callable[[Any, float], bool] = sqlite.begin
        self._require_usable: Callable[[Any, Any, object], None]
        if self.file:
            self._require_usable = partial(sqlite.require_same_file, str(self.file))
        else:
            from regledger.store import postgres

            event.listen(self._engine, "do_connect", postgres.connect)
            self._begin, self._require_usable = postgres.begin, postgres.ping_if_idle
        event.listen(self._engine, "checkout", self._require_usable)
        # The way through the pool takes a fifth of an append's time, so one connection stays out.
        self._spare: list[Connection] = []

    def __str__(self) -> str:
        if self.file:
            return str(self.file)
        public = self.url.set(drivername="postgresql").difference_update_query(["password"])
        return public.render_as_string(hide_password=True)

    def close(self) -> None:
        with suppress(IndexError):
            while True:
                self._spare.pop().close()
        self._engine.dispose()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def reading(self) -> "_Use":
        return _Use(self)

    def _release(self, connection: Connection, error: BaseException | None) -> None:
        if error and isinstance(error, self._driver_error):
            # SQLAlchemy has not seen it, and would hand the connection out again.
            connection.invalidate()
        if self._spare or connection.invalidated or connection.in_transaction():
            connection.close()
        else:
            self._spare.append(connection)

    def _word(self, error: BaseException) -> None:
        """Raises a fault of the database as a refusal."""
        if isinstance(error, exc.DBAPIError | exc.TimeoutError | self._driver_error):
            cause = str(getattr(error, "orig", error)).strip().partition("\n")[0]
            raise self._unusable(
                next((each for each in _SQLITE_FAULTS if each.en == cause), cause)
            ) from error

    def _unusable(self, cause: Text | str) -> LedgerUnavailable:
        return LedgerUnavailable(
            say(
                "The ledger {ledger} cannot be used: {cause}",
                "Das Journal {ledger} ist nicht nutzbar: {cause}",
                ledger=str(self),
                cause=cause,
            )
        )

    def _connect(self) -> Connection:
        try:
            spare = self._spare.pop()
        except IndexError:
            return self._engine.connect()
        try:
            pooled = spare.connection
            self._require_usable(pooled.dbapi_connection, pooled, None)
        except exc.InvalidatePoolError:
            spare.invalidate()
            spare.close()
            self.close()
            return self._engine.connect()
        return spare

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

    def _abandon(self, connection: Connection, driver: Any) -> None:
        try:
            driver.rollback()
        except self._driver_error:
            # Closing the connection ends whatever is left of the transaction.
            connection.invalidate()

    def is_locked(self) -> bool:
        with self.reading() as connection:
            driver = driver_of(connection)
            try:
                return not self._begin(driver, 0)
            except self._driver_error:
                # A ledger that can only be read has no writers.
                return False
            finally:
                self._abandon(connection, driver)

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
                    connection.exec_driver_sql("PRAGMA journal_mode = WAL")
                    return
                except exc.OperationalError as error:
                    if "locked" not in str(error.orig) or time.monotonic() > deadline:
                        raise
            time.sleep(0.02)


# Classes, since a generator's context would cost a single append a twentieth of its time.
class _Use:
    def __init__(self, database: Database) -> None:
        self._database = database

    def __enter__(self) -> Connection:
        try:
            self._connection = self._database._connect()
        except Exception as error:
            self._database._word(error)
            raise
        return self._connection

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        self._database._release(self._connection, error)
        if error:
            self._database._word(error)


class _Transaction:
    def __init__(self, database: Database, connection: Connection, seconds: float) -> None:
        self._database, self._connection, self._seconds = database, connection, seconds
        self._driver = driver_of(connection)

    def __enter__(self) -> None:
        try:
            if not self._database._begin(self._driver, self._seconds):
                raise self._database._unusable(_LOCKED)
        except BaseException:
            self._database._abandon(self._connection, self._driver)
            raise

    def __exit__(self, failure: object, *_: object) -> None:
        is_open = True
        try:
            if not failure:
                self._driver.execute("COMMIT")
                is_open = False
        finally:
            if is_open:
                self._database._abandon(self._connection, self._driver)


def driver_of(connection: Connection) -> Any:
    return connection.connection.dbapi_connection


def fetch(connection: Connection, statement: str, *parameters: object) -> list[Any]:
    """For the few statements in every question and append, which SQLAlchemy would slow by half."""
    if connection.dialect.name == "sqlite":
        return list(connection.connection.dbapi_connection.execute(statement, parameters))  # type: ignore
    cursor = driver_of(connection).execute(statement.replace("?", "%s"), parameters)
    return [] if cursor.rownumber is None else list(cursor.fetchall())
