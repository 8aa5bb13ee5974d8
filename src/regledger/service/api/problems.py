"""Every error as application/problem+json (RFC 9457)."""

import logging
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from http import HTTPStatus
from typing import Any

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel
from starlette.exceptions import HTTPException

from regledger import errors
from regledger.errors import escaped
from regledger.events.pydantic_errors import from_pydantic
from regledger.service.api.messages import language_of
from regledger.words import (
    Language,
    Medium,
    Sentence,
    Text,
    listed,
    reworded,
    say,
    worded,
)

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
# The framework's own refusals are translated by these texts. In English they keep their words.
_MEANINGS = {
    400: Text("The request cannot be read."),
    404: Text("This address does not exist."),
    405: Text("This method is not allowed here."),
}
_OWN_ERROR = say("The service has logged an error of its own.")
_UNUSABLE = say("The ledger cannot be used now. The service's log says why.")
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


def describe(error: Exception, language: Language, medium: Medium) -> Problem:
    def problem(
        status: int, detail: Sentence, code: str = "", faults: Sequence[errors.Problem] = ()
    ) -> Problem:
        word, title = partial(worded, language, medium=medium), HTTPStatus(status).phrase
        return Problem(
            title=title,
            status=status,
            code=code or title.lower().replace(" ", "_"),
            detail=word(detail),
            errors=[
                Fault(place=word(each.place), field=each.field, message=word(each.message))
                for each in faults[:_MOST_FAULTS]
            ],
            event_type=getattr(error, "event_type", None),
        )

    if isinstance(error, HTTPException):
        detail = error.detail
        if not isinstance(detail, Sentence):
            detail = say(reworded(detail, _MEANINGS.get(error.status_code, detail)))
        return problem(error.status_code, detail)
    if isinstance(error, RequestValidationError):
        faults = [
            errors.Problem(e["loc"][0], escaped(str(e["loc"][-1])), _from_query(e))
            for e in error.errors()[:_MOST_FAULTS]
        ]
        details = (replace(fault, place="").sentence for fault in faults)
        return problem(422, listed(details, "; "), "invalid_question", faults)
    if not isinstance(error, errors.RegledgerError):
        _log.error("A request failed", exc_info=error)
        return problem(500, _OWN_ERROR)
    status = next(_STATUS[kind] for kind in type(error).__mro__ if kind in _STATUS)
    code = re.sub(r"(?<!^)([A-Z])", r"_\1", type(error).__name__).lower()
    if isinstance(error, errors.InvalidEvents):
        detail = say(
            "Nothing was recorded. Problems: {count}. First: {first}",
            count=len(error.problems),
            first=error.problems[0].sentence,
        )
        return problem(status, detail, code, error.problems)
    if status >= 500:
        # The cause may name the database or another network, so it goes to the log alone.
        _log.error("%s", error)
        return problem(status, _UNUSABLE, code)
    return problem(status, error.message, code)


def _from_query(detail: Any) -> Sentence:
    return say(reworded(detail["msg"], from_pydantic(detail)))


def headers_for(error: Exception, problem: Problem) -> Mapping[str, str]:
    if isinstance(error, HTTPException):
        return error.headers or {}
    return {"Retry-After": "5"} if problem.status == 503 else {}


def respond(request: Request, error: Exception) -> Response:
    problem = describe(error, language_of(request), "api")
    body = problem.model_dump_json(exclude_defaults=True)
    return Response(body, problem.status, headers_for(error, problem), MEDIA_TYPE)


def documented(*statuses: int) -> dict[int | str, dict[str, Any]]:
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}
    return {s: {"description": HTTPStatus(s).phrase, "content": content} for s in statuses}
