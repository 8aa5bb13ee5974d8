"""Checks the positions, the times, every chain and the stored projections."""

from collections.abc import Iterator
from functools import lru_cache

from sqlalchemy import Connection

from regledger import clock
from regledger.answers.audit import ChainHead, Checkpoint
from regledger.answers.log import Finding, Verification
from regledger.calculations.view import View
from regledger.errors import RegledgerError, quoted
from regledger.law import RULES_VERSION
from regledger.ledger import overview
from regledger.projections.timeline import Timeline
from regledger.store import chain, log, migrate, projections, timekeeper
from regledger.store.chain import Head, Row, Tip

MAX_FINDINGS = 100
_UNGUARDED = "The database's triggers that refuse changes to the log are missing or disabled."


class Chains:
    """Follows rows in the order of the log."""

    def __init__(self) -> None:
        self.tips: dict[str, Tip] = {}
        self.head = Head()
        self.count = 0

    def faults(self, row: Row) -> Iterator[Finding]:
        expected = self.head.position + 1
        if row.position > expected:
            gap = (
                f"s {expected} to {row.position - 1} are"
                if row.position > expected + 1
                else f" {expected} is"
            )
            yield Finding(position=expected, stream=None, message=f"Event{gap} missing.")
        cause = chain.fault(row, self.tips.get(row.stream, Tip()))
        if not cause and row.position < expected:
            cause = "its position lies before the start of the log"
        if (
            not cause
            and row.recorded_at != self.head.recorded_at
            and not clock.read_stamp(row.recorded_at)
        ):
            cause = f"{quoted(row.recorded_at)} is not a time that a ledger can hold"
        if not cause and row.recorded_at < self.head.recorded_at:
            cause = "it was recorded earlier than the event before it"
        if cause:
            yield bad_event(row, cause)
        self.tips[row.stream] = Tip(row.sequence, row.hash)
        # A forged time must not make the sound event after it look bad.
        self.head = Head(max(row.position, 0), self.head.recorded_at if cause else row.recorded_at)
        self.count += 1


def bad_event(row: Row, cause: str) -> Finding:
    message = f"Event {row.position} ({row.type!r} in {row.stream!r}) is bad: {cause}."
    return Finding(position=row.position, stream=str(row.stream), message=message)


def checkpoint(connection: Connection, view: View) -> Checkpoint:
    point = view.point
    last = log.last_positions(connection, point.position)
    rows = list(log.rows_at(connection, [last[stream] for stream in point.streams()]))
    return Checkpoint(
        position=point.position,
        # Of the streams in sight: when another network last recorded is its own business.
        recorded_at=max(rows).recorded_at if rows else "",
        streams={
            row.stream: ChainHead(position=row.position, sequence=row.sequence, hash=row.hash)
            for row in sorted(rows, key=lambda row: row.stream)
        },
    )


def _against(kept: Checkpoint, connection: Connection, end: int) -> Iterator[Finding]:
    """A head's hash covers its whole stream, so one row each vouches for all before it."""
    if end < kept.position:
        message = f"The log ends at {end}, and had reached {kept.position}: its end is cut off."
        yield Finding(position=end + 1, stream=None, message=message)
    heads = {stream: head for stream, head in kept.streams.items() if head.position <= end}
    rows = log.rows_at(connection, [head.position for head in heads.values()])
    hashes = {(row.stream, row.position): row.hash for row in rows}
    for stream, head in heads.items():
        if hashes.get((stream, head.position)) != head.hash:
            yield rewritten(stream, head)


def rewritten(stream: str, head: ChainHead) -> Finding:
    message = (
        f"The history of {stream!r} up to event {head.position} is not the checkpoint's: "
        "it was rewritten, or this is another ledger."
    )
    return Finding(position=head.position, stream=stream, message=message)


def verify(timeline: Timeline, connection: Connection, kept: Checkpoint | None) -> Verification:
    chains = Chains()
    findings: list[Finding] = []
    for row in log.scan(connection, until=log.head(connection).position):
        findings += chains.faults(row)
        del findings[MAX_FINDINGS:]
    if kept:
        findings += _against(kept, connection, chains.head.position)

    @lru_cache(4)
    def view_at(position: int) -> View:
        return View(timeline.point(connection, position=position))

    compared = 0
    for projected in projections.scan(connection) if not findings else ():
        # A row of other rules is never shown; the next reader makes it again.
        if projected.rules_version != RULES_VERSION:
            continue
        compared += 1
        try:
            same = overview.project(view_at(projected.position), projected.network) == projected
            cause = None if same else "differs from the log. `regledger rebuild` mends it."
        except RegledgerError as error:
            cause = f"cannot be made again: {error}"
        # Others may have recorded and projected since the chains were checked.
        if cause and projected.position > log.head(connection).position:
            cause = f"was made at position {projected.position}, so the log has lost its end."
        if cause:
            message = f"The stored projection of {projected.network!r} {cause}"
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


def _warnings(timeline: Timeline, connection: Connection) -> Iterator[str]:
    if not migrate.is_guarded(connection):
        yield _UNGUARDED
    if fault := migrate.wrong_encoding(connection):
        yield fault
    yield from timeline.keeper.faults(connection).values()
    if marked := log.stamps_like(connection, f"%{timekeeper.DOUBTFUL}", 0):
        yield (
            f"The clocks disagreed on the year when {len(marked):,} of the events {min(marked)[0]} "
            f"to {max(marked)[0]} were recorded, so their times are doubtful."
        )
