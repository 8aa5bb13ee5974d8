"""The costs that pass through, in years that have no report."""

from functools import cache, partial

from regledger import events
from regledger.calculations.costs.passed import reported
from regledger.calculations.plan.draft import Draft
from regledger.calculations.transfers import coverage
from regledger.calculations.transfers.holder import Member
from regledger.calculations.transfers.parts import in_period
from regledger.figures import Figure, Kind, Wording, larger, total
from regledger.law import periods
from regledger.law.cost_adjustment import BASE_COST, PLANNED_COST
from regledger.law.cost_items import ITEMS, UNITEMISED, volatile_item
from regledger.projections.entries import Entry
from regledger.projections.typed import figure_of

UPSTREAM = "upstream_network"
_PLANNED_GO_ON = Wording(
    Kind.REMARK,
    "In period 5 the last planned upstream costs go on, since they are newer than the base year of "
    "the decision: {items}.",
)
_REPORT = events.NonControllableCostReported


class Upstream:
    """From the reports alone: a period's caps read all its costs before any is worked out."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._amount = cache(self._of_year)

    def report(self, member: Member, year: int) -> None:
        """Makes up a year's planned cost, for all networks that the member holds."""
        if not self._has_base(member, year) or self._counting(member, year):
            return
        amount = partial(self._amount, member, year)
        about = {"year": year, "item": UPSTREAM, "basis": "planned"}
        overruled = {entry.row.stream: entry for entry in self._reports(member, year)}
        if own := overruled.pop(member.id, None):
            self._draft.overrule(own, **about, amount=amount)
        else:
            self._draft.add(member.id, _REPORT, **about, amount=amount)
        for of_giver in overruled.values():
            self._draft.overrule(of_giver, **about, amount=0)

    def _decisions(self, member: Member, year: int) -> list[events.CapDetermined]:
        number = periods.period_of(member.network.kind.sector, year).number
        held = self._draft.planned(member).held(year)
        found = filter(None, (each.facts.find(events.CapDetermined, number) for each in held))
        return [decision for decision in found if UPSTREAM in decision.non_controllable]

    def _has_base(self, member: Member, year: int) -> bool:
        """Says whether a decision or a transfer names upstream costs for the member's cap."""
        period = periods.period_of(member.network.kind.sector, year)
        sides = (side for each in member.network.held(year) for side in in_period(each, period))
        is_named = any(side.first_year <= year and side.base_of(UPSTREAM) for side in sides)
        return is_named or bool(self._decisions(member, year))

    def _reports(
        self, member: Member, year: int
    ) -> list[Entry[events.NonControllableCostReported]]:
        held = member.network.held(year)
        return [e for each in held if (e := each.facts.one(_REPORT, year, UPSTREAM, "planned"))]

    def _counting(
        self, member: Member, year: int
    ) -> list[Entry[events.NonControllableCostReported]]:
        """Returns the year's reports, unless a scenario's rate goes before them."""
        reports = self._reports(member, year)
        return [] if self._draft.goes_before("upstream_change", year, reports) else reports

    def _of_year(self, member: Member, year: int) -> Figure:
        reports = self._counting(member, year)
        if not reports:
            carried, draft = self._carried(member, year), self._draft
            if year not in draft.years:
                return carried
            return (carried * (1 + draft.assume("upstream_change", year, int))).round()
        parts: list[Figure] = [figure_of(PLANNED_COST, e.fact.amount, of=UPSTREAM) for e in reports]
        reporting = {entry.row.stream for entry in reports}
        if member.id not in reporting and not member.network.is_new_operator(year):
            # Only networks that it has taken over have reported, so its own costs go on.
            givers = (each for each in self._draft.real.members if each.id in reporting)
            theirs = total(self._carried(each, year) for each in givers)
            parts.append(larger(self._carried(member, year) - theirs, 0))
        elif own := member.facts.one(_REPORT, year, UPSTREAM, "planned"):
            # A real report lacks the networks that join only in a scenario.
            joined = (each for each in member.givers if each.first_year <= year)
            apart = (
                each
                for each in joined
                if each.id not in reporting and each.is_only_assumed_for(own)
            )
            parts += (self._amount(each, year) for each in apart)
        return total(parts)

    def _begins_with_decision(self, member: Member, year: int) -> bool:
        """Says whether a recorded decision on period 5 is newer than all planned upstream costs."""
        fifth = self._draft.fifth
        if year != fifth.years[0] or not member.facts.one(events.CapDetermined, fifth.number):
            return False
        since = range(fifth.base_year + 1, year)
        networks = (
            each
            for each in self._draft.real.members
            if member.id == each.id or member in each.takers(year)
        )
        if any(self._reports(each, earlier) for each in networks for earlier in since):
            self._draft.notes.append(_PLANNED_GO_ON(item=member.network.name))
            return False
        return True

    def _carried(self, member: Member, year: int) -> Figure:
        """Returns last year's cost, with that of the networks and parts which pass in this year."""
        draft, held = self._draft, {each.id: each for each in member.network.held(year)}
        joining = (
            each
            for each in draft.real.members
            if each.id in held
            and (
                each is member
                or (held[each.id].since == year and not each.network.is_gone(year - 1))
            )
            and year > draft.fourth.years[0]
            and self._has_base(each, year - 1)
        )
        is_fresh = self._begins_with_decision(member, year)
        parts = [] if is_fresh else [self._amount(each, year - 1) for each in joining]
        if not parts:
            base = periods.period_of(member.network.kind.sector, year).base_year
            parts += (
                figure_of(BASE_COST, decision.non_controllable[UPSTREAM], base, UPSTREAM)
                for decision in self._decisions(member, year)
            )
        period = periods.period_of(member.network.kind.sector, year)
        for side in (side for each in held.values() for side in in_period(each, period)):
            moved = side.base_of(UPSTREAM)
            is_new = side.first_year == year and not side.continues
            if moved and is_new:
                parts.append(side.signed(moved))
        return total(parts)


def carry_others(draft: Draft, member: Member, year: int, is_from_cap: bool) -> None:
    """Repeats the last report of every other passed cost in a year of period 5.

    Otherwise the cap would go back to the decision's amount, and forget what was reported since.
    """
    decided = draft.planned(member).facts.find(events.CapDetermined, draft.fifth.number)
    if not decided or year not in draft.fifth.years:
        return
    base, held = draft.fifth.base_year, member.network.held(year)
    for name in (*decided.non_controllable, *decided.volatile_costs):
        if name in (UPSTREAM, UNITEMISED):
            continue
        model: type[events.NonControllableCostReported | events.VolatileCostReported]
        model, field = (_REPORT, "item") if name in ITEMS else (events.VolatileCostReported, "kind")
        item = ITEMS.get(name) or volatile_item(name, trued_up=False)
        wanted, basis = item.report_for(year)
        for known in range(wanted, item.report_for(base)[0] if is_from_cap else base, -1):
            reports = {each: each.facts.one(model, known, name, basis) for each in held}
            cover = coverage.covered(held, known, reports.get)
            if cover.reports:
                if known < wanted and not cover.lacking:
                    amount = total(reported(entry, item) for entry in cover.reports.values())
                    about = {"year": wanted, field: name, "basis": basis}
                    draft.add(member.id, model, **about, amount=amount)
                break
