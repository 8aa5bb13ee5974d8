"""Checking a ledger, handing a network to its auditor, and keeping copies."""

from typing import Annotated

import typer

import regledger
from regledger import CorruptLedger, Ledger, answers
from regledger.cli.common import (
    AsOf,
    Db,
    Json,
    KnownAt,
    NetworkId,
    Position,
    app,
    open_ledger,
    print_json,
)
from regledger.cli.speech import help_text, option, tell
from regledger.files.documents import Document, writing
from regledger.words import Option, Sentence, Text, listed, plural, say

CHECK = help_text("Check and keep")
_NOT_CONFIRMED, _NOT_VOUCHED = 3, 4
_MOST_CHANGES, _MOST_REWORDINGS = 20, 3
audit = typer.Typer(
    help=help_text("Write a network's audit file, or check one."),
    no_args_is_help=True,
)
app.add_typer(audit, name="audit", rich_help_panel=CHECK)

File = Annotated[str, typer.Argument(metavar="FILE")]
Against = Annotated[
    str | None,
    option("Also compare with a checkpoint.", "--checkpoint", metavar="FILE"),
]


def _checkpoint(file: str | None) -> answers.Checkpoint | None:
    return Document(file, Text("a checkpoint")).read(answers.Checkpoint) if file else None


def _conclude(
    result: answers.Verification | answers.AuditReport, lines: list[Sentence], as_json: bool
) -> None:
    if as_json:
        print_json(result)
    elif result.intact and lines:
        tell(listed(lines, "\n"))
    for warning in result.warnings:
        tell("Warning: {text}", text=warning, is_fault=True)
    if not result.intact:
        messages = (finding.message for finding in result.findings)
        tell(listed([Text("Not intact."), *messages], "\n  "), is_fault=True)
        raise typer.Exit(1)


@app.command(rich_help_panel=CHECK)
def verify(against: Against = None, db: Db = None, as_json: Json = False) -> None:
    """Check the hash chains, the positions and the stored projections. Ends with 0 if intact."""
    with open_ledger(db) as ledger:
        result = ledger.verify(_checkpoint(against))
    kept = Text(" The log continues the checkpoint.")
    intact = say(
        "Intact: {events} in {streams}, and {stored}.{kept}",
        events=plural("{count:,} event", "{count:,} events", result.events),
        streams=plural("{count:,} stream", "{count:,} streams", result.streams),
        stored=plural(
            "{count:,} stored projection", "{count:,} stored projections", result.projections
        ),
        kept=kept if against else "",
    )
    _conclude(result, [intact], as_json)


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
        tell(
            "Rebuilt {networks} at position {position}.",
            networks=plural("{count:,} network", "{count:,} networks", result.networks),
            position=result.position,
        )


def _extent(events: int, position: int) -> Sentence:
    return say(
        "{events} up to position {position}",
        events=plural("{count:,} event", "{count:,} events", events),
        position=position,
    )


def _digest(digest: str) -> Sentence:
    return say("Digest: {digest}", digest=digest)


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
    extent = _extent(len(content.events), content.position)
    tell("Wrote {file}: {extent}.", file=file, extent=extent)
    tell(_digest(content.digest))


@audit.command()
def check(file: File, against: Against = None, as_json: Json = False) -> None:
    """Compute an audit file's hashes and figures again, with no database.

    Ends with 0 if all agrees, with 1 if the file is not intact, and with 3 if its events are
    intact but its figures or notes were made under earlier rules and differ today. With 4, the
    checkpoint is from another time than the file, and cannot vouch for all of it. The first line
    says whether every amount is the same.
    """
    report = regledger.check_audit_file(file, _checkpoint(against))
    lines = [_verdict(report), *_rule_changes(report), _digest(report.digest)]
    _conclude(report, lines, as_json)
    if not report.figures_confirmed:
        raise typer.Exit(_NOT_CONFIRMED if report.rule_changes else _NOT_VOUCHED)


@audit.command()
def trace(file: File, db: Db = None) -> None:
    """Check that this ledger holds an audit file's events, also if its network was moved in."""
    content = Document(file, Text("an audit file")).read(answers.AuditFile)
    _conclude(regledger.check_audit_file(content), [], as_json=False)
    with open_ledger(db) as ledger:
        lacking = ledger.lacks(content)
    if lacking:
        raise CorruptLedger(
            "This ledger lacks {count:,} of the file's events. The first is event {position}.",
            count=len(lacking),
            position=lacking[0],
        )
    tell("This ledger holds every event of the file's networks.")


def _verdict(report: answers.AuditReport) -> Sentence:
    """Returns the first line about an intact file. It says whether the money is the same."""
    extent = _extent(report.events, report.position)
    if report.figures_confirmed:
        return say(
            "Intact: every amount is confirmed. {extent}; {values} computed again.",
            extent=extent,
            values=plural("{count:,} value", "{count:,} values", report.figures),
        )
    if not report.amounts_confirmed and all(each.is_wording for each in report.rule_changes):
        return say(
            "Not confirmed: every amount follows from the {extent}, but the checkpoint cannot "
            "vouch for all of those. Export the file at the checkpoint's position.",
            extent=extent,
        )
    if report.amounts_confirmed:
        return say(
            "Amounts confirmed: every amount comes out the same today, and the {extent} are "
            "intact. Only notes, titles or deadlines differ under the earlier rules.",
            extent=extent,
        )
    return say(
        "Not confirmed: the amounts differ between earlier rules and today's, in {values}. The "
        "{extent} are intact. Check the file with the release that wrote it.",
        extent=extent,
        values=plural(
            "{count:,} value",
            "{count:,} values",
            sum(not change.is_wording for change in report.rule_changes),
        ),
    )


def _rule_changes(report: answers.AuditReport) -> list[Sentence]:
    """Returns a line for each of the first differences. Amounts come before wording."""
    changes = sorted(report.rule_changes, key=lambda change: change.is_wording)
    most = _MOST_REWORDINGS if report.amounts_confirmed else _MOST_CHANGES
    lines = [
        say(
            "  {figure} is stated as {stated} under the rules {then}, "
            "and is {computed} under {now}.",
            figure=change.figure,
            stated=repr(change.stated),
            then=change.rules_version,
            computed=repr(change.computed),
            now=report.rules_version,
        )
        for change in changes[:most]
    ]
    if len(changes) > most:
        lines.append(say("  {json} lists them all.", json=Option("json")))
    return lines


def _report_copy(verb: Text, result: answers.Backup, as_json: bool) -> None:
    if as_json:
        print_json(result)
    else:
        tell(
            "{verb} {events} and {tokens}.",
            verb=verb,
            events=plural("{count:,} event", "{count:,} events", result.events),
            tokens=plural("{count:,} token", "{count:,} tokens", result.tokens),
        )


@app.command(rich_help_panel=CHECK)
def backup(file: File, db: Db = None, as_json: Json = False) -> None:
    """Write the whole ledger to one file. It may be in use meanwhile."""
    with open_ledger(db) as ledger:
        _report_copy(Text("Saved"), ledger.backup(file), as_json)


@app.command(rich_help_panel=CHECK)
def restore(
    file: File,
    future_times: Annotated[
        bool,
        option("Accept events stamped in the future.", "--future-times"),
    ] = False,
    db: Db = None,
    as_json: Json = False,
) -> None:
    """Fill a new ledger from a backup, with positions, times and hashes unchanged."""
    with Ledger.init(db, empty=True) as ledger:
        _report_copy(Text("Restored"), ledger.restore(file, future_times=future_times), as_json)
