"""A holder's revenue. Its own report covers each giver that has none, by the year or the month."""

from collections.abc import Sequence
from functools import partial

from regledger import events
from regledger.calculations.account import revenue
from regledger.calculations.account.revenue import Revenue
from regledger.calculations.transfers import charges, coverage
from regledger.calculations.transfers.holder import Holder, Member
from regledger.figures import Asked, Kind, Named, Note, Wording
from regledger.law.firmness import Firmness
from regledger.law.outlook import MONTHS

_LACKS_MONTHS = Wording(
    Kind.MISSING,
    "These months are reported only for a part of the joint network, and count as not reported "
    "until {0} has them too: {items}.",
    Asked(events.MonthlyRevenueReported.type),
)
_COVERS_MONTHS = Wording(
    Kind.MISSING,
    "{0} has revenue of its own, but none for these months, so its taker's is taken to hold it: "
    "{items}.",
)
_OTHER_SEASONS = Wording(
    Kind.MISSING,
    "The seasons are those of {0} without the networks that have joined since, because not all of "
    "them have twelve months then (monthly_revenue_reported): {items}.",
)
_ESTIMATE_BEFORE_PART = Wording(
    Kind.MISSING,
    "The estimate of the year's revenue is older than the transfer of {items}. If it is for the "
    "earlier extent, record it again.",
    Asked(events.RevenueReported.type),
)
_COVERS_YEAR = Wording(
    Kind.MISSING,
    "The taker's estimate of the year's revenue is taken to hold that of {items}, which reports "
    "its months apart. If it does not, record an estimate there too.",
)


def revenue_of(
    network: Holder, year: int, notes: list[Note], lacking: list[Note]
) -> Revenue | None:
    held, why_not = network.held(year), dict[Member, list[Note]]()
    found: dict[Member, Revenue] = {}
    # Givers come first, since the months of one without a whole year add to those of its taker.
    for member in reversed(held):
        months = _months_among(_reporting_with(member, found, year), year, notes)
        by_sales = partial(charges.achieved_revenue, member, year)
        why_not[member] = []
        if own := revenue.firmest_revenue(member.network, year, by_sales, months, why_not[member]):
            found[member] = own
    cover = coverage.covered(held, year, found.get)
    for member, reasons in why_not.items():
        is_covered = member not in cover.lacking and member not in found and cover.reports
        lacking += (n for n in reasons if not is_covered or n.wording is not revenue.MONTHS_LACKING)
    if not cover.reports:
        lacking.append(revenue.NO_REVENUE())
        return None
    for member in cover.lacking:
        lacking += member.notes([revenue.NO_REVENUE()])
    what = coverage.of_year(events.RevenueReported, year)
    notes += cover.doubled(what, year)
    for member, each in cover.reports.items():
        report = member.facts.one(events.RevenueReported, year)
        if report and (each.is_estimate or report.firmness is Firmness.ACTUAL):
            notes += cover.older_than_transfer(member, report, what, year)
        if report and each.is_estimate:
            later = charges.parts_unknown_to(member.network, report, year)
            notes += (_ESTIMATE_BEFORE_PART(item=label) for label in later)
    notes += (
        _COVERS_YEAR(item=giver.id)
        for giver in held[1:]
        if giver.taker in found
        and found[giver.taker].is_estimate
        and giver not in found
        and revenue.own_months(giver.network, year)
    )
    amount = coverage.summed((member, each.amount) for member, each in cover.reports.items())
    assert amount
    is_estimate = any(each.is_estimate for each in cover.reports.values())
    return Revenue(amount, amount if is_estimate else None)


def _reporting_with(member: Member, whole: dict[Member, Revenue], year: int) -> list[Member]:
    """Returns a member and the givers whose months add to its own, if it can have any months."""
    has_months = year in member.facts.by_year(events.MonthlyRevenueReported)
    group = [member] if has_months else []
    for taker in group:
        group += (each for each in taker.givers if each.first_year <= year and each not in whole)
    return group


def reported_months(network: Holder, year: int, notes: list[Note]) -> dict[int, Named]:
    held = network.held(year)
    months = _months_among(held, year, notes)
    for giver in held[1:]:
        own = revenue.own_months(giver.network, year)
        models = events.RevenueReported, events.SalesReported
        if any(year in giver.facts.by_year(model) for model in models):
            notes += (_COVERS_MONTHS(giver.id, item=each) for each in months.keys() - own.keys())
    return months


def months_before(network: Holder, year: int, earlier: int, notes: list[Note]) -> dict[int, Named]:
    """Adds up an earlier year's months with those of the networks that have joined since."""
    held = network.held(year)
    if len(joint := _months_among(held, earlier, [])) == len(MONTHS):
        return joint
    notes += (_OTHER_SEASONS(earlier, item=each.id) for each in held if each.since > earlier)
    return reported_months(network, earlier, [])


def _months_among(members: Sequence[Member], year: int, notes: list[Note]) -> dict[int, Named]:
    """Adds up each month for which a report covers all of these networks."""
    own = {member: revenue.own_months(member.network, year) for member in members}
    found = {}
    for month in MONTHS if any(own.values()) else ():
        reports = {member: months[month] for member, months in own.items() if month in months}
        cover = coverage.covered(members, year, reports.get)
        if cover.reports and cover.lacking:
            notes += (_LACKS_MONTHS(member.id, item=month) for member in cover.lacking)
        elif summed := coverage.summed(cover.reports.items()):
            notes += cover.doubled(coverage.of_year(events.MonthlyRevenueReported, year), year)
            found[month] = summed
            silent = (member for member in members if own[member] and member not in reports)
            notes += (_COVERS_MONTHS(member.id, item=month) for member in silent)
    return found
