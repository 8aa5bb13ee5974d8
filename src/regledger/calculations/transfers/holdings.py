"""What each network in a holder's hands brings to one period: a decision, costs and parts."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from regledger import events
from regledger.calculations.costs import computed as computed_costs
from regledger.calculations.costs.passed import PeriodCosts, reports_of
from regledger.calculations.decision.terms import Decision, Rules, decision_of
from regledger.calculations.network import memoised
from regledger.calculations.transfers import joint_costs, parts
from regledger.calculations.transfers.borrowed_rules import BorrowedRules
from regledger.calculations.transfers.holder import Holder, Member
from regledger.calculations.transfers.sides import Side
from regledger.law import periods
from regledger.law.periods import Period


class Holding(NamedTuple):
    member: Member
    rules: Decision | BorrowedRules
    costs: PeriodCosts
    parts: list[Side]

    @property
    def has_decision(self) -> bool:
        return isinstance(self.rules, Decision)

    @property
    def is_absorbed(self) -> bool:
        """Whether it lives on only in its taker's decision, and is owed nothing by its own id."""
        return self.member.taker is not None and not self.has_decision


def has_cap(network: Holder, period: Period, year: int) -> bool:
    """Says whether a year has a cap.

    An operator with earlier decisions waits for its own on the period. A new operator needs none:
    its cap is what it has taken over.
    """
    if network.facts.one(events.CapDetermined, period.number):
        return True
    if network.is_gone(year) or network.has_decision_by(year):
        return False
    return any(
        member.facts.one(events.CapDetermined, period.number)
        or any(not s.is_giver and s.first_year <= year for s in parts.in_period(member, period))
        for member in network.held(year)
    )


def holdings_in(network: Holder, year: int) -> list[Holding]:
    period = periods.period_of(network.kind.sector, year)
    # Before its first takeover a network needs none of its givers. In a chain of mergers, each
    # network would otherwise work out all those behind it once more.
    is_alone = len(network.held(year)) == 1 and decision_of(network, period.number) is not None
    return [each for each in _holdings(network, period, is_alone) if each.member.since <= year]


@memoised
def _holdings(network: Holder, period: Period, is_alone: bool) -> list[Holding]:
    members = [network.own] if is_alone else network.held(period.years[-1])
    rules = _rules(members, period)
    reports = {member: reports_of(member.network) for member in members}
    lacking = {m: computed_costs.add_to(reports[m], network, m, rules[m]) for m in members}
    moving = _sides(members, rules, period)
    for member, its_rules in rules.items():
        if isinstance(its_rules, BorrowedRules):
            its_rules.parts = moving[member]
    if len(members) > 1:
        lacking[network.own].add(joint_costs.share_out(period, rules, reports))
    result = []
    for member, sides in moving.items():
        its_rules = rules[member]
        costs = PeriodCosts(its_rules, reports[member], partial(parts.moved_costs, sides))
        costs.notes.add(lacking[member])
        result.append(Holding(member, its_rules, costs, sides))
    return result


def _rules(members: list[Member], period: Period) -> dict[Member, Decision | BorrowedRules]:
    """Returns each network's decision. One without borrows the rules of its nearest taker's."""
    decisions = {m: found for m in members if (found := decision_of(m.network, period.number))}
    first = next(iter(decisions.values()), None)
    nearest: dict[Member | None, Decision | None] = {None: None}
    rules: dict[Member, Decision | BorrowedRules] = {}
    for member in members:
        above = nearest[member.taker]
        nearest[member] = decisions.get(member) or above
        rules[member] = decisions.get(member) or BorrowedRules(
            member.network, period, above or first
        )
    return rules


def _sides(
    members: list[Member], rules: Mapping[Member, Rules], period: Period
) -> dict[Member, list[Side]]:
    """Returns the parts that each network gives or takes in the period.

    What a network without a decision gives away is part of a network that it took over.
    """
    sides = {member: parts.in_period(member, period) for member in members}
    for member in members:
        if isinstance(rules[member], Decision) or not sides[member]:
            continue
        givers = (each for each in members if member in each.takers(period.years[-1]))
        lead = next((each for each in givers if isinstance(rules[each], Decision)), None)
        for side in list(sides[member]):
            if lead and side.is_giver and lead.since <= side.first_year:
                sides[member].remove(side)
                sides[lead].append(side)
    return sides
