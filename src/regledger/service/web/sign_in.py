"""Signing in with a token or through a provider. The cookie holds a secret of its own."""

import re
import secrets
from typing import TYPE_CHECKING, Literal
from urllib.parse import quote, unquote

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.responses import RedirectResponse

from regledger.service.guard import guard_of
from regledger.service.static_files import static_file
from regledger.service.web.tokens import new_token_page
from regledger.service.web.visit import COOKIE, RESUME, Form, SignInForm, Visit, Visiting, anonymous

if TYPE_CHECKING:
    from regledger.service.provider import Provider

router = APIRouter()

_ON_THE_WAY = "regledger-sign-in"
_MINUTES_AT_PROVIDER = 15
_SECRET_LENGTH = 43


@router.get("/static/{name}")
def static(name: Literal["regledger.css", "grid.js", "paste.js", "icon.svg"]) -> Response:
    return static_file("regledger.service.web", name)


def _with_cookie(response: Response, visit: Visit) -> Response:
    is_secure = visit.request.url.scheme == "https"
    response.set_cookie(COOKIE, visit.cookie, httponly=True, samesite="lax", secure=is_secure)
    return response


def _sign_in_page(visit: Visit, refusal: int = 0) -> Response:
    # Before any sign-in the cookie only ties the form to this browser.
    if not re.fullmatch(r"[\w-]{43}", visit.cookie, re.ASCII):
        visit.cookie = secrets.token_urlsafe(32)
    return _with_cookie(visit.page("sign_in", refusal or 200, refusal=refusal), visit)


@router.get("/sign-in")
def sign_in_page(request: Request) -> Response:
    return _sign_in_page(anonymous(request))


@router.post("/sign-in")
def sign_in(request: Request, form: SignInForm) -> Response:
    visit, guard = anonymous(request), guard_of(request)
    try:
        caller = guard.admit(request, str(form.get("token", "")).strip())
    except HTTPException as refusal:
        return visit.page("sign_in", refusal.status_code, refusal=refusal.status_code)
    visit.cookie = guard.ledger.tokens.sign_in(caller.token)
    return _with_cookie(RedirectResponse(visit.local(visit.query("next")) or "/", 303), visit)


def _callback(visit: Visit) -> str:
    root = guard_of(visit.request).settings.public_url or str(visit.request.base_url)
    return f"{root.rstrip('/')}/sign-in/back"


def _provider(request: Request) -> "Provider":
    if provider := guard_of(request).provider:
        return provider
    raise HTTPException(404)


@router.get("/sign-in/provider")
def to_provider(request: Request) -> Response:
    """Sends a browser to the identity provider. A short-lived cookie ties its answer to it."""
    visit, secret = anonymous(request), secrets.token_urlsafe(32)
    response = RedirectResponse(_provider(request).authorization_url(_callback(visit), secret), 303)
    response.set_cookie(
        _ON_THE_WAY,
        secret + quote(visit.local(visit.query("next")[:1500]) or "/", safe=""),
        max_age=_MINUTES_AT_PROVIDER * 60,
        httponly=True,
        secure=_callback(visit).startswith("https:"),
    )
    return response


@router.get("/sign-in/back")
def from_provider(request: Request) -> Response:
    visit, provider = anonymous(request), _provider(request)
    cookie = request.cookies.get(_ON_THE_WAY, "")
    secret, target = cookie[:_SECRET_LENGTH], unquote(cookie[_SECRET_LENGTH:])
    person = provider.by_code(visit.query("code"), visit.query("state"), _callback(visit), secret)
    if not person:
        return _sign_in_page(visit, 400)
    visit.cookie = guard_of(request).ledger.tokens.sign_in(person)
    response = RedirectResponse(visit.local(target) or "/", 303)
    response.delete_cookie(_ON_THE_WAY)
    return _with_cookie(response, visit)


@router.get("/start")
def start(request: Request) -> Response:
    """Creates the first admin and signs the visitor in.

    This is the link that `serve` prints for a ledger without tokens.
    """
    visit, guard = anonymous(request), guard_of(request)
    if not (created := guard.redeem(visit.query("code"))):
        return _sign_in_page(visit, 410)
    visit.caller, visit.cookie = (
        guard.caller(request, created),
        guard.ledger.tokens.sign_in(created),
    )
    return _with_cookie(new_token_page(visit, created, is_first=True), visit)


@router.get(RESUME)
def resume(visit: Visiting) -> Response:
    """Offers to send again the form that met an expired sign-in. The browser's tab has kept it."""
    return visit.page("resume")


@router.post("/sign-out")
def sign_out(visit: Visiting, _: Form) -> Response:
    guard_of(visit.request).ledger.tokens.sign_out(visit.cookie)
    response = RedirectResponse("/sign-in", 303, {"Clear-Site-Data": '"cache", "storage"'})
    response.delete_cookie(COOKIE)
    return response
