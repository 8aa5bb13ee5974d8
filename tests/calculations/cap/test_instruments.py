"""The smaller instruments, each from its inputs into the cap or the account."""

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
    rate,
    refusal,
    registered,
    revenue,
)


def test_the_expansion_factor_is_the_weighted_mean_of_the_levels(ledger):
    levels = {
        "HS": {"weight": "0.2"},
        "NS": {
            "weight": "0.5",
            "base_area": 50,
            "area": 49,
            "base_connections": 1000,
            "connections": 1040,
        },
        "MS/NS": {"weight": "0.3", "base_load": 80, "load": 88},
    }
    ledger.record(
        [registered(), decision(2), event("supply_task_reported", year=2016, levels=levels)]
    )
    assert cap(ledger, 2016).cap == 1_000_000 + 10_000 + 30_000
    ledger.record(event("expansion_factor_approved", year=2016, factor="1.03"))
    assert cap(ledger, 2016).cap == 1_030_000
    assert ledger.instruments(NET).sections[0].lines[0].values[2].value == Decimal("0.01")


@pytest.mark.parametrize(("efficiency", "yearly"), [(1, 6_400), ("0.99", 0)])
def test_the_bonus_is_the_mean_of_both_values_each_up_to_five_percent(ledger, efficiency, yearly):
    ledger.record(
        [registered(), decision(efficiency=efficiency, non_controllable={"other": 200_000})]
    )
    ledger.record(event("super_efficiency_set", period=4, plain="0.03", standardised="0.2"))
    assert cap(ledger, 2025).factors.yearly_bonus == yearly


@pytest.mark.parametrize(("limit", "expected"), [(None, -375), (100, -100)])
def test_the_quality_element_prices_the_minutes(ledger, limit, expected):
    levels = {
        "MS": {"reference_minutes": 8, "minutes": 10, "customers": 1000},
        "NS": {"reference_minutes": 4, "minutes": "3.5", "customers": 1000},
    }
    ledger.record([registered(), decision()])
    ledger.record(
        event("reliability_reported", year=2025, levels=levels, money_factor="0.25", limit=limit)
    )
    assert cap(ledger, 2025).terms.quality_element == expected
    assert noted(cap(ledger, 2025), "Computed from its inputs")
    ledger.record(event("hearing_received", duty="quality", year=2025, amount=expected - 7))
    assert noted(cap(ledger, 2025), "change in the quality element (-7.00 €)")


def test_a_measure_enters_the_cap_on_plan_the_account_as_actual_and_is_not_deducted_in_period_4(
    ledger,
):
    def line(amount):
        return asset("Kabel 220 kV", amount, 40, measure="North")

    ledger.record(
        [
            registered(role="transmission"),
            decision(3),
            decision(4),
            free_capital(3),
            rate(2023, "0.1"),
        ]
    )
    ledger.record(
        event(
            "investment_measure_approved",
            measure="North",
            first_year=2022,
            last_year=2023,
            replacement_share="0.5",
        )
    )
    ledger.record(
        [
            invested(2022, measures_under_construction={"North": 100_000}),
            invested(2023, line(400_000), basis="planned"),
        ]
    )
    assert caps(ledger)[3:5] == [1_000_000 + 100, 1_000_000 + 5_000 + 1_600]
    ledger.record([invested(2023, line(800_000)), revenue(2023, 1_006_600)])
    assert account(ledger, 2023).difference == 6_600
    assert cap(ledger, 2024).terms.non_controllable == 0
    ledger.record(cost(2023, "investment_measures", "planned", 7))
    assert cap(ledger, 2023).cap == 1_000_007


def test_research_the_old_balance_and_redispatch(ledger):
    ledger.record([registered(), decision(1), decision(3), revenue(2021, 1_000_000)])
    ledger.record(
        [
            event(
                "research_costs_reported",
                year=2021,
                label="Sensors",
                amount=1000,
                funded=400,
                covered=100,
            ),
            event("earlier_balance_reported", label="2007", amount=-5000, rate="0.04"),
            event("redispatch_setup_reported", year=2021, kind="preparation", amount=33),
        ]
    )
    assert caps(ledger) == [1_000_000 - 1020] * 5 + [1_000_000] * 4 + [1_000_250]
    assert account(ledger, 2021).difference == 33
    assert "2019 to 2021" in refusal(
        ledger, event("redispatch_setup_reported", year=2022, kind="preparation", amount=1)
    )
