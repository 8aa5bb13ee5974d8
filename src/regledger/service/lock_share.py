"""Keeps a run of large batches from taking the write lock away from small appends."""

import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import anyio

_RECENT_SECONDS = 2
_LONGEST_REST_SECONDS = 5


class LockShare:
    """Makes large batches pause, so that small appends get the write lock in between.

    A batch is written whole, and every other writer waits for it. So while small appends keep
    arriving, the next large batch rests for twice as long as the last one took. Where batches are
    all that arrives, as in a first import, none rests.
    """

    def __init__(self) -> None:
        self._last_small_append: float | None = None
        self._rest_until = 0.0

    def note_small_append(self) -> None:
        self._last_small_append = time.monotonic()

    def seconds_to_rest(self) -> float:
        now, last = time.monotonic(), self._last_small_append
        if last is None or now - last > _RECENT_SECONDS:
            return 0
        return max(0, self._rest_until - now)

    @asynccontextmanager
    async def large_batch(self) -> AsyncIterator[None]:
        await anyio.sleep(self.seconds_to_rest())
        began = time.monotonic()
        try:
            yield
        finally:
            now = time.monotonic()
            self._rest_until = now + min(2 * (now - began), _LONGEST_REST_SECONDS)
