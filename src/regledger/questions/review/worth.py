"""What a position of the base year, or a cut in it, means for the caps of the whole period."""

from collections.abc import Iterator
from typing import Any

from regledger import events
from regledger.answers import review as answer
from regledger.calculations.cap.adjusted import cap_of
from regledger.calculations.capital.year_costs import YearCosts, costs_of
from regledger.calculations.plan.years import drafted
from regledger.calculations.transfers.holder import Holder
from regledger.calculations.view import View
from regledger.errors import InvalidQuestion, Unanswerable
from regledger.figures import Figure, Kind, Wording, rounded, spell, total
from regledger.law import periods
from regledger.law.cap import TOTAL_COSTS
from regledger.law.capital.positions import POSITIONS, PROFIT_AND_LOSS
from regledger.projections.made_up import made_up
from regledger.projections.typed import figure_of
from regledger.questions.amounts import cents, heading
from regledger.words import Language

# The caps are linear in the base year's costs. A large step keeps their rounding out of the result.
_STEP = 1_000_000
_METHOD = Wording(
    Kind.REMARK,
    "Each euro of operating costs in {0} adds up to this much in the caps of {1} to {2}, with "
    "inflation, productivity and efficiency, and without the account.",
)
_NOT_VALUED = Wording(
    Kind.REMARK,
    "Positions that pass through at each year's own amount are not listed, and neither are "
    "capital costs, which fall with the deduction. Try a cut in those in a scenario.",
)
_BY_PLAN = Wording(Kind.REMARK, "The caps to come rest on the plan's assumptions.")


def cost_effect(view: View, name: str, year: int) -> answer.CostEffect:
    real = view.network(name)
    period = periods.based_on(real.kind.sector, year)
    if not period:
        raise InvalidQuestion("{year} is no base year.", year=year)
    costs = costs_of(real, year, "network")
    is_planned = period.is_assumed and period.years[-1] >= view.point.today.year
    network = drafted(view, name, period.years[-1], {}).network if is_planned else real
    lower, higher = (_caps(_with_more_costs(network, period, more), period) for more in (0, _STEP))
    per_euro = {each: (higher[each] - lower[each]) / _STEP for each in period.years}
    factor = total(per_euro.values())
    notes = [_METHOD(year, period.years[0], period.years[-1]), _NOT_VALUED()]
    notes += (note for note in costs.totals[2].notes if note.wording.kind <= Kind.MISSING)
    return answer.CostEffect(
        **heading(view, real),
        year=year,
        period=period.number,
        per_euro={each: rounded(share.value, 6) for each, share in per_euro.items()},
        factor=rounded(factor.value, 6),
        positions=list(_positions(costs, factor, view.language)),
        notes=spell([*notes, *[_BY_PLAN()] * is_planned], view.language),
    )


def _with_more_costs(network: Holder, period: periods.Period, more: int) -> Holder:
    decision = network.facts.one(events.CapDetermined, period.number)
    if not decision:
        raise Unanswerable(
            "There is neither a decision on period {period} nor a plan that derives one.",
            period=period.number,
        )
    costs = figure_of(TOTAL_COSTS, decision.fact.total_costs) + more
    # Printed caps would not move with the costs.
    data: dict[str, Any] = {k: v for k, v in decision.data.items() if k != "printed_caps"}
    data["total_costs"] = costs
    changed = made_up(network.id, events.CapDetermined, decision.occurred_on, data)
    changed.is_of_scenario = True
    return network.with_entries({network.id: [changed]})


def _caps(network: Holder, period: periods.Period) -> dict[int, Figure]:
    """Returns each cap without the account's releases, which would repeat a change."""
    caps = {}
    for year in period.years:
        network.require_present(year)
        capped = cap_of(network, year)
        assert capped
        releases = (term for term in capped.terms if term.quantity.name == "account_release")
        caps[year] = capped.cap - total(releases)
    return caps


def _positions(costs: YearCosts, factor: Figure, language: Language) -> Iterator[answer.Worth]:
    for owner in costs.owners:
        accounts, replaced = owner.books.accounts, costs.counted_otherwise(owner.books)
        for name, amount in accounts.adjusted.items() if accounts else ():
            position = POSITIONS[name]
            is_operating = position.counts_as in ("expense", "income") and name not in replaced
            if position.statement != PROFIT_AND_LOSS or position.passes_through or not is_operating:
                continue
            assert accounts
            sign, cut = -1 if position.is_credit else 1, amount - accounts.drafted.get(name, amount)
            yield answer.Worth(
                owner=owner.name or None,
                position=name,
                title=position.title.to(language),
                claimed=cents(amount * sign),
                worth=cents(amount * sign * factor),
                cut=cents(cut * sign),
                cost_of_cut=cents(cut * sign * factor),
            )
