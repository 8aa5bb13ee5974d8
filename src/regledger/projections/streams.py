"""Streams in memory: checked against their hashes once, and then only extended."""

import threading
from bisect import bisect_right
from collections import OrderedDict
from collections.abc import Iterable
from operator import attrgetter

from sqlalchemy import Connection

from regledger.errors import CorruptLedger
from regledger.events import NetworkRegistered
from regledger.events.base import NetworkKind
from regledger.projections.entries import About, Entry, decode
from regledger.projections.network import kind_of
from regledger.store import chain, log
from regledger.store.chain import Row, Tip

_CACHED_EVENTS = 30_000
_POSITION = attrgetter("position")


def registered_kind(registrations: Iterable[Entry]) -> NetworkKind | None:
    latest = max(registrations, key=attrgetter("rank"), default=None)
    return kind_of(latest) if latest else None


class Stream:
    """A stream's entries, with the indexes that recording needs."""

    def __init__(self, entries: Iterable[Entry] = ()) -> None:
        self.entries: list[Entry] = []
        self.by_key: dict[str, Entry] = {}
        self.by_subject: dict[tuple[str, About], list[Entry]] = {}
        self.retracted: set[str] = set()
        for entry in entries:
            self.add(entry)

    @property
    def tip(self) -> Tip:
        if not self.entries:
            return Tip()
        return Tip(self.entries[-1].row.sequence, self.entries[-1].row.hash)

    @property
    def kind(self) -> NetworkKind | None:
        return registered_kind(
            entry
            for entry in self.by_subject.get((NetworkRegistered.type, ()), ())
            if entry.row.key not in self.retracted
        )

    def add(self, entry: Entry) -> None:
        self.entries.append(entry)
        self.by_key[entry.row.key] = entry
        self.by_subject.setdefault((entry.type, entry.about), []).append(entry)
        self.retracted.update(entry.retracts)

    def add_checked(self, rows: Iterable[Row]) -> None:
        tip = self.tip
        for row in rows:
            if fault := chain.fault(row, tip):
                raise CorruptLedger(
                    f"Event {row.position} in the stream {row.stream!r} is not what was "
                    f"recorded: {fault}. Run `regledger verify`."
                )
            self.add(decode(row))
            tip = Tip(row.sequence, row.hash)

    def until(self, position: int) -> list[Entry]:
        return self.entries[: bisect_right(self.entries, position, key=_POSITION)]


class StreamCache:
    """The streams used last. Every use asks the database for the tail, so none is ever stale."""

    def __init__(self) -> None:
        self._streams: OrderedDict[str, Stream] = OrderedDict()
        self._size = 0
        self._lock = threading.Lock()

    def current(self, connection: Connection, name: str) -> Stream:
        with self._lock:
            stream = self._streams.pop(name, None) or Stream()
            self._size -= len(stream.entries)
            last = stream.entries[-1].row if stream.entries else None
            rows = log.stream_rows(connection, name, last.position if last else 0)
            if last and rows[:1] != [last]:
                # The database was exchanged under us, as by a restore.
                stream, last, rows = Stream(), None, log.stream_rows(connection, name)
            stream.add_checked(rows[1:] if last else rows)
            if stream.entries:
                self._streams[name] = stream
                self._size += len(stream.entries)
            while self._size > _CACHED_EVENTS and len(self._streams) > 1:
                self._size -= len(self._streams.popitem(last=False)[1].entries)
            return stream
