"""Notes on events that reach no cap and no account."""

from collections.abc import Iterator

from regledger import events
from regledger.calculations.cap.adjusted import cap_years
from regledger.calculations.network import Network, replaceable
from regledger.events.cap import YearEvent, types_with_effect
from regledger.figures import Kind, Note, Wording
from regledger.law.cost_items import ITEMS
from regledger.projections.facts import Facts

WAITS_FOR_DECISION = Wording(
    Kind.NO_EFFECT,
    "{0} for {items} has no effect until that period's decision is recorded (cap_determined).",
)
_OUTSIDE_THE_LAW = Wording(
    Kind.NO_EFFECT,
    "{0} for {items} has no effect: regledger has rules for {1} to {2} in this sector.",
)


@replaceable
def cap_events_without_effect(network: Network) -> list[Note]:
    return list(for_years_without_cap(network, network.facts, since=0))


def for_years_without_cap(network: Network, facts: Facts, since: int) -> Iterator[Note]:
    """Notes the events that would move the network's caps from a year on, and find none."""
    with_cap = set(cap_years(network))
    for model in types_with_effect("cap amount", "cap input"):
        for entry in facts.all(model):
            served = _years_served(entry.fact)
            ours = {year for year in served if year >= since and not network.is_gone(year)}
            if not ours or served & with_cap:
                continue
            if ours.intersection(network.years):
                yield WAITS_FOR_DECISION(entry.type, item=entry.fact.year)
            else:
                yield _outside(network, entry.fact)


def _years_served(event: YearEvent) -> set[int]:
    """Returns the years whose figures use an event. An actual cost may serve two years later."""
    year = event.year
    if isinstance(event, events.NonControllableCostReported):
        item = ITEMS[event.item]
        if item.report_for(year + 2) == (year, event.basis):
            return {year, year + 2} if item.is_trued_up(year) else {year + 2}
    return {year}


def account_events_without_effect(network: Network) -> list[Note]:
    found = (
        entry.fact for model in types_with_effect("account") for entry in network.facts.all(model)
    )
    return [_outside(network, event) for event in found if event.year not in network.years]


def _outside(network: Network, event: YearEvent) -> Note:
    return _OUTSIDE_THE_LAW(event.type, network.years[0], network.years[-1], item=event.year)
