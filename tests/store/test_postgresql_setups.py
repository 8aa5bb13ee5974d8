"""PostgreSQL as IT departments run it: pooled, shared with others, frozen or silent."""

import os
import shutil
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import anyio
import pytest
from sqlalchemy import func, make_url, select

import postgres
from regledger import Ledger, LedgerUnavailable
from regledger.service import health
from regledger.store import postgres as connections
from regledger.store.database import Database
from servers import eventually
from support import NET, ROOT, lacking, registered, revenue, sql


@pytest.fixture(scope="module")
def server(postgres_binaries):
    own = postgres.Server(postgres_binaries)
    yield own
    own.remove()


def database(server, name, options=""):
    with Database(server.url) as admin, admin.reading() as connection:
        connection.exec_driver_sql(f"CREATE DATABASE {name} {options}")
    return server.url.replace("/postgres?", f"/{name}?")


def test_behind_pgbouncer_in_transaction_mode(server):
    program = shutil.which("pgbouncer", path=f"{os.environ['PATH']}:/usr/sbin")
    program = program or lacking("PgBouncer is not installed")
    database(server, "pooled")
    settings = server.folder / "pgbouncer.ini"
    settings.write_text(
        f"[databases]\npooled = host={server.folder} user=tester\n[pgbouncer]\nauth_type = any\n"
        f"unix_socket_dir = {server.folder}\nlisten_port = 6432\npool_mode = transaction\n"
        "default_pool_size = 3\nserver_round_robin = 1\n"
    )
    with subprocess.Popen([program, "-q", settings], user=server.user) as pooler:
        try:
            eventually((server.folder / ".s.PGSQL.6432").exists)
            url = f"postgresql://tester@/pooled?host={server.folder}&port=6432"
            with Ledger.init(url, empty=True) as ledger, ThreadPoolExecutor(6) as threads:
                ledger.record(registered())
                drafts = [revenue(2000 + number, 1) for number in range(90)]
                list(threads.map(lambda d: (ledger.record(d), ledger.events(NET, limit=1)), drafts))
                assert (ledger.verify().intact, ledger.position()) == (True, 91)
        finally:
            pooler.kill()


@pytest.mark.parametrize("encoding", ["LATIN1", "SQL_ASCII"])
def test_init_refuses_a_database_that_is_not_utf8(server, encoding):
    url = database(server, encoding.lower(), f"ENCODING '{encoding}' TEMPLATE template0")
    with pytest.raises(LedgerUnavailable, match=f"encoding {encoding}"):
        Ledger.init(url)
    assert not Ledger.exists(url)


@pytest.mark.parametrize("schema", ["public", "own"])
def test_another_application_s_alembic_version_is_left_alone(server, schema):
    url = database(server, f"beside_{schema}")
    sql(url, "CREATE SCHEMA own", "CREATE TABLE alembic_version AS SELECT 'abc' AS version_num")
    ours = make_url(url).update_query_dict({"options": f"-csearch_path={schema},public"})
    for _ in range(2):
        with Ledger.init(ours.render_as_string()) as ledger:
            assert ledger.verify().intact
    assert [tuple(row) for row in sql(url, "SELECT * FROM alembic_version")] == [("abc",)]


def test_the_compose_file_s_role_is_no_superuser_and_can_restore(server, postgres_binaries):
    subprocess.run(
        [
            postgres_binaries / "psql",
            server.url,
            "-v",
            "ON_ERROR_STOP=1",
            "-f",
            ROOT / "scripts/roles.sql",
        ],
        env=os.environ | {"POSTGRES_PASSWORD": "it's $ecret"},
        check=True,
    )
    url = f"postgresql://regledger@/regledger?host={server.folder}"
    assert sql(url, "SELECT current_setting('is_superuser')")[0][0] == "off"
    with Ledger.init("old.db") as old, Ledger.init(url) as new:
        old.record(registered())
        old.backup("copy")
        new.restore("copy")
        assert (new.state(), new.verify().warnings) == (old.state(), [])


def test_a_frozen_writer_loses_the_lock(server, monkeypatch):
    monkeypatch.setattr(connections, "FROZEN_SECONDS", 0.5)
    with (
        Ledger.init(url := database(server, "frozen"), empty=True) as ledger,
        Database(url) as other,
    ):
        with pytest.raises(LedgerUnavailable), other.writing():
            assert ledger.record(registered()).recorded == 1
        assert ledger.position() == 1


def test_a_silent_connection_is_given_up(server, monkeypatch):
    monkeypatch.setattr(connections, "SILENT_SECONDS", 0.3)
    with Database(server.url) as silent:
        with pytest.raises(LedgerUnavailable, match="no answer"), silent.reading() as connection:
            process = connection.scalar(select(func.pg_backend_pid()))
            os.kill(process, signal.SIGSTOP)
            try:
                connection.execute(select(1))
            finally:
                os.kill(process, signal.SIGCONT)
        with silent.reading() as connection:
            assert connection.scalar(select(1)) == 1


def test_health_does_not_wait_for_a_silent_database(empty, monkeypatch):
    monkeypatch.setattr(health, "ANSWER_SECONDS", 0.05)
    monkeypatch.setattr(Ledger, "position", lambda _: time.sleep(1) or 0)
    with pytest.raises(LedgerUnavailable, match="no answer"):
        anyio.run(health.HealthCheck(empty).require_health)


def test_health_fails_while_a_writer_is_stuck(empty, location, monkeypatch):
    monkeypatch.setattr(health, "STUCK_SECONDS", 0.05)
    check = health.HealthCheck(empty)

    async def story():
        with Database(location) as other, other.writing():
            await check.require_health()
            await anyio.sleep(0.1)
            with pytest.raises(LedgerUnavailable, match="locked"):
                await check.require_health()
        await check.require_health()

    anyio.run(story)
