"""The exported workbook, recalculated by LibreOffice."""

import csv
from datetime import date
from pathlib import Path

import pytest

import office
from office import assert_same_figures, without_results
from regledger.questions.table import Report
from regledger.reports.csv_file import as_csv
from regledger.reports.workbook import export
from support import NET, decision, event, registered, revenue

TOWN = "musterstadt-strom"


def with_input(content, label, year, value):
    rows = office.cells(content)["Inputs"]
    (number,) = (n for n, row in enumerate(rows, 1) if row[:2] == [label, year])
    return office.typed_into(content, "Inputs", {f"C{number}": value})


@pytest.mark.parametrize("backend", ["sqlite"], indirect=True)
def test_libreoffice_arrives_at_the_ledgers_figures_also_after_a_change(demo):
    latest = demo.events(TOWN, type="cap_determined").events[-1].data
    changes = {
        "efficiency": (
            TOWN,
            "Efficiency",
            2021,
            0.8812,
            event("cap_determined", TOWN, **latest | {"efficiency": "0.8812"}),
        ),
        "revenue": (
            TOWN,
            "Achievable revenue",
            2024,
            33_000_000.37,
            revenue(2024, "33000000.37", TOWN),
        ),
        "pool": (
            "uenb-ost",
            "Congestion management costs",
            2024,
            3_100_000_000,
            event("congestion_costs_reported", "tso-pool", year=2024, amount=3_100_000_000),
        ),
    }
    expected = {name: demo.workbook(name) for name in (TOWN, "uenb-ost", "velten-strom")}
    expected["past"] = demo.workbook(TOWN, as_of="2021-06-30", language="de")
    given = dict(expected)
    for name, (network, label, year, value, same_as_event) in changes.items():
        given[name] = with_input(expected[network], label, year, value)
        expected[name] = demo.workbook(network, assume=same_as_event)
        assert (
            office.cells(expected[name])["Caps"][5:] != office.cells(expected[network])["Caps"][5:]
        )
    for name, content in given.items():
        Path(f"{name}.xlsx").write_bytes(without_results(content))
    for name, saved in zip(
        given, office.convert([f"{name}.xlsx" for name in given], "xlsx"), strict=True
    ):
        statements = ["Caps", "Account"] if name in changes else None
        assert_same_figures(
            office.cells(saved.read_bytes()), office.cells(expected[name]), statements
        )
    shown = {
        row[0]: row[2] for row in office.cells(expected[TOWN])["Caps"] if isinstance(row[0], float)
    }
    assert shown == {row.year: float(row.cap) for row in demo.caps(TOWN).years}


def test_a_long_sum_is_spread_over_rows(ledger):
    count = export._LONGEST_SUM + 5
    items = [
        event("account_item_reported", year=2024, kind="other", label=f"Item {n}", amount=n)
        for n in range(count)
    ]
    ledger.record([registered(), decision(), revenue(2024, 7), *items])
    content = ledger.workbook(NET)
    Path("long.xlsx").write_bytes(without_results(content))
    assert_same_figures(
        office.cells(office.convert(["long.xlsx"], "xlsx")[0].read_bytes()), office.cells(content)
    )


def test_users_text_stays_text_in_workbook_and_csv(ledger, cli, location):
    formula = '=HYPERLINK("x")'
    ledger.record([registered(), decision() | {"source": formula}])
    assert cli("export", NET, "n.xlsx", "--db", location).status == 0
    row = office.cells(Path("n.xlsx").read_bytes())["Eingaben"][4]
    assert (row[0], row[5], row[6]) == ("Ausgangsniveau", date(2008, 6, 1), formula)

    ledger.record(event("network_registered", name=formula, sector="gas", role="distribution"))
    text = cli("caps", NET, "--csv", "--db", location).out
    assert text.startswith("\ufeff")
    rows = list(csv.reader(text.splitlines(), delimiter=";"))
    assert ["2024", "1000000,00", "1000000,00"] in rows
    assert not [cell for row in rows for cell in row if cell.startswith("=")]


def test_csv_guards_text_that_looks_like_a_formula():
    assert as_csv(Report("=1+1", "@x", [])).decode("utf-8-sig").split() == ["'=1+1", "'@x"]


def test_an_export_replaces_only_an_export(ledger, cli, location):
    ledger.record([registered(), decision()])
    cli("template", "mine.xlsx")
    statuses = [
        cli("export", NET, name, "--db", location).status
        for name in ("a.xlsx", "a.xlsx", "mine.xlsx")
    ]
    assert statuses == [0, 0, 1]
    assert cli("backup", "mine.xlsx", "--db", location).status == 1
    assert "is an export" in cli("record", "a.xlsx", "--db", location).err
