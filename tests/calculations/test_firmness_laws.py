"""Laws that drawn histories must keep, wherever one amount arrives in several ways."""

from decimal import ROUND_HALF_UP, Decimal
from random import Random

import pytest
from freezegun import freeze_time

from countries import NETWORKS, Country
from regledger import Ledger
from support import (
    NET,
    asset,
    cap,
    cost,
    decision,
    event,
    flat_public_figures,
    index,
    invested,
    rate,
    registered,
    revenue,
    yearly,
)

BUILDINGS = "Betriebsgebäude"


@pytest.fixture(autouse=True)
def _in_2026():
    with freeze_time("2026-12-01", tick=True):
        yield


def seeds(count, effort):
    return range(1, count * effort + 1)


def ledger_with(name, events):
    ledger = Ledger.init(f"{name}.db", empty=True)
    ledger.record(events)
    return ledger


def public_figures():
    rates = {"equity": "0.05", "equity_old_assets": "0.03", "debt": "0.02"}
    yield from flat_public_figures()
    for sector in ("electricity", "gas"):
        for period in (3, 4):
            yield event(
                "capital_rates_set", "public", "2005-01-01", period=period, sector=sector, **rates
            )


def claims(country, years, day):
    """Yields applications and drafts. `day` gives the date of each from its year."""
    for name in NETWORKS:
        for duty, its_years in years.items():
            for year in its_years:
                for kind in country.random.sample(["duty_filed", "hearing_received"], 1 + year % 2):
                    amount = country.amount(20_000)
                    yield event(kind, name, day(year), duty=duty, year=year, amount=amount)


def history(seed):
    """Returns a country with open procedures, and in two of three cases with transfers."""
    country = Country(seed)
    open_years = {
        "account": country.closed[-2:],
        "surcharge": country.years[-1:],
        "hardship": [2026],
    }
    events = [
        *country.events,
        *claims(country, open_years, lambda year: f"2026-{year % 9 + 1:02}-01"),
    ]
    return country, [*public_figures(), *events, *(country.transfers() if seed % 3 else ())]


def figures(ledger, name):
    rows = ledger.caps(name).years
    balances = [(row.balance, row.annuities) for row in ledger.account(name).years]
    return [(row.cap, row.expected) for row in rows], balances


def test_the_order_of_recording_changes_nothing(effort):
    moved = 0
    for seed in seeds(4, effort):
        _, events = history(seed)
        first = [each for each in events if each["type"] == "network_registered"]
        rest = [each for each in events if each["type"] != "network_registered"]
        Random(seed).shuffle(rest)
        with ledger_with(f"a{seed}", events) as one, ledger_with(f"b{seed}", first + rest) as other:
            for name in NETWORKS:
                assert figures(one, name) == figures(other, name)
                assert one.procedures(name).procedures == other.procedures(name).procedures
                moved += sum(cap != expected for cap, expected in figures(one, name)[0])
            assert one.plan("a").plans == other.plan("a").plans
    assert moved > 10


def test_a_weaker_amount_never_moves_a_figure_that_has_a_firmer_one(effort):
    for seed in seeds(4, effort):
        country, events = history(seed)
        decided = {
            "surcharge": country.closed,
            "quality": country.closed,
            "account": country.approved,
        }
        # They are dated after all the decisions and actual figures, so no date protects those.
        weaker = list(claims(country, decided, lambda _: "2026-11-01"))
        for name in NETWORKS:
            for year in country.closed:
                guess = asset(BUILDINGS, country.amount(500_000), 50)
                weaker += [
                    invested(year, guess, basis="planned", stream=name)
                    | {"occurred_on": "2026-11-01"},
                    yearly("capital_surcharge_applied", year, 77_000, name, "2026-11-02"),
                    revenue(year, country.amount(900_000), name, f"{year}-06-30"),
                    cost(year, "upstream_network", "actual", 5, name, f"{year}-06-30"),
                ]
        with ledger_with(seed, events) as ledger:
            before = [figures(ledger, name) for name in NETWORKS]
            assert ledger.record(weaker).recorded > 100
            assert [figures(ledger, name) for name in NETWORKS] == before


def assumptions_for(year, country):
    for name in ("inflation", "bond_yield", "upstream_change", "contribution_share"):
        yield event("plan_assumption_set", "a", assumption=name, year=year, rate="0.07")
    yield event("investment_budget_set", "a", group=BUILDINGS, year=year, amount=900_000)
    yield yearly("capital_surcharge_approved", year, 400_000, "a")
    yield event("duty_filed", "a", duty="hardship", year=year, amount=50_000)
    if country.sector == "gas":
        yield event("depreciation_shortened", "a", first_year=year, end_year=2035)


def test_an_assumption_moves_no_earlier_year(effort):
    moved = 0
    for seed in seeds(4, effort):
        country, events = history(seed)
        if seed % 2:
            # Without a register, the plan's surcharges rest on the approvals.
            events = [each for each in events if each["type"] != "investments_reported"]
        year = country.random.choice([2027, 2028, 2030])
        with ledger_with(seed, events) as ledger:
            before = {row.year: row.cap for row in ledger.plan("a").plans[0].years}
            for assumed in assumptions_for(year, country):
                (plan,) = ledger.scenarios.preview("a", [assumed]).plans
                changed = [row.year for row in plan.years if row.cap != before[row.year]]
                assert min(changed, default=year) >= year, assumed
                moved += bool(changed)
    assert moved > 10


@pytest.mark.parametrize("seed", range(6))
def test_a_plan_whose_assumptions_come_true_gives_the_caps_that_then_result(seed):
    random = Random(seed)

    def amount(around):
        return Decimal(random.randint(around * 50, around * 150)) / 100

    rates = {"period": 4, "sector": "electricity", "equity": "0.06", "debt": "0.03"}
    rise, growth = Decimal(random.randint(0, 40)) / 1000, Decimal(random.randint(0, 9)) / 100
    costs = {year: amount(400_000) for year in (2022, 2023, 2024)}
    applied = {year: amount(60_000) for year in (2024, 2025) if random.random() < 0.7}
    budget, upstream, prices = amount(700_000), amount(200_000), Decimal(104)
    known = [
        registered(),
        decision(
            efficiency="0.93",
            non_controllable={"upstream_network": 200_000},
            trade_tax_multiplier=4,
        ),
        *(index(year, 100 + 2 * (year - 2021), on="2024-01-31") for year in range(2021, 2024)),
        *(rate(year, "0.01", on="2020-01-01") for year in range(2021, 2029)),
        *(
            event("capital_rates_set", "public", "2021-01-01", acquisition_year=year, **rates)
            for year in (None, *range(2024, 2029))
        ),
        *(invested(year, asset(BUILDINGS, costs[year], 50)) for year in (2022, 2023)),
        invested(2024, asset(BUILDINGS, costs[2024], 50), basis="planned"),
        cost(2024, "upstream_network", "planned", upstream),
        *(yearly("capital_surcharge_applied", year, each) for year, each in applied.items()),
        event("plan_assumption_set", assumption="inflation", rate=rise),
        event("plan_assumption_set", assumption="upstream_change", rate=growth),
        event("investment_budget_set", group=BUILDINGS, year=2025, amount=budget),
    ]
    dated = [each | {"occurred_on": min(each["occurred_on"], "2024-06-01")} for each in known]
    with ledger_with("plan", dated) as ledger, freeze_time("2029-12-01", tick=True):
        plan = ledger.plan(NET, until=2028, as_of="2024-06-30").plans[0]
        for year in range(2024, 2029):
            after = f"{year + 1}-03-01"
            prices = (prices * (1 + rise)).quantize(Decimal("0.1"), ROUND_HALF_UP)
            built = invested(year, asset(BUILDINGS, costs.get(year, budget), 50))
            ledger.record([index(year, prices, on=after), built | {"occurred_on": after}])
            for basis in ("planned", "actual"):
                ledger.record(cost(year, "upstream_network", basis, upstream, on=after))
            granted = applied.get(year) or ledger.capital_surcharge(NET, year).amount
            ledger.record(yearly("capital_surcharge_approved", year, granted, on=after))
            ledger.record(revenue(year, cap(ledger, year).cap, on=after))
            upstream = (upstream * (1 + growth)).quantize(Decimal("0.01"), ROUND_HALF_UP)
        assert [row.cap for row in plan.years] == [row.cap for row in ledger.caps(NET).years]
        assert bool(plan.years[-1].release) == bool(applied)
