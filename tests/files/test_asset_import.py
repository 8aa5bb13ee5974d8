"""`import assets` and `import asset-index`."""

import re
import subprocess
from decimal import Decimal
from pathlib import Path

import pytest

import office
from regledger import InvalidEvents, Ledger
from regledger.files.source import File
from support import MEASURING, NET, ROOT, on_posix, registered


def take(ledger, content, kind="assets"):
    content = content.encode() if isinstance(content, str) else content
    return ledger.record(ledger.read_file(File("anlagen", content), kind, network=NET))


def reported(ledger):
    return [event.data for event in ledger.events(type="investments_reported").events]


@pytest.fixture(autouse=True)
def _network(empty):
    empty.record(registered())


def test_the_manuals_list_becomes_subtotals(empty):
    manual = (ROOT / "docs" / "capital-costs.md").read_text("utf-8")
    table = (
        re.search(r"```csv\n(.*?)```", manual, re.S)[1]
        + "kabel 1kV;2023;0,50;40\nSoftware;2023;9;9"
    )
    receipt = take(empty, table)
    first, planned, lessors = reported(empty)
    assert {(a["group"], a["cost"]) for a in first["assets"]} == {
        ("Kabel 1 kV", "410000.50"),
        ("Grundstücke", "80000.00"),
        ("Software", "9"),
    }
    assert first["contributions"] == "45000.00"
    assert {planned.get("under_construction"), lessors.get("under_construction")} == {
        "60000.00",
        None,
    }
    assert {planned.get("owner"), lessors.get("owner")} == {"Stadtwerke Holding", None}
    assert "Software: Anlage 1 gives 3 to 5 years, and the register has 9." in receipt.notes
    assert take(empty, table).recorded == 0


def test_every_bad_row_is_named(empty):
    rows = "Anlagengruppe;Anschaffungsjahr;AK/HK;Nutzungsdauer\n"
    rows += "Ortsnetzstation;2023;5;30\nSoftware;2023;5;\nSoftware;;x;3"
    with pytest.raises(InvalidEvents) as refused:
        take(empty, rows)
    assert [problem.place for problem in refused.value.problems] == [
        "cell A2",
        "cell D3",
        "cell B4",
        "cell C4",
    ]
    assert "did you mean 'ortsnetzstationen'" in str(refused.value)


def test_a_gas_network_may_have_shorter_lives(empty):
    empty.record(registered(sector="gas", on="2009-01-01"))
    receipt = take(
        empty,
        "Anlagengruppe;Anschaffungsjahr;AK/HK;Nutzungsdauer\nPolyvenylchlorid (PVC);2023;5;22",
    )
    assert "may allow" in receipt.notes[0]


def form_row(number, group, year, lives, **cells):
    row = ["", number, 1, group, year, *[""] * 18, *lives]
    for column, amount in cells.items():
        row[int(column[1:])] = amount
    return row


def test_a_workbook_with_the_layout_of_the_cost_form(empty):
    assets = [
        ["", "lfd. Nr.", "Netz-ID", "Anlagengruppe", "Anschaf-fungsjahr"],
        form_row("Bsp_1", "Kabel 1 kV", 2000, [40] * 5, c5=80_000),
        form_row(
            1, "Freileitungen 110-380kV", 2000, [40, 40, 45, 45, 45], c5=1000, c11=200, c15=500
        ),
        form_row(2, "Werkzeuge/ Geräte", 2019, ["", "", 14, 14, 14], c10=70),
        form_row(3, "", "", [], c13=0),
    ]
    contributions = [["", "Zugangs-\njahr"], ["", 2019, 10, 4, 20, "", 5], ["", "Summe", 10]]
    take(empty, office.workbook(**{"B2.b._Kalk._SAV": assets, "B3._BKZ_NAKB_IZ": contributions}))
    old, new = reported(empty)
    assert old["assets"] == [
        {"group": "Freileitungen 110-380 kV", "cost": "800", "useful_life": 40}
        | {
            "life_changed_in": 2019,
            "new_life": 45,
            "residual_year": 2016,
            "residual_value": "400.00",
        }
    ]
    assert (new["assets"][0]["cost"], new["contributions"]) == ("70", "35")


def test_index_series_one_to_a_column(empty):
    take(empty, "Jahr;Ortskanäle ohne Umsatzsteuer;cables\n1990;50,5;\n1995;60;200", "asset-index")
    assert [(e.data["series"], e.data["year"]) for e in empty.events("public").events] == [
        ("sewers", 1990),
        ("sewers", 1995),
        ("cables", 1995),
    ]


MEASURED = """
import resource, sys
from regledger import Ledger
with Ledger("large.db") as ledger:
    ledger.record(ledger.read_file(sys.argv[1], "assets", network="netz"))
both = resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN
print(sum(resource.getrusage(who).ru_maxrss for who in both))
"""


@on_posix
@pytest.mark.parametrize("backend", ["sqlite"], indirect=True)
def test_200_000_rows_import_within_500_mb():
    groups = ("Kabel 1 kV", "Ortsnetzstationen", "Schalteinrichtungen")
    rows = [[groups[n % 3], 1985 + n % 40, n + 0.25, 40] for n in range(200_000)]
    Path("large.xlsx").write_bytes(
        office.workbook(
            SAV=[["Anlagengruppe", "Anschaffungsjahr", "AK/HK", "Nutzungsdauer"], *rows]
        )
    )
    with Ledger.init("large.db") as ledger:
        ledger.record(registered())
        kilobytes = int(subprocess.check_output([*MEASURING, MEASURED, "large.xlsx"]))
        assets = [asset for data in reported(ledger) for asset in data["assets"]]
    assert kilobytes < 500 * 1024
    assert (len(assets), sum(Decimal(a["cost"]) for a in assets)) == (
        120,
        sum(range(200_000)) + 50_000,
    )
