"""Creating a ledger, and files into and out of it."""

import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Annotated, Any, Literal

import typer

from regledger import InvalidQuestion, Ledger, answers, clock
from regledger.cli import options
from regledger.cli.common import (
    AsOf,
    Assume,
    Db,
    Json,
    KnownAt,
    NetworkId,
    Position,
    Scenario,
    app,
    assumed,
    open_ledger,
    print_json,
    show,
    show_control,
)
from regledger.cli.options import RECORD, Day, DecimalMark, DryRun, Workbook
from regledger.cli.speech import CHOSEN, language, operand, option, tell
from regledger.events.envelope import Submitted
from regledger.files.documents import EXPORT_MARK, writing
from regledger.files.options import Earlier, Mark
from regledger.words import Option, Text, listed, plural, say


@app.command(rich_help_panel=RECORD)
def init(
    empty: Annotated[
        bool,
        option("Leave out the public figures.", "--empty"),
    ] = False,
    db: Db = None,
    as_json: Json = False,
) -> None:
    """Create or upgrade the ledger, and record the public figures that it lacks."""
    with Ledger.init(db, empty=True) as ledger:
        receipt = ledger.record([]) if empty else ledger.record_public_figures()
    if as_json:
        print_json(receipt)
    else:
        tell(
            "The ledger {ledger} is ready; {figures} added.",
            ledger=str(ledger),
            figures=plural("{count:,} public figure", "{count:,} public figures", receipt.recorded),
        )


@app.command(rich_help_panel=RECORD)
def record(
    file: Annotated[
        str,
        operand("JSON, a table or the template; - for standard input.", metavar="FILE"),
    ],
    dry_run: DryRun = False,
    expected_position: Annotated[
        int | None,
        option("Refuse if a stream has a later event.", metavar="N"),
    ] = None,
    network: Annotated[
        str | None,
        option("For rows that name none.", metavar="ID"),
    ] = None,
    decimal: DecimalMark = None,
    sheet: options.Sheets = None,
    column: options.Columns = None,
    value: options.Values = None,
    fill_down: options.FillDown = None,
    skip_rows: options.SkipRows = None,
    read_rows: options.ReadRows = None,
    forget: options.Forget = False,
    earlier: Annotated[
        Earlier | None,
        option(
            "Where a row of the template has got another year: its earlier entry was wrong, "
            "or stays."
        ),
    ] = None,
    db: Db = None,
    as_json: Json = False,
) -> None:
    """Record a file of events, whole or not at all."""
    told: Any = {"network": network, "decimal": decimal, "sheet": sheet, "column": column}
    told |= {"value": value, "skip_rows": skip_rows, "read_rows": read_rows, "forget": forget}
    told |= {"earlier": earlier}
    submit(db, file, "events", dry_run, as_json, expected_position, fill_down=fill_down, **told)


@contextmanager
def progress() -> Iterator[Callable[[int], None] | None]:
    """Yields a function that shows how many rows have been read, or None without a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console

    def working(rows: int) -> str:
        return say("Working: {n:,} rows read", n=rows).to(language())

    with Console(stderr=True).status(Text("Reading").to(language())) as status:
        yield lambda rows: status.update(working(rows))


def submit(
    db: str | None,
    file: Any,
    kind: str,
    dry_run: bool,
    as_json: bool,
    expected: int | None = None,
    **told: Any,
) -> None:
    with open_ledger(db) as ledger, progress() as report:
        events = ledger.read_file(file, kind, progress=report, **told)
        receipt = (ledger.preview if dry_run else ledger.record)(events, expected_position=expected)
    conclude(receipt, as_json)


def conclude(receipt: answers.Receipt, as_json: bool) -> None:
    """Prints a receipt or a preview."""
    if as_json or isinstance(receipt, answers.Preview):
        (print_json if as_json else show)(receipt)
        return
    if receipt.waiting:
        tell(listed(receipt.notes, "\n"))
        return
    known = say(
        "; {n} left out",
        n=plural("{count:,} duplicate", "{count:,} duplicates", receipt.duplicates),
    )
    tell(
        "Recorded {events}{known}. The log ends at position {position}.",
        events=plural("{count:,} event", "{count:,} events", receipt.recorded),
        known=known if receipt.duplicates else "",
        position=receipt.position,
    )
    if receipt.control:
        show_control(receipt.control)
    for note in receipt.notes:
        tell("Note: {note}", note=note)


def write_file(file: str, make: Callable[[], bytes], ending: str = ".xlsx") -> None:
    if not file.lower().endswith(ending):
        raise InvalidQuestion(
            "{file}: the name must end in {ending}. For CSV, add {csv} to a question.",
            file=file,
            ending=ending,
            csv=Option("csv"),
        )
    content = make()
    with writing(file, EXPORT_MARK) as out:
        out.write(content)
    tell("Wrote {file}.", file=file)


@app.command(rich_help_panel=RECORD)
def template(
    file: Workbook = "vorlage.xlsx",
    network: Annotated[str | None, typer.Option(metavar="ID")] = None,
    sector: Literal["electricity", "gas"] = "electricity",
    period: int = 4,
    kind: Annotated[
        str,
        option("For an import instead, such as assets or load.", metavar="KIND"),
    ] = "events",
    year: Annotated[
        int | None,
        option("Of a load. Default: the last.", metavar="YEAR"),
    ] = None,
) -> None:
    """Write a German workbook to fill in: a network, its decision and its yearly figures."""
    from regledger.reports.workbook.import_templates import template_for

    write_file(file, lambda: template_for(kind, network, sector, period, year))


@app.command(rich_help_panel=RECORD)
def export(
    network: NetworkId,
    file: Workbook,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    position: Position = None,
    assume: Assume = None,
    scenario: Scenario = None,
    db: Db = None,
) -> None:
    """Write a network as a workbook whose cells hold live formulas."""
    when: Any = {"as_of": as_of, "known_at": known_at, "position": position}
    when |= {"language": CHOSEN.get() or "de", "scenario": scenario}
    with open_ledger(db) as ledger:
        write_file(file, lambda: ledger.workbook(network, assume=assumed(ledger, assume), **when))


def typed_number(text: str, mark: Mark | None = None) -> str:
    """Rewrites a number with a decimal comma or a percent sign: "0,95" and "95%" become "0.95".

    Text that cannot be read in exactly one way is returned as it is. A point is a decimal point,
    unless `mark` says otherwise. A German may mean 20.000 as twenty thousand, and is warned.
    """
    from regledger.files.values import read_number

    if not mark and re.fullmatch(r"-?[1-9][0-9]{0,2}\.[0-9]{3}", text):
        tell(
            "The point in {typed} is read as a decimal point. For thousands, write {whole}.",
            typed=text,
            whole=text.replace(".", ""),
            is_fault=True,
        )
    with suppress(ValueError):
        return f"{read_number(text, mark):f}" if mark or "," in text or "%" in text else text
    return text


def draft(stream: str, event_type: str, day: str | None, **data: Any) -> Submitted:
    """Returns an event made from a command's arguments. It is from no file, so it has no place."""
    given = {name: value for name, value in data.items() if value is not None}
    envelope = {"stream": stream, "type": event_type, "occurred_on": day or clock.today()}
    return Submitted("", {**envelope, "data": given})


def record_one(db: str | None, event: Submitted, dry_run: bool, as_json: bool) -> None:
    with open_ledger(db) as ledger:
        conclude((ledger.preview if dry_run else ledger.record)(event), as_json)


@app.command(rich_help_panel=RECORD)
def book(
    network: NetworkId,
    for_year: Annotated[int, operand("The approved year.", metavar="YEAR")],
    into: Annotated[
        int,
        option("A later year that is still open.", metavar="YEAR"),
    ],
    amount: Annotated[
        str | None,
        option("By default, all that is unrecovered.", metavar="NUMBER"),
    ] = None,
    for_network: Annotated[
        str | None,
        option("If the year is of a network taken over.", metavar="ID"),
    ] = None,
    occurred_on: Day = None,
    dry_run: DryRun = False,
    db: Db = None,
    as_json: Json = False,
) -> None:
    """Book money that was decided after a year's approval into an open year's account."""
    amount = amount and typed_number(amount)
    data = {"year": into, "for_year": for_year, "for_network": for_network, "amount": amount}
    record_one(db, draft(network, "unrecovered_booked", occurred_on, **data), dry_run, as_json)
