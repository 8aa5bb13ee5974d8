"""MSCONS that amends itself, a day's total among its quarter-hours, and the BDEW's typical days."""

from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from itertools import pairwise

import pytest

from regledger import InvalidEvents, InvalidQuestion, UnreadableFile
from regledger.files.source import File
from regledger.law.capital.asset_groups import GROUPS, is_of_same_kind
from regledger.law.holidays import easter
from support import NET

START = datetime(2026, 1, 4, 23, tzinfo=UTC)


def at(quarter):
    return f"{START + timedelta(minutes=15 * quarter):%Y%m%d%H%M}?+00:303"


def message(number, values, first=0, day=5, until=None, head="9", location=1):
    """`values` are amounts, or status and amount as in "187:5"."""
    end = at(until or first + len(values))
    segments = ["UNH+1+MSCONS:D:04B:UN:2.4c", f"BGM+7+{number}+{head}"]
    segments += [f"DTM+137:202601{day:02}0600?+00:303", f"LOC+172+{location}"]
    segments += [f"DTM+163:{at(first)}", f"DTM+164:{end}", "LIN+1", "PIA+5+1-1?:1.29.0:SRW"]
    for quarter, value in enumerate(values, first):
        segments += [f"QTY+{value if ':' in str(value) else f'220:{value}'}"]
        segments += [f"DTM+163:{at(quarter)}", f"DTM+164:{at(quarter + 1)}"]
    return "'".join([*segments, f"UNT+{len(segments) + 1}+1'"])


def interchange(*messages, test=""):
    return f"UNB+UNOC:3+1:500+2:500+260106:0800+R++TL++++{test}'{''.join(messages)}UNZ+1+R'"


def load(desk, *texts, **options):
    files = [File(f"{number}.txt", text.encode()) for number, text in enumerate(texts)]
    found = desk.ledger.read_file(files, "load", network=NET, level="MS", **options)
    return found.control.load.peak, found.control.load.energy


FIRST = message("A", [25, "67:90", 90, 25])


@pytest.mark.parametrize("order", [1, -1])
def test_a_later_version_replaces_its_part_of_an_earlier_one(desk, order):
    both = [interchange(FIRST), interchange(message("B", [100, 25], first=1, day=9))][::order]
    assert load(desk, *both) == (400, 175)
    assert load(desk, *both, interchange(message("C", [1] * 4, location=2)), pooling="netted") == (
        404,
        179,
    )


def test_two_versions_of_one_moment_are_refused(desk):
    with pytest.raises(UnreadableFile, match="neither is the later"):
        load(desk, interchange(FIRST, message("B", [1] * 4)))


def test_a_cancelled_message_does_not_count(desk):
    cancellation = message("B", [], head="1'RFF+ACW:A")
    assert load(desk, interchange(FIRST, cancellation, message("C", [1] * 4, day=1))) == (4, 4)
    with pytest.raises(UnreadableFile, match="cancelled the message 'A'"):
        load(desk, interchange(FIRST), interchange(cancellation))


def test_a_forecast_is_not_measured_and_a_missing_value_is_not_0(desk):
    assert load(desk, interchange(message("A", [25, 25, "187:900"]))) == (100, 50)
    with pytest.raises(InvalidEvents, match="missing"):
        load(desk, interchange(message("A", [25, "Z30:0", 25])))


@pytest.mark.parametrize(
    "text",
    [interchange(message("A", [5, 5]), test="1"), interchange(message("A", [5, 5], until=4))],
)
def test_a_test_or_an_incomplete_message_is_a_question(desk, text):
    with pytest.raises(InvalidQuestion, match="--read-anyway"):
        load(desk, text)
    assert load(desk, text, read_anyway=True) == (20, 10)


def day_of_load(day):
    times = (datetime(2026, 1, day, tzinfo=UTC) + timedelta(minutes=15 * n) for n in range(96))
    return [
        f"{each:%d.%m.%Y %H:%M};{each + timedelta(minutes=15):%d.%m.%Y %H:%M};25" for each in times
    ]


@pytest.mark.parametrize("place", [0, 96, 192])
def test_a_days_total_is_left_out_wherever_it_stands(desk, place):
    rows, day = [*day_of_load(5), *day_of_load(6)], 6 if place == 192 else 5
    rows.insert(place, f"0{day}.01.2026 00:00;0{day + 1}.01.2026 00:00;2400")
    rows[150] += ";geschätzt"
    text = "\n".join(["von;bis;Bezug [kWh]", *rows])
    assert load(desk, text) == (100, 4800)
    with pytest.raises(InvalidEvents, match="covers a whole day"):
        load(desk, text.replace(";2400", ";2350"))


@pytest.mark.parametrize("stamp", ["05.01.2026 24:00", "06.01.2026 00:00"])
def test_the_total_of_a_day_that_is_idle_at_night(desk, stamp):
    rows = [f"05.01.2026 {n // 4:02}:{n % 4 * 15:02};{10 * (32 <= n < 72)}" for n in range(96)]
    assert load(desk, "\n".join(["Zeit;Bezug kWh", *rows, f"{stamp};400"])) == (40, 400)


def test_two_equal_values_among_zeros_are_no_total(desk):
    rows = [f"05.01.2026 {n // 4:02}:{n % 4 * 15:02};{10 * (n == 40)}" for n in range(96)]
    assert load(desk, "\n".join(["Zeit;Bezug kWh", *rows, "06.01.2026 00:00;10"])) == (40, 20)


def test_typical_days_are_laid_over_the_year(desk):
    months = ";".join(f"01.{month:02}.2012;;" for month in range(1, 13))
    rows = [f"H25;{months}", "[kWh]" + ";SA;FT;WT" * 12]
    # Only January's Sundays and holidays have a load.
    rows += (f"{n // 4:02}:{n % 4 * 15:02};0;4;0" + ";0" * 33 for n in range(96))
    (data,) = desk.data("\n".join(rows), "household-load", year=2026)
    factors = (
        -3.92e-10 * t**4 + 3.2e-7 * t**3 - 7.02e-5 * t**2 + 2.1e-3 * t + 1.24
        for t in (1, 4, 11, 18, 25)
    )
    assert float(data["profile"]["Q1 17:15"]) == pytest.approx(sum(factors), abs=1e-6)
    assert data["profile"]["Q2 17:15"] == 0


def test_easter():
    known = (1981, 4, 19), (2000, 4, 23), (2024, 3, 31), (2026, 4, 5), (2038, 4, 25), (2049, 4, 18)
    assert [easter(day[0]) for day in known] == [date(*day) for day in known]


def test_an_erp_list_with_contributions_as_credits(desk):
    text = (
        "Anlagenklasse;Aktivierungsdatum;Anschaffungswert;ND\nKabel 1 kV;15.03.2024;100,00;40\n"
        "BKZ;01.05.2024;-45,00;\nBKZ;01.06.2024;2,00;\n"
    )
    (data,) = desk.data(text, "assets")
    assert (data["contributions"], data["assets"][0]["cost"]) == (43, Decimal(100))
    with pytest.raises(InvalidEvents, match="named like a total"):
        desk.read(text + "Ortsnetzstationen gesamt;01.01.2024;37,00;30\n", "assets")


def test_a_suggested_group_has_the_same_material():
    assert is_of_same_kind("Stahlrohr PE", "Stahlleitungen PE ummantelt")
    assert not is_of_same_kind("PE-Leitungen", "Stahlleitungen PE ummantelt")
    assert not is_of_same_kind("Gasleitungen", "Freileitungen 1 kV")
    assert not is_of_same_kind("Kabel 20 kV", "Kabel 220 kV")


def test_messages_count_in_the_order_of_their_times(desk):
    parts = [message(name, [n + 1] * 50, first=50 * n) for n, name in enumerate("ABC")]
    assert load(desk, *map(interchange, parts[::-1])) == (12, 300)
    assert load(desk, interchange(parts[1], parts[2], parts[0])) == (12, 300)


def test_a_later_message_completes_a_short_one_but_an_earlier_one_does_not(desk):
    short = interchange(message("A", [5, 5], until=4))
    assert load(desk, short, interchange(message("B", [7, 7], first=2, day=6))) == (28, 24)
    with pytest.raises(InvalidQuestion, match="incomplete"):
        load(desk, short, interchange(message("B", [7] * 4, day=4)))


def test_a_cancellation_withdraws_only_its_own_authors_message(desk):
    own = message("A", [1, 1], head="9'NAD+MS+111")
    other = message("A", [5, 5], head="9'NAD+MS+222", location=2)
    cancellation = message("B", [], head="1'RFF+ACW:A'NAD+MS+111")
    assert load(desk, interchange(own, other, cancellation)) == (20, 10)


def test_an_erp_list_with_disposals_and_credits(desk):
    text = (
        "Anlagenklasse;Aktivierungsdatum;Deaktivierungsdatum;Anschaffungswert;S/H;ND\n"
        "Kabel 1 kV;15.03.2024;00.00.0000;100,00;S;40\nKabel 1 kV;16.03.2024;;30,00;H;40\n"
        "Kabel 1 kV;17.03.2024;01.02.2025;9,00;S;40\n"
    )
    (data,) = desk.data(text, "assets")
    assert {each.get("disposed_in"): each["cost"] for each in data["assets"]} == {None: 70, 2025: 9}


def test_an_empty_owner_below_a_lessor_is_a_question_when_filling_down(desk):
    text = (
        "Anlagengruppe;Eigentümer;Jahr;AK/HK;ND\nKabel 1 kV;Stadt;2023;100,00;40\n;;2024;70,00;40\n"
    )

    def owners(**options):
        return [data.get("owner") for data in desk.data(text, "assets", **options)]

    with pytest.raises(InvalidEvents, match=r"--fill-down Eigentümer.*--owner Netzbetreiber"):
        owners(fill_down=["A"])
    assert owners(fill_down=["A", "B"]) == ["Stadt", "Stadt"]
    assert owners(fill_down=["A"], owner="Netzbetreiber") == ["Stadt", None]


def test_two_columns_of_one_meaning_are_both_offered(desk):
    text = "Anlagengruppe;Jahr;AK/HK;ND;kalk. ND\nKabel 1 kV;2023;100,00;25;40\n"
    with pytest.raises(
        InvalidEvents, match=r"this column, say --column D=-.*'ND', say --column E=-"
    ):
        desk.data(text, "assets")


def test_an_asset_named_total_that_costs_what_its_neighbour_does_is_a_question(desk):
    text = (
        "Bezeichnung;Anlagengruppe;Jahr;AK/HK;ND\nAral Tankstelle;Kabel 1 kV;2023;100,00;40\n"
        "Total Tankstelle;Kabel 1 kV;2023;100,00;40\n"
    )
    with pytest.raises(InvalidEvents, match="--read-rows 3"):
        desk.data(text, "assets")


@pytest.mark.parametrize(
    ("sector", "typed", "fitting"),
    [
        ("gas", "Gaszähler", {"Gaszähler der Verteilung"}),
        ("gas", "Gasdruckregelanlagen", {"Regeleinrichtung", "Hausdruckregler/Zählerregler"}),
        ("gas", "Hausanschlüsse PE", {"Polyethylen (PE-HD)"}),
        ("electricity", "Hausanschlüsse Kabel", {"Kabel Abnehmeranschlüsse"}),
    ],
)
def test_only_groups_that_hold_the_thing_are_suggested(sector, typed, fitting):
    names = [*(group.name for group in GROUPS[sector]), "Baukostenzuschüsse"]
    assert {name for name in names if is_of_same_kind(typed, name)} == fitting


@pytest.mark.parametrize(
    "heading",
    [
        ";;Winter;;;Sommer;;;Übergangszeit\nvon;bis" + ";Sa;So;Mo-Fr" * 3,
        "von;bis;"
        + ";".join(
            f"{season} {day}"
            for season in ("Winter", "Sommer", "Übergang")
            for day in ("Samstag", "Sonn- und Feiertag", "Montag bis Freitag")
        ),
    ],
)
def test_typical_days_under_other_headings(desk, heading):
    def profile(heading):
        clock = [f"{n // 4:02}:{n % 4 * 15:02}" for n in range(97)]
        rows = (f"{start};{end};1;2;3;4;5;6;7;8;9" for start, end in pairwise(clock))
        (data,) = desk.data("\n".join([heading, *rows]), "household-load", year=2026)
        return data["profile"]

    published = ";;Winter;;;Sommer;;;Übergangszeit\n;" + ";Samstag;Sonntag;Werktag" * 3
    assert profile(heading) == profile(published)


def test_a_correction_in_another_zone_replaces_the_same_instant(desk):
    later = message("B", [100], day=9).replace(at(0), "202601050000?+01:303")
    later = later.replace(at(1), "202601050015?+01:303")
    assert load(desk, interchange(FIRST, later)) == (400, 305)


def test_a_message_that_is_sent_again_after_its_cancellation_counts(desk):
    cancellation = message("B", [], head="1'RFF+ACW:A", day=6)
    assert load(desk, interchange(FIRST, cancellation, message("A", [1] * 4, day=7))) == (4, 4)


def test_provisional_gas_counts_where_there_is_no_final_value(desk):
    def gas(number, values, channel):
        return message(number, values).replace("1-1?:1.29.0", f"7-{channel}?:99.33.17")

    assert load(desk, interchange(gas("A", [1] * 6, 10), gas("B", [2] * 4, 20))) == (8, 10)


def test_typical_days_of_another_profile_are_a_question_and_may_mark_their_ends(desk):
    rows = ["", ";Winter;;;Sommer;;;Übergangszeit", ";Sa;So;Werktag" * 3]
    rows += (f"{n // 4:02}:{n % 4 * 15:02}" + f";{int(n == 0)}" * 9 for n in range(96))
    with pytest.raises(InvalidQuestion, match="profile G0"):
        desk.data("Lastprofil G0" + "\n".join(rows), "household-load", year=2026)
    (data,) = desk.data("H0" + "\n".join(rows), "household-load", year=2026, marks="end")
    assert data["profile"]["Q1 23:45"] > 0 == data["profile"]["Q1 00:00"]
