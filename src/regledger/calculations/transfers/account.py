"""A year's account of a holder. From a transfer's first year on, there is one for all."""

from regledger import events
from regledger.calculations.account import bookings, lines
from regledger.calculations.account.approvals import Approval, own_approval
from regledger.calculations.account.bookings import Booking
from regledger.calculations.account.totals import years_named_in
from regledger.calculations.account.years import NO_OPENING, account_of
from regledger.calculations.cap.adjusted import cap_of
from regledger.calculations.transfers import coverage
from regledger.calculations.transfers.holder import Holder, Member
from regledger.calculations.transfers.holdings import holdings_in
from regledger.events import AccountBalanceApproved
from regledger.figures import Figure, Kind, Named, Note, Wording, total

_ONLY_SOME = Wording(
    Kind.NO_EFFECT,
    "The approved balance of {0} binds only once {items} has one too; the year's account is joint.",
)
_GIVERS_YEAR = Wording(
    Kind.NO_EFFECT,
    "The approved balance of {0} has no effect here: that year is on the account of {items}. "
    "Record it there.",
)
_SOME_ANNUITIES = Wording(
    Kind.NO_EFFECT,
    "Only some of the year's approvals name annuities, so all are computed from the balances.",
)


def payments_and_costs(network: Holder, year: int, notes: list[Note]) -> list[Named]:
    found: list[tuple[Member, Named]] = []
    for holding in holdings_in(network, year):
        member = holding.member
        own_notes: list[Note] = []
        own = lines.payments(member.network, year, [] if holding.is_absorbed else own_notes)
        own += holding.costs.true_ups(year, own_notes)
        found += ((member, line) for line in own)
        notes += member.notes(own_notes)
    return _added(network, found, year)


def reported_items(network: Holder, year: int, notes: list[Note]) -> list[Named]:
    held = network.held(year)
    notes += coverage.recorded_again(held, events.AccountItemReported, year)
    found = [(member, line) for member in held for line in lines.own_items(member.network, year)]
    return _added(network, found, year)


def _added(network: Holder, found: list[tuple[Member, Named]], year: int) -> list[Named]:
    capped = cap_of(network, year)
    assert capped
    is_joint = capped.is_joint or any(member.taker for member, _ in found)
    return coverage.added(found, is_joint=is_joint)


def balance_before(network: Holder, year: int, notes: list[Note]) -> Figure | None:
    """Adds the balances of the networks that join a running account in this year to its own."""
    joining = [m for m in network.held(year) if not m.taker or m.first_year == year]
    balances = {member: account_of(member.network, year - 1).binding for member in joining}
    if not any(balances.values()):
        return None
    for member, balance in balances.items():
        if not balance and member.network.keeps_account(year - 1):
            notes += member.notes([NO_OPENING()])
    return total(member.quoted(balance) for member, balance in balances.items() if balance)


def approval_of(network: Holder, year: int) -> Approval:
    """Returns what is approved for a year, over all networks in it.

    A joint year counts as approved once an approval covers every one of them.
    """
    held = [] if network.is_gone(year) else network.held(year)
    if not any(member.facts.one(AccountBalanceApproved, year) for member in held):
        return Approval()
    if network.is_new_operator(year) and year < network.first_takeover:
        theirs = [each for each in network.members[1:] if account_of(each.network, year).binding]
        if theirs:
            return Approval(notes=[_GIVERS_YEAR(year, item=member.id) for member in theirs])
    cover = coverage.covered(held, year, lambda m: m.facts.one(AccountBalanceApproved, year))
    if cover.lacking:
        notes = [_ONLY_SOME(m.id, item=other.id) for m in cover.reports for other in cover.lacking]
        return Approval(notes=notes)
    notes = list(cover.doubled(coverage.of_year(AccountBalanceApproved, year), year))
    later = [member for member in network.members if member.first_year > year]
    notes += coverage.recorded_again([network.own, *later], AccountBalanceApproved, year)
    approvals = {member: own_approval(member.network, year) for member in cover.reports}
    balance = coverage.summed((m, each.balance) for m, each in approvals.items() if each.balance)
    days = tuple(
        (member.id, approval.day)
        for reporter, approval in approvals.items()
        for member in cover.groups[reporter]
    )
    return Approval(balance, _joint_annuities(approvals, notes), days, notes)


def _joint_annuities(approvals: dict[Member, Approval], notes: list[Note]) -> dict[int, Named]:
    """Adds up the approved annuities, if all approvals name some."""
    stated = {member: approval.annuities for member, approval in approvals.items()}
    if not all(stated.values()):
        if any(stated.values()):
            notes.append(_SOME_ANNUITIES())
        return {}
    is_joint = any(member.taker for member in stated)
    annuities = {}
    for year in sorted({year for amounts in stated.values() for year in amounts}):
        parts = ((member, amounts[year]) for member, amounts in stated.items() if year in amounts)
        annuities[year] = coverage.added(parts, is_joint=is_joint)[0]
    return annuities


def bookings_in(network: Holder, year: int, notes: list[Note]) -> list[Booking]:
    found = []
    for member in network.held(year):
        for entry in member.facts.by_year(events.UnrecoveredBooked).get(year, ()):
            booked = entry.fact
            name = booked.for_network or member.id
            if name not in member.network.members_by_id:
                notes.append(bookings.OTHER_NETWORK(item=name))
            elif bookings.is_in_time(network, entry, notes):
                keeper = keeper_of(member.network.members_by_id[name], booked.for_year)
                whose = "" if keeper == network.id else keeper
                amount = bookings.amount_of(booked, whose, member.tag)
                found.append(Booking(keeper, booked.for_year, amount))
    return found


def keeper_of(member: Member, year: int) -> str:
    """Returns the id of the network on whose account a member's year stands."""
    return [member, *member.takers(year)][-1].id


def years_with_entries(network: Holder) -> set[int]:
    """Returns the years with entries, and the year in which a giver brings a running balance."""
    years = set()
    for member in network.members:
        years |= {year for year in years_named_in(member.facts) if year >= member.since}
        if member.taker and account_of(network, member.since).opening:
            years.add(member.since)
    return years
