"""Everything that regledger raises on purpose. Each message names the place and the cause."""

from bisect import bisect
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

_LONGEST_QUOTE = 70
_MOST_COMPARED = 1000


class RegledgerError(Exception):
    """The base of all refusals. Nothing was recorded."""


@dataclass(frozen=True)
class Problem:
    """One fault in one submitted event."""

    place: str
    field: str
    message: str

    def __str__(self) -> str:
        return ": ".join(part for part in (self.place, self.field, self.message) if part)


class InvalidEvents(RegledgerError):
    """A batch was refused. `problems` holds all of its faults, in the batch's order."""

    def __init__(self, problems: Sequence[Problem]) -> None:
        super().__init__(problems)
        self.problems = tuple(problems)

    def __str__(self) -> str:
        count = f"{len(self.problems)} problem{'s' if len(self.problems) != 1 else ''}"
        return "\n".join([f"Nothing was recorded; {count}:", *(f"  {p}" for p in self.problems)])


class KeyConflict(InvalidEvents):
    """The batch is well formed, but reuses a key for a different event."""


class PositionConflict(RegledgerError):
    """A stream has changed since the position that the writer expected."""


class Forbidden(RegledgerError):
    """The token's role or networks do not allow this."""


class LimitExceeded(RegledgerError):
    """The input is larger than a stated limit."""


class UnreadableFile(RegledgerError):
    """A file cannot be opened, or is not text."""


class InvalidQuestion(RegledgerError):
    """A question's arguments make no sense."""


class NotFound(InvalidQuestion):
    """The ledger knows no such network, stream or figure."""

    @classmethod
    def among(cls, known: Iterable[str], what: str, name: object) -> "NotFound":
        message = unknown(what, name, known)
        return cls(message[0].upper() + message[1:] + ("" if message.endswith("?") else "."))


class Unanswerable(RegledgerError):
    """The recorded events and the law do not give the figure."""


class MissingInput(Unanswerable):
    """The figure needs an event of the type `event_type` that is not recorded."""

    def __init__(self, event_type: str, what: str) -> None:
        super().__init__(event_type, what)
        self.event_type = event_type

    def __str__(self) -> str:
        return f"Missing event {self.event_type}: {self.args[1]}."


class NoRuleInForce(Unanswerable):
    """The law that regledger knows does not cover this year or case."""


class MissingExtra(RegledgerError):
    """An optional package is not installed."""


class LedgerUnavailable(RegledgerError):
    """The database is missing, unreachable or cannot be written."""


class NewerLedger(RegledgerError):
    """The ledger was written by a later release."""


class CorruptLedger(RegledgerError):
    """A stored event is not what was recorded."""


def quoted(value: object) -> str:
    """A user's value for a message: short, and with control characters escaped."""
    text = str(value)
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "...")


def escaped(path: str) -> str:
    """A field's path for a message. Users choose some of its parts."""
    return repr(path[:200])[1:-1]


def unknown(what: str, name: object, known: Iterable[str]) -> str:
    """Says that `name` is unknown, with the nearest known name or a short list of them."""
    choices = sorted(known)
    wanted = str(name)[:_LONGEST_QUOTE].lower()
    # Comparing is slow, so of very many names only the neighbours in the alphabet are tried.
    start = max(0, bisect(choices, wanted) - _MOST_COMPARED // 2)
    nearest = get_close_matches(wanted, choices[start : start + _MOST_COMPARED], n=1)
    if nearest:
        return f"unknown {what} {quoted(name)}; did you mean {nearest[0]!r}?"
    listed = f" (known: {', '.join(choices)})" if 0 < len(choices) <= 30 else ""
    return f"unknown {what} {quoted(name)}{listed}"
