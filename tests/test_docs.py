"""The manual's examples run, and its reference is that of the code."""

import io
import os
import re
import runpy
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from support import ROOT, on_posix

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def in_a_shell(command):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        command, shell=True, env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture
def quickly(cli, monkeypatch):
    """Runs a plain `regledger` command in this process, which spares the time to start one."""

    def run(command):
        line, _, text = command.removesuffix("END\n").partition(" <<'END'\n")
        program, *arguments = shlex.split(line)
        if program != "regledger" or ">" in arguments:
            return in_a_shell(command)
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
        done = cli(*arguments)
        assert not done.status, done.err
        return done.out

    return run


def run_sessions(page, run):
    """Runs each `$` command, and looks for the lines below it in its output, in their order."""
    sessions = "".join(blocks(page, "console"))
    steps = re.findall(
        r"^\$ ((?:[^\n]*<<'END'\n.*?^END|[^\n]*)\n)(.*?)(?=^\$ |\Z)", sessions, re.M | re.S
    )
    assert steps
    for command, shown in steps:
        output = run(command)
        printed = (" ".join(line.split()) for line in output.splitlines())
        for line in (" ".join(line.split()) for line in shown.splitlines() if line != "..."):
            assert any(actual.startswith(line) for actual in printed), f"{line}\n{output}"


@on_posix
def test_the_walk_through_one_year(location, backend, quickly, monkeypatch):
    monkeypatch.setenv("REGLEDGER_DATABASE_URL", location)
    run_sessions("walkthrough.md", in_a_shell if backend == "sqlite" else quickly)
    (program,) = blocks("walkthrough.md", "python")
    exec(program, {})


def test_the_reference_is_up_to_date():
    for path, text in runpy.run_path(str(ROOT / "scripts" / "reference.py"))["pages"]():
        assert path.read_text(encoding="utf-8") == text, "Run scripts/reference.py"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_client_example(demo_service, monkeypatch, capsys):
    monkeypatch.setenv("REGLEDGER_URL", demo_service.url)
    monkeypatch.setenv("REGLEDGER_TOKEN", demo_service.tokens["town"])
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    (program,) = blocks("integrating.md", "python")
    exec(program, {})
    assert "account_item_reported" in capsys.readouterr().out.splitlines()[-1]


@on_posix
@pytest.mark.parametrize(
    "page",
    [
        "accounting.md",
        "auditing.md",
        "charges.md",
        "cost-review.md",
        "efficiency.md",
        "gas-charges.md",
        "plan.md",
        "price-sheets.md",
        "procedures.md",
        "scenarios.md",
        "transfers.md",
    ],
)
def test_the_steps_of_a_page(page, quickly):
    run_sessions(page, quickly)
