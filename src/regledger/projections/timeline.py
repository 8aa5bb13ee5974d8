"""Turns a question's `as_of`, `known_at` and `position` into a point in the log."""

from dataclasses import replace
from datetime import date, datetime, timedelta

from sqlalchemy import Connection

from regledger import clock
from regledger.errors import InvalidQuestion, argument, quoted
from regledger.events.fields import EARLIEST_DAY, is_slug
from regledger.projections import moves
from regledger.projections.entries import Entry
from regledger.projections.facts import Facts, standing
from regledger.projections.lineage import lineage
from regledger.projections.point import Point
from regledger.projections.streams import CACHED_EVENTS, StreamCache
from regledger.store import log
from regledger.store.chain import Head
from regledger.store.database import LONGEST_WRITE_SECONDS, Database
from regledger.store.timekeeper import Timekeeper

_UNSETTLED = timedelta(seconds=2 * LONGEST_WRITE_SECONDS)


class Timeline:
    def __init__(self, database: Database, cached_events: int = CACHED_EVENTS) -> None:
        self.database = database
        self.cache = StreamCache(cached_events)
        self.keeper = Timekeeper(database.backend)

    def point(
        self,
        connection: Connection,
        as_of: date | str | None = None,
        known_at: date | datetime | str | None = None,
        position: int | None = None,
        network: str | None = None,
    ) -> Point:
        day = None if as_of is None else argument("as_of", clock.read_day, as_of)
        head = self._head(connection, known_at, position)
        if network and is_slug(network) and (known_at, position) != (None, None):
            head = self._before_move(connection, network, head, known_at, position)
        return replace(self.point_at(connection, head, day), network=network)

    def _before_move(
        self,
        connection: Connection,
        network: str,
        head: Head,
        known_at: date | datetime | str | None,
        position: int | None,
    ) -> Head:
        """Returns the state of a moved network's earlier ledger, if a question asks for that.

        That is a `known_at` from before the network was in this ledger, or a position in its move.
        """

        def entries_of(stream: str) -> list[Entry]:
            return self.cache.current(connection, stream).entries

        entries = entries_of(network)
        if not moves.origins(entries):
            return head
        times: dict[int, str] = {}
        for stream in lineage(network, lambda name: Facts(standing(entries_of(name), None))):
            times |= moves.first_times(entries_of(stream))
        if known_at is not None and head.position < entries[0].position:
            instant = clock.stamp(clock.read_instant(known_at))
            known = [at for at, time in times.items() if time <= instant and at <= (position or at)]
            head = log.head_at(connection, max(known)) if known else head
        return head._replace(recorded_at=times.get(head.position, head.recorded_at))

    def point_at(
        self,
        connection: Connection,
        head: Head,
        day: date | None = None,
        read: set[str] | None = None,
    ) -> Point:
        """Returns the ledger at a position and a day.

        `read` collects the names of the streams that are read through the point.
        """

        def entries(stream: str) -> list[Entry]:
            if not is_slug(stream):
                return []
            if read is not None:
                read.add(stream)
            return self.cache.current(connection, stream, head).until(head.position)

        def comes_later(stream: str) -> bool:
            is_known = is_slug(stream) and bool(self.cache.current(connection, stream).entries)
            return is_known and not entries(stream)

        def streams() -> dict[str, int]:
            if not listed:
                listed.update(log.last_positions(connection, head.position))
            return listed

        listed: dict[str, int] = {}
        return Point(
            head.position,
            day,
            day or (head.day() if head.position else EARLIEST_DAY),
            entries,
            streams,
            comes_later,
        )

    def _head(
        self, connection: Connection, known_at: date | datetime | str | None, position: int | None
    ) -> Head:
        head = log.head(connection)
        last = head.position
        if position is not None:
            if not isinstance(position, int) or not 0 <= position <= last:
                raise InvalidQuestion(
                    "position: {position} is not in the log, which ends at {last}.",
                    position=quoted(position),
                    last=last,
                )
            last = position
        if known_at is not None:
            instant = clock.stamp(argument("known_at", clock.read_instant, known_at))
            now = clock.now()
            recently = max(head.recorded_at, clock.stamp(now - _UNSETTLED))
            if position is None and recently <= instant <= clock.stamp(now):
                # A writer may have stamped events before that instant and not yet committed.
                with self.database.locked(connection):
                    head = log.head(connection)
                last = head.position
            last = log.position_at(connection, instant, last)
        return head if last == head.position else log.head_at(connection, last)
