"""Where a ledger is: in an SQLite file, or on a PostgreSQL server.

A server is named in any way that PostgreSQL's library libpq accepts, or by an SQLAlchemy URL.
"""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from urllib.parse import unquote, unquote_plus

from sqlalchemy import URL, exc, make_url

from regledger.errors import LedgerUnavailable, quoted

Parameters = dict[str, Any]
"""The parameters of a connection to PostgreSQL, by libpq's names."""

_SERVER_URL = re.compile(r"\s*postgres(ql)?(\+\w+)?:", re.IGNORECASE)
# Pairs such as `host=db dbname=ledger`. A name such as `stand=2024.db` remains a file.
_STARTS_WITH_PAIR = re.compile(r"\s*\w+\s*=")
_SERVER_KEYWORD = re.compile(
    r"(^|[\s;'])(host|hostaddr|port|dbname|user|password|passfile|service|options|ssl\w+)\s*=",
    re.IGNORECASE,
)
_SECRET = re.compile(r"password|passwd|pwd|secret|scram_\w+_key", re.IGNORECASE)


def read(location: str) -> Path | Parameters:
    """Returns SQLite's file, or the parameters of a connection to PostgreSQL."""
    if _SERVER_URL.match(location):
        return _from_server_url(location)
    if _STARTS_WITH_PAIR.match(location) and _SERVER_KEYWORD.search(location):
        return _from_pairs(location)
    name = _file_in_url(location) if "://" in location else location
    if name in ("", ":memory:"):
        raise LedgerUnavailable("An SQLite ledger needs a file name.")
    # Absolute, so that connections opened after a change of folder reach the same file.
    return Path(name).expanduser().absolute()


def without_secrets(parameters: Mapping[str, Any]) -> str:
    """Returns a URL for messages, which names the same database and holds no password."""
    query = {name: str(value) for name, value in parameters.items() if not _SECRET.search(name)}
    host = port = None
    # Several hosts, or a socket's folder, stay in the query.
    if re.fullmatch(r"[\w.:-]+", query.get("host", "")):
        host = query.pop("host")
        if query.get("port", "").isdecimal():
            port = int(query.pop("port"))
    user, database = query.pop("user", None), query.pop("dbname", "")
    url = URL.create("postgresql", user, parameters.get("password"), host, port, database, query)
    address, mark, rest = url.render_as_string(hide_password=True).partition("?")
    return address + mark + rest.replace("+", "%20")


def _from_pairs(location: str) -> Parameters:
    if _is_file(location):
        raise LedgerUnavailable(
            "This folder has a file whose name is the connection string. An earlier release may "
            "have kept your ledger in it. Rename the file, and open it by its new name."
        )
    parameters = _read_by_libpq(location)
    if parameters is None:
        raise _unreadable()
    return parameters


def _is_file(name: str) -> bool:
    try:
        return Path(name).is_file()
    except OSError:
        return False


def _from_server_url(location: str) -> Parameters:
    parameters = _read_by_libpq(location)
    if parameters is None or _is_spelled_for_sqlalchemy(location, parameters):
        return _read_by_sqlalchemy(location)
    # SQLAlchemy writes the blanks of the server's options as a plus, and a real plus as %2B.
    if written := re.findall(r"[?&]options=([^&]*)", location):
        parameters["options"] = unquote_plus(written[-1])
    return parameters


def _is_spelled_for_sqlalchemy(location: str, by_libpq: Parameters) -> bool:
    """Recognises the URLs that libpq reads without a complaint, but not as they are meant."""
    has_hosts_one_by_one = len(re.findall(r"[?&]host=", location)) > 1
    has_port_in_host = re.fullmatch(r"[\w.-]+:[0-9]+", by_libpq.get("host", "")) is not None
    # An unescaped @ or / in the user or the password moves their rest into the wrong part.
    has_odd_port = re.fullmatch(r"[0-9,]*", by_libpq.get("port", "")) is None
    has_odd_name = "user" not in by_libpq and "@" in by_libpq.get("dbname", "")
    has_two_ats = re.match(r"[^/]*//[^/?]*@[^/?]*@", location) is not None
    return any((has_hosts_one_by_one, has_port_in_host, has_odd_port, has_odd_name, has_two_ats))


def _read_by_libpq(location: str) -> Parameters | None:
    import psycopg.conninfo

    try:
        return dict(psycopg.conninfo.conninfo_to_dict(location))
    except (psycopg.ProgrammingError, UnicodeError):
        return None


def _read_by_sqlalchemy(location: str) -> Parameters:
    try:
        url = make_url(location.strip()).set(drivername="postgresql+psycopg")
        _, parameters = url.get_dialect()().create_connect_args(url)
    except (exc.ArgumentError, ValueError):
        raise _unreadable() from None
    # SQLAlchemy leaves the escapes in a host, such as those of a socket's folder.
    if "%" in (url.host or "") and parameters.get("host") == url.host:
        parameters["host"] = unquote(parameters["host"])
    return dict(parameters)


def _file_in_url(location: str) -> str:
    try:
        url = make_url(location)
    except (exc.ArgumentError, ValueError):
        raise _unreadable() from None
    if url.get_backend_name() != "sqlite":
        raise LedgerUnavailable(
            "A ledger lives in SQLite or PostgreSQL, not in {backend}.",
            backend=quoted(url.get_backend_name()),
        )
    return url.database or ""


def _unreadable() -> LedgerUnavailable:
    """Returns a refusal that does not repeat the location, since that may hold a password."""
    return LedgerUnavailable(
        "The ledger's URL cannot be read. Write postgresql://user:password@host/database, "
        "or give a file name."
    )
