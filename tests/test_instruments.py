"""The smaller instruments, each from its inputs into the cap or the account."""

from decimal import Decimal

import pytest

from regledger import Forbidden, check_audit_file
from support import (
    NET,
    account,
    asset,
    cap,
    caps,
    cost,
    decision,
    event,
    index,
    invested,
    keyed,
    noted,
    rate,
    refusal,
    registered,
    retraction,
    revenue,
)


def free_capital(period, sector="electricity"):
    return event(
        "capital_rates_set",
        "public",
        period=period,
        sector=sector,
        equity=0,
        equity_old_assets=0,
        debt=0,
    )


def test_the_expansion_factor_is_the_weighted_mean_of_the_levels(ledger):
    levels = {
        "HS": {"weight": "0.2"},
        "NS": {
            "weight": "0.5",
            "base_area": 50,
            "area": 49,
            "base_connections": 1000,
            "connections": 1040,
        },
        "MS/NS": {"weight": "0.3", "base_load": 80, "load": 88},
    }
    ledger.record(
        [registered(), decision(2), event("supply_task_reported", year=2016, levels=levels)]
    )
    assert cap(ledger, 2016).cap == 1_000_000 + 10_000 + 30_000
    ledger.record(event("expansion_factor_approved", year=2016, factor="1.03"))
    assert cap(ledger, 2016).cap == 1_030_000
    assert ledger.instruments(NET).sections[0].lines[0].values[2].value == Decimal("0.01")


@pytest.mark.parametrize(("efficiency", "yearly"), [(1, 6_400), ("0.99", 0)])
def test_the_bonus_is_the_mean_of_both_values_each_up_to_five_percent(ledger, efficiency, yearly):
    ledger.record(
        [registered(), decision(efficiency=efficiency, non_controllable={"other": 200_000})]
    )
    ledger.record(event("super_efficiency_set", period=4, plain="0.03", standardised="0.2"))
    assert cap(ledger, 2025).factors.yearly_bonus == yearly


@pytest.mark.parametrize(("limit", "expected"), [(None, -375), (100, -100)])
def test_the_quality_element_prices_the_minutes(ledger, limit, expected):
    levels = {
        "MS": {"reference_minutes": 8, "minutes": 10, "customers": 1000},
        "NS": {"reference_minutes": 4, "minutes": "3.5", "customers": 1000},
    }
    ledger.record([registered(), decision()])
    ledger.record(
        event("reliability_reported", year=2025, levels=levels, money_factor="0.25", limit=limit)
    )
    assert cap(ledger, 2025).terms.quality_element == expected
    assert noted(cap(ledger, 2025), "Computed from its inputs")


def test_a_measure_enters_the_cap_on_plan_the_account_as_actual_and_is_deducted_later(ledger):
    def line(amount):
        return asset("Kabel 220 kV", amount, 40, measure="North")

    ledger.record(
        [
            registered(role="transmission"),
            decision(3),
            decision(4),
            free_capital(3),
            rate(2023, "0.1"),
        ]
    )
    ledger.record(
        event(
            "investment_measure_approved",
            measure="North",
            first_year=2022,
            last_year=2023,
            replacement_share="0.5",
        )
    )
    ledger.record(
        [
            invested(2022, measures_under_construction={"North": 100_000}),
            invested(2023, line(400_000), basis="planned"),
        ]
    )
    assert caps(ledger)[3:5] == [1_000_000 + 100, 1_000_000 + 5_000 + 1_600]
    ledger.record([invested(2023, line(800_000)), revenue(2023, 1_006_600)])
    assert account(ledger, 2023).difference == 6_600
    assert cap(ledger, 2024).terms.non_controllable == -Decimal(110 + 13_860) / 20
    ledger.record(cost(2023, "investment_measures", "planned", 7))
    assert cap(ledger, 2023).cap == 1_000_007


def test_research_the_old_balance_and_redispatch(ledger):
    ledger.record([registered(), decision(1), decision(3), revenue(2021, 1_000_000)])
    ledger.record(
        [
            event(
                "research_costs_reported",
                year=2021,
                label="Sensors",
                amount=1000,
                funded=400,
                covered=100,
            ),
            event("earlier_balance_reported", label="2007", amount=-5000, rate="0.04"),
            event("redispatch_setup_reported", year=2021, kind="preparation", amount=33),
        ]
    )
    assert caps(ledger) == [1_000_000 - 1020] * 5 + [1_000_000] * 4 + [1_000_250]
    assert account(ledger, 2021).difference == 33
    assert "2019 to 2021" in refusal(
        ledger, event("redispatch_setup_reported", year=2022, kind="preparation", amount=1)
    )


class TestTransfers:
    @pytest.fixture(autouse=True)
    def _neighbours(self, ledger):
        ledger.record(
            [
                registered(),
                decision(efficiency="0.9", non_controllable={"upstream_network": 200_000}),
            ]
        )
        ledger.record(
            [
                registered("taker"),
                decision(stream="taker", non_controllable={"upstream_network": 50_000}),
            ]
        )

    @staticmethod
    def transfer(kind, **data):
        return event(
            "network_transferred",
            label="East",
            kind=kind,
            first_year=2027,
            **{"counterpart": "taker"} | data,
        )

    @staticmethod
    def determined(ledger):
        return list(
            zip(caps(ledger, field="determined"), caps(ledger, "taker", "determined"), strict=True)
        )

    def test_by_agreement_both_change_in_one_step_and_are_retracted_in_one(self, ledger):
        before = self.determined(ledger)
        agreed = keyed("east", self.transfer("agreement", shares={2027: 70, 2028: 80}))
        assert [ledger.record(agreed).recorded for _ in range(2)] == [2, 0]
        assert [taker for _, taker in self.determined(ledger)] == [1_000_000] * 3 + [
            1_000_070,
            1_000_080,
        ]
        assert list(map(sum, self.determined(ledger))) == list(map(sum, before))
        assert cap(ledger, 2028).terms.transfers == -80
        assert check_audit_file(ledger.audit_file("taker")).intact
        assert "own record" in refusal(
            ledger, retraction(ledger.events("taker").events[-1].key, "taker")
        )
        ledger.record(retraction("east"))
        assert self.determined(ledger) == before

    def test_by_formula_the_part_takes_its_share_of_the_other_costs(self, ledger):
        before = self.determined(ledger)
        assert "cannot be worked out" in refusal(ledger, self.transfer("formula"))
        assets = asset("Kabel 1 kV", 400_000, 40, part="East"), asset("Kabel 1 kV", 1_200_000, 40)
        ledger.record(
            [
                free_capital(4),
                invested(2020, *assets),
                event("balance_sheet_reported", year=2021),
                self.transfer("formula"),
            ]
        )
        # A quarter of the capital costs, so a quarter of the cap of 920,000 less upstream costs.
        assert cap(ledger, 2028, "taker").determined == 1_000_000 + 180_000
        assert list(map(sum, self.determined(ledger))) == list(map(sum, before))

    def test_a_whole_network_takes_its_indexing_and_its_base_year_costs_along(self, ledger):
        ledger.record([self.transfer("whole"), index(2026, 110)])
        assert (cap(ledger, 2028).determined, cap(ledger, 2028).cap) == (0, 0)
        assert cap(ledger, 2028, "taker").determined == 1_920_000
        assert cap(ledger, 2028, "taker").cap == 250_000 + (950_000 + 720_000) * Decimal("1.1")
        ledger.record(cost(2028, "upstream_network", "planned", 260_000, "taker"))
        assert cap(ledger, 2028, "taker").cap == 260_000 + (950_000 + 720_000) * Decimal("1.1")

    def test_hydrogen_lowers_a_gas_cap_alone(self, ledger):
        gone = self.transfer("hydrogen", counterpart=None, shares={2027: 5})
        assert "only gas" in refusal(ledger, gone)
        ledger.record([registered("gas", "gas"), decision(stream="gas"), gone | {"stream": "gas"}])
        assert cap(ledger, 2027, "gas").cap == 999_995

    def test_it_needs_the_rights_to_both_networks(self, ledger):
        agreed = self.transfer("agreement", shares={2027: 1})
        own = ledger.acting_as(ledger.tokens.create("own", "writer", [NET]))
        assert "unknown network 'taker'" in refusal(own, agreed)
        with pytest.raises(Forbidden):
            own.record(agreed | {"stream": "taker"})
        ledger.record(keyed("east", agreed))
        with pytest.raises(Forbidden):
            own.record(retraction("east"))
