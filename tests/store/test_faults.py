"""Whatever fails, each acknowledged event is there once, no batch is half there, and all verifies.

`--long` repeats the random ones twenty times over.
"""

import resource
import shutil
import signal
import subprocess
import sys
import time
from collections import Counter
from contextlib import ExitStack
from datetime import datetime, timedelta
from pathlib import Path
from random import Random

import pytest
from freezegun import freeze_time

import postgres
import writer
from regledger import Ledger
from regledger.store import migrate
from regledger.store.chain import Row
from support import decision, flat_public_figures, registered, sql

ENDLESS = 10**9


class Writers(ExitStack):
    def __init__(self, location):
        super().__init__()
        self.location, self.acknowledged, self._started = location, set(), 0
        with Ledger.init(location, empty=True) as ledger:
            ledger.record(map(registered, writer.STREAMS))

    def start(self, count=ENDLESS, **options):
        self._started += 1
        command = [sys.executable, writer.__file__, self.location, f"w{self._started}", str(count)]
        process = self.enter_context(
            subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options)
        )
        self.callback(process.kill)
        return process

    def wait_for(self, process, *, failure=False):
        """Reads on to its next acknowledgement, or to its next failure."""
        for line in process.stdout:
            self.acknowledged.add(line.strip())
            if (line == "!\n") == failure:
                return
        pytest.fail("The writer has ended.")

    def finish(self, process):
        self.acknowledged.update(process.stdout.read().split())
        return process.wait()

    def kill(self, process):
        process.kill()
        assert self.finish(process) == -signal.SIGKILL

    def assert_sound(self):
        with Ledger(self.location) as ledger:
            ledger.record(writer.batch("afterwards"))
            assert ledger.verify().intact
        rows = [Row(*row) for row in sql(self.location, "SELECT * FROM events ORDER BY position")]
        assert [row.position for row in rows] == list(range(1, len(rows) + 1))
        keys = [row.key for row in rows if row.type != "network_registered"]
        batches = Counter(key.partition("/")[0] for key in keys)
        assert (len(set(keys)), set(batches.values())) == (len(keys), {writer.SIZE})
        assert set() < self.acknowledged - {"!"} <= batches.keys()


@pytest.fixture
def server(postgres_binaries):
    own = postgres.Server(postgres_binaries)
    yield own
    own.remove()


def test_writers_killed_at_random_moments(location, effort):
    random = Random(1)
    with Writers(location) as writers:
        for _ in range(2 * effort):
            for process in [writers.start() for _ in range(3)]:
                writers.wait_for(process)
                time.sleep(random.uniform(0, 0.05))
                writers.kill(process)
        writers.assert_sound()


def test_postgresql_stopped_hard_under_load(server, effort):
    random = Random(2)
    with Writers(server.url) as writers:
        running = [writers.start() for _ in range(3)]
        for _ in range(2 * effort):
            for process in running:
                writers.wait_for(process)
            time.sleep(random.uniform(0, 0.1))
            server.stop()
            for process in running:
                writers.wait_for(process, failure=True)
            server.start()
        for process in running:
            writers.wait_for(process)
            writers.kill(process)
        writers.assert_sound()


def no_file_beyond(size):
    """A write past it fails as on a full disk, and needs no rights to mount one."""
    return {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))}


def test_a_full_disk_under_sqlite(tmp_path, effort):
    random = Random(3)
    for attempt in range(2 * effort):
        with Writers(str(tmp_path / f"{attempt}.db")) as writers:
            process = writers.start(**no_file_beyond(random.randrange(200_000, 900_000)))
            for _ in range(3):
                writers.wait_for(process, failure=True)
            writers.kill(process)
            writers.assert_sound()


def test_a_full_disk_under_postgresql(server, effort):
    random = Random(4)
    with Writers(server.url) as writers:
        for _ in range(effort):
            ((written,),) = sql(server.url, "SELECT pg_current_wal_lsn() - '0/0'")
            server.stop()
            server.start(
                **no_file_beyond(int(written) % 2**24 + random.randrange(200_000, 400_000))
            )
            process = writers.start()
            writers.wait_for(process, failure=True)
            writers.kill(process)
            server.stop()
            assert "File too large" in (server.folder / "log").read_text()
            server.start()
        writers.assert_sound()


def test_a_clock_that_jumps_back(location, effort):
    random, start = Random(5), datetime.fromisoformat("2026-06-01T00:00Z")
    with freeze_time(start) as clock, Writers(location) as writers, Ledger(location) as ledger:
        for number in range(20 * effort):
            clock.move_to(start + timedelta(hours=number + random.uniform(-10, 10)))
            ledger.record(writer.batch(name := f"w-{number}"))
            writers.acknowledged.add(name)
        writers.assert_sound()
        times = [event.recorded_at for event in ledger.events().events]
        assert times == sorted(times)
        for instant in set(times):
            assert ledger.events(limit=1, known_at=instant).position == sum(
                t <= instant for t in times
            )


def test_eight_writers_and_a_reader_that_follows_the_feed(location, effort):
    with Writers(location) as writers, Ledger(location) as ledger:
        running = [writers.start(15 * effort) for _ in range(8)]
        seen, after, is_over = [], 0, False
        while not is_over or after < ledger.position():
            is_over = all(process.poll() is not None for process in running)
            page = ledger.events(after=after, limit=50)
            seen += ((event.position, event.hash) for event in page.events)
            after = page.next_after or page.position
        assert [writers.finish(process) for process in running] == [0] * 8
        assert len(seen) == 3 + 8 * 15 * effort * writer.SIZE
        assert seen == sql(location, "SELECT position, hash FROM events ORDER BY position")
        assert "!" not in writers.acknowledged
        writers.assert_sound()


_DYING = """
import os, sys
from pathlib import Path
from sqlalchemy import Engine, event
from regledger import Ledger
from regledger.store import migrate
from regledger.store.database import Database

location, left = sys.argv[1], int(sys.argv[2])

def step(*_):
    global left
    left -= 1
    if not left:
        os.kill(os.getpid(), 9)

def on_each_change_of_tables():
    @event.listens_for(Engine, "after_cursor_execute")
    def count(connection, cursor, statement, *_):
        if statement.split()[0] in ("CREATE", "ALTER", "INSERT", "UPDATE"):
            step()
"""


def killed_at(step, location, program):
    done = subprocess.run([sys.executable, "-c", _DYING + program, location, str(step)])
    assert done.returncode == -signal.SIGKILL


def test_the_first_migration_cut_off(locations, backend, effort):
    for step in range(1, 14) if effort > 1 else (3, 13):
        location = locations(backend)
        killed_at(step, location, "on_each_change_of_tables(); Ledger.init(location)")
        assert not Ledger.exists(location)
        with Ledger.init(location) as ledger:
            assert (ledger.verify().intact, ledger.verify().warnings) == (True, [])


_NEXT_MIGRATION = """
import sqlalchemy as sa
from alembic import op

revision, down_revision = "next", "{}"

def upgrade():
    op.add_column("events", sa.Column("remark", sa.Text))
    op.create_table("further", sa.Column("name", sa.Text))
"""


def test_an_upgrade_cut_off_leaves_the_old_format_whole(ledger, location, effort):
    before = ledger.checkpoint()
    shutil.copytree(migrate.migrations_folder(), "later")
    Path("later/versions/next.py").write_text(_NEXT_MIGRATION.format(migrate.REVISIONS[-1]))
    upgrade = "migrate.migrations_folder = lambda: Path('later'); on_each_change_of_tables()\n"
    for step in range(1, 5) if effort > 1 else (1, 4):
        killed_at(step, location, upgrade + "migrate.upgrade(Database(location), 'next')")
        with Ledger(location) as reopened:
            assert reopened.verify(before).intact
        assert len(sql(location, "SELECT * FROM events LIMIT 1")[0]) == len(Row._fields)


def test_a_roll_forward_cut_off(location, effort):
    names = [f"netz-{number}" for number in range(3 * effort)]
    with freeze_time("2024-06-01"), Ledger.init(location, empty=True) as ledger:
        ledger.record(
            [*flat_public_figures(), *map(registered, names), *(decision(4, n) for n in names)]
        )
    before_commit = """
import psycopg, freezegun
from regledger.ledger.recording import sealing
write = sealing.write
sealing.write = lambda *arguments: (write(*arguments), step())
with freezegun.freeze_time("2026-01-02"):
    Ledger(location).roll_forward()
"""
    for _ in range(effort):
        killed_at(4, location, before_commit)
    with freeze_time("2026-01-03"), Ledger(location) as ledger:
        assert ledger.roll_forward().recorded == 3 * effort
        records = ledger.events(type="year_rolled_forward").events
        assert sorted((e.stream, e.data["year"]) for e in records) == [
            (n, y) for n in sorted(names) for y in (2025, 2026)
        ]
        assert ledger.verify().intact
