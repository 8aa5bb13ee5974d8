"""§ 10a ARegV: the capital cost surcharge from the register, by acquisition year and group."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from regledger import events
from regledger.calculations.capital import surcharge_notes
from regledger.calculations.capital.register import Additions, Holding, Register, register_of
from regledger.calculations.network import Network, Reporter, memoised, replaceable
from regledger.errors import MissingInput, NoRuleInForce, Unanswerable
from regledger.events.base import EventData
from regledger.events.labels import words
from regledger.figures import ZERO, Named, Note, tag, total
from regledger.law import periods
from regledger.law.account import SETTLED_SURCHARGE
from regledger.law.capital import depreciation
from regledger.law.capital import surcharge as law
from regledger.law.capital.asset_groups import is_of_the_network
from regledger.law.capital.depreciation import InYear
from regledger.law.periods import Period
from regledger.projections.entries import Entry
from regledger.projections.typed import figure_of
from regledger.words import Text, Word


class Costs(NamedTuple):
    depreciation: Named
    base: Named
    interest: Named
    trade_tax: Named


@dataclass(frozen=True)
class Surcharge:
    amount: Named
    totals: Costs
    # By acquisition year: its lines, and their sum.
    years: dict[int, tuple[list[tuple[Word, Costs]], Costs]]
    # Whether every owner has a report for every year, and whether all of those are actual.
    is_whole: bool
    is_actual: bool
    # The reports that count, each with the assets that do.
    assets: list[tuple[Additions, list[Holding]]]


class Investments(NamedTuple):
    """What was invested after the base year, up to the year of the surcharge."""

    reports: list[Additions]
    # Whether no year is missing that the true-up must wait for.
    is_whole: bool
    notes: list[Note]


class _Position(NamedTuple):
    """One line of the surcharge: its depreciation, and the mean value that earns interest."""

    acquired: int
    source: Additions
    name: Word
    values: InYear


def compute(network: Network, year: int) -> Surcharge:
    """Works out a year's surcharge, or raises the reason why there is none."""
    require_surcharge(network, year)
    return from_investments(network, year, investments_for(network, year))


def from_investments(network: Network, year: int, invested: Investments) -> Surcharge:
    """Returns the surcharge: the depreciation, interest and trade tax of all positions (Abs. 3)."""
    register, period = register_of(network), periods.period_of(network.kind.sector, year)
    _require_reports(invested, period, year)
    counted = _counted(register, invested.reports, period, year)
    lines: dict[int, list[tuple[Word, Costs]]] = defaultdict(list)
    for position in _positions(register, counted, year):
        lines[position.acquired].append(_line(register, position, period, year))
    years = {
        acquired: (listed, _summed((costs for _, costs in listed), year, tag(acquired, "total")))
        for acquired, listed in sorted(lines.items())
    }
    totals = _summed((summed for _, summed in years.values()), year, "", rounded=True)
    amount = totals.depreciation + totals.interest + totals.trade_tax

    notes = [*invested.notes, *surcharge_notes.on_reports(register, invested.reports, period, year)]
    unreported = list(surcharge_notes.on_silent_owners(register, invested.reports, period))
    is_whole = invested.is_whole and not unreported
    is_actual = is_whole and all(each.is_actual for each in invested.reports)
    computed = law.COMPUTED(amount.noting(*notes, *unreported), year)
    return Surcharge(computed, totals, years, is_whole, is_actual, counted)


def _line(register: Register, position: _Position, period: Period, year: int) -> tuple[Word, Costs]:
    """Returns a position's label and costs.

    By Abs. 4, 7 and 8, interest is due on the position's mean value, and trade tax on the equity's
    part of that interest.
    """
    acquired, source, name, values = position
    owner = source.reporter.whose(source.owner)
    of = tag(acquired, owner, name.en if isinstance(name, Text) else name)
    rates = register.rates.for_surcharge(source.reporter, period, acquired)
    multiplier = register.rates.multiplier(source.reporter, period, source.owner)
    base = law.INTEREST_BASE(values.mean, year, of)
    costs = Costs(
        law.DEPRECIATION(values.depreciation, year, of),
        base,
        law.INTEREST(law.interest(base, rates), year, of),
        law.TRADE_TAX(law.trade_tax_on(base, rates, multiplier), year, of),
    )
    return words(name, owner and f"({owner})"), costs


def _positions(
    register: Register, counted: list[tuple[Additions, list[Holding]]], year: int
) -> Iterator[_Position]:
    """Yields the positions of Abs. 5 and 6.

    They are each group of assets, the contributions with a negative value, and the assets under
    construction.
    """
    stocks: dict[tuple[Reporter, str], tuple[Additions, list[Named]]] = {}
    for report, holdings in counted:
        for name, group in sorted(_by_group(holdings).items()):
            values = [holding.asset.in_year(year) for holding in group]
            summed = InYear(total(v.depreciation for v in values), total(v.mean for v in values))
            yield _Position(report.year, report, name, summed)
        if contributions := register.contributions(report, year):
            mean = depreciation.mean_contribution(contributions, report.year, year)
            title = depreciation.CONTRIBUTIONS.title
            yield _Position(report.year, report, title, InYear(ZERO, -mean))
        # The stocks at the end of this year and the last give the year's mean.
        if report.year >= year - 1 and (closing := register.under_construction(report, year)):
            stocks.setdefault((report.reporter, report.owner), (report, []))[1].extend(closing)
    for report, closing in stocks.values():
        title = depreciation.UNDER_CONSTRUCTION.title
        yield _Position(year, report, title, InYear(ZERO, total(closing) / 2))


def _counted(
    register: Register, reports: list[Additions], period: Period, year: int
) -> list[tuple[Additions, list[Holding]]]:
    """Returns the reports that count, each with its assets that do, group by group."""
    counted = []
    for report in reports:
        if register.is_only_provider(report, period.base_year):
            continue
        has_fee = register.is_provider(report.reporter, report.owner, period.base_year)
        holdings = [
            holding
            for holding in report.holdings
            if not register.is_under_measure(report.reporter, holding.measure, year)
            and register.has_part(report.reporter, holding.part, year)
            and (is_of_the_network(holding.group) or not has_fee)
        ]
        counted.append((report, [each for group in _by_group(holdings).values() for each in group]))
    return counted


def _by_group(holdings: list[Holding]) -> dict[str, list[Holding]]:
    groups: dict[str, list[Holding]] = {}
    for holding in holdings:
        groups.setdefault(holding.group.name, []).append(holding)
    return groups


def _summed(rows: Iterable[Costs], year: int, of: str, *, rounded: bool = False) -> Costs:
    sums = [total(column) for column in zip(*rows, strict=True)] or [ZERO] * 4
    quantities = law.DEPRECIATION, law.INTEREST_BASE, law.INTEREST, law.TRADE_TAX
    return Costs(
        *(q(s.round() if rounded else s, year, of) for q, s in zip(quantities, sums, strict=True))
    )


@replaceable
def investments_for(network: Network, year: int) -> Investments:
    register, period = register_of(network), periods.period_of(network.kind.sector, year)
    span = range(period.base_year + 1, year + 1)
    reports = register.additions(span)
    gaps = set(span).difference(report.year for report in reports)
    notes = [surcharge_notes.NO_INVESTMENTS(item=gap) for gap in gaps]
    notes += surcharge_notes.on_labels(
        register, register.additions(range(year + 1)), set(), year, period
    )
    return Investments(reports, not gaps, notes)


def require_surcharge(network: Network, year: int) -> None:
    period = periods.period_of(network.kind.sector, year)
    if not periods.CAPITAL_COSTS.covers(network.kind.role, "regular", period):
        raise NoRuleInForce(
            "{kind} has no capital cost surcharge in {period}.",
            kind=network.kind.title,
            period=period.title,
        )
    network.require_present(year)


def _require_reports(invested: Investments, period: Period, year: int) -> None:
    if not invested.reports:
        raise MissingInput(
            events.InvestmentsReported.type,
            "the surcharge of {year} needs the investments of {first} to {year}",
            year=year,
            first=period.base_year + 1,
        )


@memoised
def surcharge_if_known(network: Network, year: int) -> Surcharge | None:
    """Returns the surcharge like `compute`, or None if it cannot be worked out.

    The cap and the account can be given without it.
    """
    if register_of(network).is_empty:
        return None
    with suppress(Unanswerable):
        return compute(network, year)
    return None


def surcharge_forecast(network: Network, year: int) -> Named | None:
    """Returns the surcharge by the register, for a year that has no approved one."""
    if is_recorded(network, events.CapitalSurchargeApproved, year):
        return None
    ours = surcharge_if_known(network, year)
    return ours.amount if ours else None


@replaceable
def settled(network: Network, year: int, notes: list[Note]) -> Named | None:
    """Returns the actual surcharge of § 5 Abs. 1a: as recorded, else from actual investments."""
    stated = network.facts.one(events.CapitalSurchargeSettled, year)
    if stated and not is_overtaken(network, stated, notes):
        return figure_of(SETTLED_SURCHARGE, stated.fact.amount)
    ours = surcharge_if_known(network, year)
    return SETTLED_SURCHARGE(ours.amount, year) if ours and ours.is_actual else None


def is_overtaken(
    network: Network, stated: Entry[events.CapitalSurchargeSettled], notes: list[Note]
) -> bool:
    """Says whether a settlement is an estimate, and all actual investments have come since."""
    ours = surcharge_if_known(network, stated.fact.year) if stated.is_early else None
    if ours and ours.is_actual:
        notes.append(surcharge_notes.ESTIMATE_OVERTAKEN())
    return bool(ours and ours.is_actual)


@replaceable
def is_recorded(network: Network, model: type[EventData], year: int) -> bool:
    """Says whether a year has an approval, or a settlement, of its surcharge."""
    return network.facts.one(model, year) is not None
