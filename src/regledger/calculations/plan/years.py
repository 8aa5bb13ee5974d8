"""A network's plan, year by year."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

from regledger import events
from regledger.calculations.account.lines import payments
from regledger.calculations.account.revenue import own_months, reported_months, revenue_of
from regledger.calculations.account.totals import year_end
from regledger.calculations.account.years import account_of
from regledger.calculations.cap.adjusted import CapFigures, cap_of, cap_years
from regledger.calculations.closing.outlook import outlook_of
from regledger.calculations.decision.terms import INCOMPLETE_CAP
from regledger.calculations.plan import (
    decision,
    element,
    household,
    investments,
    public,
    review,
    surcharge,
)
from regledger.calculations.plan.draft import Draft, Shared
from regledger.calculations.plan.passed import Upstream, carry_others
from regledger.calculations.to_cover import passed_on
from regledger.calculations.transfers.holder import Holder, Member
from regledger.calculations.view import View
from regledger.events.base import EventData
from regledger.events.labels import words
from regledger.figures import Figure, Kind, Named, Note, Wording
from regledger.law import account, periods
from regledger.law import plan as law
from regledger.law.outlook import MONTHS
from regledger.law.procedures import MATTERS

# The oldest account whose release can reach the plan's first year.
_YEARS_BACK = 5
_NEEDS_PRINTED_CAPS = Wording(
    Kind.MISSING,
    "Electricity transmission has only a draft of its rules for period 5, so the plan ends with "
    "2028 until a decision with printed_caps is recorded or assumed (cap_determined).",
)
_ENDS_EARLY = Wording(
    Kind.MISSING,
    "The plan ends with {0}, since the network has no cap in the base year to derive a decision "
    "from. Record or assume one on period 5 (cap_determined).",
)
_OF_GIVERS = Wording(
    Kind.NO_EFFECT,
    "The rates of this plan hold for all its networks, in place of those assumed for: {items}.",
)
_CAP_IS_MET = Wording(
    Kind.REMARK,
    "Revenue is assumed to meet the cap, and costs their plan, where neither is reported.",
)
_BY_OUTLOOK = Wording(Kind.REMARK, "The revenue of {items} is taken from its outlook.")
_LACKS_PAYMENTS = Wording(
    Kind.MISSING,
    "The account of {items} sets the whole year's revenue against only those payments under § 14c "
    "StromNEV that are recorded (equalisation_paid). Its total and its releases will move with the "
    "other instalments.",
)
_BY_ESTIMATE = Wording(Kind.REMARK, "The revenue of {items} is the recorded estimate.")
_AS_APPLIED_FOR = Wording(
    Kind.REMARK, "These are not yet decided, and count as applied for or as drafted: {items}."
)
_UNUSED = Wording(
    Kind.NO_EFFECT,
    "This assumption has no effect, since what it stands for is recorded or outside the plan: "
    "{items}.",
)


class PlanYear(NamedTuple):
    year: int
    capped: CapFigures
    account_total: Named
    household: Named | None


def drafted(view: View, name: str, until: int, shared: Shared) -> Draft:
    draft = Draft(view, name, until, shared)
    if not draft.years:
        return draft
    public.carry_forward(draft)
    derived: dict[str, decision.DerivedDecision] = {}
    for member in draft.real.members:
        investments.make_up(draft, member)
        if draft.fifth.years[0] > until or not review.needs_decision(draft, member):
            continue
        if member.network.kind.is_in_pool:
            draft.notes.append(_NEEDS_PRINTED_CAPS())
            continue
        derived[member.id] = decision.DerivedDecision(draft, member)
        derived[member.id].add()
    draft.settle()
    upstream = Upstream(draft)
    for member in draft.real.members:
        for year in cap_years(draft.planned(member)):
            if member.network.is_gone(year) or year < draft.years.start - _YEARS_BACK:
                continue
            if year in draft.years:
                # A new operator's cap rests on the decisions derived for its givers.
                held = (derived.get(each.id) for each in member.network.held(year))
                _adjust(draft, member, year, next(filter(None, held), None), upstream)
            if year <= until:
                _meet_cap(draft, member, year)
                surcharge.settle_surcharge(draft, member, year)
    draft.settle()
    for calculation in (cap_of, account_of):
        draft.share(calculation, before=draft.first_assumed)
    return draft


def _adjust(
    draft: Draft,
    member: Member,
    year: int,
    derived: decision.DerivedDecision | None,
    upstream: Upstream,
) -> None:
    period = periods.period_of(member.network.kind.sector, year)
    surcharge.approve_surcharge(draft, member, year)
    if member.network.kind.sector == "gas":
        known_in = derived.depreciation_as_in if derived else period.base_year
        element.set_element(draft, member, year, min(known_in, period.base_year))
    upstream.report(member, year)
    carry_others(draft, member, year, is_from_cap=bool(derived and not derived.is_from_costs))


def _meet_cap(draft: Draft, member: Member, year: int) -> None:
    """Assumes that an open year earns its cap, so that its known costs still reach the account.

    A year whose months have begun to come in earns its outlook instead.
    """
    real = member.network

    def is_recorded(*models: type[EventData]) -> bool:
        facts = (each.facts for each in real.held(year))
        return any(year in each.by_year(model) for each in facts for model in models)

    if is_recorded(events.AccountBalanceApproved):
        return
    months = reported_months(real, year, [])
    has_revenue = is_recorded(events.RevenueReported, events.SalesReported)
    if (has_revenue or months) and real.pool and real.pool.lacks_payments(real.id, year):
        draft.notes.append(_LACKS_PAYMENTS(item=year))
    if has_revenue:
        known = revenue_of(real, year, [], [])
        draft.notes += [_BY_ESTIMATE(item=year)] if known and known.is_estimate else []
        return
    counts = (len(own_months(each.network, year)) for each in real.held(year))
    if len(MONTHS) in (len(months), *counts):
        return
    if months and cap_of(real, year):
        amount: Callable[[], Figure] = cache(lambda: outlook_of(real, year).revenue)
        draft.notes.append(_BY_OUTLOOK(item=year))
    else:
        amount = cache(lambda: revenue_without_difference(draft.planned(member), year))
        draft.notes.append(_CAP_IS_MET())
    draft.add(member.id, events.RevenueReported, year=year, amount=amount)


def revenue_without_difference(network: Holder, year: int) -> Figure:
    """Returns what the charges must bring in to meet the cap, beside subsidies and payments."""
    capped = cap_of(network, year)
    assert capped
    lines = [
        member.quoted(line)
        for member in network.held(year)
        for line in (*payments(member.network, year, []), *passed_on(member.network, year))
    ]
    cap = capped.cap.summarised(INCOMPLETE_CAP())
    return cap - account.further_revenue(lines) if lines else cap


def caps_of(draft: Draft) -> dict[int, CapFigures]:
    network = draft.network
    found = ((year, cap_of(network, year)) for year in draft.years if not network.is_gone(year))
    return {year: capped for year, capped in found if capped}


def years_of(draft: Draft) -> list[PlanYear]:
    caps = caps_of(draft)
    households = household.charges(draft, caps)
    years = [
        PlanYear(year, capped, year_end(draft.network, year).total, households.get(year))
        for year, capped in caps.items()
    ]
    draft.notes += _unused(draft)
    for claim in draft.claims:
        draft.notes.append(_AS_APPLIED_FOR(item=words(MATTERS[claim.duty].title, claim.year)))
    end = max(caps, default=draft.years.stop) + 1
    if end in draft.years and not (draft.real.is_gone(end) or draft.real.kind.is_in_pool):
        draft.notes.append(_ENDS_EARLY(end - 1))
    return years


def _unused(draft: Draft) -> Iterator[Note]:
    used = {name for (name, _, _), entry in draft.sources.items() if entry}
    for entry in draft.stated():
        name = (
            entry.fact.assumption if isinstance(entry.fact, events.PlanAssumptionSet) else "budget"
        )
        if name not in used:
            yield _UNUSED(item=law.ASSUMPTIONS[name].quantity.title)
    for giver in draft.real.members[1:]:
        if giver.facts.all(events.PlanAssumptionSet):
            yield _OF_GIVERS(item=giver.network.name)
