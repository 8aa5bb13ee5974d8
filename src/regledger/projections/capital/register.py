"""The asset register as figures, and the rates that apply to it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

from regledger import events
from regledger.errors import MissingInput
from regledger.figure import ZERO, Figure, Named, Quantity
from regledger.law import capital_surcharge as law
from regledger.law import depreciation, replacement_value
from regledger.law.asset_groups import Group, find_group
from regledger.law.cost_items import Basis
from regledger.law.network_costs import ReturnRates
from regledger.law.periods import Period, Sector
from regledger.lazy import cached_property
from regledger.notes import Kind, Note, Wording
from regledger.projections.entries import Entry, tag
from regledger.projections.facts import in_order

if TYPE_CHECKING:
    from regledger.projections.network import Network

_UNKNOWN_GROUP = Wording(
    Kind.REMARK,
    "Anlage 1 has no such asset group, so its life is not checked: {items}.",
    "Anlage 1 kennt diese Anlagengruppe nicht; ihre Nutzungsdauer ist ungeprüft: {items}.",
)
_ODD_LIFE = Wording(
    Kind.REMARK,
    "{0}: Anlage 1 gives {1} to {2} years, and the register has {items}.",
    "{0}: Anlage 1 nennt {1} bis {2} Jahre, das Anlagenverzeichnis {items}.",
)
_SHORT_GAS_LIFE = Wording(
    Kind.REMARK,
    "{0}: {items} years is below the {1} of Anlage 1, as the regulator may allow gas networks.",
    "{0}: {items} Jahre liegen unter den {1} der Anlage 1; für Gasnetze kann das zulässig sein.",
)
_PERIODS_RATES = Wording(
    Kind.MISSING,
    "No yearly rates are recorded (capital_rates_set), so the period's stand in for: {items}.",
    "Jährliche Zinssätze sind nicht erfasst; ersatzweise gelten die der Periode für: {items}.",
)
_NO_MULTIPLIER = Wording(
    Kind.MISSING,
    "No trade_tax_multiplier is recorded (cap_determined or balance_sheet_reported); the tax is 0.",
    "Es ist kein Gewerbesteuerhebesatz erfasst; die Gewerbesteuer zählt als 0.",
)


def life_notes(sector: Sector, name: str, lives: Iterable[int | None]) -> Iterator[Note]:
    group = find_group(sector, name)
    if not group:
        yield _UNKNOWN_GROUP(item=name)
        return
    for life in lives:
        if life and sector == "gas" and life < group.lives[0]:
            yield _SHORT_GAS_LIFE(group.name, group.lives[0], item=life)
        elif life and life not in group.lives:
            yield _ODD_LIFE(group.name, group.lives[0], group.lives[-1], item=life)


@dataclass(frozen=True)
class Holding:
    asset: depreciation.Asset
    group: Group
    measure: str | None
    part: str | None


class Additions:
    """One owner's investments of one year."""

    def __init__(self, entry: Entry, sector: Sector) -> None:
        self.entry, self._sector = entry, sector
        self.year: int = entry.data["year"]
        self.owner: str = entry.data.get("owner", "")
        self.is_actual = entry.data["basis"] == "actual"
        self._of = tag(entry.data.get("scope"), self.owner, "" if self.is_actual else "planned")
        self.contributions = entry.optional(
            depreciation.CONTRIBUTIONS, "contributions", of=self._of
        )
        self.under_construction = entry.optional(
            depreciation.UNDER_CONSTRUCTION, "under_construction", of=self._of
        )

    def being_built(self, measure: str) -> Figure:
        path = "measures_under_construction", measure
        return (
            self.entry.optional(depreciation.UNDER_CONSTRUCTION, *path, of=tag(self._of, measure))
            or ZERO
        )

    @cached_property
    def holdings(self) -> list[Holding]:
        return [self._holding(*numbered) for numbered in enumerate(self.entry.data["assets"])]

    def _holding(self, index: int, data: dict[str, Any]) -> Holding:
        group = find_group(self._sector, data["group"]) or Group(data["group"], range(0))
        of = tag(self._of, group.name, index + 1)

        def read(quantity: Quantity, field: str, suffix: str = "") -> Named | None:
            return self.entry.optional(quantity, "assets", index, field, of=tag(of, suffix))

        cost = self.entry.figure(depreciation.ASSET_COST, "assets", index, "cost", of=of)
        cost.notes = frozenset(
            life_notes(self._sector, data["group"], map(data.get, ("useful_life", "new_life")))
        )
        known = read(depreciation.KNOWN_RESIDUAL, "residual_value")
        changed = read(depreciation.USEFUL_LIFE, "new_life", "changed")
        asset = depreciation.Asset(
            self.year,
            cost,
            read(depreciation.USEFUL_LIFE, "useful_life"),
            known and (data["residual_year"], known),
            changed and (data["life_changed_in"], changed),
            data.get("disposed_in"),
        )
        return Holding(asset, group, data.get("measure"), data.get("part"))


class Register:
    def __init__(self, network: "Network") -> None:
        self._network = network
        self._reports: dict[tuple[str, int, str], dict[str, Additions]] = {}
        for entry in in_order(network.facts.all(events.InvestmentsReported)):
            additions = Additions(entry, network.kind.sector)
            key = entry.data.get("scope", "network"), additions.year, additions.owner
            self._reports.setdefault(key, {})[entry.data["basis"]] = additions
        self.index_factor = cache(self._index_factor)
        self.multiplier = cache(self._multiplier)
        self.surcharge_rates = cache(self._surcharge_rates)

    def additions(
        self, years: range, scope: str = "network", prefer: Basis = "actual"
    ) -> list[Additions]:
        return [
            reports.get(prefer) or next(iter(reports.values()))
            for (its_scope, year, _), reports in sorted(self._reports.items())
            if its_scope == scope and year in years
        ]

    def is_under_measure(self, holding: Holding, year: int) -> bool:
        approval = self._network.facts.one(events.InvestmentMeasureApproved, holding.measure)
        return bool(holding.measure) and (not approval or year <= approval.data["last_year"])

    def _rates_entry(self, period: Period, acquired: int | None = None) -> Entry:
        sector, role = self._network.kind
        known = self._network.public.all(events.CapitalRatesSet)
        for about in ((role, acquired), (None, acquired), (role, None), (None, None)):
            entry = known.get((period.number, sector, *about))
            if entry and "debt" in entry.data:
                return entry
        raise MissingInput(
            events.CapitalRatesSet.type, f"capital costs need the equity and debt rates of {period}"
        )

    def _surcharge_rates(self, period: Period, acquired: int) -> law.Rates:
        entry = self._rates_entry(period, acquired)
        own_year = entry.data.get("acquisition_year")
        when: dict[str, Any] = {
            "year": own_year or period.years[0],
            "of": "" if own_year else "period",
        }
        equity: Figure = entry.figure(law.EQUITY_RATE, "equity", **when)
        is_yearly = acquired >= law.YEARLY_RATES_FROM or (
            self._network.kind.role,
            period.number,
        ) == ("transmission", 4)
        if is_yearly and not own_year:
            equity = equity.noting(_PERIODS_RATES(item=acquired))
        return law.Rates(equity, entry.figure(law.DEBT_RATE, "debt", **when))

    def equity_rate(self, period: Period) -> Named:
        entry = self._rates_entry(period)
        return entry.figure(law.EQUITY_RATE, "equity", year=period.years[0], of="period")

    def return_rates(self, period: Period) -> ReturnRates:
        entry = self._rates_entry(period)
        if "equity_old_assets" not in entry.data:
            raise MissingInput(entry.type, f"the rates of {period} lack equity_old_assets")
        fields = {
            law.EQUITY_RATE: "equity",
            law.OLD_EQUITY_RATE: "equity_old_assets",
            law.DEBT_RATE: "debt",
        }
        return ReturnRates(
            *(
                entry.figure(q, name, year=period.years[0], of="period")
                for q, name in fields.items()
            )
        )

    def _multiplier(
        self, period: Period, owner: str, year: int | None = None, scope: str | None = None
    ) -> Figure:
        """The owner's own in that year's balance sheet, else the decision's."""
        facts, year = self._network.facts, year or period.base_year
        sheet = facts.one(events.BalanceSheetReported, year, owner or None, scope)
        for entry, of in (
            (sheet, tag(scope, owner)),
            (facts.one(events.CapDetermined, period.number), "determined"),
        ):
            if entry and "trade_tax_multiplier" in entry.data:
                return entry.figure(
                    law.MULTIPLIER,
                    "trade_tax_multiplier",
                    year=entry.data.get("year", period.base_year),
                    of=of,
                )
        return ZERO.noting(_NO_MULTIPLIER())

    @cached_property
    def _series(self) -> dict[str, dict[int, Named]]:
        series: dict[str, dict[int, Named]] = {}
        for (name, year), entry in self._network.public.all(events.AssetIndexPublished).items():
            series.setdefault(name, {})[year] = entry.figure(
                replacement_value.ASSET_INDEX, "value", of=name
            )
        return series

    def _index_factor(self, mix: str, acquired: int, valued_in: int) -> Named:
        return replacement_value.index_factor(self._series, mix, acquired, valued_in)
