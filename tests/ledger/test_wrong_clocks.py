"""No year is fixed on a doubtful time, and an admin can put a wrong record right."""

import json
import sys
import time
from datetime import UTC, datetime, timedelta
from hashlib import sha256
from pathlib import Path

import pytest
from freezegun import freeze_time

from regledger import (
    CorruptLedger,
    Forbidden,
    InvalidEvents,
    InvalidQuestion,
    Ledger,
    check_audit_file,
    clock,
)
from regledger.ledger.reopening import Reopening
from regledger.store import chain
from servers import Service
from support import NET, cap, decision, event, flat_public_figures, registered, retraction, revenue

# The decision gives 1,000,000 a year, and December's quality element adds to that.
DECEMBER = event("quality_element_set", on="2024-12-01", year=2025, amount=20_000)


@pytest.fixture
def frozen():
    with freeze_time("2024-06-01") as frozen:
        yield frozen


@pytest.fixture
def net(empty, frozen, server_keeps_our_time):
    empty.record([*flat_public_figures(), registered(), decision()])
    return empty


@pytest.fixture
def running(net, location):
    """The same ledger, opened after the time was frozen, so that its two clocks agree."""
    with Ledger(location) as ledger:
        yield ledger


def fixed(ledger, **when):
    return cap(ledger, 2025, **when).rolled_forward


def test_december_s_events_behind_a_stamp_of_january(net, frozen, location, cli):
    frozen.move_to("2025-01-03")
    net.record(revenue(2023, 1, on="2024-05-01"))
    frozen.move_to("2024-12-20")
    last = net.record(DECEMBER).position
    assert "stamped 2025-01-03" in str(net.verify().warnings)
    assert "log" in net.clock_faults()
    for day in ("2025-01-01", "2025-01-04", "2025-06-01"):
        frozen.move_to(day)
        with Ledger(location) as restarted:
            (year,) = restarted.roll_forward().years
        assert (year.status, fixed(net)) == ("waiting", None)
    assert "fix-year 2025 --position" in year.reason
    assert f"{last} to {last}" in str(net.verify().warnings)
    done = cli("fix-year", 2025, "--position", last, "--reason", "Fast clock", "--db", location)
    assert (done.status, fixed(net)) == (0, 1_020_000)
    assert check_audit_file(net.audit_file(NET)).figures_confirmed
    frozen.move_to("2026-01-01")
    assert [year.status for year in net.roll_forward(only_due=True).years] == ["recorded"]


def test_a_record_made_too_early_is_withdrawn_and_made_again(net, frozen):
    frozen.move_to("2025-01-01 00:30")
    net.roll_forward()
    frozen.move_to("2024-12-20")
    with pytest.raises(InvalidQuestion, match="has not begun"):
        net.fix_year(2025, reason="Early", position=1)
    assert [year.status for year in net.fix_year(2025, reason="Early").years] == ["withdrawn"]
    assert fixed(net) is None
    last = net.record(DECEMBER).position
    frozen.move_to("2025-01-02")
    assert [year.status for year in net.roll_forward(only_due=True).years] == ["waiting"]
    net.fix_year(2025, reason="The clock was fast", position=last)
    assert fixed(net) == 1_020_000
    assert not net.roll_forward(only_due=True).years


def test_a_wrong_record_is_superseded_on_the_record(net, frozen):
    frozen.move_to("2025-01-02")
    wrong = net.roll_forward().position
    last = net.record(DECEMBER).position
    tokens = {role: net.tokens.create(role, role) for role in ("admin", "writer")}
    with pytest.raises(Forbidden):
        net.acting_as(tokens["writer"]).fix_year(2025, reason="Mine", position=last)
    with pytest.raises(InvalidEvents, match="ledger's own record"):
        net.record(retraction("rolled-forward:2025", on="2025-01-02"))
    admin = net.acting_as(tokens["admin"])
    made = [admin.fix_year(2025, reason="Clock", position=last, network=NET) for _ in range(2)]
    assert [each.recorded for each in made] == [1, 0]
    assert (fixed(net), fixed(net, position=wrong)) == (1_020_000, 1_000_000)
    old, new = net.events(type="year_rolled_forward").events
    assert (new.actor, new.source, old.retracted_by) == ("admin", "Clock", new.position)
    assert check_audit_file(net.audit_file(NET)).figures_confirmed


def test_a_clock_that_jumps_ahead_fixes_no_year(empty, location, monkeypatch):
    with freeze_time("2024-12-20"), Ledger(location) as ledger:
        ledger.record([*flat_public_figures(), registered(), decision()])
        monkeypatch.setattr(
            type(ledger._gateway.timeline.keeper),
            "_servers_time",
            lambda *_: datetime(2024, 12, 20, tzinfo=UTC) if "://" in location else None,
        )
        monkeypatch.setattr(clock, "now", lambda: datetime(2025, 1, 3, tzinfo=UTC))
        (year,) = ledger.roll_forward().years
        assert (year.status, "2024-12-20" in year.reason) == ("waiting", True)
        assert ledger.clock_faults().keys() & {"uptime", "database"}


@pytest.mark.parametrize("backend", ["postgresql"], indirect=True)
def test_one_fast_clock_does_not_stamp_a_shared_log(empty):
    with freeze_time(clock.now() + timedelta(800)):
        empty.record(registered())
        assert "the database's says" in str(empty.verify().warnings)
    assert empty.events().events[0].recorded_at < clock.stamp(clock.now() + timedelta(minutes=1))


def test_a_slow_clock_fixes_no_year(empty, location, monkeypatch):
    with freeze_time("2025-01-05"), Ledger(location) as ledger:
        keeper = type(ledger._gateway.timeline.keeper)
        server = datetime(2025, 1, 5, tzinfo=UTC) if "://" in location else None
        monkeypatch.setattr(keeper, "_servers_time", lambda *_: server)
        with monkeypatch.context() as slow:
            slow.setattr(clock, "now", lambda: datetime(2024, 12, 30, tzinfo=UTC))
            ledger.record([*flat_public_figures(), registered(), decision()])
        assert [year.status for year in ledger.roll_forward().years] == ["waiting"]
        assert "doubtful" in str(ledger.verify().warnings)


def test_a_network_that_enters_on_a_doubtful_time_waits_too(net, frozen):
    frozen.move_to("2025-01-03")
    net.record(revenue(2023, 1, on="2024-05-01"))
    frozen.move_to("2024-12-21")
    net.record([registered("new"), decision(stream="new")])
    frozen.move_to("2025-01-04")
    assert {y.network: y.status for y in net.roll_forward().years}["new"] == "waiting"


def test_a_record_is_superseded_where_midnight_had_no_cap(net, frozen):
    midnight = net.record(registered("undecided")).position
    net.record([decision(stream="undecided"), registered("new"), decision(stream="new")])
    frozen.move_to("2025-01-02")
    net.roll_forward()
    made = [net.fix_year(2025, reason="Slow", position=midnight).recorded for _ in range(2)]
    records = net.events(type="year_rolled_forward").events
    days = {each.stream: str(each.occurred_on) for each in records if not each.retracted_by}
    assert days == {NET: "2025-01-01", "undecided": "2025-01-02", "new": "2025-01-02"}
    assert made == [3, 0]


@pytest.mark.skipif(sys.platform != "linux", reason="It stands in for Linux's clocks.")
@pytest.mark.parametrize("backend", ["sqlite"], indirect=True)
@pytest.mark.parametrize(("has_slept", "status"), [(True, "recorded"), (False, "waiting")])
def test_a_laptop_that_slept_over_new_year_keeps_its_time(running, monkeypatch, has_slept, status):
    """Either way the monotonic clock stands still. Only sleep moves the time since the boot."""
    gap, read = datetime(2025, 1, 3, tzinfo=UTC) - clock.now(), time.clock_gettime
    asleep = {time.CLOCK_BOOTTIME: gap.total_seconds() if has_slept else 0}
    monkeypatch.setattr(time, "clock_gettime", lambda which: read(which) + asleep.get(which, 0))
    monkeypatch.setattr(clock, "now", lambda: datetime(2025, 1, 3, tzinfo=UTC))
    assert list(running.clock_faults()) == ([] if has_slept else ["uptime"])
    assert [year.status for year in running.roll_forward().years] == [status]


@pytest.mark.parametrize("backend", ["sqlite"], indirect=True)
def test_a_worker_that_starts_after_a_jump_knows_of_it(running, monkeypatch):
    reopening = Reopening.of(running)
    monkeypatch.setattr(clock, "now", lambda: datetime(2025, 1, 3, tzinfo=UTC))
    with reopening.open() as in_worker:
        assert [year.status for year in in_worker.roll_forward().years] == ["waiting"]


@pytest.mark.parametrize("backend", ["sqlite"], indirect=True)
def test_the_metrics_show_a_log_that_is_ahead(empty, location, tmp_path):
    with freeze_time(clock.now() + timedelta(hours=1)):
        empty.record(registered())
    with Service(location, tmp_path, {"admin": empty.tokens.create("a", "admin").token}) as service:
        assert 'regledger_clock_disagrees{by="log"} 1.0' in service.get("/metrics").text
        head, got = (service.request(verb, "/v1/networks", "admin") for verb in ("HEAD", "GET"))
        assert (head.status_code, head.content) == (200, b"")
        assert head.headers["etag"] == got.headers["etag"]


def backup_stamped(stamp):
    data = '{"name":"Netz","role":"distribution","sector":"electricity"}'
    row = [1, NET, 1, "k", "network_registered", 1, "2020-01-01", stamp, "a", "", "", data]
    heading = {"format": "regledger-backup/1", "release": "0.1.0"}
    lines = ({"heading": heading}, {"event": [*row, chain.digest(chain.GENESIS, row)]})
    text = "".join(json.dumps(line) + "\n" for line in lines)
    ending = json.dumps({"digest": sha256(text.encode()).hexdigest()})
    Path("copy").write_bytes(f"{text}{ending}\n".encode())
    return "copy"


@pytest.mark.parametrize("stamp", ["9999-12-31T23:59:59.000000Z", "2024-01-01", "soon"])
def test_restore_refuses_what_is_no_time(empty, stamp):
    with pytest.raises(CorruptLedger, match="is not a time"):
        empty.restore(backup_stamped(stamp), future_times=True)


def test_restore_asks_before_it_takes_the_future_and_replaces_what_init_recorded(shipped):
    file, before = backup_stamped("2126-01-01T00:00:00.000000Z"), shipped.state()
    with pytest.raises(CorruptLedger, match="--future-times"):
        shipped.restore(file)
    assert shipped.state() == before
    assert shipped.restore(file, future_times=True).events == shipped.position() == 1
    (warning,) = shipped.verify().warnings
    assert "stamped 2126" in warning
