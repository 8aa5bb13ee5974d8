"""Which revenue counts for a year: as reported, by the sales, or by twelve months."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

from regledger import events
from regledger.calculations.charges.revenue import achieved_revenue, counting_sales
from regledger.calculations.network import Network, replaceable
from regledger.calculations.sheets_in_force import publications
from regledger.errors import Unanswerable
from regledger.figures import Asked, Figure, Kind, Named, Note, Wording, rounded, total
from regledger.law import account, outlook
from regledger.law.firmness import Firmness
from regledger.projections.firmness import weight
from regledger.projections.typed import figure_of
from regledger.words import Text, formatted

NO_REVENUE = Wording(
    Kind.MISSING,
    "No difference is computed until the revenue is recorded (revenue_reported, or "
    "sales_reported with price_sheet_published).",
)
_OTHER_REPORTED = Wording(
    Kind.NO_EFFECT,
    "The sales give the revenue, since they are later. The reported {0} euros have no effect.",
)
_OTHER_BY_SALES = Wording(
    Kind.REMARK, "The reported revenue counts, since it is later. The sales give {0} euros."
)
_SALES_UNPRICED = Wording(
    Kind.MISSING,
    "The sales are later than the reported revenue, but do not cover the year or lack a price "
    "sheet. So the reported revenue stands in.",
)
MONTHS_LACKING = Wording(
    Kind.MISSING,
    "The monthly revenue counts here once all months are in. These lack: {items}.",
    Asked(events.MonthlyRevenueReported.type),
)
_OTHER_BY_MONTHS = Wording(
    Kind.REMARK,
    "The whole year's revenue counts. It differs by {0} euros from the {1} euros of the twelve "
    "months.",
)
_OTHER_ESTIMATE = Wording(
    Kind.NO_EFFECT,
    "The twelve months give the revenue. They differ by {0} euros from the estimate of {1} euros.",
)

# Prices a year's sales, and adds to its argument why it cannot.
BySales = Callable[[list[Note]], Named | None]


class Revenue(NamedTuple):
    amount: Named
    # What was estimated for the whole year, if anything was. It may be the amount itself.
    estimate: Named | None = None

    @property
    def is_estimate(self) -> bool:
        return self.amount is self.estimate


def own_months(network: Network, year: int) -> dict[int, Named]:
    """Returns the revenue of each month that the network's own stream reports."""
    return {
        int(each.month): figure_of(
            outlook.MONTHLY_REVENUE, each.amount, of=outlook.name_of(each.month)
        )
        for each in network.facts.of_year(events.MonthlyRevenueReported, year)
    }


@replaceable
def reported_months(network: Network, year: int, notes: list[Note]) -> dict[int, Named]:
    return own_months(network, year)


@replaceable
def revenue_of(
    network: Network, year: int, notes: list[Note], lacking: list[Note]
) -> Revenue | None:
    """Returns the achievable revenue. It adds to `lacking` whatever keeps the year open."""
    by_sales = partial(achieved_revenue, network, year, publications(network.facts, year))
    revenue = firmest_revenue(network, year, by_sales, own_months(network, year), lacking)
    if revenue is None:
        lacking.append(NO_REVENUE())
    return revenue


def firmest_revenue(
    network: Network, year: int, by_sales: BySales, months: Mapping[int, Named], lacking: list[Note]
) -> Revenue | None:
    """Returns an actual figure for the whole year, else twelve months, else an estimate."""
    missing = [month for month in outlook.MONTHS if month not in months]
    yearly = _of_whole_year(network, year, by_sales, lacking if missing else [])
    if missing:
        if months and not yearly:
            lacking += (MONTHS_LACKING(item=month) for month in missing)
        return yearly
    summed = account.REVENUE(total(months[month] for month in outlook.MONTHS), year)
    if not yearly:
        return Revenue(summed)
    if yearly.is_estimate:
        _note_other(summed, yearly.amount, _OTHER_ESTIMATE)
        return Revenue(summed, yearly.amount)
    _note_other(yearly.amount, summed, _OTHER_BY_MONTHS)
    return yearly


def _note_other(counting: Named, other: Named, wording: Wording) -> None:
    if counting.value != other.value:
        counting.notes |= {wording(_euros(counting - other), _euros(other))}


def _euros(amount: Figure) -> Text:
    return formatted(rounded(amount.value), ",f")


def _of_whole_year(
    network: Network, year: int, by_sales: BySales, lacking: list[Note]
) -> Revenue | None:
    """Returns the revenue as reported or as the sales give it, whichever is firmer.

    If there are both, a note gives the other.
    """
    report, sales = network.facts.one(events.RevenueReported, year), counting_sales(network, year)
    # Sales in parts are as firm as their weakest part, and as late as their latest.
    weakest = min(sales, key=weight, default=None)
    if report is None:
        sold = by_sales(lacking)
        return _as_firm_as(sold, weakest.firmness) if sold and weakest else None
    reported = figure_of(account.REVENUE, report.fact.amount)
    if weakest is None:
        return _as_firm_as(reported, report.firmness)
    latest = max(each.occurred_on for each in sales if weight(each) == weight(weakest))
    # On one day, the amount that is stated goes before the one that follows from the sales.
    sales_count = (weight(weakest), latest) > (weight(report), report.occurred_on)
    try:
        sold = by_sales([])
    except Unanswerable:
        sold = None
    if sold and sales_count:
        if sold.value != reported.value:
            sold.notes |= {_OTHER_REPORTED(_euros(reported))}
        return _as_firm_as(sold, weakest.firmness)
    if sales_count:
        reported.notes |= {_SALES_UNPRICED()}
    elif sold and sold.value != reported.value:
        reported.notes |= {_OTHER_BY_SALES(_euros(sold))}
    return _as_firm_as(reported, report.firmness)


def _as_firm_as(amount: Named, firmness: Firmness) -> Revenue:
    return Revenue(amount, None if firmness is Firmness.ACTUAL else amount)
