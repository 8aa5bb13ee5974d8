"""The asset register, and the accounts from which a year's network costs are worked out."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated

from pydantic import Field

from regledger.events.base import Fault, Model, NetworkKind
from regledger.events.cap import YearEvent
from regledger.events.fields import (
    Amount,
    Basis,
    InterestRate,
    Multiplier,
    Name,
    PeriodNumber,
    PositiveAmount,
    Year,
    number,
    one_of,
    whole,
)
from regledger.events.public import PublicFigure
from regledger.law.asset_groups import LAND
from regledger.law.replacement_value import SERIES
from regledger.notes import folded

MAX_ASSETS = 10_000
# What the operator claimed for these stands beside what the register gives.
IMPUTED_KINDS = ("depreciation", "equity_return", "trade_tax")
EXPENSE_KINDS = ("expense", "losses", "debt_interest", *IMPUTED_KINDS, "income")

Life = Annotated[int, whole(1, 100)]
Scope = Annotated[str, one_of("scope", ("network", "offshore"))]


class ScopedEvent(YearEvent):
    scope: Scope = "network"

    def faults_in(self, network: NetworkKind) -> Iterator[Fault]:
        if self.scope == "offshore" and not network.is_in_pool:
            yield "scope", "offshore connections belong to electricity transmission (§ 3a StromNEV)"


class Asset(Model):
    group: Name
    cost: PositiveAmount
    useful_life: Life | None = None
    life_changed_in: Year | None = None
    new_life: Life | None = None
    residual_year: Year | None = None
    residual_value: PositiveAmount | None = None
    disposed_in: Year | None = None
    measure: Name | None = None
    part: Name | None = None

    def faults(self, acquired: int) -> Iterator[Fault]:
        if (self.useful_life is None) != (folded(self.group) == folded(LAND)):
            yield "useful_life", f"is required, except for {LAND}, which has none"
        for first, second in (("life_changed_in", "new_life"), ("residual_year", "residual_value")):
            if (getattr(self, first) is None) != (getattr(self, second) is None):
                yield first, f"and {second} are given together or not at all"
        for name in ("life_changed_in", "residual_year", "disposed_in"):
            if (getattr(self, name) or acquired) < acquired:
                yield name, f"lies before the acquisition in {acquired}"
        if (self.residual_value or 0) > self.cost:
            yield "residual_value", "is more than the cost"


class InvestmentsReported(ScopedEvent):
    """A year's additions to fixed assets. Land has no `useful_life`; `owner` names a lessor."""

    type = "investments_reported"
    german = "Investitionen gemeldet"
    about = ("year", "basis", "owner", "scope")
    example = {
        "year": 2024,
        "basis": "planned",
        "assets": [{"group": "Ortsnetzstationen", "cost": "400000", "useful_life": 30}],
        "contributions": "50000",
    }

    basis: Basis
    owner: Name | None = None
    assets: list[Asset] = Field(max_length=MAX_ASSETS)
    contributions: PositiveAmount = Decimal(0)
    under_construction: PositiveAmount = Decimal(0)
    measures_under_construction: dict[Name, PositiveAmount] = Field(
        default={}, max_length=MAX_ASSETS
    )

    def faults(self) -> Iterator[Fault]:
        for index, asset in enumerate(self.assets):
            yield from (
                (f"assets.{index}.{name}", fault) for name, fault in asset.faults(self.year)
            )


class ExpenseReported(ScopedEvent):
    """A line of a year's accounts as claimed, and the regulator's cut. Income is positive too."""

    type = "expense_reported"
    german = "Kostenposition gemeldet"
    about = ("year", "owner", "scope", "kind", "label")
    example = {
        "year": 2021,
        "kind": "expense",
        "label": "Personnel",
        "amount": "900000",
        "cut": "25000",
    }

    owner: Name | None = None
    kind: Annotated[str, one_of("kind", EXPENSE_KINDS)]
    label: Name
    amount: Amount
    cut: Amount = Decimal(0)


class BalanceSheetReported(ScopedEvent):
    """Recognised stocks at 31 December. Contributions come from the register; leave them out."""

    type = "balance_sheet_reported"
    german = "Bilanzwerte gemeldet"
    about = ("year", "owner", "scope")
    example = {"year": 2021, "current_assets": "120000", "deductible_capital": "800000"}

    owner: Name | None = None
    financial_assets: PositiveAmount = Decimal(0)
    current_assets: PositiveAmount = Decimal(0)
    special_items_tax: PositiveAmount = Decimal(0)
    deductible_capital: PositiveAmount = Decimal(0)
    loans: PositiveAmount = Decimal(0)
    trade_tax_multiplier: Multiplier | None = None
    period: PeriodNumber | None = None


class CostRecoveryReported(ScopedEvent):
    """A year's revenue outside any cap: offshore (§ 3a StromNEV), or without a cap (§ 11)."""

    type = "cost_recovery_reported"
    german = "Erlöse ohne Erlösobergrenze gemeldet"
    about = ("year", "scope")
    example = {"year": 2024, "amount": "950000", "rate": "0.02"}

    amount: PositiveAmount
    rate: InterestRate
    costs: PositiveAmount | None = None


class AssetIndexPublished(PublicFigure):
    """A year's value in one of the index series of § 6a StromNEV and GasNEV."""

    type = "asset_index_published"
    german = "Indexwert für Tagesneuwerte veröffentlicht"
    about = ("series", "year")
    example = {"series": "sewers", "year": 2021, "value": "100.0"}

    series: Annotated[str, one_of("series", SERIES)]
    year: Year
    value: Annotated[Decimal, number("0.01", "100000", "index points")]
