"""Which of the API's requests go to a worker. Each route names one of these dependencies."""

from fastapi import Depends, Request
from starlette.concurrency import run_in_threadpool

from regledger import RegledgerError
from regledger.ledger.writing import may_take_long
from regledger.service.api.messages import events_in_body, with_etag
from regledger.service.guard import Calling, CallingWithPassword, guard_of, read_body
from regledger.service.handover import LARGE_BODY_BYTES, Answered, hand_over, lane_of, workers_of

# A body of this size holds some dozens of events.
_SMALL_BODY_BYTES = 8 * 2**10
# Answers to questions with these parameters are not cached. `known_at` may have to wait for a
# writer, and a scenario can change while the log does not.
_NEVER_REMEMBERED = {"known_at", "from_known_at", "scenario"}


async def _in_worker(request: Request, _: Calling) -> None:
    await hand_over(request, guard_of(request).settings.max_body_bytes)


async def _in_worker_with_password(request: Request, caller: CallingWithPassword) -> None:
    await _in_worker(request, caller)


async def _upload_in_worker(request: Request, caller: Calling) -> None:
    caller.token.require_writing(())
    await hand_over(request, guard_of(request).settings.max_upload_bytes)


async def _in_worker_unless_small(request: Request, caller: Calling) -> None:
    """Keeps a plain append in the serving process, where it waits for no other work."""
    if not workers_of(request):
        return
    guard = guard_of(request)
    body = await read_body(request, guard.settings.max_body_bytes)
    if _is_dry_run(request):
        await _in_worker(request, caller)
    elif len(body) > LARGE_BODY_BYTES:
        async with guard.lock_share.large_batch():
            await _in_worker(request, caller)
    elif len(body) > _SMALL_BODY_BYTES or _may_take_long(request, body):
        await _in_worker(request, caller)
    else:
        guard.lock_share.note_small_append()


def _is_dry_run(request: Request) -> bool:
    # These are the words that pydantic reads as true.
    return request.query_params.get("dry_run", "").lower() in ("true", "1", "yes", "on", "t", "y")


def _may_take_long(request: Request, body: bytes) -> bool:
    try:
        return may_take_long(events_in_body(request, body))
    except RegledgerError:
        # The route refuses it.
        return False


async def _remembered_or_in_worker(request: Request, caller: Calling) -> None:
    """Answers from the cache if nothing has been recorded since, and otherwise asks a worker."""
    workers, guard = workers_of(request), guard_of(request)
    if not workers or _NEVER_REMEMBERED.intersection(request.query_params):
        await _in_worker(request, caller)
        return
    state = await run_in_threadpool(caller.ledger.state)
    question = request.scope["path"], request.scope["query_string"], caller.token.networks
    if (body := guard.memory.recall(state, question)) is not None:
        raise Answered(with_etag(request, body))
    # Without the caller's ETag the worker sends the answer itself, which can then be remembered.
    headers = [pair for pair in request.scope["headers"] if pair[0] != b"if-none-match"]
    unconditional = Request({**request.scope, "headers": headers}, request.receive)
    reply = await workers.run(lane_of(request), unconditional, guard.settings.max_body_bytes)
    if reply.status != 200:
        raise Answered(reply.as_response())
    guard.memory.keep(state, question, reply.body)
    raise Answered(with_etag(request, reply.body))


IN_WORKER = [Depends(_in_worker)]
IN_WORKER_WITH_PASSWORD = [Depends(_in_worker_with_password)]
UPLOAD_IN_WORKER = [Depends(_upload_in_worker)]
IN_WORKER_UNLESS_SMALL = [Depends(_in_worker_unless_small)]
REMEMBERED_OR_IN_WORKER = [Depends(_remembered_or_in_worker)]
