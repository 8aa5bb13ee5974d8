"""The joint matters of the electricity transmission operators."""

from collections.abc import Iterator
from typing import Annotated, ClassVar

from pydantic import Field

from regledger.events.base import EventData, Fault, LabelledModel, fault_at, not_the_whole
from regledger.events.declarations import Subject
from regledger.events.fields import (
    Amount,
    Month,
    Name,
    PositiveAmount,
    Share,
    Slug,
    Year,
    one_of,
    whole,
)
from regledger.figures import constant, total
from regledger.law import congestion, equalisation
from regledger.words import Label

MAX_OPERATORS = 20

IncentiveYear = Annotated[int, whole(congestion.YEARS[0], congestion.YEARS[-1])]
EqualisationYear = Annotated[int, whole(equalisation.YEARS[0], equalisation.YEARS[-1])]
CongestionItem = Annotated[str, one_of("item of Anlage 5", congestion.COST_ITEMS)]  # for programs


class PoolEvent(EventData):
    home = "tso-pool"
    about: ClassVar[tuple[str, ...]] = ("year",)
    subject = Subject.TRANSMISSION


class CongestionCostsReported(PoolEvent):
    """A year's joint congestion costs: one `amount`, or the `items` of Anlage 5 ARegV."""

    type = "congestion_costs_reported"
    looks_back = True
    german = "Engpassmanagementkosten gemeldet"
    example = {"year": 2024, "amount": "1759000000"}

    year: Year
    amount: Amount | None = None
    items: dict[CongestionItem, Amount] = {}

    labels = {"items": Label("Items", "Kostenarten")}
    choice_labels = {
        "market_redispatch": "Marktbezogener Redispatch",
        "feed_in_management": "Einspeisemanagement",
        "balancing_trades": "Handelsgeschäfte zum energetischen Ausgleich",
        "capacity_reserve": "Kapazitätsreserve",
        "grid_reserve": "Netzreserve",
        "special_grid_facilities": "Besondere netztechnische Betriebsmittel",
        "interruptible_loads": "Abschaltbare Lasten",
        "switchable_loads": "Zuschaltbare Lasten",
        "cross_border_redispatch": "Grenzüberschreitender Redispatch",
    }

    def faults(self) -> Iterator[Fault]:
        itemised = total(map(constant, self.items.values())).value
        if self.amount is None and not self.items:
            yield fault_at("amount", "is required, unless items are given")
        elif self.amount is not None and self.items and itemised != self.amount:
            yield fault_at(
                "items",
                "sum to {itemised:f}, but amount is {amount:f}",
                itemised=itemised,
                amount=self.amount,
            )


class CongestionSharesAgreed(PoolEvent):
    """How a year's incentive is split: the agreed key, or the statutory one (§ 17 Abs. 2 ARegV)."""

    type = "congestion_shares_agreed"
    german = "Aufteilungsschlüssel bestimmt"
    example = {"year": 2024, "shares": {"uenb-nord": "0.6", "uenb-sued": "0.4"}}

    year: IncentiveYear
    shares: dict[Slug, Share] = Field(max_length=MAX_OPERATORS)

    def faults(self) -> Iterator[Fault]:
        together = total(map(constant, self.shares.values())).value
        if together != 1:
            yield "shares", not_the_whole(together)

    def operators_named(self) -> Iterator[tuple[str, str]]:
        return ((f"shares.{network}", network) for network in self.shares)


class Forecast(LabelledModel):
    cap_basis: PositiveAmount
    forecast_revenue: PositiveAmount

    labels = {
        "cap_basis": Label("Cap basis", "Zugrunde liegende Erlösobergrenze"),
        "forecast_revenue": Label("Forecast revenue", "Prognostizierte Erlöse"),
    }


class EqualisationForecastAgreed(PoolEvent):
    """Each operator's cap basis and forecast revenue from the uniform charge (§ 14c StromNEV)."""

    type = "equalisation_forecast_agreed"
    german = "Erlösprognose für den Ausgleich abgestimmt"
    example = {
        "year": 2024,
        "operators": {
            "uenb-nord": {"cap_basis": "2100000000", "forecast_revenue": "1900000000"},
            "uenb-sued": {"cap_basis": "800000000", "forecast_revenue": "1000000000"},
        },
    }

    year: EqualisationYear
    operators: dict[Slug, Forecast] = Field(min_length=2, max_length=MAX_OPERATORS)

    labels = {"operators": Label("Operators", "Netzbetreiber")}

    def operators_named(self) -> Iterator[tuple[str, str]]:
        return ((f"operators.{network}", network) for network in self.operators)


class EqualisationPaid(PoolEvent):
    """A payment on one month's instalment. Each part payment needs its own `reference`."""

    type = "equalisation_paid"
    told_apart_by = "reference"
    is_payment = True
    german = "Ausgleichszahlung geleistet"
    about = ("year", "month", "payer", "payee", "reference")
    example = {
        "year": 2024,
        "month": 1,
        "payer": "uenb-sued",
        "payee": "uenb-nord",
        "reference": "Rate 1",
        "amount": "16666666.67",
    }

    year: EqualisationYear
    month: Month
    payer: Slug
    payee: Slug
    reference: Name | None = None
    amount: Amount

    labels = {
        "month": Label("Month", "Monat"),
        "payer": Label("Payer", "Zahler"),
        "payee": Label("Payee", "Empfänger"),
    }

    def faults(self) -> Iterator[Fault]:
        if self.payer == self.payee:
            yield fault_at("payee", "is the payer")

    def operators_named(self) -> Iterator[tuple[str, str]]:
        yield "payer", self.payer
        yield "payee", self.payee
