"""Creating and upgrading the tables, and refusing a ledger that this release cannot know."""

from pathlib import Path

from sqlalchemy import Connection, column, insert, inspect, select, table

from regledger.errors import LedgerUnavailable, NewerLedger, quoted
from regledger.store import tables
from regledger.store.database import Database
from regledger.version import RELEASE
from regledger.words import Sentence, say

# They are listed here so that opening a ledger need not load Alembic. A test checks that the list
# matches the migrations.
REVISIONS = ("0001", "0002", "0003")
_USUAL_VERSIONS, _OWN_VERSIONS = "alembic_version", "regledger_version"


def migrations_folder() -> Path:
    """Returns the migrations' folder: in the installed package, or at the top of a checkout."""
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
            "There is no ledger at {ledger}. `regledger init` creates one.", ledger=str(database)
        )
    if revision != REVISIONS[-1]:
        upgrade(database)


def create_or_open(database: Database) -> None:
    if exists(database):
        open_existing(database)
        return
    if database.file and not database.file.parent.is_dir():
        raise LedgerUnavailable("The folder {folder} does not exist.", folder=database.file.parent)
    with database.reading() as connection:
        if fault := wrong_encoding(database, connection):
            raise LedgerUnavailable(
                "No ledger was created at {ledger}. {fault}", ledger=str(database), fault=fault
            )
        database.backend.prepare_new_ledger(connection)
    upgrade(database)


def upgrade(database: Database, target: str = REVISIONS[-1]) -> None:
    """Runs all steps in one transaction under the write lock: once, and whole or not at all."""
    from alembic import command
    from alembic.config import Config

    config = Config()
    config.set_main_option("script_location", str(migrations_folder()).replace("%", "%%"))
    with database.writing() as connection:
        if _revision(connection, database) != target:
            config.attributes["connection"] = connection
            config.attributes["version_table"] = _version_table(_visible_tables(connection))
            command.upgrade(config, target)
            connection.execute(insert(tables.formats).values(revision=target, release=RELEASE))


def wrong_encoding(database: Database, connection: Connection) -> Sentence | None:
    encoding = database.backend.encoding(connection)
    if encoding == "UTF8":
        return None
    return say(
        "The database has the encoding {encoding}, which cannot be relied on for every name "
        "and source. Use one made by CREATE DATABASE ... ENCODING 'UTF8' TEMPLATE template0.",
        encoding=encoding,
    )


def _visible_tables(connection: Connection) -> set[str]:
    """Returns the tables that a bare name reaches, in PostgreSQL along the whole search path."""
    return set(inspect(connection).get_table_names())


def _version_table(visible: set[str]) -> str:
    """Returns Alembic's usual table, unless another application has that in the same database."""
    is_taken = _USUAL_VERSIONS in visible and "formats" not in visible
    return _OWN_VERSIONS if _OWN_VERSIONS in visible or is_taken else _USUAL_VERSIONS


def _require_room(connection: Connection, database: Database, visible: set[str]) -> None:
    """Refuses a database in which another program's tables stand where ours would.

    Tables further along PostgreSQL's search path are not in the way. An SQLite file is never
    shared with another application.
    """
    inspector = inspect(connection)
    # Only the tables in `visible` count: another process may have created the ledger since.
    present = visible.intersection(inspector.get_table_names(inspector.default_schema_name))
    versions = _USUAL_VERSIONS if database.file else _version_table(visible)
    if present.intersection([*tables.metadata.tables, versions]):
        raise LedgerUnavailable(
            "{ledger} holds another program's tables; it is no ledger.", ledger=str(database)
        )


def _revision(connection: Connection, database: Database) -> str | None:
    """Returns the ledger's format, or None where there is no ledger yet."""
    visible = _visible_tables(connection)
    versions = _version_table(visible)
    if not {versions, "formats", "events"} <= visible:
        _require_room(connection, database, visible)
        return None
    revision: str = connection.scalar(select(table(versions, column("version_num")))) or ""
    if revision not in REVISIONS:
        formats = tables.formats.c
        release = connection.scalar(select(formats.release).where(formats.revision == revision))
        raise NewerLedger(
            "The ledger {ledger} has the format {format} of a newer release{which}. This is "
            "regledger {release}, which reads formats up to {last}. Upgrade regledger.",
            ledger=str(database),
            format=quoted(revision),
            which=f", regledger {release}" if release else "",
            release=RELEASE,
            last=quoted(REVISIONS[-1]),
        )
    return revision
