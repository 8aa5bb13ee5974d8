"""The releases of a holder. It gets those of its givers' earlier accounts, each as it stands."""

from collections.abc import Iterator
from typing import NamedTuple

from regledger import events
from regledger.calculations.account import refund, releases, totals, unapproved
from regledger.calculations.account.releases import Carried, release_of
from regledger.calculations.account.totals import YearEndFigures
from regledger.calculations.decision.terms import decision_in
from regledger.calculations.transfers.holder import Holder, Member
from regledger.calculations.transfers.holdings import holdings_in
from regledger.figures import Named, Note
from regledger.law.periods import Period
from regledger.law.release import VINTAGES, Vintage


def vintages_of(member: Member) -> Iterator[Vintage]:
    """Yields a member's vintages, but not a first one whose release its taker's decision fixes."""
    for vintage in VINTAGES[member.network.kind.sector]:
        if not (member.taker and vintage.equal_parts and _is_fixed_by_taker(member, vintage)):
            yield vintage


def _is_fixed_by_taker(giver: Member, vintage: Vintage) -> bool:
    if release_of(giver.network, vintage).decision:
        return False
    takers = giver.takers(vintage.release_years[0])
    decisions = (release_of(taker.network, vintage).decision for taker in takers)
    return any(decision and decision.releases for decision in decisions)


def _quoted(member: Member, carried: Carried) -> Carried:
    summary = next(iter(member.notes([carried.summary]))) if carried.summary else None
    return Carried(member.quoted(carried.amount), summary)


def account_release(network: Holder, year: int, notes: list[Note]) -> Named | None:
    annuities: list[Carried] = []
    for member in network.held(year):
        own_notes: list[Note] = []
        own = releases.annuities_in(member.network, vintages_of(member), year, own_notes)
        annuities += (_quoted(member, each) for each in own)
        notes += member.notes(own_notes)
    return releases.sum_of_annuities(annuities, year)


def unapproved_annuities(network: Holder, year: int) -> list[Named]:
    return [
        member.quoted(annuity)
        for member in network.held(year)
        for annuity in unapproved.computed_annuities(member.network, vintages_of(member), year)
    ]


def year_end(network: Holder, year: int) -> YearEndFigures:
    held: list[tuple[int, Carried]] = []
    notes: list[Note] = []
    for member in network.held(year):
        own_notes: list[Note] = []
        own = totals.held_at_end_of(member.network, vintages_of(member), year, own_notes)
        held += ((vintage, _quoted(member, carried)) for vintage, carried in own)
        notes += member.notes(own_notes)
    return totals.added_up(held, year, notes)


def year_end_years(network: Holder) -> range:
    """Returns the years at whose end the account holds something.

    A giver's balances count from the transfer on, and the years end when the holder passes.
    """
    spans = [
        range(max(span.start, member.since), span.stop)
        for member in network.members
        for span in totals.spans_on_books(member.network)
        if span.stop > member.since
    ]
    years = totals.covering(spans)
    if spans and network.passed_on:
        return range(years.start, min(years.stop, network.passed_on.fact.first_year))
    return years


class TakenOver(NamedTuple):
    """What a holder gets beside its own account's balances: a giver's, or a refund."""

    network: str
    year: int
    is_refund: bool
    annuities: dict[int, Named]


def taken_over(network: Holder) -> Iterator[TakenOver]:
    for member in network.members:
        found = []
        if member.taker:
            for vintage in vintages_of(member):
                annuities = release_of(member.network, vintage).annuities
                found.append(TakenOver(member.id, vintage.year, False, annuities))
        if owed := refund.refund_of(member.network):
            found.append(TakenOver(member.id, owed.vintage.year, True, owed.annuities))
        for each in found:
            ours = {
                year: member.quoted(amount)
                for year, amount in each.annuities.items()
                if year >= member.since and not network.is_gone(year)
            }
            if ours:
                yield each._replace(annuities=ours)


def deducted_in(network: Holder, year: int, notes: list[Note]) -> list[Named]:
    """Returns the deductions of § 23 Abs. 2a in a year's joint cap, for the holder's refund."""
    if any(decision_in(member.network, year) for member in network.held(year)):
        return [
            each.member.quoted(amount)
            for each in holdings_in(network, year)
            if not _has_own_refund(each.member)
            for amount in refund.held_by(each.costs, year)
        ]
    return [
        member.quoted(amount)
        for member in network.held(year)
        if not _has_own_refund(member)
        for amount in refund.from_measures(network, member, year, notes)
    ]


def lump_sums(network: Holder, period: Period) -> list[tuple[Named, int]]:
    found: list[tuple[Named, int]] = []
    for member in network.held(period.years[-1]):
        if not _has_own_refund(member):
            years = [y for y in period.years if y >= member.since and not network.is_gone(y)]
            own = refund.lump_sums_of(network, member, years)
            found += ((member.quoted(whole), count) for whole, count in own)
    return found


def _has_own_refund(member: Member) -> bool:
    """Says whether a giver's refund is approved. That covers the years after its transfer, too."""
    return bool(member.taker and member.facts.one(events.DeductionRefundApproved))
