"""Releases under four eyes, moves between ledgers, and webhooks."""

from typing import Annotated

from fastapi import APIRouter, Path, Query, Request, Response
from pydantic import BaseModel, ConfigDict, Field

from regledger import answers
from regledger.answers.team import BatchHeading, Topic
from regledger.files.source import File
from regledger.service.api.dispatch import IN_WORKER, UPLOAD_IN_WORKER
from regledger.service.api.messages import UploadIn, translated
from regledger.service.api.problems import documented
from regledger.service.api.questions import NetworkId
from regledger.service.api.recording import FILE_BODY
from regledger.service.guard import Calling, WritingTurn, guard_of
from regledger.service.handover import runs_in
from regledger.service.workers import Lane
from regledger.words import Language

router = APIRouter(prefix="/v1", responses=documented(401, 403, 404, 409, 413, 422, 429, 503))

Number = Annotated[int, Path(examples=[1])]
Name = Annotated[str, Path(examples=["erp"])]


class Spoken(BaseModel):
    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)

    language: Language = "en"


class Listing(Spoken):
    network: str | None = None
    decided: bool = False
    """Also list the released and rejected ones."""


class Releasing(Spoken):
    position: int | None = None
    """That of the effect which you have seen. By default, that at which it was proposed."""


class Rejecting(Spoken):
    reason: str = Field(min_length=1, max_length=1000)


class Moving(Spoken):
    rename: list[str] = []
    """`OLD=NEW` gives a network another id. May be repeated."""
    accept_changes: bool = False
    """Take it in although the two ledgers' public figures differ."""
    dry_run: bool = False


class Subscribing(Spoken):
    url: str
    network: list[str] = []
    """Only this network. May be repeated."""
    topic: list[Topic] = []
    """Only this topic. May be repeated."""


@router.get("/batches", dependencies=IN_WORKER, tags=["Four eyes"])
def list_batches(caller: Calling, asked: Annotated[Listing, Query()]) -> answers.Batches:
    """The batches that wait for a second person."""
    return caller.ledger.batches.all(asked.network, decided=asked.decided)


@router.get("/batches/{number}", dependencies=IN_WORKER, tags=["Four eyes"])
def get_batch(
    request: Request, caller: Calling, number: Number, _: Annotated[Spoken, Query()]
) -> answers.Batch:
    """Its events, and what they would do to today's figures."""
    return translated(request, caller.ledger.batches.get(number))


@router.post("/batches/{number}/release", dependencies=IN_WORKER, tags=["Four eyes"])
@runs_in(Lane.RECORDING)
def release_batch(
    request: Request,
    caller: Calling,
    number: Number,
    how: Annotated[Releasing, Query()],
    _: WritingTurn,
) -> answers.Receipt:
    """Records another person's batch. It answers 409 if the effect is not the one you saw."""
    return translated(request, caller.ledger.batches.release(number, position=how.position))


@router.post("/batches/{number}/reject", dependencies=IN_WORKER, tags=["Four eyes"])
@runs_in(Lane.RECORDING)
def reject_batch(
    caller: Calling, number: Number, how: Annotated[Rejecting, Query()], _: WritingTurn
) -> BatchHeading:
    """Rejects a batch, or withdraws your own."""
    return caller.ledger.batches.reject(number, how.reason)


@router.get("/networks/{network}/move-out", dependencies=IN_WORKER, tags=["Move"])
@runs_in(Lane.HEAVY)
def move_out(caller: Calling, network: NetworkId) -> answers.NetworkFile:
    """The network with its whole history, as the file for `move-in`."""
    return caller.ledger.move_out(network)


@router.post("/move-in", dependencies=UPLOAD_IN_WORKER, openapi_extra=FILE_BODY, tags=["Move"])
@runs_in(Lane.HEAVY)
def move_in(
    request: Request, caller: Calling, content: UploadIn, how: Annotated[Moving, Query()]
) -> answers.NetworkMove:
    """Takes in a network from another ledger, whole or not at all. For admins."""
    done = caller.ledger.move_in(
        File("upload", content),
        rename=dict(each.partition("=")[::2] for each in how.rename),
        accept_changes=how.accept_changes,
        dry_run=how.dry_run,
    )
    return translated(request, done)


@router.get("/webhooks", dependencies=IN_WORKER, tags=["Webhooks"])
def list_webhooks(caller: Calling) -> answers.Subscriptions:
    """The subscriptions, and how their messages fare. For admins."""
    return caller.ledger.webhooks.all()


@router.put("/webhooks/{name}", dependencies=IN_WORKER, tags=["Webhooks"])
@runs_in(Lane.RECORDING)
def subscribe(
    request: Request, caller: Calling, name: Name, how: Annotated[Subscribing, Query()]
) -> answers.NewSubscription:
    """Subscribes an address on an allowed host. The answer has the key of its signatures."""
    hosts = guard_of(request).settings.allowed_webhook_hosts
    return caller.ledger.webhooks.subscribe(
        name, how.url, allowed_hosts=hosts, networks=how.network, topics=how.topic
    )


@router.delete("/webhooks/{name}", dependencies=IN_WORKER, status_code=204, tags=["Webhooks"])
@runs_in(Lane.RECORDING)
def unsubscribe(caller: Calling, name: Name) -> Response:
    """Ends a subscription. For admins."""
    caller.ledger.webhooks.unsubscribe(name)
    return Response(status_code=204)
