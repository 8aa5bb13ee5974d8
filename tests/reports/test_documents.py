"""The documents' workings, and what filing one fixes."""

from datetime import date
from pathlib import Path

import pytest

from browsing import text_of_pdf
from regledger import MissingInput, NoRuleInForce, NotFound, check_audit_file
from regledger.law import RULES_VERSION
from support import (
    NET,
    asset,
    decision,
    event,
    free_capital,
    index,
    invested,
    keyed,
    noted,
    registered,
    revenue,
    yearly,
)

TOWN = "musterstadt-strom"


@pytest.fixture
def net(ledger):
    ledger.record([registered(), decision(), keyed("r", revenue(2025, 940_000))])
    return ledger


@pytest.mark.parametrize("backend", ["sqlite"], indirect=True)
@pytest.mark.parametrize(
    ("kind", "year", "holds"),
    [
        ("account", 2025, ["§ 5", "Erzielbare Erlöse", "Annuität", "AK/HK"]),
        ("surcharge", 2027, ["§ 10a", "Kabel 1 kV", "Nutzungsdauer", "Zinssätze"]),
        ("cap-notice", 2026, ["§ 28", "Basisjahr", "Vorgelagerte Netzebenen"]),
        ("charges-report", 2026, ["Verprobung", "mit Leistungsmessung"]),
    ],
)
def test_each_says_whose_it_is_and_shows_its_working(demo, cli, demo_location, kind, year, holds):
    assert cli("document", kind, TOWN, year, "a.pdf", "--db", demo_location).status == 0
    text = text_of_pdf(Path("a.pdf").read_bytes())
    stamp = [
        "Musterstadt Strom",
        f"Position im Journal {demo.position()}",
        f"Regelstand {RULES_VERSION}",
    ]
    assert [each for each in (*stamp, *holds) if each not in text] == []


def test_what_was_filed_can_be_made_again_whatever_comes_later(net):
    filed, position = net.document("account", NET, 2025), net.position()
    assert "60.000,00 €" in text_of_pdf(filed)
    net.record(event("duty_filed", duty="account", year=2025, position=position))
    assert net.filing("account", NET, 2025).filed.moved == []
    net.record([revenue(2025, 950_000) | {"replaces": "r"}, index(2023, 110, on="2026-02-01")])
    now = net.filing("account", NET, 2025)
    assert (now.filed.amount, now.headline.values[0].value) == (60_000, 150_000)
    assert (940_000, 950_000) in [(each.before, each.after) for each in now.filed.moved]
    assert net.document("account", NET, 2025, position=now.filed.position) == filed
    assert check_audit_file(net.audit_file(NET), net.checkpoint()).intact


@pytest.mark.parametrize(
    ("stated", "amount", "as_of"),
    [({}, 60_000, date(2026, 1, 15)), ({"amount": 50_000}, 50_000, None)],
)
def test_a_filing_recorded_late_holds_nothing_of_later_days(ledger, stated, amount, as_of):
    reports = revenue(2025, 940_000, on="2026-01-10"), revenue(2025, 950_000, on="2026-01-20")
    late = event("duty_filed", on="2026-01-15", duty="account", year=2025, **stated)
    ledger.record([registered(), decision(), *reports, late])
    filed = ledger.filing("account", NET, 2025).filed
    assert (filed.amount, filed.as_of, filed.is_reproduced) == (amount, as_of, True)
    assert ((940_000, 950_000) in [(m.before, m.after) for m in filed.moved]) == bool(as_of)
    again = ledger.filing("account", NET, 2025, position=filed.position, as_of=filed.as_of)
    assert again.headline.values[0].value == amount


def test_a_filed_duty_is_done(net):
    def is_done():
        due = net.deadlines(NET, year=2026).deadlines
        return [each.done for each in due if "account" in each.duty]

    assert is_done() == [False]
    net.record(event("duty_filed", duty="account", year=2025))
    assert is_done() == [True]


def test_what_a_document_lacks_stands_in_it(net):
    net.record(yearly("capital_surcharge_approved", 2025, 10_000))
    assert noted(net.filing("account", NET, 2025), "Attach them")
    assert "als Anlage beifügen" in text_of_pdf(net.document("account", NET, 2025))
    net.record([registered("gas", "gas", "transmission")])
    for error, asked in {
        MissingInput: ("account", NET, 2026),
        NoRuleInForce: ("price-sheet", "gas", 2026),
        NotFound: ("letter", NET, 2026),
    }.items():
        with pytest.raises(error):
            net.document(*asked)


def test_a_users_text_stays_text(net):
    name = '#read("/x") *Süd* $x$ <b> Łódź'
    net.record(event("network_registered", name=name, sector="electricity", role="distribution"))
    assert name in text_of_pdf(net.document("account", NET, 2025))


@pytest.mark.parametrize("name", ["Netz Süd", "Netz 中 😀 Süd"])
def test_a_document_is_a_pdf_a_whatever_its_characters(net, name):
    net.record(event("network_registered", name=name, sector="electricity", role="distribution"))
    pdf = net.document("account", NET, 2025)
    assert b"<pdfaid:part>2</pdfaid:part>" in pdf
    assert name.replace("中", "[U+4E2D]").replace("😀", "[U+1F600]") in text_of_pdf(pdf)
    assert ("Unicode" in text_of_pdf(pdf)) == ("中" in name)


@pytest.mark.parametrize("mark", ["\ufe0f\u20e3", "\u20dd", "\u1ab0"])
def test_a_mark_that_fails_only_beside_its_letter_is_printed_as_its_number(net, mark):
    name = f"Su\u0308d 1{mark}"
    net.record(event("network_registered", name=name, sector="electricity", role="distribution"))
    text = text_of_pdf(net.document("account", NET, 2025))
    assert "Süd 1" + "".join(f"[U+{ord(each):04X}]" for each in mark) in text


def test_two_lives_of_one_group_move_apart(net):
    def report(short):
        return invested(2025, asset("Kabel 1 kV", short, 40), asset("Kabel 1 kV", 900, 45))

    net.record([free_capital(4), report(400), event("duty_filed", duty="surcharge", year=2026)])
    net.record(report(800))
    moved = net.filing("surcharge", NET, 2026).filed.moved
    assert (400, 800) in [(each.before, each.after) for each in moved]
