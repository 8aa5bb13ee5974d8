"""People whom an OpenID Connect provider vouches for, such as Entra ID or Keycloak."""

import hmac
import logging
import threading
from collections.abc import Iterable
from typing import Any
from urllib.parse import urlsplit

import httpx2
from authlib.common.errors import AuthlibBaseError
from authlib.integrations.httpx_client import OAuth2Client
from fastapi import HTTPException
from joserfc import jwt
from joserfc.errors import BadSignatureError, InvalidKeyIdError, JoseError
from joserfc.jwk import KeySet

from regledger import Forbidden, InvalidQuestion, clock
from regledger.ledger.access import Person
from regledger.service.settings import Grant, Settings
from regledger.words import say

# With a shared secret, or with none, others than the provider could sign.
_ALGORITHMS = ("RS256", "RS384", "RS512", "PS256", "PS384", "PS512", "ES256", "ES384", "ES512")
_LOOPBACK = ("127.0.0.1", "localhost", "::1")
_TIMEOUT_SECONDS, _LEEWAY_SECONDS = 10, 30
# The keys are fetched again after the first time, and for an unknown key after the second.
_KEYS_LAST_SECONDS, _KEYS_AGAIN_SECONDS = 600, 5
_LONGEST_TOKEN = 16_000
_UNREACHABLE = say("The identity provider cannot be reached. The service's log says why.")
_log = logging.getLogger(__name__)


def _is_safe(url: str) -> bool:
    return url.startswith("https://") or urlsplit(url).hostname in _LOOPBACK


class Provider:
    def __init__(self, settings: Settings) -> None:
        if not (
            _is_safe(settings.oidc_issuer) and settings.oidc_client_id and settings.oidc_groups
        ):
            raise InvalidQuestion(
                "{issuer} must begin with https://, and needs {client} and {groups}.",
                issuer="REGLEDGER_OIDC_ISSUER",
                client="REGLEDGER_OIDC_CLIENT_ID",
                groups="REGLEDGER_OIDC_GROUPS",
            )
        self._settings = settings
        self._lock = threading.Lock()
        self._known: tuple[dict[str, Any], KeySet] | None = None
        self._fetched_at = 0.0

    def authorization_url(self, callback: str, secret: str) -> str:
        """Returns where a browser signs in. `secret` stays in its cookie until it comes back."""
        with self._client(callback) as client:
            url, _ = client.create_authorization_url(
                self._discovered()[0]["authorization_endpoint"],
                state=_derived(secret, "state"),
                nonce=_derived(secret, "nonce"),
                code_verifier=_derived(secret, "verifier"),
            )
        return str(url)

    def by_code(self, code: str, state: str, callback: str, secret: str) -> Person | None:
        """Returns who has signed in, or None if the code is not this browser's, or not valid."""
        expected = _derived(secret, "state").encode()
        if not (secret and hmac.compare_digest(state.encode(errors="replace"), expected)):
            return None
        try:
            with self._client(callback) as client:
                granted = client.fetch_token(
                    self._discovered()[0]["token_endpoint"],
                    grant_type="authorization_code",
                    code=code,
                    code_verifier=_derived(secret, "verifier"),
                )
        except (AuthlibBaseError, httpx2.HTTPError, ValueError) as error:
            _log.warning("The provider gave no token: %s", error)
            return None
        claims = self._claims(str(granted.get("id_token")), self._settings.oidc_client_id)
        is_ours = claims and claims.get("nonce") == _derived(secret, "nonce")
        return self._person(claims) if claims and is_ours else None

    def by_bearer(self, token: str) -> Person | None:
        claims = self._claims(token, self._settings.oidc_audience or self._settings.oidc_client_id)
        # A token with a nonce only tells of a sign-in, and is not meant to open an API.
        return self._person(claims) if claims and "nonce" not in claims else None

    def _client(self, callback: str) -> Any:
        return OAuth2Client(
            self._settings.oidc_client_id,
            self._settings.oidc_client_secret.get_secret_value() or None,
            scope=self._settings.oidc_scope,
            redirect_uri=callback,
            code_challenge_method="S256",
            timeout=_TIMEOUT_SECONDS,
        )

    def _claims(self, token: str, audience: str) -> dict[str, Any] | None:
        """Returns a token's claims, if the provider has signed it for us and it has not expired."""
        if len(token) > _LONGEST_TOKEN or token.count(".") != 2:
            return None
        # joserfc checks no claim unless it is asked to.
        required = jwt.JWTClaimsRegistry(
            leeway=_LEEWAY_SECONDS,
            iss={"essential": True, "value": self._settings.oidc_issuer},
            aud={"essential": True, "value": audience},
            exp={"essential": True},
            sub={"essential": True},
        )
        try:
            try:
                claims = jwt.decode(token, self._discovered()[1], _ALGORITHMS).claims
            except (InvalidKeyIdError, BadSignatureError):
                keys = self._discovered(_KEYS_AGAIN_SECONDS)[1]
                claims = jwt.decode(token, keys, _ALGORITHMS).claims
            required.validate(claims)
        except (JoseError, ValueError, TypeError) as error:
            _log.info("A provider's token was refused: %s", type(error).__name__)
            return None
        return claims

    def _discovered(
        self, at_most_seconds: int = _KEYS_LAST_SECONDS
    ) -> tuple[dict[str, Any], KeySet]:
        """Returns the provider's addresses and keys, as they were at most so long ago."""
        with self._lock:
            if not self._known or clock.uptime() - self._fetched_at > at_most_seconds:
                self._known, self._fetched_at = self._fetched(), clock.uptime()
            return self._known

    def _fetched(self) -> tuple[dict[str, Any], KeySet]:
        issuer = self._settings.oidc_issuer
        try:
            with httpx2.Client(timeout=_TIMEOUT_SECONDS) as client:
                found = client.get(f"{issuer.rstrip('/')}/.well-known/openid-configuration")
                about = found.raise_for_status().json()
                used = (about[n] for n in ("authorization_endpoint", "token_endpoint", "jwks_uri"))
                if about["issuer"] != issuer or not all(map(_is_safe, used)):
                    raise ValueError(about["issuer"])
                keys = client.get(about["jwks_uri"]).raise_for_status().json()
            return about, KeySet.import_key_set(keys)
        except (httpx2.HTTPError, JoseError, ValueError, KeyError, TypeError) as error:
            _log.error("The provider %s cannot be used: %r", issuer, error)
            raise HTTPException(503, _UNREACHABLE, {"Retry-After": "5"}) from None

    def _person(self, claims: dict[str, Any]) -> Person:
        groups: Any = claims
        for step in self._settings.oidc_groups_claim.split("."):
            groups = groups.get(step) if isinstance(groups, dict) else None
        listed = groups if isinstance(groups, list) else [groups]
        grants = [each for name, each in self._settings.oidc_groups.items() if name in listed]
        if not grants:
            raise Forbidden("None of your groups has rights in this ledger. Ask its administrator.")
        roles, writing = {each.role for each in grants}, [g for g in grants if g.role != "reader"]
        return Person(
            name=_name_in(claims),
            # Entra ID gives a person another `sub` in each application, and the same `oid`.
            subject=f"{claims['iss']} {claims.get('oid') or claims['sub']}",
            role=next(role for role in ("admin", "writer", "reader") if role in roles),
            networks=() if "admin" in roles else _joined(grants),
            writable=() if "admin" in roles else _joined(writing),
            created_at=clock.stamp(clock.now()),
            revoked_at=None,
        )


def _derived(secret: str, purpose: str) -> str:
    return hmac.new(secret.encode(errors="replace"), purpose.encode(), "sha256").hexdigest()


def _joined(grants: Iterable[Grant]) -> tuple[str, ...]:
    """Returns the networks of several grants, or () for all if one of them has all."""
    lists = [each.networks for each in grants]
    return tuple(sorted({name for each in lists for name in each})) if all(lists) else ()


def _name_in(claims: dict[str, Any]) -> str:
    """Returns a person as the log names her: `Name <login>`. The login tells namesakes apart."""
    login = next(filter(None, map(claims.get, ("preferred_username", "email", "sub"))))
    text = f"{str(claims.get('name', ''))[:80]} <{str(login)[:100]}>"
    return " ".join("".join(each if each.isprintable() else " " for each in text).split())
