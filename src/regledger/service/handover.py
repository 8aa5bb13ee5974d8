"""Hands a request to a worker, once the caller has been admitted.

A route takes part through a dependency that calls `hand_over`. In the serving process that call
ends the request with the worker's response. In the worker it returns, and the route runs.
"""

from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta
from typing import TypeVar

from fastapi import Request, Response

from regledger import clock
from regledger.service.guard import declares_more_than
from regledger.service.workers import Lane, Workers

# A request with a longer body is heavy, whatever its route.
LARGE_BODY_BYTES = 256 * 2**10
_RECENTLY = timedelta(minutes=2)

Endpoint = TypeVar("Endpoint", bound=Callable[..., object])
_LANES: dict[Callable[..., object], Lane] = {}


class Answered(Exception):
    """Ends a request with a response before its route has run."""

    def __init__(self, response: Response) -> None:
        self.response = response


def runs_in(lane: Lane) -> Callable[[Endpoint], Endpoint]:
    """Returns a decorator that assigns a route to a lane. The default is `Lane.QUESTION`."""

    def mark(endpoint: Endpoint) -> Endpoint:
        _LANES[endpoint] = lane
        return endpoint

    return mark


def workers_of(request: Request) -> Workers | None:
    """Returns the serving process's workers, or None if this process is itself a worker."""
    workers: Workers | None = request.app.state.workers
    return workers


async def hand_over(request: Request, body_limit: int) -> None:
    if workers := workers_of(request):
        reply = await workers.run(lane_of(request), request, body_limit)
        raise Answered(reply.as_response())


def lane_of(request: Request) -> Lane:
    if _has_large_body(request):
        return Lane.HEAVY
    lane = _LANES.get(request.scope["endpoint"], Lane.QUESTION)
    if lane is Lane.QUESTION and _may_wait_for_a_writer(request):
        return Lane.RECORDING
    return lane


def _may_wait_for_a_writer(request: Request) -> bool:
    """Says whether a request asks what was known a moment ago, which needs the write lock."""
    for name in ("known_at", "from_known_at"):
        with suppress(KeyError, ValueError, OverflowError):
            if abs(clock.now() - clock.read_instant(request.query_params[name])) < _RECENTLY:
                return True
    return False


def _has_large_body(request: Request) -> bool:
    if hasattr(request.state, "body"):
        return len(request.state.body) > LARGE_BODY_BYTES
    # A body that is sent in chunks may have any length.
    if "transfer-encoding" in request.headers:
        return True
    return declares_more_than(request, LARGE_BODY_BYTES)
