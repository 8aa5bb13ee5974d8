"""Events from a request's body, and answers with their ETag."""

import hashlib
import re
from typing import Annotated

from fastapi import Depends, Request, Response
from pydantic import BaseModel

from regledger.answers.base import P, in_language
from regledger.events.envelope import Submitted
from regledger.files.json_events import events_in
from regledger.files.source import as_text
from regledger.service.guard import Calling, guard_of, read_body
from regledger.words import Language, say

JSON = "application/json"
PDF = "application/pdf"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
ZIP = "application/zip"
BYTES = {"schema": {"type": "string", "format": "binary"}}
# Every answer begins with the position of the whole log.
_POSITION = re.compile(rb'^\{"position":[0-9]+,')
_BODY = say("The body")

# FastAPI would read JSON numbers through a float, so routes take the body themselves.
EVENTS_BODY = {
    "requestBody": {
        "required": True,
        "description": "One event, an array of events, or one event to a line.",  # for programs
        "content": {JSON: {"schema": {"$ref": "#/components/schemas/EventOrBatch"}}},
    }
}


def events_in_body(request: Request, body: bytes) -> list[Submitted]:
    return events_in(as_text(body, _BODY), _BODY, guard_of(request).settings.max_batch)


async def _events_in(request: Request, _: Calling) -> list[Submitted]:
    body = await read_body(request, guard_of(request).settings.max_body_bytes)
    # The serving process reads only small bodies, and a worker has no other request.
    return events_in_body(request, body)


EventsIn = Annotated[list[Submitted], Depends(_events_in)]


async def _upload_in(request: Request, _: Calling) -> bytes:
    return await read_body(request, guard_of(request).settings.max_upload_bytes)


UploadIn = Annotated[bytes, Depends(_upload_in)]


def language_of(request: Request) -> Language:
    """Returns the language of the query parameter `language`, or else English.

    The header Accept-Language is ignored, since a program's HTTP library may send any value.
    """
    return "de" if request.query_params.get("language") == "de" else "en"


def translated(request: Request, answer: P) -> P:
    """Returns an answer with its sentences in the language that the request asks for."""
    return in_language(answer, language_of(request), "api")


def download(content: bytes, media_type: str, name: str) -> Response:
    safe = re.sub(r"[^A-Za-z0-9._-]", "_", name)
    headers = {"Content-Disposition": f'attachment; filename="{safe}"'}
    return Response(content, media_type=media_type, headers=headers)


def with_etag(request: Request, answer: BaseModel | bytes, media_type: str = JSON) -> Response:
    """Returns an answer as a response. A GET gets an ETag, and 304 if the caller has that one."""
    body = answer if isinstance(answer, bytes) else answer.model_dump_json().encode()
    if request.method != "GET":
        return Response(body, media_type=media_type)
    # A network's answer keeps its tag while only the log's position moves, so the tag is weak.
    is_of_network = request.url.path.startswith("/v1/networks/")
    tagged = _POSITION.sub(b"", body) if is_of_network else body
    tag = f'"{hashlib.sha256(tagged).hexdigest()[:32]}"'
    weak = "W/" if len(tagged) < len(body) else ""
    headers = {"ETag": weak + tag, "Cache-Control": "private, no-cache"}  # for programs
    known = [
        t.strip().removeprefix("W/") for t in request.headers.get("if-none-match", "").split(",")
    ]
    if tag in known or "*" in known:
        return Response(status_code=304, headers=headers)
    return Response(body, headers=headers, media_type=media_type)
