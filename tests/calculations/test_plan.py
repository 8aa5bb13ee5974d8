"""The plan. The ledger has no inflation and no interest, so most sums can be done by eye."""

from decimal import Decimal
from pathlib import Path

import gas_sheets
import pytest
import sheets
from freezegun import freeze_time

import office
from countries import NETWORKS, Country
from regledger import InvalidQuestion, Ledger, MissingInput, NoRuleInForce, Unanswerable
from support import (
    NET,
    approved,
    asset,
    caps,
    cost,
    decision,
    event,
    flat_public_figures,
    free_capital,
    index,
    invested,
    noted,
    rate,
    refusal,
    registered,
    retraction,
    revenue,
    transfer,
    yearly,
)

TOWN, CABLE = "musterstadt-strom", "Kabel 1 kV"
PASSED = {"upstream_network": 200_000, "avoided_charges": 30_000, "training": 10_000}


@pytest.fixture(autouse=True)
def _in_2026():
    """A plan begins in the year of the last recording."""
    with freeze_time("2026-12-01", tick=True):
        yield


@pytest.fixture
def net(ledger):
    ledger.record([registered(), decision(non_controllable=PASSED), free_capital(4)])
    return ledger


def assume(name, rate, stream=NET, **further):
    return event("plan_assumption_set", stream, assumption=name, rate=rate, **further)


def budget(amount, group=CABLE, **further):
    return event("investment_budget_set", group=group, amount=amount, **further)


def planned(ledger, field="cap", name=NET, **asked):
    return [getattr(row, field) for row in ledger.plan(name, **asked).plans[-1].years]


def test_it_needs_no_further_input_and_lists_what_it_carries_forward(net):
    (plan,) = net.plan(NET).plans
    # The avoided charges end with 2028.
    assert {r.year: r.cap for r in plan.years} == dict.fromkeys(range(2026, 2029), 1_000_000) | (
        dict.fromkeys(range(2029, 2034), 970_000)
    )
    assert [row.is_decided for row in plan.years] == [True] * 3 + [False] * 5
    listed = {each.name for each in plan.assumptions}
    assert listed >= {"inflation", "bond_yield", "upstream_change", "efficiency", "capital_share"}
    assert noted(plan, "derived from the last")
    assert noted(plan.years[1], "likely too low")


def test_each_assumption_moves_the_plan_and_no_real_figure(net):
    real = caps(net)
    net.record([assume("inflation", "0.1"), assume("upstream_change", "0.5", year=2033)])
    net.record([assume("efficiency", "0.7"), assume("productivity_factor", "0.01")])
    net.record(assume("capital_share", "0.2"))
    # Of the 770,000 a fifth is capital. The index goes 110, 121, 133.1, 146.4, 161.
    ratios = map(Decimal, ("1.1", "1.21", "1.331", "1.464", "1.61"))
    expected = [
        upstream + kept * (616_000 * (ratio - (Decimal("1.01") ** t - 1)) + 154_000)
        for t, ratio, kept, upstream in zip(
            range(1, 6),
            ratios,
            map(Decimal, ("0.9", "0.8", "0.7", "0.7", "0.7")),
            [200_000] * 4 + [300_000],
            strict=True,
        )
    ]
    assert planned(net)[3:] == [round(each, 2) for each in expected]
    assert caps(net) == real
    assert "0.6 to 1" in refusal(net, assume("efficiency", "0.2"))
    assert "leave it out" in refusal(net, assume("efficiency", "0.9", year=2030))


def test_the_last_investments_go_on_until_a_budget_says_otherwise(net):
    net.record(invested(year, asset(CABLE, 400_000, 40)) for year in range(2022, 2027))
    # Each year adds 10,000, and period 5 begins again after 2026, with those in its costs.
    assert planned(net, "surcharge") == [10_000 * n for n in (5, 6, 7, 3, 4, 5, 6, 7)]
    assert planned(net)[3] == 970_000 + 50_000 + 30_000
    net.record([budget(800_000, year=2028), budget(90_000, "Ortsnetzstationen", year=2033)])
    assert planned(net, "surcharge") == [1000 * n for n in (50, 60, 80, 50, 70, 90, 110, 133)]
    net.record(budget(1))
    assert noted(net.plan(NET).plans[0], "budget has no effect", "2026")


def test_without_a_register_the_last_approved_surcharge_grows_by_its_own_step(net):
    net.record(yearly("capital_surcharge_approved", 2026, 50_000))
    assert planned(net, "surcharge") == [10_000 * n for n in (5, 6, 7, 3, 4, 5, 6, 7)]


def test_the_base_years_costs_go_before_the_last_decision(net):
    net.record([invested(2020, asset(CABLE, 4_000_000, 40)), budget(0), free_capital(5)])
    net.record(yearly("expense_reported", 2026, 1_200_000, kind="expense", label="All"))
    assert planned(net)[3:] == [1_200_000 + 100_000 - 30_000] * 5
    assert noted(net.plan(NET).plans[0], "derived from the costs of 2026")


def test_a_real_decision_goes_before_every_assumption(net):
    net.record([decision(5, total_costs=2_000_000), assume("efficiency", "0.7")])
    assert planned(net)[3:] == [2_000_000] * 5
    assert noted(net.plan(NET).plans[0], "no effect", "Efficiency")


def test_what_is_known_of_an_open_year_reaches_the_releases(net):
    net.record([approved(2023, 90_000), cost(2026, "upstream_network", "actual", 206_000)])
    assert planned(net, "release") == [30_000] * 3 + [2000] * 3 + [0] * 2
    assert planned(net, "account_total") == [66_000, 36_000, 6000, 4000, 2000, 0, 0, 0]


def test_kanu_moves_money_forward_in_the_plan(ledger):
    ledger.record([registered(sector="gas"), decision(), free_capital(4, "gas")])
    ledger.record([invested(2011, asset("Polyethylen", 4_500_000, 45)), budget(0, "Polyethylen")])
    ledger.record(event("depreciation_shortened", first_year=2025, end_year=2044))
    # 3,100,000 are left, for twenty years, where the last decision pays 100,000 a year.
    assert planned(ledger) == [1_055_000] * 7


@pytest.mark.parametrize("first_year", [2025, 2028, 2031])
def test_a_merger_keeps_the_sum_of_the_plans(net, first_year):
    net.record([registered("other"), decision(4, "other", non_controllable=PASSED)])
    for name in (NET, "other"):
        net.record([assume("upstream_change", "0.1", name), assume("inflation", "0.03", name)])
        net.record(invested(y, asset(CABLE, 400_000, 40), stream=name) for y in range(2022, 2027))
    apart = planned(net)
    net.record(transfer("other", NET, first_year))
    for year, alone, together in zip(range(2026, 2034), apart, planned(net), strict=True):
        assert abs(together - alone * (2 if year >= first_year else 1)) <= Decimal("0.02"), year


def test_a_derived_decision_loses_no_year_of_inflation(net):
    net.record([index(2025, 110), index(2026, 121)])
    net.record([assume("inflation", 0), assume("capital_share", 0)])
    grown = 760_000 * Decimal("1.21")
    assert planned(net)[2:4] == [240_000 + grown, 210_000 + grown]


@pytest.mark.parametrize(
    ("model", "about", "decided"),
    [
        (
            "volatile_cost_reported",
            {"year": 2027, "kind": "losses", "basis": "planned"},
            "volatile_costs",
        ),
        (
            "non_controllable_cost_reported",
            {"year": 2026, "item": "training", "basis": "actual"},
            "non_controllable",
        ),
    ],
)
def test_a_cost_stays_as_last_reported_across_the_boundary(ledger, model, about, decided):
    name = about.get("kind") or about["item"]
    ledger.record([registered(), decision(**{decided: {name: 100_000}})])
    ledger.record(event(model, **about, amount=300_000))
    ledger.record(
        event("period_rules_set", period=5, sector="electricity", passed_items=["training"])
    )
    assert planned(ledger)[2:] == [1_200_000] * 6


def test_expenses_far_from_the_cap_are_called_incomplete(net):
    net.record([invested(2020, asset(CABLE, 400_000, 40)), budget(0), free_capital(5)])
    net.record(yearly("expense_reported", 2026, 9, kind="expense", label="Rent", owner="Town"))
    assert planned(net)[3] == 970_000
    net.record(yearly("expense_reported", 2026, 300_000, kind="expense", label="Staff"))
    assert noted(net.plan(NET).plans[0].years[3], "far from")


def test_one_owners_plan_does_not_end_the_others_investments(net):
    for year in range(2022, 2027):
        net.record(invested(year, asset(CABLE, 40_000, 40)))
        net.record(invested(year, asset(CABLE, 400_000, 40), owner="Town"))
    net.record(invested(2027, asset(CABLE, 40_000, 40), basis="planned"))
    assert planned(net, "surcharge") == [11_000 * n for n in (5, 6, 7, 3, 4, 5, 6, 7)]


def test_an_assets_own_end_year_goes_on_like_a_rule(locations):
    def plan(own, *further):
        with Ledger.init(locations("sqlite"), empty=True) as ledger:
            ledger.record([*flat_public_figures(), registered(sector="gas"), decision(), *further])
            ledger.record(free_capital(4, "gas"))
            pipes = asset("Polyethylen", 2_200_000, 55, **own)
            ledger.record(invested(year, pipes) for year in (2023, 2024, 2025))
            return planned(ledger)

    by_rule = plan({}, event("depreciation_shortened", first_year=2025, end_year=2040))
    assert plan({"kanu_from": 2025, "end_year": 2040}) == by_rule != plan({})


def test_a_higher_equity_rate_lowers_no_cap(demo):
    name = "musterstadt-gas"
    higher = planned(demo, name=name, assume=assume("equity", "0.09", name))
    assert all(map(Decimal.__ge__, higher, planned(demo, name=name)))


@pytest.fixture
def two(net):
    net.record([registered("other"), decision(4, "other", non_controllable=PASSED)])
    return net


def test_a_merger_keeps_the_step_of_each_surcharge(two):
    two.record(yearly("capital_surcharge_approved", 2026, 50_000))
    two.record(yearly("capital_surcharge_approved", 2026, 500_000, "other"))
    two.record(transfer("other", NET, 2027))
    assert planned(two, "surcharge") == [50_000, *(110_000 * n for n in (6, 7, 3, 4, 5, 6, 7))]


def test_a_givers_upstream_costs_are_not_taken_for_both(two):
    two.record([cost(2026, "upstream_network", "planned", 300_000, "other")])
    two.record([transfer("other", NET, 2026), assume("efficiency", "0.7", "other")])
    assert planned(two) == [2_100_000] * 3 + [2_040_000] * 5
    assert noted(two.plan(NET).plans[0], "in place of those assumed")


def test_a_takers_plan_from_before_the_merger_is_its_own(two):
    for name in (NET, "other"):
        two.record(invested(y, asset(CABLE, 400_000, 40), stream=name) for y in range(2022, 2027))
    two.record(invested(2027, asset(CABLE, 400_000, 40), basis="planned", on="2025-01-01"))
    two.record(transfer("other", NET, 2027))
    assert planned(two, "surcharge")[1:] == [20_000 * n for n in (6, 7, 3, 4, 5, 6, 7)]


def test_what_passes_after_the_base_year_is_in_period_5_once(two):
    def part(first, last, label):
        shares = dict.fromkeys(range(first, last + 1), 200_000)
        return transfer(NET, "other", first, "agreement", label, shares=shares)

    two.record(part(2027, 2028, "Nord"))
    assert (planned(two)[3], planned(two, name="other")[3]) == (770_000, 1_170_000)
    two.record(part(2029, 2033, "Nord, period 5"))
    assert (planned(two)[3], planned(two, name="other")[3]) == (770_000, 1_170_000)
    two.record([registered("third"), transfer("third", NET, 2028, shares={2028: 500_000})])
    assert planned(two)[3] == 1_270_000


def test_a_parts_volatile_costs_are_in_period_5_once(ledger):
    ledger.record([registered(), decision(volatile_costs={"losses": 100_000})])
    ledger.record([registered("other"), decision(4, "other", volatile_costs={"losses": 100_000})])
    part = {"shares": {2027: 200_000, 2028: 200_000}, "volatile_costs": {"losses": 20_000}}
    ledger.record(transfer("other", NET, 2027, "agreement", **part))
    ledger.record(yearly("volatile_cost_reported", 2027, 120_000, kind="losses", basis="planned"))
    assert planned(ledger)[1:] == [1_200_000] * 7


def test_a_plan_that_ends_early_says_so(net):
    shares = {2027: 200_000, 2028: 200_000}
    net.record([registered("new"), transfer(NET, "new", 2027, "agreement", shares=shares)])
    assert noted(net.plan("new").plans[0], "ends with 2028")


def test_every_planned_euro_is_released_once(locations, effort):
    """Over both sectors, with transfers. Without interest the total moves only by the releases."""
    for seed in range(4 * effort):
        country = Country(seed)
        with Ledger.init(locations("sqlite")) as ledger:
            ledger.record([*country.events, *country.transfers()])
            for name in (*NETWORKS, "new"):
                try:
                    years = ledger.plan(name).plans[0].years
                except Unanswerable:
                    continue
                real = {row.year: row for row in ledger.caps(name).years}
                if 2026 in real and not real[2026].terms.account_release:
                    assert years[0].cap == real[2026].cap, (seed, name)
                for row in years:
                    assert sum(dict(row.terms).values()) == row.cap, (seed, name)
                assert years[-1].year < 2031 or years[-1].account_total == 0, (seed, name)


def test_its_limits(net):
    assert [row.year for row in net.plan(NET, until=2027).plans[0].years] == [2026, 2027]
    with pytest.raises(NoRuleInForce):
        net.plan(NET, until=2034)
    with pytest.raises(InvalidQuestion):
        net.plan(NET, until=2025)
    net.record([registered("new"), registered("tso", role="transmission"), decision(4, "tso")])
    with pytest.raises(MissingInput, match="cap_determined"):
        net.plan("new")
    (plan,) = net.plan("tso").plans
    assert (plan.years[-1].year, noted(plan, "printed_caps")) == (2028, True)


def test_scenarios_stand_side_by_side_and_each_difference_has_its_assumption(net, cli, location):
    both = [budget(400_000, year=2028), assume("upstream_change", "0.01", year=2033)]
    net.scenarios.save(NET, "Mehr", both)
    net.scenarios.save(NET, "Zins", assume("equity", "0.1"))
    asked = "plan", NET, "--until", 2033, "--scenario", "Mehr", "--scenario", "Zins"
    own, more, _ = cli(*asked, "--json", "--db", location).json["plans"]
    assert (own["scenario"], more["scenario"]) == (None, "Mehr")
    last = {each["title"]: each["caps"]["2033"] for each in more["differences"]}
    assert last == {"Investments": "60000.00", "Change in upstream costs": "2000.00"}
    assert more["years"][-1]["cap"] == "1032000.00"
    assert "PLANNED FIGURES" in cli(*asked, "--db", location).out


def test_the_ledgers_own_assumption_overtakes_no_scenario(net):
    net.scenarios.save(NET, "Teuer", assume("upstream_change", "0.5", year=2033))
    net.record(assume("upstream_change", "0.1", year=2033, on="2026-11-01"))
    own, dear = net.plan(NET, scenarios=["Teuer"]).plans
    assert (own.years[-1].cap, dear.years[-1].cap) == (990_000, 1_070_000)


def test_a_surcharge_that_was_filed_counts_as_applied_for(net, demo):
    filed = event("duty_filed", duty="surcharge", year=2027, amount=70_000)
    net.record([yearly("capital_surcharge_applied", 2027, 50_000), filed])
    assert (planned(net, "surcharge")[1], caps(net)[3]) == (70_000, 1_000_000)
    approval = demo.events(TOWN, type="capital_surcharge_approved").events[-1]
    assert approval.data["year"] == 2026
    as_filed = event(
        "duty_filed", TOWN, duty="surcharge", year=2026, amount=approval.data["amount"]
    )
    (hearing,) = demo.events(TOWN, type="hearing_received").events
    undecided = [retraction(each.key, TOWN) for each in (approval, hearing)]
    prices = demo.tariffs(TOWN, 2026, assume=[*undecided, as_filed])
    assert prices.unmetered_price == demo.tariffs(TOWN, 2026).unmetered_price


def test_plans_that_share_their_work_give_what_each_gives_alone(demo):
    together = demo.plan(TOWN, scenarios=["Teuerung", "Ausbau"]).plans
    for plan in together[1:]:
        events = demo.scenarios.get(TOWN, plan.scenario).events
        (alone,) = demo.plan(TOWN, assume=events).plans
        assert (plan.years, plan.assumptions) == (alone.years, alone.assumptions)
        for row, base in zip(plan.years, together[0].years, strict=True):
            assert sum(each.caps[row.year] for each in plan.differences) == row.cap - base.cap


def test_an_assumption_on_a_past_year_is_not_lost_by_sharing(empty):
    empty.record([*(index(y, 100) for y in range(2019, 2023)), rate(2023, 0)])
    empty.record([registered(), decision(), revenue(2025, 900_000)])
    both = [assume("inflation", "0.1"), assume("bond_yield", "0.05")]
    empty.scenarios.save(NET, "Mehr", both)
    assert planned(empty, scenarios=["Mehr"]) == planned(empty, assume=both) != planned(empty)


def test_a_households_charge_follows_the_cap_and_the_volumes(demo):
    more = assume("volume_change", "0.1", TOWN)
    now, later, *_ = demo.plan(TOWN, assume=more, as_of="2026-12-01").plans[0].years
    sheet = demo.price_sheet(TOWN, 2026)
    assert now.household == sheet.base_price + 35 * sheet.unmetered_price
    # The prices of 2026 had to cover the cap as it was expected when they were published.
    sheets = demo.events(TOWN, type="price_sheet_published").events
    day = max(each.occurred_on for each in sheets if each.data["year"] == 2026)
    (covered,) = (each.expected for each in demo.caps(TOWN, as_of=day).years if each.year == 2026)
    assert later.household == round(now.household * later.cap / covered / Decimal("1.1"), 2)


def test_a_planned_figure_is_explained_apart_from_the_real_one(demo):
    when = {"as_of": "2026-12-01"}
    real, plan = (demo.explain(TOWN, "cap", 2027, of=of, depth=1, **when) for of in (None, "Plan"))
    assert real.derivation.value == caps(demo, TOWN)[-2]
    assert plan.derivation.value == planned(demo, name=TOWN, **when)[1] != real.derivation.value


def merger(lessor="lessor"):
    built = asset("Betriebsgebäude", 100_000, 50)
    return [
        *(registered(name) for name in "ab"),
        *(decision(4, name, trade_tax_multiplier=4) for name in "ab"),
        transfer("b", "a", 2026),
        invested(2025, built, stream="a", owner=lessor),
        invested(2026, built, stream="a", basis="planned") | {"occurred_on": "2025-06-01"},
        invested(2025, asset("Betriebsgebäude", 700_000, 50), stream="b"),
    ]


def test_a_lessor_may_bear_the_id_of_a_giver(shipped):
    plans = [planned(shipped, name="a", assume=merger(lessor)) for lessor in ("b", "other")]
    assert plans[0] == plans[1]
    rates = shipped.capital_surcharge("a", 2026, assume=merger("b")).sections[-1]
    assert [each.label for each in rates.lines] == ["2025 (a/b)", "2025 (b)", "2026"]


@pytest.mark.parametrize("name", [TOWN, "musterstadt-gas", "a"])
def test_the_workbooks_plan_follows_its_assumptions(demo, name):
    further = merger() if name == "a" else []
    book = demo.workbook(name, assume=further)
    rows = office.cells(book)["Plan"]
    number = next(n for n, row in enumerate(rows, 1) if row[0] == "Inflation")
    Path("a.xlsx").write_bytes(
        office.without_results(office.typed_into(book, "Plan", {f"B{number}": 0.05}))
    )
    (saved,) = office.convert(["a.xlsx"], "xlsx")
    shown = next(row for row in office.cells(saved.read_bytes())["Plan"] if row[0] == "Revenue cap")
    expected = planned(demo, name=name, assume=[*further, assume("inflation", "0.05", name)])
    assert [cell for cell in shown[1:] if cell != ""] == pytest.approx(
        list(map(float, expected)), abs=0.02
    )
    assert expected != planned(demo, name=name, assume=further)


@pytest.mark.parametrize("day", ["2025-12-05", "2025-12-10", "2026-02-01"])
def test_the_household_starts_from_the_costs_that_the_sheet_was_worked_out_on(ledger, day):
    inputs = (each | {"occurred_on": "2025-09-01"} for each in sheets.planned())
    published = event("price_sheet_published", on="2025-12-10", year=2026, status="final")
    ledger.record([*inputs, published])
    for year in (2026, 2027):
        ledger.record(yearly("capital_surcharge_approved", year, 200_000, on=day))
    now, later, *_ = planned(ledger, "household")
    assert later == round(now * Decimal("1.2"), 2)


def test_a_gas_household_starts_from_those_costs_too(ledger):
    inputs = *gas_sheets.gas_network(), gas_sheets.forecast(), gas_sheets.chosen()
    ledger.record(each | {"occurred_on": "2025-09-01"} for each in inputs)
    ledger.record(event("price_sheet_published", on="2025-12-10", year=2026, status="final"))
    for year in (2026, 2027):
        ledger.record(yearly("capital_surcharge_approved", year, 21_000, on="2025-12-05"))
    now, later, *_ = planned(ledger, "household")
    assert later == round(now * Decimal("1.1"), 2)
