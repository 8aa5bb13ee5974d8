"""Gives events their time, and compares this machine's clock with the log and a second clock.

A cap is fixed from the events recorded before midnight on 31 December, so a stamp in the wrong year
moves money. An event recorded while the clocks disagree on the year gets a doubtful stamp: its
microseconds are 999999, which no other stamp has. So the doubt stays in the log and its backups.
"""

from datetime import datetime, timedelta
from typing import NamedTuple

from sqlalchemy import Connection

from regledger import clock
from regledger.store import log
from regledger.store.backend import Backend
from regledger.store.chain import Head
from regledger.words import Sentence, formatted, say

TOLERANCE = timedelta(minutes=5)
DOUBTFUL = ".999999Z"
# A clock this far behind, which the log does not contradict, was set back to rehearse a past year.
_REHEARSAL = timedelta(days=183)
_ASK_AGAIN_SECONDS = 5


class Reading(NamedTuple):
    """What a clock said, and the machine's uptime at that moment."""

    instant: datetime
    uptime: float

    @property
    def age(self) -> float:
        return clock.uptime() - self.uptime

    def carried_forward(self) -> datetime:
        """Returns what that clock should say now."""
        return self.instant + timedelta(seconds=self.age)


class Timekeeper:
    def __init__(self, backend: Backend) -> None:
        self._backend = backend
        # Without a database server, the second clock is this reading plus the uptime since.
        self.opened = Reading(clock.now(), clock.uptime())
        self._server: Reading | None = None
        self._last_stamp: str | None = None

    def stamp(self, connection: Connection, head: Head, now: datetime) -> str:
        """Returns the time stamp for the events that are recorded after `head`.

        It is never earlier than the stamp of `head`, so that each instant corresponds to one
        position in the log. It is marked as doubtful if the clocks disagree on the year.
        """
        stamp = clock.stamp(now).replace(DOUBTFUL, ".999998Z")
        if head.position and head.recorded_at != self._last_stamp:
            head.day()  # It refuses a damaged time, which must not be handed down.
        others = self._disagreeing(connection, head, now, stamp)
        if not (others and _in_other_year(now, others)):
            self._last_stamp = given = max(stamp, head.recorded_at)
            return given
        # Take the server's time if that is earlier. All processes share that clock, so one machine
        # whose clock is ahead need not push the log's times into the future.
        earliest = clock.stamp(min(now, others.get("database", now)))
        return max(earliest, head.recorded_at)[: -len(DOUBTFUL)] + DOUBTFUL

    def faults(self, connection: Connection) -> dict[str, Sentence]:
        """Returns a sentence for each of "log", "database", "uptime" that contradicts the clock."""
        now, others = self._now_and_others(connection)
        return {source: _described(now, source, other) for source, other in others.items()}

    def doubt_about(self, connection: Connection, year: int) -> Sentence | None:
        """Returns the fault of the clock that makes it unsafe to fix a year's cap, or None.

        With such a fault the year may not have begun yet, or its midnight may lie at another
        position in the log than the stamps say.
        """
        now, others = self._now_and_others(connection)
        this_year = clock.day_of(now).year
        for source, other in others.items():
            if this_year <= year if source == "log" else clock.day_of(other).year < this_year:
                return _described(now, source, other)
        return None

    def _now_and_others(self, connection: Connection) -> tuple[datetime, dict[str, datetime]]:
        head, now = log.head(connection), clock.now()
        return now, self._disagreeing(connection, head, now, clock.stamp(now))

    def _disagreeing(
        self, connection: Connection, head: Head, now: datetime, stamp: str
    ) -> dict[str, datetime]:
        """Returns the time by each source that contradicts this machine's clock."""
        found = {}
        if stamp < head.recorded_at:
            last = clock.read_stamp(head.recorded_at)
            if last and last - now > TOLERANCE:
                found["log"] = last
        if server := self._servers_time(connection):
            if abs(server - now) > TOLERANCE:
                found["database"] = server
        elif self.opened.age > -TOLERANCE.total_seconds():
            expected = self.opened.carried_forward()
            if abs(expected - now) > TOLERANCE and expected - now < _REHEARSAL:
                found["uptime"] = expected
        return found

    def _servers_time(self, connection: Connection) -> datetime | None:
        """Returns the time by the database's clock, which it asks only every few seconds."""
        reading = self._server
        if reading is None or abs(reading.age) > _ASK_AGAIN_SECONDS:
            instant = self._backend.server_time(connection)
            if instant is None:
                return None
            reading = self._server = Reading(instant, clock.uptime())
        return reading.carried_forward()


def doubtful_around(connection: Connection, midnight: int) -> list[int]:
    """Returns the positions of doubtful events that may belong on the other side of New Year.

    `midnight` is the position of the last event that is stamped before the year began.
    """
    after = log.head_at(connection, midnight + 1)
    marked = log.stamps_like(connection, f"%{DOUBTFUL}", midnight - 1)
    return sorted(
        p for p, stamp in marked if p == midnight or _year(stamp) == _year(after.recorded_at)
    )


def _year(stamp: str) -> int | None:
    instant = clock.read_stamp(stamp)
    return clock.day_of(instant).year if instant else None


def _in_other_year(now: datetime, others: dict[str, datetime]) -> bool:
    return any(
        clock.day_of(other).year != clock.day_of(now).year
        and (source == "log" or other - now < _REHEARSAL)
        for source, other in others.items()
    )


def _described(now: datetime, source: str, other: datetime) -> Sentence:
    local = (each.astimezone(clock.BERLIN) for each in (now, other))
    mine, theirs = (formatted(at, "minute") for at in local)
    contradiction = {
        "log": say(
            "the last event is stamped {theirs}, and new events inherit that time", theirs=theirs
        ),
        "database": say("the database's says {theirs}", theirs=theirs),
        "uptime": say(
            "it has jumped from {theirs}. If it is right now, restart this process", theirs=theirs
        ),
    }
    return say(
        "This machine's clock says {mine}, but {contradiction}.",
        mine=mine,
        contradiction=contradiction[source],
    )
