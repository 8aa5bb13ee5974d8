"""Wakes the roll-forward at start and on an interval. The sweep itself knows what is due.

There is no job at midnight, since one that is missed would be lost. The interval is measured
without the time of day, which can jump.
"""

import logging
import threading
from collections.abc import Callable

from regledger import Ledger, LedgerUnavailable, answers, clock

_log = logging.getLogger(__name__)


class Scheduler:
    def __init__(
        self, ledger: Ledger, seconds: float, on_sweep: Callable[[answers.RollForward], None]
    ) -> None:
        self._ledger = ledger
        self._seconds = seconds
        self._on_sweep = on_sweep
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="roll-forward", daemon=True)
        self._swept: tuple[int, int, frozenset[str]] | None = None
        self._reported: set[tuple[str, int, str]] = set()

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        """Waits for a sweep that is under way."""
        self._stopping.set()
        self._thread.join()

    def _run(self) -> None:
        while not self._stopping.is_set():
            try:
                self.wake()
            except Exception:
                _log.exception("The roll-forward failed")
            self._stopping.wait(self._seconds)

    def wake(self) -> None:
        try:
            faults = self._ledger.clock_faults()
            state = clock.today().year, self._ledger.position(), frozenset(faults)
            if state == self._swept:
                return
            result = self._ledger.roll_forward(only_due=True)
        except LedgerUnavailable as error:
            _log.warning("The roll-forward waits for the database: %s", error)
            return
        for fault in faults.values():
            _log.warning("%s", fault)
        if not any(year.status == "failed" for year in result.years):
            self._swept = state
        for year in result.years:
            if (subject := (year.network, year.year, year.status)) not in self._reported:
                self._reported.add(subject)
                level = logging.ERROR if year.status == "failed" else logging.INFO
                _log.log(
                    level,
                    "roll-forward",
                    extra={"fields": year.model_dump(mode="json", exclude={"cap"})},
                )
        self._on_sweep(result)
