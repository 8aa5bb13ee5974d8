"""§ 14a EnWG and a sheet's further positions. Expected values are printed ones, or in comments."""

import csv
import re
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from random import Random

import pytest
from sheets import GWH, LEVEL, PROFILE, customer, planned, position, sheet

from regledger import InvalidEvents, Unanswerable, UnreadableFile
from regledger.files.source import File
from regledger.law.positions import KINDS
from support import (
    NET,
    cap,
    euros,
    event,
    keyed,
    noted,
    outside,
    refusal,
    registered,
    retraction,
    yearly,
)

HIGH = {"times": "17:00-20:00", "quarters": "1, 4"}
LOW = {"times": "23:00-05:00", "quarters": "1, 4"}


def profile(values=PROFILE, year=2026):
    return event("household_profile_reported", year=year, profile=values)


def test_eleven_real_sheets_of_2026(ledger):
    ledger.record(registered())
    gaps = []
    with outside("controllable_devices_2026.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        high, low, quarters = re.fullmatch("HT (.*); NT (.*); (.*)", row["windows"]).groups()
        bands = {
            name: {"kind": kind, "energy_price": row[price], "times": times, "quarters": quarters}
            for name, kind, price, times in (
                ("HT", "module_3_high", "ht_ct", high),
                ("NT", "module_3_low", "nt_ct", low),
            )
        }
        printed = sheet(
            base_price=row["base_eur_year"], unmetered_price=row["energy_ct"], positions=bands
        )
        answer = ledger.price_sheet(NET, 2026, assume=[printed])
        assert not noted(answer, "breaks a condition"), row["operator"]
        modules = answer.controllable
        assert modules.module_3.high_price == Decimal(row["ht_ct"])
        gaps.append(
            (
                abs(modules.module_1 - Decimal(row["module1_eur_year"])),
                abs(modules.module_2 - Decimal(row["module2_ct"])),
            )
        )
    first, second = zip(*gaps, strict=True)
    assert (len(rows), first.count(0), second.count(0)) == (11, 9, 10)
    assert max(first) <= Decimal("0.03") and max(second) <= Decimal("0.01")


@pytest.mark.parametrize(("energy", "printed"), [(3500, "348.95"), (50_000, "3869.00")])
def test_printed_examples_without_load_metering(ledger, energy, printed):
    ledger.record([registered(), sheet(base_price="84.00", unmetered_price="7.57")])
    assert customer(ledger, level="SLP", energy=energy)["general_charge"] == Decimal(printed)


def test_a_household_with_each_module_and_position(ledger):
    positions = {
        "HT": {"kind": "module_3_high", "energy_price": 12, **HIGH},
        "NT": {"kind": "module_3_low", "share": "0.25", **LOW},
        "Heizung": {"kind": "interruptible", "base_price": 10, "share": "0.5"},
        "Stadt": {"kind": "municipal_rebate"},
        "Trafo": {"kind": "transformer_losses", "level": "NS", "share": "0.02"},
    }
    ledger.record([registered(), sheet(base_price=60, unmetered_price=8, positions=positions)])
    house = {"level": "SLP", "energy": 5000}
    # Module 1 is 67.23 + 60.00. Module 3 adds 500 × 4 ct, and saves 2,000 × 6 ct.
    assert customer(ledger, **house, high_energy=500, low_energy=2000) == {
        "general_charge": 460,
        "module_1_charge": Decimal("332.77"),
        "module_2_charge": 160,
        "module_3_charge": Decimal("232.77"),
    }
    assert customer(ledger, level="SLP", energy=100)["module_1_charge"] == 0
    assert customer(ledger, **house, position="Heizung")["position_charge"] == 210
    assert customer(ledger, **house, position="Stadt")["position_charge"] == 414
    # 100 kW × 20 € + 100,000 kWh × 4 ct, and 2 % more
    metered = {"level": "NS", "peak": 100, "energy": 100_000}
    assert customer(ledger, **metered, position="Trafo")["position_charge"] == 6120
    with pytest.raises(Unanswerable, match="no tariff"):
        customer(ledger, **metered, position="Heizung")


def test_atypical_use_names_its_thresholds_and_checks_recorded_ones(ledger):
    ledger.record([registered(), sheet()])
    use = {"level": "NS", "peak": 400, "energy": 400_000, "high_load_peak": 310}
    drawn = event("withdrawal_reported", year=2026, label="K", **use)
    assert noted(ledger.charges(NET, 2026, assume=[drawn]), "100 kW", "20 %", "90 kW", "22.5 %")
    assert "atypical_charge" not in customer(ledger, **use, least_drop=100)
    assert customer(ledger, **use, least_drop=90)["atypical_charge"] == 310 * 20 + 16_000


def test_module_1_raises_the_other_prices_so_that_the_cap_is_met(ledger):
    ledger.record(planned())
    without = ledger.tariffs(NET, 2026)
    assert noted(without, "points of Modul 1") and noted(without, "energy of Modul 2")
    ledger.record(position("Modul 1", "module_1", points=1000))
    answer = ledger.tariffs(NET, 2026)
    assert answer.unmetered_price > without.unmetered_price
    module = round(80 / Decimal("1.19") + answer.unmetered_price * Decimal("7.5"), 2)
    below = answer.levels[0].below
    by_hand = 8000 * below.capacity_price + 120_000 * below.energy_price - 1000 * module
    by_hand += 5000 * 60 + 400_000 * answer.unmetered_price
    assert (answer.controllable.module_1, answer.forecast_revenue) == (module, by_hand)
    # Half of the last digit of each energy price, on 52 GWh
    assert abs(answer.remainder) < 2700


@pytest.mark.parametrize("is_high_open", [True, False])
def test_the_open_band_keeps_the_profile_neutral(ledger, is_high_open):
    # Each quarter-hour of the evening has three times the night's energy: 36 against 24.
    high, low = ({}, {"share": "0.25"}) if is_high_open else ({"share": "1.5"}, {})
    bands = [
        position("HT", "module_3_high", **HIGH, **high),
        position("NT", "module_3_low", **LOW, **low),
    ]
    ledger.record([*planned(costs=5_000_000), *bands])
    assert "Module 3 is left out" in str(ledger.tariffs(NET, 2026).notes)
    with pytest.raises(InvalidEvents, match="household_profile_reported"):
        ledger.record(event("price_sheet_published", year=2026, status="final"))
    ledger.record(profile(year=2025))
    answer = ledger.tariffs(NET, 2026)
    timed = answer.controllable.module_3
    assert abs(timed.high_price - timed.standard_price * Decimal("1.5")) <= Decimal("0.01")
    assert abs(timed.low_price - timed.standard_price / 4) <= Decimal("0.01")
    assert timed.quarters == [1, 4] and not noted(answer, "Module 3")


def test_a_published_sheet_keeps_the_revenue_of_module_3_without_the_profile(ledger):
    bands = [
        position("HT", "module_3_high", **HIGH, share="1.5", energy=60_000),
        position("NT", "module_3_low", **LOW, energy=240_000),
    ]
    ledger.record([*planned(costs=5_000_000), *bands, keyed("profile", profile())])
    ledger.record(event("price_sheet_published", year=2026, status="final"))
    before = ledger.outlook(NET, 2026).expected_revenue
    ledger.record(retraction("profile"))
    assert ledger.outlook(NET, 2026).expected_revenue == before


@pytest.mark.parametrize(
    ("high", "low", "condition"),
    [
        ({"times": "17:00-18:45"}, {}, "two hours"),
        ({"quarters": "1"}, {"quarters": "1"}, "two quarters"),
        ({"quarters": "1-4"}, {}, "different quarters"),
        ({"times": "17:00-23:15"}, {}, "overlap"),
        ({"share": "2.01"}, {}, "up to twice"),
        ({}, {"share": "0.41"}, "10 to 40 %"),
        ({}, {"share": "0.09"}, "10 to 40 %"),
        ({"share": "1.6"}, {}, "must pay the same"),
    ],
)
def test_a_broken_condition_is_noted_and_not_published(ledger, high, low, condition):
    high, low = HIGH | {"share": "1.5"} | high, LOW | {"share": "0.25"} | low
    bands = [position("HT", "module_3_high", **high), position("NT", "module_3_low", **low)]
    ledger.record([*planned(costs=5_000_000), profile(), *bands])
    assert noted(ledger.tariffs(NET, 2026), condition)
    assert condition in refusal(ledger, event("price_sheet_published", year=2026, status="final"))


def test_a_years_load_becomes_the_profile(ledger):
    ledger.record(registered())
    first = datetime(2024, 12, 31, 23, tzinfo=UTC)
    rows = [f"{first + timedelta(minutes=15 * n):%Y-%m-%dT%H:%M}Z;4" for n in range(365 * 96)]

    def read(lines):
        file = File("h0.csv", "\n".join(["von;kW", *lines]).encode())
        return ledger.read_file(file, "household-load", network=NET, year=2026)

    ledger.record(read(rows))
    values = ledger.events(NET, type="household_profile_reported").events[0].data["profile"]
    # One kWh a day. March loses an hour, and October repeats it.
    days = {"Q1 17:15": 90, "Q1 02:00": 89, "Q3 00:00": 92, "Q4 02:45": 93}
    assert {key: Decimal(values[key]) for key in days} == days
    with pytest.raises(UnreadableFile, match="one year"):
        read(rows[:9600])


def drawn_positions(random):
    def some(most, places=0):
        return str(Decimal(random.randint(1, most)).scaleb(-places))

    energy, points = (lambda: {"energy": some(GWH)}), (lambda: {"points": some(300)})
    return {
        "module_1": points(),
        "module_2": energy(),
        "module_3_high": HIGH | energy(),
        "module_3_low": LOW | {"share": some(40, 2)} | energy(),
        "interruptible": {"share": some(99, 2), "base_price": some(30)} | energy() | points(),
        "street_lighting": {"hours": 2500 + random.randint(0, 2000)} | energy(),
        "meter": {"base_price": some(1500, 2)} | points(),
        "meter_extra": {"share": some(200, 2)} | points(),
        "transformer_losses": {"level": "MS", "share": some(30, 3), "load": 900} | energy(),
        "municipal_rebate": {"share": some(10, 2)} | energy() | points(),
        "monthly": {"level": "MS", "share": some(200, 2), "load": some(5000)} | energy(),
        "reactive": {"level": "MS", "energy_price": some(150, 2)} | energy(),
        "other_position": {"capacity_price": some(40), "load": some(100)},
        "levy": {"energy_price": some(999, 3)},
        "concession_fee": {"energy_price": some(239, 2)},
        "vat": {"share": "0.19"},
    }


@pytest.mark.parametrize("seed", range(12))
def test_unrounded_prices_give_exactly_the_costs_with_every_kind_of_position(ledger, seed):
    """Only the levels' unrounded prices come from the ledger. Every charge is worked out here."""
    random = Random(seed)
    drawn, costs = drawn_positions(random), random.randint(3 * GWH, 9 * GWH)
    assert drawn.keys() == KINDS.keys()
    upper = {"peak": 20_000, "above_load": 15_000, "above_energy": 60 * GWH}
    ledger.record(planned(costs, {"MS": upper}, {"MS": 30, "NS": 69}, {"unmetered": 1}))
    ledger.record([profile(), *(position(kind, kind, **each) for kind, each in drawn.items())])

    def exact(of):
        return Fraction(ledger.explain(NET, "exact_price", 2026, of=of, depth=0).derivation.value)

    def band(level, side):
        return exact(f"{level}/{side}_capacity"), exact(f"{level}/{side}_price") / 100

    def charge(level, load, energy):
        capacity, price = band(level, "below" if energy < 2500 * load else "above")
        return capacity * load + price * energy

    def of(kind, *names):
        return (Fraction(drawn[kind][name]) for name in names)

    p = exact("unmetered") / 100
    earned = charge("MS", 15_000, 60 * GWH) + charge("NS", 8000, LEVEL["below_energy"])
    earned += 5000 * 60 + 40 * GWH * p
    earned -= next(of("module_1", "points")) * (Fraction(8000, 119) + 750 * p)
    earned += next(of("module_2", "energy")) * p * 2 / 5
    share, energy = of("module_3_low", "share", "energy")
    earned += share * p * energy + (p + (p - share * p) * 24 / 36) * next(
        of("module_3_high", "energy")
    )
    share, base, energy, points = of("interruptible", "share", "base_price", "energy", "points")
    earned += share * p * energy + base * points
    hours, energy = of("street_lighting", "hours", "energy")
    earned += charge("NS", energy / hours, energy)
    share, load, energy = of("transformer_losses", "share", "load", "energy")
    earned += share * charge("MS", load, energy)
    share, energy, points = of("municipal_rebate", "share", "energy", "points")
    earned -= share * (p * energy + 60 * points)
    (share, load, energy), above = of("monthly", "share", "load", "energy"), band("MS", "above")
    earned += above[0] / 6 * load + share * above[1] * energy
    price, energy = of("reactive", "energy_price", "energy")
    earned += price / 100 * energy
    price, load = of("other_position", "capacity_price", "load")
    earned += price * load
    # Metering has 1 % of the costs, and its prices cover just that.
    assert abs(earned - Fraction(costs) * 99 / 100) < Fraction(1, 1000)
    answer = ledger.tariffs(NET, 2026)
    meters = {each.kind: each.base_price for each in answer.positions}
    counts = {kind: int(drawn[kind]["points"]) for kind in ("meter", "meter_extra")}
    metering = sum(meters[kind] * count for kind, count in counts.items())
    metering += answer.unmetered_metering * (5000 - counts["meter"])
    assert abs(metering - Decimal(costs) / 100) < 30


def test_street_lighting_without_a_price_bears_its_cost_centre(ledger):
    ledger.record(planned(1_050_000, centres={"NS": 100, "street_lighting": 5}))
    ledger.record(position("Laternen", "street_lighting", energy=GWH))
    answer = ledger.tariffs(NET, 2026)
    assert [answer.positions[-1].energy_price, answer.unmetered_price] == euros(5, "0.82")
    assert answer.forecast_revenue == 372_400 + 628_000 + 50_000
    too_much = position("Laternen", "street_lighting", energy=GWH, base_price=60, points=1000)
    with pytest.raises(Unanswerable, match="more than street lighting costs"):
        ledger.tariffs(NET, 2026, assume=[too_much])


class TestTheRevenueCheckOfASheet:
    """The metered customers pay 8,000 kW × 20 € + 12 GWh × 4 ct, and the others 40 GWh × 1 ct."""

    LAMPS = position("Laternen", "street_lighting", energy=GWH)

    def check(self, ledger, *events, **positions):
        ledger.record([*planned(1_050_000, centres={"NS": 100, "street_lighting": 5}), *events])
        ledger.record(sheet(unmetered_price=1, positions=positions))
        answer = ledger.filing("charges-report", NET, 2026)
        return answer.sections[-1].lines[0].values[0].value - 1_040_000, answer

    def test_a_later_position_does_not_take_the_lighting_out(self, ledger):
        assert self.check(ledger, self.LAMPS)[0] == 50_000

    def test_its_own_lighting_price_replaces_the_cost_centre(self, ledger):
        priced = {"kind": "street_lighting", "energy_price": 3}
        assert self.check(ledger, self.LAMPS, Laternen=priced)[0] == 30_000

    def test_a_price_without_a_forecast_is_noted(self, ledger):
        rest, answer = self.check(ledger, Heizung={"kind": "interruptible", "energy_price": 3})
        assert rest == 50_000 and noted(answer, "forecast lacks the energy of Heizung")


def test_the_surcharge_applied_for_counts_in_the_prices_until_its_approval(ledger):
    ledger.record([*planned(), yearly("capital_surcharge_applied", 2026, 80_000)])
    answer = ledger.tariffs(NET, 2026)
    assert (answer.costs, cap(ledger, 2026).cap) == (1_080_000, 1_000_000)
    assert answer.unapproved == {"applied_surcharge": 80_000}
    ledger.record(yearly("capital_surcharge_approved", 2026, 70_000))
    answer = ledger.tariffs(NET, 2026)
    assert (answer.costs, answer.unapproved) == (1_070_000, {})


@pytest.mark.parametrize(
    ("kind", "data", "cause"),
    [
        ("interruptible", {}, "needs one of"),
        ("interruptible", {"share": "0.5", "energy_price": 3}, "give one"),
        ("municipal_rebate", {"share": "0.11"}, "at most 10 %"),
        ("module_3_low", {"times": "0:10-5:00", "quarters": "1-4"}, "quarter-hours"),
        ("module_3_low", {"times": "0-5", "quarters": "5"}, "no quarters"),
        ("transformer_losses", {"share": "0.02"}, "level"),
        ("module_2", {"base_price": 10}, "does not belong"),
    ],
)
def test_a_position_that_makes_no_sense_is_refused(ledger, kind, data, cause):
    assert cause in refusal(ledger, registered(), position("P", kind, **data))


@pytest.mark.parametrize("upper", [{}, {"MS": 0}])
def test_a_level_without_a_cost_centre_is_noted(ledger, upper):
    level = {"peak": 20_000, "above_load": 15_000, "above_energy": 60 * GWH}
    ledger.record(planned(upper={"MS": level}, centres={"NS": 1} | upper))
    assert noted(ledger.tariffs(NET, 2026), "No cost centre is given for MS") == (not upper)
