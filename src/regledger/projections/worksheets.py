"""Every worksheet that a network has the inputs for: for `explain` and for the workbook."""

from collections.abc import Callable, Iterator
from functools import partial

from regledger import events
from regledger.law import periods
from regledger.notes import Text
from regledger.projections.capital import comparison, deduction, surcharge, year_costs
from regledger.projections.network import Network
from regledger.projections.worksheet import Worksheet

Maker = Callable[[], Worksheet]


def worksheets(network: Network) -> Iterator[tuple[Text, list[Maker]]]:
    """By the name of their sheet. Making one may still find an input missing."""
    invested = {entry.data["year"] for entry in network.facts.all(events.InvestmentsReported)}
    yield (
        Text("Surcharge", "Kapitalkostenaufschlag"),
        [partial(surcharge.worksheet, network, year) for year in network.years if year in invested],
    )
    costs = {
        scope: year_costs.years_with_costs(network, scope) for scope in ("network", "offshore")
    }
    yield (
        Text("Network costs", "Netzkosten"),
        [
            partial(year_costs.worksheet, network, year, scope)
            for scope in costs
            for year in costs[scope]
        ],
    )
    yield (
        Text("Deduction", "Kapitalkostenabzug"),
        [
            partial(deduction.worksheet, network, period.number)
            for period in periods.PERIODS[network.kind.sector]
            if period.base_year in costs["network"]
        ],
    )
    yield Text("Instruments", "Instrumente"), [partial(comparison.worksheet, network)]
