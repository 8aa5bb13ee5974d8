"""Gives an application that is marked as filed the amount that the ledger showed then.

The amount is fixed when the event is recorded, because a later correction of the inputs must not
change what was applied for.
"""

from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from regledger.calculations.view import View
from regledger.errors import NotFound, Unanswerable
from regledger.events import DutyFiled
from regledger.events.envelope import Event
from regledger.law.procedures import MATTERS
from regledger.projections.entries import Entry
from regledger.questions import filings

_GIVEN = ("duty", "year", "position", "reference")


def is_open(event: Event) -> bool:
    """Says whether an event marks an application as filed, and names no amount."""
    filed = event.data
    return isinstance(filed, DutyFiled) and filed.amount is None and filed.duty in MATTERS


def completed(event: Event, view: View) -> Event:
    """Returns the event with its amount, or as it is if the ledger showed none."""
    filed = event.data
    assert isinstance(filed, DutyFiled)
    if first := _first_attempt(event, filed, view):
        return replace(
            event,
            data=filed.model_copy(
                update={"amount": first.fact.amount and Decimal(first.fact.amount)}
            ),
        )
    if filed.position is None:
        then = view.point.on_day(event.occurred_on)
    else:
        then = view.point.at_position(filed.position)
    with suppress(NotFound, Unanswerable):
        amount = filings.amount_of(filings.filing(View(then), filed.duty, event.stream, filed.year))
        return replace(event, data=filed.model_copy(update={"amount": amount}))
    return event


def _first_attempt(event: Event, filed: DutyFiled, view: View) -> Entry[DutyFiled] | None:
    """Returns the recorded event that this one repeats, so that it stays a duplicate."""
    for entry in reversed(view.point.entries(event.stream)):
        if entry.type == filed.type and entry.occurred_on == event.occurred_on.isoformat():
            is_same = all(entry.data.get(name) == getattr(filed, name) for name in _GIVEN)
            if is_same and event.key in (None, entry.row.key) and event.replaces != entry.row.key:
                return entry  # type: ignore[return-value]
    return None
