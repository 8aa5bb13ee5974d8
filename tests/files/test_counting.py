"""Nothing is counted twice or left out unseen."""

from datetime import date

import pytest

from regledger import InvalidEvents, InvalidQuestion, RegledgerError
from regledger.files.summaries import is_aside
from tables import ASSETS, CABLE, STATION, Cell, Rows, csv, xlsx

NAMED = ["Bezeichnung", *ASSETS]
DETAILS = [["A", CABLE, 2024, 100, 40], ["B", CABLE, 2024, 50, 40]]
FURTHER = ["C", STATION, 2024, 30, 30]
RIGHT = {CABLE: 150, STATION: 30}


@pytest.mark.parametrize(
    "subtotal",
    [
        ["Summe", CABLE, 2024, 150, 40],
        ["Zwischensumme Kabel", CABLE, 2024, 150, 40],
        ["*", CABLE, 2024, 150, 40],
        ["", "Kabel 1 kV Ergebnis", "", 150],
        ["", CABLE, "2024 Ergebnis", 150],
        ["", CABLE, "", 150],
        ["", "", "", 150],
        ["Kabel", CABLE, 2024, Cell(150, is_bold=True), 40],
        ["Kabel", CABLE, 2024, Cell(150, formula="=SUBTOTAL(9,D2:D3)"), 40],
        ["Kabel", CABLE, 2024, Cell(75, formula="=AVERAGE($D$2:$D$3)"), 40],
        ["Mittelwert", "", "", 75, 40],
    ],
)
def test_a_subtotal_is_left_out_however_it_is_marked(desk, subtotal):
    content = xlsx(Liste=[NAMED, *DETAILS, subtotal, FURTHER, ["Gesamt", "", "", 180]])
    found = desk.read(content)
    assert desk.costs(content) == RIGHT
    assert (found.control.rows_read, found.control.rows_left_out) == (3, 2)
    assert [(each.column, each.sum) for each in found.control.sums] == [("AK/HK", 180)]
    assert not any("do not add up" in note for note in found.notes)


def test_a_subtotal_above_its_rows(desk):
    assert desk.costs(csv(NAMED, ["Summe", CABLE, 2024, 150, 40], *DETAILS, FURTHER)) == RIGHT


@pytest.mark.parametrize(
    "doubtful",
    [
        ["", CABLE, 2024, 150, 40],
        ["Kabel gesamt", CABLE, 2024, 150, 40],
        ["Summe Nord", CABLE, 2024, 777, 40],
        ["davon Nord", CABLE, 2024, 20, 40],
        ["Durchschnitt", CABLE, 2024, 75, 40],
    ],
)
def test_what_may_be_a_subtotal_is_a_question(desk, doubtful):
    table = csv(NAMED, *DETAILS, doubtful, FURTHER)
    with pytest.raises(InvalidEvents, match=r"row 4: .*--skip-rows 4 or --read-rows 4"):
        desk.read(table)
    assert desk.costs(table, skip_rows=[4]) == RIGHT
    assert desk.costs(table, read_rows="4")[CABLE] == 150 + doubtful[3]


def test_a_row_like_any_other_counts_with_a_note(desk):
    table = csv(NAMED, *DETAILS, ["C", CABLE, 2024, 150, 40])
    assert desk.costs(table) == {CABLE: 300}
    assert "equal to the sum of the rows next to it: row 4" in desk.read(table).notes[1]


def test_a_total_that_the_rows_do_not_give_is_a_question(desk):
    with pytest.raises(InvalidEvents, match=r"row 4: .*other rows do not add up"):
        desk.read(csv(NAMED, *DETAILS, ["Summe", "", "", 999]))


def test_two_sheets_with_the_same_assets_are_a_question(desk):
    content = xlsx(Posten=[NAMED, *DETAILS, FURTHER], Gruppen=[ASSETS, [CABLE, 2024, 150, 40]])
    with pytest.raises(InvalidQuestion, match="'Posten', 'Gruppen' both hold Kabel 1 kV 2024"):
        desk.read(content)
    assert desk.costs(content, sheet="posten") == RIGHT
    assert "not read: 'Gruppen'" in str(desk.read(content, sheet="Posten").notes)
    assert desk.costs(content, sheet=["Posten", "Gruppen"])[CABLE] == 300
    assert desk.costs(xlsx(Kabel=[NAMED, *DETAILS], Stationen=[NAMED, FURTHER])) == RIGHT


def test_a_hidden_sheet_is_named_and_can_be_chosen(desk):
    content = xlsx(Neu=[NAMED, FURTHER], Alt=Rows([NAMED, *DETAILS], is_hidden=True))
    assert "These hidden sheets are not read: 'Alt'." in desk.read(content).notes
    assert desk.costs(content, sheet="Alt") == {CABLE: 150}


def test_filtered_rows_are_a_question_and_an_outline_is_not(desk):
    rows = [NAMED, *DETAILS, FURTHER]
    filtered = xlsx(Liste=Rows(rows, {3: {"hidden": True}}))
    with pytest.raises(InvalidEvents, match="row 3: hidden, or filtered out"):
        desk.read(filtered)
    assert desk.costs(filtered, skip_rows="hidden")[CABLE] == 100
    assert desk.costs(filtered, read_rows="hidden") == RIGHT
    folded = xlsx(Liste=Rows(rows, {3: {"hidden": True, "level": 1}}))
    assert "Read although hidden: sheet 'Liste', row 3." in desk.read(folded).notes


def test_merged_words_hold_for_each_row_and_merged_amounts_for_none(desk):
    first = [Cell(CABLE, down=1), Cell(2024, down=1), 100, Cell(40, down=1), Cell("Plan", down=1)]
    (data,) = desk.data(xlsx(Liste=[[*ASSETS, "Plan oder Ist"], first, ["", "", 50]]))
    assert (data["basis"], data["assets"][0]["cost"]) == ("planned", 150)
    rows = [ASSETS, [CABLE, 2024, Cell(100, down=1), 40], [STATION, 2024, "", 30]]
    with pytest.raises(InvalidEvents, match=r"cell C3.*merged"):
        desk.read(xlsx(Liste=rows))


def test_headings_in_two_rows(desk):
    upper = [
        "Ebene",
        "Höchstlast",
        Cell("unter 2.500 h", across=1),
        "",
        Cell("ab 2.500 h", across=1),
    ]
    lower = ["", "", "Leistung", "Arbeit", "Leistung", "Arbeit"]
    rows = [lower, ["", "MW", "MW", "MWh", "MW", "MWh"], ["MS", 9, 1, 2, 3, 4]]
    saved = [getattr(cell, "value", cell) for cell in upper]
    for content in (xlsx(A=[upper, *rows]), csv(saved, *rows)):
        (data,) = desk.data(content, "forecast", year=2027)
        assert data["levels"]["MS"] == {"peak": 9000, "below_load": 1000, "below_energy": 2000} | {
            "above_load": 3000,
            "above_energy": 4000,
        }


@pytest.mark.parametrize(
    "lines",
    [
        ("Ebene;Einheit;Kosten;Einheit;Messkosten", "NS;T€;5;€;7"),
        ("Ebene;Kosten;Einheit;Messkosten;Einheit", "NS;5;T€;7;€"),
    ],
)
def test_each_number_has_its_own_column_of_units(desk, lines):
    (costs,) = desk.data(csv(*lines), "forecast", year=2027)
    assert (costs["centres"], costs["metering"]) == ({"NS": 5000}, {"NS": 7})


def test_a_column_of_units_between_two_numbers_may_belong_to_either(desk):
    table = csv("Ebene;Messkosten;Einheit;Kosten;Einheit;Höchstlast", "NS;9;T€;5;€;7")
    with pytest.raises(InvalidEvents, match="T€"):
        desk.data(table, "forecast", year=2027)


def test_a_row_that_ends_as_it_begins_is_no_remark():
    assert not is_aside(["Kabel", "5", "Kabel"])
    assert is_aside(["", "Kabel"])


def test_levels_across(desk):
    table = csv("Ebene;Einheit;MS;NS", "Höchstlast;MW;9;5", "Kosten;T€;7;3")
    costs, sales = desk.data(table, "forecast", year=2027)
    assert (costs["centres"], sales["levels"]["NS"]) == ({"MS": 7000, "NS": 3000}, {"peak": 5000})


@pytest.mark.parametrize("year", [date(1968, 3, 15), "15.03.1968", "15.03.68", "03/1968", 19680315])
def test_a_day_of_acquisition_gives_its_year(desk, year):
    assert desk.data(xlsx(Liste=[ASSETS, [CABLE, year, 5, 40]]))[0]["year"] == 1968


def test_a_plan_is_not_taken_for_actual_figures(desk):
    table = csv("Investitionsplan 2027", ASSETS, [CABLE, 2027, 5, 40])
    with pytest.raises(InvalidQuestion, match="--basis planned or --basis actual"):
        desk.read(table)
    assert desk.data(table, basis="planned")[0]["basis"] == "planned"


def test_the_receipt_shows_the_control_totals_and_what_is_replaced(desk, cli, tmp_path):
    desk.record(csv(ASSETS, [CABLE, 2024, 500_000, 40]))
    (file := tmp_path / "a.csv").write_text(
        csv([*ASSETS[:2], "AK/HK [TEUR]", ASSETS[3]], [CABLE, 2024, "80,5", 40], "Summe;;80,5")
    )
    words = "import", "assets", file, "--network", "netz", "--db", "desk.db"
    for more in (["--dry-run"], []):
        out = " ".join(cli(*words, *more, "--language", "de").out.split())
        assert "Gelesene Zeilen 1 Ausgelassene Zeilen 1 Summe AK/HK [TEUR] 80.500,00 € 80,5" in out
        assert "500.000,00 80.500,00 -419.500,00" in out
    assert cli(*words, "--json").json["control"]["sums"][0]["sum"] == "80500"


def test_sheets_for_actual_figures_plans_and_disposals(desk):
    sheets = {
        "Ist_2023": [ASSETS, [CABLE, 2023, 1, 40]],
        "Plan2024": [ASSETS, [CABLE, 2024, 2, 40]],
    }
    assert [data["basis"] for data in desk.data(xlsx(**sheets))] == ["actual", "planned"]
    with pytest.raises(InvalidQuestion, match="'Abgänge', and has no column Abgangsjahr"):
        desk.read(xlsx(**sheets, Abgänge=[ASSETS, [CABLE, 1990, 3, 40]]))


def test_an_entry_with_a_formula_is_no_total(desk):
    rows = [ASSETS, [CABLE, 2023, 1000, 40], [CABLE, 2023, Cell(1050, formula="=C2+50"), 40]]
    assert desk.costs(xlsx(A=rows)) == {CABLE: 2050}


def test_pivot_tables_get_in_at_the_users_word(desk):
    down = csv(ASSETS, [CABLE, 2022, 100, 40], ["", 2023, 200, 40], "Kabel 1 kV Ergebnis;;300")
    across = csv("Anlagengruppe;Nutzungsdauer;2022;2023;Gesamt", [CABLE, 40, 100, 200, 300])
    for table, words, said in (
        (down, "--fill-down Anlagengruppe", {"fill_down": "Anlagengruppe"}),
        (across, "--column 2022=AK/HK", {"column": "2022=AK/HK"}),
    ):
        with pytest.raises(RegledgerError, match=words):
            desk.read(table)
        found = {data["year"]: data["assets"][0]["cost"] for data in desk.data(table, **said)}
        assert found == {2022: 100, 2023: 200}


def test_a_merged_owner_holds_for_each_row_where_the_years_stand_across(desk):
    rows = [["Anlagengruppe", "Nutzungsdauer", "Eigentümer", "2022", "2023"]]
    rows += [[CABLE, 40, Cell("Stadt", down=1), 1, 2], ["Ortsnetzstationen", 30, "", 3, 4]]
    found = desk.data(xlsx(Liste=rows), column="2022=AK/HK")
    assert [(data.get("owner"), len(data["assets"])) for data in found] == [("Stadt", 2)] * 2


def test_the_operator_is_no_lessor(desk):
    rows = ([CABLE, 2023, 7, 40, owner] for owner in ("", "Netzbetreiber", "-"))
    (data,) = desk.data(csv([*ASSETS, "Eigentümer"], *rows))
    assert ("owner" in data, data["assets"][0]["cost"]) == (False, 21)


@pytest.mark.parametrize(("other", "is_doubted"), [("12.50", True), ("12,50", False)])
def test_euros_with_three_decimals_may_mean_thousands(desk, other, is_doubted):
    table = csv(ASSETS, [CABLE, 2023, "1.234", 40], [CABLE, 2024, other, 40])
    assert any("If it means thousands" in note for note in desk.read(table).notes) == is_doubted
