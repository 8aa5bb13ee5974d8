"""Whose quality element counts where networks have merged."""

from collections.abc import Iterator

from regledger import events
from regledger.calculations.decision.terms import decision_in
from regledger.calculations.transfers.holder import Member
from regledger.figures import Kind, Named, Note, Wording
from regledger.law import cap, periods
from regledger.projections.typed import figure_of

_ADDED_TO_TAKERS = Wording(
    Kind.MISSING,
    "The computed quality element of {items} is added to the one that is set or drafted for {0}. "
    "If that is for both networks, record one of 0 for the network taken over.",
)
_OF_A_SIMPLIFIED_TAKER = Wording(
    Kind.MISSING,
    "The decision of {0} allows no quality element, so the one that is set or drafted there is in "
    "no figure. If it is for a network taken over, record it for that: {items}.",
)


def _has_own(member: Member, year: int) -> bool:
    """Says whether a network's own decision allows a quality element."""
    decision = decision_in(member.network, year)
    return bool(decision and decision.covers(periods.QUALITY))


def stands_for_givers(member: Member, year: int) -> bool:
    """Says whether a taker's element can only be meant for the networks that it took over.

    That is so for a new operator, which has no decision of its own.
    """
    if not member.facts.one(events.QualityElementSet, year) or decision_in(member.network, year):
        return False
    return any(_has_own(giver, year) for giver in member.network.held(year)[1:])


def _is_computed(member: Member, year: int) -> bool:
    is_reported = member.facts.one(events.ReliabilityReported, year)
    is_set = member.facts.one(events.QualityElementSet, year)
    return bool(is_reported and not is_set and _has_own(member, year))


def settled(member: Member, terms: list[Named], year: int) -> list[Named]:
    """Returns a member's terms, in which a taker's element replaces a giver's computed one."""
    others = [term for term in terms if term.quantity is not cap.QUALITY_ELEMENT]
    element = member.facts.find(events.QualityElementSet, year)
    if element and len(others) == len(terms) and stands_for_givers(member, year):
        return [*terms, figure_of(cap.QUALITY_ELEMENT, element.amount)]
    is_replaced = any(stands_for_givers(taker, year) for taker in member.takers(year))
    return others if is_replaced and _is_computed(member, year) else terms


def notes(member: Member, year: int) -> Iterator[Note]:
    """Notes a taker's element that may be meant for a giver too, but does not reach it."""
    for taker in member.takers(year) if _has_own(member, year) else ():
        is_set = taker.facts.one(events.QualityElementSet, year)
        is_drafted = taker.facts.one(events.HearingReceived, "quality", year)
        if not ((is_set or is_drafted) and decision_in(taker.network, year)):
            continue
        if not _has_own(taker, year):
            yield _OF_A_SIMPLIFIED_TAKER(taker.id, item=member.id)
        elif _is_computed(member, year):
            yield _ADDED_TO_TAKERS(taker.id, item=member.id)
