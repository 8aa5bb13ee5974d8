"""Period 5. Each expected value is worked out here, by the formula as the manual gives it."""

from decimal import Decimal

import pytest

from regledger import MissingInput, NoRuleInForce, check_audit_file
from support import (
    NET,
    account,
    approved,
    asset,
    cap,
    caps,
    cost,
    decision,
    euros,
    event,
    index,
    invested,
    noted,
    refusal,
    registered,
    revenue,
    transfer,
    yearly,
)

FIRST = {"electricity": 2029, "gas": 2028}


def fifth(stream=NET, first=2029, **data):
    """Passed through 200,000, capital costs 300,000, operating costs 500,000."""
    terms = {
        "efficiency": "0.85",
        "productivity_factor": "0.01",
        "non_controllable": {"upstream_network": 200_000},
        "capital_costs": 300_000,
        "capital_cost_deduction": {first + t: 20_000 * (t + 1) for t in range(5)},
    }
    return decision(5, stream, **terms | data)


def by_hand(t, ratio, *, years=3, passed=200_000, efficiency="0.85", factor="0.01"):
    kept = 1 - min(Decimal(t) / years, 1) * (1 - Decimal(efficiency))
    moved = Decimal(ratio) - ((1 + Decimal(factor)) ** t - 1)
    return round(passed + 500_000 * kept * moved + (300_000 - 20_000 * t) * kept, 2)


@pytest.fixture
def rising(ledger):
    """The index stays at 100 until 2026, and then rises by two points a year."""
    ledger.record(index(year, 100 + 2 * (year - 2026)) for year in range(2027, 2032))
    return ledger


@pytest.mark.parametrize("sector", FIRST)
def test_the_cap_indexes_operating_costs_only(rising, sector):
    first = FIRST[sector]
    rising.record([registered(sector=sector), fifth(first=first)])
    ratios = [Decimal(100 + 2 * (year - 2028)) / 100 for year in range(first, first + 5)]
    assert caps(rising) == [by_hand(t, ratio) for t, ratio in enumerate(ratios, 1)]
    row = cap(rising, first)
    assert (row.terms.unindexed_costs, row.period) == (280_000 * Decimal("0.95"), 5)
    for rule in ("three years", "operating costs only", "formula", "pass through"):
        assert noted(row, "RAMEN", rule)


def test_a_printed_cap_binds_and_the_formula_gives_only_the_adjustment(rising):
    printed = dict.fromkeys(range(2029, 2034), 1_111_111)
    rising.record([registered(), fifth(printed_caps=printed)])
    rising.record(cost(2031, "upstream_network", "planned", 230_000))
    assert caps(rising, field="determined") == [1_111_111] * 5
    # The decision continues the first rise: 102, 104.0, 106.1. The index of 2029 is 106.
    adjustment = by_hand(3, "1.06", passed=230_000) - by_hand(3, "1.061")
    assert cap(rising, 2031).cap == 1_111_111 + adjustment
    assert check_audit_file(rising.audit_file(NET)).figures_confirmed
    effect = rising.efficiency_effect(NET, "0.95").years[2]
    expected = by_hand(3, "1.06", efficiency="0.95") - by_hand(3, "1.06")
    assert abs(effect.change - expected) <= Decimal("0.02")


def test_recorded_rules_replace_the_assumed_ones_and_their_notes(rising):
    rules = {"period": 5, "sector": "electricity", "removal_years": 5}
    rising.record([registered(), fifth(), event("period_rules_set", **rules)])
    row = cap(rising, 2030)
    assert row.cap == by_hand(2, "1.04", years=5)
    assert not noted(row, "three years")
    assert noted(row, "operating costs only")
    assert "must be 5" in refusal(rising, event("period_rules_set", **rules | {"period": 4}))


def test_without_capital_costs_everything_is_indexed_and_says_so(rising):
    terms = {"non_controllable": {"upstream_network": 200_000}}
    rising.record([registered(), decision(5, **terms)])
    assert cap(rising, 2029).cap == 200_000 + 800_000 * Decimal("1.02")
    assert noted(cap(rising, 2029), "no capital_costs")


def test_only_its_own_items_pass_through(ledger):
    named = {"upstream_network": 200_000, "pensions": 50_000}
    ledger.record([registered(), decision(4), decision(5, non_controllable=named)])
    ledger.record(cost(2027, item, "actual", 58_000) for item in ("pensions", "training"))
    ledger.record(cost(2024, "pensions", "actual", 9))
    assert cap(ledger, 2029).cap == 1_008_000
    assert noted(cap(ledger, 2029), "does not pass through", "training")
    assert cap(ledger, 2026).cap == 1_000_000
    assert noted(cap(ledger, 2026), "does not pass through", "pensions")
    assert "period 5" in refusal(ledger, decision(4, non_controllable=named))


def test_the_simplified_procedure_has_no_flat_share(rising):
    rising.record([registered(), fifth(procedure="simplified")])
    assert cap(rising, 2029).cap == by_hand(1, "1.02")


def test_electricity_transmission_needs_printed_caps(ledger):
    ledger.record(registered(role="transmission"))
    assert "printed_caps" in refusal(ledger, fifth())


def test_a_base_year_without_an_index_is_projected(shipped):
    shipped.record([registered(), decision(4), fifth()])
    # 121.9 after 119.3 gives 124.6 for 2026, and that rise 127.4 for 2027.
    assert cap(shipped, 2029).cap == by_hand(1, Decimal("127.4") / Decimal("124.6"))
    assert noted(cap(shipped, 2029), "price index of 2026")


@pytest.mark.parametrize("sector", FIRST)
def test_the_account_goes_on_across_the_boundary(ledger, sector):
    first = FIRST[sector]
    ledger.record([registered(sector=sector), decision(4), decision(5)])
    ledger.record([approved(first - 2, 90_000), revenue(first, 970_000)])
    assert caps(ledger)[5:] == euros("1000000", "1030000", "1030000", "1040000", "1010000")
    assert account(ledger, first).annuities == dict.fromkeys(range(first + 3, first + 6), 10_000)
    assert noted(account(ledger, first), "RAMEN", "account and annuities")
    with pytest.raises(NoRuleInForce, match="after period 5"):
        cap(ledger, first + 5)


def test_a_merger_and_a_part_keep_the_sum(rising):
    rising.record([registered(name) for name in "abc"] + [fifth(name) for name in "abc"])
    before = [sum(each) for each in zip(*(caps(rising, name) for name in "abc"), strict=True)]
    shares = dict.fromkeys(range(2030, 2034), 70_000)
    rising.record([transfer("a", "b", 2030, "agreement", shares=shares), transfer("c", "a", 2031)])
    assert [
        sum(each) for each in zip(*(caps(rising, name) for name in "abc"), strict=True)
    ] == before


def rates(period, equity, debt):
    given = {"equity": equity, "equity_old_assets": equity, "debt": debt}
    return event("capital_rates_set", "public", period=period, sector="gas", **given)


def test_the_first_surcharge_is_applied_for_before_rates_and_decision(ledger):
    ledger.record([registered(sector="gas"), decision(4, trade_tax_multiplier=4)])
    ledger.record([rates(4, "0.05", "0.02"), invested(2026, asset("Gasbehälter", 500_000, 50))])
    ledger.record(invested(2025, asset("Gasbehälter", 999, 50)))
    # In 2028 it falls from 480,000 to 470,000.
    first = ledger.capital_surcharge(NET, 2028)
    assert first.amount == 10_000 + 475_000 * Decimal("0.032") + 475_000 * Decimal("0.0028")
    assert noted(first, "rates of period 5", "stand in")
    assert noted(first, "RAMEN", "weighted rate")
    half = event("period_rules_set", period=5, sector="gas", equity_share="0.5")
    ledger.record([rates(5, "0.06", "0.04"), half])
    assert ledger.capital_surcharge(NET, 2028).interest == 475_000 * Decimal("0.05")
    due = next(d for d in ledger.deadlines(NET, year=2027).deadlines if "surcharge" in d.duty)
    assert due.missing == ["No investments_reported is recorded for 2027, 2028."]


def test_base_year_capital_earns_one_weighted_rate(ledger):
    ledger.record([registered(sector="gas"), rates(5, "0.06", "0.03")])
    ledger.record(invested(2021, asset("Gasbehälter", 1_000_000, 50)))
    stocks = {"loans": 800_000, "trade_tax_multiplier": 4}
    ledger.record(event("balance_sheet_reported", year=2025, **stocks))
    for kind, amount in (("expense", 70_000), ("debt_interest", 45_000)):
        ledger.record(yearly("expense_reported", 2025, amount, kind=kind, label=kind))
    # The mean residual value is 910,000, and the real loans and their interest do not count.
    on_equity, on_debt = 910_000 * Decimal("0.024"), 910_000 * Decimal("0.018")
    costs = ledger.network_costs(NET, 2025)
    assert costs.recognised == 70_000 + 20_000 + on_equity * Decimal("1.14") + on_debt
    # By 2028 it is 60,000 less.
    lost = 60_000 * (Decimal("0.024") * Decimal("1.14") + Decimal("0.018"))
    assert ledger.capital_deduction(NET, 5).computed[2028] == lost
    with pytest.raises(NoRuleInForce):
        ledger.standardised_costs(NET, 5)
    with pytest.raises(MissingInput):
        cap(ledger, 2028)
