"""What leaves the ledger for safekeeping, and what checking it finds."""

from datetime import date
from typing import Annotated, Any

from pydantic import ConfigDict, FailFast, Field

from regledger.answers.base import Part, Said
from regledger.answers.log import Finding

Position = Annotated[int, Field(ge=0, lt=2**62)]


class ChainHead(Part):
    position: Position
    sequence: Position
    hash: str


class Checkpoint(Part):
    """The last hash of every stream. Kept elsewhere, it reveals a cut or a rewritten log."""

    position: Position
    recorded_at: str
    streams: dict[str, ChainHead]


class StoredEvent(Part):
    """A row of the log exactly as it is hashed: `data` is JSON text, and absent text is empty."""

    model_config = ConfigDict(extra="forbid", strict=True)

    position: int
    stream: str
    sequence: int
    key: str
    type: str
    version: int
    occurred_on: str
    recorded_at: str
    actor: str
    source: str
    replaces: str
    data: str
    hash: str


class AuditFile(Part):
    """One network at one point in time, with all that its figures depend on."""

    model_config = ConfigDict(extra="forbid")

    format: str
    release: str
    rules_version: str
    network: str
    position: Position
    as_of: date | None
    today: date
    chains: dict[str, Annotated[list[tuple[int, str]], FailFast()]]
    """For each stream, the position and hash of each of its events."""
    figures: dict[str, Any]
    """By question, every calculation with an answer. `caps` and `account` are null without one."""
    digest: str
    """SHA-256 over all fields above. Through the chains it covers the events."""
    events: Annotated[list[StoredEvent], FailFast()]


class Discrepancy(Part):
    figure: Said
    stated: Said | None
    computed: Said | None
    rules_version: str
    """The rules under which the figure was stated."""
    is_wording: bool = False
    """It is a note, a title, an order or a deadline without an amount, so no money differs."""


class AuditReport(Part):
    intact: bool
    """No sign of editing. The figures may still be those of earlier rules."""
    figures_confirmed: bool = False
    """Intact, and every figure was computed again and agrees. A checkpoint vouches for all."""
    amounts_confirmed: bool = False
    """Intact, and every amount comes out the same today, whatever the wording of the notes."""
    network: str
    position: int
    rules_version: str
    digest: str
    events: int
    figures: int
    """How many stated values were computed again."""
    findings: list[Finding]
    rule_changes: list[Discrepancy]
    """Figures stated under earlier rules that differ today. This release cannot confirm them."""
    warnings: list[Said]


class Backup(Part):
    events: int
    tokens: int
    position: int
    scenarios: int = 0
    """The number of their versions."""


class StoredVersion(Part):
    """A version of a scenario as it is stored: `events` is JSON text."""

    model_config = ConfigDict(extra="forbid", strict=True)

    network: str
    name: str
    version: int
    saved_at: str
    author: str
    position: Position
    size: int
    events: str


class NetworkFile(Part):
    """A network with its whole history, on its way into another ledger."""

    model_config = ConfigDict(extra="forbid")

    format: str
    release: str
    networks: Annotated[list[str], Field(min_length=1)]
    """The network, and then those that it has succeeded to."""
    notes: list[Said]
    """What was left out."""
    digest: str
    """SHA-256 over the networks, the scenarios, and the hashes of the events."""
    scenarios: Annotated[list[StoredVersion], FailFast()]
    events: Annotated[list[StoredEvent], FailFast()]
    """Those of the networks, and the public figures."""
