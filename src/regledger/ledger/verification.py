"""Checks the positions, the times, every chain and the stored projections."""

from collections.abc import Iterator
from functools import lru_cache

from sqlalchemy import Connection

from regledger import clock
from regledger.answers.audit import ChainHead, Checkpoint
from regledger.answers.log import Finding, Verification
from regledger.calculations.view import View
from regledger.errors import RegledgerError, quoted, said
from regledger.law import RULES_VERSION
from regledger.ledger import overview
from regledger.projections.timeline import Timeline
from regledger.store import chain, log, migrate, projections, timekeeper
from regledger.store.chain import Head, Row, Tip
from regledger.words import Sentence, say

MAX_FINDINGS = 100
_DIFFERS = say("differs from the log. `regledger rebuild` mends it.")
_UNGUARDED = say("The database's triggers that refuse changes to the log are missing or disabled.")


class Chains:
    """Checks the positions, times and hashes of rows that it is given in the order of the log."""

    def __init__(self) -> None:
        self.tips: dict[str, Tip] = {}
        self.head = Head()
        self.count = 0

    def faults(self, row: Row) -> Iterator[Finding]:
        expected = self.head.position + 1
        if row.position > expected:
            gap = (
                say("Events {first} to {last} are missing.", first=expected, last=row.position - 1)
                if row.position > expected + 1
                else say("Event {first} is missing.", first=expected)
            )
            yield Finding(position=expected, stream=None, message=gap)
        cause = chain.fault(row, self.tips.get(row.stream, Tip()))
        if not cause and row.position < expected:
            cause = say("its position lies before the start of the log")
        if (
            not cause
            and row.recorded_at != self.head.recorded_at
            and not clock.read_stamp(row.recorded_at)
        ):
            cause = say(
                "{stamp} is not a time that a ledger can hold", stamp=quoted(row.recorded_at)
            )
        if not cause and row.recorded_at < self.head.recorded_at:
            cause = say("it was recorded earlier than the event before it")
        if cause:
            yield bad_event(row, cause)
        self.tips[row.stream] = Tip(row.sequence, row.hash)
        # A forged time must not make the sound event after it look bad.
        self.head = Head(max(row.position, 0), self.head.recorded_at if cause else row.recorded_at)
        self.count += 1


def bad_event(row: Row, cause: Sentence) -> Finding:
    message = say(
        "Event {position} ({type!r} in {stream!r}) is bad: {cause}.",
        position=row.position,
        type=row.type,
        stream=row.stream,
        shown=quoted(row.stream),
        cause=cause,
    )
    return Finding(position=row.position, stream=str(row.stream), message=message)


def checkpoint(connection: Connection, view: View) -> Checkpoint:
    point = view.point
    last = log.last_positions(connection, point.position)
    rows = list(log.rows_at(connection, [last[stream] for stream in point.streams()]))
    return Checkpoint(
        position=point.position,
        # Only the visible streams count: a token must not learn when other networks recorded.
        recorded_at=max(rows).recorded_at if rows else "",
        streams={
            row.stream: ChainHead(position=row.position, sequence=row.sequence, hash=row.hash)
            for row in sorted(rows, key=lambda row: row.stream)
        },
    )


def _checkpoint_findings(kept: Checkpoint, connection: Connection, end: int) -> Iterator[Finding]:
    """Yields a finding if the log is shorter than a checkpoint, or a stream's history differs.

    The hash of a stream's last event covers all events before it, so one row for each stream is
    enough to compare.
    """
    if end < kept.position:
        message = say(
            "The log ends at {end}, and had reached {kept}: its end is cut off.",
            end=end,
            kept=kept.position,
        )
        yield Finding(position=end + 1, stream=None, message=message)
    heads = {stream: head for stream, head in kept.streams.items() if head.position <= end}
    rows = log.rows_at(connection, [head.position for head in heads.values()])
    hashes = {(row.stream, row.position): row.hash for row in rows}
    for stream, head in heads.items():
        if hashes.get((stream, head.position)) != head.hash:
            yield rewritten(stream, head)


def rewritten(stream: str, head: ChainHead) -> Finding:
    message = say(
        "The history of {stream} up to event {position} is not the checkpoint's: it "
        "was rewritten, or this is another ledger.",
        stream=quoted(stream),
        position=head.position,
    )
    return Finding(position=head.position, stream=stream, message=message)


def verify(timeline: Timeline, connection: Connection, kept: Checkpoint | None) -> Verification:
    chains = Chains()
    findings: list[Finding] = []
    for row in log.scan(connection, until=log.head(connection).position):
        findings += chains.faults(row)
        del findings[MAX_FINDINGS:]
    if kept:
        findings += _checkpoint_findings(kept, connection, chains.head.position)

    @lru_cache(4)
    def view_at(position: int) -> View:
        return View(timeline.point(connection, position=position))

    compared = 0
    for projected in projections.scan(connection) if not findings else ():
        # A row that was made under another rules version is never shown. The next reader makes it
        # again.
        if projected.rules_version != RULES_VERSION:
            continue
        compared += 1
        try:
            same = overview.project(view_at(projected.position), projected.network) == projected
            cause = None if same else _DIFFERS
        except RegledgerError as error:
            cause = say("cannot be made again: {cause}", cause=said(error))
        # Others may have recorded and projected since the chains were checked.
        if cause and projected.position > log.head(connection).position:
            cause = say(
                "was made at position {position}, so the log has lost its end.",
                position=projected.position,
            )
        if cause:
            message = say(
                "The stored projection of {network} {cause}",
                network=quoted(projected.network),
                cause=cause,
            )
            findings.append(Finding(position=None, stream=projected.network, message=message))
    return Verification(
        intact=not findings,
        position=chains.head.position,
        rules_version=RULES_VERSION,
        events=chains.count,
        streams=len(chains.tips),
        projections=compared,
        findings=findings[:MAX_FINDINGS],
        warnings=list(_warnings(timeline, connection)),
    )


def _warnings(timeline: Timeline, connection: Connection) -> Iterator[Sentence]:
    if not timeline.database.backend.is_guarded(connection):
        yield _UNGUARDED
    if fault := migrate.wrong_encoding(timeline.database, connection):
        yield fault
    yield from timeline.keeper.faults(connection).values()
    if marked := log.stamps_like(connection, f"%{timekeeper.DOUBTFUL}", 0):
        yield say(
            "The clocks disagreed on the year when {count:,} of the events {first} to "
            "{last} were recorded, so their times are doubtful.",
            count=len(marked),
            first=min(marked)[0],
            last=max(marked)[0],
        )
