"""Answers about the ledger as a whole."""

from datetime import datetime
from typing import Any, Literal

from regledger.answers.base import Answer, Citation, Number, Part, Said
from regledger.answers.derivations import Effect
from regledger.answers.prices import PriceSheet
from regledger.answers.statements import Status


class Outcome(Part):
    """Where one submitted event stands in the log."""

    stream: str
    key: str
    position: int
    duplicate: bool


class ControlSum(Part):
    sheet: str
    column: str
    unit: str
    sum: Number
    """In the ledger's unit. For a load, the column's energy."""
    as_written: Number
    """The sum of the cells as they stand in the file."""


class LoadTotals(Part):
    start: datetime
    end: datetime
    quarter_hours: int
    hours: int | None = None
    """For gas, whose peak is that of an hour."""
    peak: Number
    peak_from: datetime
    energy: Number


class Replacement(Part):
    """An amount in the ledger that a file changes. Parts of one field are added up."""

    event: Said
    field: Said
    unit: str
    before: Number
    after: Number
    change: Number


class ControlTotals(Part):
    """What to hold against the file."""

    rows_read: int
    rows_left_out: int
    sums: list[ControlSum]
    load: LoadTotals | None
    replaced: list[Replacement]


class Receipt(Part):
    recorded: int
    duplicates: int
    position: int
    events: list[Outcome]
    notes: list[Said] = []
    """What was left out of a file, and which events do not count."""
    control: ControlTotals | None = None
    """Only where a table was read."""
    waiting: int | None = None
    """Nothing was recorded yet: the batch with this number waits for a second person."""


class PrintedCap(Part):
    network: str
    year: int
    printed: Number
    computed: Number
    deviation: Number


class Preview(Receipt):
    """What recording would do. `position` is where the log still ends."""

    dry_run: Literal[True] = True
    changes: list[Effect]
    needs_release: bool = False
    """It would wait for a second person."""
    warnings: list[Said] = []
    """What looks like a slip. It would be recorded all the same."""
    printed_caps: list[PrintedCap] = []
    """Those of each decision, beside what its other figures give."""
    price_sheets: list[PriceSheet] = []
    """The last ten that it would publish, beside the year before and checked against the cap."""
    worked_out: dict[int, dict[str, Any]] = {}
    """The data of each event that the ledger completed, by its index in `events`. Record these
    to get exactly what was shown, whatever changes meanwhile."""


class RecordedEvent(Citation):
    sequence: int
    version: int
    recorded_at: str
    actor: str
    replaces: str | None
    data: dict[str, Any]
    hash: str
    retracted_by: int | None
    """The position of the event that retracted or replaced this one."""
    superseded_by: int | None
    """The position of the event about the same thing that counts instead."""
    released_by: str | None = None
    """The second person, under the rule of four eyes."""
    first_recorded_at: str | None = None
    """Its time in the ledger that it came from, if its network was moved in."""


class Events(Answer):
    events: list[RecordedEvent]
    next_after: int | None
    """Where more events follow: the `after` that fetches them."""


class NetworkSummary(Part):
    network: str
    name: str
    sector: str
    role: str
    cap: Number | None = None
    status: Status | None = None
    balance: Number | None = None
    """The year's balance: the approved one, else the computed one."""
    total: Number | None = None
    """All vintages together at 31 December."""
    problem: Said | None = None
    """Why the network has no figures."""


class Networks(Answer):
    year: int
    networks: list[NetworkSummary]


class Rebuilt(Part):
    networks: int
    position: int
    rules_version: str


class Finding(Part):
    position: int | None
    stream: str | None
    message: Said


class Verification(Part):
    intact: bool
    position: int
    rules_version: str
    events: int
    streams: int
    projections: int
    findings: list[Finding]
    """In the order of the log, so the first names the first bad event."""
    warnings: list[Said]
