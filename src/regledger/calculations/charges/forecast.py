"""What a published sheet would earn in a whole year, on that year's sales forecast."""

from collections.abc import Mapping
from contextlib import suppress

from regledger import events
from regledger.calculations.charges.positions import FORECAST, Settings, lacking_volumes
from regledger.calculations.charges.tariffs import tariffs_of
from regledger.calculations.gas.in_force import sheet_of
from regledger.calculations.gas.sales import Sales
from regledger.calculations.network import Network
from regledger.calculations.sheets_in_force import Span
from regledger.calculations.to_cover import notes_on_inputs, required
from regledger.calculations.volumes import Volumes
from regledger.errors import Unanswerable
from regledger.figures import Figure, Named, Note, tag, total
from regledger.law.tariffs import SALES


def forecast_revenue(network: Network, span: Span, notes: list[Note]) -> Named:
    year, of = span.first.year, tag("published", span.since)
    notes += notes_on_inputs(network, year)
    of_sector = _of_gas if network.kind.sector == "gas" else _of_electricity
    return SALES(of_sector(network, span, of, notes).round(), year, of)


def _of_gas(network: Network, span: Span, of: str, notes: list[Note]) -> Figure:
    sheet, forecast = (
        sheet_of(span),
        required(network, events.GasSalesForecastReported, span.first.year),
    )
    sales = Sales(forecast, "forecast", sheet.named["special_charges"])
    notes += sales.gaps(sheet)
    return total(sales.revenue(sheet, of, notes).values())


def _of_electricity(network: Network, span: Span, _: str, notes: list[Note]) -> Figure:
    sheet = span.sheet
    volumes, apart = _volumes_and_costs_apart(network, span.first.year)
    notes += lacking_volumes(FORECAST, list(sheet.positions.values()), volumes)
    # This sheet decides whether street lighting has a price, and today's positions do not.
    unpriced = (costs for name, costs in apart.items() if not sheet.first(name))
    return total([sheet.revenue(volumes), *unpriced])


def _volumes_and_costs_apart(network: Network, year: int) -> tuple[Volumes, Mapping[str, Figure]]:
    """Returns the forecast, and the costs that are recovered apart from the prices, if known."""
    apart: Mapping[str, Figure] = {}
    with suppress(Unanswerable):
        ours = tariffs_of(network, year)
        if not ours.settings.lacks_module_3:
            return ours.volumes, ours.allocation.apart
        apart = ours.allocation.apart
    volumes = Volumes(required(network, events.SalesForecastReported, year), "forecast")
    # A published sheet has its prices for module 3, even while ours wait for a profile.
    volumes.positions |= Settings(network, year, volumes).volumes_left_out
    return volumes, apart
