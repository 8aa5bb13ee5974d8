"""What each token may do, on every route of a real server."""

import re

import pytest
from books import blank_form

from regledger import Forbidden, InvalidQuestion, Ledger, check_audit_file
from regledger.demo import fill
from support import decision, event, index, keyed, registered, retraction, revenue, sql, transfer

TOWN = "musterstadt-strom"
EVERYONE = {"admin", "writer", "reader", "town", "tso"}
OF_TOWN = EVERYONE - {"tso"}
OF_POOL = EVERYONE - {"town"}

# Who is answered. Every route of the OpenAPI document must stand here.
ALLOWED = {
    "/v1/events": EVERYONE,
    "/v1/networks": EVERYONE,
    "/v1/deadlines": EVERYONE,
    "/v1/deadlines.ics": EVERYONE,
    "/v1/checkpoint": EVERYONE,
    "/v1/imports/{kind}": EVERYONE - {"reader"},
    "/v1/imports/{kind}/template": EVERYONE,
    "/v1/networks/{network}/price-sheet/{year}/bo4e": OF_TOWN,
    "/v1/networks/{network}/scenarios": OF_TOWN,
    "/v1/networks/{network}/scenarios/{name}": OF_TOWN,
    "/v1/networks/{network}": OF_TOWN,
    "/v1/networks/{network}/workbook": OF_TOWN,
    "/v1/networks/{network}/filing/{kind}/{year}": OF_TOWN,
    "/v1/networks/{network}/document/{kind}/{year}": OF_TOWN,
    "/v1/networks/{network}/capital-surcharge/{year}": OF_TOWN,
    "/v1/networks/{network}/network-costs/{year}": OF_TOWN,
    "/v1/networks/{network}/capital-deduction/{period}": OF_TOWN,
    "/v1/networks/{network}/cost-review/{year}": OF_TOWN,
    "/v1/networks/{network}/cost-effect/{year}": OF_TOWN,
    "/v1/networks/{network}/cost-form/{year}": OF_TOWN,
    "/v1/networks/{network}/instruments": OF_TOWN,
    "/v1/networks/{network}/standardised-costs/{period}": OF_TOWN,
    "/v1/networks/{network}/efficiency-effect/{efficiency}": OF_TOWN,
    "/v1/networks/{network}/tariffs/{year}": OF_TOWN,
    "/v1/networks/{network}/price-sheet/{year}": OF_TOWN,
    "/v1/networks/{network}/charges/{year}": OF_TOWN,
    "/v1/networks/{network}/avoided-charges/{year}": OF_TOWN,
    "/v1/networks/{network}/caps": OF_TOWN,
    "/v1/networks/{network}/outlook/{year}": OF_TOWN,
    "/v1/networks/{network}/bridge/{year}": OF_TOWN,
    "/v1/networks/{network}/year-end/{year}": OF_TOWN,
    "/v1/networks/{network}/year-end/{year}/bookings": OF_TOWN,
    "/v1/networks/{network}/plan": OF_TOWN,
    "/v1/networks/{network}/extra-depreciation": OF_TOWN - {"town"},
    "/v1/networks/{network}/account": OF_TOWN,
    "/v1/networks/{network}/changes": OF_TOWN,
    "/v1/networks/{network}/deadlines": OF_TOWN,
    "/v1/networks/{network}/procedures": OF_TOWN,
    "/v1/networks/{network}/audit": OF_TOWN,
    "/v1/networks/{network}/explain/{figure}/{year}": OF_TOWN,
    "/v1/congestion/{year}": OF_POOL,
    "/v1/equalisation/{year}": OF_POOL,
    "/v1/verify": {"admin", "writer", "reader"},
    "/v1/roll-forward": {"admin"},
    "/v1/roll-forward/{year}": {"admin"},
    "/v1/rebuild": {"admin"},
    "/metrics": {"admin", "writer", "reader", "monitor"},
    "/v1/board": EVERYONE,
    "/v1/impact": EVERYONE,
    "/v1/documents/{kind}/{year}": EVERYONE,
    "/v1/batches": EVERYONE,
    "/v1/networks/{network}/move-out": OF_TOWN,
    "/v1/webhooks": {"admin"},
}
# The demo has no batch, no file to move in and no host for a webhook. So these routes refuse
# everyone, and only those named here get as far as that refusal.
REACHED = {
    "/v1/batches/{number}": (404, EVERYONE),
    "/v1/batches/{number}/release": (404, EVERYONE),
    "/v1/batches/{number}/reject": (404, EVERYONE),
    "/v1/move-in": (422, {"admin"}),
    "/v1/webhooks/{name}": (None, {"admin"}),
}
BLANK_FORM = blank_form()
# Where the demo has no figures for 2024.
YEARS = (
    dict.fromkeys(("network-costs", "cost-review", "cost-effect", "cost-form"), 2021)
    | {"avoided-charges": 2025}
    | dict.fromkeys(("tariffs", "price-sheet", "charges"), 2026)
    | {"roll-forward": 2099}
)


def calls(service):
    for template, methods in service.get("/openapi.json", None).json()["paths"].items():
        if template != "/health":
            path = template.format(
                network=TOWN,
                figure="cap",
                year=YEARS.get(template.removesuffix("/bo4e").split("/")[-2], 2024),
                kind="events" if "imports" in template else "account",
                name="rights",
                period=4,
                number=1,
                efficiency="0.9",
            )
            path = path.replace(TOWN, "musterstadt-gas") if "depreciation" in path else path
            yield from ((template, method.upper(), path) for method in methods)


def call(service, method, path, who):
    body = {"json": []} if method == "POST" else {}
    if "webhooks/" in path:
        body = {"params": {"url": "http://127.0.0.1:9/"}} if method == "PUT" else {}
    elif "cost-form" in path:
        body = {"content": BLANK_FORM}
    elif path.endswith("/rights"):
        body = {"json": revenue(2026, 1, TOWN)}
        service.request("PUT", path, "admin", **body)
    recent = {"params": {"from_position": 560}} if path.endswith("changes") else {}
    reason = (
        {"params": {"reason": "None was made"}} if re.search("roll-forward/|reject", path) else {}
    )
    return service.request(method, path, who, **body, **recent, **reason)


@pytest.mark.parametrize("backend", ["postgresql"], indirect=True)
def test_every_route_answers_exactly_those_it_should(demo_service):
    for template, method, path in calls(demo_service):
        writes = method in ("PUT", "DELETE") or (method, path) == ("POST", "/v1/events")
        # Only a writer may send the service a file.
        writes = writes or "cost-form" in path
        for who in (*EVERYONE, "billing", "monitor"):
            status = call(demo_service, method, path, who).status_code
            # The billing system is a writer for the town, but records only revenue.
            like = "town" if who == "billing" else who
            if template in REACHED:
                refusal, reached = REACHED[template]
                expected = (
                    (refusal or {"PUT": 422, "DELETE": 404}[method]) if like in reached else 403
                )
                assert status == expected, (method, path, who)
                continue
            may_write = who != "reader" and not (who == "billing" and "scenarios" in path)
            is_allowed = like in ALLOWED[template] and (may_write or not writes)
            assert status in ((200,) if is_allowed else (403, 404)), (method, path, who)
        for nobody in (None, "rl_wrong", "expired"):
            assert call(demo_service, method, path, nobody).status_code == 401, (method, path)


@pytest.mark.parametrize(
    ("draft", "allowed"),
    [
        (revenue(2026, 1, TOWN), {"admin", "writer", "town"}),
        (index(2025, 120, stream=TOWN), {"admin", "writer", "town"}),
        (index(2025, 120), {"admin"}),
        (event("congestion_costs_reported", "tso-pool", year=2026, amount=1), {"admin", "writer"}),
        (registered("new"), {"admin", "writer"}),
        (revenue(2026, "malformed", "velten-strom") | {"type": "?"}, set()),
    ],
)
def test_who_may_write_where(demo_service, draft, allowed):
    statuses = {
        who: demo_service.post("/v1/events?dry_run=true", draft, who).status_code
        for who in EVERYONE
    }
    assert {who for who, status in statuses.items() if status == 200} == allowed
    assert statuses["reader"] == statuses["tso"] == 403


def test_a_token_for_one_network_learns_nothing_of_another(demo_service):
    responses = [
        call(demo_service, method, path, "town") for _, method, path in calls(demo_service)
    ]
    for path in (
        "/v1/networks/velten/caps",
        "/v1/events?stream=elmshorn",
        "/v1/events?stream=tso",
        "/v1/networks/uenb/explain/cap/2024",
        "/v1/networks/tso-pool/explain/incentive/2024",
        "/v1/deadlines?network=uenb",
    ):
        responses.append(demo_service.get(path, "town"))
    responses.append(demo_service.post("/v1/networks", index(2022, 150), "town"))
    assert not [r.url for r in responses if re.search("velten-|elmshorn-|uenb-|tso-pool", r.text)]


def test_a_hidden_network_looks_like_one_that_does_not_exist(demo_service):
    def probes(name):
        own = f"/v1/networks/{TOWN}/caps"
        responses = (
            demo_service.get(f"/v1/networks/{name}/account", "town"),
            demo_service.get(f"/v1/events?stream={name}", "town"),
            demo_service.post("/v1/events", revenue(2024, 1, name), "town"),
            demo_service.post(own, revenue(2024, 1, name), "town"),
        )
        return [(r.status_code, r.text.replace(name, "")) for r in responses]

    assert probes("velten-strom") == probes("velden-strom")


def test_a_transmission_operator_sees_the_pool_but_not_its_neighbours(demo_service):
    feed = demo_service.get("/v1/events", "tso").json()["events"]
    assert {event["stream"] for event in feed} == {"public", "tso-pool", "uenb-nord"}
    path = "/v1/networks/uenb-nord/account"
    assert demo_service.get(path, "tso").json() == demo_service.get(path).json()


def test_a_network_cannot_register_its_way_into_the_pool(demo_service):
    with Ledger(demo_service.location) as ledger:
        secret = ledger.tokens.create("climber", "writer", ["neu"]).token
    for path in ("/v1/events", "/v1/networks/neu/caps"):
        answer = demo_service.post(path, registered("neu", role="transmission"), secret)
        assert (answer.status_code, "joint figures" in answer.text) == (403, True)


def test_a_token_is_shown_once_stored_hashed_and_revocable(demo_service, cli):
    db = "--db", demo_service.location
    secret = cli(
        "token", "create", "visitor", "--role", "reader", "--network", TOWN, *db, "--json"
    ).json["token"]
    assert secret not in cli("token", "list", *db).out + str(sql(db[1], "SELECT * FROM tokens"))
    assert demo_service.get("/v1/networks", secret).status_code == 200
    assert cli("token", "revoke", "visitor", *db).status == 0
    assert demo_service.get("/v1/networks", secret).status_code == 401
    assert "was a token named" in cli("token", "create", "visitor", "--role", "admin", *db).err


@pytest.mark.parametrize(
    "arguments",
    [("a", "admin", ["x"]), ("a", "owner"), ("a", "reader", "netz"), ("regledger demo", "reader")],
)
def test_a_token_that_would_mislead_is_refused(empty, arguments):
    with pytest.raises(InvalidQuestion):
        empty.tokens.create(*arguments)


def test_a_former_taker_of_a_transmission_network_keeps_its_past_figures(shipped):
    fill(shipped)
    merger = keyed("merger", transfer("uenb-nord", "new", 2027))
    then = shipped.record([registered("new"), decision(stream="new"), merger]).position
    shipped.record(retraction("merger", "uenb-nord"))
    limited = shipped.acting_as(shipped.tokens.create("new", "reader", ["new"]))
    assert limited.caps("new", position=then) == shipped.caps("new", position=then)
    assert check_audit_file(limited.audit_file("new", position=then)).figures_confirmed
    with pytest.raises(Forbidden):
        limited.congestion(2024)
