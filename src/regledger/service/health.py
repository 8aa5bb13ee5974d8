"""Checks whether the ledger can be read and written, within seconds even if the database hangs."""

import time

import anyio

from regledger import Ledger, LedgerUnavailable

ANSWER_SECONDS = 3
STUCK_SECONDS = 15
# While all is well, a trial write is made at most this often.
TRIAL_SECONDS = 5


class HealthCheck:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        # Threads of its own, since requests may have taken all the others.
        self._threads = anyio.CapacityLimiter(8)
        self._written_at: float | None = None
        # Why the last trial write failed. It stands until one succeeds.
        self._failure: LedgerUnavailable | None = None
        # The position and the time at which the write lock was first found taken.
        self._locked: tuple[int, float] | None = None

    def expire_last_trial(self) -> None:
        """Makes the next check try a write. It is called when a request has just failed."""
        self._written_at = None

    async def is_healthy(self) -> bool:
        try:
            await self.require_health()
        except LedgerUnavailable:
            return False
        return True

    async def require_health(self) -> None:
        with anyio.move_on_after(ANSWER_SECONDS):
            await anyio.to_thread.run_sync(
                self._check, abandon_on_cancel=True, limiter=self._threads
            )
            return
        raise LedgerUnavailable("The database gave no answer within {n} seconds.", n=ANSWER_SECONDS)

    def _check(self) -> None:
        """Raises LedgerUnavailable if reading or a trial write fails, or if a writer is stuck."""
        position, now = self._ledger.position(), time.monotonic()
        written_at = self._written_at
        if written_at is not None and abs(now - written_at) < TRIAL_SECONDS:
            return
        try:
            has_written = self._ledger.try_writing()
        except LedgerUnavailable as failure:
            self._failure = failure
            raise
        if has_written:
            self._written_at, self._locked, self._failure = now, None, None
            return
        # Another writer has the lock. It may be about to fail too, so the last failure stands.
        if self._failure:
            raise self._failure.with_traceback(None)
        locked = self._locked
        if locked is None or locked[0] != position:
            self._locked = position, now
        elif now - locked[1] > STUCK_SECONDS:
            raise LedgerUnavailable(
                "A writer has kept the ledger locked for {n} seconds.", n=round(now - locked[1])
            )
