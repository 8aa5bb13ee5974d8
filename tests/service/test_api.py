"""The API of a real server process."""

import json
import re
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pytest
from icalendar import Calendar

import postgres
from regledger import Ledger
from regledger.events.base import EVENT_TYPES
from servers import Service, eventually
from support import NET, decision, event, index, keyed, registered, revenue, write_events

TOWN = "musterstadt-strom"
QUESTIONS = {
    f"/v1/networks/{TOWN}/caps?": ["caps", TOWN],
    f"/v1/networks/{TOWN}/account?year=2024": ["account", TOWN, "--year", 2024],
    f"/v1/networks/{TOWN}/explain/annuity/2026?of=2022": [
        "explain",
        TOWN,
        "annuity",
        2026,
        "--of",
        2022,
    ],
    f"/v1/networks/{TOWN}/changes?from_as_of=2025-09-01": [
        "changes",
        TOWN,
        "--since",
        "2025-09-01",
    ],
    "/v1/networks?year=2025": ["networks", "--year", 2025],
    f"/v1/networks/{TOWN}/capital-surcharge/2025?": ["capital-surcharge", TOWN, 2025],
    f"/v1/networks/{TOWN}/network-costs/2021?": ["network-costs", TOWN, 2021],
    "/v1/congestion/2024?": ["congestion", 2024],
    "/v1/equalisation/2025?language=de": ["equalisation", 2025, "--language", "de"],
    "/v1/deadlines?": ["deadlines"],
    "/v1/networks/uenb-ost/deadlines?year=2026": ["deadlines", "uenb-ost", "--year", 2026],
    "/v1/events?stream=tso-pool&after=300&limit=5": [
        "events",
        "tso-pool",
        "--after",
        300,
        "--limit",
        5,
    ],
}


@pytest.mark.parametrize("path", QUESTIONS)
def test_a_route_gives_the_json_of_its_command(demo_service, cli, path):
    when = "&as_of=2026-03-01&known_at=2999-01-01&position=405"
    flags = "--as-of", "2026-03-01", "--known-at", "2999-01-01", "--position", 405
    printed = cli(*QUESTIONS[path], *flags, "--db", demo_service.location, "--json").json
    assert demo_service.get(path + when, "reader").json() == printed


def test_what_if_on_both_front_ends_records_nothing(demo_service, cli):
    path, before = f"/v1/networks/{TOWN}/caps?year=2028", demo_service.get("/v1/checkpoint").json()
    grant = event(
        "cap_adjustment_granted", TOWN, year=2028, kind="other", label="Appeal", amount=500
    )
    plain, assumed = demo_service.get(path).json(), demo_service.post(path, grant, "reader").json()
    assert Decimal(assumed["years"][0]["cap"]) - Decimal(plain["years"][0]["cap"]) == 500
    assert (plain["assumed"], assumed["assumed"]) == (0, 1)
    options = "--assume", write_events("appeal.json", [grant]), "--db", demo_service.location
    assert cli("caps", TOWN, "--year", 2028, *options, "--json").json == assumed
    assert "WHAT IF" in cli("caps", TOWN, *options).out
    assert [move["change"] for move in cli("changes", TOWN, *options, "--json").json["totals"]] == [
        "500.00"
    ]
    assert cli("events", TOWN, *options, "--json").json["events"][-1]["actor"] == "not recorded"
    assert demo_service.get("/v1/checkpoint").json() == before


def test_the_openapi_document_has_a_valid_example_for_each_event(demo_service):
    schemas = demo_service.get("/openapi.json", None).json()["components"]["schemas"]
    mapping = schemas["Event"]["discriminator"]["mapping"]
    assert mapping.keys() == {name for name, each in EVENT_TYPES.items() if not each.by_ledger}
    examples = [schemas[ref.rpartition("/")[2]]["examples"][0] for ref in mapping.values()]
    examples.sort(key=lambda example: example["type"] != "network_registered")
    examples[1:1] = [registered("nachbar-strom"), registered("beispiel-gas", "gas")]
    examples.insert(3, keyed("quality-2024", revenue(2020, 1, "beispiel-strom")))
    answer = demo_service.post("/v1/events?dry_run=true", examples).json()
    assert answer.get("recorded", 0) > len(examples), answer


def test_the_docs_page_needs_no_other_host(demo_service):
    page = demo_service.get("/docs", None)
    assert "default-src 'self'" in page.headers["content-security-policy"]
    parts = re.findall(r'(?:src|href)="(?!data:)([^"]+)"', page.text)
    assert [demo_service.get(f"/{part}", None).status_code for part in parts] == [200] * 3


def test_the_calendar_takes_the_token_as_a_password(demo_service):
    path = "/v1/deadlines.ics?year=2026"
    feed = demo_service.get(path, None, auth=("anyone", demo_service.tokens["town"]))
    days = [str(entry["dtstart"].dt) for entry in Calendar.from_ical(feed.text).walk("VEVENT")]
    days.remove("2026-01-16")  # A month after a decision was served.
    assert days == ["2026-01-01", "2026-03-31", "2026-06-30", "2026-10-15", "2026-12-31"]
    assert demo_service.get(path, None).headers["www-authenticate"].startswith("Basic")


@pytest.mark.parametrize(
    ("path", "status", "words"),
    [
        (f"/v1/networks/{TOWN}/caps?asof=2020-01-01", 422, "asof"),
        (f"/v1/networks/{TOWN}/caps?as_of=soon", 422, "not a day"),
        (f"/v1/networks/{TOWN}/caps?year=2010", 422, "cap_determined"),
        ("/v1/networks/musterstadt-str/caps", 404, TOWN),
        ("/v1/nothing", 404, "Not Found"),
        ("/v1/events?limit=1001", 413, "1,000"),
    ],
)
def test_an_error_is_a_problem_document(demo_service, path, status, words):
    response = demo_service.get(path)
    assert (response.status_code, response.headers["content-type"]) == (
        status,
        "application/problem+json",
    )
    assert response.json()["status"] == status
    assert words in response.json()["detail"]


@pytest.fixture
def service(ledger, location, tmp_path):
    ledger.record([registered(), decision()])
    tokens = {"admin": ledger.tokens.create("billing", "admin").token}
    limits = {"max_body_bytes": 5000, "max_batch": 5, "max_failed_sign_ins": 3}
    with Service(location, tmp_path, tokens, **limits) as running:
        yield running


def test_recording(service, ledger, cli, location):
    start = ledger.position()
    caps = service.get(f"/v1/networks/{NET}/caps")
    cached = {"If-None-Match": caps.headers["etag"]}
    assert service.get(f"/v1/networks/{NET}/caps", headers=cached).status_code == 304

    rise = index(2022, 101)
    preview = service.post("/v1/events?dry_run=true", rise).json()
    first = preview["changes"][0]["moves"][0]
    assert (first["year"], first["change"]) == (2024, "10000.00")
    assert (
        cli("record", write_events("e", [rise]), "--dry-run", "--db", location, "--json").json
        == preview
    )
    assert service.post("/v1/events?dryrun=true", rise).status_code == 422
    assert ledger.position() == start

    # A client that hears nothing sends again, perhaps while the first request is still running.
    path, report = f"/v1/events?expected_position={start}", keyed("r", revenue(2024, 900_000))
    with ThreadPoolExecutor(6) as pool:
        receipts = list(pool.map(lambda _: service.post(path, report).json(), range(6)))
    assert sorted(receipt["recorded"] for receipt in receipts) == [0, 0, 0, 0, 0, 1]
    assert ledger.events(NET).events[-1].actor == "billing"
    assert service.get(f"/v1/networks/{NET}/caps", headers=cached).status_code == 200

    lost_update = service.post(path, revenue(2024, 1))
    assert (lost_update.status_code, lost_update.json()["code"]) == (409, "position_conflict")
    assert service.post(path, rise).status_code == 200
    assert service.post("/v1/events", keyed("r", revenue(2024, 2))).json()["code"] == "key_conflict"
    malformed = service.post("/v1/events", [revenue(2025, 1), revenue(2025, "x")])
    assert (malformed.status_code, malformed.json()["errors"][0]["field"]) == (422, "data.amount")

    exact = json.dumps(revenue(2026, 7)).replace(": 7", ": 123456789012.123456789")
    service.request("POST", "/v1/events", "admin", content=exact)
    assert ledger.events(NET).events[-1].data["amount"] == "123456789012.123456789"


def test_the_feed_misses_nothing_while_others_write(service, ledger):
    seen, after = [], 0
    with ThreadPoolExecutor(3) as pool:
        writes = [pool.submit(ledger.record, keyed(f"k{n}", revenue(2024, n))) for n in range(60)]
        while True:
            finished = all(write.done() for write in writes)
            page = service.get(f"/v1/events?after={after}&limit=7").json()
            seen += [event["position"] for event in page["events"]]
            after = page["next_after"] or page["position"]
            if finished and not page["next_after"]:
                break
    assert seen == list(range(1, ledger.position() + 1))


def test_limits_logs_metrics_and_a_clean_end(service):
    def post(content):
        return service.request("POST", "/v1/events", "admin", content=content).status_code

    assert post(b" " * 5001) == post(iter([b" " * 3000] * 2)) == 413
    assert post(json.dumps([revenue(2024, 1)] * 6)) == post("[" * 30 + "]" * 30) == 413
    assert [service.get("/v1/networks", f"guess-{n}").status_code for n in range(4)] == [
        401,
        401,
        401,
        429,
    ]
    secret = service.tokens["admin"]
    assert service.get(f"/v1/networks/{secret}/caps").status_code == 404
    assert 'route="/v1/events",status="413"} 4.0' in service.get("/metrics").text
    assert service.stop() == 0
    assert secret not in service.log_file.read_text()
    *requests, last = service.log()
    assert (requests[-1]["actor"], requests[-1]["status"], last["message"]) == (
        "billing",
        200,
        "stopped",
    )


def test_it_starts_on_the_default_with_no_other_step_and_nothing_open(tmp_path):
    with Service(None, tmp_path) as service:
        assert service.url.startswith("http://127.0.0.1:")
        assert service.get("/health", None).json() == {"status": "ok"}
        assert service.get("/v1/networks", None).status_code == 401
    assert "token create" in service.greeting
    with Ledger(tmp_path / "regledger.db") as ledger:
        assert ledger.position() > 0


def lose_and_regain(location, folder, lose, regain):
    with Ledger.init(location) as ledger:
        tokens = {"admin": ledger.tokens.create("admin", "admin").token}
    with Service(location, folder, tokens, sweep_seconds=0.1) as service:
        assert service.get("/v1/networks").status_code == 200
        lose()
        lost = [service.get("/health"), service.post("/v1/events", registered())]
        assert [(r.status_code, r.headers["retry-after"]) for r in lost] == [(503, "5")] * 2
        regain()
        eventually(lambda: service.get("/health").status_code == 200)
        assert service.post("/v1/events", registered()).json()["recorded"] == 1


def test_a_stopped_postgresql_gives_503_until_it_is_back(postgres_binaries, tmp_path):
    server = postgres.Server(postgres_binaries)
    try:
        lose_and_regain(server.url, tmp_path, server.stop, server.start)
    finally:
        server.remove()


def test_a_vanished_file_gives_503_until_it_is_back(tmp_path):
    disk, away = tmp_path / "disk", tmp_path / "away"
    disk.mkdir()
    lose_and_regain(
        str(disk / "ledger.db"), tmp_path, lambda: disk.rename(away), lambda: away.rename(disk)
    )


def test_a_refusal_is_german_on_request_with_the_same_code_and_field(demo_service):
    draft = decision(stream="musterstadt-strom", efficiency="97.01")
    english, german = (
        demo_service.post(f"/v1/events{query}", draft).json() for query in ("", "?language=de")
    )
    for problem in (english, german):
        assert (problem["code"], problem["errors"][0]["field"]) == (
            "invalid_events",
            "data.efficiency",
        )
    assert english["errors"][0]["message"].startswith("'97.01' is outside the range 0.6 to 1")
    assert german["errors"][0]["message"].startswith("„97,01“ liegt außerhalb von 0,6 bis 1")
    assert "ganze Zahl" in demo_service.get("/v1/networks?year=x&language=de").json()["detail"]
    table = {"content": "Ebene;Entnahmestellen\nMS;3"}
    path = "/v1/imports/sales?network=musterstadt-strom"
    assert "`year`" in demo_service.request("POST", path, "admin", **table).json()["detail"]
