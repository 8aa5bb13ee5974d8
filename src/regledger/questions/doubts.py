"""A preview's warnings on an entry that does not fit the network's other entries."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Any

from regledger import events
from regledger.calculations.procedures import claims
from regledger.calculations.transfers.holder import Holder
from regledger.errors import Unanswerable
from regledger.events.base import EVENT_TYPES
from regledger.figures import EXACT
from regledger.projections.entries import Entry
from regledger.words import Sentence, Text, say

_DUTY_OF = {model.type: duty for duty, (model, _) in claims.DECISIONS.items()}
_VOLUMES = (events.SalesForecastReported, events.GasSalesForecastReported, events.SalesReported)
# By these factors an approval may differ from its application, and a volume from another.
_APPROVAL, _VOLUME = 3, 5
# No group of customers uses its load for fewer hours of a year.
_FEWEST_HOURS = 10


def on(entry: Entry, network: Holder, what: Text) -> Iterator[Sentence]:
    yield from _after_the_balance(entry, network, what)
    with suppress(Unanswerable):
        yield from _far_from_application(entry, network, what)
    if isinstance(entry.fact, events.RevenueReported) and not entry.fact.amount:
        yield say("{what}: the revenue is 0. If it is not known yet, leave it empty.", what=what)
    if isinstance(entry.fact, _VOLUMES):
        yield from _odd_volumes(entry, network, what)


def is_far(one: Decimal, other: Decimal, factor: Decimal | int) -> bool:
    """Says whether two figures, neither of them 0, differ in size by more than the factor."""
    low, high = sorted((one.copy_abs(), other.copy_abs()))
    return bool(low) and high > EXACT.multiply(low, factor)


def _after_the_balance(entry: Entry, network: Holder, what: Text) -> Iterator[Sentence]:
    model, year = EVENT_TYPES[entry.type], entry.data.get("year")
    is_in_cap = model.is_dated_by_regulator and model is not events.AccountBalanceApproved
    approval = network.facts.one(events.AccountBalanceApproved, year)
    if (
        is_in_cap
        and "duty" not in entry.data
        and approval
        and approval.occurred_on < entry.occurred_on
    ):
        yield say(
            "{what}: was this really decided after the balance was approved on {day}? Then it "
            "counts as decided late, and is to be booked again. If not, give its own date.",
            what=what,
            day=date.fromisoformat(approval.occurred_on),
        )


def _far_from_application(entry: Entry, network: Holder, what: Text) -> Iterator[Sentence]:
    duty, year = _DUTY_OF.get(entry.type), entry.data.get("year")
    if not (duty and year) or duty == "hardship":
        return
    applied, decided = claims.application(network, duty, year), claims.decided(network, duty, year)
    if applied and decided and is_far(decided.value, applied.amount.value, _APPROVAL):
        yield say(
            "{what}: {decided:,} is far from the {applied:,} that were applied for.",
            what=what,
            decided=decided.value,
            applied=applied.amount.value,
        )


def _energies(data: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], Decimal]]:
    for name, value in data.items():
        if isinstance(value, dict):
            yield from _energies(value, (*path, name))
        elif name.endswith("energy") and isinstance(value, str):
            yield (*path, name), Decimal(value)


def _odd_volumes(entry: Entry, network: Holder, what: Text) -> Iterator[Sentence]:
    """Doubts an energy that is far from last year's, or far too small for its own load."""
    last = network.facts.by_year(EVENT_TYPES[entry.type]).get(entry.data["year"] - 1, ())
    is_whole_year = not entry.data.get("first_day") and not entry.data.get("last_day")
    earlier = dict(_energies(last[0].data)) if len(last) == 1 and is_whole_year else {}
    for path, energy in _energies(entry.data):
        beside = entry.value_at(path[:-1])
        load = Decimal(beside.get(path[-1].replace("energy", "load")) or beside.get("peak") or 0)
        if is_far(energy, earlier.get(path, energy), _VOLUME):
            yield say(
                "{what}: {energy:,} kWh is far from last year's {earlier:,} kWh. Check the unit.",
                what=what,
                energy=energy,
                earlier=earlier[path],
            )
        elif is_whole_year and 0 < energy < _FEWEST_HOURS * load:
            yield say(
                "{what}: {energy:,} kWh is very little for {load:,} kW. Check the unit.",
                what=what,
                energy=energy,
                load=load,
            )
