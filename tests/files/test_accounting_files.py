"""Monthly revenue and discount rates, as billing systems and the Bundesbank lay them out."""

from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

import office
from regledger import InvalidEvents, InvalidQuestion, UnreadableFile
from support import NET, decision, registered


@pytest.fixture
def read(ledger):
    ledger.record([registered(), decision()])

    def data_in(kind, content, **options):
        file = Path("file.xlsx" if isinstance(content, bytes) else "file.csv")
        file.write_bytes(content if isinstance(content, bytes) else content.encode("cp1252"))
        network = NET if kind == "monthly-revenue" else None
        found = ledger.read_file(file, kind, network=network, **options)
        return [each.content["data"] for each in found.events]

    return data_in


@pytest.mark.parametrize(
    "content",
    [
        "Jahr;Monat;Erlöse\n2025;1;1.200,50\n2025;3;900,00\n",
        "Monat;Erlöse in T€\nJanuar 2025;1,2005\nFebruar 2025;\nMärz 2025;0,9\nSumme;2,1005\n",
        "Periode,Umsatz\n2025-01,1200.50\n2025-03,900\n",
        office.workbook(
            Monate=[["Monat", "Betrag"], [date(2025, 1, 31), 1200.5], [date(2025, 3, 1), 900]]
        ),
    ],
    ids=["numbers", "names", "ISO", "dates"],
)
def test_months_in_any_spelling(read, content):
    found = [(d["year"], d["month"], d["amount"]) for d in read("monthly-revenue", content)]
    assert found == [(2025, 1, Decimal("1200.50")), (2025, 3, 900)]


def test_a_month_needs_its_year_and_stands_once(read):
    with pytest.raises(InvalidQuestion, match="which year"):
        read("monthly-revenue", "Monat;Erlöse\nJanuar;5\n")
    with pytest.raises(InvalidEvents, match="give one sum"):
        read("monthly-revenue", "Monat;Erlöse\nJanuar;5\n1;6\n", year=2025)
    with pytest.raises(InvalidEvents, match="2024 / 2025"):
        read("monthly-revenue", "Monat;Erlöse\n01.2024;5\n", year=2025)


RATES = "Stand;1 Jahr;2 Jahre;3 Jahre\n30.11.2025;1,10;1,20;1,30\n31.12.2025;1,40;1,50;1,60\n"


def test_december_s_rates_are_read_in_percent(read):
    rates = {1: Decimal("0.014"), 2: Decimal("0.015"), 3: Decimal("0.016")}
    assert read("discount-rates", RATES) == [{"year": 2025, "rates": rates}]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("10-Jahresdurchschnitt;;;\n" + RATES, "for pensions"),
        ("Stand;1;2\n2025-12;0,014;0,015\n", "in percent"),
        ("Stand;1;2\n2025-11;1,4;1,5\n", "no rates of a December"),
    ],
)
def test_other_rates_are_refused(read, content, cause):
    with pytest.raises((InvalidEvents, UnreadableFile), match=cause):
        read("discount-rates", content)
