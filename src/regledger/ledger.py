"""The one way in: record, ask, verify."""

import getpass
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date, datetime
from typing import Any, Self, TypedDict, Unpack

from sqlalchemy import Connection

from regledger import answers, clock, recording, verification
from regledger.errors import InvalidEvents, InvalidQuestion, Problem, quoted
from regledger.events.envelope import Event, Submitted
from regledger.events.fields import read_name
from regledger.events.shipped import shipped_events
from regledger.files.json_events import read_events
from regledger.law import RULES_VERSION
from regledger.notes import Language
from regledger.projections import changes, explain, listing, overview, statements
from regledger.projections.timeline import Timeline
from regledger.projections.view import View
from regledger.store import log, migrate
from regledger.store.database import Database
from regledger.version import RELEASE

DEFAULT_LOCATION = "regledger.db"

Location = str | os.PathLike[str]
Recordable = Event | Submitted | Mapping[str, Any]


class When(TypedDict, total=False):
    """What every question takes. The limits combine; without any, it asks about everything."""

    as_of: date | str | None
    """Use the events that occurred up to this day."""
    known_at: date | datetime | str | None
    """Use the events recorded up to this instant. A day means its end in Germany."""
    position: int | None
    """Use the events up to this position."""
    language: Language
    """The language of the notes: "en" or "de"."""


def default_location() -> str:
    return os.environ.get("REGLEDGER_DATABASE_URL") or DEFAULT_LOCATION


class Ledger:
    """An open ledger. Threads may share one, and any number of processes may open the same.

    `location` is a file name, or a URL for SQLite or PostgreSQL. It defaults to the variable
    REGLEDGER_DATABASE_URL, and then to regledger.db in the current folder.
    """

    def __init__(self, location: Location | None = None) -> None:
        self._database = Database(location or default_location())
        self._timeline = Timeline(self._database)
        try:
            migrate.open_existing(self._database)
        except BaseException:
            self.close()
            raise

    @classmethod
    def init(cls, location: Location | None = None, *, empty: bool = False) -> Self:
        """Creates or upgrades a ledger and, unless `empty`, records the shipped public figures."""
        with Database(location or default_location()) as database:
            migrate.create_or_open(database)
        ledger = cls(location)
        if not empty:
            ledger.record_public_figures()
        return ledger

    @staticmethod
    def exists(location: Location | None = None) -> bool:
        with Database(location or default_location()) as database:
            return migrate.exists(database)

    def close(self) -> None:
        self._database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __str__(self) -> str:
        """Where the ledger is, without any password."""
        return str(self._database)

    def record(
        self, events: Recordable | Iterable[Recordable], *, actor: str | None = None
    ) -> answers.Receipt:
        """Records one event or a batch, whole or not at all."""
        single = isinstance(events, Event | Submitted | Mapping)
        return self._append([events] if single else events, actor)  # type: ignore[arg-type]

    def record_file(self, file: Location, *, actor: str | None = None) -> answers.Receipt:
        """Records a file of JSON events: one to a line, or an array. `-` is standard input."""
        return self._append(read_events(file), actor)

    def record_public_figures(self) -> answers.Receipt:
        """Adds the shipped figures that the ledger lacks. They never override a user's."""
        today = clock.today().isoformat()
        due = [event for event in shipped_events() if event["occurred_on"] <= today]
        return self._append(due, f"regledger {RELEASE}", is_shipped=True)

    def caps(self, network: str, *, year: int | None = None, **when: Unpack[When]) -> answers.Caps:
        """Each year's revenue cap, as determined and as adjusted."""
        with self._view(when) as (_, view):
            return statements.caps(view, view.network(network), year)

    def account(
        self, network: str, *, year: int | None = None, **when: Unpack[When]
    ) -> answers.Account:
        """The regulatory account by year, its release schedules, and its totals."""
        with self._view(when) as (_, view):
            return statements.account(view, view.network(network), year)

    def congestion(self, year: int, **when: Unpack[When]) -> answers.Congestion:
        """The transmission operators' incentive for a year's congestion costs (§ 17 ARegV)."""
        with self._view(when) as (_, view):
            return statements.congestion(view, year)

    def equalisation(self, year: int, **when: Unpack[When]) -> answers.Equalisation:
        """A year's payments between the transmission operators (§ 14c StromNEV)."""
        with self._view(when) as (_, view):
            return statements.equalisation(view, year)

    def explain(
        self,
        network: str,
        figure: str,
        year: int,
        *,
        of: str | None = None,
        depth: int | None = None,
        follow: bool = True,
        **when: Unpack[When],
    ) -> answers.Explanation:
        """A figure of a network, or of "tso-pool", as a tree down to its events.

        Without `follow` the tree ends where a figure comes from another year's statement.
        """
        with self._view(when) as (_, view):
            return explain.explain(view, network, figure, year, of, depth, follow)

    def changes(
        self,
        network: str,
        *,
        from_as_of: date | str | None = None,
        from_known_at: date | datetime | str | None = None,
        from_position: int | None = None,
        year: int | None = None,
        **when: Unpack[When],
    ) -> answers.Changes:
        """Which event moved which cap, balance or annuity between two points in time.

        What the first point does not say, it shares with the second. With nothing said, it is
        the empty ledger.
        """
        with self._view(when) as (connection, end):
            if from_known_at is None and from_position is None:
                from_position = 0 if from_as_of is None else end.point.position
            as_of = end.point.as_of if from_as_of is None else from_as_of
            start = self._timeline.point(connection, as_of, from_known_at, from_position)
            return changes.changes(View(start), end, network, year)

    def networks(self, year: int | None = None, **when: Unpack[When]) -> answers.Networks:
        """Every network with its cap and balance for a year, by default the current one."""
        with self._view(when) as (connection, view):
            return overview.networks(self._database, connection, view, year)

    def events(
        self,
        stream: str | None = None,
        *,
        type: str | None = None,
        after: int = 0,
        limit: int | None = None,
        **when: Unpack[When],
    ) -> answers.Events:
        """The recorded events in the order of the log, from the position after `after`."""
        with self._view(when) as (connection, view):
            if stream is not None:
                listing.require_stream(view, stream)
            streams = None if stream is None else [stream]
            return listing.events(connection, view, streams, type, after, limit)

    def rebuild(self) -> answers.Rebuilt:
        """Makes the stored projections again from the log."""
        with self._database.reading() as connection:
            view = View(Timeline(self._database).point(connection))
            count = overview.rebuild(self._database, view)
        return answers.Rebuilt(
            networks=count, position=view.point.position, rules_version=RULES_VERSION
        )

    def verify(self) -> answers.Verification:
        """Checks the whole log and the stored projections. See `intact` in the answer."""
        with self._database.reading() as connection:
            # A timeline of its own: what this process remembers proves nothing.
            return verification.verify(Timeline(self._database), connection)

    @contextmanager
    def _view(self, when: When) -> Iterator[tuple[Connection, View]]:
        if strangers := when.keys() - When.__annotations__.keys():
            raise TypeError(f"unexpected keyword argument {min(strangers)!r}")
        language = when.get("language", "en")
        if language not in ("en", "de"):
            raise InvalidQuestion(f"language: {quoted(language)} is neither 'en' nor 'de'.")
        with self._database.reading() as connection:
            point = self._timeline.point(
                connection, when.get("as_of"), when.get("known_at"), when.get("position")
            )
            yield connection, View(point, language)

    def _append(
        self, events: Iterable[object], actor: str | None, *, is_shipped: bool = False
    ) -> answers.Receipt:
        name = _actor(actor)
        checked = recording.check_alone(events)
        with self._database.writing() as connection:
            head = log.head(connection)
            batch = recording.Batch(
                head,
                lambda stream: self._timeline.cache.current(connection, stream),
                lambda: log.last_positions(connection, head.position),
                name,
                is_shipped=is_shipped,
            )
            receipt = batch.take(checked)
            log.append(connection, batch.sealer.rows)
        return receipt


def _actor(given: str | None) -> str:
    try:
        return read_name(given or os.environ.get("REGLEDGER_ACTOR") or getpass.getuser())
    except (KeyError, OSError):
        return "unknown"
    except ValueError as error:
        raise InvalidEvents([Problem("", "actor", str(error))]) from None
