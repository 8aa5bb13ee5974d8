"""Where a ledger is: a file name, or a URL for SQLite or PostgreSQL as SQLAlchemy reads it.

Loading SQLAlchemy takes a third of a command's time, so names and plain URLs do without it.
"""

import re
from pathlib import Path
from typing import Any

from regledger.errors import LedgerUnavailable, quoted

_PLAIN_URL = re.compile(
    r"postgres(?:ql)?://(?:(?P<user>[\w.-]+)(?::(?P<password>[\w.-]+))?@)?(?P<host>[\w.-]+)?"
    r"(?::(?P<port>[1-9][0-9]{0,4}))?/(?P<dbname>[\w.-]+)(?:\?host=(?P<folder>[\w./-]+))?"
)


def read(location: str) -> Path | dict[str, Any]:
    """SQLite's file, or the parameters of a connection to PostgreSQL."""
    if plain := _PLAIN_URL.fullmatch(location):
        given = {name: value for name, value in plain.groupdict().items() if value}
        return {"host" if name == "folder" else name: value for name, value in given.items()}
    name = _from_url(location) if "://" in location else location
    if isinstance(name, dict):
        return name
    if name in ("", ":memory:"):
        raise LedgerUnavailable(
            "An SQLite ledger needs a file name.", "Ein Journal in SQLite braucht einen Dateinamen."
        )
    # Absolute, so that connections opened after a change of folder reach the same file.
    return Path(name).expanduser().absolute()


def _from_url(location: str) -> str | dict[str, Any]:
    from sqlalchemy import exc, make_url

    try:
        url = make_url(location)
        if (backend := url.get_backend_name()) in ("postgresql", "postgres"):
            dialect = url.set(drivername="postgresql+psycopg").get_dialect()()
            return dict(dialect.create_connect_args(url)[1])
    except (exc.ArgumentError, ValueError):
        # The text may hold a password, so it is not repeated.
        raise LedgerUnavailable(
            "The ledger's URL cannot be read. Write postgresql://user:password@host/database, "
            "or give a file name.",
            "Die URL des Journals ist nicht lesbar. Bitte "
            "`postgresql://user:password@host/database` oder einen Dateinamen angeben.",
        ) from None
    if backend != "sqlite":
        raise LedgerUnavailable(
            "A ledger lives in SQLite or PostgreSQL, not in {backend}.",
            "Ein Journal liegt in SQLite oder PostgreSQL, nicht in {backend}.",
            backend=quoted(backend),
        )
    return url.database or ""


def without_password(location: str) -> str:
    from sqlalchemy import make_url

    public = make_url(location).set(drivername="postgresql").difference_update_query(["password"])
    return public.render_as_string(hide_password=True)
