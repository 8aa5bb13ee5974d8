"""The stored projections are made again by several processes."""

import sys

import pytest

from regledger import CorruptLedger, Ledger
from regledger.ledger import rebuilding
from support import decision, registered, sql, tamper

NAMES = ["a", "b", "c"]


@pytest.fixture
def made_here(ledger, monkeypatch):
    ledger.record([each for name in NAMES for each in (registered(name), decision(stream=name))])
    project, names = rebuilding.project, []
    monkeypatch.setattr(rebuilding, "processes_for", lambda _: 2)
    monkeypatch.setattr(rebuilding, "project", lambda v, n: (names.append(n), project(v, n))[1])
    return names


def test_a_helper_stores_its_share(ledger, made_here):
    assert (ledger.rebuild().networks, made_here) == (3, ["a", "c"])
    assert (ledger.verify().projections, ledger.verify().intact) == (3, True)


def test_without_a_helper_the_share_is_done_here(ledger, location, made_here, monkeypatch):
    monkeypatch.setattr(sys, "executable", "no-such-python")
    ledger.rebuild()
    assert (made_here, len(sql(location, "SELECT * FROM projections"))) == (["a", "c", "b"], 3)


def test_a_helper_s_failure_is_raised_with_its_cause(location, made_here):
    tamper(location, "UPDATE events SET source = 'edited' WHERE stream = 'b'")
    with Ledger(location) as reopened, pytest.raises(CorruptLedger, match="'b'"):
        reopened.rebuild()
