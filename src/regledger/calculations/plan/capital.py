"""Investments that are not reported yet, and what they earn."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from decimal import Decimal
from functools import cache, partial

from regledger import events
from regledger.calculations.capital import kanu
from regledger.calculations.capital.register import register_of
from regledger.calculations.capital.surcharge import NO_INVESTMENTS, surcharge_if_known
from regledger.calculations.network import Member, Network
from regledger.calculations.plan.draft import Draft
from regledger.figures import ZERO, Figure, Kind, Wording, larger, rounded, smaller, total
from regledger.law import cap, periods
from regledger.law.capital import surcharge as law
from regledger.law.capital.asset_groups import find_group
from regledger.law.capital.network_costs import share
from regledger.law.tariffs import APPLIED
from regledger.projections.entries import Entry, tag

_REPORT_COUNTS = Wording(
    Kind.NO_EFFECT,
    "The budget has no effect in years whose investments are reported: {items}.",
    "Das Budget bleibt in Jahren mit gemeldeten Investitionen ohne Wirkung: {items}.",
)
_NOTHING_INVESTED = Wording(
    Kind.MISSING,
    "Years without investments or a budget (investment_budget_set) earn no surcharge, so these "
    "caps are likely too low.",
    "Jahre ohne Investitionen oder Budget bringen keinen Aufschlag; diese Erlösobergrenzen sind "
    "daher wohl zu niedrig.",
)


class _LastReport:
    """What a member invested in its last year with a report before `year`."""

    def __init__(self, draft: Draft, member: Member, year: int) -> None:
        register = register_of(draft.real)
        own = register.additions(range(year), [member])
        last = max((each.year for each in own), default=0)
        since = range(max(last + 1, member.first_year), year)
        # A taker's later report has taken its place.
        is_covered = register.additions(since, list(member.takers(year)))
        fees = {entry.data["owner"] for entry in member.facts.all(events.ServiceFeeReported)}
        report = [each for each in own if each.year == last and each.owner not in fees]
        self.costs: defaultdict[str, list[Figure]] = defaultdict(list)
        self.lives: defaultdict[str, Counter[int | None]] = defaultdict(Counter)
        for holding in (each for source in report if not is_covered for each in source.holdings):
            if not holding.measure and register.has_part(member, holding.part, year):
                asset, name = holding.asset, holding.group.name
                self.costs[name].append(asset.cost)
                self.lives[name][int(asset.life.value) if asset.life else None] += int(
                    asset.cost.value
                )
        received = total(each for source in report for each in source.contributions.values())
        invested = total(cost for costs in self.costs.values() for cost in costs)
        self.contribution_share = rounded(smaller(share(received, invested), 1).value, 4)
        self.stock = total(each.under_construction for each in report if each.under_construction)

    def cost(self, group: str) -> Decimal:
        return larger(total(self.costs.get(group, ())), 0).value


def _life(name: str, sector: periods.Sector, budget: Entry | None, last: _LastReport) -> int | None:
    """As the budget says, else as most of the last report had, else the shortest of Anlage 1."""
    if budget and "useful_life" in budget.data:
        return int(budget.data["useful_life"])
    group = find_group(sector, name)
    usual = [life for life, _ in last.lives[name].most_common(1)] or [group and group.lives[0]]
    return usual[0] or None


def investments(draft: Draft, member: Member) -> None:
    register, sector = register_of(draft.real), member.network.kind.sector
    budgets: defaultdict[str, list[Entry]] = defaultdict(list)
    for entry in member.facts.all(events.InvestmentBudgetSet):
        group = find_group(sector, entry.data["group"])
        budgets[group.name if group else entry.data["group"]].append(entry)
    last: _LastReport | None = None
    for year in draft.years:
        given = {name: draft.in_force(entries, year) for name, entries in budgets.items()}
        if register.additions(range(year, year + 1), [member, *member.takers(year)]):
            draft.notes += [_REPORT_COUNTS(item=year)] if any(given.values()) else []
            last = None
            continue
        if not last or draft.real.has_transfers:
            last = _LastReport(draft, member, year)
        assets, costs = [], []
        for name in sorted({*last.costs, *(name for name, entry in given.items() if entry)}):
            of, life = tag(member.tag, name), _life(name, sector, given.get(name), last)
            costs.append(draft.assume("budget", year, partial(last.cost, name), of, budgets[name]))
            assets.append(
                {"group": name, "cost": costs[-1]} | ({"useful_life": life} if life else {})
            )
        if assets:
            default = partial(Decimal, last.contribution_share)
            part = draft.assume("contribution_share", year, default, member.tag)
            further = {"contributions": total(costs) * part}
            further |= {"under_construction": last.stock} if last.stock.value else {}
            about = {"year": year, "basis": "planned", "assets": assets}
            draft.add(member.id, events.InvestmentsReported, **about, **further)


def _approved(network: Network, year: int) -> list[Figure]:
    found = (m.facts.one(events.CapitalSurchargeApproved, year) for m in network.held(year))
    return [e.figure(cap.CAPITAL_SURCHARGE, "amount") for e in found if e and e.position]


def _from_register(network: Network, year: int) -> tuple[Figure, int]:
    """The surcharge, and the number of years that it knows no investments of."""
    span = range(periods.period_of(network.kind.sector, year).base_year + 1, year + 1)
    ours = surcharge_if_known(network, year)
    if not ours:
        return ZERO, len(span)
    reported = {each.year for each in register_of(network).additions(span, network.held(year))}
    return ours.amount, len(span) - len(reported)


def surcharge(draft: Draft, member: Member, year: int) -> Figure:
    """For all that the member holds in that year."""
    network = draft.planned(member)
    amount, unknown = _from_register(network, year)

    def step() -> Decimal:
        for known in reversed(range(draft.fourth.years[0], network.years.stop)):
            if approved := _approved(network, known):
                explained, years = _from_register(network, known)
                rest = larger(total(approved) - explained, 0) / years if years else ZERO
                return rounded(rest.value)
        return Decimal(0)

    notes = frozenset(each for each in amount.notes if each.wording.kind is not Kind.REMARK)
    if unknown:
        each_year = draft.for_period("surcharge_step", step, member.tag)
        amount = amount + each_year * unknown
        notes = frozenset(n for n in notes if n.wording is not NO_INVESTMENTS)
        notes |= set() if each_year.value else {_NOTHING_INVESTED()}
    return Figure(amount.value, "same", (amount,), notes)


def approve_surcharge(draft: Draft, member: Member, year: int) -> None:
    """As applied for, else as the register gives it."""
    if member.facts.one(events.CapitalSurchargeApproved, year):
        return

    def amount() -> Figure:
        applied = member.facts.one(events.CapitalSurchargeApplied, year)
        whole = applied.figure(APPLIED, "amount") if applied else surcharge(draft, member, year)
        givers = _approved(draft.planned(member), year)
        return larger(whole - total(givers), 0) if givers else whole

    held = member.network.held(year)
    operating = [each for each in held if not each.network.is_shell(year)]
    if len(_approved(member.network, year)) < len(operating):
        draft.add(member.id, events.CapitalSurchargeApproved, year=year, amount=cache(amount))


def added_by_kanu(network: Network, rows: Iterable[kanu.Shortened], year: int) -> Figure:
    """The extra depreciation, less the interest and tax that the lower residual values lose."""
    register, period = register_of(network), periods.period_of(network.kind.sector, year)
    parts = []
    for source, _, usual, now in rows:
        rates = register.rates.of_period(source.member, period)
        multiplier = register.rates.multiplier(source.member, period, source.owner)
        lower = usual.mean - now.mean
        lost = law.interest(lower, rates) + law.trade_tax_on(lower, rates, multiplier)
        parts.append(now.depreciation - usual.depreciation - lost)
    return total(parts).round()


def set_element(draft: Draft, member: Member, year: int, known_in: int) -> None:
    """`known_in` is the base year whose costs the cap rests on."""
    real, base = member.network, periods.period_of(member.network.kind.sector, year).base_year
    held = real.held(year)
    if any(kanu.element(each, year) for each in held):
        return
    earlier = (
        total(found)
        for each in reversed(range(known_in + 1, year))
        if (found := list(filter(None, (kanu.element(m, each) for m in held))))
    )
    last = next(earlier, None)
    starts = {first for each in held for first in kanu.starts(each.network)}
    is_shortened = any(known_in < first <= year for first in starts)
    is_shortened |= known_in < base and any(
        each.facts.all(events.DepreciationShortened) for each in held
    )

    def default() -> Figure:
        network = draft.planned(member)
        rows = list(kanu.shortened(network, year, range(base + 1), known_in))
        has_old = any(row.source.year <= known_in for row in rows)
        return added_by_kanu(network, rows, year) if has_old or not last else last

    if last or is_shortened:
        amount = partial(draft.assume, "element", year, default, member.tag, [])
        draft.add(member.id, events.TransformationElementSet, year=year, amount=amount)
