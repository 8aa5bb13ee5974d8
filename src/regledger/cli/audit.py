"""Checking a ledger, handing a network to its auditor, and keeping copies."""

from typing import Annotated

import typer

import regledger
from regledger import Ledger, answers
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
from regledger.cli.speech import counted, option, tell, w
from regledger.files.documents import Document, writing
from regledger.words import Option, Sentence, Text, listed, say

CHECK = w("Check and keep", "Prüfen und sichern")
_NOT_CONFIRMED, _NOT_VOUCHED = 3, 4
_MOST_CHANGES, _MOST_REWORDINGS = 20, 3
audit = typer.Typer(
    help=w(
        "Write a network's audit file, or check one.",
        "Die Prüfdatei eines Netzes schreiben oder prüfen.",
    ),
    no_args_is_help=True,
)
app.add_typer(audit, name="audit", rich_help_panel=CHECK)

File = Annotated[str, typer.Argument(metavar="FILE")]
Against = Annotated[
    str | None,
    option(
        "Also compare with a checkpoint.",
        "Auch mit einem Prüfpunkt vergleichen.",
        "--checkpoint",
        metavar="FILE",
    ),
]


def _checkpoint(file: str | None) -> answers.Checkpoint | None:
    return (
        Document(file, Text("a checkpoint", "als Prüfpunkt lesbar")).read(answers.Checkpoint)
        if file
        else None
    )


def _conclude(
    result: answers.Verification | answers.AuditReport, lines: list[Sentence], as_json: bool
) -> None:
    if as_json:
        print_json(result)
    elif result.intact:
        tell(listed(lines, "\n"))
    for warning in result.warnings:
        tell("Warning: {text}", "Warnung: {text}", text=warning, is_fault=True)
    if not result.intact:
        messages = (finding.message for finding in result.findings)
        tell(listed([Text("Not intact.", "Nicht unversehrt."), *messages], "\n  "), is_fault=True)
        raise typer.Exit(1)


@app.command(rich_help_panel=CHECK)
def verify(against: Against = None, db: Db = None, as_json: Json = False) -> None:
    """Check the hash chains, the positions and the stored projections. Ends with 0 if intact."""
    with open_ledger(db) as ledger:
        result = ledger.verify(_checkpoint(against))
    kept = Text(" The log continues the checkpoint.", " Das Journal setzt den Prüfpunkt fort.")
    intact = say(
        "Intact: {events} in {streams}, and {stored}.{kept}",
        "Unversehrt: {events}, {streams} und {stored}.{kept}",
        events=counted(result.events, "event"),
        streams=counted(result.streams, "stream"),
        stored=counted(result.projections, "stored projection"),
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
            "{networks} zur Position {position} neu aufgebaut.",
            networks=counted(result.networks, "network"),
            position=result.position,
        )


def _extent(events: int, position: int) -> Sentence:
    return say(
        "{events} up to position {position}",
        "{events} bis Position {position}",
        events=counted(events, "event"),
        position=position,
    )


def _digest(digest: str) -> Sentence:
    return say("Digest: {digest}", "Prüfsumme: {digest}", digest=digest)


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
    tell("Wrote {file}: {extent}.", "{file} geschrieben: {extent}.", file=file, extent=extent)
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


def _verdict(report: answers.AuditReport) -> Sentence:
    """Returns the first line about an intact file. It says whether the money is the same."""
    extent = _extent(report.events, report.position)
    if report.figures_confirmed:
        return say(
            "Intact: every amount is confirmed. {extent}; {values} computed again.",
            "Unversehrt: Alle Beträge sind bestätigt. {extent}; {values} nachgerechnet.",
            extent=extent,
            values=counted(report.figures, "value"),
        )
    if not report.amounts_confirmed and all(each.is_wording for each in report.rule_changes):
        return say(
            "Not confirmed: every amount follows from the {extent}, but the checkpoint cannot "
            "vouch for all of those. Export the file at the checkpoint's position.",
            "Nicht bestätigt: Alle Beträge folgen aus der Datei ({extent}), aber der Prüfpunkt "
            "deckt nicht alle Ereignisse ab. Exportieren Sie die Datei zu seiner Position.",
            extent=extent,
        )
    if report.amounts_confirmed:
        return say(
            "Amounts confirmed: every amount comes out the same today, and the {extent} are "
            "intact. Only notes, titles or deadlines differ under the earlier rules.",
            "Beträge bestätigt: Jeder Betrag ergibt sich heute genauso, und die Datei ist "
            "unversehrt ({extent}). Nach den früheren Regeln weichen nur Hinweise, Titel "
            "oder Fristen ab.",
            extent=extent,
        )
    return say(
        "Not confirmed: the amounts differ between earlier rules and today's, in {values}. The "
        "{extent} are intact. Check the file with the release that wrote it.",
        "Nicht bestätigt: Die Beträge nach früheren und heutigen Regeln weichen voneinander ab "
        "({values}). Die Datei ist unversehrt ({extent}). Prüfen Sie sie mit der Version, die sie "
        "geschrieben hat.",
        extent=extent,
        values=counted(sum(not change.is_wording for change in report.rule_changes), "value"),
    )


def _rule_changes(report: answers.AuditReport) -> list[Sentence]:
    """Returns a line for each of the first differences. Amounts come before wording."""
    changes = sorted(report.rule_changes, key=lambda change: change.is_wording)
    most = _MOST_REWORDINGS if report.amounts_confirmed else _MOST_CHANGES
    lines = [
        say(
            "  {figure} is stated as {stated} under the rules {then}, "
            "and is {computed} under {now}.",
            "  {figure:name}: angegeben {stated} nach den Regeln {then}, "
            "berechnet {computed} nach {now}.",
            figure=change.figure,
            stated=repr(change.stated),
            then=change.rules_version,
            computed=repr(change.computed),
            now=report.rules_version,
        )
        for change in changes[:most]
    ]
    if len(changes) > most:
        lines.append(say("  {json} lists them all.", "  {json} nennt alle.", json=Option("json")))
    return lines


def _report_copy(verb: Text, result: answers.Backup, as_json: bool) -> None:
    if as_json:
        print_json(result)
    else:
        tell(
            "{verb} {events} and {tokens}.",
            "{events} und {tokens} {verb}.",
            verb=verb,
            events=counted(result.events, "event"),
            tokens=counted(result.tokens, "token"),
        )


@app.command(rich_help_panel=CHECK)
def backup(file: File, db: Db = None, as_json: Json = False) -> None:
    """Write the whole ledger to one file. It may be in use meanwhile."""
    with open_ledger(db) as ledger:
        _report_copy(Text("Saved", "gesichert"), ledger.backup(file), as_json)


@app.command(rich_help_panel=CHECK)
def restore(
    file: File,
    future_times: Annotated[
        bool,
        option(
            "Accept events stamped in the future.",
            "Ereignisse mit künftigem Zeitstempel annehmen.",
            "--future-times",
        ),
    ] = False,
    db: Db = None,
    as_json: Json = False,
) -> None:
    """Fill a new ledger from a backup, with positions, times and hashes unchanged."""
    with Ledger.init(db, empty=True) as ledger:
        _report_copy(
            Text("Restored", "wiederhergestellt"),
            ledger.restore(file, future_times=future_times),
            as_json,
        )
