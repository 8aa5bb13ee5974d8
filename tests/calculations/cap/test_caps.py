"""The terms of the cap. Expected values are worked out here from Anlage 1 ARegV."""

from decimal import ROUND_DOWN, Decimal, localcontext
from fractions import Fraction

import pytest

from regledger import Ledger, MissingInput, NoRuleInForce
from support import (
    NET,
    cap,
    caps,
    decision,
    euros,
    event,
    index,
    keyed,
    noted,
    registered,
    retraction,
)


@pytest.mark.parametrize(
    ("sector", "period", "years", "first", "last"),
    [
        ("electricity", 1, range(2009, 2014), "982000", "910000"),  # a tenth a year
        ("gas", 1, range(2009, 2013), "980000", "920000"),  # a ninth a year
        ("electricity", 2, range(2014, 2019), "964000", "820000"),
        ("gas", 2, range(2013, 2018), "964000", "820000"),
        ("electricity", 3, range(2019, 2024), "964000", "820000"),
        ("gas", 3, range(2018, 2023), "964000", "820000"),
        ("electricity", 4, range(2024, 2029), "964000", "820000"),
        ("gas", 4, range(2023, 2028), "964000", "820000"),
    ],
)
def test_inefficiency_is_removed_step_by_step(ledger, sector, period, years, first, last):
    ledger.record([registered(sector=sector), decision(period, efficiency="0.82")])
    rows = ledger.caps(NET).years
    assert [row.year for row in rows] == list(years)
    assert [rows[0].cap, rows[-1].cap] == euros(first, last)


def test_every_term_of_period_4_together(ledger):
    ledger.record(
        [
            registered(),
            index(2021, "103.1"),
            index(2024, "119.3"),
            event(
                "productivity_factor_set", "public", period=4, sector="electricity", rate="0.0086"
            ),
            decision(
                efficiency="0.9",
                non_controllable={"training": 200_000},
                volatile_costs={"losses": 50_000},
                efficiency_bonus=10_000,
                capital_cost_deduction={2026: 30_000},
            ),
            event("capital_surcharge_approved", year=2026, amount=40_000),
            event("quality_element_set", year=2026, amount=-5_000),
            event(
                "volatile_cost_reported", year=2026, kind="losses", basis="planned", amount=57_000
            ),
            event("cap_adjustment_granted", year=2026, kind="hardship", label="Flood", amount=900),
            event("cap_adjustment_granted", year=2026, kind="other", label="Court", amount=-20),
        ]
    )
    rest = Fraction(1_000_000 - 200_000 - 30_000)
    basis = rest * Fraction("0.9") + Fraction(2, 5) * rest * Fraction("0.1") + Fraction(10_000, 5)
    indexed = basis * (Fraction("119.3") / Fraction("103.1") - (Fraction("1.0086") ** 3 - 1))
    row = cap(ledger, 2026)
    assert row.cap == round(200_000 + indexed + 40_000 - 5_000 + 7_000 + 900 - 20, 2)
    assert row.terms.indexed_costs == round(indexed, 2)
    assert [row.terms.hardship, row.terms.other_adjustments] == euros(900, -20)
    assert sum(row.terms.model_dump().values()) == row.cap


def test_the_determined_cap_keeps_the_decisions_own_factor_and_takes_no_adjustment(ledger):
    ledger.record([registered(), decision(3, productivity_factor="0.01")])
    ledger.record(event("quality_element_set", year=2020, amount=5_000))
    assert caps(ledger, field="determined")[:2] == euros(990_000, 979_900)
    assert caps(ledger)[:2] == euros(1_000_000, 1_005_000)


def test_a_network_that_won_its_appeal_has_its_own_productivity_factor(ledger):
    ledger.record([registered(), decision(), registered("other"), decision(stream="other")])
    factor = {"period": 4, "sector": "electricity"}
    ledger.record(event("productivity_factor_set", NET, "2025-01-01", rate="0.005", **factor))
    ledger.record(event("productivity_factor_set", "public", "2025-06-01", rate="0.01", **factor))
    assert [cap(ledger, 2024).cap, cap(ledger, 2024, "other").cap] == euros(995_000, 990_000)


GRANTS = {
    "expansion_factor_approved": {"factor": "1.01"},
    "capital_surcharge_approved": {"amount": 10_000},
    "quality_element_set": {"amount": 10_000},
}


@pytest.mark.parametrize(
    ("grant", "role", "procedure", "period", "year", "counts"),
    [
        ("expansion_factor_approved", "distribution", "regular", 2, 2018, True),
        ("expansion_factor_approved", "distribution", "simplified", 1, 2011, True),
        ("expansion_factor_approved", "distribution", "regular", 3, 2019, False),
        ("expansion_factor_approved", "transmission", "regular", 2, 2018, False),
        ("capital_surcharge_approved", "distribution", "regular", 2, 2018, False),
        ("capital_surcharge_approved", "distribution", "simplified", 3, 2019, True),
        ("capital_surcharge_approved", "transmission", "regular", 3, 2023, False),
        ("capital_surcharge_approved", "transmission", "regular", 4, 2024, True),
        ("quality_element_set", "distribution", "regular", 4, 2024, True),
        ("quality_element_set", "distribution", "simplified", 4, 2024, False),
        ("quality_element_set", "transmission", "regular", 4, 2024, False),
    ],
)
def test_a_grant_counts_where_the_law_has_it_and_is_noted_elsewhere(
    ledger, grant, role, procedure, period, year, counts
):
    share = {"flat_share": 0} if procedure == "simplified" else {}
    ledger.record([registered(role=role), decision(period, procedure=procedure, **share)])
    ledger.record(event(grant, year=year, **GRANTS[grant]))
    row = cap(ledger, year)
    assert row.cap == (1_010_000 if counts else 1_000_000)
    assert noted(row, grant, "no effect") != counts


@pytest.mark.parametrize(
    ("field", "role", "period", "year", "change"),
    [
        ("capital_cost_deduction", "distribution", 2, 2018, 0),
        ("capital_cost_deduction", "distribution", 3, 2019, -5_000),
        ("capital_cost_deduction", "transmission", 3, 2023, 0),
        ("capital_cost_deduction", "transmission", 4, 2024, -5_000),
        ("efficiency_bonus", "distribution", 2, 2018, 0),
        ("efficiency_bonus", "distribution", 3, 2019, 1_000),
        ("efficiency_bonus", "transmission", 4, 2024, 0),
        ("account_release", "distribution", 2, 2014, 5_000),
        ("account_release", "distribution", 3, 2019, 0),
    ],
)
def test_a_part_of_a_decision_counts_where_the_law_has_it(
    ledger, field, role, period, year, change
):
    value = 5_000 if field == "efficiency_bonus" else {year: 5_000}
    ledger.record([registered(role=role), decision(period, **{field: value})])
    row = cap(ledger, year)
    assert row.cap == row.determined == 1_000_000 + change
    assert noted(row, field, "no effect") == (not change)


@pytest.mark.parametrize(
    ("period", "further", "expected"),
    [(2, {}, 450_000), (1, {"flat_share": "0.2"}, 200_000), (3, {}, 50_000 + 300_000 + 20_000)],
)
def test_the_simplified_procedure_takes_a_flat_share(ledger, period, further, expected):
    items = {"upstream_network": 300_000, "avoided_charges": 20_000, "inverter_retrofit": 700}
    ledger.record(registered())
    ledger.record(decision(period, procedure="simplified", non_controllable=items, **further))
    assert ledger.caps(NET).years[0].terms.non_controllable == expected


class TestPriceIndex:
    @pytest.fixture(autouse=True)
    def _network(self, empty):
        empty.record([registered(), decision(3)])

    def test_a_rebasing_does_not_move_a_cap_that_had_begun(self, empty):
        old, new = {"base": 2010, "on": "2018-01-31"}, {"base": 2015, "on": "2019-02-28"}
        empty.record([index(2016, 200, **old), index(2017, 204, **old)])
        empty.record([index(2016, 100, **new), index(2017, 103, **new), index(2018, 105, **new)])
        assert caps(empty)[:2] == euros(1_020_000, 1_050_000)

    def test_a_correction_keeps_the_base_that_the_first_publication_chose(self, empty):
        for base, value in ((2010, 101), (2015, 102)):
            empty.record(
                [index(2016, 100, base, on="2018-01-31"), index(2017, value, base, on="2018-01-31")]
            )
        empty.record(index(2017, 103, 2015, on="2020-05-05"))
        assert cap(empty, 2019).cap == 1_030_000

    def test_an_unpublished_index_is_projected_by_the_last_rise_and_noted(self, empty):
        empty.record([index(2016, 100), index(2017, 100), index(2018, 110)])
        assert caps(empty) == euros(1_000_000, 1_100_000, 1_210_000, 1_331_000, 1_464_100)
        assert [noted(row, "projected") for row in empty.caps(NET).years] == [0, 0, 1, 1, 1]

    def test_without_the_base_year_the_missing_event_is_named(self, empty):
        with pytest.raises(MissingInput, match=r"price_index_published.*base year 2016"):
            empty.caps(NET)


def test_an_unconfirmed_figure_is_noted_until_the_user_records_the_published_one(shipped):
    shipped.record([registered(), decision(2)])
    assert noted(cap(shipped, 2017), "unconfirmed", "price index 2015")
    assert not noted(cap(shipped, 2016), "unconfirmed")
    shipped.record(index(2015, "106.9", 2010, on="2016-01-19"))
    assert not noted(cap(shipped, 2017), "unconfirmed")


def test_an_event_for_a_period_without_a_decision_is_named(ledger):
    ledger.record([registered(), decision(3), event("quality_element_set", year=2025, amount=1)])
    assert noted(ledger.caps(NET), "quality_element_set for 2025", "cap_determined")
    with pytest.raises(MissingInput, match=r"cap_determined.*period 4"):
        cap(ledger, 2025)


def test_gas_caps_end_in_2032(ledger):
    ledger.record([registered(sector="gas"), decision()])
    with pytest.raises(NoRuleInForce, match="after period 5"):
        cap(ledger, 2033)


def test_retracting_an_event_mends_the_question_that_it_broke(empty):
    empty.record([registered(), decision(3), index(2016, 100), index(2017, 100)])
    empty.record(keyed("early", decision(2)))
    with pytest.raises(MissingInput):
        empty.caps(NET)
    empty.record(retraction("early"))
    assert caps(empty) == [1_000_000] * 5


def test_the_callers_decimal_settings_move_no_figure(demo, demo_location):
    def ask(ledger):
        name = "musterstadt-strom"
        return (
            ledger.caps(name),
            ledger.account(name),
            ledger.explain(name, "cap", 2026),
            ledger.changes(name, from_as_of="2026-01-01"),
            ledger.congestion(2024),
            ledger.equalisation(2025),
        )

    with localcontext(prec=3, rounding=ROUND_DOWN), Ledger(demo_location) as fresh:
        coarse = ask(fresh)
    assert coarse == ask(demo)


def test_half_a_cent_is_rounded_away_from_zero(ledger):
    ledger.record([registered(), decision(total_costs="1000000.005")])
    assert cap(ledger, 2024).cap == Decimal("1000000.01")


def test_a_year_that_lacks_what_its_neighbour_has_is_noted(ledger):
    ledger.record([registered(), decision(2, account_release={2014: 5})])
    ledger.record(event("expansion_factor_approved", year=2016, factor="1.05"))
    assert noted(cap(ledger, 2015), "names no amount", "2012")
    assert [noted(row, "expansion factor") for row in ledger.caps(NET).years] == [0, 0, 0, 1, 1]
