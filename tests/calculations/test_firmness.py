"""Which of several amounts for one thing counts.

Prices are flat and nothing bears interest. Assets live 40 years, and capital earns nothing.
"""

from decimal import Decimal
from pathlib import Path

import pytest
from freezegun import freeze_time
from sheets import GWH, PRICES, planned, sheet

from support import (
    NET,
    account,
    approved,
    asset,
    cap,
    cost,
    decision,
    event,
    free_capital,
    invested,
    noted,
    refusal,
    registered,
    revenue,
    yearly,
)

CABLE = "Kabel 1 kV"


@pytest.fixture(autouse=True)
def _in_2026():
    with freeze_time("2026-12-01", tick=True):
        yield


@pytest.fixture
def net(ledger):
    ledger.record([registered(), decision(trade_tax_multiplier=0), free_capital(4)])
    return ledger


def on(day, draft):
    return draft | {"occurred_on": day}


def cables(year, amount, **further):
    return invested(year, asset(CABLE, amount, 40), **further)


class TestEstimates:
    def test_revenue_for_a_year_that_is_not_over_says_that_it_is_one(self, net):
        early = revenue(2026, 900_000, on="2026-06-30")
        assert any("only as an estimate" in each for each in net.preview(early).warnings)
        net.record(early)
        assert account(net, 2026).difference == 100_000
        assert noted(account(net, 2026), "revenue_reported", "estimate", "2026")

    def test_so_does_an_approved_balance(self, net):
        net.record(approved(2026, 30_000, on="2026-06-30"))
        assert noted(account(net, 2026), "account_balance_approved", "estimate")

    def test_the_last_day_of_the_year_is_not_early(self, net):
        net.record(revenue(2025, 900_000, on="2025-12-31"))
        assert not noted(account(net, 2025), "estimate")

    def test_a_later_plan_counts_in_place_of_investments_that_were_called_actual(self, net):
        net.record(
            [cables(2027, 400_000), on("2026-03-01", cables(2027, 800_000, basis="planned"))]
        )
        assert net.capital_surcharge(NET, 2027).amount == 20_000

    def test_but_not_of_actual_ones(self, net):
        net.record(
            [cables(2025, 400_000), on("2026-03-01", cables(2025, 800_000, basis="planned"))]
        )
        assert net.capital_surcharge(NET, 2025).amount == 10_000

    def test_a_list_without_a_basis_records_a_future_year_as_planned(self, net):
        rows = "Anlagengruppe;Jahr;AK/HK;Nutzungsdauer", f"{CABLE};2025;1;40", f"{CABLE};2027;1;40"
        Path("list.csv").write_text("\n".join(rows), "utf-8")
        found = net.read_file("list.csv", "assets", network=NET)
        data = [each.content["data"] for each in found.events]
        assert {each["year"]: each["basis"] for each in data} == {2025: "actual", 2027: "planned"}
        assert any("2027 is not over" in note for note in found.notes)


@pytest.mark.parametrize(
    ("reported_on", "difference", "other"),
    [
        ("2025-11-01", 50_000, "700,000.00"),
        ("2026-02-01", 50_000, "700,000.00"),
        ("2026-04-01", 300_000, "950,000.00"),
    ],
)
def test_of_revenue_and_sales_the_later_counts(net, reported_on, difference, other):
    """10,000 kW at 95 € give 950,000."""
    sold = event("sales_reported", year=2025, levels={"MS": {"above_load": 10_000}})
    prices = sheet(2025, on="2024-12-15", levels={"MS": PRICES})
    net.record([prices, on("2026-03-01", sold), revenue(2025, 700_000, on=reported_on)])
    assert account(net, 2025).difference == difference
    assert noted(account(net, 2025), other)


class TestOwners:
    def test_are_the_same_whatever_the_case_and_blanks(self, net):
        plan = cables(2024, 800_000, basis="planned", owner="Stadtwerke Holding")
        net.record([plan, cables(2024, 400_000, owner="STADTWERKE  holding")])
        assert net.capital_surcharge(NET, 2024).amount == 10_000
        net.record(on("2026-02-01", cables(2024, 200_000, owner="stadtwerkeholding")))
        assert net.capital_surcharge(NET, 2024).amount == 5000

    @pytest.mark.parametrize(
        ("other", "is_alike"),
        [("Stadtwerke Nord GmbH", True), ("Stadtwerk Nord", True), ("Stadtwerke Süd", False)],
    )
    def test_that_nearly_match_are_named(self, net, other, is_alike):
        net.record([cables(2024, 1, owner="Stadtwerke Nord"), cables(2024, 1, owner=other)])
        assert noted(net.capital_surcharge(NET, 2024), "count as two owners") == is_alike

    def test_each_must_report_every_year_before_the_surcharge_is_settled(self, net):
        own = [cables(year, 400_000) for year in (2022, 2023, 2024)]
        granted = yearly("capital_surcharge_approved", 2024, 50_000)
        net.record([*own, cables(2022, 400_000, owner="Stadt"), granted, revenue(2024, 1_050_000)])
        assert account(net, 2024).difference == 0
        assert noted(net.capital_surcharge(NET, 2024), "Stadt has reported", "2023, 2024")
        net.record([invested(year, owner="Stadt") for year in (2023, 2024)])
        assert account(net, 2024).difference == -10_000

    def test_a_service_fee_takes_the_surcharge_off_vehicles_and_not_off_cables(self, net):
        both = asset(CABLE, 400_000, 40), asset("Leichtfahrzeuge", 50_000, 5)
        fee = yearly("service_fee_reported", 2021, 1, owner="Stadt")
        net.record([invested(2024, *both, owner="Stadt"), fee])
        assert net.capital_surcharge(NET, 2024).amount == 10_000


@pytest.mark.parametrize(
    ("item", "period", "last"),
    [("offshore_balancing", 2, 2018), ("curtailment_compensation", 3, 2021)],
)
def test_a_repealed_item_moves_nothing_after_its_last_year(ledger, item, period, last):
    ledger.record([registered(), decision(period), decision(period + 1)])
    for year in (last, last + 1):
        ledger.record([cost(year, item, "planned", 300), cost(year, item, "actual", 500)])
        ledger.record(revenue(year, 1_000_000))
    assert [cap(ledger, y).terms.non_controllable for y in (last, last + 1)] == [300, 0]
    true_ups = [
        [n.amount for n in account(ledger, y).lines if n.of == item] for y in (last, last + 1)
    ]
    assert true_ups == [[200], []]
    assert noted(cap(ledger, last + 1), f"no longer has this item after {last}")
    assert noted(account(ledger, last + 1), "no longer has this item")


class TestPrices:
    def test_a_sheet_for_a_past_day_holds_nothing_later(self, ledger):
        later = yearly("cap_adjustment_granted", 2026, 500_000, kind="other", label="Later")
        published = event("price_sheet_published", year=2026, status="final")
        ledger.record([*planned(), on("2026-09-01", later), published])
        assert ledger.price_sheet(NET, 2026).levels[0].below.capacity_price == 20
        refused = refusal(ledger, on("2025-12-15", published))
        assert "Only what had occurred by its day, 2025-12-15" in refused

    @pytest.mark.parametrize("costs", range(1_000_000, 1_060_000, 7001))
    def test_rounded_down_they_never_earn_more_than_the_cap(self, ledger, costs):
        ledger.record(planned(costs))
        nearest = ledger.tariffs(NET, 2026)
        assert noted(nearest, "more than they may") == (nearest.remainder > 0)
        ledger.record(event("price_rounding_chosen", year=2025, rounding="down"))
        # Two energy prices and a capacity price each lose less than their last digit.
        most = Decimal("0.0001") * 52 * GWH + Decimal("0.01") * 8000
        assert -most < ledger.tariffs(NET, 2026).remainder <= 0

    def test_a_final_sheet_of_mid_year_asks_for_its_first_day(self, net):
        final = sheet(2025, on="2025-07-01", levels={"MS": PRICES})
        first = sheet(2025, on="2024-10-15", levels={"MS": PRICES | {"below_price": 3}})
        net.record([first | {"data": first["data"] | {"status": "provisional"}}, final])
        assert noted(net.price_sheet(NET, 2025), "names no first day")
        net.record(final | {"data": final["data"] | {"valid_from": "2025-07-01"}})
        assert not noted(net.price_sheet(NET, 2025), "names no first day")
        assert len(net.price_sheet(NET, 2025).earlier) == 1

    def test_an_exact_price_is_not_rounded_down(self, ledger):
        ledger.record([*planned(), event("price_rounding_chosen", year=2026, rounding="down")])
        prices = ledger.tariffs(NET, 2026).levels[0].below
        # The exact ones are 20 €/kW and 1.7674 ct/kWh.
        assert (prices.capacity_price, prices.energy_price) == (20, Decimal("1.76"))

    def test_points_pay_the_flat_metering_price_until_their_device_has_one(self, net):
        """100 points pay 365 € a year for 181 days, and 730 € for 184."""
        meter = {"Zähler": {"kind": "meter", "level": "MS", "base_price": 730}}
        sold = {"levels": {"MS": {"points": 100}}, "positions": {"Zähler": {"points": 100}}}
        net.record(
            [
                sheet(2025, on="2024-12-15", levels={"MS": PRICES | {"metering": 365}}),
                sheet(2025, levels={"MS": PRICES}, valid_from="2025-07-01", positions=meter),
                event("sales_reported", year=2025, **sold),
            ]
        )
        assert account(net, 2025).difference == 1_000_000 - 18_100 - 36_800
