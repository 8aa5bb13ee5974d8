"""The rates, the tax multiplier and the index factors that apply to a register."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Literal

from regledger import events
from regledger.calculations.network import Network, Reporter
from regledger.errors import MissingInput, Unanswerable
from regledger.events.base import PUBLIC
from regledger.figures import ZERO, Asked, Figure, Kind, Named, Quantity, Wording, tag
from regledger.law.capital import replacement_value
from regledger.law.capital import surcharge as law
from regledger.law.capital.network_costs import ReturnRates
from regledger.law.periods import PERIODS, Period
from regledger.law.ramen import RULES
from regledger.projections.entries import Entry, unless_default
from regledger.projections.typed import figure_of
from regledger.runtime.lazy import cached_property

_PERIODS_EQUITY = Wording(
    Kind.MISSING,
    "No yearly equity rate is recorded (capital_rates_set or bond_yield_published), so the "
    "period's stands in for: {items}.",
)
_PERIODS_DEBT = Wording(
    Kind.MISSING,
    "No yearly debt rate is recorded (capital_rates_set), so the period's stands in for: {items}.",
)
_FROM_YIELD = Wording(
    Kind.UNCONFIRMED,
    "The yearly equity rate is worked out from the bond yield, with a tax factor that is "
    "unconfirmed, until it is recorded (capital_rates_set): {items}.",
)
_EARLIER_RATES = Wording(
    Kind.MISSING,
    "The rates of period 5 are not recorded (capital_rates_set); those of period 4 stand in.",
)
_EARLIER_MULTIPLIER = Wording(
    Kind.MISSING,
    "No trade_tax_multiplier is recorded for period 5; that of period 4 stands in.",
    Asked(events.CapDetermined.type),
)
_NO_MULTIPLIER = Wording(
    Kind.MISSING,
    "No trade_tax_multiplier is recorded (cap_determined or balance_sheet_reported); the tax is 0.",
)

RatesEntry = Entry[events.CapitalRatesSet]
RateField = Literal["equity", "equity_old_assets", "debt"]


class Rates:
    """A network's own rates, as after a won appeal, go before the public ones."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self.index_factor = cache(self._index_factor)
        self.multiplier = cache(self._multiplier)
        self.for_surcharge = cache(self._for_surcharge)
        self.for_measure = cache(self._for_measure)

    def _entries(
        self, reporter: Reporter, period: Period, acquired: int | None
    ) -> Iterator[RatesEntry]:
        sector, role = reporter.network.kind
        known = reporter.network.public.all(events.CapitalRatesSet)
        found = (known.get((period.number, sector, each, acquired)) for each in (role, None))
        # The network's own go before the public ones, and then those for its role.
        return iter(sorted(filter(None, found), key=lambda entry: entry.row.stream == PUBLIC))

    def _of_period(
        self, reporter: Reporter, period: Period, quantity: Quantity, field: RateField
    ) -> Named:
        for entry in self._entries(reporter, period, None):
            if entry.fact.debt is not None:
                if getattr(entry.fact, field) is None:
                    raise MissingInput(
                        entry.type,
                        "the rates of {period} lack {field:name}",
                        period=period.title,
                        field=field,
                    )
                return _rate(entry, reporter, quantity, field, period.years[0], "period")
        if period.is_assumed:
            before = self._of_period(reporter, _before(reporter, period), quantity, field)
            of = tag(reporter.tag, "period")
            return quantity(before.noting(_EARLIER_RATES()), period.years[0], of)
        raise MissingInput(
            events.CapitalRatesSet.type,
            "capital costs need the equity and debt rates of {period}",
            period=period.title,
        )

    def equity(self, reporter: Reporter, period: Period) -> Named:
        return self._of_period(reporter, period, law.EQUITY_RATE, "equity")

    def on_equity(self, reporter: Reporter, period: Period) -> ReturnRates:
        return ReturnRates(
            self.equity(reporter, period),
            self._of_period(reporter, period, law.OLD_EQUITY_RATE, "equity_old_assets"),
            self._of_period(reporter, period, law.DEBT_RATE, "debt"),
        )

    def of_period(self, reporter: Reporter, period: Period) -> law.Rates:
        """Returns the period's rates. In period 5 they make one weighted rate for all capital."""
        debt = self._of_period(reporter, period, law.DEBT_RATE, "debt")
        rates = law.Rates(self.equity(reporter, period), debt)
        if not period.is_assumed:
            return rates
        share = reporter.network.public.rule("equity_share", reporter.network.kind.sector)
        return rates._replace(equity_share=share.noting(RULES["capital"].note))

    def _for_surcharge(self, reporter: Reporter, period: Period, acquired: int) -> law.Rates:
        """Returns the rates of § 10a Abs. 7 for the assets of one year.

        An unconfirmed yearly equity rate gives way to the yield that it should come from.
        """
        entry = next(self._entries(reporter, period, acquired), None)
        if period.is_assumed:
            own = entry and _rate(entry, reporter, law.EQUITY_RATE, "equity", acquired)
            rates = self.of_period(reporter, period)
            debt = self._debt(reporter, period, acquired, is_yearly=False)
            return rates._replace(equity=own or rates.equity, debt=debt)
        is_yearly = acquired >= law.YEARLY_RATES_FROM
        mean_yield = reporter.network.public.bond_yield(acquired) if is_yearly else None
        equity: Figure
        if mean_yield and (not entry or entry.fact.unconfirmed):
            rate = law.yearly_equity_rate(mean_yield).noting(_FROM_YIELD(item=acquired))
            equity = law.EQUITY_RATE(rate, acquired, reporter.tag)
        elif entry:
            equity = _rate(entry, reporter, law.EQUITY_RATE, "equity", acquired)
        else:
            lacking = [_PERIODS_EQUITY(item=acquired)] if is_yearly else []
            equity = self.equity(reporter, period).noting(*lacking)
        return law.Rates(equity, self._debt(reporter, period, acquired, is_yearly=is_yearly))

    def _for_measure(self, reporter: Reporter, period: Period, acquired: int) -> law.Rates:
        """Returns a measure's rates. The yearly equity rate holds for the surcharge alone."""
        debt = self._debt(reporter, period, acquired, is_yearly=False)
        return law.Rates(self.equity(reporter, period), debt)

    def _debt(
        self, reporter: Reporter, period: Period, acquired: int, *, is_yearly: bool
    ) -> Figure:
        for entry in self._entries(reporter, period, acquired):
            if entry.fact.debt is not None:
                return _rate(entry, reporter, law.DEBT_RATE, "debt", acquired)
        # § 10a Abs. 7 gives transmission a yearly one.
        is_yearly |= (reporter.network.kind.role, period.number) == ("transmission", 4)
        lacking = [_PERIODS_DEBT(item=acquired)] if is_yearly else []
        return self._of_period(reporter, period, law.DEBT_RATE, "debt").noting(*lacking)

    def _multiplier(
        self,
        reporter: Reporter,
        period: Period,
        owner: str,
        year: int | None = None,
        scope: str = "network",
    ) -> Figure:
        """Returns the owner's own multiplier in that year's balance sheet, else the decision's."""
        year, own_scope = year or period.base_year, unless_default(scope)
        for each in self._with_multiplier(reporter, period):
            sheet = each.facts.find(events.BalanceSheetReported, year, owner or None, own_scope)
            if sheet and sheet.trade_tax_multiplier is not None:
                of = tag(each.tag, own_scope, owner)
                return figure_of(law.MULTIPLIER, sheet.trade_tax_multiplier, year, of)
            decision = each.facts.find(events.CapDetermined, period.number)
            if decision and decision.trade_tax_multiplier is not None:
                of = tag(each.tag, "determined")
                return figure_of(
                    law.MULTIPLIER, decision.trade_tax_multiplier, period.base_year, of
                )
        if period.is_assumed:
            # The first surcharge of a period is applied for long before its decision.
            before = self.multiplier(reporter, _before(reporter, period), owner, None, scope)
            return (
                before.noting(*reporter.notes([_EARLIER_MULTIPLIER()])) if before.value else before
            )
        return ZERO.noting(*reporter.notes([_NO_MULTIPLIER()]))

    def _with_multiplier(self, reporter: Reporter, period: Period) -> Sequence[Reporter]:
        """Returns those whose entries may give the multiplier, in the order of asking."""
        return [reporter]

    def _with_indices(self) -> Sequence[Reporter]:
        """Returns those whose asset indices count. The first goes before the others."""
        return [self._network.own]

    @cached_property
    def _series(self) -> dict[str, dict[int, Named]]:
        entries: dict[tuple[str, int], Entry[events.AssetIndexPublished]] = {}
        for reporter in reversed(self._with_indices()):
            entries |= reporter.network.public.all(events.AssetIndexPublished)
        series: dict[str, dict[int, Named]] = {}
        bases: dict[str, int] = {}
        for (name, year), entry in entries.items():
            if (base := entry.fact.index_base) and bases.setdefault(name, base) != base:
                raise Unanswerable(
                    "The series {name:name} has values in the bases {one} = 100 and {other} = "
                    "100. Import it again in one base.",
                    name=name,
                    one=bases[name],
                    other=base,
                )
            value = figure_of(replacement_value.ASSET_INDEX, entry.fact.value, of=name)
            series.setdefault(name, {})[year] = value
        return series

    def _index_factor(self, mix: str, acquired: int, valued_in: int) -> Named:
        for reporter in self._with_indices():
            entry = reporter.network.public.all(events.IndexFactorsPublished).get((valued_in, mix))
            if entry and acquired in entry.fact.factors:
                quantity, of = replacement_value.INDEX_FACTOR, tag(mix, acquired)
                return figure_of(quantity, entry.fact.factors[acquired], of=of)
        return replacement_value.index_factor(self._series, mix, acquired, valued_in)


def _before(reporter: Reporter, period: Period) -> Period:
    return PERIODS[reporter.network.kind.sector][period.number - 2]


def _rate(
    entry: RatesEntry,
    reporter: Reporter,
    quantity: Quantity,
    field: RateField,
    year: int,
    of: str = "",
) -> Named:
    whose = reporter.tag if entry.row.stream == reporter.id else ""
    return figure_of(quantity, getattr(entry.fact, field), year, tag(whose, of))
