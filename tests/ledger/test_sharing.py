"""What threads and requests share in one process gives no hang and no stale answer."""

import gc
import sys
import threading
import time
import weakref
from pathlib import Path
from types import SimpleNamespace

import pytest
from freezegun import freeze_time

from regledger import Ledger
from regledger.runtime import collector, courtesy
from regledger.service.memory import Memory
from regledger.store.database import Database
from servers import Service
from support import NET, account, decision, flat_public_figures, registered, revenue, sql


@pytest.fixture
def in_threads():
    def run(*works):
        # Daemons, so that a deadlock fails this test and does not hold up the run.
        done = []
        threads = [
            threading.Thread(target=lambda work=work: done.append(work()), daemon=True)
            for work in works
        ]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join(30)
        assert len(done) == len(works)
        return done

    usual = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield run
    sys.setswitchinterval(usual)


def test_caps_and_accounts_at_once_give_the_same_answers(ledger, in_threads):
    ledger.record([registered(), decision(), revenue(2024, 900_000)])

    def asking(question):
        return lambda: {question(NET).model_dump_json() for _ in range(60)}

    questions = [ledger.account, ledger.caps] * 2
    alone = [{question(NET).model_dump_json()} for question in questions]
    assert sorted(in_threads(*map(asking, questions)), key=min) == sorted(alone, key=min)


def test_threads_leave_the_collector_running(in_threads):
    def pausing():
        for _ in range(50_000):
            with collector.postponed():
                pass

    in_threads(*[pausing] * 4)
    assert 0 < gc.get_threshold()[0] < collector.PATIENCE


def test_a_writer_that_waits_does_not_stop_the_collector(ledger, location):
    writer = threading.Thread(target=ledger.record, args=[registered()])
    with Database(location) as database, database.writing():
        writer.start()
        time.sleep(0.5)
        circle = type("Circle", (), {})()
        circle.me, gone = circle, []
        weakref.finalize(circle, gone.append, True)
        del circle
        pile = [[] for _ in range(collector.PATIENCE + 1000)]
        assert (writer.is_alive(), gone, bool(pile)) == (True, [True], True)
    writer.join()


def test_another_log_of_the_same_length_and_time_is_noticed():
    with freeze_time("2026-06-01"):
        for name, amount in (("ours.db", 900_000), ("theirs.db", 800_000)):
            with Ledger.init(name, empty=True) as ledger:
                ledger.record([*flat_public_figures(), registered(), decision()])
                ledger.record(revenue(2024, amount))
    with Ledger("ours.db") as ledger:
        state = ledger.state()
        assert account(ledger, 2024).difference == 100_000
        Path("theirs.db").replace("ours.db")
        assert (account(ledger, 2024).difference, ledger.state() != state) == (200_000, True)
        ledger.record(revenue(2025, 1))
        assert ledger.verify().intact


def test_the_api_shows_what_a_rebuild_has_mended(ledger, location, tmp_path):
    ledger.record([registered(), decision()])
    ledger.rebuild()
    sql(location, "UPDATE projections SET figures = replace(figures, '1000000.00', '1.00')")
    with Service(location, tmp_path, {"admin": ledger.tokens.create("a", "admin").token}) as served:
        for cap in ("1.00", "1000000.00"):
            assert served.get("/v1/networks?year=2024").json()["networks"][0]["cap"] == cap
            ledger.rebuild()


def test_long_questions_count_towards_the_limit_of_remembered_answers():
    memory = Memory()
    for body in (b"first", b"second"):
        assert memory.recall("state", "short", lambda body=body: body) == body
        for number in range(40):
            memory.recall("state", (number, " " * 2**20), bytes)


@pytest.mark.parametrize(
    ("age", "others_age", "waited", "naps"),
    [(1, 0, 0, 25), (1, 0.04, 0, 5), (1, 0.06, 0, 0), (0.01, 0, 0, 0), (1, 0, 0.6, 0)],
)
def test_an_old_request_lets_a_new_one_go_first(monkeypatch, age, others_age, waited, naps):
    """For the other's first 50 ms, in naps of 2 ms, and for no more than half of its own time."""
    taken = []
    fake = SimpleNamespace(monotonic=lambda: len(taken) * 0.00201, sleep=taken.append)
    monkeypatch.setattr(courtesy, "time", fake)
    with courtesy.request():
        own, other = courtesy._running[-1], courtesy._Request()
        own.began, own.waited, other.began = -age, waited, -others_age
        monkeypatch.setattr(courtesy, "_running", [own, other])
        with courtesy.suspended():
            courtesy.give_way()
        assert not taken
        courtesy.give_way()
        monkeypatch.undo()
    assert len(taken) == naps
