"""A ledger in an SQLite file: on a local disk, on a network drive, or in a read-only folder."""

import ctypes
import sqlite3
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path, PurePath
from urllib.parse import quote

from sqlalchemy import (
    Connection,
    NullPool,
    QueuePool,
    create_engine,
    delete,
    event,
    exc,
    insert,
    text,
)

from regledger.store.backend import LOCK_WAIT_SECONDS, pool_options
from regledger.store.chain import Row
from regledger.store.tables import events

# Once the write-ahead log is larger than this, the next writer copies it into the file.
LOG_BYTES = 8 * 2**20
_MOUNTS = Path("/proc/mounts")
_REMOTE_SYSTEMS = ("nfs", "nfs4", "cifs", "smb3", "smbfs", "9p", "fuse.sshfs", "davfs")
_WINDOWS_REMOTE_DRIVE = 4
_GUARDS = text("SELECT name, sql FROM sqlite_master WHERE type = 'trigger' AND tbl_name = 'events'")
# There is one trigger each against UPDATE, DELETE and REPLACE.
_NUMBER_OF_GUARDS = 3


class SQLite:
    def __init__(self, file: Path, *, create: bool) -> None:
        self._file = file
        # SQLite keeps the write-ahead log beside the file that a link leads to.
        self._log = Path(f"{file.resolve()}-wal")
        self._mode = "rwc" if create else "rw"
        self.engine = create_engine(
            "sqlite://", creator=self._connect, poolclass=QueuePool, **pool_options()
        )
        event.listen(self.engine, "checkout", self._require_same_file)
        # Compiled here, so that rows go in as the tuples that they are. Turning each into a
        # dictionary and back would cost a batch a tenth of its time.
        self._insert = str(insert(events).compile(self.engine))
        # Without a pool, so that a writer who holds the lock never waits for a connection.
        self._checkpointer = create_engine("sqlite://", creator=self._connect, poolclass=NullPool)

    def prepare_new_ledger(self, connection: Connection) -> None:
        """Switches to the write-ahead log, a setting that SQLite keeps in the file."""
        if is_on_network_drive(self._file):
            # The write-ahead log needs memory that all its users share. Two machines share none.
            return
        # SQLite does not wait for a lock in this statement, so we do.
        deadline = time.monotonic() + LOCK_WAIT_SECONDS
        while True:
            try:
                connection.execute(text("PRAGMA journal_mode = WAL"))
                return
            except exc.OperationalError as error:
                if not _is_busy(error) or time.monotonic() > deadline:
                    raise
            time.sleep(0.02)

    def take_write_lock(self, connection: Connection, seconds: float) -> bool:
        if self._size_of_log() > LOG_BYTES:
            if not _begin_writing(connection, seconds):
                return False
            self._checkpoint()
            # Only a transaction that begins after the checkpoint can start the log afresh.
            connection.rollback()
        return _begin_writing(connection, seconds)

    def append(self, connection: Connection, rows: Sequence[Row]) -> None:
        connection.exec_driver_sql(self._insert, list(rows))

    def is_guarded(self, connection: Connection) -> bool:
        return len(connection.execute(_GUARDS).all()) >= _NUMBER_OF_GUARDS

    def empty_log(self, connection: Connection) -> None:
        guards = {row.name: row.sql for row in connection.execute(_GUARDS)}
        connection.execute(text("DROP TRIGGER IF EXISTS events_refuse_delete"))
        connection.execute(delete(events))
        if "events_refuse_delete" in guards:
            connection.exec_driver_sql(guards["events_refuse_delete"])

    def encoding(self, connection: Connection) -> str:
        return "UTF8"

    def server_time(self, connection: Connection) -> None:
        return None

    def _checkpoint(self) -> None:
        """Copies the write-ahead log into the file. The caller must hold the write lock.

        Before 3.51.3, SQLite can damage the file if one connection begins a checkpoint just as
        another commits and starts the log afresh (sqlite.org/wal.html#walresetbug). SQLite's
        automatic checkpoints run outside the lock, so they are switched off. Under the lock
        nobody can commit. It takes a second connection, since none can checkpoint within its
        own transaction.
        """
        with self._checkpointer.connect() as connection:
            connection.execute(text("PRAGMA wal_checkpoint(PASSIVE)"))

    def _connect(self) -> "_FileConnection":
        connection = _open(self._file, f"mode={self._mode}")
        try:
            connection.execute("PRAGMA synchronous = FULL")
            # On macOS a plain fsync leaves data in the drive's cache.
            connection.execute("PRAGMA fullfsync = ON")
            connection.execute("PRAGMA wal_autocheckpoint = 0")
            connection.execute(f"PRAGMA journal_size_limit = {LOG_BYTES}")
        except sqlite3.Error as error:
            connection.close()
            # Even a reader must create the write-ahead log, which fails in a read-only folder. If
            # there is no such log, the file holds all data, and can be read as a snapshot.
            is_read_only = error.sqlite_errorname.startswith(("SQLITE_CANTOPEN", "SQLITE_READONLY"))
            if not is_read_only or self._size_of_log() > 0:
                raise
            connection = _open(self._file, "mode=ro&immutable=1")
            connection.is_snapshot = True
        connection.identity = self._identity(connection)
        return connection

    def _require_same_file(self, connection: "_FileConnection", *_: object) -> None:
        """Makes the pool renew its connections if the file has been deleted or replaced.

        SQLite itself would go on using the old file.
        """
        if self._identity(connection) != connection.identity:
            # The idle ones must be closed before the new file is opened.
            self.engine.dispose()
            raise exc.DisconnectionError

    def _identity(self, connection: "_FileConnection") -> object:
        """Returns a value that changes if the file is replaced, or for a snapshot, written to."""
        try:
            status = self._file.stat()
        except OSError:
            return None
        if connection.is_snapshot:
            return status.st_ino, status.st_mtime_ns, self._size_of_log()
        return status.st_ino

    def _size_of_log(self) -> int:
        try:
            return self._log.stat().st_size
        except OSError:
            return 0


class _FileConnection(sqlite3.Connection):
    """A connection that remembers which file it opened."""

    identity: object = None
    # Whether it was opened on the promise that the file does not change.
    is_snapshot = False


def _begin_writing(connection: Connection, seconds: float) -> bool:
    has_own_limit = seconds != LOCK_WAIT_SECONDS
    if has_own_limit:
        _wait_at_most(connection, seconds)
    try:
        connection.exec_driver_sql("BEGIN IMMEDIATE")
    except exc.OperationalError as error:
        if _is_busy(error):
            return False
        raise
    finally:
        if has_own_limit:
            _wait_at_most(connection, LOCK_WAIT_SECONDS)
    return True


def _wait_at_most(connection: Connection, seconds: float) -> None:
    connection.exec_driver_sql(f"PRAGMA busy_timeout = {int(seconds * 1000)}")


def _is_busy(error: exc.OperationalError) -> bool:
    return getattr(error.orig, "sqlite_errorname", "").startswith("SQLITE_BUSY")


def uri(file: PurePath) -> str:
    """Returns a URI without a host, since SQLite refuses the `file://server/share` of `as_uri`."""
    path = file.as_posix()
    return f"file://{'' if path.startswith('/') else '/'}{quote(path, safe='/:')}"


def _open(file: Path, options: str) -> _FileConnection:
    return sqlite3.connect(
        f"{uri(file)}?{options}",
        uri=True,
        timeout=LOCK_WAIT_SECONDS,
        isolation_level=None,
        check_same_thread=False,
        factory=_FileConnection,
    )


def is_on_network_drive(file: PurePath) -> bool:
    drive = file.drive.removeprefix("\\\\?\\")
    if drive.startswith(("\\\\", "UNC")):
        return True
    if sys.platform == "win32":
        return bool(ctypes.windll.kernel32.GetDriveTypeW(f"{drive}\\") == _WINDOWS_REMOTE_DRIVE)
    with suppress(OSError):
        mounts = (line.split() for line in _MOUNTS.read_text(errors="replace").splitlines())
        systems = {Path(mount[1].replace("\\040", " ")): mount[2] for mount in mounts}
        nearest = (systems[f] for f in Path(file).resolve().parents if f in systems)
        return next(nearest, "") in _REMOTE_SYSTEMS
    return False
