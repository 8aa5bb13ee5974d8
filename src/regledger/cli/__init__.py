"""The command line. It calls the ledger and prints what comes back."""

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


def main(arguments: list[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # An old console must not turn a "§" into a traceback.
            stream.reconfigure(errors="replace")
    try:
        app(arguments, prog_name="regledger")
    except RegledgerError as error:
        print(error, file=sys.stderr)
        sys.exit(1)
