"""Puts the service together, and runs it."""

import gc
import logging
import os
import signal
import socket
import threading
import time
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from functools import cache, partial
from ipaddress import ip_address
from typing import Literal

import uvicorn
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest
from pydantic import BaseModel
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException

from regledger import Forbidden, Ledger, RegledgerError, __version__
from regledger.service import web
from regledger.service.api import administration, openapi, problems, questions, recording, scenarios
from regledger.service.guard import Calling, Guard
from regledger.service.health import Watch
from regledger.service.monitoring import Metrics, Observer, log_to_standard_error
from regledger.service.scheduler import Scheduler
from regledger.service.settings import Settings
from regledger.service.web.visit import error_page

_SHUTDOWN_SECONDS = 30
_log = logging.getLogger(__name__)


class Health(BaseModel):
    status: Literal["ok"]


def _respond(request: Request, error: Exception) -> Response:
    is_api = request.url.path.startswith(("/v1", "/health", "/metrics", "/openapi.json"))
    return (problems.respond if is_api else error_page)(request, error)


def create_app(ledger: Ledger, settings: Settings) -> FastAPI:
    metrics, watch = Metrics(), Watch(ledger)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        scheduler = Scheduler(ledger, settings.sweep_seconds, metrics.swept)
        scheduler.start()
        _log.info("started", extra={"fields": {"release": __version__}})
        yield
        await run_in_threadpool(scheduler.stop)
        _log.info("stopped")

    app = FastAPI(
        title="regledger",
        version=__version__,
        summary="An event-sourced ledger for German electricity and gas network regulation.",
        lifespan=lifespan,
        docs_url=None,
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.guard = Guard(ledger, settings)
    app.openapi = cache(partial(openapi.document, app))  # type: ignore[method-assign]
    for router in (
        recording.router,
        administration.router,
        questions.router,
        scenarios.router,
        openapi.router,
        web.router,
    ):
        app.include_router(router)
    for kind in (RegledgerError, HTTPException, RequestValidationError):
        app.add_exception_handler(kind, _respond)
    app.add_middleware(Observer, metrics=metrics, on_error=_respond)

    @app.get("/health", tags=["Operate"], responses=problems.documented(503))
    async def health() -> Health:
        """Answers 200 while the database does, and no writer is stuck. It needs no token."""
        await watch.require_health()
        return Health(status="ok")

    @app.get(
        "/metrics",
        tags=["Operate"],
        response_class=Response,
        responses={200: {"content": {"text/plain": {}}}} | problems.documented(401, 403, 429, 503),
    )
    def prometheus_metrics(caller: Calling) -> Response:
        """This process's metrics. For admins."""
        if caller.token.role != "admin":
            raise Forbidden(
                "Only an admin's token may read the metrics.",
                "Die Metriken erfordern ein Admin-Token.",
            )
        metrics.position.set(ledger.position())
        metrics.checked_clock(ledger.clock_faults())
        return Response(generate_latest(metrics.registry), media_type=CONTENT_TYPE_LATEST)

    return app


def _end_at_last(server: uvicorn.Server) -> None:
    """A thread cannot be stopped. Leaving it behind is safe, since every write is whole or not."""
    while not server.should_exit:
        time.sleep(0.2)
    time.sleep(_SHUTDOWN_SECONDS + 2)
    _log.warning("stopped with work still under way")
    os._exit(0)


def serve(ledger: Ledger, settings: Settings, announce: Callable[[str, str | None], None]) -> None:
    """Runs until SIGINT or SIGTERM, and then finishes the requests that are under way."""
    is_v6 = ":" in settings.host
    try:
        listener = socket.create_server(
            (settings.host, settings.port), family=socket.AF_INET6 if is_v6 else socket.AF_INET
        )
    except OSError as error:
        raise RegledgerError(
            "Cannot listen on {host}, port {port}: {cause}.",
            "Der Dienst kann {host}, Port {port} nicht belegen. Das System meldet: {cause}.",
            host=settings.host,
            port=settings.port,
            cause=error.strerror,
        ) from None
    # Accepted connections inherit it. Otherwise each answer waits 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    log_to_standard_error()
    config = uvicorn.Config(
        app := create_app(ledger, settings),
        log_config=None,
        access_log=False,
        server_header=False,
        forwarded_allow_ips=settings.trusted_proxies,
        timeout_graceful_shutdown=_SHUTDOWN_SECONDS,
    )
    server = uvicorn.Server(config)
    # A full collection stops every request. So it comes rarely, and leaves out what is loaded.
    gc.freeze()
    gc.set_threshold(*gc.get_threshold()[:2], 100)
    threading.Thread(target=_end_at_last, args=(server,), daemon=True).start()
    # uvicorn raises the signal again once it has stopped. Taking it here ends with status 0.
    for stop in uvicorn.server.HANDLED_SIGNALS:
        signal.signal(stop, lambda *_: setattr(server, "should_exit", True))
    host = f"[{settings.host}]" if is_v6 else settings.host
    address, port = listener.getsockname()[:2]
    code = app.state.guard.invite() if ip_address(address).is_loopback else None
    announce(url := f"http://{host}:{port}", code and f"{url}/start?code={code}")
    server.run([listener])
