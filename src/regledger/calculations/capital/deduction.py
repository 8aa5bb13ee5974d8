"""The capital cost deduction from the register, for the operator and each lessor apart."""

from contextlib import suppress
from dataclasses import dataclass

from regledger import events
from regledger.calculations.capital import books
from regledger.calculations.capital.owner import CapitalCosts
from regledger.calculations.capital.year_costs import costs_of
from regledger.calculations.network import Network, memoised
from regledger.errors import Unanswerable
from regledger.figures import ZERO, Figure, Named, tag, total
from regledger.law import periods
from regledger.law.capital import deduction as law
from regledger.projections.typed import figure_if_given


@dataclass(frozen=True)
class Deduction:
    amount: Named
    continued: list[CapitalCosts]
    by_owner: list[Named]
    difference: Named | None


def recorded_difference(network: Network, year: int) -> Named | None:
    relief = network.facts.find(events.DeductionReliefApproved)
    if relief is None:
        return None
    return figure_if_given(law.RELIEF_DIFFERENCE, relief.differences.get(year), year)


@memoised
def deduction_of(network: Network, year: int) -> Deduction:
    period = periods.period_of(network.kind.sector, year)
    costs = costs_of(network, period.base_year, "network")
    owners = costs.owners

    def deductions(exempt: range, variant: str = "") -> tuple[list[CapitalCosts], list[Named]]:
        continued = [owner.continued(year, exempt, variant) for owner in owners]
        pairs = zip(owners, continued, strict=True)
        return continued, [
            law.deduction(o.base.total, c.total, year, tag(o.of, variant)) for o, c in pairs
        ]

    continued, by_owner = deductions(law.exempt_years(network.kind.role, period))
    amount, difference = total(by_owner), None
    if period.number == 4 and network.facts.one(events.DeductionReliefApproved):
        difference = recorded_difference(network, year) or law.RELIEF_DIFFERENCE(
            amount - total(deductions(law.TRANSITION_YEARS, "relief")[1]), year
        )
        amount = law.relieved(amount, difference, period, year, "computed")
    left_out = books.NETWORK_LEFT_OUT, books.PROVIDERS_ASSETS
    lacking = (note for note in costs.notes if note.wording in left_out)
    figure = law.COMPUTED_DEDUCTION(amount.round().noting(*lacking), year)
    return Deduction(figure, continued, by_owner, difference)


@memoised
def continued_capital_costs(network: Network, year: int) -> Figure:
    """Returns what is left of the base year's capital costs, or 0 if those are not recorded."""
    period = periods.period_of(network.kind.sector, year)
    exempt = law.exempt_years(network.kind.role, period)
    with suppress(Unanswerable):
        owners = costs_of(network, period.base_year, "network").owners
        return total(owner.continued(year, exempt).total for owner in owners)
    return ZERO
