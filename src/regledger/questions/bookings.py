"""The booking lines that take a provision from its opening amount to its closing amount."""

from collections.abc import Iterator
from typing import Any

from regledger import events
from regledger.calculations.closing.owed import AccountYear
from regledger.calculations.closing.statement import Statement
from regledger.calculations.network import Network
from regledger.events.labels import words
from regledger.figures import Figure
from regledger.law import closing as law
from regledger.words import Text

_PROVISION, _REVENUE = "provision_account", "revenue_account"


def title_of(account_year: AccountYear, network: Network) -> Text:
    """Returns what a row of the statement is called."""
    whose = "" if account_year.network == network.id else f"({account_year.network})"
    if not account_year.year:
        return words(Text("Booked by another method"), whose)
    if account_year.is_refund:
        return words(Text("Refund under § 35"), whose)
    return words(Text("Account {year}", year=account_year.year), whose)


def bookings(network: Network, statement: Statement) -> Iterator[dict[str, Any]]:
    """Yields a line for each movement. A negative one is booked the other way round."""
    accounts, year = network.facts.find(events.BookingAccountsSet), statement.valuation.year

    def number(field: str) -> str | None:
        return (getattr(accounts, field) or accounts.revenue_account) if accounts else None

    def line(kind: str, amount: Figure, debit: str, credit: str, what: Text) -> dict[str, Any]:
        if amount.value < 0:
            amount, debit, credit = -amount, credit, debit
        text = Text("Regulatory account {year}: {what}", year=year, what=what)
        named = {"kind": kind, "amount": amount, "text": text}
        return named | {"debit": number(debit), "credit": number(credit)}

    for each, row in statement.rows.items():
        is_expense = row.interest_effect.value > 0
        interest = "interest_expense_account" if is_expense else "interest_income_account"
        sides = {
            "use": (_PROVISION, _REVENUE),
            "reversals": (_PROVISION, "reversal_account"),
            "additions": (_REVENUE, _PROVISION),
            "interest_effect": (interest, _PROVISION),
        }
        for kind, (debit, credit) in sides.items():
            if (amount := getattr(row, kind)).value:
                what = words(amount.quantity.title, title_of(each, network))
                yield line(kind, amount, debit, credit, what)
    change = statement.valuation.claims - statement.opening_claims
    if network.kind.role == "transmission" and change.value:
        yield line("claims", change, "claims_account", _REVENUE, law.CLAIMS.title)
