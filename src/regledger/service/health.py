"""Whether the ledger can be read and written, told at once however the database behaves."""

import time

import anyio

from regledger import Ledger, LedgerUnavailable

ANSWER_SECONDS = 3
STUCK_SECONDS = 15
_PROBE_SECONDS = 1


class Watch:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        # Threads of its own, since requests may have taken all the others.
        self._threads = anyio.CapacityLimiter(8)
        self._probed = time.monotonic() - _PROBE_SECONDS
        # The position and the time at which the write lock was first found taken.
        self._locked: tuple[int, float] | None = None

    async def require_health(self) -> None:
        with anyio.move_on_after(ANSWER_SECONDS):
            await anyio.to_thread.run_sync(
                self._check, abandon_on_cancel=True, limiter=self._threads
            )
            return
        raise LedgerUnavailable(
            "The database gave no answer within {n} seconds.",
            "Die Datenbank hat binnen {n} Sekunden nicht geantwortet.",
            n=ANSWER_SECONDS,
        )

    def _check(self) -> None:
        position, now = self._ledger.position(), time.monotonic()
        locked = self._locked
        if locked or abs(now - self._probed) >= _PROBE_SECONDS:
            self._probed = now
            if not self._ledger.is_locked():
                locked = None
            elif not locked or locked[0] != position:
                locked = position, now
            self._locked = locked
        if locked and now - locked[1] > STUCK_SECONDS:
            raise LedgerUnavailable(
                "A writer has kept the ledger locked for {n} seconds.",
                "Ein Schreibvorgang sperrt das Journal seit {n} Sekunden.",
                n=round(now - locked[1]),
            )
