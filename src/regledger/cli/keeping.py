"""Creating and filling a ledger."""

from typing import Annotated

import typer

from regledger import Ledger
from regledger.cli.common import Db, Json, app, counted, open_ledger, print_json, show
from regledger.events.envelope import Submitted
from regledger.files.json_events import read_events

RECORD = "Record"

DryRun = Annotated[
    bool, typer.Option("--dry-run", help="Record nothing, and show what would change.")
]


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
    dry_run: DryRun = False,
    expected_position: Annotated[
        int | None, typer.Option(metavar="N", help="Refuse if a stream has a later event.")
    ] = None,
    db: Db = None,
    as_json: Json = False,
) -> None:
    """Record a file of events, whole or not at all."""
    with open_ledger(db) as ledger:
        submit(ledger, read_events(file), dry_run, as_json, expected_position)


def submit(
    ledger: Ledger,
    events: list[Submitted],
    dry_run: bool,
    as_json: bool,
    expected: int | None = None,
) -> None:
    receipt = (ledger.preview if dry_run else ledger.record)(events, expected_position=expected)
    if as_json or dry_run:
        (print_json if as_json else show)(receipt)
        return
    known = f"; {counted(receipt.duplicates, 'duplicate')} left out" if receipt.duplicates else ""
    recorded = counted(receipt.recorded, "event")
    print(f"Recorded {recorded}{known}. The log ends at position {receipt.position}.")
