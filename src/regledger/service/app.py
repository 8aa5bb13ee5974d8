"""Puts the service together, and runs it."""

import logging
import os
import signal
import socket
import sys
import threading
import time
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from functools import cache, partial
from ipaddress import ip_address
from typing import Literal

import uvicorn
from fastapi import FastAPI, Response
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest
from pydantic import BaseModel
from starlette.concurrency import run_in_threadpool

from regledger import Forbidden, Ledger, RegledgerError, __version__
from regledger.ledger.reopening import Reopening
from regledger.service import routes, worker
from regledger.service.api import openapi, problems
from regledger.service.courier import Courier
from regledger.service.guard import Calling
from regledger.service.health import HealthCheck
from regledger.service.monitoring import Metrics, Observer, log_to
from regledger.service.scheduler import Every, Scheduler
from regledger.service.settings import Settings
from regledger.service.sweep import Sweep
from regledger.service.workers import Lane, Workers

_SHUTDOWN_SECONDS = 30
_log = logging.getLogger(__name__)


class Health(BaseModel):
    status: Literal["ok"]


def create_app(ledger: Ledger, settings: Settings) -> FastAPI:
    metrics, health_check = Metrics(), HealthCheck(ledger)
    workers = Workers(partial(worker.answer, Reopening.of(ledger), settings), settings)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        scheduler = Scheduler()
        sweep = Sweep(ledger, metrics.swept)
        scheduler.add("roll-forward", sweep.run, Every(settings.sweep_seconds))
        courier = Courier(ledger, settings)
        scheduler.add("webhooks", courier.run, Every(settings.webhook_seconds))
        scheduler.start()
        _log.info("started", extra={"fields": {"release": __version__}})
        yield
        await run_in_threadpool(scheduler.stop)
        await run_in_threadpool(courier.stop)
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
    app.openapi = cache(partial(openapi.document, app))  # type: ignore[method-assign]
    routes.install(app, ledger, settings, workers)
    app.add_middleware(
        Observer,
        metrics=metrics,
        on_error=routes.respond_to_error,
        on_unavailable=health_check.expire_last_trial,
    )

    @app.get("/health", tags=["Operate"], responses=problems.documented(503))
    async def health() -> Health:
        """Answers 200 while the ledger can be read and written. It needs no token."""
        await health_check.require_health()
        return Health(status="ok")

    @app.get(
        "/metrics",
        tags=["Operate"],
        response_class=Response,
        responses={200: {"content": {"text/plain": {}}}} | problems.documented(401, 403, 429, 503),
    )
    async def prometheus_metrics(caller: Calling) -> Response:
        """This process's metrics. For any token that is not limited to some networks."""
        if caller.token.networks:
            raise Forbidden("The metrics are about all networks, and this token has only some.")
        metrics.position.set(await run_in_threadpool(ledger.position))
        metrics.checked_clock(await run_in_threadpool(ledger.clock_faults))
        metrics.healthy.set(await health_check.is_healthy())
        for lane in Lane:
            metrics.waiting.labels(lane.value).set(workers.waiting(lane))
        return Response(generate_latest(metrics.registry), media_type=CONTENT_TYPE_LATEST)

    return app


def _exit_after_timeout(server: uvicorn.Server) -> None:
    """Ends the process if it is still running after the time allowed for a shutdown.

    A thread that is still at work cannot be stopped. Abandoning it is safe, since every write
    happens whole or not at all.
    """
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
            host=settings.host,
            port=settings.port,
            cause=error.strerror,
        ) from None
    # Accepted connections inherit it. Otherwise each answer waits 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    log_to(sys.stderr)
    # The workers inherit this, and so import nothing from the folder that the service runs in.
    os.environ["PYTHONSAFEPATH"] = "1"
    config = uvicorn.Config(
        app := create_app(ledger, settings),
        log_config=None,
        access_log=False,
        server_header=False,
        forwarded_allow_ips=settings.trusted_proxies,
        timeout_graceful_shutdown=_SHUTDOWN_SECONDS,
    )
    server = uvicorn.Server(config)
    threading.Thread(target=_exit_after_timeout, args=(server,), daemon=True).start()
    # uvicorn raises the signal again once it has stopped. Taking it here ends with status 0.
    for stop in uvicorn.server.HANDLED_SIGNALS:
        signal.signal(stop, lambda *_: setattr(server, "should_exit", True))
    host = f"[{settings.host}]" if is_v6 else settings.host
    address, port = listener.getsockname()[:2]
    code = app.state.guard.invite() if ip_address(address).is_loopback else None
    announce(url := f"http://{host}:{port}", code and f"{url}/start?code={code}")
    server.run([listener])
