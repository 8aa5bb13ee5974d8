"""What earlier releases wrote still opens, verifies and answers. Never write these files again."""

import json
import lzma
import re
import shutil
import sqlite3
from contextlib import closing
from decimal import Decimal
from hashlib import sha256
from pathlib import Path

import pytest

from regledger import Ledger, check_audit_file
from regledger.law import RULES_VERSION
from regledger.store import migrate, tables
from regledger.store.database import Database
from support import ROOT, revenue

KEPT = sorted((ROOT / "tests" / "released").iterdir())
# Wording may change, and so may the layout of workings.
FREE = ("notes", "title", "sections", "rules_version")

each_release = pytest.mark.parametrize("kept", KEPT, ids=lambda folder: folder.name)


def assert_holds(now, then, path=""):
    """Answers may gain fields."""
    if isinstance(then, dict):
        for name in then.keys() - FREE:
            assert_holds(now[name], then[name], f"{path}.{name}")
    elif isinstance(then, list):
        for number, pair in enumerate(zip(now, then, strict=True)):
            assert_holds(*pair, f"{path}[{number}]")
    else:
        assert now == then, path


def with_corrections(answer):
    """A part's share of 410,000 now follows the index. The decision projected 143.9 for 2028, and
    the index known to that ledger gives 124.7, less five years of 0.86 %."""
    rise = (Decimal("124.7") - Decimal("103.1") * (Decimal("1.0086") ** 5 - 1)) / Decimal("143.9")
    for row in answer.get("years", ()):
        if row.get("terms", {}).get("transfers") == "-410000.00":
            share = round(410_000 * rise, 2)
            row["terms"]["transfers"] = str(-share)
            row["cap"] = str(Decimal(row["cap"]) + 410_000 - share)
    return answer


def assert_whole(ledger, kept):
    assert ledger.verify().intact
    for name, arguments, when, then in json.loads((kept / "answers.json").read_bytes()):
        now = getattr(ledger, name)(*arguments, **when).model_dump(mode="json")
        assert_holds(now, with_corrections(then), name)
    assert ledger.record(revenue(2023, 1, "beispiel-strom")).recorded == 1
    assert (ledger.verify().intact, ledger.verify().warnings) == (True, [])


def as_that_release_left_it(file, location):
    """The same rows in PostgreSQL, in tables of the same revision."""
    with closing(sqlite3.connect(file)) as old, Database(location) as database:
        old.row_factory = sqlite3.Row
        migrate.upgrade(database, old.execute("SELECT * FROM alembic_version").fetchone()[0])
        with database.writing() as connection:
            present = {row[0] for row in old.execute("SELECT name FROM sqlite_master")}
            for name in present & {"events", "projections", "scenario_versions", "tokens"}:
                for row in old.execute(f"SELECT * FROM {name}"):
                    connection.execute(tables.metadata.tables[name].insert(), dict(row))


@each_release
def test_its_ledger_opens(kept, location, backend):
    shutil.copyfile(kept / "ledger.db", location if backend == "sqlite" else "copy.db")
    with closing(sqlite3.connect(location if backend == "sqlite" else "copy.db")) as old, old:
        columns = "name, digest, role, networks, created_at, revoked_at"
        token = (
            "erp",
            sha256(b"rl_old").hexdigest(),
            "writer",
            "a b",
            "2025-01-01T00:00:00.000000Z",
            "",
        )
        old.execute(f"INSERT INTO tokens ({columns}) VALUES (?, ?, ?, ?, ?, ?)", token)
    if backend == "postgresql":
        as_that_release_left_it("copy.db", location)
    with Ledger(location) as ledger:
        assert ledger.tokens.find("rl_old").networks == ("a", "b")
        assert_whole(ledger, kept)


@each_release
def test_its_backup_restores(kept, empty):
    empty.restore(kept / "backup.jsonl")
    assert_whole(empty, kept)


@each_release
def test_its_audit_file_checks(kept, cli):
    """Since the first release one amount was corrected, as above. All else is only reworded."""
    report = check_audit_file(kept / "audit.json")
    assert (report.intact, report.figures > 100) == (True, True)
    if kept == KEPT[-1]:
        assert report.figures_confirmed
        return
    moved = [change.figure for change in report.rule_changes if not change.is_wording]
    if kept.name.startswith("0001"):
        assert moved == ["caps.years[2028].cap", "caps.years[2028].terms.transfers"]
        first_words = {"en": "Not confirmed: the amounts", "de": "Nicht bestätigt: Die Beträge"}
    else:
        assert moved == []
        first_words = {"en": "Amounts confirmed:", "de": "Beträge bestätigt:"}
    assert (report.amounts_confirmed, report.figures_confirmed) == (not moved, False)
    for language, words in first_words.items():
        done = cli("audit", "check", kept / "audit.json", "--language", language)
        assert (done.status, done.out.startswith(words)) == (3, True)


def test_every_format_has_a_kept_ledger():
    assert {folder.name.partition("-")[0] for folder in KEPT} == set(migrate.REVISIONS)


@pytest.mark.parametrize("name", ["musterstadt-strom", "uenb-nord"])
def test_today_s_rules_still_give_what_they_gave(name):
    """Notes too. If this fails after a release, raise the rules version and keep new files."""
    packed = ROOT / "tests" / "stored" / f"rules-{RULES_VERSION}-{name}.json.xz"
    Path("audit.json").write_bytes(lzma.decompress(packed.read_bytes()))
    report = check_audit_file("audit.json")
    assert (report.findings, report.figures_confirmed) == ([], True)


@pytest.mark.parametrize("rules", ["3", "4", "5", "6", "7", "8"])
@pytest.mark.parametrize("name", ["musterstadt-strom", "uenb-nord"])
def test_a_file_of_the_rules_before_is_intact_and_has_the_same_amounts(name, rules):
    packed = ROOT / "tests" / "stored" / f"rules-{rules}-{name}.json.xz"
    Path("audit.json").write_bytes(lzma.decompress(packed.read_bytes()))
    report = check_audit_file("audit.json")
    assert report.amounts_confirmed
    reworded = "notes|missing|^deadlines"
    assert [c.figure for c in report.rule_changes if not re.search(reworded, c.figure)] == []
