"""The amounts in a cap that the ledger has worked out, and no authority has yet confirmed."""

from collections.abc import Iterator

from regledger.calculations.account.approvals import approval_of, fixed_annuities
from regledger.calculations.account.releases import may_release, release_of, vintages_of
from regledger.calculations.cap.adjusted import cap_of
from regledger.calculations.decision.terms import COMPUTED
from regledger.calculations.network import Network
from regledger.figures import Named


def unapproved_in(network: Network, year: int) -> Iterator[Named]:
    capped = cap_of(network, year)
    for figure in (*capped.terms, *capped.factors) if capped else ():
        if COMPUTED(item=figure.quantity.title) in figure.notes:
            yield figure
    for member in network.held(year):
        own = member.network
        for vintage in (each for each in vintages_of(member) if may_release(own, each, year)):
            is_approved = approval_of(own, vintage.year).balance or fixed_annuities(own, vintage)
            if not is_approved and (annuity := release_of(own, vintage).annuities.get(year)):
                yield member.quoted(annuity)
