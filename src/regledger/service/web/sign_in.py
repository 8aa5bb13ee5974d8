"""Signing in with a token. The cookie holds a secret of its own, never the token."""

import re
import secrets
from typing import Literal

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.responses import RedirectResponse

from regledger.service.guard import guard_of
from regledger.service.static_files import static_file
from regledger.service.web.tokens import new_token_page
from regledger.service.web.visit import COOKIE, Form, SignInForm, Visit, Visiting, anonymous

router = APIRouter()


@router.get("/static/{name}")
def static(name: Literal["regledger.css", "grid.js", "icon.svg"]) -> Response:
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


@router.post("/sign-out")
def sign_out(visit: Visiting, _: Form) -> Response:
    guard_of(visit.request).ledger.tokens.sign_out(visit.cookie)
    response = RedirectResponse("/sign-in", 303, {"Clear-Site-Data": '"cache"'})
    response.delete_cookie(COOKIE)
    return response
