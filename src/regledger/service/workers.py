"""The worker processes, as the serving process sees them, and the queues in front of them.

Python runs one thread at a time, so a calculation in the serving process would hold up every
other request. That process therefore only admits callers, records small batches, repeats answers
that it remembers, reports its health and runs the scheduler's jobs. Every other request goes to a
worker, which has the same routes.
"""

import logging
import sys
from collections.abc import Callable
from enum import Enum
from typing import Any, NamedTuple

import anyio
import anyio.to_process
from fastapi import HTTPException, Request, Response

from regledger.service.guard import read_body
from regledger.service.settings import Settings
from regledger.words import say

RETRY_SECONDS = 10
# The parts of a request's ASGI scope that a worker gets. The rest belongs to the server.
_SCOPE = (
    *("type", "asgi", "http_version", "method", "scheme", "client", "server"),
    *("root_path", "path", "raw_path", "query_string", "headers"),
)
_BUSY = say("Too many requests of this kind are waiting. Try again in a moment.")
_LOST = say("The work was broken off. Try again; with keys, nothing is recorded twice.")
_GONE = say("The caller has left.")
_log = logging.getLogger(__name__)


class Lane(Enum):
    """A kind of work with a queue of its own, so that no page waits behind somebody's workbooks."""

    QUESTION = "question"
    RECORDING = "recording"
    HEAVY = "heavy"


class Task(NamedTuple):
    """A request, in a form that can be sent to another process."""

    scope: dict[str, Any]
    body: bytes


class Reply(NamedTuple):
    status: int
    headers: list[tuple[bytes, bytes]]
    body: bytes
    # What the worker has logged meanwhile, as finished lines.
    log: str

    def as_response(self) -> Response:
        response = Response(self.body, self.status)
        response.raw_headers = self.headers
        return response


class _Queue:
    """Counts one lane's requests: `workers` of them run at once, and `most_waiting` may wait."""

    def __init__(self, workers: int, most_waiting: int) -> None:
        self.workers = workers
        self.turns = anyio.Semaphore(workers)
        self.room = workers + most_waiting
        self.inside = 0


class Workers:
    """The pool of worker processes, with a queue for each lane.

    anyio starts the processes as they are needed, reuses them, and ends those that are long idle.
    """

    def __init__(self, answer: Callable[[Task], Reply], settings: Settings) -> None:
        """Sets up the queues. `answer` is called in a worker process, so it must be picklable."""
        self._answer = answer
        self._queues = {
            Lane.QUESTION: _Queue(settings.question_workers, settings.max_waiting),
            Lane.RECORDING: _Queue(settings.recording_workers, settings.max_waiting),
            Lane.HEAVY: _Queue(settings.heavy_workers, settings.max_waiting_heavy),
        }
        self._processes = anyio.CapacityLimiter(sum(q.workers for q in self._queues.values()))

    def waiting(self, lane: Lane) -> int:
        """Counts a lane's requests that wait for a worker, or are still sending their body."""
        queue = self._queues[lane]
        return queue.inside - (queue.workers - queue.turns.value)

    async def run(self, lane: Lane, request: Request, body_limit: int) -> Reply:
        """Waits for the lane's next free worker, and has it answer the request."""
        queue = self._queues[lane]
        if queue.inside >= queue.room:
            raise _unavailable(_BUSY)
        queue.inside += 1
        try:
            # The body is read only now, so that the queue's size limits the uploads in memory.
            body = await read_body(request, body_limit)
            async with queue.turns:
                # Whoever has given up on an answer should not keep the others waiting.
                if request.method == "GET" and await request.is_disconnected():
                    raise _unavailable(_GONE)
                return await self._in_process(request, body)
        finally:
            queue.inside -= 1

    async def _in_process(self, request: Request, body: bytes) -> Reply:
        scope = {name: request.scope[name] for name in _SCOPE if name in request.scope}
        try:
            reply = await anyio.to_process.run_sync(
                self._answer, Task(scope, body), cancellable=True, limiter=self._processes
            )
        except anyio.BrokenWorkerProcess:
            _log.exception("A worker process has ended in the middle of a request")
            raise _unavailable(_LOST) from None
        sys.stderr.write(reply.log)
        return reply


def _unavailable(why: str) -> HTTPException:
    return HTTPException(503, why, {"Retry-After": str(RETRY_SECONDS)})
