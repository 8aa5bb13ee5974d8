"""A cache of the API's answers, which is emptied when an event is recorded."""

from collections.abc import Hashable

_MOST_BYTES = 32 * 2**20


class Memory:
    """The bodies of answers, by question. It needs no lock, as only one event loop uses it."""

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
