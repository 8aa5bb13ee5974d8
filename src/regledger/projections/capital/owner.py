"""One owner's capital costs in a base year, and as they continue through the period."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

from regledger import events
from regledger.figure import ZERO, Figure, Named, constant, total
from regledger.law import capital_deduction, capital_surcharge, depreciation
from regledger.law import network_costs as law
from regledger.law.periods import Period
from regledger.notes import Kind, Note, Wording
from regledger.projections.capital.register import Holding
from regledger.projections.entries import tag
from regledger.projections.worksheet import Line, words

if TYPE_CHECKING:
    from regledger.projections.network import Network

_NO_SHEET = Wording(
    Kind.MISSING,
    "No balance sheet is recorded for {0} (balance_sheet_reported); {items} has no stocks "
    "but its assets.",
    "Für {0} sind keine Bilanzwerte erfasst; bei {items} zählen nur die Sachanlagen.",
)
_NO_OPENING_SHEET = Wording(
    Kind.MISSING,
    "No balance sheet is recorded for {0} (balance_sheet_reported); the closing one stands "
    "in for {items}.",
    "Für {0} sind keine Bilanzwerte erfasst; bei {items} gilt der Endbestand auch am Jahresanfang.",
)
_VALUATIONS = ("old", "replacement", "new")


class Valued(NamedTuple):
    """Depreciation and mean residual values: old at cost, old at replacement value, and new."""

    depreciation: list[Figure]
    residual: list[Figure]
    lines: list[Line]


@dataclass(frozen=True)
class CapitalCosts:
    capital: law.Capital
    equity: law.EquityReturn
    depreciation: Named
    trade_tax: Named
    debt_interest: Named
    total: Named


class Owner:
    def __init__(
        self,
        network: "Network",
        period: Period,
        year: int,
        scope: str,
        name: str,
        debt_interest: Figure,
    ) -> None:
        self.name, self.of, self._year = name, tag(scope, name), year
        self._register = register = network.register
        self._additions = [a for a in register.additions(range(year + 1), scope) if a.owner == name]
        self.holdings = [
            holding
            for additions in self._additions
            for holding in additions.holdings
            if not register.is_under_measure(holding, period.years[0])
        ]
        about = name or None, None if scope == "network" else scope
        self._sheets = [
            network.facts.one(events.BalanceSheetReported, y, *about) for y in (year - 1, year)
        ]
        self.notes: list[Note] = []
        if not all(self._sheets):
            lacking = _NO_OPENING_SHEET(year - 1, item=name or network.id)
            self.notes.append(
                lacking if self._sheets[1] else _NO_SHEET(year, item=name or network.id)
            )
        self._rates = register.return_rates(period)
        self._multiplier = register.multiplier(period, name, year, about[1])
        self._debt_interest = debt_interest

        self.valued = self.value(self.holdings, year, self.of)
        old, replacement, new = self.valued.residual
        stocks = (a.under_construction for a in self._additions if a.year >= year - 1)
        capital = self._capital(
            (old, replacement, new + total(stock for stock in stocks if stock) / 2),
            self._mean("financial_assets")
            + self._mean("current_assets")
            - self._mean("special_items_tax"),
            self._contributions(year, range(0)),
            (self._mean("deductible_capital") + self._mean("loans")).noting(*self.notes),
            year,
            self.of,
        )
        self.ratio = law.equity_ratio(capital, year, self.of)
        self.base = self._costs(capital, self.valued, year, self.of, None)

    def value(
        self, holdings: Iterable[Holding], year: int, of: str, exempt: range = range(0)
    ) -> Valued:
        """Replacement values are those of the base year. An exempt asset stays as it was then."""
        groups: dict[tuple[str, str], list[depreciation.InYear]] = {}
        for holding in holdings:
            asset, group = holding.asset, holding.group
            if asset.disposed_in is not None and asset.disposed_in > self._year:
                asset = replace(asset, disposed_in=None)
            values = asset.in_year(
                self._year if asset.year in exempt and not holding.measure else year
            )
            groups.setdefault((group.name, "old" if asset.is_old else "new"), []).append(values)
            # What is written off needs no index, however far back the register goes.
            if asset.is_old and values.mean.value:
                factor = (
                    self._register.index_factor(group.mix, asset.year, self._year)
                    if asset.life
                    else 1
                )
                revalued = depreciation.InYear(values.depreciation * factor, values.mean * factor)
                groups.setdefault((group.name, "replacement"), []).append(revalued)
        named = {
            key: (
                law.GROUP_DEPRECIATION(total(v.depreciation for v in listed), year, tag(of, *key)),
                law.GROUP_RESIDUAL(total(v.mean for v in listed), year, tag(of, *key)),
            )
            for key, listed in sorted(groups.items())
        }
        sums = (
            [
                total(pair[side] for key, pair in named.items() if key[1] == kind)
                for kind in _VALUATIONS
            ]
            for side in (0, 1)
        )
        return Valued(
            next(sums),
            next(sums),
            [Line(words(f"{g},", kind), pair) for (g, kind), pair in named.items()],
        )

    def fixed_assets(self, valued: Valued) -> Figure:
        return law.blended(valued.residual[0], valued.residual[1], self.ratio) + valued.residual[2]

    def depreciation_of(self, valued: Valued) -> Figure:
        old, replacement, new = valued.depreciation
        return law.blended(old, replacement, self.ratio) + new

    def continued(self, year: int, exempt: range, variant: str = "") -> CapitalCosts:
        """Anlage 2a: the other stocks keep their share of the necessary assets."""
        of, base = tag(self.of, "continued", variant), self.base
        valued = self.value(self.holdings, year, of, exempt)
        fixed = base.equity.assets - base.capital.other_assets
        scale = self.fixed_assets(valued) / fixed if fixed.value else constant(1)
        capital = self._capital(
            valued.residual,
            base.capital.other_assets * scale,
            self._contributions(year, exempt),
            base.capital.other_capital * scale,
            year,
            of,
        )
        return self._costs(capital, valued, year, of, scale)

    def _mean(self, field: str) -> Figure:
        opening, closing = (
            (sheet and sheet.optional(law.BALANCE_ITEM, field, of=tag(self.of, field))) or ZERO
            for sheet in self._sheets
        )
        if not self._sheets[1]:
            return ZERO
        return (opening + closing) / 2 if self._sheets[0] else closing

    def _contributions(self, year: int, exempt: range) -> Figure:
        return total(
            depreciation.mean_contribution(
                a.contributions, a.year, self._year if a.year in exempt else year
            )
            for a in self._additions
            if a.contributions
        )

    def _capital(
        self,
        fixed: Iterable[Figure],
        assets: Figure,
        contributions: Figure,
        capital: Figure,
        year: int,
        of: str,
    ) -> law.Capital:
        quantities = (
            *(law.OLD_AT_COST, law.OLD_AT_REPLACEMENT, law.NEW_ASSETS),
            *(law.OTHER_ASSETS, law.CONTRIBUTIONS_HELD, law.OTHER_CAPITAL),
        )
        stocks = zip(quantities, (*fixed, assets, contributions, capital), strict=True)
        return law.Capital(*(quantity(stock, year, of) for quantity, stock in stocks))

    def _costs(
        self, capital: law.Capital, valued: Valued, year: int, of: str, scale: Figure | None
    ) -> CapitalCosts:
        equity = law.equity_return(capital, self.ratio, self._rates, year, of)
        written_off = law.DEPRECIATION(self.depreciation_of(valued), year, of)
        tax = law.TRADE_TAX(capital_surcharge.trade_tax(equity.amount, self._multiplier), year, of)
        interest = capital_deduction.DEBT_INTEREST(
            self._debt_interest * scale if scale else self._debt_interest, year, of
        )
        together = capital_deduction.CAPITAL_COSTS(
            total([written_off, equity.amount, tax, interest]), year, of
        )
        return CapitalCosts(capital, equity, written_off, tax, interest, together)
