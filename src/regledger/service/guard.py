"""Who is calling, and how much they may send."""

import asyncio
import base64
import hashlib
import hmac
import itertools
import secrets
import threading
from collections import OrderedDict
from collections.abc import AsyncIterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

import anyio
from fastapi import Depends, HTTPException, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from starlette.requests import ClientDisconnect

from regledger import Forbidden, Ledger, LimitExceeded, clock
from regledger.ledger.access import TOKEN_PREFIX, NewToken, Token
from regledger.service.lock_share import LockShare
from regledger.service.memory import Memory
from regledger.service.settings import Settings
from regledger.words import say

if TYPE_CHECKING:
    from regledger.service.provider import Provider

INVITATION_MINUTES = 10
STALLED_SECONDS = 10
_WINDOW_SECONDS = 60
# Failed sign-ins are counted for at most this many addresses.
_MOST_ADDRESSES = 10_000
# Writers may take this many of the server's 40 threads. The others stay free for questions while
# writers wait for the lock.
_MOST_WRITERS = 16
_NO_TOKEN = say("Send a valid token: Authorization: Bearer TOKEN.")
_TOO_MANY = say("Too many failed sign-ins. Wait a minute.")


@dataclass(frozen=True)
class Caller:
    token: Token
    ledger: Ledger


def _provider_of(settings: Settings) -> "Provider | None":
    if not settings.oidc_issuer:
        return None
    # Each worker would otherwise load its libraries for nothing.
    from regledger.service.provider import Provider

    return Provider(settings)


class Guard:
    """Admits callers by their token, and holds what the requests of one process share.

    An address that keeps failing is turned away without a look at the database. Tokens that have
    worked before still pass, since many callers can share one address.
    """

    def __init__(self, ledger: Ledger, settings: Settings) -> None:
        self.ledger = ledger
        self.settings = settings
        self.provider = _provider_of(settings)
        self.memory = Memory()
        self.writers = asyncio.Semaphore(_MOST_WRITERS)
        self.lock_share = LockShare()
        self._failures: OrderedDict[str, tuple[float, int]] = OrderedDict()
        self._proven: set[bytes] = set()
        self._lock = threading.Lock()
        # A code for the first sign-in, and when it ends.
        self._invitation: tuple[str, float] | None = None

    def invite(self) -> str | None:
        """Returns a one-time code for the first sign-in, or None if there is another way in.

        The code is printed on the console, so whoever can read that may become the first admin.
        """
        if self.provider or any(token.is_valid for token in self.ledger.tokens.all().tokens):
            return None
        self._invitation = secrets.token_urlsafe(24), clock.uptime() + INVITATION_MINUTES * 60
        return self._invitation[0]

    def redeem(self, code: str) -> NewToken | None:
        """Creates the first admin's token, or returns None if the code is not valid (any more)."""
        with self._lock:
            known, until = self._invitation or ("", 0)
            if not (known and hmac.compare_digest(code.encode(errors="replace"), known.encode())):
                return None
            self._invitation = None
        tokens = self.ledger.tokens.all().tokens
        if clock.uptime() > until or any(token.is_valid for token in tokens):
            return None
        names = itertools.chain(["admin"], (f"admin {number}" for number in itertools.count(2)))
        taken = {token.name for token in tokens}
        return self.ledger.tokens.create(next(n for n in names if n not in taken), "admin")

    def admit(self, request: Request, secret: str | None, scheme: str = "Bearer") -> Caller:
        address = request.client.host if request.client else ""
        mark = hashlib.sha256((secret or "").encode(errors="replace")).digest()
        if secret and mark not in self._proven:
            self._refuse_if_failing(address)
        token = self._bearer_of(secret) if secret else None
        if not token:
            self._proven.discard(mark)
            if secret:
                self._count_failure(address)
            challenge = {"WWW-Authenticate": f'{scheme} realm="regledger"'}
            raise HTTPException(401, _NO_TOKEN, challenge)
        if len(self._proven) > _MOST_ADDRESSES:
            # A provider's tokens keep changing.
            self._proven.clear()
        self._proven.add(mark)
        if token.role == "monitor" and request.url.path != "/metrics":
            raise Forbidden("This token may only read the metrics.")
        return self.caller(request, token)

    def _bearer_of(self, secret: str) -> Token | None:
        if self.provider and not secret.startswith(TOKEN_PREFIX):
            return self.provider.by_bearer(secret)
        return self.ledger.tokens.find(secret)

    def caller(self, request: Request, token: Token) -> Caller:
        request.state.actor = token.name
        return Caller(token, self.ledger.acting_as(token, max_batch=self.settings.max_batch))

    def _recent(self, address: str) -> tuple[float, int]:
        """Returns when an address's current minute began, and how often it has failed in it."""
        now = clock.uptime()
        since, count = self._failures.get(address, (now, 0))
        return (since, count) if now - since < _WINDOW_SECONDS else (now, 0)

    def _refuse_if_failing(self, address: str) -> None:
        if self._recent(address)[1] >= self.settings.max_failed_sign_ins:
            wait = {"Retry-After": str(_WINDOW_SECONDS)}
            raise HTTPException(429, _TOO_MANY, wait)

    def _count_failure(self, address: str) -> None:
        with self._lock:
            since, count = self._recent(address)
            self._failures[address] = since, count + 1
            if len(self._failures) > _MOST_ADDRESSES:
                self._failures.popitem(last=False)


def guard_of(request: Request) -> Guard:
    guard: Guard = request.app.state.guard
    return guard


Bearer = Annotated[
    HTTPAuthorizationCredentials | None,
    Depends(
        HTTPBearer(
            auto_error=False, description="From `regledger token create`, or the provider's."
        )
    ),
]


def _by_bearer(request: Request, bearer: Bearer) -> Caller:
    return guard_of(request).admit(request, bearer.credentials if bearer else None)


def _by_bearer_or_password(request: Request, bearer: Bearer) -> Caller:
    """Admits a caller whose token is a bearer token, or the password of Basic authentication.

    Calendar programs can send only a name and a password.
    """
    scheme, _, encoded = request.headers.get("authorization", "").partition(" ")
    secret = bearer.credentials if bearer else None
    if scheme.lower() == "basic":
        try:
            secret = base64.b64decode(encoded).decode().partition(":")[2]
        except ValueError:
            secret = None
    return guard_of(request).admit(request, secret, "Basic")


Calling = Annotated[Caller, Depends(_by_bearer)]
CallingWithPassword = Annotated[Caller, Depends(_by_bearer_or_password)]


async def _turn(request: Request) -> AsyncIterator[None]:
    """Holds one of the limited places for writers while the route runs."""
    async with guard_of(request).writers:
        yield


WritingTurn = Annotated[None, Depends(_turn, scope="function")]


def too_long(limit: int) -> LimitExceeded:
    return LimitExceeded("A request's body holds at most {n:,} bytes.", n=limit)


def declares_more_than(request: Request, size: int) -> bool:
    declared = request.headers.get("content-length", "")
    return declared.isdecimal() and (len(declared) > 18 or int(declared) > size)


async def read_body(request: Request, limit: int) -> bytes:
    """Reads the body up to a limit. It is kept, since the stream can be read only once."""
    if not hasattr(request.state, "body"):
        request.state.body = await _read_stream(request, limit)
    body: bytes = request.state.body
    return body


async def _read_stream(request: Request, limit: int) -> bytes:
    if declares_more_than(request, limit):
        raise too_long(limit)
    body = bytearray()
    try:
        # A caller that has stalled must not keep its place in a queue.
        with anyio.fail_after(STALLED_SECONDS) as waiting:
            async for chunk in request.stream():
                body += chunk
                if len(body) > limit:
                    raise too_long(limit)
                waiting.deadline = anyio.current_time() + STALLED_SECONDS
    except (ClientDisconnect, TimeoutError):
        raise HTTPException(400, say("The request was cut off.")) from None
    return bytes(body)
