"""Monthly revenue, and where the year's account is heading."""

from decimal import Decimal

import pytest
from sheets import planned

from support import (
    NET,
    account,
    cap,
    cost,
    decision,
    event,
    keyed,
    noted,
    registered,
    revenue,
    transfer,
    yearly,
)


def months(year, amounts, stream=NET, first=1):
    """Each is reported on the tenth of the month after."""
    return [
        yearly(
            "monthly_revenue_reported",
            year,
            amount,
            stream,
            f"{year + month // 12}-{month % 12 + 1:02}-10",
            month=month,
        )
        for month, amount in enumerate(amounts, first)
    ]


@pytest.fixture
def net(ledger):
    ledger.record([registered(), decision(total_costs=3_650_000)])
    return ledger


def test_the_missing_months_count_by_their_days(net):
    net.record(months(2026, [400_000, 300_000, 300_000]))
    found = net.outlook(NET, 2026)
    # 1,000,000 + 3,650,000 * 275 / 365
    assert (found.reported_revenue, found.expected_revenue) == (1_000_000, 3_750_000)
    assert found.expected_difference == -100_000
    assert noted(found, "spread by days")


def test_or_by_their_share_in_the_last_whole_year(net):
    net.record([*months(2025, [500_000, *[250_000] * 10, 1_000_000]), *months(2026, [480_000])])
    found = net.outlook(NET, 2026)
    assert found.expected_revenue == 480_000 + 3_650_000 * Decimal(7) / 8
    assert [found.months[n].forecast for n in (0, 11)] == [456_250, 912_500]


def test_the_forecast_is_the_estimate_before_the_sheet_before_the_expected_cap(ledger):
    ledger.record([*planned(), yearly("capital_surcharge_applied", 2026, 95_000)])
    assert ledger.outlook(NET, 2026).expected_revenue == 1_095_000
    ledger.record(event("price_sheet_published", year=2026, status="final"))
    earned = ledger.tariffs(NET, 2026).forecast_revenue
    assert earned != 1_095_000 and ledger.outlook(NET, 2026).expected_revenue == earned
    ledger.record(revenue(2026, 730_000, on="2026-02-01"))
    assert ledger.outlook(NET, 2026).expected_difference == 365_000


def test_the_expected_difference_holds_the_costs_that_are_trued_up(ledger):
    upstream = [
        cost(2026, "upstream_network", *each) for each in (("planned", 70), ("actual", 100))
    ]
    ledger.record([registered(), decision(non_controllable={"upstream_network": 70}), *upstream])
    assert ledger.outlook(NET, 2026).expected_difference == 30


def test_eleven_months_leave_the_year_open_and_twelve_give_its_revenue(net):
    *eleven, last = months(2025, [300_000] * 12)
    net.record(eleven)
    assert (account(net, 2025).status, account(net, 2025).difference) == ("open", None)
    assert noted(account(net, 2025), "These lack: 12")
    net.record(last)
    assert account(net, 2025).difference == 50_000
    assert net.outlook(NET, 2025).is_complete


def test_an_actual_year_goes_before_its_months_and_those_before_an_estimate(net):
    net.record([*months(2025, [300_000] * 12), revenue(2025, 3_500_000, on="2025-12-01")])
    assert account(net, 2025).difference == 50_000
    net.record(revenue(2025, 3_610_000, on="2026-01-05"))
    assert account(net, 2025).difference == 40_000
    assert noted(account(net, 2025), "differs by 10,000.00")


def test_a_month_is_corrected_without_touching_another(net):
    january, february = months(2026, [310_000, 280_000])
    net.record([keyed("january", january), february])
    net.record(months(2026, [300_000])[0] | {"replaces": "january"})
    assert net.outlook(NET, 2026).reported_revenue == 580_000
    assert net.outlook(NET, 2026, as_of="2026-02-28").reported_revenue == 300_000


def test_sums_so_far_are_doubted(net):
    net.record(months(2026, [300_000, 600_000, 900_000]))
    assert noted(net.outlook(NET, 2026), "not the sum so far")


def test_a_revenue_far_from_the_cap_is_doubted_wherever_its_figure_goes(net):
    net.record(revenue(2024, 300_000))
    doubted = account(net, 2024), cap(net, 2027), net.filing("account", NET, 2024)
    doubted += net.year_end(NET, 2025), net.bridge(NET, 2027), net.outlook(NET, 2027)
    assert [noted(each, "quarter") for each in doubted] == [True] * 6
    net.record(revenue(2024, 2_800_000))
    assert not noted(cap(net, 2027), "quarter")


def test_after_a_merger_the_months_of_both_networks_add_up(ledger):
    both = [registered("a"), decision(4, "a"), registered("b"), decision(4, "b")]
    ledger.record([*both, transfer("b", "a", 2025)])
    ledger.record([*months(2025, [80_000] * 12, "a"), *months(2025, [85_000] * 11, "b")])
    assert noted(account(ledger, 2025, "a"), "b has revenue of its own, but none", "12")
    ledger.record(months(2025, [85_000], "b", first=12))
    assert account(ledger, 2025, "a").difference == 2_000_000 - 12 * 165_000


def test_a_taker_s_estimate_is_said_to_hold_a_giver_with_months_of_its_own(ledger):
    both = [registered("a"), decision(4, "a"), registered("b"), decision(4, "b")]
    ledger.record([*both, transfer("b", "a", 2026), revenue(2026, 1_000_000, "a", "2025-09-01")])
    ledger.record([*months(2026, [80_000], "a"), *months(2026, [85_000], "b")])
    assert noted(ledger.outlook("a", 2026), "is taken to hold that of b")
