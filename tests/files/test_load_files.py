"""Quarter-hour load, and tables with one level to a row."""

import csv
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest

from regledger import InvalidQuestion, RegledgerError
from support import NET, decision, outside, registered

BERLIN = ZoneInfo("Europe/Berlin")
QUARTER = timedelta(minutes=15)
LAYOUTS = {
    "start": ("Zeitstempel", lambda start, end: f"{start:%d.%m.%Y %H:%M}"),
    "end": ("Zeitstempel", lambda start, end: f"{end:%d.%m.%Y %H:%M}"),
    "offset": ("timestamp", lambda start, end: start.isoformat()),
    "both": ("Datum;von;bis", lambda start, end: f"{start:%d.%m.%Y;%H:%M};{end:%H:%M}"),
    "end beside the old date": ("Datum;bis", lambda start, end: f"{start:%d.%m.%Y};{end:%H:%M}"),
}


def lines(day, count, layout="start", load=lambda n: 100, headings="Last [kW]"):
    first = datetime.fromisoformat(day).replace(tzinfo=BERLIN).astimezone(UTC)
    edges = [(first + n * QUARTER).astimezone(BERLIN) for n in range(count + 1)]
    head, stamp = LAYOUTS[layout]
    return [f"{head};{headings}", *(f"{stamp(*edges[n : n + 2])};{load(n)}" for n in range(count))]


def saved(rows, name="last.csv"):
    Path(name).write_text("\n".join(rows), encoding="utf-8")
    return name


@pytest.fixture
def read(empty):
    empty.record(registered())

    def data(files, **options):
        empty.record(found := empty.read_file(files, "load", network=NET, level="MS", **options))
        recorded = empty.events(NET).events[-1]
        return Decimal(recorded.data["peak"]), Decimal(recorded.data["energy"]), found.notes

    return data


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(("day", "count"), [("2025-03-30", 92), ("2025-10-26", 100)])
def test_the_days_on_which_the_clocks_change(read, layout, day, count):
    rows = lines(day, count + 96, layout, load=lambda n: "500,5" if n == 12 else 100)
    peak, energy, notes = read(saved(rows))
    assert (peak, energy * 4) == (Decimal("500.5"), (count + 95) * 100 + Decimal("500.5"))
    assert any("not one year" in note for note in notes)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            lambda rows: rows[:5] + rows[7:],
            "a gap: 2 quarter-hours are missing from 2025-05-01 01:00",
        ),
        (lambda rows: rows[:6] + rows[5:], "2025-05-01 01:00 CEST is doubled"),
        (lambda rows: [*rows[:5], "01.05.2025 01:07;1", *rows[6:]], "not the edge of a quarter"),
        (lambda rows: [*rows[:5], "01.05.2025 01:00;", *rows[6:]], "B6"),
        (lambda rows: rows[:1] + rows[9:], "--marks"),
        (lambda rows: ["Zeitstempel;Last", *rows[1:]], "--unit"),
    ],
)
def test_a_fault_is_named(read, change, message):
    with pytest.raises(RegledgerError, match=message):
        read(saved(change(lines("2025-05-01", 96))))


def test_energy_for_each_quarter_hour_is_four_times_the_load(read):
    assert read(saved(lines("2025-05-01", 96, headings="Bezug in kWh")))[:2] == (400, 9600)


def test_a_column_without_a_unit_is_left_out_by_name(read):
    peak, _, notes = read(saved(lines("2025-05-01", 4, load=lambda _: "7;W", headings="kW;Güte")))
    assert (peak, "not read: 'Güte'" in str(notes)) == (7, True)


def test_pooling_adds_loads_at_the_same_time_not_peaks(read):
    files = [
        saved(lines("2025-05-01", 4, load=[100, 10, 90, 0].__getitem__), "one.csv"),
        saved(lines("2025-05-01", 4, load=[-60, 70, -20, 0].__getitem__), "two.csv"),
    ]
    # The energy is never netted: 270 kW over quarter-hours.
    assert read(files, pooling="netted")[:2] == (80, Decimal("67.5"))
    assert read(files, pooling="same-direction")[:2] == (100, Decimal("67.5"))
    with pytest.raises(InvalidQuestion, match="--pooling"):
        read(files)
    with pytest.raises(RegledgerError, match=r"Only one of .* 2025-05-01 01:00"):
        read([*files, saved(lines("2025-05-01", 5))], pooling="netted")


def test_the_joint_peak_of_four_series(empty, cli, location):
    files = [
        saved(
            lines(
                "2025-05-01", 4, load=lambda n, own=own: 9 if n == own else 5 + n % 2, headings="MW"
            ),
            f"{own}.csv",
        )
        for own in range(4)
    ]
    cli("import", "joint-load", *files, "--level", "HoeS", "--year", 2026, "--db", location)
    assert Decimal(empty.events("tso-pool").events[0].data["peak"]) == (9 + 3 * 6) * 1000


@pytest.mark.parametrize("month", ["201303", "201310"])
def test_a_transmission_operators_real_load(read, month):
    path = outside("load", f"amprion_verticalload_{month}.csv")
    with path.open() as file:
        loads = [int(row["vertical_load"]) for row in csv.DictReader(file)]
    peak, energy, notes = read(path, unit="MW")
    assert (peak, energy) == (max(loads) * 1000, sum(loads) * 250)
    assert any("96 of its 100" in note for note in notes) == (month == "201310")


FORECAST = [
    "Ebene;Kosten;Höchstlast;Leistung unter 2.500 h;Arbeit unter 2.500 h;Leistung ab 2.500 "
    "h;Arbeit ab 2.500 h",
    "MS;750.000,00 €;10.000;8.000;12.000.000;8.000;40.000.000",
]


def test_from_a_table_to_a_customers_charge_and_the_account(ledger, cli, location, monkeypatch):
    monkeypatch.setenv("REGLEDGER_DATABASE_URL", location)
    ledger.record([registered(), decision()])
    of_year = "--network", NET, "--year", 2026
    cli("import", "forecast", saved(FORECAST), *of_year, "--decimal", "comma")
    cli("publish", NET, 2026, "final")
    answer = cli(
        "charges", NET, 2026, "--level", "MS", "--load", saved(lines("2026-05-01", 96)), "--json"
    )
    # 100 kW × 20.00 + 2,400 kWh × 1.77 ct
    assert answer.json["customers"]["This customer"]["general_charge"] == "2042.48"
    sales = saved(
        ["Level;Load from 2,500 h;Energy from 2,500 h".replace(";", "\t"), "ms\t10000\t50000000"]
    )
    cli("import", "sales", sales, *of_year)
    assert ledger.account(NET, year=2026).years[0].difference == 1_000_000 - 498_800 - 285_000


@pytest.mark.parametrize(
    ("row", "message"), [(FORECAST[1], "A3.*appears twice"), ("Mittel;1,00", "A3.*level")]
)
def test_a_row_that_is_no_new_level_is_refused(empty, row, message):
    empty.record(registered())
    with pytest.raises(RegledgerError, match=message):
        empty.read_file(saved([*FORECAST, row]), "forecast", network=NET, year=2026)
