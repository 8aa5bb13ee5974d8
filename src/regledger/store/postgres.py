"""PostgreSQL's connections: none hangs for ever, and all work behind a pooler."""

import time
from typing import Any

import psycopg
from psycopg.pq import TransactionStatus
from sqlalchemy import exc
from sqlalchemy.pool import ConnectionPoolEntry

# The server ends a writer that is silent for this long, and with it the write lock.
FROZEN_SECONDS = 20
SILENT_SECONDS = 35
_PING_SECONDS = 2
_IDLE_SECONDS = 0.05
_LOCK = int.from_bytes(b"regledgr")
_OPTIONS: dict[str, Any] = {
    "client_encoding": "utf8",
    "connect_timeout": 5,
    "keepalives_idle": 10,
    "keepalives_interval": 5,
    "tcp_user_timeout": 20_000,
    "autocommit": True,
}


class _Connection(psycopg.Connection[Any]):
    """A frozen server or proxy still acknowledges packets, so keepalives do not notice it."""

    patience: float | None = None

    def wait(self, gen: Any, interval: float = 0.1, timeout: float | None = None) -> Any:
        seconds = timeout or self.patience or SILENT_SECONDS
        try:
            return super().wait(gen, interval, seconds)
        except Exception as error:
            if self.pgconn.transaction_status != TransactionStatus.ACTIVE:
                raise
            self.pgconn.finish()
            raise psycopg.OperationalError(f"no answer within {seconds} seconds") from error


def connect(_: object, __: object, arguments: list[Any], options: dict[str, Any]) -> _Connection:
    connection = _Connection.connect(*arguments, **options | _OPTIONS)
    (process,) = next(connection.execute("SELECT pg_backend_pid()"))
    # A pooler names a process of its own, and hands each transaction to another of the server's.
    if process != connection.info.backend_pid:
        connection.prepare_threshold = None
    return connection


def ping_if_idle(driver: _Connection, pooled: ConnectionPoolEntry, _: object) -> None:
    """The server may have restarted. A connection in steady use is spared the round trip."""
    now = time.monotonic()
    last, pooled.info["used"] = pooled.info.get("used", now), now
    if now - last > _IDLE_SECONDS:
        try:
            driver.patience = _PING_SECONDS
            driver.execute("SELECT 1")
        except psycopg.Error:
            raise exc.InvalidatePoolError from None
        finally:
            driver.patience = None


def begin(driver: _Connection, seconds: float) -> bool:
    """Takes the write lock, if it comes free in time. Settings last for the transaction only."""
    try:
        # Read committed, whatever the default: after waiting we must see the last writer's rows.
        driver.execute(
            "BEGIN ISOLATION LEVEL READ COMMITTED; "
            f"SET LOCAL lock_timeout = {max(1, int(seconds * 1000))}; "
            f"SET LOCAL idle_in_transaction_session_timeout = {int(FROZEN_SECONDS * 1000)}; "
            f"SELECT pg_advisory_xact_lock({_LOCK}), CASE current_setting('synchronous_commit') "
            "WHEN 'off' THEN set_config('synchronous_commit', 'on', true) END",
            prepare=False,
        )
    except psycopg.errors.LockNotAvailable:
        return False
    return True
