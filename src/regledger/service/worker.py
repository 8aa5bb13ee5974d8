"""What runs inside a worker process: the service's routes, for one request at a time."""

import asyncio
import io
import signal
from contextlib import suppress
from functools import cache

from fastapi import FastAPI
from starlette.types import Message

from regledger.ledger.reopening import Reopening
from regledger.runtime.garbage import collect_less_often
from regledger.service import routes
from regledger.service.monitoring import log_to
from regledger.service.settings import Settings
from regledger.service.workers import Reply, Task


def answer(reopening: Reopening, settings: Settings, task: Task) -> Reply:
    """Answers a request. The first one opens the ledger, which then stays open."""
    return _worker(reopening, settings).answer(task)


class _Worker:
    def __init__(self, reopening: Reopening, settings: Settings) -> None:
        # Ctrl-C and a service manager signal all processes. The serving one finishes what is
        # under way, and a worker ends when its pipe to that process closes.
        for name in ("SIGINT", "SIGTERM", "SIGBREAK"):
            if hasattr(signal, name):
                signal.signal(getattr(signal, name), signal.SIG_IGN)
        self._log = io.StringIO()
        log_to(self._log)
        self._app = FastAPI(openapi_url=None)
        routes.install(self._app, reopening.open(), settings, workers=None)
        self._app.add_exception_handler(Exception, routes.respond_to_error)
        self._loop = asyncio.Runner()
        collect_less_often()

    def answer(self, task: Task) -> Reply:
        start, *parts = self._loop.run(self._messages(task))
        log = self._log.getvalue()
        self._log.seek(0)
        self._log.truncate()
        body = b"".join(part.get("body", b"") for part in parts)
        return Reply(start["status"], start["headers"], body, log)

    async def _messages(self, task: Task) -> list[Message]:
        sent: list[Message] = []

        async def receive() -> Message:
            return {"type": "http.request", "body": task.body}

        async def send(message: Message) -> None:
            sent.append(message)

        # An error of our own has been logged and answered by the time that it arrives here.
        with suppress(Exception):
            await self._app(task.scope, receive, send)
        return sent


_worker = cache(_Worker)
