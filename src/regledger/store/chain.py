"""The hash chain. Each stream has its own, so an auditor can check one without the others."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from hashlib import sha256
from typing import NamedTuple

from regledger import clock
from regledger.errors import CorruptLedger
from regledger.words import Sentence, say

GENESIS = "0" * 64


class Row(NamedTuple):
    position: int
    stream: str
    sequence: int
    key: str
    type: str
    version: int
    occurred_on: str
    recorded_at: str
    actor: str
    source: str
    replaces: str
    data: str
    hash: str


class Head(NamedTuple):
    """The log's last event."""

    position: int = 0
    recorded_at: str = ""
    hash: str = GENESIS

    def day(self) -> date:
        try:
            return clock.day_of(datetime.fromisoformat(self.recorded_at))
        except (ValueError, TypeError, OverflowError):
            raise CorruptLedger(
                "The time of event {position} is damaged. Run `regledger verify`.",
                position=self.position,
            ) from None


class Tip(NamedTuple):
    """A stream's last event."""

    sequence: int = 0
    hash: str = GENESIS


def digest(previous_hash: str, fields: Sequence[object]) -> str:
    """Returns the SHA-256 of the previous hash and of a row's fields, except its own hash.

    Each field stands on a line of its own. That is unambiguous, since no field holds a line break.
    """
    position, stream, sequence, key, kind, version, day, time, actor, source, replaces, data = (
        fields
    )
    # Spelled out, since this is twice as fast as joining them.
    text = (
        f"regledger/1\n{previous_hash}\n{position}\n{stream}\n{sequence}\n{key}\n{kind}\n{version}\n"
        f"{day}\n{time}\n{actor}\n{source}\n{replaces}\n{data}"
    )
    return sha256(text.encode("utf-8", "surrogatepass")).hexdigest()


def sealed(draft: Row, position: int, recorded_at: str, previous_hash: str) -> Row:
    """Returns a drafted row with its position, its time and its hash."""
    _, stream, sequence, key, kind, version, day, _, actor, source, replaces, data, _ = draft
    fields = position, stream, sequence, key, kind, version, day, recorded_at
    content = (*fields, actor, source, replaces, data)
    return Row(*content, digest(previous_hash, content))


def first_fault(rows: Iterable[Row], previous: Tip) -> tuple[Row, Sentence] | None:
    """Returns the first of a stream's rows with a wrong number or hash, and why, or else None."""
    sequence, last_hash = previous
    for row in rows:
        if not isinstance(sequence, int) or row.sequence != sequence + 1:
            return row, say(
                "it is number {number} of its stream, but follows number {before}",
                number=row.sequence,
                before=sequence,
            )
        if digest(last_hash, row[:-1]) != row.hash:
            return row, say("its content does not match its hash")
        sequence, last_hash = row.sequence, row.hash
    return None


def fault(row: Row, previous: Tip) -> Sentence | None:
    found = first_fault([row], previous)
    return found[1] if found else None
