"""The routes that the serving process and its workers share."""

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

from regledger import Ledger, RegledgerError
from regledger.service import web
from regledger.service.api import (
    administration,
    openapi,
    problems,
    questions,
    recording,
    scenarios,
    team,
)
from regledger.service.guard import Guard
from regledger.service.handover import Answered
from regledger.service.settings import Settings
from regledger.service.web.visit import error_page
from regledger.service.workers import Workers


def install(app: FastAPI, ledger: Ledger, settings: Settings, workers: Workers | None) -> None:
    """Adds the API and the pages to an application. Without `workers` it does all work itself."""
    app.state.guard = Guard(ledger, settings)
    app.state.workers = workers
    for module in (recording, administration, questions, scenarios, team, openapi, web):
        app.include_router(module.router)
    for kind in (RegledgerError, HTTPException, RequestValidationError):
        app.add_exception_handler(kind, respond_to_error)
    app.add_exception_handler(Answered, _pass_on)


def respond_to_error(request: Request, error: Exception) -> Response:
    """Returns a problem document to a program, and a page to a browser."""
    is_api = request.url.path.startswith(("/v1", "/health", "/metrics", "/openapi.json"))
    return problems.respond(request, error) if is_api else error_page(request, error)


async def _pass_on(_: Request, answered: Exception) -> Response:
    assert isinstance(answered, Answered)
    return answered.response
