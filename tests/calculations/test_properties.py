"""What must hold for any history. The examples are drawn from a fixed seed."""

from contextlib import contextmanager
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from histories import days, histories
from regledger import Ledger
from support import NET, flat_public_figures, registered, sql

sectors = st.sampled_from(["electricity", "gas"])
few = settings(max_examples=12)


@pytest.fixture
def fresh(locations, backend):
    @contextmanager
    def make(sector, location=None):
        with Ledger.init(location or locations(backend), empty=True) as ledger:
            ledger.record([*flat_public_figures(), registered(sector=sector)])
            yield ledger

    return make


def answers(ledger, **when):
    asked = ledger.caps(NET, **when), ledger.account(NET, **when), ledger.networks(2020, **when)
    return [answer.model_dump(exclude={"position"}) for answer in asked]


@few
@given(sectors, histories(), days, st.randoms())
def test_the_order_of_recording_changes_no_answer(fresh, sector, history, day, random):
    with fresh(sector) as first, fresh(sector) as second:
        first.record(history)
        second.record(random.sample(history, len(history)))
        assert answers(first) == answers(second)
        assert answers(first, as_of=day) == answers(second, as_of=day)


@few
@given(sectors, histories(), st.integers(4, 15))
def test_an_answer_at_a_position_never_changes(fresh, sector, history, cut):
    with fresh(sector) as ledger:
        position = ledger.record(history[:cut]).position
        then = answers(ledger)
        ledger.record(history[cut:])
        assert answers(ledger, position=position) == then


@settings(max_examples=25)
@given(sectors, histories())
def test_every_release_clears_its_balance(fresh, sector, history):
    with fresh(sector) as ledger:
        ledger.record(history)
        account, caps = ledger.account(NET), ledger.caps(NET)
    for row in (row for row in account.years if row.annuities):
        # Interest on each year's mean balance, worked out here without rounding.
        left = row.balance if row.approved_balance is None else row.approved_balance
        if len(set(row.annuities.values())) > 1:
            left += sum(step.interest for step in row.schedule) - sum(row.annuities.values())
        else:
            for year in range(row.year + 1, max(row.annuities) + 1):
                release = row.annuities.get(year, 0)
                left += row.rate * (left - Decimal(release) / 2) - release
        assert abs(left) <= Decimal("0.07")
        assert row.schedule[-1].closing == 0
    for row in caps.years:
        assert row.terms.account_release == sum(r.annuities.get(row.year, 0) for r in account.years)


@few
@given(sectors, histories())
def test_rebuilt_projections_equal_the_stored_ones(fresh, locations, backend, sector, history):
    location = locations(backend)
    with fresh(sector, location) as ledger:
        for start in range(0, len(history), 9):
            ledger.record(history[start : start + 9])
            ledger.networks()
        stored = sql(location, "SELECT network, figures FROM projections")
        assert ledger.verify().intact
        ledger.rebuild()
    assert stored and sql(location, "SELECT network, figures FROM projections") == stored


@few
@given(sectors, histories(), days)
def test_the_steps_of_a_change_lead_from_its_start_to_its_end(fresh, sector, history, day):
    with fresh(sector) as ledger:
        ledger.record(history)
        changes = ledger.changes(NET, from_as_of=day)
        caps = {row.year: row.cap for row in ledger.caps(NET, as_of=day).years}
        final = {row.year: row.cap for row in ledger.caps(NET).years}
    for move in (move for step in changes.steps for move in step.moves if move.figure == "cap"):
        caps[move.year] += move.change
    assert caps == final
