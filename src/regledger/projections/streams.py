"""Streams in memory: checked against their hashes once, and then only extended."""

import threading
from bisect import bisect_right
from collections import OrderedDict
from collections.abc import Iterable, Sequence
from operator import attrgetter

from sqlalchemy import Connection

from regledger import collector
from regledger.errors import CorruptLedger
from regledger.events import NetworkRegistered
from regledger.events.base import NetworkKind
from regledger.projections.entries import About, Entry, decode
from regledger.projections.facts import Facts, standing
from regledger.projections.network import kind_of
from regledger.store import chain, log
from regledger.store.chain import Head, Row, Tip

CACHED_EVENTS = 30_000
_POSITION = attrgetter("position")


class Index:
    """What recording looks up in a stream."""

    def __init__(self) -> None:
        self.entries: list[Entry] = []
        self.by_key: dict[str, Entry] = {}
        self.by_subject: dict[tuple[str, About], list[Entry]] = {}
        self.retracted: set[str] = set()

    def add(self, entry: Entry) -> None:
        self.entries.append(entry)
        self.by_key[entry.row.key] = entry
        self.by_subject.setdefault((entry.type, entry.about), []).append(entry)
        if entry.retracts:
            self.retracted.update(entry.retracts)


class Stream:
    def __init__(self, entries: Iterable[Entry] = ()) -> None:
        self.entries = list(entries)
        # It lacks no event while the log ends here.
        self.whole_at: Head | None = None
        self._index = Index()

    @property
    def tip(self) -> Tip:
        if not self.entries:
            return Tip()
        return Tip(self.entries[-1].row.sequence, self.entries[-1].row.hash)

    @property
    def kind(self) -> NetworkKind | None:
        registration = Facts(standing(self.entries, None)).one(NetworkRegistered)
        return kind_of(registration) if registration else None

    def index(self) -> Index:
        """Questions do not pay for it. For a cached stream, hold the write lock."""
        for entry in self.entries[len(self._index.entries) :]:
            self._index.add(entry)
        return self._index

    @collector.paused()
    def add_checked(self, rows: Sequence[Row]) -> None:
        if found := chain.first_fault(rows, self.tip):
            row, fault = found
            raise CorruptLedger(
                f"Event {row.position} in the stream {row.stream!r} is not what was "
                f"recorded: {fault}. Run `regledger verify`."
            )
        self.entries += list(map(decode, rows))

    def until(self, position: int) -> list[Entry]:
        return self.entries[: bisect_right(self.entries, position, key=_POSITION)]


class StreamCache:
    """The streams used last. Once the log has moved, a use asks the database for the tail."""

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._streams: OrderedDict[str, Stream] = OrderedDict()
        self._size = 0
        self._lock = threading.Lock()

    def current(self, connection: Connection, name: str, head: Head | None = None) -> Stream:
        """With every event up to `head`, or without one up to now."""
        with self._lock:
            stream = self._take(name) or Stream()
            if head is None or stream.whole_at != head:
                last = stream.entries[-1].row if stream.entries else None
                rows = log.stream_rows(connection, name, last.position if last else 0)
                if last and rows[:1] != [last]:
                    # The database was exchanged under us, as by a restore.
                    stream, last, rows = Stream(), None, log.stream_rows(connection, name)
                stream.add_checked(rows[1:] if last else rows)
                stream.whole_at = head or stream.whole_at
            self._keep(name, stream)
            return stream

    def extend(self, before: Head, committed: Sequence[Entry]) -> None:
        """Takes in what this process has just written, instead of reading it back."""
        by_stream: dict[str, list[Entry]] = {}
        for entry in committed:
            by_stream.setdefault(entry.row.stream, []).append(entry)
        with self._lock:
            for name, entries in by_stream.items():
                if stream := self._take(name):
                    # Another thread may have read them already.
                    follows = entries[0].row.sequence == len(stream.entries) + 1
                    if follows and stream.whole_at == before:
                        stream.entries += entries
                        last = committed[-1].row
                        stream.whole_at = Head(last.position, last.recorded_at, last.hash)
                    self._keep(name, stream)

    def _take(self, name: str) -> Stream | None:
        stream = self._streams.pop(name, None)
        self._size -= len(stream.entries) + 1 if stream else 0
        return stream

    def _keep(self, name: str, stream: Stream) -> None:
        self._streams[name] = stream
        self._size += len(stream.entries) + 1
        while self._size > self._capacity and len(self._streams) > 1:
            self._take(next(iter(self._streams)))
