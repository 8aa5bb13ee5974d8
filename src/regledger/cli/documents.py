"""Documents, and the commands that finish a duty or a year."""

import sys
from decimal import Decimal
from typing import Annotated, Any

import typer

from regledger import clock
from regledger.answers.worksheets import DocumentKind, FilingKind
from regledger.cli.common import (
    AsOf,
    Db,
    Json,
    KnownAt,
    NetworkId,
    Position,
    Year,
    app,
    open_ledger,
)
from regledger.cli.options import RECORD, Day, DryRun
from regledger.cli.records import conclude, draft, typed_number, write_file
from regledger.cli.speech import CHOSEN, operand, option, tell
from regledger.events.duties import marked_as_done
from regledger.events.envelope import Submitted


@app.command(rich_help_panel=RECORD)
def document(
    kind: Annotated[
        DocumentKind,
        operand(
            "Which: account, surcharge, cap-notice, customer-notice, price-sheet, charges-report, "
            "year-end, investment-report or plan.",
            metavar="KIND",
        ),
    ],
    network: NetworkId,
    year: Year,
    file: Annotated[str, typer.Argument(metavar="FILE.pdf")],
    sheet: Annotated[
        str | None,
        option("Which price sheet: provisional, final, or the position of its publication."),
    ] = None,
    scenario: Annotated[
        list[str] | None,
        option("A saved scenario for the plan to compare. May be repeated.", metavar="NAME"),
    ] = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    position: Position = None,
    db: Db = None,
) -> None:
    """Write a letter, the price sheet or a report as PDF. It is German by default."""
    asked: Any = {"as_of": as_of, "known_at": known_at, "position": position}
    asked |= {"language": CHOSEN.get() or "de", "sheet": sheet, "scenarios": scenario or None}
    with open_ledger(db) as ledger:
        write_file(file, lambda: ledger.document(kind, network, year, **asked), ".pdf")


@app.command(rich_help_panel=RECORD)
def documents(
    kind: Annotated[FilingKind, typer.Argument(metavar="KIND")],
    year: Year,
    file: Annotated[str, typer.Argument(metavar="FILE.zip")],
    client: Annotated[str | None, option("Only this client's networks.", metavar="NAME")] = None,
    db: Db = None,
) -> None:
    """Write one kind of document for every network, as a zip file. They are German by default."""
    asked: Any = {"client": client, "language": CHOSEN.get() or "de"}
    with open_ledger(db) as ledger:
        write_file(file, lambda: ledger.documents(kind, year, **asked), ".zip")


@app.command(rich_help_panel=RECORD)
def bookings(
    network: NetworkId,
    year: Year,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    position: Position = None,
    db: Db = None,
) -> None:
    """Print the booking lines of the year-end closing as CSV. They are German by default."""
    when: Any = {"as_of": as_of, "known_at": known_at, "position": position}
    with open_ledger(db) as ledger:
        lines = ledger.year_end_bookings(network, year, language=CHOSEN.get() or "de", **when)
    sys.stdout.buffer.write(lines)


@app.command(rich_help_panel=RECORD)
def close(
    network: NetworkId,
    year: Year,
    provision: Annotated[
        str | None,
        option("If you have booked another amount than `year-end` gives.", metavar="NUMBER"),
    ] = None,
    occurred_on: Day = None,
    dry_run: DryRun = False,
    db: Db = None,
    as_json: Json = False,
) -> None:
    """Record the amounts of `year-end`, so that the next year opens with them."""
    booked = provision and typed_number(provision)
    event = draft(network, "year_closed", occurred_on, year=year, provision=booked)
    if closed := _record_with_amounts(db, event, dry_run, as_json):
        amount = Decimal(closed["provision"])
        tell("The provision at the end of {year} is {amount:,f} euros.", year=year, amount=amount)


@app.command(rich_help_panel=RECORD)
def done(
    network: NetworkId,
    duty: Annotated[
        str,
        operand("As `deadlines --json` names it, such as customer_notice.", metavar="DUTY"),
    ],
    year: Annotated[int, operand("The year that it concerns.", metavar="YEAR")],
    of: Annotated[
        str,
        option("For hearing_reply and appeal: the procedure, such as surcharge.", metavar="DUTY"),
    ] = "",
    amount: Annotated[
        str | None,
        option("If you have applied for another than the ledger's.", metavar="NUMBER"),
    ] = None,
    reference: Annotated[str | None, typer.Option(metavar="TEXT")] = None,
    occurred_on: Day = None,
    dry_run: DryRun = False,
    db: Db = None,
    as_json: Json = False,
) -> None:
    """Mark a duty as done. To mark an application is to apply for its amount."""
    event = marked_as_done(network, duty, year, of)
    event["occurred_on"] = occurred_on or clock.today()
    further = {"amount": amount and typed_number(amount), "reference": reference}
    event["data"] |= {name: value for name, value in further.items() if value}
    applied = _record_with_amounts(db, Submitted("", event), dry_run, as_json).get("amount")
    if applied:
        tell("The amount applied for is {amount:,f} euros.", amount=Decimal(applied))


def _record_with_amounts(
    db: str | None, event: Submitted, dry_run: bool, as_json: bool
) -> dict[str, Any]:
    """Records an event with its warnings, and returns the data that the ledger has filled in."""
    with open_ledger(db) as ledger:
        preview = ledger.preview(event)
        conclude(preview if dry_run else ledger.record(event), as_json)
    for warning in preview.warnings if not (dry_run or as_json) else ():
        tell(warning, is_fault=True)
    return {} if as_json else preview.worked_out.get(0, {})
