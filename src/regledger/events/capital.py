"""The asset register, and the accounts from which a year's network costs are worked out."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated

from pydantic import Field

from regledger.events.base import Fault, LabelledModel, NetworkKind, fault_at
from regledger.events.cap import YearEvent
from regledger.events.declarations import Subject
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
from regledger.events.kanu import DegressiveRate, KanuEnd, KanuStart, kanu_faults, unless_gas
from regledger.events.public import PublicFigure
from regledger.figures import EXACT
from regledger.law.capital.asset_groups import kind_of_group
from regledger.law.capital.depreciation import FIRST_NEW_YEAR
from regledger.law.capital.replacement_value import MIXES, SERIES
from regledger.words import Label

MAX_ASSETS = 10_000
# What the operator claimed for these stands beside what the register gives.
IMPUTED_KINDS = ("depreciation", "equity_return", "trade_tax", "disposals")
EXPENSE_KINDS = ("expense", "losses", "debt_interest", *IMPUTED_KINDS, "income")

BOOKED_KINDS = ("fixed_assets", "intangibles", "land", "under_construction", "contributions")

Life = Annotated[int, whole(1, 100)]
Scope = Annotated[str, one_of("scope", ("network", "offshore"))]


def _is_part(part: Decimal, whole: Decimal) -> bool:
    return 0 <= part <= whole or whole <= part <= 0


class ScopedEvent(YearEvent):
    subject = Subject.CAPITAL
    in_template = False

    scope: Scope = "network"

    labels = {"scope": Label("Scope", "Bereich")}
    choice_labels = {
        "network": "Netz",
        "offshore": "Offshore",
    }

    def faults_in(self, network: NetworkKind) -> Iterator[Fault]:
        if self.scope == "offshore" and not network.is_in_pool:
            yield fault_at(
                "scope", "offshore connections belong to electricity transmission (§ 3a StromNEV)"
            )


class Asset(LabelledModel):
    group: Name
    cost: Amount
    useful_life: Life | None = None
    life_changed_in: Year | None = None
    new_life: Life | None = None
    residual_year: Year | None = None
    residual_value: Amount | None = None
    disposed_in: Year | None = None
    measure: Name | None = None
    part: Name | None = None
    kanu_from: KanuStart | None = None
    end_year: KanuEnd | None = None
    degressive_rate: DegressiveRate | None = None

    labels = {
        "cost": Label("Cost", "AK/HK"),
        "life_changed_in": Label("Life changed in", "Jahr der Umstellung"),
        "new_life": Label("New life", "Neue Nutzungsdauer"),
        "residual_year": Label("Residual year", "Restwertjahr"),
        "residual_value": Label("Residual value", "Restwert"),
        "disposed_in": Label("Disposed in", "Abgangsjahr"),
        "kanu_from": Label("KANU from", "KANU ab"),
    }

    def faults(self, acquired: int) -> Iterator[Fault]:
        kind = kind_of_group(self.group)
        if kind != "intangibles" and (self.useful_life is None) != (kind == "land"):
            yield fault_at("useful_life", "is required, except for Grundstücke, which has none")
        if self.kanu_from or self.degressive_rate:
            yield from kanu_faults(self, self.kanu_from, "kanu_from", acquired)
        for first, second in (
            ("life_changed_in", "new_life"),
            ("residual_year", "residual_value"),
            ("kanu_from", "end_year"),
        ):
            if (getattr(self, first) is None) != (getattr(self, second) is None):
                yield fault_at(
                    first, "and {second:name} are given together or not at all", second=second
                )
        for name in ("life_changed_in", "residual_year", "disposed_in"):
            if (getattr(self, name) or acquired) < acquired:
                yield fault_at(name, "lies before the acquisition in {acquired}", acquired=acquired)
        if not _is_part(self.residual_value or Decimal(0), self.cost):
            yield fault_at("residual_value", "is more than the cost, or has another sign")


class InvestmentsReported(ScopedEvent):
    """A year's additions to fixed assets. Land has no `useful_life`; `owner` names a lessor."""

    type = "investments_reported"
    told_apart_by = "owner"
    looks_back = True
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
    parts_contributions: dict[Name, PositiveAmount] = Field(default={}, max_length=MAX_ASSETS)

    labels = {
        "assets": Label("Assets", "Anlagen"),
        "contributions": Label("Contributions", "Zuschüsse"),
        "under_construction": Label("Under construction", "Anlagen im Bau"),
        "measures_under_construction": Label(
            "Measures under construction", "Investitionsmaßnahmen im Bau"
        ),
        "parts_contributions": Label("Contributions of parts", "Zuschüsse der Netzteile"),
    }

    def may_add_to(self, earlier: "InvestmentsReported") -> bool:
        """Says whether it lacks groups of the earlier report, as a second part of a list would."""
        return not {each.group for each in earlier.assets} <= {each.group for each in self.assets}

    def faults(self) -> Iterator[Fault]:
        for index, asset in enumerate(self.assets):
            yield from (
                (f"assets.{index}.{name}", fault) for name, fault in asset.faults(self.year)
            )

    def faults_in(self, network: NetworkKind) -> Iterator[Fault]:
        yield from super().faults_in(network)
        for index, asset in enumerate(self.assets):
            yield from unless_gas(network, f"assets.{index}.end_year") if asset.end_year else ()


class ExpenseReported(ScopedEvent):
    """A line of a year's accounts as claimed, and the regulator's cut. Income is positive too."""

    type = "expense_reported"
    told_apart_by = "label"
    looks_back = True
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
    non_controllable_part: Amount = Decimal(0)

    labels = {
        "cut": Label("Cut", "Kürzung"),
        "non_controllable_part": Label("Of which non-controllable", "Davon nicht beeinflussbar"),
    }
    choice_labels = {
        "expense": "Aufwand",
        "debt_interest": "Fremdkapitalzinsen",
        "depreciation": "Abschreibungen",
        "equity_return": "Eigenkapitalverzinsung",
        "trade_tax": "Gewerbesteuer",
        "income": "Kostenmindernde Erlöse",
        "disposals": "Anlagenabgänge",
    }

    def faults(self) -> Iterator[Fault]:
        part, recognised = self.non_controllable_part, EXACT.subtract(self.amount, self.cut)
        if part and self.kind != "debt_interest":
            yield fault_at("non_controllable_part", "matters for debt_interest alone; leave it out")
        elif not _is_part(part, recognised):
            yield fault_at("non_controllable_part", "is more than the amount less the cut")


class BookValuesReported(ScopedEvent):
    """A row of a decision's Anlage 6-1 or 6-3. Rows of a `kind` replace the register's for it."""

    type = "book_values_reported"
    told_apart_by = "label"
    german = "Restwerte und Abschreibungen gemeldet"
    about = ("year", "owner", "scope", "kind", "acquisition_year", "label")
    example = {
        "year": 2021,
        "kind": "intangibles",
        "label": "Easements",
        "acquisition_year": 2010,
        "residual_values": {"2020": "6000", "2021": "3000", "2022": "0"},
        "depreciation": {"2021": "3000", "2022": "3000"},
    }

    owner: Name | None = None
    kind: Annotated[str, one_of("kind", BOOKED_KINDS)]
    label: Name
    acquisition_year: Year
    residual_values: dict[Year, Amount] = Field(min_length=1)
    depreciation: dict[Year, Amount] = {}
    replacement_values: dict[Year, Amount] = {}
    replacement_depreciation: dict[Year, Amount] = {}

    labels = {
        "residual_values": Label("Residual values", "Restwerte"),
        "depreciation": Label("Depreciation", "Abschreibungen"),
        "replacement_values": Label("Residual replacement values", "Restwerte zu Tagesneuwerten"),
        "replacement_depreciation": Label(
            "Depreciation at replacement value", "Abschreibungen zu Tagesneuwerten"
        ),
    }
    choice_labels = {
        "fixed_assets": "Sachanlagen",
        "intangibles": "Immaterielle Vermögensgegenstände",
        "land": "Grundstücke",
        "under_construction": "Anlagen im Bau",
        "contributions": "Zuschüsse",
    }

    def faults(self) -> Iterator[Fault]:
        is_revalued = self.kind == "fixed_assets" and self.acquisition_year < FIRST_NEW_YEAR
        if self.acquisition_year > self.year:
            yield fault_at(
                "acquisition_year", "lies after {year}, the year of these costs", year=self.year
            )
        if bool(self.replacement_values) != is_revalued:
            yield fault_at(
                "replacement_values",
                "belong to fixed_assets from before {year}, and to no others",
                year=FIRST_NEW_YEAR,
            )
        if self.replacement_depreciation and not self.replacement_values:
            yield fault_at("replacement_depreciation", "needs replacement_values")
        if self.depreciation and self.kind not in ("fixed_assets", "intangibles"):
            yield fault_at(
                "depreciation", "does not belong to {kind:name}; leave it out", kind=self.kind
            )


class ServiceFeeReported(ScopedEvent):
    """The fee paid to a service provider. Its costs, recorded as `owner`, count up to the fee."""

    type = "service_fee_reported"
    told_apart_by = "owner"
    german = "Dienstleistungsentgelt gemeldet"
    about = ("year", "owner", "scope")
    example = {"year": 2021, "owner": "Netzservice", "amount": "640000"}

    owner: Name
    amount: PositiveAmount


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

    labels = {
        "financial_assets": Label("Financial assets", "Finanzanlagen"),
        "current_assets": Label("Current assets", "Umlaufvermögen"),
        "special_items_tax": Label("Tax share of special items", "Steueranteil der Sonderposten"),
        "deductible_capital": Label("Deductible capital", "Abzugskapital"),
        "loans": Label("Interest-bearing debt", "Verzinsliches Fremdkapital"),
    }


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
    """A year's value in one of the index series of § 6a StromNEV and GasNEV, all in one base."""

    type = "asset_index_published"
    german = "Indexwert für Tagesneuwerte veröffentlicht"
    about = ("series", "year")
    example = {"series": "sewers", "year": 2021, "value": "100.0"}

    series: Annotated[str, one_of("series", SERIES)]
    year: Year
    value: Annotated[Decimal, number("0.01", "100000", "index points")]
    index_base: Year | None = None

    labels = {"series": Label("Series", "Indexreihe")}


class IndexFactorsPublished(PublicFigure):
    """The index factors that a decision prints for a base `year`. They go before any series."""

    type = "index_factors_published"
    german = "Indexfaktoren für Tagesneuwerte veröffentlicht"
    about = ("year", "mix")
    example = {"year": 2021, "mix": "cables", "factors": {"2004": "1.4000", "2005": "1.4098"}}

    year: Year
    mix: Annotated[str, one_of("mix", MIXES)]
    factors: dict[Year, Annotated[Decimal, number("0.1", "100", "number")]] = Field(min_length=1)

    labels = {
        "mix": Label("Kind of asset", "Anlagenart"),
        "factors": Label("Index factors", "Indexfaktoren"),
    }

    def faults(self) -> Iterator[Fault]:
        for year, factor in self.factors.items():
            if year > self.year:
                yield fault_at(f"factors.{year}", "lies after {year}", year=self.year)
            elif year == self.year and factor != 1:
                yield fault_at(
                    f"factors.{year}", "must be 1, since that is the year of the valuation"
                )
