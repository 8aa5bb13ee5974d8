"""Holds what reading a file gives: its events, and what a user needs to check or correct it."""

from dataclasses import dataclass, field

from regledger.answers.log import ControlTotals
from regledger.events.envelope import Submitted
from regledger.words import Sentence

SAMPLE_ROWS, SAMPLE_COLUMNS, SAMPLE_TABLES = 6, 120, 4


@dataclass
class Sample:
    """The first rows of a table."""

    where: str
    # How an option names each column: by its heading, or else by its letter.
    keys: list[str]
    headings: list[str]
    # What each column was taken for, or "".
    meanings: list[str]
    rows: list[list[str]]


@dataclass
class Findings:
    """What was found in a file, whether or not it could be read."""

    # Maps each sheet's name to whether it is hidden.
    sheets: dict[str, bool] = field(default_factory=dict)
    samples: list[Sample] = field(default_factory=list)
    # What a column can mean in this kind of file.
    meanings: list[str] = field(default_factory=list)
    # Maps each word that needed a mapping to what it was taken for, or "", and to its choices.
    values: dict[str, tuple[str, list[str]]] = field(default_factory=dict)
    # Maps each asset group whose rows have no useful life to the life that the user gave, if any.
    lives: dict[str, int | None] = field(default_factory=dict)


@dataclass
class Import:
    """A file's events, ready for `Ledger.preview` or `Ledger.record`."""

    events: list[Submitted] = field(default_factory=list)
    notes: list[Sentence] = field(default_factory=list)
    # How many of the file's figures the ledger already has.
    unchanged: int = 0
    control: ControlTotals | None = None
    findings: Findings | None = None
    # If the events build on recorded ones, this is the ledger's position when those were read.
    position: int | None = None


def findings_of(refusal: Exception) -> Findings | None:
    return getattr(refusal, "findings", None)
