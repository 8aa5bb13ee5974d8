"""A gas network's files: its list of customers, its price sheet, and a customer's hourly load."""

import random
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from pathlib import Path

import pytest
from gas_sheets import STEPS, ZONES, gas_network, printed

import office
from regledger import InvalidEvents, UnreadableFile
from regledger.clock import BERLIN
from regledger.reports.workbook.import_templates import template_for
from support import NET, account, event, noted

pytestmark = pytest.mark.parametrize("backend", ["sqlite"], indirect=True)
HOUR = timedelta(hours=1)


@pytest.fixture
def gas(ledger):
    ledger.record([*gas_network(), printed(steps=STEPS, **ZONES, meters={"G4": 10})])
    return ledger


def read(ledger, kind, lines, **options):
    Path("file.csv").write_text("\n".join(lines), encoding="utf-8")
    return ledger.read_file("file.csv", kind, network=NET, **options)


def data_of(found):
    return found.events[0].content["data"]


def test_a_list_of_customers_earns_exactly_what_their_single_bills_do(gas):
    draw = random.Random(1)
    energies = [0, 10_000, 10_001, *(draw.randrange(60_000) for _ in range(3000))]
    rows = [f"{n};SLP;{energy};;G4" for n, energy in enumerate(energies)]
    heading = "Marktlokation;Bilanzierungsmethode;Jahresverbrauch kWh;Leistung kW;Zählergröße"
    found = read(gas, "sales", [heading, *rows, "Werk;RLM;4000000;1500;"], year=2025)
    assert len(data_of(found)["groups"]) < 250
    gas.record(found)
    cents = sum(2 * x if x <= 10_000 else 5000 + Decimal("1.5") * x for x in energies)
    earned = cents / 100 + 25_000 + 10 * len(energies)
    assert abs(210_000 - account(gas, 2025).difference - earned) <= Decimal("0.005")
    gas.record(printed(steps=[STEPS[0] | {"up_to": 10_050}, STEPS[1]], **ZONES))
    assert noted(account(gas, 2025), "end within a group")


def test_a_table_of_groups_keeps_them(gas):
    lines = [
        "Kundengruppe;Anzahl;Arbeit [MWh];Kommunalrabatt",
        "Stadt;10;2000;ja",
        "Rest;400;8000;",
    ]
    assert data_of(read(gas, "forecast", lines, year=2026))["groups"] == {
        "Stadt": {"points": 10, "energy": 2_000_000, "is_municipal": True, "level": "SLP"},
        "Rest": {"points": 400, "energy": 8_000_000, "level": "SLP"},
    }
    with pytest.raises(InvalidEvents, match="is required"):
        read(gas, "forecast", ["Messart;Arbeit;Leistung", "RLM;5000000;"], year=2026)


def test_a_price_sheet_with_functions(gas):
    lines = [
        "Art;A;B;C;D",
        "Arbeitsfunktion;0,4;6 GWh;1,4;0,1",
        "Leistungsfunktion;16;3000;1;4",
    ]
    gas.record(read(gas, "price-sheet", lines, year=2027, status="final").events)
    customer = {"year": 2027, "label": "Werk", "level": "RLM", "energy": 6_000_000, "peak": 3000}
    gas.record(event("withdrawal_reported", **customer))
    # At both turning points, A counts half: 6 GWh at 0.3 ct/kWh, and 3,000 kW at 12 €/kW.
    assert gas.charges(NET, 2027).customers["Werk"]["general_charge"] == 18_000 + 36_000


def test_a_price_sheet(gas, cli, location):
    lines = [
        "Art;Bezeichnung;bis;Grundpreis [€/Monat];Sockelbetrag €/a;Preis;Satz [%];Jahrespreis €/a",
        "Stufe;;10000;0;;2,5",
        "Stufe;;;4;;1,5",
        "Arbeitszone;;2000000;;;0,4",
        "Arbeitszone;;;;8000;0,2",
        "Leistungszone;;;;;10",
        "Messstellenbetrieb;G4;;;;;;13,75",
        "Kommunalrabatt;;;;;;10",
    ]
    Path("sheet.csv").write_text("\n".join(lines), encoding="utf-8")
    told = ("--network", NET, "--year", 2026, "--status", "provisional", "--db", location)
    assert cli("import", "price-sheet", "sheet.csv", *told).status == 0
    sheet = gas.price_sheet(NET, 2026)
    assert (sheet.steps[1].base_price, sheet.municipal_rebate) == (48, Decimal("0.1"))
    asked = cli(
        "charges",
        NET,
        2026,
        "--level",
        "RLM",
        "--energy",
        4_000_000,
        "--peak",
        1500,
        "--db",
        location,
    )
    assert "27,000.00" in asked.out


@pytest.mark.parametrize(
    ("kind", "file", "words"),
    [
        ("sales", "Alle Mengen in Nm³||MaLo;Messart;Verbrauch|1;SLP;2000", "cubic metres"),
        ("load", "Zeit;Menge [m³]|01.01.2025 06:00;10|01.01.2025 07:00;10", "cubic metres"),
        (
            "load",
            "Gastag;Stunde;Menge [kWh]|01.01.2025;1;5|01.01.2025;2;7|01.01.2025;3;6",
            "numbered",
        ),
        ("sales", "Ausspeisepunkte;Messart;Verbrauch|41373559241;SLP;20000", "is it an id"),
        (
            "price-sheet",
            "Art;von;bis;Grundpreis;Preis|Stufe;0;500;0;2|Stufe;901;;5;1",
            "a row missing",
        ),
        ("price-sheet", "Art;Grundpreis €/Monat;Preis|Arbeitszone;800;1", "is by the month"),
    ],
)
def test_what_would_give_a_wrong_figure_is_refused(gas, kind, file, words):
    with pytest.raises((InvalidEvents, UnreadableFile), match=words):
        read(gas, kind, file.split("|"), year=2025, status="final", level="RLM", unit="kWh")


def test_a_list_says_how_many_customers_it_has_and_what_it_leaves_as_recorded(gas):
    gas.record(read(gas, "sales", ["Messart;Arbeit;Zähler", "SLP;900;G4", "SLP;800;G4"], year=2025))
    again = read(gas, "sales", ["Messart;Arbeit", "SLP;900"], year=2025)
    assert noted(again, "taken for one: 1 in all") and noted(again, "does not give meters")


def gas_year(stamp, extra=0):
    """Every hour has 100 kWh, but for the second 02:00 of the autumn, which has 900."""
    first = datetime(2025, 1, 1, 5, tzinfo=UTC)
    starts = (first + n * HOUR for n in range(-extra, 8760 + extra))
    peak = datetime(2025, 10, 26, 1, tzinfo=UTC)
    return [f"{stamp(at)};{900 if at == peak else 100}" for at in starts]


def by_start(at):
    return f"{at.astimezone(BERLIN):%d.%m.%Y %H:%M}"


def by_gas_day(at):
    local = at.astimezone(BERLIN)
    return f"{local.replace(tzinfo=None) - 6 * HOUR:%d.%m.%Y};{local:%H:%M}"


@pytest.mark.parametrize(
    ("heading", "stamp", "extra"),
    [
        ("Zeit;Menge [kWh]", by_start, 0),
        ("von;Leistung [kW]", by_start, 30),
        ("Zeit;Menge [kWh/h]", lambda at: by_start(at + HOUR), 0),
        ("Gastag;Uhrzeit;Menge [kWh]", by_gas_day, 0),
    ],
)
def test_an_hourly_load_has_its_year_from_six_to_six(gas, heading, stamp, extra):
    found = read(gas, "load", [heading, *gas_year(stamp, extra)], year=2025, level="RLM")
    data = data_of(found)
    assert (data["energy"], data["peak"], data.get("load_days")) == (876_800, 900, None)
    assert found.control.load.peak_from == datetime(2025, 10, 26, 1, tzinfo=UTC).astimezone(BERLIN)
    assert not noted(found, "All of the load counts")


def test_quarter_hours_of_gas_give_the_peak_of_an_hour_and_a_gap_is_refused(gas):
    rows = [
        f"01.03.2025 06:{minute:02};{kw}" for minute, kw in ((0, 400), (15, 0), (30, 0), (45, 0))
    ]
    assert data_of(read(gas, "load", ["von;Leistung [kW]", *rows], level="RLM"))["peak"] == 100
    hours = gas_year(by_start)[:20]
    with pytest.raises(InvalidEvents, match="a gap from"):
        read(gas, "load", ["von;Menge [kWh]", *hours[:9], *hours[10:]], level="RLM")
    with pytest.raises(UnreadableFile, match="export hours"):
        read(gas, "load", ["von;Menge [kWh]", *hours[::2]], level="RLM")


@pytest.mark.parametrize("kind", ["events", "forecast", "sales", "price-sheet"])
def test_the_templates_have_nothing_of_electricity(backend, kind):
    text = str(office.cells(template_for(kind, None, "gas")))
    words = ("Verlustenergie", "Vermiedene", "EnLAG", "2.500 h", "Redispatch")
    assert [word for word in words if word in text] == []


STEP = {"A2": "Stufe", "D2": 48, "F2": 1.5}
FURTHER = {"A3": "Messung", "B3": "jährlich", "G3": 3, "A4": "Kommunalrabatt", "H4": 10}
ZONE_ROWS = {"A5": "Arbeitszone", "F5": 0.4, "A6": "Leistungszone", "E6": 0, "F6": 12}


@pytest.mark.parametrize(
    ("kind", "entries", "field", "expected"),
    [
        ("price-sheet", STEP | FURTHER | ZONE_ROWS, "municipal_rebate", Decimal("0.1")),
        ("forecast", {"A2": "A", "B2": "SLP", "C2": 3, "D2": 9, "G2": "G4"}, "meters", {"G4": 3}),
        ("load", {"B2": 4, "B3": 8}, "peak", 8),
    ],
)
def test_a_filled_template_is_read(gas, kind, entries, field, expected):
    blank = template_for(kind, NET, "gas", year=2025)
    Path("v.xlsx").write_bytes(office.typed_into(blank, next(iter(office.cells(blank))), entries))
    found = gas.read_file("v.xlsx", kind, network=NET, year=2025, status="final")
    assert data_of(found)[field] == expected


def message(*codes):
    """MSCONS with three hours of 10 for each code, and without units."""
    segments = ["UNB+UNOC:3+1:500+2:500+260105:0800+1", "UNH+1+MSCONS:D:04B:UN:2.4c", "LOC+172+5"]
    for code in codes:
        segments += ["LIN+1", f"PIA+5+{code.replace(':', '?:')}:SRW"]
        for hour in (5, 6, 7):
            edges = (f"DTM+{163 + n}:202601010{hour + n}00?+00:303" for n in (0, 1))
            segments += ["QTY+220:10", *edges]
    return ["'".join([*segments, "UNT+9+1", "UNZ+1+1'"])]


@pytest.mark.parametrize("other", ["7-10:99.33.17", "7-0:54.0.22", "7-1:99.21.15"])
def test_of_a_message_s_gas_series_only_the_final_energy_counts(gas, other):
    assert data_of(read(gas, "load", message("7-20:99.33.17", other)))["energy"] == 30


def test_a_message_with_only_a_volume_is_refused_whatever_unit_is_given(gas):
    with pytest.raises(UnreadableFile, match="cubic metres"):
        read(gas, "load", message("7-1:99.21.15"), unit="kWh")


def test_a_point_between_thousands_is_not_misread_without_a_word(gas, cli, location):
    asked = "charges", NET, 2025, "--level", "SLP", "--energy", "20.000", "--db", location
    assert "350.00" in cli(*asked, "--decimal", "comma").out
    assert "write 20000" in cli(*asked).err
