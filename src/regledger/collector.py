"""Keeps Python's cycle collector out of work that makes many objects and frees them itself."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def paused() -> Iterator[None]:
    """Otherwise it walks the whole heap again and again, for more time than the work takes.

    It stops for all threads, so never wait for a lock in here.
    """
    # Only whoever found it running may stop it, or two threads could leave it stopped.
    if was_running := gc.isenabled():
        gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()
