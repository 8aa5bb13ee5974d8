"""The hash chain. Each stream has its own, so it can be handed over without its neighbours."""

from collections.abc import Callable
from hashlib import sha256
from typing import NamedTuple

GENESIS = "0" * 64


class Draft(NamedTuple):
    """An event before the ledger has given it its place. Absent text is empty."""

    stream: str
    key: str
    type: str
    version: int
    occurred_on: str
    actor: str
    source: str
    replaces: str
    data: str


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


class Tip(NamedTuple):
    """A stream's last event."""

    sequence: int = 0
    hash: str = GENESIS


_HASHED = "regledger/1\n%s" + "\n%s" * (len(Row._fields) - 1)


def digest(previous_hash: str, fields: tuple[object, ...]) -> str:
    """SHA-256 over a row's fields but its hash, one to a line. No field holds a line break."""
    return sha256((_HASHED % (previous_hash, *fields)).encode(errors="surrogatepass")).hexdigest()


def fault(row: Row, previous: Tip) -> str | None:
    """Why `row` cannot follow `previous` in its stream, if it cannot."""
    if not isinstance(previous.sequence, int) or row.sequence != previous.sequence + 1:
        return f"it is number {row.sequence} of its stream, but follows number {previous.sequence}"
    if digest(previous.hash, row[:-1]) != row.hash:
        return "its content does not match its hash"
    return None


class Sealer:
    """Gives drafts their position, time and hash. `rows` is what it has sealed."""

    def __init__(self, head: Head, now: str, tip_of: Callable[[str], Tip]) -> None:
        self.position = head.position
        self.rows: list[Row] = []
        # Times never run backwards, even if the clock does, so a time stands for a position.
        self._recorded_at = max(now, head.recorded_at)
        self._tip_of = tip_of
        self._tips: dict[str, Tip] = {}

    def seal(self, draft: Draft) -> Row:
        tip = self._tips.get(draft.stream) or self._tip_of(draft.stream)
        self.position += 1
        fields = (
            self.position,
            draft.stream,
            tip.sequence + 1,
            draft.key,
            draft.type,
            draft.version,
            draft.occurred_on,
            self._recorded_at,
            draft.actor,
            draft.source,
            draft.replaces,
            draft.data,
        )
        row = Row(*fields, digest(tip.hash, fields))
        self._tips[draft.stream] = Tip(row.sequence, row.hash)
        self.rows.append(row)
        return row
