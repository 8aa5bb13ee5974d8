"""A ledger in PostgreSQL. No connection hangs for ever, and all of them work behind a pooler."""

import os
import time
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from typing import Any

import orjson
import psycopg
from psycopg.pq import TransactionStatus
from sqlalchemy import (
    JSON,
    Connection,
    Text,
    bindparam,
    cast,
    create_engine,
    delete,
    event,
    exc,
    func,
    insert,
    literal_column,
    select,
    text,
)

from regledger.store.backend import pool_options
from regledger.store.chain import Row
from regledger.store.tables import events

# The server ends a writer that is silent for this long, and with it the write lock.
FROZEN_SECONDS = 20
# We give up a server that is silent for this long.
SILENT_SECONDS = 35
_PING_SECONDS = 2
_JUST_USED_SECONDS = 0.05
_CONNECT_SECONDS = 5
_LOCK = int.from_bytes(b"regledgr")
# A parameter that the user has set overrides these.
_DEFAULTS = {"keepalives_idle": 10, "keepalives_interval": 5, "tcp_user_timeout": 20_000}

# The settings last for this transaction only, as a pooler requires. The isolation is "read
# committed" whatever the default, since the last writer's rows must show after the wait. And a
# commit always waits for the disk.
_TAKE_LOCK = """
BEGIN ISOLATION LEVEL READ COMMITTED;
SET LOCAL lock_timeout = {wait};
SET LOCAL idle_in_transaction_session_timeout = {frozen};
SELECT pg_advisory_xact_lock({lock}),
    CASE current_setting('synchronous_commit')
    WHEN 'off' THEN set_config('synchronous_commit', 'on', true) END
"""
# All rows go in one statement, as JSON. With COPY or a pipeline of statements, the server could
# not end a writer that freezes halfway, and the lock would stay taken.
_ROWS = func.json_populate_recordset(
    literal_column("NULL::events"), cast(bindparam("rows", type_=Text), JSON)
).table_valued(*Row._fields)
_APPEND = insert(events).from_select(Row._fields, select(_ROWS))
_GUARDS = text(
    "SELECT count(*) FROM pg_trigger WHERE tgrelid = 'events'::regclass AND tgenabled <> 'D'"
)


class PostgreSQL:
    def __init__(self, parameters: Mapping[str, Any]) -> None:
        self.engine = create_engine(
            "postgresql+psycopg://",
            creator=lambda: _ImpatientConnection.connect(**with_defaults(parameters)),
            use_native_hstore=False,
            **pool_options(),
        )
        event.listen(self.engine, "connect", _adapt_to_pooler)
        event.listen(self.engine, "checkout", self._require_answer)

    def prepare_new_ledger(self, connection: Connection) -> None:
        """Does nothing, since PostgreSQL needs no preparation."""

    def take_write_lock(self, connection: Connection, seconds: float) -> bool:
        # To PostgreSQL a timeout of 0 means none at all.
        statements = _TAKE_LOCK.format(
            wait=max(1, int(seconds * 1000)), frozen=int(FROZEN_SECONDS * 1000), lock=_LOCK
        )
        try:
            connection.exec_driver_sql(statements)
        except exc.OperationalError as error:
            if isinstance(error.orig, psycopg.errors.LockNotAvailable):
                return False
            raise
        return True

    def append(self, connection: Connection, rows: Sequence[Row]) -> None:
        connection.execute(
            _APPEND, {"rows": orjson.dumps([row._asdict() for row in rows]).decode()}
        )

    def is_guarded(self, connection: Connection) -> bool:
        return bool(connection.scalar(_GUARDS))

    def empty_log(self, connection: Connection) -> None:
        connection.execute(text("ALTER TABLE events DISABLE TRIGGER events_refuse_change"))
        connection.execute(delete(events))
        connection.execute(text("ALTER TABLE events ENABLE ALWAYS TRIGGER events_refuse_change"))

    def encoding(self, connection: Connection) -> str:
        return str(connection.scalar(select(func.current_setting("server_encoding"))))

    def server_time(self, connection: Connection) -> datetime:
        # In seconds, which read the same under every DateStyle.
        query = select(func.date_part("epoch", func.clock_timestamp()))
        return datetime.fromtimestamp(connection.execute(query).scalar_one(), UTC)

    def _require_answer(self, connection: "_ImpatientConnection", *_: object) -> None:
        """Makes the pool renew its connections if this one is dead, as after a server's restart.

        This is SQLAlchemy's `pool_pre_ping`, with a shorter limit than other statements have. A
        connection in steady use is spared the round trip.
        """
        last_use, connection.used_at = connection.used_at, time.monotonic()
        if abs(connection.used_at - last_use) < _JUST_USED_SECONDS:
            return
        connection.patience = _PING_SECONDS
        try:
            self.engine.dialect.do_ping(connection)  # type: ignore[arg-type]
        except psycopg.Error as error:
            raise exc.InvalidatePoolError from error
        finally:
            connection.patience = None


def with_defaults(parameters: Mapping[str, Any]) -> dict[str, Any]:
    """Adds our limits on waiting, where the user has set none."""
    defaults: dict[str, Any] = dict(_DEFAULTS)
    # A service file may set a limit of its own, which ours would override.
    has_service = "service" in parameters or "PGSERVICE" in os.environ
    if "PGCONNECT_TIMEOUT" not in os.environ and not has_service:
        defaults["connect_timeout"] = _CONNECT_SECONDS
    return {**defaults, **parameters, "client_encoding": "utf8"}


class _ImpatientConnection(psycopg.Connection[Any]):
    """A connection that gives up a server which does not answer.

    A frozen server or proxy still acknowledges packets, so keepalives do not notice it.
    """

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


def _adapt_to_pooler(connection: _ImpatientConnection, _: object) -> None:
    """Switches prepared statements off behind a pooler, which moves us between server processes.

    A pooler is known by the process number that it gave us, which is not the server's.
    """
    if connection.execute("SELECT pg_backend_pid()").fetchone() != (connection.info.backend_pid,):
        connection.prepare_threshold = None
