"""Structure classes, reference networks and the investment report."""

from decimal import Decimal
from pathlib import Path

import pytest
from books import cable

from regledger import UnreadableFile, compare_reference_networks, compare_structure
from support import NET, asset, event, invested, registered

TABLE = """Netz;Ebene;Größe;Davon Ost;Fläche;Entnahme [MWh];Eigene Kosten;Erlöse;Gewälzte Kosten
a;NS;100;0;10;1000;30000;50000;10000
b;NS;200;100;10;2000;20000;80000;20000
c;NS;100;0;10;3000;50000;90000;30000
d;NS;100;51;10;4000;10000;60000;40000
d;MS/NS;5000;0;10;4000;20000;40000;20000
"""


def test_each_level_is_compared_within_its_class():
    Path("t.csv").write_text(TABLE, "utf-8")
    transformation, low = compare_structure("t.csv").levels
    assert low.threshold == 250_000
    assert [(e.id, e.region, e.is_dense, e.unit_costs, e.above_class) for e in low.members] == [
        ("a", "west", False, 300, Decimal("0.5")),
        ("b", "west", False, 100, Decimal("-0.5")),
        ("c", "west", True, 500, 0),
        ("d", "east", True, 100, 0),
    ]
    assert (low.members[0].unit_revenue, low.members[0].mean_charge) == (400, 5)
    assert (transformation.members[0].region, transformation.members[0].unit_costs) == ("east", 4)
    dense = (
        e.id for e in compare_structure("t.csv", threshold=150_000).levels[1].members if e.is_dense
    )
    assert sorted(dense) == ["b", "c", "d"]


def test_the_ledgers_networks_are_compared_by_their_prices(demo):
    level = {"size": 1000, "area_supplied": 50}
    levels = dict.fromkeys(("HS/MS", "MS", "MS/NS", "NS"), level)
    stated = event("structure_reported", "musterstadt-strom", year=2025, levels=levels)
    found = demo.structure(2026, assume=[stated])
    assert [each.level for each in found.levels] == list(levels)
    # Prices that cover the costs leave each level its own, but for rounding and positions.
    for (member,) in (each.members for each in found.levels):
        assert member.unit_revenue == pytest.approx(member.unit_costs, rel=Decimal("0.03"))
    assert "is left out" in found.notes[1]


def test_the_best_ratio_to_the_reference_network_is_fully_efficient():
    Path("t.csv").write_text("Netz;Kosten;Referenzkosten\na;150;100\nb;240;200\n", "utf-8")
    found = compare_reference_networks("t.csv").operators
    assert [(each.id, each.efficiency) for each in found] == [("b", 1), ("a", Decimal("0.8"))]
    Path("t.csv").write_text("Netz;Kosten;Referenzkosten\na;150;0\nb;240;200\n", "utf-8")
    with pytest.raises(UnreadableFile, match="C2"):
        compare_reference_networks("t.csv")


def test_the_investment_report(ledger):
    new = invested(2021, asset("Kabel 1 kV", 200_000, 40), asset("Grundstücke", 9))
    words = event("asset_condition_described", year=2021, condition=["Gut {erhalten}."])
    ledger.record([registered(), cable(2012), new, words])
    report = ledger.filing("investment-report", NET, 2021)
    totals = [[e and e.value for e in table.lines[-1].values] for table in report.sections]
    assert [each[-1] for each in totals[:3]] == [200_000, 15_000, Decimal("13.3333")]
    # Ten years of 400,000 and one of 200,000, of which 100,000 and 5,000 are written off.
    assert totals[3] == [600_000, 7, Decimal("0.175")]
    assert "Gut {erhalten}." in report.paragraphs
    assert ledger.document("investment-report", NET, 2021).startswith(b"%PDF")
