"""What a preview warns of. It refuses none of it."""

import pytest
from sheets import sheet

from support import NET, asset, cost, decision, event, invested, registered, revenue, yearly


@pytest.fixture
def net(ledger):
    ledger.record([registered(), decision(non_controllable={"upstream_network": 200_000})])
    ledger.record([registered("gas", "gas"), decision(4, "gas")])
    ledger.record(cost(2025, "upstream_network", "planned", 200_000))
    ledger.record(invested(2025, asset("Kabel 1 kV", 9, 40), basis="planned"))
    return ledger


@pytest.mark.parametrize(
    ("draft", "warned"),
    [
        (cost(2026, "upstream_network", "planned", 230_000), None),
        (cost(2026, "upstream_network", "planned", 230), "far from last year's 200,000"),
        (cost(2026, "upstream_network", "planned", 0), "far from last year's 200,000"),
        (yearly("quality_element_set", 2025, -20_000), None),
        (yearly("quality_element_set", 2025, 200_000), "more than a tenth of the cap"),
        (invested(2025, asset("Software", 5, 3), asset("Kabel 1 kV", 5, 40)), None),
        (invested(2025, asset("Software", 5, 3)), "replace the whole plan, and lack: Kabel 1 kV"),
        (revenue(2025, 1_020_000), None),
        (yearly("monthly_revenue_reported", 2025, 150_000, month=1), None),
        (yearly("monthly_revenue_reported", 2025, 500_000, month=6), "not the sum so far"),
        (cost(2024, "upstream_network", "planned", -200_000), "as a positive amount"),
        (cost(2025, "contribution_release", "planned", 9), "as a negative amount"),
        (decision(non_controllable={"contribution_release": 9}), "as a negative amount"),
        (revenue(2025, 10_200_000), "far from the cap"),
        (yearly("quality_element_set", 2015, 5), "no effect"),
        (cost(2025, "avoided_charges", "planned", 5, "gas"), "unusual for gas"),
    ],
)
def test_a_likely_mistake_is_warned_of(net, draft, warned):
    preview = net.preview([draft])
    assert preview.recorded == 1
    assert any(warned in each for each in preview.warnings) if warned else not preview.warnings


@pytest.mark.parametrize(
    ("typed", "warned"),
    [
        ({}, []),
        ({"total_costs": 2_130_000}, ["differs by", "1,230,000 in place of 2,130,000"]),
        ({"efficiency": "0.9550"}, ["differs by", "95.05 % in place of 95.50 %"]),
        ({"total_costs": 1_325_000}, ["differs by"]),
    ],
)
def test_a_decision_is_held_against_the_caps_that_it_prints(ledger, typed, warned):
    # 4.95 % of 1,230,000 are 60,885, and go in five steps.
    printed = {2023 + t: 1_230_000 - 12_177 * t for t in range(1, 6)}
    given = {"total_costs": 1_230_000, "efficiency": "0.9505", "printed_caps": printed} | typed
    preview = ledger.preview([registered(), decision(**given)])
    assert len(preview.warnings) == len(warned)
    assert all(map(str.__contains__, preview.warnings, warned))
    assert {row.network for row in preview.printed_caps} == {NET}


def forecast(year, **revenues):
    rows = {name: {"cap_basis": 1200, "forecast_revenue": each} for name, each in revenues.items()}
    return event("equalisation_forecast_agreed", "tso-pool", year=year, operators=rows)


def paid(payer, payee, amount):
    given = {"year": 2024, "month": 1, "payer": payer, "payee": payee, "amount": amount}
    return event("equalisation_paid", "tso-pool", **given)


def congestion(year, amount):
    return event("congestion_costs_reported", "tso-pool", year=year, amount=amount)


@pytest.mark.parametrize(
    ("draft", "warned"),
    [
        (congestion(2024, 2500), None),
        (congestion(2024, 2), "far from the 2,000 that are recorded for 2022"),
        (congestion(2022, 0), "far from the 2,000 that are recorded for 2022"),
        (forecast(2025, nord=1300, sued=1100, ost=1200), None),
        (forecast(2025, nord=13, sued=1100, ost=1200), "13 is far from the cap of 1,200"),
        (forecast(2025, nord=1300, sued=1100), "does not name ost"),
        # Nord earns 120 more than its cap basis, so it owes Süd 10 a month.
        (paid("nord", "sued", 10), None),
        (paid("nord", "sued", 100), "the instalment is 10"),
        (paid("sued", "nord", 10), "the instalment is 0"),
    ],
)
def test_a_likely_mistake_in_the_joint_figures(ledger, draft, warned):
    ledger.record([registered(name, role="transmission") for name in ("nord", "sued", "ost")])
    ledger.record([congestion(2022, 2000), forecast(2024, nord=1320, sued=1080, ost=1200)])
    warnings = ledger.preview([draft]).warnings
    assert any(warned in each for each in warnings) if warned else not warnings


@pytest.mark.parametrize(
    ("step", "on", "data", "warned"),
    [
        ("hearing_received", "2025-10-01", {"amount": 80_000, "reply_by": "2025-10-29"}, None),
        ("hearing_received", "2025-10-01", {"amount": 800_000}, "far from the 90,000"),
        ("hearing_received", "2025-10-01", {"amount": 80_000, "reply_by": "2025-09-29"}, "reply"),
        ("decision_served", "2025-12-15", {}, None),
        ("decision_served", "2025-12-01", {}, "before the decision of 2025-12-10"),
        ("appeal_lodged", "2026-01-05", {"amount": 10_000}, None),
        ("appeal_lodged", "2026-01-05", {"amount": 100_000}, "more than the cut of 10,000"),
    ],
)
def test_a_step_that_does_not_fit_its_procedure(net, step, on, data, warned):
    net.record(yearly("duty_filed", 2026, 90_000, on="2025-06-30", duty="surcharge"))
    net.record(yearly("capital_surcharge_approved", 2026, 80_000, on="2025-12-10"))
    warnings = net.preview(event(step, NET, on, duty="surcharge", year=2026, **data)).warnings
    assert any(warned in each for each in warnings) if warned else not warnings


def test_a_second_final_sheet_with_other_prices(net):
    net.record(sheet(on="2025-12-01"))
    later = {"on": "2025-12-20", "valid_from": "2026-01-01"}
    assert "other prices" not in str(net.preview(sheet(**later)).warnings)
    assert "other prices" in str(
        net.preview(sheet(base_price=9, unmetered_price=9, **later)).warnings
    )
