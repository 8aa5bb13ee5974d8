"""The language of one run, and the printing of sentences in it."""

import sys
from contextvars import ContextVar
from typing import Any

import typer

from regledger.answers.base import P, in_language
from regledger.words import Language, Sentence, Text, say, sentence

VARIABLE = "REGLEDGER_LANGUAGE"
CHOSEN: ContextVar[Language | None] = ContextVar("language", default=None)
GERMAN_HELP: dict[str, str] = {}

_NOUNS = {
    "duplicate": ("Duplikat", "Duplikate"),
    "event": ("Ereignis", "Ereignisse"),
    "network": ("Netz", "Netze"),
    "public figure": ("öffentlicher Wert", "öffentliche Werte"),
    "stored projection": ("gespeicherte Auswertung", "gespeicherte Auswertungen"),
    "stream": ("Ereignisstrom", "Ereignisströme"),
    "token": ("Token", "Token"),
    "value": ("Wert", "Werte"),
}


def language() -> Language:
    return CHOSEN.get() or "en"


def w(english: str, german: str) -> str:
    """A text of the help. Typer takes the English, which `german.run` replaces."""
    GERMAN_HELP[english] = german
    return english


def option(english: str, german: str, /, *flags: str, **settings: Any) -> Any:
    return typer.Option(*flags, help=w(english, german), **settings)


def operand(english: str, german: str, /, **settings: Any) -> Any:
    return typer.Argument(help=w(english, german), **settings)


def tell(first: str, german: str = "", /, *, is_fault: bool = False, **facts: object) -> None:
    line = sentence(first, german, facts).to(language())
    print(line, file=sys.stderr if is_fault else sys.stdout, flush=True)


def for_reader(answer: P) -> P:
    return answer if language() == "en" else in_language(answer, language())


def counted(number: int, noun: str) -> Sentence:
    """Returns a number with its noun. The German noun is in the nominative or accusative."""
    singular, plural = _NOUNS[noun]
    word = Text(noun, singular) if number == 1 else Text(f"{noun}s", plural)
    return say("{number:,} {word}", "{number:,} {word}", number=number, word=word)
