"""The class `Ledger`, through which every caller records, asks and verifies.

Modules that only a few commands need are imported where they are used, so that a question starts
sooner.
"""

import copy
import logging
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime
from typing import Any, Self, TypeVar

from regledger import answers, clock
from regledger.calculations.view import View
from regledger.errors import Forbidden
from regledger.events.base import SHARED_STREAMS
from regledger.events.shipped import shipped_events
from regledger.files.options import ImportOptions
from regledger.files.results import Import
from regledger.files.source import File
from regledger.law import RULES_VERSION
from regledger.ledger import roll_forward, writing
from regledger.ledger.access import OWN_ACTOR_PREFIX, Token, Tokens
from regledger.ledger.gateway import Gateway, When
from regledger.ledger.queries import Queries
from regledger.ledger.recording.checked import Events
from regledger.ledger.releases import WaitingBatches
from regledger.ledger.review import ReviewQueries
from regledger.ledger.scenarios import SavedScenarios
from regledger.ledger.webhooks import Webhooks
from regledger.projections import moves
from regledger.projections.timeline import Timeline
from regledger.store import log, migrate, probe
from regledger.store.database import Database
from regledger.version import RELEASE
from regledger.words import Sentence

DEFAULT_LOCATION = "regledger.db"
_ON_NETWORK_DRIVE = (
    "Warning: %s lies on a network drive, where SQLite's locks are unreliable. "  # for programs
    "Two computers that use it at once can damage it. Keep it on a local disk, or use PostgreSQL."
)
_log = logging.getLogger(__name__)

Location = str | os.PathLike[str]
R = TypeVar("R", bound=answers.Receipt)


def default_location() -> str:
    return os.environ.get("REGLEDGER_DATABASE_URL") or DEFAULT_LOCATION


class Ledger(Queries, ReviewQueries):
    """An open ledger. Threads may share one, and any number of processes may open the same.

    `location` is a file name, or a URL for SQLite or PostgreSQL. It defaults to the variable
    REGLEDGER_DATABASE_URL, and then to regledger.db in the current folder.
    """

    def __init__(self, location: Location | None = None) -> None:
        self._database = Database(location or default_location())
        self._gateway = Gateway(self._database, Timeline(self._database))
        try:
            migrate.open_existing(self._database)
        except BaseException:
            self.close()
            raise
        if self._database.is_on_network_drive:
            _log.warning(_ON_NETWORK_DRIVE, self._database)

    @classmethod
    def init(cls, location: Location | None = None, *, empty: bool = False) -> Self:
        """Creates or upgrades a ledger and, unless `empty`, records the shipped public figures."""
        with Database(location or default_location(), create=True) as database:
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
        """Returns the ledger's location, without any password."""
        return str(self._database)

    def position(self) -> int:
        """Returns the position of the log's last event, or 0 if the log is empty."""
        with self._database.reading() as connection:
            return log.head(connection).position

    def state(self) -> str:
        """Returns an opaque string by which a cache can tell whether its answers still hold.

        The string changes with every recording, and differs from one ledger to another.
        """
        with self._database.reading() as connection:
            return "{} {} {}".format(*log.head(connection))

    def is_locked(self) -> bool:
        """Says whether a writer holds the write lock at this moment."""
        return self._database.is_locked()

    def try_writing(self) -> bool:
        """Makes a trial write that records nothing, and raises LedgerUnavailable if that fails.

        It returns False, without waiting, if another writer holds the lock.
        """
        self._gateway.require_admin()
        return probe.try_writing(self._database)

    def clock_faults(self) -> dict[str, Sentence]:
        """Returns a sentence for each source of time that contradicts this machine's clock.

        The keys are "log" (the time of the last event), "database" (the server's clock) and
        "uptime" (the time that has passed since the ledger was opened).
        """
        self._gateway.require_admin()
        with self._database.reading() as connection:
            return self._gateway.timeline.keeper.faults(connection)

    @property
    def tokens(self) -> Tokens:
        self._gateway.require_admin()
        return Tokens(self._database)

    @property
    def scenarios(self) -> SavedScenarios:
        return SavedScenarios(self._gateway)

    @property
    def batches(self) -> WaitingBatches:
        """The batches that wait for a second person, under the rule of four eyes."""
        return WaitingBatches(self._gateway)

    @property
    def webhooks(self) -> Webhooks:
        self._gateway.require_admin()
        return Webhooks(self._gateway)

    def acting_as(self, token: Token, *, max_batch: int | None = None) -> Self:
        """Returns the same ledger with only this token's rights, and its name as the actor.

        With `max_batch` it also has the limits of one request to the service.
        """
        self._gateway.require_admin()
        limited = copy.copy(self)
        limited._gateway = replace(self._gateway, token=token, max_batch=max_batch)
        return limited

    def record(
        self,
        events: Events | Import,
        *,
        actor: str | None = None,
        expected_position: int | None = None,
    ) -> answers.Receipt:
        """Records one event or a batch, whole or not at all.

        With `expected_position` it is refused if a stream that it writes has a later event. Under
        the rule of four eyes nothing is recorded yet, and the receipt names the `waiting` batch.
        """
        if not isinstance(events, Import):
            return writing.append(self._gateway, events, actor, expected_position)
        expected = events.position if expected_position is None else expected_position
        return _with_file(writing.append(self._gateway, events.events, actor, expected), events)

    def preview(
        self,
        events: Events | Import,
        *,
        expected_position: int | None = None,
    ) -> answers.Preview:
        """Checks events as `record` does and says what they would move, but records nothing.

        Unlike `record`, it ignores an import's own position.
        """
        if not isinstance(events, Import):
            return writing.preview(self._gateway, events, expected_position)
        return _with_file(writing.preview(self._gateway, events.events, expected_position), events)

    def read_file(
        self,
        file: Location | File | Sequence[Location | File],
        kind: str = "events",
        *,
        progress: Callable[[int], None] | None = None,
        **options: Any,
    ) -> Import:
        """Reads a file's events, for `preview` or `record`. The options are those of `import`."""
        from regledger.files import importers

        given = [file] if isinstance(file, str | os.PathLike | File) else file
        files = [each if isinstance(each, File) else File.at(each) for each in given]
        with self._gateway.view({}) as (_, view):
            return importers.read(kind, files, view, ImportOptions.of(options), progress)

    def record_file(self, file: Location, *, actor: str | None = None) -> answers.Receipt:
        """Records a file of events: JSON, a table or the template. `-` is standard input."""
        return self.record(self.read_file(file), actor=actor)

    def record_public_figures(self) -> answers.Receipt:
        """Adds the shipped figures that the ledger lacks. They never override a user's."""
        today = clock.today().isoformat()
        due = [event for event in shipped_events() if event["occurred_on"] <= today]
        return writing.append(self._gateway, due, OWN_ACTOR_PREFIX + RELEASE, is_own=True)

    def roll_forward(self, *, only_due: bool = False) -> answers.RollForward:
        """Fixes each cap whose year has begun. Running it again, or twice at once, is harmless.

        Unless `only_due`, the answer also lists the current year where it is already recorded.
        """
        self._gateway.require_admin()
        return roll_forward.sweep(self._gateway, clock.today(), only_due)

    def fix_year(
        self,
        year: int,
        *,
        reason: str,
        position: int | None = None,
        network: str | None = None,
        actor: str | None = None,
    ) -> answers.RollForward:
        """Fixes a year's cap from the log up to `position`, for one network or for all.

        It supersedes the roll-forward's record, which stays in the log. For a year that has not
        begun there is no position: a record that was made too early is withdrawn.
        """
        self._gateway.require_admin()
        name = self._gateway.token.name if self._gateway.token else actor
        return roll_forward.fix(self._gateway, year, reason, position, network, name)

    def rebuild(self) -> answers.Rebuilt:
        """Makes the stored projections again from the log."""
        from regledger.ledger import rebuilding

        self._gateway.require_admin()
        with self._database.reading() as connection:
            view = View(Timeline(self._database, cached_events=0).point(connection))
            count = rebuilding.rebuild(self._database, view)
        return answers.Rebuilt(
            networks=count, position=view.point.position, rules_version=RULES_VERSION
        )

    def verify(self, checkpoint: answers.Checkpoint | None = None) -> answers.Verification:
        """Checks the whole log and the stored projections. See `intact` in the answer."""
        from regledger.ledger import verification

        if self._gateway.own_networks:
            raise Forbidden("Verifying needs a token for all networks. Use the audit file.")
        with self._database.reading() as connection:
            # A new timeline reads every event from the database. The cached ones prove nothing.
            fresh = Timeline(self._database, cached_events=0)
            fresh.keeper = self._gateway.timeline.keeper
            return verification.verify(fresh, connection, checkpoint)

    def checkpoint(self) -> answers.Checkpoint:
        """Returns the last position and hash of every stream, for a later `verify`.

        Keep it where those who run the database cannot change it.
        """
        from regledger.ledger import verification

        with self._gateway.view({}) as (connection, view):
            return verification.checkpoint(connection, view)

    def audit_file(
        self,
        network: str,
        *,
        as_of: date | str | None = None,
        known_at: date | datetime | str | None = None,
        position: int | None = None,
    ) -> answers.AuditFile:
        """Returns a network's figures with every event behind them, for `check_audit_file`."""
        from regledger.ledger import audit

        when = When(as_of=as_of, known_at=known_at, position=position)
        with self._gateway.view(when, network) as (_, view):
            return audit.export(view, network)

    def move_out(self, network: str) -> answers.NetworkFile:
        """Returns a network with its history, its scenarios and the networks that it holds.

        Its JSON is the file for `move_in`. The network stays in this ledger too.
        """
        from regledger.ledger import moving

        with self._gateway.view({}) as (connection, view):
            return moving.move_out(connection, view, network)

    def move_in(
        self,
        file: Location | File,
        *,
        rename: Mapping[str, str] | None = None,
        accept_changes: bool = False,
        dry_run: bool = False,
        actor: str | None = None,
    ) -> answers.NetworkMove:
        """Takes in a network from another ledger, whole or not at all.

        `rename` gives networks other ids. If the two ledgers' public figures differ, it needs
        `accept_changes`, and `dry_run` shows what they would move.
        """
        from regledger.ledger import moving

        self._gateway.require_admin()
        return moving.move_in(self._gateway, file, rename or {}, accept_changes, dry_run, actor)

    def lacks(self, file: answers.AuditFile) -> list[int]:
        """Returns the positions of those events of an audit file that this ledger does not hold.

        The file may be from the ledger that its network was moved in from. Only its networks'
        events are looked for, since each ledger has public figures of its own.
        """
        with self._gateway.view({}) as (_, view):
            held = {
                each
                for name in view.network_ids()
                for each in moves.hashes(view.point.entries(name))
            }
        own = (each for each in file.events if each.stream not in SHARED_STREAMS)
        return [e.position for e in own if e.hash not in held and e.type not in moves.LOCAL_TYPES]

    def backup(self, file: Location) -> answers.Backup:
        """Writes the whole log, the scenarios and the tokens' digests to one file."""
        from regledger.ledger import backup

        self._gateway.require_admin()
        return backup.write(self._database, file)

    def restore(self, file: Location, *, future_times: bool = False) -> answers.Backup:
        """Restores a backup, whole or not at all, into a ledger that has only shipped figures.

        A backup with events stamped in the future is taken only with `future_times`.
        """
        from regledger.ledger import backup

        self._gateway.require_admin()
        return backup.restore(self._database, file, future_times)


def _with_file(receipt: R, events: Import) -> R:
    """Adds an import's unchanged rows, notes and control totals to the receipt for its events."""
    duplicates = receipt.duplicates + events.unchanged
    notes = events.notes + receipt.notes
    return receipt.model_copy(
        update={"duplicates": duplicates, "notes": notes, "control": events.control}
    )
