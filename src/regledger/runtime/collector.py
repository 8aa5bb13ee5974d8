"""Keeps Python's cycle collector out of work that makes many objects and frees them itself."""

import gc


class paused:
    """Otherwise it walks the whole heap again and again, for more time than the work takes.

    It stops for all threads, so never wait for a lock in here.
    """

    def __enter__(self) -> None:
        # Only whoever found it running may stop it, or two threads could leave it stopped.
        self._was_running = gc.isenabled()
        if self._was_running:
            gc.disable()

    def __exit__(self, *_: object) -> None:
        if self._was_running:
            gc.enable()
