"""What the user has booked of money decided late, and for whose year."""

from collections.abc import Iterator

from regledger.calculations.account.approvals import approval_of
from regledger.calculations.network import Member, Network
from regledger.figures import Kind, Named, Note, Wording
from regledger.law import account
from regledger.projections.entries import Entry, tag

_NOT_OPEN = Wording(
    Kind.NO_EFFECT,
    "The year was already approved, so what was booked into it has no effect, for: {items}.",
    "Das Jahr war bereits genehmigt; die Nachbuchung bleibt ohne Wirkung, für: {items}.",
)

_STRANGER = Wording(
    Kind.NO_EFFECT,
    "What was booked has no effect, since this network has not taken over {items}.",
    "Die Nachbuchung bleibt ohne Wirkung, da dieses Netz {items} nicht übernommen hat.",
)


def bookings_in(network: Network, year: int, notes: list[Note]) -> Iterator[tuple[str, int, Named]]:
    """What counts in a year: for which network and year each amount is booked."""
    for member in network.held(year):
        for entry in member.network.bookings.get(year, ()):
            name, for_year = _owner(member, entry), entry.data["for_year"]
            if not name:
                notes.append(_STRANGER(item=entry.data["for_network"]))
            elif "" < approval_of(network, year).day < entry.occurred_on:
                notes.append(_NOT_OPEN(item=for_year))
            else:
                of = tag(for_year, name != network.id and name, member.tag)
                yield name, for_year, entry.figure(account.BOOKED_LATE, "amount", of=of)


def _owner(member: Member, entry: Entry) -> str | None:
    name = entry.data.get("for_network", member.id)
    named = next((each for each in member.network.members if each.id == name), None)
    return keeper_of(named, entry.data["for_year"]) if named else None


def keeper_of(member: Member, year: int) -> str:
    """A year from the transfer on is on the taker's account."""
    return [member, *member.takers(year)][-1].id


def booked_in(network: Network, year: int, notes: list[Note]) -> list[Named]:
    return [amount for _, _, amount in bookings_in(network, year, notes)]
