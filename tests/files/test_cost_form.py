"""The regulator's cost form, and adding to a register instead of replacing it."""

from decimal import Decimal

import pytest

from regledger import InvalidEvents, InvalidQuestion, PositionConflict
from support import NET, outside
from tables import ASSETS, CABLE, STATION, Rows, costs_in, csv, xlsx

LAND = "Grundstücke"
RIGHTS = "Entgeltlich erworbene Konzessionen, gewerbliche Schutzrechte und ähnliche Rechte"


def row(**cells):
    made = [""] * 33
    for letters, value in cells.items():
        made[ord(letters[-1]) - 65 + 26 * (len(letters) - 1)] = value
    return made


def asset(group, year, life, **cells):
    return row(B=1, D=group, E=year, **dict.fromkeys(["X", "Y", "Z", "AA", "AB"], life) | cells)


def form(
    *assets,
    kind="Verteilernetzbetreiber",
    name="",
    further=(),
    disposed=(),
    summary=(),
    sheets=None,
):
    general = [
        ["", "Erhebungsbogen für Elektrizitätsverteilernetzbetreiber"],
        row(C="Erhebungsbogen für:", E=kind, F="Hinweis: Dieses Feld ist zuerst auszufüllen"),
        row(C="Basisjahr:", E=2021),
        row(C="Firma und Rechtsform des Verpächters/Dienstleisters:", E=name),
    ]
    return xlsx(
        **{
            "A._Allgemeine_Informationen": general,
            "B2.b._Kalk._SAV": [row(B="Nr.", D="Anlagengruppe"), *assets],
            "B2.d._Weiteres_AV": [row(D="Vermögensgegenstand"), row(D="Bitte wählen"), *further],
            "B2.e._Anl_Spiegel": [row(S="AK/HK zum 01.01."), *summary],
            "B2.f._Anl_abg": [row(D="Anlagengruppe"), *disposed],
            **(sheets or {}),
        }
    )


OWN = asset(CABLE, 2010, 40, F=4000)


def test_land_construction_intangibles_and_disposals_are_read(desk):
    further = [
        row(D=LAND, F=2010, G=800, H=50, I=20, M=0),
        row(D="Geleistete Anzahlungen und Anlagen im Bau des Sachanlagevermögens", L=60, N=90),
        row(D=RIGHTS, F=2018, G=700, K=7, L=350, M=100, N=250),
        row(D="Geschäfts- oder Firmenwert", F=2015, G=999, L=9, M=1, N=8),
    ]
    disposed = [row(B="Bsp_1", D=CABLE, E=1950, F=2017, G=5), row(D=CABLE, E=2010, F=2019, G=300)]
    booked, old, before, base = desk.data(form(OWN, further=further, disposed=disposed))
    assert costs_in([old]) == {CABLE: 4300, LAND: 830}
    assert {"group": CABLE, "cost": 300, "useful_life": 40, "disposed_in": 2019} in old["assets"]
    assert (before["under_construction"], base["under_construction"]) == (60, 90)
    assert list(booked["residual_values"].values())[:6] == [350, 250, 150, 50, 0, 0]
    assert list(booked["depreciation"].values())[:5] == [100, 100, 100, 50, 0]


def test_hidden_rows_are_left_out_on_request(desk):
    rows = [row(B="Nr.", D="Anlagengruppe"), OWN, asset(STATION, 2010, 30, F=900)]
    content = form(sheets={"B2.b._Kalk._SAV": Rows(rows, {3: {"hidden": True}})})
    assert desk.costs(content, skip_rows="hidden") == {CABLE: 4000}


def test_contributions_whose_year_is_a_day_count(desk):
    rows = [row(B="Zugangsjahr"), row(B="31.12.2010", C=7), row(B="Summe", C=7)]
    (data,) = desk.data(form(OWN, sheets={"B3._BKZ": rows}))
    assert data["contributions"] == 7


def test_intangibles_that_a_later_form_lacks_stop_counting(desk):
    desk.record(form(OWN, further=[row(D=RIGHTS, F=2018, G=700, L=350, M=100, N=250)]))
    (booked,) = desk.data(form(OWN))
    assert (booked["acquisition_year"], set(booked["residual_values"].values())) == (2018, {0})


def test_construction_from_the_summary_where_the_list_has_none(desk):
    summary = [row(D="geleistete Anzahlungen und Anlagen im Bau", AE=11, AF=22)]
    reports = desk.data(form(OWN, summary=summary))
    assert [data.get("under_construction") for data in reports] == [None, 11, 22]
    further = [row(D="Geleistete Anzahlungen auf immaterielle Vermögensgegenstände", N=5)]
    assert desk.data(form(OWN, summary=summary, further=further))[2]["under_construction"] == 27


def test_a_lessors_form_leaves_the_operators_assets_alone(desk):
    desk.record(form(OWN))
    lessors = asset(STATION, 2010, 30, F=900)
    desk.record(form(lessors, kind="Verpächter", name="Holding GmbH"))
    assert desk.record(form(lessors, kind="Verpächter", name="HOLDING GmbH")).recorded == 0
    assert [(data.get("owner"), costs_in([data])) for data in desk.register()] == [
        (None, {CABLE: 4000}),
        ("Holding GmbH", {STATION: 900}),
    ]


@pytest.mark.parametrize(
    ("kind", "name", "cell"), [("Verpächter", "", "E4"), ("Bitte wählen", "Holding", "E2")]
)
def test_an_open_owner_is_a_question(desk, kind, name, cell):
    with pytest.raises(InvalidQuestion, match=f"cell {cell} is empty.*--owner"):
        desk.read(form(OWN, kind=kind, name=name))
    assert desk.data(form(OWN, kind=kind, name=name), owner="Stadt")[0]["owner"] == "Stadt"


@pytest.mark.parametrize(
    ("faulty", "cell"),
    [
        (asset(CABLE, 2010, "", F=5), "AB3"),
        (asset(CABLE, 2011, 40, F=5, P=9), "P3"),
        (asset(CABLE, 2010, 40, F=5, N=500), "N3"),
        (asset(CABLE, 201, 40, F=5), "E3"),
        (asset("Kabl", 2010, 40, F=5), "D3"),
    ],
)
def test_a_problem_names_its_cell(desk, faulty, cell):
    with pytest.raises(InvalidEvents) as refused:
        desk.record(form(OWN, faulty))
    assert refused.value.problems[0].place == f"sheet 'B2.b._Kalk._SAV', cell {cell}"


def test_a_cost_that_is_typed_over_the_forms_sum_counts(desk):
    assert desk.costs(form(asset(CABLE, 2010, 40, N=77))) == {CABLE: 77}


def test_the_published_blank_form_holds_no_asset(desk):
    with pytest.raises(Exception, match="has the headings, but no asset"):
        desk.read(outside("forms", "EHB_Kostendaten_VNB_RP4.xlsx").read_bytes())


PLOT = csv(ASSETS, [LAND, 2010, 80], ["Baukostenzuschüsse", 2010, 5])


def test_a_list_of_land_is_added_once_or_replaces_on_request(desk):
    desk.record(form(OWN))
    with pytest.raises(InvalidQuestion, match=r"cost 4,000 €\. Say --mode add or --mode replace"):
        desk.read(PLOT)
    other = csv(ASSETS, [STATION, 2010, 7, 30], ["Baukostenzuschüsse", 2010, 1])
    counts = [desk.record(each, mode="add").recorded for each in (PLOT, other, PLOT, other)]
    (data,) = desk.register()
    assert (counts, data["contributions"]) == ([1, 1, 0, 0], "6")
    assert costs_in([data]) == {CABLE: 4000, LAND: 80, STATION: 7}
    receipt = desk.record(PLOT, mode="replace")
    assert [(each.before, each.after, each.change) for each in receipt.control.replaced] == [
        (4087, 80, -4007),
        (6, 5, -1),
    ]
    assert "lacks what they held: Kabel 1 kV 2010; Ortsnetzstationen 2010" in receipt.notes[0]


def test_adding_is_refused_if_the_register_has_moved_meanwhile(desk):
    desk.record(form(OWN))
    found = desk.read(PLOT, mode="add")
    desk.record(csv(ASSETS, [CABLE, 2010, 5000, 40]))
    with pytest.raises(PositionConflict):
        desk.ledger.record(found)


def test_actual_figures_say_which_plan_they_overtake(desk):
    desk.record(csv(ASSETS, [CABLE, 2025, 900, 40]), basis="planned")
    (replaced,) = desk.record(csv(ASSETS, [CABLE, 2025, 100, 40])).control.replaced
    assert (replaced.event, replaced.change) == ("Investments reported 2025 planned", Decimal(-800))
    assert len(desk.ledger.events(NET).events) == 3
