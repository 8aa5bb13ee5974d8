"""One page for each duty: its inputs, its result and its document."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any

from fastapi import APIRouter, Response
from fastapi.responses import RedirectResponse

from regledger import InvalidEvents, InvalidQuestion, NotFound, Unanswerable, answers, clock, events
from regledger.answers.calendar import Deadline
from regledger.answers.prices import PriceList
from regledger.errors import argument
from regledger.events.base import EventData
from regledger.events.duties import marked_as_done
from regledger.events.envelope import Submitted
from regledger.events.shapes import shape_of
from regledger.figures import trimmed
from regledger.files.results import Import
from regledger.reports import charts, procedures
from regledger.reports.entry.grid import Known
from regledger.reports.entry.sheets import DUTIES
from regledger.reports.worksheet import headline, worksheet
from regledger.service.api.messages import PDF, download
from regledger.service.guard import WritingTurn
from regledger.service.handover import runs_in
from regledger.service.web import notation
from regledger.service.web.figures import GridForm, yearly
from regledger.service.web.frame import frame
from regledger.service.web.previews import (
    after_recording,
    position_in,
    preview,
    require_writer,
    values_in,
)
from regledger.service.web.visit import Form, Visit, Visiting
from regledger.service.workers import Lane

router = APIRouter(prefix="/networks/{stream}")


def due_year(kind: str, today: date) -> int:
    """Returns the year that the next filing of a kind is about.

    The final price sheet follows the provisional one until the year ends.
    """
    ahead = {"account": -1, "surcharge": 2 if today.month > 6 else 1}
    ahead["customer-notice"] = 0 if today.month > 3 else -1
    return today.year + ahead.get(kind, 1)


def deadline_of(visit: Visit, stream: str, kind: str, year: int) -> Deadline | None:
    falls_in = year + {"account": 1, "customer-notice": 1, "cap-notice": 0}.get(kind, -1)
    listed = visit.ledger.deadlines(stream, year=falls_in, **visit.when).deadlines
    return next((d for d in listed if (d.duty, d.year) == (DUTIES[kind].duty, year)), None)


def _year(visit: Visit, kind: str) -> int:
    if kind not in DUTIES:
        raise NotFound.among(DUTIES, "page", kind)
    return visit.whole("year") or due_year(kind, visit.today)


def _result(
    visit: Visit, stream: str, kind: str, year: int, found: Import
) -> tuple[str, Decimal | None, Decimal] | None:
    """Returns the label of a duty's main amount, and that amount before and after new events."""

    def first(assume: list[Submitted] | None) -> tuple[str, Any] | None:
        with suppress(Unanswerable):
            return headline(visit.ledger.filing(kind, stream, year, assume=assume, **visit.when))
        return None

    before, after = first(None), first(found.events)
    return after and (f"{after[0]} · {year}", before and before[1].value, after[1].value)


def _rounding(known: Known, year: int) -> str | None:
    """Returns the rounding that is chosen for a year, if any is."""
    return known.chosen_for(events.PriceRoundingChosen, year).get("rounding")


def _price_events(
    known: Known, stream: str, year: int, values: Mapping[str, str]
) -> list[Submitted]:
    """Returns the events for a choice of the rounding, and for publishing the prices."""
    contents: list[tuple[type[EventData], dict[str, str]]] = []
    rounding, status = values.get("rounding"), values.get("publish")
    if rounding and (rounding != _rounding(known, year) or not status):
        contents.append((events.PriceRoundingChosen, {"rounding": rounding}))
    if status:
        first_day = {"valid_from": values["valid_from"]} if values.get("valid_from") else {}
        contents.append((events.PriceSheetPublished, {"status": status, **first_day}))
    envelope = {"stream": stream, "occurred_on": values.get("published_on") or clock.today()}
    return [
        Submitted("", envelope | {"type": model.type, "data": {"year": year, **data}})
        for model, data in contents
    ]


def _prices(visit: Visit, stream: str, year: int, sector: str) -> dict[str, Any]:
    """Returns what the price sheet's page shows beside the public document."""
    found: dict[str, Any] = {"can_publish": False}
    with suppress(Unanswerable):
        found["publications"] = visit.ledger.price_sheet(stream, year, **visit.when).publications
    with suppress(Unanswerable):
        visit.ledger.tariffs(stream, year, **visit.when)
        found["can_publish"] = True
    with suppress(Unanswerable):
        report = visit.ledger.filing("charges-report", stream, year, **visit.when)
        found["report"] = worksheet(report, visit.w)
    return found | {"chart": _curve(visit, stream, year) if sector == "gas" else None}


def _is_decided_by_regulator(kind: str) -> bool:
    return kind in shape_of(events.HearingReceived).parts["duty"].choices


def _procedure(visit: Visit, stream: str, kind: str, year: int) -> dict[str, Any]:
    """Returns what a duty's page shows of its procedure, if the duty ends in a decision."""
    listed = []
    if _is_decided_by_regulator(kind):
        with suppress(Unanswerable):
            found = visit.ledger.procedures(stream, **visit.when).procedures
            listed = [each for each in found if (each.duty, each.year) == (kind, year)]
    begun = [each for each in listed if each.state != "open"]
    return {
        "procedure_tables": procedures.tables(begun, stream, visit.w),
        "procedure_notes": [note for each in begun for note in each.notes],
    }


def _curve(visit: Visit, stream: str, year: int) -> charts.Chart | None:
    """Draws a gas network's prices, as published or else as worked out, beside last year's."""
    sheets: dict[str, PriceList] = {}
    for each, ask in (
        (year, visit.ledger.price_sheet),
        (year, visit.ledger.tariffs),
        (year - 1, visit.ledger.price_sheet),
    ):
        with suppress(Unanswerable):
            if str(each) not in sheets:
                sheets[str(each)] = ask(stream, each, **visit.when)
    return charts.mean_prices(sheets, visit.w)


def _page(visit: Visit, stream: str, kind: str, values: Mapping[str, str]) -> Response:
    year, around = _year(visit, kind), frame(visit, stream, f"duties/{kind}")
    if f"duties/{kind}" not in around["tabs"]:
        raise NotFound.among((), "page", kind)
    here = visit.of(stream, f"duties/{kind}", year=year)
    is_publishing = "publish" in values or "rounding" in values
    blocks = yearly(visit, around["about"], kind, year)
    grid_form = GridForm(visit, stream, blocks, {} if is_publishing else values)
    refusal = None
    if is_publishing and "again" not in values:
        require_writer(visit, stream)
        try:
            chosen = _price_events(grid_form.known, stream, year, values)
            return preview(visit, Import(chosen), values, here)
        except InvalidEvents as error:
            refusal = error.problems[0].message
    elif following := grid_form.next_page(here, partial(_result, visit, stream, kind, year)):
        return following
    found: answers.Filing | None = None
    lacking = None
    try:
        found = visit.ledger.filing(kind, stream, year, **visit.when)
    except Unanswerable as error:
        lacking = error
    shown: dict[str, Any] = {"report": found and worksheet(found, visit.w), "chart": None}
    shown["publications"] = []
    if kind == "price-sheet":
        shown |= _prices(visit, stream, year, around["about"].sector)
    return visit.page(
        "duty",
        grid_form.status,
        kind=kind,
        year=year,
        duty=DUTIES[kind],
        due=deadline_of(visit, stream, kind, year),
        filing=found,
        headline=found and headline(found),
        lacking=lacking,
        refusal=refusal,
        rounding=_rounding(grid_form.known, year),
        typed=values,
        help=kind,
        **shown,
        **_procedure(visit, stream, kind, year),
        **grid_form.content,
        **around,
    )


@router.get("/duties/{kind}")
def duty(visit: Visiting, stream: str, kind: str) -> Response:
    return _page(visit, stream, kind, {})


@router.post("/duties/{kind}")
def check_duty(visit: Visiting, stream: str, kind: str, form: Form) -> Response:
    return _page(visit, stream, kind, values_in(form))


@router.get("/duties/{kind}/document.pdf")
@runs_in(Lane.HEAVY)
def document(visit: Visiting, stream: str, kind: str) -> Response:
    year = _year(visit, kind)
    sheet = visit.query("sheet") or None
    content = visit.ledger.document(kind, stream, year, sheet=sheet, **visit.when)
    title = DUTIES[kind].short.to(visit.w.language).replace("ö", "oe").replace(" ", "-")
    return download(content, PDF, f"{title}-{year}-{visit.file_name(stream)}.pdf")


@router.post("/duties/{kind}/filed")
@runs_in(Lane.RECORDING)
def mark_as_filed(visit: Visiting, stream: str, kind: str, form: Form, _: WritingTurn) -> Response:
    require_writer(visit, stream)
    year, values = _year(visit, kind), values_in(form)
    try:
        return _record_filing(visit, stream, kind, year, values)
    except (InvalidEvents, InvalidQuestion) as error:
        refusal = error.problems[0].sentence if isinstance(error, InvalidEvents) else error.message
    shown: dict[str, Any] = {"kind": kind, "year": year, "typed": values, "refusal": refusal}
    return visit.page("filed", 422, **shown, **frame(visit, stream, f"duties/{kind}"))


def _record_filing(
    visit: Visit, stream: str, kind: str, year: int, values: Mapping[str, str]
) -> Response:
    """Records a filing, with the amount that the user gives or else with the one that she saw.

    That is the amount at her page's position, whatever was recorded since. For an earlier day, it
    is the amount by what had occurred then.
    """
    day = argument("occurred_on", clock.read_day, values.get("occurred_on") or clock.today())
    position = position_in(values).get("position", visit.ledger.position())
    data: dict[str, object] = {"duty": kind, "year": year}
    when: Any = {"position": position, "as_of": day if day < clock.today() else None}
    if not when["as_of"]:
        data["position"] = position
    has_amount = False
    with suppress(Unanswerable):
        found = visit.ledger.filing(kind, stream, year, **when)
        first = headline(found)
        has_amount = bool(first)
        data["rules_version"] = found.rules_version
        # The ledger gives an application its amount by itself.
        if first and not _is_decided_by_regulator(kind):
            data["amount"] = first[1].value
    read = partial(notation.read, shape=shape_of(events.DutyFiled).parts["amount"], w=visit.w)
    if typed := argument("amount", read, values.get("amount", "")):
        data["amount"] = trimmed(Decimal(typed), 20, 2)
    elif when["as_of"] and _is_decided_by_regulator(kind) and not has_amount:
        raise InvalidQuestion(
            "The inputs that are dated up to {day} give no amount. Enter the amount that you "
            "applied for, or correct the dates of the inputs in the history.",
            day=day,
        )
    data["reference"] = values.get("reference", "").strip() or None
    envelope = {"stream": stream, "type": events.DutyFiled.type, "occurred_on": day}
    receipt = visit.ledger.preview(envelope | {"data": data})
    if receipt.notes:
        # It would give way to a later filing, and so change nothing.
        raise InvalidQuestion(receipt.notes[0])
    done = visit.ledger.record(envelope | {"data": data})
    return after_recording(visit, done, visit.of(stream, f"duties/{kind}", year=year))


@router.post("/done")
def mark_as_done(visit: Visiting, stream: str, form: Form) -> Response:
    """Shows the preview of marking any deadline as done. Its value is its duty, year and `of`."""
    require_writer(visit, stream)
    values = values_in(form)
    deadlines = visit.of(stream, "deadlines")
    if "again" in values:
        return RedirectResponse(deadlines, 303)
    duty, year, of, *_ = (*values.get("deadline", "").split(), "", "", "")
    event = marked_as_done(stream, duty, argument("year", int, year), of)
    event["occurred_on"] = values.get("occurred_on") or clock.today()
    return preview(visit, Import([Submitted("", event)]), values, deadlines)
