"""Checks an audit file: its events, that nothing is missing or added, and every figure."""

import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime

from pydantic import BaseModel

from regledger import clock
from regledger.answers.audit import AuditFile, AuditReport, Checkpoint, Discrepancy
from regledger.answers.log import Finding
from regledger.errors import CorruptLedger, NewerLedger, NotFound, escaped, quoted
from regledger.events.base import EVENT_TYPES, SHARED_STREAMS
from regledger.events.envelope import plain
from regledger.files.documents import Document
from regledger.law import EARLIER_RULES, RULES_VERSION
from regledger.ledger.audit.comparison import Pair, brief, compare
from regledger.ledger.audit.file import FORMAT, digest, needed_streams
from regledger.ledger.verification import MAX_FINDINGS, rewritten
from regledger.projections.entries import Entry, decode
from regledger.projections.point import Point
from regledger.store import chain
from regledger.store.chain import Row
from regledger.version import RELEASE

_WITHOUT_GIVERS = ("1", "2")


class _Heading(BaseModel):
    format: str
    release: str


def check_audit_file(
    file: AuditFile | str | os.PathLike[str], checkpoint: Checkpoint | None = None
) -> AuditReport:
    """Computes an audit file's hashes and figures again.

    All is well only where the answer's `figures_confirmed` is true. `intact` alone also holds for
    sound events whose figures an earlier release worked out differently, or for which the
    checkpoint cannot vouch.
    """
    if not isinstance(file, AuditFile):
        document = Document(file, "an audit file")
        _require_known(document.read(_Heading))
        file = document.read(AuditFile)
    _require_known(file)
    rows = [Row(**dict(event)) for event in file.events]
    findings = sorted(_bad_events(file, rows), key=lambda finding: finding.position or 0)
    compared: list[Pair] = []
    ends: dict[str, int] = {}
    if not findings:
        try:
            point = _point(file, list(map(_replayable, sorted(rows))))
            ends = needed_streams(point, file.network)
            compared = list(compare(file, point))
            compared += _without_givers(file, ends)
            findings += (*_bad_streams(file, ends), *_bad_times(file, rows, checkpoint))
        except (CorruptLedger, NotFound) as error:
            findings.append(_finding(f"The events cannot be replayed: {error}"))
    actual_digest = digest(file)
    is_sealed = actual_digest == file.digest
    rule_changes = []
    for pair in (pair for pair in compared if not pair.agrees):
        figure, stated, computed = escaped(pair.path), brief(pair.stated), brief(pair.computed)
        if is_sealed and pair.rules_version in EARLIER_RULES:
            rule_changes.append(
                Discrepancy(
                    figure=figure,
                    stated=stated,
                    computed=computed,
                    rules_version=pair.rules_version,
                )
            )
        else:
            said = "is missing" if stated is None else f"is stated as {quoted(stated)}"
            findings.append(_finding(f"{figure} {said}, and the events give {computed or 'none'}."))
    findings += _unknown_rules(file, compared)
    if not is_sealed:
        findings.append(_finding("The file's heading, chains or figures do not match its digest."))
    unvouched: list[str] = []
    if checkpoint:
        findings += _against(checkpoint, file, ends, unvouched)
    warnings = unvouched.copy()
    if file.rules_version in EARLIER_RULES:
        warnings.append(
            f"The file was written under the earlier rules {file.rules_version!r}. Calculations "
            "that files hold only since then were not looked for."
        )
    return AuditReport(
        intact=not findings,
        figures_confirmed=not (findings or rule_changes or unvouched),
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
            f"The file has the format {quoted(file.format)} of regledger {quoted(file.release)}. "
            f"This is regledger {RELEASE}, which reads {FORMAT!r}."
        )


def _finding(message: str, position: int | None = None, stream: str | None = None) -> Finding:
    return Finding(position=position, stream=stream, message=message)


def _bad_events(file: AuditFile, rows: Sequence[Row]) -> Iterator[Finding]:
    def bad(position: int, stream: str, what: str) -> Finding:
        return _finding(f"Event {position} in {quoted(stream)} {what}.", position, stream)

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
                yield bad(position, stream, "was changed" if candidates else "is missing")
            unclaimed.subtract((sound or candidates)[:1])
            tip = chain.Tip(sequence, listed)
    yield from (bad(row.position, row.stream, "was added") for row in unclaimed.elements())


def _without_givers(file: AuditFile, ends: Mapping[str, int]) -> Iterator[Pair]:
    """Such a file is whole by its own rules, and today's cannot replay it."""
    for stream in sorted(ends.keys() - file.chains.keys() - {*SHARED_STREAMS}):
        if file.rules_version in _WITHOUT_GIVERS:
            yield Pair(f"The stream {stream}", None, "needed", file.rules_version)


def _bad_streams(file: AuditFile, ends: Mapping[str, int]) -> Iterator[Finding]:
    for stream in sorted(ends.keys() - file.chains.keys()):
        if file.rules_version not in _WITHOUT_GIVERS or stream in SHARED_STREAMS:
            yield _finding(f"The stream {quoted(stream)} is missing.", None, stream)
    for stream, links in file.chains.items():
        if stream not in ends:
            yield _finding(f"The stream {quoted(stream)} was added.", None, stream)
        elif late := [position for position, _ in links if position > ends[stream]]:
            yield _finding(f"Event {late[0]} in {quoted(stream)} was added.", late[0], stream)


def _bad_times(file: AuditFile, rows: list[Row], kept: Checkpoint | None) -> Iterator[Finding]:
    if rows != sorted(rows) or any(links != sorted(links) for links in file.chains.values()):
        yield _finding("The events are not in the order of the log.")
    # The day is that of the event at the file's position, which may be another network's.
    last = max(rows)
    stamp, is_exact = last.recorded_at, last.position == file.position
    if kept and any(
        head.position == file.position == kept.position for head in kept.streams.values()
    ):
        stamp, is_exact = kept.recorded_at, True
    try:
        day = file.as_of or clock.day_of(datetime.fromisoformat(stamp))
    except (ValueError, OverflowError):
        raise CorruptLedger(f"{quoted(stamp)} is not a time.") from None
    if file.today < day or (file.today > day and (file.as_of or is_exact)):
        yield _finding(f"The file's day is stated as {file.today}, and was {day}.")


def _unknown_rules(file: AuditFile, compared: Sequence[Pair]) -> Iterator[Finding]:
    releases = {**EARLIER_RULES, RULES_VERSION: (RELEASE,)}
    newer = "If a newer release wrote the file, check it with that one."
    named = {file.rules_version, *(pair.rules_version for pair in compared)}
    for rules in sorted(named - releases.keys()):
        yield _finding(f"No release up to {RELEASE} has had the rules {quoted(rules)}. {newer}")
    if file.release not in releases.get(file.rules_version, [file.release]):
        yield _finding(
            f"The release {quoted(file.release)} is not known to have had the rules "
            f"{file.rules_version!r}. {newer}"
        )


def _replayable(row: Row) -> Entry:
    """Anyone can hash a row, so a sound chain does not show that the ledger accepted it."""
    try:
        date.fromisoformat(row.occurred_on)
        entry = decode(row)
        model = EVENT_TYPES[row.type].model_validate(entry.data)
        return Entry(row, entry.data | plain(model))
    except (ValueError, TypeError):
        raise CorruptLedger(f"event {row.position} is not a valid {row.type}.") from None


def _point(file: AuditFile, entries: Sequence[Entry]) -> Point:
    streams: dict[str, list[Entry]] = {}
    for entry in entries:
        if entry.position <= file.position:
            streams.setdefault(entry.row.stream, []).append(entry)
    return Point(
        file.position, file.as_of, file.today, lambda s: streams.get(s, []), lambda: file.chains
    )


def _against(
    kept: Checkpoint, file: AuditFile, ends: Mapping[str, int], unvouched: list[str]
) -> Iterator[Finding]:
    for stream, links in file.chains.items():
        head = kept.streams.get(stream)
        last = ends.get(stream, file.position)
        # A limited token's checkpoint lacks a network that it succeeded to only later.
        is_covered = head or stream == file.network or stream in SHARED_STREAMS
        since = [p for p, _ in links if p > (head.position if head else 0)] if is_covered else []
        if head and head.position <= last and (head.position, head.hash) not in links:
            yield rewritten(stream, head)
        elif since and since[0] <= kept.position:
            message = (
                f"The checkpoint of position {kept.position} does not know event {since[0]} in "
                f"{quoted(stream)}: it was added, or the checkpoint is another ledger's or token's."
            )
            yield _finding(message, since[0], stream)
        elif last < file.position:
            # A former giver's events bear only on a record in the network's own stream.
            continue
        elif links and (not head or head.position != links[-1][0]):
            is_behind = head and head.position < links[-1][0]
            reach = f"only up to event {head.position}" if head and is_behind else "not at all"
            unvouched.append(f"The checkpoint vouches for {quoted(stream)} {reach}.")
