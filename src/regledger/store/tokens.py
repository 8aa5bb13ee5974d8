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
    # The last day on which it works; empty if it never expires.
    expires_on: str = ""
    # The types of event that it may record, joined by blanks; empty for all.
    types: str = ""
    last_used_at: str = ""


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


def note_use(connection: Connection, name: str, now: str) -> None:
    connection.execute(update(tokens).where(tokens.c.name == name).values(last_used_at=now))


def revoke(connection: Connection, name: str, now: str) -> None:
    unrevoked = update(tokens).where(tokens.c.name == name, tokens.c.revoked_at == "")
    connection.execute(unrevoked.values(revoked_at=now))


def signed_in(connection: Connection, digest: str, now: str) -> StoredToken | None:
    """Returns the token behind a browser's sign-in, while both are valid."""
    found = connection.execute(_BY_SIGN_IN, {"digest": digest, "now": now}).first()
    return StoredToken._make(found) if found else None


def signed_in_person(connection: Connection, digest: str, now: str) -> str | None:
    """Returns the person behind a valid sign-in as JSON, if she came through a provider."""
    query = select(sign_ins.c.person).where(sign_ins.c.digest == digest)
    return connection.scalar(query.where(sign_ins.c.expires_at > now)) or None


def sign_in(
    connection: Connection, digest: str, token: str, person: str, now: str, until: str
) -> None:
    """Stores the sign-in of a token or of a person, and clears away those that have expired."""
    connection.execute(delete(sign_ins).where(sign_ins.c.expires_at <= now))
    row = {"digest": digest, "token": token, "person": person, "expires_at": until}
    connection.execute(insert(sign_ins), row)


def sign_out(connection: Connection, digest: str) -> None:
    connection.execute(delete(sign_ins).where(sign_ins.c.digest == digest))
