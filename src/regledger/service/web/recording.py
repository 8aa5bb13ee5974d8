"""Recording in the browser. A form or a file is previewed first, and then confirmed."""

import json
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any, get_args
from urllib.parse import parse_qsl, urlencode

from fastapi import APIRouter, Response
from fastapi.responses import RedirectResponse
from starlette.datastructures import FormData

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
from regledger.events import EventRetracted, NetworkRegistered, WithdrawalReported
from regledger.events.base import SHARED_STREAMS, EventData, recordable_types
from regledger.events.shapes import shape_of
from regledger.files import options
from regledger.files.importers import KINDS
from regledger.files.json_events import events_in
from regledger.files.results import Import, findings_of
from regledger.reports.workbook.import_templates import template_for
from regledger.service.api.messages import XLSX, download
from regledger.service.guard import WritingTurn, guard_of
from regledger.service.web import forms, uploads
from regledger.service.web.visit import Form, Visit, Visiting
from regledger.words import NAMES, Text, say

router = APIRouter()

_EVENTS_SHOWN = 50
_CHOICES = {
    "decimal": options.Mark,
    "unit": options.LoadUnit,
    "marks": options.Edge,
    "pooling": options.PoolingRule,
    "time_zone": options.TimeZone,
    "mode": options.Mode,
    "basis": options.Basis,
}
_UNITS = ("€", "T€", "Mio. €", "kW", "MW", "kWh", "MWh", "GWh", "ct/kWh", "€/MWh", "%")
_TITLES = {
    "occurred_on": Text("Day of the report", "Tag der Meldung"),
    "label": Text("Customer", "Entnahmestelle"),
    "start": Text("start", "Beginn"),
}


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


def _upload_form(visit: Visit, values: Mapping[str, str]) -> dict[str, Any]:
    def titled(choices: Iterable[str]) -> list[tuple[str, str]]:
        names = {each: NAMES.get(each, Text(each, each)) for each in choices}
        return [
            (each, _TITLES.get(each, name).to(visit.w.language)) for each, name in names.items()
        ]

    choices = {name: titled(get_args(kind)) for name, kind in _CHOICES.items()}
    return {
        "kinds": KINDS,
        "names": NAMES | _TITLES,
        "choices": choices | {"level": titled(shape_of(WithdrawalReported).parts["level"].choices)},
        "units": _UNITS,
        "values": values,
        "kept": [],
        "findings": None,
        "problems": [],
    }


@router.get("/upload")
def upload_page(visit: Visiting) -> Response:
    _require_writer(visit)
    values = {"network": visit.query("stream"), "kind": visit.query("kind") or "events"}
    return visit.page("upload", **_upload_form(visit, values))


@router.post("/upload")
def check_upload(visit: Visiting, form: Form) -> Response:
    _require_writer(visit)
    values = _texts(form)
    page = _upload_form(visit, values)
    page["chosen"] = uploads.chosen_in(form)
    try:
        files = uploads.files_in(form, guard_of(visit.request).settings.max_upload_bytes)
        page["kept"] = uploads.carried(files)
        kind, told = values.get("kind", "events"), uploads.options_in(form)
        found = visit.ledger.read_file(files, kind, progress=None, **told)
        page["findings"] = found.findings
        return _preview(visit, found, **page)
    except InvalidEvents as refusal:
        page["problems"] = list(refusal.problems[:1000])
        page["findings"] = findings_of(refusal) or page["findings"]
    except (UnreadableFile, LimitExceeded, InvalidQuestion, Forbidden) as refusal:
        page["problems"] = [Problem("", "", refusal.message)]
        page["findings"] = findings_of(refusal) or page["findings"]
    return visit.page("upload", 422, **page)


def _preview(visit: Visit, found: Import, back: str | None = None, **upload: Any) -> Response:
    """The page carries the events to the confirmation, so any process can take that."""
    preview = visit.ledger.preview(found)
    contents: list[Any] = [event.content for event in found.events]
    for index, data in preview.worked_out.items():
        contents[index] = {**contents[index], "data": data}
    text = json.dumps(contents, default=_as_json, ensure_ascii=False)
    new = [
        e
        for e, outcome in zip(json.loads(text), preview.events, strict=True)
        if not outcome.duplicate
    ]
    report = reports.report(in_language(preview, visit.w.language, "page"), visit.w)
    shown: dict[str, Any] = {"new": new[:_EVENTS_SHOWN], "back": back, "findings": None} | upload
    return visit.page("preview", preview=preview, report=report, text=text, **shown)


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
    kind, sector = visit.query("kind") or "events", "gas" if is_gas else "electricity"
    content = template_for(kind, stream or None, sector, year=visit.whole("year"))  # type: ignore[arg-type]
    return download(content, XLSX, "vorlage.xlsx" if kind == "events" else f"vorlage-{kind}.xlsx")
