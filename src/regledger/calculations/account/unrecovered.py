"""Money decided after a year's balance was approved. The approval binds, and the change is owed.

It is the year's computed balance now, less that of the approval's day. No cap holds it until the
user books it into a later year.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from regledger.calculations.account.approvals import approval_of, first_said
from regledger.calculations.account.bookings import bookings_in, keeper_of
from regledger.calculations.account.releases import account_release, release_of
from regledger.calculations.account.years import account_of
from regledger.calculations.cap.adjusted import cap_of
from regledger.calculations.network import Network, memoised
from regledger.calculations.network.labels import Labels
from regledger.calculations.sheets_in_force import day_words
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
    "Nach der Genehmigung des Saldos wurde über Beträge entschieden, die noch keine "
    "Erlösobergrenze enthält. Bitte in einem offenen Jahr nachbuchen, für: {items}.",
)
_IN_THIS_YEAR = Wording(
    Kind.MISSING,
    "The computed balance has moved since its approval; see what is unrecovered.",
    "Der berechnete Saldo hat sich seit der Genehmigung geändert; siehe die nicht ausgeglichenen "
    "Beträge.",
)
_OVERBOOKED = Wording(
    Kind.MISSING,
    "What is booked (unrecovered_booked) is not what was decided after the approval, for: {items}.",
    "Die Nachbuchung weicht von dem ab, was nach der Genehmigung entschieden wurde, für: {items}.",
)
_CANNOT_TELL = Wording(
    Kind.MISSING,
    "The ledger has no cap as of the day of the approval, {0}, so it cannot tell what was decided "
    "since. Date each decision by its own day.",
    "Zum Tag der Genehmigung ({0}) ergibt sich keine Erlösobergrenze; was seither entschieden "
    "wurde, ist nicht erkennbar. Bitte jeden Beschluss mit seinem eigenen Datum erfassen.",
)
_THEN_INCOMPLETE = Wording(
    Kind.MISSING,
    "On the day of its approval the balance rested on stand-ins, so a figure that was only "
    "reported later counts as unrecovered. If the approval knew it, date it before that day.",
    "Am Tag der Genehmigung beruhte der Saldo auf Ersatzwerten; später gemeldete Werte gelten "
    "daher als nicht ausgeglichen. Lagen sie der Genehmigung zugrunde, bitte früher datieren.",
)
_WITH_TAKER = Wording(
    Kind.REMARK,
    "What is unrecovered has passed to {0}, whose account shows it and what is booked there.",
    "Nicht ausgeglichene Beträge sind auf {0} übergegangen; dessen Konto zeigt sie und die "
    "dortigen Nachbuchungen.",
)


class Late(NamedTuple):
    change: Named | None = None
    notes: tuple[Note, ...] = ()


class Unrecovered(NamedTuple):
    # By the id of the network whose account it was, and the year.
    years: dict[tuple[str, int], Named]
    total: Named
    notes: list[Note]


def _binds_since(network: Network, year: int) -> Days:
    """The first balance is bound by the decision that fixes its release."""
    vintage = vintage_of(network.kind.sector, year)
    decision = release_of(network, vintage).decision if year == vintage.year else None
    if decision and decision.entry and decision.releases:
        return ((network.id, first_said(network.facts, decision.entry, "account_release")),)
    return approval_of(network, year).days


@memoised
def decided_late(network: Network, year: int) -> Late:
    days = () if network.is_gone(year) else _binds_since(network, year)
    if not days:
        return Late()
    day, change = max(day for _, day in days), None
    with suppress(Unanswerable):
        found = (_keeper_on(network, name, year, days) for name, _ in days)
        if then := list({each.id: each for each in found if each}.values()):
            change = _change(network, then, year, day)
    if change:
        return Late(account.DECIDED_LATE(change, year))
    note = _CANNOT_TELL(day_words(date.fromisoformat(day)))
    return Late(None, (note,) if cap_of(network, year) else ())


def _keeper_on(network: Network, name: str, year: int, days: Days) -> Network | None:
    """Whose account held a network's year, by the transfers known then."""
    for _ in network.members:
        found = network.surroundings.as_of(days, name)
        if not (found and found.passed_on and found.is_gone(year)):
            return found
        name = found.passed_on.data["counterpart"]
    return None


def _change(network: Network, then: list[Network], year: int, day: str) -> Figure | None:
    """Over all the years that the approval closes, which in a running account are several."""
    first, run = year, vintage_of(network.kind.sector, year).years
    while first - 1 in run and not approval_of(network, first - 1).balance:
        first -= 1
    years = range(first, year + 1)
    # Two days' figures would share their addresses, public ones too.
    dated = Labels(day, None, in_notes=False)

    def since(now: Figure, earlier: Sequence[Named], of_year: int) -> Figure:
        if now.value == total(earlier).value:
            return ZERO
        stood = total(map(dated, earlier)).summarised(_THEN_INCOMPLETE())
        return _plain(now) - account.BALANCE_AT_APPROVAL(stood, of_year)

    def is_closed(of_year: int) -> bool:
        return all(account_of(each, of_year).difference for each in (network, *then))

    if all(map(is_closed, years)):
        now, *earlier = filter(None, (account_of(each, year).balance for each in (network, *then)))
        return since(now, earlier, year)
    # Where either day lacks the revenue, the cap tells it, and without a cap its releases.
    change: Figure = ZERO
    for each in years:
        if is_closed(each):
            figures = [account_of(one, each).difference for one in (network, *then)]
        elif cap_of(network, each):
            figures = [c.cap if (c := cap_of(one, each)) else None for one in (network, *then)]
        else:
            figures = [
                next(iter(account_release(one, each, [])), ACCOUNT_RELEASE(0, each))
                for one in (network, *then)
            ]
        if not all(figures):
            return None
        now, *earlier = filter(None, figures)
        if (step := since(now, earlier, each)).value or change.value:
            change = account.with_interest(change, step, network.public.account_rate(each))
    return change


def _plain(figure: Figure) -> Figure:
    """The year's own row has the notes on what its balance lacks today."""
    return Figure(figure.value, "carried", (figure,), frozenset())


@memoised
def unrecovered_of(network: Network) -> Unrecovered:
    booked: dict[tuple[str, int], list[Named]] = {}
    for member in network.members:
        own = member.network
        for year in sorted({year for each in own.members for year in each.network.bookings}):
            for name, for_year, amount in () if own.is_gone(year) else bookings_in(own, year, []):
                named = next(each for each in network.members if each.id == name)
                key = keeper_of(named, for_year), for_year
                booked.setdefault(key, []).append(member.quoted(amount))
    years: dict[tuple[str, int], Named] = {}
    notes: list[Note] = []
    today = network.surroundings.today.year
    for member in network.members:
        for year in network.years:
            change = decided_late(member.network, year).change
            amounts = booked.get((member.id, year))
            # Until a transfer takes effect, the giver books it itself.
            if member.since <= today and (amounts or (change and change.value)):
                owed = member.quoted(change) if change else ZERO
                left = account.UNRECOVERED(
                    owed - total(amounts) if amounts else owed, year, member.tag
                )
                years[member.id, year] = left
                if left.value:
                    notes += member.notes([(_OVERBOOKED if amounts else _UNRECOVERED)(item=year)])
    if network.passed_on and network.is_gone(today):
        moved = [_WITH_TAKER(network.passed_on.data["counterpart"])] if years else []
        return Unrecovered(years, account.UNRECOVERED(ZERO, LAST_YEAR, "total"), moved)
    return Unrecovered(years, account.UNRECOVERED(total(years.values()), LAST_YEAR, "total"), notes)


def notes_on(network: Network, year: int) -> list[Note]:
    left = unrecovered_of(network).years.get((network.id, year))
    if not left or not left.value:
        return list(decided_late(network, year).notes)
    return [_IN_THIS_YEAR(), *left.notes]


def to_book(network: Network, data: Mapping[str, Any]) -> Decimal:
    """The amount of a booking that leaves it open: all that its year has not yet booked."""
    year, for_year, name = data["year"], data["for_year"], data.get("for_network", network.id)
    named = next((member for member in network.held(year) if member.id == name), None)
    if not named:
        raise Unanswerable(
            "{network} does not hold {name} in {year}.",
            "{name} gehört {year} nicht zu {network}.",
            network=network.id,
            name=name,
            year=year,
        )
    if network.is_gone(year) or approval_of(network, year).balance:
        raise Unanswerable(
            "the account of {year} is no longer open.",
            "das Regulierungskonto {year} ist nicht mehr offen; bitte in einem "
            "offenen Jahr nachbuchen.",
            year=year,
        )
    left = unrecovered_of(network).years.get((keeper_of(named, for_year), for_year), ZERO)
    # It supersedes an earlier booking into the same year.
    earlier = network.facts.one(UnrecoveredBooked, year, for_year, data.get("for_network"))
    if earlier:
        return (left + earlier.figure(account.BOOKED_LATE, "amount")).value
    if not left.value:
        others = ", ".join(
            f"{n} {y}" for (n, y), each in unrecovered_of(network).years.items() if each.value
        )
        hint = say(", but something is for {others}", ", wohl aber für {others}", others=others)
        raise Unanswerable(
            "nothing is unrecovered for {name} in {year}{hint}.",
            "für {name} ist aus {year} nichts nachzubuchen{hint}.",
            name=name,
            year=for_year,
            hint=hint if others else "",
        )
    return left.value
