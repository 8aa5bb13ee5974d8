"""What threads and requests share in one process gives no hang and no stale answer."""

import sys
import threading
from pathlib import Path

import pytest
from freezegun import freeze_time

from regledger import Ledger
from regledger.service.memory import Memory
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
    assert memory.recall("state", "short") is None
    memory.keep("state", "short", b"answer")
    assert memory.recall("state", "short") == b"answer"
    for number in range(40):
        memory.keep("state", (number, " " * 2**20), b"")
    assert memory.recall("state", "short") is None


def test_an_answer_that_the_log_has_overtaken_is_not_remembered():
    memory = Memory()
    memory.recall("before", "caps")
    memory.recall("after", "account")
    memory.keep("before", "caps", b"stale")
    assert memory.recall("after", "caps") is None
