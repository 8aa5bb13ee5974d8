"""A batch is checked without the lock, at a cost that grows with its size and no faster."""

import json
import sys
from datetime import date, timedelta

import httpx
import psutil
import pytest

from regledger import InvalidEvents, KeyConflict, Ledger, LimitExceeded, PositionConflict, clock
from regledger.ledger.recording import completion
from regledger.ledger.recording.batch import Batch
from regledger.questions import changes
from regledger.store.database import Database
from servers import Service, eventually, has_ended
from support import NET, decision, event, keyed, registered, retraction, revenue, transfer


@pytest.fixture
def meanwhile(ledger, location, monkeypatch):
    """Another process records each of the given batches while ours is being checked."""
    ledger.record([registered(), decision(), registered("other"), registered("third")])
    take, waiting = Batch.take, []

    def interrupted(batch, checked):
        take(batch, checked)
        if waiting and batch._actor == "we":
            with Ledger(location) as other:
                assert not other.is_locked()
                other.record(waiting.pop(0), actor="they")

    monkeypatch.setattr(Batch, "take", interrupted)
    return lambda *batches: waiting.extend(batches)


def test_another_network_records_while_a_batch_is_checked(ledger, meanwhile):
    meanwhile([revenue(2023, 1, "third"), revenue(2024, 1, "third")])
    start = ledger.position()
    drafts = [
        keyed("wrong", transfer(NET, "other", 2025)),
        retraction("wrong"),
        keyed("right", transfer(NET, "other", 2026, label="Second")),
    ]
    receipt = ledger.record(drafts, actor="we")
    assert [each.position - start for each in receipt.events] == [3, 4, 5]
    assert (receipt.position, ledger.verify().intact) == (ledger.position(), True)

    def standing():
        found = ledger.events("other", type="network_received").events
        return [each.data["first_year"] for each in found if not each.retracted_by]

    assert standing() == [2026]
    ledger.record(retraction("right"))
    assert standing() == []


def test_a_stream_that_has_moved_is_checked_again(ledger, meanwhile):
    meanwhile(keyed("k", revenue(2024, 1)), revenue(2025, 1), keyed("same", revenue(2026, 1)))
    with pytest.raises(KeyConflict):
        ledger.record(keyed("k", revenue(2024, 2)), actor="we")
    with pytest.raises(PositionConflict):
        ledger.record(revenue(2023, 2), actor="we", expected_position=ledger.position())
    assert ledger.record(keyed("same", revenue(2026, 1)), actor="we").duplicates == 1


def test_a_stream_in_steady_use_does_not_put_a_batch_off(ledger, meanwhile):
    meanwhile(*(revenue(year, 1) for year in (2020, 2021, 2022)))
    assert ledger.record(revenue(2024, 2), actor="we").position == ledger.position()
    assert ledger.verify().intact


def test_amounts_are_worked_out_again_when_their_inputs_have_moved(ledger, meanwhile, monkeypatch):
    rule = completion._COMPLETIONS["unrecovered_booked"]._replace(
        work_out=lambda network, _: {"amount": len(network.facts.entries)}
    )
    monkeypatch.setitem(completion._COMPLETIONS, "unrecovered_booked", rule)
    meanwhile(revenue(2023, 1))
    data = {k: v for k, v in completion.events.UnrecoveredBooked.example.items() if k != "amount"}
    ledger.record(event("unrecovered_booked", **data), actor="we")
    assert ledger.events(type="unrecovered_booked").events[0].data["amount"] == "3"


def test_an_event_right_after_another_sees_what_others_recorded_between(ledger, location):
    ledger.record([registered(), registered("third")])
    with Ledger(location) as other:
        other.record(registered("other"))
        assert ledger.record(keyed("a", revenue(2024, 1, "other"))).recorded == 1
        other.record(keyed("k", revenue(2025, 1, "other")))
        with pytest.raises(KeyConflict):
            ledger.record(keyed("k", revenue(2023, 2, "other")))
        at = other.record(revenue(2023, 1, "third")).position
        assert ledger.record(keyed("b", revenue(2022, 1)), expected_position=at).position == at + 1
        other.record(keyed("wrong", revenue(2021, 1)))
        assert ledger.record(keyed("c", retraction("wrong"))).position == at + 3
        other.record(revenue(2022, 1, "third"))
        assert ledger.record(keyed("d", revenue(2020, 1))).events[0].position == at + 5
        other.record(revenue(2021, 1, "third"))
        assert ledger.record(revenue(2019, 1)).events[0].key.startswith(f"e{at + 7}-")
    assert ledger.verify().intact


def test_no_question_waits_for_the_lock(ledger, location, monkeypatch):
    ledger.record([registered(), decision()])
    later = clock.now() + timedelta(minutes=3)
    monkeypatch.setattr(clock, "now", lambda: later)
    with Database(location) as other, other.writing():
        assert ledger.networks(2024).networks[0].cap == 1_000_000
        assert ledger.caps(NET, known_at=later - timedelta(minutes=2)).years
        assert ledger.preview(revenue(2024, 1)).recorded == 1
        with pytest.raises(InvalidEvents):
            ledger.record(retraction("unknown"))


def day(number):
    return (date(2000, 1, 1) + timedelta(number)).isoformat()


MISTAKES = {
    "unknown keys": lambda n: keyed(f"k{n}", revenue(2024, 1), replaces=f"gone-{n}"),
    "unknown networks": lambda n: revenue(2024, 1, f"gone-{n}"),
    "one subject": lambda n: revenue(2024, n, on=day(n)),
    "one subject and day": lambda n: revenue(2024, n),
    "registrations": lambda n: registered(on=day(n)),
    "corrections": lambda n: keyed(f"k{n + 1}", revenue(2024, n), replaces=f"k{n}"),
}


@pytest.mark.parametrize("backend", ["sqlite"], indirect=True)
@pytest.mark.parametrize("kind", MISTAKES)
def test_twice_the_events_take_no_more_than_twice_the_calls(ledger, kind):
    ledger.record([registered(), keyed("k0", revenue(2024, 1))])

    def calls(size):
        drafts, counted = [MISTAKES[kind](n) for n in range(size)], [0]
        sys.setprofile(lambda *_: counted.__setitem__(0, counted[0] + 1))
        try:
            ledger.preview(drafts)
        except InvalidEvents:
            pass
        finally:
            sys.setprofile(None)
        return counted[0]

    calls(800)  # Fills the caches.
    assert calls(800) < 2.3 * calls(400)


def test_a_long_what_if_is_shown_in_joined_steps(ledger, monkeypatch):
    monkeypatch.setattr(changes, "MOST_ASSUMED_STEPS", 4)
    ledger.record([registered(), decision()])
    assumed = [event("quality_element_set", on=day(n), year=2025, amount=n + 1) for n in range(12)]
    answer = ledger.changes(NET, assume=assumed, year=2025)
    moved = [(len(step.events), step.moves[0].change) for step in answer.steps]
    assert (moved, "several together" in answer.notes[0]) == ([(3, 3)] * 4, True)


def test_a_request_holds_few_events_that_the_ledger_must_work_out(ledger):
    ledger.record(registered())
    caller = ledger.acting_as(ledger.tokens.create("w", "writer"), max_batch=10_000)
    sheets = [event("price_sheet_published", year=2025, status="final")] * 251
    for act in (caller.record, caller.preview, lambda drafts: caller.caps(NET, assume=drafts)):
        with pytest.raises(LimitExceeded, match="at most 250"):
            act(sheets)


@pytest.mark.parametrize("backend", ["sqlite"], indirect=True)
def test_the_batch_limit_holds_for_imports_and_pages(ledger, location, tmp_path):
    ledger.record(registered())
    text = json.dumps([revenue(year, 1) for year in range(2020, 2024)])
    token = ledger.tokens.create("w", "writer").token
    with Service(location, tmp_path, max_batch=3) as service:
        for path in ("/v1/events", "/v1/imports/events", "/v1/imports/events?dry_run=true"):
            assert service.request("POST", path, token, content=text).status_code == 413

        def csrf_of(path):
            page = service.request("GET", path).text
            return page.partition('name="csrf" value="')[2].partition('"')[0]

        service.request("POST", "/sign-in", data={"token": token, "csrf": csrf_of("/sign-in")})
        csrf = csrf_of("/upload")
        for path, form in (
            ("/confirm", {"data": {"csrf": csrf, "events": text}}),
            ("/upload", {"data": {"csrf": csrf}, "files": {"file": ("a.json", text)}}),
        ):
            assert "at most 3 events" in service.request("POST", path, **form).text


_ENDLESS = """
import threading
regledger.service.app._SHUTDOWN_SECONDS = 0.1
regledger.Ledger.verify = lambda _: (open("begun", "w").close(), threading.Event().wait())
"""


@pytest.mark.parametrize("backend", ["sqlite"], indirect=True)
def test_the_service_stops_though_a_request_never_ends(empty, location, tmp_path):
    token = empty.tokens.create("a", "admin").token
    with Service(location, tmp_path, changes=_ENDLESS) as service:
        with pytest.raises(httpx.ReadTimeout):
            service.get("/v1/verify", token, timeout=1)
        eventually((tmp_path / "begun").exists)
        workers = psutil.Process(service.process.pid).children()
        assert service.stop() == 0
    assert workers and eventually(lambda: all(map(has_ended, workers)))
