"""Creating and upgrading the tables, and refusing a ledger that this release cannot know."""

from pathlib import Path

from regledger.errors import LedgerUnavailable, NewerLedger, quoted
from regledger.store.connection import Connection, insert
from regledger.store.database import Database
from regledger.version import RELEASE
from regledger.words import Sentence, say

# Named here so that opening a ledger need not load Alembic. A test holds it to the history.
REVISIONS = ("0001", "0002")
_USUAL_VERSIONS, _OWN_VERSIONS = "alembic_version", "regledger_version"
_OURS = {"events", "projections", "tokens", "sign_ins", "scenario_versions", "formats"}
_SQLITE_GUARDS = "SELECT name FROM sqlite_master WHERE type = 'trigger' AND tbl_name = 'events'"
_SERVER_GUARDS = (
    "SELECT tgname FROM pg_trigger WHERE tgrelid = 'events'::regclass AND tgenabled <> 'D'"
)
# The tables in sight, and whether each stands where a new one would.
_SQLITE_TABLES = "SELECT name, 1 FROM sqlite_master WHERE type = 'table'"
_SERVER_TABLES = """
SELECT relname, nspname = current_schema()
FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace
WHERE relkind IN ('r', 'p') AND nspname <> 'pg_catalog' AND pg_table_is_visible(pg_class.oid)
"""


def migrations_folder() -> Path:
    """Inside the installed package, or at the top of a checkout."""
    package = Path(__file__).resolve().parents[1]
    packaged = package / "migrations"
    return packaged if packaged.is_dir() else package.parents[1] / "migrations"


def exists(database: Database) -> bool:
    if database.file and not database.file.exists():
        return False
    with database.reading() as connection:
        return _revision(connection, database) is not None


def open_existing(database: Database) -> None:
    """Brings an older ledger up to date, and refuses a missing or a newer one."""
    revision = None
    if not database.file or database.file.exists():
        with database.reading() as connection:
            revision = _revision(connection, database)
    if revision is None:
        raise LedgerUnavailable(
            "There is no ledger at {ledger}. `regledger init` creates one.",
            "Unter {ledger} gibt es kein Journal. `regledger init` legt eines an.",
            ledger=str(database),
        )
    if revision != REVISIONS[-1]:
        upgrade(database)


def create_or_open(database: Database) -> None:
    if exists(database):
        open_existing(database)
        return
    if database.file and not database.file.parent.is_dir():
        raise LedgerUnavailable(
            "The folder {folder} does not exist.",
            "Den Ordner {folder} gibt es nicht.",
            folder=database.file.parent,
        )
    with database.reading() as connection:
        if fault := wrong_encoding(connection):
            raise LedgerUnavailable(
                "No ledger was created at {ledger}. {fault}",
                "Unter {ledger} wurde kein Journal angelegt. {fault}",
                ledger=str(database),
                fault=fault,
            )
    database.use_write_ahead_log()
    upgrade(database)


def upgrade(database: Database, target: str = REVISIONS[-1]) -> None:
    """All steps in one transaction under the write lock: done once, and whole or not at all."""
    from alembic import command
    from alembic.config import Config
    from sqlalchemy import StaticPool, create_engine, exc

    config = Config()
    config.set_main_option("script_location", str(migrations_folder()).replace("%", "%%"))
    with database.reading() as connection:
        engine = create_engine(
            "sqlite://" if connection.is_sqlite else "postgresql+psycopg://",
            creator=lambda: connection,
            poolclass=StaticPool,
            isolation_level="AUTOCOMMIT",
        )
        try:
            # SQLAlchemy's first use ends with a rollback, so it comes before the lock. Its
            # `begin` sends nothing, and keeps Alembic from committing each step.
            with engine.begin() as config.attributes["connection"], database.locked(connection):
                if _revision(connection, database) != target:
                    config.attributes["version_table"] = _version_table(_tables(connection))
                    command.upgrade(config, target)
                    insert(connection, "formats", (target, RELEASE))
        except exc.DBAPIError as wrapped:
            raise wrapped.orig or wrapped from None


def is_guarded(connection: Connection) -> bool:
    """Whether the triggers that refuse changes to the log are in place."""
    query, expected = (_SQLITE_GUARDS, 3) if connection.is_sqlite else (_SERVER_GUARDS, 1)
    return len(connection.fetch(query)) >= expected


def empty_log(connection: Connection) -> None:
    """Lifts the guard for one statement. Only for a log that holds nothing of a user's."""
    if connection.is_sqlite:
        guard = connection.fetch(
            "SELECT sql FROM sqlite_master WHERE name = 'events_refuse_delete'"
        )
        lift, put_back = "DROP TRIGGER IF EXISTS events_refuse_delete", guard[0][0] if guard else ""
    else:
        lift = "ALTER TABLE events DISABLE TRIGGER events_refuse_change"
        put_back = "ALTER TABLE events ENABLE ALWAYS TRIGGER events_refuse_change"
    for statement in (lift, "DELETE FROM events", put_back):
        connection.fetch(statement)


def wrong_encoding(connection: Connection) -> Sentence | None:
    if connection.is_sqlite:
        return None
    ((encoding,),) = connection.fetch("SHOW server_encoding")
    if encoding == "UTF8":
        return None
    return say(
        "The database has the encoding {encoding}, which cannot be relied on for every name "
        "and source. Use one made by CREATE DATABASE ... ENCODING 'UTF8' TEMPLATE template0.",
        "Die Datenbank hat die Kodierung {encoding}, die nicht jeden Namen und jede Quelle "
        "sicher speichert. Bitte eine mit `CREATE DATABASE ... ENCODING 'UTF8' TEMPLATE "
        "template0` angelegte verwenden.",
        encoding=encoding,
    )


def _tables(connection: Connection) -> dict[str, bool]:
    return dict(connection.fetch(_SQLITE_TABLES if connection.is_sqlite else _SERVER_TABLES))


def _version_table(tables: dict[str, bool]) -> str:
    """Alembic's usual one, unless another application has that in the same PostgreSQL."""
    is_taken = _USUAL_VERSIONS in tables and "formats" not in tables
    return _OWN_VERSIONS if _OWN_VERSIONS in tables or is_taken else _USUAL_VERSIONS


def _revision(connection: Connection, database: Database) -> str | None:
    versions = _version_table(tables := _tables(connection))
    if not {versions, "formats", "events"} <= tables.keys():
        # Tables further along PostgreSQL's search path are not in the way of new ones.
        if any(map(tables.get, (*_OURS, _USUAL_VERSIONS if database.file else versions))):
            raise LedgerUnavailable(
                "{ledger} holds another program's tables; it is no ledger.",
                "{ledger} enthält Tabellen eines anderen Programms und ist kein Journal.",
                ledger=str(database),
            )
        return None
    found = connection.fetch(f"SELECT version_num FROM {versions}")
    revision: str = found[0][0] if found else ""
    if revision not in REVISIONS:
        release = dict(connection.fetch("SELECT revision, release FROM formats")).get(revision)
        raise NewerLedger(
            "The ledger {ledger} has the format {format} of a newer release{which}. This is "
            "regledger {release}, which reads formats up to {last}. Upgrade regledger.",
            "Das Journal {ledger} hat das Format {format} einer neueren "
            "Programmversion{which}. Dies ist regledger {release}, das Formate bis {last} "
            "liest. Bitte regledger aktualisieren.",
            ledger=str(database),
            format=quoted(revision),
            which=f", regledger {release}" if release else "",
            release=RELEASE,
            last=quoted(REVISIONS[-1]),
        )
    return revision
