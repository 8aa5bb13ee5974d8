"""The federal subsidies, and what else a transmission operator hands to the pool."""

from fractions import Fraction
from math import floor

import pytest

from regledger import MissingInput
from support import account, cost, decision, event, noted, registered, revenue, yearly

VOLUMES = {
    "peak": 2600,
    "below_load": 2000,
    "below_energy": 3_000_000,
    "above_load": 2000,
    "above_energy": 10_000_000,
}


def exchanged(year, operator, cap, on=None):
    levels = {"HoeS": VOLUMES | {"costs": cap}}
    data = {"year": year, "operator": operator, "cap": cap, "levels": levels}
    return event("transmission_data_exchanged", "tso-pool", on or f"{year - 1}-09-20", **data)


def bases(ledger, year):
    return [each.cap_basis for each in ledger.equalisation(year).operators.values()]


@pytest.fixture
def pool(ledger):
    ledger.record(registered(name, role="transmission") for name in "abcd")
    ledger.record([decision(3, "a"), decision(4, "a")])
    return ledger


@pytest.fixture
def of_2026(pool):
    pool.record([exchanged(2026, name, 1_000_000) for name in "abcd"])
    pool.record(
        [yearly("federal_subsidy_set", 2026, 400_000, "tso-pool"), revenue(2026, 900_000, "a")]
    )
    return pool


def test_instalments_that_are_not_recorded_stand_in(of_2026):
    for number in range(1, 11):
        assert noted(account(of_2026, 2026, "a"), f"{number - 1} of the 10 instalments")
        of_2026.record(yearly("subsidy_received", 2026, 10_000, "a", reference=str(number)))
        assert account(of_2026, 2026, "a").difference == 0
    assert not noted(account(of_2026, 2026, "a"), "subsidy")
    tenth = of_2026.events("a", type="subsidy_received").events[-1]
    less = yearly("subsidy_received", 2026, 4_000, "a", reference="10")
    of_2026.record(less | {"replaces": tenth.key})
    assert account(of_2026, 2026, "a").difference == 6_000
    assert noted(account(of_2026, 2026, "a"), "differ from the operator's share")


def test_only_an_exchange_before_the_year_moves_the_split(of_2026):
    of_2026.record(exchanged(2026, "a", 5_000_000, "2026-01-01"))
    assert bases(of_2026, 2026) == [4_900_000, 900_000, 900_000, 900_000]
    of_2026.record(exchanged(2026, "a", 2_000_000, "2025-12-31"))
    assert bases(of_2026, 2026) == [4_840_000, 920_000, 920_000, 920_000]


def test_that_of_2023_is_split_by_the_rise_and_asks_for_the_year_before(pool):
    pool.record(exchanged(2023, name, 1_000_000) for name in "abcd")
    pool.record(
        [yearly("federal_subsidy_set", 2023, 50_000, "tso-pool"), revenue(2023, 975_000, "a")]
    )
    with pytest.raises(MissingInput, match="that of a for 2022"):
        pool.equalisation(2023)
    assert noted(account(pool, 2023, "a"), "share of the federal subsidy is not known")
    before = {"a": 950_000, "b": 970_000, "c": 980_000, "d": 1_100_000}
    pool.record(exchanged(2022, name, cap) for name, cap in before.items())
    assert bases(pool, 2023) == [975_000, 985_000, 990_000, 1_000_000]
    assert account(pool, 2023, "a").difference == 0


def test_upstream_costs_reach_the_uniform_charges(pool):
    pool.record([event("cost_centres_reported", "a", year=2026, centres={"HoeS": 1})])
    pool.record([event("sales_forecast_reported", "a", year=2026, levels={"HoeS": VOLUMES})])
    pool.record(
        [cost(2026, "upstream_network", "planned", 50_000, "a"), exchanged(2026, "a", 10**6)]
    )
    assert noted(pool.tariffs("a", 2026), "once it exchanges again")
    pool.record(event("transmission_data_exchanged", "tso-pool", year=2026, operator="a"))
    assert pool.tariffs("tso-pool", 2026).costs == 1_050_000
    assert not noted(pool.tariffs("a", 2026), "exchanges again")


def test_a_surcharge_applied_for_raises_the_pooled_costs_but_not_the_key(pool):
    pool.record([event("cost_centres_reported", "a", year=2026, centres={"HoeS": 1})])
    pool.record([event("sales_forecast_reported", "a", year=2026, levels={"HoeS": VOLUMES})])
    pool.record(yearly("capital_surcharge_applied", 2026, 250_000, "a"))
    exchange = event("transmission_data_exchanged", "tso-pool", year=2026, operator="a")
    data = pool.preview(exchange).worked_out[0]
    assert (data["cap"], data["levels"]["HoeS"]["costs"]) == ("1000000.00", "1250000.00")


def test_uniform_charges_that_are_rounded_down_earn_no_more_than_their_costs(pool):
    """By Anlage 4 StromNEV, with g(0) = 0.1 and the four operators' volumes added up."""
    pool.record(exchanged(2025, name, 1_000_000) for name in "abcd")
    specific, low = Fraction(4_000_000, 10_400), Fraction(1, 10)
    # The peaks, each weighted by its g, add up to 10,400 kW. That is linear in the knee.
    below, above = Fraction(12_000_000, 2500), Fraction(40_000_000 - 8000 * 2500, 6260)
    knee = (10_400 - 8000 * low + below * low - above) / (below + 8000 - above)
    slope = (1 - knee) / 6260
    exact = [low, (knee - low) / 25, knee - 2500 * slope, slope * 100]
    down = [Fraction(floor(specific * each * 100), 100) for each in exact]
    revenue = 8000 * (down[0] + down[2]) + 120_000 * down[1] + 400_000 * down[3]
    nearest = pool.tariffs("tso-pool", 2025).forecast_revenue
    pool.record(event("uniform_rounding_agreed", "tso-pool", year=2024, rounding="down"))
    assert pool.tariffs("tso-pool", 2025).forecast_revenue == revenue < min(nearest, 4_000_000)
