"""The cap of a network with transfers.

Each network in the holder's hands is worked out by its own decision, as if it stood alone. The
shares of parts are added or taken off, and the results are summed.
"""

from collections.abc import Callable, Iterator

from regledger import events
from regledger.calculations import without_effect
from regledger.calculations.cap import adjusted
from regledger.calculations.cap import notes as cap_notes
from regledger.calculations.cap.adjusted import CapFigures, Determined
from regledger.calculations.cap.formula import CapParts, cap_parts
from regledger.calculations.decision.determined import own_determined_cap
from regledger.calculations.decision.terms import NO_EFFECT, decision_in
from regledger.calculations.transfers import cap_notes as joint_notes
from regledger.calculations.transfers import coverage, parts, quality
from regledger.calculations.transfers.holder import Holder, Member
from regledger.calculations.transfers.holdings import Holding, has_cap, holdings_in
from regledger.figures import ZERO, Named, Note, total
from regledger.law import cap, periods
from regledger.law.transfers import NETWORK_CAP


def cap_of(network: Holder, year: int) -> CapFigures | None:
    if not has_cap(network, periods.period_of(network.kind.sector, year), year):
        return None
    if network.is_gone(year):
        decision = decision_in(network, year)
        assert decision
        nothing = ZERO.noting(joint_notes.gone_note(network))
        return CapFigures(decision, cap.CAP(nothing, year), [], [], [])
    held = holdings_in(network, year)
    rules = next((each for each in held if each.has_decision), held[0]).rules
    own = {each.member: found for each in held if (found := own_parts(each, year)).terms}
    notes = [note for each in held for note in each.member.notes(_own_notes(each, year))]
    notes += joint_notes.on_networks(held, rules, year)
    notes += (note for each in held for note in quality.notes(each.member, year))
    release = adjusted.release_term(network, year, notes)

    is_joint = any(member.taker for member in own)
    terms = _added(own, lambda each: each.terms, is_joint)
    if is_joint:
        # Each network's cap is rounded as it would be alone, so a merger keeps the sum to the cent.
        caps = [m.label(NETWORK_CAP(cap.rounded_sum(each.terms), year)) for m, each in own.items()]
        amount = cap.rounded_sum(caps + release)
    else:
        amount = cap.rounded_sum(terms + release)
    if network.parts and amount.value < 0:
        notes.append(joint_notes.NEGATIVE())
    return CapFigures(
        rules,
        cap.CAP(amount.noting(*notes), year),
        terms + release,
        _added(own, lambda each: each.factors, is_joint),
        _added(own, lambda each: each.items, is_joint),
        is_joint,
    )


def own_parts(holding: Holding, year: int) -> CapParts:
    member, rules, costs, sides = holding
    found = cap_parts(member.network, rules, costs, year)
    found.terms[:] = quality.settled(member, found.terms, year)
    if shares := parts.adjusted_shares(member.network, sides, rules.productivity_factor, year):
        found.terms.append(shares)
    return found


def _own_notes(holding: Holding, year: int) -> Iterator[Note]:
    member, rules, costs, sides = holding
    for note in cap_notes.notes_on_terms(member.network, rules, costs, year):
        lacks_quality = note.wording is cap_notes.NO_QUALITY
        if lacks_quality and member.is_covered(events.QualityElementSet, year):
            continue
        is_on_element = note == NO_EFFECT(events.QualityElementSet.type, periods.QUALITY.provision)
        if not (is_on_element and quality.stands_for_givers(member, year)):
            yield note
    if not holding.is_absorbed:
        yield from cap_notes.notes_on_incentive(member.network, year)
    yield from parts.notes(member.network, sides, costs, year)
    yield from parts.not_carried_on(member, rules.period)


def _added(
    own: dict[Member, CapParts], figures_in: Callable[[CapParts], list[Named]], is_joint: bool
) -> list[Named]:
    listed = ((member, figure) for member, each in own.items() for figure in figures_in(each))
    return coverage.added(listed, is_joint=is_joint)


def cap_years(network: Holder) -> list[int]:
    return [
        year
        for period in periods.PERIODS[network.kind.sector]
        for year in period.years
        if has_cap(network, period, year)
    ]


def determined_cap(network: Holder, year: int) -> Determined:
    """Adds up the determined caps and shares. A printed cap is compared with the network's own."""
    by_member = []
    for holding in () if network.is_gone(year) else holdings_in(network, year):
        own = own_determined_cap(holding.member.network, year) if holding.has_decision else None
        shares = parts.determined_shares(holding.parts, year)
        if amounts := [each for each in (own, shares) if each]:
            by_member.append((holding.member, cap.DETERMINED(total(amounts), year)))
    determined = coverage.summed(by_member) or cap.DETERMINED(ZERO, year)
    decision = decision_in(network, year)
    if decision and (printed := decision.printed.get(year)):
        deviation = cap.DEVIATION(own_determined_cap(network, year) - printed, year)
        return Determined(determined, printed, deviation)
    return Determined(determined, None, None)


def cap_events_without_effect(network: Holder) -> list[Note]:
    notes = [*coverage.repeated(network), *parts.superseded(network)]
    for member in network.members:
        notes += member.notes(
            without_effect.for_years_without_cap(network, member.facts, member.since)
        )
    for side in network.parts:
        for year in side.transfer.shares.keys() - adjusted.cap_years(network):
            if not network.is_gone(year):
                notes.append(without_effect.WAITS_FOR_DECISION(side.entry.type, item=year))
    return notes
