"""What the user has booked into a year, of money that was decided after an earlier approval."""

from typing import NamedTuple

from regledger.calculations.account.approvals import approval_of
from regledger.calculations.network import Network, replaceable
from regledger.events import UnrecoveredBooked
from regledger.figures import Kind, Named, Note, Wording, tag
from regledger.law import account
from regledger.projections.entries import Entry
from regledger.projections.typed import figure_of

_NOT_OPEN = Wording(
    Kind.NO_EFFECT,
    "The year was already approved, so what was booked into it has no effect, for: {items}.",
)
OTHER_NETWORK = Wording(
    Kind.NO_EFFECT, "What was booked has no effect, since this network has not taken over {items}."
)


class Booking(NamedTuple):
    for_network: str
    for_year: int
    amount: Named


@replaceable
def bookings_in(network: Network, year: int, notes: list[Note]) -> list[Booking]:
    """Returns the bookings that count in a year."""
    found = []
    for entry in network.facts.by_year(UnrecoveredBooked).get(year, ()):
        booked = entry.fact
        if booked.for_network and booked.for_network != network.id:
            notes.append(OTHER_NETWORK(item=booked.for_network))
        elif is_in_time(network, entry, notes):
            found.append(Booking(network.id, booked.for_year, amount_of(booked)))
    return found


def is_in_time(network: Network, entry: Entry[UnrecoveredBooked], notes: list[Note]) -> bool:
    """Says whether a booking came before its year was approved, and notes it otherwise."""
    approved_on = approval_of(network, entry.fact.year).day
    if approved_on and approved_on < entry.occurred_on:
        notes.append(_NOT_OPEN(item=entry.fact.for_year))
        return False
    return True


def amount_of(booked: UnrecoveredBooked, *whose: str) -> Named:
    # The ledger fills in an amount that was left open when the event is recorded.
    assert booked.amount is not None
    return figure_of(account.BOOKED_LATE, booked.amount, of=tag(booked.for_year, *whose))


def booked_in(network: Network, year: int, notes: list[Note]) -> list[Named]:
    return [booking.amount for booking in bookings_in(network, year, notes)]
