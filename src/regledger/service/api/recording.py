"""Recording events and files."""

from typing import Annotated

from fastapi import APIRouter, Path, Query, Request, Response
from pydantic import BaseModel, ConfigDict, Field

from regledger import answers
from regledger.files.importers import KINDS
from regledger.files.options import ImportOptions
from regledger.files.source import File
from regledger.service.api.messages import EVENTS_BODY, EventsIn, UploadIn, tagged, told
from regledger.service.api.problems import documented
from regledger.service.guard import Calling, WritingTurn
from regledger.words import Language

router = APIRouter(prefix="/v1", responses=documented(401, 403, 429, 503))

_BYTES = {"schema": {"type": "string", "format": "binary"}}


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
    responses=documented(409, 413, 422),
    openapi_extra=EVENTS_BODY,
    tags=["Record"],
)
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
    is_silent = not (receipt.notes or how.dry_run)
    return tagged(request, receipt if is_silent else told(request, receipt))


class Importing(Recording, ImportOptions):
    name: str = Field("upload", max_length=200)
    """The file's name, for the events' source."""


@router.post(
    "/imports/{kind}",
    response_model=answers.Preview | answers.Receipt,
    responses=documented(404, 409, 413, 422),
    openapi_extra={
        "requestBody": {"required": True, "content": {"application/octet-stream": _BYTES}}
    },
    tags=["Record"],
)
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
