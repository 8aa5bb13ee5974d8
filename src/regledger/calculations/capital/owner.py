"""One owner's capital costs in a base year, and as they continue through the period."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from regledger.calculations.capital.books import Books
from regledger.calculations.capital.register import Holding
from regledger.calculations.capital.stated import Stated
from regledger.figures import Figure, Named, constant, tag, total
from regledger.law import periods
from regledger.law.capital import deduction, surcharge
from regledger.law.capital import network_costs as law
from regledger.law.capital.depreciation import FIRST_NEW_YEAR, InYear

_VALUATIONS = ("old", "replacement", "new")


class Valued(NamedTuple):
    """Depreciation and mean residual values: old at cost, old at replacement value, and new."""

    depreciation: list[Figure]
    residual: list[Figure]
    # Both for each asset group and valuation.
    groups: dict[tuple[str, str], tuple[Named, Named]]


@dataclass(frozen=True)
class CapitalCosts:
    capital: law.Capital
    equity: law.EquityReturn
    depreciation: Named
    trade_tax: Named
    debt_interest: Named
    total: Named


class Owner:
    def __init__(self, books: Books, debt_interest: Figure) -> None:
        self.books, self.name, self.of, self._year = books, books.name, books.of, books.year
        rates, year = books.register.rates, books.year
        self._rates = (rates.of_period if books.period.is_assumed else rates.on_equity)(
            books.keeper, books.period
        )
        self.multiplier = rates.multiplier(
            books.keeper, books.period, books.owner, year, books.scope
        )
        self._debt_interest = debt_interest

        self.valued = self.value(books.counted, books.stated_assets, year, self.of)
        old, replacement, new = self.valued.residual
        deductible = ("special_items_tax", "deductible_capital", "loans")
        capital = self._capital(
            (old, replacement, new + books.under_construction),
            books.mean("financial_assets") + books.mean("current_assets"),
            books.contributions(year, range(0)),
            total(map(books.mean, deductible)).noting(*books.notes),
            year,
            self.of,
        )
        self.ratio = (
            law.EQUITY_RATIO(self._rates.equity_share, year, self.of)
            if isinstance(self._rates, surcharge.Rates)
            else law.equity_ratio(capital, year, self.of)
        )
        self.base = self._costs(capital, self.valued, year, self.of, None)

    def value(
        self,
        holdings: Iterable[Holding],
        stated: Sequence[Stated],
        year: int,
        of: str,
        exempt: range = range(0),
    ) -> Valued:
        """Values an owner's assets for a year, group by group.

        Replacement values are those of the base year. An exempt asset stays as it was then.
        """
        groups: dict[tuple[str, str], list[InYear]] = {}

        def add(name: str, acquired: int, values: InYear, revalued: InYear | None) -> None:
            is_old = acquired < FIRST_NEW_YEAR
            groups.setdefault((name, "old" if is_old else "new"), []).append(values)
            if is_old and revalued:
                groups.setdefault((name, "replacement"), []).append(revalued)

        for holding in holdings:
            asset = holding.asset
            is_exempt = asset.year in exempt and not holding.measure
            values = self.books.in_year(holding, self._year if is_exempt else year)
            # What is written off needs no index, however far back the register goes.
            factor = self.factor(holding) if asset.is_old and values.mean.value else None
            revalued = InYear(*(value * factor for value in values)) if factor else None
            add(holding.group.name, asset.year, values, revalued)
        for row in stated:
            when = self._year if row.acquired in exempt else year
            add(row.label, row.acquired, row.in_year(when), row.revalued(when))
        named = {
            key: (
                law.GROUP_DEPRECIATION(total(v.depreciation for v in listed), year, tag(of, *key)),
                law.GROUP_RESIDUAL(total(v.mean for v in listed), year, tag(of, *key)),
            )
            for key, listed in sorted(groups.items())
        }
        by_kind = [[pair for key, pair in named.items() if key[1] == kind] for kind in _VALUATIONS]
        written_off = [total(amount for amount, _ in pairs) for pairs in by_kind]
        residual = [total(mean for _, mean in pairs) for pairs in by_kind]
        return Valued(written_off, residual, named)

    def fixed_assets(self, valued: Valued) -> Figure:
        return law.blended(valued.residual[0], valued.residual[1], self.ratio) + valued.residual[2]

    def depreciation_of(self, valued: Valued) -> Figure:
        old, replacement, new = valued.depreciation
        return law.blended(old, replacement, self.ratio) + new

    def continued(self, year: int, exempt: range, variant: str = "") -> CapitalCosts:
        """Returns the base year's capital costs as they continue into a later year.

        By Anlage 2a, the other assets and the other capital keep their share of the necessary
        assets. What was acquired in an `exempt` year stays at its value of the base year.
        """
        of, base = tag(self.of, "continued", variant), self.base
        valued = self.value(self.books.counted, self.books.stated_assets, year, of, exempt)
        fixed = base.equity.assets - base.capital.other_assets
        scale = self.fixed_assets(valued) / fixed if fixed.value else constant(1)
        capital = self._capital(
            valued.residual,
            base.capital.other_assets * scale,
            self.books.contributions(year, exempt),
            base.capital.other_capital * scale,
            year,
            of,
        )
        return self._costs(capital, valued, year, of, scale)

    @property
    def disposals(self) -> Named | None:
        """What had gone since the base year before is in no later cap, unless it enters here.
        The old caps pay for it until their period ends; a fifth of the rest is a yearly expense."""
        books = self.books
        if books.period.number == 1 or books.period.base_year != self._year:
            return None
        since = periods.period(books.keeper.network.kind.sector, books.period.number - 1).base_year
        left = []
        for holding in books.holdings:
            asset = holding.asset
            if asset.life and since < (asset.disposed_in or 0) <= self._year:
                value = asset.residual(books.period.years[0] - 1)
                if asset.is_old and value.value:
                    value = law.blended(value, value * self.factor(holding), self.ratio)
                left.append(value)
        years = len(books.period.years)
        return law.DISPOSALS(total(left) / years, self._year, self.of) if left else None

    def factor(self, holding: Holding) -> Figure:
        """Returns what turns an old asset's cost into its replacement value."""
        if holding.kind != "fixed_assets":
            return constant(1)
        books = self.books
        return books.register.rates.index_factor(holding.group.mix, holding.asset.year, self._year)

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
        if isinstance(self._rates, surcharge.Rates):
            equity, on_debt = law.weighted_return(capital, self.ratio, self._rates, year, of)
        else:
            equity = law.equity_return(capital, self.ratio, self._rates, year, of)
            on_debt = self._debt_interest * scale if scale else self._debt_interest
        written_off = law.DEPRECIATION(self.depreciation_of(valued), year, of)
        tax = law.TRADE_TAX(surcharge.trade_tax(equity.amount, self.multiplier), year, of)
        interest = deduction.DEBT_INTEREST(on_debt, year, of)
        together = deduction.CAPITAL_COSTS(
            total([written_off, equity.amount, tax, interest]), year, of
        )
        return CapitalCosts(capital, equity, written_off, tax, interest, together)
