"""The connection to SQLite or PostgreSQL, and the one write lock."""

import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Self

from sqlalchemy import URL, Connection, create_engine, event, exc, make_url
from sqlalchemy.pool import ConnectionPoolEntry

from regledger.errors import LedgerUnavailable

LOCK_WAIT_SECONDS = 60
_IDLE_SECONDS = 0.05
# Without these a server that vanished from the network would hold a request for hours.
_POSTGRES_OPTIONS = {
    "client_encoding": "utf8",
    "connect_timeout": 5,
    "keepalives_idle": 10,
    "keepalives_interval": 5,
    "tcp_user_timeout": 20_000,
}
_POSTGRES_LOCK = int.from_bytes(b"regledgr")


def database_url(location: str | os.PathLike[str]) -> URL:
    """A file name, or a URL for SQLite or PostgreSQL."""
    name = os.fspath(location)
    try:
        url = make_url(name) if "://" in name else URL.create("sqlite", database=name)
    except (exc.ArgumentError, ValueError):
        # The text may hold a password, so it is not repeated.
        raise LedgerUnavailable(
            "The ledger's URL cannot be read. Write postgresql://user:password@host/database, "
            "or give a file name."
        ) from None
    backend = url.get_backend_name()
    if backend in ("postgresql", "postgres"):
        return url.set(drivername="postgresql+psycopg")
    if backend != "sqlite":
        raise LedgerUnavailable(f"A ledger lives in SQLite or PostgreSQL, not in {backend!r}.")
    if not url.database or url.database == ":memory:":
        raise LedgerUnavailable("An SQLite ledger needs a file name.")
    # Absolute, so that connections opened after a change of folder reach the same file.
    return URL.create("sqlite", database=str(Path(url.database).expanduser().absolute()))


class Database:
    def __init__(self, location: str | os.PathLike[str], *, create: bool = False) -> None:
        self.url = database_url(location)
        self.file = Path(self.url.database or "") if self.url.drivername == "sqlite" else None
        self._mode = "rwc" if create else "rw"
        options: dict[str, Any] = {"creator": self._connect_sqlite}
        if not self.file:
            options = {"connect_args": _POSTGRES_OPTIONS}
        # The log only grows, so readers need no snapshot; writers open their own transaction.
        self._engine = create_engine(
            self.url,
            isolation_level="AUTOCOMMIT",
            hide_parameters=True,
            max_overflow=45,
            pool_reset_on_return=None,
            **options,
        )
        self._driver_error: type[Exception] = self._engine.dialect.loaded_dbapi.Error
        if self.file:
            event.listen(self._engine, "checkout", self._require_same_file)
        else:
            event.listen(self._engine, "connect", _set_up_postgres)
            event.listen(self._engine, "checkout", self._ping_if_idle)

    def _connect_sqlite(self) -> sqlite3.Connection:
        assert self.file
        connection = sqlite3.connect(
            f"{self.file.as_uri()}?mode={self._mode}",
            uri=True,
            timeout=LOCK_WAIT_SECONDS,
            check_same_thread=False,
        )
        connection.execute("PRAGMA synchronous = FULL")
        # On macOS a plain fsync leaves data in the drive's cache.
        connection.execute("PRAGMA fullfsync = ON")
        return connection

    def _require_same_file(self, _: object, pooled: ConnectionPoolEntry, __: object) -> None:
        """SQLite would go on writing into a file that was deleted or replaced under it."""
        assert self.file
        try:
            inode = self.file.stat().st_ino
        except OSError:
            inode = None
        if pooled.info.setdefault("inode", inode) != inode:
            raise exc.InvalidatePoolError

    def _ping_if_idle(self, driver: Any, pooled: ConnectionPoolEntry, _: object) -> None:
        """The server may have restarted. A connection in steady use is spared the round trip."""
        now = time.monotonic()
        last, pooled.info["used"] = pooled.info.get("used", now), now
        try:
            if now - last > _IDLE_SECONDS:
                driver.execute("SELECT 1")
        except self._driver_error:
            raise exc.InvalidatePoolError from None

    def __str__(self) -> str:
        if self.file:
            return str(self.file)
        public = self.url.set(drivername="postgresql").difference_update_query(["password"])
        return public.render_as_string(hide_password=True)

    def close(self) -> None:
        self._engine.dispose()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        try:
            with self._engine.connect() as connection:
                try:
                    yield connection
                except self._driver_error:
                    # SQLAlchemy has not seen it, and would hand the connection out again.
                    connection.invalidate()
                    raise
        except (exc.DBAPIError, exc.TimeoutError, self._driver_error) as error:
            cause = str(getattr(error, "orig", error)).strip().partition("\n")[0]
            raise LedgerUnavailable(f"The ledger {self} cannot be used: {cause}") from error

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """One transaction under the ledger's only write lock.

        Positions and times are handed out under this lock, so events become visible in their
        order. With a sequence instead, a slow transaction would commit into the past, and the
        same question would get two answers.
        """
        with self.reading() as connection:
            driver = driver_of(connection)
            try:
                driver.execute("BEGIN IMMEDIATE" if self.file else _BEGIN_POSTGRES)
                yield connection
                driver.execute("COMMIT")
            except BaseException:
                _abandon(connection)
                raise

    def use_write_ahead_log(self) -> None:
        """SQLite keeps this in the file. It does not wait for a lock here, so we do."""
        deadline = time.monotonic() + LOCK_WAIT_SECONDS
        while self.file:
            with self.reading() as connection:
                try:
                    connection.exec_driver_sql("PRAGMA journal_mode = WAL")
                    return
                except exc.OperationalError as error:
                    if "locked" not in str(error.orig) or time.monotonic() > deadline:
                        raise
            time.sleep(0.02)


# Read committed, whatever the server's default: after waiting we must see the last writer's rows.
_BEGIN_POSTGRES = (
    f"BEGIN ISOLATION LEVEL READ COMMITTED; SELECT pg_advisory_xact_lock({_POSTGRES_LOCK})"
)


def driver_of(connection: Connection) -> Any:
    return connection.connection.dbapi_connection


def fetch(connection: Connection, statement: str, *parameters: object) -> list[Any]:
    """For the few statements in every question and append, which SQLAlchemy would slow by half."""
    if connection.dialect.name == "sqlite":
        return list(driver_of(connection).execute(statement, parameters))
    cursor = driver_of(connection).execute(statement.replace("?", "%s"), parameters)
    return [] if cursor.rownumber is None else list(cursor.fetchall())


def _abandon(connection: Connection) -> None:
    try:
        connection.exec_driver_sql("ROLLBACK")
    except exc.SQLAlchemyError:
        # Closing the connection ends whatever is left of the transaction.
        connection.invalidate()


def _set_up_postgres(connection: Any, _: object) -> None:
    connection.execute(f"SET lock_timeout = '{LOCK_WAIT_SECONDS}s'")
    connection.execute(
        "SELECT set_config('synchronous_commit', 'on', false) "
        "WHERE current_setting('synchronous_commit') = 'off'"
    )
    connection.commit()
