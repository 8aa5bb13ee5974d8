"""What a preview warns of. It refuses none of it."""

import pytest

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
