"""The surcharge, base-year costs and the deduction. Expected values are worked out here."""

from decimal import Decimal
from fractions import Fraction

import pytest

from regledger import MissingInput, NoRuleInForce
from regledger.figures import constant
from regledger.law.capital import network_costs
from support import NET, account, asset, cap, decision, event, invested, noted, registered, revenue

CABLE = "Kabel 1 kV"


def rates(period=4, equity="0.05", debt="0.025", **further):
    data = {"sector": "electricity", "equity": equity, "debt": debt, "equity_old_assets": "0.04"}
    return event("capital_rates_set", "public", period=period, **data | further)


def sheet(year, **stocks):
    return event("balance_sheet_reported", year=year, **stocks)


def series(name, **values):
    return [
        event("asset_index_published", "public", series=name, year=int(y[1:]), value=v)
        for y, v in values.items()
    ]


def value(ledger, figure, year, of=None):
    return ledger.explain(NET, figure, year, of=of, depth=0).derivation.value


@pytest.fixture
def net(ledger):
    ledger.record([registered(), decision(trade_tax_multiplier=4), rates(), rates(3)])
    return ledger


class TestSurcharge:
    def test_assets_land_contributions_and_construction(self, net):
        net.record(
            [
                invested(2021, asset(CABLE, 9_000_000, 40)),
                invested(
                    2022,
                    asset(CABLE, 400_000, 40),
                    asset("Software", 9_000, 2),
                    contributions=20_000,
                ),
                invested(2023, under_construction=30_000),
                invested(2024, asset("Grundstücke", 50_000), under_construction=10_000),
            ]
        )
        base = 375_000 + 0 - 17_500 + 25_000 + 20_000
        answer = net.capital_surcharge(NET, 2024)
        assert (answer.depreciation, answer.interest) == (10_000, base * Decimal("0.035"))
        assert answer.trade_tax == base * Decimal("0.02") * Decimal("0.14")
        assert answer.amount == answer.depreciation + answer.interest + answer.trade_tax
        assert noted(answer, "Software", "3 to 5 years", "has 2")

    def test_each_acquisition_year_keeps_its_rates(self, net):
        net.record([invested(year, asset("Grundstücke", 1000)) for year in (2023, 2024, 2025)])
        net.record(rates(equity="0.1", debt="0.1", acquisition_year=2024))
        answer = net.capital_surcharge(NET, 2026)
        assert answer.interest == 35 + 100 + 35
        assert noted(answer, "equity rate", "period's stands in for: 2025.")
        assert noted(answer, "debt rate", "period's stands in for: 2025.")
        assert noted(answer, "No investments", "2022, 2026")

    def test_a_disposal_a_lessor_and_a_measure(self, net):
        net.record(
            [
                invested(
                    2022,
                    asset(CABLE, 4000, 40, disposed_in=2024),
                    asset(CABLE, 7, 40, measure="North"),
                ),
                invested(2022, asset("Grundstücke", 1000), owner="Town"),
                sheet(2021, owner="Town", trade_tax_multiplier=2),
            ]
        )
        first, second = (net.capital_surcharge(NET, year) for year in (2024, 2025))
        assert (first.depreciation, first.interest) == (0, (1900 + 1000) * Decimal("0.035"))
        assert (second.interest, second.trade_tax) == (35, Decimal("1.40"))

    def test_it_is_a_forecast_until_approved_and_settles_once_all_years_are_actual(self, net):
        land = asset("Grundstücke", 100_000)
        net.record([invested(2022, land), invested(2023), invested(2024, land, basis="planned")])
        assert (cap(net, 2024).cap, cap(net, 2024).surcharge_forecast) == (1_000_000, 5_670)
        net.record(
            [event("capital_surcharge_approved", year=2024, amount=5_600), revenue(2024, 1_005_600)]
        )
        assert (cap(net, 2024).surcharge_forecast, account(net, 2024).difference) == (None, 0)
        assert net.capital_surcharge(NET, 2024).deviation == 70
        net.record(invested(2024))
        assert account(net, 2024).difference == 3_780 - 5_600
        net.record(event("capital_surcharge_settled", year=2024, amount=5_000))
        assert account(net, 2024).difference == -600

    def test_what_it_cannot_do_is_named(self, net):
        with pytest.raises(MissingInput, match="investments_reported"):
            net.capital_surcharge(NET, 2024)
        with pytest.raises(NoRuleInForce):
            net.capital_surcharge(NET, 2018)


class TestNetworkCosts:
    def test_the_return_on_equity_of_bk8_21_03785(self, shipped):
        # Land keeps its value, and this building's mean residual value is half its cost.
        old = asset("Betriebsgebäude", 2 * 1_839_523, 53)
        land = [asset("Grundstücke", 3_446_601)]
        stocks = {"current_assets": 121_467, "deductible_capital": 1_818_808}
        shipped.record(
            [
                registered(),
                invested(1995, old),
                invested(2010, *land),
                sheet(2020, **stocks),
                sheet(2021, **stocks),
            ]
        )
        shipped.record(series("commercial_buildings", y1995=100, y2021="132.96"))
        assert value(shipped, "old_at_cost", 2021) == 1_839_523
        # The index factor has four decimals, which leaves 27 euros to the printed 2,445,857.
        assert abs(value(shipped, "old_at_replacement", 2021) - 2_445_857) < 30
        assert abs(shipped.network_costs(NET, 2021).equity_return - 128_176) <= 1

    def test_the_five_steps_of_bk8_21_03785_from_its_printed_inputs(self):
        stocks = 1_839_523, 2_445_857, 3_446_601, 121_467, 0, 1_818_808
        capital = network_costs.Capital(*map(constant, stocks))
        ratio = network_costs.equity_ratio(capital, 2021, "")
        printed_rates = network_costs.ReturnRates(
            *(constant(Decimal(r)) for r in ("0.0507", "0.0351", "0.0171"))
        )
        result = network_costs.equity_return(capital, ratio, printed_rates, 2021, "")
        assert ratio.value == Decimal("0.4")
        for ours, printed in (
            (result.assets, 5_650_124),
            (result.equity, 3_831_316),
            (result.amount, 128_176),
        ):
            assert abs(ours.value - printed) < 1

    def test_claimed_cut_and_recognised(self, net):
        def spent(kind, amount, cut=0):
            return event(
                "expense_reported", year=2021, kind=kind, label=kind, amount=amount, cut=cut
            )

        net.record(
            [
                invested(2021, asset(CABLE, 80_000, 40)),
                sheet(2020, loans=50_000),
                sheet(2021, loans=76_400),
            ]
        )
        net.record(
            [
                spent("expense", 1000, 100),
                spent("losses", 70),
                spent("income", 300, -5),
                spent("depreciation", 2500),
            ]
        )
        answer = net.network_costs(NET, 2021)
        # A mean of 79,000 less loans of 63,200 leaves 20 % of equity.
        assert (answer.depreciation, answer.equity_return, answer.trade_tax) == (
            2000,
            790,
            Decimal("110.60"),
        )
        assert answer.recognised == 900 + 70 - 305 + 2000 + 790 + Decimal("110.60")
        assert (answer.cut, answer.deviation) == (100 + 5 + 500, answer.recognised - 1_000_000)

    def test_old_assets_take_a_chained_mix_with_the_equity_ratio(self, net):
        net.record(
            [
                invested(1990, asset(CABLE, 40_000, 40)),
                invested(1950, asset(CABLE, 5, 40)),
                sheet(2021),
            ]
        )
        with pytest.raises(MissingInput, match="sewers for 2021"):
            net.network_costs(NET, 2021)
        net.record(
            series("sewers", y1990=50, y2021=100) + series("conductors", y1995=80, y2021=100)
        )
        net.record(series("cables", y1990=150, y1995=200))
        factor = round(100 / (Fraction("0.7") * 50 + Fraction("0.3") * 60), 4)
        assert net.network_costs(NET, 2021).depreciation == round(600 + 400 * factor, 2)

    @pytest.mark.parametrize(
        ("history", "depreciation"),
        [
            ({"life_changed_in": 2020, "new_life": 25}, 2000),  # 30,000 over 15 years
            ({"life_changed_in": 2021, "new_life": 5}, 29_000),  # all that is left, and no more
            ({"life_changed_in": 2015, "new_life": 10}, 0),
            ({"residual_year": 2016, "residual_value": 16_500}, 500),  # over 33 years
        ],
    )
    def test_a_change_of_life_spreads_the_residual_value(self, net, history, depreciation):
        net.record([invested(2010, asset(CABLE, 40_000, 40, **history)), sheet(2021)])
        assert net.network_costs(NET, 2021).depreciation == depreciation

    @pytest.mark.parametrize(
        ("scope", "carried"), [("network", [70, 70, 70, 0]), ("offshore", [210, 0, 0, 0])]
    )
    def test_a_balance_outside_any_cap_enters_later_costs(self, ledger, scope, carried):
        ledger.record([registered(role="transmission"), decision(), rates()])
        for year in range(2024, 2029):
            ledger.record(
                event(
                    "expense_reported",
                    year=year,
                    scope=scope,
                    kind="expense",
                    label="All",
                    amount=1000,
                )
            )
        ledger.record(
            event("cost_recovery_reported", year=2024, scope=scope, amount=800, rate="0.1")
        )
        answers = [
            ledger.network_costs(NET, y, offshore=scope == "offshore") for y in range(2024, 2029)
        ]
        assert answers[0].balance == 210
        assert [answer.recognised - 1000 for answer in answers[1:]] == carried
        assert cap(ledger, 2025).cap == 1_000_000


class TestDeduction:
    @staticmethod
    def capital_costs(mean, depreciation=1000):
        """All equity: 40 % at 5 % and the rest at 2.5 %, with trade tax at 14 %."""
        return depreciation + mean * Decimal("0.035") * Decimal("1.14")

    def test_each_owner_apart_and_never_below_zero(self, net):
        net.record(
            [
                invested(2018, asset(CABLE, 40_000, 40)),
                invested(2021, under_construction=2_000),
                sheet(2021),
            ]
        )
        net.record(invested(2020, asset("Grundstücke", 50_000), owner="Town", contributions=40_000))
        expected = self.capital_costs(36_500 + 1_000) - self.capital_costs(33_500)
        assert net.capital_deduction(NET, 4).computed[2024] == expected
        assert cap(net, 2024).cap == 1_000_000 - expected
        net.record(decision(trade_tax_multiplier=4, capital_cost_deduction={2024: 150}))
        assert (cap(net, 2024).cap, net.capital_deduction(NET, 4).deviation) == (
            999_850,
            {2024: expected - 150},
        )

    def test_other_stocks_and_interest_fall_with_the_assets(self, net):
        net.record(
            [
                invested(2021, asset("Hardware", 8_000, 8)),
                sheet(2021, current_assets=1_500, loans=7_200),
            ]
        )
        net.record(
            event("expense_reported", year=2021, kind="debt_interest", label="Bank", amount=300)
        )
        # The mean falls from 7,500 to 4,500, and the equity of 1,800 with it.
        assert net.capital_deduction(NET, 4).computed[2024] == (Decimal("102.6") + 300) * Decimal(
            "0.4"
        )

    @pytest.mark.parametrize(
        ("role", "period", "acquired", "is_exempt"),
        [
            ("distribution", 3, 2006, False),
            ("distribution", 3, 2007, True),
            ("distribution", 4, 2007, False),
            ("transmission", 4, 2006, False),
            ("transmission", 4, 2021, True),
        ],
    )
    def test_the_transitions_keep_some_years_as_they_were(
        self, ledger, role, period, acquired, is_exempt
    ):
        ledger.record(
            [registered(role=role), rates(period), invested(acquired, asset(CABLE, 40_000, 40))]
        )
        ledger.record(sheet(2016 if period == 3 else 2021))
        assert set(map(bool, ledger.capital_deduction(NET, period).computed.values())) == {
            not is_exempt
        }

    def test_the_relief_of_bk8_21_03572(self, ledger):
        ledger.record(
            [registered(), decision(total_costs=10**7, capital_cost_deduction={2024: 1_890_845})]
        )
        ledger.record(event("deduction_relief_approved", differences={2024: 577_021}))
        assert abs(cap(ledger, 2024).factors.capital_cost_deduction - 1_429_229) < 1

    def test_the_relief_from_the_register_fades_over_the_period(self, net):
        net.record([invested(2010, asset(CABLE, 40_000, 40)), sheet(2021)])
        plain = net.capital_deduction(NET, 4).computed
        net.record(event("deduction_relief_approved"))
        relieved = net.capital_deduction(NET, 4).computed
        assert [round(relieved[y] / plain[y], 3) * 5 for y in plain] == [1, 2, 3, 4, 5]
