"""A unit is converted wherever it stands, and two that disagree get a question."""

from decimal import Decimal
from pathlib import Path

import pytest

import office
from regledger import InvalidEvents
from regledger.events.base import EVENT_TYPES
from regledger.events.labels import FIELDS
from regledger.events.shapes import shape_of
from regledger.files import units
from tables import ASSETS, CABLE, Cell, Rows, csv, xlsx

ROW = [CABLE, 2024, 100, 40]


def headed(heading):
    return [*ASSETS[:2], heading, ASSETS[3]]


def priced(cost):
    return [CABLE, 2024, cost, 40]


@pytest.mark.parametrize(
    ("text", "measure", "factor"),
    [
        ("Höchstlast [MW]", "kW", "1000"),
        ("Last in GW", "kW", "1000000"),
        ("Kapazität (kWh/h)", "kW", "1"),
        ("Arbeit / MWh", "kWh", "1000"),
        ("Arbeit in Mio. kWh", "kWh", "1000000"),
        ("Arbeit [GWh/a]", "kWh", "1000000"),
        ("Kosten in 1.000 €", "€", "1000"),
        ("Kosten EUR (Mio.)", "€", "1000000"),
        ("Kosten k€", "€", "1000"),
        ("Halle T (€)", "€", "1"),
        ("Konto 1000 [€]", "€", "1"),
        ("Preis €/MWh", "ct/kWh", "0.1"),
        ("Preis in Euro pro kWh", "ct/kWh", "100"),
        ("Preis [€/(MW·a)]", "€/kW", "0.001"),
        ("Grundpreis €/Monat", "€/a", "12"),
        ("Satz in v. H.", "fraction", "0.01"),
        ("Fläche (ha)", "km²", "0.01"),
        ("Preis €/kW/Monat", "€/kW", None),
        ("Kosten €/m", "€", None),
        ("Arbeit kWh/d", "kWh", None),
        ("Last [kVA]", "kW", None),
        ("AK/HK in TDM", "€", None),
    ],
)
def test_the_table_of_units(text, measure, factor):
    (unit,) = units.stated_in(text)
    assert units.factor_for(unit, measure) == (factor and Decimal(factor))


def test_a_label_that_names_a_unit_names_that_of_its_field():
    def numbers(shape, name=""):
        if shape.kind == "number":
            yield name, shape.measure
        for key, part in shape.parts.items():
            yield from numbers(part, name if key in ("key", "value") else key)

    fields = {each for model in EVENT_TYPES.values() for each in numbers(shape_of(model))}
    named = [(unit, m) for n, m in fields if n in FIELDS for unit in units.stated_in(FIELDS[n].de)]
    assert len(named) > 20
    assert {units.factor_for(unit, measure) for unit, measure in named} == {1}


IN_THOUSANDS = {
    "heading": [headed("AK/HK in Tsd. €"), ROW],
    "row above": [["", "", "T€", "Jahre"], ASSETS, ROW],
    "row below": [ASSETS, ["", "", "[TEUR]", "[Jahre]"], ROW],
    "title": [["Zugänge 2024 (TEUR)"], ASSETS, ROW],
    "title on the right": [["Jahr", 2024, "", "T€"], ["", "", "", "in T€"], ASSETS, ROW],
    "labelled title": [["Einheit:", "T€"], ASSETS, ROW],
    "column": [[*ASSETS, "Währg"], [*ROW, "TEUR"]],
    "cell": [ASSETS, priced("100 T€")],
    "format": [ASSETS, priced(Cell(100, '#,##0 "T€"'))],
    "format that divides": [headed("AK/HK [T€]"), priced(Cell(100_000, "#,##0,"))],
    "format that divides and says so": [ASSETS, priced(Cell(100_000, '#,##0.0,, "Mio. €"'))],
    "format that divides and says nothing": [ASSETS, priced(Cell(100_000, "#,##0,"))],
    "title with a quantity": [["Anlagen über 5 Mio. €"], ASSETS, priced(100_000)],
}


@pytest.mark.parametrize("where", IN_THOUSANDS)
def test_a_unit_counts_wherever_it_stands(desk, where):
    assert desk.costs(xlsx(Liste=IN_THOUSANDS[where])) == {CABLE: 100_000}


def test_older_and_open_formats_keep_their_looks(desk):
    rows = [[*ASSETS, "Eigentümer"], [*priced(Cell(100, '0 "T€"')), Cell("Holding", down=2)]]
    rows += [priced(Cell(50_000, '#,##0, "T€"')), priced(Cell(7, '0 "T€"'))]
    Path("a.xlsx").write_bytes(xlsx(Liste=Rows(rows, {4: {"hidden": True}})))
    for suffix in ("xls", "ods", "xlsx"):
        content = office.convert(["a.xlsx"], suffix)[0].read_bytes()
        with pytest.raises(InvalidEvents, match="row 4: hidden"):
            desk.read(content)
        (data,) = desk.data(content, skip_rows="hidden")
        assert (data["owner"], data["assets"][0]["cost"]) == ("Holding", 150_000)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([["in T€"], headed("AK/HK [€]"), ROW], "heading says '€', but the title says 'T€'"),
        ([headed("AK/HK [T€]"), priced("100 €")], "but the cell says '€'"),
        ([headed("AK/HK [T€]"), priced(Cell(100, "0 €"))], "but the cell says '€'"),
        ([ASSETS, priced("5 T€"), ROW], "no unit, but another cell says 'T€'"),
        ([ASSETS, ROW, ["* Beträge in T€"]], "a remark says 'T€'"),
        ([[*ASSETS, "Restwert [T€]"], ROW], "another column says 'T€'"),
        ([[*ASSETS, "Währung"], [*ROW, "USD"]], "column of units says 'USD'"),
        ([headed("AK/HK [MW]"), ROW], "an amount in €, T€ or Mio. € belongs here"),
        ([["Anlage 3 TEUR"], ASSETS, ROW], "no unit, but the title says 'TEUR'"),
        ([ASSETS, ROW, ["Summe in TEUR", "", 100]], "a remark says 'TEUR'"),
        ([["Beträge in DM"], ASSETS, ROW], "the title says 'DM'"),
    ],
)
def test_a_doubt_is_a_question_that_the_user_can_answer(desk, rows, words):
    with pytest.raises(InvalidEvents, match=words) as refused:
        desk.read(xlsx(Liste=rows))
    assert "AK/HK" in str(refused.value).partition("--column")[2]
    key = next(cell for row in rows for cell in row if "AK/HK" in str(cell))
    assert desk.costs(xlsx(Liste=rows), column={key: "T€"})[CABLE] in (100_000, 105_000)


def test_a_forecast_in_megawatts(desk):
    table = csv(
        "Ebene;Kosten [Mio. €];Höchstlast [MW];Leistung < 2.500 h [MW];Arbeit ≥ 2.500 h [GWh]",
        "Mittelspannung;8;50;20,5;220",
    )
    costs, sales = desk.data(table, "forecast", year=2027)
    assert costs["centres"] == {"MS": 8_000_000}
    assert sales["levels"]["MS"] == {"peak": 50_000, "below_load": 20_500, "above_energy": 220e6}


def test_prices_and_percentages_in_a_table_of_events(desk):
    rate = ["account_rate_published", "31.01.2025", 2024]
    for cell in (0.79, Cell(0.0079, "0.00%"), "0,79 %"):
        content = xlsx(A=[["Ereignis", "Datum", "Jahr", "Satz in %"], [*rate, cell]])
        assert desk.data(content, "events")[0]["rate"] == Decimal("0.0079")
    prices = "levels.MS.below_capacity [€/MW];levels.MS.below_price [€/MWh]"
    table = csv(
        f"Ereignis;Datum;Jahr;Status;{prices};levels.MS.above_capacity;levels.MS.above_price",
        "price_sheet_published;1.1.2026;2026;final;20000;50;120 €/kW;0,01 €/kWh",
    )
    assert list(desk.data(table, "events")[0]["levels"]["MS"].values()) == [20, 5, 120, 1]


def test_a_life_in_months(desk):
    (data,) = desk.data(csv([*ASSETS[:3], "Nutzungsdauer (Monate)"], ["Software", 2024, 9, 60]))
    assert data["assets"][0]["useful_life"] == 5


def test_yields_that_are_formatted_as_percentages(desk):
    rows = [["", "BBK01.WU0017"], [2020, Cell(0.025, "0.0%")]]
    assert desk.data(xlsx(A=rows), "bond-yields")[0]["rate"] == Decimal("0.025")


@pytest.mark.parametrize(
    "rows",
    [
        [["Buchungskreis", *ASSETS], [1000, *ROW]],
        [["Buchungskreis: 1000"], ["", "Mandant", 1000], ASSETS, ROW],
        [["ohne GWG (bis 1.000 EUR)"], [*ASSETS, "Buchwert"], [*ROW, "1.000 €"]],
    ],
)
def test_the_number_1000_is_no_unit(desk, rows):
    assert desk.costs(csv(*rows)) == {CABLE: 100}


def test_a_title_counts_for_a_table_that_is_turned(desk):
    table = "Ereignis;revenue_reported", "Datum;31.03.2025", "Jahr;2024", "Betrag;104"
    assert desk.data(csv("Angaben in TEUR", *table), "events")[0]["amount"] == 104_000
