"""KANU. Each expected value comes from the plain loop in `written_off`, or is worked out by eye."""

from decimal import Decimal
from pathlib import Path

import pytest

from support import (
    NET,
    asset,
    cap,
    decision,
    event,
    free_capital,
    invested,
    noted,
    refusal,
    registered,
    transfer,
    yearly,
)

PIPES, OFFICE = "Polyethylen (PE-HD)", "Verwaltungsgebäude"


def shortened(first_year=2025, end_year=2035, stream=NET, **data):
    return event("depreciation_shortened", stream, first_year=first_year, end_year=end_year, **data)


def written_off(residual, first, end, rate=0):
    amounts = {}
    for year in range(first, end + 1):
        amounts[year] = max(Decimal(residual) / (end - year + 1), Decimal(rate) * residual)
        residual -= amounts[year]
    return amounts


@pytest.fixture
def gas(ledger):
    ledger.record([registered(sector="gas"), decision(), free_capital(4, "gas")])
    return ledger


def depreciation(ledger, year, name=NET):
    return ledger.capital_surcharge(name, year).depreciation


@pytest.mark.parametrize(
    ("end", "rate"), [(2035, None), (2045, None), (2035, "0.12"), (2045, "0.08")]
)
def test_both_methods_in_the_surcharge(gas, end, rate):
    gas.record(invested(2021, asset(PIPES, 900_000, 45)))
    gas.record(shortened(2025, end, degressive_rate=rate))
    expected = written_off(820_000, 2025, end, rate or 0)
    assert depreciation(gas, 2024) == 20_000
    assert [depreciation(gas, y) for y in (2025, 2026, 2027)] == [
        round(expected[y], 2) for y in (2025, 2026, 2027)
    ]
    assert noted(gas.capital_surcharge(NET, 2025), "KANU", "summaries")


def test_the_degressive_rate_gives_way_to_equal_parts(gas):
    gas.record([invested(2026, asset(PIPES, 1_000_000, 45)), shortened(degressive_rate="0.12")])
    expected = written_off(1_000_000, 2026, 2035, "0.12")
    # From 2028 an eighth is more than 12 %.
    assert expected[2028] == expected[2032] == 96_800
    assert [depreciation(gas, year) for year in range(2026, 2033)] == [
        round(expected[year], 2) for year in range(2026, 2033)
    ]


def test_the_first_rule_takes_only_new_assets_and_no_office(gas):
    gas.record(invested(2022, asset(PIPES, 450_000, 45)))
    gas.record(invested(2023, asset(PIPES, 220_000, 45), asset(OFFICE, 600_000, 60)))
    gas.record(shortened(2023, 2044))
    assert depreciation(gas, 2026) == 10_000 + 220_000 / (2045 - 2023) + 10_000
    assert "2025 or later" in refusal(gas, shortened(2024, 2040))
    assert "administration" in refusal(gas, shortened(group=OFFICE))
    assert "did you mean" in refusal(gas, shortened(group="Polyethilen"))
    assert "gas networks only" in refusal(gas, registered("strom"), shortened(stream="strom"))


def test_an_assets_rule_goes_before_its_groups_and_that_before_the_general_one(gas):
    own = asset(PIPES, 110_000, 45, kanu_from=2025, end_year=2035)
    others = asset(PIPES, 16_000, 45), asset("Gasbehälter", 2100, 50), asset("Hardware", 50, 5)
    gas.record(invested(2025, own, *others))
    gas.record([shortened(2025, 2040, group="Polyethylen"), shortened(2025, 2045)])
    # The hardware's own life ends sooner.
    assert depreciation(gas, 2026) == 10_000 + 1000 + 100 + 10


def test_an_assets_rule_is_read_from_a_list(gas):
    heading = "Anlagengruppe;Anschaffungsjahr;AK/HK;Nutzungsdauer;KANU ab;Endjahr;Degressiver Satz"
    Path("a.csv").write_text(f"{heading}\nPolyethylen;2025;100.000,00;45;2025;2045;10 %\n")
    gas.record(gas.read_file("a.csv", "assets", network=NET))
    assert depreciation(gas, 2026) == 9000


def test_old_assets_reach_the_cap_only_as_the_recorded_element(gas):
    gas.record([invested(2011, asset(PIPES, 4_500_000, 45)), shortened(2025, 2044)])
    gas.record(event("balance_sheet_reported", year=2020))
    # 3,100,000 are left, for twenty years instead of thirty-one.
    assert gas.extra_depreciation(NET).amounts[2026] == 155_000 - 100_000
    assert gas.capital_deduction(NET, 4).computed[2026] == 0
    assert cap(gas, 2025).cap == 1_000_000
    assert noted(cap(gas, 2025), "no transformation element")
    gas.record(yearly("transformation_element_set", 2025, 51_000))
    assert (cap(gas, 2025).cap, cap(gas, 2025).terms.transformation_element) == (1_051_000, 51_000)
    assert not noted(cap(gas, 2025), "no transformation element")
    assert not noted(cap(gas, 2024), "no transformation element")


def test_a_takers_rule_holds_for_the_givers_assets_from_the_transfer(gas):
    gas.record([registered("giver", "gas"), decision(4, "giver"), transfer("giver", NET, 2026)])
    gas.record([invested(2021, asset(PIPES, 900_000, 45), stream="giver"), shortened()])
    assert depreciation(gas, 2025, "giver") == 20_000
    assert depreciation(gas, 2026) == 80_000


def test_a_takers_rules_reach_the_giver_in_their_own_order(gas):
    gas.record([registered("other", "gas"), decision(4, "other"), transfer("other", NET, 2027)])
    gas.record(invested(2020, asset(PIPES, 5_000_000, 50), stream="other"))
    gas.record([shortened(2026, 2035, on="2025-10-01"), shortened(2025, 2045, on="2026-01-01")])
    # Seven years are gone, and the rest goes in the nine from 2027.
    extra = gas.explain(NET, "extra_depreciation", 2027).derivation.value
    assert round(extra) == round(Decimal(4_300_000) / 9 - 100_000)
    gas.record(decision(5, total_costs=2_000_000))
    assert noted(cap(gas, 2028), "no transformation element")


def test_a_stated_residual_value_does_not_hide_the_extra_depreciation(gas):
    stated = asset(PIPES, 1_210_000, 55, residual_year=2025, residual_value=1_000_000)
    gas.record([invested(2020, stated), shortened()])
    assert gas.explain(NET, "extra_depreciation", 2026).derivation.value == 100_000 - 22_000
