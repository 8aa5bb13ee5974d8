"""The audit file: one network with all its events, to be replayed without a database."""

import hashlib
import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from regledger.answers.audit import AuditFile, AuditReport, Checkpoint, Discrepancy, StoredEvent
from regledger.answers.log import Finding
from regledger.errors import CorruptLedger, NewerLedger, NotFound, Unanswerable, escaped, quoted
from regledger.events import NetworkRegistered, YearRolledForward
from regledger.events.base import EVENT_TYPES, POOL, PUBLIC
from regledger.events.envelope import canonical, plain
from regledger.files.documents import read_document
from regledger.law import RULES_VERSION
from regledger.projections import statements
from regledger.projections.entries import Entry, decode
from regledger.projections.network import kind_of
from regledger.projections.view import Point, View
from regledger.store import chain
from regledger.store.chain import Row
from regledger.verification import MAX_FINDINGS, rewritten
from regledger.version import RELEASE

FORMAT = "regledger-audit/1"
_QUESTIONS = {"caps": statements.caps, "account": statements.account}
# Wording may change between releases without any change of rules.
_NOT_FIGURES = ("notes", "rules_version")


def export(view: View, name: str) -> AuditFile:
    point = view.point
    view.network(name)
    streams = _streams(point, name)
    rows = {
        stream: [entry.row for entry in point.inherited(stream) if entry.position <= last]
        for stream, last in streams.items()
    }
    file = AuditFile(
        format=FORMAT,
        release=RELEASE,
        rules_version=RULES_VERSION,
        network=name,
        position=point.position,
        as_of=point.as_of,
        today=point.today,
        chains={stream: [(row.position, row.hash) for row in rows[stream]] for stream in streams},
        figures=_figures(view, name),
        digest="",
        events=[
            StoredEvent(**row._asdict()) for row in sorted(r for s in rows.values() for r in s)
        ],
    )
    return file.model_copy(update={"digest": digest(file)})


def _at(point: Point, position: int) -> Point:
    def recorded(stream: str) -> list[Entry]:
        return [entry for entry in point.recorded(stream) if entry.position <= position]

    return replace(point, position=position, as_of=None, recorded=recorded)


def _streams(point: Point, name: str) -> dict[str, int]:
    """Each stream that the file needs, and up to which position.

    A cap that was rolled forward may rest on a transfer that has been retracted since. That
    giver's stream ends where the network last held it.
    """
    rolled = (e.data["position"] for e in point.entries(name) if e.type == YearRolledForward.type)
    streams = {PUBLIC: point.position}
    for view in (*(View(_at(point, position)) for position in sorted(rolled)), View(point)):
        for stream in view.lineage(name):
            registration = view.inherited(stream).one(NetworkRegistered)
            if registration and kind_of(registration).is_in_pool:
                streams[POOL] = view.point.position
            streams[stream] = view.point.position
    return streams


def digest(file: AuditFile) -> str:
    content = canonical(file.model_dump(mode="json", exclude={"digest", "events"}))
    return hashlib.sha256(content.encode()).hexdigest()


def check_audit_file(
    file: AuditFile | str | os.PathLike[str], checkpoint: Checkpoint | None = None
) -> AuditReport:
    """Computes an audit file's hashes and figures again. See `intact` in the answer."""
    if not isinstance(file, AuditFile):
        file = read_document(AuditFile, file, "an audit file")
    if file.format != FORMAT:
        raise NewerLedger(
            f"The file has the format {quoted(file.format)} of regledger {quoted(file.release)}. "
            f"This is regledger {RELEASE}, which reads {FORMAT!r}."
        )
    rows = [Row(**dict(event)) for event in file.events]
    findings = sorted(_bad_events(file, rows), key=lambda finding: finding.position or 0)
    compared: list[Discrepancy] = []
    warnings: list[str] = []
    ends: dict[str, int] = {}
    if not findings:
        try:
            point = _point(file, list(map(_replayable, sorted(rows))))
            ends = _streams(point, file.network)
            compared = list(_compare(file, point))
        except (CorruptLedger, NotFound) as error:
            findings.append(_finding(f"The events cannot be replayed: {error}"))
    differing = [figure for figure in compared if figure.stated != figure.computed]
    actual_digest = digest(file)
    is_sealed = actual_digest == file.digest
    # An old rules version excuses a figure only where the file is otherwise untouched.
    excused = [d for d in differing if is_sealed and d.rules_version != RULES_VERSION]
    findings += (
        _finding(f"{d.figure} is stated as {quoted(d.stated)}, and the events give {d.computed}.")
        for d in differing
        if d not in excused
    )
    if not is_sealed:
        findings.append(_finding("The file's heading, chains or figures do not match its digest."))
    if checkpoint:
        findings += _against(checkpoint, file, ends, warnings)
    return AuditReport(
        intact=not findings,
        network=file.network,
        position=file.position,
        rules_version=RULES_VERSION,
        digest=actual_digest,
        events=len(rows),
        figures=len(compared),
        findings=findings[:MAX_FINDINGS],
        rule_changes=excused,
        warnings=warnings,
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


def _figures(view: View, name: str) -> dict[str, Any]:
    network = view.network(name)
    figures: dict[str, Any] = dict.fromkeys(_QUESTIONS)
    for question, ask in _QUESTIONS.items():
        try:
            figures[question] = ask(view, network).model_dump(mode="json")
        except Unanswerable:
            continue
    return figures


def _replayable(row: Row) -> Entry:
    """Anyone can hash a row, so a sound chain does not show that the ledger accepted it."""
    try:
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


def _compare(file: AuditFile, point: Point) -> Iterator[Discrepancy]:
    yield from _pairs("", file.figures, _figures(View(point), file.network), file.rules_version)
    for entry in point.entries(file.network):
        if entry.type == YearRolledForward.type:
            record, then = entry.data, View(_at(point, entry.data["position"]))
            try:
                (cap,) = statements.caps(then, then.network(file.network), record["year"]).years
            except Unanswerable:
                cap = None
            stated = {"cap": record["cap"], "terms": record["terms"]}
            computed = cap.model_dump(mode="json") if cap else None
            yield from _pairs(
                f"rolled_forward[{record['year']}]", stated, computed, record["rules_version"]
            )


def _pairs(path: str, stated: object, computed: object, rules: str) -> Iterator[Discrepancy]:
    """Each stated value beside ours. A field that only this release has is no difference."""
    if isinstance(stated, list) and isinstance(computed, list):
        ours, theirs = _by_name(computed), _by_name(stated)
        for name in {**theirs, **ours}:
            yield from _pairs(f"{path}[{name}]", theirs.get(name), ours.get(name), rules)
    elif isinstance(stated, Mapping) and isinstance(computed, Mapping):
        for name in {**stated, **{year: None for year in computed if year.isdigit()}}:
            if name not in _NOT_FIGURES:
                inner = f"{path}.{name}" if path else name
                yield from _pairs(inner, stated.get(name), computed.get(name), rules)
    elif stated is not None or computed is not None:
        said, found = (_brief(value) for value in (stated, computed))
        figure = escaped(path)
        yield Discrepancy(figure=figure, stated=said, computed=found, rules_version=rules)


def _by_name(rows: list[Any]) -> dict[str, Any]:
    def name(row: object) -> str:
        fields = row if isinstance(row, Mapping) else {}
        return " ".join(str(fields[key]) for key in ("year", "figure", "of") if fields.get(key))

    return {name(row): row for row in rows}


def _brief(value: object) -> str | None:
    if isinstance(value, Mapping | list):
        return "a statement"
    return None if value is None else str(value)


def _against(
    kept: Checkpoint, file: AuditFile, ends: Mapping[str, int], warnings: list[str]
) -> Iterator[Finding]:
    for stream, links in file.chains.items():
        head = kept.streams.get(stream)
        last = ends.get(stream, file.position)
        if head and head.position <= last and (head.position, head.hash) not in links:
            yield rewritten(stream, head)
        elif links and (not head or head.position != links[-1][0]):
            is_behind = head and head.position < links[-1][0]
            reach = f"only up to event {head.position}" if head and is_behind else "not at all"
            warnings.append(f"The checkpoint vouches for {quoted(stream)} {reach}.")
