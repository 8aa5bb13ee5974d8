"""Access tokens and browser sign-ins. Only their digests are stored."""

from typing import NamedTuple

from sqlalchemy import Connection, bindparam, delete, insert, select, update

from regledger.store.tables import sign_ins, tokens


class StoredToken(NamedTuple):
    name: str
    digest: str
    role: str
    # Ids joined by blanks; empty for all networks.
    networks: str
    created_at: str
    revoked_at: str


# Every request needs one of these two statements, so they are built once.
_VALID = select(tokens).where(tokens.c.revoked_at == "")
_BY_DIGEST = _VALID.where(tokens.c.digest == bindparam("digest"))
_BY_SIGN_IN = _VALID.join(sign_ins, sign_ins.c.token == tokens.c.name).where(
    sign_ins.c.digest == bindparam("digest"), sign_ins.c.expires_at > bindparam("now")
)


def every(connection: Connection) -> list[StoredToken]:
    return list(map(StoredToken._make, connection.execute(select(tokens).order_by(tokens.c.name))))


def valid(connection: Connection, digest: str) -> StoredToken | None:
    """Returns the token with this digest, unless it is revoked."""
    found = connection.execute(_BY_DIGEST, {"digest": digest}).first()
    return StoredToken._make(found) if found else None


def add(connection: Connection, token: StoredToken) -> None:
    connection.execute(insert(tokens), token._asdict())


def revoke(connection: Connection, name: str, now: str) -> None:
    unrevoked = update(tokens).where(tokens.c.name == name, tokens.c.revoked_at == "")
    connection.execute(unrevoked.values(revoked_at=now))


def signed_in(connection: Connection, digest: str, now: str) -> StoredToken | None:
    """Returns the token behind a browser's sign-in, while both are valid."""
    found = connection.execute(_BY_SIGN_IN, {"digest": digest, "now": now}).first()
    return StoredToken._make(found) if found else None


def sign_in(connection: Connection, digest: str, token: str, now: str, until: str) -> None:
    """Stores a sign-in, and clears away those that have expired."""
    connection.execute(delete(sign_ins).where(sign_ins.c.expires_at <= now))
    connection.execute(insert(sign_ins).values(digest=digest, token=token, expires_at=until))


def sign_out(connection: Connection, digest: str) -> None:
    connection.execute(delete(sign_ins).where(sign_ins.c.digest == digest))
