"""§ 4 Abs. 3, § 5 Abs. 1, § 11 ARegV: each cost on its right year, around each change of law."""

import pytest

from support import account, cap, caps, cost, decision, euros, event, noted, registered, revenue

PERIOD = {year: 1 + (year - 2009) // 5 for year in range(2009, 2029)}


def volatile(year, kind, basis, amount):
    return event("volatile_cost_reported", year=year, kind=kind, basis=basis, amount=amount)


@pytest.mark.parametrize(
    ("item", "year", "on_plan", "trued_up"),
    [
        ("upstream_network", 2010, True, True),
        ("inverter_retrofit", 2013, True, True),
        ("investment_measures", 2012, True, True),
        ("avoided_charges", 2028, True, True),
        ("deduction_release", 2019, False, False),
        ("deduction_release", 2020, True, False),
        ("contribution_release", 2016, False, False),
        ("contribution_release", 2017, True, False),
        ("contribution_release", 2019, True, False),
        ("contribution_release", 2020, True, True),
        *(
            (item, year, year == 2017, year == 2017)
            for item in ("offshore_balancing", "reserves", "curtailment_compensation")
            for year in (2016, 2017)
        ),
        ("interconnectors", 2021, False, False),
        ("interconnectors", 2022, True, True),
        ("wage_supplements", 2024, False, False),
        ("procedural_regulation", 2024, False, False),
    ],
)
def test_an_item_enters_cap_and_account_by_the_law_of_its_year(
    ledger, item, year, on_plan, trued_up
):
    role = "transmission" if item == "deduction_release" else "distribution"
    ledger.record([registered(role=role), decision(PERIOD[year], non_controllable={item: 1_000})])
    ledger.record([cost(year - 2, item, "actual", 1_020), cost(year, item, "planned", 1_300)])
    expected = 1_000_300 if on_plan else 1_000_020
    ledger.record([cost(year, item, "actual", 1_307), revenue(year, expected)])
    assert cap(ledger, year).cap == expected
    assert noted(cap(ledger, year), "planned cost", "no effect") != on_plan
    assert account(ledger, year).difference == (7 if trued_up else 0)


def test_no_cost_is_adjusted_in_2009_but_the_account_takes_the_difference(ledger):
    item = "upstream_network"
    ledger.record([registered(), decision(1, non_controllable={item: 1_000})])
    ledger.record([cost(2009, item, "planned", 1_300), cost(2009, item, "actual", 1_400)])
    ledger.record(revenue(2009, 1_000_000))
    assert cap(ledger, 2009).cap == 1_000_000
    assert account(ledger, 2009).difference == 400


def test_a_missing_amount_is_stood_in_for_within_the_period_only(ledger):
    base = {"non_controllable": {"upstream_network": 1_000}}
    ledger.record([registered(), decision(3, **base), decision(4, **base)])
    ledger.record(cost(2022, "upstream_network", "planned", 1_500))
    assert caps(ledger)[2:6] == euros(1_000_000, 1_000_500, 1_000_500, 1_000_000)
    assert noted(cap(ledger, 2023), "upstream_network", "stands in")
    assert not noted(cap(ledger, 2022), "upstream_network")


def test_a_stand_in_is_trued_up_and_a_missing_actual_is_noted(ledger):
    items = {"upstream_network": 1_000, "avoided_charges": 500}
    ledger.record([registered(), decision(non_controllable=items), revenue(2024, 1_000_000)])
    ledger.record(cost(2024, "upstream_network", "actual", 1_250))
    assert account(ledger, 2024).difference == 250
    assert noted(account(ledger, 2024), "avoided_charges", "no difference")


@pytest.mark.parametrize(("named", "change"), [({"training": 9}, 300), ({"other": 9_000}, 0)])
def test_an_unnamed_item_starts_from_zero_unless_the_decision_has_other(ledger, named, change):
    ledger.record([registered(), decision(non_controllable=named), revenue(2024, 1_000_000)])
    ledger.record([cost(2024, "upstream_network", basis, 300) for basis in ("planned", "actual")])
    assert cap(ledger, 2024).cap == 1_000_000 + change
    assert account(ledger, 2024).difference == change
    assert noted(cap(ledger, 2024), "no base-year amount for upstream_network") == (not change)


def test_the_simplified_procedure_adjusts_only_numbers_4_5_and_8(ledger):
    base = {"upstream_network": 1_000, "avoided_charges": 100}
    ledger.record([registered(), decision(procedure="simplified", non_controllable=base)])
    planned = {"upstream_network": 1_400, "avoided_charges": 130, "inverter_retrofit": 2}
    planned |= {"investment_measures": 9_000}
    ledger.record([cost(2024, item, "planned", amount) for item, amount in planned.items()])
    assert cap(ledger, 2024).cap == 1_000_432
    assert noted(cap(ledger, 2024), "flat share covers investment_measures")


def test_the_early_flat_share_hides_the_base_of_the_upstream_network(ledger):
    ledger.record([registered(), decision(2, procedure="simplified")])
    ledger.record(cost(2015, "upstream_network", "planned", 300_000))
    assert cap(ledger, 2015).cap == 1_000_000
    assert noted(cap(ledger, 2015), "no base-year amount")


@pytest.mark.parametrize(("ordered", "difference"), [([], 0), (["losses"], 25)])
def test_volatile_costs_are_on_plan_and_trued_up_only_where_ordered(ledger, ordered, difference):
    ledger.record(
        [registered(), decision(volatile_costs={"losses": 500}, volatile_true_up=ordered)]
    )
    ledger.record(
        [volatile(2024, "losses", "planned", 600), volatile(2024, "losses", "actual", 625)]
    )
    ledger.record([volatile(2024, "fuel_gas", "planned", 7), revenue(2024, 1_000_100)])
    assert cap(ledger, 2024).terms.volatile_costs == 100
    assert noted(cap(ledger, 2024), "no base-year amount for fuel_gas")
    assert account(ledger, 2024).difference == difference


@pytest.mark.parametrize(("year", "term"), [(2023, "non_controllable"), (2024, "volatile_costs")])
def test_a_distributors_redispatch_becomes_volatile_with_period_4(ledger, year, term):
    ledger.record([registered(), decision(PERIOD[year], volatile_costs={"redispatch": 0})])
    ledger.record(volatile(year, "redispatch", "planned", 800))
    assert getattr(cap(ledger, year).terms, term) == 800
    assert cap(ledger, year).cap == 1_000_800


def test_the_base_of_a_distributors_redispatch_is_not_cut_for_inefficiency(ledger):
    ledger.record(
        [registered(), decision(3, efficiency="0.9", volatile_costs={"redispatch": 100_000})]
    )
    assert cap(ledger, 2023).cap == 100_000 + 810_000


def test_an_actual_cost_that_counts_nowhere_is_named(ledger):
    ledger.record([registered(), decision(3, volatile_costs={"losses": 5}), revenue(2022, 1)])
    ledger.record([volatile(2022, "losses", "actual", 9), cost(2023, "training", "actual", 9)])
    assert noted(account(ledger, 2022), "losses has no effect")
    assert noted(ledger.caps("netz"), "for 2023", "cap_determined")
