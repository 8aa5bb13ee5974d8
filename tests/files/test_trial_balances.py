"""Trial balances as accounting systems export them, and the table that maps their accounts."""

from decimal import Decimal

import pytest

from regledger import InvalidEvents, InvalidQuestion, UnreadableFile
from support import NET

WANTED = {"1800": Decimal("1200.50"), "3300": Decimal("-200.50"), "4000": -3000, "6000": 2000}
EXPORTS = {
    "a mark beside each amount": (
        "Summen- und Saldenliste Dezember 2025\n"
        "Konto;Beschriftung;EB-Wert;S/H;Saldo;S/H;Soll;Haben\n"
        "1800;Bank;5,00;S;1.200,50;S;7,00;1,00\n3300;Kreditoren;5,00;H;200,50;H;;\n"
        ";Summe Klasse 1 bis 3;;;1.000,00;S;;\n"
        "4000;Erlöse;;;3.000,00;H;;6,00\n6000;Löhne;;;2.000,00;S;;\n"
    ),
    "a column for each mark": (
        "Konto;Bezeichnung;Saldo;S;H\n1800;Bank;1200,50;S;\n3300;Kreditoren;200,50;;H\n"
        "4000;Erlöse;3000,00;;H\n6000;Löhne;2000,00;S;\n"
    ),
    "marks in the cell": (
        "Konto;Saldo\n1800;1.200,50 S\n3300;200,50H\n4000;3.000,00 H\n6000;2.000,00 S\n"
    ),
    "trailing minus signs and numbered totals": (
        "Sachkonto;Kurztext;Saldovortrag;Kum. Saldo\n1800;Bank;1,00;1.200,50\n"
        "3300;Kreditoren;1,00-;200,50-\n3999;Summe Bilanz;;1.000,00\n4000;Erlöse;;3.000,00-\n"
        "6000;Löhne;;2.000,00\n6999;Summe GuV;;1.000,00-\n*;;;0,00\n"
    ),
    "debit and credit balances": (
        "Konto;Saldo Soll;Saldo Haben\n1800;1200,50;\n3300;;200,50\n4000;;3000\n6000;2000;\n"
        "Summe;3200,50;3200,50\n"
    ),
    "movements of the month and of the year": (
        "Konto;EB-Wert;Soll;Haben;Kum. Werte Soll;Kum. Werte Haben\n1800;200,50;1;;3000;2000\n"
        "3300;-200,50;;1;;\n4000;;;;;3000\n6000;;;;2000;\n"
    ),
    "credits with a minus": (
        "Konto;Soll;Haben\n1800;1300,50;100-\n3300;;200,50-\n4000;;3000-\n6000;2000;\n"
    ),
    "two years": (
        "Konto;Saldo 2024;Saldo 2025\n1800;1;1200,50\n3300;-1;-200,50\n4000;;-3000\n6000;;2000\n"
    ),
    "kinds of account, and a title on each page": (
        "SuSa 2025;;;Seite 1\nNr.;Name;Kontoart;Saldo\n1800;Bank;Konto;1200,50\n"
        "3300;Kreditoren;Konto;-200,50\n3999;Bilanz;Bis-Summe;1000\nSuSa 2025;;;Seite 2\n"
        "4000;Erlöse;Konto;-3000\n6000;Löhne;Konto;2000\n"
    ),
    "the month's balance before the year's": (
        "Konto;Saldo;Saldo kumuliert\n1800;1;1200,50\n3300;-1;-200,50\n4000;;-3000\n6000;;2000\n"
    ),
    "a dated opening balance": (
        "Konto;Saldo 01.01.2025;Soll;Haben\n1800;200,50;1000;\n3300;-200,50;;\n4000;;;3000\n"
        "6000;;2000;\n"
    ),
    "thousands": "Konto;Saldo in T€\n1800;1,2005\n3300;-0,2005\n4000;-3\n6000;2\n",
}


@pytest.mark.parametrize("name", EXPORTS)
def test_each_export_gives_the_same_balances(desk, name):
    (data,) = desk.data(EXPORTS[name], "trial-balance", year=2025)
    assert {each["account"]: each["account_balance"] for each in data["accounts"]} == WANTED


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Konto;Saldo\n1800;10\n4000;10\n", "debit balances are 20 euros"),
        ("Konto;Saldo\n1800;10\n01800;-10\n", "stands in row 2 too"),
        ("Konto;Saldo\n1800;10\n1 800;-10\n", "stands in row 2 too"),
        ("Konto;Saldo\n1800;10\n1.800;-10\n", "stands in row 2 too"),
        ("Konto;Saldo\n1800;10\n1800.0;-10\n", "stands in row 2 too"),
        ("Saldenliste 2024\nKonto;Saldo\n1800;10\n4000;-10\n", "and not 2025"),
        ("Datumsfilter: 01.01.24..31.12.24\nKonto;Saldo\n1800;10\n4000;-10\n", "and not 2025"),
        ("Konto;Geschäftsjahr;Saldo\n1800;2024;10\n4000;2024;-10\n", "is not 2025"),
        ("Konto;Saldo;S/H\n1800;10;S\n4000;10;H\n5000;3;\n", "either an S or an H"),
        ("Konto;Text;Saldo\n1800;Bank;10\n1900;Summe Kasse;7\n4000;Erlöse;-17\n", "like a total"),
        ("Konto;Saldo alt;Soll;Haben\n1800;5;10;\n4000;-5;;10\n", "may belong to the balance"),
        ("Konto;Saldo\nBank;10\nErlöse;-10\n", "is no account's number"),
    ],
)
def test_what_may_be_misread_is_refused(desk, text, cause):
    with pytest.raises((InvalidEvents, InvalidQuestion, UnreadableFile), match=cause):
        desk.read(text, "trial-balance", year=2025)


@pytest.mark.parametrize(
    "title", ["per 30.06.2025", "Berichtsperioden 01 - 09 2025", "01.10.2025 - 31.12.2025"]
)
def test_a_part_of_the_year_gets_a_note(desk, title):
    text = f"Saldenliste {title}\nKonto;Saldo\n1800;10\n4000;-10\n"
    assert "31 December" in str(desk.read(text, "trial-balance", year=2025).notes)


def test_the_mapping_goes_out_with_the_open_accounts_and_comes_back(desk):
    ledger = desk.ledger
    ledger.record(desk.read(EXPORTS["a column for each mark"], "trial-balance", year=2025))
    table = "Konto;Position;Tätigkeit\n1000-3999;Bilanz 7.2;Stromnetz\n"
    ledger.record(desk.read(table, "account-mapping", year=2025))
    text = ledger.account_mapping(NET, 2025).decode("utf-8-sig")
    text = text.replace("6000;;;;;Löhne", "6000;;guv 6.1.;Stromnetz;;Löhne")
    ledger.record(desk.read(text, "account-mapping", year=2025))
    assert ledger.cost_review(NET, 2025).unmapped == ["4000"]
