"""The log: append-only, chained, gapless, and safe with several writers."""

import hashlib
import re
import subprocess
import sys
from datetime import timedelta
from pathlib import Path

import pytest
from alembic.script import ScriptDirectory
from freezegun import freeze_time

from regledger import CorruptLedger, Ledger, LedgerUnavailable, NewerLedger, clock
from regledger.events import RevenueReported
from regledger.ledger.recording import sealing
from regledger.store import chain, migrate
from support import NET, ROOT, account, decision, registered, revenue, sql, tamper


@pytest.fixture
def filled(empty):
    empty.record([registered(), registered("other")])
    empty.record([revenue(year, year, name) for year in (2023, 2024) for name in (NET, "other")])
    return empty


def test_the_database_itself_refuses_to_change_the_log(filled, location, backend):
    statements = ["UPDATE events SET source = 'x'", "DELETE FROM events WHERE position = 6"]
    statements.append(
        "TRUNCATE events" if backend == "postgresql" else "REPLACE INTO events SELECT * FROM events"
    )
    for statement in statements:
        with pytest.raises(LedgerUnavailable, match="append-only"):
            sql(location, statement)
    assert (filled.verify().intact, filled.verify().events) == (True, 6)


def test_sqlite_is_fully_synchronous_with_a_write_ahead_log():
    Ledger.init("new.db", empty=True).close()
    assert sql("new.db", "PRAGMA journal_mode") == [("wal",)]
    assert sql("new.db", "PRAGMA synchronous") == [(2,)]


def test_the_hash_is_the_documented_one(filled, location):
    previous = "0" * 64
    for *fields, stored in sql(location, "SELECT * FROM events WHERE stream = 'netz' ORDER BY 1"):
        text = "\n".join(["regledger/1", previous, *map(str, fields)])
        previous = hashlib.sha256(text.encode()).hexdigest()
        assert stored == previous


@pytest.mark.parametrize(
    ("statement", "first_bad"),
    [
        *(
            (f"UPDATE events SET {column} = '1999-01-01' WHERE position = 3", 3)
            for column in sorted(set(chain.Row._fields) - {"position", "sequence", "version"})
        ),
        ("UPDATE events SET version = 2 WHERE position = 3", 3),
        ("UPDATE events SET sequence = 9 WHERE position = 3", 3),
        ("UPDATE events SET position = 9 WHERE position = 6", 6),
        ("UPDATE events SET position = -1 WHERE position = 1", -1),
        ("DELETE FROM events WHERE position = 4", 4),
        ("DELETE FROM events WHERE position = 5", 5),
        ("DELETE FROM events WHERE stream = 'netz'", 1),
    ],
)
def test_verify_names_the_first_bad_event(filled, location, statement, first_bad):
    tamper(location, statement)
    result = filled.verify()
    assert (result.intact, result.findings[0].position) == (False, first_bad)
    assert "triggers" in result.warnings[0]


def test_a_changed_event_gives_no_figure_and_hides_no_other_network(filled, location):
    tamper(location, "UPDATE events SET source = 'forged' WHERE position = 3")
    with Ledger(location) as fresh:
        with pytest.raises(CorruptLedger, match="Event 3"):
            fresh.account(NET)
        assert account(fresh, 2024, "other").status == "open"
        assert fresh.events(NET).events[1].source == "forged"
        assert [bool(row.problem) for row in fresh.networks().networks] == [True, False]


def test_a_batch_that_fails_midway_leaves_nothing(filled, monkeypatch):
    write = sealing.write

    def fail_after_writing(*arguments):
        write(*arguments)
        raise KeyboardInterrupt

    with monkeypatch.context() as patched, pytest.raises(KeyboardInterrupt):
        patched.setattr(sealing, "write", fail_after_writing)
        filled.record([revenue(2020, 1), revenue(2021, 1)])
    assert filled.record(revenue(2022, 1)).position == 7
    assert filled.verify().intact


def test_recording_times_never_run_backwards(filled):
    with freeze_time(clock.now() - timedelta(seconds=30)):
        filled.record(revenue(2022, 1))
    before, last = filled.events().events[-2:]
    assert last.recorded_at == before.recorded_at


WRITER = """
import sys
from regledger import Ledger
from support import keyed, registered, revenue

location, name = sys.argv[1:]
with Ledger.init(location) as ledger:
    ledger.record(keyed("opening", registered()))
    for number in range(20):
        ledger.record([keyed(f"{key}-{number}", revenue(2024, number)) for key in (name, "all")])
"""


def test_several_processes_create_and_fill_one_ledger_without_gap_or_double(location):
    writers = [
        subprocess.Popen([sys.executable, "-c", WRITER, location, name], cwd=ROOT / "tests")
        for name in "abcd"
    ]
    assert [writer.wait() for writer in writers] == [0] * 4
    with Ledger(location) as ledger:
        assert len(ledger.events(NET).events) == 1 + 5 * 20
        everything = ledger.events()
        assert [e.position for e in everything.events] == list(range(1, everything.position + 1))
        assert ledger.verify().intact


def test_a_reader_sees_what_another_connection_recorded(filled, location):
    assert len(filled.account(NET).years) == 2
    with Ledger(location) as other:
        other.record(revenue(2022, 1))
    assert len(filled.account(NET).years) == 3


def test_a_ledger_of_a_newer_release_is_refused_by_name(filled, location):
    sql(
        location,
        "UPDATE alembic_version SET version_num = '9999'",
        "INSERT INTO formats VALUES ('9999', '7.3.0')",
    )
    for opening in (Ledger, Ledger.init):
        with pytest.raises(NewerLedger, match=r"regledger 7\.3\.0"):
            opening(location)


def test_old_versions_of_an_event_are_upcast_and_newer_ones_refused(ledger, location, monkeypatch):
    ledger.record([registered(), decision(), revenue(2024, 1_000)])
    with monkeypatch.context() as later, Ledger(location) as later_release:
        later.setattr(RevenueReported, "upcasts", (lambda old: old | {"amount": "999000"},))
        later_release.record(revenue(2025, 5))
        assert account(later_release, 2024).difference == 1_000
        assert account(later_release, 2025).difference == 999_995
    with pytest.raises(NewerLedger, match="version 2"):
        ledger.account(NET)


def test_the_known_formats_are_alembics_history():
    history = ScriptDirectory(str(migrate.migrations_folder())).walk_revisions()
    assert tuple(step.revision for step in history)[::-1] == migrate.REVISIONS


def test_a_question_creates_no_ledger():
    with pytest.raises(LedgerUnavailable, match="regledger init"):
        Ledger("absent.db")
    assert not Path("absent.db").exists()


def test_another_programs_database_is_left_alone(location):
    sql(location, "CREATE TABLE events (id integer)")
    with pytest.raises(LedgerUnavailable, match="another program"):
        Ledger.init(location)


def test_an_unreachable_server_is_named_without_its_password(tmp_path):
    with pytest.raises(LedgerUnavailable) as refused:
        Ledger(f"postgresql://user:secret@/ledger?host={tmp_path}")
    assert "secret" not in str(refused.value)


def _rehashed(location, position, **changes):
    (stored,) = sql(location, f"SELECT * FROM events WHERE position = {position}")
    row = chain.Row(*stored)._replace(**changes)
    before = f"SELECT hash FROM events WHERE stream = 'netz' AND sequence = {row.sequence - 1}"
    return chain.digest(sql(location, before)[0][0], row[:-1])


def test_each_forgery_is_found_with_a_checkpoint(locations, backend):
    def forged(position):
        return lambda location: [
            f"UPDATE events SET source = 'x', hash = '{_rehashed(location, position, source='x')}' "
            f"WHERE position = {position}"
        ]

    copied = "stream, sequence + 1, 'new', type, version, occurred_on, recorded_at, actor, source"
    forgeries = {
        "Event 5 .* does not match its hash": forged(3),
        "rewritten": forged(5),
        "Event 3 .* is number 3": lambda _: [
            f"UPDATE events SET position = {new} WHERE position = {old}"
            for old, new in ((3, 99), (5, 3), (99, 5))
        ],
        "Event 7 .* does not match": lambda _: [
            f"INSERT INTO events SELECT 7, {copied}, replaces, data, hash FROM events WHERE "
            "position = 5"
        ],
        "cut off": lambda _: ["DELETE FROM events WHERE position = 6"],
        "projection of 'netz' differs": lambda _: ["UPDATE projections SET figures = '{}'"],
        "projection .* lost its end": lambda _: ["UPDATE projections SET position = 7"],
    }
    for words, statements in forgeries.items():
        with Ledger.init(location := locations(backend), empty=True) as ledger:
            ledger.record([registered(), registered("other")])
            ledger.record([revenue(y, y, name) for y in (2023, 2024) for name in (NET, "other")])
            ledger.rebuild()
            kept = ledger.checkpoint()
            tamper(location, *statements(location))
            assert re.search(words, ledger.verify(kept).findings[0].message), words


@pytest.mark.parametrize("time", ["soon", "", "2026-00-00T00"])
def test_a_damaged_time_is_not_handed_down(ledger, location, time):
    last = ledger.record([registered(), registered("other")]).position
    tamper(location, f"UPDATE events SET recorded_at = '{time}' WHERE position = {last}")
    with Ledger(location) as opened, pytest.raises(CorruptLedger, match="time of event"):
        opened.record(revenue(2024, 1))
    assert ledger.position() == last
