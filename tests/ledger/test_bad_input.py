"""Every refusal names the place and the cause, and records nothing."""

import json
from decimal import Decimal
from pathlib import Path

import pytest

from regledger import InvalidEvents, LimitExceeded, UnreadableFile
from regledger.events.base import EVENT_TYPES
from regledger.files import json_events, source
from support import NET, approved, cost, decision, event, refusal, registered, revenue

SHARES = {"year": 2024, "shares": {"tso": "0.9"}}


@pytest.fixture(autouse=True)
def _networks(empty):
    empty.record([registered(), registered("tso", role="transmission")])


@pytest.mark.parametrize(
    ("bad", "words"),
    [
        (
            event("revenue_report"),
            "type: unknown type 'revenue_report'; did you mean 'revenue_reported'",
        ),
        (event("revenue_reported", year=2024, amont=1), "did you mean 'amount'"),
        (cost(2024, "upstream", "actual", 1), "did you mean 'upstream_network'"),
        (decision(non_controllable={"trainig": 1}), "did you mean 'training'"),
        (revenue(2024, 1, "nets"), "unknown network 'nets'; did you mean 'netz'"),
        (decision(efficiency="91.81"), 'for 91.81 % write "0.9181"'),
        (decision(productivity_factor="0.86"), 'write "0.0086"'),
        (decision(efficiency="95 %"), "is a percentage"),
        (revenue(2024, "NaN"), "is not a number"),
        (revenue(2024, Decimal("Infinity")), "is not a number"),
        (revenue(2024, "1.234,56"), "is not a number"),
        (revenue(2024, 10**13), "outside the range"),
        (revenue(2024, 0.1), "is a float"),
        (revenue(2024, True), "is not a number"),
        (revenue(24, 1), "data.year"),
        (decision(capital_cost_deduction={2023: 1}), "2023 lies outside period 4 (2024-2028)"),
        (decision(6), "after period 5"),
        (decision(non_controllable={"other": 2_000_000}), "more than total_costs"),
        (decision(stream="tso", procedure="simplified"), "distribution only"),
        (revenue(2024, 1, on="2099-01-01"), "is in the future"),
        (revenue(2024, 1, on="2025-02-30"), "not a day of the calendar"),
        (revenue(2024, 1, "public"), "belongs in a network's stream"),
        (event("congestion_shares_agreed", "tso-pool", **SHARES), "sum to 0.9, not to 1"),
        (approved(2024, 1, annuities={2024: 1}), "a release must fall in 2025"),
        (approved(2008, 1), "began in 2009"),
        (revenue(2024, 1) | {"position": 7}, "is set by the ledger"),
        (revenue(2024, 1) | {"source": "a\x00b"}, "control character"),
        (revenue(2024, 1) | {"key": "shipped:mine"}, "the product's own"),
        (revenue(2024, 1, "Netz A"), "is not an id"),
        ([1], "must be an object"),
    ],
)
def test_a_bad_event_is_refused_with_its_cause(empty, bad, words):
    message = refusal(empty, revenue(2023, 1), bad)
    assert "event 2: " in message
    assert words in message


def test_a_bad_registration_is_reported_once(empty):
    message = refusal(empty, registered("new", sector="power"), revenue(2024, 1, "new"))
    assert "1 problem" in message


def test_a_network_is_registered_before_its_events(empty):
    assert "further down" in refusal(empty, revenue(2024, 1, "new"), registered("new"))


@pytest.mark.parametrize("model", EVENT_TYPES.values(), ids=EVENT_TYPES)
def test_each_types_example_is_valid(model):
    assert not list(model.model_validate(model.example).faults())


GOOD = [revenue(2023, "1.10") | {"source": "Prüfung § 5 €"}, revenue(2024, "2.20")]
LINES = "".join(json.dumps(e, ensure_ascii=False) + "\n" for e in GOOD)


@pytest.mark.parametrize(
    "content",
    [
        LINES.encode(),
        LINES.encode("utf-8-sig"),
        LINES.encode("utf-16"),
        LINES.encode("utf-16-le"),
        LINES.replace("\n", "\r\n\r\n").encode("cp1252"),
        json.dumps(GOOD).encode(),
        json.dumps(GOOD, indent=2).encode(),
        "".join(json.dumps(e, indent=0) for e in GOOD).encode(),
        LINES.replace('"1.10"', "1.10").encode(),
    ],
    ids=range(9),
)
def test_a_file_gives_the_same_events_however_it_was_saved(empty, content):
    Path("events").write_bytes(content)
    empty.record_file("events")
    listed = empty.events(NET, type="revenue_reported").events
    assert [(e.data["amount"], e.source) for e in listed] == [
        ("1.10", "Prüfung § 5 €"),
        ("2.20", None),
    ]


def test_a_json_number_is_read_digit_for_digit(empty):
    Path("events").write_text(LINES.replace('"2.20"', "123456789012.123456789"), "utf-8")
    empty.record_file("events")
    assert empty.events(NET).events[-1].data["amount"] == "123456789012.123456789"


def problems(ledger, text):
    Path("events").write_text(text, "utf-8")
    with pytest.raises(InvalidEvents) as refused:
        ledger.record_file("events")
    assert ledger.events().position == 2
    return [(problem.place, problem.message) for problem in refused.value.problems]


def test_all_errors_of_a_file_come_at_once_each_with_its_line(empty):
    good = json.dumps(revenue(2024, 1))
    lines = [
        good,
        good[:-9],
        "",
        good.replace("netz", "nets"),
        good.replace(": 1}", ": NaN}"),
        "{'a': 1}",
        good,
    ]
    found = problems(empty, "\n".join(lines))
    assert [place for place, _ in found] == ["line 2", "line 4", "line 5", "line 6"]
    assert "broken JSON" in found[0][1]


def test_an_array_is_read_on_after_a_broken_event(empty):
    text = json.dumps([revenue(2023, 1), revenue(2024, 2), revenue(2025, "x")], indent=1)
    found = problems(empty, text.replace('"year": 2024,', '"year": 2024'))
    assert [place for place, _ in found] == ["line 17", "line 20"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (json.dumps(GOOD)[:-1], "closing ']'"),
        (json.dumps(GOOD)[:-1] + ",]", "broken JSON"),
        (json.dumps(GOOD) + " 1", "broken JSON"),
        ('{"a": 1, "a": 2}', "appears twice"),
        ('{"a": 1e99999999999999999999}', "beyond any amount"),
        (LINES.replace('"2.20"', "9" * 5000), "outside the range"),
        ("{} null", "must be an object"),
    ],
    ids=range(7),
)
def test_broken_json_is_named(empty, text, words):
    assert any(words in message for _, message in problems(empty, text))


@pytest.mark.parametrize(
    ("content", "words"), [(b"", "is empty"), (b"%PDF\0\0\0" + b"x" * 99, "not a text")]
)
def test_what_is_no_file_of_events_is_refused(empty, content, words):
    Path("events").write_bytes(content)
    with pytest.raises(UnreadableFile, match=words):
        empty.record_file("events")


@pytest.mark.parametrize(
    ("module", "limit"), [(source, "MAX_FILE_BYTES"), (json_events, "MAX_BATCH")]
)
def test_a_file_past_a_limit_is_refused(empty, monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 1)
    Path("events").write_text(LINES, "utf-8")
    with pytest.raises(LimitExceeded):
        empty.record_file("events")


@pytest.mark.parametrize("text", ['{"a":' * 20 + "1" + "}" * 20, "[" * 100_000], ids=range(2))
def test_deep_nesting_is_refused(empty, text):
    Path("events").write_text(text, "utf-8")
    with pytest.raises(LimitExceeded, match="deeper than 16"):
        empty.record_file("events")
