"""The inputs from which the smaller instruments of ARegV are worked out."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated, ClassVar

from pydantic import Field

from regledger.events.base import (
    EventData,
    Fault,
    LabelledModel,
    NetworkKind,
    fault_at,
    not_the_whole,
)
from regledger.events.cap import MAX_KINDS, YearEvent
from regledger.events.declarations import Networks, Subject
from regledger.events.fields import (
    Amount,
    Count,
    InterestRate,
    Item,
    Load,
    Name,
    Peak,
    PeriodNumber,
    Positive,
    PositiveAmount,
    ProductivityRate,
    Share,
    Slug,
    VolatileKind,
    count,
    fraction,
    one_of,
    positive,
    whole,
)
from regledger.figures import constant, total
from regledger.law import periods
from regledger.law.instruments import REDISPATCH_SETUP_YEARS
from regledger.words import Label

_MOST_LEVELS = 10
CapYear = Annotated[int, whole(periods.FIRST_YEAR, periods.LAST_YEAR, periods.AFTER_AREGV)]
_LAST = periods.regulated_years("electricity")[-1]
TransferYear = Annotated[int, whole(periods.FIRST_YEAR, _LAST, periods.AFTER_LAST_PERIOD)]
SUPPLY_PARAMETERS = ("area", "connections", "load")
WHOLE_TRANSFERS = ("whole", "merger")
FORMULA_TRANSFERS = ("formula", "hydrogen")


class SupplyLevel(LabelledModel):
    weight: Share
    base_area: Annotated[Decimal, positive("km²")] | None = None
    area: Annotated[Decimal, count("km²")] | None = None
    base_connections: Positive | None = None
    connections: Count | None = None
    base_load: Peak | None = None
    load: Load | None = None

    labels = {
        "weight": Label("Weight", "Gewicht"),
        "base_area": Label("Area in the base year", "Fläche im Basisjahr"),
        "area": Label("Area", "Fläche"),
        "base_connections": Label("Connections in the base year", "Anschlusspunkte im Basisjahr"),
        "connections": Label("Connections", "Anschlusspunkte"),
        "base_load": Label("Load in the base year", "Last im Basisjahr"),
    }


class SupplyTaskReported(YearEvent):
    """For the expansion factor. A level has area and connections, or load; high voltage none."""

    type = "supply_task_reported"
    german = "Versorgungsaufgabe gemeldet"
    subject = Subject.INSTRUMENTS
    effect = "cap input"
    opens_page = "instruments"
    in_template = False
    example = {"year": 2016, "levels": {"MS/NS": {"weight": "1", "base_load": "80", "load": "82"}}}

    levels: dict[Name, SupplyLevel] = Field(max_length=_MOST_LEVELS)

    def faults(self) -> Iterator[Fault]:
        if (weights := total(constant(level.weight) for level in self.levels.values()).value) != 1:
            yield fault_at("levels", "the weights {fault}", fault=not_the_whole(weights))
        lines, stations = (
            {"base_area", "area", "base_connections", "connections"},
            {"base_load", "load"},
        )
        for name, level in self.levels.items():
            if level.model_dump(exclude_none=True).keys() - {"weight"} not in (
                lines,
                stations,
                set(),
            ):
                yield fault_at(
                    f"levels.{name}", "needs area and connections, or load, each with its base"
                )


class SuperEfficiencySet(EventData):
    """For the bonus: how far above 100 % the operator lies on each cost figure, or below it."""

    type = "super_efficiency_set"
    german = "Supereffizienzwerte mitgeteilt"
    is_dated_by_regulator = True
    about = ("period",)
    subject = Subject.INSTRUMENTS
    opens_page = "instruments"
    example = {"period": 4, "plain": "0.031", "standardised": "0.074"}

    period: PeriodNumber
    plain: Annotated[Decimal, fraction("-1", "1")]
    standardised: Annotated[Decimal, fraction("-1", "1")]

    labels = {
        "plain": Label("On plain costs", "Mit tatsächlichen Kosten"),
        "standardised": Label("On standardised costs", "Mit standardisierten Kosten"),
    }


class ReliabilityLevel(LabelledModel):
    reference_minutes: Annotated[Decimal, count("min")]
    minutes: Annotated[Decimal, count("min")]
    customers: Count

    labels = {
        "reference_minutes": Label("Reference minutes", "Referenzwert"),
        "minutes": Label("Own minutes", "Eigene Kennzahl"),
        "customers": Label("Customers", "Letztverbraucher"),
    }


class ReliabilityReported(YearEvent):
    """For the quality element: each level's minutes, and the euros per minute and customer."""

    type = "reliability_reported"
    german = "Netzzuverlässigkeit gemeldet"
    subject = Subject.INSTRUMENTS
    effect = "cap input"
    networks = Networks(role="distribution")
    opens_page = "instruments"
    in_template = False
    example = {
        "year": 2025,
        "levels": {"NS": {"reference_minutes": "4.1", "minutes": "2.6", "customers": "52000"}},
        "money_factor": "0.25",
    }

    levels: dict[Name, ReliabilityLevel] = Field(min_length=1, max_length=_MOST_LEVELS)
    money_factor: Annotated[Decimal, count("€/a")]
    limit: PositiveAmount | None = None

    labels = {
        "money_factor": Label("Money factor", "Monetarisierungsfaktor"),
        "limit": Label("Limit", "Kappungsgrenze"),
    }


class InvestmentMeasureApproved(EventData):
    """An investment measure (§ 23 ARegV). Its assets carry its name as their `measure`."""

    type = "investment_measure_approved"
    german = "Investitionsmaßnahme genehmigt"
    is_dated_by_regulator = True
    about = ("measure",)
    subject = Subject.INSTRUMENTS
    opens_page = "instruments"
    example = {
        "measure": "Line North",
        "first_year": 2020,
        "last_year": 2023,
        "replacement_share": "0.1",
    }

    measure: Name
    first_year: CapYear
    last_year: CapYear
    replacement_share: Share = Decimal(0)
    operating_rate: Annotated[Decimal, fraction("0", "0.1")] | None = None

    labels = {
        "last_year": Label("Last year", "Letztes Jahr"),
        "replacement_share": Label("Replacement share", "Ersatzanteil"),
        "operating_rate": Label("Operating lump sum", "Betriebskostenpauschale"),
    }

    def faults(self) -> Iterator[Fault]:
        if self.last_year < self.first_year:
            yield fault_at("last_year", "lies before first_year")

    def faults_in(self, network: NetworkKind) -> Iterator[Fault]:
        number = 3 if network.role == "distribution" else 4
        if self.last_year > (end := periods.period(network.sector, number).years[-1]):
            yield fault_at(
                "last_year",
                "approvals end with {end} at the latest (§ 34 Abs. 7, § 35 ARegV)",
                end=end,
            )


class DeductionRefundApproved(EventData):
    """The refund of § 35 Abs. 5 ARegV, with its account year. Give 0 if a balance holds it."""

    type = "deduction_refund_approved"
    german = "Erstattung des Abzugsbetrags genehmigt"
    is_dated_by_regulator = True
    subject = Subject.INSTRUMENTS
    networks = Networks(role="transmission")
    opens_page = "instruments"
    example = {"year": 2023, "amount": "4200000"}

    year: Annotated[int, whole(2021, periods.LAST_YEAR)]
    amount: PositiveAmount

    def faults_in(self, network: NetworkKind) -> Iterator[Fault]:
        if periods.is_assumed(network.sector, self.year):
            yield "year", periods.AFTER_AREGV


class ResearchCostsReported(YearEvent):
    """A year's costs of an approved research project, its public funding, and what is covered."""

    type = "research_costs_reported"
    told_apart_by = "label"
    german = "Forschungskosten gemeldet"
    about = ("year", "label")
    subject = Subject.INSTRUMENTS
    opens_page = "instruments"
    in_template = False
    example = {"year": 2023, "label": "Grid sensors", "amount": "400000", "funded": "160000"}

    label: Name
    amount: PositiveAmount
    funded: PositiveAmount = Decimal(0)
    covered: PositiveAmount = Decimal(0)

    labels = {
        "funded": Label("Public funding", "Öffentliche Förderung"),
        "covered": Label("Already covered", "Bereits berücksichtigt"),
    }


class DeductionReliefApproved(EventData):
    """The relief of § 34a ARegV. With `differences` it also lowers the decision's deduction."""

    type = "deduction_relief_approved"
    german = "Härtefall zum Kapitalkostenabzug genehmigt"
    is_dated_by_regulator = True
    subject = Subject.INSTRUMENTS
    networks = Networks(role="distribution")
    example = {"differences": {"2024": "577021"}}

    differences: dict[CapYear, PositiveAmount] = {}

    labels = {"differences": Label("Differences", "Differenzen")}

    def faults_in(self, network: NetworkKind) -> Iterator[Fault]:
        if network.role != "distribution":
            yield fault_at("differences", "§ 34a ARegV is for distribution only")
        period = periods.period(network.sector, 4)
        for year in self.differences.keys() - period.years:
            yield fault_at(
                f"differences.{year}",
                "{year} lies outside {period}",
                year=year,
                period=period.title,
            )


class EarlierBalanceReported(EventData):
    """Revenue above (negative) or below costs from before 2009 (§ 34 Abs. 1 ARegV)."""

    type = "earlier_balance_reported"
    told_apart_by = "label"
    german = "Mehr- oder Mindererlöse vor 2009 gemeldet"
    about = ("label",)
    subject = Subject.INSTRUMENTS
    opens_page = "instruments"
    example = {"label": "2007", "amount": "-180000", "rate": "0.04"}

    label: Name
    amount: Amount
    rate: InterestRate


class RedispatchSetupReported(YearEvent):
    """Costs of introducing redispatch that the account takes (§ 34 Abs. 15 ARegV)."""

    type = "redispatch_setup_reported"
    german = "Einführungskosten Redispatch gemeldet"
    effect = "account"
    about = ("year", "kind")
    subject = Subject.INSTRUMENTS
    networks = Networks(sector="electricity")
    in_template = False
    example = {"year": 2021, "kind": "preparation", "amount": "85000"}

    kind: Annotated[str, one_of("kind", REDISPATCH_SETUP_YEARS)]
    amount: PositiveAmount

    choice_labels = {
        "preparation": "Vorbereitung",
        "data_exchange": "Datenaustausch",
    }

    def faults(self) -> Iterator[Fault]:
        if self.year not in (years := REDISPATCH_SETUP_YEARS[self.kind]):
            yield fault_at(
                "year",
                "{kind:name} counts in {first} to {last}",
                kind=self.kind,
                first=years[0],
                last=years[-1],
            )

    def faults_in(self, network: NetworkKind) -> Iterator[Fault]:
        if network.sector != "electricity":
            yield fault_at("kind", "redispatch concerns electricity only")


class Transfer(EventData):
    about: ClassVar[tuple[str, ...]] = ("label", "counterpart")
    subject = Subject.INSTRUMENTS
    opens_page = "instruments"

    label: Name
    kind: Annotated[str, one_of("kind", (*WHOLE_TRANSFERS, "agreement", *FORMULA_TRANSFERS))]
    counterpart: Slug | None = None
    first_year: TransferYear
    shares: dict[TransferYear, PositiveAmount] = {}
    cost_basis: dict[TransferYear, PositiveAmount] = {}
    unindexed: dict[TransferYear, Amount] = {}
    non_controllable: dict[Item, Amount] = {}
    volatile_costs: dict[VolatileKind, Amount] = Field(default={}, max_length=MAX_KINDS)
    productivity_factor: ProductivityRate | None = None
    part: Name | None = None

    labels = {
        "counterpart": Label("Other network", "Anderes Netz"),
        "cost_basis": Label("Costs before indexing", "Kostenbasis"),
        "unindexed": Label("Not indexed", "Nicht indexierter Anteil"),
    }
    choice_labels = {
        "whole": "Vollnetzübergang",
        "merger": "Zusammenschluss",
        "agreement": "Teilnetz nach Einigung",
        "formula": "Teilnetz nach Formel",
        "hydrogen": "Wasserstoff",
    }


class NetworkTransferred(Transfer):
    """A network or a part of it passes to `counterpart` (§ 26 ARegV), whose stream changes too."""

    type = "network_transferred"
    told_apart_by = "label"
    german = "Netz oder Netzteil abgegeben"
    example = {
        "label": "Old town",
        "kind": "agreement",
        "counterpart": "nachbar-strom",
        "first_year": 2028,
        "shares": {"2028": "410000"},
    }

    def faults(self) -> Iterator[Fault]:
        if (self.counterpart is None) != (self.kind == "hydrogen"):
            yield fault_at("counterpart", "is required, except for hydrogen, which has none")
        if self.kind == "agreement" and not self.shares:
            yield fault_at("shares", "are required for a transfer by agreement")
        if self.cost_basis.keys() != self.unindexed.keys() or self.unindexed.keys() - self.shares:
            yield fault_at("cost_basis", "and unindexed split the shares, and need the same years")

    def faults_in(self, network: NetworkKind) -> Iterator[Fault]:
        if self.kind == "hydrogen" and network.sector != "gas":
            yield fault_at("kind", "only gas networks pass assets to hydrogen")
        if self.first_year not in periods.regulated_years(network.sector):
            yield "first_year", periods.AFTER_LAST_PERIOD
            return
        last = periods.period_of(network.sector, self.first_year).years[-1]
        for year in self.shares.keys() - range(self.first_year, last + 1):
            yield fault_at(
                f"shares.{year}",
                "{year} lies outside {first} to {last}",
                year=year,
                first=self.first_year,
                last=last,
            )


class NetworkReceived(Transfer):
    """The other side of `network_transferred`. The ledger records and retracts it with that."""

    type = "network_received"
    german = "Netz oder Netzteil übernommen"
    by_ledger = True
    example = {**NetworkTransferred.example, "counterpart": "beispiel-strom"}
