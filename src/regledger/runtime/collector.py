"""Keeps Python's cycle collector out of work that makes many objects and frees them itself."""

import gc

PATIENCE = 500_000


class postponed:
    """Otherwise it walks the whole heap again and again, for more time than the work takes.

    That holds for all threads, so it still comes once so many objects have piled up.
    """

    def __enter__(self) -> None:
        # Only whoever found the usual threshold may raise it, or two threads could leave it high.
        usual = gc.get_threshold()[0]
        self._usual = usual if usual < PATIENCE else 0
        if self._usual:
            gc.set_threshold(PATIENCE)

    def __exit__(self, *_: object) -> None:
        if self._usual:
            gc.set_threshold(self._usual)
