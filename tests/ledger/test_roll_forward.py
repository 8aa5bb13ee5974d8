"""The turn of the year. Midnight in Berlin is 23:00 UTC."""

from datetime import date

import pytest
from freezegun import freeze_time

from regledger import Ledger
from regledger.ledger import roll_forward
from regledger.service.scheduler import Every, Scheduler
from regledger.service.sweep import Sweep
from servers import Service, eventually
from support import (
    NET,
    cap,
    decision,
    event,
    flat_public_figures,
    refusal,
    registered,
    retraction,
    revenue,
    tamper,
)


def quality(year, amount):
    return event("quality_element_set", on="2024-01-01", year=year, amount=amount)


@pytest.fixture
def clock():
    with freeze_time("2024-06-01") as frozen:
        yield frozen


@pytest.fixture
def net(empty, clock):
    empty.record([*flat_public_figures(), registered(), decision(), quality(2025, 100)])
    return empty


def outcome(result):
    return [(year.network, year.year, year.status, year.cap) for year in result.years]


def test_the_cap_is_fixed_once_when_the_year_begins_in_berlin(net, clock):
    position = net.position()
    clock.move_to("2024-12-31 22:59:59")
    assert outcome(net.roll_forward()) == []
    clock.move_to("2024-12-31 23:00:00")
    assert outcome(net.roll_forward()) == [(NET, 2025, "recorded", 1_000_100)]
    assert outcome(net.roll_forward()) == [(NET, 2025, "already_recorded", 1_000_100)]
    (record,) = net.events(type="year_rolled_forward").events
    assert (record.occurred_on, record.data["position"]) == (date(2025, 1, 1), position)
    assert record.data["terms"]["quality_element"] == "100.00"
    assert record.data["notes"] and record.data["rules_version"]


def test_later_events_move_the_cap_and_never_the_record(net, clock, cli, location):
    clock.move_to("2025-01-02")
    net.roll_forward()
    net.record(quality(2025, 700))
    assert (cap(net, 2025).rolled_forward, cap(net, 2025).cap) == (1_000_100, 1_000_700)
    assert "1,000,100.00  1,000,700.00" in cli("caps", NET, "--db", location).out
    forged = {
        k: v
        for k, v in dict(net.events(type="year_rolled_forward").events[0]).items()
        if k in ("stream", "type", "occurred_on", "data")
    }
    assert "only the ledger itself" in refusal(net, forged)
    assert "and stays" in refusal(net, retraction("rolled-forward:2025", on="2025-01-02"))


def test_after_downtime_each_year_gets_the_figure_of_its_first_day(net, clock):
    clock.move_to("2025-08-01")
    net.record([quality(2025, 700), quality(2026, 5)])
    clock.move_to("2026-03-29")
    assert outcome(net.roll_forward()) == [
        (NET, 2025, "recorded", 1_000_100),
        (NET, 2026, "recorded", 1_000_005),
    ]


def test_a_year_waits_for_its_decision_and_a_late_network_gets_no_past(net, clock):
    net.record(registered("waiting"))
    clock.move_to("2025-02-01")
    net.record([registered("late"), decision(stream="late")])
    waiting = net.roll_forward().years[-1]
    assert (waiting.status, "cap_determined" in waiting.reason) == ("waiting", True)
    net.record(decision(stream="waiting", on="2025-02-01"))
    assert outcome(net.roll_forward(only_due=True)) == [("waiting", 2025, "recorded", 1_000_000)]
    assert net.events("waiting").events[-1].occurred_on == date(2025, 2, 1)


def test_the_old_account_is_listed_with_what_it_lacks(net, clock, cli, location):
    net.record(event("capital_surcharge_approved", on="2024-01-01", year=2024, amount=5))
    clock.move_to("2025-01-01")
    old = net.roll_forward().years[0].old_account
    assert (old.year, old.status) == (2024, "open")
    assert all(
        name in str(old.missing) for name in ("revenue_reported", "capital_surcharge_settled")
    )
    net.record(revenue(2024, 1, on="2025-01-01"))
    assert "the account of 2024 is computed" in cli("roll-forward", "--db", location).out


@pytest.mark.usefixtures("server_keeps_our_time")
def test_after_the_last_period_there_is_no_rule(net, clock):
    clock.move_to("2029-01-01")
    assert [year.status for year in net.roll_forward().years] == ["recorded"] * 4 + ["waiting"]
    net.record(decision(5))
    clock.move_to("2034-01-01")
    assert [year.status for year in net.roll_forward().years] == ["recorded"] * 5 + ["no_rule"]


def test_one_failing_network_does_not_stop_the_rest(net, clock, location, cli, monkeypatch):
    net.record([registered("a-damaged"), registered("b-bug"), decision(stream="b-bug")])
    tamper(location, "UPDATE events SET source = 'x' WHERE stream = 'a-damaged'")
    record = roll_forward._record
    monkeypatch.setattr(
        roll_forward, "_record", lambda v, n, *a: 1 / 0 if n.id == "b-bug" else record(v, n, *a)
    )
    clock.move_to("2025-01-01")
    assert cli("roll-forward", "--db", location).status == 1
    assert [year.status for year in net.roll_forward().years] == [
        "failed",
        "failed",
        "already_recorded",
    ]


def test_the_scheduler_sweeps_again_only_when_the_year_or_the_log_has_moved(net, clock):
    sweeps = []
    sweep = Sweep(net, sweeps.append)
    for instant in ("2024-12-31 22:58", "2024-12-31 22:59", "2024-12-31 23:00"):
        clock.move_to(instant)
        sweep.run()
    assert [each.recorded for each in sweeps] == [0, 1]


def test_the_scheduler_catches_up_at_its_start(empty):
    with freeze_time("2025-06-01"):
        empty.record([*flat_public_figures(), registered(), decision()])
    with freeze_time("2027-03-29 00:30", tick=True):
        sweeps = []
        scheduler = Scheduler()
        scheduler.add("roll-forward", Sweep(empty, sweeps.append).run, Every(3600))
        scheduler.start()
        eventually(lambda: sweeps)
        scheduler.stop()
    assert [year.year for year in sweeps[0].years] == [2026, 2027]


def test_two_services_cross_new_year_with_one_record_for_each_network(location, tmp_path):
    names = [f"netz-{number}" for number in range(25)]
    with freeze_time("2025-06-01"), Ledger.init(location) as ledger:
        ledger.record(
            [draft for name in names for draft in (registered(name), decision(stream=name))]
        )
    options = {"clock": "2025-12-31 22:59:57", "sweep_seconds": 0.05}
    first, second = (Service(location, tmp_path, **options) for _ in range(2))
    with first, second, Ledger(location) as ledger:
        eventually(lambda: len(ledger.events(type="year_rolled_forward").events) >= len(names))
        # Both have passed midnight once each says so in its log.
        for service in (first, second):
            eventually(
                lambda s=service: s.get("/health") and s.log()[-1]["time"] > "2025-12-31T23:00:01"
            )
        assert (first.stop(), second.stop()) == (0, 0)
        records = ledger.events(type="year_rolled_forward").events
        assert sorted(record.stream for record in records) == sorted(names)
        assert min(record.recorded_at for record in records) >= "2025-12-31T23:00"
        assert ledger.verify().intact
    assert {line["level"] for line in first.log() + second.log()} <= {"info", "warning"}
