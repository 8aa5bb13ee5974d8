"""Works out the amounts that a user may leave out of an event, such as a price sheet's prices.

They are recorded as part of the event, and so do not change afterwards.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from pydantic import ValidationError

from regledger import events
from regledger.calculations.account import unrecovered
from regledger.calculations.charges.allocation import Allocation
from regledger.calculations.charges.tariffs import Tariffs
from regledger.calculations.closing.record import closing_data
from regledger.calculations.gas.tariffs import gas_tariffs_of
from regledger.calculations.sheets_in_force import start_of_replaced
from regledger.calculations.transfers.formula import by_formula, givers_factor
from regledger.calculations.transfers.holder import Holder
from regledger.calculations.view import View
from regledger.errors import (
    InvalidEvents,
    LimitExceeded,
    MissingInput,
    NotFound,
    Unanswerable,
    said,
)
from regledger.events import gas
from regledger.events.base import Fault
from regledger.events.charges import BILLING_RULES, UNMETERED_PRICES
from regledger.events.envelope import Event, plain
from regledger.events.instruments import WHOLE_TRANSFERS
from regledger.events.pydantic_errors import from_pydantic
from regledger.law import periods
from regledger.ledger.recording import filed_amounts
from regledger.ledger.recording.checked import Checked
from regledger.projections.entries import Entry
from regledger.words import Sentence, say

Data = dict[str, Any]
MAX_WORKED_OUT = 250


class _Completion(NamedTuple):
    """How to tell that an event of one type lacks its amounts, and how to work them out."""

    # All fields that the ledger fills in, or did in an earlier release. A refusal names the first.
    fields: tuple[str, ...]
    is_open: Callable[[Data], bool]
    work_out: Callable[[Holder, Data], Data]
    # Whether it was handed to others on its day, so that nothing later can be in it.
    is_without_hindsight: bool = False


def _shares(network: Holder, data: Data) -> Data:
    first = data["first_year"]
    years = range(first, periods.period_of(network.kind.sector, first).years.stop)
    names = data["label"], data.get("part") or data["label"]
    return {"shares": {year: by_formula(network, *names, year).value for year in years}}


def _prices(network: Holder, data: Data) -> Data:
    if network.kind.sector == "gas":
        return gas_tariffs_of(network, data["year"]).sheet.as_data()
    return Tariffs(network, data["year"], data).publication()


def _closing(network: Holder, data: Data) -> Data:
    booked = Decimal(data["provision"]) if "provision" in data else None
    return closing_data(network, data["year"], booked)


_COMPLETIONS = {
    events.NetworkTransferred.type: _Completion(
        ("shares", "productivity_factor", "cost_basis", "unindexed", "non_controllable"),
        lambda data: data["kind"] not in WHOLE_TRANSFERS and "shares" not in data,
        _shares,
    ),
    events.PriceSheetPublished.type: _Completion(
        (
            "levels",
            *UNMETERED_PRICES,
            "positions",
            *BILLING_RULES,
            *gas.TABLES,
            *gas.FURTHER_PRICES,
        ),
        lambda data: "levels" not in data and not any(map(data.get, gas.TABLES)),
        _prices,
        is_without_hindsight=True,
    ),
    events.TransmissionDataExchanged.type: _Completion(
        ("levels", "cap"),
        lambda data: "levels" not in data,
        lambda network, data: Allocation(network, data["year"]).exchange(),
        is_without_hindsight=True,
    ),
    events.YearClosed.type: _Completion(
        (*events.YearClosed.worked_out_fields, "provision"),
        lambda data: not data.get("movements"),
        _closing,
        is_without_hindsight=True,
    ),
    events.UnrecoveredBooked.type: _Completion(
        ("amount",),
        lambda data: "amount" not in data,
        lambda network, data: {
            "amount": unrecovered.amount_to_book(network, events.UnrecoveredBooked(**data))
        },
    ),
}
# The types of event whose recording may take a calculation.
CALCULATING_TYPES = frozenset({*_COMPLETIONS, events.DutyFiled.type})


def is_needed(checked: list[Checked]) -> bool:
    return any(item.event and item.type in CALCULATING_TYPES for item in checked)


def require_few(checked: list[Checked]) -> None:
    """Refuses a request with too many events that are costly to check.

    Each of those takes a calculation or a search through its network's events. Any other event
    takes only a look-up.
    """
    rules = ((item.event, _COMPLETIONS.get(item.event.data.type)) for item in checked if item.event)
    costly = sum(
        isinstance(event.data, events.NetworkTransferred)
        or bool(event.replaces)
        or rule.is_open(plain(event.data))
        for event, rule in rules
        if rule
    )
    if costly > MAX_WORKED_OUT:
        raise LimitExceeded(
            "A request holds at most {most} transfers and events whose amounts are left "
            "to the ledger, and this one has {count:,}. Split it.",
            most=MAX_WORKED_OUT,
            count=costly,
        )


def completed(
    checked: list[Checked],
    view_with: Callable[[list[Checked]], View],
    recorded: Callable[[str, str], Entry | None],
) -> list[Checked]:
    """Works out the amounts that were left open, from the ledger and the events before them.

    What was handed to others on its day, such as a price sheet, is then worked out once more if
    events of earlier days stand further down. So the order of the lines matters only within a day.

    `view_with` returns the ledger with the batch's first events laid over it. Each call gets the
    events of the call before, and perhaps more. `recorded` finds an event by its stream and key.
    """
    done: list[Checked] = []
    new_parts = []
    # By their place in the batch, each with the number of new events that it was worked out from.
    handed_out: dict[int, tuple[Event, int]] = {}
    filings_left = MAX_WORKED_OUT
    for item in checked:
        if item.event and filed_amounts.is_open(item.event) and filings_left:
            filings_left -= 1
            with suppress(InvalidEvents):
                item = item._replace(event=filed_amounts.completed(item.event, view_with(done)))
        elif item.event and (rule := _COMPLETIONS.get(item.event.data.type)):
            given = _with_valid_from(item.event, lambda: view_with(done))
            item = item._replace(event=given)
            if again := _as_recorded(given, rule, recorded):
                item = item._replace(event=again)
            elif rule.is_open(plain(given.data)):
                view = view_with(done)
                event, faults = _with_amounts(given, rule, view)
                item = item._replace(event=event, faults=faults)
                if rule.is_without_hindsight and len(done) < len(checked) - 1:
                    handed_out[len(done)] = given, len(view.point.assumed)
            if not again and _lacks_factor(item.event):
                new_parts.append(len(done))
        done.append(item)
    # A faulty batch is refused by its own checks, which name every fault.
    with suppress(InvalidEvents):
        if new_parts or handed_out:
            view = view_with(done)
            for index in new_parts:
                done[index] = _with_factor(done[index], view)
            for index, (given, count) in handed_out.items():
                if event := _with_earlier_days(given, count, view):
                    done[index] = done[index]._replace(event=event)
    return done


def _with_earlier_days(event: Event, count: int, view: View) -> Event | None:
    """Works an event out again, if the batch has one of an earlier day after its first `count`."""
    assumed, day = view.point.assumed, event.occurred_on.isoformat()
    earlier = [entry for entry in assumed[count:] if entry.occurred_on < day]
    if not earlier:
        return None
    point = replace(view.point, assumed=(*assumed[:count], *earlier))
    return _with_amounts(event, _COMPLETIONS[event.data.type], View(point))[0]


def _with_valid_from(event: Event, view: Callable[[], View]) -> Event:
    """Gives a corrected price sheet without `valid_from` that of the sheet which it replaces."""
    data = event.data
    if not (event.replaces and isinstance(data, events.PriceSheetPublished)) or data.valid_from:
        return event
    first = None
    with suppress(InvalidEvents):
        first = start_of_replaced(view().facts(event.stream), data.year, event.replaces)
    if not first or (first == date(data.year, 1, 1) and event.occurred_on <= first):
        return event
    return replace(event, data=data.model_copy(update={"valid_from": first}))


def _lacks_factor(event: Event | None) -> bool:
    if not event or not isinstance(event.data, events.NetworkTransferred):
        return False
    return event.data.kind not in WHOLE_TRANSFERS and event.data.productivity_factor is None


def _with_factor(item: Checked, view: View) -> Checked:
    """Adds the giver's productivity factor to the transfer of a part of a network.

    The taker needs the factor to index its share, and may not read the giver's decision.
    """
    assert item.event and isinstance(item.event.data, events.NetworkTransferred)
    data = item.event.data
    with suppress(NotFound, Unanswerable):
        if factor := givers_factor(view.network(item.event.stream), data.first_year):
            data = data.model_copy(update={"productivity_factor": factor.value})
    return item._replace(event=replace(item.event, data=data))


def _as_recorded(
    event: Event, rule: _Completion, recorded: Callable[[str, str], Entry | None]
) -> Event | None:
    """Returns an event with the amounts that are recorded under its key, or None if it is new.

    So a retry takes the amounts of its first attempt, whatever they would come to now.
    """
    first, data = recorded(event.stream, event.key) if event.key else None, plain(event.data)
    if not first or first.type != event.data.type:
        return None
    is_given = not rule.is_open(data) and any(name in data for name in rule.fields)
    fields = ("productivity_factor",) if is_given else rule.fields
    filled = {name: first.data[name] for name in fields if name in first.data}
    return replace(event, data=event.data.model_validate(filled | data))


def _cause(error: Exception) -> Sentence:
    return from_pydantic(error.errors()[0]) if isinstance(error, ValidationError) else said(error)


def _with_amounts(event: Event, rule: _Completion, view: View) -> tuple[Event | None, list[Fault]]:
    data = plain(event.data)
    if rule.is_without_hindsight:
        view = View(view.point.on_day(event.occurred_on))
    field = rule.fields[0]
    try:
        network = view.network(data.get("operator", event.stream))
        of_its_sector = event.data.fields_for(network.kind.sector)
        field = next(name for name in rule.fields if name in of_its_sector)
        if faults := [
            (f"data.{name}", fault) for name, fault in event.data.faults_in(network.kind)
        ]:
            return None, faults
        amounts = rule.work_out(network, data)
        return replace(event, data=event.data.model_validate(data | amounts)), []
    except (NotFound, Unanswerable, ValueError) as error:
        cause = _cause(error)
        if rule.is_without_hindsight and isinstance(error, MissingInput):
            cause = say(
                "{cause} Only what had occurred by its day, {day}, can count. If the inputs are "
                "dated later, correct their dates in the history.",
                cause=cause,
                day=event.occurred_on,
            )
        fault = say(
            "{verb} not given, and cannot be worked out: {cause}",
            verb="is" if field == "amount" else "are",
            cause=cause,
        )
        return None, [(f"data.{field}", fault)]
