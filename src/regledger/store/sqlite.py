"""SQLite's file: on a local disk, on a network drive, or in a folder that can only be read."""

import ctypes
import os
import sqlite3
import sys
from contextlib import suppress
from pathlib import Path, PurePath
from typing import Any
from urllib.parse import quote

BUSY_SECONDS = 30
# For new files. An event of some 350 bytes rewrites three pages, and then waits for the disk.
_PAGE_BYTES = 2048
_LOG_BYTES = 8 * 2**20
_MOUNTS = Path("/proc/mounts")
_REMOTE_SYSTEMS = ("nfs", "nfs4", "cifs", "smb3", "smbfs", "9p", "fuse.sshfs", "davfs")
_WINDOWS_REMOTE_DRIVE = 4


class Connection(sqlite3.Connection):
    is_sqlite = True
    file = ""
    # Opened on the promise that the file does not change.
    is_snapshot = False
    identity: object = None

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._cursor = self.cursor()

    def fetch(self, statement: str, *values: object) -> list[Any]:
        return self._cursor.execute(statement, values).fetchall()

    def begin(self, seconds: float) -> bool:
        if seconds != BUSY_SECONDS:
            self.execute(f"PRAGMA busy_timeout = {int(seconds * 1000)}")
        try:
            self._cursor.execute("BEGIN IMMEDIATE")
        except sqlite3.OperationalError as error:
            if not error.sqlite_errorname.startswith("SQLITE_BUSY"):
                raise
            return False
        finally:
            if seconds != BUSY_SECONDS:
                self.execute(f"PRAGMA busy_timeout = {BUSY_SECONDS * 1000}")
        return True

    def is_usable(self) -> bool:
        """SQLite would go on using a file that was deleted or replaced under it."""
        return self.identity_now() == self.identity

    def close(self) -> None:
        self.identity = object()
        super().close()

    def identity_now(self) -> object:
        try:
            status = os.stat(self.file)  # noqa: PTH116 (in every append)
            if self.is_snapshot:
                return status.st_ino, status.st_mtime_ns, _has_write_ahead_log(self.file)
        except OSError:
            return None
        return status.st_ino


def uri(file: PurePath) -> str:
    """With an empty authority: SQLite refuses `file://server/share`, as `as_uri` would give."""
    path = file.as_posix()
    return f"file://{'' if path.startswith('/') else '/'}{quote(path, safe='/:')}"


def connect(file: Path, *, create: bool) -> Connection:
    connection = _open(file, "mode=rwc" if create else "mode=rw")
    try:
        if create:
            connection.execute(f"PRAGMA page_size = {_PAGE_BYTES}")
        connection.execute("PRAGMA synchronous = FULL")
        # On macOS a plain fsync leaves data in the drive's cache.
        connection.execute("PRAGMA fullfsync = ON")
        connection.execute(f"PRAGMA wal_autocheckpoint = {_LOG_BYTES // _PAGE_BYTES}")
    except sqlite3.Error as error:
        connection.close()
        # Even a reader must create the write-ahead log. Where there is none, the file is whole.
        is_read_only = error.sqlite_errorname.startswith(("SQLITE_CANTOPEN", "SQLITE_READONLY"))
        if not is_read_only or _has_write_ahead_log(file):
            raise
        connection = _open(file, "mode=ro&immutable=1")
        connection.is_snapshot = True
    connection.file = str(file)
    connection.identity = connection.identity_now()
    return connection


def _open(file: Path, options: str) -> Connection:
    return sqlite3.connect(
        f"{uri(file)}?{options}",
        uri=True,
        timeout=BUSY_SECONDS,
        isolation_level=None,
        check_same_thread=False,
        factory=Connection,
    )


def _has_write_ahead_log(file: Path | str) -> bool:
    log = Path(f"{file}-wal")
    return log.exists() and log.stat().st_size > 0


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
