"""Every error as application/problem+json (RFC 9457)."""

import logging
import re
from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel
from starlette.exceptions import HTTPException

from regledger import errors
from regledger.errors import escaped

MEDIA_TYPE = "application/problem+json"
_MOST_FAULTS = 1000
_STATUS: dict[type[Exception], int] = {
    errors.Forbidden: 403,
    errors.NotFound: 404,
    errors.KeyConflict: 409,
    errors.PositionConflict: 409,
    errors.LimitExceeded: 413,
    errors.CorruptLedger: 500,
    errors.NewerLedger: 503,
    errors.LedgerUnavailable: 503,
    errors.RegledgerError: 422,
}
_log = logging.getLogger(__name__)


class Fault(BaseModel):
    place: str
    field: str
    message: str


class Problem(BaseModel):
    title: str
    status: int
    code: str
    detail: str
    errors: list[Fault] = []
    event_type: str | None = None


def describe(error: Exception) -> Problem:
    def problem(status: int, detail: str, code: str = "", **more: Any) -> Problem:
        title = HTTPStatus(status).phrase
        code = code or title.lower().replace(" ", "_")
        return Problem(title=title, status=status, code=code, detail=detail, **more)

    if isinstance(error, HTTPException):
        return problem(error.status_code, error.detail)
    if isinstance(error, RequestValidationError):
        faults = [
            Fault(place=e["loc"][0], field=escaped(str(e["loc"][-1])), message=e["msg"])
            for e in error.errors()[:_MOST_FAULTS]
        ]
        detail = "; ".join(f"{fault.field}: {fault.message}" for fault in faults)
        return problem(422, detail, "invalid_question", errors=faults)
    if not isinstance(error, errors.RegledgerError):
        _log.error("A request failed", exc_info=error)
        return problem(500, "The service has logged an error of its own.")
    status = next(_STATUS[kind] for kind in type(error).__mro__ if kind in _STATUS)
    code = re.sub(r"(?<!^)([A-Z])", r"_\1", type(error).__name__).lower()
    if isinstance(error, errors.InvalidEvents):
        faults = [Fault(**vars(fault)) for fault in error.problems[:_MOST_FAULTS]]
        detail = (
            f"Nothing was recorded. Problems: {len(error.problems)}. First: {error.problems[0]}"
        )
        return problem(status, detail, code, errors=faults)
    if status >= 500:
        # The cause may name the database or another network, so it goes to the log alone.
        _log.error("%s", error)
        return problem(status, "The ledger cannot be used now. The service's log says why.", code)
    return problem(status, str(error), code, event_type=getattr(error, "event_type", None))


def headers_for(error: Exception, problem: Problem) -> Mapping[str, str]:
    if isinstance(error, HTTPException):
        return error.headers or {}
    return {"Retry-After": "5"} if problem.status == 503 else {}


def respond(_: Request, error: Exception) -> Response:
    problem = describe(error)
    body = problem.model_dump_json(exclude_defaults=True)
    return Response(body, problem.status, headers_for(error, problem), MEDIA_TYPE)


def documented(*statuses: int) -> dict[int | str, dict[str, Any]]:
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}
    return {s: {"description": HTTPStatus(s).phrase, "content": content} for s in statuses}
