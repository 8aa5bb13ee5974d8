"""The plan across transfers. Prices are flat and capital earns nothing, so a cap is its costs."""

from decimal import Decimal

import pytest
from freezegun import freeze_time
from sheets import planned, sheet

from support import (
    NET,
    account,
    asset,
    cap,
    cost,
    decision,
    event,
    free_capital,
    invested,
    noted,
    registered,
    revenue,
    transfer,
    yearly,
)

CABLE, LATE = "Kabel 1 kV", "2026-11-01"


@pytest.fixture(autouse=True)
def _in_2026():
    with freeze_time("2026-12-01", tick=True):
        yield


def network(name, costs=1_000_000, **data):
    decided = decision(stream=name, total_costs=costs, trade_tax_multiplier=0, **data)
    return [registered(name), decided]


def review(name, amount):
    return yearly("duty_filed", 2029, amount, name, LATE, duty="cost-review")


def part(giver, taker, share, first_year=2028):
    shares = dict.fromkeys(range(first_year, 2029), share)
    return transfer(
        giver, taker, first_year, "agreement", "Old town", shares=shares, productivity_factor=0
    )


def plan(ledger, name, year=2029, **asked):
    return next(row for row in ledger.plan(name, **asked).plans[-1].years if row.year == year)


def procedure(ledger, name, duty):
    found = ledger.procedures(name).procedures
    return next(row for row in found if (row.network, row.duty) == (name, duty) and row.year > 2024)


def test_a_part_that_passes_after_the_base_year_leaves_the_costs_under_review(ledger):
    ledger.record([*network("a"), *network("b"), part("a", "b", 400_000)])
    ledger.record([review("a", 1_100_000), review("b", 1_200_000)])
    assert (plan(ledger, "a").cap, plan(ledger, "b").cap) == (700_000, 1_600_000)
    assert all(noted(ledger.plan(name).plans[0], "cap of 2028 stands in") for name in "ab")


def test_avoided_charges_leave_the_costs_under_review(ledger):
    ledger.record(network("a", non_controllable={"avoided_charges": 50_000}))
    ledger.record(review("a", 1_100_000))
    assert plan(ledger, "a").cap == 1_050_000


@pytest.mark.parametrize("first_year", [2026, 2027, 2029])
def test_a_new_operator_s_review_counts_in_place_of_its_givers(ledger, first_year):
    ledger.record([registered("n"), *network("a"), *network("b", 3_000_000)])
    ledger.record([transfer(name, "n", first_year) for name in "ab"])
    ledger.record([review("a", 1_100_000), review("n", 5_000_000)])
    assert plan(ledger, "n").cap == 5_000_000


@pytest.mark.parametrize("first_year", [2025, 2026, 2027])
def test_two_reviews_add_up_and_a_joint_decision_answers_both(ledger, first_year):
    ledger.record([*network("a"), *network("b"), transfer("b", "a", first_year)])
    ledger.record([review("a", 2_000_000), review("b", 1_500_000)])
    assert plan(ledger, "a").cap == 3_500_000
    ledger.record(decision(5, "a", "2026-11-30", total_costs=3_300_000))
    joint = procedure(ledger, "a", "cost-review")
    assert (joint.applied, joint.cut) == (3_500_000, 200_000)


def test_a_review_of_only_a_part_of_the_merged_network_is_named(ledger):
    ledger.record([*network("a"), *network("b"), transfer("b", "a", 2025), review("b", 1_500_000)])
    assert plan(ledger, "a").cap == 2_000_000
    assert noted(ledger.plan("a").plans[0], "for only a part")


@pytest.mark.parametrize(
    ("giver", "taker", "caps"), [("n", "c", (600_000, 1_400_000)), ("c", "n", (1_400_000, 600_000))]
)
def test_a_new_operator_s_part_moves_once(ledger, giver, taker, caps):
    ledger.record([registered("n"), *network("b"), *network("c"), transfer("b", "n", 2027)])
    ledger.record(part(giver, taker, 400_000))
    assert (plan(ledger, "n").cap, plan(ledger, "c").cap) == caps


def test_merged_networks_keep_their_mean_efficiency(ledger):
    """In the base year a has 1,000,000, and b has 1,000,000 less three fifths of 20 %."""
    ledger.record([*network("a"), *network("b", efficiency="0.8"), transfer("b", "a", 2026)])
    assert plan(ledger, "a", 2031).cap == 1_880_000 * Decimal("0.9")


@pytest.mark.parametrize(
    "joint",
    [
        invested(2027, asset(CABLE, 400_000, 40), basis="planned", stream="n", on=LATE),
        event(
            "investment_budget_set",
            "n",
            LATE,
            group=CABLE,
            year=2027,
            amount=400_000,
            useful_life=40,
        ),
    ],
)
def test_a_new_operator_s_investments_take_the_place_of_its_giver_s(ledger, joint):
    """Each year's cables add 10,000. The approval holds 10,000 for the unreported year 2026."""
    ledger.record(
        [registered("n"), *network("a"), free_capital(4), transfer("a", "n", 2027), joint]
    )
    for year in range(2022, 2026):
        ledger.record(invested(year, asset(CABLE, 400_000, 40), stream="a", on="2026-03-01"))
    ledger.record(yearly("capital_surcharge_approved", 2026, 50_000, "a"))
    assert [plan(ledger, "n", year).surcharge for year in (2028, 2029, 2033)] == [
        70_000,
        30_000,
        70_000,
    ]


def test_a_new_operator_is_answered_on_its_givers_applications(ledger):
    ledger.record([registered("n"), *network("a"), *network("b")])
    ledger.record([transfer(name, "n", 2027) for name in "ab"])
    ledger.record(yearly("capital_surcharge_applied", 2027, 60_000, name) for name in "ab")
    ledger.record(yearly("hearing_received", 2027, 110_000, "n", LATE, duty="surcharge"))
    assert procedure(ledger, "n", "surcharge").cut == 10_000


def test_a_decision_that_confirms_the_taker_s_draft_leaves_the_giver_s(ledger):
    ledger.record([*network("a"), *network("b"), transfer("b", "a", 2027)])
    for name, amount in (("a", -3000), ("b", -50_000)):
        ledger.record(yearly("hearing_received", 2027, amount, name, LATE, duty="quality"))
    ledger.record(yearly("quality_element_set", 2027, -3000, "a", "2026-11-20"))
    assert ledger.caps("a", year=2027).years[0].expected == 1_947_000


class TestHousehold:
    @pytest.fixture
    def charge(self, ledger):
        ledger.record([*planned(), yearly("capital_surcharge_applied", 2026, 250_000)])
        ledger.record(sheet(base_price=100, unmetered_price=10))
        return plan(ledger, NET, 2026).household

    def test_it_moves_from_the_costs_behind_the_published_prices(self, ledger, charge):
        for year, amount in ((2026, 100_000), (2027, 0)):
            ledger.record(yearly("capital_surcharge_approved", year, amount, on=LATE))
        assert (charge, plan(ledger, NET, 2027).household) == (450, 450 * Decimal("0.8"))

    def test_a_part_takes_its_volumes_along(self, ledger, charge):
        without = plan(ledger, NET, 2028).household
        ledger.record([*network("b"), part(NET, "b", 400_000)])
        assert plan(ledger, NET, 2028).household == without


def test_the_outlook_does_not_take_one_sheet_for_two_networks(ledger):
    ledger.record([*planned(), *planned(stream="b"), sheet(), sheet(stream="b")])
    ledger.record(transfer("b", NET, 2026, on=LATE))
    assert ledger.outlook(NET, 2026).expected_revenue == 2_000_000


UPSTREAM = "upstream_network"


def test_the_cost_review_holds_the_actual_upstream_costs_of_its_base_year(ledger):
    planned_cost = cost(2026, UPSTREAM, "planned", 250_000, "a", "2025-10-01")
    ledger.record([*network("a", non_controllable={UPSTREAM: 200_000}), planned_cost])
    ledger.record([review("a", 1_400_000), cost(2028, UPSTREAM, "planned", 320_000, "a", LATE)])
    assert noted(ledger.plan("a").plans[0], "No actual upstream costs of 2026")
    ledger.record(cost(2026, UPSTREAM, "actual", 300_000, "a", LATE))
    assert plan(ledger, "a", 2033).cap == 1_400_000 - 300_000 + 320_000


def share_of_150_000(giver, taker, first_year, kind):
    shares = dict.fromkeys(range(first_year, 2029), 150_000)
    named = {"non_controllable": {UPSTREAM: 50_000}, "productivity_factor": 0}
    return transfer(giver, taker, first_year, kind, kind, shares=shares, **named)


@pytest.mark.parametrize("first_year", [2025, 2026, 2027, 2028])
@pytest.mark.parametrize("way", ["as a part", "known by its shares", "through a new operator"])
def test_a_shares_upstream_costs_count_once_however_it_arrives(ledger, way, first_year):
    ledger.record([*network("b", non_controllable={UPSTREAM: 200_000}), registered("g")])
    ledger.record(network("a", non_controllable={UPSTREAM: 200_000}))
    arrivals = {
        "as a part": [share_of_150_000("a", "b", first_year, "agreement")],
        "known by its shares": [share_of_150_000("g", "b", first_year, "merger")],
        "through a new operator": [
            share_of_150_000("a", "g", 2024, "agreement"),
            transfer("g", "b", first_year),
        ],
    }
    ledger.record(arrivals[way])
    assert [plan(ledger, "b", year).cap for year in (2028, 2029)] == [1_150_000] * 2
    for basis in ("planned", "actual"):
        ledger.record(cost(first_year, UPSTREAM, basis, 300_000, "b", LATE))
    # The taker's own 800,000, the rest of the share, and the report for both.
    assert cap(ledger, first_year, "b").cap == 800_000 + 100_000 + 300_000
    assert not noted(cap(ledger, first_year, "b"), "its cap is left out")
    assert [plan(ledger, "b", year).cap for year in (2028, 2033)] == [1_200_000] * 2
    ledger.record(revenue(first_year, 1_200_000, "b", LATE))
    assert account(ledger, first_year, "b").difference == 0


def test_the_next_decision_asks_for_the_share_of_a_part_that_passed_after_its_base_year(ledger):
    ledger.record([*network("a"), *network("b"), part("a", "b", 400_000)])
    assert not noted(plan(ledger, "a"), "further transfer")
    ledger.record(decision(5, "a", LATE, capital_costs=0))
    assert noted(cap(ledger, 2029, "a"), "Old town", "further transfer")
    shares = dict.fromkeys(range(2029, 2034), 400_000)
    ledger.record(transfer("a", "b", 2029, "agreement", "Again", shares=shares))
    assert not noted(cap(ledger, 2029, "a"), "further transfer")


def test_a_takers_estimate_from_before_the_merger_says_that_it_may_not_cover_the_giver(ledger):
    estimate = revenue(2026, 1_000_000, "b", "2025-10-01")
    merger = transfer("a", "b", 2026, on="2025-11-01")
    ledger.record([*network("a", 50_000), *network("b"), estimate, merger])
    assert noted(ledger.outlook("b", 2026), "older than the transfer")
    ledger.record(revenue(2026, 1_050_000, "b", "2025-12-01"))
    assert not noted(ledger.outlook("b", 2026), "older than the transfer")


@pytest.mark.parametrize("kind", ["merger", "part"])
def test_a_transfer_that_is_dated_after_the_sheet_leaves_the_households_charge(ledger, kind):
    published = sheet(2027, on="2026-10-15", stream="a", base_price=60, unmetered_price=8)
    passing = transfer("b", "a", 2027) if kind == "merger" else part("a", "b", 400_000, 2027)
    ledger.record([*network("a"), *network("b"), published, passing | {"occurred_on": LATE}])
    assert plan(ledger, "a", 2028).household == plan(ledger, "a", 2027).household > 0


def test_upstream_costs_rise_for_a_new_operator_that_has_only_a_part(ledger):
    rise = event("plan_assumption_set", "n", assumption="upstream_change", rate="0.1", year=2027)
    ledger.record([*network("a", non_controllable={UPSTREAM: 200_000}), registered("n")])
    ledger.record([share_of_150_000("a", "n", 2025, "agreement"), rise])
    assert [plan(ledger, "n", year).cap for year in (2027, 2028)] == [155_000, 160_500]


def test_the_year_that_has_just_ended_repeats_the_last_investments(ledger):
    reports = [invested(year, asset(CABLE, 400_000, 40), stream="a") for year in (2022, 2023, 2024)]
    approval = yearly("capital_surcharge_approved", 2025, 31_000, "a")
    ledger.record([free_capital(4), *network("a"), *reports, approval])
    # Each year's cables add 10,000 of depreciation. A budget without a year begins with 2026.
    assert plan(ledger, "a", 2026).surcharge == 50_000
    ledger.record(event("investment_budget_set", "a", group=CABLE, amount=0))
    assert plan(ledger, "a", 2026).surcharge == 40_000


def test_real_reports_do_not_cover_a_network_that_joins_only_in_a_scenario(ledger):
    passed = {"non_controllable": {UPSTREAM: 200_000}}
    ledger.record([free_capital(4), *network("a", **passed), *network("b", **passed)])
    ledger.record(invested(2025, asset(CABLE, 400_000, 40), basis="planned", stream="b"))
    ledger.scenarios.save("a", "s", transfer("b", "a", 2025, on="2024-06-01"))
    ledger.record(invested(2025, asset(CABLE, 100_000, 40), stream="a"))
    ledger.record(cost(2027, UPSTREAM, "planned", 250_000, "a", LATE))
    assert cap(ledger, 2027, "a", scenario="s").cap == 2_050_000
    assert ledger.capital_surcharge("a", 2025, scenario="s").amount == 12_500
    for year in (2027, 2028):
        apart = plan(ledger, "a", year).cap + plan(ledger, "b", year).cap
        assert plan(ledger, "a", year, scenario="s").cap == apart


def test_a_planned_cost_that_is_older_than_a_parts_transfer_is_asked_for_again(ledger):
    ledger.record([*network("a", non_controllable={UPSTREAM: 200_000}), *network("b")])
    ledger.record(cost(2027, UPSTREAM, "planned", 200_000, "a", "2026-10-01"))
    ledger.record(share_of_150_000("a", "b", 2027, "agreement") | {"occurred_on": LATE})
    assert noted(cap(ledger, 2027, "a"), "report it again")
    ledger.record(cost(2027, UPSTREAM, "planned", 150_000, "a", "2026-11-15"))
    found = cap(ledger, 2027, "a")
    assert (found.cap, noted(found, "report it again")) == (850_000, False)


def test_a_new_operators_own_factor_says_that_it_does_not_reach_its_giver(ledger):
    ledger.record([*network("a"), registered("n"), transfer("a", "n", 2025)])
    own = {"period": 4, "sector": "electricity", "rate": "0.01"}
    ledger.record(event("productivity_factor_set", "n", **own))
    assert noted(cap(ledger, 2027, "n"), "does not reach", "productivity_factor_set")
    ledger.record(event("productivity_factor_set", "a", **own))
    assert not noted(cap(ledger, 2027, "n"), "does not reach")


def in_both_registers(group, cost, life):
    marked = asset(group, cost, life) | {"part": "Old town"}
    return [invested(2022, marked, stream=name) for name in "ab"]


def test_a_part_that_comes_back_in_a_merger_keeps_its_surcharge(ledger):
    ledger.record([free_capital(4), *network("a"), *network("b")])
    ledger.record([*in_both_registers(CABLE, 400_000, 40), part("a", "b", 9, 2025)])
    ledger.record(transfer("b", "a", 2027))
    assert ledger.capital_surcharge("a", 2027).amount == 10_000


def test_a_takers_kanu_rule_reaches_a_part_from_its_transfer(ledger):
    for name in "ab":
        ledger.record([registered(name, "gas"), decision(4, name, trade_tax_multiplier=0)])
    shares = {"shares": {2026: 9, 2027: 9}, "productivity_factor": 0}
    ledger.record([free_capital(4, "gas"), *in_both_registers("Polyethylen", 450_000, 45)])
    ledger.record(transfer("a", "b", 2026, "agreement", "Old town", **shares))
    ledger.record(event("depreciation_shortened", "b", first_year=2025, end_year=2035))
    # Four years of 10,000 leave 410,000 for the ten years from 2026.
    found = ledger.capital_surcharge("b", 2026)
    assert (found.amount, noted(found, "only from its transfer")) == (41_000, True)


def test_a_recorded_decision_on_period_5_starts_the_upstream_costs_anew(ledger):
    ledger.record(network("a", non_controllable={UPSTREAM: 200_000}))
    later = {"total_costs": 2_300_000, "non_controllable": {UPSTREAM: 800_000}}
    ledger.record(decision(5, "a", LATE, capital_costs=1_500_000, **later))
    assert [plan(ledger, "a", year).cap for year in (2029, 2033)] == [2_300_000] * 2
    ledger.record(cost(2027, UPSTREAM, "planned", 810_000, "a", LATE))
    assert plan(ledger, "a").cap == 2_310_000
    assert noted(ledger.plan("a").plans[0], "last planned upstream costs go on")


def test_a_real_application_does_not_cover_a_network_that_joins_only_in_a_scenario(ledger):
    reports = [invested(y, asset(CABLE, 400_000, 40), stream="a") for y in range(2022, 2026)]
    ledger.record([free_capital(4), *network("a"), *network("b"), *reports])
    ledger.scenarios.save("b", "s", transfer("a", "b", 2027, on="2026-06-01"))
    ledger.record(yearly("duty_filed", 2027, 50_000, "b", "2026-06-20", duty="surcharge"))
    assert plan(ledger, "b", 2027, scenario="s").surcharge == 50_000 + 6 * 10_000


def test_a_forecast_from_before_a_merger_grows_with_the_cap(ledger):
    *inputs, forecast = planned(stream="b")
    forecast["data"]["base_price"] = 0
    ledger.record([*inputs, forecast, *network("a")])
    alone = plan(ledger, "b", 2026).household
    ledger.scenarios.save("b", "s", transfer("a", "b", 2026, on=LATE))
    # The prices are rounded to a hundredth of a cent, which is 0.35 euros for 3,500 kWh.
    assert abs(plan(ledger, "b", 2026, scenario="s").household - alone) < Decimal("0.35")


def test_the_outlook_after_a_merger_goes_by_the_seasons_of_both(ledger):
    def months(name, year, amounts):
        numbered = enumerate(amounts, 1)
        return [
            yearly("monthly_revenue_reported", year, n, name, LATE, month=m) for m, n in numbered
        ]

    ledger.record([*network("a"), *network("b"), transfer("a", "b", 2026)])
    ledger.record([*months("b", 2025, [100] * 12), *months("b", 2026, [1_000_000])])
    assert noted(ledger.outlook("b", 2026), "seasons are those of 2025 without")
    # January then has 1,200 of the joint 2,400, and is on track.
    ledger.record(months("a", 2025, [1100, 100] + [0] * 10))
    assert ledger.outlook("b", 2026).expected_revenue == 2_000_000


def test_the_outlook_does_not_set_a_new_cap_against_the_volumes_before_a_part_passed(ledger):
    inputs = (each | {"occurred_on": "2025-09-01"} for each in planned(stream="a"))
    published = event("price_sheet_published", "a", "2025-10-10", year=2026, status="final")
    ledger.record([*inputs, *network("b"), published])
    ledger.record(part("a", "b", 100_000, 2026) | {"occurred_on": "2025-11-01"})
    assert ledger.outlook("a", 2026).expected_revenue == 900_000
    assert noted(ledger.tariffs("a", 2026), "forecast is older than the transfer of Old town")
    ledger.record(revenue(2026, 1_000_000, "a", "2025-10-20"))
    assert noted(ledger.outlook("a", 2026), "estimate of the year's revenue is older")


def computed_quality_of_500(name):
    levels = {"MS": {"reference_minutes": 10, "minutes": 8, "customers": 1000}}
    return event("reliability_reported", name, year=2027, levels=levels, money_factor="0.25")


@pytest.mark.parametrize("simplified", ["a", "b"])
def test_a_new_operators_quality_element_is_for_its_regular_giver(ledger, simplified):
    (regular,) = {"a", "b"} - {simplified}
    ledger.record(
        [*network(simplified, procedure="simplified"), *network(regular), registered("n")]
    )
    taker = "n"
    ledger.record(transfer(name, taker, 2026) for name in "ab")
    without = cap(ledger, 2027, taker).cap
    ledger.record(computed_quality_of_500(regular))
    ledger.record(yearly("hearing_received", 2027, 300, taker, LATE, duty="quality"))
    heard = cap(ledger, 2027, taker)
    assert (heard.cap, heard.expected) == (without + 500, without + 300)
    ledger.record(yearly("quality_element_set", 2027, 400, taker, LATE))
    decided = cap(ledger, 2027, taker)
    assert (decided.cap, noted(decided, "quality_element_set has no")) == (without + 400, False)


def test_a_regular_takers_quality_element_says_that_the_givers_is_added(ledger):
    ledger.record([*network("a"), *network("b"), transfer("a", "b", 2026)])
    ledger.record([computed_quality_of_500("a"), yearly("quality_element_set", 2027, 400, "b")])
    found = cap(ledger, 2027, "b")
    assert (found.cap, noted(found, "record one of 0")) == (2_000_900, True)


def test_a_takers_hearing_on_a_year_before_the_merger_may_be_the_givers(ledger):
    ledger.record([*network("a"), *network("b"), transfer("a", "b", 2026)])
    ledger.record(yearly("duty_filed", 2024, 90_000, "a", duty="account"))
    ledger.record(yearly("hearing_received", 2024, 60_000, "b", LATE, duty="account"))
    assert noted(cap(ledger, 2027, "b"), "about that network's account")


@pytest.mark.parametrize(("approved", "other"), ["ab", "ba"])
def test_a_true_up_asks_about_a_register_whose_surcharge_was_never_approved(
    ledger, approved, other
):
    ledger.record([free_capital(4), *network("a"), *network("b"), revenue(2024, 2_030_000, "b")])
    for name in "ab":
        ledger.record(
            invested(y, asset(CABLE, 400_000, 40), stream=name) for y in range(2022, 2025)
        )
    ledger.record(yearly("capital_surcharge_approved", 2024, 30_000, approved, "2023-05-01"))
    ledger.record(transfer("a", "b", 2024, on="2023-06-01"))
    assert noted(account(ledger, 2024, "b"), f"none is approved for {other}.")
    ledger.record(yearly("capital_surcharge_settled", 2024, 30_000, "b"))
    settled = account(ledger, 2024, "b")
    assert (settled.difference, noted(settled, "none is approved")) == (0, False)


@pytest.mark.parametrize("first_year", [2026, 2027, 2029])
def test_a_new_operator_plans_as_its_giver_would_with_kanu_and_rates_of_its_own(ledger, first_year):
    period = {"period": 4, "sector": "gas"}
    ledger.record([registered(name, "gas") for name in "an"])
    ledger.record([free_capital(4, "gas"), decision(4, "a", trade_tax_multiplier=4)])
    for year in (2020, 2022):
        ledger.record(invested(year, asset("Polyethylen", 900_000, 45), stream="a"))
    ledger.record(event("depreciation_shortened", "a", first_year=2025, end_year=2040))
    ledger.record(event("productivity_factor_set", "a", **period, rate="0.01"))
    ledger.record(event("capital_rates_set", "a", **period, equity="0.06", debt="0.03"))
    alone = plan(ledger, "a", 2030).terms
    ledger.record(transfer("a", "n", first_year))
    assert alone.transformation_element > 0
    assert plan(ledger, "n", 2030).terms == alone


def test_a_simplified_takers_quality_draft_is_asked_for_at_the_giver(ledger):
    ledger.record([*network("a"), *network("b", procedure="simplified"), transfer("a", "b", 2026)])
    ledger.record(yearly("hearing_received", 2027, 300, "b", LATE, duty="quality"))
    found = cap(ledger, 2027, "b")
    assert (found.expected, noted(found, "record it for that: a")) == (found.cap, True)
