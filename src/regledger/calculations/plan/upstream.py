"""The upstream network's costs, in years that have no planned ones."""

from functools import cache, partial

from regledger import events
from regledger.calculations.network import Member
from regledger.calculations.plan.draft import Draft
from regledger.figures import Figure, total
from regledger.law import periods
from regledger.law.cost_adjustment import BASE_COST, PLANNED_COST
from regledger.projections.entries import Entry

UPSTREAM = "upstream_network"
_REPORT = events.NonControllableCostReported


class Upstream:
    """From the reports alone: a period's caps read all its costs before any is worked out."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._amount = cache(self._of_year)

    def report(self, member: Member, year: int) -> None:
        if self._decisions(member, year) and not self._reports(member, year):
            amount = partial(self._amount, member, year)
            about = {"year": year, "item": UPSTREAM, "basis": "planned"}
            self._draft.add(member.id, _REPORT, **about, amount=amount)

    def _decisions(self, member: Member, year: int) -> list[Entry]:
        number = periods.period_of(member.network.kind.sector, year).number
        held = self._draft.planned(member).held(year)
        found = filter(None, (each.facts.one(events.CapDetermined, number) for each in held))
        return [entry for entry in found if UPSTREAM in entry.data["non_controllable"]]

    def _reports(self, member: Member, year: int) -> list[Entry]:
        held = member.network.held(year)
        return [e for each in held if (e := each.facts.one(_REPORT, year, UPSTREAM, "planned"))]

    def _of_year(self, member: Member, year: int) -> Figure:
        """Last year's, with that of the networks and parts which pass in this year."""
        if reports := self._reports(member, year):
            return total(entry.figure(PLANNED_COST, "amount", of=UPSTREAM) for entry in reports)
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
            and self._decisions(each, year - 1)
        )
        parts = [self._amount(each, year - 1) for each in joining]
        if not parts:
            base = periods.period_of(member.network.kind.sector, year).base_year
            parts += (
                entry.figure(BASE_COST, "non_controllable", UPSTREAM, year=base, of=UPSTREAM)
                for entry in self._decisions(member, year)
            )
        sides = [side for each in held.values() for side in each.network.parts]
        for side in (side for side in sides if side.first_year == year):
            is_continued = any(s.part == side.part and s.first_year < year for s in sides)
            moved = side.named("non_controllable").get(UPSTREAM)
            parts += [side.signed(moved)] if moved and not is_continued else []
        if year not in draft.years:
            return total(parts)
        return (total(parts) * (1 + draft.assume("upstream_change", year, int))).round()
