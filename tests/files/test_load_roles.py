"""What a load file's columns are, and the many ways to write its times."""

import subprocess
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest

from regledger import InvalidEvents, RegledgerError, UnreadableFile
from support import MEASURING, NET, event, on_posix, outside
from tables import Cell, csv, xlsx

BERLIN, QUARTER = ZoneInfo("Europe/Berlin"), timedelta(minutes=15)
LOAD = [100, 400, 120, 80]


def starts(day, count):
    first = datetime.fromisoformat(day).replace(tzinfo=BERLIN).astimezone(UTC)
    return [(first + n * QUARTER).astimezone(BERLIN) for n in range(count)]


def table(day="2026-01-05", **columns):
    times = (f"{at:%d.%m.%Y %H:%M}" for at in starts(day, len(next(iter(columns.values())))))
    return [["Zeitstempel", *columns], *map(list, zip(times, *columns.values(), strict=True))]


@pytest.fixture
def read(desk):
    def figures(content, **options):
        (data,) = desk.data(content, "load", level="MS", **options)
        return data["peak"], data["energy"]

    return figures


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("Zählerstand [kWh]", [5025, 5125, 5155, 5175]),
        ("Einspeisung [kW]", [0, 0, 500, 500]),
        ("1-1:2.29.0 [kWh]", [0, 0, 500, 500]),
        ("Arbeit [kWh]", [25, 100, 30, 20]),
        ("Last [MW]", ["0,1", "0,4", "0,12", "0,08"]),
        ("Summe [kW]", LOAD),
        ("Blindleistung [kvar]", [9, 9, 9, 9]),
        ("Zeitzone", ["MEZ"] * 4),
        ("Status", [220, 67, 220, 220]),
        ("Nr", [1, 2, 3, 4]),
        ("KW", [2, 2, 2, 2]),
    ],
)
def test_a_column_that_is_no_point_is_left_out(desk, read, heading, values):
    content = csv(*table(**{"Last [kW]": LOAD, heading: values}))
    assert read(content) == read(content, pooling="same-direction") == (400, 175)
    notes = str(desk.read(content, "load", level="MS").notes)
    assert (heading in notes) == (heading != "Zeitzone")


@pytest.mark.parametrize("name", ["Gesamt [kW]", "Werk [kW]"])
def test_the_sum_of_the_points_is_no_further_point(read, name):
    columns = {"T1 [kW]": LOAD, "T2 [kW]": [1, 2, 3, 4], name: [101, 402, 123, 84]}
    assert read(csv(*table(**columns)), pooling="netted") == (402, Decimal("177.5"))


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("Residuallast [kW]", [1, 2, 3, 9]),
        ("Prognose [kW]", [1, 2, 3, 9]),
        ("Summe [kW]", [1, 2, 3, 9]),
        ("Kanal 2 [kWh]", [5025, 5125, 5155, 5175]),
        ("Lieferung [kW]", [1, 2, 3, 9]),
    ],
)
def test_a_doubtful_column_is_a_question(read, heading, values):
    content = csv(*table(**{"Last [kW]": LOAD, heading: values}))
    with pytest.raises(InvalidEvents, match=r"cell C1: .*=Bezug. or --column .*=-"):
        read(content, pooling="netted")
    assert read(content, column={heading: "-"}) == (400, 175)
    assert read(content, column={heading: "Bezug"}, pooling="netted")[0] > 400


def test_feed_in_offsets_another_point_only_where_they_are_netted(read):
    columns = {"Bezug A kW": LOAD, "Bezug B kW": [9, 0, 9, 9], "Einspeisung B kW": [0, 50, 0, 0]}
    content, energy = csv(*table(**columns)), Decimal("181.75")
    assert read(content, pooling="netted") == (350, energy)
    assert read(content, pooling="same-direction") == (400, energy)


def test_readings_alone_give_a_load_once_the_user_says_so(read):
    content = csv(*table(**{"Zählerstand kWh": [5000, 5025, 5125, 5155, 5175]}))
    with pytest.raises(InvalidEvents, match="looks like a meter reading"):
        read(content)
    assert read(content, column="B=Zählerstand") == (400, 175)


def test_sheets_are_points_or_periods_and_a_column_may_name_the_point(read):
    first, second = table(kW=[7] * 96), table("2026-01-06", kW=LOAD)
    assert read(xlsx(Di=second, Mo=first)) == read([csv(*first), csv(*second)]) == (400, 343)
    both = xlsx(A=table(kW=LOAD), B=table(kW=[1, 2, 3, 4]))
    stacked = [["Zählpunkt", "Zeitstempel", "kW"]]
    stacked += [["DE1", *row] for row in table(kW=LOAD)[1:]]
    stacked += [["DE2", *row] for row in table(kW=[1, 2, 3, 4])[1:]]
    for content in (both, csv(*stacked)):
        assert read(content, pooling="netted") == (402, Decimal("177.5"))
    with pytest.raises(UnreadableFile, match="begins only at 2026-01-07"):
        read(xlsx(Mo=first, Mi=table("2026-01-07", kW=LOAD)))


def _end(at):
    return (at.astimezone(UTC) + QUARTER).astimezone(BERLIN)


def _marked(at):
    hour = f"2{'AB'[at.fold]}" if (at.month, at.day, at.hour) == (10, 26, 2) else at.hour
    return [f"{at:%d.%m.%Y}", f"{hour}:{at:%M}"]


def _serial(at):
    return [(at.replace(tzinfo=None) - datetime.fromisoformat("1899-12-30")) / timedelta(1)]


TIMES = {
    "no headings": (None, lambda at: [f"{at:%d.%m.%Y}", f"{at:%H:%M}"]),
    "unknown headings": (["Messtag", "Intervall"], lambda at: [f"{at:%Y-%m-%d}", f"{at:%H:%M:%S}"]),
    "span": (["Zeit"], lambda at: [f"{at:%d.%m.%Y %H:%M} - {_end(at):%d.%m.%Y %H:%M}"]),
    "short span": (["Tag", "Zeit"], lambda at: [f"{at:%d.%m.%y}", f"{at:%H:%M}-{_end(at):%H:%M}"]),
    "24:00": (
        ["Datum", "Zeit"],
        lambda at: [f"{at:%d.%m.%Y}", f"{_end(at):%H:%M}".replace("00:00", "24:00")],
    ),
    "old date": (["Zeit"], lambda at: [f"{at:%d.%m.%Y} {_end(at):%H:%M}"]),
    "2A and 2B": (["Datum", "von"], _marked),
    "zone column": (["Zeit", "Zone"], lambda at: [f"{at:%d.%m.%Y %H:%M}", f"{at:%Z}"]),
    "UTC": (["Zeit (UTC)"], lambda at: [f"{at.astimezone(UTC):%Y-%m-%d %H:%M}"]),
    "both zones": (
        ["utc", "lokal"],
        lambda at: [f"{at.astimezone(UTC):%Y-%m-%dT%H:%MZ}", f"{at:%Y-%m-%d %H:%M}"],
    ),
    "American": (["Date", "Time"], lambda at: [f"{at:%m/%d/%Y}", f"{at:%I:%M %p}"]),
    "day in its first row": (
        ["Datum", "Zeit"],
        lambda at: [f"{at:%d.%m.%Y}" * (at.hour == at.minute == 0), f"{at:%H.%M}"],
    ),
    "five columns": (
        ["Jahr", "Monat", "Tag", "Stunde", "Minute"],
        lambda at: list(at.timetuple()[:5]),
    ),
    "numbered": (["Datum", "Nr"], lambda at: [f"{at:%d.%m.%Y}", at.hour * 4 + at.minute // 15 + 1]),
    "compact": (["Zeitstempel"], lambda at: [f"{at:%Y%m%d%H%M}"]),
    "seconds since 1970": (["timestamp"], lambda at: [int(at.timestamp())]),
    "milliseconds short": (
        ["Zeit"],
        lambda at: [at.replace(tzinfo=None) - timedelta(milliseconds=3)],
    ),
    "count of days": (["Zeit"], _serial),
}
CHANGES = [("2025-03-29", 96 + 92 + 96), ("2025-10-25", 96 + 100 + 96)]


@pytest.mark.parametrize("how", TIMES)
@pytest.mark.parametrize(("day", "count"), CHANGES)
def test_times_as_files_write_them(desk, how, day, count):
    headings, stamp = TIMES[how]
    times = starts(day, count)
    rows = [[*stamp(at), 500 if n == 108 else 100] for n, at in enumerate(times)]
    content = xlsx(Blatt=[*([[*headings, "Wert"]] if headings else []), *rows])
    load = desk.read(content, "load", level="MS", unit="kW").control.load
    instants = [at.astimezone(UTC) for at in (load.start, load.peak_from, times[0], times[108])]
    assert instants[:2] == instants[2:]
    assert (load.quarter_hours, load.peak, load.energy) == (count, 500, 25 * count + 100)


@pytest.mark.parametrize(("day", "count"), CHANGES)
def test_a_day_to_a_row_or_to_a_column(desk, day, count):
    days = {}
    for n, at in enumerate(starts(day, count)):
        days.setdefault(f"{at:%d.%m.%Y}", []).append(500 if n == 108 else 100)
    ends = [f"{n // 4:02}:{n % 4 * 15:02}" for n in range(1, 101)]
    rows = [["Datum", *ends, "Summe"]]
    rows += ([name, *loads, *[""] * (100 - len(loads)), sum(loads)] for name, loads in days.items())
    for each in (rows, list(map(list, zip(*rows, strict=True)))):
        control = desk.read(csv("Werte in kW", *each), "load", level="MS").control
        assert (control.rows_read, control.load.energy) == (3, 25 * count + 100)


@pytest.mark.parametrize(("first", "padded"), [(0, 8), (1, 8), (1, 7)])
def test_a_march_hour_that_is_padded(read, first, padded):
    def rows(filling):
        times = (datetime.fromisoformat("2026-03-29") + (first + n) * QUARTER for n in range(96))
        loads = [*[100] * padded, *[filling] * 4, *[100] * (92 - padded)]
        return csv(
            "Zeit;kW", *(f"{at:%d.%m.%Y %H:%M};{n}" for at, n in zip(times, loads, strict=True))
        )

    assert read(rows(0)) == read(rows("")) == (100, 2300)
    with pytest.raises(UnreadableFile, match="--time-zone CET"):
        read(rows(100))
    assert read(rows(100), time_zone="CET") == (100, 2400)


def test_newest_first_a_unit_in_the_format_and_sums_below(read):
    heading, *rows = table(Wert=[Cell(load / 1000, '0.00 "MW"') for load in LOAD])
    below = [["Summe", 0.7], ["Höchstlast", 0.4]]
    assert read(xlsx(A=[["Kunde", 4711], heading, *rows[::-1], *below])) == (400, 175)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([f"05.01.2026 0{n}:00;5" for n in range(4)], "60 minutes apart"),
        (["32.01.2026 00:00;5", "05.01.2026 00:15;5", "05.01.2026 00:30;5"], "cell A2"),
        (["05/01/2026 00:00;5", "05/01/2026 00:15;5"], "the day or the month"),
    ],
)
def test_times_that_cannot_be_used(read, rows, words):
    with pytest.raises(RegledgerError, match=words):
        read(csv("Zeit;kW", *rows))


def message(*series, end="UNT+9+1'UNZ+1+R'"):
    text = "UNA:+,? 'UNB+UNOC:3+1:500+2:500+260106:0800+R'UNH+1+MSCONS:D:04B:UN:2.4c'LOC+172+1'"
    for code, amounts in series:
        text += f"LIN+1'PIA+5+1-1?:{code}:SRW'"
        for at, amount in zip(starts("2026-01-05", 4), amounts, strict=True):
            edges = (f"{each.astimezone(UTC):%Y%m%d%H%M}?+00:303'" for each in (at, _end(at)))
            text += "QTY+220:{}'DTM+163:{}DTM+164:{}".format(amount, *edges)
    return text + end


def test_mscons_with_feed_in_and_reactive_energy(read):
    drawn = "1.29.0", ["25,125", 100, 25, 25]
    assert read(message(drawn, ("2.29.0", [9] * 4), ("5.29.0", [7] * 4))) == (
        400,
        Decimal("175.125"),
    )
    with pytest.raises(UnreadableFile, match="cut off after segment 18"):
        read(message(drawn, end=""))
    with pytest.raises(InvalidEvents, match=r"segment 7: .*is empty"):
        read(message(drawn).replace("220:25,125", "20:0"))


@pytest.mark.parametrize(
    ("name", "count", "energy"),
    [("SAMPLE01", 2976, "680.282"), ("Multiple_LOC_SAMPLE", 5944, "1827.4")],
)
def test_published_mscons_samples(desk, name, count, energy):
    content = outside("mscons", f"MSCONS_TL_{name}.txt").read_bytes()
    control = desk.read(content, "load", level="NS", pooling="netted").control
    assert (control.rows_read, control.load.energy) == (count, Decimal(energy))


def test_a_part_of_a_year_is_priced_with_a_note_until_the_whole_is_recorded(desk):
    bands = dict.fromkeys(("below_capacity", "below_price", "above_capacity", "above_price"), 1)
    desk.ledger.record(
        event("price_sheet_published", year=2025, status="final", levels={"MS": bands})
    )
    desk.record(csv(*table("2025-01-01", kW=[5] * 96 * 31)), "load", level="MS", label="Werk")
    assert "Werk: the load covers 31 days" in str(desk.ledger.charges(NET, 2025).notes)
    two_years = csv(*table("2024-01-01", kW=[9] * 96 * 366 + [5] * 96 * 365))
    receipt = desk.record(two_years, "load", level="MS", label="Werk", year=2025)
    assert (receipt.control.load.start.date(), receipt.control.load.energy) == (
        date(2025, 1, 1),
        43_800,
    )
    assert desk.ledger.charges(NET, 2025).notes == []


MEASURED = """
import resource, sys
from regledger import Ledger
with Ledger("desk.db") as ledger:
    found = ledger.read_file(sys.argv[1], "load", network="netz", level="MS", pooling="netted")
both = resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN
print(found.control.load.energy, sum(resource.getrusage(who).ru_maxrss for who in both))
"""


@on_posix
def test_a_year_of_50_points_imports_within_500_mb(desk):
    def load(point, n):
        return (point * 7919 + n * 104_729) % 899_981 + 1

    columns = {f"P{p} kW": [f"{load(p, n) / 1000:.3f}" for n in range(35_040)] for p in range(50)}
    Path("year.csv").write_text(csv(*table("2025-01-01", **columns)))
    energy, kilobytes = subprocess.check_output([*MEASURING, MEASURED, "year.csv"]).split()
    assert Decimal(energy.decode()) * 4000 == sum(
        load(p, n) for p in range(50) for n in range(35_040)
    )
    assert int(kilobytes) < 500 * 1024


def test_an_autumn_day_that_runs_on_beyond_the_headings(read):
    ends = [f"{n // 4:02}:{n % 4 * 15:02}" for n in range(1, 97)]
    rows = [["25.10.2025", *[100] * 96], ["26.10.2025", *[100] * 99, 500]]
    assert read(csv("in kW", ["Datum", *ends], *rows)) == read(csv(*rows), unit="kW") == (500, 5000)


@pytest.mark.parametrize(
    ("above", "words"),
    [
        ("Energierichtung;Einspeisung", "feed-in|open whether"),
        ("OBIS-Kennzahl: 1-1:2.29.0", "open whether"),
        ("Jahresarbeit [kWh];;25087", "has no unit"),
        ("Höchstlast in kW: 400", "has no unit"),
    ],
)
def test_what_stands_above_the_table_is_heeded_and_not_misapplied(read, above, words):
    heading = "Wert" if "unit" in words else "kW"
    with pytest.raises(InvalidEvents, match=words):
        read(csv(above, *table(**{heading: LOAD})))


def test_an_export_of_a_metering_system(desk, read):
    columns = {"Marktlokation": [51234567890] * 4, "Wert": LOAD, "Status": [220, 220, 67, 220]}
    columns |= {"Einheit": ["kW"] * 4, "Qualität": ["W", "fehlend", "W", "W"]}
    content = csv("Erstellt am 03.02.2026 10:00 UTC", "Wandlerfaktor: 200", *table(**columns))
    found = desk.read(content, "load", level="MS")
    assert (read(content), found.control.load.start.hour) == ((400, 175), 0)
    assert "names the factor 200" in str(found.notes)
    assert "Marked as missing or faulty, and counted as they are: row 5." in found.notes


def test_periods_side_by_side_and_a_summary_sheet(read):
    first, second = table(kW=[7] * 96), table("2026-01-06", kW=LOAD)
    beside = [[*row, *more] for row, more in zip(first, second + [[]] * 92, strict=True)]
    summary = [["Höchstlast", 400, "am", "06.01.2026 00:15"]]
    assert read(xlsx(Last=beside, Info=summary, Prognose=first)) == (400, 343)
