"""The cost review's page, from the trial balance to the regulator's form."""

from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal
from functools import partial
from typing import Any

from fastapi import APIRouter, Response

from regledger import (
    InvalidQuestion,
    LimitExceeded,
    NotFound,
    Unanswerable,
    UnreadableFile,
    clock,
    events,
    reports,
)
from regledger.answers.base import NetworkProfile
from regledger.events.envelope import Submitted
from regledger.files.cost_form import layout as layouts
from regledger.files.results import Import
from regledger.reports import procedures
from regledger.reports.entry.grid import Known
from regledger.reports.entry.review import ReviewGrids
from regledger.reports.review import form_notes
from regledger.service.api.messages import XLSX, download
from regledger.service.guard import guard_of
from regledger.service.handover import runs_in
from regledger.service.web import uploads
from regledger.service.web.figures import GridForm
from regledger.service.web.frame import frame
from regledger.service.web.previews import preview, require_writer, values_in
from regledger.service.web.visit import Form, Visit, Visiting
from regledger.service.workers import Lane

router = APIRouter(prefix="/networks/{stream}/cost-review")

_TAB = "cost-review"
_BOOKS = (events.TrialBalanceReported, events.PositionsReported)
_SHARED_BY_A_UTILITY = (events.TrialBalanceReported, events.AccountsMapped, events.AllocationKeySet)


def _year(visit: Visit, about: NetworkProfile | None) -> int:
    """Returns the year that is asked for, or the last base year with books, or the last begun."""
    if not about:
        raise NotFound.among((), "page", _TAB)
    begun = [each.base_year for each in about.periods if each.base_year <= visit.today.year]
    with_books = map(int, about.subjects.get("cost_review", ()))
    return visit.whole("year") or max(with_books, default=max(begun, default=visit.today.year))


def _claimed(visit: Visit, stream: str, year: int, found: Import) -> tuple[object, ...] | None:
    """Returns the label of the claim, and its amount before and after new events."""

    def claimed(assume: list[Submitted] | None) -> Decimal | None:
        with suppress(Unanswerable):
            return visit.ledger.network_costs(stream, year, assume=assume, **visit.when).recognised
        return None

    after = claimed(found.events)
    return None if after is None else (f"{visit.w('Network costs')} · {year}", claimed(None), after)


def _results(visit: Visit, stream: str, year: int, first_year: int | None) -> dict[str, Any]:
    ledger, w = visit.ledger, visit.w
    found: dict[str, Any] = dict.fromkeys(("review", "report", "worth", "lacking"))
    try:
        found["review"] = ledger.cost_review(stream, year, **visit.when)
        found["report"] = reports.report(found["review"], w)
    except Unanswerable as error:
        found["lacking"] = error.message
    with suppress(Unanswerable, InvalidQuestion):
        found["worth"] = reports.report(ledger.cost_effect(stream, year, **visit.when), w)
    found["has_assets"] = False
    with suppress(Unanswerable):
        found["has_assets"] = bool(ledger.filing("investment-report", stream, year, **visit.when))
    begun = []
    with suppress(Unanswerable):
        listed = ledger.procedures(stream, **visit.when).procedures
        begun = [e for e in listed if (e.duty, e.year) == (_TAB, first_year) and e.state != "open"]
    return found | {"procedure_tables": procedures.tables(begun, stream, w)}


def _page(visit: Visit, stream: str, values: Mapping[str, str]) -> Response:
    around = frame(visit, stream, _TAB)
    year, owner = _year(visit, around["about"]), visit.query("owner") or None
    first_year = next((e.first_year for e in around["about"].periods if e.base_year == year), None)
    results = _results(visit, stream, year, first_year)
    about = {"year": year, "owner": owner} if owner else {"year": year}
    unmapped = results["review"].unmapped if results["review"] else []
    grid_form = GridForm(
        visit,
        stream,
        lambda known: list(ReviewGrids(known, about, visit.w).blocks(unmapped)),
        values,
    )
    here = visit.of(stream, _TAB, year=year, owner=owner)
    if following := grid_form.next_page(here, partial(_claimed, visit, stream, year)):
        return following
    books = [data for model in _BOOKS for data in grid_form.known.all(model)]
    ordered = (d for d in grid_form.known.all(events.CostReviewOrdered) if d["year"] == year)
    return visit.page(
        "review",
        grid_form.status,
        year=year,
        first_year=first_year,
        owner=owner,
        owners=sorted({data["owner"] for data in books if "owner" in data}),
        booked_years={data["year"] for data in books if data.get("owner") == owner},
        due_on=next((clock.read_day(data["due_on"]) for data in ordered), None),
        help=_TAB,
        **results,
        **grid_form.content,
        **around,
    )


@router.get("")
def review(visit: Visiting, stream: str) -> Response:
    return _page(visit, stream, {})


@router.post("")
def check_review(visit: Visiting, stream: str, form: Form) -> Response:
    return _page(visit, stream, values_in(form))


@router.get("/mapping.csv")
def mapping(visit: Visiting, stream: str) -> Response:
    year, owner = _year(visit, visit.ledger.network(stream)), visit.query("owner") or None
    content = visit.ledger.account_mapping(stream, year, owner=owner, **visit.when)
    return download(content, "text/csv", f"zuordnung-{year}-{visit.file_name(stream)}.csv")


@router.get("/layout.toml")
def layout(visit: Visiting, stream: str) -> Response:
    visit.ledger.network(stream)
    return download(layouts.usual_text().encode(), "text/plain", "layout.toml")


@router.post("/take-over")
def take_over(visit: Visiting, stream: str, form: Form) -> Response:
    """Shows the preview of copying the books, mapping and keys of the utility's other network."""
    require_writer(visit, stream)
    other = values_in(form).get("other", "")
    theirs = Known.recorded(visit.ledger.events(visit.ledger.network(other).network).events)
    own = Known.recorded(visit.ledger.events(stream).events)
    envelope = {"stream": stream, "occurred_on": clock.today().isoformat()}
    copies = [
        Submitted("", envelope | {"type": model.type, "data": data})
        for model in _SHARED_BY_A_UTILITY
        for data in theirs.all(model)
        if "owner" not in data and data not in own.all(model)
    ]
    if not copies:
        raise InvalidQuestion("That network has no books, mapping or keys that this one lacks.")
    return preview(visit, Import(copies), then=visit.of(stream, _TAB))


@router.post("/form")
@runs_in(Lane.HEAVY)
def fill_form(visit: Visiting, stream: str, form: Form) -> Response:
    """Shows what is left to do in the filled form, and at the next step gives the form itself."""
    around, values = frame(visit, stream, _TAB), values_in(form)
    year, owner = _year(visit, around["about"]), visit.query("owner") or None
    files = uploads.files_in(form, guard_of(visit.request).settings.max_upload_bytes)
    page = {"year": year, "owner": owner, "help": _TAB, "kept": uploads.carried(files), **around}
    try:
        if not files:
            raise InvalidQuestion("Choose your blank copy of the form.")
        blank, own_layout = files[0], next(iter(files[1:]), None)
        filled = visit.ledger.cost_form(
            stream, year, blank, owner=owner, layout=own_layout, **visit.when
        )
    except (UnreadableFile, LimitExceeded, InvalidQuestion, Unanswerable) as refusal:
        return visit.page("filled_form", 422, refusal=refusal.message, notes=[], **page)
    if "download" in values:
        return download(
            filled.content, XLSX, f"erhebungsbogen-{year}-{visit.file_name(stream)}.xlsx"
        )
    return visit.page("filled_form", refusal=None, notes=form_notes(filled, visit.w), **page)
