"""Texts that are worded only when the reader's language is known."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from string import Formatter
from typing import Any, Literal, NamedTuple, Self

Language = Literal["en", "de"]
Medium = Literal["command", "api", "page"]


class Text:
    """English words whose German is in the catalogue: `Text("Account of {year}", year=2024)`.

    With facts, the words are a template for `str.format`. Numbers and days then appear as the
    reader writes them. Two formats are our own: `{x:name}` words an identifier as `NAMES` has it,
    and `{x:minute}` gives a time without its seconds.
    """

    def __init__(self, template: str, /, **facts: object) -> None:
        self.template = template
        self.facts: Mapping[str, object] = facts
        self.context: str | None = None
        self.en = _FOR_PROGRAMS.fill(template, facts)

    @property
    def de(self) -> str:
        return self.to("de")

    def to(self, language: Language, medium: Medium = "command") -> str:
        if language == "en" and medium == "command":
            return self.en
        template = self._german_template() if language == "de" else self.template
        return _Speaker(language, medium).fill(template, self.facts)

    def given(self, **facts: object) -> Self:
        """Returns the same words with more or other facts."""
        filled = object.__new__(type(self))
        vars(filled).update(vars(self))
        filled.facts = {**self.facts, **facts}
        filled.en = _FOR_PROGRAMS.fill(self.template, filled.facts)
        return filled

    def _german_template(self) -> str:
        from regledger.words import german

        return german.text(self.template, self.context)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __hash__(self) -> int:
        return hash(self.en)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.en!r})"


class Label(Text):
    """A name with its German beside it, and not in the catalogue.

    It is for legal names, which stand beside their provision, and for the labels of fields. Users'
    files are read by those, so a proofreader's change to one would stop a file from being read.
    """

    def __init__(self, english: str, german: str, /, **facts: object) -> None:
        super().__init__(english, **facts)
        self._german = german

    def _german_template(self) -> str:
        return self._german


class Composed(Text):
    """A text that a function words: `Composed(f, part)` reads as `f(language, medium, part)`.

    It is for what a template cannot say, such as a list in the order of the reader's alphabet.
    """

    def __init__(self, word: Callable[..., str], *parts: object) -> None:
        self._word, self._parts = word, parts
        super().__init__(self.to("en"))

    def to(self, language: Language, medium: Medium = "command") -> str:
        return self._word(language, medium, *self._parts)


class Sentence(str):
    """An English string that keeps its text, so that a front end can word it for its reader."""

    text: Text

    @property
    def facts(self) -> Mapping[str, object]:
        return self.text.facts

    def to(self, language: Language, medium: Medium = "command") -> str:
        if language == "en" and medium == "command":
            return str(self)
        return self.text.to(language, medium)


Word = str | int | date | Text

NAMES: dict[str, Text] = {}
"""What people call each identifier: event types, fields, choices, options and figures."""


class Option(NamedTuple):
    """Something that the user can set: a flag, a query parameter, or a field on a page."""

    name: str
    value: str = ""


def in_context(context: str, english: str, /, **facts: object) -> Text:
    """Returns a text whose English has another German elsewhere.

    "Change" is "Änderung" above a column, and `in_context("button", "Change")` is "Ändern".
    """
    text = Text(english, **facts)
    text.context = context
    return text


def plural(one: str, several: str, count: int, /, **facts: object) -> Text:
    """Returns the form that fits the count: `plural("{count} event", "{count} events", 3)`."""
    return Text(one if count == 1 else several, count=count, **facts)


def reworded(english: object, meaning: object) -> Text:
    """Returns a text whose English is a library's message or an identifier.

    The English stays as it is, and German readers get `meaning`, which is usually a text.
    """
    return Label("{english}", "{meaning}", english=english, meaning=meaning)


def joined(parts: Iterable[object], separator: str | Text = ", ", spec: str = "") -> Text:
    """Returns the parts as one text. Each is worded with the format `spec`."""
    facts = {f"n{number}": part for number, part in enumerate(parts)}
    between = separator
    if isinstance(separator, Text):
        between = "{separator}"
    template = str(between).join(f"{{{name}:{spec}}}" for name in facts)
    return Label(template, template, separator=separator, **facts)


def either(choices: Iterable[object]) -> Text:
    """Returns the choices with "or" between them."""
    return joined(choices, Text(" or "))


def formatted(value: object, spec: str = "") -> Text:
    """Returns one value as a text: `formatted(Decimal("1.5"), "f")` is 1,5 in German."""
    return joined([value], spec=spec)


def worded(language: Language, value: object, spec: str = "", medium: Medium = "command") -> str:
    """Returns a text, a number or a day as it would appear in a sentence."""
    return _Speaker(language, medium).format_field(value, spec)


class _Speaker(Formatter):
    """Fills in templates for the readers of one language and medium."""

    def __init__(self, language: Language, medium: Medium) -> None:
        self._language, self._medium = language, medium

    def fill(self, template: str, facts: Mapping[str, object]) -> str:
        return self.vformat(template, (), facts) if facts else template

    def get_value(self, key: int | str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> Any:
        """Finds a fact by its name. A note numbers its facts, and `{0}` is the fact named "0"."""
        return kwargs[str(key)]

    def format_field(self, value: Any, spec: str) -> str:
        if isinstance(value, Text | Sentence):
            return value.to(self._language, self._medium)
        if isinstance(value, Option):
            return self._option(value)
        if spec == "name":
            wants_label = self._language == "de" or self._medium == "page"
            return self._name(str(value)) if wants_label else str(value)
        if self._language == "de" and isinstance(value, date | Decimal | int):
            return _in_german(value, spec)
        return format(value, "%Y-%m-%d %H:%M" if spec == "minute" else spec)

    def _name(self, path: str) -> str:
        """Returns the label of an identifier, or the labels of a dotted path of them."""
        steps = [path] if path in NAMES else path.removeprefix("data.").split(".")
        if not any(step in NAMES for step in steps):
            return path
        return ", ".join(NAMES[s].to(self._language) if s in NAMES else s for s in steps)

    def _option(self, option: Option) -> str:
        name, value = option
        if self._medium == "api":
            return f"`{name}={value}`" if value else f"`{name}`"
        if self._medium == "command":
            # Double quotes serve every shell.
            typed = f'"{value}"' if set(value) & set(" ()[]<>&|;*") else value
            return f"--{name.replace('_', '-')} {typed}".rstrip()
        label = ": ".join(map(self._name, filter(None, option)))
        return f"„{label}“" if self._language == "de" else f"“{label}”"


def _in_german(value: date | Decimal | int, spec: str) -> str:
    from regledger.words import german

    if isinstance(value, datetime):
        return german.minute(value) if spec == "minute" else format(value, spec)
    if isinstance(value, date):
        return german.day(value)
    return german.number(format(value, spec))


_FOR_PROGRAMS = _Speaker("en", "command")
