"""The filled form adds up to the ledger's costs, and gives them again when it is imported."""

import io
import zipfile
from decimal import Decimal
from pathlib import Path

import pytest
from books import adjusted, blank_form, cable, key, mapped, rule, trial

import office
from regledger import InvalidQuestion, Ledger, UnreadableFile
from regledger.files.cost_form import layout as layouts
from regledger.files.source import File
from support import NET, asset, decision, event, invested, registered, yearly

BLANK = File("leer.xlsx", blank_form())
REASON = '=1+1 <b> & "Abfindung"'


@pytest.fixture(scope="module")
def utility(tmp_path_factory):
    """It has a lessor, land, rights, construction, contributions, a changed life and a disposal."""
    rules = rule("5930", "GuV 5.2.3"), rule("6200", "GuV 7.1.1")
    assets = (
        asset("Grundstücke", 50_000),
        asset("Immaterielle Vermögensgegenstände", 5000, 5),
        asset("Ortsnetzstationen", 90_000, 30, life_changed_in=2020, new_life=35),
        asset("Kundenstationen", 7000, 30, disposed_in=2020),
    )
    with Ledger.init(tmp_path_factory.mktemp("form") / "l.db") as ledger:
        ledger.record([registered(), decision(trade_tax_multiplier="4.1"), mapped(*rules), key()])
        ledger.record([trial(year, _5930=90_000, _6200=999) for year in range(2017, 2022)])
        ledger.record([cable(2009, 333_333), cable(2014, owner="Stadt")])
        ledger.record(invested(2018, *assets, contributions=20_000))
        ledger.record(invested(2021, under_construction=12_000))
        ledger.record([adjusted("GuV 6.1", -50_000, REASON), adjusted("GuV 3", 400)])
        ledger.record([adjusted("Bilanz 12.2", -90_000), adjusted("Bilanz 2.2.1.6", -1, year=2020)])
        yield ledger


@pytest.fixture(scope="module")
def filled(utility):
    return utility.cost_form(NET, 2021, BLANK)


def test_it_recalculates_to_the_ledgers_costs(utility, filled):
    Path("f.xlsx").write_bytes(filled.content)
    (saved,) = office.convert(["f.xlsx"], "xlsx")
    cells = office.cells(saved.read_bytes())
    claimed = utility.network_costs(NET, 2021).claimed
    assert cells["A._"][0][0] == pytest.approx(float(claimed), abs=0.005)
    assert (filled.total, filled.further_forms) == (claimed, ["Stadt"])
    assert filled.by_hand == ["A3._Rückstellungen"] and REASON in [row[7] for row in cells["A1.b."]]


def test_it_keeps_the_validations_and_drops_the_stale_results(filled):
    sheet = zipfile.ZipFile(io.BytesIO(filled.content)).read("xl/worksheets/sheet1.xml")
    assert b"<dataValidation " in sheet and b"<v>77</v>" not in sheet


def test_imported_into_an_empty_ledger_it_gives_the_same_costs(utility, filled):
    lessors = utility.cost_form(NET, 2021, BLANK, owner="stadt")
    with Ledger.init("other.db") as other:
        other.record(registered())
        for form in (filled, lessors, filled):
            other.record(other.read_file(File("f.xlsx", form.content), "assets", network=NET))
            again = other.network_costs(NET, 2021).claimed
            assert again == pytest.approx(filled.total, abs=Decimal("0.01"))


def test_a_service_provider_gets_its_own_form(utility):
    fee = yearly("service_fee_reported", 2021, 70_000, owner="Service")
    theirs = event("positions_reported", year=2021, owner="Service", booked={"GuV 6.1": 65_000})
    form = utility.cost_form(NET, 2021, BLANK, owner="Service", assume=[fee, theirs])
    assert (form.total, office.cells(form.content)["A._"][3][4]) == (65_000, "Dienstleister")


def test_another_form_is_refused_until_the_layout_is_adapted(utility, filled):
    other = File("neu.xlsx", blank_form(Löhne="Entgelte"))
    with pytest.raises(UnreadableFile, match="should hold 'Löhne', and holds 'Entgelte'"):
        utility.cost_form(NET, 2021, other)
    Path("l.toml").write_text(layouts.usual_text().replace('"Löhne"', '"Entgelte"'), "utf-8")
    with pytest.raises(UnreadableFile, match="should hold 'Zins'"):
        text = layouts.usual_text().replace('"hebesatz"', '"Zins"')
        utility.cost_form(NET, 2021, BLANK, layout=File("l.toml", text.encode()))
    assert utility.cost_form(NET, 2021, other, layout="l.toml").total == filled.total


def test_a_used_form_and_another_base_year_are_refused(utility, filled):
    with pytest.raises(UnreadableFile, match="not blank"):
        utility.cost_form(NET, 2021, File("alt.xlsx", filled.content))
    with pytest.raises(InvalidQuestion, match="base year 2021"):
        utility.cost_form(NET, 2026, BLANK)
