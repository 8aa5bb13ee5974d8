"""A series keeps its index base. Two are chained or refused, never mixed."""

from decimal import Decimal

import pytest

from regledger import Unanswerable, UnreadableFile
from support import NET, asset, event, free_capital, invested
from tables import csv

SEWERS = "Ortskanäle ohne Umsatzsteuer"
OLD = csv(f"Jahr;{SEWERS} (2015=100)", "2005;80", "2015;100", "2021;125")


def series(desk, **when):
    events = desk.ledger.events("public", **when).events
    return {e.data["year"]: Decimal(e.data["value"]) for e in events if not e.superseded_by}


CHAINED = {2005: 64, 2015: 80, 2021: 100, 2022: 115}


@pytest.mark.parametrize(
    "tables",
    [
        [OLD, csv("Index 2021 = 100", f"Jahr;{SEWERS}", "2021;100", "2022;115")],
        [OLD.replace(" (2015=100)", ""), csv(f"Jahr;{SEWERS}", "2015;80", "2021;100", "2022;115")],
        [
            csv(
                f"Jahr;{SEWERS} 2015=100;{SEWERS} 2021=100",
                "2005;80",
                "2015;100",
                "2021;125;100",
                "2022;;115",
            )
        ],
        [
            csv(
                f"Jahr;Basis;{SEWERS}",
                "2005;2015;80",
                "2015;2015;100",
                "2021;2015;125",
                "2021;2021;100",
                "2022;2021;115",
            )
        ],
    ],
)
def test_two_bases_are_chained_through_a_shared_year(desk, tables):
    receipt = [desk.record(table, "asset-index") for table in tables][-1]
    assert series(desk) == CHAINED
    assert "chained to the new one" in receipt.notes[0]
    assert desk.record(tables[-1], "asset-index").recorded == 0


def test_no_past_date_sees_both_bases(desk):
    desk.record(OLD, "asset-index")
    desk.record(csv(f"Jahr;{SEWERS} (2021=100)", "2021;100", "2022;115"), "asset-index")
    desk.record(csv(f"Jahr;{SEWERS}", "2022;115", "2023;120"), "asset-index")
    assert series(desk, as_of="2025-06-30") == {2005: 80, 2015: 100, 2021: 125}


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (csv(f"Jahr;{SEWERS} (2021=100)", "2022;115"), "must share a year"),
        (csv(f"Jahr;{SEWERS}", "2021;100", "2022;115"), "must name its base"),
        (csv(f"Jahr;{SEWERS} (2021=100)", "2021;125"), "2021 cannot be the base"),
        (csv("bis 2020: 2015=100, dann 2021=100", f"Jahr;{SEWERS}", "2022;1"), "names the bases"),
    ],
)
def test_what_cannot_be_chained_is_refused(desk, table, words):
    desk.record(OLD, "asset-index")
    with pytest.raises(UnreadableFile, match=words):
        desk.read(table, "asset-index")


def test_years_across_with_and_without_vat(desk):
    table = csv(
        "Preisindizes (2021=100)",
        ";;2021;2022",
        "Indizes einschließlich Umsatzsteuer",
        "Ortskanäle;Bauleistungen am Bauwerk;100,0;116,0",
        "Indizes ohne Umsatzsteuer",
        "Ortskanäle;Bauleistungen am Bauwerk;100,0;115,0",
        ";Erdarbeiten;100,0;130,0",
    )
    found = {d["series"]: (d["value"], d["index_base"]) for d in desk.data(table, "asset-index")}
    assert found == {"sewers_with_vat": (116, 2021), "sewers": (115, 2021)}


def test_a_price_index_that_changes_its_base_further_down(desk):
    table = csv("Jahr;VPI", ";2015=100", "2019;105,3", ";2020=100", "2021;103,1")
    for each in (table, csv("Jahr;VPI;Basis", "2019;105,3;2015", "2021;103,1;2020")):
        assert [data["index_base"] for data in desk.data(each, "price-index")] == [2015, 2020]


def test_recorded_values_in_two_bases_give_no_figure(desk):
    def value(year, base):
        data = {"series": "sewers", "year": year, "value": 100, "index_base": base}
        return event("asset_index_published", "public", **data)

    stocks = [event("balance_sheet_reported", year=year) for year in (2020, 2021)]
    cables = invested(2000, asset("Kabel 1 kV", 1000, 40))
    desk.ledger.record([value(2000, 2000), value(2021, 2021), cables, *stocks, free_capital(4)])
    with pytest.raises(Unanswerable, match="bases 2000 = 100 and 2021 = 100"):
        desk.ledger.network_costs(NET, 2021)
