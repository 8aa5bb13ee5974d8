"""Wakes the roll-forward at start and on an interval. The sweep itself knows what is due.

There is no job at midnight: one that is missed would be lost, and APScheduler's daily trigger can
skip a day around a change of daylight saving time.
"""

import logging
from collections.abc import Callable
from datetime import UTC

from apscheduler.schedulers.background import BackgroundScheduler

from regledger import Ledger, LedgerUnavailable, answers, clock

_log = logging.getLogger(__name__)


class Scheduler:
    def __init__(
        self,
        ledger: Ledger,
        seconds: float,
        on_sweep: Callable[[answers.RollForward], None],
    ) -> None:
        self._ledger = ledger
        self._seconds = seconds
        self._on_sweep = on_sweep
        self._scheduler = BackgroundScheduler(timezone=UTC)
        self._swept: tuple[int, int] | None = None
        self._reported: set[tuple[str, int, str]] = set()

    def start(self) -> None:
        self._scheduler.add_job(
            self.wake,
            "interval",
            seconds=self._seconds,
            next_run_time=clock.now(),
            # By default a job that starts a second late is dropped.
            misfire_grace_time=None,
            coalesce=True,
        )
        self._scheduler.start()

    def stop(self) -> None:
        """Waits for a sweep that is under way."""
        self._scheduler.shutdown()

    def wake(self) -> None:
        try:
            state = clock.today().year, self._ledger.position()
            if state == self._swept:
                return
            result = self._ledger.roll_forward(only_due=True)
        except LedgerUnavailable as error:
            _log.warning("The roll-forward waits for the database: %s", error)
            return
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
