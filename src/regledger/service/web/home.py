"""The start page with all networks, and each network's overview."""

from contextlib import suppress
from typing import Any

from fastapi import APIRouter, Response
from fastapi.responses import RedirectResponse

from regledger import Unanswerable, answers
from regledger.events import CapDetermined, DutyFiled
from regledger.events.base import SHARED_STREAMS
from regledger.questions.deadlines import KIND_OF_DUTY
from regledger.reports import attention, charts
from regledger.reports.entry.sheets import DUTIES
from regledger.service.web import board
from regledger.service.web.duties import deadline_of, due_year
from regledger.service.web.frame import frame
from regledger.service.web.statements import as_download
from regledger.service.web.visit import Visit, Visiting

router = APIRouter()

_NETWORKS_ON_A_PAGE = 40


@router.get("/")
def first_page(visit: Visiting) -> Response:
    """Shows the board to someone with several networks, and otherwise the list of networks."""
    if any(map(visit.query, ("year", "format", "start"))):
        return overview(visit)
    return board.page(visit) or overview(visit)


@router.get("/networks")
def overview(visit: Visiting) -> Response:
    answer = visit.ledger.networks(visit.whole("year") or visit.today.year, **visit.when)
    if visit.query("format") == "csv":
        return as_download(visit, answer, f"networks-{answer.year}")
    wanted, start = visit.query("find").casefold(), visit.whole("start") or 0
    found = [row for row in answer.networks if wanted in f"{row.network} {row.name}".casefold()]
    rows = found[start : start + _NETWORKS_ON_A_PAGE]
    following = start + _NETWORKS_ON_A_PAGE
    more = following if found[following:] else None
    return visit.page("overview", answer=answer, rows=rows, count=len(found), more=more)


@router.get("/handbook")
def handbook(visit: Visiting) -> Response:
    return visit.page("handbook")


def _changed_filings(visit: Visit, stream: str) -> list[answers.Filing]:
    """Returns this year's and last year's filings whose result is no longer what was filed."""
    found = []
    for event in visit.ledger.events(stream, type=DutyFiled.type, **visit.when).events:
        is_recent = event.occurred_on.year >= visit.today.year - 1
        has_document = event.data["duty"] in DUTIES
        if is_recent and has_document and not (event.retracted_by or event.superseded_by):
            with suppress(Unanswerable):
                kind, year = event.data["duty"], event.data["year"]
                found.append(visit.ledger.filing(kind, stream, year, **visit.when))
    return [each for each in found if attention.has_moved(each)]


@router.get("/networks/{stream}")
def home(visit: Visiting, stream: str) -> Response:
    around, w, today = frame(visit, stream, ""), visit.w, visit.today
    if stream in SHARED_STREAMS:
        return RedirectResponse(visit.of(stream, next(iter(around["tabs"]))), 303)
    found: dict[str, Any] = {"caps": None, "account": None}
    problem = None
    for name in found:
        try:
            found[name] = getattr(visit.ledger, name)(stream, **visit.when)
        except Unanswerable as error:
            problem = problem or error
    caps, account = found.values()
    due = visit.ledger.deadlines(stream, **visit.when)
    pending = [each for each in due.deadlines if each.state != "done" and not each.is_optional]
    years = {kind: due_year(kind, today) for kind in DUTIES}
    duties = [(kind, deadline_of(visit, stream, kind, year)) for kind, year in years.items()]
    return visit.page(
        "home",
        caps={row.year: row for row in caps.years} if caps else {},
        total=next((t for t in account.totals if t.year == today.year - 1), None)
        if account
        else None,
        warnings=list(attention.warnings(caps, account, _changed_filings(visit, stream), w)),
        problem=problem if not caps else None,
        has_decision=CapDetermined.type in around["about"].types,
        next_duty=next((each for each in pending if each.state != "overdue"), None),
        overdue=[each for each in pending if each.state == "overdue"],
        doubts=list(dict.fromkeys(text for each in due.deadlines for text in each.warnings)),
        waiting=visit.ledger.batches.all(stream).batches,
        duties=sorted(
            ((kind, each) for kind, each in duties if each), key=lambda pair: pair[1].due_on
        ),
        kinds=KIND_OF_DUTY,
        chart=charts.caps(caps, w) if caps else None,
        year=today.year,
        stamp=w.when(due),
        help="year",
        **around,
    )
