"""Saved scenarios. A question takes one with `?scenario=NAME`."""

from typing import Annotated

from fastapi import APIRouter, Path, Query, Request, Response
from pydantic import BaseModel, ConfigDict

from regledger import answers
from regledger.service.api.dispatch import IN_WORKER
from regledger.service.api.messages import EVENTS_BODY, EventsIn, translated, with_etag
from regledger.service.api.problems import documented
from regledger.service.api.questions import ASKING, NetworkId
from regledger.service.guard import Calling, WritingTurn
from regledger.service.handover import runs_in
from regledger.service.workers import Lane
from regledger.words import Language

router = APIRouter(
    prefix="/v1/networks/{network}/scenarios", dependencies=IN_WORKER, tags=["Scenarios"]
)
_WRITING = documented(401, 403, 404, 409, 413, 422, 429, 503)


class Speaking(BaseModel):
    model_config = ConfigDict(extra="forbid")

    language: Language = "en"


Name = Annotated[str, Path(examples=["ausbau"])]
Spoken = Annotated[Speaking, Query()]


@router.get("", response_model=answers.Scenarios, responses=ASKING)
def list_scenarios(request: Request, caller: Calling, network: NetworkId, _: Spoken) -> Response:
    """The latest version of each scenario that is not dropped."""
    return with_etag(request, caller.ledger.scenarios.all(network))


@router.get("/{name}", response_model=answers.Scenario, responses=ASKING)
def get_scenario(
    request: Request, caller: Calling, network: NetworkId, name: Name, _: Spoken
) -> Response:
    """Its events, those that real ones have overtaken, and its history. NAME@2 is that version."""
    return with_etag(request, translated(request, caller.ledger.scenarios.get(network, name)))


@router.put(
    "/{name}", response_model=answers.Scenario, responses=_WRITING, openapi_extra=EVENTS_BODY
)
@runs_in(Lane.RECORDING)
def save_scenario(
    request: Request,
    caller: Calling,
    network: NetworkId,
    name: Name,
    events: EventsIn,
    _: Spoken,
    __: WritingTurn,
) -> Response:
    """Checks the events as if recorded, and keeps them as the next version."""
    return with_etag(
        request, translated(request, caller.ledger.scenarios.save(network, name, events))
    )


@router.delete("/{name}", response_model=answers.ScenarioVersion, responses=_WRITING)
@runs_in(Lane.RECORDING)
def drop_scenario(
    request: Request, caller: Calling, network: NetworkId, name: Name, _: Spoken, __: WritingTurn
) -> Response:
    """Takes it off the list. Its versions stay."""
    return with_etag(request, caller.ledger.scenarios.drop(network, name))
