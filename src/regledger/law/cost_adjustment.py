"""§ 4 Abs. 3 ARegV: how a passed-through cost moves the cap, and § 5 Abs. 1: the account."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from regledger.figures import ZERO, Asked, Figure, Kind, Named, Quantity, Wording, total
from regledger.law.cost_items import Basis, CostItem
from regledger.law.periods import FIRST_YEAR, Period
from regledger.words import Label, Text

BASE_COST = Quantity("base_cost", "Cost in the base year", "Kosten im Basisjahr", "§ 11 ARegV")
PLANNED_COST = Quantity("planned_cost", "Planned cost", "Plankosten", "§ 4 Abs. 3 ARegV")
ACTUAL_COST = Quantity("actual_cost", "Actual cost", "Istkosten", "§ 4 Abs. 3, § 5 Abs. 1 ARegV")
REPORTED: dict[Basis, Quantity] = {"planned": PLANNED_COST, "actual": ACTUAL_COST}
COST_IN_FORCE = Quantity(
    "cost_in_force", "Cost in the cap", "Ansatz in der Erlösobergrenze", "§ 4 Abs. 3 ARegV"
)
NON_CONTROLLABLE = Quantity(
    "non_controllable",
    "Permanently non-controllable costs",
    "Dauerhaft nicht beeinflussbare Kostenanteile",
    "§ 11 Abs. 2, § 4 Abs. 3 Nr. 2 ARegV",
)
VOLATILE_COSTS = Quantity(
    "volatile_costs",
    "Change in volatile costs",
    "Änderung der volatilen Kostenanteile",
    "§ 11 Abs. 5, § 4 Abs. 3 Nr. 3 ARegV",
)
COST_TRUE_UP = Quantity("cost_true_up", "Cost true-up", "Plan-Ist-Abgleich", "§ 5 Abs. 1 ARegV")

_STAND_IN = {
    "planned": Wording(
        Kind.MISSING,
        "No planned cost is recorded for {items}; the amount in force before stands in.",
        Asked("non_controllable_cost_reported", basis="planned"),
    ),
    "actual": Wording(
        Kind.MISSING,
        "No actual cost of the year before last is recorded for {items}; "
        "the amount in force before stands in.",
        Asked("non_controllable_cost_reported", basis="actual", years_back=2),
    ),
}

Reports = Mapping[tuple[int, Basis], Figure]


class Moved(NamedTuple):
    """An item's base-year amount in a part that has come, or negative in one that has gone."""

    first_year: int
    amount: Figure
    # Reports from this year on have the new extent. It may lie in the period before.
    reported_from: int


def title(item: CostItem) -> Text:
    return Label(item.name, item.de)


def is_adjusted(year: int) -> bool:
    """Says whether a year's cap follows changed costs, which all but the very first cap do.

    See § 4 Abs. 3 Satz 3 with § 34 Abs. 4 in the text of 2012.
    """
    return year > FIRST_YEAR


def amounts_in_force(
    item: CostItem, period: Period, base: Figure, reports: Reports, moved: Sequence[Moved] = ()
) -> dict[int, Named]:
    """Returns the amount that each cap of the period holds for one cost item."""
    amounts = {}
    latest, latest_of = base, 0
    for year in period.years:
        wanted = item.report_for(year)
        if not is_adjusted(year) or item.is_repealed(year):
            amount = base
        elif wanted in reports:
            amount = latest = reports[wanted]
            latest_of = wanted[0]
        else:
            amount = latest.noting(_STAND_IN[wanted[1]](item=title(item)))
        amounts[year] = COST_IN_FORCE(with_moved(amount, moved, year, latest_of), year, item.name)
    return amounts


def repealed(item: CostItem, period: Period) -> dict[int, Named]:
    return {year: COST_IN_FORCE(ZERO, year, item.name) for year in period.years}


def with_moved(amount: Figure, moved: Sequence[Moved], year: int, amount_of: int = 0) -> Figure:
    """Returns an amount of the year `amount_of`, with the parts that have passed since."""
    if not moved:
        return amount
    since = (each for each in moved if amount_of < each.reported_from and each.first_year <= year)
    return total([amount, *(each.amount for each in since)])


def non_controllable(base: Figure, costs: Iterable[tuple[Figure, Figure]], year: int) -> Named:
    """Returns KA_dnb,t, from each item's amount in force and its amount in the base year."""
    return NON_CONTROLLABLE(total([base, *(now - then for now, then in costs)]), year)


def volatile_change(costs: Iterable[tuple[Figure, Figure]], year: int) -> Named:
    """Returns VK_t − VK_0."""
    return VOLATILE_COSTS(total(now - then for now, then in costs), year)


def true_up(item: CostItem, actual: Figure, in_force: Figure, year: int) -> Named:
    return COST_TRUE_UP(actual - in_force, year, item.name)
