"""Figures printed in decisions of the Bundesnetzagentur."""

from decimal import Decimal

import pytest

from support import cap, caps, decision, registered

PRINTED = {
    # BK8-21-03785
    "velten-strom": (2_972_271, 3_000_400, 3_060_165, 3_147_523, 3_228_811),
    # BK8-21-00148
    "elmshorn-strom": (14_941_862, 15_190_637, 15_425_354, 15_706_914, 15_962_456),
}


@pytest.mark.parametrize("network", PRINTED)
def test_the_determined_caps_are_the_printed_ones_within_their_rounding(demo, network):
    for row, printed in zip(demo.caps(network).years, PRINTED[network], strict=True):
        assert abs(row.determined - printed) < Decimal("1.5")
        assert row.deviation == row.determined - printed


def test_the_price_ratios_of_period_2_are_those_of_bk8_12_0304(shipped):
    shipped.record([registered(), decision(2)])
    ratios = [round(value / 1_000_000, 4) for value in caps(shipped, field="determined")]
    assert ratios == [Decimal(r) for r in ("1.0196", "1.0396", "1.0599", "1.0807", "1.1019")]


def test_the_projected_index_of_period_4_is_that_of_bk8_21_03785(demo):
    projected = [
        demo.explain("velten-strom", "projected_index", year, of="determined").derivation.value
        for year in range(2023, 2027)
    ]
    assert projected == [Decimal(value) for value in ("117.8", "125.9", "134.6", "143.9")]


def test_the_productivity_factor_of_december_2024_moves_the_cap_and_not_the_decision(demo):
    before = cap(demo, 2024, "velten-strom", as_of="2024-12-19")
    after = cap(demo, 2024, "velten-strom", as_of="2024-12-20")
    assert before.cap == before.determined == after.determined
    # 0.86 % of: total costs less 5 %, Nr. 4, Nr. 8 and the deduction, with a fifth of 2.99 % gone.
    rest = Decimal(2_985_187) * Decimal("0.95") - 898_375 - 332_906 - 106_509
    expected = Decimal("0.0086") * rest * (1 - Decimal("0.0299") / 5)
    assert abs(before.cap - after.cap - expected) <= Decimal("0.01")
