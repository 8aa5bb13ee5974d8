"""The pages that show a ledger, each at any point in time."""

from fastapi import APIRouter, Response

from regledger import NotFound, Unanswerable, reports
from regledger.answers import Deadlines
from regledger.answers.base import Answer, in_language
from regledger.events.base import POOL, EventRetracted, recordable_types
from regledger.reports.csv_file import as_csv
from regledger.service.api.messages import PDF, XLSX, download
from regledger.service.handover import runs_in
from regledger.service.web.frame import frame
from regledger.service.web.tabs import TABS
from regledger.service.web.visit import Visit, Visiting
from regledger.service.workers import Lane

router = APIRouter()

_EVENTS_ON_A_PAGE = 100


def as_download(visit: Visit, answer: Answer, name: str) -> Response:
    return download(
        as_csv(reports.report(in_language(answer, visit.w.language), visit.w)),
        "text/csv",
        f"{name}.csv",
    )


@router.get("/networks/{stream}/export.xlsx")
@runs_in(Lane.HEAVY)
def workbook(visit: Visiting, stream: str) -> Response:
    return download(
        visit.ledger.workbook(stream, **visit.under_scenario),
        XLSX,
        f"{visit.file_name(stream)}.xlsx",
    )


@router.get("/networks/{stream}/reports/{kind}.pdf")
@runs_in(Lane.HEAVY)
def report(visit: Visiting, stream: str, kind: str) -> Response:
    year = visit.whole("year") or visit.today.year
    scenarios = visit.request.query_params.getlist("with") if visit.query("chosen") else None
    content = visit.ledger.document(kind, stream, year, scenarios=scenarios, **visit.when)
    return download(content, PDF, f"{kind}-{year}-{visit.file_name(stream)}.pdf")


@router.get("/networks/{stream}/year-end/bookings.csv")
def bookings(visit: Visiting, stream: str) -> Response:
    year = visit.whole("year") or visit.today.year - 1
    content = visit.ledger.year_end_bookings(stream, year, **visit.when)
    return download(content, "text/csv", f"bookings-{year}-{visit.file_name(stream)}.csv")


@router.get("/networks/{stream}/audit.json")
@runs_in(Lane.HEAVY)
def audit_file(visit: Visiting, stream: str) -> Response:
    when = {name: value for name, value in visit.when.items() if name != "language"}
    content = visit.ledger.audit_file(stream, **when).model_dump_json(indent=1)
    return download(content.encode(), "application/json", f"{visit.file_name(stream)}-audit.json")


@router.get("/networks/{stream}/explain/{figure}/{year}")
def explain(visit: Visiting, stream: str, figure: str, year: int) -> Response:
    of, variant, value = (visit.query(name) or None for name in ("of", "variant", "value"))
    answer = visit.ledger.explain(
        stream,
        figure,
        year,
        of=of,
        variant=variant,
        value=value,
        follow=False,
        **visit.under_scenario,
    )
    return visit.page("explain", answer=answer, **frame(visit, stream, "explain"))


@router.get("/networks/{stream}/history")
def history(visit: Visiting, stream: str) -> Response:
    answer = visit.ledger.events(stream, **visit.when)
    if visit.query("format") == "csv":
        return as_download(visit, answer, f"{visit.file_name(stream)}-events")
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


def _without_networks(answer: Answer) -> Answer:
    """Removes the network from each deadline, since the page names it at the top."""
    if not isinstance(answer, Deadlines):
        return answer
    named = [each.model_copy(update={"name": ""}) for each in answer.deadlines]
    return answer.model_copy(update={"deadlines": named})


@router.get("/networks/{stream}/{tab}")
def statement(visit: Visiting, stream: str, tab: str) -> Response:
    content = frame(visit, stream, tab)
    if tab not in content["tabs"] or tab not in TABS:
        raise NotFound.among(content["tabs"], "page", tab)
    shown = TABS[tab]
    year = shown.default_year and (
        visit.whole("year") or shown.due_year(content["about"], visit.today.year)
    )
    takes_scenario = bool(content["about"]) and not shown.is_joint
    try:
        answer = shown.ask(
            visit.ledger, stream, year, visit.under_scenario if takes_scenario else visit.when
        )
    except Unanswerable as error:
        return visit.page("unanswerable", error=error, year=year, **content)
    if visit.query("format") == "csv":
        return as_download(visit, answer, f"{visit.file_name(stream)}-{tab}")
    return visit.page(
        "statement",
        report=reports.report(_without_networks(answer), visit.naming),
        chart=shown.chart(answer, visit.w) if shown.chart else None,
        figures_of=POOL if shown.is_joint else stream,
        year=year,
        answer=answer,
        help=tab if tab in ("outlook", "year-end", "bridge") else "",
        scenarios=visit.ledger.scenarios.all(stream).scenarios if takes_scenario else [],
        used=answer.scenario,
        assumed=answer.assumed,
        only_in_plan=reports.only_in_plan,
        unrecovered=getattr(answer, "unrecovered", None),
        **content,
    )
