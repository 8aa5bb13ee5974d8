"""Checks an audit file: its events, that nothing is missing or added, and every figure."""

import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime

from pydantic import BaseModel

from regledger import clock
from regledger.answers.audit import AuditFile, AuditReport, Checkpoint, Discrepancy
from regledger.answers.log import Finding
from regledger.errors import CorruptLedger, NewerLedger, NotFound, escaped, quoted, said
from regledger.events.base import SHARED_STREAMS
from regledger.files.documents import Document
from regledger.law import EARLIER_RULES, RULES_VERSION
from regledger.ledger.audit.comparison import Pair, brief, compare
from regledger.ledger.audit.file import FORMAT, digest, needed_streams
from regledger.ledger.replay import point_over, replayable
from regledger.ledger.verification import MAX_FINDINGS, rewritten
from regledger.store import chain
from regledger.store.chain import Row
from regledger.version import RELEASE
from regledger.words import Sentence, Text, reworded, say, worded

# Files of these rules versions did not yet hold the streams of networks that were taken over.
_WITHOUT_GIVERS = ("1", "2")
_MISSING = Text("is missing")
_CHANGED = Text("was changed")
_ADDED = Text("was added")


class _Heading(BaseModel):
    format: str
    release: str


def check_audit_file(
    file: AuditFile | str | os.PathLike[str], checkpoint: Checkpoint | None = None
) -> AuditReport:
    """Computes an audit file's hashes and figures again.

    All is well only if the answer's `figures_confirmed` is true. `intact` says less: it is also
    true if the events are sound but an earlier release worked out other figures from them, or if
    the checkpoint cannot vouch for them. `amounts_confirmed` says whether the money is the same.
    """
    if not isinstance(file, AuditFile):
        document = Document(file, Text("an audit file"))
        _require_known(document.read(_Heading))
        file = document.read(AuditFile)
    _require_known(file)
    rows = [Row(**dict(event)) for event in file.events]
    findings = sorted(_bad_events(file, rows), key=lambda finding: finding.position or 0)
    compared: list[Pair] = []
    ends: dict[str, int] = {}
    if not findings:
        try:
            entries = list(map(replayable, sorted(rows)))
            point = point_over(entries, file.network, file.position, file.today, file.as_of)
            ends = needed_streams(point, file.network)
            compared = list(compare(file, point))
            compared += _without_givers(file, ends)
            findings += (*_bad_streams(file, ends), *_bad_times(file, rows, checkpoint))
        except (CorruptLedger, NotFound) as error:
            findings.append(
                _finding(say("The events cannot be replayed: {cause}", cause=said(error)))
            )
    actual_digest = digest(file)
    is_sealed = actual_digest == file.digest
    rule_changes = []
    for pair in (pair for pair in compared if not pair.agrees):
        figure = say(reworded(escaped(pair.path), escaped(worded("de", pair.path))))
        stated, computed = brief(pair.stated), brief(pair.computed)
        if is_sealed and pair.rules_version in EARLIER_RULES:
            rule_changes.append(
                Discrepancy(
                    figure=figure,
                    stated=stated,
                    computed=computed,
                    rules_version=pair.rules_version,
                    is_wording=pair.is_wording,
                )
            )
        else:
            findings.append(_finding(_difference(figure, stated, computed)))
    findings += _unknown_rules(file, compared)
    if not is_sealed:
        findings.append(
            _finding(say("The file's heading, chains or figures do not match its digest."))
        )
    unvouched: list[Sentence] = []
    if checkpoint:
        findings += _checkpoint_findings(checkpoint, file, ends, unvouched)
    warnings: list[str] = [*unvouched]
    if file.rules_version in EARLIER_RULES:
        warnings.append(
            say(
                "The file was written under the earlier rules {rules}. Calculations that "
                "files hold only since then were not looked for.",
                rules=quoted(file.rules_version),
            )
        )
    moved = [change for change in rule_changes if not change.is_wording]
    return AuditReport(
        intact=not findings,
        figures_confirmed=not (findings or rule_changes or unvouched),
        amounts_confirmed=not (findings or moved or unvouched),
        network=file.network,
        position=file.position,
        rules_version=RULES_VERSION,
        digest=actual_digest,
        events=len(rows),
        figures=sum(pair.stated is not None for pair in compared),
        findings=findings[:MAX_FINDINGS],
        rule_changes=rule_changes,
        warnings=warnings,
    )


def _require_known(file: AuditFile | _Heading) -> None:
    if file.format != FORMAT:
        raise NewerLedger(
            "The file has the format {format} of regledger {theirs}. This is regledger "
            "{ours}, which reads {known}.",
            format=quoted(file.format),
            theirs=quoted(file.release),
            ours=RELEASE,
            known=quoted(FORMAT),
        )


def _finding(message: Sentence, position: int | None = None, stream: str | None = None) -> Finding:
    return Finding(position=position, stream=stream, message=message)


def _difference(figure: Sentence, stated: str | None, computed: str | None) -> Sentence:
    claim = (
        _MISSING
        if stated is None
        else say(
            "is stated as {value}",
            value=quoted(stated),
            shown=stated if isinstance(stated, Sentence) else quoted(stated),
        )
    )
    return say(
        "{figure} {claim}, and the events give {computed}.",
        figure=figure,
        claim=claim,
        computed=computed or Text("none"),
    )


def _bad_event(position: int, stream: str, what: Text) -> Finding:
    message = say(
        "Event {position} in {stream} {what}.", position=position, stream=quoted(stream), what=what
    )
    return _finding(message, position, stream)


def _bad_stream(stream: str, what: Text) -> Finding:
    message = say("The stream {stream} {what}.", stream=quoted(stream), what=what)
    return _finding(message, None, stream)


def _bad_events(file: AuditFile, rows: Sequence[Row]) -> Iterator[Finding]:
    """Yields a finding for each event that is missing, changed or added, by the file's chains."""
    unclaimed = Counter(rows)
    by_position: dict[int, list[Row]] = {}
    for row in rows:
        by_position.setdefault(row.position, []).append(row)
    for stream, links in file.chains.items():
        tip = chain.Tip()
        for sequence, (position, listed) in enumerate(links, 1):
            candidates = by_position.pop(position, [])
            sound = [
                r
                for r in candidates
                if (r.stream, r.hash) == (stream, listed) and not chain.fault(r, tip)
            ]
            if not sound:
                yield _bad_event(position, stream, _CHANGED if candidates else _MISSING)
            unclaimed.subtract((sound or candidates)[:1])
            tip = chain.Tip(sequence, listed)
    yield from (_bad_event(row.position, row.stream, _ADDED) for row in unclaimed.elements())


def _without_givers(file: AuditFile, ends: Mapping[str, int]) -> Iterator[Pair]:
    """Yields a difference for each giver's stream that a file of rules 1 or 2 lacks.

    Such a file is complete by its own rules, although today's rules cannot replay it. So the
    missing stream is reported as a change of rules, and not as damage.
    """
    for stream in sorted(ends.keys() - file.chains.keys() - {*SHARED_STREAMS}):
        if file.rules_version in _WITHOUT_GIVERS:
            path = say("The stream {stream}", stream=stream)
            yield Pair(path, None, say("needed"), file.rules_version)


def _bad_streams(file: AuditFile, ends: Mapping[str, int]) -> Iterator[Finding]:
    """Yields a finding for each stream that is missing, not needed, or longer than needed."""
    for stream in sorted(ends.keys() - file.chains.keys()):
        if file.rules_version not in _WITHOUT_GIVERS or stream in SHARED_STREAMS:
            yield _bad_stream(stream, _MISSING)
    for stream, links in file.chains.items():
        if stream not in ends:
            yield _bad_stream(stream, _ADDED)
        elif late := [position for position, _ in links if position > ends[stream]]:
            yield _bad_event(late[0], stream, _ADDED)


def _bad_times(file: AuditFile, rows: list[Row], kept: Checkpoint | None) -> Iterator[Finding]:
    """Yields a finding if the events are out of order, or the file's day does not fit them."""
    if rows != sorted(rows) or any(links != sorted(links) for links in file.chains.values()):
        yield _finding(say("The events are not in the order of the log."))
    # The file's day is that of the event at the file's position. That event may be another
    # network's, and then the file's last event only gives the earliest possible day.
    last = max(rows)
    stamp, is_exact = last.recorded_at, last.position == file.position
    if kept and any(
        head.position == file.position == kept.position for head in kept.streams.values()
    ):
        stamp, is_exact = kept.recorded_at, True
    try:
        day = file.as_of or clock.day_of(datetime.fromisoformat(stamp))
    except (ValueError, OverflowError):
        raise CorruptLedger("{stamp} is not a time.", stamp=quoted(stamp)) from None
    if file.today < day or (file.today > day and (file.as_of or is_exact)):
        yield _finding(
            say("The file's day is stated as {stated}, and was {day}.", stated=file.today, day=day)
        )


def _unknown_rules(file: AuditFile, compared: Sequence[Pair]) -> Iterator[Finding]:
    releases = {**EARLIER_RULES, RULES_VERSION: (RELEASE,)}
    newer = Text("If a newer release wrote the file, check it with that one.")
    named = {file.rules_version, *(pair.rules_version for pair in compared)}
    for rules in sorted(named - releases.keys()):
        yield _finding(
            say(
                "No release up to {release} has had the rules {rules}. {newer}",
                release=RELEASE,
                rules=quoted(rules),
                newer=newer,
            )
        )
    if file.release not in releases.get(file.rules_version, [file.release]):
        yield _finding(
            say(
                "The release {release} is not known to have had the rules {rules}. {newer}",
                release=quoted(file.release),
                rules=quoted(file.rules_version),
                newer=newer,
            )
        )


def _checkpoint_findings(
    kept: Checkpoint, file: AuditFile, ends: Mapping[str, int], unvouched: list[Sentence]
) -> Iterator[Finding]:
    """Yields a finding for each stream of the file that contradicts a checkpoint.

    For a stream that the checkpoint does not cover to its end, it adds a sentence to `unvouched`.
    """
    for stream, links in file.chains.items():
        head = kept.streams.get(stream)
        last = ends.get(stream, file.position)
        # The checkpoint of a token for some networks lacks a giver that was taken over only later.
        is_covered = head or stream == file.network or stream in SHARED_STREAMS
        since = [p for p, _ in links if p > (head.position if head else 0)] if is_covered else []
        if head and head.position <= last and (head.position, head.hash) not in links:
            yield rewritten(stream, head)
        elif since and since[0] <= kept.position:
            message = say(
                "The checkpoint of position {kept} does not know event {position} in "
                "{stream}: it was added, or the checkpoint is another ledger's or token's.",
                kept=kept.position,
                position=since[0],
                stream=quoted(stream),
            )
            yield _finding(message, since[0], stream)
        elif last < file.position:
            # This is a giver whose transfer was retracted. Its events bear only on a rolled-forward
            # cap, which is recorded in the network's own stream.
            continue
        elif links and (not head or head.position != links[-1][0]):
            is_behind = head and head.position < links[-1][0]
            reach = (
                say("only up to event {last}", last=head.position)
                if head and is_behind
                else say("not at all")
            )
            unvouched.append(
                say(
                    "The checkpoint vouches for {stream} {reach}.",
                    stream=quoted(stream),
                    reach=reach,
                )
            )
