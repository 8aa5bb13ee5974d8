"""A holder's year-end statement. It takes over its givers' provisions as they were closed."""

from regledger.calculations.closing.owed import BY_OUTLOOK, Annuities, own_annuities
from regledger.calculations.closing.statement import Brought, Opening, own_opening
from regledger.calculations.transfers.holder import Holder, Member
from regledger.calculations.transfers.releases import vintages_of
from regledger.figures import Figure, Kind, Note, Wording, total
from regledger.law import closing as law

_TAKEN_OVER = Wording(
    Kind.REMARK,
    "What {items} had provided for or claimed is taken over with the network, and has no booking "
    "line here.",
)


def annuities_from(network: Holder, year: int, notes: list[Note]) -> Annuities:
    found: Annuities = {}
    for member in network.held(year):
        own_notes: list[Note] = []
        own = own_annuities(member.network, vintages_of(member), year, own_notes)
        for each, annuities in own.items():
            found[each] = {due: _quoted(member, x, due, each.year) for due, x in annuities.items()}
        notes += (note for note in own_notes if note.wording is BY_OUTLOOK)
        notes += member.notes(note for note in own_notes if note.wording is not BY_OUTLOOK)
    return found


def brought_into(network: Holder, year: int) -> Opening:
    provisions, own_claims, notes = own_opening(network, year)
    claims = [own_claims]
    # A giver's own closing holds the networks that had passed to it before.
    for giver in (each for each in network.held(year)[1:] if each.first_year == year):
        theirs = own_opening(giver.network, year)
        for each, (amount, provided, _) in theirs.provisions.items():
            annuities = {due: _quoted(giver, x, due, each.year) for due, x in provided.items()}
            amount = giver.label(law.PROVISION(amount, year - 1, each.name_in(giver.network)))
            provisions[each] = Brought(amount, annuities, is_taken_over=True)
        claims.append(giver.label(law.CLAIMS(theirs.claims, year - 1, "last")))
        notes += [_TAKEN_OVER(item=giver.id), *giver.notes(theirs.notes)]
    return Opening(provisions, total(claims), notes)


def _quoted(member: Member, amount: Figure, due: int, account_year: int) -> Figure:
    """Returns a giver's amount with the giver's id in the address of each of its parts."""
    if not member.taker:
        return amount
    return member.label(law.TO_COME(amount, due, str(account_year)))
