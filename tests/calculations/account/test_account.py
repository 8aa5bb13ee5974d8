"""§ 5 ARegV in its four regimes. Worked figures are from a separate calculation."""

from decimal import Decimal
from fractions import Fraction

import pytest

from regledger import MissingInput
from support import (
    NET,
    account,
    approved,
    cap,
    decision,
    euros,
    event,
    noted,
    rate,
    registered,
    revenue,
)


@pytest.mark.parametrize(
    ("year", "percent", "balance", "first", "amounts"),
    [
        (2012, "3.25", 1_000_000, 2014, "236700.63 229989.38 223278.13 216566.88 209855.63"),
        (2016, "2.12", 1_000_000, 2018, "181129.58 " * 6),
        (2020, "0.74", 1_003_700, 2022, "340782.05 " * 3),
        (2024, "0.79", 1_003_950, 2027, "343985.05 " * 3),
    ],
)
@pytest.mark.parametrize("sign", [1, -1])
def test_each_regime_releases_its_balance(ledger, year, percent, balance, first, amounts, sign):
    ledger.record(
        [registered(), rate(year, Decimal(percent) / 100), approved(year, sign * balance)]
    )
    row = account(ledger, year)
    assert row.annuities == {y: sign * a for y, a in enumerate(euros(*amounts.split()), first)}
    assert row.schedule[-1].closing == 0
    assert abs(row.schedule[-1].remainder) <= Decimal("0.05")


@pytest.mark.parametrize(
    ("sector", "year", "released"),
    [
        ("electricity", 2011, []),
        ("electricity", 2012, range(2014, 2019)),
        ("gas", 2011, range(2013, 2018)),
        ("gas", 2012, []),
        ("electricity", 2015, []),
        ("electricity", 2016, range(2018, 2024)),
        ("gas", 2016, range(2018, 2023)),
        ("gas", 2017, range(2019, 2022)),
        ("electricity", 2020, range(2022, 2025)),
        ("electricity", 2021, range(2024, 2027)),
        ("gas", 2027, range(2030, 2033)),
    ],
)
def test_a_balance_is_released_in_the_years_of_its_regime(ledger, sector, year, released):
    ledger.record([registered(sector=sector), approved(year, 90_000)])
    assert account(ledger, year).annuities == {y: 90_000 // len(released) for y in released}


def test_the_annuity_is_the_closed_formula(ledger):
    ledger.record([registered(), rate(2018, "0.05"), approved(2018, 1_000_000)])
    i = Fraction(5, 100)
    expected = 1_050_000 * i / (1 - (1 + i) ** -3) / (1 + i / 2)
    assert account(ledger, 2018).annuities[2020] == round(expected, 2)


def test_the_lines_of_a_year_add_up_and_bear_half_a_years_interest(ledger):
    ledger.record([registered(), decision(), rate(2024, "0.02"), revenue(2024, 950_000)])
    ledger.record(
        [
            event("capital_surcharge_approved", year=2024, amount=30_000),
            event("capital_surcharge_settled", year=2024, amount=26_000),
            event("subsidy_received", year=2024, reference="May", amount=5_000),
            event(
                "account_item_reported", year=2024, kind="metering", label="Meters", amount=-1_000
            ),
        ]
    )
    row = account(ledger, 2024)
    assert [line.amount for line in row.lines] == [1_030_000, -950_000, -5_000, -4_000, -1_000]
    assert [row.difference, row.interest, row.balance] == euros(70_000, 700, 70_700)
    assert row.status == "computed"


def test_a_settlement_without_an_approved_surcharge_is_named_and_not_booked(ledger):
    ledger.record([registered(), decision(), revenue(2024, 1_000_000)])
    ledger.record(event("capital_surcharge_settled", year=2024, amount=26_000))
    assert account(ledger, 2024).difference == 0
    assert noted(account(ledger, 2024), "capital_surcharge_settled has no effect")


def test_the_account_runs_until_2016_and_each_later_year_stands_alone(ledger):
    ledger.record([registered(), decision(2), *(rate(y, "0.1") for y in range(2014, 2018))])
    ledger.record([revenue(2015, 990_000), revenue(2016, 980_000), revenue(2017, 990_000)])
    assert [account(ledger, year).balance for year in (2015, 2016, 2017)] == [
        10_500,
        10_500 + 1_050 + 21_000,
        10_500,
    ]


def test_the_second_running_account_starts_from_zero(ledger):
    ledger.record([registered(), decision(1), revenue(2012, 900_000), revenue(2013, 999_000)])
    assert account(ledger, 2013).balance == 1_000


def test_an_approval_in_mid_run_opens_the_next_year_and_open_years_bear_interest(ledger):
    ledger.record([registered(), decision(2), approved(2014, 1_000), rate(2015, "0.1")])
    ledger.record(revenue(2016, 999_950))
    assert (account(ledger, 2015).status, account(ledger, 2015).balance) == ("open", 1_100)
    assert account(ledger, 2016).balance == 1_150
    assert noted(account(ledger, 2016), "stand-ins")


def test_an_open_year_releases_nothing_and_the_cap_says_so(ledger):
    ledger.record([registered(), decision()])
    row = account(ledger, 2024)
    assert (row.status, row.difference, row.annuities) == ("open", None, {})
    assert noted(cap(ledger, 2027), "Nothing is released", "2024")


def test_the_releases_of_all_vintages_meet_in_the_cap(ledger):
    ledger.record([registered(), decision(), approved(2020, 300), approved(2021, -3_000)])
    ledger.record([approved(2022, 30_000), revenue(2024, 1_000_000 - 900 - 300_000)])
    releases = [row.terms.account_release for row in ledger.caps(NET).years]
    assert releases == [-900, 9_000, 9_000, 110_000, 100_000]


def test_an_approved_balance_binds_and_ours_stays_beside_it(ledger):
    ledger.record([registered(), decision(), revenue(2024, 970_000), approved(2024, 27_000)])
    row = account(ledger, 2024)
    assert (row.status, row.balance, row.deviation) == ("approved", 30_000, 3_000)
    assert (row.annuities[2027], row.computed_annuities[2027]) == (9_000, 10_000)
    assert cap(ledger, 2027).cap == 1_009_000


def test_approved_annuities_bind_and_the_schedule_shows_what_they_leave(ledger):
    ledger.record([registered(), decision(), approved(2021, 900, annuities={2025: 500, 2028: 100})])
    assert [row.terms.account_release for row in ledger.caps(NET).years] == [0, 500, 0, 0, 100]
    row = account(ledger, 2021)
    assert (row.schedule[-1].remainder, row.schedule[-1].closing) == (300, 0)
    assert noted(row, "does not clear")


def test_the_decisions_release_binds_for_the_first_account(ledger):
    fixed = dict(enumerate(("236700.63", "229989.38", "223278.13", "216566.88", "209855.63"), 2014))
    ledger.record([registered(), decision(1), revenue(2012, 999_000), rate(2012, "0.0325")])
    ledger.record(decision(2, account_release=fixed))
    assert cap(ledger, 2014).terms.account_release == Decimal("236700.63")
    assert abs(account(ledger, 2012).schedule[0].opening - 1_000_000) <= Decimal("0.05")


def test_the_totals_hold_every_vintage_until_it_is_released(ledger):
    ledger.record([registered(), approved(2020, 300), approved(2021, -3_000)])
    totals = {
        row.year: (row.receivable, row.liability, row.total) for row in ledger.account(NET).totals
    }
    assert totals == {
        2020: (300, 0, 300),
        2021: (300, -3_000, -2_700),
        2022: (200, -3_000, -2_800),
        2023: (100, -3_000, -2_900),
        2024: (0, -2_000, -2_000),
        2025: (0, -1_000, -1_000),
        2026: (0, 0, 0),
    }


@pytest.mark.parametrize(
    ("year", "amount", "flagged"),
    [(2015, 1_050_000, False), (2015, 1_050_001, True), (2015, 949_999, True), (2016, 1, False)],
)
def test_missing_the_cap_by_over_five_percent_is_flagged_under_the_old_text(
    ledger, year, amount, flagged
):
    ledger.record([registered(), decision(2), revenue(year, amount)])
    assert noted(account(ledger, year), "5 %") == flagged


class TestRate:
    @pytest.fixture(autouse=True)
    def _balance(self, empty):
        empty.record([registered(), approved(2020, 1_000)])

    def test_ten_yields_each_rounded_to_one_decimal_give_the_rate(self, empty):
        yields = dict.fromkeys(range(2011, 2020), "0.0104") | {2020: "0.0205"}
        empty.record(
            [event("bond_yield_published", "public", year=y, rate=r) for y, r in yields.items()]
        )
        assert account(empty, 2020).rate == Decimal("0.0111")
        empty.record(rate(2020, "0.0074"))
        assert account(empty, 2020).rate == Decimal("0.0074")

    def test_the_last_known_rate_stands_in_with_a_note(self, empty):
        empty.record([rate(2018, "0.0134"), rate(2021, "0.0047")])
        assert account(empty, 2020).rate == Decimal("0.0134")
        assert noted(account(empty, 2020), "that of 2018 stands in")

    def test_without_any_rate_the_missing_event_is_named(self, empty):
        with pytest.raises(MissingInput, match="account_rate_published"):
            empty.account(NET)
