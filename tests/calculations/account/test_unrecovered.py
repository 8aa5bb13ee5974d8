"""Money decided after a year's approval. The cap is 1,000,000, and 2024 earns 10 % interest."""

import pytest

from regledger import check_audit_file
from support import (
    NET,
    account,
    approved,
    cap,
    decision,
    event,
    keyed,
    noted,
    rate,
    refusal,
    registered,
    revenue,
    transfer,
    yearly,
)


def appeal(amount=20_000, year=2024, stream=NET, on="2026-03-01"):
    return yearly("cap_adjustment_granted", year, amount, stream, on, kind="other", label="Appeal")


def booked(year, for_year, stream=NET, on="2026-04-01", **data):
    return event("unrecovered_booked", stream, on, year=year, for_year=for_year, **data)


@pytest.fixture
def closed(ledger):
    ledger.record([registered(), decision(), rate(2024, "0.1", on="2025-01-31")])
    ledger.record([revenue(2024, 999_000, on="2025-04-01"), approved(2024, 900, on="2025-12-01")])
    return ledger


def test_the_regulators_cut_is_not_unrecovered(closed):
    answer = closed.account(NET)
    assert (answer.years[0].deviation, answer.years[0].unrecovered, answer.unrecovered) == (
        150,
        0,
        0,
    )


def test_an_appeal_stands_beside_the_total_until_it_is_booked(closed, cli, location):
    totals = closed.account(NET).totals
    closed.record(appeal())
    answer = closed.account(NET)
    assert (answer.unrecovered, answer.years[0].unrecovered) == (21_000, 21_000)
    assert noted(answer, "no cap holds it", "2024") and answer.totals == totals
    assert closed.account(NET, as_of="2026-02-28").unrecovered == 0
    assert closed.explain(NET, "unrecovered", 2024).derivation.value == 21_000
    assert "21,000.00" in cli("account", NET, "--db", location).out
    assert check_audit_file(closed.audit_file(NET)).intact

    assert cli("book", NET, 2024, "--into", 2025, "--db", location).status == 0
    assert closed.account(NET).unrecovered == 0
    assert noted(account(closed, 2025), "joins the total only with")
    closed.record(revenue(2025, 1_000_000))
    assert cap(closed, 2028).cap - cap(closed, 2027).cap == 7_000


def test_a_booking_grows_with_a_second_appeal_and_shows_when_it_is_too_much(closed):
    closed.record([keyed("won", appeal()), booked(2026, 2024, amount=1_000)])
    assert closed.account(NET).unrecovered == 20_000
    closed.record(booked(2026, 2024, on="2026-05-01"))
    assert account(closed, 2026).lines[0].amount == 21_000
    closed.record(approved(2024, 21_900, on="2026-06-01"))
    assert closed.account(NET).unrecovered == -21_000
    assert noted(closed.account(NET), "is not what was decided")


def test_an_approval_recorded_again_with_the_same_amount_keeps_its_day(closed):
    closed.record([appeal(), approved(2024, "900.00", on="2026-06-01", annuities={2027: 900})])
    assert closed.account(NET).unrecovered == 21_000


def test_a_new_approval_of_an_old_year_changes_the_releases_into_approved_ones(closed):
    closed.record([approved(2021, 300, on="2023-06-01"), approved(2021, 6_300, on="2026-03-01")])
    assert [row.unrecovered for row in closed.account(NET).years[:3]] == [0, 2_100, 0]


def test_without_revenue_the_cap_tells_it_and_without_a_cap_the_release(ledger):
    ledger.record([registered(), decision(), approved(2024, 5, on="2025-12-01"), appeal()])
    ledger.record([approved(2019, 30, on="2020-12-01"), approved(2022, 5, on="2023-12-01")])
    ledger.record(approved(2019, 90, on="2024-06-01"))
    late = {row.year: row.unrecovered for row in ledger.account(NET).years if row.unrecovered}
    assert late == {2022: 20, 2024: 20_000}


def test_a_decision_dated_after_the_approval_is_noted(ledger):
    ledger.record([registered(), decision(on="2026-01-01"), approved(2024, 5, on="2025-12-01")])
    assert noted(account(ledger, 2024), "cannot tell what was decided")


def test_only_an_open_year_takes_a_booking(closed):
    assert "nothing is unrecovered" in refusal(closed, booked(2025, 2024))
    closed.record([appeal(), approved(2025, 0, on="2026-03-15"), revenue(2025, 1_000_000)])
    assert "no longer open" in refusal(closed, booked(2025, 2024))
    closed.record(booked(2025, 2024, amount=21_000))
    assert closed.account(NET).unrecovered == 21_000
    assert noted(account(closed, 2025), "already approved")


def test_it_passes_to_the_taker_who_books_it(closed):
    closed.record([registered("new"), transfer(NET, "new", 2026), appeal()])
    theirs = closed.account("new")
    assert (theirs.unrecovered, theirs.unrecovered_taken_over) == (21_000, {NET: {2024: 21_000}})
    assert closed.account(NET).unrecovered == 0
    assert "something is for netz 2024" in refusal(closed, booked(2026, 2024, "new"))
    closed.record([booked(2026, 2024, "new", for_network=NET), revenue(2026, 1_000_000, "new")])
    assert (closed.account("new").unrecovered, account(closed, 2026, "new").balance) == (0, 21_000)


def test_until_a_transfer_takes_effect_it_stays_with_the_giver(closed):
    closed.record([registered("new"), transfer(NET, "new", 2027), appeal()])
    amounts = [closed.account(name, as_of="2026-12-31").unrecovered for name in (NET, "new")]
    assert amounts == [21_000, 0]


def test_each_networks_approval_of_a_joint_year_has_its_own_day(closed):
    closed.record([registered("b"), decision(4, "b"), transfer("b", NET, 2024, on="2023-06-01")])
    closed.record(
        [revenue(2024, 1_000_000, "b", "2025-04-01"), approved(2024, 0, "b", "2025-05-01")]
    )
    closed.record([appeal(stream="b", on="2025-06-01"), appeal(7, on="2025-06-01")])
    assert closed.account(NET).unrecovered == 21_000


def test_the_approval_of_a_running_account_closes_all_its_years(ledger):
    ledger.record([registered(), decision(2), approved(2016, 5, on="2018-01-01")])
    ledger.record(
        [rate(2016, "0.1", on="2017-01-31"), *(appeal(100, y) for y in (2014, 2015, 2016))]
    )
    assert ledger.account(NET).unrecovered == 300 + 25
