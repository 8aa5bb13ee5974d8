"""Everything that people read, in English and German.

`say(english, german, **facts)` makes a sentence. It is the English string that programs get, and it
keeps its facts, so that a front end can word it again in its reader's language and its own terms.
"""

import unicodedata
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache
from string import Formatter
from typing import Any, Literal, NamedTuple, cast

Language = Literal["en", "de"]
Medium = Literal["command", "api", "page"]

_GERMAN_MARKS = str.maketrans(",.", ".,")


class Text(NamedTuple):
    """The same words in English and in German."""

    en: str
    de: str

    def to(self, language: Language) -> str:
        return self.de if language == "de" else self.en


NAMES: dict[str, Text] = {}
"""What people call each identifier: event types, fields, choices, options and figures."""


class Option(NamedTuple):
    """Something that the user can set: a flag, a query parameter, or a field on a page."""

    name: str
    value: str = ""


class Sentence(str):
    text: Text
    facts: Mapping[str, object]

    def to(self, language: Language, medium: Medium = "command") -> str:
        if language == "en" and medium == "command":
            return str(self)
        return _Speaker(language, medium).vformat(self.text.to(language), (), self.facts)

    def __reduce__(self) -> tuple[Any, ...]:
        return _sentence, (self.text, dict(self.facts))


def _sentence(text: Text, facts: Mapping[str, object]) -> Sentence:
    made = Sentence(_FOR_PROGRAMS.vformat(text.en, (), facts))
    made.text, made.facts = text, facts
    return made


def say(english: str, german: str, /, **facts: object) -> Sentence:
    """Both are templates for `str.format`. German gets its own numbers and dates, and `{x:name}`
    words an identifier, or a dotted path of them, as German readers and pages know it."""
    return _sentence(Text(english, german), facts)


def sentence(first: str, german: str, facts: Mapping[str, object]) -> Sentence:
    """For what takes either a finished sentence or the arguments of `say`."""
    return _sentence(Text(first, german), facts) if german else cast(Sentence, first)


class _Twofold(Sentence):
    on_page: str

    def to(self, language: Language, medium: Medium = "command") -> str:
        is_for_page = (language, medium) == ("de", "page")
        return self.on_page if is_for_page else super().to(language, medium)

    def __reduce__(self) -> tuple[Any, ...]:
        return on_pages, (say(*self.text, **self.facts), self.on_page)


def on_pages(sentence: Sentence, german: str) -> Sentence:
    """For a way out that is another one on a page: a link for a command, a label for an id."""
    twofold = _Twofold(sentence)
    twofold.text, twofold.facts, twofold.on_page = sentence.text, sentence.facts, german
    return twofold


def verbatim(text: object) -> Sentence:
    """What has no translation: a user's own words, an id, or another program's message."""
    return say("{text}", "{text}", text=text)


def listed(parts: Iterable[object], separator: str = ", ", spec: str = "") -> Sentence:
    facts = {f"n{number}": part for number, part in enumerate(parts)}
    template = separator.join(f"{{{name}:{spec}}}" for name in facts)
    return _sentence(Text(template, template), facts)


Word = str | int | Text


def worded(language: Language, value: object, medium: Medium = "command") -> str:
    return _Speaker(language, medium).format_field(value, "")


def filled(language: Language, template: str, *facts: object, **named: object) -> str:
    return _Speaker(language, "command").vformat(template, facts, named)


class _Speaker(Formatter):
    def __init__(self, language: Language, medium: Medium) -> None:
        self._language, self._medium = language, medium

    def format_field(self, value: Any, spec: str) -> str:
        is_german = self._language == "de"
        if isinstance(value, Sentence):
            return value.to(self._language, self._medium)
        if isinstance(value, Text):
            return value.to(self._language)
        if isinstance(value, Option):
            return self._option(value)
        if spec == "name":
            return self._name(str(value)) if is_german or self._medium == "page" else str(value)
        if is_german and isinstance(value, date) and not isinstance(value, datetime):
            return f"{value.day:02}.{value.month:02}.{value.year:04}"
        if is_german and isinstance(value, Decimal | int):
            return format(value, spec).translate(_GERMAN_MARKS)
        return format(value, spec)

    def _name(self, path: str) -> str:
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


_FOR_PROGRAMS = _Speaker("en", "command")

_SPELLED_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


@lru_cache(10_000)
def folded(text: str) -> str:
    """For comparing words: without case, accents, blanks and punctuation."""
    plain = unicodedata.normalize("NFKC", text).casefold().translate(_SPELLED_OUT)
    return "".join(c for c in unicodedata.normalize("NFKD", plain) if c.isalnum())
