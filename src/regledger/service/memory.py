"""Answers already given, kept until the log moves."""

import threading
from collections.abc import Callable, Hashable

_MOST_BYTES = 32 * 2**20


class Memory:
    def __init__(self) -> None:
        self._state = ""
        self._bodies: dict[Hashable, bytes] = {}
        self._size = 0
        self._lock = threading.Lock()

    def recall(self, state: str, question: Hashable, answer: Callable[[], bytes]) -> bytes:
        """`state` is the ledger's, read before this call, so no body is older than it."""
        with self._lock:
            if state != self._state or self._size > _MOST_BYTES:
                self._state, self._bodies, self._size = state, {}, 0
            bodies = self._bodies
        if question not in bodies:
            bodies[question] = answer()
            with self._lock:
                self._size += len(bodies[question]) + len(repr(question))
        return bodies[question]
