"""The open applications of a holder, which has succeeded to those of its givers."""

from regledger.calculations.procedures.claims import (
    Claim,
    decisions,
    open_claim,
    own_open_claims,
)
from regledger.calculations.transfers.holder import Holder, Member


def open_claims(network: Holder) -> list[Claim]:
    return [
        claim
        for member in network.members
        for claim in own_open_claims(member.network)
        if not is_settled_by_taker(member, claim.duty, claim.year)
    ]


def is_settled_by_taker(member: Member, duty: str, year: int) -> bool:
    """Says whether a taker's procedure has taken the place of a giver's.

    A taker's decision on a year after the transfer covers its givers. So does the application of a
    new operator, which has no other network to apply for. Each case of hardship stands alone.
    """
    if duty == "hardship":
        return False
    for taker in member.covering(year):
        if decisions(taker.network, duty, year):
            return True
        if taker.network.is_new_operator(year) and open_claim(taker.network, duty, year):
            return True
    return False
