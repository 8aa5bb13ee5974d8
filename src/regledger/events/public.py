"""Figures for everyone. Recorded in a network's stream, they override the public ones for it."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated, ClassVar

from pydantic import Field

from regledger.events.base import EventData, Fault, NetworkKind, fault_at
from regledger.events.declarations import Grid, GridRow, Subject
from regledger.events.fields import (
    Efficiency,
    Flag,
    InterestRate,
    Item,
    PeriodNumber,
    ProductivityRate,
    Role,
    Sector,
    Share,
    Year,
    number,
    whole,
)
from regledger.law.account_rate import BOND_YIELD, PUBLISHED_RATE
from regledger.law.cost_items import ITEMS
from regledger.law.periods import LAST_PERIOD
from regledger.law.productivity import PRODUCTIVITY_FACTOR
from regledger.words import Label


class PublicFigure(EventData):
    home = "public"
    subject = Subject.PUBLIC

    unconfirmed: Flag = False

    labels = {"unconfirmed": Label("Unconfirmed", "Unbestätigt")}


class SectorFigure(PublicFigure):
    about: ClassVar[tuple[str, ...]] = ("period", "sector")

    period: PeriodNumber
    sector: Sector

    def faults_in(self, network: NetworkKind) -> Iterator[Fault]:
        if self.sector != network.sector:
            yield fault_at(
                "sector", "this network is registered for {sector:name}", sector=network.sector
            )


class PriceIndexPublished(PublicFigure):
    """A yearly mean of the consumer price index; `index_base` is 2020 for "2020 = 100"."""

    type = "price_index_published"
    german = "Verbraucherpreisindex veröffentlicht"
    about = ("year", "index_base")
    example = {"year": 2024, "index_base": 2020, "value": "119.3"}

    year: Year
    index_base: Year
    value: Annotated[Decimal, number("10", "1000", "index points")]


class AccountRatePublished(PublicFigure):
    """The interest rate of the regulatory account for a year (§ 5 Abs. 2 ARegV)."""

    type = "account_rate_published"
    german = "Zinssatz des Regulierungskontos veröffentlicht"
    about = ("year",)
    grid_rows = [GridRow(Grid.PUBLIC_BY_YEAR, PUBLISHED_RATE.title, field="rate")]
    example = {"year": 2020, "rate": "0.0074"}

    year: Year
    rate: InterestRate


class BondYieldPublished(PublicFigure):
    """A yearly mean of the yield on domestic bonds. Ten give an unpublished account rate."""

    type = "bond_yield_published"
    german = "Umlaufrendite veröffentlicht"
    about = ("year",)
    grid_rows = [GridRow(Grid.PUBLIC_BY_YEAR, BOND_YIELD.title, field="rate")]
    example = {"year": 2012, "rate": "0.014"}

    year: Year
    rate: InterestRate


class ProductivityFactorSet(SectorFigure):
    """The yearly productivity factor (§ 9 ARegV). It replaces a decision's own in the cap."""

    type = "productivity_factor_set"
    german = "Produktivitätsfaktor festgelegt"
    is_dated_by_regulator = True
    grid_rows = [GridRow(Grid.PUBLIC_BY_PERIOD, PRODUCTIVITY_FACTOR.title, field="rate")]
    example = {"period": 4, "sector": "electricity", "rate": "0.0086"}

    rate: ProductivityRate


class SimplifiedEfficiencySet(SectorFigure):
    """The efficiency of the simplified procedure (§ 24 ARegV). A decision that differs is noted."""

    type = "simplified_efficiency_set"
    german = "Gemittelter Effizienzwert veröffentlicht"
    is_dated_by_regulator = True
    grid_rows = [
        GridRow(
            Grid.PUBLIC_BY_PERIOD,
            Label("Efficiency, simplified procedure", "Effizienzwert, vereinfachtes Verfahren"),
            field="efficiency",
        )
    ]
    example = {"period": 4, "sector": "electricity", "efficiency": "0.9701"}

    efficiency: Efficiency


class CapitalRatesSet(SectorFigure):
    """The rates on equity (new assets, and optionally old ones) and on debt."""

    type = "capital_rates_set"
    german = "Eigen- und Fremdkapitalzinssätze festgelegt"
    is_dated_by_regulator = True
    about = ("period", "sector", "role", "acquisition_year")
    grid_rows = [
        GridRow(Grid.PUBLIC_BY_PERIOD, field="equity"),
        GridRow(Grid.PUBLIC_BY_PERIOD, field="equity_old_assets"),
        GridRow(Grid.PUBLIC_BY_PERIOD, field="debt"),
    ]
    example = {"period": 4, "sector": "electricity", "equity": "0.0507", "debt": "0.0171"}

    role: Role | None = None
    acquisition_year: Year | None = None
    equity: InterestRate
    equity_old_assets: InterestRate | None = None
    debt: InterestRate | None = None

    labels = {
        "equity": Label("Equity rate", "Eigenkapitalzinssatz"),
        "equity_old_assets": Label("Equity rate for old assets", "Eigenkapitalzinssatz Altanlagen"),
        "debt": Label("Debt rate", "Fremdkapitalzinssatz"),
    }

    def faults(self) -> Iterator[Fault]:
        # The statute had no fixed rate for debt in period 1.
        if self.debt is None and self.period > 1 and self.acquisition_year is None:
            yield fault_at("debt", "is required, except for a single acquisition_year")


class PeriodRulesSet(SectorFigure):
    """Other values for what regledger assumes of period 5. What it leaves out stays assumed."""

    type = "period_rules_set"
    german = "Regeln der 5. Regulierungsperiode angegeben"
    is_dated_by_regulator = True
    example = {"period": 5, "sector": "electricity", "removal_years": 4}

    removal_years: Annotated[int, whole(1, 10)] | None = None
    efficiency_floor: Efficiency | None = None
    indexed_capital_share: Share | None = None
    equity_share: Share | None = None
    passed_items: list[Item] = Field(default=[], max_length=len(ITEMS))

    labels = {
        "removal_years": Label("Years of removal", "Jahre des Abbaus"),
        "efficiency_floor": Label("Least efficiency", "Mindesteffizienz"),
        "indexed_capital_share": Label(
            "Indexed share of capital costs", "Indexierter Anteil der Kapitalkosten"
        ),
        "equity_share": Label("Equity share", "Eigenkapitalanteil"),
        "passed_items": Label("Items that pass through", "Durchgereichte Kostenarten"),
    }

    def faults(self) -> Iterator[Fault]:
        if self.period < LAST_PERIOD:
            yield fault_at("period", "must be 5; ARegV fixes the rules before it")
