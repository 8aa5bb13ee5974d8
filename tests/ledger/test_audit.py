"""Audit files, checkpoints and backups."""

import json
from pathlib import Path

import pytest
from freezegun import freeze_time

from regledger import (
    CorruptLedger,
    Ledger,
    LedgerUnavailable,
    NewerLedger,
    UnreadableFile,
    check_audit_file,
)
from regledger.calculations import view
from regledger.law import RULES_VERSION, cap
from regledger.ledger import audit, roll_forward
from support import NET, decision, flat_public_figures, registered, revenue, sql, tamper

TOWN = "musterstadt-strom"


@pytest.mark.parametrize(
    ("network", "streams"),
    [(TOWN, {"public", TOWN}), ("uenb-ost", {"public", "tso-pool", "uenb-ost"})],
)
def test_an_audit_file_holds_one_network_and_checks_without_a_database(
    cli, demo_location, network, streams
):
    written = cli(
        "audit", "export", network, "a.json", "--as-of", "2025-12-31", "--db", demo_location
    )
    content = json.loads(Path("a.json").read_bytes())
    assert {event["stream"] for event in content["events"]} == streams
    report = cli("audit", "check", "a.json", "--json").json
    assert (report["intact"], report["digest"] in written.out) == (True, True)
    assert report["figures"] > 100
    assert not Path("regledger.db").exists()


@pytest.fixture
def content(demo):
    return demo.audit_file(TOWN).model_dump(mode="json")


def findings(content, **further):
    Path("a.json").write_text(json.dumps(content))
    report = check_audit_file("a.json", **further)
    assert report.intact == (not report.findings)
    return [finding.message for finding in report.findings]


def test_each_changed_missing_and_added_event_is_named(content):
    events = content["events"]
    changed, missing, last = events[100], events.pop(150), events.pop()
    changed["data"] = changed["data"].replace("0", "1")
    events += [events[90], events[120] | {"position": 9999}]
    assert findings(content) == [
        f"Event {events[90]['position']} in '{TOWN}' was added.",
        f"Event {changed['position']} in '{TOWN}' was changed.",
        f"Event {missing['position']} in '{TOWN}' is missing.",
        f"Event {last['position']} in '{TOWN}' is missing.",
        f"Event 9999 in '{TOWN}' was added.",
    ]


@pytest.mark.parametrize("excuse", [{}, {"rules_version": "2"}])
def test_a_changed_figure_is_named_even_under_the_excuse_of_other_rules(content, excuse):
    content["figures"]["caps"]["years"][10]["cap"] = "1.00"
    said = findings(content | excuse)
    assert any(each.startswith("caps.years[2024].cap is stated as '1.00'") for each in said)


def test_a_dropped_year_is_named(content):
    del content["figures"]["account"]["years"][-1]
    assert findings(content)[0].startswith("account.years[2028]")


def test_what_is_no_audit_file_is_refused(content):
    with pytest.raises(NewerLedger, match=r"9\.9"):
        findings(content | {"format": "regledger-audit/2", "release": "9.9"})
    with pytest.raises(UnreadableFile, match=r"events\.0\.position"):
        findings(content | {"events": [{}]})


@pytest.mark.parametrize(("rules_then", "status"), [("2", 3), ("0", 1), (RULES_VERSION, 1)])
def test_released_rules_are_told_from_invented_ones(empty, monkeypatch, cli, rules_then, status):
    with freeze_time("2024-06-01"):
        empty.record([*flat_public_figures(), registered(), decision()])
    with monkeypatch.context() as old_release, freeze_time("2025-01-01"):
        rounded_sum = cap.rounded_sum
        old_release.setattr(cap, "rounded_sum", lambda terms: rounded_sum(terms) + 1)
        for module in (audit.file, roll_forward, view):
            old_release.setattr(module, "RULES_VERSION", rules_then)
        empty.roll_forward()
        Path("old.json").write_text(empty.audit_file(NET).model_dump_json(), "utf-8")
    old, new = check_audit_file("old.json"), check_audit_file(empty.audit_file(NET))
    assert old.intact == new.intact == (status == 3)
    assert not old.figures_confirmed
    assert not new.figures_confirmed
    assert not (old.amounts_confirmed or new.amounts_confirmed)
    said = cli("audit", "check", "old.json")
    assert (said.status, "Intact" in said.out) == (status, False)
    if status == 3:
        assert said.out.startswith("Not confirmed: the amounts differ")
        changes = {(c.figure, c.stated, c.computed) for c in old.rule_changes}
        assert ("caps.years[2024].cap", "1000001.00", "1000000.00") in changes
        assert new.rule_changes[0].figure == "rolled_forward[2025].cap"


def test_the_file_holds_every_calculation_that_has_inputs(demo, content):
    figures = content["figures"]
    assert {"capital_surcharge", "network_costs", "instruments", "tariffs"} <= figures.keys()
    for question in ("capital_surcharge", "tariffs", "price_sheet", "charges", "avoided_charges"):
        for year, stated in figures[question].items():
            answer = getattr(demo, question)(TOWN, int(year)).model_dump(mode="json")
            assert stated.pop("values")
            assert stated.items() <= answer.items()
    joint = demo.audit_file("uenb-ost").figures
    assert joint["equalisation"]["2024"] == demo.equalisation(2024).model_dump(mode="json")
    assert joint["congestion"]


def test_a_label_may_hold_a_byte_order_mark(ledger, cli, location):
    ledger.record([registered(), revenue(2024, 1) | {"source": "Konto\ufeff 4000"}])
    cli("audit", "export", NET, "a.json", "--db", location)
    Path("a.json").write_text(Path("a.json").read_text("utf-8"), "utf-8-sig")
    assert cli("audit", "check", "a.json").status == 0


def test_a_checkpoint_shows_no_time_of_a_network_out_of_sight(empty):
    with freeze_time("2025-03-01"):
        empty.record(registered())
    with freeze_time("2025-04-01"):
        empty.record(registered("nachbar"))
    token = empty.tokens.find(empty.tokens.create("own", "reader", [NET]).token)
    assert empty.acting_as(token).checkpoint().recorded_at.startswith("2025-03-01")
    assert empty.checkpoint().recorded_at.startswith("2025-04-01")


class TestCheckpoint:
    @pytest.fixture
    def kept(self, empty, cli, location):
        empty.record([registered(), revenue(2023, 1), revenue(2024, 2)])
        Path("kept.json").write_text(cli("checkpoint", "--db", location).out)
        return lambda: cli("verify", "--checkpoint", "kept.json", "--db", location)

    def test_a_log_that_only_grew_passes(self, empty, kept):
        empty.record(revenue(2025, 3))
        assert kept().status == 0

    def test_a_cut_off_end_is_found(self, empty, kept, location):
        tamper(location, "DELETE FROM events WHERE position = 3")
        assert empty.verify().intact
        assert "cut off" in kept().err

    def test_a_rewritten_history_is_found_in_the_ledger_and_in_an_audit_file(
        self, empty, kept, location, cli
    ):
        tamper(location, "DELETE FROM events WHERE position > 1")
        empty.record([revenue(2023, 7), revenue(2024, 2), revenue(2025, 3)])
        assert empty.verify().intact
        assert "rewritten" in kept().err
        cli("audit", "export", NET, "a.json", "--db", location)
        assert cli("audit", "check", "a.json").status == 0
        assert "rewritten" in cli("audit", "check", "a.json", "--checkpoint", "kept.json").err


@pytest.mark.parametrize("source", ["sqlite", "postgresql"])
def test_a_backup_restores_unchanged_on_either_database(cli, locations, location, source):
    origin = locations(source)
    with Ledger.init(origin) as ledger:
        ledger.record([registered(), decision() | {"source": "Prüfung \u2028 § 6"}])
        secret = ledger.tokens.create("billing", "writer", [NET]).token
    assert cli("backup", "copy.jsonl", "--db", origin).status == 0
    assert cli("restore", "copy.jsonl", "--db", location).status == 0
    everything = "SELECT * FROM events ORDER BY position"
    assert sql(location, everything) == sql(origin, everything)
    with Ledger(location) as restored:
        assert restored.tokens.find(secret).networks == (NET,)
        assert restored.record(revenue(2024, 1)).recorded == 1
        assert restored.verify().intact
        with pytest.raises(LedgerUnavailable, match="not empty"):
            restored.restore("copy.jsonl")


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda lines: lines[:-1], "cut off"),
        (lambda lines: lines[:-2] + lines[-1:], "does not match its digest"),
        (lambda lines: lines[:5] + lines[6:], "Event 5 is missing"),
        (
            lambda lines: [line.replace("110.2", "111.2") for line in lines],
            "does not match its hash",
        ),
        (lambda lines: [*lines[:3], '{"event": [1]}\n'], "line 4 is not a line of a backup"),
        *(
            (lambda lines, odd=odd: [lines[0], lines[1].replace(*odd)], "line 2 is not a line")
            for odd in (("shipped", "\\u0000"), ("shipped", "\\ud800"), ("[1,", f"[{2**70},"))
        ),
        (lambda lines: ["hello"], "line 1 is not a line of a backup"),
    ],
)
def test_a_damaged_backup_restores_nothing(demo, empty, damage, words):
    demo.backup("copy")
    Path("copy").write_text(
        "".join(damage(Path("copy").read_text("utf-8").splitlines(True))), "utf-8"
    )
    with pytest.raises((CorruptLedger, UnreadableFile), match=words):
        empty.restore("copy")
    assert empty.position() == 0


def test_a_damaged_ledger_does_not_replace_the_last_backup(ledger, location):
    ledger.backup("copy")
    good = Path("copy").read_bytes()
    tamper(location, "UPDATE events SET source = 'x' WHERE position = 9")
    with pytest.raises(CorruptLedger):
        ledger.backup("copy")
    assert [path.read_bytes() for path in Path().iterdir()] == [good]
