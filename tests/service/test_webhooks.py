"""Webhooks, received on loopback and checked with the specification's own library."""

import json
import threading
from datetime import timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from freezegun import freeze_time
from sheets import planned
from standardwebhooks import Webhook

from regledger import InvalidQuestion, Ledger, clock
from regledger.ledger.webhooks import is_allowed
from servers import Service, eventually
from support import NET, decision, flat_public_figures, index, registered, revenue, yearly

FAST = {"webhook_hosts": "127.0.0.1", "webhook_seconds": 0.05, "webhook_first_pause_seconds": 0.05}
HOSTS = {"allowed_hosts": ["127.0.0.1"]}


class Receiver(ThreadingHTTPServer):
    """It fails as often as `failures` says for a path, and never answers on /dead."""

    def __init__(self):
        self.tried, self.failures, self.ended = [], {}, threading.Event()
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        threading.Thread(target=self.serve_forever, args=(0.05,), daemon=True).start()

    def heard(self, path, topic=None):
        found = (json.loads(body) for at, _, body, is_ok in self.tried if at == path and is_ok)
        return [each["data"] for each in found if topic in (None, each["type"])]

    def positions(self, path):
        return [
            e["position"] for each in self.heard(path, "events.recorded") for e in each["events"]
        ]


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body, server = self.rfile.read(int(self.headers["content-length"])), self.server
        is_ok = self.path != "/dead" and not server.failures.get(self.path)
        server.tried.append((self.path, dict(self.headers), body, is_ok))
        if self.path == "/dead":
            server.ended.wait()
        elif not is_ok:
            server.failures[self.path] -= 1
        self.send_response(204 if is_ok else 307)
        self.send_header("location", "/elsewhere")
        self.end_headers()

    def log_message(self, *_):
        pass


@pytest.fixture
def receiver():
    with Receiver() as server:
        yield server
        server.ended.set()
        server.shutdown()


def test_each_subscriber_hears_what_it_may_signed_and_a_dead_one_delays_nobody(
    ledger, location, tmp_path, receiver
):
    ledger.record([*planned(), registered("other"), decision(4, "other")])
    tokens = {role: ledger.tokens.create(role, role).token for role in ("admin", "writer")}
    with Service(location, tmp_path, tokens, **FAST) as service:

        def subscribe(name, who="admin", url=receiver.url, **further):
            asked = {"url": f"{url}/{name}", **further}
            return service.request("PUT", f"/v1/webhooks/{name}", who, params=asked)

        assert subscribe("erp", "writer").status_code == 403
        assert subscribe("erp", url="http://localhost").status_code == 422
        subscribe("dead")
        secret = subscribe("erp", network=NET).json()["secret"]
        subscribe("caps", topic="cap.changed")
        ledger.record([revenue(2024, 900_000, name) for name in (NET, "other")])
        eventually(lambda: receiver.heard("/erp", "balance.changed"))
        ledger.record(index(2024, 110))
        eventually(lambda: receiver.heard("/erp", "prices.changed") and receiver.heard("/caps")[3:])
        assert [path for path, *_ in receiver.tried].count("/dead") == 1
        receiver.ended.set()
        assert secret not in service.get("/v1/webhooks").text

    for path, headers, body, _ in receiver.tried:
        if path == "/erp":
            assert Webhook(secret).verify(body, headers)["type"] and b"other" not in body
    (balance,) = receiver.heard("/erp", "balance.changed")
    assert [(each["year"], each["after"]) for each in balance["changes"]] == [(2024, "100000.00")]
    moved = receiver.heard("/erp", "cap.changed")[-1]["changes"]
    assert [each["after"] for each in moved if each["year"] == 2026] == ["1100000.00"]
    assert receiver.heard("/erp", "prices.changed")[0]["kind"] == "worked_out"
    assert {each["network"] for each in receiver.heard("/caps")} == {NET, "other"}


def test_messages_arrive_in_order_across_failures_restarts_and_processes(
    ledger, location, tmp_path, receiver
):
    ledger.record(registered())
    ledger.webhooks.subscribe("erp", f"{receiver.url}/erp", topics=["events.recorded"], **HOSTS)
    first, receiver.failures["/erp"] = ledger.position() + 1, 10**6
    with Service(location, tmp_path, **FAST):
        ledger.record(
            [yearly("quality_element_set", 2025, n, on=f"{2025}-01-01") for n in range(250)]
        )
        eventually(lambda: receiver.tried[2:])
    assert ledger.webhooks.all().subscriptions[0].last_fault == "HTTP 307"
    assert len({headers["webhook-id"] for _, headers, *_ in receiver.tried}) == 1
    receiver.failures["/erp"] = 1
    with Service(location, tmp_path, **FAST), Service(location, tmp_path, **FAST):
        for amount in range(20):
            ledger.record(revenue(2024, amount))
        eventually(lambda: ledger.position() in receiver.positions("/erp"))
    assert receiver.positions("/erp") == list(range(first, ledger.position() + 1))
    assert {path for path, *_ in receiver.tried} == {"/erp"}


def test_a_turn_is_one_process_s_and_the_pauses_grow(ledger, server_keeps_our_time):
    ledger.webhooks.subscribe("erp", "http://127.0.0.1:9/", **HOSTS)
    ledger.record(registered())
    with freeze_time(clock.now()) as time:
        (one,), (other,) = ledger.webhooks.due(), ledger.webhooks.due()
        message = one.next_message()
        assert message and not other.next_message() and not ledger.webhooks.due()
        # The first process has died.
        time.tick(61)
        for pause in (5, 10, 20):
            (turn,) = ledger.webhooks.due()
            assert turn.next_message() == message and not one.delivered(message)
            turn.failed("HTTP 500", timedelta(seconds=5))
            time.tick(pause - 1)
            assert not ledger.webhooks.due()
            time.tick(1)


def test_the_roll_forward_is_told():
    with freeze_time("2026-12-30") as time, Ledger.init(empty=True) as ledger:
        ledger.record([*flat_public_figures(), registered(), decision()])
        ledger.webhooks.subscribe(
            "a", "http://127.0.0.1:9/", topics=["year.rolled_forward"], **HOSTS
        )
        time.move_to("2027-01-01 08:00")
        ledger.roll_forward()
        data = json.loads(ledger.webhooks.due()[0].next_message().body)["data"]
    assert (data["network"], data["year"], data["cap"]) == (NET, 2027, "1000000.00")


@pytest.mark.parametrize(
    "url",
    [
        "https://erp.example:8443/",
        "https://erp.example.other.example/",
        "https://erp.example@other.example/",
        "https://other.example\\@erp.example/",
        "https://other.example#@erp.example/",
        "ftp://erp.example:443/",
        "https://[erp.example/",
    ],
)
def test_only_the_allowed_hosts_pass(url):
    assert is_allowed("https://ERP.example/in?x=1", ["erp.example:443"])
    assert not is_allowed(url, ["erp.example:443"])


def test_by_default_no_host_is_allowed(ledger, location, cli):
    assert (
        "REGLEDGER_WEBHOOK_HOSTS"
        in cli("webhook", "add", "a", "http://127.0.0.1", "--db", location).err
    )
    with pytest.raises(InvalidQuestion, match="unknown topic"):
        ledger.webhooks.subscribe("a", "http://127.0.0.1", topics=["caps"], **HOSTS)
