"""The pages of releases under four eyes, and of moves between ledgers."""

import base64
from typing import Any

from fastapi import APIRouter, Response
from fastapi.responses import RedirectResponse
from starlette.datastructures import UploadFile

from regledger import Forbidden, InvalidEvents, PositionConflict, RegledgerError, reports
from regledger.answers.base import in_language
from regledger.errors import argument
from regledger.files.source import File
from regledger.reports import team
from regledger.service.api.messages import JSON, download
from regledger.service.guard import WritingTurn
from regledger.service.handover import runs_in
from regledger.service.web.previews import after_recording, position_in, values_in
from regledger.service.web.visit import Form, Visit, Visiting
from regledger.service.workers import Lane
from regledger.words import say

router = APIRouter()

_MOST_DECIDED = 100


@router.get("/batches")
def batches(visit: Visiting) -> Response:
    found = visit.ledger.batches.all(visit.query("network") or None, decided=True).batches
    waiting = [each for each in found if each.state == "waiting"]
    decided = [each for each in reversed(found) if each.state != "waiting"][:_MOST_DECIDED]
    return visit.page("batches", batches=waiting + decided, outcome=team.outcome, help="four-eyes")


def _batch_page(visit: Visit, number: int, refusal: RegledgerError | None = None) -> Response:
    found = visit.ledger.batches.get(number)
    events = [e | {"stream": visit.names.get(e["stream"], e["stream"])} for e in found.events]
    named = found.model_copy(update={"events": events, "has_changed": False})
    return visit.page(
        "batch",
        409 if refusal else 200,
        batch=found,
        report=reports.report(in_language(named, visit.w.language, "page"), visit.w),
        is_own=visit.ledger.batches.is_own(found),
        may_decide=all(map(visit.may_write, found.streams)),
        refusal=refusal and refusal.message,
        help="four-eyes",
    )


@router.get("/batches/{number}")
def batch(visit: Visiting, number: int) -> Response:
    return _batch_page(visit, number)


@router.post("/batches/{number}")
@runs_in(Lane.RECORDING)
def decide(visit: Visiting, number: int, form: Form, _: WritingTurn) -> Response:
    values, listed = values_in(form), visit.url("batches", timeless=True)
    try:
        if "reason" in values:
            visit.ledger.batches.reject(number, values["reason"])
            return RedirectResponse(listed, 303)
        receipt = visit.ledger.batches.release(number, **position_in(values))
    except (PositionConflict, InvalidEvents) as refusal:
        return _batch_page(visit, number, refusal)
    return after_recording(visit, receipt, listed)


@router.get("/networks/{stream}/move-out.json")
@runs_in(Lane.HEAVY)
def move_out(visit: Visiting, stream: str) -> Response:
    content = visit.ledger.move_out(stream).model_dump_json(indent=1)
    return download(content.encode(), JSON, f"{visit.file_name(stream)}.json")


def _move_in_page(visit: Visit, status: int = 200, **content: Any) -> Response:
    assert visit.caller
    if visit.caller.token.role != "admin":
        raise Forbidden("Only an admin's token may do this.")
    blank = {"report": None, "refusal": None, "content": "", "rename": "", "help": "moving"}
    return visit.page("move_in", status, **blank | content)


@router.get("/move-in")
def move_in_form(visit: Visiting) -> Response:
    return _move_in_page(visit)


@router.post("/move-in")
@runs_in(Lane.HEAVY)
def move_in(visit: Visiting, form: Form) -> Response:
    """Shows what a network's file would do, and takes it in once that is confirmed."""
    values, upload = values_in(form), form.get("file")
    content = upload.file.read() if isinstance(upload, UploadFile) else b""
    content = content or argument("file", base64.b64decode, values.get("content", ""))
    rename, position = values.get("rename", ""), visit.ledger.position()
    kept = {"content": base64.b64encode(content).decode(), "rename": rename, "position": position}
    # If a public figure has been recorded since the preview, she sees the effect again.
    seen = position_in(values).get("position", 0)
    is_confirmed = "confirm" in values and not visit.ledger.events("public", after=seen).events
    try:
        done = visit.ledger.move_in(
            File(say("The file"), content),
            rename=dict(each.partition("=")[::2] for each in rename.split()),
            accept_changes=True,
            dry_run=not is_confirmed,
        )
    except RegledgerError as refusal:
        return _move_in_page(visit, 422, refusal=refusal.message, **kept)
    if is_confirmed:
        return RedirectResponse(visit.of(done.network, "", recorded=done.events), 303)
    report = reports.report(in_language(done, visit.w.language, "page"), visit.w)
    return _move_in_page(visit, 200, report=report, **kept)
