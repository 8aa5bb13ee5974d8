"""The scheduled job that rolls the year forward.

It runs on an interval and looks for what is due. A job at midnight would be lost if the service
were down just then.
"""

import logging
from collections.abc import Callable

from regledger import Ledger, LedgerUnavailable, answers, clock

_log = logging.getLogger(__name__)


class Sweep:
    def __init__(self, ledger: Ledger, on_result: Callable[[answers.RollForward], None]) -> None:
        self._ledger = ledger
        self._on_result = on_result
        # The year, the position and the faults of the clock at the last sweep without a failure.
        self._swept: tuple[int, int, frozenset[str]] | None = None
        self._reported: set[tuple[str, int, str]] = set()

    def run(self) -> None:
        """Rolls forward what is due, unless nothing has changed since the last sweep."""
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
        self._log_news(result)
        self._on_result(result)

    def _log_news(self, result: answers.RollForward) -> None:
        for year in result.years:
            subject = year.network, year.year, year.status
            if subject not in self._reported:
                self._reported.add(subject)
                level = logging.ERROR if year.status == "failed" else logging.INFO
                fields = year.model_dump(mode="json", exclude={"cap"})
                _log.log(level, "roll-forward", extra={"fields": fields})
