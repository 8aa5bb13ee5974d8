"""One caller's large batches leave the write lock to the others."""

import pytest

from regledger.runtime import courtesy


@pytest.fixture
def write(monkeypatch):
    now, shares = [0.0], courtesy.LockShares()
    monkeypatch.setattr(courtesy, "time", type("Clock", (), {"monotonic": lambda: now[0]}))

    def holding(caller, seconds, events=10_000):
        with courtesy.request():
            now[0] += seconds
            courtesy.note_write(events, now[0] - seconds)
            shares.note_request(caller)
        return shares

    return holding


def test_a_caller_who_writes_alone_never_rests(write):
    assert write("large", 0.2).seconds_to_rest("large") == 0


@pytest.mark.parametrize(("held", "rest"), [(0.01, 0), (0.2, 3.8), (1, 5)])
def test_beside_another_writer_it_rests_nineteen_times_as_long(write, held, rest):
    write("small", 0.001, events=1)
    shares = write("large", held)
    assert shares.seconds_to_rest("large") == pytest.approx(rest)
    assert shares.seconds_to_rest("small") == 0


def test_a_single_event_that_meets_a_slow_disk_does_not_rest(write):
    write("large", 0.2)
    assert write("small", 0.3, events=1).seconds_to_rest("small") == 0
