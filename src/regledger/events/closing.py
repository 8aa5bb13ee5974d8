"""The year-end closing: its discount rates, the operator's choices, and the closed amounts."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated

from pydantic import Field

from regledger.events.account import UnrecoveredBooked
from regledger.events.base import EventData, Fault, LabelledModel, NetworkKind, fault_at
from regledger.events.cap import YearEvent
from regledger.events.declarations import Networks, Subject
from regledger.events.fields import (
    Amount,
    Flag,
    InterestRate,
    PositiveAmount,
    Slug,
    Year,
    one_of,
    text,
    whole,
)
from regledger.events.public import PublicFigure
from regledger.figures import constant, total
from regledger.law import closing as law
from regledger.words import Label

LONGEST_TERM = 50
_MOST_ROWS = 2000
_NONE = Decimal(0)

Rates = dict[Annotated[int, whole(1, LONGEST_TERM)], InterestRate]
AccountNumber = Annotated[str, text(30)]


class DiscountRatesPublished(PublicFigure):
    """The Bundesbank's seven-year mean rates as of December, by the term in years (§ 253 HGB)."""

    type = "discount_rates_published"
    german = "Abzinsungszinssätze veröffentlicht"
    about = ("year",)
    example = {"year": 2025, "rates": {"2": "0.015", "3": "0.016", "4": "0.017", "5": "0.018"}}

    year: Year
    rates: Rates = Field(min_length=1)

    labels = {"rates": Label("Rates by term", "Zinssätze nach Laufzeit")}


class NettingChosen(YearEvent):
    """Whether the year-end statement sets claims off against the provision, from `year` on."""

    type = "netting_chosen"
    german = "Saldierung im Abschluss gewählt"
    subject = Subject.CLOSING
    networks = Networks(role="distribution")
    in_template = False
    example = {"year": 2026, "netting": "net"}

    netting: Annotated[str, one_of("netting", ("gross", "net"))]

    labels = {"netting": Label("Netting", "Ausweis")}
    choice_labels = {"gross": "je Kontojahr, unsaldiert", "net": "über alle Kontojahre saldiert"}

    def faults_in(self, network: NetworkKind) -> Iterator[Fault]:
        if network.role == "transmission" and self.netting == "net":
            yield fault_at(
                "netting", "a transmission operator's claims are never netted (§ 246 Abs. 2 HGB)"
            )


class BookingAccountsSet(EventData):
    """The operator's own account numbers, for the booking lines of the year-end closing.

    Without `reversal_account`, reversals go to the revenue. Only a transmission operator has a
    `claims_account`.
    """

    type = "booking_accounts_set"
    german = "Sachkonten festgelegt"
    is_setting = True
    subject = Subject.CLOSING
    example = {
        "provision_account": "3070",
        "revenue_account": "4400",
        "interest_expense_account": "7362",
        "interest_income_account": "7142",
    }

    provision_account: AccountNumber
    revenue_account: AccountNumber
    interest_expense_account: AccountNumber
    interest_income_account: AccountNumber
    reversal_account: AccountNumber | None = None
    claims_account: AccountNumber | None = None

    labels = {
        "provision_account": Label("Account of the provision", "Konto der Rückstellung"),
        "revenue_account": Label("Account of the revenue", "Konto der Umsatzerlöse"),
        "interest_expense_account": Label("Account of interest paid", "Konto des Zinsaufwands"),
        "interest_income_account": Label("Account of interest earned", "Konto des Zinsertrags"),
        "reversal_account": Label("Account of reversals", "Konto der Erträge aus Auflösung"),
        "claims_account": Label("Account of the claims", "Konto der Ansprüche"),
    }

    def faults_in(self, network: NetworkKind) -> Iterator[Fault]:
        if network.role == "transmission" and not self.claims_account:
            yield fault_at("claims_account", "is required")


class _OfAccountYear(LabelledModel):
    for_year: Year | None = None
    for_network: Slug | None = None
    is_refund: Flag = False

    labels = {
        **UnrecoveredBooked.labels,
        "is_refund": Label("Refund under § 35", "Erstattung nach § 35"),
    }


class ClosedMovement(_OfAccountYear):
    """One account year's row. One without a year holds what was booked by another method."""

    brought_forward: Amount = _NONE
    taken_over: Amount = _NONE
    provided: Amount = _NONE
    used: Amount = _NONE
    reversed: Amount = _NONE
    interest_effect: Amount = _NONE

    labels = {
        "brought_forward": Label("At 1 January", "Stand 1. Januar"),
        "taken_over": Label("Taken over", "Übernahme"),
        "provided": Label("Additions to the provision", "Zuführung"),
        "used": Label("Use", "Inanspruchnahme"),
        "reversed": Label("Reversals", "Auflösung der Rückstellung"),
        "interest_effect": Label("Interest effect", "Zinseffekt"),
    }

    @property
    def closing(self) -> Decimal:
        added = self.brought_forward, self.taken_over, self.provided, self.interest_effect
        return (total(map(constant, added)) - self.used - self.reversed).value


class ClosedAnnuity(_OfAccountYear):
    year: Year
    amount: Amount


class YearClosed(YearEvent):
    """The year-end statement as it was booked. The next year opens with it, whatever comes later.

    Give only the `year`, and the ledger records the rest. If you have booked another `provision`,
    such as one from your earlier spreadsheet, give that too.
    """

    type = "year_closed"
    german = "Geschäftsjahr abgeschlossen"
    subject = Subject.CLOSING
    looks_back = True
    in_template = False
    worked_out_fields = (
        *("movements", "annuities_to_come", "rates", "is_netted"),
        *("opening_claims", "outlook_years"),
    )
    example = {"year": 2025}

    year: Annotated[int, whole(law.FIRST_YEAR, 2100)]
    provision: PositiveAmount | None = None
    movements: list[ClosedMovement] = Field(default=[], max_length=_MOST_ROWS)
    annuities_to_come: list[ClosedAnnuity] = Field(default=[], max_length=_MOST_ROWS)
    rates: Rates = {}
    is_netted: Flag = False
    opening_claims: Amount = _NONE
    outlook_years: list[Year] = Field(default=[], max_length=LONGEST_TERM)

    labels = {
        "provision": Label(
            "Provision, if you have booked another", "Rückstellung, falls abweichend gebucht"
        ),
        "movements": Label("Movement of the provision", "Rückstellungsspiegel"),
        "annuities_to_come": Label("Annuities to come", "Künftige Annuitäten"),
        "is_netted": Label("Netted", "Saldiert"),
        "opening_claims": law.OPENING_CLAIMS.title,
        "outlook_years": Label("Years by their outlook", "Hochgerechnete Jahre"),
    }

    def faults(self) -> Iterator[Fault]:
        rows = self.movements
        if not rows:
            return
        if self.provision != total(constant(row.closing) for row in rows).value:
            yield fault_at("provision", "is not what the movements add up to")
        if len({(row.for_year, row.for_network, row.is_refund) for row in rows}) < len(rows):
            yield fault_at("movements", "appears twice")
        for number, annuity in enumerate(self.annuities_to_come):
            if annuity.year <= self.year:
                yield fault_at(f"annuities_to_come.{number}.year", "must lie after the closed year")
