"""Long requests let new ones go first.

Python runs one thread at a time, and a small request must win that turn back after every call to
the database or the network. Beside a long one, that alone makes it five times as slow.
"""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_NEW_SECONDS = 0.05
_NAP_SECONDS = 0.002
_LARGE_BATCH = 100
_RECENT_SECONDS, _LONGEST_REST_SECONDS = 2, 5
_SHORT_TURN, _USUAL_TURN = 0.00005, 0.005


class _Request:
    def __init__(self) -> None:
        self.began = time.monotonic()
        self.waited = 0.0
        self.has_written = False
        self.held_lock = 0.0


_running: list[_Request] = []
_own: ContextVar[_Request | None] = ContextVar("request", default=None)


@contextmanager
def request() -> Iterator[None]:
    _running.append(own := _Request())
    _set_turn()
    previous = _own.set(own)
    try:
        yield
    finally:
        _own.reset(previous)
        _running.remove(own)
        _set_turn()


def _set_turn() -> None:
    """Short turns let a small request past a long one. Among many, changing is all the work."""
    sys.setswitchinterval(_SHORT_TURN if 0 < len(_running) <= 3 else _USUAL_TURN)


@contextmanager
def suspended() -> Iterator[None]:
    """For whoever holds what the others wait for."""
    previous = _own.set(None)
    try:
        yield
    finally:
        _own.reset(previous)


def note_write(events: int, locked_at: float) -> None:
    if own := _own.get():
        own.has_written = True
        # A few events only hold it long on a slow disk, as right after another's batch.
        if events >= _LARGE_BATCH:
            own.held_lock += time.monotonic() - locked_at


class LockShares:
    """While others write too, one caller's large batches get a twentieth of the write lock."""

    def __init__(self) -> None:
        self._last_write: dict[str, float] = {}
        self._rests_until: dict[str, float] = {}

    def seconds_to_rest(self, caller: str) -> float:
        now = time.monotonic()
        others = (at for name, at in self._last_write.items() if name != caller)
        is_shared = any(now - at < _RECENT_SECONDS for at in others)
        return max(0.0, self._rests_until.get(caller, now) - now) if is_shared else 0.0

    def note_request(self, caller: str) -> None:
        if (own := _own.get()) and own.has_written:
            self._last_write[caller] = now = time.monotonic()
            if own.held_lock > _NEW_SECONDS:
                self._rests_until[caller] = now + min(19 * own.held_lock, _LONGEST_REST_SECONDS)


def give_way() -> None:
    """For the loops of long work. None waits for more than half of its time."""
    while len(_running) > 1 and (own := _own.get()):
        now = time.monotonic()
        newest = (_running[-1:] or [own])[0].began
        if not now - newest < _NEW_SECONDS < now - own.began or 2 * own.waited > now - own.began:
            return
        time.sleep(_NAP_SECONDS)
        own.waited += max(time.monotonic() - now, _NAP_SECONDS)
