"""The open applications of a holder, which has succeeded to those of its givers.

Applications add up, as their approvals do. A giver's gives way only where its taker's procedure is
known to be about both networks.
"""

from collections.abc import Iterator
from dataclasses import replace

from regledger import events
from regledger.calculations.capital.surcharge import surcharge_if_known
from regledger.calculations.procedures import claims
from regledger.calculations.procedures.claims import Claim, decisions, own_open_claims
from regledger.calculations.procedures.status import Procedure
from regledger.calculations.transfers.holder import Holder, Member
from regledger.figures import Kind, Note, Wording, tag, total
from regledger.law.procedures import APPLIED, MATTERS

_BY_TAKER = Wording(
    Kind.NO_EFFECT,
    "The procedure of {0} is taken to cover {1} too, so what {1} has applied for no longer counts: "
    "{items}.",
)
_ADDED = Wording(
    Kind.REMARK,
    "{0} and {1} each have a procedure of their own, and the expected cap adds the two. If that of "
    "{0} covers both, retract the application of {1}: {items}.",
)
_JOINT = Wording(
    Kind.REMARK,
    "The decision also answers the applications of the networks taken over, so those are added.",
)
_NOT_APPLIED = Wording(
    Kind.REMARK,
    "The decision is taken to cover networks for which no application is recorded, so the cut may "
    "be larger than shown: {items}.",
)
_MAYBE_THE_GIVERS = Wording(
    Kind.MISSING,
    "The taker has a hearing on its own balance of {0} without an application, and it is added to "
    "what {items} has applied for. If it is about that network's account, record it there.",
)
_GIVERS_YEAR = Wording(
    Kind.NO_EFFECT,
    "The procedure on the balance of {0} has no effect here: that year is on the account of "
    "{items}. Record it there.",
)


def open_claims(network: Holder) -> list[Claim]:
    return [
        claim
        for member in network.members
        for claim in own_open_claims(member.network)
        if not _covering_taker(member, claim.duty, claim.year)
        and not _is_of_a_givers_account(member, claim)
    ]


def doubts(member: Member, duty: str, year: int) -> Iterator[Note]:
    """Notes where a transfer makes a member's procedure count less than it says, or twice."""
    claim = claims.open_claim(member.network, duty, year)
    title = MATTERS[duty].title
    if claim and _is_of_a_givers_account(member, claim):
        yield from (_GIVERS_YEAR(year, item=giver.id) for giver in member.givers)
    elif claim and (taker := _covering_taker(member, duty, year)):
        yield _BY_TAKER(taker.id, member.id, item=title)
    elif (
        claim
        and duty == "account"
        and year < member.first_year
        and _is_only_heard(member.taker, year)
    ):
        yield _MAYBE_THE_GIVERS(year, item=member.id)
    else:
        for taker in member.covering(year):
            theirs = claims.open_claim(taker.network, duty, year)
            is_counted = claim or (theirs and decisions(member.network, duty, year))
            is_astray = theirs and _is_of_a_givers_account(taker, theirs)
            if is_counted and not is_astray and _has_step_since(taker, member, duty, year):
                yield _ADDED(taker.id, member.id, item=title)


def _is_only_heard(taker: Member | None, year: int) -> bool:
    """Says whether an operator has a draft on a balance of its own that it never applied for."""
    if taker is None or taker.network.is_new_operator(year):
        return False
    network = taker.network
    is_drafted = claims.draft(network, "account", year)
    return bool(is_drafted and not claims.application(network, "account", year))


def _is_of_a_givers_account(member: Member, claim: Claim) -> bool:
    """Says whether a new operator has applied for a year in which it kept no account yet."""
    network = member.network
    is_new = claim.duty == "account" and network.is_new_operator(claim.year)
    return is_new and claim.year < network.first_takeover


def _covering_taker(member: Member, duty: str, year: int) -> Member | None:
    """Returns the taker whose procedure has taken the place of a giver's, if there is one."""
    if duty == "hardship":
        # Each case of hardship stands alone.
        return None
    return next((each for each in member.covering(year) if _covers(each, member, duty, year)), None)


def _covers(taker: Member, giver: Member, duty: str, year: int) -> bool:
    network = taker.network
    own = claims.application(network, duty, year)
    decided = claims.decided(network, duty, year)
    if network.is_new_operator(year):
        # It has no other network that it could mean.
        claim = claims.open_claim(network, duty, year)
        return bool(decided or (claim and not _is_of_a_givers_account(taker, claim)))
    if not _has_step_since(taker, giver, duty, year):
        return False
    drafted = claims.draft(network, duty, year)
    if decided and drafted and not own and decided.value == drafted.amount.value:
        # It only confirms the taker's own draft, which counted beside the giver's.
        return False
    if decided and (not own or decided.value > own.amount.value or duty == "cost-review"):
        # The decision does not merely answer what the taker asked for itself.
        return True
    return bool(own and _is_by_joint_register(network, giver, own))


def is_older_than_transfer(taker: Member, giver: Member, duty: str, year: int) -> bool:
    """Says whether a taker's amount was fixed before the transfer, and so cannot hold the giver's.

    A decision that grants at most what was applied for is as old as its application.
    """
    network = taker.network
    own, decided = claims.application(network, duty, year), claims.decided(network, duty, year)
    is_as_applied = own and not (decided and decided.value > own.amount.value)
    if network.is_new_operator(year):
        return False
    if own and is_as_applied:
        return not giver.is_known_to(own.entry)
    return not _has_step_since(taker, giver, duty, year)


def with_givers_applications(network: Holder, taker: Member, procedure: Procedure) -> Procedure:
    """Adds to a taker's application those of the givers that its decision also answers.

    Otherwise a joint approval would seem to grant more than was applied for.
    """
    duty, year, own = procedure.duty, procedure.year, procedure.applied
    # A new operator that has not applied itself is answered on what its givers have applied for.
    is_new = bool(taker.network.received) and not taker.network.has_decision_by(year - 1)
    if not procedure.granted or bool(own) == is_new:
        return procedure
    answered = [
        giver
        for giver in network.members
        if _covering_taker(giver, duty, year) is taker
        and not (own and _is_by_joint_register(taker.network, giver, own))
        and not decisions(giver.network, duty, year)
    ]
    found = {giver: claims.application(giver.network, duty, year) for giver in answered}
    theirs = {giver: claim for giver, claim in found.items() if claim}
    first = own or next(iter(theirs.values()), None)
    notes = [_JOINT()] if theirs else []
    if not own or own.amount.value < procedure.granted.value:
        notes += (_NOT_APPLIED(item=giver.id) for giver in answered if giver not in theirs)
    if not (first and notes):
        return procedure
    amounts = [own.amount] if own else []
    amounts += (giver.quoted(claim.amount) for giver, claim in theirs.items())
    whole = APPLIED(total(amounts).noting(*notes), year, tag(duty, "total"))
    return replace(procedure, applied=first._replace(amount=whole))


def _is_by_joint_register(taker: Holder, giver: Member, claim: Claim) -> bool:
    """Says whether a taker has applied for the surcharge that the ledger gave for both networks."""
    day = claim.entry.occurred_on
    if claim.duty != "surcharge" or not giver.is_known_to(claim.entry):
        return False
    then = taker.family.as_of(((taker.id, day),)).find(taker.id)
    joint = surcharge_if_known(then, claim.year) if then else None
    has_assets = bool(giver.facts.all(events.InvestmentsReported))
    return bool(joint and has_assets and joint.amount.value == claim.amount.value)


def _has_step_since(taker: Member, giver: Member, duty: str, year: int) -> bool:
    """Says whether any application, draft or decision of the taker knew of the giver's transfer."""
    network = taker.network
    open_ones = claims.application(network, duty, year), claims.draft(network, duty, year)
    entries = [*(each.entry for each in open_ones if each), *decisions(network, duty, year)]
    return any(map(giver.is_known_to, entries))
