"""The costs that are claimed or drafted in the cost review, for each network of a plan."""

from collections.abc import Iterator

from regledger import events
from regledger.calculations.cap.adjusted import cap_years
from regledger.calculations.plan.draft import Draft
from regledger.calculations.procedures.claims import Claim, open_claim
from regledger.calculations.transfers import coverage
from regledger.calculations.transfers.holder import Member
from regledger.figures import Asked, Figure, Kind, Wording, total

_ADDED_TO_REVIEW = Wording(
    Kind.MISSING,
    "The costs in the cost review are taken to be the network's own in {0}. Those of networks that "
    "join it later are added, and count twice if the review already holds them: {items}.",
)
_TWO_REVIEWS = Wording(
    Kind.MISSING,
    "The cost review of {0} is added to that of its taker. If that covers both, retract it.",
)
_ONLY_A_PART = Wording(
    Kind.MISSING,
    "The cost review of {0} is for only a part of the network of {1}, and the plan leaves it out. "
    "Record the amount for the whole network with its taker.",
    Asked(events.DutyFiled.type),
)


def needs_decision(draft: Draft, member: Member) -> bool:
    """Says whether the plan must make up a decision on period 5 for a member.

    A network that passes after the base year brings a decision of its own.
    """
    base, deciders = draft.fifth.base_year, (member, *member.takers(draft.fifth.years[0]))
    return (
        base in cap_years(member.network)
        and not member.network.is_gone(base)
        and not any(each.facts.one(events.CapDetermined, draft.fifth.number) for each in deciders)
    )


def successors(draft: Draft, member: Member) -> Iterator[Member]:
    """Yields the member's takers that had no network in the base year, the nearest first.

    The plan derives no decision for them, so what they record goes into those of their givers.
    """
    for taker in member.takers(draft.fifth.years[0]):
        if draft.fifth.base_year not in cap_years(taker.network):
            yield taker


def predecessors(draft: Draft, successor: Member) -> list[Member]:
    """Returns the networks whose derived decisions make up a successor's cap."""
    return [
        each
        for each in draft.real.members
        if successor in successors(draft, each) and needs_decision(draft, each)
    ]


def claim_of(draft: Draft, member: Member) -> Claim | None:
    return open_claim(member.network, "cost-review", draft.fifth.years[0])


def claimed_costs(draft: Draft, member: Member) -> Figure | None:
    """Returns the costs under review for all that a member held in the base year.

    A taker's review covers the networks that it held then, unless they have their own.
    """
    base = draft.fifth.base_year
    held = member.network.held(base)
    cover = coverage.covered(held, base, lambda each: claim_of(draft, each))
    if cover.lacking:
        draft.notes += (_ONLY_A_PART(each.network.name, base) for each in cover.reports)
    if cover.lacking or not cover.reports:
        return None
    for each in cover.reports:
        if any(taker in cover.reports for taker in each.takers(base)):
            draft.notes.append(_TWO_REVIEWS(each.network.name))
    joining = set(member.network.held(draft.fifth.years[0])) - set(held)
    draft.notes += (_ADDED_TO_REVIEW(base, item=each.network.name) for each in joining)
    return total(each.quoted(claim.amount) for each, claim in cover.reports.items())
