"""Recording, and the care of the ledger."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, ConfigDict

from regledger import answers
from regledger.api.asking import ASKING, NetworkId, PointInTime
from regledger.api.guard import Calling
from regledger.api.messages import EVENTS_BODY, EventsIn, tagged
from regledger.api.problems import documented

router = APIRouter(prefix="/v1", responses=documented(401, 403, 429, 503))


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
    request: Request, caller: Calling, events: EventsIn, how: Annotated[Recording, Query()]
) -> Response:
    """Records one event or a batch, whole or not at all. With keys, a retry is harmless."""
    act = caller.ledger.preview if how.dry_run else caller.ledger.record
    return tagged(request, act(events, expected_position=how.expected_position))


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


@router.post("/rebuild", tags=["Operate"])
def rebuild(caller: Calling) -> answers.Rebuilt:
    """Makes the stored projections again. For admins."""
    return caller.ledger.rebuild()
