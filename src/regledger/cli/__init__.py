"""The command line. It calls the ledger and prints what comes back."""

import copy
import io
import sys
from importlib import import_module
from typing import Annotated

import typer

from regledger import RegledgerError, __version__
from regledger.cli.common import Db, app

# Each module registers its commands; this order is that of the help page.
for _module in (
    "tour",
    "filing",
    "importing",
    "asking",
    "calculating",
    "charging",
    "comparing",
    "serving",
    "auditing",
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


def main(arguments: list[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # An old console must not turn a "§" into a traceback.
            stream.reconfigure(errors="replace")
    try:
        _narrowed(sys.argv[1:] if arguments is None else arguments)(
            arguments, prog_name="regledger"
        )
    except RegledgerError as error:
        print(error, file=sys.stderr)
        sys.exit(1)
