"""§ 17 ARegV and § 14c StromNEV."""

from datetime import date
from decimal import Decimal

import pytest

from regledger import MissingInput, NoRuleInForce
from support import account, cap, decision, event, noted, refusal, registered, revenue

MILLION = 1_000_000


def joint(event_type, **data):
    return event(event_type, "tso-pool", **data)


def costs(first_year, *millions):
    return [
        joint("congestion_costs_reported", year=year, amount=amount * MILLION)
        for year, amount in enumerate(millions, first_year)
    ]


def forecast(year, **operators):
    named = {n: {"cap_basis": b, "forecast_revenue": r} for n, (b, r) in operators.items()}
    return joint("equalisation_forecast_agreed", year=year, operators=named)


def payment(month, amount, **further):
    return joint(
        "equalisation_paid", year=2024, month=month, payer="a", payee="b", amount=amount, **further
    )


@pytest.fixture(autouse=True)
def _operators(ledger):
    for name in "abcd":
        ledger.record([registered(name, role="transmission"), decision(stream=name)])


def test_the_reference_is_the_line_at_its_last_year_plus_the_correction(ledger):
    # Mean 1,300, slope (-2000 - 1300 + 1500 + 3200) / 10 = 140.
    ledger.record(costs(2018, 1000, 1300, 1100, 1500, 1600))
    answer = ledger.congestion(2024)
    assert answer.reference == (1300 + 2 * 140 + 144) * MILLION
    assert answer.incentive is None
    assert noted(answer, "congestion_costs_reported")


@pytest.mark.parametrize(
    ("year", "correction", "saving", "incentive"),
    [
        (2022, 60, 100, 12),
        (2023, 120, 1000, 120),
        (2023, 120, -100, 0),
        (2024, 144, 100, 6),
        (2024, 144, -100, -6),
        (2024, 144, 1000, 30),
        (2025, 144, -1000, -30),
        (2026, 132, 50, 3),
    ],
)
def test_the_incentive_changes_with_2024_and_enters_the_cap_two_years_on(
    ledger, year, correction, saving, incentive
):
    ledger.record(costs(year - 6, *[2000] * 6, 2000 + correction - saving))
    ledger.record(joint("congestion_shares_agreed", year=year, shares={"a": "0.75", "b": "0.25"}))
    answer = ledger.congestion(year)
    assert (answer.incentive, answer.cap_year) == (incentive * MILLION, year + 2)
    assert answer.operators == {"a": incentive * 750_000, "b": incentive * 250_000}
    assert cap(ledger, year + 2, "b").terms.congestion_incentive == incentive * 250_000
    assert noted(cap(ledger, year + 2, "c"), "do not name this network")


def test_the_items_of_anlage_5_add_up_to_the_costs(ledger):
    items = {"market_redispatch": 700, "grid_reserve": 300, "balancing_trades": -50}
    ledger.record(
        [*costs(2018, *[1] * 5), joint("congestion_costs_reported", year=2024, items=items)]
    )
    assert ledger.congestion(2024).costs == 950


def test_lacking_joint_costs_are_named_and_do_not_hide_the_cap(ledger):
    ledger.record(costs(2018, 1, 1, 1))
    with pytest.raises(MissingInput, match=r"congestion_costs_reported.*2021, 2022"):
        ledger.congestion(2024)
    with pytest.raises(NoRuleInForce):
        ledger.congestion(2021)
    assert noted(cap(ledger, 2026, "a"), "2021, 2022, 2024")


@pytest.mark.parametrize(
    ("year", "percent"), [(2019, 20), (2020, 40), (2021, 60), (2022, 80), (2023, 100)]
)
def test_the_uniform_share_is_phased_in(ledger, year, percent):
    ledger.record(forecast(year, a=(1_000, 10 * percent + 24), b=(1_000, 10 * percent - 24)))
    (transfer,) = ledger.equalisation(year).transfers
    assert (transfer.payer, transfer.payee, transfer.amount) == ("a", "b", 24)


def test_surpluses_are_shared_out_by_the_larger_total(ledger):
    ledger.record(forecast(2024, a=(1000, 1300), b=(1000, 900), c=(1000, 600), d=(1000, 1100)))
    transfers = {(t.payer, t.payee): t.amount for t in ledger.equalisation(2024).transfers}
    assert transfers == {("a", "b"): 60, ("a", "c"): 240, ("d", "b"): 20, ("d", "c"): 80}


def test_the_last_instalment_takes_the_odd_cents_and_is_due_in_january(ledger):
    ledger.record(forecast(2024, a=(1000, 1100), b=(1000, 900)))
    instalments = ledger.equalisation(2024).transfers[0].instalments
    assert [part.amount for part in instalments] == [Decimal("8.33")] * 11 + [Decimal("8.37")]
    assert (instalments[0].due_on, instalments[-1].due_on) == (date(2024, 2, 15), date(2025, 1, 15))


def test_only_recorded_payments_reach_the_accounts(ledger):
    ledger.record([forecast(2024, a=(0, 1200), b=(1200, 0)), payment(1, 100)])
    ledger.record([payment(12, 30, reference="first"), payment(12, 20, reference="second")])
    ledger.record([revenue(2024, MILLION, "a"), revenue(2024, MILLION, "b")])
    assert [account(ledger, 2024, name).difference for name in "ab"] == [150, -150]
    assert ledger.equalisation(2024).transfers[0].instalments[-1].paid == 50
    assert noted(account(ledger, 2024, "b"), "not paid", "month 2, 3,", "12")


def test_an_instalment_is_noted_from_its_due_day(ledger):
    ledger.record(forecast(2024, a=(0, 1200), b=(1200, 0)) | {"occurred_on": "2023-12-01"})
    assert not ledger.equalisation(2024, as_of="2024-02-14").notes
    assert noted(ledger.equalisation(2024, as_of="2024-02-15"), "month 1.")


@pytest.mark.parametrize("kind", [{}, {"sector": "gas", "role": "transmission"}])
def test_joint_matters_are_refused_for_other_networks(ledger, kind):
    ledger.record(registered("x", **kind))
    shares = joint("congestion_shares_agreed", year=2024, shares={"a": "0.5", "x": "0.5"})
    message = refusal(ledger, shares, forecast(2024, a=(1, 2), x=(2, 1)), shares | {"stream": "x"})
    assert message.count("electricity transmission") == 3


def test_a_closing_in_early_january_says_that_decembers_instalment_is_lacking(ledger):
    paid = [payment(month, 100) | {"occurred_on": "2024-12-16"} for month in range(1, 12)]
    agreed = forecast(2024, a=(0, 1200), b=(1200, 0)) | {"occurred_on": "2023-12-01"}
    ledger.record([agreed, *paid, revenue(2024, MILLION, "a", "2025-01-02")])
    when = {"as_of": "2025-01-03"}
    assert noted(account(ledger, 2024, "a", **when), "not yet due", "month 12.")
    assert noted(ledger.year_end("a", 2024, **when), "§ 14c", "15 January")
    assert noted(ledger.plan("a", until=2025, **when).plans[0], "§ 14c", "2024")
    ledger.record(payment(12, 100) | {"occurred_on": "2025-01-02"})
    assert not noted(ledger.year_end("a", 2024, **when), "§ 14c")
