"""The provision under HGB, its movement, and the closing of a year."""

from decimal import Decimal
from pathlib import Path

import pytest

import office
from browsing import text_of_pdf
from regledger import MissingInput, NoRuleInForce, check_audit_file
from support import (
    NET,
    approved,
    decision,
    euros,
    event,
    keyed,
    noted,
    refusal,
    registered,
    retraction,
    revenue,
    transfer,
    yearly,
)

RATES = {2: "0.015", 3: "0.016", 4: "0.017"}
ACCOUNTS = {
    "provision_account": "3070",
    "revenue_account": "4400",
    "interest_expense_account": "7362",
    "interest_income_account": "7142",
}


def rates(*years):
    return [event("discount_rates_published", "public", year=year, rates=RATES) for year in years]


def owed(year, annuity, stream=NET, **further):
    """An approved balance with three equal annuities. A negative one is owed to the customers."""
    annuities = dict.fromkeys(range(year + 3, year + 6), annuity)
    return approved(year, 3 * Decimal(annuity), stream, annuities=annuities, **further)


def closed(year, stream=NET, **data):
    return event("year_closed", stream, "2026-02-01", year=year, **data)


def movement(found):
    return found.opening, found.additions, found.use, found.reversals, found.interest_effect


@pytest.fixture
def net(ledger):
    ledger.record([registered(), decision()])
    return ledger


@pytest.fixture
def example(net):
    net.record([owed(2024, "-343985.05"), *rates(2025, 2026, 2027)])
    return net


def test_the_worked_example(example):
    found = [example.year_end(NET, year) for year in (2025, 2026, 2027)]
    assert [each.provision for each in found] == euros("991266.94", "1010974.92", "680373.06")
    assert [each.use for each in found] == euros(0, 0, "343985.05")
    assert [each.interest_effect for each in found[1:]] == euros("19707.98", "13383.19")
    assert [(each.additions, each.reversals) for each in found[1:]] == [(0, 0), (0, 0)]
    assert found[1].maturities.within_one_year == Decimal("343985.05")
    assert found[1].undiscounted == Decimal("1031955.15")


def test_without_rates_it_is_undiscounted_and_says_so(net):
    net.record(owed(2024, -100))
    found = net.year_end(NET, 2025)
    assert found.provision == 300 and noted(found, "not discounted: 2, 3, 4")


@pytest.mark.parametrize("annuities", [dict.fromkeys((2027, 2028, 2029), 103), {2027: -103}])
def test_annuities_unlike_their_balance_are_doubted(net, annuities):
    net.record(approved(2024, -300, annuities=annuities))
    for answer in (net.year_end(NET, 2025), net.caps(NET, year=2027).years[0]):
        assert noted(answer, "far from their balance", "2024")


def test_a_claim_is_only_disclosed_unless_netting_is_chosen(net):
    net.record([owed(2024, -100), owed(2025, 30)])
    found = net.year_end(NET, 2025)
    assert (found.provision, found.claims, found.net) == (300, 90, 210)
    net.record(event("netting_chosen", year=2025, netting="net"))
    found = net.year_end(NET, 2025)
    assert (found.provision, found.claims, found.gross) == (210, 0, 300)
    assert net.year_end(NET, 2024).is_netted is False


def test_a_transmission_operator_books_its_claims_and_never_nets(ledger):
    ledger.record([registered(role="transmission"), decision(), owed(2024, -100), owed(2025, 30)])
    assert "never netted" in refusal(ledger, event("netting_chosen", year=2025, netting="net"))
    ledger.record(event("booking_accounts_set", **ACCOUNTS, claims_account="1300"))
    (line,) = ledger.year_end(NET, 2025).bookings
    assert (line.debit, line.credit, line.amount) == ("1300", "4400", 90)


def test_in_january_the_revenue_is_an_outlook(net):
    spring = [yearly("monthly_revenue_reported", 2026, 400_000, month=n) for n in (1, 2, 3)]
    net.record([revenue(2024, 1_000_000), revenue(2025, 1_000_000), *spring])
    found = net.year_end(NET, 2026)
    # The revenue is 1,200,000 + 1,000,000 * 275 / 365, and comes back in three rounded parts.
    assert found.provision == 3 * round(Decimal("953424.66") / 3, 2)
    assert found.is_estimate and noted(found, "still an outlook")


def test_it_rests_on_what_is_applied_for_and_leaves_out_what_is_in_dispute(net):
    net.record([revenue(2024, 1_030_000), yearly("duty_filed", 2024, -60_000, duty="account")])
    found = net.year_end(NET, 2024)
    assert found.provision == 60_000 and noted(found, "it would be -30,000.00")
    net.record([approved(2024, -90_000), yearly("appeal_lodged", 2024, 30_000, duty="account")])
    found = net.year_end(NET, 2024)
    assert found.provision == 90_000 and noted(found, "in dispute")


class TestClosing:
    @pytest.fixture
    def net(self, net):
        net.record([keyed("first", owed(2024, -100)), revenue(2025, 1_000_000)])
        net.record(keyed("closed", closed(2025)))
        return net

    @pytest.mark.parametrize(("annuity", "additions", "reversals"), [(-130, 90, 0), (-80, 0, 60)])
    def test_what_is_learned_later_shows_in_the_next_year(self, net, annuity, additions, reversals):
        net.record(owed(2024, annuity) | {"replaces": "first"})
        assert net.year_end(NET, 2025).provision == 300
        assert noted(net.year_end(NET, 2025), f"would be {-3 * annuity}.00")
        assert movement(net.year_end(NET, 2026)) == (300, additions, 0, reversals, 0)
        assert check_audit_file(net.audit_file(NET), net.checkpoint()).intact

    def test_a_retraction_opens_the_year_again(self, net):
        net.record([owed(2024, -130) | {"replaces": "first"}, retraction("closed")])
        assert movement(net.year_end(NET, 2026)) == (390, 0, 0, 0, 0)

    def test_the_next_year_opens_with_another_amount_if_that_was_booked(self, net):
        net.record(closed(2025, provision=350) | {"replaces": "closed"})
        found = net.year_end(NET, 2026)
        assert (movement(found), found.provision) == ((350, 0, 0, 50, 0), 300)

    def test_a_taker_takes_over_what_the_giver_had_closed(self, net):
        net.record([registered("a"), decision(4, "a"), transfer(NET, "a", 2026)])
        net.record(owed(2024, -130) | {"replaces": "first"})
        found = net.year_end("a", 2026)
        assert (found.taken_over, found.additions, found.provision) == (300, 390, 390)
        assert [line.amount for line in found.bookings] == [90]

    @pytest.mark.parametrize("annuity", [-130, 50])
    def test_closing_it_again_asks_to_close_the_next_year_again(self, net, annuity):
        net.record([closed(2026) | {"occurred_on": "2026-12-31"}, owed(2025, annuity)])
        assert not noted(net.year_end(NET, 2026), "Close it again")
        net.record(closed(2025) | {"replaces": "closed"})
        assert noted(net.year_end(NET, 2026), "Close it again")

    def test_and_so_does_a_giver_that_is_closed_after_its_taker(self, net):
        net.record([registered("a"), decision(4, "a"), transfer(NET, "a", 2026)])
        net.record(closed(2026, "a") | {"occurred_on": "2026-12-31"})
        net.record(closed(2025, provision=350) | {"replaces": "closed"})
        assert noted(net.year_end("a", 2026), "provision of 350.00", "Close it again")

    def test_it_still_says_what_the_amounts_lack(self, net):
        assert noted(net.year_end(NET, 2025), "not yet approved")

    def test_the_command_says_what_it_has_recorded(self, net, cli, location):
        done = cli("close", NET, 2024, "--db", location)
        assert "300.00" in done.out and "not discounted" in done.err
        assert net.year_end(NET, 2024).closed_on


def test_the_booking_lines_have_the_user_s_accounts(example, cli, location):
    with pytest.raises(MissingInput, match="account numbers"):
        example.year_end_bookings(NET, 2027)
    example.record(event("booking_accounts_set", **ACCOUNTS))
    _, *lines = cli("bookings", NET, 2027, "--db", location).out.splitlines()
    assert [line.split(";")[:4] for line in lines] == [
        ["31.12.2027", "3070", "4400", "343985,05"],
        ["31.12.2027", "7362", "3070", "13383,19"],
    ]


def test_the_document_and_the_workbook_s_formulas_give_the_example(example):
    assert "1.010.974,92" in text_of_pdf(example.document("year-end", NET, 2026))
    book = example.workbook(NET, as_of="2026-12-31")
    Path("book.xlsx").write_bytes(office.without_results(book))
    (saved,) = office.convert(["book.xlsx"], "xlsx")
    rows = office.cells(saved.read_bytes())["Year-end closing"]
    shown = [row[1] for row in rows if str(row[0]).startswith("Provision for")]
    assert sorted(shown) == pytest.approx([991_266.94, 1_010_974.92], abs=0.001)


def test_the_statement_begins_with_the_yearly_account(net):
    with pytest.raises(NoRuleInForce, match="begins with 2017"):
        net.year_end(NET, 2016)
