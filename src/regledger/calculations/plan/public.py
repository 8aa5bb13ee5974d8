"""The public figures that are not published yet."""

from contextlib import suppress
from decimal import Decimal
from functools import cache, partial

from regledger import events
from regledger.calculations.capital.register import register_of
from regledger.calculations.plan.draft import Draft
from regledger.calculations.transfers.holder import Member
from regledger.errors import Unanswerable
from regledger.events.base import PUBLIC
from regledger.figures import EXACT, Figure, Named, constant, rounded, total
from regledger.law.account_rate import YEARS_IN_MEAN
from regledger.law.capital.surcharge import implied_bond_yield
from regledger.law.price_index import PRICE_INDEX
from regledger.projections.entries import Entry
from regledger.projections.typed import figure_of

_INDEX_LAG = 2


def carry_forward(draft: Draft) -> None:
    _price_index(draft)
    _interest(draft)
    _period_figures(draft)


def _price_index(draft: Draft) -> None:
    known = draft.real.public.all(events.PriceIndexPublished)
    last, base = max((key for key in known if (key[0] - 1, key[1]) in known), default=(0, 0))
    if not last:
        return
    index: Figure = figure_of(PRICE_INDEX, known[last, base].fact.value, of=f"{base} = 100")
    rise = index / known[last - 1, base].fact.value - 1
    for year in range(last + 1, draft.years.stop - _INDEX_LAG):
        rate = draft.assume("inflation", year, partial(rounded, rise.value, 4))
        if published := known.get((year, base)):
            index = figure_of(PRICE_INDEX, published.fact.value, of=f"{base} = 100")
            continue
        index = PRICE_INDEX((index * (1 + rate)).round(1), year, "forecast")
        draft.add(PUBLIC, events.PriceIndexPublished, year=year, index_base=base, value=index)


def _interest(draft: Draft) -> None:
    """Adds an assumed bond yield to the draft for each year after the last known rate or yield.

    The account's rate is a mean of ten yields. Where older ones are not known, the last known rate
    stands in for them, and the resulting rate is added as well.
    """
    public, sector = draft.real.public, draft.real.kind.sector
    yields = {year: entry for (year,), entry in public.all(events.BondYieldPublished).items()}
    rates = {year for (year,) in public.all(events.AccountRatePublished)}
    if not rates and not yields:
        return
    yearly: dict[int, Entry[events.CapitalRatesSet]] = {
        acquired: entry
        for (_, its_sector, _, acquired), entry in public.all(events.CapitalRatesSet).items()
        if acquired and its_sector == sector and acquired < draft.years.start
    }
    last = max([*rates, *yields])
    last_rate = public.account_rate(last)

    def default() -> Decimal:
        if yields and max(yields) >= max(yearly, default=0):
            return yields[max(yields)].fact.rate
        if yearly:
            return implied_bond_yield(constant(yearly[max(yearly)].fact.equity)).value
        return EXACT.plus(last_rate.value)

    known: dict[int, Figure] = {y: found for y in yields if (found := public.bond_yield(y))}
    for year in range(last + 1, draft.years.stop):
        known[year] = draft.assume("bond_yield", year, default)
        draft.add(PUBLIC, events.BondYieldPublished, year=year, rate=known[year])
        span = range(year + 1 - YEARS_IN_MEAN, year + 1)
        if any(each not in known for each in span):
            parts = (known[each].round(3) if each in known else last_rate for each in span)
            mean = (total(parts) / YEARS_IN_MEAN).round(4)
            draft.add(PUBLIC, events.AccountRatePublished, year=year, rate=mean)


def _lead(draft: Draft) -> Member:
    """Returns the network whose rates of period 4 go on: its own, or a new operator's first."""
    members = draft.real.members
    decided = (m for m in members if m.facts.one(events.CapDetermined, draft.fourth.number))
    return next(decided, members[0])


def productivity_factor(draft: Draft) -> Figure | Decimal:
    """Returns the productivity factor of period 5 as it is set, or else as assumed."""
    known, sector = draft.real.public.all(events.ProductivityFactorSet), draft.real.kind.sector
    if entry := known.get((draft.fifth.number, sector)):
        return entry.fact.rate

    def default() -> Decimal:
        of_lead = _lead(draft).network.public.all(events.ProductivityFactorSet)
        if before := of_lead.get((draft.fourth.number, sector)):
            return before.fact.rate
        decisions = (m.facts.one(events.CapDetermined, 4) for m in draft.real.members)
        return next(filter(None, decisions)).fact.productivity_factor

    return draft.for_period("productivity_factor", default)


def _period_figures(draft: Draft) -> None:
    real, about = draft.real, {"period": draft.fifth.number, "sector": draft.real.kind.sector}
    is_decided = any(m.facts.one(events.CapDetermined, draft.fifth.number) for m in real.members)
    if not (is_decided or tuple(about.values()) in real.public.all(events.ProductivityFactorSet)):
        rate = partial(productivity_factor, draft)
        draft.add(PUBLIC, events.ProductivityFactorSet, **about, rate=rate)
    known = real.public.all(events.CapitalRatesSet)
    if any((*about.values(), role, None) in known for role in (None, real.kind.role)):
        return

    @cache
    def assumed(name: str) -> Named:
        def default() -> Decimal:
            rates = register_of(real).rates.of_period(_lead(draft), draft.fifth)
            return (rates.equity if name == "equity" else rates.debt).value

        return draft.for_period(name, default)

    rates = {name: partial(assumed, name) for name in ("equity", "debt")}
    draft.add(PUBLIC, events.CapitalRatesSet, **about, **rates)
    budgets = (member.facts.all(events.InvestmentBudgetSet) for member in real.members)
    if draft.fifth.years[0] < draft.years.stop and (not register_of(real).is_empty or any(budgets)):
        # They are listed even where another plan has already worked out the surcharges.
        with suppress(Unanswerable):
            assumed("equity"), assumed("debt")
