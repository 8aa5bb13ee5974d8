"""The one order between events that give the same amount in different ways.

A revenue may be reported and also follow from the sales. A surcharge may be applied for, drafted
and approved. Every calculation that must choose asks here.
"""

from collections.abc import Iterable
from typing import Any, TypeVar

from regledger.law.firmness import Firmness
from regledger.projections.entries import Entry

E = TypeVar("E", bound=Entry[Any])


def weight(entry: Entry) -> tuple[bool, bool, Firmness]:
    """Returns what an event weighs against others, whatever their dates.

    A decision or an actual figure comes first. A scenario's assumption goes before all the rest,
    and among those the firmer counts.
    """
    firmness = entry.firmness
    return firmness is Firmness.ACTUAL, entry.is_of_scenario, firmness


def firmest(entries: Iterable[E | None]) -> E | None:
    """Returns the event that counts: the firmest, and among equals the latest.

    On one day, the name of the type decides. So it never matters which was recorded first.
    """
    given = (entry for entry in entries if entry is not None)
    return max(given, key=_order, default=None)


def _order(entry: Entry) -> tuple[object, ...]:
    return weight(entry), entry.occurred_on, entry.type, entry.data.get("basis") == "actual"


def overtakes(real: Entry, assumed_on: str, saved_at: int) -> bool:
    """Says whether a real event counts in place of a scenario's about the same thing.

    Only a decision or an actual figure does, if it is recorded after the scenario was saved at the
    position `saved_at`, or is dated later. So an assumed decision replaces an earlier real one.
    """
    if real.firmness is not Firmness.ACTUAL:
        return False
    return real.position > saved_at or (real.occurred_on > assumed_on and not real.is_shipped)
