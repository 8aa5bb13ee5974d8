"""Creating and upgrading the tables, and refusing a ledger that this release cannot know."""

from pathlib import Path

from sqlalchemy import Connection, column, insert, inspect, select, table

from regledger.errors import LedgerUnavailable, NewerLedger, quoted
from regledger.store.database import Database
from regledger.store.schema import events, formats, metadata
from regledger.version import RELEASE
from regledger.words import Sentence, say

# Named here so that opening a ledger need not load Alembic. A test holds it to the history.
REVISIONS = ("0001", "0002")
_USUAL_VERSIONS, _OWN_VERSIONS = "alembic_version", "regledger_version"
_GUARDS = {
    "sqlite": (
        "SELECT count(*) FROM sqlite_master WHERE type = 'trigger' AND tbl_name = 'events'",
        3,
    ),
    "postgresql": (
        "SELECT count(*) FROM pg_trigger WHERE tgrelid = 'events'::regclass AND tgenabled <> 'D'",
        1,
    ),
}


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
            say(
                "There is no ledger at {ledger}. `regledger init` creates one.",
                "Unter {ledger} gibt es kein Journal. `regledger init` legt eines an.",
                ledger=str(database),
            )
        )
    if revision != REVISIONS[-1]:
        upgrade(database)


def create_or_open(database: Database) -> None:
    if exists(database):
        open_existing(database)
        return
    if database.file and not database.file.parent.is_dir():
        raise LedgerUnavailable(
            say(
                "The folder {folder} does not exist.",
                "Den Ordner {folder} gibt es nicht.",
                folder=database.file.parent,
            )
        )
    with database.reading() as connection:
        if fault := wrong_encoding(connection):
            raise LedgerUnavailable(
                say(
                    "No ledger was created at {ledger}. {fault}",
                    "Unter {ledger} wurde kein Journal angelegt. {fault}",
                    ledger=str(database),
                    fault=fault,
                )
            )
    database.use_write_ahead_log()
    upgrade(database)


def upgrade(database: Database, target: str = REVISIONS[-1]) -> None:
    """All steps in one transaction under the write lock: done once, and whole or not at all."""
    from alembic import command
    from alembic.config import Config

    config = Config()
    config.set_main_option("script_location", str(migrations_folder()).replace("%", "%%"))
    with database.writing() as connection:
        if _revision(connection, database) != target:
            config.attributes["connection"] = connection
            config.attributes["version_table"] = _version_table(connection)
            command.upgrade(config, target)
            connection.execute(insert(formats).values(revision=target, release=RELEASE))


def is_guarded(connection: Connection) -> bool:
    """Whether the triggers that refuse changes to the log are in place."""
    query, expected = _GUARDS[connection.dialect.name]
    return bool(connection.exec_driver_sql(query).scalar_one() >= expected)


def empty_log(connection: Connection) -> None:
    """Lifts the guard for one statement. Only for a log that holds nothing of a user's."""
    run = connection.exec_driver_sql
    if connection.dialect.name == "sqlite":
        guard = run("SELECT sql FROM sqlite_master WHERE name = 'events_refuse_delete'").scalar()
        lift, put_back = "DROP TRIGGER IF EXISTS events_refuse_delete", guard or ""
    else:
        lift = "ALTER TABLE events DISABLE TRIGGER events_refuse_change"
        put_back = "ALTER TABLE events ENABLE ALWAYS TRIGGER events_refuse_change"
    for statement in (lift, "DELETE FROM events", put_back):
        run(statement)


def wrong_encoding(connection: Connection) -> Sentence | None:
    if connection.dialect.name == "sqlite":
        return None
    encoding = connection.exec_driver_sql("SHOW server_encoding").scalar_one()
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


def _version_table(connection: Connection) -> str:
    """Alembic's usual one, unless another application has that in the same PostgreSQL."""
    tables = set(inspect(connection).get_table_names())
    is_taken = _USUAL_VERSIONS in tables and formats.name not in tables
    return _OWN_VERSIONS if _OWN_VERSIONS in tables or is_taken else _USUAL_VERSIONS


def _revision(connection: Connection, database: Database) -> str | None:
    inspector, versions = inspect(connection), _version_table(connection)
    if not {versions, formats.name, events.name} <= set(inspector.get_table_names()):
        # Tables further along PostgreSQL's search path are not in the way of new ones.
        beside = set(inspector.get_table_names(inspector.default_schema_name))
        if beside & {*metadata.tables, _USUAL_VERSIONS if database.file else versions}:
            raise LedgerUnavailable(
                say(
                    "{ledger} holds another program's tables; it is no ledger.",
                    "{ledger} enthält Tabellen eines anderen Programms und ist kein Journal.",
                    ledger=str(database),
                )
            )
        return None
    revision: str = connection.scalar(select(table(versions, column("version_num")))) or ""
    if revision not in REVISIONS:
        release = connection.scalar(select(formats.c.release).where(formats.c.revision == revision))
        raise NewerLedger(
            say(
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
        )
    return revision
