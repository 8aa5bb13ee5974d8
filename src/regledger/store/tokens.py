"""Access tokens and browser sign-ins. Only their digests are stored."""

from typing import NamedTuple

from regledger.store.connection import Connection, insert


class StoredToken(NamedTuple):
    name: str
    digest: str
    role: str
    # Ids joined by blanks; empty for all networks.
    networks: str
    created_at: str
    revoked_at: str


_VALID = "SELECT * FROM tokens WHERE revoked_at = ''"
_BY_SIGN_IN = (
    f"{_VALID} AND name IN (SELECT token FROM sign_ins WHERE digest = ? AND expires_at > ?)"
)


def every(connection: Connection) -> list[StoredToken]:
    return list(map(StoredToken._make, connection.fetch("SELECT * FROM tokens ORDER BY name")))


def valid(connection: Connection, digest: str) -> StoredToken | None:
    return next(map(StoredToken._make, connection.fetch(f"{_VALID} AND digest = ?", digest)), None)


def add(connection: Connection, token: StoredToken) -> None:
    insert(connection, "tokens", token)


def revoke(connection: Connection, name: str, now: str) -> None:
    connection.fetch(
        "UPDATE tokens SET revoked_at = ? WHERE name = ? AND revoked_at = ''", now, name
    )


def signed_in(connection: Connection, digest: str, now: str) -> StoredToken | None:
    return next(map(StoredToken._make, connection.fetch(_BY_SIGN_IN, digest, now)), None)


def sign_in(connection: Connection, digest: str, token: str, now: str, until: str) -> None:
    connection.fetch("DELETE FROM sign_ins WHERE expires_at <= ?", now)
    insert(connection, "sign_ins", (digest, token, until))


def sign_out(connection: Connection, digest: str) -> None:
    connection.fetch("DELETE FROM sign_ins WHERE digest = ?", digest)
