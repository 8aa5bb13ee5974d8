"""Who may do what: tokens, their roles and their networks."""

import hashlib
import secrets
from collections.abc import Collection
from datetime import timedelta
from typing import Literal, get_args

from regledger import clock
from regledger.answers.base import Part
from regledger.errors import Forbidden, InvalidQuestion, NotFound, argument, quoted, unknown
from regledger.events.base import PUBLIC
from regledger.events.fields import is_slug, read_name
from regledger.store import tokens
from regledger.store.database import Database
from regledger.store.tokens import StoredToken
from regledger.words import Text

Role = Literal["reader", "writer", "admin"]

TOKEN_PREFIX = "rl_"
OWN_ACTOR_PREFIX = "regledger "
SIGN_IN_LASTS = timedelta(hours=12)


class Token(Part):
    """A token's name and rights. Its secret is shown once, and never stored."""

    name: str
    role: Role
    networks: tuple[str, ...]
    """Empty for all networks."""
    created_at: str
    revoked_at: str | None

    def may_write(self, stream: object) -> bool:
        if self.role != "writer":
            return self.role == "admin"
        return stream != PUBLIC and (not self.networks or stream in self.networks)

    def require_writing(self, streams: Collection[object]) -> None:
        if self.role == "reader":
            raise Forbidden("This token may only read.")
        for stream in streams:
            if isinstance(stream, str) and not self.may_write(stream):
                raise Forbidden(
                    "This token may not write to the stream {stream}.", stream=quoted(stream)
                )


class NewToken(Token):
    token: str


class TokenList(Part):
    tokens: list[Token]


class Tokens:
    def __init__(self, database: Database) -> None:
        self._database = database

    def create(self, name: str, role: Role, networks: Collection[str] = ()) -> NewToken:
        """Creates a token and returns it with its secret, which is shown only this once.

        A name is never given twice, even after a revocation, since the log names the token as the
        actor of its events.
        """
        name = _checked(name, role, networks)
        secret = TOKEN_PREFIX + secrets.token_urlsafe(32)
        listed = " ".join(sorted(set(networks)))
        stored = StoredToken(name, _digest(secret), role, listed, clock.stamp(clock.now()), "")
        with self._database.writing() as connection:
            if any(token.name == name for token in tokens.every(connection)):
                raise InvalidQuestion(
                    "There is or was a token named {name!r}. Choose another.", name=name
                )
            tokens.add(connection, stored)
        return NewToken(**dict(_described(stored)), token=secret)

    def all(self) -> TokenList:
        with self._database.reading() as connection:
            return TokenList(tokens=[_described(token) for token in tokens.every(connection)])

    def revoke(self, name: str) -> None:
        with self._database.writing() as connection:
            names = [token.name for token in tokens.every(connection)]
            if name not in names:
                raise NotFound.among(names, "token", name)
            tokens.revoke(connection, name, clock.stamp(clock.now()))

    def find(self, secret: str) -> Token | None:
        with self._database.reading() as connection:
            stored = tokens.valid(connection, _digest(secret))
        return _described(stored) if stored else None

    def sign_in(self, token: Token) -> str:
        """Signs a browser in with a token, and returns a new secret for its cookie.

        The sign-in ends after twelve hours, or earlier if the token is revoked.
        """
        secret, now = secrets.token_urlsafe(32), clock.now()
        until = clock.stamp(now + SIGN_IN_LASTS)
        with self._database.writing() as connection:
            tokens.sign_in(connection, _digest(secret), token.name, clock.stamp(now), until)
        return secret

    def find_sign_in(self, secret: str) -> Token | None:
        with self._database.reading() as connection:
            stored = tokens.signed_in(connection, _digest(secret), clock.stamp(clock.now()))
        return _described(stored) if stored else None

    def sign_out(self, secret: str) -> None:
        with self._database.writing() as connection:
            tokens.sign_out(connection, _digest(secret))


def _digest(secret: str) -> str:
    # A secret of 256 random bits needs no salt and no slow hash.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def _described(stored: StoredToken) -> Token:
    fields = {**stored._asdict(), "networks": stored.networks.split()}
    return Token(**fields | {"revoked_at": stored.revoked_at or None})


def _checked(name: str, role: str, networks: Collection[str]) -> str:
    """Refuses an invalid name, role or list of networks, and returns the name as it is stored."""
    name = argument("name", read_name, name)
    if name.startswith(OWN_ACTOR_PREFIX):
        raise InvalidQuestion(
            "{field:name}: {name!r} could be taken for the ledger itself", field="name", name=name
        )
    if role not in get_args(Role):
        # As a plain string, "role" would be translated as the role of a network.
        raise InvalidQuestion(unknown(Text("role"), role, get_args(Role)))
    if role == "admin" and networks:
        raise InvalidQuestion("An admin has all networks. Give a writer for only some.")
    if isinstance(networks, str):
        raise InvalidQuestion(
            "{field:name}: write [{id!r}], a list of ids", field="networks", id=networks
        )
    for network in networks:
        if not is_slug(network) or network == PUBLIC:
            raise InvalidQuestion(
                "{field:name}: {id} is not a network's id", field="network", id=quoted(network)
            )
    return name
