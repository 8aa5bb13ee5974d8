"""Notes on events that reach no cap and no account."""

from regledger import events
from regledger.calculations.cap.holdings import cap_years
from regledger.calculations.network import Member, Network, succession
from regledger.calculations.transfers import parts
from regledger.events.base import EventData
from regledger.figures import Kind, Note, Wording
from regledger.law.cost_items import ITEMS
from regledger.projections.entries import Entry

_WAITS_FOR_DECISION = Wording(
    Kind.NO_EFFECT,
    "{0} for {items} has no effect until that period's decision is recorded (cap_determined).",
    "{0:name} für {items} wirkt erst, wenn der Beschluss zu dieser Periode erfasst ist.",
)

_OUTSIDE_THE_LAW = Wording(
    Kind.NO_EFFECT,
    "{0} for {items} has no effect: regledger has rules for {1} to {2} in this sector.",
    "{0:name} für {items} bleibt ohne Wirkung: Regeln gibt es hier nur für {1} bis {2}.",
)

_CAP_TYPES: tuple[type[EventData], ...] = (
    events.CapitalSurchargeApproved,
    events.QualityElementSet,
    events.TransformationElementSet,
    events.ExpansionFactorApproved,
    events.CapAdjustmentGranted,
    events.NonControllableCostReported,
    events.VolatileCostReported,
    events.SupplyTaskReported,
    events.ReliabilityReported,
)

ACCOUNT_TYPES: tuple[type[EventData], ...] = (
    events.RevenueReported,
    events.SalesReported,
    events.SubsidyReceived,
    events.RenewableCostsPassedOn,
    events.CapitalSurchargeSettled,
    events.AccountItemReported,
    events.RedispatchSetupReported,
    events.AccountBalanceApproved,
    events.UnrecoveredBooked,
)


def idle_cap_events(network: Network) -> list[Note]:
    """Notes on events for years that have no cap, and on transfers without effect."""
    notes = [*succession.repeated(network), *parts.superseded(network)]
    for member in network.members:
        entries = (entry for model in _CAP_TYPES for entry in member.facts.all(model))
        notes += member.notes(filter(None, (_idle(network, member, entry) for entry in entries)))
    for side in network.parts:
        years = set(map(int, side.entry.data.get("shares", ()))).difference(cap_years(network))
        waiting = (year for year in years if not network.is_gone(year))
        notes += (_WAITS_FOR_DECISION(side.entry.type, item=year) for year in waiting)
    return notes


def _idle(network: Network, member: Member, entry: Entry) -> Note | None:
    year, item = entry.data["year"], ITEMS.get(entry.data.get("item", ""))
    served = {year}
    if item and item.report_for(year + 2) == (year, entry.data["basis"]):
        served = {year, year + 2} if item.is_trued_up(year) else {year + 2}
    ours = {each for each in served if each >= member.since and not network.is_gone(each)}
    if not ours or served.intersection(cap_years(network)):
        return None
    is_waiting = ours.intersection(network.years)
    return _WAITS_FOR_DECISION(entry.type, item=year) if is_waiting else _outside(network, entry)


def idle_account_events(network: Network) -> list[Note]:
    entries = (entry for model in ACCOUNT_TYPES for entry in network.facts.all(model))
    outside = (entry for entry in entries if entry.data["year"] not in network.years)
    return [*(_outside(network, entry) for entry in outside)]


def _outside(network: Network, entry: Entry) -> Note:
    return _OUTSIDE_THE_LAW(
        entry.type, network.years[0], network.years[-1], item=entry.data["year"]
    )
