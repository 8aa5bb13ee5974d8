"""Warnings on an entry that does not fit its network, or the figures of that network."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Any

from regledger import events
from regledger.calculations.cap.adjusted import cap_of
from regledger.calculations.closing.statement import worked_out
from regledger.calculations.procedures import claims
from regledger.calculations.sheets_in_force import Span
from regledger.calculations.transfers.holder import Holder
from regledger.errors import Unanswerable
from regledger.events.base import EVENT_TYPES
from regledger.figures import EXACT, Kind, sentences
from regledger.law import periods
from regledger.law.cost_items import is_of_sector
from regledger.projections.entries import Entry
from regledger.questions.plausibility import in_procedure
from regledger.questions.plausibility.sizes import is_far, is_far_or_opposite
from regledger.questions.sheets import revenue_check
from regledger.words import Sentence, Text, say

_VOLUMES = (events.SalesForecastReported, events.GasSalesForecastReported, events.SalesReported)
_NOT_IN_THE_CAP = (events.AccountBalanceApproved, events.PositionDrafted, events.CostReviewOrdered)
# By this factor a volume may differ from last year's.
_VOLUME = 5
# No month brings in more than this share of a year's cap, not even a cold one for gas.
_LARGEST_MONTH = Decimal("0.3")
# No group of customers uses its load for fewer hours of a year.
_FEWEST_HOURS = 10


def on(entry: Entry, network: Holder, what: Text) -> Iterator[Sentence]:
    yield from _of_other_sector(entry, network.kind.sector)
    yield from _far_from_cap(entry, network, what)
    yield from _large_quality_element(entry, network, what)
    yield from _after_the_balance(entry, network, what)
    with suppress(Unanswerable):
        yield from in_procedure.on(entry, network, what)
        yield from _large_month(entry, network, what)
    if isinstance(entry.fact, events.RevenueReported) and not entry.fact.amount:
        yield say("{what}: the revenue is 0. If it is not known yet, leave it empty.", what=what)
    if isinstance(entry.fact, _VOLUMES):
        yield from _odd_volumes(entry, network, what)
    if isinstance(entry.fact, events.CapitalSurchargeApplied):
        yield from sentences(claims.displaced(network, "surcharge", entry.fact.year))
    yield from _above_cap(entry, network)
    yield from _closed_too_soon(entry, network)


def _after_the_balance(entry: Entry, network: Holder, what: Text) -> Iterator[Sentence]:
    model, year = EVENT_TYPES[entry.type], entry.data.get("year")
    is_in_cap = model.is_dated_by_regulator and model not in _NOT_IN_THE_CAP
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


def _far_from_cap(entry: Entry, network: Holder, what: Text) -> Iterator[Sentence]:
    report, capped = entry.fact, None
    if not isinstance(report, events.RevenueReported):
        return
    with suppress(Unanswerable):
        capped = cap_of(network, report.year)
    if not capped or network.kind.is_in_pool or network.has_transfers:
        return
    revenue, cap = report.amount, capped.cap.value
    if is_far_or_opposite(revenue, cap, Decimal("1.25")):
        yield say(
            "{what}: {revenue:,} is far from the cap of {cap:,}.",
            what=what,
            revenue=revenue,
            cap=cap,
        )


def _large_month(entry: Entry, network: Holder, what: Text) -> Iterator[Sentence]:
    month = entry.fact
    if isinstance(month, events.MonthlyRevenueReported):
        capped = cap_of(network, month.year)
        if capped and month.amount > EXACT.multiply(capped.cap.value, _LARGEST_MONTH) > 0:
            yield say(
                "{what}: {amount:,} is much for one month of a cap of {cap:,}. Give that month "
                "alone, and not the sum so far.",
                what=what,
                amount=month.amount,
                cap=capped.cap.value,
            )


def _large_quality_element(entry: Entry, network: Holder, what: Text) -> Iterator[Sentence]:
    """Warns of a quality element above a tenth of the cap. Last year's says little about it."""
    if not isinstance(entry.fact, events.QualityElementSet):
        return
    with suppress(Unanswerable):
        amount, capped = entry.fact.amount, cap_of(network, entry.fact.year)
        if capped and EXACT.multiply(amount.copy_abs(), 10) > capped.cap.value:
            yield say(
                "{what}: {amount:,} is more than a tenth of the cap.",
                what=what,
                amount=amount,
            )


def _above_cap(entry: Entry, network: Holder) -> Iterator[Sentence]:
    """Warns of a price sheet that would earn more than the cap."""
    if entry.type == events.PriceSheetPublished.type:
        notes = revenue_check(network, Span.alone(entry))[1]  # type: ignore[arg-type]
        yield from sentences(note for note in notes if note.wording.kind is Kind.DOUBTFUL)


def _closed_too_soon(entry: Entry, network: Holder) -> Iterator[Sentence]:
    """Warns of what a year's statement lacks, since closing fixes its amounts."""
    if isinstance(entry.fact, events.YearClosed):
        with suppress(Unanswerable):
            statement = worked_out(network, entry.fact.year)
            notes = [*statement.notes, *statement.whole.provision.notes]
            yield from sentences(note for note in notes if note.wording.kind <= Kind.MISSING)


def _of_other_sector(entry: Entry, sector: periods.Sector) -> Iterator[Sentence]:
    data = entry.data
    named = [data.get("item"), data.get("kind") if "basis" in data else None]
    if entry.type == events.CapDetermined.type:
        named += [*data["non_controllable"], *data.get("volatile_costs", ())]
    for name in (name for name in named if name and not is_of_sector(name, sector)):
        yield say(
            "{name:name} is unusual for {sector:name}. It counts all the same.",
            name=name,
            sector=sector,
        )
