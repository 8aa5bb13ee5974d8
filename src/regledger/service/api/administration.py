"""Audit files and checkpoints, the roll-forward and the rebuild."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, ConfigDict, Field

from regledger import answers
from regledger.service.api.dispatch import IN_WORKER
from regledger.service.api.messages import translated, with_etag
from regledger.service.api.problems import documented
from regledger.service.api.questions import ASKING, NetworkId, PointInTime, Year
from regledger.service.guard import Calling
from regledger.service.handover import runs_in
from regledger.service.workers import Lane
from regledger.words import Language

router = APIRouter(prefix="/v1", dependencies=IN_WORKER, responses=documented(401, 403, 429, 503))


@router.get(
    "/networks/{network}/audit", response_model=answers.AuditFile, responses=ASKING, tags=["Audit"]
)
@runs_in(Lane.HEAVY)
def audit_file(
    request: Request, caller: Calling, network: NetworkId, asked: Annotated[PointInTime, Query()]
) -> Response:
    """The network's figures with every event behind them, for `regledger audit check`."""
    return with_etag(request, caller.ledger.audit_file(network, **dict(asked)))


@router.get("/checkpoint", tags=["Audit"])
def checkpoint(caller: Calling) -> answers.Checkpoint:
    """The head of every chain that the token sees, for safekeeping elsewhere."""
    return caller.ledger.checkpoint()


@router.get("/verify", tags=["Audit"], responses=documented(422))
@runs_in(Lane.HEAVY)
def verify(request: Request, caller: Calling, language: Language = "en") -> answers.Verification:
    """Checks the whole log. It needs a token for all networks."""
    return translated(request, caller.ledger.verify())


@router.post("/roll-forward", tags=["Operate"], responses=documented(422))
@runs_in(Lane.HEAVY)
def roll_forward(
    request: Request, caller: Calling, language: Language = "en"
) -> answers.RollForward:
    """Runs the scheduled sweep now. For admins."""
    return translated(request, caller.ledger.roll_forward())


class Fixing(BaseModel):
    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)

    reason: str = Field(min_length=1, max_length=1000)
    """Why. It is kept in the log."""
    position: int | None = None
    """The last event recorded before the year began. Left out for a year that has not."""
    network: str | None = None
    """Only this network."""
    language: Language = "en"


@router.post("/roll-forward/{year}", tags=["Operate"], responses=documented(404, 422))
@runs_in(Lane.HEAVY)
def fix_year(
    request: Request, caller: Calling, year: Year, how: Annotated[Fixing, Query()]
) -> answers.RollForward:
    """Supersedes a year's record after a wrong clock, or withdraws an early one. For admins."""
    return translated(request, caller.ledger.fix_year(year, **how.model_dump(exclude={"language"})))


@router.post("/rebuild", tags=["Operate"])
@runs_in(Lane.HEAVY)
def rebuild(caller: Calling) -> answers.Rebuilt:
    """Makes the stored projections again. For admins."""
    return caller.ledger.rebuild()
