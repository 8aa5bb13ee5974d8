"""Creating, filling and checking a ledger."""

import sys
from typing import Annotated

import typer

from regledger import Ledger, answers
from regledger.cli.common import Db, Json, app, counted, open_ledger, print_json

RECORD, CHECK = "Record", "Check"


@app.command(rich_help_panel=RECORD)
def init(
    empty: Annotated[bool, typer.Option("--empty", help="Leave out the public figures.")] = False,
    db: Db = None,
    as_json: Json = False,
) -> None:
    """Create or upgrade the ledger, and record the public figures that it lacks."""
    with Ledger.init(db, empty=True) as ledger:
        receipt = ledger.record([]) if empty else ledger.record_public_figures()
    if as_json:
        print_json(receipt)
    else:
        print(f"The ledger {ledger} is ready; {counted(receipt.recorded, 'public figure')} added.")


@app.command(rich_help_panel=RECORD)
def record(
    file: Annotated[str, typer.Argument(metavar="FILE", help="JSON events; - for standard input.")],
    db: Db = None,
    as_json: Json = False,
) -> None:
    """Record a file of events, whole or not at all."""
    with open_ledger(db) as ledger:
        print_receipt(ledger.record_file(file), as_json)


def print_receipt(receipt: answers.Receipt, as_json: bool) -> None:
    if as_json:
        print_json(receipt)
        return
    known = f"; {counted(receipt.duplicates, 'duplicate')} left out" if receipt.duplicates else ""
    recorded = counted(receipt.recorded, "event")
    print(f"Recorded {recorded}{known}. The log ends at position {receipt.position}.")


@app.command(rich_help_panel=CHECK)
def verify(db: Db = None, as_json: Json = False) -> None:
    """Check the hash chains, the positions and the stored projections. Ends with 0 if intact."""
    with open_ledger(db) as ledger:
        result = ledger.verify()
    if as_json:
        print_json(result)
    elif result.intact:
        print(
            f"Intact: {counted(result.events, 'event')} in {counted(result.streams, 'stream')}, "
            f"and {counted(result.projections, 'stored projection')}."
        )
    for warning in result.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    if not result.intact:
        messages = (finding.message for finding in result.findings)
        print("The ledger is not intact.", *messages, sep="\n  ", file=sys.stderr)
        raise typer.Exit(1)


@app.command(rich_help_panel=CHECK)
def rebuild(db: Db = None, as_json: Json = False) -> None:
    """Make the stored projections again from the log."""
    with open_ledger(db) as ledger:
        result = ledger.rebuild()
    if as_json:
        print_json(result)
    else:
        print(f"Rebuilt {counted(result.networks, 'network')} at position {result.position}.")
