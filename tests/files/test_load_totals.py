"""Totals among a load's quarter-hours are left out where they add up, and else asked about."""

from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest

from regledger import InvalidEvents, UnreadableFile
from regledger.files.source import File
from support import NET, registered

HEADING = "Zeit;Bezug kWh"


def rows_of(days, value="10", first=1):
    start = datetime(2026, 1, first, tzinfo=UTC)
    times = (start + timedelta(minutes=15 * n) for n in range(96 * days))
    return [f"{each:%d.%m.%Y %H:%M};{value}" for each in times]


def load(desk, *rows, **options):
    file = File("last.csv", "\n".join(rows).encode())
    found = desk.ledger.read_file(file, "load", network=NET, level="MS", **options).control.load
    return found.peak, found.energy


@pytest.mark.parametrize("stamp", ["31.01.2026 24:00", "01.02.2026 00:00", "31.01.2026"])
def test_a_months_total(desk, stamp):
    assert load(desk, HEADING, *rows_of(31), f"{stamp};29760") == (40, 29760)


def test_the_total_of_the_whole_table_above_it(desk):
    assert load(desk, HEADING, "31.12.2025 24:00;2880", *rows_of(3)) == (40, 2880)


def test_totals_of_days_and_of_their_week(desk):
    days = [[*rows_of(1, first=day), f"0{day}.01.2026 24:00;960"] for day in range(1, 8)]
    rows = [row for day in days for row in day]
    assert load(desk, HEADING, *rows, "07.01.2026 24:00;6720") == (40, 6720)


def test_a_rounded_total(desk):
    found = load(desk, HEADING, *rows_of(1, "10,01"), "01.01.2026 24:00;961")
    assert found == (Decimal("40.04"), Decimal("960.96"))


def test_the_energy_below_a_day_of_kilowatts(desk):
    assert load(desk, "Zeit;Bezug kW", *rows_of(1), "01.01.2026 24:00;240") == (10, 240)


@pytest.mark.parametrize("idle", [1, 2, 3])
def test_the_total_of_a_day_without_load(desk, idle):
    rows = []
    for day in (1, 2, 3):
        value = 0 if day == idle else 10
        rows += [*rows_of(1, value, first=day), f"0{day}.01.2026 24:00;{96 * value}"]
    assert load(desk, HEADING, *rows) == (40, 1920)


def test_a_towering_value_at_midnight_that_is_no_sum_is_a_question(desk):
    rows = HEADING, *rows_of(1), "02.01.2026 00:00;900"
    with pytest.raises(InvalidEvents, match="--skip-rows 98 or --read-rows 98"):
        load(desk, *rows)
    assert load(desk, *rows, skip_rows=["98"]) == (40, 960)
    assert load(desk, *rows, read_rows=["98"]) == (3600, 1860)


def test_a_load_that_switches_on_at_midnight_is_no_question(desk):
    rows = [row + "00" if " 00:" in row else row for row in rows_of(2)]
    assert load(desk, HEADING, *rows) == (4000, 2 * (4 * 1000 + 92 * 10))


def test_a_labelled_total_must_add_up(desk):
    for closing in ("Summe;1920", "Gesamt;1,92", "Maximum;10"):
        assert load(desk, HEADING, *rows_of(2), closing) == (40, 1920)
    rows = HEADING, *rows_of(2), "Summe;2880"
    with pytest.raises(InvalidEvents, match=r"some may be missing.*--skip-rows 194"):
        load(desk, *rows)
    assert load(desk, *rows, skip_rows=["194"]) == (40, 1920)


def test_a_number_beside_the_table_is_a_remark_unless_it_may_be_decimals(desk):
    rows = [HEADING, *rows_of(2)]
    rows[150] += ";5"
    assert load(desk, *rows) == (40, 1920)
    with pytest.raises(InvalidEvents, match="no heading"):
        load(desk, *(row.replace(";", ",") for row in rows))


def test_the_advice_for_the_skipped_hour_works_where_a_row_holds_a_day(desk):
    heading = ";".join(["Datum kWh", *(f"{n // 4:02}:{n % 4 * 15:02}" for n in range(96))])
    saturday = "28.03.2026" + ";1" * 96
    with pytest.raises(UnreadableFile, match=r"cell J3.*empty this hour's four cells"):
        load(desk, heading, saturday, "29.03.2026" + ";1" * 96)
    assert load(desk, heading, saturday, "29.03.2026" + ";1" * 8 + ";" * 4 + ";1" * 84) == (4, 188)


def test_a_load_in_one_line_is_told_to_have_line_breaks(desk):
    with pytest.raises(UnreadableFile, match="row 2 has 2,112 cells"):
        load(desk, HEADING, ";".join(rows_of(11)))


def test_a_total_is_found_beside_a_column_of_zeros(desk):
    rows = [row.replace(";", ";0;") for row in (*rows_of(3), "04.01.2026 00:00;2880")]
    assert load(desk, "Zeit;Einspeisung kWh;Bezug kWh", *rows) == (40, 2880)


def test_a_sum_in_mwh_after_the_last_quarter_hour_is_a_question(desk):
    with pytest.raises(InvalidEvents, match="--skip-rows 290"):
        load(desk, HEADING, *rows_of(3), "03.01.2026 24:00;2,88")


def test_a_value_that_fills_its_quarter_hour_is_no_total_though_it_equals_one(desk):
    rows = [*rows_of(1, "2"), *rows_of(1, "48", first=2)]
    assert load(desk, "Zeit;Bezug kW", *rows) == (48, 1200)


def test_the_total_of_a_gas_day_bears_six_o_clock(desk):
    desk.ledger.record(registered("gas", "gas"))
    start = datetime(2026, 1, 1, 6, tzinfo=UTC)
    rows = [f"{start + timedelta(hours=n):%d.%m.%Y %H:%M};10" for n in range(72)]
    file = File("gas.csv", "\n".join([HEADING, *rows, "04.01.2026 06:00;720"]).encode())
    found = desk.ledger.read_file(file, "load", network="gas", level="RLM").control.load
    assert (found.peak, found.energy) == (10, 720)
