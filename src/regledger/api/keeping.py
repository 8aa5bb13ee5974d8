"""Recording, and the care of the ledger."""

from typing import Annotated

from fastapi import APIRouter, Path, Query, Request, Response
from pydantic import BaseModel, ConfigDict, Field

from regledger import answers
from regledger.api.asking import ASKING, NetworkId, PointInTime, Year
from regledger.api.guard import Calling, WritingTurn
from regledger.api.messages import EVENTS_BODY, EventsIn, UploadIn, tagged
from regledger.api.problems import documented
from regledger.files.options import ImportOptions
from regledger.files.source import File
from regledger.importers import KINDS

router = APIRouter(prefix="/v1", responses=documented(401, 403, 429, 503))
_BYTES = {"schema": {"type": "string", "format": "binary"}}


class Recording(BaseModel):
    # A misspelt `dry_run` must not record.
    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)

    dry_run: bool = False
    """Record nothing, and answer with the changes that the events would cause."""
    expected_position: int | None = None
    """Refuse with 409 if a stream that is written has an event after this position."""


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
    return tagged(request, act(events, expected_position=how.expected_position))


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


@router.get(
    "/networks/{network}/audit", response_model=answers.AuditFile, responses=ASKING, tags=["Audit"]
)
def audit_file(
    request: Request, caller: Calling, network: NetworkId, asked: Annotated[PointInTime, Query()]
) -> Response:
    """The network's figures with every event behind them, for `regledger audit check`."""
    return tagged(request, caller.ledger.audit_file(network, **dict(asked)))


@router.get("/checkpoint", tags=["Audit"])
def checkpoint(caller: Calling) -> answers.Checkpoint:
    """The head of every chain that the token sees, for safekeeping elsewhere."""
    return caller.ledger.checkpoint()


@router.get("/verify", tags=["Audit"])
def verify(caller: Calling) -> answers.Verification:
    """Checks the whole log. It needs a token for all networks."""
    return caller.ledger.verify()


@router.post("/roll-forward", tags=["Operate"])
def roll_forward(caller: Calling) -> answers.RollForward:
    """Runs the scheduled sweep now. For admins."""
    return caller.ledger.roll_forward()


class Fixing(BaseModel):
    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)

    reason: str = Field(min_length=1, max_length=1000)
    """Why. It is kept in the log."""
    position: int | None = None
    """The last event recorded before the year began. Left out for a year that has not."""
    network: str | None = None
    """Only this network."""


@router.post("/roll-forward/{year}", tags=["Operate"], responses=documented(404, 422))
def fix_year(caller: Calling, year: Year, how: Annotated[Fixing, Query()]) -> answers.RollForward:
    """Supersedes a year's record after a wrong clock, or withdraws an early one. For admins."""
    return caller.ledger.fix_year(year, **dict(how))


@router.post("/rebuild", tags=["Operate"])
def rebuild(caller: Calling) -> answers.Rebuilt:
    """Makes the stored projections again. For admins."""
    return caller.ledger.rebuild()
