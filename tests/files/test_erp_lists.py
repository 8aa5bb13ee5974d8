"""Asset lists with their years across, and with rows that are no additions."""

import pytest

from regledger import InvalidEvents, InvalidQuestion

HEADINGS = "Anlagenklasse;Aktivierungsdatum;Anschaffungswert;ND"
CABLE = "Kabel 1 kV;15.03.2023;1.000,00;40"
ACROSS = "Anlagengruppe;ND;2023;2024"


def costs(desk, *lines, **options):
    found = desk.data("\n".join(lines), "assets", **options)
    return {data["year"]: sum(each["cost"] for each in data["assets"]) for data in found}


def test_a_second_block_of_years_is_not_added(desk):
    lines = ";;Zugänge;;Abschreibungen", f"{ACROSS};2023;2024", "Kabel 1 kV;40;1000;2000;25;75"
    with pytest.raises(InvalidQuestion, match="--column E=- --column F=-"):
        costs(desk, *lines, column=["2023=AK/HK"])
    with pytest.raises(InvalidQuestion, match="--column C=AK/HK"):
        costs(desk, *lines, column=["E=-", "F=-"])
    assert costs(desk, *lines, column=["C=AK/HK", "E=-", "F=-"]) == {2023: 1000, 2024: 2000}


def test_years_with_different_units_are_read_one_at_a_time(desk):
    lines = ";;€;T€", ACROSS, "Kabel 1 kV;40;1000;2"
    with pytest.raises(InvalidQuestion, match="differ in what they hold"):
        costs(desk, *lines, column=["2023=AK/HK"])
    assert costs(desk, *lines, column=["2024=AK/HK", "2023=-"]) == {2024: 2000}


def test_a_row_of_units_below_the_years(desk):
    lines = ACROSS, ";Jahre;T€;T€", "Kabel 1 kV;40;1;2"
    assert costs(desk, *lines, column=["2023=AK/HK"]) == {2023: 1000, 2024: 2000}


def test_the_totals_below_the_years_add_up_or_are_asked_about_by_their_row(desk):
    lines = ACROSS, "Kabel 1 kV;40;1000;2000", "Ortsnetzstationen;30;500;700"
    right, told = {2023: 1500, 2024: 2700}, {"column": ["2023=AK/HK"]}
    assert costs(desk, *lines, "Summe;;1500;2700", **told) == right
    with pytest.raises(InvalidEvents, match="--skip-rows 4 "):
        costs(desk, *lines, "Summe;;1500;9999", **told)
    assert costs(desk, *lines, "Summe;;1500;9999", skip_rows=["4"], **told) == right


def test_a_group_is_filled_down_past_a_year_without_an_amount(desk):
    text = "\n".join([ACROSS, "Kabel 1 kV;40;1;", ";45;;2", "Ortsnetzstationen;30;3;4"])
    _, later = desk.data(text, "assets", column=["2023=AK/HK"], fill_down=["A"])
    assert {each["group"]: each["cost"] for each in later["assets"]} == {
        "Kabel 1 kV": 2,
        "Ortsnetzstationen": 4,
    }


def test_construction_that_is_finished_within_its_year_is_no_stock(desk):
    lines = f"{HEADINGS};Deaktivierungsdatum", CABLE, "AiB;15.03.2023;1.000,00;;30.09.2023"
    (data,) = desk.data("\n".join(lines), "assets")
    assert not data.get("under_construction")


@pytest.mark.parametrize("title", ["Stadtwerke - Anlagenabgänge 2025", "Liste der Abgänge"])
def test_a_list_of_disposals_is_a_question(desk, title):
    with pytest.raises(InvalidQuestion, match="change that title"):
        costs(desk, title, HEADINGS, CABLE)


def test_credits_and_disposals_in_an_unknown_column_are_a_question(desk):
    sides = f"{HEADINGS};Kz", f"{CABLE};S", "Kabel 1 kV;15.03.2023;300,00;40;H"
    with pytest.raises(InvalidEvents, match="--column Kz=Soll/Haben"):
        costs(desk, *sides)
    assert costs(desk, *sides, column=["Kz=Soll/Haben"]) == {2023: 700}
    assert costs(desk, *sides, column=["Kz=-"]) == {2023: 1300}
    assert costs(desk, f"{HEADINGS};SHKZG", *sides[1:]) == {2023: 700}
    moves = f"{HEADINGS};Art", f"{CABLE};Zugang", "Kabel 1 kV;15.03.2023;300,00;40;Abgang"
    with pytest.raises(InvalidEvents, match="--value Abgang=-"):
        costs(desk, *moves)
    assert costs(desk, *moves, value=["Abgang=-"]) == {2023: 1000}


def test_a_credit_that_is_marked_in_its_cell(desk):
    rows = "Kabel 1 kV;15.03.2023;1.000,00 S;40", "Kabel 1 kV;15.03.2023;300,00 H;40"
    assert costs(desk, HEADINGS, *rows) == {2023: 700}


def test_contributions_of_both_signs_get_a_note(desk):
    rows = "BKZ;15.03.2023;9.000,00;", "Investitionszuschüsse;15.03.2023;-2.000,00;"
    assert "both signs" in str(desk.read("\n".join([HEADINGS, CABLE, *rows]), "assets").notes)
