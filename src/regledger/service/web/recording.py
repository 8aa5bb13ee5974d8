"""Recording in the browser. A form or a file is previewed first, and then confirmed."""

import json
from collections.abc import Mapping, Sequence
from decimal import Decimal
from urllib.parse import parse_qsl, urlencode

from fastapi import APIRouter, Response
from fastapi.responses import RedirectResponse
from starlette.datastructures import FormData, UploadFile

from regledger import (
    Forbidden,
    InvalidEvents,
    InvalidQuestion,
    LimitExceeded,
    NotFound,
    Problem,
    UnreadableFile,
    clock,
    reports,
)
from regledger.answers.base import in_language
from regledger.events import EventRetracted, NetworkRegistered
from regledger.events.base import SHARED_STREAMS, EventData, recordable_types
from regledger.events.envelope import Import
from regledger.files.importers import KINDS
from regledger.files.json_events import events_in
from regledger.files.options import ImportOptions
from regledger.files.source import File
from regledger.reports.workbook.template import template
from regledger.service.api.messages import XLSX, download
from regledger.service.guard import WritingTurn
from regledger.service.web import forms
from regledger.service.web.visit import Form, Visit, Visiting
from regledger.words import say

router = APIRouter()

_EVENTS_SHOWN = 50


def _texts(form: FormData) -> dict[str, str]:
    return {name: value for name, value in form.items() if isinstance(value, str)}


def _model(name: str) -> type[EventData]:
    known = recordable_types()
    if name not in known:
        raise NotFound.among(known, "type", name)
    return known[name]


def _require_writer(visit: Visit) -> None:
    if not visit.may_write():
        raise Forbidden(say("This token may only read.", "Dieses Token darf nur lesen."))


def _form_page(
    visit: Visit,
    model: type[EventData],
    values: Mapping[str, str],
    problems: Sequence[Problem] = (),
) -> Response:
    fields = list(forms.fields(model, values, visit.w))
    status = 422 if problems else 200
    return visit.page("form", status, model=model, fields=fields, values=values, problems=problems)


@router.get("/record")
def new_form(visit: Visiting) -> Response:
    """Without a type it offers the types. With `of` it starts from that event."""
    _require_writer(visit)
    stream, mode = visit.query("stream"), visit.query("mode")
    values = {"stream": stream, "occurred_on": clock.today().isoformat()}
    if key := visit.query("of"):
        original = next((e for e in visit.ledger.events(stream).events if e.key == key), None)
        if not original:
            raise NotFound.among((), "key", key)
        if mode == "retract":
            return _form_page(visit, EventRetracted, values | {"data.key": key})
        model = _model(original.type)
        values |= forms.filled_in(model, original.data, visit.w)
        if mode == "replace":
            values |= {
                "replaces": key,
                "occurred_on": original.occurred_on.isoformat(),
                "source": original.source or "",
            }
        return _form_page(visit, model, values)
    if name := visit.query("type"):
        model = _model(name)
        return _form_page(
            visit,
            model,
            values | {"stream": stream or model.stream_for(""), "data.year": visit.query("year")},
        )
    homes = (stream,) if stream in SHARED_STREAMS else ("network", "public")
    models = [model for model in recordable_types().values() if model.home in homes]
    return visit.page("choose", models=models if stream else [NetworkRegistered], target=stream)


@router.post("/record")
def check_form(visit: Visiting, form: Form) -> Response:
    _require_writer(visit)
    values = _texts(form)
    if "back" in values:
        values = dict(parse_qsl(values["back"], keep_blank_values=True)) | {"more": ""}
    model = _model(values.get("type", ""))
    if "more" in values:
        return _form_page(visit, model, values)
    try:
        kept = urlencode({name: value for name, value in values.items() if name != "csrf"})
        return _preview(visit, Import([forms.submitted(model, values)]), kept)
    except InvalidEvents as refusal:
        return _form_page(visit, model, values, refusal.problems)


@router.get("/upload")
def upload_page(visit: Visiting) -> Response:
    _require_writer(visit)
    return visit.page("upload", kinds=KINDS, values={"network": visit.query("stream")}, problems=[])


@router.post("/upload")
def check_upload(visit: Visiting, form: Form) -> Response:
    _require_writer(visit)
    values = _texts(form)
    options = {name: values.get(name, "").strip() or None for name in ImportOptions.model_fields}
    try:
        uploads = (upload for upload in form.getlist("file") if isinstance(upload, UploadFile))
        files = [File(upload.filename, upload.file.read()) for upload in uploads if upload.filename]
        return _preview(
            visit,
            visit.ledger.read_file(files, values.get("kind", "events"), progress=None, **options),
        )
    except InvalidEvents as refusal:
        problems = list(refusal.problems[:1000])
    except (UnreadableFile, LimitExceeded, InvalidQuestion, Forbidden) as refusal:
        problems = [Problem("", "", refusal.message)]
    return visit.page("upload", 422, kinds=KINDS, values=values, problems=problems)


def _preview(visit: Visit, found: Import, back: str | None = None) -> Response:
    """The page carries the events to the confirmation, so any process can take that."""
    preview = visit.ledger.preview(found)
    text = json.dumps(
        [event.content for event in found.events], default=_as_json, ensure_ascii=False
    )
    new = [
        e
        for e, outcome in zip(json.loads(text), preview.events, strict=True)
        if not outcome.duplicate
    ]
    report = reports.report(in_language(preview, visit.w.language, "page"), visit.w)
    return visit.page(
        "preview", preview=preview, report=report, text=text, new=new[:_EVENTS_SHOWN], back=back
    )


def _as_json(value: object) -> str:
    return f"{value:f}" if isinstance(value, Decimal) else str(value)


@router.post("/confirm")
def confirm(visit: Visiting, form: Form, _: WritingTurn) -> Response:
    values = _texts(form)
    seen = values.get("position", "")
    receipt = visit.ledger.record(
        events_in(values.get("events", ""), say("The form", "Das Formular")),
        expected_position=int(seen[:15]) if seen.isdecimal() else None,
    )
    streams = {outcome.stream for outcome in receipt.events}
    steps = ("networks", streams.pop(), "history") if len(streams) == 1 else ()
    return RedirectResponse(visit.url(*steps, timeless=True, recorded=receipt.recorded), 303)


@router.get("/template.xlsx")
def blank_template(visit: Visiting) -> Response:
    stream = "" if visit.query("stream") in SHARED_STREAMS else visit.query("stream")
    is_gas = bool(stream) and visit.ledger.network(stream).sector == "gas"
    return download(
        template(stream or None, "gas" if is_gas else "electricity"), XLSX, "vorlage.xlsx"
    )
