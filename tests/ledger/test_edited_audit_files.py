"""An editor may renew every hash, figure and digest in a file, but not the auditor's checkpoint."""

import copy
import json
import random
from contextlib import suppress
from pathlib import Path

import pytest

from regledger import Ledger, RegledgerError, UnreadableFile, answers, check_audit_file
from regledger.calculations.view import View
from regledger.demo import fill
from regledger.law import RULES_VERSION
from regledger.ledger import audit
from regledger.ledger.replay import point_over, replayable
from regledger.store import chain

TOWN, OPERATOR = "musterstadt-strom", "uenb-ost"


@pytest.fixture(scope="module")
def genuine(locations):
    with Ledger.init(locations("sqlite")) as ledger:
        fill(ledger)
        files = {name: ledger.audit_file(name).model_dump(mode="json") for name in (TOWN, OPERATOR)}
        return files, ledger.checkpoint()


def with_new_digest(content):
    with suppress(ValueError):
        content["digest"] = audit.digest(answers.AuditFile.model_validate(content))
    return content


def with_new_hashes_and_figures(content):
    tips = {}
    content["chains"] = {stream: [] for stream in content["chains"]}
    with suppress(RegledgerError, KeyError, TypeError, ValueError):
        for event in content["events"]:
            tip = tips.get(event["stream"], chain.Tip())
            event["sequence"] = tip.sequence + 1
            event["hash"] = chain.digest(tip.hash, chain.Row(**event)[:-1])
            tips[event["stream"]] = chain.Tip(event["sequence"], event["hash"])
            content["chains"].setdefault(event["stream"], []).append(
                [event["position"], event["hash"]]
            )
        file = answers.AuditFile.model_validate(content)
        entries = [replayable(chain.Row(**each)) for each in content["events"]]
        point = point_over(entries, file.network, file.position, file.today, file.as_of)
        content["figures"] = audit.file.figures(View(point), file.network)
    return content


def verdict(content, checkpoint=None):
    """The command's exit status."""
    Path("a.json").write_text(json.dumps(with_new_digest(content)))
    try:
        report = check_audit_file("a.json", checkpoint)
    except RegledgerError:
        return 1
    return (
        0
        if report.figures_confirmed
        else 1
        if not report.intact
        else 3
        if report.rule_changes
        else 4
    )


def test_renewing_all_of_an_unchanged_file_passes(genuine):
    files, checkpoint = genuine
    for content in copy.deepcopy(files).values():
        assert verdict(with_new_hashes_and_figures(content), checkpoint) == 0


def caps(content):
    return content["figures"]["caps"]["years"]


def changed_cap(rules):
    def edit(content):
        caps(content)[10]["cap"] = "1.00"
        content["rules_version"] = rules

    return edit


@pytest.mark.parametrize(
    ("edit", "status"),
    [
        (changed_cap("2b"), 1),
        (changed_cap(RULES_VERSION), 1),
        (changed_cap("2"), 3),
        (lambda c: (c.update(rules_version="2"), c["figures"].pop("deadlines")), 3),
        (lambda c: c.update(rules_version="99"), 1),
        (lambda c: c.update(release="0.0.9"), 1),
        (lambda c: c.update(today="2099-01-01"), 1),
        (lambda c: c.update(approved_by="the auditor"), 1),
        (lambda c: c.update(position=str(c["position"])), 1),
        (lambda c: caps(c).insert(10, caps(c)[10] | {"cap": "1.00"}), 1),
        (lambda c: caps(c).append(caps(c)[10]), 1),
        (lambda c: caps(c).reverse(), 1),
        (lambda c: caps(c)[10].pop("cap"), 1),
        (lambda c: caps(c)[10].update(comment=None), 1),
        (lambda c: caps(c)[10]["notes"].append("Approved."), 1),
        (lambda c: caps(c)[-1]["notes"].clear(), 1),
        (lambda c: c["figures"].clear(), 1),
        (lambda c: c["figures"].pop("tariffs"), 1),
        (lambda c: c["figures"]["account"].pop("unrecovered"), 1),
        (lambda c: c["chains"].update({"tso-pool": []}), 1),
        (lambda c: c["events"].reverse(), 1),
    ],
)
def test_an_edit_with_a_new_digest_is_found_without_a_checkpoint(genuine, edit, status):
    content = copy.deepcopy(genuine[0][TOWN])
    edit(content)
    assert verdict(content) == status


# What audit files have held only since the rules 7 or 8.
LATER = ("expected", "publications", "outlook", "bridge", "year_end", "state", "warnings")
LATER += ("cost_review",)


def under_earlier_rules(part):
    if isinstance(part, dict):
        old = {name: each for name, each in part.items() if name not in LATER}
        if "duty" in old and "due_on" in old:
            del old["name"]
        return {k: "4" if k == "rules_version" else under_earlier_rules(v) for k, v in old.items()}
    return [under_earlier_rules(each) for each in part] if isinstance(part, list) else part


def deadlines(content):
    return content["figures"]["deadlines"]["deadlines"]


def first_payment(content):
    return next(iter(content["figures"]["equalisation"].values()))["transfers"][0]


@pytest.mark.parametrize(
    ("edit", "is_same_money"),
    [
        (lambda c: caps(c)[-1]["notes"].append("Reworded."), True),
        (lambda c: deadlines(c)[0].update(title="Reworded"), True),
        (lambda c: deadlines(c).remove(next(d for d in deadlines(c) if not d["amount"])), True),
        (lambda c: deadlines(c).remove(next(d for d in deadlines(c) if d["amount"])), False),
        (lambda c: next(d for d in deadlines(c) if d["amount"]).update(amount=None), False),
        (lambda c: caps(c)[0].update(cap="1.00"), False),
        (lambda c: caps(c).pop(), False),
        (lambda c: first_payment(c).update(payer="another"), False),
        # A network may have the id `title`, and amounts are kept under such ids.
        (lambda c: first_payment(c).update(title="1.00"), False),
        (lambda c: first_payment(c).update(title={"amount": "1.00"}), False),
        (
            lambda c: next(iter(c["figures"]["tariffs"].values()))["values"].update(notes="1.00"),
            False,
        ),
    ],
)
def test_under_earlier_rules_only_wording_leaves_the_amounts_confirmed(
    genuine, edit, is_same_money
):
    content = under_earlier_rules(genuine[0][OPERATOR])
    edit(content)
    report = check_audit_file(answers.AuditFile.model_validate(with_new_digest(content)))
    assert (report.intact, report.figures_confirmed) == (True, False)
    assert report.amounts_confirmed == is_same_money


def test_a_transmission_operator_s_file_needs_the_joint_events(genuine):
    files, checkpoint = genuine
    content = copy.deepcopy(files[OPERATOR])
    content["events"] = [event for event in content["events"] if event["stream"] != "tso-pool"]
    assert verdict(with_new_hashes_and_figures(content), checkpoint) == 1
    del content["chains"]["tso-pool"]
    assert verdict(content) == 1
    assert check_audit_file("a.json").findings[0].message == "The stream 'tso-pool' is missing."


def test_an_event_slipped_in_before_the_checkpoint_is_found(genuine):
    files, checkpoint = genuine
    content = copy.deepcopy(files[TOWN])
    last = [event for event in content["events"] if event["stream"] == TOWN][-1]
    assert last["position"] < checkpoint.position
    content["events"].append(last | {"position": checkpoint.position, "key": "slipped-in"})
    assert verdict(with_new_hashes_and_figures(content)) == 0
    assert verdict(content, checkpoint) == 1


def test_moving_the_position_does_not_get_round_the_checkpoint(genuine):
    files, checkpoint = genuine
    later, earlier = (copy.deepcopy(files[TOWN]) for _ in range(2))
    last = [event for event in later["events"] if event["stream"] == TOWN][-1]
    later["position"] += 1
    later["events"].append(last | {"position": later["position"], "key": "appended"})
    earlier["position"] = last["position"] - 1
    earlier["events"] = [e for e in earlier["events"] if e["position"] < last["position"]]
    for content in map(with_new_hashes_and_figures, (later, earlier)):
        assert (verdict(content), verdict(content, checkpoint)) == (0, 4)


@pytest.mark.parametrize("key", ["cap", "network", "actor"])
def test_a_doubled_key_is_refused(genuine, key):
    text = json.dumps(genuine[0][TOWN]).replace(f'"{key}": ', f'"{key}": "1", "{key}": ', 1)
    Path("a.json").write_text(text)
    with pytest.raises(UnreadableFile, match=f"'{key}' stands twice"):
        check_audit_file("a.json")


def another(value, chance):
    if isinstance(value, bool) or value is None:
        return not value
    if isinstance(value, int):
        return chance.choice([value + 1, value - 1, str(value), float(value)])
    if isinstance(value, str):
        digits = [at for at, each in enumerate(value) if each.isdigit()]
        if not digits:
            return value + chance.choice("x \ufeff")
        at = chance.choice(digits)
        return f"{value[:at]}{(int(value[at]) + 1) % 10}{value[at + 1 :]}"
    return None


def change_one_thing(content, chance):
    """Returns the path to it."""
    weights = {"figures": 12, "events": 8, "chains": 2, "digest": 0}
    holder = content
    path = chance.choices(list(content), [weights.get(key, 1) for key in content])
    while (inner := holder[path[-1]]) and isinstance(inner, dict | list) and chance.random() < 0.9:
        holder = inner
        path.append(chance.choice(list(inner) if isinstance(inner, dict) else range(len(inner))))
    key, how = path[-1], chance.choice(["change", "change", "delete", "add"])
    if how == "change":
        holder[key] = another(holder[key], chance)
    elif how == "delete":
        del holder[key]
    elif isinstance(holder, list):
        holder.insert(key, copy.deepcopy(holder[key]))
    else:
        holder[f"{key}-2"] = holder[key]
    return path


@pytest.mark.parametrize("network", [TOWN, OPERATOR])
def test_no_single_change_is_ever_confirmed(genuine, network, effort):
    files, checkpoint = genuine
    for seed in range(25 * effort):
        content = copy.deepcopy(files[network])
        path = change_one_thing(content, random.Random(f"{network} {seed}"))
        # Renewing a hash or a number that was changed would only undo the change.
        if path[0] == "events" and path[-1] not in ("hash", "sequence"):
            with_new_hashes_and_figures(content)
        assert verdict(content, checkpoint) != 0, (seed, path)
