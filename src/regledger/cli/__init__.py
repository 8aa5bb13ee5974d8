"""The command line. It calls the ledger and prints what comes back."""

import codecs
import copy
import io
import os
import sys
import unicodedata
from collections.abc import Iterator
from importlib import import_module
from itertools import pairwise, takewhile
from typing import Annotated, Any

import typer

from regledger import RegledgerError, __version__
from regledger.cli.common import Db, app
from regledger.cli.speech import CHOSEN, VARIABLE, option, tell
from regledger.words import Language

_PLAIN = str.maketrans(
    dict(zip("−–‐‑×÷·│├└„“", '----x/-|+`""', strict=True))
    | {"→": "->", "←": "<-", "€": "EUR", "§": "Par.", "ß": "ss", "ä": "ae", "ö": "oe", "ü": "ue"}
)

# Each module registers its commands; this order is that of the help page.
for _module in (
    "demo",
    "records",
    "documents",
    "imports",
    "scenarios",
    "questions",
    "charges",
    "efficiency",
    "review",
    "service",
    "team",
    "audit",
):
    import_module(f"{__name__}.{_module}")


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"regledger {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    db: Db = None,
    language: Annotated[
        Language | None,
        option(
            "The language of messages, tables and help. Default: REGLEDGER_LANGUAGE, "
            "else English, but German for the workbook of `export`.",
            expose_value=False,
        ),
    ] = None,
    version: Annotated[
        bool,
        option("Print the release.", "--version", callback=_print_version, is_eager=True),
    ] = False,
) -> None:
    """Declares the options before a command's name. The commands read `db` from the context."""


def _app_for_command(words: list[str]) -> typer.Typer:
    """Returns the application with only the command that the first word names, if it names one.

    That saves time, since Typer builds all the commands that it has before it runs one.
    """
    named = [
        command
        for command in app.registered_commands
        if command.callback and (command.name or command.callback.__name__) in words[:1]
    ]
    narrow = copy.copy(app)
    if named:
        narrow.registered_commands, narrow.registered_groups = named, []
    return narrow


def all_commands(command: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """Yields a command and all below it, each with its full name."""
    yield path, command
    for name, each in getattr(command, "commands", {}).items():
        yield from all_commands(each, f"{path} {name}".lstrip())


def _asked_language(words: list[str]) -> str | None:
    """Returns the language from `--language`, or else from REGLEDGER_LANGUAGE.

    The help and the usage errors need it before Typer has read the arguments.
    """
    asked = os.environ.get(VARIABLE)
    for word, following in pairwise([*takewhile("--".__ne__, words), ""]):
        name, is_joined, value = word.partition("=")
        if name == "--language":
            asked = value if is_joined else following
    return asked


def _run(arguments: list[str] | None) -> None:
    words = sys.argv[1:] if arguments is None else arguments
    asked: Any = _asked_language(words)
    is_known = asked in ("en", "de")
    CHOSEN.set(asked if is_known else None)
    if asked and not is_known and asked == os.environ.get(VARIABLE):
        # Typer refuses it as it does the option.
        arguments = [f"--language={asked}", *words]
    commands = dict(all_commands(typer.main.get_command(_app_for_command(words))))
    root, *others = commands.values()
    for command in others:
        command.params += [each for each in root.params if each.name == "language"]
        for parameter in command.params:
            # Some releases of Typer spell a flag like its placeholder, as in --YEAR.
            parameter.opts = [name.lower() for name in parameter.opts]
    if asked == "de":
        from regledger.cli import german

        german.run(commands, arguments)
    else:
        root.main(arguments, "regledger")


def _ascii_replacement(error: UnicodeError) -> tuple[str, int]:
    """Replaces characters that the terminal's encoding lacks with ASCII, such as "€" with "EUR".

    Python's usual question mark in place of a minus sign would hide whether a term is added or
    subtracted.
    """
    assert isinstance(error, UnicodeEncodeError)
    plain = unicodedata.normalize("NFKD", error.object[error.start : error.end].translate(_PLAIN))
    letters = "".join(each for each in plain if not unicodedata.combining(each))
    return letters.encode("ascii", "backslashreplace").decode(), error.end


def main(arguments: list[str] | None = None) -> None:
    codecs.register_error("regledger", _ascii_replacement)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="regledger")
    try:
        _run(arguments)
    except RegledgerError as error:
        tell(error.message, is_fault=True)
        sys.exit(1)
