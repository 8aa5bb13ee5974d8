"""The language of one run, and the printing of sentences in it."""

import sys
from contextvars import ContextVar
from typing import Any

import typer

from regledger.answers.base import P, in_language
from regledger.words import Language, Text, say

VARIABLE = "REGLEDGER_LANGUAGE"
CHOSEN: ContextVar[Language | None] = ContextVar("language", default=None)
# The texts of the help, keyed by the English string that was passed to Typer.
HELP: dict[str, Text] = {}


def language() -> Language:
    return CHOSEN.get() or "en"


def help_text(text: str | Text) -> str:
    """Returns the English of a text of the help, and keeps the text for `german.run`."""
    if not isinstance(text, Text):
        text = Text(text)
    HELP[text.en] = text
    return text.en


def option(text: str | Text, /, *flags: str, **settings: Any) -> Any:
    return typer.Option(*flags, help=help_text(text), **settings)


def operand(text: str, /, **settings: Any) -> Any:
    return typer.Argument(help=help_text(text), **settings)


def tell(message: str | Text, /, *, is_fault: bool = False, **facts: object) -> None:
    """Prints a sentence in the reader's language. The message and its facts are as for `say`."""
    line = say(message, **facts).to(language())
    print(line, file=sys.stderr if is_fault else sys.stdout, flush=True)


def for_reader(answer: P) -> P:
    return answer if language() == "en" else in_language(answer, language())
