"""PostgreSQL's connections: none hangs for ever, and all work behind a pooler."""

import time
from collections.abc import Mapping
from typing import Any

import psycopg
from psycopg.pq import TransactionStatus

Error = psycopg.Error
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


class Connection(psycopg.Connection[Any]):
    """A frozen server or proxy still acknowledges packets, so keepalives do not notice it."""

    is_sqlite = False
    patience: float | None = None
    used_at = 0.0

    def wait(self, gen: Any, interval: float = 0.1, timeout: float | None = None) -> Any:
        seconds = timeout or self.patience or SILENT_SECONDS
        try:
            return super().wait(gen, interval, seconds)
        except Exception as error:
            if self.pgconn.transaction_status != TransactionStatus.ACTIVE:
                raise
            self.pgconn.finish()
            raise psycopg.OperationalError(f"no answer within {seconds} seconds") from error

    def fetch(self, statement: str, *values: object) -> list[Any]:
        cursor = self.execute(statement.replace("?", "%s") if values else statement, values or None)
        return [] if cursor.rownumber is None else cursor.fetchall()

    def begin(self, seconds: float) -> bool:
        """Settings last for the transaction only."""
        try:
            # Read committed, whatever the default: after waiting, the last writer's rows must show.
            self.execute(
                "BEGIN ISOLATION LEVEL READ COMMITTED; "
                f"SET LOCAL lock_timeout = {max(1, int(seconds * 1000))}; "
                f"SET LOCAL idle_in_transaction_session_timeout = {int(FROZEN_SECONDS * 1000)}; "
                f"SELECT pg_advisory_xact_lock({_LOCK}), "
                "CASE current_setting('synchronous_commit') "
                "WHEN 'off' THEN set_config('synchronous_commit', 'on', true) END",
                prepare=False,
            )
        except psycopg.errors.LockNotAvailable:
            return False
        return True

    def is_usable(self) -> bool:
        """The server may have restarted. A connection in steady use is spared the round trip."""
        last, self.used_at = self.used_at, time.monotonic()
        if self.used_at - last <= _IDLE_SECONDS:
            return not self.closed
        try:
            self.patience = _PING_SECONDS
            self.execute("SELECT 1")
        except psycopg.Error:
            return False
        finally:
            self.patience = None
        return True


def connect(parameters: Mapping[str, Any]) -> Connection:
    connection = Connection.connect(**{**parameters, **_OPTIONS})
    ((process,),) = connection.fetch("SELECT pg_backend_pid()")
    # A pooler names a process of its own, and hands each transaction to another of the server's.
    if process != connection.info.backend_pid:
        connection.prepare_threshold = None
    connection.used_at = time.monotonic()
    return connection
