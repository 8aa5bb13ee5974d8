"""§§ 14 to 21 and Anlage 4 StromNEV. Expected values are worked out in the comments."""

from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from regledger import MissingInput, Unanswerable
from regledger.figures import ZERO, constant
from regledger.law import tariffs as law
from support import NET, account, cost, decision, euros, event, noted, refusal, registered, revenue

GWH = 1_000_000
EXAMPLE = {
    "peak": 10_000,
    "below_load": 8000,
    "below_energy": 12 * GWH,
    "above_load": 8000,
    "above_energy": 40 * GWH,
}


def forecast(levels, year=2026, stream=NET, **further):
    return event("sales_forecast_reported", stream, year=year, levels=levels, **further)


def centres(amounts, year=2026, stream=NET, **further):
    return event("cost_centres_reported", stream, year=year, centres=amounts, **further)


def published(status="final", year=2026, **data):
    return event("price_sheet_published", year=year, status=status, **data)


def prices(level):
    bands = level.below, level.above
    return [price for band in bands for price in (band.capacity_price, band.energy_price)]


def figure(ledger, name, of, year=2026, network=NET):
    return ledger.explain(network, name, year, of=of, depth=0).derivation.value


@pytest.fixture
def example(ledger):
    ledger.record([registered(), decision(), centres({"MS": 1}), forecast({"MS": EXAMPLE})])
    return ledger


def test_one_level_with_costs_of_a_million(example):
    answer = example.tariffs(NET, 2026)
    assert round(figure(example, "knee", "MS"), 6) == Decimal("0.641857")
    assert prices(answer.levels[0]) == euros("20.00", "1.77", "49.88", "0.57")
    # 160,000 + 212,400 + 399,040 + 228,000
    assert [answer.costs, answer.forecast_revenue, answer.remainder] == euros(
        1_000_000, 999_440, -560
    )
    assert answer.levels[0].monthly_capacity == Decimal("8.31")


@pytest.mark.parametrize(
    ("level", "printed"), [("HoeS", "11.39 2.36 53.06 0.69"), ("HoeS/HS", "17.18 2.81 76.70 0.43")]
)
def test_the_provisional_transmission_prices_of_2026_follow_from_their_upper_band(level, printed):
    expected = euros(*printed.split())
    capacity, energy = expected[2], expected[3] / 100
    specific = capacity + energy * 8760
    knee = (capacity + energy * 2500) / specific
    start = law.default_start(level, is_transmission=True)
    ours = law.prices_from(constant(specific), start, constant(knee))
    for price, theirs, within in zip(ours, expected, euros("0.10", "0.01") * 2, strict=True):
        assert abs(price.value - theirs) <= within


def test_upstream_costs_enter_at_the_top_and_the_next_level_pays_like_a_customer(ledger):
    # MS: 600,000 own + 400,000 upstream, and with NS's draw it is the first example.
    # NS pays 49.8817... × 4,000 + 0.5721... ct × 20 GWh, on top of its own 300,000.
    upper = EXAMPLE | {"above_load": 4000, "above_energy": 20 * GWH}
    lower = {"peak": 4000, "above_load": 5000, "above_energy": 20 * GWH}
    ledger.record(
        [
            registered(),
            decision(total_costs=1_300_000, non_controllable={"upstream_network": 400_000}),
            centres({"MS": 50, "system_services": 10, "NS": 20, "house_connections": 10}),
            forecast({"MS": upper, "NS": lower}),
        ]
    )
    assert prices(ledger.tariffs(NET, 2026).levels[0]) == euros("20.00", "1.77", "49.88", "0.57")
    g = 0.641857 + (1 - 0.641857) * 2500 / 6260
    assert float(figure(ledger, "cascaded_costs", "NS")) == pytest.approx(100 * g * 4000, abs=1)
    assert float(figure(ledger, "specific_costs", "NS")) == pytest.approx(75 + 100 * g, abs=0.001)


def test_low_voltage_without_load_metering_with_metering_and_reserve(ledger):
    # The first example, whose upper band is now unmetered. It would pay
    # 100 × 0.784891 × 8,000 = 627,913; less 5,000 × 60 that is 0.82 ct for each of 40 GWh.
    level = {"peak": 10_000, "below_load": 8000, "below_energy": 12 * GWH, "points": 40}
    further = {"unmetered_load": 8000, "unmetered_energy": 40 * GWH, "unmetered_points": 5000}
    ledger.record(
        [
            registered(),
            decision(total_costs=1_072_000),
            centres({"NS": 1000}, metering={"NS": 12, "unmetered": 60}),
            forecast({"NS": level}, base_price=60, reserve_200="0.25", **further),
        ]
    )
    answer = ledger.tariffs(NET, 2026)
    assert [answer.base_price, answer.unmetered_price] == euros(60, "0.82")
    assert [answer.unmetered_metering, answer.levels[0].metering] == euros(12, 300)
    assert (answer.levels[0].reserve_200, answer.levels[0].reserve_400) == (25, None)
    assert answer.forecast_revenue == 372_400 + 628_000 + 72_000
    with pytest.raises(Unanswerable, match="base price brings in more"):
        ledger.tariffs(NET, 2026, assume=[forecast({"NS": level}, base_price=200, **further)])


@pytest.mark.parametrize(
    ("change", "condition"),
    [
        ({"peak": 15_000}, "above 1"),
        ({"peak": 5000}, "would fall from 0.2"),
        ({"below_energy": 21 * GWH}, "lower band is used for more than 2,500"),
        ({"above_energy": 19 * GWH}, "upper band is used for less than 2,500"),
        ({"above_energy": 71 * GWH}, "more than 8,760"),
        ({"below_energy": 0, "above_energy": 8000 * 8760}, "none decides the knee"),
    ],
)
def test_an_unlawful_function_is_refused_with_its_level_and_condition(example, change, condition):
    with pytest.raises(Unanswerable, match=f"level MS: .*{condition}"):
        example.tariffs(NET, 2026, assume=[forecast({"MS": EXAMPLE | change})])


def test_what_the_charges_lack_is_named(example):
    with pytest.raises(MissingInput, match="sales_forecast_reported"):
        example.tariffs(NET, 2025)
    with pytest.raises(Unanswerable, match=r"centres/HS has costs.*no such level"):
        example.tariffs(NET, 2026, assume=[centres({"MS": 1, "HS": 1})])
    assert "start" in refusal(example, forecast({"MS": EXAMPLE | {"start": "0.21"}}))
    assert "sales_forecast_reported" in refusal(example, published(year=2025))
    example.record(registered("gas", sector="gas"))
    assert "electricity only" in refusal(example, centres({"MS": 1}, stream="gas"))
    with pytest.raises(MissingInput, match="cap_determined"):
        example.tariffs("gas", 2026)


@st.composite
def networks(draw):
    """Any levels, bottom up. Each peak is that of a drawn knee, so the function is lawful."""
    names = draw(st.sets(st.sampled_from(law.LEVELS), min_size=1))
    demand, below_level = {}, []
    for name in sorted(names, key=law.LEVELS.index, reverse=True):
        start, knee = (Decimal(draw(st.integers(*ends))) / 100 for ends in ((0, 20), (25, 95)))
        bands = [
            (load := Decimal(draw(st.integers(1, 10**6))), load * draw(st.integers(*hours)))
            for hours in ((1, 2499), (2500, 8700))
        ]
        peak = sum(
            start * load + (knee - start) * energy / 2500
            if energy < 2500 * load
            else knee * load + (1 - knee) * (energy - 2500 * load) / 6260
            for load, energy in bands + below_level
        )
        below_level = [(peak, peak * draw(st.integers(100, 8700)))]
        uses = (law.Use(*map(constant, use)) for use in bands + below_level)
        demand[name] = law.Demand(constant(peak), next(uses), next(uses), constant(start), *uses)
    return demand, {name: constant(draw(st.integers(1, 10**9))) for name in names}


@given(networks(), st.integers(0, 10**9))
def test_unrounded_prices_give_exactly_the_costs_and_the_bands_meet(network, upstream):
    demand, costs = network
    levels = law.cascade(costs, constant(upstream), demand, 2026)
    earned, at_the_knee = ZERO, law.Use(constant(1), constant(2500))
    for name, level in levels.items():
        below, above = level.prices
        earned += below.charge(demand[name].below) + above.charge(demand[name].above)
        assert abs((below.charge(at_the_knee) - above.charge(at_the_knee)).value) < 1e-30
    assert abs((earned - upstream - sum(costs.values())).value) < 1e-30


class TestPublishing:
    SALES = event(
        "sales_reported",
        year=2026,
        levels={
            "MS": {
                "below_load": 1000,
                "below_energy": GWH,
                "above_load": 9000,
                "above_energy": 50 * GWH,
            }
        },
        other_revenue=500,
    )

    def test_a_sheet_keeps_its_prices_when_the_cap_moves(self, example):
        example.record(published("provisional"))
        example.record(decision(total_costs=2_000_000))
        assert example.price_sheet(NET, 2026).status == "provisional"
        assert prices(example.price_sheet(NET, 2026).levels[0])[0] == 20
        example.record(published())
        assert prices(example.price_sheet(NET, 2026).levels[0])[0] == 40

    def test_volumes_times_published_prices_are_the_revenue_unless_it_is_reported(self, example):
        example.record([published("provisional"), self.SALES])
        # 20,000 + 17,700 + 448,920 + 285,000 + 500
        assert account(example, 2026).difference == 1_000_000 - 772_120
        assert noted(account(example, 2026), "No final price sheet")
        example.record(revenue(2026, 900_000))
        assert account(example, 2026).difference == 100_000

    def test_costs_apart_from_the_prices_are_not_recovered_twice(self, example, cli, location):
        example.record([published(), centres({"MS": 9, "street_lighting": 1})])
        table = "Ebene;Leistung ab 2.500 h;Weitere Erlöse aus Netzentgelten\nMS;10000;\n"
        other = "Straßenbeleuchtung;;{}\nSingulär genutzte Betriebsmittel;;{}\n"
        # The sheet's price gives 498,800, and a tenth of the cap is for street lighting.
        for rows, earned in (("", 100_000), (other.format(70, 7), 77), (other.format(0, 0), 0)):
            Path("sales.csv").write_text(table + rows, encoding="utf-8")
            cli("import", "sales", "sales.csv", "--network", NET, "--year", 2026, "--db", location)
            assert account(example, 2026).difference == 1_000_000 - 498_800 - earned
            assert noted(account(example, 2026), "allocated costs stand in") == (not rows)

    @pytest.mark.parametrize(
        ("costs", "must_lower"), [(1_000_000, False), (1_100_000, False), (950_000, True)]
    )
    def test_only_a_lower_cap_obliges_to_lower_the_charges(self, example, costs, must_lower):
        example.record(published())
        answer = example.tariffs(NET, 2026, assume=[decision(total_costs=costs)])
        assert (answer.must_lower, noted(answer, "§ 21 Abs. 2")) == (must_lower, must_lower)

    def test_the_command_publishes_and_a_second_run_adds_nothing(self, example, cli, location):
        runs = [cli("publish", NET, 2026, "final", "--db", location, "--json") for _ in range(2)]
        assert [run.json["recorded"] for run in runs] == [1, 0]
        assert "49.88" in cli("price-sheet", NET, 2026, "--db", location).out


class TestUniformCharges:
    """Together the four are the first example, with g(0) = 0.1 and costs of 1,000,000.

    The knee is (10,000 - 0.1 × 3,200 - 3,194.888) / (4,800 + 8,000 - 3,194.888) = 0.675173.
    """

    COSTS = {"a": 400_000, "b": 300_000, "c": 200_000, "d": 100_000}
    PRICES = euros("10.00", "2.30", "54.54", "0.52")

    def exchange(self, ledger, year):
        quarter = {name: value // 4 for name, value in EXAMPLE.items()} | {"peak": 2600}
        for name, costs in self.COSTS.items():
            ledger.record(
                [
                    registered(name, role="transmission"),
                    decision(3 if year < 2024 else 4, name, total_costs=costs),
                    centres({"HoeS": 1}, year, name),
                    forecast({"HoeS": quarter}, year, name),
                    event("transmission_data_exchanged", "tso-pool", year=year, operator=name),
                ]
            )
        assert noted(ledger.tariffs("tso-pool", year), "No joint peak")
        ledger.record(
            event("joint_peak_reported", "tso-pool", year=year, level="HoeS", peak=10_000)
        )

    def test_all_have_the_same_prices_and_nobody_types_the_forecast(self, ledger):
        self.exchange(ledger, 2026)
        for network in ("tso-pool", *self.COSTS):
            assert prices(ledger.tariffs(network, 2026).levels[0]) == self.PRICES
        # Each earns 20,000 + 69,000 + 109,080 + 52,000 = 250,080. Surpluses of 50,080 and
        # 150,080 meet deficits of 149,920 and 49,920.
        paid = {(t.payer, t.payee): t.amount for t in ledger.equalisation(2026).transfers}
        assert paid["d", "a"] == round(Decimal(150_080) * 149_920 / 200_160, 2)
        assert len(paid) == 4

    def test_a_subsidy_lowers_the_prices_and_counts_as_revenue(self, ledger):
        self.exchange(ledger, 2026)
        ledger.record(revenue(2026, 150_000, "a"))
        ledger.record(event("federal_subsidy_set", "tso-pool", year=2026, amount=500_000))
        assert prices(ledger.tariffs("a", 2026).levels[0]) == euros(5, "1.15", "27.27", "0.26")
        assert account(ledger, 2026, "a").difference == 400_000 - 150_000 - 200_000
        ledger.record(
            event("subsidy_received", "a", year=2026, reference=str(n), amount=19_000)
            for n in range(10)
        )
        assert account(ledger, 2026, "a").difference == 60_000

    @pytest.mark.parametrize(("year", "percent"), [(2019, 20), (2022, 80), (2023, 100)])
    def test_the_uniform_part_grows_until_2023(self, ledger, year, percent):
        self.exchange(ledger, year)
        uniform = Decimal(10) * percent / 100
        individual = round(Decimal("0.1") * 4000 * (100 - percent) / 2600, 2)
        assert prices(ledger.tariffs("tso-pool", year).levels[0])[0] == uniform
        assert prices(ledger.tariffs("a", year).levels[0])[0] == uniform + individual


def sheet(**levels):
    names = (*law.PRICE_NAMES, "monthly_capacity")
    return published(levels={k: dict(zip(names, v, strict=True)) for k, v in levels.items()})


class TestSingleCustomers:
    @pytest.fixture
    def charge(self, ledger):
        ledger.record(
            [registered(), sheet(**{"MS": (20, 4, 95, 1, 16), "HS/MS": (10, 3, 60, 1, 10)})]
        )

        def ask(peak, energy, **further):
            data = {"label": "x", "level": "MS", "peak": peak, "energy": energy, **further}
            customer = event("withdrawal_reported", year=2026, **data)
            return ledger.charges(NET, 2026, assume=[customer]).customers["x"]

        return ask

    def test_the_band_follows_the_hours_of_use(self, charge):
        assert charge(100, 200_000)["general_charge"] == 2000 + 8000
        assert charge(100, 300_000)["general_charge"] == 9500 + 3000

    @pytest.mark.parametrize(
        ("peak", "hours", "percent"),
        [
            (2000, 6999, None),
            (2000, 7000, 20),
            (2000, 7500, 15),
            (2000, 8000, 10),
            (1250, 8000, None),
        ],
    )
    def test_intensive_use_has_its_floors_above_ten_gigawatt_hours(
        self, charge, peak, hours, percent
    ):
        general = Decimal(95 * peak + peak * hours // 100)
        assert charge(peak, peak * hours).get("intensive_charge") == (
            percent and general * percent / 100
        )

    @pytest.mark.parametrize(("hours", "is_noted"), [(8760, False), (8761, True)])
    def test_more_hours_than_a_year_has_are_noted(self, charge, ledger, hours, is_noted):
        data = {"label": "x", "level": "MS", "peak": 1, "energy": hours}
        ledger.record(event("withdrawal_reported", year=2026, **data))
        assert noted(ledger.charges(NET, 2026), "than a year has") == is_noted

    def test_an_agreed_charge_counts_down_to_the_floor(self, charge):
        agreed = [charge(2000, 16 * GWH, agreed_charge=a) for a in (1000, 50_000)]
        assert [each["intensive_charge"] for each in agreed] == [35_000, 50_000]

    def test_the_other_individual_charges(self, charge):
        answer = charge(1000, 3 * GWH, monthly_peaks=2500, high_load_peak=400, singular_costs=7000)
        assert answer["monthly_charge"] == 40_000 + 30_000
        assert answer["atypical_charge"] == 38_000 + 30_000
        assert answer["singular_charge"] == 60_000 + 30_000 + 7000
        # 400 for its energy is less than a fifth of 20,400.
        assert charge(1000, 10_000, high_load_peak=0)["atypical_charge"] == 4080
        assert charge(1000, GWH, loss_share="0.25")["storage_charge"] == 23_750
        assert charge(1000, GWH, loss_share="0.25", high_load_peak=0)["storage_charge"] == 4750


class TestAvoidedCharges:
    """The level avoids 1,000 kW at 60 euros and 8 GWh at 0.5 ct: 60,000 + 40,000."""

    WHOLE = {"load": 1500, "energy": 8 * GWH}

    def plants(self, ledger, year, **plants):
        level = {"year": year, "level": "MS"}
        volumes = {"peak": 10_000, "draw_load": 9000, "energy": 52 * GWH, "draw_energy": 44 * GWH}
        ledger.record(
            [
                registered(),
                event(
                    "avoidance_reported", capacity_price=60, energy_price="0.5", **level | volumes
                ),
                *(
                    event(
                        "generation_reported",
                        label=label,
                        **level,
                        **{"commissioned": 2010, "energy": 4 * GWH} | data,
                    )
                    for label, data in plants.items()
                ),
            ]
        )
        return ledger.avoided_charges(NET, year)

    @pytest.mark.parametrize(
        ("year", "plant", "amount"),
        [
            (2025, {"commissioned": 2022}, "100000"),
            (2025, {"commissioned": 2023}, "0"),
            (2025, {"support": "tendered"}, "0"),
            (2017, {"volatile": True}, "100000"),
            (2018, {"volatile": True}, "66666.67"),
            (2019, {"volatile": True}, "33333.33"),
            (2020, {"volatile": True}, "0"),
            (2018, {"volatile": True, "commissioned": 2018}, "0"),
        ],
    )
    def test_cut_off_dates_and_the_phase_out(self, ledger, year, plant, amount):
        assert self.plants(ledger, year, one=self.WHOLE | plant).amount == Decimal(amount)

    def test_shares_follow_load_and_energy(self, ledger):
        smoothed = {"smoothed": True, "energy": 2 * GWH}
        answer = self.plants(
            ledger,
            2025,
            metered={"load": 900, "energy": 2 * GWH},
            lucky=smoothed | {"load": 300},
            unlucky=smoothed | {"load": 0},
            supported={"energy": 2 * GWH, "support": "passed_on"},
        )
        assert answer.plants == {
            "metered": 55_000,
            "lucky": 17_500,
            "unlucky": 17_500,
            "supported": 0,
        }
        assert answer.amount == 100_000

    def test_a_plant_gets_no_more_than_it_feeds_in(self, ledger):
        answer = self.plants(ledger, 2025, small={"load": 50, "energy": 200_000})
        assert (answer.amount, noted(answer, "other plants")) == (3000 + 1000, True)

    def test_a_plant_with_most_of_the_load_is_not_smoothed(self, ledger):
        answer = self.plants(
            ledger,
            2025,
            large={"load": 900, "smoothed": True},
            small={"load": 100, "smoothed": True},
        )
        assert answer.plants == {"large": 54_000 + 20_000, "small": 6000 + 20_000}
        assert noted(answer, "cannot be smoothed", "large")

    def test_the_total_is_the_accounts_actual_unless_one_is_reported(self, ledger):
        self.plants(ledger, 2025, one=self.WHOLE)
        ledger.record(
            [decision(non_controllable={"avoided_charges": 80_000}), revenue(2025, 1_000_000)]
        )
        assert account(ledger, 2025).difference == 20_000
        ledger.record(cost(2025, "avoided_charges", "actual", 85_000))
        assert account(ledger, 2025).difference == 5000
        assert noted(ledger.avoided_charges(NET, 2025), "reported actual")
