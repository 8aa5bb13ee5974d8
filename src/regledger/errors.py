"""Everything that regledger raises on purpose. Each message names the place and the cause."""

from bisect import bisect
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from difflib import get_close_matches
from typing import TypeVar, overload

from regledger.words import NAMES, Sentence, Text, listed, on_pages, say, sentence, verbatim

T = TypeVar("T")
V = TypeVar("V")

_LONGEST_QUOTE = 70
_MOST_COMPARED = 1000
_KINDS = {
    english: Text(english, german)
    for english, german in {
        "asset group": "Anlagengruppe",
        "cost centre": "Kostenstelle",
        "document": "Dokument",
        "field": "Feld",
        "heading": "Überschrift",
        "figure": "Größe",
        "kind of file": "Dateiart",  # for programs
        "page": "Seite",
        "token": "Token",
    }.items()
}


class _Worded(Exception):
    """Takes a sentence, or the arguments of `say`."""

    @overload
    def __init__(self, message: Sentence) -> None: ...
    @overload
    def __init__(self, message: str, german: str, **facts: object) -> None: ...
    def __init__(self, message: str, german: str = "", **facts: object) -> None:
        super().__init__(sentence(message, german, facts))


class RegledgerError(_Worded):
    """The base of all refusals. Nothing was recorded."""

    @property
    def message(self) -> Sentence:
        """`message.to("de")` is the refusal in German."""
        return said(self)


class BadValue(_Worded, ValueError):
    """What is wrong with one value. Whoever catches it knows the place."""


@dataclass(frozen=True)
class Problem:
    """One fault in one submitted event."""

    place: str
    field: str
    message: Sentence

    @property
    def sentence(self) -> Sentence:
        field = self.field and say("{field:name}", "{field:name}", field=self.field)
        parts = [field, self.message]
        what = self.message.facts.get("what") if isinstance(self.message, Sentence) else None
        if field and isinstance(what, Text) and what.de == field.to("de"):
            # The German of `unknown` begins with the field's name already.
            parts = [say("{field}: {cause}", "{cause}", field=field, cause=self.message)]
        return listed(filter(None, (self.place, *parts)), ": ")

    def __str__(self) -> str:
        return str(self.sentence)


class InvalidEvents(RegledgerError):
    """A batch was refused. `problems` holds all of its faults, in the batch's order."""

    def __init__(self, problems: Sequence[Problem]) -> None:
        self.args = (problems,)
        self.problems = tuple(problems)

    @property
    def message(self) -> Sentence:
        count = len(self.problems)
        heading = say(
            "Nothing was recorded; {count} problem{s}:",
            "Es wurde nichts erfasst; {count} Fehler:",
            count=count,
            s="" if count == 1 else "s",
        )
        return listed([heading, *(problem.sentence for problem in self.problems)], "\n  ")

    def __str__(self) -> str:
        return str(self.message)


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
        found = unknown(what, name, known)
        english, german = map(_as_full_sentence, found.text)
        return cls(say(english, german, **found.facts))


class Unanswerable(RegledgerError):
    """The recorded events and the law do not give the figure."""


class MissingInput(Unanswerable):
    """The figure needs an event of the type `event_type` that is not recorded."""

    def __init__(self, event_type: str, what: str, german: str = "", **facts: object) -> None:
        self.args = event_type, sentence(what, german, facts)
        self.event_type = event_type

    @property
    def message(self) -> Sentence:
        return say(
            "Missing event {type:name}: {what}.",
            "Es fehlt das Ereignis {type:name}: {what}.",
            type=self.event_type,
            what=self.args[1],
        )

    def __str__(self) -> str:
        return str(self.message)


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


def said(error: BaseException) -> Sentence:
    """An error's own sentence, or else its text as it is."""
    if isinstance(error, InvalidEvents | MissingInput):
        return error.message
    first = next(iter(error.args), None)
    return first if isinstance(first, Sentence) else verbatim(str(error))


def quoted(value: object) -> Sentence:
    """A user's value for a message: short, and with control characters escaped."""
    text = str(value)
    shown = repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "...")
    is_number = isinstance(value, Decimal) and len(text) <= _LONGEST_QUOTE
    return say("{shown}", "„{bare}“", shown=shown, bare=value if is_number else shown[1:-1])


def escaped(path: str) -> str:
    """A field's path for a message. Users choose some of its parts."""
    return repr(path[:200])[1:-1]


def _offered(choice: str, shown: Sentence, labels: Mapping[str, str]) -> Sentence:
    label = labels.get(choice, choice)
    if label == choice:
        return shown
    both = say("{shown}", "„{label}“ (`{choice}`)", shown=shown, label=label, choice=choice)
    return on_pages(both, f"„{label}“")


def unknown(
    what: str, name: object, known: Iterable[str], labels: Mapping[str, str] | None = None
) -> Sentence:
    """Says that `name` is unknown, with the nearest known name or a short list of them.

    Those are what the user must type, so they stay identifiers in German too, beside the
    `labels` that tables and forms take for them.
    """
    choices = sorted(known)
    wanted = str(name)[:_LONGEST_QUOTE].lower()
    # Comparing is slow, so of very many names only the neighbours in the alphabet are tried.
    start = max(0, bisect(choices, wanted) - _MOST_COMPARED // 2)
    nearest = get_close_matches(wanted, choices[start : start + _MOST_COMPARED], n=1)
    facts = {
        "what": _KINDS.get(what) or Text(what, NAMES[what].de if what in NAMES else what),
        "name": quoted(name),
    }
    if nearest:
        return say(
            "unknown {what} {name}; did you mean {nearest}?",
            "{what} {name} ist unbekannt; meinen Sie {nearest}?",
            nearest=_offered(nearest[0], quoted(nearest[0]), labels or {}),
            **facts,
        )
    if 0 < len(choices) <= 30:
        return say(
            "unknown {what} {name} (known: {known})",
            "{what} {name} ist unbekannt (möglich: {known})",
            known=listed(_offered(each, verbatim(each), labels or {}) for each in choices),
            **facts,
        )
    return say("unknown {what} {name}", "{what} {name} ist unbekannt", **facts)


def argument(field: str, read: Callable[[V], T], value: V) -> T:
    """Reads a question's argument, or refuses it by its name."""
    try:
        return read(value)
    except ValueError as error:
        cause = said(error)
        raise InvalidQuestion(
            "{field:name}: {cause}", "{field:name}: {cause}", field=field, cause=cause
        ) from None


def _as_full_sentence(text: str) -> str:
    capitalised = text[0].upper() + text[1:]
    return capitalised if text.endswith("?") else f"{capitalised}."
