"""What a network books on its regulatory account."""

from collections.abc import Iterator

from regledger.errors import NoRuleInForce, said
from regledger.events.base import Fault, NetworkKind, fault_at
from regledger.events.cap import YearEvent
from regledger.events.declarations import Grid, GridRow, Networks, Subject
from regledger.events.fields import Amount, Month, Name, PositiveAmount, Slug, Year
from regledger.law import periods
from regledger.law.account import REVENUE
from regledger.words import Label

LONGEST_RELEASE = 15


class RevenueReported(YearEvent):
    """A year's achievable revenue from network charges, before § 14c payments and subsidies."""

    type = "revenue_reported"
    looks_back = True
    german = "Erzielbare Erlöse gemeldet"
    subject = Subject.ACCOUNT
    effect = "account"
    grid_rows = [GridRow(Grid.ACCOUNT, REVENUE.title)]
    example = {"year": 2024, "amount": "10450000.00"}

    amount: PositiveAmount


class MonthlyRevenueReported(YearEvent):
    """One month's achievable revenue, and not the sum so far. Twelve give the year's revenue."""

    type = "monthly_revenue_reported"
    told_apart_by = "month"
    looks_back = True
    german = "Monatserlöse gemeldet"
    about = ("year", "month")
    subject = Subject.ACCOUNT
    effect = "account"
    in_template = False
    example = {"year": 2026, "month": 1, "amount": "910000.00"}

    month: Month
    amount: Amount

    labels = {"month": Label("Month", "Monat")}


class SubsidyReceived(YearEvent):
    """A federal subsidy (§§ 24b, 24c EnWG). It counts as revenue of its `year`."""

    type = "subsidy_received"
    told_apart_by = "reference"
    is_payment = True
    german = "Bundeszuschuss erhalten"
    effect = "account"
    about = ("year", "reference")
    subject = Subject.ACCOUNT
    networks = Networks(sector="electricity", role="transmission")
    in_template_after = "account_item_reported"
    example = {"year": 2026, "reference": "February", "amount": "65000000.00"}

    reference: Name
    amount: Amount


class CapitalSurchargeSettled(YearEvent):
    """The surcharge as the actual investments give it (§ 5 Abs. 1a ARegV)."""

    type = "capital_surcharge_settled"
    looks_back = True
    german = "Kapitalkostenaufschlag abgerechnet"
    subject = Subject.ACCOUNT
    effect = "account"
    grid_rows = [
        GridRow(Grid.ACCOUNT, Label("Surcharge, settled", "Kapitalkostenaufschlag, abgerechnet"))
    ]
    example = {"year": 2024, "amount": "550000.00"}

    amount: Amount


class AccountItemReported(YearEvent):
    """A further difference: `metering`, `other` or any kind. Positive is owed to the operator."""

    type = "account_item_reported"
    told_apart_by = "label"
    looks_back = True
    german = "Weitere Differenz gemeldet"
    effect = "account"
    about = ("year", "kind", "label")
    subject = Subject.ACCOUNT
    grid_rows = [GridRow(Grid.ACCOUNT, kinds=("metering", "other"))]
    example = {"year": 2024, "kind": "metering", "label": "Meter count", "amount": "-12000.00"}

    kind: Slug
    label: Name
    amount: Amount


class AccountBalanceApproved(YearEvent):
    """The approved balance at 31 December, with interest. It also enters an opening balance."""

    type = "account_balance_approved"
    is_dated_by_regulator = True
    looks_back = True
    german = "Saldo des Regulierungskontos genehmigt"
    subject = Subject.ACCOUNT
    effect = "account"
    grid_rows = [
        GridRow(
            Grid.BALANCES,
            Label("Approved balance at 31 December", "Genehmigter Saldo zum 31. Dezember"),
            field="balance",
        )
    ]
    example = {"year": 2021, "balance": "-300000.00"}

    balance: Amount
    annuities: dict[Year, Amount] = {}

    labels = {
        "balance": Label("Balance", "Saldo"),
        "annuities": Label("Annuities", "Annuitäten"),
    }
    template_hints = {
        "balance": "Zum 31. Dezember, mit Zinsen. Positiv, wenn er dem Netzbetreiber zusteht"
    }

    def faults(self) -> Iterator[Fault]:
        last = self.year + LONGEST_RELEASE
        for year in self.annuities:
            if not self.year < year <= last:
                yield fault_at(
                    f"annuities.{year}",
                    "a release must fall in {first} to {last}",
                    first=self.year + 1,
                    last=last,
                )

    def faults_in(self, network: NetworkKind) -> Iterator[Fault]:
        try:
            periods.period_of(network.sector, self.year)
        except NoRuleInForce as error:
            yield "year", said(error)


class UnrecoveredBooked(YearEvent):
    """Books money decided late for an approved year. Without `amount`, all that is unrecovered."""

    type = "unrecovered_booked"
    german = "Nachträglich entschiedenen Betrag gebucht"
    effect = "account"
    about = ("year", "for_year", "for_network")
    subject = Subject.ACCOUNT
    in_template = False
    example = {"year": 2026, "for_year": 2021, "amount": "250000.00"}

    for_year: Year
    for_network: Slug | None = None
    amount: Amount | None = None

    labels = {
        "for_year": Label("For the account year", "Für das Kontojahr"),
        "for_network": Label("For the network taken over", "Für das übernommene Netz"),
    }

    def faults(self) -> Iterator[Fault]:
        if self.year <= self.for_year:
            yield fault_at("year", "must lie after for_year, and still be open")

    def faults_in(self, network: NetworkKind) -> Iterator[Fault]:
        for field in ("year", "for_year"):
            try:
                periods.period_of(network.sector, getattr(self, field))
            except NoRuleInForce as error:
                yield field, said(error)
