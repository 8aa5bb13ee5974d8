"""Logs as JSON lines, metrics for Prometheus, and the headers that every response carries."""

import json
import logging
import re
import time
import uuid
from collections.abc import Callable, Collection
from datetime import UTC, datetime
from typing import TextIO

from fastapi import Request, Response
from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector
from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from regledger import answers, clock
from regledger.ledger.access import TOKEN_PREFIX

_SECRET = re.compile(rf"{TOKEN_PREFIX}[A-Za-z0-9_-]{{20,}}")
_METHODS = ("GET", "POST", "PUT", "DELETE", "HEAD")
_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; "
        "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
}
_log = logging.getLogger("regledger.request")


class JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": clock.stamp(datetime.fromtimestamp(record.created, UTC)),
            "level": record.levelname.lower(),
            "message": record.getMessage(),
            **getattr(record, "fields", {}),
        }
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        # A caller may put a token where none belongs, such as in the path.
        return _SECRET.sub("[token]", json.dumps(line))


def log_to(stream: TextIO) -> None:
    handler = logging.StreamHandler(stream)
    handler.setFormatter(JsonLines())
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.getLogger("regledger").setLevel(logging.INFO)
    logging.captureWarnings(True)


class Metrics:
    def __init__(self) -> None:
        self.registry = registry = CollectorRegistry()
        ProcessCollector(registry=registry)
        self.requests = Counter(
            "regledger_requests", "Requests", ["method", "route", "status"], registry=registry
        )
        self.seconds = Histogram(
            "regledger_request_seconds", "Time to answer", ["route"], registry=registry
        )
        self.position = Gauge("regledger_position", "Where the log ends", registry=registry)
        self.healthy = Gauge(
            "regledger_healthy", "1 if the ledger can be read and written", registry=registry
        )
        self.waiting = Gauge(
            "regledger_waiting_requests", "Waiting for a worker", ["lane"], registry=registry
        )
        self._clock = Gauge(
            "regledger_clock_disagrees", "1 if the clock is contradicted", ["by"], registry=registry
        )
        self._open = Gauge(
            "regledger_roll_forward_open", "Years without a record", ["status"], registry=registry
        )

    def checked_clock(self, faults: Collection[str]) -> None:
        for source in ("log", "database", "uptime"):
            self._clock.labels(source).set(source in faults)

    def swept(self, result: answers.RollForward) -> None:
        for status in ("waiting", "failed"):
            self._open.labels(status).set(sum(year.status == status for year in result.years))


class Observer:
    """Middleware that logs and counts every request, and adds the headers of every response.

    It wraps the whole application, so that even an error of our own is answered and counted.
    """

    def __init__(
        self,
        app: ASGIApp,
        metrics: Metrics,
        on_error: Callable[[Request, Exception], Response],
        on_unavailable: Callable[[], None],
    ) -> None:
        self._app, self._metrics, self._on_error = app, metrics, on_error
        self._on_unavailable = on_unavailable

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        started, request_id, status = time.perf_counter(), uuid.uuid4().hex[:16], 0

        async def send_marked(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status, headers = message["status"], MutableHeaders(scope=message)
                if status == 503:
                    self._on_unavailable()
                for name, value in (*_HEADERS.items(), ("X-Request-Id", request_id)):
                    headers.setdefault(name, value)
            await send(message)

        # HEAD is routed as GET. The server keeps the first scope, and so leaves the body out.
        method, scope = scope["method"], dict(scope)
        scope["method"] = "GET" if method == "HEAD" else method
        try:
            await self._app(scope, receive, send_marked)
        except Exception as error:
            if status:
                raise
            await self._on_error(Request(scope), error)(scope, receive, send_marked)
        finally:
            self._note(
                {**scope, "method": method}, status, request_id, time.perf_counter() - started
            )

    def _note(self, scope: Scope, status: int, request_id: str, seconds: float) -> None:
        route = getattr(scope.get("route"), "path", "none")
        method = scope["method"] if scope["method"] in _METHODS else "other"
        self._metrics.requests.labels(method, route, status).inc()
        self._metrics.seconds.labels(route).observe(seconds)
        fields = {
            "id": request_id,
            "method": method,
            "path": scope["path"][:300],
            "status": status,
            "ms": round(seconds * 1000),
            "actor": scope.get("state", {}).get("actor"),
            "client": (scope.get("client") or [None])[0],
        }
        _log.info("request", extra={"fields": fields})
