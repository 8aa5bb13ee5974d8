"""Every worksheet that a network has the inputs for: for `explain` and for the workbook."""

from collections.abc import Callable, Iterator
from functools import partial

from regledger import events
from regledger.law import equalisation, periods
from regledger.notes import Text
from regledger.projections.capital import comparison, deduction, standardised, surcharge, year_costs
from regledger.projections.charges import customers, sheets
from regledger.projections.network import Network
from regledger.projections.worksheet import Worksheet

Maker = Callable[[], Worksheet]


def worksheets(network: Network) -> Iterator[tuple[Text, list[Maker]]]:
    """By the name of their sheet. Making one may still find an input missing."""
    invested = {each.year for each in network.register.every()}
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
            if any(
                period.base_year in year_costs.years_with_costs(m.network) for m in network.members
            )
        ],
    )
    yield (
        Text("Standardised", "Standardisiert"),
        [
            partial(standardised.worksheet, network, period.number)
            for period in periods.PERIODS[network.kind.sector]
            if invested and min(invested) <= period.base_year
        ],
    )
    yield Text("Instruments", "Instrumente"), [partial(comparison.worksheet, network)]
    for name, make, model in (
        (Text("Charges", "Netzentgelte"), sheets.tariffs, events.SalesForecastReported),
        (Text("Price sheets", "Preisblätter"), sheets.published, events.PriceSheetPublished),
        (Text("Customers", "Entnahmestellen"), customers.charges, events.WithdrawalReported),
        (
            Text("Avoided charges", "Vermiedene Entgelte"),
            customers.avoided_charges,
            events.GenerationReported,
        ),
    ):
        yield name, [partial(make, network, year) for year in sorted(network.facts.by_year(model))]
    if network.pool:
        years = filter(network.pool.has_exchanged, equalisation.YEARS)
        yield (
            Text("Uniform charges", "Einheitliche Entgelte"),
            [partial(sheets.uniform_charges, network.pool, year) for year in years],
        )
