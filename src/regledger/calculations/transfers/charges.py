"""The prices of a holder, and the revenue of each of its networks."""

from regledger import events
from regledger.calculations import to_cover
from regledger.calculations.charges import revenue
from regledger.calculations.sheets_in_force import publications
from regledger.calculations.transfers.holder import Holder, Member
from regledger.figures import Kind, Named, Note, Wording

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


def notes_on_inputs(network: Holder, year: int) -> list[Note]:
    if network.kind.sector == "gas":
        return [_GIVERS_CUSTOMERS(item=giver.id) for giver in network.held(year)[1:]]
    forecast, notes = network.facts.one(events.SalesForecastReported, year), []
    for giver in network.held(year)[1:]:
        if any(year in giver.facts.by_year(model) for model in _PRICE_INPUTS):
            notes.append(_GIVERS_FORECAST(item=giver.id))
        elif forecast and not giver.is_known_to(forecast):
            notes.append(_GIVERS_CUSTOMERS(item=giver.id))
    return notes


def priced_apart(network: Holder, year: int) -> list[str]:
    """Returns the givers that have a sheet of their own, or that passed after the holder's."""
    sheets = [span.entry for span in publications(network.facts, year)]
    return [
        giver.id
        for giver in network.held(year)[1:]
        if publications(giver.facts, year)
        or (giver.since == year and not any(map(giver.is_known_to, sheets)))
    ]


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
