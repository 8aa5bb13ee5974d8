"""Everything that regledger raises on purpose. Each message names the place and the cause."""

from bisect import bisect
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from difflib import get_close_matches
from typing import TypeVar

from regledger.words import (
    NAMES,
    Composed,
    Label,
    Language,
    Medium,
    Sentence,
    Text,
    in_context,
    listed,
    on_pages,
    plural,
    reworded,
    say,
    verbatim,
    worded,
)

T = TypeVar("T")
V = TypeVar("V")

_LONGEST_QUOTE = 70
_MOST_COMPARED = 1000
# The words that `unknown` uses for kinds of name, where no field or option has a label for them.
_KINDS = {
    kind.en: kind
    for kind in (
        in_context("what is unknown", "asset group"),
        in_context("what is unknown", "cost centre"),
        in_context("what is unknown", "document"),
        in_context("what is unknown", "field"),
        in_context("what is unknown", "heading"),
        in_context("what is unknown", "figure"),
        in_context("what is unknown", "kind of file"),
        in_context("what is unknown", "page"),
        in_context("what is unknown", "state"),
        in_context("what is unknown", "subscription"),
        in_context("what is unknown", "token"),
        in_context("what is unknown", "topic"),
    )
}


def _message(words: str | Text, german: str, facts: Mapping[str, object]) -> Sentence:
    """Returns an error's sentence. A program that raises one may bring its own German."""
    if german:
        return say(Label(str(words), german, **facts))
    return say(words, **facts)


class _Worded(Exception):
    """An error whose message can be worded in either language. Its arguments are as for `say`."""

    def __init__(self, message: str | Text, german: str = "", **facts: object) -> None:
        super().__init__(_message(message, german, facts))


class RegledgerError(_Worded):
    """The base of all refusals. Nothing was recorded."""

    @property
    def message(self) -> Sentence:
        """The refusal as a sentence. `message.to("de")` gives it in German."""
        return said(self)


class BadValue(_Worded, ValueError):
    """One value is wrong. The message says why, and the code that catches it adds the place."""


@dataclass(frozen=True)
class Problem:
    """One fault in one submitted event."""

    place: str
    field: str
    message: Sentence

    @property
    def sentence(self) -> Sentence:
        fault = Composed(_after_field, self.field, self.message) if self.field else self.message
        return listed(filter(None, (self.place, fault)), ": ")

    def __str__(self) -> str:
        return str(self.sentence)


class InvalidEvents(RegledgerError):
    """A batch was refused. `problems` holds all of its faults, in the batch's order."""

    def __init__(self, problems: Sequence[Problem]) -> None:
        self.args = (problems,)
        self.problems = tuple(problems)

    @property
    def message(self) -> Sentence:
        heading = plural(
            "Nothing was recorded; {count} problem:",
            "Nothing was recorded; {count} problems:",
            len(self.problems),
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
        return cls(Composed(_as_full_sentence, unknown(what, name, known)))


class Unanswerable(RegledgerError):
    """The recorded events and the law do not give the figure."""


class MissingInput(Unanswerable):
    """The figure needs an event of the type `event_type` that is not recorded."""

    def __init__(self, event_type: str, what: str, german: str = "", **facts: object) -> None:
        self.args = event_type, _message(what, german, facts)
        self.event_type = event_type

    @property
    def message(self) -> Sentence:
        return say("Missing event {type:name}: {what}.", type=self.event_type, what=self.args[1])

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
    """Returns an error's message as a `Sentence`. Another library's message stays untranslated."""
    if isinstance(error, InvalidEvents | MissingInput):
        return error.message
    first = next(iter(error.args), None)
    return first if isinstance(first, Sentence) else verbatim(str(error))


def quoted(value: object) -> Sentence:
    """Returns a user's value for a message: quoted, short, and with control characters escaped."""
    text = str(value)
    shown = repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "...")
    is_number = isinstance(value, Decimal) and len(text) <= _LONGEST_QUOTE
    return say(Label("{shown}", "„{bare}“", shown=shown, bare=value if is_number else shown[1:-1]))


def escaped(path: str) -> str:
    """Returns a field's path for a message, shortened and with control characters escaped.

    Users choose some parts of a path, such as the keys of a mapping.
    """
    return repr(path[:200])[1:-1]


def _kind(what: str) -> Text:
    """Returns the word for a kind of name: the English as it is, and its label in German."""
    return _KINDS.get(what) or reworded(what, NAMES.get(what, what))


def _offered(choice: str, shown: Sentence, labels: Mapping[str, str]) -> Sentence:
    """Returns a known choice for a message. German adds its label, and a page shows only that."""
    label = labels.get(choice, choice)
    if label == choice:
        return shown
    both = say(reworded(shown, f"„{label}“ (`{choice}`)"))
    return on_pages(both, reworded(shown, f"„{label}“"))


def unknown(
    what: str | Text, name: object, known: Iterable[str], labels: Mapping[str, str] | None = None
) -> Sentence:
    """Returns a sentence that `name` is unknown, with the nearest known name or a short list.

    The known names are what the user must type, so they stay identifiers in German too. There they
    stand beside their `labels`, which tables and forms accept in their place.
    """
    choices = sorted(set(known) - {""})
    wanted = str(name)[:_LONGEST_QUOTE].lower()
    # Comparing is slow, so of very many names only the neighbours in the alphabet are tried.
    start = max(0, bisect(choices, wanted) - _MOST_COMPARED // 2)
    nearest = get_close_matches(wanted, choices[start : start + _MOST_COMPARED], n=1)
    facts = {"what": what if isinstance(what, Text) else _kind(what), "name": quoted(name)}
    if nearest:
        return say(
            "unknown {what} {name}; did you mean {nearest}?",
            nearest=_offered(nearest[0], quoted(nearest[0]), labels or {}),
            **facts,
        )
    if 0 < len(choices) <= 30:
        return say(
            "unknown {what} {name} (known: {known})",
            known=listed(_offered(each, verbatim(each), labels or {}) for each in choices),
            **facts,
        )
    return say("unknown {what} {name}", **facts)


def argument(field: str, read: Callable[[V], T], value: V) -> T:
    """Reads a question's argument, or refuses it by its name."""
    try:
        return read(value)
    except ValueError as error:
        raise InvalidQuestion("{field:name}: {cause}", field=field, cause=said(error)) from None


def _as_full_sentence(language: Language, medium: Medium, clause: Sentence) -> str:
    """Gives a clause a capital letter at its start, and a full stop at its end."""
    text = clause.to(language, medium)
    capitalised = text[0].upper() + text[1:]
    return capitalised if text.endswith("?") else f"{capitalised}."


def _after_field(language: Language, medium: Medium, field: str, cause: Sentence) -> str:
    """Puts a field's name in front of its fault, unless the fault begins with that name."""
    name, fault = worded(language, field, "name", medium), worded(language, cause, "", medium)
    # The German of `unknown` begins with what is unknown.
    what = cause.facts.get("what") if isinstance(cause, Sentence) else None
    if language == "de" and what and worded("de", what) == name:
        return fault
    return f"{name}: {fault}"
