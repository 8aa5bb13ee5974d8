"""Which grids each page of the year's work has."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from regledger import events
from regledger.law import periods
from regledger.law.duties import FILINGS, Filing
from regledger.law.outlook import MONTH_NAMES
from regledger.law.regulators import STATES
from regledger.reports.entry import decision, gas, prices
from regledger.reports.entry.grid import Among, Block, Cell, Line
from regledger.reports.entry.yearly import Yearly

DUTIES = FILINGS


def duties_of(role: str) -> dict[str, Filing]:
    """Returns the duties that have a page, for a distribution or a transmission network."""
    has_customers = role == "distribution"
    return {k: each for k, each in FILINGS.items() if has_customers or k != "customer-notice"}


# The year that is asked for, and today's.
Sheet = Callable[[Yearly, int, int], Iterable[Block]]


def _for_last(blocks: Iterable[Block]) -> list[Block]:
    return [replace(block, current=len(block.columns) - 1) for block in blocks]


def _account(sheet: Yearly, year: int, _: int) -> list[Block]:
    years = year - 1, year
    invested = sheet.investments([(each, "actual") for each in years])
    later = (replace(each, is_folded=True) for each in (invested, sheet.balances(years)))
    sales = gas.for_account(sheet, year) if sheet.kind == ("gas", "distribution") else ()
    return [*_for_last([sheet.account(years), sheet.actual_costs(years), *later]), *sales]


def _surcharge(sheet: Yearly, year: int, today: int) -> list[Block]:
    invested = sheet.investments(list(sheet.since_base_year(year, today)))
    return _for_last([invested, sheet.surcharges((year - 1, year))])


def _cap_notice(sheet: Yearly, year: int, _: int) -> list[Block]:
    return _for_last([sheet.costs_in_cap((year - 1, year)), sheet.approvals((year - 1, year))])


def _price_sheet(sheet: Yearly, year: int, today: int) -> list[Block]:
    years = year - 1, year
    costs, approved = _cap_notice(sheet, year, today)
    applied = replace(approved, lines=[*sheet.applications(years), *approved.lines])
    if sheet.kind.sector == "electricity":
        return _for_last([costs, applied, *prices.blocks(sheet, years)])
    own = gas.for_prices(sheet, year) if sheet.kind.role == "distribution" else ()
    return [*_for_last([costs, applied]), *own]


def _customer_notice(sheet: Yearly, year: int, _: int) -> list[Block]:
    w, model, years = sheet.w, events.CustomersReported, (year - 1, year)
    count = sheet.line(w.label("connected_customers"), model, years, "connected_customers")
    states = [
        Line(name, [Cell(model, {"year": each}, ("states", Among(code))) for each in years])
        for code, name in STATES.items()
    ]
    hint = w("Count those that are connected directly or indirectly.")
    blocks = (
        Block(w("Customers at 31 December"), years, [count], hint),
        Block(w("The states in which the network lies"), years, states),
    )
    return _for_last(blocks)


def _months(sheet: Yearly, year: int, _: int) -> list[Block]:
    w, years = sheet.w, (year - 1, year)
    lines = [
        sheet.line(w(name), events.MonthlyRevenueReported, years, month=month)
        for month, name in MONTH_NAMES.items()
    ]
    hint = w("Give each month's own revenue, and not the sum so far. You can paste from Excel.")
    return _for_last([Block(w("Monthly revenue"), years, lines, hint)])


def _years(sheet: Yearly, year: int, _: int) -> list[Block]:
    years = [
        y for y in range(year - 3, year + 3) if y in periods.regulated_years(sheet.kind.sector)
    ]
    blocks = sheet.costs_in_cap, sheet.approvals, sheet.account, sheet.actual_costs, sheet.balances
    return [replace(block(years), current=years.index(year)) for block in blocks]


def _balances(sheet: Yearly, year: int, today: int) -> list[Block]:
    """Returns the grid of the balances that reach last year's cap or a later one.

    A balance is released in the three years that begin three years after it. If the page is asked
    for an older year, the grid begins there.
    """
    first = min(year, today - 6)
    return [sheet.balances(range(first, first + 6))]


SHEETS: dict[str, Sheet] = {
    "account": _account,
    "surcharge": _surcharge,
    "cap-notice": _cap_notice,
    "price-sheet": _price_sheet,
    "customer-notice": _customer_notice,
    "months": _months,
    "years": _years,
    "balances": _balances,
}


def blocks(name: str, sheet: Yearly, number: int, today: int) -> list[Block]:
    """Returns the grids of a page. `number` is a year, or for the decision a period."""
    if name == "decision":
        return list(decision.blocks(sheet, number))
    periods.period_of(sheet.kind.sector, number)
    return list(SHEETS[name](sheet, number, today))
