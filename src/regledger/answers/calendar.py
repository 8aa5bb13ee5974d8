"""What is due when, and what the turn of the year has done."""

from datetime import date
from typing import Literal

from regledger.answers.base import Answer, Number, Of, Part, Said
from regledger.answers.statements import Status

State = Literal["lacking", "ready", "overdue", "done"]


class Deadline(Part):
    network: str
    name: str = ""
    """The network's name, with its sector."""
    due_on: date
    duty: str
    year: int
    """The year that the duty concerns."""
    of: Of
    title: str
    provision: str
    amount: Number | None
    done: bool
    """The ledger holds an event which shows that the duty was met."""
    missing: list[str]
    """The inputs that the ledger still lacks for it."""
    assumption: str | None = None
    """Where the duty is not from a text that we have read."""
    is_optional: bool = False
    """An application that few operators make."""
    state: State = "ready"
    """`overdue` goes before `lacking`. What was only a choice is `done` once its day is over."""
    warnings: list[str] = []
    """What is wrong although nothing is missing, such as prices above the cap."""


class Deadlines(Answer):
    today: date
    deadlines: list[Deadline]
    notes: list[str] = []
    """Where the list ends because no rule is known."""


class OldAccount(Part):
    year: int
    status: Status
    missing: list[Said]


class RolledYear(Part):
    network: str
    year: int
    status: Literal["recorded", "already_recorded", "waiting", "no_rule", "failed", "withdrawn"]
    cap: Number | None = None
    reason: Said | None = None
    old_account: OldAccount | None = None


class RollForward(Part):
    today: date
    position: int
    rules_version: str
    recorded: int
    years: list[RolledYear]
