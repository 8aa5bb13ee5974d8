"""Why a year's cap differs from last year's."""

from decimal import Decimal

import pytest

from regledger import MissingInput
from support import NET, approved, cost, decision, event, index, registered, transfer, yearly


def steps(ledger, year, stream=NET):
    return {step.name: step.amount for step in ledger.bridge(stream, year).steps}


def test_each_cause_has_its_step(ledger):
    """The costs to index are 780,000 * 0.96 in 2025. The index of 2026 is 1.05 - 0.030301."""
    terms = {
        "efficiency": "0.9",
        "non_controllable": {"upstream_network": 200_000},
        "capital_cost_deduction": {2024: 0, 2025: 20_000, 2026: 30_000, 2027: 0, 2028: 0},
    }
    ledger.record([registered(), decision(**terms), index(2023, 102), index(2024, 105)])
    ledger.record(
        event("productivity_factor_set", "public", period=4, sector="electricity", rate="0.01")
    )
    plans = {2025: 210_000, 2026: 250_000}
    ledger.record(cost(year, "upstream_network", "planned", plans[year]) for year in plans)
    ledger.record([yearly("capital_surcharge_approved", 2026, 7000), approved(2023, -9000)])
    found = steps(ledger, 2026)
    assert abs(found.pop("rounding", 0)) <= Decimal("0.02")
    assert found == {
        "inflation": Decimal("22464.00"),  # 748,800 * 0.03
        "productivity": Decimal("-7638.51"),  # 748,800 * (0.0201 - 0.030301)
        "efficiency": Decimal("-15907.30"),  # 780,000 * (0.94 - 0.96) * 1.019699
        "deduction": Decimal("-9585.17"),  # -10,000 * 0.94 * 1.019699
        "upstream_network": 40_000,
        "capital_surcharge": 7000,
        "account_release": -3000,
    }


def test_a_new_period_brings_its_base(ledger):
    passed = {"non_controllable": {"upstream_network": 200_000}}
    ledger.record([registered(), decision(3, **passed), decision(total_costs=1_300_000, **passed)])
    ledger.record(cost(2024, "upstream_network", "planned", 260_000))
    assert steps(ledger, 2024) == {"new_base": 300_000, "upstream_network": 60_000}


def test_a_network_that_comes_or_goes_is_one_step(ledger):
    ledger.record([registered("a"), decision(4, "a"), registered("b"), decision(4, "b")])
    ledger.record([transfer("b", "a", 2026), approved(2023, 9000, "b")])
    assert steps(ledger, 2026, "a") == {"transfers": 1_003_000}
    assert steps(ledger, 2026, "b") == {"transfers": -1_000_000}


def test_it_needs_both_caps(ledger):
    ledger.record([registered(), decision()])
    with pytest.raises(MissingInput, match="2023 and 2024"):
        ledger.bridge(NET, 2024)
