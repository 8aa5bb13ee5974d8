"""APScheduler fires the roll-forward, whatever the clock does."""

from contextlib import contextmanager
from datetime import timedelta

import pytest
from apscheduler.triggers.cron import CronTrigger
from freezegun import freeze_time

from regledger import clock
from regledger.service import scheduler as scheduling
from regledger.service.scheduler import Every, Scheduler
from regledger.service.sweep import Sweep
from servers import eventually
from support import cap, decision, flat_public_figures, registered


@pytest.fixture
def running(monkeypatch):
    monkeypatch.setattr(scheduling, "WATCHDOG_SECONDS", 0.02)

    @contextmanager
    def run(job, trigger):
        scheduler = Scheduler()
        scheduler.add("job", job, trigger)
        scheduler.start()
        try:
            yield
        finally:
            scheduler.stop()

    return run


@pytest.mark.usefixtures("server_keeps_our_time")
def test_the_year_is_rolled_forward_when_the_frozen_clock_passes_midnight(empty, running):
    with freeze_time("2024-12-31 22:58") as frozen:
        empty.record([*flat_public_figures(), registered(), decision()])
        sweeps = []
        with running(Sweep(empty, sweeps.append).run, Every(60)):
            eventually(lambda: sweeps)
            assert cap(empty, 2025).rolled_forward is None
            eventually(lambda: frozen.tick(30) and cap(empty, 2025).rolled_forward)
        assert cap(empty, 2025).rolled_forward == 1_000_000
        assert sum(sweep.recorded for sweep in sweeps) == 1


def test_a_job_goes_on_after_each_jump_of_the_clock(running):
    days = set()
    with (
        freeze_time("2026-06-01 10:00", tick=True) as frozen,
        running(lambda: days.add(clock.today()), Every(0.01)),
    ):
        for jump in (0, -3, 30, -400, 20_000):
            frozen.move_to(clock.now() + timedelta(jump))
            eventually(lambda: clock.today() in days, seconds=20)
    assert len(days) == 5


def test_a_daily_job_follows_the_clock_too_and_makes_up_for_missed_days_once(running):
    runs = []
    with (
        freeze_time("2026-06-01 10:00") as frozen,
        running(lambda: runs.append(str(clock.today())), CronTrigger(hour=6, timezone="UTC")),
    ):
        eventually(lambda: runs)
        frozen.move_to("2026-07-01 10:00")
        eventually(lambda: len(runs) == 2, seconds=20)
        frozen.move_to("2025-01-01 10:00")
        eventually(lambda: frozen.tick(6 * 3600) and len(runs) > 2, seconds=20)
    assert (runs[:2], runs[2][:4]) == (["2026-06-01", "2026-07-01"], "2025")


def test_a_job_that_fails_is_logged_and_runs_again(running, caplog):
    runs = []
    with running(lambda: runs.append(1) or 1 / 0, Every(0.01)):
        eventually(lambda: len(runs) > 1)
    assert "ZeroDivisionError" in caplog.text
