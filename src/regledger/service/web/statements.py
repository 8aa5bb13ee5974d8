"""The pages that show a ledger, each at any point in time."""

from datetime import date
from typing import Any

from fastapi import APIRouter, Response
from fastapi.responses import RedirectResponse

from regledger import NotFound, Unanswerable, clock, reports
from regledger.answers.base import Answer, in_language
from regledger.events.base import POOL, PUBLIC, SHARED_STREAMS, EventRetracted, recordable_types
from regledger.reports import calendar
from regledger.reports.csv_file import as_csv
from regledger.service.api.messages import XLSX, download
from regledger.service.web import charts
from regledger.service.web.tabs import TABS
from regledger.service.web.visit import Visit, Visiting

router = APIRouter()

_NETWORKS_ON_A_PAGE = 40
_EVENTS_ON_A_PAGE = 100


def frame(visit: Visit, stream: str, tab: str) -> dict[str, Any]:
    """What the heading and the tabs of a stream's pages need."""
    w = visit.w
    if stream in SHARED_STREAMS:
        names = {
            PUBLIC: w("Public figures", "Öffentliche Werte"),
            POOL: w("Joint matters", "Gemeinsames der Übertragungsnetze"),
        }
        name, kind, is_joint = names[stream], "", stream == POOL
        tabs = {key: t for key, t in TABS.items() if t.is_joint and is_joint}
    else:
        about = visit.ledger.network(stream)
        name, kind = about.name, f"{w.choice(about.sector)}, {w.choice(about.role)}"
        tabs = {
            key: t for key, t in TABS.items() if f"{about.sector} {about.role}".startswith(t.only)
        }
    titles = {key: t.title.to(w.language) for key, t in tabs.items()}
    titles |= {"changes": w("Changes", "Änderungen")} if kind else {}
    titles |= {"history": w("History", "Verlauf")}
    return {"stream": stream, "name": name, "kind": kind, "tabs": titles, "tab": tab}


def _today(visit: Visit) -> date:
    try:
        return clock.read_day(visit.query("as_of"))
    except ValueError:
        return clock.today()


def _csv(visit: Visit, answer: Answer, name: str) -> Response:
    return download(
        as_csv(reports.report(in_language(answer, visit.w.language), visit.w)),
        "text/csv",
        f"{name}.csv",
    )


@router.get("/")
def overview(visit: Visiting) -> Response:
    answer = visit.ledger.networks(visit.whole("year") or _today(visit).year, **visit.when)
    if visit.query("format") == "csv":
        return _csv(visit, answer, f"networks-{answer.year}")
    wanted, start = visit.query("find").casefold(), visit.whole("start") or 0
    found = [row for row in answer.networks if wanted in f"{row.network} {row.name}".casefold()]
    rows = []
    for row in found[start : start + _NETWORKS_ON_A_PAGE]:
        due = visit.ledger.deadlines(row.network, **visit.when) if row.sector else None
        pending = [d for d in due.deadlines if not (d.done or d.is_optional)] if due else []
        state = calendar.state(pending[0], due, visit.w) if due and pending else ""
        missing = list(dict.fromkeys(m for deadline in pending for m in deadline.missing))
        rows.append((row, pending[0] if pending else None, state, missing))
    following = start + _NETWORKS_ON_A_PAGE
    more = following if found[following:] else None
    return visit.page("overview", answer=answer, rows=rows, count=len(found), more=more)


@router.get("/networks/{stream}")
def first_tab(visit: Visiting, stream: str) -> Response:
    return RedirectResponse(
        visit.url("networks", stream, next(iter(frame(visit, stream, "")["tabs"]))), 303
    )


@router.get("/networks/{stream}/export.xlsx")
def workbook(visit: Visiting, stream: str) -> Response:
    return download(visit.ledger.workbook(stream, **visit.when), XLSX, f"{stream}.xlsx")


@router.get("/networks/{stream}/audit.json")
def audit_file(visit: Visiting, stream: str) -> Response:
    when = {name: value for name, value in visit.when.items() if name != "language"}
    content = visit.ledger.audit_file(stream, **when).model_dump_json(indent=1)
    return download(content.encode(), "application/json", f"{stream}-audit.json")


@router.get("/networks/{stream}/explain/{figure}/{year}")
def explain(visit: Visiting, stream: str, figure: str, year: int) -> Response:
    of = visit.query("of") or None
    answer = visit.ledger.explain(stream, figure, year, of=of, follow=False, **visit.when)
    return visit.page("explain", answer=answer, **frame(visit, stream, "explain"))


@router.get("/networks/{stream}/history")
def history(visit: Visiting, stream: str) -> Response:
    answer = visit.ledger.events(stream, **visit.when)
    if visit.query("format") == "csv":
        return _csv(visit, answer, f"{stream}-events")
    types = sorted({event.type for event in answer.events})
    until = visit.whole("until") or answer.position
    found = [
        e for e in answer.events if visit.query("type") in ("", e.type) and e.position <= until
    ]
    shown, earlier = found[-_EVENTS_ON_A_PAGE:], found[:-_EVENTS_ON_A_PAGE]
    return visit.page(
        "history",
        answer=answer,
        events=shown[::-1],
        types=types,
        correctable=recordable_types().keys() - {EventRetracted.type},
        earlier=earlier[-1].position if earlier else None,
        **frame(visit, stream, "history"),
    )


@router.get("/networks/{stream}/changes")
def changes(visit: Visiting, stream: str) -> Response:
    today = _today(visit)
    year = visit.whole("year") or today.year
    since = visit.query("since") or date(max(today.year - 1, 1), 1, 1).isoformat()
    content = {"year": year, "since": since, **frame(visit, stream, "changes")}
    try:
        answer = visit.ledger.changes(stream, from_as_of=since, year=year, **visit.when)
    except Unanswerable as error:
        return visit.page("unanswerable", error=error, **content)
    if visit.query("format") == "csv":
        return _csv(visit, answer, f"{stream}-changes")
    chart = charts.waterfall(answer, year, visit.w)
    return visit.page("changes", answer=answer, chart=chart, **content)


@router.get("/networks/{stream}/{tab}")
def statement(visit: Visiting, stream: str, tab: str) -> Response:
    content = frame(visit, stream, tab)
    if tab not in content["tabs"]:
        raise NotFound.among(content["tabs"], "page", tab)
    shown = TABS[tab]
    year = None
    if shown.default_year:
        year = visit.whole("year") or shown.default_year(_today(visit).year)
        year = year or visit.ledger.network(stream).periods[-1].base_year
    try:
        answer = shown.ask(visit.ledger, stream, year, visit.when)
    except Unanswerable as error:
        return visit.page("unanswerable", error=error, year=year, **content)
    if visit.query("format") == "csv":
        return _csv(visit, answer, f"{stream}-{tab}")
    return visit.page(
        "statement",
        report=reports.report(answer, visit.w),
        chart=shown.chart(answer, visit.w) if shown.chart else None,
        figures_of=POOL if shown.is_joint else stream,
        year=year,
        unrecovered=getattr(answer, "unrecovered", None),
        **content,
    )
