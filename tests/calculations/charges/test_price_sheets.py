"""Which sheet holds when, what it earns, what its preview shows, and its BO4E."""

import json
from datetime import date
from decimal import Decimal

import pytest
from bo4e import PreisblattNetznutzung
from sheets import GWH, PRICES, planned, position, sheet

from regledger.answers.base import in_language
from regledger.files.source import File
from regledger.law.positions import KINDS
from support import (
    NET,
    account,
    decision,
    euros,
    event,
    keyed,
    noted,
    refusal,
    registered,
    retraction,
    revenue,
    transfer,
    yearly,
)

TOWN = "musterstadt-strom"
DOUBLE = {"levels": {"NS": {name: 2 * price for name, price in PRICES.items()}}}


def sales(energy, load=3650, year=2025, stream=NET, **further):
    levels = {"NS": {"above_load": load, "above_energy": energy}}
    return event("sales_reported", stream, year=year, levels=levels, **further)


def earned(ledger, year=2025, stream=NET, **when):
    return ledger.explain(stream, "revenue", year, depth=0, **when).derivation.value


@pytest.fixture
def priced(ledger):
    ledger.record([registered(), decision(), sheet(2025, on="2024-12-20")])
    return ledger


@pytest.mark.parametrize("stated", [{"valid_from": "2025-07-01"}, {}])
def test_a_second_sheet_prices_only_its_own_days(priced, stated):
    second = sheet(2025, on="2025-06-15" if stated else "2025-07-01", **DOUBLE, **stated)
    priced.record([keyed("july", second), sales(36_500_000)])
    # A day brings 950 + 1,000 €, and twice that on the last 184.
    assert earned(priced) == 1950 * (181 + 2 * 184)
    assert noted(account(priced, 2025), "2025-07-01", "split by days")
    assert noted(account(priced, 2025), "taken to hold from that day") == (not stated)
    answer = priced.price_sheet(NET, 2025)
    assert (answer.valid_from, answer.earlier[0].valid_until) == (
        date(2025, 7, 1),
        date(2025, 6, 30),
    )
    assert priced.price_sheet(NET, 2025, as_of="2025-05-01").valid_until == date(2025, 12, 31)
    priced.record(retraction("july"))
    assert earned(priced) == 1950 * 365


def test_a_final_sheet_of_january_replaces_the_provisional_one_for_the_whole_year(ledger):
    ledger.record([registered(), decision(), sheet(2025, "provisional", "2024-10-15")])
    ledger.record([sheet(2025, on="2025-01-08", **DOUBLE), sales(36_500_000)])
    assert earned(ledger) == 3900 * 365


def test_volumes_by_period_are_priced_exactly_and_must_make_up_the_year(priced):
    priced.record(sheet(2025, valid_from="2025-07-01", **DOUBLE))
    priced.record(sales(10 * GWH, first_day="2025-01-01", last_day="2025-06-30"))
    assert account(priced, 2025).difference is None
    assert noted(account(priced, 2025), "leave out or repeat 2025-07-01")
    table = File("t.csv", b"Ebene;Leistung ab 2.500 h;Arbeit ab 2.500 h\nNS;3650;30000000")
    days = {"first_day": "2025-07-01", "last_day": "2025-12-31"}
    priced.record(priced.read_file(table, "sales", network=NET, year=2025, **days))
    assert earned(priced) == 950 * (181 + 2 * 184) + 100_000 + 600_000
    assert not noted(account(priced, 2025), "split by days")
    overlap = sales(1, first_day="2025-06-01", last_day="2025-06-30")
    assert account(priced, 2025, assume=[overlap]).difference is None
    assert "outside 2025" in refusal(priced, sheet(2025, valid_from="2026-01-01"))


def test_reductions_and_positions_enter_the_achieved_revenue(priced):
    positions = {
        "Heizung": {"kind": "interruptible", "energy_price": 3},
        "Umlage": {"kind": "levy", "energy_price": 1},
    }
    priced.record(
        sheet(2025, on="2024-12-21", base_price=60, unmetered_price=8, positions=positions)
    )
    rows = "Ebene;Arbeit ab 2.500 h;Entnahmestellen\nSLP;1000000;300\nModul 1;;10\nHeizung;50000;"
    table = File("t.csv", (rows + "\nUmlage;9;\nNS;0;").encode())
    priced.record(priced.read_file(table, "sales", network=NET, year=2025))
    assert earned(priced) == 80_000 + 18_000 - Decimal("1272.30") + 1500
    assert noted(account(priced, 2025), "lacks the energy of Modul 2")
    again = File("t.csv", rows.partition("\nModul")[0].encode() + b"\nNS;0;")
    priced.record(priced.read_file(again, "sales", network=NET, year=2025))
    assert earned(priced) == 80_000 + 18_000


def test_a_giver_without_a_sheet_charges_its_takers_sheets_by_their_days(priced):
    priced.record([registered("alt"), decision(stream="alt"), transfer("alt", NET, 2025)])
    priced.record([sheet(2025, valid_from="2025-07-01", **DOUBLE), sales(36_500_000)])
    priced.record(sales(36_500_000, stream="alt"))
    assert account(priced, 2025).difference == 2_000_000 - 2 * 1950 * 549


def test_costs_passed_on_lower_the_prices_and_are_not_recovered_again(ledger):
    ledger.record([*planned(1_250_000), yearly("renewable_costs_passed_on", 2026, 250_000)])
    answer = ledger.tariffs(NET, 2026)
    assert [answer.costs, answer.unmetered_price] == euros(1_000_000, "0.82")
    assert noted(answer, "BK8-24-001-A")
    ledger.record(revenue(2026, 1_000_000, on="2026-12-01"))
    assert account(ledger, 2026).difference == 0


def test_avoided_charges_are_cut_only_as_recorded(ledger):
    level = {"year": 2026, "level": "MS", "peak": 1000, "draw_load": 900, "capacity_price": 60}
    level |= {"energy": 2 * GWH, "draw_energy": GWH, "energy_price": "0.2"}
    plant = {"label": "BHKW", "level": "MS", "commissioned": 2012, "energy": GWH, "load": 100}
    ledger.record([registered(), event("generation_reported", year=2026, **plant)])
    whole, cut = (
        ledger.avoided_charges(NET, 2026, assume=[event("avoidance_reported", **level, **share)])
        for share in ({}, {"paid_share": "0.75"})
    )
    assert (whole.amount, cut.amount) == (8000, 6000)
    assert noted(whole, "GBK-25-02-1#1") and not noted(cut, "No cut")


def test_the_preview_shows_every_price_and_exactly_that_is_recorded(ledger):
    ledger.record([*planned(), sheet(2025, base_price=50, unmetered_price=1)])
    draft = event("price_sheet_published", year=2026, status="final", base_price="72.00")
    preview = ledger.preview(draft)
    (shown,) = preview.price_sheets
    # 627,913 less 5,000 × 72, on 40 GWh
    assert [shown.base_price, shown.unmetered_price] == euros(72, "0.67")
    lines = {
        line.label: [v and v.value for v in line.values] for s in shown.sections for line in s.lines
    }
    assert lines["Base price, €"] == [50, 72, 22]
    assert lines["Household, 3,500 kWh"] == euros(85, "95.45", "10.45")
    assert lines["Revenue less costs"] == [372_400 + 628_000 - 1_000_000]
    assert in_language(shown, "de").sections[0].title == "Neben dem Vorjahr"
    direct = ledger.price_sheet(NET, 2026, assume=[draft])
    ledger.record(
        [position("Modul 1", "module_1", points=2000), draft | {"data": preview.worked_out[0]}]
    )
    for answer in (direct, ledger.price_sheet(NET, 2026)):
        assert (answer.levels, answer.positions) == (shown.levels, shown.positions)
        assert answer.base_price == 72


def test_publishing_on_the_command_line_prints_what_it_records(ledger, location, cli):
    ledger.record(planned())
    result = cli("publish", NET, 2026, "final", "--base-price", "72,00", "--db", location)
    assert "72.00" in result.out and "0.67" in result.out
    house = cli(
        "charges", NET, 2026, "--level", "SLP", "--energy", 3500, "--db", location, "--json"
    )
    assert house.json["customers"]["This customer"]["general_charge"] == "95.45"


def test_the_demos_sheet_has_every_kind_of_position(demo):
    assert {each.kind for each in demo.price_sheet(TOWN, 2026).positions} == set(KINDS)


def test_bo4e_validates_and_loses_nothing(demo_location, cli, demo_service):
    printed = cli("price-sheet", TOWN, 2026, "--bo4e", "--db", demo_location).json
    assert printed == demo_service.get(f"/v1/networks/{TOWN}/price-sheet/2026/bo4e", "town").json()
    labels = set()
    for each in printed:
        read = PreisblattNetznutzung.model_validate(each)
        tiers = [tier for part in read.preispositionen for tier in part.preisstaffeln]
        assert not any(
            part.model_extra for part in (read, read.gueltigkeit, *read.preispositionen, *tiers)
        )
        labels.add(read.bezeichnung)
    recorded = cli("price-sheet", TOWN, 2026, "--json", "--db", demo_location).json
    assert {each["label"] for each in recorded["positions"]} <= labels


@pytest.mark.parametrize(("year", "module_1"), [(2024, "1-01-6-005"), (2025, "1-01-9-002")])
def test_bo4e_has_the_article_ids_of_the_code_list(ledger, year, module_1):
    """The ids are those of the BDEW's list 5.6."""
    reserve = {"reserve_200": 31, "reserve_400": 32, "reserve_600": 33, "monthly_capacity": 16}
    further = {
        "Modul 1": {"kind": "module_1", "base_price": 124},
        "Licht": {"kind": "street_lighting", "base_price": 7, "energy_price": 6},
    }
    levels = {"MS/NS": PRICES | reserve, "NS": PRICES | {"reserve_400": 42}}
    ledger.record([registered(), decision(), sheet(year, levels=levels, positions=further)])
    prices = {
        tier.get("artikelId"): Decimal(tier["preis"])
        for each in ledger.price_sheet_bo4e(NET, year)
        for part in each["preispositionen"]
        for tier in part["preisstaffeln"]
    }
    expected = {"1-05-6-001": 31, "1-05-6-002": 32, "1-05-6-003": 33, "1-05-7-002": 42}
    expected |= {module_1: -124, "1-01-9-001": -124, "1-02-0-005": 6, "1-03-6-005": 1}
    assert {article: prices.get(article) for article in expected} == expected
    assert {"1-01-6-005", "1-01-9-002"} & prices.keys() == {module_1}


@pytest.mark.parametrize(
    ("day", "hours", "expected"),
    [(date(2025, 6, 30), 2499, 20 + Decimal("99.96")), (date(2025, 7, 1), 2500, 240)],
)
def test_a_customer_is_priced_from_bo4e_alone(priced, day, hours, expected):
    priced.record(
        sheet(2025, valid_from="2025-07-01", base_price=84, unmetered_price="7.57", **DOUBLE)
    )
    text = json.dumps(priced.price_sheet_bo4e(NET, 2025))
    sheets = [PreisblattNetznutzung.model_validate(each) for each in json.loads(text)]

    def bill(on, articles, energy):
        valid = (s for s in sheets if s.gueltigkeit.startdatum <= on <= s.gueltigkeit.enddatum)
        return sum(
            tier.preis
            / (100 if part.preiseinheit == "CT" else 1)
            * (energy if part.bezugsgroesse == "KWH" else 1)
            for each in valid
            for part in each.preispositionen
            for tier in part.preisstaffeln
            if (tier.artikel_id or "").startswith(articles)
            and (tier.staffelgrenze_von or 0) <= energy <= (tier.staffelgrenze_bis or energy)
        )

    assert bill(day, "1-01-7-", hours) == expected
    # With module 1, which is 124.00 €
    assert bill(date(2025, 12, 31), ("1-02-0-001", "1-02-0-002", "1-02-0-015"), 3500) == Decimal(
        "224.95"
    )


def standards(ledger):
    answer = ledger.price_sheet(NET, 2025)
    return {each.valid_from.month: each.unmetered_price for each in (*answer.earlier, answer)}


@pytest.mark.parametrize("stated", [{}, {"valid_from": "2025-01-01"}])
def test_no_correction_or_further_sheet_displaces_another(ledger, stated):
    first = keyed("a", sheet(2025, on="2024-12-01", unmetered_price=8))
    ledger.record(
        [registered(), first, keyed("b", sheet(2025, on="2025-07-01", unmetered_price=9))]
    )
    late = keyed("c", sheet(2025, on="2025-09-01", unmetered_price=7, **stated), replaces="a")
    ledger.record([late, sheet(2025, unmetered_price=6, valid_from="2025-10-01")])
    assert ledger.record(late).duplicates == 1
    assert standards(ledger) == {1: 7, 7: 9, 10: 6}
    ledger.record(keyed("d", sheet(2025, on="2025-11-01", unmetered_price=5), replaces="b"))
    assert standards(ledger) == {1: 7, 7: 5, 10: 6}


def test_the_same_prices_with_their_day_answer_the_note(priced):
    priced.record(sheet(2025, on="2025-02-03", unmetered_price=9))
    priced.record(sheet(2025, unmetered_price=9, valid_from="2025-01-01"))
    assert standards(priced) == {1: 9}


def test_a_rebate_from_july_counts_for_its_days(ledger):
    rebate = {"positions": {"Stadt": {"kind": "municipal_rebate"}}, "valid_from": "2025-07-01"}
    ledger.record(
        [registered(), decision(), *(sheet(2025, unmetered_price=10, **d) for d in ({}, rebate))]
    )
    volumes = {"unmetered_energy": 365_000, "positions": {"Stadt": {"energy": 365_000}}}
    ledger.record(sales(0, 0, **volumes))
    assert earned(ledger) == 36_500 - 184 * 10


def test_other_revenue_of_one_period_alone_is_noted(priced):
    priced.record(sales(1, first_day="2025-01-01", last_day="2025-06-30", other_revenue=5))
    priced.record(sales(1, first_day="2025-07-01", last_day="2025-12-31"))
    assert noted(account(priced, 2025), "Only some periods")


def test_a_renamed_position_does_not_oblige_to_lower_the_prices(ledger):
    ledger.record([*planned(), position("Pauschale", "module_1", points=1000)])
    draft = event("price_sheet_published", year=2026, status="final")
    same = ledger.preview(draft).worked_out[0]
    same["positions"]["Modul 1"] = same["positions"].pop("Pauschale")
    ledger.record(draft | {"data": same | {"year": 2025}})
    assert not ledger.tariffs(NET, 2026).must_lower
    assert ledger.tariffs(NET, 2026, assume=[decision(total_costs=900_000)]).must_lower
