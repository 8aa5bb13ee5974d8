"""Base-year costs as the regulator reviews them, and entered as its decisions print them."""

import json
from decimal import Decimal
from pathlib import Path

import pytest

from regledger import MissingInput
from support import NET, asset, cap, decision, event, invested, noted, outside, refusal, registered

CABLE, LAND = "Kabel 1 kV", "Grundstücke"
YEARS = (2020, 2021, 2023, 2024, 2025, 2026, 2027, 2028)


def sheets(stream=NET, **stocks):
    return [event("balance_sheet_reported", stream, year=y, **stocks) for y in (2020, 2021)]


def expense(kind, amount, **further):
    return event("expense_reported", year=2021, kind=kind, label=kind, amount=amount, **further)


def book_values(kind, acquired, values, written_off=None, stream=NET, **further):
    """In the columns of a decision: the residual values of YEARS, and 2021 and 2024 to 2028."""
    data = {"kind": kind, "label": f"{kind} {acquired}", "acquisition_year": acquired}
    data["residual_values"] = dict(zip(YEARS, values, strict=True))
    data["depreciation"] = dict(
        zip((2021, *YEARS[3:]), written_off or (), strict=bool(written_off))
    )
    return event("book_values_reported", stream, year=2021, **data, **further)


def within(euros, ours, printed):
    return all(abs(one - other) <= euros for one, other in zip(ours, printed, strict=True))


@pytest.fixture
def net(ledger):
    rates = {"equity": "0.0507", "equity_old_assets": "0.0351", "debt": "0.0171"}
    ledger.record(event("capital_rates_set", "public", period=4, sector="electricity", **rates))
    ledger.record([registered(), decision()])
    return ledger


def test_the_subtotals_of_bk8_21_03785_give_its_costs_and_deductions(ledger, net):
    """Anlage 6-1, with no register. Damaged digits follow from the printed sums and means."""
    old = book_values(
        "fixed_assets",
        2005,
        (1890020, 1705563, 1353454, 1198833, 1063361, 938127, 814676, 695370),
        (184456, 154622, 135471, 125234, 123451, 119306),
        replacement_values=dict(
            zip(
                YEARS,
                (2529326, 2278926, 1802152, 1594801, 1414347, 1248694, 1085602, 928029),
                strict=True,
            )
        ),
        replacement_depreciation=dict(
            zip((2021, *YEARS[3:]), (250400, 207351, 180454, 165654, 163092, 157573), strict=True)
        ),
    )
    new = (3540696, 3280262, 2775781, 2551210, 2358198, 2179119, 2003992, 1838093)
    contributions = (1275417, 1178267, 993056, 904841, 818634, 736124, 656898, 581205)
    name = "velten-strom"
    rows = [
        old,
        book_values("fixed_assets", 2021, new),
        book_values("land", 2005, [41731] * 8),
        book_values("land", 2021, [8455, *[8505] * 7]),
        book_values("under_construction", 2021, [20837, 34448, *[0] * 6]),
        book_values("contributions", 2021, contributions),
        event(
            "balance_sheet_reported", year=2020, current_assets=136655, deductible_capital=757418
        ),
        event(
            "balance_sheet_reported",
            year=2021,
            current_assets=106278,
            deductible_capital=426513,
            trade_tax_multiplier="3.45",
        ),
    ]
    ledger.record([registered(name), *(row | {"stream": name} for row in rows)])
    costs = ledger.network_costs(name, 2021)
    assert within(
        1, (costs.depreciation, costs.equity_return, costs.trade_tax), (471268, 128176, 15477)
    )
    printed = (106509, 169764, 204069, 218017, 239601)
    assert within(2, ledger.capital_deduction(name, 4).computed.values(), printed)


# The intangibles that BK8-21-00766 depreciates, from its Anlage 6-3.
INTANGIBLES = [
    (2009, (5208, 4288, 2448, 1528, 608, 0, 0, 0), (920, 920, 920, 608, 0, 0)),
    (2010, (26500, 23500, 17500, 14500, 11500, 8500, 5500, 2500), [3000] * 6),
    (2012, (104182, 95252, 77392, 68462, 59532, 50602, 41672, 32742), [8930] * 6),
    (2013, (68816, 63488, 52832, 47504, 42176, 36848, 31520, 26192), [5328] * 6),
    (2021, (0, 50567, 48415, 47340, 0, 0, 0, 0), (1076, 1076, 0, 0, 0, 0)),
]


def test_the_register_of_bk8_21_00766_gives_its_printed_figures(shipped):
    name = "sachsenwald-strom"
    shipped.record(json.loads(outside("sachsenwald-with-intangibles.json").read_bytes())["events"])
    shipped.record(book_values("intangibles", *row, stream=name) for row in INTANGIBLES)
    costs = shipped.network_costs(name, 2021)
    ours = costs.depreciation, costs.equity_return, costs.trade_tax, costs.recognised
    assert within(3, ours, (1705716, 756788, 100918, 17497101))
    printed = (295290, 396159, 498616, 572717, 667605)
    assert within(3, shipped.capital_deduction(name, 4).computed.values(), printed)
    standardised = shipped.standardised_costs(name, 4)
    assert standardised.rate == Decimal("0.0116")
    assert within(3, (standardised.amount, standardised.standardised_costs), (2666315, 6792635))


def test_a_year_that_a_row_lacks_is_asked_for(net):
    row = book_values("intangibles", 2010, [9] * 8)
    del row["data"]["residual_values"][2026]
    net.record([row, *sheets()])
    with pytest.raises(MissingInput, match="lacks residual_values for 2026"):
        net.capital_deduction(NET, 4)
    assert "replacement_values" in refusal(net, book_values("fixed_assets", 2000, [9] * 8))


def test_subtotals_replace_the_register_with_a_note_and_give_no_standardised_costs(net):
    net.record([invested(2021, asset("Software", 300, 3), contributions=40), *sheets()])
    net.record([book_values("contributions", 2021, [9] * 8)])
    assert noted(net.network_costs(NET, 2021), "in place of the register", "contributions")
    net.record(book_values("fixed_assets", 2021, range(8_000, 0, -1_000)))
    with pytest.raises(MissingInput, match=r"misses its stated depreciation by 900\.00"):
        net.standardised_costs(NET, 4)


def test_a_base_year_takes_no_plan(net):
    net.record([invested(2021, asset("Software", 300, 3), basis="planned"), *sheets()])
    costs = net.network_costs(NET, 2021)
    assert (costs.depreciation, noted(costs, "no planned investments", "2021")) == (0, True)


def test_intangibles_open_at_zero_in_their_first_year(net):
    net.record([invested(2021, asset("Immaterielle Vermögensgegenstände", 1_000, 4)), *sheets()])
    assert net.network_costs(NET, 2021).depreciation == 250
    assert net.explain(NET, "new_assets", 2021).derivation.value == 375


def test_negative_equity_bears_the_rate_for_new_assets(net):
    net.record([invested(2000, asset(LAND, 1_000)), *sheets(deductible_capital=11_000)])
    assert net.network_costs(NET, 2021).equity_return == -507


def test_special_items_do_not_lower_the_assets_on_which_the_40_percent_are_taken(net):
    net.record([invested(2010, asset(LAND, 100_000)), *sheets(special_items_tax=10_000)])
    assert net.network_costs(NET, 2021).equity_return == 4 * 507 + 5 * 171


def test_a_disposal_earns_nothing_in_the_base_year_and_a_fifth_of_its_rest_is_an_expense(net):
    gone = (asset(CABLE, 40_000, 40, disposed_in=year) for year in (2016, 2021))
    net.record([invested(2010, *gone), *sheets()])
    costs = net.network_costs(NET, 2021)
    assert (costs.recognised, noted(costs, "A fifth of it counts once")) == (0, True)
    net.record(expense("disposals", 9_000, cut=8_000))
    assert net.network_costs(NET, 2021).recognised == 1_000
    net.record(expense("disposals", 9_000))
    # At the end of 2023, 26 of its 40 years are left.
    assert net.network_costs(NET, 2021).recognised == 26_000 / Decimal(5)


def test_a_written_off_row_may_have_a_negative_cost(net, cli, location):
    rows = "Anlagengruppe;Jahr;AK/HK;Nutzungsdauer\n"
    rows += "Kabel 1 kV;1970;-5.454,00;40\nKabel 1 kV;2010;400,00;40\n"
    Path("assets.csv").write_text(rows, encoding="utf-8")
    assert cli("import", "assets", "assets.csv", "--network", NET, "--db", location).status == 0
    net.record(sheets())
    assert net.network_costs(NET, 2021).depreciation == 10


def test_the_deduction_leaves_out_the_non_controllable_part_of_interest(net):
    net.record([invested(2020, asset("Software", 1, 3)), *sheets(deductible_capital="0.5")])
    net.record(expense("debt_interest", 1_000, cut=100, non_controllable_part=300))
    assert round(net.network_costs(NET, 2021).recognised) == 900
    assert round(net.capital_deduction(NET, 4).computed[2024]) == 600


@pytest.mark.parametrize(("fee", "recognised"), [(500, 500), (2_000, 800)])
def test_a_service_provider_counts_up_to_its_fee_and_has_no_deduction(net, fee, recognised):
    own = {"owner": "Service"}
    net.record([*sheets(), *sheets(deductible_capital=150, **own), expense("expense", 700, **own)])
    net.record([invested(2020, asset("Software", 300, 3), **own)])
    net.record(event("service_fee_reported", year=2021, amount=fee, **own))
    costs = net.network_costs(NET, 2021)
    assert (costs.claimed, costs.recognised) == (fee, recognised)
    deduction = net.capital_deduction(NET, 4)
    assert (deduction.computed[2024], noted(deduction, "service provider Service")) == (0, True)


def test_printed_factors_go_before_series_which_are_mixed_to_one_decimal(net, cli, location):
    net.record([invested(2000, asset("Ortsnetzstationen", 300_000, 30)), *sheets()])
    for name, then in (("sewers", "70.1"), ("producer_prices", "80.0")):
        net.record(
            event("asset_index_published", "public", series=name, year=year, value=value)
            for year, value in ((2000, then), (2021, 100))
        )

    def factor():
        return net.explain(NET, "index_factor", 2021, of="stations/2000").derivation.value

    assert factor() == round(100 / Decimal("76.5"), 4)
    table = "Jahr;Kabel;Stationen\n2021;1,0000;1,0000\n2000;1,3697;1,4388\n"
    Path("factors.csv").write_text(table, encoding="utf-8")
    assert (
        cli("import", "asset-index", "factors.csv", "--db", location, "--json").json["recorded"]
        == 2
    )
    assert factor() == Decimal("1.4388")
    assert len(net.events(type="index_factors_published").events) == 2


@pytest.mark.parametrize(("plain", "yearly"), [("-0.01", 4_000), ("-0.2", 0)])
def test_a_negative_super_efficiency_counts_in_the_mean(net, plain, yearly):
    net.record(event("super_efficiency_set", period=4, plain=plain, standardised="0.07"))
    assert cap(net, 2024).factors.yearly_bonus == yearly


class TestYearlyEquityRate:
    @staticmethod
    def rate(ledger, year):
        return ledger.explain(NET, "equity_rate", year).derivation.value

    @pytest.fixture
    def net(self, shipped):
        shipped.record([registered(), decision()])
        shipped.record(invested(year, asset(LAND, 1_000_000)) for year in range(2023, 2027))
        return shipped

    def test_it_ships_for_2024_and_2025_and_the_debt_rate_says_that_it_stands_in(self, net):
        answer = net.capital_surcharge(NET, 2025)
        assert answer.interest == 4 * (5_070 + 6_930 + 3_505) + 15 * 1_710
        assert noted(answer, "debt rate", "2024, 2025") and noted(
            answer, "unconfirmed", "2024, 2025"
        )

    def test_a_yield_gives_it_until_it_is_recorded(self, net):
        net.record(event("bond_yield_published", "public", year=2024, rate="0.029"))
        assert self.rate(net, 2024) == Decimal("0.0723")
        data = {"period": 4, "sector": "electricity", "acquisition_year": 2024, "equity": "0.07"}
        net.record(event("capital_rates_set", "public", **data))
        assert self.rate(net, 2024) == Decimal("0.07")
        net.record(event("capital_rates_set", "public", **data, role="distribution"))
        net.record(event("capital_rates_set", **data | {"equity": "0.09"}))
        assert self.rate(net, 2024) == Decimal("0.09")

    def test_the_first_quarter_stands_in_for_a_year_that_is_not_over(self, net):
        months = [f"2025-{month:02};2,00" for month in range(1, 13)]
        months += ["2026-01;2,90", "2026-02;3,00", "2026-03;3,10", "2026-04;9,00"]
        Path("yields.csv").write_text("\n".join([";BBK01.WU0017", *months]), encoding="utf-8")
        net.record(net.read_file("yields.csv", "bond-yields"))
        assert [self.rate(net, year) for year in (2025, 2026)] == [
            Decimal("0.0613"),
            Decimal("0.0736"),
        ]
