"""Who may do what: tokens, their roles and their networks."""

import hashlib
import secrets
from collections.abc import Collection, Iterable
from contextlib import suppress
from datetime import date, timedelta
from typing import Any, Literal, get_args

from regledger import clock
from regledger.answers.base import Part
from regledger.errors import (
    Forbidden,
    InvalidQuestion,
    LedgerUnavailable,
    NotFound,
    argument,
    quoted,
    unknown,
)
from regledger.events.base import PUBLIC, recordable_types
from regledger.events.fields import is_slug, read_name
from regledger.store import tokens
from regledger.store.database import Database
from regledger.store.tokens import StoredToken
from regledger.words import Text, listed

Role = Literal["reader", "writer", "admin", "monitor"]

TOKEN_PREFIX = "rl_"
OWN_ACTOR_PREFIX = "regledger "
SIGN_IN_LASTS = timedelta(hours=12)
# A token's last use is noted no more often, since that takes the write lock.
_USE_NOTED_EVERY = timedelta(minutes=10)


class Token(Part):
    """A token's name and rights. Its secret is shown once, and never stored."""

    name: str
    role: Role
    networks: tuple[str, ...]
    """Empty for all networks."""
    created_at: str
    revoked_at: str | None
    expires_on: date | None = None
    """It works up to and including that day."""
    types: tuple[str, ...] = ()
    """The types of event that it may record. Empty for all."""
    last_used_at: str | None = None
    """To within ten minutes."""

    @property
    def identity(self) -> str:
        """What tells its bearer from others, for the rule that nobody releases her own batch."""
        return self.name

    @property
    def writes_only(self) -> tuple[str, ...]:
        """The networks to which its writing is limited. It is empty if there is no such limit."""
        return self.networks

    @property
    def is_valid(self) -> bool:
        return not self.revoked_at and (not self.expires_on or clock.today() <= self.expires_on)

    def may_write(self, stream: object) -> bool:
        if self.role != "writer":
            return self.role == "admin"
        return stream != PUBLIC and (not self.writes_only or stream in self.writes_only)

    def require_types(self, types: Iterable[object]) -> None:
        if self.types and not all(each in self.types for each in types):
            raise Forbidden(
                "This token may record and correct only: {types}.",
                types=listed(self.types, spec="name"),
            )

    def require_writing(self, streams: Collection[object]) -> None:
        if self.role not in ("writer", "admin"):
            raise Forbidden("This token may only read.")
        for stream in streams:
            if isinstance(stream, str) and not self.may_write(stream):
                raise Forbidden(
                    "This token may not write to the stream {stream}.", stream=quoted(stream)
                )


class Person(Token):
    """Somebody whom an identity provider vouches for, with the rights that her groups give."""

    subject: str
    # She may read more networks than she may write.
    writable: tuple[str, ...] = ()

    @property
    def identity(self) -> str:
        return self.subject

    @property
    def writes_only(self) -> tuple[str, ...]:
        return self.writable


class NewToken(Token):
    token: str


class TokenList(Part):
    tokens: list[Token]


class Tokens:
    def __init__(self, database: Database) -> None:
        self._database = database

    def create(
        self,
        name: str,
        role: Role,
        networks: Collection[str] = (),
        *,
        expires_on: date | str | None = None,
        types: Collection[str] = (),
    ) -> NewToken:
        """Creates a token and returns it with its secret, which is shown only this once.

        A name is never given twice, even after a revocation, since the log names the token as the
        actor of its events.
        """
        name = _checked(name, role, networks)
        secret = TOKEN_PREFIX + secrets.token_urlsafe(32)
        stored = StoredToken(
            name=name,
            digest=_digest(secret),
            role=role,
            networks=" ".join(sorted(set(networks))),
            created_at=clock.stamp(clock.now()),
            revoked_at="",
            expires_on=_last_day(expires_on) if expires_on else "",
            types=_checked_types(role, types),
        )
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
        return self._in_use(stored)

    def _in_use(self, stored: StoredToken | None) -> Token | None:
        """Returns a token unless it has expired, and notes that it was used."""
        token, now = stored and _described(stored), clock.now()
        if not (stored and token and token.is_valid):
            return None
        if stored.last_used_at < clock.stamp(now - _USE_NOTED_EVERY):
            # A ledger that is locked, or can only be read, still admits its callers.
            with suppress(LedgerUnavailable), self._database.writing(wait=False) as writer:
                tokens.note_use(writer, token.name, clock.stamp(now))
        return token

    def sign_in(self, token: Token) -> str:
        """Signs a browser in with a token or as a person, and returns a secret for its cookie.

        The sign-in ends after twelve hours, or earlier if the token is revoked or expires.
        """
        secret, now = secrets.token_urlsafe(32), clock.now()
        who = ("", token.model_dump_json()) if isinstance(token, Person) else (token.name, "")
        until = clock.stamp(now + SIGN_IN_LASTS)
        with self._database.writing() as connection:
            tokens.sign_in(connection, _digest(secret), *who, clock.stamp(now), until)
        return secret

    def find_sign_in(self, secret: str) -> Token | None:
        asked = _digest(secret), clock.stamp(clock.now())
        with self._database.reading() as connection:
            stored = tokens.signed_in(connection, *asked)
            person = None if stored else tokens.signed_in_person(connection, *asked)
        return Person.model_validate_json(person) if person else self._in_use(stored)

    def sign_out(self, secret: str) -> None:
        with self._database.writing() as connection:
            tokens.sign_out(connection, _digest(secret))


def _digest(secret: str) -> str:
    # A secret of 256 random bits needs no salt and no slow hash.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def _described(stored: StoredToken) -> Token:
    fields: dict[str, Any] = {name: value or None for name, value in stored._asdict().items()}
    return Token(**fields | {"networks": stored.networks.split(), "types": stored.types.split()})


def _last_day(given: date | str) -> str:
    return argument("expires_on", clock.read_day, given).isoformat()


def _checked_types(role: str, types: Collection[str]) -> str:
    if types and role != "writer":
        raise InvalidQuestion("Only a writer's token can be limited to types of event.")
    for name in types:
        if name not in recordable_types():
            raise InvalidQuestion(unknown("type", name, recordable_types()))
    return " ".join(sorted(set(types)))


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
    require_networks(networks)
    return name


def require_networks(networks: Collection[str]) -> None:
    if isinstance(networks, str):
        raise InvalidQuestion(
            "{field:name}: write [{id!r}], a list of ids", field="networks", id=networks
        )
    for network in networks:
        if not is_slug(network) or network == PUBLIC:
            raise InvalidQuestion(
                "{field:name}: {id} is not a network's id", field="network", id=quoted(network)
            )
