"""The capital cost surcharge from the register, by acquisition year and asset group."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from regledger import events
from regledger.calculations.capital.register import (
    PLANNED,
    Additions,
    Holding,
    Register,
    register_of,
)
from regledger.calculations.network import Member, Network, memoised, succession
from regledger.errors import MissingInput, NoRuleInForce, Unanswerable
from regledger.events.labels import words
from regledger.figures import ZERO, Kind, Named, Note, Wording, total
from regledger.law import periods
from regledger.law.account import SETTLED_SURCHARGE
from regledger.law.capital import depreciation
from regledger.law.capital import surcharge as law
from regledger.law.capital.depreciation import InYear
from regledger.projections.entries import tag
from regledger.words import Text, Word, folded

NO_INVESTMENTS = Wording(
    Kind.MISSING,
    "No investments are recorded (investments_reported), and none are counted, for: {items}.",
    "Es sind keine Investitionen erfasst und keine angesetzt für: {items}.",
)
_PART_GONE = Wording(
    Kind.REMARK,
    "Assets of parts that do not belong to the network in this year are left out: {items}.",
    "Netzteile, die in diesem Jahr nicht zum Netz gehören, bleiben außer Ansatz: {items}.",
)
_PART_UNKNOWN = Wording(
    Kind.REMARK,
    "No transfer has the label that these assets name as their part, so they count here: {items}.",
    "Kein Netzübergang trägt die Bezeichnung dieses Netzteils; seine Anlagen zählen hier: {items}.",
)
_PART_UNMARKED = Wording(
    Kind.MISSING,
    "No asset in the register is marked with the part {items}, so its transfer does not move the "
    "surcharge.",
    "Keine Anlage im Verzeichnis trägt den Netzteil {items}; sein Übergang ändert den Aufschlag "
    "daher nicht.",
)
_PROVIDERS = Wording(
    Kind.REMARK,
    "A service provider's assets have no deduction, and so no surcharge: {items}.",
    "Anlagen eines Dienstleisters haben keinen Abzug und daher keinen Aufschlag: {items}.",
)
_BETWEEN = Wording(
    Kind.REMARK,
    "A measure has ended within the period. Its assets up to the base year are neither in the "
    "base-year costs nor in the surcharge: {items}.",
    "Eine Investitionsmaßnahme ist in der Periode ausgelaufen. Ihre Anlagen bis zum Basisjahr sind "
    "weder im Ausgangsniveau noch im Aufschlag enthalten: {items}.",
)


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
    is_actual: bool
    # The reports that count, each with the assets that do.
    assets: list[tuple[Additions, list[Holding]]]


def _summed(rows: Iterable[Costs], year: int, of: str, *, rounded: bool = False) -> Costs:
    sums = [total(column) for column in zip(*rows, strict=True)] or [ZERO] * 4
    quantities = law.DEPRECIATION, law.INTEREST_BASE, law.INTEREST, law.TRADE_TAX
    return Costs(
        *(q(s.round() if rounded else s, year, of) for q, s in zip(quantities, sums, strict=True))
    )


def compute(network: Network, year: int, members: Sequence[Member] = ()) -> Surcharge:
    """For all the networks held in the year, unless `members` are only some of them."""
    period = periods.period_of(network.kind.sector, year)
    if not periods.CAPITAL_COSTS.covers(network.kind.role, "regular", period):
        raise NoRuleInForce(
            "{kind} has no capital cost surcharge in {period}.",
            "Die {period} kennt für ein {kind} keinen Kapitalkostenaufschlag.",
            kind=network.kind.title,
            period=period.title,
        )
    network.require_held(year)
    register, span = register_of(network), range(period.base_year + 1, year + 1)
    members = members or network.held(year)
    reported = register.additions(span, members)
    if not reported:
        raise MissingInput(
            events.InvestmentsReported.type,
            "the surcharge of {year} needs the investments of {first} to {year}",
            "für den Kapitalkostenaufschlag {year} werden die Investitionen von "
            "{first} bis {year} benötigt",
            year=year,
            first=span[0],
        )
    notes, is_whole = _gaps(members, reported, span, period)
    is_actual = is_whole and all(each.is_actual for each in reported)
    notes += (PLANNED(item=each.year) for each in reported if not each.is_actual)
    notes += _unmatched(network, members, period, year)
    rows: dict[int, list[tuple[Word, Costs]]] = {}

    def add(acquired: int, source: Additions, name: Word, values: InYear) -> None:
        owner = source.member.whose(source.owner)
        of = tag(acquired, owner, name.en if isinstance(name, Text) else name)
        rates = register.rates.for_surcharge(source.member, period, acquired)
        multiplier = register.rates.multiplier(source.member, period, source.owner)
        base = law.INTEREST_BASE(values.mean, year, of)
        costs = Costs(
            law.DEPRECIATION(values.depreciation, year, of),
            base,
            law.INTEREST(law.interest(base, rates), year, of),
            law.TRADE_TAX(law.trade_tax_on(base, rates, multiplier), year, of),
        )
        rows.setdefault(acquired, []).append((words(name, owner and f"({owner})"), costs))

    assets: list[tuple[Additions, list[Holding]]] = []
    stocks: dict[tuple[Member, str], tuple[Additions, list[Named]]] = {}
    for each in reported:
        fee = events.ServiceFeeReported, period.base_year, each.owner, None
        if any(member.facts.one(*fee) for member in each.member.network.members):
            notes.append(_PROVIDERS(item=each.owner))
            continue
        groups = _by_group(register, each, year, notes)
        assets.append((each, [holding for held in groups.values() for holding in held]))
        for name, held in sorted(groups.items()):
            values = (holding.asset.in_year(year) for holding in held)
            add(each.year, each, name, InYear(*map(total, zip(*values, strict=True))))
        if contributions := register.contributions(each, year):
            mean = depreciation.mean_contribution(contributions, each.year, year)
            add(each.year, each, depreciation.CONTRIBUTIONS.title, InYear(ZERO, -mean))
        if each.year >= year - 1 and (closing := register.under_construction(each, year)):
            stocks.setdefault((each.member, each.owner), (each, []))[1].extend(closing)
    for source, closing in stocks.values():
        add(year, source, depreciation.UNDER_CONSTRUCTION.title, InYear(ZERO, total(closing) / 2))

    years = {
        acquired: (listed, _summed((c for _, c in listed), year, tag(acquired, "total")))
        for acquired, listed in sorted(rows.items())
    }
    totals = _summed((summed for _, summed in years.values()), year, "", rounded=True)
    amount = totals.depreciation + totals.interest + totals.trade_tax
    return Surcharge(law.COMPUTED(amount.noting(*notes), year), totals, years, is_actual, assets)


def _by_group(
    register: Register, additions: Additions, year: int, notes: list[Note]
) -> dict[str, list[Holding]]:
    member, groups = additions.member, defaultdict(list)
    for holding in additions.holdings:
        if holding.measure and register.is_under_measure(member, holding.measure, year):
            notes.append(register.left_out(member, holding.measure))
        elif holding.part and not register.has_part(member, holding.part, year):
            notes.append(_PART_GONE(item=holding.part))
        else:
            groups[holding.group.name].append(holding)
    for measure in additions.being_built if additions.year >= year - 1 else ():
        if register.is_under_measure(member, measure, year):
            notes.append(register.left_out(member, measure))
    return groups


def _gaps(
    members: Sequence[Member], reported: list[Additions], span: range, period: periods.Period
) -> tuple[list[Note], bool]:
    """Notes on the years without investments, and whether the surcharge is whole all the same."""
    reporting = {y: {each.member: each for each in reported if each.year == y} for y in span}
    notes: list[Note] = []
    is_whole = True
    for year in span:
        cover = succession.covered(members, year, reporting[year].get)
        # Registers always add up, so none gives way to another.
        what = succession.of_year(events.InvestmentsReported, year)
        notes += cover._replace(reports=reporting[year], overruled={}).doubled(what, year)
        for member in cover.lacking:
            if not any(taker in cover.lacking for taker in member.takers(year)):
                notes += member.notes([NO_INVESTMENTS(item=year)])
            is_whole = is_whole and not _has_claimed(member, period)
    return notes, is_whole


def _has_claimed(member: Member, period: periods.Period) -> bool:
    """A network with neither a surcharge nor a register does not hold up the others' true-up."""
    approvals = member.facts.by_year(events.CapitalSurchargeApproved)
    return bool(approvals.keys() & period.years or member.facts.all(events.InvestmentsReported))


def _unmatched(
    network: Network, members: Sequence[Member], period: periods.Period, year: int
) -> Iterator[Note]:
    """Labels are typed twice, in the register and in a transfer or an approval."""
    register = register_of(network)
    sides = [side for member in members for side in member.network.parts]
    for side in sides:
        if period.base_year < side.first_year <= year and folded(side.part) not in register.parts:
            yield _PART_UNMARKED(item=side.part)
    named = {folded(side.part) for side in sides}
    for each in register.additions(range(year + 1), members):
        for holding in each.holdings:
            if each.year > period.base_year and holding.part and folded(holding.part) not in named:
                yield _PART_UNKNOWN(item=holding.part)
            if each.year <= period.base_year and holding.measure:
                runs = partial(register.is_under_measure, each.member, holding.measure)
                if runs(period.years[0]) and not runs(year):
                    yield _BETWEEN(item=holding.measure)


def settled(network: Network, year: int, notes: list[Note]) -> Named | None:
    """As recorded, and from the actual investments of the networks that no record covers."""
    held, model = network.held(year), events.CapitalSurchargeSettled
    cover = succession.covered(held, year, lambda member: member.facts.one(model, year))
    notes += cover.doubled(succession.of_year(model, year), year)
    stated = succession.summed(
        (m, e.figure(SETTLED_SURCHARGE, "amount")) for m, e in cover.reports.items()
    )
    period = periods.period_of(network.kind.sector, year)
    if stated and not any(_has_claimed(member, period) for member in cover.lacking):
        return stated
    ours = None
    if not stated:
        ours = surcharge_if_known(network, year)
    else:
        with suppress(Unanswerable):
            rest = [m for m in held if not any(m in group for group in cover.groups.values())]
            ours = compute(network, year, rest)
    if not ours or not ours.is_actual:
        return None
    return SETTLED_SURCHARGE(total([*(stated.operands if stated else ()), ours.amount]), year)


@memoised
def surcharge_if_known(network: Network, year: int) -> Surcharge | None:
    """For the cap and the account, which stand without it."""
    if register_of(network).is_empty:
        return None
    with suppress(Unanswerable):
        return compute(network, year)
    return None


def surcharge_forecast(network: Network, year: int) -> Named | None:
    is_approved = any(
        member.facts.one(events.CapitalSurchargeApproved, year) for member in network.held(year)
    )
    ours = None if is_approved else surcharge_if_known(network, year)
    return ours.amount if ours else None
