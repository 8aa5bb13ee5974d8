"""An admin's page for the tokens."""

from typing import Any

from fastapi import APIRouter, Response
from fastapi.responses import RedirectResponse

from regledger import InvalidQuestion
from regledger.events.base import recordable_types
from regledger.ledger.access import NewToken
from regledger.service.web.previews import confirmation, values_in
from regledger.service.web.visit import Form, Visit, Visiting
from regledger.words import Sentence, say

router = APIRouter()


def _page(visit: Visit, values: dict[str, Any], fault: Sentence | None = None) -> Response:
    listed = visit.ledger.tokens.all().tokens
    shown = {"tokens": listed, "types": list(recordable_types()), "values": values, "fault": fault}
    return visit.page("tokens", 422 if fault else 200, help="access", **shown)


def new_token_page(visit: Visit, created: NewToken, is_first: bool = False) -> Response:
    page = visit.page("new_token", created=created, is_first=is_first)
    page.headers["Cache-Control"] = "no-store"
    return page


@router.get("/tokens")
def tokens(visit: Visiting) -> Response:
    return _page(visit, {})


@router.post("/tokens")
def create_or_revoke(visit: Visiting, form: Form) -> Response:
    known = visit.ledger.tokens
    values: dict[str, Any] = {**values_in(form)}
    values |= {f"{name}s": list(map(str, form.getlist(name))) for name in ("network", "type")}
    if name := values.get("revoke"):
        assert visit.caller
        if name == visit.caller.token.name:
            own = say("You are signed in with this token. Sign in with another to revoke it.")
            return _page(visit, {}, own)
        if "sure" not in values:
            question = say("Revoke the token of {name}? It stops working at once.", name=name)
            return confirmation(visit, question, values, say("Revoke"))
        known.revoke(name)
        return RedirectResponse(visit.url("tokens"), 303)
    try:
        rights = values.get("name", ""), values.get("role", ""), values["networks"]
        limits = {"expires_on": values.get("expires_on"), "types": values["types"]}
        return new_token_page(visit, known.create(*rights, **limits))
    except InvalidQuestion as refusal:
        return _page(visit, values, refusal.message)
