"""Answers already given, kept until the log moves."""

from collections.abc import Hashable

_MOST_BYTES = 32 * 2**20


class Memory:
    """Only the serving process's event loop uses it, so it needs no lock."""

    def __init__(self) -> None:
        self._state = ""
        self._bodies: dict[Hashable, bytes] = {}
        self._size = 0

    def recall(self, state: str, question: Hashable) -> bytes | None:
        """Returns the answer that was given while the ledger had this state."""
        if state != self._state or self._size > _MOST_BYTES:
            self._state, self._bodies, self._size = state, {}, 0
        return self._bodies.get(question)

    def keep(self, state: str, question: Hashable, body: bytes) -> None:
        """Keeps an answer. `state` must have been read before the answer was worked out."""
        if state == self._state:
            self._bodies[question] = body
            self._size += len(body) + len(repr(question))
