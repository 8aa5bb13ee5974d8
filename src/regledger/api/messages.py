"""Events from a request's body, and answers with their ETag."""

import hashlib
from typing import Annotated

from fastapi import Depends, Request, Response
from pydantic import BaseModel
from starlette.concurrency import run_in_threadpool

from regledger import UnreadableFile
from regledger.api.guard import Calling, guard_of, read_body
from regledger.events.envelope import Submitted
from regledger.files.json_events import parse_events
from regledger.files.source import as_text

JSON = "application/json"

# FastAPI would read JSON numbers through a float, so routes take the body themselves.
EVENTS_BODY = {
    "requestBody": {
        "required": True,
        "description": "One event, an array of events, or one event to a line.",
        "content": {JSON: {"schema": {"$ref": "#/components/schemas/EventOrBatch"}}},
    }
}


async def _events_in(request: Request, _: Calling) -> list[Submitted]:
    settings = guard_of(request).settings
    text = as_text(await read_body(request, settings.max_body_bytes), "The body")
    events = await run_in_threadpool(parse_events, text, settings.max_batch)
    if events is None:
        raise UnreadableFile("The body is empty.")
    return events


EventsIn = Annotated[list[Submitted], Depends(_events_in)]


def tagged(request: Request, answer: BaseModel | bytes, media_type: str = JSON) -> Response:
    body = answer if isinstance(answer, bytes) else answer.model_dump_json().encode()
    if request.method != "GET":
        return Response(body, media_type=media_type)
    tag = f'"{hashlib.sha256(body).hexdigest()[:32]}"'
    headers = {"ETag": tag, "Cache-Control": "private, no-cache"}
    known = [
        t.strip().removeprefix("W/") for t in request.headers.get("if-none-match", "").split(",")
    ]
    if tag in known or "*" in known:
        return Response(status_code=304, headers=headers)
    return Response(body, headers=headers, media_type=media_type)
