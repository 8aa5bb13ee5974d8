"""What a team asks: its board, the batches that wait, moves between ledgers, and webhooks."""

from datetime import date
from typing import Any, Literal

from regledger.answers.base import Answer, Part, Said
from regledger.answers.calendar import Deadline
from regledger.answers.derivations import Effect
from regledger.answers.log import Preview

Topic = Literal[
    "events.recorded", "cap.changed", "balance.changed", "prices.changed", "year.rolled_forward"
]


class BoardRow(Part):
    network: str
    name: str
    sector: str = ""
    client: str | None = None
    """The recorded client, or else the company."""
    regulator: str | None = None
    person_in_charge: str | None = None
    deadlines: list[Deadline] = []
    """What is overdue, and what falls due in the next twelve months."""
    waiting: int = 0
    """How many batches wait for their release."""
    problem: str | None = None
    """Why the network cannot be read."""


class Board(Answer):
    today: date
    networks: list[BoardRow]


class BatchHeading(Part):
    number: int
    streams: list[str]
    size: int
    proposer: str
    proposed_at: str
    state: Literal["waiting", "released", "rejected"]
    decider: str | None
    decided_at: str | None
    reason: str | None


class Batches(Part):
    batches: list[BatchHeading]


class Batch(BatchHeading):
    events: list[dict[str, Any]]
    effect: Preview | None = None
    """What releasing it would do now. To release it on that basis, name this one's `position`."""
    has_changed: bool = False
    """That effect is not the one that its proposer saw."""
    problem: Said | None = None
    """Why it can no longer be recorded."""


class PastEffect(Effect):
    as_of: date | None
    """The day as of which the figures differ, or None for today's figures."""


class NetworkMove(Part):
    """What went into a network's file, or came out of it."""

    network: str
    networks: list[str]
    """The network, and those that it has succeeded to."""
    events: int
    scenarios: int
    """The number of their versions."""
    dry_run: bool = False
    changes: list[PastEffect] = []
    """What moves because the two ledgers' public figures differ."""
    notes: list[Said] = []


class Subscription(Part):
    name: str
    url: str
    networks: list[str]
    """Empty for all networks."""
    topics: list[Topic]
    created_at: str
    position: int
    """Its messages have been made for the log up to here."""
    failures: int
    """How often its next message has failed."""
    last_fault: str | None


class NewSubscription(Subscription):
    secret: str
    """The key of its signatures. It is shown only this once."""


class Subscriptions(Part):
    subscriptions: list[Subscription]
