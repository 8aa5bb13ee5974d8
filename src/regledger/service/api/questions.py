"""The questions. GET asks the ledger; POST asks it with the body's events laid over it."""

import inspect
import json
import re
from collections.abc import Callable
from typing import Annotated, Any

from fastapi import APIRouter, Path, Query, Request, Response
from pydantic import BaseModel, ConfigDict, Field, create_model

from regledger import Ledger, LimitExceeded, answers
from regledger.answers.base import Answer
from regledger.answers.calendar import State
from regledger.answers.worksheets import DocumentKind, FilingKind
from regledger.ledger.queries import own_parameters
from regledger.questions import QUESTIONS
from regledger.questions.question import Question
from regledger.reports.calendar import icalendar
from regledger.reports.model import Words
from regledger.service.api.dispatch import (
    IN_WORKER,
    IN_WORKER_WITH_PASSWORD,
    REMEMBERED_OR_IN_WORKER,
)
from regledger.service.api.messages import (
    BYTES,
    EVENTS_BODY,
    PDF,
    XLSX,
    ZIP,
    EventsIn,
    download,
    translated,
    with_etag,
)
from regledger.service.api.problems import documented
from regledger.service.guard import Calling, CallingWithPassword, guard_of
from regledger.service.handover import runs_in
from regledger.service.workers import Lane
from regledger.words import Language

_UNCHANGED = {"description": "The answer still has the ETag in If-None-Match."}  # for programs
ASKING = {304: _UNCHANGED} | documented(401, 403, 404, 413, 422, 429, 503)
router = APIRouter(prefix="/v1")

NetworkId = Annotated[str, Path(examples=["musterstadt-strom"])]
Kind = Annotated[FilingKind, Path()]
Year = Annotated[int, Path(examples=[2024])]
# The types of the placeholders in paths. Any other has the type of the method's parameter.
_PLACEHOLDERS = {
    "network": NetworkId,
    "year": Year,
    "kind": Kind,
    "figure": Annotated[str, Path(examples=["cap"])],
    "efficiency": Annotated[str, Path(examples=["0.95"])],
}


class PointInTime(BaseModel):
    # A misspelt `as_of` must not be answered with today's figures.
    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)

    as_of: str | None = Field(None, examples=["2025-06-30"])
    """Use the events that occurred up to this day."""
    known_at: str | None = None
    """Use the events recorded up to this instant. A day means its end in Germany."""
    position: int | None = None
    """Use the events up to this position."""


class When(PointInTime):
    language: Language = "en"
    """The language of notes and refusals."""
    scenario: str | None = None
    """Lay that saved scenario of the network over the ledger."""


class OfYear(When):
    year: int | None = None


class OfPeriod(When):
    period: int | None = None


class Explaining(When):
    of: str | None = None
    """Which one: an item, an account year or an operator."""
    variant: str | None = None
    """Where several figures share name, year and `of`: the variant that an answer names."""
    value: str | None = None
    """The value that you expect. It chooses among the variants, and a note says if none has it."""
    depth: int | None = Field(None, ge=0)


class Comparing(OfYear):
    from_as_of: str | None = None
    from_known_at: str | None = None
    from_position: int | None = None


class Paging(When):
    stream: str | None = None
    type: str | None = None
    after: int = Field(0, ge=0)
    """Begin after this position: the last page's `next_after`, or else its `position`."""
    limit: int | None = Field(None, ge=1)
    """The page size. It defaults to the largest allowed."""


class Planning(When):
    until: int | None = None
    """By default the end of period 5."""
    scenario: list[str] = []  # type: ignore[assignment]
    """A saved scenario to set beside the ledger's own plan. May be repeated."""


class OfSheet(When):
    sheet: str | None = None
    """Which price sheet: `provisional`, `final`, or the position of its publication."""


class Filtering(When):
    duty: str | None = None
    state: State | None = None
    client: str | None = None


class OfDeadlines(OfYear, Filtering):
    pass


class Since(When):
    from_position: int | None = None


class Calendar(OfDeadlines):
    network: str | None = None


def question(path: str, method: Callable[..., Answer], query: type[When], name: str = "") -> None:
    """Serves a method of the ledger, whose arguments come from the path and the query."""
    signature = inspect.signature(method)
    in_path = {
        each: _PLACEHOLDERS.get(each, signature.parameters[each].annotation)
        for each in re.findall(r"\{(\w+)\}", path)
    }

    def route(verb: str, summary: str, **further: Any) -> None:
        def endpoint(request: Request, caller: Calling, asked: When, **arguments: Any) -> Response:
            found = method(caller.ledger, **arguments, **dict(asked))
            return with_etag(
                request, found if asked.language == "en" else translated(request, found)
            )

        # These answers are not cached, as they depend on more than the log: the first three read
        # the clock, and the list of networks reads the stored projections.
        changing = Ledger.deadlines, Ledger.procedures, Ledger.board, Ledger.networks
        is_repeatable = verb == "GET" and method not in changing
        kinds = {"request": Request, "caller": Calling, "asked": Annotated[query, Query()]}
        endpoint.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
            [
                inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, annotation=kind)
                for name, kind in (kinds | in_path | further).items()
            ]
        )
        router.add_api_route(
            path,
            endpoint,
            methods=[verb],
            dependencies=REMEMBERED_OR_IN_WORKER if is_repeatable else IN_WORKER,
            operation_id=summary.lower().replace(" ", "_").replace(":", ""),
            summary=summary,
            description=inspect.getdoc(method),
            tags=["What if" if further else "Ask"],
            response_model=signature.return_annotation,
            responses=ASKING | (documented(409) if further else {}),
            openapi_extra=EVENTS_BODY if further else None,
        )

    name = name or method.__name__.replace("_", " ")
    route("GET", name.capitalize())
    route("POST", f"What if: {name}", assume=EventsIn)


def _add_question_routes(declared: Question[Any]) -> None:
    """Adds a declared question's routes, with a path that is made from its method's parameters."""
    path = "/" + declared.name.replace("_", "-")
    options: dict[str, Any] = {}
    for each in own_parameters(declared):
        if each.kind is each.KEYWORD_ONLY:
            options[each.name] = each.annotation, each.default
        elif each.name == "network":
            path = f"/networks/{{network}}{path}"
        else:
            path = f"{path}/{{{each.name}}}"
    query = create_model(declared.name, __base__=When, **options) if options else When
    question(path, getattr(Ledger, declared.name), query)


question("/networks", Ledger.networks, OfYear)
question("/networks/{network}", Ledger.network, When)
for _each in QUESTIONS:
    if not _each.asked_by:
        _add_question_routes(_each)
question("/networks/{network}/changes", Ledger.changes, Comparing)
question("/networks/{network}/explain/{figure}/{year}", Ledger.explain, Explaining)
question("/networks/{network}/deadlines", Ledger.deadlines, OfDeadlines, "network deadlines")
question("/networks/{network}/efficiency-effect/{efficiency}", Ledger.efficiency_effect, OfPeriod)
question("/networks/{network}/cost-effect/{year}", Ledger.cost_effect, When)
question("/deadlines", Ledger.deadlines, Calendar)
question("/board", Ledger.board, Filtering)
question("/impact", Ledger.impact, Since)


def plan(ledger: Ledger, network: str, scenario: list[str], **asked: Any) -> answers.Plans:
    """The caps to come, up to the end of period 5, with saved scenarios beside them."""
    return ledger.plan(network, scenarios=scenario, **asked)


question("/networks/{network}/filing/{kind}/{year}", Ledger.filing, OfSheet)
question("/networks/{network}/plan", plan, Planning)


@router.get(
    "/events", response_model=answers.Events, responses=ASKING, dependencies=IN_WORKER, tags=["Ask"]
)
def events(request: Request, caller: Calling, asked: Annotated[Paging, Query()]) -> Response:
    """The feed, in the order of the log. An event never appears behind one already seen."""
    largest = guard_of(request).settings.max_page
    if asked.limit and asked.limit > largest:
        raise LimitExceeded("A page holds at most {n:,} events.", n=largest)
    asked.limit = asked.limit or largest
    return with_etag(request, caller.ledger.events(**dict(asked)))


def _file_route(
    path: str, content: dict[str, Any], dependencies: list[Any] = IN_WORKER
) -> Callable[..., Any]:
    """Returns the decorator for a route that answers with a file.

    `content` describes the file for OpenAPI, keyed by its media type.
    """
    responses = ASKING | {200: {"content": content}}
    return router.get(
        path, response_class=Response, responses=responses, dependencies=dependencies, tags=["Ask"]
    )


@_file_route(
    "/deadlines.ics", {"text/calendar": {"schema": {"type": "string"}}}, IN_WORKER_WITH_PASSWORD
)
def calendar(
    request: Request, caller: CallingWithPassword, asked: Annotated[Calendar, Query()]
) -> Response:
    """The deadlines as iCalendar. A calendar program gives the token as its password."""
    feed = icalendar(caller.ledger.deadlines(**dict(asked)), Words(asked.language))
    return with_etag(request, feed, "text/calendar")


@router.get(
    "/networks/{network}/price-sheet/{year}/bo4e",
    response_model=list[dict[str, Any]],
    responses=ASKING,
    dependencies=IN_WORKER,
    tags=["Ask"],
)
def price_sheet_bo4e(
    request: Request,
    caller: Calling,
    network: NetworkId,
    year: Year,
    asked: Annotated[When, Query()],
) -> Response:
    """The published prices as BO4E objects of the type PreisblattNetznutzung."""
    found = caller.ledger.price_sheet_bo4e(network, year, **dict(asked))
    return with_etag(request, json.dumps(found, ensure_ascii=False).encode())


@_file_route("/networks/{network}/workbook", {XLSX: BYTES})
@runs_in(Lane.HEAVY)
def workbook(caller: Calling, network: NetworkId, asked: Annotated[When, Query()]) -> Response:
    """The network as an xlsx file whose cells hold live formulas."""
    return download(caller.ledger.workbook(network, **dict(asked)), XLSX, f"{network}.xlsx")


class InGerman(PointInTime):
    language: Language = "de"


class Printing(InGerman):
    sheet: str | None = None
    """Which price sheet: `provisional`, `final`, or the position of its publication."""
    scenario: list[str] = []
    """A saved scenario for the plan to compare. May be repeated. By default, the first eight."""


@_file_route("/networks/{network}/document/{kind}/{year}", {PDF: BYTES})
@runs_in(Lane.HEAVY)
def document(
    caller: Calling,
    network: NetworkId,
    kind: Annotated[DocumentKind, Path()],
    year: Year,
    asked: Annotated[Printing, Query()],
) -> Response:
    """An application, a notice, the price sheet or a report as PDF."""
    given = dict(asked)
    scenarios = given.pop("scenario") or None
    content = caller.ledger.document(kind, network, year, scenarios=scenarios, **given)
    return download(content, PDF, f"{network}-{kind}-{year}.pdf")


class Collecting(BaseModel):
    model_config = ConfigDict(extra="forbid")

    client: str | None = None
    language: Language = "de"


@_file_route("/documents/{kind}/{year}", {ZIP: BYTES})
@runs_in(Lane.HEAVY)
def documents(
    caller: Calling, kind: Kind, year: Year, asked: Annotated[Collecting, Query()]
) -> Response:
    """One kind of document for every network on the board, as a zip file."""
    return download(caller.ledger.documents(kind, year, **dict(asked)), ZIP, f"{kind}-{year}.zip")


@_file_route(
    "/networks/{network}/year-end/{year}/bookings", {"text/csv": {"schema": {"type": "string"}}}
)
def year_end_bookings(
    caller: Calling, network: NetworkId, year: Year, asked: Annotated[InGerman, Query()]
) -> Response:
    """The booking lines of the year-end closing as CSV."""
    content = caller.ledger.year_end_bookings(network, year, **dict(asked))
    return download(content, "text/csv", f"{network}-bookings-{year}.csv")
