"""Why a year's cap differs from last year's, by cause.

Within a period the indexed costs are moved one cause at a time: first by inflation, then by
productivity, efficiency, the deduction and the expansion factor. Where two interact, their joint
effect goes to the later one. In a period's first year, they are all part of the new base.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from regledger import events
from regledger.calculations.cap.adjusted import cap_of
from regledger.calculations.cap.formula import CapParts, cap_parts
from regledger.calculations.costs.passed import PeriodCosts
from regledger.calculations.costs.period import costs_under
from regledger.calculations.decision.determined import cost_basis
from regledger.calculations.decision.terms import Decision, Rules, decision_in
from regledger.calculations.network import Network, memoised, replaceable
from regledger.errors import MissingInput
from regledger.figures import ZERO, Figure, Named, constant, tag, total
from regledger.law import periods
from regledger.law.bridge import CAUSES, STEP
from regledger.law.cost_adjustment import with_moved

# The terms that a decision's base year gives. All others are causes of their own.
_OF_THE_BASE = ("non_controllable", "volatile_costs", "indexed_costs", "unindexed_costs")
_PRINTED = "printed_difference"
Causes = Iterator[tuple[str, Figure]]


class Contribution(NamedTuple):
    """What one network brings to a year's cap."""

    network: Network
    rules: Rules
    costs: PeriodCosts
    parts: CapParts
    # What its earlier accounts release. It is given only for a network that joins in that year.
    releases: Figure = ZERO
    # Gives a figure the address that it has in the cap.
    label: Callable[[Named], Named] = lambda figure: figure

    def term(self, name: str) -> Figure:
        found = (*self.parts.terms, *self.parts.factors)
        return next((each for each in found if each.quantity.name == name), ZERO)


class Bridge(NamedTuple):
    before: Named | None
    # The steps that are not 0, by their cause. They are rounded, and add up to the change.
    steps: dict[str, Named]
    after: Named


@replaceable
def contributions(network: Network, year: int) -> dict[str, Contribution]:
    """Returns what each network brings to a year's cap, by its id. An ordinary one is alone."""
    decision = decision_in(network, year)
    assert decision
    costs = costs_under(network, decision)
    parts = cap_parts(network, decision, costs, year)
    return {network.id: Contribution(network, decision, costs, parts)}


@memoised
def bridge_of(network: Network, year: int) -> Bridge:
    periods.period_of(network.kind.sector, year)
    after = cap_of(network, year)
    before = cap_of(network, year - 1) if year - 1 in network.years else None
    is_new = year - 1 in network.years and not network.keeps_account(year - 1)
    if not after or not (before or is_new):
        raise MissingInput(
            events.CapDetermined.type,
            "the change needs the caps of {last} and {year}",
            last=year - 1,
            year=year,
        )
    change = after.cap - before.cap if before else after.cap
    causes: dict[str, list[Figure]] = {}
    if network.is_gone(year) or not before or network.is_gone(year - 1):
        causes["transfers"] = [change]
    else:
        for cause, amount in _causes(network, year):
            causes.setdefault(cause, []).append(amount)
    steps = {cause: STEP(total(x).round(), year, cause) for cause, x in causes.items()}
    steps["rounding"] = STEP(change - total(steps.values()), year, "rounding")
    order = [*CAUSES][:-1]
    ranked = sorted(steps, key=lambda cause: order.index(cause) if cause in order else len(order))
    kept = {cause: steps[cause] for cause in ranked if steps[cause].value}
    return Bridge(before.cap if before else None, kept, after.cap)


def _causes(network: Network, year: int) -> Causes:
    then, now = contributions(network, year - 1), contributions(network, year)
    staying = [name for name in now if name in then]
    if year == periods.period_of(network.kind.sector, year).years[0]:
        yield from _into_new_period([then[n] for n in staying], [now[n] for n in staying], year)
    else:
        for name in staying:
            for cause, amount in _within_period(then[name], now[name], year):
                yield cause, _of_one(now[name], amount, year, cause)
    for name in staying:
        for cause, amount in _other_terms(then[name], now[name]):
            yield cause, _of_one(now[name], amount, year, cause)
    joining = [each for name, each in now.items() if name not in then]
    brought = total(each.releases for each in joining)
    yield "account_release", _release(network, year) - brought - _release(network, year - 1)
    for each in joining:
        own = _of_one(each, total(each.parts.terms), year, "transfers")
        yield "transfers", own + each.releases


def _of_one(contribution: Contribution, amount: Figure, year: int, cause: str) -> Named:
    return contribution.label(STEP(amount, year, tag(cause, "exact")))


def _release(network: Network, year: int) -> Figure:
    capped = cap_of(network, year)
    assert capped
    return next((t for t in capped.terms if t.quantity.name == "account_release"), ZERO)


def _other_terms(then: Contribution, now: Contribution) -> Causes:
    names = dict.fromkeys(term.quantity.name for term in (*now.parts.terms, *then.parts.terms))
    is_new_period = then.rules.period is not now.rules.period
    for name in names:
        if name not in _OF_THE_BASE and not (is_new_period and name == _PRINTED):
            yield name, now.term(name) - then.term(name)


def _within_period(then: Contribution, now: Contribution, year: int) -> Causes:
    items = []
    for cost in now.costs.passed:
        # What came or went with a part of a network is in that part's share.
        before, after = (
            cost.in_force[each] - with_moved(cost.base, cost.moved, each)
            if cost.moved
            else cost.in_force[each]
            for each in (year - 1, year)
        )
        items.append(after - before)
        yield cost.item.name, items[-1]
    passed = total(now.term(name) - then.term(name) for name in _OF_THE_BASE[:2])
    yield "earlier_balance", passed - total(items)
    if isinstance(now.rules, Decision):
        yield from _of_indexed_costs(then, now, now.rules, year)


def _of_indexed_costs(
    then: Contribution, now: Contribution, decision: Decision, year: int
) -> Causes:
    old, new = (cost_basis(now.network, each)[1].total for each in (year - 1, year))
    old_expansion, new_expansion = (
        constant(1) if each.term("expansion_factor") is ZERO else each.term("expansion_factor")
        for each in (then, now)
    )
    yield "inflation", old * old_expansion * (now.term("price_ratio") - then.term("price_ratio"))
    progress = now.term("productivity_term") - then.term("productivity_term")
    yield "productivity", -(old * old_expansion * progress)

    index = (now.term("price_ratio") - now.term("productivity_term")) * old_expansion
    before = old * index + then.term("unindexed_costs")
    after = new * index + now.term("unindexed_costs")
    # The bonus is the one part from which no inefficiency is removed. Period 5 does not index it.
    bonus = then.term("yearly_bonus") * (1 if decision.period.is_assumed else index)
    kept_then, kept_now = (
        1 - each.term("distribution_factor") * (1 - decision.base.efficiency)
        for each in (then, now)
    )
    efficiency = (before - bonus) * (kept_now / kept_then - 1)
    yield "efficiency", efficiency
    yield "deduction", after - before - efficiency
    yield "expansion", new * index * (new_expansion / old_expansion - 1)


def _into_new_period(then: list[Contribution], now: list[Contribution], year: int) -> Causes:
    """Yields the change of each cost that both caps pass through. The rest is the new base."""
    old, new = _items(then), _items(now)
    changes = {name: new[name] - old[name] for name in new if name in old}
    yield from changes.items()
    yield "new_base", _from_base(now) - _from_base(then) - total(changes.values())


def _from_base(among: list[Contribution]) -> Figure:
    names = (*_OF_THE_BASE, _PRINTED)
    terms = (each.label(term) for each in among for term in each.parts.terms)
    return total(term for term in terms if term.quantity.name in names)


def _items(among: list[Contribution]) -> Mapping[str, Figure]:
    found: dict[str, list[Figure]] = {}
    for each in among:
        for item in each.parts.items:
            found.setdefault(item.of, []).append(each.label(item))
    return {name: total(amounts) for name, amounts in found.items()}
