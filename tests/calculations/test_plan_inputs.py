"""Which of the ledger's amounts the plan rests on, and what a scenario puts in their place.

Prices are flat and capital earns nothing, so a surcharge is the depreciation alone.
"""

from decimal import Decimal

import pytest
from freezegun import freeze_time
from sheets import planned, sheet

from regledger import reports
from regledger.reports.model import Words
from support import (
    NET,
    asset,
    caps,
    cost,
    decision,
    event,
    free_capital,
    invested,
    noted,
    registered,
    transfer,
    yearly,
)

CABLE, PIPE = "Kabel 1 kV", "Polyethylen (PE-HD)"


@pytest.fixture(autouse=True)
def _in_2026():
    with freeze_time("2026-12-01", tick=True):
        yield


def network(sector="electricity"):
    return [registered(sector=sector), decision(trade_tax_multiplier=0), free_capital(4, sector)]


def by_year(plan, field="cap"):
    return {row.year: getattr(row, field) for row in plan.years}


def own(ledger, field="cap"):
    return by_year(ledger.plan(NET).plans[0], field)


def under(ledger, *assumed):
    ledger.scenarios.save(NET, "S", list(assumed))
    return ledger.plan(NET, scenarios=["S"]).plans[1]


def budget(year, amount, group=CABLE):
    return event("investment_budget_set", group=group, year=year, amount=amount)


def kanu(first, end, **further):
    return event("depreciation_shortened", first_year=first, end_year=end, **further)


def register(*costs, first=2022, group=CABLE, life=40):
    return [invested(year, asset(group, cost, life)) for year, cost in enumerate(costs, first)]


class TestTheSurcharge:
    def test_period_5_rests_on_the_investments_and_the_account_settles_the_approval(self, ledger):
        """4,000,000 of 2026 give 100,000 a year. The approval was for 40,000."""
        planned_2026 = invested(2026, asset(CABLE, 4_000_000, 40), basis="planned")
        granted = yearly("capital_surcharge_approved", 2026, 40_000)
        ledger.record([*network(), *register(0, 0, 0, 0), planned_2026, granted, budget(2027, 0)])
        assert own(ledger, "release")[2029] == 20_000
        assert own(ledger)[2029] == 1_000_000 + 100_000 + 20_000

    def test_an_application_counts_in_the_years_after_it_too(self, ledger):
        """600,000 for six years of investments are 100,000 for each."""
        ledger.record([*network(), yearly("capital_surcharge_applied", 2027, 600_000)])
        assert list(own(ledger, "surcharge").values())[:3] == [500_000, 600_000, 700_000]
        ledger.record(budget(2027, 5_000_000))
        assert own(ledger, "surcharge")[2026] == 500_000

    @pytest.mark.parametrize("has_register", [True, False])
    def test_a_giver_s_approval_leaves_the_taker_its_own(self, ledger, has_register):
        """The taker invests for 10,000 a year, as its register or its approval of 2026 shows."""
        ledger.record([*network(), registered("g"), decision(4, "g", trade_tax_multiplier=0)])
        if has_register:
            reports = register(400_000, 400_000, 400_000, 400_000)
            ledger.record([*reports, *(each | {"stream": "g"} for each in reports)])
        else:
            ledger.record(yearly("capital_surcharge_approved", 2026, 50_000))
        ledger.record(transfer("g", NET, 2027))
        ledger.record(yearly("capital_surcharge_approved", 2027, 600_000, "g"))
        surcharges = own(ledger, "surcharge")
        assert surcharges[2027] == 60_000 + 600_000
        assert surcharges[2028] == 70_000 + (70_000 if has_register else 700_000)
        assert not noted(ledger.plan(NET).plans[0], "counts twice")


def test_a_scenario_s_rate_goes_before_planned_upstream_costs(ledger):
    ledger.record([registered(), decision(non_controllable={"upstream_network": 400_000})])
    plans = {2026: 500_000, 2027: 600_000}
    ledger.record([cost(year, "upstream_network", "planned", plans[year]) for year in plans])
    rise = event("plan_assumption_set", assumption="upstream_change", rate="0.1")
    terms = by_year(under(ledger, rise), "terms")
    upstream = [terms[year].non_controllable for year in (2026, 2027, 2028)]
    assert upstream == [500_000, 550_000, 605_000]
    ledger.record(rise)
    assert own(ledger, "terms")[2027].non_controllable == 600_000


class TestAScenario:
    @pytest.fixture(autouse=True)
    def _with_a_plan_for_2027(self, ledger):
        both = asset(CABLE, 400_000, 40), asset("Software", 30_000, 3)
        ledger.record(
            [*network(), *register(0, 0, 0, 0, 0), invested(2027, *both, basis="planned")]
        )

    def test_s_budget_replaces_its_group_in_a_planned_report(self, ledger):
        assert own(ledger, "surcharge")[2027] == 10_000 + 10_000
        assert (
            by_year(under(ledger, budget(2027, 4_000_000)), "surcharge")[2027] == 100_000 + 10_000
        )

    def test_s_share_of_contributions_reaches_a_planned_report(self, ledger):
        """Half of 430,000 is released in 20 years, so its mean in the first is 209,625."""
        rates = {"equity": "0.04", "equity_old_assets": 0, "debt": "0.04", "acquisition_year": 2027}
        ledger.record(event("capital_rates_set", "public", period=4, sector="electricity", **rates))
        half = event("plan_assumption_set", assumption="contribution_share", rate="0.5", year=2027)
        less = own(ledger, "surcharge")[2027] - by_year(under(ledger, half), "surcharge")[2027]
        assert less == Decimal("209625") * Decimal("0.04")

    def test_but_the_ledgers_own_budget_does_not(self, ledger):
        ledger.record(budget(2027, 4_000_000))
        assert own(ledger, "surcharge")[2027] == 20_000

    def test_goes_before_a_later_plan_and_yields_to_a_later_decision(self, ledger):
        ledger.scenarios.save(NET, "S", yearly("capital_surcharge_applied", 2027, 70_000))

        def surcharge():
            return by_year(ledger.plan(NET, scenario="S").plans[1], "surcharge")[2027]

        ledger.record(yearly("capital_surcharge_applied", 2027, 50_000, on="2026-06-30"))
        ledger.record(event("hearing_received", duty="surcharge", year=2027, amount=45_000))
        assert surcharge() == 70_000
        ledger.record(yearly("capital_surcharge_approved", 2027, 48_000, on="2026-11-30"))
        assert surcharge() == 48_000
        assert "Overtaken" in ledger.scenarios.get(NET, "S").overtaken[0]

    def test_holds_on_an_earlier_day_too(self, ledger):
        ledger.scenarios.save(NET, "S", yearly("capital_surcharge_approved", 2027, 70_000))
        assert caps(ledger, scenario="S", as_of="2025-01-01")[3] == 1_070_000

    def test_says_where_it_is_not_applied(self, ledger):
        ledger.scenarios.save(NET, "S", budget(2027, 1))
        for ask, is_said in ((ledger.caps, True), (ledger.plan, False)):
            report = reports.report(ask(NET, scenario="S"), Words())
            assert noted(report, "moves only the plan") == is_said

    def test_may_have_any_plain_name(self, ledger):
        name = "Ausbau, +3 Mio. € (Variante „Nord“)"
        ledger.scenarios.save(NET, name, budget(2027, 1))
        assert ledger.plan(NET, scenarios=[name]).plans[1].scenario == name


class TestKanu:
    """A pipe of 2020 cost 900,000 and lives 45 years, so 800,000 are left at the end of 2024."""

    OLD = invested(2020, asset(PIPE, 900_000, 45))

    def element(self, plan, year):
        return by_year(plan, "terms")[year].transformation_element

    def test_a_scenario_s_rule_goes_before_that_of_a_group(self, ledger):
        ledger.record([*network("gas"), self.OLD, kanu(2025, 2044, group=PIPE)])
        assert self.element(ledger.plan(NET).plans[0], 2027) == 40_000 - 20_000
        # From 2027, the 720,000 that are left go in nine years.
        assert self.element(under(ledger, kanu(2027, 2035)), 2027) == 80_000 - 20_000

    def test_a_later_general_rule_says_that_it_leaves_the_group_out(self, ledger):
        ledger.record([*network("gas"), self.OLD, kanu(2025, 2044, group=PIPE), kanu(2027, 2035)])
        assert noted(ledger.extra_depreciation(NET), "rule from 2027 does not reach", PIPE)

    def test_without_old_assets_the_plan_says_that_the_element_is_unknown(self, ledger):
        ledger.record([*network("gas"), kanu(2025, 2035)])
        assert noted(ledger.plan(NET).plans[0], "no assets up to 2020", "counts as 0")
        ledger.record(yearly("transformation_element_set", 2026, 500_000))
        assert noted(under(ledger, kanu(2027, 2045)), "does not show the KANU rule from 2027")

    def test_an_element_ends_with_its_period_once_the_base_year_holds_it(self, ledger):
        elements = [yearly("transformation_element_set", year, 500_000) for year in (2025, 2026)]
        ledger.record([*network("gas"), kanu(2025, 2040), *elements, decision(5, capital_costs=0)])
        plan = ledger.plan(NET).plans[0]
        assert [self.element(plan, year) for year in (2027, 2028)] == [500_000, 0]

    def test_and_so_it_does_when_the_cost_review_is_only_filed(self, ledger):
        review = event("duty_filed", duty="cost-review", year=2028, amount=1_600_000)
        element = yearly("transformation_element_set", 2025, 100_000)
        ledger.record([*network("gas"), kanu(2025, 2035), element, review])
        assert [own(ledger)[year] for year in (2027, 2028)] == [1_100_000, 1_600_000]


class TestTheHousehold:
    @pytest.mark.parametrize("is_whole", [True, False])
    def test_pays_the_same_when_volumes_pass_with_the_cap(self, ledger, is_whole):
        published = sheet(base_price=50, unmetered_price=10)
        ledger.record([*planned(), published, registered("g"), decision(4, "g")])
        if is_whole:
            ledger.record(transfer("g", NET, 2028))
        else:
            ledger.record(transfer(NET, "g", 2028, "agreement", shares={2028: 250_000}))
        assert list(own(ledger, "household").values())[:3] == [400, 400, 400]

    def test_pays_the_published_prices_and_then_moves_with_the_cap(self, ledger):
        """50 € and 3,500 kWh at 10 ct are 400 €."""
        published = sheet(base_price=50, unmetered_price=10)
        ledger.record([*planned(), published, yearly("capital_surcharge_approved", 2027, 100_000)])
        ledger.record(yearly("capital_surcharge_approved", 2026, 0))
        assert list(own(ledger, "household").values())[:2] == [400, 440]

    def test_is_relieved_by_what_is_passed_on(self, ledger):
        published = sheet(base_price=50, unmetered_price=10)
        ledger.record([*planned(), published, yearly("renewable_costs_passed_on", 2027, 200_000)])
        assert list(own(ledger, "household").values())[:3] == [400, 320, 320]


def test_booked_interest_is_no_cut_in_period_5(ledger):
    rates = {"equity": "0.05", "debt": "0.05", "period": 5, "sector": "gas"}
    booked = yearly("expense_reported", 2025, 100, kind="debt_interest", label="Loan")
    ledger.record([*network("gas"), event("capital_rates_set", "public", **rates), booked])
    ledger.record(register(5_000_000, first=2020, group=PIPE, life=50))
    costs = ledger.network_costs(NET, 2025)
    assert costs.cut == 0 and costs.claimed > Decimal(100_000)
    assert noted(costs, "in place of the recorded 100.00")
