"""The scheduled job that sends webhooks, signed as the Standard Webhooks specification says."""

import base64
import hmac
import logging
import threading
from datetime import timedelta

import httpx2

from regledger import Ledger, LedgerUnavailable, __version__, clock
from regledger.ledger.webhooks import Turn, is_allowed
from regledger.service.settings import Settings

_TIMEOUT_SECONDS = 10
_log = logging.getLogger(__name__)


def signed_headers(secret: str, message_id: str, body: str) -> dict[str, str]:
    time = str(int(clock.now().timestamp()))
    key = base64.b64decode(secret.removeprefix("whsec_"))
    signature = hmac.digest(key, f"{message_id}.{time}.{body}".encode(), "sha256")
    return {
        "webhook-id": message_id,
        "webhook-timestamp": time,
        "webhook-signature": f"v1,{base64.b64encode(signature).decode()}",
    }


class Courier:
    """Gives each subscription a thread of its own, so that a dead receiver delays no other."""

    def __init__(self, ledger: Ledger, settings: Settings) -> None:
        self._ledger, self._settings = ledger, settings
        self._threads: dict[str, threading.Thread] = {}
        self._stopping = threading.Event()

    def run(self) -> None:
        try:
            turns = self._ledger.webhooks.due()
        except LedgerUnavailable:
            return
        self._threads = {name: each for name, each in self._threads.items() if each.is_alive()}
        for turn in (each for each in turns if each.name not in self._threads):
            thread = threading.Thread(target=self._take, args=(turn,), daemon=True)
            self._threads[turn.name] = thread
            thread.start()

    def stop(self) -> None:
        """Lets the messages that are under way arrive, so that they need not be sent twice."""
        self._stopping.set()
        end = clock.uptime() + _TIMEOUT_SECONDS
        for thread in self._threads.values():
            thread.join(max(0, end - clock.uptime()))

    def _take(self, turn: Turn) -> None:
        try:
            try:
                fault = self._deliver(turn)
            except LedgerUnavailable:
                raise
            except Exception:
                _log.exception("The webhooks of %s could not be made", turn.name)
                fault = "an error in the service's log"  # for programs
            if fault:
                fields = {"subscription": turn.name, "fault": fault}
                _log.warning("webhook failed", extra={"fields": fields})
                turn.failed(fault, timedelta(seconds=self._settings.webhook_first_pause_seconds))
        except LedgerUnavailable as error:
            _log.warning("The webhooks wait for the database: %s", error)

    def _deliver(self, turn: Turn) -> str | None:
        """Sends a subscription's messages in order. Returns the fault of one that fails."""
        # The setting may have changed since it subscribed.
        if not is_allowed(turn.url, self._settings.allowed_webhook_hosts):
            return "REGLEDGER_WEBHOOK_HOSTS"
        usual = {"content-type": "application/json", "user-agent": f"regledger/{__version__}"}
        # A redirect could lead to a host that is not allowed, so it counts as a failure.
        with httpx2.Client(
            headers=usual, timeout=_TIMEOUT_SECONDS, follow_redirects=False
        ) as client:
            while not self._stopping.is_set() and (message := turn.next_message()):
                headers = signed_headers(turn.secret, message.id, message.body)
                try:
                    with client.stream(
                        "POST", turn.url, content=message.body, headers=headers
                    ) as reply:
                        status = reply.status_code
                except (httpx2.HTTPError, httpx2.InvalidURL) as error:
                    return type(error).__name__
                if not 200 <= status < 300:
                    return f"HTTP {status}"
                if not turn.delivered(message):
                    return None
        turn.end()
        return None
