"""Money decided late, where the approved year may be a giver's. The holder is owed all of it."""

from regledger.calculations.account import unrecovered
from regledger.calculations.account.bookings import bookings_in
from regledger.calculations.account.unrecovered import Unrecovered
from regledger.calculations.network import Network
from regledger.calculations.transfers.account import keeper_of
from regledger.calculations.transfers.holder import Holder
from regledger.events import UnrecoveredBooked
from regledger.figures import Kind, Named, Note, Wording
from regledger.projections.facts import Days
from regledger.projections.lineage import counterpart_of

_WITH_TAKER = Wording(
    Kind.REMARK,
    "What is unrecovered has passed to {0}, whose account shows it and what is booked there.",
)


def unrecovered_of(network: Holder) -> Unrecovered:
    booked, today = _booked(network), network.surroundings.today.year
    years: dict[tuple[str, int], Named] = {}
    notes: list[Note] = []
    # Until a transfer takes effect, the giver books it itself.
    for member in network.held(today):
        own_notes: list[Note] = []
        for year in network.years:
            change = unrecovered.decided_late(member.network, year).change
            amounts = booked.get((member.id, year), [])
            owed = member.quoted(change) if change else None
            if left := unrecovered.left_over(owed, amounts, year, member.tag, own_notes):
                years[member.id, year] = left
        notes += member.notes(own_notes)
    if network.passed_on and network.is_gone(today):
        moved = [_WITH_TAKER(counterpart_of(network.passed_on))] if years else []
        return Unrecovered(years, unrecovered.sum_of([]), moved)
    return Unrecovered(years, unrecovered.sum_of(list(years.values())), notes)


def _booked(network: Holder) -> dict[tuple[str, int], list[Named]]:
    """Returns all bookings, by the network whose account the year was on, and by that year."""
    booked: dict[tuple[str, int], list[Named]] = {}
    years = {year for each in network.members for year in each.facts.by_year(UnrecoveredBooked)}
    for member in network.members:
        for year in sorted(years):
            if member.network.is_gone(year):
                continue
            for name, for_year, amount in bookings_in(member.network, year, []):
                key = keeper_of(network.members_by_id[name], for_year), for_year
                booked.setdefault(key, []).append(member.quoted(amount))
    return booked


def as_approved(network: Holder, year: int, days: Days) -> list[Network]:
    """Returns the networks on whose accounts the year stood, by the transfers known on that day."""
    family, keepers = network.family.as_of(days), {}
    for name, _ in days:
        keeper, seen = family.find(name), {name}
        while keeper and keeper.passed_on and keeper.is_gone(year):
            taker = counterpart_of(keeper.passed_on)
            is_ours = taker in network.members_by_id and taker not in seen
            keeper = family.find(taker) if is_ours else None
            seen.add(taker)
        if keeper:
            keepers[keeper.id] = keeper
    return list(keepers.values())


def account_meant_by(network: Holder, booking: UnrecoveredBooked) -> str | None:
    name = booking.for_network or network.id
    named = next((member for member in network.held(booking.year) if member.id == name), None)
    return keeper_of(named, booking.for_year) if named else None
