"""Money decided after a year's balance was approved. The approval binds, and the change is owed.

It is the year's computed balance now, less that of the approval's day. No cap holds it until the
user books it into a later year.
"""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from regledger.calculations.account.approvals import approval_of, first_said
from regledger.calculations.account.bookings import amount_of, bookings_in
from regledger.calculations.account.releases import account_release, release_of
from regledger.calculations.account.years import account_of
from regledger.calculations.cap.adjusted import cap_of
from regledger.calculations.network import Network, memoised, replaceable
from regledger.calculations.network.labels import Labels
from regledger.errors import Unanswerable
from regledger.events import UnrecoveredBooked
from regledger.figures import ZERO, Figure, Kind, Named, Note, Wording, total
from regledger.law import account
from regledger.law.periods import LAST_YEAR
from regledger.law.release import ACCOUNT_RELEASE, vintage_of
from regledger.projections.facts import Days
from regledger.words import say

_UNRECOVERED = Wording(
    Kind.MISSING,
    "Money was decided after the balance was approved, and no cap holds it yet. Book it into an "
    "open year (unrecovered_booked), for: {items}.",
)
_IN_THIS_YEAR = Wording(
    Kind.MISSING, "The computed balance has moved since its approval; see what is unrecovered."
)
_OVERBOOKED = Wording(
    Kind.MISSING,
    "What is booked (unrecovered_booked) is not what was decided after the approval, for: {items}.",
)
_CANNOT_TELL = Wording(
    Kind.MISSING,
    "The ledger has no cap as of the day of the approval, {0}, so it cannot tell what was decided "
    "since. Date each decision by its own day.",
)
_THEN_INCOMPLETE = Wording(
    Kind.MISSING,
    "On the day of its approval the balance rested on stand-ins, so a figure that was only "
    "reported later counts as unrecovered. If the approval knew it, date it before that day.",
)


class Late(NamedTuple):
    change: Named | None = None
    notes: tuple[Note, ...] = ()


class Unrecovered(NamedTuple):
    # By the id of the network whose account it was, and the year.
    years: dict[tuple[str, int], Named]
    total: Named
    notes: list[Note]


@memoised
@replaceable
def unrecovered_of(network: Network) -> Unrecovered:
    """Returns, for each year, what was decided late and is not booked yet."""
    booked: dict[int, list[Named]] = {}
    for year in sorted(network.facts.by_year(UnrecoveredBooked)):
        for booking in bookings_in(network, year, []):
            booked.setdefault(booking.for_year, []).append(booking.amount)
    years: dict[tuple[str, int], Named] = {}
    notes: list[Note] = []
    for year in network.years:
        change = decided_late(network, year).change
        if left := left_over(change, booked.get(year, []), year, "", notes):
            years[network.id, year] = left
    return Unrecovered(years, sum_of(list(years.values())), notes)


def left_over(
    change: Named | None, booked: list[Named], year: int, of: str, notes: list[Note]
) -> Named | None:
    """Returns a year's late change less its bookings, and notes it unless that is 0."""
    if not (booked or (change and change.value)):
        return None
    owed = change or ZERO
    left = account.UNRECOVERED(owed - total(booked) if booked else owed, year, of)
    if left.value:
        wording = _OVERBOOKED if booked else _UNRECOVERED
        notes.append(wording(item=year))
    return left


def sum_of(amounts: list[Named]) -> Named:
    return account.UNRECOVERED(total(amounts), LAST_YEAR, "total")


def notes_on(network: Network, year: int) -> list[Note]:
    left = unrecovered_of(network).years.get((network.id, year))
    if not left or not left.value:
        return list(decided_late(network, year).notes)
    return [_IN_THIS_YEAR(), *left.notes]


@memoised
def decided_late(network: Network, year: int) -> Late:
    """Returns by how much the year's computed balance has moved since it was approved."""
    days = () if network.is_gone(year) else _binds_since(network, year)
    if not days:
        return Late()
    day, change = max(day for _, day in days), None
    with suppress(Unanswerable):
        if then := as_approved(network, year, days):
            change = _change(network, then, year, day)
    if change:
        return Late(account.DECIDED_LATE(change, year))
    note = _CANNOT_TELL(date.fromisoformat(day))
    return Late(None, (note,) if cap_of(network, year) else ())


def _binds_since(network: Network, year: int) -> Days:
    """Returns the day of the approval, or for the first balance that of the next decision."""
    vintage = vintage_of(network.kind.sector, year)
    decision = release_of(network, vintage).decision if year == vintage.year else None
    if decision and decision.releases:
        day = first_said(network.facts, decision.entry, lambda each: each.account_release)
        return ((network.id, day),)
    return approval_of(network, year).days


@replaceable
def as_approved(network: Network, year: int, days: Days) -> list[Network]:
    """Returns the network as it stood on the day of a year's approval."""
    ((_, day),) = days
    return [_as_of(network, day)]


@memoised
def _as_of(network: Network, day: str) -> Network:
    return network.as_of(day)


def _change(network: Network, then: list[Network], year: int, day: str) -> Figure | None:
    """Returns the change over all years that the approval closes: in a running account, several."""
    first, run = year, vintage_of(network.kind.sector, year).years
    while first - 1 in run and not approval_of(network, first - 1).balance:
        first -= 1
    years, networks = range(first, year + 1), [network, *then]
    # The day goes into the earlier figures' addresses, which would else be those of today's.
    dated = Labels(day, lambda _: True, in_notes=False)

    def since(now: Figure, earlier: Sequence[Named], of_year: int) -> Figure:
        if now.value == total(earlier).value:
            return ZERO
        stood = total(map(dated, earlier)).summarised(_THEN_INCOMPLETE())
        return _without_notes(now) - account.BALANCE_AT_APPROVAL(stood, of_year)

    if all(_is_closed(networks, each) for each in years):
        now, *earlier = filter(None, (account_of(each, year).balance for each in networks))
        return since(now, earlier, year)
    change: Figure = ZERO
    for each in years:
        figures = _comparable(networks, each)
        if not all(figures):
            return None
        now, *earlier = filter(None, figures)
        if (step := since(now, earlier, each)).value or change.value:
            change = account.with_interest(change, step, network.public.account_rate(each))
    return change


def _is_closed(networks: list[Network], year: int) -> bool:
    return all(account_of(network, year).difference for network in networks)


def _comparable(networks: list[Network], year: int) -> list[Named | None]:
    """Returns the best figure to compare a year by, of today's network and of the earlier ones.

    Where either day lacks the revenue, the cap tells the change, and without a cap its releases.
    """
    if _is_closed(networks, year):
        return [account_of(each, year).difference for each in networks]
    if cap_of(networks[0], year):
        caps = (cap_of(each, year) for each in networks)
        return [capped.cap if capped else None for capped in caps]
    return [account_release(each, year, []) or ACCOUNT_RELEASE(0, year) for each in networks]


def _without_notes(figure: Figure) -> Figure:
    """Drops a balance's notes, since the year's own row already shows them."""
    return Figure(figure.value, "carried", (figure,), frozenset())


def amount_to_book(network: Network, booking: UnrecoveredBooked) -> Decimal:
    """Returns the amount of a booking that leaves it open: all that is not yet booked."""
    year, for_year = booking.year, booking.for_year
    account_id = account_meant_by(network, booking)
    name = booking.for_network or network.id
    if account_id is None:
        raise Unanswerable(
            "{network} does not hold {name} in {year}.", network=network.id, name=name, year=year
        )
    if network.is_gone(year) or approval_of(network, year).balance:
        raise Unanswerable("the account of {year} is no longer open.", year=year)
    left = unrecovered_of(network).years.get((account_id, for_year), ZERO)
    # It supersedes an earlier booking into the same year.
    earlier = network.facts.find(UnrecoveredBooked, year, for_year, booking.for_network)
    if earlier:
        return (left + amount_of(earlier)).value
    if not left.value:
        others = ", ".join(
            f"{n} {y}" for (n, y), each in unrecovered_of(network).years.items() if each.value
        )
        hint = say(", but something is for {others}", others=others)
        raise Unanswerable(
            "nothing is unrecovered for {name} in {year}{hint}.",
            name=name,
            year=for_year,
            hint=hint if others else "",
        )
    return left.value


@replaceable
def account_meant_by(network: Network, booking: UnrecoveredBooked) -> str | None:
    """Returns the id of the network on whose account the booked year stands, if it is ours."""
    return network.id if booking.for_network in (None, network.id) else None
