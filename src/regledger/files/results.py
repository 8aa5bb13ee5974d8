"""What comes of reading a file: its events, and what a user needs to check or redirect that."""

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

    # Each with whether it is hidden.
    sheets: dict[str, bool] = field(default_factory=dict)
    samples: list[Sample] = field(default_factory=list)
    # What a column can mean in this kind of file.
    meanings: list[str] = field(default_factory=list)
    # The words that needed a mapping, each with what it was taken for, or "", and its choices.
    values: dict[str, tuple[str, list[str]]] = field(default_factory=dict)
    # The asset groups whose rows have no useful life, each with the one that was given.
    lives: dict[str, int | None] = field(default_factory=dict)


@dataclass
class Import:
    """A file's events, ready for `Ledger.preview` or `Ledger.record`."""

    events: list[Submitted] = field(default_factory=list)
    notes: list[Sentence] = field(default_factory=list)
    # Figures of the file that the ledger already has.
    unchanged: int = 0
    control: ControlTotals | None = None
    findings: Findings | None = None
    # Where the events build on recorded ones: the position at which those were read.
    position: int | None = None


def findings_of(refusal: Exception) -> Findings | None:
    return getattr(refusal, "findings", None)
