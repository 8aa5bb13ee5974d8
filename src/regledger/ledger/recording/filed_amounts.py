"""Gives an application that is marked as filed the amount that the ledger showed then.

The amount is fixed when the event is recorded, because a later correction of the inputs must not
change what was applied for.
"""

from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from regledger.calculations.view import View
from regledger.errors import NotFound, Unanswerable
from regledger.events import CapitalSurchargeApplied, DutyFiled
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
    if earlier := _first_attempt(event, filed, view) or _already_stated(event, filed, view):
        stated = earlier.data.get("amount")
        return replace(event, data=filed.model_copy(update={"amount": stated and Decimal(stated)}))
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


def _already_stated(event: Event, filed: DutyFiled, view: View) -> Entry | None:
    """Returns the event that already says what was applied for, if there is one.

    That is the filing whose day or reference this one corrects. For a first filing of a surcharge,
    it is the recorded application.
    """
    facts = view.facts(event.stream)
    filings = (
        e for e in facts.with_superseded(DutyFiled) if e.about[:2] == (filed.duty, filed.year)
    )
    earlier = {entry.row.key: entry for entry in filings}
    corrected = earlier.get(event.replaces or "")
    if corrected and corrected.fact.amount is not None:
        return corrected if filed.position in (None, corrected.fact.position) else None
    if filed.duty == "surcharge" and not earlier:
        return facts.one(CapitalSurchargeApplied, filed.year)
    return None
