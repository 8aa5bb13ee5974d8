"""Tunes Python's garbage collector in the processes that are regledger's own."""

import gc


def collect_less_often() -> None:
    """Spares the collector from searching the same living objects again and again.

    A calculation makes hundreds of thousands of figures, and with Python's own settings the
    collector takes about a third of its time. Call this once the modules are loaded. A program that
    uses regledger as a library keeps its own settings.
    """
    gc.freeze()
    gc.set_threshold(50_000, 10, 10)
