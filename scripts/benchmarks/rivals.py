"""The peers and the floor: the same payloads, in the same kind of database, as durably."""

import json
import sqlite3
from collections.abc import Iterable, Sequence
from itertools import count
from typing import Any
from uuid import NAMESPACE_URL, UUID, uuid5

import psycopg
from eventsourcing.application import Application
from eventsourcing.domain import Aggregate, event
from sqlalchemy import make_url

from benchmarks.national import Draft


class Stream(Aggregate):
    @staticmethod
    def create_id(name: str) -> UUID:
        return uuid5(NAMESPACE_URL, name)

    def __init__(self, name: str) -> None:
        self.facts: dict[str, Any] = {}

    @event("Recorded")
    def record(self, type: str, occurred_on: str, key: str, source: str, data: Any) -> None:
        self.facts[key] = data


def plain_settings(location: str) -> dict[str, str]:
    """For the package `eventsourcing` on its own modules, which speak to the drivers directly."""
    if "://" not in location:
        return {"PERSISTENCE_MODULE": "eventsourcing.sqlite", "SQLITE_DBNAME": location}
    url = make_url(location)
    return {
        "PERSISTENCE_MODULE": "eventsourcing.postgres",
        "POSTGRES_DBNAME": str(url.database),
        "POSTGRES_HOST": str(url.query["host"]),
        "POSTGRES_USER": str(url.username),
        "POSTGRES_PASSWORD": "",
    }


def sqlalchemy_settings(location: str) -> dict[str, str]:
    """For `eventsourcing-sqlalchemy`, which like us goes through SQLAlchemy and psycopg."""
    url = f"sqlite:///{location}"
    if "://" in location:
        url = location.replace("postgresql:", "postgresql+psycopg:")
    return {"PERSISTENCE_MODULE": "eventsourcing_sqlalchemy", "SQLALCHEMY_URL": url}


class Peer:
    """An application of the package `eventsourcing`, with its defaults. It validates nothing."""

    def __init__(self, settings: dict[str, str]) -> None:
        self._application: Application[UUID] = Application(env=settings)
        # It keeps each aggregate between writes, which is its fastest way.
        self._streams: dict[str, Stream] = {}

    def record(self, drafts: Iterable[Draft]) -> None:
        touched = {}
        for draft in drafts:
            name = draft["stream"]
            if name not in self._streams:
                self._streams[name] = Stream(name)
            stream = touched[name] = self._streams[name]
            stream.record(*(draft[f] for f in ("type", "occurred_on", "key", "source", "data")))
        self._application.save(*touched.values())
        for stream in touched.values():
            stream.facts.clear()

    def load(self, name: str) -> int:
        stream: Stream = self._application.repository.get(Stream.create_id(name))
        return len(stream.facts)

    def close(self) -> None:
        self._application.close()


class Floor:
    """The bare driver, and a table with one index."""

    def __init__(self, location: str) -> None:
        self._positions, self._is_sqlite = count(), "://" not in location
        connect: Any = sqlite3.connect if self._is_sqlite else psycopg.connect
        self._connection = connect(location)
        if self._is_sqlite:
            self._connection.execute("PRAGMA journal_mode = WAL")
            self._connection.execute("PRAGMA synchronous = FULL")
        self._connection.execute("CREATE TABLE bare (stream text, position bigint, data text)")
        self._connection.execute("CREATE INDEX by_stream ON bare (stream, position)")
        self._connection.commit()

    def record(self, drafts: Sequence[Draft]) -> None:
        rows = [(draft["stream"], next(self._positions), json.dumps(draft)) for draft in drafts]
        cursor = self._connection.cursor()
        if self._is_sqlite:
            cursor.executemany("INSERT INTO bare VALUES (?, ?, ?)", rows)
        elif len(rows) == 1:
            cursor.execute("INSERT INTO bare VALUES (%s, %s, %s)", rows[0])
        else:
            with cursor.copy("COPY bare FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        self._connection.commit()

    def load(self, name: str) -> int:
        query = (
            f"SELECT data FROM bare WHERE stream = {'?' if self._is_sqlite else '%s'} ORDER BY "
            "position"
        )
        return len([json.loads(data) for (data,) in self._connection.execute(query, (name,))])

    def close(self) -> None:
        self._connection.close()
