"""Gas charges: real sheets as printed, prices from the cap, and the way back to the account.

The real sheets are those of Meißener Stadtwerke for 2010 and Stadtwerke Göttingen for 2017. The
worked example was calculated apart from this program.
"""

from decimal import Decimal
from itertools import pairwise
from pathlib import Path

import pytest
from bo4e import PreisblattNetznutzung
from gas_sheets import GROUPS, STEPS, ZONES, chosen, forecast, gas_network, printed

import office
from browsing import text_of_pdf
from regledger import NoRuleInForce, Unanswerable, check_audit_file
from regledger.figures import constant, rounded
from regledger.law import gas_charges as law
from support import (
    NET,
    account,
    euros,
    event,
    keyed,
    noted,
    refusal,
    registered,
    transfer,
    yearly,
)

MEISSEN_STEPS = [
    (5000, "0", "2.245"),
    (10_000, "21.47", "1.815"),
    (15_000, "31.08", "1.719"),
    (20_000, "39.50", "1.663"),
    (30_000, "45.92", "1.631"),
]
MEISSEN_GWH = "1.5 2 3 5 7 9 13 18 27 40 60 100 180 400 1000"
MEISSEN_CENTS = "450 370 314 228 156 117 90 75 71 73 76 79 81 82 83"
MEISSEN_KW = "787 1025 1451 2248 3000 3721 5099 6739 9539 13360 18911 29298 48486 96119 210787"
MEISSEN_EUROS = "16.74 13.75 12.41 10.59 9.00 7.97 6.99 6.09 5.35 4.78 4.41 4.15 3.99 3.90 3.86"
ENERGY_ZONES = [
    {"up_to": Decimal(limit) * 10**6, "price": Decimal(price) / 1000}
    for limit, price in zip(MEISSEN_GWH.split(), MEISSEN_CENTS.split(), strict=True)
]
CAPACITY_ZONES = [
    {"up_to": Decimal(limit), "price": Decimal(price)}
    for limit, price in zip(MEISSEN_KW.split(), MEISSEN_EUROS.split(), strict=True)
]
MEISSEN = {
    "steps": [
        dict(zip(("up_to", "base_price", "price"), row, strict=True)) for row in MEISSEN_STEPS
    ],
    "energy_zones": ENERGY_ZONES,
    "capacity_zones": CAPACITY_ZONES,
}
GOETTINGEN = {"steps": [{"base_price": 48, "price": "1.0927"}]}


def charged(ledger, energy, peak=None, year=2025):
    level = "RLM" if peak else "SLP"
    customer = event(
        "withdrawal_reported", year=year, label="C", level=level, energy=energy, peak=peak
    )
    return ledger.charges(NET, year, assume=customer)


def paid(ledger, energy, peak=None):
    return charged(ledger, energy, peak).customers["C"]["general_charge"]


def sold(year=2025, **data):
    return event("sales_reported", year=year, **data)


class TestAPrintedSheet:
    @pytest.mark.parametrize(
        ("sheet", "energy", "peak", "charge"),
        [
            (GOETTINGEN, 20_000, None, "266.54"),
            (MEISSEN, 25_000, None, "453.67"),
            (MEISSEN, 3_577_000, 1120, "30681.39"),
            (MEISSEN, 5000, None, "112.25"),
            (MEISSEN, 5001, None, "112.24"),
            (MEISSEN, 1_500_000, 787, "19924.38"),
        ],
    )
    def test_gives_the_examples_of_real_ones(self, ledger, sheet, energy, peak, charge):
        ledger.record([registered(sector="gas"), printed(**sheet)])
        assert paid(ledger, energy, peak) == Decimal(charge)

    @pytest.mark.parametrize(
        ("parameters", "zones", "places"),
        [
            (("0.4146", "6399000", "1.404", "0.08312"), ENERGY_ZONES, 3),
            (("15.976", "3394.6", "0.9798", "3.844"), CAPACITY_ZONES, 2),
        ],
    )
    def test_has_the_secants_of_a_curve_as_its_zones(self, parameters, zones, places):
        curve = law.Curve(*(constant(Decimal(each)) for each in parameters))
        limits = [constant(0), *(constant(zone["up_to"]) for zone in zones)]
        prices = [rounded(law.secant(curve, *pair).value, places) for pair in pairwise(limits)]
        assert prices == [zone["price"] for zone in zones]

    def test_may_have_functions_and_monthly_base_prices(self, ledger):
        """At its turning point a customer pays D and half of A."""
        energy = {"a": "0.4", "b": 4_000_000, "c": "1.4", "d": "0.1"}
        capacity = {"a": 10, "b": 1500, "c": "0.9", "d": 3}
        steps = [{"monthly_base_price": 4, "price": 1}]
        sheet = printed(steps=steps, energy_function=energy, capacity_function=capacity)
        ledger.record([*gas_network(), sheet])
        assert (paid(ledger, 4_000_000, 1500), paid(ledger, 10_000)) == (12_000 + 12_000, 148)
        (tier,) = ledger.price_sheet_bo4e(NET, 2025)[1]["preispositionen"][0]["preisstaffeln"]
        assert tier["sigmoidparameter"]["C"] == "1.4"

    def test_is_billed_as_printed_and_its_oddities_are_noted(self, ledger):
        zones = [ZONES["energy_zones"][0], {"price": "0.2", "base_amount": 8800}]
        steps = [STEPS[0], STEPS[1] | {"base_price": 500}]
        ledger.record([*gas_network(), printed(**ZONES | {"energy_zones": zones}, steps=steps)])
        assert paid(ledger, 4_000_000, 1500) == 8800 + 4000 + 13_000
        sheet = ledger.price_sheet(NET, 2025)
        assert noted(sheet, "is not the 8,000.00 euros") and noted(sheet, "jumps by 450.00")
        assert noted(charged(ledger, 2_000_000), "above the last limit")

    @pytest.mark.parametrize(
        ("data", "words"),
        [
            ({"steps": STEPS[::-1]}, "is not above that of the row before"),
            ({"steps": [{"price": 1}]}, "even if it is 0"),
            ({"steps": [{"price": 1, "base_price": 0}, STEPS[1]]}, "except in the last row"),
            ({"energy_zones": ZONES["energy_zones"]}, "pay for energy and peak"),
            ({"steps": STEPS, "unmetered_price": 5}, "is not for gas"),
            ({"steps": STEPS, "municipal_rebate": "0.2"}, "municipal_rebate"),
            ({"meters": {"G4": 10}}, "needs steps or zones"),
            ({}, "data.steps: are not given"),
        ],
    )
    def test_is_refused_if_it_makes_no_sense(self, ledger, data, words):
        ledger.record(gas_network())
        assert words in refusal(ledger, printed(**data))

    def test_is_not_for_electricity_or_gas_transmission(self, ledger):
        ledger.record([registered(), registered("far", "gas", "transmission")])
        assert "is not for electricity" in refusal(ledger, printed(steps=STEPS))
        assert "entry and exit charges" in refusal(ledger, printed(stream="far", steps=STEPS))
        with pytest.raises(NoRuleInForce, match="entry and exit charges"):
            ledger.tariffs("far", 2026)

    def test_goes_to_billing_systems_as_bo4e(self, ledger):
        further = {
            "meters": {"G4": 12},
            "concession_fees": {"Tarif": "0.27"},
            "municipal_rebate": "0.1",
        }
        ledger.record([*gas_network(), printed(steps=STEPS, **ZONES, **further)])
        sheets = [
            PreisblattNetznutzung.model_validate(s) for s in ledger.price_sheet_bo4e(NET, 2025)
        ]
        found = {
            each.bdew_artikelnummer and each.bdew_artikelnummer.value: [
                t.preis for t in each.preisstaffeln
            ]
            for sheet in sheets[1:]
            for each in sheet.preispositionen
        }
        assert found["FIXE_LEISTUNGSENTGELTKOMPONENTE"] == [0, 10_000]
        assert (found["LEISTUNG"], found[None]) == ([10, 6], [-10])
        assert {sheet.sparte.value for sheet in sheets} == {"GAS"}
        assert sheets[0].preispositionen[0].zusatz_attribute[0].wert == "9990001000269"


class TestPricesFromTheCap:
    @pytest.fixture(autouse=True)
    def _the_example(self, ledger):
        ledger.record([*gas_network(), forecast(), chosen()])

    def test_are_those_of_the_worked_example(self, ledger):
        ours = ledger.tariffs(NET, 2026)
        assert [step.price for step in ours.steps] == euros("2.0842", "1.6641", "1.0817")
        assert [step.base_price / 12 for step in ours.steps] == euros(0, "3.50", "27.76")
        assert [(z.price, z.base_amount) for z in (*ours.energy_zones, *ours.capacity_zones)] == [
            (Decimal("0.4332"), 0),
            (Decimal("0.1943"), 8664),
            (Decimal("11.75"), 0),
            (Decimal("6.57"), 11_750),
        ]
        assert (ours.forecast_revenue, ours.remainder) == tuple(euros("209981.68", "-18.32"))
        steps = {"energy/a": "0.359046", "energy/d": "0.107143", "capacity/a": "10.262538"}
        for of, value in (steps | {"capacity/d": "3.226408"}).items():
            figure = ledger.explain(NET, "curve_parameter", 2026, of=of).derivation
            assert rounded(figure.value, 6) == Decimal(value)
        scale = ledger.explain(NET, "price_scale", 2026).derivation
        assert rounded(scale.value, 6) == Decimal("1.075902")

    def test_carry_the_rest_where_the_steps_are_fixed(self, ledger):
        """The steps earn 400 × 350 + 10 × 3,050 × 0.9 of the 200,000."""
        ledger.record(chosen(steps=STEPS, step_limits=[]))
        assert [step.price for step in ledger.tariffs(NET, 2026).steps] == euros(2, "1.5")
        rest = 200_000 - 167_450
        assert (
            rest - 20
            < charged(ledger, 4_000_000, 1500, 2026).customers["C"]["general_charge"]
            <= rest
        )

    def test_rest_on_the_expected_cap_and_stay_once_published(self, ledger):
        ledger.record(yearly("capital_surcharge_applied", 2026, 20_000))
        ledger.record(keyed("sheet", printed(2026, "2026-01-15")))
        assert ledger.record(keyed("sheet", printed(2026, "2026-01-15"))).recorded == 0
        before = ledger.tariffs(NET, 2026)
        assert (before.costs, before.must_lower) == (230_000, False)
        ledger.record(yearly("capital_surcharge_approved", 2026, 5000))
        assert ledger.price_sheet(NET, 2026).steps == before.steps
        assert ledger.tariffs(NET, 2026).must_lower

    @pytest.mark.parametrize("differing", [{"energy_exponent": 9}, {"peak_exponent": "1.2"}])
    def test_are_never_negative(self, ledger, differing):
        ledger.record(chosen(energy_limits=[2_000_000, 6_000_000, 12_000_000], **differing))
        with pytest.raises(Unanswerable, match="negative price"):
            ledger.tariffs(NET, 2026)

    def test_point_out_a_peak_in_the_wrong_unit(self, ledger):
        ledger.record(forecast(groups=GROUPS | {"Works": GROUPS["Works"] | {"peak": "1.5"}}))
        assert noted(ledger.tariffs(NET, 2026), "peak is too low", "Works")

    def test_take_earlier_choices_and_say_what_they_assume_after_2027(self, ledger):
        ledger.record(forecast(2027))
        assert ledger.tariffs(NET, 2027).steps == ledger.tariffs(NET, 2026).steps
        assert noted(ledger.tariffs(NET, 2027), "The choices of 2026 go on")

    def test_give_the_plan_a_household_that_pays_for_falling_volumes(self, ledger):
        """It pays 42 euros and 1.6641 ct for each of 20,000 kWh."""
        fall = event("plan_assumption_set", assumption="volume_change", rate="-0.2")
        years = ledger.plan(NET, assume=fall, as_of="2026-06-30").plans[0].years
        assert [row.household for row in years[:2]] == euros("374.82", "468.53")

    def test_cover_both_networks_after_a_merger(self, ledger):
        ledger.record([*gas_network(100_000, "b"), transfer("b", NET, 2026)])
        ours = ledger.tariffs(NET, 2026)
        assert ours.costs == 310_000 and noted(ours, "must include the customers of b")

    def test_reach_the_workbook_the_audit_file_and_the_document(self, ledger):
        ledger.record(printed(2026, "2026-01-15"))
        book = ledger.workbook(NET)
        Path("book.xlsx").write_bytes(office.without_results(book))
        (recalculated,) = office.convert(["book.xlsx"], "xlsx")
        office.assert_same_figures(office.cells(recalculated.read_bytes()), office.cells(book))
        rows = [row for sheet in office.cells(book).values() for row in sheet]
        assert ["up to 50,000 kWh", 42, 3.5, 1.6641] in rows
        assert check_audit_file(ledger.audit_file(NET)).figures_confirmed
        text = text_of_pdf(ledger.document("price-sheet", NET, 2026, language="de"))
        assert "bis 50.000 kWh 42,00 49,98 3,50 4,17 1,6641 1,9803" in text and "Strom" not in text


class TestSettling:
    """By the round prices, the groups pay 140,000 + 30,500 + 25,000 euros."""

    @pytest.fixture(autouse=True)
    def _published(self, ledger):
        further = {"meters": {"G4": 10}, "special_charges": {"S": 365}, "municipal_rebate": "0.1"}
        fee = {"concession_fees": {"Tarif": "0.27"}}
        ledger.record([*gas_network(), printed(steps=STEPS, **ZONES, **further, **fee)])

    def earned(self, ledger):
        return 210_000 - account(ledger, 2025).difference

    def test_takes_the_rebate_off_and_adds_metering_but_no_concession_fee(self, ledger):
        ledger.record(sold(groups=GROUPS, meters={"G4": 400}))
        assert self.earned(ledger) == 195_500 - 3050 + 4000 + 365

    def test_by_zone(self, ledger):
        ledger.record(sold(energy_by_zone=[2_000_000, 2_000_000], capacity_by_zone=[1000, 500]))
        assert self.earned(ledger) == 25_000 + 365
        assert noted(account(ledger, 2025), "no customers, for SLP")
        assert noted(account(ledger, 2025), "no number, for G4")
        ledger.record(sold(energy_by_zone=[1, 1, 1], capacity_by_zone=[1]))
        assert account(ledger, 2025).status == "open"
        assert noted(account(ledger, 2025), "volumes for 3 zones")

    def test_by_zone_says_where_it_cannot_follow_the_sheets(self, ledger):
        ledger.record(sold(energy_by_zone=[2_000_000, 2_000_000], capacity_by_zone=[1000, 500]))
        first, last = ZONES["energy_zones"]
        ledger.record(printed(**ZONES | {"energy_zones": [first, last | {"base_amount": 8800}]}))
        assert noted(account(ledger, 2025), "cannot show the printed base amounts")
        lower = ZONES | {"energy_zones": [first | {"up_to": 1_000_000}, last]}
        ledger.record(printed(on="2025-10-01", valid_from="2025-10-20", **lower))
        assert account(ledger, 2025).status == "open"
        assert noted(account(ledger, 2025), "limits change within the year")

    def test_a_sheet_of_mid_year_prices_its_own_days(self, ledger):
        """The second sheet holds for a fifth of the year, and doubles the charge."""
        steps = [{"base_price": 100, "price": 3}]
        ledger.record(printed(on="2025-10-01", valid_from="2025-10-20", steps=steps))
        assert paid(ledger, 20_000) == 280 + 140
        ledger.record(sold(groups={"Homes": GROUPS["Homes"]}))
        assert self.earned(ledger) == 400 * 420 + 292
        assert noted(account(ledger, 2025), "split by days")
        half = GROUPS["Homes"] | {"energy": 4_000_000, "yearly_energy": 8_000_000}
        for first, last in (("2025-01-01", "2025-10-19"), ("2025-10-20", "2025-12-31")):
            part = sold(groups={"Homes": half}, first_day=first, last_day=last)
            ledger.record(part | {"occurred_on": "2026-01-20"})
        assert self.earned(ledger) == 400 * (40 + 150 + 20 + 300) + 292


def test_a_customer_with_a_special_charge_does_not_pay_the_general_prices_too(ledger):
    sheet = printed(steps=STEPS, **ZONES, special_charges={"Works": 4500})
    groups = {"works": GROUPS["Works"], "Homes": GROUPS["Homes"]}
    ledger.record([*gas_network(), sheet, event("sales_reported", year=2025, groups=groups)])
    assert account(ledger, 2025).difference == 210_000 - 4500 - 400 * 350


@pytest.mark.parametrize(
    ("second", "agree"),
    [({}, True), ({"peak": 700}, False), ({"yearly_energy": 10**6}, False), ({"energy": 9}, False)],
)
def test_parts_of_a_year_that_contradict_each_other_are_noted(ledger, second, agree):
    works = GROUPS["Works"] | {"energy": 3 * 10**6, "yearly_energy": 4 * 10**6}
    halves = {("01-01", "06-30"): works, ("07-01", "12-31"): works | {"energy": 10**6} | second}
    ledger.record([*gas_network(), printed(**ZONES)])
    for (first, last), group in halves.items():
        days = {"first_day": f"2025-{first}", "last_day": f"2025-{last}"}
        ledger.record(event("sales_reported", year=2025, groups={"Works": group}, **days))
    assert noted(account(ledger, 2025), "the revenue is wrong", "Works") != agree


def test_the_workbook_shows_an_error_when_a_changed_input_leaves_its_step(ledger):
    homes = {"Homes": GROUPS["Homes"]}
    ledger.record([*gas_network(), printed(steps=STEPS)])
    ledger.record(event("sales_reported", year=2025, groups=homes))
    book = ledger.workbook(NET)
    (line,) = (n for n, row in enumerate(office.cells(book)["Inputs"], 1) if row[2] == 8_000_000)
    for name, energy in (("same", 6_000_000), ("other", 2_000_000)):
        changed = office.typed_into(book, "Inputs", {f"C{line}": energy})
        Path(f"{name}.xlsx").write_bytes(office.without_results(changed))
    same, other = (
        [cell for row in office.cells(saved.read_bytes())["Account"] for cell in row]
        for saved in office.convert(["same.xlsx", "other.xlsx"], "xlsx")
    )
    # 400 customers pay 50 euros and 1.5 ct/kWh. At 5,000 kWh each, they are in another step.
    assert -(20_000 + 90_000) in same
    assert [each for each in (-(20_000 + 30_000), -140_000) if each in other] == []
