"""Investment measures (§ 23), their deduction and its refund. Capital is free, and so is time."""

from decimal import Decimal

import pytest

from support import (
    NET,
    account,
    asset,
    cap,
    caps,
    cost,
    decision,
    event,
    free_capital,
    invested,
    noted,
    registered,
    revenue,
    transfer,
)


def measure(first, last, name="North", stream=NET):
    return event(
        "investment_measure_approved", stream, measure=name, first_year=first, last_year=last
    )


def line(amount=4_000_000, name="North"):
    """It costs 100,000 in depreciation and 32,000 in lump sums a year."""
    return asset("Kabel 220 kV", amount, 40, measure=name)


def network(ledger, role="transmission", periods=(2, 3, 4)):
    ledger.record([registered(role=role), *map(decision, periods), *map(free_capital, (2, 3, 4))])
    return ledger


def deductions(ledger):
    return {row.year: row.items.get("deduction_release") for row in ledger.caps(NET).years}


ENDED_IN_2016 = [measure(2014, 2016), invested(2014, line()), invested(2015), invested(2016)]


def test_the_deduction_of_distribution_ends_with_period_2(ledger):
    network(ledger, "distribution").record([measure(2014, 2014), invested(2014, line())])
    ledger.record(cost(2020, "deduction_release", "planned", -5))
    assert [deductions(ledger)[year] for year in (2018, 2019, 2020, 2024)] == [-6_600, 0, 0, 0]
    assert noted(cap(ledger, 2020), "deduction_release has no effect", "§ 34 Abs. 5")


def test_that_of_transmission_ends_with_period_3_and_comes_back_without_its_lump_sums(ledger):
    network(ledger).record([*ENDED_IN_2016, event("account_rate_published", year=2023, rate="0.1")])
    assert [deductions(ledger)[year] for year in (2019, 2023, 2024)] == [-19_800, -19_800, 0]
    # Five twentieths of three years' depreciation, in three parts and without interest.
    assert caps(ledger)[-5:] == [1_000_000] * 2 + [1_025_000] * 3
    assert noted(cap(ledger, 2026), "refund under § 35 Abs. 5")
    totals = {row.year: row.total for row in ledger.account(NET).totals}
    assert [totals[year] for year in (2023, 2026, 2028)] == [75_000, 50_000, 0]

    ledger.record(event("deduction_refund_approved", year=2021, amount=90_000))
    assert caps(ledger)[-5:] == [1_030_000] * 3 + [1_000_000] * 2
    assert not noted(cap(ledger, 2026), "refund")


def test_a_reported_deduction_without_a_register_asks_for_its_refund(ledger):
    network(ledger).record(cost(2020, "deduction_release", "planned", -5_000))
    assert noted(cap(ledger, 2026), "refund", "is left out")
    assert noted(ledger.account(NET), "refund", "is left out")


def test_a_base_year_deduction_leaves_the_caps_of_period_4(ledger):
    network(ledger, periods=()).record(decision(non_controllable={"deduction_release": -7}))
    assert caps(ledger) == [1_000_007] * 5


def test_the_refund_passes_to_a_taker(ledger):
    network(ledger).record([*ENDED_IN_2016, registered("new", role="transmission")])
    ledger.record(transfer(NET, "new", 2022))
    assert [cap(ledger, year, "new").cap for year in (2023, 2026)] == [980_200, 1_025_000]


@pytest.mark.parametrize("planned", [[], [invested(2024, line(), basis="planned")]])
def test_a_measure_without_actual_assets_books_nothing_back(ledger, planned):
    network(ledger).record([measure(2024, 2028), *planned, invested(2024, asset("Hardware", 1, 4))])
    ledger.record([cost(2024, "investment_measures", "planned", 70_000), revenue(2024, 1_070_000)])
    assert account(ledger, 2024).difference == 0
    assert noted(account(ledger, 2024), "No asset in the register", "North")
    assert cap(ledger, 2025).cap == (1_132_000 if planned else 1_070_000)


def test_a_measure_of_period_1_does_not_hide_later_caps(ledger):
    network(ledger, periods=(1, 4)).record([measure(2012, 2028), invested(2012, line())])
    assert cap(ledger, 2026).cap == 1_132_000
    assert noted(cap(ledger, 2012), "North lacks an input", "capital_rates_set")
    assert noted(ledger.instruments(NET), "cannot be worked out for: 2012, 2013")


def test_construction_under_an_ended_measure_opens_the_surcharge(ledger):
    network(ledger).record(measure(2022, 2023))
    rates = free_capital(4)
    rates["data"] |= {"equity": "0.1", "debt": "0.1"}
    ledger.record([rates, invested(2023, measures_under_construction={"North": 600})])
    ledger.record(invested(2024, under_construction=200))
    assert ledger.capital_surcharge(NET, 2024).interest == Decimal(40)


def test_a_measure_goes_on_in_the_takers_register(ledger):
    network(ledger).record([measure(2024, 2028), invested(2024, line()), invested(2025)])
    ledger.record([registered("new", role="transmission"), transfer(NET, "new", 2026)])
    ledger.record(invested(2026, line(), stream="new"))
    assert cap(ledger, 2026, "new").cap == 1_264_000
    assert ledger.capital_surcharge("new", 2026).amount == 0


def test_a_measures_name_may_differ_in_case_and_an_unknown_one_is_noted(ledger):
    network(ledger).record(
        [measure(2024, 2028), invested(2024, line(name="north"), line(name="Nrth"))]
    )
    assert cap(ledger, 2024).cap == 1_132_000
    assert noted(cap(ledger, 2024), "measure that is not recorded", "Nrth")


def test_the_yearly_equity_rate_is_not_for_measures(ledger):
    rates = free_capital(4)
    rates["data"] |= {"acquisition_year": 2024, "equity": "0.07"}
    network(ledger).record([measure(2024, 2028), invested(2024, line()), rates])
    assert cap(ledger, 2024).cap == 1_132_000


def test_a_givers_approved_refund_is_its_whole_one(ledger):
    network(ledger).record([*ENDED_IN_2016, registered("new", role="transmission")])
    ledger.record(event("deduction_refund_approved", year=2023, amount=75_000))
    ledger.record(transfer(NET, "new", 2022))
    assert cap(ledger, 2026, "new").cap == 1_025_000


def test_without_period_3_the_refund_says_what_it_assumes(ledger):
    network(ledger, periods=(4,)).record(ENDED_IN_2016)
    assert cap(ledger, 2026).cap == 1_025_000
    assert noted(cap(ledger, 2026), "No decision on period 3")
