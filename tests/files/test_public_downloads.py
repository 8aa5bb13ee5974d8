"""The downloads of Destatis and the Bundesbank, in small files with their layout."""

from datetime import date
from decimal import Decimal

import pytest

import office
from regledger import UnreadableFile
from regledger.files.source import File
from support import account, approved, rate, registered

GERMAN_MONTHS = "Januar Februar März April Mai Juni Juli August September Oktober November Dezember"
ENGLISH_MONTHS = (
    "January February March April May June July August September October November December"
)
# Eleven months of 110.1 and one of 111.3 have a mean of 110.2.
MONTHLY = ["110,1"] * 11 + ["111,3"]
OLD_FLAT = "Statistik_Code;Zeit;1_Merkmal_Code;1_Auspraegung_Code;2_Merkmal_Code;2_Auspraegung_Code"


def classic_months(names, title="Verbraucherpreisindex"):
    rows = [
        f"{2022 if not n else ''};{name};{MONTHLY[n]};e;0,1" for n, name in enumerate(names.split())
    ]
    rows += [f"2023;{names.split()[0]};114,3;e;1,0", f";{names.split()[1]};...;;..."]
    return "\n".join(
        [
            "Tabelle: 61111-0002",
            f";;{title};;Change",
            ";;2020=100;;in (%)",
            *rows,
            "____",
            "© Destatis",
        ]
    )


INDEX_FILES = {
    "classic years": "Tabelle: 61111-0001\nVerbraucherpreisindex: Deutschland;;\n"
    ";Verbraucherpreisindex;;Veränderung\n;2020=100;;in "
    "(%)\n2022;110,2;e;6,9\n2023;...;;\n____\nStand: heute",
    "classic English": "Table: 61111-0001;\n;Consumer price index\n;2020=100\n2022;110.2",
    "classic months": classic_months(GERMAN_MONTHS),
    "classic English months": classic_months(ENGLISH_MONTHS, "Consumer price index").replace(
        ",", "."
    ),
    "flat": (
        "statistics_code;time;1_variable_code;value;value_unit\n61111;2022;DINSG;6,9;%\n61111;2022;DINSG;110,2;2020=100"
    ),
    "old flat months": f"{OLD_FLAT};PREIS1__Verbraucherpreisindex__2020=100;"
    "PREIS1__Verbraucherpreisindex__q\n"
    + "\n".join(f"61111;2022;DINSG;DG;MONAT;MONAT{n:02};{v};e" for n, v in enumerate(MONTHLY, 1)),
}


def take(ledger, kind, content, **options):
    content = content.encode() if isinstance(content, str) else content
    return ledger.record(ledger.read_file(File("download.csv", content), kind, **options))


@pytest.mark.parametrize("form", INDEX_FILES)
def test_each_form_gives_the_yearly_index(empty, form):
    take(empty, "price-index", INDEX_FILES[form])
    (event,) = empty.events().events
    assert event.data == {"year": 2022, "index_base": 2020, "value": "110.2"}
    assert event.occurred_on == date(2023, 2, 28)


def test_a_trimmed_file_needs_its_base_and_a_wrong_one_is_noticed(empty):
    content = office.workbook(
        Data=[["Year", "Consumer price index"], ["2015", 100.0], ["2020", 105.8]]
    )
    with pytest.raises(UnreadableFile, match="--base"):
        take(empty, "price-index", content)
    with pytest.raises(UnreadableFile, match="2020 cannot be the base"):
        take(empty, "price-index", content, base=2020)
    assert take(empty, "price-index", content, base=2015).recorded == 2


@pytest.mark.parametrize(
    "content",
    [
        INDEX_FILES["classic years"].replace("61111-0001", "61111-0003"),
        INDEX_FILES["old flat months"].replace("DINSG", "CC13A5"),
        INDEX_FILES["flat"].replace("61111", "61241"),
        "a;b\n1;2",
    ],
    ids=range(4),
)
def test_another_table_is_refused(empty, content):
    with pytest.raises(UnreadableFile, match="wrong table"):
        take(empty, "price-index", content)


def test_a_newer_download_records_only_what_is_new_changed_or_confirmed(shipped):
    rows = "2014;106,6\n2015;106,9\n2018;111,4\n"
    heading = ";Verbraucherpreisindex\n;2010=100\n"
    first = take(shipped, "price-index", heading + rows)
    assert (first.recorded, first.duplicates) == (2, 1)
    assert take(shipped, "price-index", heading + rows).recorded == 0
    assert take(shipped, "price-index", heading + rows.replace("111,4", "111,5")).recorded == 1


def yields(code="BBSIS.M.I.UMR.RD.EUR.A.B.A.A.R.A.A._Z._Z.A", mark=","):
    """Nine years at 1.04 %, which rounds to 1.0, and then 2.05 %, which rounds to 2.1."""
    months = [(year, month) for year in range(2011, 2022) for month in range(1, 13)][:-3]
    rows = [f"{y}-{m:02};{'2,05' if y == 2020 else '1,04'};" for y, m in months]
    text = "\n".join(
        [
            f'"";{code};{code}_FLAGS',
            '"";Umlaufsrenditen;',
            "Einheit;Prozent;",
            *rows,
            '"";"Anmerkung"',
        ]
    )
    return text if mark == "," else text.replace(",", ".").replace(";", ",")


@pytest.mark.parametrize("mark", ",.")
def test_the_yields_give_the_accounts_rate(empty, mark):
    empty.record([registered(), approved(2020, 1)])
    assert take(empty, "bond-yields", yields(mark=mark)).notes == [
        "2021 has only 9 months, and is left out."
    ]
    assert account(empty, 2020).rate == Decimal("0.0111")
    assert take(empty, "bond-yields", yields(mark=mark)).recorded == 0


def test_a_rate_that_the_user_recorded_stays(empty):
    empty.record([registered(), approved(2020, 1), rate(2020, "0.0074")])
    assert "stays 0.0074" in take(empty, "bond-yields", yields()).notes[-1]
    assert account(empty, 2020).rate == Decimal("0.0074")


def test_another_series_is_refused(empty):
    with pytest.raises(UnreadableFile, match=r"wrong series.*XAU"):
        take(empty, "bond-yields", yields("BBEX3.M.XAU.USD"))
