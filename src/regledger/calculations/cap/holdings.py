"""What each network in a holder's hands brings to one period: a decision, costs and parts."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from regledger import events
from regledger.calculations.costs import computed as computed_costs
from regledger.calculations.costs.passed import PeriodCosts, Reports, reports_of
from regledger.calculations.decision.terms import Decision, decision_of
from regledger.calculations.network import Member, Network, memoised
from regledger.calculations.network.sides import Side
from regledger.calculations.transfers import joint_costs, parts
from regledger.figures import Kind, Note, Wording
from regledger.law import periods
from regledger.law.periods import Period

_TAKEN = Wording(
    Kind.REMARK,
    "Holds the networks that have passed here as a whole (§ 26 Abs. 1 ARegV): {items}.",
    "Enthält die vollständig übernommenen Netze (§ 26 Abs. 1 ARegV): {items}.",
)
_ONLY_TAKEN = Wording(
    Kind.REMARK,
    "No decision of this network's own is recorded; its cap is what it has taken over.",
    "Für dieses Netz ist kein eigener Beschluss erfasst; es gilt nur das Übernommene.",
)
_NO_DECISION = Wording(
    Kind.MISSING,
    "No decision on this period is recorded (cap_determined) for {items}, which has passed here; "
    "its cap is left out, unless another decision covers it.",
    "Für das übernommene Netz {items} ist kein Beschluss zu dieser Periode erfasst; seine "
    "Erlösobergrenze fehlt, sofern kein anderer Beschluss sie umfasst.",
)
_ON_SHARES = Wording(
    Kind.MISSING,
    "No decision on this period is recorded (cap_determined) for {items}; the shares in its "
    "transfer stand in.",
    "Für {items} ist kein Beschluss zu dieser Periode erfasst; ersatzweise gelten die Anteile im "
    "Netzübergang.",
)
_OTHER_SHARES = Wording(
    Kind.NO_EFFECT,
    "The cap of {items} follows its own decision; the amounts in its transfer have no effect.",
    "Die Erlösobergrenze von {items} folgt dem eigenen Beschluss; die Beträge im Netzübergang "
    "bleiben ohne Wirkung.",
)
LATER_DECISION = Wording(
    Kind.REMARK,
    "The decision of {items} is added to its taker's. If that already covers both networks, it "
    "counts twice: retract one of them.",
    "Der Beschluss von {items} wird zu dem des Übernehmers addiert. "
    "Umfasst der Beschluss des Übernehmers beide Netze, zählt er doppelt.",
)


class Holding(NamedTuple):
    member: Member
    decision: Decision
    costs: PeriodCosts
    parts: list[Side]


def has_cap(network: Network, period: Period, year: int) -> bool:
    """An operator with earlier decisions waits for its own; a new one needs none."""
    if network.facts.one(events.CapDetermined, period.number):
        return True
    if not network.has_transfers or network.is_gone(year) or network.has_decision_by(year):
        return False
    return any(
        member.facts.one(events.CapDetermined, period.number)
        or any(not s.is_giver and s.first_year <= year for s in parts.in_period(member, period))
        for member in network.held(year)
    )


@memoised
def holdings(network: Network, period: Period) -> list[Holding]:
    members = network.held(period.years[-1])
    decisions = _decisions(members, period)
    own: dict[Member, dict[str, Reports]] = {}
    computed = {}
    for member in members:
        own[member] = {name: dict(reports) for name, reports in reports_of(member.network).items()}
        computed[member] = computed_costs.add_to(own[member], network, member, decisions[member])
    joint = joint_costs.share_out(period, decisions, own) if members[1:] else None
    sides = {member: parts.in_period(member, period) for member in members}
    for member in members:
        # What a network without a decision gives away is part of one that it took over.
        deciding = (m for m in members if member in m.takers(period.years[-1]))
        lead = next((m for m in deciding if not decisions[m].is_blank), None)
        for side in list(sides[member]) if lead and decisions[member].is_blank else ():
            if lead and side.is_giver and lead.since <= side.first_year:
                sides[member].remove(side)
                sides[lead].append(side)
    result = []
    for member, moving in sides.items():
        reports = joint.reports[member] if joint else own[member]
        costs = PeriodCosts(decisions[member], reports, partial(parts.moved_costs, moving))
        for source in (computed[member], None if member.taker else joint):
            for year in period.years if source else ():
                assert source
                costs.cap_notes[year] += source.cap_notes.get(year, ())
                costs.account_notes[year] += source.account_notes.get(year, ())
        result.append(Holding(member, decisions[member], costs, moving))
    return result


def _decisions(members: list[Member], period: Period) -> dict[Member, Decision]:
    recorded = {m: found for m in members if (found := decision_of(m.network, period.number))}

    def blank(member: Member) -> Decision:
        near = (recorded.get(m) for m in (*member.takers(period.years[-1]), *recorded))
        return Decision(member.network, period, None, like=next(filter(None, near), None))

    return {member: recorded.get(member) or blank(member) for member in members}


def notes(held: list[Holding]) -> Iterator[Note]:
    """What a year's cap says of the networks in it."""
    if held[0].decision.is_blank:
        yield _ONLY_TAKEN()
    deciding = {each.member for each in held if not each.decision.is_blank}
    for member, decision, _, _ in held[1:]:
        period, first = decision.period, decision.period.years[0]
        yield _TAKEN(item=member.id)
        if parts.stands_on_shares(member, period):
            yield _ON_SHARES(item=member.id)
        elif decision.is_blank:
            is_covered = member.first_year < first and not deciding.isdisjoint(member.takers(first))
            if not (is_covered or member.network.is_shell(first)):
                yield _NO_DECISION(item=member.id)
        elif any(_may_cover(taker, member, period) for taker in member.takers(period.years[-1])):
            yield LATER_DECISION(item=member.id)
        if not decision.is_blank and member.has_stored_amounts and member.first_year >= first:
            yield _OTHER_SHARES(item=member.id)


def _may_cover(taker: Member, giver: Member, period: Period) -> bool:
    """Whether it passed by the period's start, or its taker had no decision until it did."""
    decided = [e for e in taker.facts.entries if e.type == events.CapDetermined.type]
    if not giver.transfer or not taker.facts.one(events.CapDetermined, period.number):
        return False
    is_new = all(entry.occurred_on > giver.transfer.occurred_on for entry in decided)
    return is_new or giver.first_year <= period.years[0]


def holdings_in(network: Network, year: int) -> list[Holding]:
    period = periods.period_of(network.kind.sector, year)
    return [each for each in holdings(network, period) if each.member.since <= year]


@memoised
def cap_years(network: Network) -> list[int]:
    return [
        year
        for period in periods.PERIODS[network.kind.sector]
        for year in period.years
        if has_cap(network, period, year)
    ]
