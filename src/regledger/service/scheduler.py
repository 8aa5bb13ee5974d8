"""Runs the service's recurring jobs with APScheduler, whatever the clock does."""

import logging
import threading
from collections.abc import Callable
from datetime import datetime, timedelta

from apscheduler.schedulers.background import BackgroundScheduler
from apscheduler.triggers.base import BaseTrigger

from regledger import clock

WATCHDOG_SECONDS = 1


class Every(BaseTrigger):  # type: ignore[misc]
    """A trigger that fires a number of seconds after the present moment.

    APScheduler's own interval counts on from the last run. When the clock jumps ahead it lists
    every run that was missed before it joins them, and that is half a million for each year.
    """

    def __init__(self, seconds: float) -> None:
        self._interval = timedelta(seconds=seconds)

    def get_next_fire_time(self, previous_fire_time: datetime | None, now: datetime) -> datetime:
        return now + self._interval


class Scheduler:
    """APScheduler with a watchdog, since its version 3.11 stalls when the clock jumps back."""

    def __init__(self) -> None:
        # A run that was missed is made up once, however late. The jobs know what is due.
        self._jobs = BackgroundScheduler(
            timezone="UTC", job_defaults={"coalesce": True, "misfire_grace_time": None}
        )
        self._stopping = threading.Event()
        self._watchdog = threading.Thread(target=self._watch, name="watchdog", daemon=True)
        # APScheduler would warn of each run that it skips because the one before is still at work.
        logging.getLogger("apscheduler.scheduler").setLevel(logging.ERROR)

    def add(self, name: str, job: Callable[[], object], trigger: BaseTrigger) -> None:
        """Runs a job at the start, and then whenever its trigger fires."""
        self._jobs.add_job(job, trigger, id=name, name=name, next_run_time=clock.now())

    def start(self) -> None:
        self._jobs.start()
        self._watchdog.start()

    def stop(self) -> None:
        """Waits for the jobs that are under way."""
        self._stopping.set()
        self._watchdog.join()
        self._jobs.shutdown()

    def _watch(self) -> None:
        """Reschedules a job whose next run lies too far ahead, as after the clock jumped back."""
        while not self._stopping.wait(WATCHDOG_SECONDS):
            for job in self._jobs.get_jobs():
                planned = job.next_run_time
                due = job.trigger.get_next_fire_time(None, clock.now())
                if due < planned:
                    job.modify(next_run_time=due)
            # APScheduler sleeps for a length of time, so it would also miss a jump ahead.
            self._jobs.wakeup()
