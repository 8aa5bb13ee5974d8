"""The prices of a holder, and the revenue of each of its networks."""

from regledger import events
from regledger.calculations import to_cover
from regledger.calculations.charges import revenue
from regledger.calculations.sheets_in_force import publications
from regledger.calculations.transfers.holder import Holder, Member
from regledger.figures import Kind, Named, Note, Wording
from regledger.projections.entries import Entry

_GIVERS_FORECAST = Wording(
    Kind.NO_EFFECT,
    "The prices cover the joint cap with this network's forecast, cost centres and positions "
    "alone. Those of {items} have no effect, so these must include them.",
)
_GIVERS_CUSTOMERS = Wording(
    Kind.NO_EFFECT,
    "The prices cover the joint cap with this network's forecast alone, so it must include the "
    "customers of {items}.",
)
_FORECAST_BEFORE_PART = Wording(
    Kind.MISSING,
    "The sales forecast is older than the transfer of {items}. If it is for the earlier extent, "
    "record it again, since the cap already allows for the transfer.",
)
_OTHER_SHEET = Wording(
    Kind.MISSING,
    "The sales are priced by the sheet of {0} alone, though {items} published its own. Report the "
    "volumes of each network in its own stream.",
)
_PRICE_INPUTS = (events.SalesForecastReported, events.CostCentresReported, events.PricePositionSet)


def passed_on_by_level(network: Holder, year: int) -> list[tuple[str, Named]]:
    return [
        (amount.of, member.quoted(amount))
        for member in network.held(year)
        for amount in to_cover.passed_on(member.network, year)
    ]


def parts_unknown_to(network: Holder, entry: Entry | None, year: int) -> list[str]:
    """Returns the parts that pass in a year, and of which an entry about that year did not know."""
    return [
        side.label
        for side in network.parts
        if entry and side.first_year == year and is_unknown_to(side.entry, entry)
    ]


def is_unknown_to(transfer: Entry, entry: Entry) -> bool:
    """Says whether a transfer is later than an entry, or is assumed while the entry is real."""
    is_only_assumed = transfer.is_of_scenario and not entry.is_of_scenario
    return is_only_assumed or transfer.occurred_on > entry.occurred_on


def _forecast(network: Holder, year: int) -> Entry | None:
    if network.kind.sector == "gas":
        return network.facts.one(events.GasSalesForecastReported, year)
    return network.facts.one(events.SalesForecastReported, year)


def notes_on_inputs(network: Holder, year: int) -> list[Note]:
    forecast, is_gas = _forecast(network, year), network.kind.sector == "gas"
    notes = [_FORECAST_BEFORE_PART(item=each) for each in parts_unknown_to(network, forecast, year)]
    for giver in network.held(year)[1:]:
        if not is_gas and any(year in giver.facts.by_year(model) for model in _PRICE_INPUTS):
            notes.append(_GIVERS_FORECAST(item=giver.id))
        elif is_gas or (forecast and not giver.is_known_to(forecast)):
            notes.append(_GIVERS_CUSTOMERS(item=giver.id))
    return notes


def priced_apart(network: Holder, year: int) -> list[str]:
    """Returns the givers that have a sheet of their own, or that passed after the holder's.

    It adds the parts that passed after the forecast, whose volumes are then out of date.
    """
    sheets = [span.entry for span in publications(network.facts, year)]
    givers = [
        giver.id
        for giver in network.held(year)[1:]
        if publications(giver.facts, year)
        or (giver.since == year and not any(map(giver.is_known_to, sheets)))
    ]
    return givers + parts_unknown_to(network, _forecast(network, year), year)


def achieved_revenue(member: Member, year: int, lacking: list[Note]) -> Named | None:
    """Prices a member's volumes. Without a sheet it charges its taker's prices, or its givers'."""
    if year not in member.facts.by_year(events.SalesReported):
        return None
    givers = member.network.held(year)[1:]
    near = [member, *member.takers(year)]
    if member.network.is_new_operator(year):
        near += givers
    spans = next(filter(None, (publications(each.facts, year) for each in near)), [])
    notes = []
    for giver in givers if spans else ():
        stream = spans[0].entry.row.stream
        models = events.SalesReported, events.RevenueReported, events.MonthlyRevenueReported
        is_reported = any(year in giver.facts.by_year(model) for model in models)
        if not is_reported and giver.id != stream and publications(giver.facts, year):
            notes.append(_OTHER_SHEET(stream, item=giver.id))
    return revenue.achieved_revenue(member.network, year, spans, lacking, notes)
