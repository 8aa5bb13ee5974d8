"""Investments that are not reported yet, and what they earn."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from decimal import Decimal
from functools import cache, partial
from itertools import groupby
from operator import attrgetter
from typing import Any

from regledger import events
from regledger.calculations.cap.terms import transformation_element
from regledger.calculations.capital import kanu
from regledger.calculations.capital.register import Additions, register_of
from regledger.calculations.capital.shortened import Shortened, shortened
from regledger.calculations.capital.surcharge import surcharge_if_known
from regledger.calculations.capital.surcharge_notes import NO_INVESTMENTS
from regledger.calculations.charges.allocation import application
from regledger.calculations.plan.draft import Draft
from regledger.calculations.transfers.capital import joint_register, kanu_rules, member_of
from regledger.calculations.transfers.holder import Holder, Member
from regledger.figures import ZERO, Figure, Kind, Wording, larger, rounded, smaller, tag, total
from regledger.law import cap, periods
from regledger.law.capital import surcharge as law
from regledger.law.capital.asset_groups import find_group
from regledger.law.capital.network_costs import share
from regledger.projections.entries import Entry
from regledger.projections.typed import figure_of

Budget = Entry[events.InvestmentBudgetSet]
_TERMS = ("useful_life", "end_year", "degressive_rate")
_REPORT_COUNTS = Wording(
    Kind.NO_EFFECT, "The budget has no effect in years whose investments are reported: {items}."
)
_NOTHING_INVESTED = Wording(
    Kind.MISSING,
    "Years without investments or a budget (investment_budget_set) earn no surcharge, so these "
    "caps are likely too low.",
)


def _reported(network: Holder, member: Member, years: range) -> list[Additions]:
    """Returns a member's own reports of investments, and those of a taker that cover it.

    A plan from before a transfer covers the taker alone.
    """
    day = member.transfer.occurred_on if member.transfer else ""
    return [
        each
        for each in joint_register(network).additions_of(
            [member, *member.takers(years.stop)], years
        )
        if each.reporter is member
        or (
            member_of(each.reporter) in member.takers(each.year)
            and each.entry.position
            and (each.is_actual or each.entry.occurred_on >= day)
        )
    ]


def _last_reports(draft: Draft, member: Member, year: int) -> list[Additions]:
    """Returns each owner's last report before `year`.

    An owner that is not in a year's actual reports has stopped investing. A taker's report takes
    the place of all earlier ones.
    """
    last: dict[str, Additions] = {}
    for _, found in groupby(_reported(draft.real, member, range(year)), attrgetter("year")):
        reports = list(found)
        own = {each.owner: each for each in reports if each.reporter is member}
        last = own if not own or any(each.is_actual for each in reports) else last | own
    paid = (entry.fact for entry in member.facts.all(events.ServiceFeeReported))
    fees = {f.owner for f in paid if f.scope == "network" and f.year >= draft.fourth.base_year}
    return [each for owner, each in last.items() if owner not in fees]


class _Pattern:
    """What some reports invest in a year, by group, and how most of each is written off."""

    def __init__(self, draft: Draft, reports: list[Additions], year: int) -> None:
        register = register_of(draft.real)
        self.costs: defaultdict[str, list[Figure]] = defaultdict(list)
        self.terms: defaultdict[str, Counter[tuple[Any, ...]]] = defaultdict(Counter)
        for source in reports:
            for holding, row in zip(source.holdings, source.entry.fact.assets, strict=True):
                if not holding.measure and register.has_part(source.reporter, holding.part, year):
                    cost, name = holding.asset.cost, holding.group.name
                    self.costs[name].append(cost)
                    self.terms[name][row.useful_life, row.end_year, row.degressive_rate] += int(
                        cost.value
                    )
        received = total(each for source in reports for each in source.contributions.values())
        invested = total(cost for costs in self.costs.values() for cost in costs)
        self.contribution_share = rounded(smaller(share(received, invested), 1).value, 4)
        self.stock = total(each.under_construction for each in reports if each.under_construction)

    def cost(self, group: str) -> Decimal:
        return larger(total(self.costs.get(group, ())), 0).value

    def asset(
        self, name: str, sector: periods.Sector, year: int, budget: Budget | None
    ) -> dict[str, Any]:
        """Returns the data of a planned asset in a group, without its cost.

        Its useful life is the budget's, or else the network's most usual one, or else the shortest
        of Anlage 1.
        """
        group = find_group(sector, name)
        found: dict[str, Any] = {"useful_life": group and group.lives[0]}
        for terms, _ in self.terms[name].most_common(1):
            found = dict(zip(_TERMS, terms, strict=True))
        if budget and budget.fact.useful_life:
            found["useful_life"] = budget.fact.useful_life
        found["kanu_from"] = found.get("end_year") and year
        return {"group": name} | {field: value for field, value in found.items() if value}


def investments(draft: Draft, member: Member) -> None:
    sector = member.network.kind.sector
    budgets: defaultdict[str, list[Budget]] = defaultdict(list)
    for entry in member.facts.all(events.InvestmentBudgetSet):
        group = find_group(sector, entry.fact.group)
        budgets[group.name if group else entry.fact.group].append(entry)
    last: _Pattern | None = None
    for year in draft.years:
        if reports := _reported(draft.real, member, range(year, year + 1)):
            is_budgeted = any(draft.in_force(entries, year) for entries in budgets.values())
            if is_budgeted:
                draft.notes.append(_REPORT_COUNTS(item=year))
            for source in _last_reports(draft, member, year + 1):
                if source.year < year and all(each.reporter is member for each in reports):
                    _repeat(draft, member, year, _Pattern(draft, [source], year), {}, source.owner)
            last = None
            continue
        if not last or draft.real.has_transfers:
            last = _Pattern(draft, _last_reports(draft, member, year), year)
        _repeat(draft, member, year, last, budgets)


def _repeat(
    draft: Draft,
    member: Member,
    year: int,
    last: _Pattern,
    budgets: Mapping[str, list[Budget]],
    owner: str = "",
) -> None:
    given = {name: e for name, entries in budgets.items() if (e := draft.in_force(entries, year))}
    assets, of = [], member.whose(owner)
    for name in sorted({*last.costs, *given}):
        default, stated = partial(last.cost, name), budgets.get(name, [])
        cost = draft.assume("budget", year, default, tag(of, name), stated)
        assets.append(
            last.asset(name, draft.real.kind.sector, year, given.get(name)) | {"cost": cost}
        )
    if assets:
        part = draft.assume("contribution_share", year, lambda: last.contribution_share, of)
        data = {"year": year, "basis": "planned", "assets": assets}
        data["contributions"] = total(each["cost"] for each in assets) * part
        if last.stock.value:
            data["under_construction"] = last.stock
        if owner:
            data["owner"] = owner
        draft.add(member.id, events.InvestmentsReported, **data)


def _approved(network: Holder, year: int) -> list[Figure]:
    found = (m.facts.one(events.CapitalSurchargeApproved, year) for m in network.held(year))
    return [figure_of(cap.CAPITAL_SURCHARGE, e.fact.amount) for e in found if e and e.position]


def _from_register(network: Holder, year: int) -> Figure:
    ours = surcharge_if_known(network, year)
    return ours.amount if ours else ZERO


def _gaps(network: Holder, year: int, names: Collection[str]) -> int:
    """Counts the years of a surcharge for which the register has no investments of those
    networks."""
    span = range(periods.period_of(network.kind.sector, year).base_year + 1, year + 1)
    among = (m for m in network.held(year) if m.id in names and surcharge_if_known(network, year))
    return len(span) - len({each.year for m in among for each in _reported(network, m, span)})


def _steps(draft: Draft, member: Member, whole: Holder, year: int) -> Iterator[Figure]:
    """Yields what a planned surcharge adds for the years without recorded investments.

    By default, each such year adds as much as it did in the last approval: what the register does
    not explain of that approval, divided by the number of such years. A network that has been taken
    over since then adds an amount from its own last approval.
    """
    network = draft.planned(member)
    years = reversed(range(draft.fourth.years[0], network.years.stop))
    known = next((y for y in years if _approved(network, y) and not network.is_gone(y)), 0)
    covered = {each.id for each in network.held(known)}

    def step() -> Decimal:
        if not known or not (gaps := _gaps(network, known, covered)):
            return Decimal(0)
        rest = total(_approved(network, known)) - _from_register(network, known)
        return rounded((larger(rest, 0) / gaps).value)

    if (known or not network.is_new_operator(year)) and (gaps := _gaps(whole, year, covered)):
        yield draft.for_period("surcharge_step", step, member.tag) * gaps
    for giver in draft.real.members:
        is_held = any(each.id == giver.id for each in network.held(year))
        if is_held and giver.id not in covered and giver.taker and giver.taker.id in covered:
            yield from _steps(draft, giver, whole, year)


def surcharge(draft: Draft, member: Member, year: int) -> Figure:
    """Returns the planned surcharge for all networks that the member holds in that year."""
    network = draft.planned(member)
    amount = _from_register(network, year)
    notes = frozenset(each for each in amount.notes if each.wording.kind is not Kind.REMARK)
    if steps := list(_steps(draft, member, network, year)):
        amount = total([amount, *steps])
        notes = frozenset(n for n in notes if n.wording is not NO_INVESTMENTS)
        notes |= set() if all(each.value for each in steps) else {_NOTHING_INVESTED()}
    return Figure(amount.value, "same", (amount,), notes)


def approve_surcharge(draft: Draft, member: Member, year: int) -> None:
    """Makes up a year's approval of the surcharge, unless one is recorded.

    The amount is the one applied for, or else the one that the register gives.
    """
    if member.facts.one(events.CapitalSurchargeApproved, year):
        return

    def amount() -> Figure:
        whole = application(member, year) or surcharge(draft, member, year)
        givers = _approved(draft.planned(member), year)
        return larger(whole - total(givers), 0) if givers else whole

    held = member.network.held(year)
    operating = [each for each in held if not each.network.is_new_operator(year)]
    if len(_approved(member.network, year)) < len(operating):
        draft.add(member.id, events.CapitalSurchargeApproved, year=year, amount=cache(amount))


def added_by_kanu(network: Holder, rows: Iterable[Shortened], known_in: int) -> Figure:
    """Returns the extra depreciation, less the interest and tax lost on lower residual values.

    It uses the rates in the costs of the base year `known_in`.
    """
    register = register_of(network)
    period = next(p for p in periods.PERIODS[network.kind.sector] if p.base_year == known_in)
    parts = []
    for source, _, usual, now in rows:
        rates = register.rates.of_period(source.reporter, period)
        multiplier = register.rates.multiplier(source.reporter, period, source.owner)
        lower = usual.mean - now.mean
        lost = law.interest(lower, rates) + law.trade_tax_on(lower, rates, multiplier)
        parts.append(now.depreciation - usual.depreciation - lost)
    return total(parts).round()


def set_element(draft: Draft, member: Member, year: int, known_in: int) -> None:
    """Makes up a year's transformation element, unless one is recorded.

    `known_in` is the base year whose costs the cap rests on.
    """
    real, base = member.network, periods.period_of(member.network.kind.sector, year).base_year
    held = real.held(year)
    if any(transformation_element(each.network, year) for each in held):
        return
    earlier = (
        total(found)
        for each in reversed(range(known_in + 1, year))
        if (found := list(filter(None, (transformation_element(m.network, each) for m in held))))
    )
    last = next(earlier, None)
    starts = {first for each in held for first in kanu.starts(each.network, kanu_rules(each))}
    is_shortened = any(known_in < first <= year for first in starts)
    if known_in < base and any(kanu.has_rules(each.network, kanu_rules(each)) for each in held):
        is_shortened = True

    def default() -> Figure:
        network = draft.planned(member)
        rows = list(shortened(network, year, range(base + 1), known_in))
        has_old = any(row.source.year <= known_in for row in rows)
        return added_by_kanu(network, rows, known_in) if has_old or not last else last

    if last or is_shortened:
        amount = partial(draft.assume, "element", year, default, member.tag, [])
        draft.add(member.id, events.TransformationElementSet, year=year, amount=amount)
