"""Keeps streams in memory. Each is checked against its hashes once, and then only extended."""

import threading
from bisect import bisect_right
from collections import OrderedDict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from operator import attrgetter

from sqlalchemy import Connection

from regledger.errors import CorruptLedger, quoted
from regledger.events import NetworkRegistered
from regledger.events.base import NetworkKind
from regledger.projections.entries import About, Entry, decode, kind_of
from regledger.store import chain, log
from regledger.store.chain import Head, Row, Tip

CACHED_EVENTS = 30_000
_REGISTERED = NetworkRegistered.type
_POSITION = attrgetter("position")


class Index:
    """A stream's events by key and by subject, for the checks on new events."""

    def __init__(self) -> None:
        self.entries: list[Entry] = []
        self.by_key: dict[str, Entry] = {}
        self.by_subject: dict[tuple[str, About], list[Entry]] = {}
        # Each retracted key, with the first event that retracted or replaced it.
        self.retracted: dict[str, Entry] = {}
        self.types: set[str] = set()
        self.kind: NetworkKind | None = None

    def add(self, entry: Entry) -> None:
        self.entries.append(entry)
        self.types.add(entry.type)
        self.by_key[entry.row.key] = entry
        self.by_subject.setdefault((entry.type, entry.about), []).append(entry)
        for key in entry.retracts:
            self.retracted.setdefault(key, entry)

    def extend(self, entries: list[Entry]) -> None:
        may_change_kind = False
        for entry in entries:
            self.add(entry)
            if entry.retracts or entry.type == _REGISTERED:
                may_change_kind = True
        if may_change_kind:
            made = self.by_subject.get((_REGISTERED, ()), ())
            standing = [entry for entry in made if entry.row.key not in self.retracted]
            self.kind = kind_of(max(standing, key=attrgetter("rank"))) if standing else None


@dataclass
class _Epoch:
    """The end of the log, shared by all cached streams that are complete up to there.

    After a write, moving this one head keeps all those streams up to date.
    """

    head: Head | None


class Stream:
    def __init__(self, entries: Iterable[Entry] = ()) -> None:
        self.entries = list(entries)
        self.whole_in: _Epoch | None = None
        self._index = Index()
        self._indexing = threading.Lock()

    def index(self) -> Index:
        """Returns the stream's index, brought up to date.

        It is built only on demand, so that questions do not pay for it. It may grow while a batch
        is checked against it.
        """
        with self._indexing:
            self._index.extend(self.entries[len(self._index.entries) :])
        return self._index

    def until(self, position: int) -> list[Entry]:
        return self.entries[: bisect_right(self.entries, position, key=_POSITION)]


def _checked(rows: Sequence[Row], last: Row | None) -> list[Entry]:
    if found := chain.first_fault(rows, Tip(last.sequence, last.hash) if last else Tip()):
        row, fault = found
        raise CorruptLedger(
            "Event {position} in the stream {stream} is not what was recorded: {fault}. Run "
            "`regledger verify`.",
            position=row.position,
            stream=quoted(row.stream),
            fault=fault,
        )
    return list(map(decode, rows))


class StreamCache:
    """Holds the most recently used streams.

    Once another process has recorded something, the next use of a stream reads its new events from
    the database.
    """

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._streams: OrderedDict[str, Stream] = OrderedDict()
        self._size = 0
        self._epoch = _Epoch(None)
        # The lock is never held during a query, so that no stream waits for another.
        self._lock = threading.Lock()

    def current(self, connection: Connection, name: str, head: Head | None = None) -> Stream:
        """Returns a stream with every event up to `head`, or up to now if no head is given."""
        with self._lock:
            stream = self._streams.get(name)
            if stream and head and stream.whole_in and stream.whole_in.head == head:
                self._streams.move_to_end(name)
                return stream
            last = stream.entries[-1].row if stream and stream.entries else None
        rows = log.stream_rows(connection, name, last.position if last else 0)
        if last and rows[:1] != [last]:
            # The database has been replaced meanwhile, as by a restore.
            stream, last, rows = None, None, log.stream_rows(connection, name)
        stream, tail = stream or Stream(), _checked(rows[1:] if last else rows, last)
        with self._lock:
            if self._take(name) is not stream:
                stream.whole_in = None
            # Another thread may have added some of them meanwhile.
            stream.entries += tail[len(stream.entries) - (last.sequence if last else 0) :]
            if head:
                stream.whole_in = self._epoch_of(head)
            self._keep(name, stream)
        return stream

    def extend(self, before: Head, committed: Sequence[Entry]) -> None:
        """Adds the events that this process has just written, instead of reading them back."""
        last = committed[-1].row
        with self._lock:
            if self._epoch.head != before:
                self._epoch = _Epoch(None)
            for entry in committed:
                stream = self._streams.get(entry.row.stream)
                # Another thread may have read them already.
                if (
                    stream
                    and stream.whole_in is self._epoch
                    and entry.row.sequence > len(stream.entries)
                ):
                    stream.entries.append(entry)
                    self._size += 1
            self._epoch.head = Head(last.position, last.recorded_at, last.hash)
            self._shrink()

    def _epoch_of(self, head: Head) -> _Epoch:
        newest = self._epoch.head
        if newest and head.position < newest.position:
            return _Epoch(head)
        if head != newest:
            self._epoch = _Epoch(head)
        return self._epoch

    def _take(self, name: str) -> Stream | None:
        stream = self._streams.pop(name, None)
        self._size -= len(stream.entries) + 1 if stream else 0
        return stream

    def _keep(self, name: str, stream: Stream) -> None:
        self._streams[name] = stream
        self._size += len(stream.entries) + 1
        self._shrink()

    def _shrink(self) -> None:
        while self._size > self._capacity and len(self._streams) > 1:
            self._take(next(iter(self._streams)))
