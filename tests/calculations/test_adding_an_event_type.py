"""The manual's recipes for a new event type and a new term, applied to a copy of the source."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from support import ROOT

USING_IT = """
import sys
import office
from regledger import Ledger, check_audit_file, events
from regledger.events.base import rows_of
from regledger.events.declarations import Grid
from support import decision, flat_public_figures, noted, registered, revenue, transfer, yearly

term, title = sys.argv[1:]
ledger = Ledger.init(empty=True)
ledger.record([*flat_public_figures(), *(e for n in "ab" for e in (registered(n), decision(4, n)))])
bonuses = [(2024, 300, "b"), (2026, 500, "a"), (2026, 70, "b"), (2020, 1, "a")]
ledger.record(yearly("pilot_bonus_granted", *each) for each in bonuses)
ledger.record([revenue(2024, 1_000_000, "b"), transfer("b", "a", 2026)])

# Each decision gives a cap of a million.
(joint,) = ledger.caps("a", year=2026).years
assert (joint.cap, getattr(joint.terms, term)) == (2_000_570, 570)
assert ledger.account("b", year=2024).years[0].difference == 300
assert noted(ledger.caps("a"), "pilot_bonus_granted for 2020 has no effect")
assert any(row[0] == title and 570 in row for row in office.cells(ledger.workbook("a"))["Caps"])
assert check_audit_file(ledger.audit_file("a")).figures_confirmed
assert events.PilotBonusGranted in dict(rows_of(Grid.APPROVALS))
"""


def changes_in_the_manual():
    manual = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    return re.findall(r"```diff\n# (\S+)\n(.*?)```", manual, re.S)


def apply(name, diff):
    file = Path("src/regledger", name)
    text = file.read_text("utf-8")
    for hunk in diff.split("@@\n"):
        lines = hunk.splitlines()
        old = "\n".join(line[1:] for line in lines if not line.startswith("+"))
        assert text.count(f"\n{old}") == 1, (name, old)
        text = text.replace(f"\n{old}", "".join(f"\n{line[1:]}" for line in lines))
    file.write_text(text, "utf-8")


@pytest.mark.parametrize(
    ("steps", "term", "title"),
    [
        ([0, 1, 2], "other_adjustments", "Other adjustments"),
        ([0, 1, 3, 4, 5, 6], "pilot_bonus", "Pilot bonus"),
    ],
    ids=["in three files", "as a term of its own"],
)
def test_a_new_event_reaches_the_cap_the_account_and_a_merger(steps, term, title):
    shutil.copytree(ROOT / "src", "src")
    shutil.copytree(ROOT / "migrations", "migrations")
    changes = changes_in_the_manual()
    for step in steps:
        apply(*changes[step])
    assert not any("transfers" in name for name, _ in changes)
    paths = {"PYTHONPATH": os.pathsep.join(["src", str(ROOT / "tests")]), "PYTHONUTF8": "1"}
    run = [sys.executable, "-c", USING_IT, term, title]
    done = subprocess.run(run, env=os.environ | paths, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr


def test_calculations_read_events_only_as_typed_facts():
    """mypy sees nothing of a read such as `entry.data["amount"]`."""
    files = list((ROOT / "src" / "regledger" / "calculations").rglob("*.py"))
    untyped = re.compile(r"(?<!self)\.data(\[|\.get\()")
    assert len(files) > 50
    assert [file.name for file in files if untyped.search(file.read_text("utf-8"))] == []
