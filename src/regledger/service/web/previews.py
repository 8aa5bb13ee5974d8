"""Every entry is previewed first, and then confirmed."""

import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from decimal import Decimal
from typing import Any
from urllib.parse import parse_qsl, urlencode

from fastapi import Response
from fastapi.responses import RedirectResponse
from pydantic import BaseModel
from starlette.datastructures import FormData

from regledger import Forbidden, Ledger, PositionConflict, Unanswerable, events, reports
from regledger.answers import Receipt
from regledger.answers.base import in_language
from regledger.answers.prices import PriceList
from regledger.events import NetworkRegistered
from regledger.events.labels import full_name
from regledger.files.results import Import
from regledger.questions.table import Report
from regledger.reports import charts
from regledger.reports.worksheet import moved_lines, worksheet
from regledger.service.web.visit import Visit
from regledger.words import Sentence, say

_EVENTS_SHOWN = 50
_BEHIND_PRICES = [
    model.type
    for model in (
        *(events.GasPricingChosen, events.GasSalesForecastReported, events.SalesForecastReported),
        *(events.CostCentresReported, events.PricePositionSet, events.HouseholdProfileReported),
    )
]
_JOINT_QUESTIONS: dict[str, Callable[..., BaseModel]] = {
    events.EqualisationForecastAgreed.type: Ledger.equalisation,
    events.EqualisationPaid.type: Ledger.equalisation,
    events.CongestionCostsReported.type: Ledger.congestion,
    events.CongestionSharesAgreed.type: Ledger.congestion,
}


def require_writer(visit: Visit, stream: str | None = None) -> None:
    if not visit.may_write(stream):
        raise Forbidden("This token may only read.")


def values_in(form: FormData) -> dict[str, str]:
    """Returns a form's text fields, together with those in its field `carried`.

    A later page, such as a preview, keeps the first form's values there to send them again.
    """
    values = {name: value for name, value in form.items() if isinstance(value, str)}
    return dict(parse_qsl(values.pop("carried", ""), keep_blank_values=True)) | values


def position_in(values: Mapping[str, str]) -> Any:
    """Returns `{"position": N}` for the page that a form was sent from, or {} if it names none."""
    seen = values.get("position", "")
    return {"position": int(seen[:15])} if seen.isdecimal() else {}


def carried(values: Mapping[str, str]) -> str:
    """Packs a form's values into the one field that `values_in` unpacks."""
    return urlencode({n: v for n, v in values.items() if n not in ("csrf", "again", "earlier")})


def as_json(contents: object) -> str:
    def text(value: object) -> str:
        return f"{value:f}" if isinstance(value, Decimal) else str(value)

    return json.dumps(contents, default=text, ensure_ascii=False)


def confirmation(
    visit: Visit, question: Sentence, values: Mapping[str, str], button: Sentence, back: str = ""
) -> Response:
    """Returns a page that asks first, and then sends the form again with `sure`."""
    texts = {name: value for name, value in values.items() if isinstance(value, str)}
    shown: dict[str, Any] = {"question": question, "button": button, "back": back or visit.here()}
    return visit.page(
        "confirmation", target=visit.here(), fields=[("carried", carried(texts))], **shown
    )


def overtaken(visit: Visit, form: FormData, conflict: PositionConflict) -> Response:
    """Offers to preview a form's entries again, after something else was saved before them."""
    values = values_in(form)
    origin, typed = visit.local(values.get("origin", "")), values.get("typed")
    if not (origin and typed):
        raise conflict
    return visit.page(
        "confirmation",
        409,
        question=say("Something else was saved meanwhile, so your entries are not saved yet."),
        button=say("Show their effect now"),
        target=origin,
        back=origin,
        fields=parse_qsl(typed, keep_blank_values=True),
    )


def after_recording(visit: Visit, receipt: Receipt, target: str) -> Response:
    """Leads to a page that says what was recorded, or to the batch if that waits."""
    if receipt.waiting:
        return RedirectResponse(visit.url("batches", receipt.waiting, timeless=True), 303)
    return RedirectResponse(
        f"{target}{'&' if '?' in target else '?'}recorded={receipt.recorded}", 303
    )


def _prices(visit: Visit, found: Import, new: list[Any]) -> dict[str, Any]:
    """Returns what new inputs of a year's prices do to them, or why they make them impossible."""
    event = next((each for each in reversed(new) if each["type"] in _BEHIND_PRICES), None)
    if not event:
        return {}
    stream, year, w = event["stream"], int(event["data"]["year"]), visit.w
    try:
        ours = visit.ledger.tariffs(stream, year, assume=found.events, language=w.language)
    except Unanswerable as error:
        return {"lacking": error}
    shown: dict[str, Any] = {"report": worksheet(ours, w), "chart": None, "moved": None}
    with suppress(Unanswerable):
        before = visit.ledger.tariffs(stream, year, language=w.language)
        shown["moved"] = moved_lines(before, ours, w)
    if visit.ledger.network(stream).sector == "gas":
        sheets: dict[str, PriceList] = {str(year): ours}
        with suppress(Unanswerable):
            sheets[str(year - 1)] = visit.ledger.price_sheet(stream, year - 1)
        shown["chart"] = charts.mean_prices(sheets, w)
    return shown


def _joint_result(visit: Visit, found: Import, new: list[Any]) -> Report | None:
    """Returns the payments under § 14c or the incentive of § 17 that new joint figures give."""
    for event in reversed(new):
        if question := _JOINT_QUESTIONS.get(event["type"]):
            with suppress(Unanswerable):
                year, language = int(event["data"]["year"]), visit.w.language
                answer = question(visit.ledger, year, assume=found.events, language=language)
                return reports.report(answer, visit.naming)
    return None


def preview(
    visit: Visit,
    found: Import,
    values: Mapping[str, str] | None = None,
    then: str = "",
    upload: Mapping[str, Any] = {},
    expected: int | None = None,
    result: Callable[[Import], object] | None = None,
) -> Response:
    """Returns the page that shows what events would change, and asks to confirm them.

    The page carries the events along, so any process can take the confirmation.

    `values` are those of the form that the events came from, and `then` is the page to show after
    the confirmation. `result` returns the label of that page's own result, with its amounts before
    and after.
    """
    answer = visit.ledger.preview(found, expected_position=expected)
    contents: list[Any] = [event.content for event in found.events]
    for index, data in answer.worked_out.items():
        contents[index] = {**contents[index], "data": data}
    text = as_json(contents)
    outcomes = zip(json.loads(text), answer.events, strict=True)
    new = [event for event, outcome in outcomes if not outcome.duplicate]
    names = visit.names | {
        each["stream"]: visit.w(full_name(each["data"]["name"], each["data"]["sector"]))
        for each in new
        if each["type"] == NetworkRegistered.type
    }
    quiet = answer.model_copy(update={"warnings": []})
    shown: dict[str, Any] = {"findings": None, "typed": carried(values or {}), **upload}
    return visit.page(
        "preview",
        preview=answer,
        report=reports.report(in_language(quiet, visit.w.language, "page"), visit.w),
        text=text,
        new=new[:_EVENTS_SHOWN],
        streams=names,
        carried=values and carried(values),
        then=then,
        prices=_prices(visit, found, new),
        joint=_joint_result(visit, found, new),
        result=result and result(found),
        **shown,
    )
