"""Checking a ledger, handing a network to its auditor, and keeping copies."""

import sys
from typing import Annotated

import typer

from regledger import Ledger, answers, check_audit_file
from regledger.cli.common import (
    AsOf,
    Db,
    Json,
    KnownAt,
    NetworkId,
    Position,
    app,
    counted,
    open_ledger,
    print_json,
)
from regledger.files.documents import Document, writing

CHECK = "Check and keep"
_NOT_CONFIRMED, _NOT_VOUCHED = 3, 4
_MOST_CHANGES = 20
audit = typer.Typer(help="Write a network's audit file, or check one.", no_args_is_help=True)
app.add_typer(audit, name="audit", rich_help_panel=CHECK)

File = Annotated[str, typer.Argument(metavar="FILE")]
Against = Annotated[
    str | None, typer.Option("--checkpoint", metavar="FILE", help="Also compare with a checkpoint.")
]


def _checkpoint(file: str | None) -> answers.Checkpoint | None:
    return Document(file, "a checkpoint").read(answers.Checkpoint) if file else None


def _conclude(result: answers.Verification | answers.AuditReport, text: str, as_json: bool) -> None:
    if as_json:
        print_json(result)
    elif result.intact:
        print(text)
    for warning in result.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    if not result.intact:
        messages = (finding.message for finding in result.findings)
        print("Not intact.", *messages, sep="\n  ", file=sys.stderr)
        raise typer.Exit(1)


@app.command(rich_help_panel=CHECK)
def verify(against: Against = None, db: Db = None, as_json: Json = False) -> None:
    """Check the hash chains, the positions and the stored projections. Ends with 0 if intact."""
    with open_ledger(db) as ledger:
        result = ledger.verify(_checkpoint(against))
    events, streams = counted(result.events, "event"), counted(result.streams, "stream")
    stored = counted(result.projections, "stored projection")
    kept = " The log continues the checkpoint." if against else ""
    _conclude(result, f"Intact: {events} in {streams}, and {stored}.{kept}", as_json)


@app.command(rich_help_panel=CHECK)
def checkpoint(db: Db = None, as_json: Json = True) -> None:
    """Print the head of every chain as JSON, to be kept elsewhere."""
    with open_ledger(db) as ledger:
        print_json(ledger.checkpoint())


@app.command(rich_help_panel=CHECK)
def rebuild(db: Db = None, as_json: Json = False) -> None:
    """Make the stored projections again from the log."""
    with open_ledger(db) as ledger:
        result = ledger.rebuild()
    if as_json:
        print_json(result)
    else:
        print(f"Rebuilt {counted(result.networks, 'network')} at position {result.position}.")


@audit.command()
def export(
    network: NetworkId,
    file: File,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    position: Position = None,
    db: Db = None,
) -> None:
    """Write a network's figures, with every event behind them, to one file."""
    with open_ledger(db) as ledger:
        content = ledger.audit_file(network, as_of=as_of, known_at=known_at, position=position)
    with writing(file, content.format) as out:
        out.write(content.model_dump_json(indent=1).encode() + b"\n")
    print(
        f"Wrote {file}: {counted(len(content.events), 'event')} up to position {content.position}."
    )
    print(f"Digest: {content.digest}")


@audit.command()
def check(file: File, against: Against = None, as_json: Json = False) -> None:
    """Compute an audit file's hashes and figures again, with no database.

    Ends with 0 if all agrees, with 1 if the file is not intact, and with 3 if its events are
    intact but its figures were made under earlier rules and differ today. With 4, the checkpoint
    is from another time than the file, and cannot vouch for all of it.
    """
    report = check_audit_file(file, _checkpoint(against))
    extent = f"{counted(report.events, 'event')} up to position {report.position}"
    changes = report.rule_changes
    if report.figures_confirmed:
        lines = [f"Intact: {extent}; {counted(report.figures, 'value')} computed again."]
    elif not changes:
        lines = [
            f"Not confirmed: the figures follow from the {extent}, but the checkpoint cannot vouch "
            "for all of those. Export the file at the checkpoint's position."
        ]
    else:
        lines = [
            f"Not confirmed: the {extent} are intact, but earlier rules and today's differ in "
            f"{counted(len(changes), 'value')}. Check the file with the release that wrote them.",
            *(
                f"  {change.figure} is stated as {change.stated!r} under the rules "
                f"{change.rules_version}, and is {change.computed!r} under {report.rules_version}."
                for change in changes[:_MOST_CHANGES]
            ),
        ]
        if len(changes) > _MOST_CHANGES:
            lines.append("  --json lists them all.")
    _conclude(report, "\n".join([*lines, f"Digest: {report.digest}"]), as_json)
    if not report.figures_confirmed:
        raise typer.Exit(_NOT_CONFIRMED if changes else _NOT_VOUCHED)


def _report_copy(verb: str, result: answers.Backup, as_json: bool) -> None:
    if as_json:
        print_json(result)
    else:
        print(f"{verb} {counted(result.events, 'event')} and {counted(result.tokens, 'token')}.")


@app.command(rich_help_panel=CHECK)
def backup(file: File, db: Db = None, as_json: Json = False) -> None:
    """Write the whole ledger to one file. It may be in use meanwhile."""
    with open_ledger(db) as ledger:
        _report_copy("Saved", ledger.backup(file), as_json)


@app.command(rich_help_panel=CHECK)
def restore(
    file: File,
    future_times: Annotated[
        bool, typer.Option("--future-times", help="Accept events stamped in the future.")
    ] = False,
    db: Db = None,
    as_json: Json = False,
) -> None:
    """Fill a new ledger from a backup, with positions, times and hashes unchanged."""
    with Ledger.init(db, empty=True) as ledger:
        _report_copy("Restored", ledger.restore(file, future_times=future_times), as_json)
