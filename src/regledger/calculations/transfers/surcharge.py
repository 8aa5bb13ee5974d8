"""The capital cost surcharge of a holder: one sum over the registers of all its networks."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from regledger import events
from regledger.calculations.capital import surcharge, surcharge_notes
from regledger.calculations.capital.register import Additions
from regledger.calculations.capital.surcharge import Investments, Surcharge
from regledger.calculations.transfers import coverage
from regledger.calculations.transfers.capital import joint_register, member_of, parts_marked_in
from regledger.calculations.transfers.claims import is_older_than_transfer
from regledger.calculations.transfers.holder import Holder, Member
from regledger.errors import Unanswerable
from regledger.events.base import EventData
from regledger.figures import Kind, Named, Note, Wording, total
from regledger.law import periods
from regledger.law.account import SETTLED_SURCHARGE
from regledger.law.periods import Period
from regledger.projections.entries import Entry
from regledger.projections.typed import figure_of
from regledger.words import folded

_PART_UNMARKED = Wording(
    Kind.MISSING,
    "No asset in the register is marked with the part {items}, so its transfer does not move the "
    "surcharge.",
)
_NEVER_APPROVED = Wording(
    Kind.MISSING,
    "The surcharge is settled on all registers, though none is approved for {items}. If those "
    "assets earn none, record the settled amount without them (capital_surcharge_settled).",
)


def investments_for(network: Holder, year: int) -> Investments:
    return _investments_of(network, network.held(year), year)


def surcharge_of(network: Holder, members: Sequence[Member], year: int) -> Surcharge | None:
    """Returns the surcharge on the investments of only some of its networks, if it is known."""
    with suppress(Unanswerable):
        surcharge.require_surcharge(network, year)
        return surcharge.from_investments(network, year, _investments_of(network, members, year))
    return None


def _investments_of(network: Holder, members: Sequence[Member], year: int) -> Investments:
    period = periods.period_of(network.kind.sector, year)
    span = range(period.base_year + 1, year + 1)
    reports = joint_register(network).additions_of(members, span)
    notes = list(_on_labels(network, members, period, year))
    is_whole = True
    for acquired in span:
        lacking = _without_report(members, reports, acquired, notes)
        is_whole = is_whole and not any(_has_claimed(member, period) for member in lacking)
    return Investments(reports, is_whole, notes)


def _without_report(
    members: Sequence[Member], reports: list[Additions], year: int, notes: list[Note]
) -> list[Member]:
    """Returns the networks that no report of a year covers, and notes them."""
    reporting = {member_of(each.reporter): each for each in reports if each.year == year}
    cover = coverage.covered(members, year, reporting.get)
    # Registers always add up, so none gives way to another.
    what = coverage.of_year(events.InvestmentsReported, year)
    notes += cover._replace(reports=reporting, overruled={}).doubled(what, year)
    lacking = set(cover.lacking)
    for member in cover.lacking:
        # A new operator has no network beside those that it took over, and they have reported.
        if member.network.began_as_taker and not any(
            member in each.takers(year) for each in lacking
        ):
            continue
        if lacking.isdisjoint(member.takers(year)):
            notes += member.notes([surcharge_notes.NO_INVESTMENTS(item=year)])
    return cover.lacking


def _has_claimed(member: Member, period: Period) -> bool:
    """Says whether a network has a surcharge or a register. If not, no true-up waits for it."""
    approvals = member.facts.by_year(events.CapitalSurchargeApproved)
    return bool(approvals.keys() & period.years or member.facts.all(events.InvestmentsReported))


def _on_labels(
    network: Holder, members: Sequence[Member], period: Period, year: int
) -> Iterator[Note]:
    """Notes the parts that stand only in a transfer, or only in the register."""
    sides = [side for member in members for side in member.network.parts]
    for side in sides:
        is_marked = folded(side.part) in parts_marked_in(network)
        if period.base_year < side.first_year <= year and not is_marked:
            yield _PART_UNMARKED(item=side.part)
    register, named = joint_register(network), {folded(side.part) for side in sides}
    reports = register.additions_of(members, range(year + 1))
    yield from surcharge_notes.on_labels(register, reports, named, year, period)


def settled(network: Holder, year: int, notes: list[Note]) -> Named | None:
    """Adds what is recorded to the surcharge of the networks that no record covers."""
    held, model = network.held(year), events.CapitalSurchargeSettled

    def settlement(member: Member) -> Entry[events.CapitalSurchargeSettled] | None:
        entry = member.facts.one(model, year)
        return entry if entry and not surcharge.is_overtaken(network, entry, notes) else None

    cover = coverage.covered(held, year, settlement)
    notes += cover.doubled(coverage.of_year(model, year), year)
    stated = coverage.summed(
        (member, figure_of(SETTLED_SURCHARGE, entry.fact.amount))
        for member, entry in cover.reports.items()
    )
    period = periods.period_of(network.kind.sector, year)
    if stated and not any(_has_claimed(member, period) for member in cover.lacking):
        return stated
    ours = None
    if stated:
        covered = {member for group in cover.groups.values() for member in group}
        rest = [member for member in held if member not in covered]
        ours = surcharge_of(network, rest, year)
    else:
        ours = surcharge.surcharge_if_known(network, year)
    if not ours or not ours.is_actual:
        return None
    if not stated:
        notes += (_NEVER_APPROVED(item=each.id) for each in _without_approval(network, year))
    return SETTLED_SURCHARGE(total([*(stated.operands if stated else ()), ours.amount]), year)


def _without_approval(network: Holder, year: int) -> Iterator[Member]:
    """Yields the networks that have assets in a year's surcharge, but no approval covers them."""

    def is_approved(member: Member) -> bool:
        return bool(member.facts.one(events.CapitalSurchargeApproved, year))

    span = range(periods.period_of(network.kind.sector, year).base_year + 1, year + 1)
    for member in network.held(year):
        takers = (each for each in member.takers(year) if is_approved(each))
        is_covered = any(
            not is_older_than_transfer(each, member, "surcharge", year) for each in takers
        )
        has_assets = any(
            each.holdings for each in joint_register(network).additions_of([member], span)
        )
        if has_assets and not (is_approved(member) or is_covered or member.network.began_as_taker):
            yield member


def is_recorded(network: Holder, model: type[EventData], year: int) -> bool:
    return any(member.facts.one(model, year) for member in network.held(year))
