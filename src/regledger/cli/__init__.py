"""The command line. It calls the ledger and prints what comes back."""

import codecs
import copy
import io
import sys
import unicodedata
from importlib import import_module
from typing import Annotated

import typer

from regledger import RegledgerError, __version__
from regledger.cli.common import Db, app

_PLAIN = str.maketrans(
    dict(zip("−–‐‑×÷·│├└", "----x/-|+`", strict=True))
    | {"→": "->", "←": "<-", "€": "EUR", "§": "Par.", "ß": "ss", "ä": "ae", "ö": "oe", "ü": "ue"}
)

# Each module registers its commands; this order is that of the help page.
for _module in (
    "demo",
    "records",
    "imports",
    "questions",
    "charges",
    "efficiency",
    "service",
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
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the release."
        ),
    ] = False,
) -> None:
    """The commands read `db` from the context."""


def _narrowed(words: list[str]) -> typer.Typer:
    """Typer builds all commands before it runs one, so it gets only the one that is named."""
    named = [
        command
        for command in app.registered_commands
        if command.callback and (command.name or command.callback.__name__) in words[:1]
    ]
    narrow = copy.copy(app)
    if named:
        narrow.registered_commands, narrow.registered_groups = named, []
    return narrow


def _spelled_out(error: UnicodeError) -> tuple[str, int]:
    """For what a code page lacks. A question mark would hide whether a term is added or taken."""
    assert isinstance(error, UnicodeEncodeError)
    plain = unicodedata.normalize("NFKD", error.object[error.start : error.end].translate(_PLAIN))
    letters = "".join(each for each in plain if not unicodedata.combining(each))
    return letters.encode("ascii", "backslashreplace").decode(), error.end


def main(arguments: list[str] | None = None) -> None:
    codecs.register_error("regledger", _spelled_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="regledger")
    try:
        _narrowed(sys.argv[1:] if arguments is None else arguments)(
            arguments, prog_name="regledger"
        )
    except RegledgerError as error:
        print(error, file=sys.stderr)
        sys.exit(1)
