"""The amounts in a cap that the ledger has worked out, and no authority has yet confirmed."""

from collections.abc import Iterable, Iterator

from regledger.calculations.account.approvals import approval_of, fixed_annuities
from regledger.calculations.account.releases import may_release, release_of
from regledger.calculations.cap.adjusted import cap_of
from regledger.calculations.decision.terms import COMPUTED
from regledger.calculations.network import Network, replaceable
from regledger.figures import Named
from regledger.law.release import VINTAGES, Vintage


def unapproved_in(network: Network, year: int) -> Iterator[Named]:
    if capped := cap_of(network, year):
        for figure in (*capped.terms, *capped.factors):
            if COMPUTED(item=figure.quantity.title) in figure.notes:
                yield figure
    yield from unapproved_annuities(network, year)


@replaceable
def unapproved_annuities(network: Network, year: int) -> list[Named]:
    return list(computed_annuities(network, VINTAGES[network.kind.sector], year))


def computed_annuities(network: Network, vintages: Iterable[Vintage], year: int) -> Iterator[Named]:
    """Yields the year's annuities from those vintages whose balance is only our own."""
    for vintage in vintages:
        if not may_release(network, vintage, year):
            continue
        if approval_of(network, vintage.year).balance or fixed_annuities(network, vintage):
            continue
        if annuity := release_of(network, vintage).annuities.get(year):
            yield annuity
