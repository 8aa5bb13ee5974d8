"""The demo's events: two real decisions, and six invented networks."""

from regledger import Ledger
from regledger.demo import (
    books,
    charges,
    decisions,
    gas,
    musterstadt,
    office,
    register,
    transmission,
)
from regledger.demo.decisions import REAL_DECISIONS
from regledger.demo.drafts import NOTICED_ON
from regledger.events.envelope import SHIPPED_PREFIX

__all__ = ["REAL_DECISIONS", "fill", "is_free_for_demo"]

ACTOR = "regledger demo"


def is_free_for_demo(location: str) -> bool:
    """Says whether a ledger is new, holds only shipped figures, or began as the demo."""
    if not Ledger.exists(location):
        return True
    with Ledger(location) as ledger:
        after: int | None = 0
        while after is not None:
            page = ledger.events(after=after, limit=500)
            for event in page.events:
                if not event.key.startswith(SHIPPED_PREFIX):
                    return event.actor == ACTOR
            after = page.next_after
    return True


def fill(ledger: Ledger) -> int:
    """Records the demo unless it is there, and returns the position of its last event."""
    if recorded := [event.position for event in ledger.events().events if event.actor == ACTOR]:
        return recorded[-1]
    ledger.record_public_figures()
    events = [
        *decisions.events(),
        *musterstadt.events(),
        *register.events(),
        *books.events(),
        *charges.events(),
        *transmission.events(),
        *gas.events(),
        *office.events(),
    ]
    # The recording times are real, so all are now. But the order is that in which the operators
    # learned of things, and so each position shows what was known at some time.
    events.sort(key=lambda each: each.get(NOTICED_ON, each["occurred_on"]))
    for each in events:
        each.pop(NOTICED_ON, None)
    position = ledger.record(events, actor=ACTOR).position
    for name, assumed in musterstadt.scenarios().items():
        ledger.scenarios.save("musterstadt-strom", name, assumed, actor=ACTOR)
    return position
