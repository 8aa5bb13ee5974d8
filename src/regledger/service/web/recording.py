"""A form for any one event, the upload of a file, and the confirmation of a preview."""

import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import count
from typing import Any, get_args

from fastapi import APIRouter, Response
from fastapi.responses import RedirectResponse

from regledger import (
    Forbidden,
    InvalidEvents,
    InvalidQuestion,
    LimitExceeded,
    NotFound,
    PositionConflict,
    Problem,
    UnreadableFile,
    clock,
)
from regledger.answers.log import RecordedEvent
from regledger.events import EventRetracted, NetworkRegistered, WithdrawalReported, YearClosed
from regledger.events.base import POOL, SHARED_STREAMS, EventData, recordable_types
from regledger.events.shapes import shape_of
from regledger.files import options
from regledger.files.importers import KINDS
from regledger.files.json_events import events_in
from regledger.files.results import Import, findings_of
from regledger.reports import phrases
from regledger.reports.entry.grid import Known, subject_of
from regledger.reports.entry.subjects import forms_by_subject
from regledger.reports.workbook.import_templates import template_for
from regledger.service.api.messages import XLSX, download
from regledger.service.guard import WritingTurn, guard_of
from regledger.service.handover import runs_in
from regledger.service.web import forms, meanwhile, uploads
from regledger.service.web.frame import frame, operator_names
from regledger.service.web.previews import (
    after_recording,
    carried,
    overtaken,
    position_in,
    preview,
    require_writer,
    values_in,
)
from regledger.service.web.visit import Form, Visit, Visiting
from regledger.service.workers import Lane
from regledger.words import NAMES, Text, formatted, say

router = APIRouter()

_CHOICES = {
    "decimal": options.Mark,
    "unit": options.LoadUnit,
    "marks": options.Edge,
    "pooling": options.PoolingRule,
    "time_zone": options.TimeZone,
    "mode": options.Mode,
    "basis": options.Basis,
    "earlier": options.Earlier,
    "status": options.Status,
}
_UNITS = ("€", "T€", "Mio. €", "kW", "MW", "kWh", "MWh", "GWh", "ct/kWh", "€/MWh", "%")
_TITLES = {
    "occurred_on": Text("Day of the report"),
    "label": Text("Customer"),
    "start": Text("start"),
}


def _model(name: str) -> type[EventData]:
    known = recordable_types()
    if name not in known:
        raise NotFound.among(known, "type", name)
    return known[name]


def _form_page(
    visit: Visit,
    model: type[EventData],
    values: Mapping[str, str],
    problems: Sequence[Problem] = (),
) -> Response:
    stream = values.get("stream", "")
    around = frame(visit, stream, "record") if stream in visit.names else {}
    sector = about.sector if (about := around.get("about")) else None
    fields = list(forms.fields(model, values, visit.w, sector))
    operators = operator_names(visit) if model.home == POOL else {}
    content = {
        "model": model,
        "fields": fields,
        "operators": operators,
        "values": values,
        "problems": problems,
    }
    return visit.page("form", 422 if problems else 200, **content, **around)


def _original(visit: Visit, stream: str, key: str) -> RecordedEvent:
    if found := next((e for e in visit.ledger.events(stream).events if e.key == key), None):
        return found
    raise NotFound.among((), "key", key)


def _values_of(visit: Visit, event: RecordedEvent) -> dict[str, str]:
    """Returns a recorded event as the values of its form, with its day and its source."""
    envelope = {"occurred_on": event.occurred_on.isoformat(), "source": event.source or ""}
    return envelope | forms.filled_in(_model(event.type), event.data, visit.w)


def _recorded(visit: Visit, model: type[EventData], stream: str) -> dict[str, str]:
    """Returns what is recorded about the subject that the query names, as the values of a form.

    A setting is simply saved again. Any other event is then being changed.
    """
    is_named = model.is_setting or (
        model.about and not model.told_apart_by and not model.is_payment
    )
    # A year that is closed again is worked out afresh, and does not keep its earlier provision.
    is_named = is_named and model is not YearClosed
    listed = visit.ledger.events(stream, type=model.type).events if is_named and stream else []
    for *_, event in Known.recorded(listed).events.values():
        if all(str(event.data.get(name, "")) == visit.query(name) for name in model.about):
            if model.is_setting:
                return forms.filled_in(model, event.data, visit.w)
            return _values_of(visit, event) | {"of": event.key}
    return {}


def _with_others_changes(
    visit: Visit, model: type[EventData], values: dict[str, str]
) -> meanwhile.Merged:
    """Brings a form that changes an entry or a setting up to date with what was saved since."""
    stream, seen = values.get("stream", ""), position_in(values)
    values = values | {"position": str(visit.ledger.position())}
    if not (seen and stream in visit.names and (values.get("of") or model.is_setting)):
        return meanwhile.Merged(values, [])
    if key := values.get("of"):
        subject = subject_of(model.type, _original(visit, stream, key).data)
    else:
        typed: Any = forms.submitted(model, values, visit.w).content
        subject = subject_of(model.type, typed["data"])
    then, now = (
        Known.recorded(visit.ledger.events(stream, type=model.type, **when).events).versions(
            subject
        )
        for when in (seen, dict[str, Any]())
    )
    if not now or now[-1].position <= seen["position"]:
        return meanwhile.Merged(values, [])
    if key:
        opened = _values_of(visit, _original(visit, stream, key))
        return meanwhile.merged(values | {"of": now[-1].key}, opened, _values_of(visit, now[-1]))
    opened = forms.filled_in(model, then[-1].data, visit.w) if then else {}
    return meanwhile.merged(values, opened, forms.filled_in(model, now[-1].data, visit.w))


@router.get("/record")
def new_form(visit: Visiting) -> Response:
    """Shows the form for `type`, or for changing the event `of`, or else the list of forms."""
    require_writer(visit)
    stream = visit.query("stream")
    values = {"stream": stream, "occurred_on": clock.today().isoformat()}
    values["position"] = str(visit.ledger.position())
    if key := visit.query("of"):
        original = _original(visit, stream, key)
        if visit.query("mode") == "retract":
            title = phrases.event_title(original.type, visit.w)
            about = f"{title}: {phrases.data_in_words(original.type, original.data, visit.naming)}"
            return _form_page(visit, EventRetracted, values | {"data.key": key, "about": about})
        model = _model(original.type)
        return _form_page(visit, model, values | {"of": key} | _values_of(visit, original))
    if name := visit.query("type"):
        model = _model(name)
        if model.uploaded_as:
            kept = {field: visit.query(field) for field in ("year", "then")}
            upload = visit.url(
                "upload", timeless=False, stream=stream, kind=model.uploaded_as, **kept
            )
            return RedirectResponse(upload, 303)
        if model is NetworkRegistered:
            # It always makes a further network. The settings change the present one.
            return _form_page(visit, model, values | {"stream": ""})
        values |= {"occurred_on": ""} if model.is_dated_by_regulator else {}
        given = {"stream": stream or model.stream_for("")}
        given |= {f"data.{field}": visit.query(field) for field in ("year", "duty")}
        if re.fullmatch(r"[0-9]{1,15}\.[0-9]{2}", amount := visit.query("amount")):
            given["data.amount"] = visit.w.number(Decimal(amount))
        given |= _recorded(visit, model, stream) | {"then": visit.query("then")}
        return _form_page(visit, model, values | given)
    if not stream:
        return _form_page(visit, NetworkRegistered, values)
    around = frame(visit, stream, "record")
    subjects = forms_by_subject(stream, around["about"], visit.w)
    return visit.page("choose", subjects=subjects, **around)


@router.post("/record")
def check_form(visit: Visiting, form: Form) -> Response:
    require_writer(visit)
    values = values_in(form)
    model = _model(values.get("type", ""))
    values, conflicts = _with_others_changes(visit, model, values)
    if conflicts or "again" in values:
        return _form_page(visit, model, values, conflicts)
    event = forms.submitted(model, values, visit.w)
    content: Any = event.content
    is_new = model is NetworkRegistered and not values.get("stream")
    if is_new and (taken := content.get("stream")) in visit.names:
        numbered = (f"{taken[:60]}-{n}" for n in count(2))
        content["stream"] = next(each for each in numbered if each not in visit.names)
    then = (
        visit.of(content.get("stream", ""), "enter/decision", start=1)
        if is_new
        else values.get("then", "")
    )
    try:
        if key := values.get("of"):
            original = _original(visit, content.get("stream", ""), key)
            is_other = subject_of(model.type, content["data"]) != subject_of(
                model.type, original.data
            )
            if values.get("earlier") == "wrong":
                content["replaces"] = key
            elif "earlier" not in values and not event.faults:
                before, after = (
                    phrases.data_in_words(model.type, d, visit.naming)
                    for d in (original.data, content["data"])
                )
                rows = [(phrases.event_title(model.type, visit.w), before, after)]
                return visit.page("question", rows=rows, carried=carried(values), is_other=is_other)
            elif content.get("occurred_on") == original.occurred_on.isoformat() and not is_other:
                if model.is_dated_by_regulator:
                    fault = say("give the date of the amended decision")
                    raise InvalidEvents([Problem("", "occurred_on", fault)])
                content["occurred_on"] = clock.today().isoformat()
        return preview(visit, Import([event]), values, then)
    except InvalidEvents as refusal:
        return _form_page(visit, model, values, refusal.problems)


def _upload_form(visit: Visit, values: Mapping[str, str]) -> dict[str, Any]:
    def titled(choices: Iterable[str]) -> list[tuple[str, str]]:
        names = {each: NAMES.get(each, formatted(each)) for each in choices}
        return [
            (each, _TITLES.get(each, name).to(visit.w.language)) for each, name in names.items()
        ]

    choices = {name: titled(get_args(kind)) for name, kind in _CHOICES.items()}
    stream = values.get("network", "")
    is_network = stream in visit.names and stream not in SHARED_STREAMS
    sector: Any = visit.ledger.network(stream).sector if is_network else None
    levels = WithdrawalReported.sector_choices.get(sector, {}).get("level")
    levels = levels or shape_of(WithdrawalReported).parts["level"].choices
    return {
        "kinds": {
            key: kind for key, kind in KINDS.items() if not sector or kind.sector in (None, sector)
        },
        "sector": sector,
        "names": NAMES | _TITLES,
        "choices": choices | {"level": titled(levels)},
        "units": _UNITS,
        "values": values,
        "kept": [],
        "findings": None,
        "problems": [],
    }


@router.get("/upload")
def upload_page(visit: Visiting) -> Response:
    require_writer(visit)
    values = {"network": visit.query("stream"), "kind": visit.query("kind") or "events"}
    values |= {name: visit.query(name) for name in ("year", "owner", "then")}
    return visit.page("upload", **_upload_form(visit, values))


@router.post("/upload")
@runs_in(Lane.HEAVY)
def check_upload(visit: Visiting, form: Form) -> Response:
    require_writer(visit)
    values = values_in(form)
    page = _upload_form(visit, values)
    page["chosen"] = uploads.chosen_in(form)
    try:
        files = uploads.files_in(form, guard_of(visit.request).settings.max_upload_bytes)
        page["kept"] = uploads.carried(files)
        kind, told = values.get("kind", "events"), uploads.options_in(form)
        found = visit.ledger.read_file(files, kind, progress=None, **told)
        page["findings"] = found.findings
        page["typed"] = uploads.packed(form, page["kept"])
        return preview(visit, found, then=values.get("then", ""), upload=page)
    except InvalidEvents as refusal:
        page["problems"] = list(refusal.problems[:1000])
        page["findings"] = findings_of(refusal) or page["findings"]
    except (UnreadableFile, LimitExceeded, InvalidQuestion, Forbidden) as refusal:
        page["problems"] = [Problem("", "", refusal.message)]
        page["findings"] = findings_of(refusal) or page["findings"]
    return visit.page("upload", 422, **page)


@router.post("/confirm")
@runs_in(Lane.RECORDING)
def confirm(visit: Visiting, form: Form, _: WritingTurn) -> Response:
    values = values_in(form)
    try:
        receipt = visit.ledger.record(
            events_in(values.get("events", ""), say("The form")),
            expected_position=position_in(values).get("position"),
        )
    except PositionConflict as conflict:
        return overtaken(visit, form, conflict)
    streams = {outcome.stream for outcome in receipt.events}
    steps = ("networks", streams.pop(), "history") if len(streams) == 1 else ()
    target = visit.local(values.get("then", "")) or visit.url(*steps, timeless=True)
    return after_recording(visit, receipt, target)


@router.get("/template.xlsx")
def blank_template(visit: Visiting) -> Response:
    stream = "" if visit.query("stream") in SHARED_STREAMS else visit.query("stream")
    is_gas = bool(stream) and visit.ledger.network(stream).sector == "gas"
    kind, sector = visit.query("kind") or "events", "gas" if is_gas else "electricity"
    content = template_for(kind, stream or None, sector, year=visit.whole("year"))  # type: ignore[arg-type]
    return download(content, XLSX, "vorlage.xlsx" if kind == "events" else f"vorlage-{kind}.xlsx")
