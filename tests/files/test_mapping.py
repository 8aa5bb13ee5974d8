"""The user can always say what a file means, and a network remembers it."""

import pytest

from regledger import InvalidEvents, InvalidQuestion, UnreadableFile, check_audit_file
from support import NET
from tables import ASSETS, CABLE, STATION, csv, xlsx

ERP = ["Anlage", "Buchungstag", "Kontierung", "Hauswert", "Sparte"]
LIST = [ERP, [1, "01.03.2024", 3100, 3100, "Strom"], [2, "01.04.2024", 3200, 70, "Strom"]]
COLUMNS = {"Buchungstag": "Anschaffungsjahr", "Kontierung": "Anlagengruppe", "Hauswert": "AK/HK"}
SAID = {"column": COLUMNS, "value": {3100: CABLE, 3200: STATION}, "life": {3100: 40, STATION: 30}}


def test_each_refusal_shows_what_was_found_and_the_next_step(desk):
    table = csv(*LIST)
    with pytest.raises(UnreadableFile, match=r"(?s)'Kontierung: 3100'.*--column …=AK/HK"):
        desk.read(table)
    with pytest.raises(InvalidEvents, match=r"cell C2: .*'3100'.*--value 3100=…") as refused:
        desk.read(csv(*LIST, LIST[1]), column=COLUMNS)
    assert len(refused.value.problems) == 2
    with pytest.raises(InvalidEvents, match='--life "Kabel 1 kV=…"'):
        desk.read(table, column=COLUMNS, value=SAID["value"])
    assert desk.data(table, **SAID)[0]["assets"] == [
        {"group": CABLE, "cost": 3100, "useful_life": 40},
        {"group": STATION, "cost": 70, "useful_life": 30},
    ]


def test_columns_by_letter_also_without_headings(desk):
    letters = ["B=Anschaffungsjahr", "C=Anlagengruppe", "D=AK/HK (T€)"]
    for rows in (LIST, LIST[1:], [["Anlagenbestand"], *LIST]):
        assert desk.costs(csv(*rows), **SAID | {"column": letters})[STATION] == 70_000


def test_rows_are_left_out_by_a_word_but_not_by_an_amount(desk):
    rows = [*LIST, [3, "01.04.2024", 3200, 9, "Gas"], [4, "01.04.2024", 70, 5, "Strom"]]
    said = SAID | {"value": SAID["value"] | {"Gas": "-", 70: "-"}}
    assert desk.costs(csv(*rows), **said) == {CABLE: 3100, STATION: 70}
    assert desk.read(csv(*rows), **said).control.rows_left_out == 2


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"column": "Buchwrt=-"}, "no table that is read has the column 'Buchwrt'"),
        ({"column": "AK/HK=Preis"}, "'Preis' is unknown. A column can mean 'Anlagengruppe'"),
        ({"column": "AK/HK"}, "lacks its '='"),
        ({"value": "Gasnetz=-"}, "No row has 'Gasnetz'"),
        ({"sheet": "B"}, "has no sheet 'B'. Its sheets: 'A'"),
        ({"skip_rows": "B:2"}, "with a sheet that is read"),
    ],
)
def test_an_option_that_fits_nothing_is_refused(desk, options, words):
    with pytest.raises(InvalidQuestion, match=words):
        desk.read(xlsx(A=[ASSETS, [CABLE, 2024, 5, 40]]), **options)


def next_year(*heading):
    return csv(*heading, ERP[::-1], ["Strom", 8, 3100, "01.03.2025", 5])


def test_the_network_remembers_for_next_year(desk):
    desk.ledger.preview(desk.read(csv(*LIST), **SAID))
    with pytest.raises(UnreadableFile):
        desk.read(next_year())
    assert desk.record(csv(*LIST), **SAID).recorded == 2
    assert desk.record(csv(*LIST), **SAID).recorded == 0
    receipt = desk.record(next_year())
    assert (receipt.recorded, desk.register()[1]["assets"][0]["group"]) == (1, CABLE)
    assert "'Hauswert = AK/HK'" in receipt.notes[-1]
    assert desk.costs(next_year(), value={3100: STATION}) == {STATION: 8}
    with pytest.raises(UnreadableFile):
        desk.read(next_year(), forget=True)
    assert check_audit_file(desk.ledger.audit_file(NET)).intact


def test_a_mapping_can_come_back_after_another(desk):
    for group in (CABLE, STATION, CABLE):
        desk.record(csv(*LIST), **SAID | {"value": {3100: group, 3200: STATION}})
    assert desk.costs(next_year()) == {CABLE: 8}


def test_a_remembered_unit_holds_until_a_file_contradicts_it(desk):
    desk.record(csv(*LIST), **SAID | {"column": COLUMNS | {"Hauswert": "AK/HK [T€]"}})
    assert desk.costs(next_year()) == {CABLE: 8000}
    with pytest.raises(InvalidEvents, match="the saved mapping says 'T€', but the title says '€'"):
        desk.read(next_year("Beträge in €"))


def test_the_options_on_the_command_line(desk, cli, tmp_path):
    (file := tmp_path / "erp.xlsx").write_bytes(xlsx(Alt=LIST, Neu=LIST))
    flags = [(f"--{name}", f"{a}={b}") for name, pairs in SAID.items() for a, b in pairs.items()]
    words = "import", "assets", file, "--network", NET, "--db", "desk.db", "--sheet", "Neu"
    assert cli(*words, *(word for flag in flags for word in flag)).status == 0
    assert desk.costs(xlsx(Alt=LIST, Neu=LIST[:2])) == {CABLE: 3100}


def test_rows_are_left_out_by_a_number_in_a_named_column(desk):
    table = csv([*ASSETS, "Sparte"], [CABLE, 2024, 20, 40, 10], [CABLE, 2024, 7, 40, 20])
    assert desk.costs(table, value="Sparte:20=-") == {CABLE: 20}
