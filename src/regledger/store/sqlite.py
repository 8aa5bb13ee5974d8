"""SQLite's file: on a local disk, on a network drive, or in a folder that can only be read."""

import ctypes
import os
import sqlite3
import sys
from contextlib import suppress
from pathlib import Path, PurePath
from urllib.parse import quote

from sqlalchemy import exc
from sqlalchemy.pool import ConnectionPoolEntry

BUSY_SECONDS = 30
# For new files. An event of some 350 bytes rewrites three pages, and then waits for the disk.
_PAGE_BYTES = 2048
_LOG_BYTES = 8 * 2**20
_MOUNTS = Path("/proc/mounts")
_REMOTE_SYSTEMS = ("nfs", "nfs4", "cifs", "smb3", "smbfs", "9p", "fuse.sshfs", "davfs")
_WINDOWS_REMOTE_DRIVE = 4


class _Snapshot(sqlite3.Connection):
    """Opened on the promise that the file does not change."""


def uri(file: PurePath) -> str:
    """With an empty authority: SQLite refuses `file://server/share`, as `as_uri` would give."""
    path = file.as_posix()
    return f"file://{'' if path.startswith('/') else '/'}{quote(path, safe='/:')}"


def connect(file: Path, *, create: bool) -> sqlite3.Connection:
    connection = sqlite3.connect(
        f"{uri(file)}?mode={'rwc' if create else 'rw'}",
        uri=True,
        timeout=BUSY_SECONDS,
        check_same_thread=False,
    )
    try:
        if create:
            connection.execute(f"PRAGMA page_size = {_PAGE_BYTES}")
        connection.execute("PRAGMA synchronous = FULL")
    except sqlite3.OperationalError as error:
        connection.close()
        # Even a reader must create the write-ahead log. Where there is none, the file is whole.
        is_read_only = error.sqlite_errorname.startswith(("SQLITE_CANTOPEN", "SQLITE_READONLY"))
        if not is_read_only or _has_write_ahead_log(file):
            raise
        return sqlite3.connect(
            f"{uri(file)}?mode=ro&immutable=1", uri=True, check_same_thread=False, factory=_Snapshot
        )
    # On macOS a plain fsync leaves data in the drive's cache.
    connection.execute("PRAGMA fullfsync = ON")
    connection.execute(f"PRAGMA wal_autocheckpoint = {_LOG_BYTES // _PAGE_BYTES}")
    return connection


def _has_write_ahead_log(file: Path | str) -> bool:
    log = Path(f"{file}-wal")
    return log.exists() and log.stat().st_size > 0


def require_same_file(file: str, driver: object, pooled: ConnectionPoolEntry, _: object) -> None:
    """SQLite would go on using a file that was deleted or replaced under it."""
    identity: object
    try:
        identity = (status := os.stat(file)).st_ino  # noqa: PTH116 (in every append)
        if isinstance(driver, _Snapshot):
            identity = status.st_ino, status.st_mtime_ns, _has_write_ahead_log(file)
    except OSError:
        identity = None
    if pooled.info.setdefault("identity", identity) != identity:
        raise exc.InvalidatePoolError


def begin(driver: sqlite3.Connection, seconds: float) -> bool:
    """Takes the write lock, if it comes free in time."""
    if seconds != BUSY_SECONDS:
        driver.execute(f"PRAGMA busy_timeout = {int(seconds * 1000)}")
    try:
        driver.execute("BEGIN IMMEDIATE")
    except sqlite3.OperationalError as error:
        if not error.sqlite_errorname.startswith("SQLITE_BUSY"):
            raise
        return False
    finally:
        if seconds != BUSY_SECONDS:
            driver.execute(f"PRAGMA busy_timeout = {BUSY_SECONDS * 1000}")
    return True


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
