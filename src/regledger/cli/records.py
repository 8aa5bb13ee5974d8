"""Creating a ledger, and files into and out of it."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Annotated, Any, Literal

import typer

from regledger import InvalidQuestion, Ledger, answers, clock
from regledger.cli.common import (
    AsOf,
    Assume,
    Db,
    Json,
    KnownAt,
    NetworkId,
    Position,
    app,
    assumed,
    counted,
    open_ledger,
    print_json,
    show,
)
from regledger.cli.options import (
    RECORD,
    Day,
    DecimalMark,
    DryRun,
    Workbook,
)
from regledger.files.documents import EXPORT_MARK, writing
from regledger.words import Language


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
    file: Annotated[
        str,
        typer.Argument(metavar="FILE", help="JSON, a table or the template; - for standard input."),
    ],
    dry_run: DryRun = False,
    expected_position: Annotated[
        int | None, typer.Option(metavar="N", help="Refuse if a stream has a later event.")
    ] = None,
    network: Annotated[
        str | None, typer.Option(metavar="ID", help="For rows that name none.")
    ] = None,
    decimal: DecimalMark = None,
    db: Db = None,
    as_json: Json = False,
) -> None:
    """Record a file of events, whole or not at all."""
    submit(
        db, file, "events", dry_run, as_json, expected_position, network=network, decimal=decimal
    )


@contextmanager
def progress() -> Iterator[Callable[[int], None] | None]:
    """A line that counts the rows read, where a person is watching."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console

    with Console(stderr=True).status("Reading") as status:
        yield lambda rows: status.update(f"Working: {rows:,} rows read")


def submit(
    db: str | None,
    file: Any,
    kind: str,
    dry_run: bool,
    as_json: bool,
    expected: int | None = None,
    **options: Any,
) -> None:
    with open_ledger(db) as ledger, progress() as report:
        events = ledger.read_file(file, kind, progress=report, **options)
        receipt = (ledger.preview if dry_run else ledger.record)(events, expected_position=expected)
    conclude(receipt, as_json)


def conclude(receipt: answers.Receipt, as_json: bool) -> None:
    if as_json or isinstance(receipt, answers.Preview):
        (print_json if as_json else show)(receipt)
        return
    known = f"; {counted(receipt.duplicates, 'duplicate')} left out" if receipt.duplicates else ""
    recorded = counted(receipt.recorded, "event")
    print(f"Recorded {recorded}{known}. The log ends at position {receipt.position}.")
    for note in receipt.notes:
        print(f"Note: {note}")


def _write_workbook(file: str, make: Callable[[], bytes]) -> None:
    if not file.lower().endswith(".xlsx"):
        raise InvalidQuestion(
            f"{file}: the name must end in .xlsx. For CSV, add --csv to a question."
        )
    content = make()
    with writing(file, EXPORT_MARK) as out:
        out.write(content)
    print(f"Wrote {file}.")


@app.command(rich_help_panel=RECORD)
def template(
    file: Workbook = "vorlage.xlsx",
    network: Annotated[str | None, typer.Option(metavar="ID")] = None,
    sector: Literal["electricity", "gas"] = "electricity",
    period: int = 4,
) -> None:
    """Write a German workbook to fill in: a network, its decision and its yearly figures."""
    from regledger.reports.workbook.template import template

    _write_workbook(file, lambda: template(network, sector, period))


@app.command(rich_help_panel=RECORD)
def export(
    network: NetworkId,
    file: Workbook,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    position: Position = None,
    assume: Assume = None,
    language: Annotated[Language, typer.Option(envvar="REGLEDGER_LANGUAGE")] = "de",
    db: Db = None,
) -> None:
    """Write a network as a workbook whose cells hold live formulas."""
    when: Any = {"as_of": as_of, "known_at": known_at, "position": position, "language": language}
    with open_ledger(db) as ledger:
        _write_workbook(
            file, lambda: ledger.workbook(network, assume=assumed(ledger, assume), **when)
        )


def draft(stream: str, event_type: str, day: str | None, **data: Any) -> dict[str, Any]:
    given = {name: value for name, value in data.items() if value is not None}
    return {
        "stream": stream,
        "type": event_type,
        "occurred_on": day or clock.today(),
        "data": given,
    }


def record_one(db: str | None, event: dict[str, Any], dry_run: bool, as_json: bool) -> None:
    with open_ledger(db) as ledger:
        conclude((ledger.preview if dry_run else ledger.record)(event), as_json)


@app.command(rich_help_panel=RECORD)
def book(
    network: NetworkId,
    for_year: Annotated[int, typer.Argument(metavar="YEAR", help="The approved year.")],
    into: Annotated[int, typer.Option(metavar="YEAR", help="A later year that is still open.")],
    amount: Annotated[
        str | None, typer.Option(metavar="NUMBER", help="By default, all that is unrecovered.")
    ] = None,
    for_network: Annotated[
        str | None, typer.Option(metavar="ID", help="If the year is of a network taken over.")
    ] = None,
    occurred_on: Day = None,
    dry_run: DryRun = False,
    db: Db = None,
    as_json: Json = False,
) -> None:
    """Book money that was decided after a year's approval into an open year's account."""
    data = {"year": into, "for_year": for_year, "for_network": for_network, "amount": amount}
    record_one(db, draft(network, "unrecovered_booked", occurred_on, **data), dry_run, as_json)
