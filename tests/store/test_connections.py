"""Where a ledger is, and how connections to it are shared."""

import itertools
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
from sqlalchemy import create_engine

from regledger import Ledger, LedgerUnavailable
from regledger.store import database
from regledger.store.database import Database
from regledger.store.location import read
from support import NET, decision, registered, sql


def test_a_url_means_what_it_means_to_sqlalchemy():
    users = ["", "u@", "u:pw@", "u:p%40ss@", "u:a/b?c@", "u@azure:pw@", "jörg@", "u:@"]
    hosts = ["", "db.example", "db:5433", ":5433", "[::1]:5433"]
    rests = ["", "/", "/ledger", "/a%20b", "/l?host=/run/pg", "/l?host=a:1&host=b:2"]
    rests += ["/l?sslmode=require&options=-c+x%3D1", "/l?host=other"]
    for parts in itertools.product(users, hosts, rests):
        engine = create_engine(f"postgresql+psycopg://{''.join(parts)}")
        given = engine.dialect.create_connect_args(engine.url)[1]
        expected = {name: str(value) for name, value in given.items() if name != "context"}
        for scheme in ("postgresql", "postgres", "postgresql+psycopg2"):
            found = read(f"{scheme}://{''.join(parts)}")
            assert {name: str(value) for name, value in found.items()} == expected, parts


def test_sqlite_takes_a_name_or_a_url():
    assert read("a b.db") == read("sqlite:///a b.db") == Path.cwd() / "a b.db"
    for nameless in ("sqlite://", ":memory:", "sqlite:///:memory:"):
        with pytest.raises(LedgerUnavailable, match="needs a file name"):
            read(nameless)


@pytest.mark.parametrize("backend", ["sqlite"], indirect=True)
def test_a_question_does_not_load_sqlalchemy(ledger, location):
    ledger.record([registered(), decision()])
    program = "from sys import *; import regledger as r; r.Ledger(argv[1]).caps(argv[2])"
    program += "; print(*modules)"
    done = subprocess.run([sys.executable, "-c", program, location, NET], capture_output=True)
    loaded = done.stdout.split()
    assert (b"regledger.store.log" in loaded, b"sqlalchemy" in loaded) == (True, False)


def test_connections_are_limited_and_come_free_after_any_fault(empty, location, monkeypatch):
    monkeypatch.setattr(database, "MOST_CONNECTIONS", 2)
    monkeypatch.setattr(database, "LOCK_WAIT_SECONDS", 0.05)
    with Database(location) as shared:
        for _ in range(3):
            with pytest.raises(LedgerUnavailable), shared.writing() as connection:
                connection.fetch("SELECT * FROM nothing_here")
            with pytest.raises(KeyboardInterrupt), shared.writing():
                raise KeyboardInterrupt
        assert not empty.is_locked()
        with ExitStack() as held:
            used = {held.enter_context(shared.reading()) for _ in range(2)}
            with pytest.raises(LedgerUnavailable, match="stay in use"), shared.reading():
                pass
        with shared.reading() as again:
            assert again in used


def test_a_migration_that_the_database_refuses_is_a_refusal(location):
    sql(location, "CREATE VIEW events AS SELECT 1 AS position")
    with pytest.raises(LedgerUnavailable, match=r"cannot be used: .*already exists"):
        Ledger.init(location)
    assert not Ledger.exists(location)
