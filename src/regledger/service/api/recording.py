"""Recording events and files."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Path, Query, Request, Response
from pydantic import BaseModel, ConfigDict, Field

from regledger import answers
from regledger.files.importers import KINDS
from regledger.files.options import ImportOptions
from regledger.files.source import File
from regledger.reports.workbook.import_templates import template_for
from regledger.service.api.dispatch import IN_WORKER, IN_WORKER_UNLESS_SMALL, UPLOAD_IN_WORKER
from regledger.service.api.messages import (
    BYTES,
    EVENTS_BODY,
    XLSX,
    EventsIn,
    UploadIn,
    download,
    translated,
    with_etag,
)
from regledger.service.api.problems import documented
from regledger.service.guard import Calling, WritingTurn
from regledger.service.handover import runs_in
from regledger.service.workers import Lane
from regledger.words import Language

router = APIRouter(prefix="/v1", responses=documented(401, 403, 429, 503))

FILE_BODY = {"requestBody": {"required": True, "content": {"application/octet-stream": BYTES}}}
_WAITS: dict[int | str, dict[str, Any]] = {
    202: {"model": answers.Receipt, "description": "It waits for its release."}  # for programs
}


class Recording(BaseModel):
    # A misspelt `dry_run` must not record.
    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)

    dry_run: bool = False
    """Record nothing, and answer with the changes that the events would cause."""
    expected_position: int | None = None
    """Refuse with 409 if a stream that is written has an event after this position."""
    language: Language = "en"
    """The language of notes and refusals."""


@router.post(
    "/events",
    response_model=answers.Preview | answers.Receipt,
    responses=_WAITS | documented(409, 413, 422),
    openapi_extra=EVENTS_BODY,
    dependencies=IN_WORKER_UNLESS_SMALL,
    tags=["Record"],
)
@runs_in(Lane.RECORDING)
def record(
    request: Request,
    caller: Calling,
    events: EventsIn,
    how: Annotated[Recording, Query()],
    _: WritingTurn,
) -> Response:
    """Records one event or a batch, whole or not at all. With keys, a retry is harmless."""
    act = caller.ledger.preview if how.dry_run else caller.ledger.record
    receipt = act(events, expected_position=how.expected_position)
    is_silent = not (receipt.notes or receipt.control or how.dry_run)
    response = with_etag(request, receipt if is_silent else translated(request, receipt))
    response.status_code = 202 if receipt.waiting else 200
    return response


class Importing(Recording, ImportOptions):
    name: str = Field("upload", max_length=200)
    """The file's name, for the events' source."""


@router.post(
    "/imports/{kind}",
    response_model=answers.Preview | answers.Receipt,
    responses=_WAITS | documented(404, 409, 413, 422),
    openapi_extra=FILE_BODY,
    dependencies=UPLOAD_IN_WORKER,
    tags=["Record"],
)
@runs_in(Lane.HEAVY)
def import_file(
    request: Request,
    caller: Calling,
    kind: Annotated[str, Path(examples=list(KINDS))],
    content: UploadIn,
    how: Annotated[Importing, Query()],
    _: WritingTurn,
) -> Response:
    """Records a file as `regledger import` does; the kind `events` as `regledger record` does."""
    options = how.model_dump(exclude={"name", *Recording.model_fields})
    events = caller.ledger.read_file(File(how.name, content), kind, **options)
    return record(request, caller, events, how, None)  # type: ignore[arg-type]


@router.post(
    "/networks/{network}/cost-form/{year}",
    response_model=answers.FilledForm,
    responses=documented(404, 409, 413, 422),
    openapi_extra=FILE_BODY,
    dependencies=UPLOAD_IN_WORKER,
    tags=["Ask"],
)
@runs_in(Lane.HEAVY)
def cost_form(
    caller: Calling,
    network: str,
    year: int,
    content: UploadIn,
    owner: str | None = None,
    language: Language = "en",
) -> Response:
    """Fills a base year's costs into the blank form of period 4 that the body holds.

    Like every upload, it needs a token that may write.
    """
    blank = File("form.xlsx", content)
    filled = caller.ledger.cost_form(network, year, blank, owner=owner, language=language)
    return Response(filled.model_dump_json(), media_type="application/json")


class Templating(BaseModel):
    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)

    sector: Literal["electricity", "gas"] = "electricity"
    year: int | None = Field(None, ge=1990, le=2100)
    """Of a load; by default the last."""


@router.get(
    "/imports/{kind}/template",
    response_class=Response,
    responses={200: {"content": {XLSX: BYTES}}, **documented(404, 422)},
    dependencies=IN_WORKER,
    tags=["Record"],
)
def import_template(
    _: Calling,
    kind: Annotated[str, Path(examples=list(KINDS))],
    asked: Annotated[Templating, Query()],
) -> Response:
    """An empty German workbook with the headings that this kind of import reads."""
    content = template_for(kind, None, asked.sector, year=asked.year)
    return download(content, XLSX, f"vorlage-{kind}.xlsx")
