"""Access tokens and browser sign-ins. Only their digests are stored."""

from typing import NamedTuple

from sqlalchemy import Connection, bindparam, delete, insert, select, update

from regledger.store.database import fetch
from regledger.store.schema import sign_ins, tokens


class StoredToken(NamedTuple):
    name: str
    digest: str
    role: str
    # Ids joined by blanks; empty for all networks.
    networks: str
    created_at: str
    revoked_at: str


_VALID = select(tokens).where(tokens.c.revoked_at == "")
_BY_DIGEST = (
    f"SELECT {', '.join(StoredToken._fields)} FROM tokens WHERE digest = ? AND revoked_at = ''"
)
_BY_SIGN_IN = _VALID.join(sign_ins, sign_ins.c.token == tokens.c.name).where(
    sign_ins.c.digest == bindparam("digest"), sign_ins.c.expires_at > bindparam("now")
)


def every(connection: Connection) -> list[StoredToken]:
    return list(map(StoredToken._make, connection.execute(select(tokens).order_by(tokens.c.name))))


def valid(connection: Connection, digest: str) -> StoredToken | None:
    return next(map(StoredToken._make, fetch(connection, _BY_DIGEST, digest)), None)


def add(connection: Connection, token: StoredToken) -> None:
    connection.execute(insert(tokens), token._asdict())


def revoke(connection: Connection, name: str, now: str) -> None:
    is_live = (tokens.c.name == name) & (tokens.c.revoked_at == "")
    connection.execute(update(tokens).where(is_live).values(revoked_at=now))


def signed_in(connection: Connection, digest: str, now: str) -> StoredToken | None:
    row = connection.execute(_BY_SIGN_IN, {"digest": digest, "now": now}).first()
    return StoredToken._make(row) if row else None


def sign_in(connection: Connection, digest: str, token: str, now: str, until: str) -> None:
    connection.execute(delete(sign_ins).where(sign_ins.c.expires_at <= now))
    connection.execute(insert(sign_ins).values(digest=digest, token=token, expires_at=until))


def sign_out(connection: Connection, digest: str) -> None:
    connection.execute(delete(sign_ins).where(sign_ins.c.digest == digest))
