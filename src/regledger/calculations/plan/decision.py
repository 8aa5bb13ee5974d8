"""A decision on period 5, where there is none: from the base year's costs, else from the last."""

from decimal import Decimal
from functools import cache, partial

from regledger import events
from regledger.calculations.cap.adjusted import CapFigures, cap_of
from regledger.calculations.capital import books
from regledger.calculations.capital.accounts import booked_amount, has_booked_costs
from regledger.calculations.capital.deduction import continued_capital_costs
from regledger.calculations.capital.register import register_of
from regledger.calculations.capital.shortened import shortened
from regledger.calculations.capital.surcharge import settled
from regledger.calculations.capital.year_costs import costs_of
from regledger.calculations.costs.passed import reported
from regledger.calculations.decision.determined import cost_basis
from regledger.calculations.decision.terms import decision_of
from regledger.calculations.plan import element, public, review, surcharge
from regledger.calculations.plan.draft import Draft
from regledger.calculations.plan.moved_parts import MovedParts
from regledger.calculations.plan.passed import UPSTREAM
from regledger.calculations.transfers import coverage
from regledger.calculations.transfers.holder import Holder, Member
from regledger.figures import (
    ZERO,
    Asked,
    Figure,
    Kind,
    Wording,
    constant,
    larger,
    rounded,
    smaller,
    total,
)
from regledger.law import ramen
from regledger.law.capital.network_costs import share
from regledger.law.cost_items import ITEMS, UNITEMISED
from regledger.law.plan import USUAL_CAPITAL_SHARE
from regledger.runtime.lazy import cached_property

# The terms of a cap that stand for costs, beside the indexed ones.
_COSTS = ("non_controllable", "volatile_costs", "transfers")
_FROM_COSTS = Wording(
    Kind.REMARK,
    "The decision on period 5 is derived from the costs of {0}, less the avoided charges, which "
    "end with 2028: {items}.",
)
_FROM_DECISION = Wording(
    Kind.REMARK,
    "The decision on period 5 is derived from the last: its costs are what the cap of {0} allows, "
    "repriced to that year, with the surcharge and without avoided charges. Its deduction keeps "
    "its share, and the rates of period 5 reach only new assets: {items}.",
)
_FROM_REVIEW = Wording(
    Kind.REMARK,
    "The decision on period 5 is derived from the costs of {0}, as claimed or drafted in the cost "
    "review, less any avoided charges and with the parts that have passed since: {items}.",
)
_SPLIT_REVIEW = Wording(
    Kind.REMARK,
    "The cost review of {0} is split between its networks in the ratio of what their caps allow.",
)
_MEAN_EFFICIENCY = Wording(
    Kind.REMARK,
    "The networks of {0} have different efficiency values. Period 5 takes their mean, weighted by "
    "their costs, unless you assume another.",
)
_FAR_FROM_CAP = Wording(
    Kind.MISSING,
    "The recorded costs of {0} are far from what that year's cap allows. If they are incomplete, "
    "the caps of period 5 are wrong: {items}.",
)
_NO_OLD_ASSETS = Wording(
    Kind.MISSING,
    "The register has no assets up to {0}, so the costs lack their depreciation and return, and "
    "the caps of period 5 are too low: {items}.",
    Asked(events.InvestmentsReported.type),
)
_NO_ACTUAL = Wording(
    Kind.MISSING,
    "No actual upstream costs of {0} are recorded, so those in that year's cap are taken out of "
    "its costs. Any difference stays in the caps of period 5: {items}.",
    Asked(events.NonControllableCostReported.type, basis="actual"),
)
_FAR = Decimal("0.2")


class DerivedDecision:
    """The decision on period 5 that the plan assumes, from the base year's costs or its cap."""

    def __init__(self, draft: Draft, member: Member) -> None:
        self._draft, self._member, self._year = draft, member, draft.fifth.base_year
        self._held = member.network.held(self._year)
        found = ((m, m.facts.find(events.CapDetermined, draft.fourth.number)) for m in self._held)
        self._last = {member.id: decision for member, decision in found if decision}
        expenses = member.facts.of_year(events.ExpenseReported, self._year)
        self._parts, successors = MovedParts(draft, member), list(review.successors(draft, member))
        # A new operator has no network of its own, so its review counts in place of its givers'.
        reviewed = (each for each in reversed(successors) if review.claim_of(draft, each))
        self._reviewed_successor = next(reviewed, None)
        self._claimed = None if self._reviewed_successor else review.claimed_costs(draft, member)
        self._is_reviewed = bool(self._reviewed_successor or self._claimed)
        is_typed = any(each.scope == "network" and not each.owner for each in expenses)
        self.is_from_costs = is_typed or has_booked_costs(member, self._year, "")

    @property
    def depreciation_as_in(self) -> int:
        """The base year whose depreciation the costs hold. KANU's element adds what came later."""
        is_new = self.is_from_costs or self._is_reviewed
        return self._year if is_new else self._draft.fourth.base_year

    def add(self) -> None:
        draft, lead = self._draft, next(iter(self._last.values()), None)
        if not lead:
            return
        volatile = {k for e in self._last.values() for k in e.volatile_costs}
        data: dict[str, object] = {
            "procedure": lead.procedure,
            "total_costs": lambda: self._repriced,
            "efficiency": partial(
                draft.for_period, "efficiency", self._mean_efficiency, self._member.tag
            ),
            "productivity_factor": partial(public.productivity_factor, draft),
            "non_controllable": {name: partial(self._amount, name) for name in self._passed},
            "volatile_costs": {kind: partial(self._amount, kind) for kind in sorted(volatile)},
            "volatile_true_up": lead.volatile_true_up,
        }
        if lead.trade_tax_multiplier is not None:
            data["trade_tax_multiplier"] = lead.trade_tax_multiplier
        if not self.is_from_costs:
            deductions = {str(y): cache(partial(self._deduction, y)) for y in draft.fifth.years}
            data |= {"capital_costs": lambda: self._capital, "capital_cost_deduction": deductions}
        draft.add(self._member.id, events.CapDetermined, period=draft.fifth.number, **data)
        wording = _FROM_COSTS if self.is_from_costs else _FROM_DECISION
        if self._is_reviewed:
            wording = _FROM_REVIEW
        if len({each.efficiency for each in self._last.values()}) > 1:
            draft.notes.append(_MEAN_EFFICIENCY(self._member.network.name))
        draft.notes.append(wording(self._year, item=self._member.network.name))
        if self.is_from_costs and not (self._is_reviewed or self._has_old_assets()):
            draft.notes.append(
                _NO_OLD_ASSETS(draft.fourth.base_year, item=self._member.network.name)
            )

    def _has_old_assets(self) -> bool:
        """Says whether the register or the books have assets up to the last base year."""
        last = self._draft.fourth.base_year
        reports = register_of(self._member.network).additions_in(self._year, range(last + 1))
        stated = self._member.facts.of_year(events.BookValuesReported, self._year)
        return any(each.holdings for each in reports) or any(
            each.acquisition_year <= last for each in stated
        )

    @property
    def _network(self) -> Holder:
        return self._draft.planned(self._member)

    @cached_property
    def _cap(self) -> CapFigures:
        capped = cap_of(self._network, self._year)
        assert capped
        return capped

    @cached_property
    def _passed(self) -> list[str]:
        """What the last decision did not itemise may be upstream costs, so it passes as it is."""
        network = self._member.network
        named = {name for last in self._last.values() for name in last.non_controllable}
        if self.is_from_costs or UNITEMISED not in named:
            reports = (
                e for m in self._held for e in m.facts.all(events.NonControllableCostReported)
            )
            named |= {entry.fact.item for entry in reports}
        if has_booked_costs(self._member, self._year, ""):
            named |= {UPSTREAM} if booked_amount([self._member], self._year, UPSTREAM) else set()
        passing = network.public.passed_items(network.kind.sector) or ramen.PASSED_ITEMS
        kept = [name for name in passing if name in named and self._is_known(name)]
        if UNITEMISED in named and UPSTREAM not in kept:
            kept.append(UNITEMISED)
        return kept

    def _is_known(self, name: str) -> bool:
        return ITEMS[name].first_period < self._draft.fifth.number or bool(self._actual(name))

    def _actual(self, name: str) -> Figure | None:
        """Returns an item's actual cost of the base year, if it is reported for all networks."""
        model = events.NonControllableCostReported
        cover = coverage.covered(
            self._held, self._year, lambda each: each.facts.one(model, self._year, name, "actual")
        )
        lacking = (each for each in cover.lacking if each.id in self._last)
        if not cover.reports or any(
            name in self._last[each.id].non_controllable for each in lacking
        ):
            return None
        reports = cover.reports.items()
        return total(each.quoted(reported(entry, ITEMS[name])) for each, entry in reports)

    def _booked(self, name: str) -> Figure | None:
        """Returns what the base year's costs hold of an item, if they come from the books."""
        kept = books.reporters_in(self._network, self._draft.fifth, self._year)
        return booked_amount(kept, self._year, name) if self.is_from_costs else None

    def _amount(self, name: str) -> Figure:
        if booked := self._booked(name):
            return total([booked, *self._parts.since(name)])
        in_cap, actual = self._cap.item(name), self._actual(name)
        # The books and the cost review hold the base year's actual costs, and not those in its cap.
        needs_actual = self.is_from_costs or self._is_reviewed
        if actual and (needs_actual or not in_cap):
            return total([actual, *self._parts.since(name)])
        if needs_actual and name == UPSTREAM:
            self._draft.notes.append(_NO_ACTUAL(self._year, item=self._member.network.name))
        return total([_with_summary_note(in_cap or ZERO), *self._parts.since(name)])

    @cached_property
    def _surcharge(self) -> Figure:
        """Returns the base year's surcharge as if no depreciation were shortened.

        The investments count, and not what was approved on their plan. The plan adds the
        shortening as a transformation element.
        """
        draft, network = self._draft, self._network
        amount = (
            settled(network, self._year, [])
            or self._cap.surcharge
            or surcharge.surcharge(draft, self._member, self._year)
        )
        since = draft.fourth.base_year
        rows = list(shortened(network, self._year, range(since + 1, self._year + 1), since))
        return amount - element.added_by_kanu(network, rows, since) if rows else amount

    def _indexed(self, year: int) -> Figure:
        """Returns the base year's indexed costs without a bonus, at the prices in `year`'s cap."""
        found = {each.quantity.name: each for each in (*self._cap.factors, *self._cap.terms)}
        if "indexed_costs" not in found:
            return ZERO
        productivity = found["productivity_term"]
        basis = found["indexed_costs"] / (found["price_ratio"] - productivity)
        prices = self._network.public.adjusted_ratio(self._draft.fourth, year)
        return (basis - found.get("yearly_bonus", ZERO)) * (prices - productivity)

    @cached_property
    def _costs_allowed_by_cap(self) -> Figure:
        terms = (term for term in self._cap.terms if term.quantity.name in _COSTS)
        return total([*terms, self._indexed(self._year), self._surcharge])

    @cached_property
    def _repriced(self) -> Figure:
        """Returns the base year's costs at that year's own prices.

        A cap has the prices of two years before, and period 5 counts from those of the base year.
        """
        if self.is_from_costs or self._is_reviewed:
            return self._total
        own = self._indexed(self._year + 2) - self._indexed(self._year)
        rise = total([own, *self._parts.rise()])
        return self._total + _with_summary_note((rise * (1 - self._capital_share)).round())

    @cached_property
    def _total(self) -> Figure:
        """Returns the base year's costs: as claimed or drafted in the cost review, or else ours."""
        avoided: Figure | None = self._cap.item("avoided_charges")
        costs, notes = self._reviewed_costs(), []
        if costs or self.is_from_costs:
            avoided = self._booked("avoided_charges") or self._actual("avoided_charges") or avoided
        if not costs:
            costs = allowed = self._costs_allowed_by_cap
            if self.is_from_costs:
                costs = costs_of(self._network, self._year, "network").totals[2]
            if abs(costs.value - allowed.value) > _FAR * abs(allowed.value):
                notes.append(_FAR_FROM_CAP(self._year, item=self._member.network.name))
        ended = [-avoided] if avoided and "avoided_charges" not in self._passed else []
        return _with_summary_note(total([costs, *ended, *self._parts.since()]).round()).noting(
            *notes
        )

    def _reviewed_costs(self) -> Figure | None:
        """Returns the costs under review, or this network's part of those of its successor."""
        draft, successor = self._draft, self._reviewed_successor
        claim = successor and review.claim_of(draft, successor)
        if not (successor and claim):
            return self._claimed
        givers = review.predecessors(draft, successor)
        if len(givers) == 1:
            return claim.amount
        draft.notes.append(_SPLIT_REVIEW(successor.network.name))
        allowed = (DerivedDecision(draft, each)._costs_allowed_by_cap.value for each in givers)
        whole = total(map(constant, allowed))
        return claim.amount * share(constant(self._costs_allowed_by_cap.value), whole)

    @cached_property
    def _own_costs(self) -> Figure:
        return self._total - total(map(self._amount, self._passed))

    @cached_property
    def _capital_share(self) -> Figure:
        def default() -> Decimal:
            kept = continued_capital_costs(self._network, self._year)
            if kept.value and len(self._last) == 1:
                part = share(kept + self._surcharge, self._own_costs)
                return rounded(larger(smaller(part, 1), 0).value, 4)
            return USUAL_CAPITAL_SHARE

        return self._draft.for_period("capital_share", default, self._member.tag)

    @cached_property
    def _capital(self) -> Figure:
        return (self._own_costs * self._capital_share).round()

    def _deduction(self, year: int) -> Figure:
        fourth = self._draft.fourth
        then = fourth.years[self._draft.fifth.count(year) - 1]
        deducted, costs = [], []
        for network in (m.network for m in self._network.members if m.id in self._last):
            decision = decision_of(network, fourth.number)
            assert decision
            deducted.append(cost_basis(network, then)[0] or ZERO)
            costs.append(decision.base.total_costs - decision.base.non_controllable)
        part = share(total(deducted), total(costs))
        return _with_summary_note(smaller(self._own_costs * part, self._capital).round())

    def _mean_efficiency(self) -> Figure:
        """Returns period 4's efficiency. That of merged networks is weighted by their costs."""
        first, *others = self._last.values()
        if not others:
            return self._efficiency(first)
        costs, efficient = [], []
        for each in self._last.values():
            costs.append(
                constant(each.total_costs) - total(map(constant, each.non_controllable.values()))
            )
            efficient.append(costs[-1] * self._efficiency(each))
        return share(total(efficient), total(costs)).round(6)

    def _efficiency(self, last: events.CapDetermined) -> Figure:
        network = self._member.network
        value = constant(last.efficiency)
        if last.procedure == "simplified":
            known = network.public.simplified_efficiency(network.kind.sector, self._draft.fifth)
            rule = ramen.RULES["simplified_gas"]
            if known is not None:
                return constant(known)
            if network.kind.sector == "gas" and rule.value:
                return constant(rule.value).noting(rule.note)
        floor = network.public.rule("efficiency_floor", network.kind.sector)
        return floor if floor.value > value.value else value


_INCOMPLETE = Wording(Kind.MISSING, "The derived decision rests on stand-ins in its base year.")


def _with_summary_note(figure: Figure) -> Figure:
    return figure.summarised(_INCOMPLETE())
