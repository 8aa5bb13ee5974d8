"""The public figures as one network sees them."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from functools import cache
from typing import TypeVar

from regledger.events import (
    AccountRatePublished,
    BondYieldPublished,
    PeriodRulesSet,
    PriceIndexPublished,
    ProductivityFactorSet,
    SimplifiedEfficiencySet,
)
from regledger.events.base import EVENT_TYPES, PUBLIC, EventData
from regledger.figures import Figure, Named, Quantity, constant
from regledger.law import account_rate, price_index, ramen
from regledger.law.periods import LAST_PERIOD, PERIODS, Period, Sector
from regledger.law.productivity import PRODUCTIVITY_FACTOR, productivity_term
from regledger.projections.entries import About, Entry
from regledger.projections.facts import Facts
from regledger.projections.typed import figure_if_given, figure_of
from regledger.runtime.lazy import cached_property

M = TypeVar("M", bound=EventData)
_PUBLIC_TYPES = [model for model in EVENT_TYPES.values() if model.home == PUBLIC]


class Public:
    """`layers` are the public stream, and then a network's own where it overrides a figure."""

    def __init__(self, *layers: Facts) -> None:
        self._layers = layers
        # Most networks share one instance, so these are worked out once for all of them.
        self.adjusted_ratio = self._ratio(price_index.adjusted_ratio)
        self.determined_ratio = self._ratio(price_index.determined_ratio)
        self.productivity_term = cache(self._productivity_term)
        self.account_rate = cache(self._account_rate)

    def for_network(self, own: Facts) -> "Public":
        overrides = any(own.all(model) for model in _PUBLIC_TYPES)
        return Public(*self._layers, own) if overrides else self

    def all(self, model: type[M]) -> dict[About, Entry[M]]:
        return {entry.about: entry for layer in self._layers for entry in layer.all(model)}

    def _productivity_term(self, sector: Sector, period: Period, year: int) -> Named | None:
        entry = self.all(ProductivityFactorSet).get((period.number, sector))
        rate = entry and figure_of(PRODUCTIVITY_FACTOR, entry.fact.rate, period.years[0])
        return rate and productivity_term(rate, period, year)

    def simplified_efficiency(self, sector: Sector, period: Period) -> Decimal | None:
        entry = self.all(SimplifiedEfficiencySet).get((period.number, sector))
        return entry.fact.efficiency if entry else None

    def rule(self, name: str, sector: Sector) -> Named:
        """Returns a parameter of period 5 as it is recorded, or else as we assume it."""
        quantity, rule = ramen.PARAMETERS[name], ramen.RULES[name]
        year, entry = PERIODS[sector][-1].years[0], self._rules(sector)
        assert rule.value is not None
        recorded = entry and figure_if_given(quantity, getattr(entry.fact, name), year)
        return recorded or quantity(constant(rule.value).noting(rule.note), year)

    def passed_items(self, sector: Sector) -> list[str]:
        """Returns the costs that pass through in period 5, if the user has named them."""
        entry = self._rules(sector)
        return entry.fact.passed_items if entry else []

    def _rules(self, sector: Sector) -> Entry[PeriodRulesSet] | None:
        return self.all(PeriodRulesSet).get((LAST_PERIOD, sector))

    def price_change(self, year: int, known_by: date) -> Figure:
        return price_index.yearly_change(self._index_bases, year, known_by)

    def bond_yield(self, year: int) -> Named | None:
        return self._rates[1].get(year)

    def _ratio(self, rule: Callable[..., Named]) -> Callable[[Period, int], Named]:
        return cache(lambda period, year: rule(self._index_bases, period, year))

    @cached_property
    def _index_bases(self) -> dict[int, dict[int, price_index.Published]]:
        # A correction keeps the day of the first publication, which decides the index base.
        first_on: dict[About, str] = {}
        for layer in self._layers:
            for entry in layer.entries:
                if entry.type == PriceIndexPublished.type:
                    day = entry.occurred_on
                    first_on[entry.about] = min(day, first_on.get(entry.about, day))
        bases: dict[int, dict[int, price_index.Published]] = {}
        for (year, base), entry in self.all(PriceIndexPublished).items():
            value = figure_of(price_index.PRICE_INDEX, entry.fact.value, of=f"{base} = 100")
            day_known = date.fromisoformat(first_on[entry.about])
            bases.setdefault(base, {})[year] = price_index.Published(value, day_known)
        return bases

    @cached_property
    def _rates(self) -> tuple[dict[int, Named], dict[int, Named]]:
        def series(
            model: type[AccountRatePublished | BondYieldPublished], quantity: Quantity
        ) -> dict[int, Named]:
            return {
                year: figure_of(quantity, e.fact.rate) for (year,), e in self.all(model).items()
            }

        return (
            series(AccountRatePublished, account_rate.PUBLISHED_RATE),
            series(BondYieldPublished, account_rate.BOND_YIELD),
        )

    def _account_rate(self, year: int) -> Named:
        return account_rate.account_rate(*self._rates, year)
