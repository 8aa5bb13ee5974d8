"""Where a ledger is, and how connections to it are shared."""

import itertools
import sqlite3
from contextlib import closing
from pathlib import Path
from urllib.parse import quote

import pytest
from sqlalchemy import inspect, make_url, text

import postgres
from regledger import Ledger, LedgerUnavailable
from regledger.store import backend as backends
from regledger.store import sqlite, tables
from regledger.store.database import Database
from regledger.store.location import read, without_secrets
from regledger.store.postgres import with_defaults
from support import registered, sql


def test_a_url_of_sqlalchemy_means_what_it_means_there():
    users = ["", "u@", "u:pw@", "u:p%40ss@", "u:a/b?c@", "u:a/b@", "u@azure:pw@", "jörg@", "u:@"]
    hosts = ["", "db.example", "db:5433", ":5433", "[::1]:5433"]
    rests = ["", "/", "/ledger", "/a%20b", "/l?host=/run/pg", "/l?host=a:1&host=b:2", "/l?host=a:1"]
    rests += ["/l?sslmode=require&options=-c+x%3D1", "/l?host=other"]
    for parts in itertools.product(users, hosts, rests):
        url = make_url(f"postgresql+psycopg://{''.join(parts)}")
        expected = as_text(url.get_dialect()().create_connect_args(url)[1])
        for scheme in ("postgresql", "postgres", "postgresql+psycopg2"):
            assert as_text(read(f"{scheme}://{''.join(parts)}")) == expected, parts


def as_text(parameters):
    return {name: str(value) for name, value in parameters.items() if value}


@pytest.mark.parametrize(
    ("location", "expected"),
    [
        ("postgresql://a:1,b:2/l", {"host": "a,b", "port": "1,2", "dbname": "l"}),
        ("postgresql://a,[::1]:2/l", {"host": "a,::1", "port": ",2", "dbname": "l"}),
        ("postgres:///l?host=a,b&port=1", {"host": "a,b", "port": "1", "dbname": "l"}),
        ("postgresql://%2Frun%2Fp%20g/l", {"host": "/run/p g", "dbname": "l"}),
        ("postgresql:///l?password=a+b", {"password": "a+b", "dbname": "l"}),
        ("host=db password='a b://c'", {"host": "db", "password": "a b://c"}),
        (" dbname = l  service=ours", {"dbname": "l", "service": "ours"}),
    ],
)
def test_what_libpq_accepts_means_what_its_manual_says(location, expected):
    assert read(location) == expected
    expected.pop("password", None)
    assert read(without_secrets(expected)) == expected


def test_a_server_is_reached_in_each_of_libpq_s_forms(postgres_binaries):
    server = postgres.Server(postgres_binaries)
    folder = quote(str(server.folder), safe="")
    try:
        for number, location in enumerate(
            (
                f"postgresql://tester@{folder}/postgres",
                f"postgresql://tester@{folder}%2Fnone:1,{folder}:5432/postgres",
                f"host={server.folder} user=tester dbname=postgres password=secret",
            )
        ):
            with Ledger.init(location, empty=True) as ledger:
                assert ledger.record(registered(f"netz-{number}")).position == number + 1
                assert "secret" not in str(ledger)
    finally:
        server.remove()
    assert list(Path.cwd().iterdir()) == []


@pytest.mark.parametrize(
    "location",
    [
        "postgresql://u:secret@/l?host={folder}&sslpassword=secret",
        "postgresql+psycopg://u@/l?host={folder}&password=secret&sslpassword=secret",
        "host={folder} password=secret sslpassword=secret",
        "host={folder} password=my secret",
        "hots={folder} password=secret",
        "Host={folder};Password=secret",
        "postgresql:/u:secret@db/l",
    ],
)
def test_no_password_reaches_a_message_or_a_file_s_name(location, tmp_path, cli):
    for command in ("init", "demo"):
        done = cli(command, "--db", location.format(folder=tmp_path))
        assert (done.status, "secret" in done.out + done.err) == (1, False)
    assert list(tmp_path.iterdir()) == []


def test_a_ledger_that_was_named_after_a_connection_string_is_not_passed_over():
    Ledger.init("./host=db password=secret", empty=True).close()
    with pytest.raises(LedgerUnavailable, match="Rename the file"):
        Ledger.init("host=db password=secret")


def test_the_user_s_own_limits_on_waiting_count(monkeypatch):
    monkeypatch.delenv("PGCONNECT_TIMEOUT", raising=False)
    assert with_defaults({})["connect_timeout"] == 5
    given = with_defaults(read("postgresql:///l?connect_timeout=60&keepalives_idle=99"))
    assert (given["connect_timeout"], given["keepalives_idle"]) == ("60", "99")
    monkeypatch.setenv("PGCONNECT_TIMEOUT", "60")
    assert "connect_timeout" not in with_defaults({})


def test_sqlite_takes_a_name_or_a_url():
    assert read("a b.db") == read("sqlite:///a b.db") == Path.cwd() / "a b.db"
    assert read("stand=2024.db") == Path.cwd() / "stand=2024.db"
    for nameless in ("sqlite://", ":memory:", "sqlite:///:memory:"):
        with pytest.raises(LedgerUnavailable, match="needs a file name"):
            read(nameless)


def test_connections_are_limited_and_come_free_after_any_fault(empty, location, monkeypatch):
    limits = {"KEPT_CONNECTIONS": 1, "MOST_CONNECTIONS": 2, "LOCK_WAIT_SECONDS": 0.05}
    for name, value in limits.items():
        monkeypatch.setattr(backends, name, value)
    with Database(location) as shared:
        for _ in range(3):
            with pytest.raises(LedgerUnavailable), shared.writing() as connection:
                connection.execute(text("SELECT * FROM nothing_here"))
            with pytest.raises(KeyboardInterrupt), shared.writing():
                raise KeyboardInterrupt
        assert not empty.is_locked()
        with (
            shared.reading(),
            shared.reading(),
            pytest.raises(LedgerUnavailable, match="stay in use"),
            shared.reading(),
        ):
            pass
        with shared.reading() as again:
            assert again.scalar(text("SELECT 1")) == 1


def test_the_declared_tables_are_those_that_the_migrations_make(empty, location):
    with Database(location) as database, database.reading() as connection:
        for name, table in tables.metadata.tables.items():
            made = [column["name"] for column in inspect(connection).get_columns(name)]
            assert made == table.c.keys()


def test_sqlite_checkpoints_only_under_the_write_lock(monkeypatch):
    """Beside a commit, a checkpoint can damage the file in SQLite before 3.51.3."""
    monkeypatch.setattr(sqlite, "LOG_BYTES", 100_000)
    checkpoint, was_locked, sizes = sqlite.SQLite._checkpoint, [], []

    def watched(self):
        with closing(sqlite3.connect("new.db", timeout=0)) as other:
            with pytest.raises(sqlite3.OperationalError, match="locked"):
                other.execute("BEGIN IMMEDIATE")
            was_locked.append(True)
        checkpoint(self)

    monkeypatch.setattr(sqlite.SQLite, "_checkpoint", watched)
    with Ledger.init("new.db", empty=True) as ledger:
        assert sql("new.db", "PRAGMA wal_autocheckpoint") == [(0,)]
        for number in range(60):
            ledger.record(registered(f"netz-{number}"))
            sizes.append(Path("new.db-wal").stat().st_size)
        assert ledger.verify().intact
    # Each append adds three pages of 4 KB, so the log would have grown to over 700 KB.
    assert (5 < len(was_locked) < 15, max(sizes) < 150_000) == (True, True)


def test_a_migration_that_the_database_refuses_is_a_refusal(location):
    sql(location, "CREATE VIEW events AS SELECT 1 AS position")
    with pytest.raises(LedgerUnavailable, match=r"cannot be used: .*already exists"):
        Ledger.init(location)
    assert not Ledger.exists(location)


@pytest.mark.parametrize(
    ("location", "name", "value"),
    [
        ("postgresql://me@corp@db/l", "user", "me@corp"),
        ("postgresql://me@corp@db/l?host=other", "user", "me@corp"),
        ("postgresql://db/l?options=-c+TimeZone%3DEtc/GMT%2B1", "options", "-c TimeZone=Etc/GMT+1"),
        ("postgresql+psycopg://u@%2Ftmp%2Fx/l", "host", "/tmp/x"),
    ],
)
def test_a_rare_spelling_keeps_its_meaning(location, name, value):
    assert read(location)[name] == value


@pytest.mark.parametrize("name", ["Password", "sslPassword", "pwd"])
def test_a_misspelt_password_is_not_shown_either(name):
    assert "hidden" not in without_secrets(read(f"postgresql://db/l?{name}=hidden"))
