import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from regledger import Ledger
from support import COMMAND, NET, ROOT, decision, event, registered, revenue, tamper, write_events

TOWN = "musterstadt-strom"
QUESTIONS = [
    ["caps", TOWN, "--details"],
    ["caps", "uenb-nord", "--details"],
    ["account", TOWN, "--details"],
    ["account", "uenb-nord", "--details"],
    ["explain", TOWN, "cap", "2027", "--all"],
    ["changes", TOWN, "--since", "2025-06-30"],
    ["capital-surcharge", TOWN, "2026", "--details"],
    ["network-costs", TOWN, "2021", "--details"],
    ["capital-deduction", TOWN, "4"],
    ["instruments", TOWN],
    ["tariffs", TOWN, "2026", "--details"],
    ["tariffs", "tso-pool", "2026"],
    ["price-sheet", TOWN, "2026"],
    ["charges", TOWN, "2026"],
    ["avoided-charges", TOWN, "2025"],
    ["standardised-costs", TOWN, "4"],
    ["efficiency-effect", TOWN, "0.9"],
    ["outlook", TOWN, "2026"],
    ["bridge", TOWN, "2026"],
    ["year-end", TOWN, "2025"],
    ["networks"],
    ["plan", TOWN, "--scenario", "Ausbau", "--details"],
    ["extra-depreciation", "musterstadt-gas"],
    ["congestion", "2024"],
    ["equalisation", "2025", "--details"],
    ["events", TOWN],
]


@pytest.mark.parametrize("language", ["en", "de"])
@pytest.mark.parametrize("question", QUESTIONS, ids=" ".join)
def test_every_table_fits_80_columns_uncut(cli, demo_location, question, language):
    result = cli(*question, "--db", demo_location, "--language", language)
    assert result.status == 0
    assert 0 < max(map(len, result.out.splitlines())) <= 80
    assert "…" not in result.out


@pytest.mark.parametrize("question", QUESTIONS, ids=" ".join)
def test_every_question_takes_the_three_points_in_time(cli, demo_location, question):
    when = "--as-of", "2026-06-30", "--known-at", "2999-01-01", "--position", 590
    answer = cli("--db", demo_location, *question, *when, "--json").json
    assert (answer["position"], answer["as_of"]) == (590, "2026-06-30")
    assert answer["rules_version"]


def test_the_table_and_the_json_show_the_figures_that_python_gets(cli, demo, demo_location):
    answer = demo.caps("uenb-nord")
    assert cli("caps", "uenb-nord", "--db", demo_location, "--json").json == json.loads(
        answer.model_dump_json()
    )
    table = cli("caps", "uenb-nord", "--db", demo_location, "--details").out
    assert all(table.count(f"{row.cap:,}") == 2 for row in answer.years)


def test_recording_from_standard_input(empty, location):
    lines = "".join(
        json.dumps(e) + "\n" for e in (registered(), revenue(2024, 1), revenue(2024, 1))
    )
    environment = os.environ | {"REGLEDGER_DATABASE_URL": location}
    done = subprocess.run(
        [*COMMAND, "record", "-", "--json"],
        input=lines.encode(),
        env=environment,
        capture_output=True,
    )
    assert (
        json.loads(done.stdout).items() >= {"recorded": 2, "duplicates": 1, "position": 2}.items()
    )


def test_a_refusal_goes_to_standard_error_without_a_traceback(cli):
    cli("init", "--empty")
    result = cli("record", write_events("bad.jsonl", [registered(), revenue(2024, "x")]))
    assert (result.status, result.out) == (1, "")
    assert "line 2: data.amount" in result.err
    assert "cannot be read" in cli("record", "absent.jsonl").err


def test_verify_ends_with_0_only_if_intact(cli, ledger, location):
    assert cli("verify", "--db", location).status == 0
    tamper(location, "UPDATE events SET actor = 'x' WHERE position = 5")
    result = cli("verify", "--db", location)
    assert result.status == 1
    assert "Event 5" in result.err


def test_users_text_is_not_read_as_markup(cli, ledger, location):
    name = "[bold]Netz[/x] :smile:"
    ledger.record(
        [event("network_registered", name=name, sector="gas", role="distribution"), decision()]
    )
    assert name in cli("caps", NET, "--db", location).out
    assert name in cli("events", NET, "--db", location).out


class TestDemo:
    def test_it_runs_twice_and_its_suggestions_work(self, cli):
        first = cli("demo")
        assert (first.status, "2,972,271.00" in first.out) == (0, True)
        assert cli("demo").out == first.out
        assert not Path("regledger.db").exists()
        assert "--db regledger-demo.db" in cli("caps", TOWN).err
        _, *suggestions = first.out.partition("Try next:\n")[2].splitlines()
        assert {
            cli(*line.split()[1:], "--db", "regledger-demo.db").status for line in suggestions
        } == {0}

    def test_it_leaves_alone_a_new_ledger_that_the_environment_names(
        self, cli, location, monkeypatch
    ):
        monkeypatch.setenv("REGLEDGER_DATABASE_URL", location)
        assert "The demo uses regledger-demo.db, not" in cli("demo").out
        assert not Ledger.exists(location)

    def test_it_never_writes_into_a_real_ledger(self, cli, empty, location):
        empty.record(registered())
        assert "never writes" in cli("demo", "--db", location).err
        assert empty.events().position == 1

    def test_real_networks_hold_nothing_but_their_decision(self, demo):
        for network in demo.networks().networks:
            types = [event.type for event in demo.events(network.network).events]
            real = ["network_registered", "cap_determined", "network_archived"]
            assert "erfunden" in network.name or types == real


def test_a_wheel_runs_outside_the_checkout(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    (wheel,) = tmp_path.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall("site")
    program = "import regledger.cli as c; assert '/site/' in c.__file__; c.main(['demo'])"
    subprocess.run(
        [sys.executable, "-c", program], env=os.environ | {"PYTHONPATH": "site"}, check=True
    )
    shutil.rmtree("site")
    with Ledger("regledger-demo.db") as ledger:
        assert ledger.verify().intact
