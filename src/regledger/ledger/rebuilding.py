"""Makes the stored projections again, on several processors.

The child processes are plain subprocesses, because `multiprocessing` would run the caller's program
once more.
"""

import json
import os
import subprocess
import sys
from collections.abc import Sequence
from contextlib import ExitStack, suppress

from regledger.calculations.view import View
from regledger.ledger.overview import project
from regledger.projections.timeline import Timeline
from regledger.store import boards, projections
from regledger.store.database import Database

# Each process takes about 65 MB, and half a second to start.
MOST_PROCESSES = 4
FEWEST_NETWORKS_EACH = 100


def processes_for(networks: int) -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    processors = len(affinity(0)) if affinity else os.cpu_count() or 1
    return max(1, min(processors, MOST_PROCESSES, networks // FEWEST_NETWORKS_EACH))


def rebuild(database: Database, view: View) -> int:
    """Makes every network's stored projection again, and returns the number of networks.

    It replaces the rows a page at a time, and does not empty the table first. So if it is cut off,
    the old rows still show how far the log had grown.
    """
    names = view.network_ids()
    count = processes_for(len(names))
    own, *shares = (names[start::count] for start in range(count))
    with ExitStack() as stack:
        children = [_start(stack, database, view.point.position, share) for share in shares]
        _store(database, view, own)
        for child, share in zip(children, shares, strict=True):
            # If a child has failed, its share is done here. That succeeds, or raises the cause.
            if not child or child.wait():
                _store(database, view, share)
    with database.writing() as connection:
        projections.keep_only(connection, names)
        boards.clear(connection)
    return len(names)


def _store(database: Database, view: View, names: Sequence[str]) -> None:
    for start in range(0, len(names), projections.PAGE):
        rows = [project(view, name) for name in names[start : start + projections.PAGE]]
        with database.writing() as connection:
            projections.put(connection, rows)


def _start(
    stack: ExitStack, database: Database, position: int, names: Sequence[str]
) -> "subprocess.Popen[bytes] | None":
    """Starts a child process that projects these networks. Returns None if it cannot start."""
    # The task goes to standard input and not on the command line, as the URL may hold a password.
    task = [database.location, position, names]
    with suppress(OSError):
        child = stack.enter_context(
            subprocess.Popen(
                [sys.executable, "-P", "-m", __name__],
                stdin=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            )
        )
        stack.callback(child.kill)
        assert child.stdin
        with child.stdin as orders:
            orders.write(json.dumps(task).encode())
        return child
    return None


def _run_as_child(location: str, position: int, names: Sequence[str]) -> None:
    with Database(location) as database, database.reading() as connection:
        point = Timeline(database, cached_events=0).point(connection, position=position)
        _store(database, View(point), names)


if __name__ == "__main__":
    if sys.platform != "win32":
        os.nice(10)
    _run_as_child(*json.load(sys.stdin))
