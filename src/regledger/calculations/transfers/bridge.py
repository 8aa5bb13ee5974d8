"""What each of a holder's networks brings to a year's cap, for the bridge from the year before."""

from regledger.calculations.account import releases
from regledger.calculations.cap.bridge import Contribution
from regledger.calculations.transfers.cap import own_parts
from regledger.calculations.transfers.holder import Holder
from regledger.calculations.transfers.holdings import holdings_in
from regledger.calculations.transfers.releases import vintages_of
from regledger.figures import total


def contributions(network: Holder, year: int) -> dict[str, Contribution]:
    found, held = {}, holdings_in(network, year)
    for holding in held:
        member = holding.member
        each = Contribution(member.network, holding.rules, holding.costs, own_parts(holding, year))
        if len(held) > 1:
            each = each._replace(label=member.label)
        if member.since == year:
            annuities = releases.annuities_in(member.network, vintages_of(member), year, [])
            each = each._replace(releases=total(member.label(own.amount) for own in annuities))
        found[member.id] = each
    return found
