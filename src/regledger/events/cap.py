"""A network, the decision on its caps, and what adjusts them."""

from collections.abc import Iterator
from decimal import Decimal
from functools import cache
from typing import Annotated, ClassVar

from pydantic import Field

from regledger.events.base import EVENT_TYPES, EventData, Fault, NetworkKind, fault_at
from regledger.events.declarations import Effect, Grid, GridRow, Networks, Subject
from regledger.events.fields import (
    Amount,
    Basis,
    Efficiency,
    Item,
    Multiplier,
    Name,
    PeriodNumber,
    PositiveAmount,
    Procedure,
    ProductivityRate,
    Role,
    Sector,
    Share,
    Slug,
    VolatileKind,
    Year,
    number,
)
from regledger.figures import constant, larger, total
from regledger.law import periods
from regledger.law.cap import QUALITY_ELEMENT
from regledger.law.cost_items import ITEMS
from regledger.law.simplified import flat_non_controllable
from regledger.words import Label

MAX_KINDS = 50


class YearEvent(EventData):
    about: ClassVar[tuple[str, ...]] = ("year",)
    in_template = True
    # What it moves. From this come the notes on an event that reaches no cap or account, and on
    # an amount that both networks of a merger have recorded.
    effect: ClassVar[Effect | None] = None

    year: Year


@cache
def types_with_effect(*effects: Effect) -> list[type[YearEvent]]:
    """Returns the types that declare one of these effects. Ask only once all are defined."""
    return [
        model
        for model in EVENT_TYPES.values()
        if issubclass(model, YearEvent) and model.effect in effects
    ]


class NetworkRegistered(EventData):
    """Opens a network's stream. The latest registration holds for every date."""

    type = "network_registered"
    german = "Netz angelegt"
    subject = Subject.CAP
    example = {"name": "Beispiel Strom", "sector": "electricity", "role": "distribution"}

    name: Name
    sector: Sector
    role: Role


class CapDetermined(EventData):
    """The regulator's decision on a period's caps (§ 4 Abs. 2 ARegV), with its base year."""

    type = "cap_determined"
    german = "Erlösobergrenzen festgelegt"
    is_dated_by_regulator = True
    about = ("period",)
    subject = Subject.CAP
    example = {
        "period": 4,
        "procedure": "regular",
        "total_costs": "10000000",
        "efficiency": "0.95",
        "productivity_factor": "0",
        "non_controllable": {"upstream_network": "3000000", "training": "100000"},
        "capital_cost_deduction": {"2024": "300000", "2025": "400000"},
    }

    period: PeriodNumber
    procedure: Procedure
    total_costs: PositiveAmount
    efficiency: Efficiency
    productivity_factor: ProductivityRate
    non_controllable: dict[Item, Amount]
    volatile_costs: dict[VolatileKind, Amount] = Field(default={}, max_length=MAX_KINDS)
    volatile_true_up: list[VolatileKind] = Field(default=[], max_length=MAX_KINDS)
    efficiency_bonus: PositiveAmount | None = None
    flat_share: Share | None = None
    capital_cost_deduction: dict[Year, PositiveAmount] = {}
    account_release: dict[Year, Amount] = {}
    printed_caps: dict[Year, PositiveAmount] = {}
    trade_tax_multiplier: Multiplier | None = None
    capital_costs: PositiveAmount | None = None

    labels = {
        "procedure": Label("Procedure", "Verfahren"),
        "total_costs": Label("Total costs", "Ausgangsniveau"),
        "volatile_true_up": Label(
            "Volatile costs with true-up", "Volatile Kosten mit Ist-Abgleich"
        ),
        "efficiency_bonus": Label("Efficiency bonus", "Effizienzbonus"),
        "flat_share": Label("Flat share", "Pauschaler Anteil"),
        "capital_cost_deduction": Label("Capital cost deduction", "Kapitalkostenabzug"),
        "account_release": Label("Account release", "Auflösung Regulierungskonto"),
        "printed_caps": Label("Printed caps", "Erlösobergrenze laut Beschluss"),
        "capital_costs": Label("Of which capital costs", "Davon Kapitalkosten"),
    }
    choice_labels = {
        "regular": "Regelverfahren",
        "simplified": "vereinfachtes Verfahren",
    }
    template_hints = {
        "total_costs": "Die Gesamtkosten des Basisjahres in Euro",
        "efficiency": "Etwa 96,14 %",
        "productivity_factor": "Der Wert, mit dem der Beschluss rechnet, auch wenn er 0 % ist",
        "non_controllable": "Betrag im Basisjahr; Erlöse negativ",
        "volatile_costs": "Betrag im Basisjahr",
        "volatile_true_up": "Die Arten, für die ein Abgleich angeordnet ist, durch Komma getrennt",
        "flat_share": "Nur, wenn die Pauschale vom gesetzlichen Wert abweicht",
        "printed_caps": "Zum Vergleich mit der berechneten Obergrenze",
        "trade_tax_multiplier": "Etwa 382 %",
    }

    def faults(self) -> Iterator[Fault]:
        items = {name: constant(amount) for name, amount in self.non_controllable.items()}
        itemised = total(items.values())
        for name in (name for name in items if ITEMS[name].first_period > self.period):
            yield fault_at(f"non_controllable.{name}", "is an item of period 5")
        if self.procedure == "simplified" and self.period < periods.LAST_PERIOD:
            share = None if self.flat_share is None else constant(self.flat_share)
            flat = flat_non_controllable(self.period, constant(self.total_costs), items, share)
            itemised = larger(itemised, flat)
        if itemised.value > self.total_costs:
            yield fault_at(
                "non_controllable", "comes to {sum:f}, more than total_costs", sum=itemised.value
            )
            return
        room = (self.total_costs - itemised).value
        if self.capital_costs is not None and self.capital_costs > room:
            yield fault_at("capital_costs", "are more than total_costs less non_controllable")
        for year, deduction in self.capital_cost_deduction.items():
            if deduction > (room if self.capital_costs is None else self.capital_costs):
                yield fault_at(
                    f"capital_cost_deduction.{year}", "is more than the costs that it is taken from"
                )

    def faults_in(self, network: NetworkKind) -> Iterator[Fault]:
        if self.procedure == "simplified" and network.role == "transmission":
            yield fault_at(
                "procedure", "the simplified procedure is for distribution only (§ 24 ARegV)"
            )
        period = periods.period(network.sector, self.period)
        if period.is_assumed and network.is_in_pool and {*period.years} - self.printed_caps.keys():
            yield fault_at(
                "printed_caps",
                "are required for every year: electricity transmission has only a draft of "
                "its rules for period 5",
            )
        for field in ("capital_cost_deduction", "account_release", "printed_caps"):
            for year in getattr(self, field):
                if year not in period.years:
                    yield fault_at(
                        f"{field}.{year}",
                        "{year} lies outside {period} for {sector:name}",
                        year=year,
                        period=period.title,
                        sector=network.sector,
                    )


class NonControllableCostReported(YearEvent):
    """A year's amount for an item of § 11 Abs. 2 ARegV. Costs are positive, revenues negative."""

    type = "non_controllable_cost_reported"
    looks_back = True
    german = "Dauerhaft nicht beeinflussbare Kosten gemeldet"
    effect = "cap input"
    about = ("year", "item", "basis")
    subject = Subject.CAP
    example = {"year": 2024, "item": "upstream_network", "basis": "planned", "amount": "3500000"}

    item: Item
    basis: Basis
    amount: Amount

    labels = {"item": Label("Item", "Kostenart")}


class VolatileCostReported(YearEvent):
    """A year's volatile costs (§ 11 Abs. 5 ARegV): `losses`, `fuel_gas`, `redispatch` or other."""

    type = "volatile_cost_reported"
    looks_back = True
    german = "Volatile Kosten gemeldet"
    effect = "cap input"
    about = ("year", "kind", "basis")
    subject = Subject.CAP
    example = {"year": 2024, "kind": "losses", "basis": "planned", "amount": "230000"}

    kind: VolatileKind
    basis: Basis
    amount: Amount


class CapitalSurchargeApproved(YearEvent):
    """The approved capital cost surcharge for a year (§ 10a ARegV)."""

    type = "capital_surcharge_approved"
    german = "Kapitalkostenaufschlag genehmigt"
    is_dated_by_regulator = True
    subject = Subject.CAP
    effect = "cap amount"
    grid_rows = [
        GridRow(Grid.APPROVALS, Label("Surcharge, approved", "Kapitalkostenaufschlag, genehmigt"))
    ]
    example = {"year": 2024, "amount": "600000.00"}

    amount: Amount


class QualityElementSet(YearEvent):
    """The quality bonus, or as a negative amount the penalty, for a year (§ 19 ARegV)."""

    type = "quality_element_set"
    german = "Qualitätselement festgelegt"
    is_dated_by_regulator = True
    subject = Subject.CAP
    effect = "cap amount"
    networks = Networks(role="distribution")
    grid_rows = [GridRow(Grid.APPROVALS, QUALITY_ELEMENT.title, needs_regular_procedure=True)]
    example = {"year": 2024, "amount": "-25000.00"}

    amount: Amount


class ExpansionFactorApproved(YearEvent):
    """The expansion factor for one year of period 1 or 2 (§ 10 ARegV)."""

    type = "expansion_factor_approved"
    german = "Erweiterungsfaktor genehmigt"
    is_dated_by_regulator = True
    subject = Subject.CAP
    effect = "cap input"
    networks = Networks(role="distribution")
    example = {"year": 2016, "factor": "1.0146"}

    factor: Annotated[Decimal, number("0.5", "5", "factor", percent_hint=True)]

    labels = {"factor": Label("Factor", "Faktor")}


class CapAdjustmentGranted(YearEvent):
    """An amount added to one year's cap: `hardship` (§ 4 Abs. 4 ARegV), `other` or any kind."""

    type = "cap_adjustment_granted"
    is_dated_by_regulator = True
    told_apart_by = "label"
    german = "Anpassung der Erlösobergrenze genehmigt"
    effect = "cap amount"
    about = ("year", "kind", "label")
    subject = Subject.CAP
    grid_rows = [GridRow(Grid.APPROVALS, kinds=("hardship", "other"))]
    example = {"year": 2025, "kind": "hardship", "label": "Flood", "amount": "150000.00"}

    kind: Slug
    label: Name
    amount: Amount

    choice_labels = {"hardship": "Härtefall"}


class YearRolledForward(YearEvent):
    """The cap as it stood when its year began (§ 28 Nr. 1 ARegV). Only the ledger records it."""

    type = "year_rolled_forward"
    german = "Erlösobergrenze zum Jahresbeginn festgehalten"
    by_ledger = True
    subject = Subject.CAP
    example = {
        "year": 2027,
        "cap": "10800000.00",
        "terms": {"non_controllable": "3600000.00", "indexed_costs": "7200000.00"},
        "notes": [],
        "position": 412,
        "rules_version": "1",
    }

    cap: Amount
    terms: dict[Slug, Amount]
    notes: list[str]
    position: int
    rules_version: Name
