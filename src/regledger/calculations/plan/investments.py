"""The investments that are not reported yet."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from decimal import Decimal
from functools import partial
from itertools import groupby
from operator import attrgetter
from typing import Any

from regledger import events
from regledger.calculations.capital.register import Additions, register_of
from regledger.calculations.plan.draft import Draft, S
from regledger.calculations.transfers.capital import joint_register, member_of
from regledger.calculations.transfers.holder import Holder, Member
from regledger.figures import Figure, Kind, Wording, larger, rounded, smaller, tag, total
from regledger.law import periods
from regledger.law.capital.asset_groups import find_group
from regledger.law.capital.network_costs import share
from regledger.projections.entries import Entry
from regledger.projections.firmness import firmest

Budget = Entry[events.InvestmentBudgetSet]
_SHARE = "contribution_share"
_TERMS = ("useful_life", "end_year", "degressive_rate")
_REPORT_COUNTS = Wording(
    Kind.NO_EFFECT, "The budget has no effect in years whose investments are reported: {items}."
)
_BUDGET_ADDS = Wording(
    Kind.REMARK,
    "The budget is for the taker's own network, and the last investments of {0} are repeated "
    "beside it. If it is for both, give that network a budget of 0, for: {items}.",
)


def reported_by(network: Holder, member: Member, years: range) -> list[Additions]:
    """Returns a member's own reports of investments, and those of a taker that cover it.

    A plan from before a transfer covers the taker alone. What the plan repeats for a taker covers
    the member once a real report has done so, and at once if the taker has no other network.
    """
    among = [member, *member.takers(years.stop)]
    span = range(years.stop) if member.transfer else years
    found, is_covered = [], False
    for each in joint_register(network).additions_of(among, span):
        if each.reporter is not member:
            if member_of(each.reporter) not in member.takers(each.year):
                continue
            if each.entry.position:
                is_real = not member.is_only_assumed_for(each.entry)
                is_covered = member.is_known_to(each.entry) or (each.is_actual and is_real)
            if not (is_covered or member_of(each.reporter).network.began_as_taker):
                continue
        if each.year in years:
            found.append(each)
    return found


def _last_reports(draft: Draft, member: Member, year: int) -> list[Additions]:
    """Returns each owner's last report before `year`.

    An owner that is not in a year's actual reports has stopped investing. A taker's report takes
    the place of all earlier ones.
    """
    last: dict[str, Additions] = {}
    for _, found in groupby(reported_by(draft.real, member, range(year)), attrgetter("year")):
        reports = list(found)
        own = {each.owner: each for each in reports if each.reporter is member}
        last = own if not own or any(each.is_actual for each in reports) else last | own
    paid = (entry.fact for entry in member.facts.all(events.ServiceFeeReported))
    fees = {f.owner for f in paid if f.scope == "network" and f.year >= draft.fourth.base_year}
    register = joint_register(draft.real)
    providers = {owner for owner in fees if not register.leases_out(member, owner)}
    return [each for owner, each in last.items() if owner not in providers]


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

    def leave_out(self, groups: Iterable[str]) -> None:
        for name in list(groups):
            self.costs.pop(name, None)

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


def make_up(draft: Draft, member: Member) -> None:
    """Makes up a member's investments for each year of the plan, as far as none are reported.

    If the reports reach up to the year that has just ended, it begins with that year, whose own
    report takes months to come.
    """
    last: _Pattern | None = None
    first, ended = draft.years.start, draft.years.start - 1
    if ended in draft.fourth.years and reported_by(draft.real, member, range(ended - 1, ended)):
        first = ended
    stated = _budgets_of(member)
    for year in range(first, draft.years.stop):
        budgets = {name: _meant_for(draft, each, year) for name, each in stated.items()}
        budgets = {name: entries for name, entries in budgets.items() if entries}
        if reports := reported_by(draft.real, member, range(year, year + 1)):
            _beside_reports(draft, member, year, reports, budgets)
            last = None
            continue
        if not last or draft.real.has_transfers:
            last = _Pattern(draft, _last_reports(draft, member, year), year)
            _yield_to_takers(draft, member, year, last)
        _repeat(draft, member, year, last, budgets)


def _meant_for(draft: Draft, stated: Iterable[S], year: int) -> list[S]:
    """Leaves out, for a year that is over, the assumptions that name no year and came after it."""
    if year in draft.years:
        return list(stated)
    return [each for each in stated if each.fact.year or each.occurred_on < f"{year + 1}-01-01"]


def _budgets_of(member: Member) -> dict[str, list[Budget]]:
    budgets: defaultdict[str, list[Budget]] = defaultdict(list)
    for entry in member.facts.all(events.InvestmentBudgetSet):
        group = find_group(member.network.kind.sector, entry.fact.group)
        budgets[group.name if group else entry.fact.group].append(entry)
    return budgets


def _yield_to_takers(draft: Draft, member: Member, year: int, pattern: _Pattern) -> None:
    """Leaves out the groups for which a new operator has a budget. It has no other network."""
    for taker in member.takers(year):
        budgets = _budgets_of(taker).items()
        groups = [
            name for name, each in budgets if draft.in_force(_meant_for(draft, each, year), year)
        ]
        if taker.network.began_as_taker:
            pattern.leave_out(groups)
        else:
            repeated = (name for name in groups if name in pattern.costs)
            draft.notes += (_BUDGET_ADDS(member.network.name, item=name) for name in repeated)


def _beside_reports(
    draft: Draft,
    member: Member,
    year: int,
    reports: list[Additions],
    budgets: Mapping[str, list[Budget]],
) -> None:
    """Completes a year that has reports, and lets a scenario's budgets overrule planned ones."""
    own = [each for each in reports if each.reporter is member]
    stronger = {}
    for name, entries in budgets.items():
        if budget := draft.in_force(entries, year):
            if own and firmest([budget, *(each.entry for each in own)]) is budget:
                stronger[name] = entries
            else:
                draft.notes.append(_REPORT_COUNTS(item=year))
    if stronger or draft.goes_before(_SHARE, year, [each.entry for each in own]):
        _overrule(draft, member, year, own, stronger)
    for source in _last_reports(draft, member, year + 1):
        if source.year < year and len(own) == len(reports):
            pattern = _Pattern(draft, [source], year)
            pattern.leave_out(stronger)
            _repeat(draft, member, year, pattern, {}, source.owner)


def _overrule(
    draft: Draft,
    member: Member,
    year: int,
    reports: list[Additions],
    budgets: Mapping[str, list[Budget]],
) -> None:
    """Puts a scenario's budgets and share of contributions into a year's plans.

    The other groups stay as planned.
    """
    pattern = _Pattern(draft, reports, year)
    pattern.leave_out(pattern.costs.keys() - budgets.keys())
    # As in any other year, a budget is for the whole network, and the operator invests it.
    budgeted = _assets(draft, member, year, pattern, budgets)
    for report in reports:
        kept = [
            report.entry.value_at(("assets", number)) | {"cost": holding.asset.cost}
            for number, holding in enumerate(report.holdings)
            if holding.measure or holding.group.name not in budgets
        ]
        stocks = {"contributions": report.contributions.get(None)}
        stocks["under_construction"] = report.under_construction
        data = report.entry.data | {name: each for name, each in stocks.items() if each}
        assets = kept if report.owner else kept + budgeted
        data |= {"basis": "planned", "assets": assets}
        if draft.goes_before(_SHARE, year, [report.entry]):
            part = draft.assume(_SHARE, year, int, member.whose(report.owner))
            whole = (row for row in assets if not (row.get("measure") or row.get("part")))
            data["contributions"] = total(row["cost"] for row in whole) * part
        draft.overrule(report.entry, **data)
    if budgeted and all(report.owner for report in reports):
        draft.overrule(reports[0].entry, year=year, basis="planned", assets=budgeted)


def _assets(
    draft: Draft,
    member: Member,
    year: int,
    last: _Pattern,
    budgets: Mapping[str, list[Budget]],
    owner: str = "",
) -> list[dict[str, Any]]:
    """Returns a row for each group, with its budget or else with what the pattern invests."""
    given = {name: e for name, entries in budgets.items() if (e := draft.in_force(entries, year))}
    assets, sector = [], draft.real.kind.sector
    for name in sorted({*last.costs, *given}):
        default, stated = partial(last.cost, name), budgets.get(name, [])
        cost = draft.assume("budget", year, default, tag(member.whose(owner), name), stated)
        assets.append(last.asset(name, sector, year, given.get(name)) | {"cost": cost})
    return assets


def _repeat(
    draft: Draft,
    member: Member,
    year: int,
    last: _Pattern,
    budgets: Mapping[str, list[Budget]],
    owner: str = "",
) -> None:
    if assets := _assets(draft, member, year, last, budgets, owner):
        of = member.whose(owner)
        rates = _meant_for(draft, draft.rates(_SHARE), year)
        part = draft.assume(_SHARE, year, lambda: last.contribution_share, of, rates)
        data = {"year": year, "basis": "planned", "assets": assets}
        data["contributions"] = total(each["cost"] for each in assets) * part
        if last.stock.value:
            data["under_construction"] = last.stock
        if owner:
            data["owner"] = owner
        draft.add(member.id, events.InvestmentsReported, **data)
