"""Signing in through a real OpenID Connect provider, which runs on loopback."""

import html
import json
import re
import shutil
import socket
import subprocess
from datetime import timedelta

import httpx
import pytest
from freezegun import freeze_time

from browsing import Form, text_of
from regledger import Ledger, clock
from regledger.service.provider import Provider
from regledger.service.settings import Settings
from servers import Service, eventually
from support import ROOT, decision, event, flat_public_figures, lacking, registered, revenue

FOLDER = ROOT / "tests" / "provider"
API = "urn:regledger"
GROUPS = {
    "admins": {"role": "admin"},
    "alle": {"role": "reader"},
    "nord": {"role": "writer", "networks": ["nord"]},
}


class Issuer:
    def __init__(self):
        if not (shutil.which("node") and (FOLDER / "node_modules").is_dir()):
            lacking("The provider is not installed: npm ci --prefix tests/provider")
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        self.url, self._process = f"http://127.0.0.1:{self.port}", None
        self.settings = {
            "oidc_issuer": self.url,
            "oidc_client_id": "regledger",
            "oidc_client_secret": "secret",
            "oidc_audience": API,
        }

    def start(self, service_url):
        self.stop()
        command = ["node", FOLDER / "provider.mjs", str(self.port), f"{service_url}/sign-in/back"]
        self._process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
        assert any(line == "listening\n" for line in self._process.stdout)

    def stop(self):
        if self._process:
            with self._process:
                self._process.kill()

    def bearer(self, login, audience=API, **further):
        asked = {"grant_type": "client_credentials", "resource": audience, "login": login}
        answer = httpx.post(f"{self.url}/token", data=asked | further, auth=("regledger", "secret"))
        return answer.json()["access_token"]


@pytest.fixture(scope="module")
def site(locations, backend, tmp_path_factory):
    issuer, location = Issuer(), locations(backend)
    settings = issuer.settings | {"oidc_groups": json.dumps(GROUPS), "max_failed_sign_ins": 1000}
    with Ledger.init(location, empty=True) as ledger:
        ledger.record([*flat_public_figures(), registered("nord"), registered("sued")])
        ledger.record([decision(4, "nord"), decision(4, "sued")])
        with Service(location, tmp_path_factory.mktemp("sso"), **settings) as service:
            issuer.start(service.url)
            yield ledger, service, issuer
            issuer.stop()


def way_back(browser, login, target="/networks/nord"):
    """Goes through the provider's own pages, and returns the link that leads back."""
    page = browser.get(target, follow_redirects=True)
    link = html.unescape(re.search(r'href="(/sign-in/provider[^"]*)"', page.text)[1])
    page = browser.get(link, follow_redirects=True)
    for prompt in ("login", "consent"):
        page = browser.post(str(page.url), data={"prompt": prompt, "login": login, "password": "x"})
        while page.is_redirect and "/sign-in/back" not in page.headers["location"]:
            page = browser.send(page.next_request)
    return page.headers["location"]


def browser_for(service):
    return httpx.Client(base_url=service.url, trust_env=False, timeout=60)


def test_a_person_signs_in_and_the_log_names_her(site):
    ledger, service, _ = site
    with browser_for(service) as browser:
        page = browser.get(way_back(browser, "anna+nord"), follow_redirects=True)
        assert (page.status_code, page.url.path) == (200, "/networks/nord")
        assert browser.get("/networks/sued").status_code == 404
        grid = browser.get("/networks/nord/enter/years?year=2025")
        preview = Form(browser, grid, "Show the effect").send(
            {"Achievable revenue, 2024": "990000"}
        )
        Form(browser, preview, "Confirm and record").send()
    assert ledger.events("nord").events[-1].actor == "ANNA <anna@example.org>"


def test_the_way_back_works_once_and_only_in_the_browser_that_left(site):
    service = site[1]
    with browser_for(service) as browser, browser_for(service) as other:
        back = way_back(browser, "anna+nord")
        cookies = {"regledger-sign-in": browser.cookies["regledger-sign-in"]}
        assert other.get(back).status_code == 400
        assert browser.get(back.replace("state=", "state=x")).status_code == 400
        assert browser.get(back).status_code == 303
        other.cookies.update(cookies)
        assert other.get(back).status_code == 400


def test_without_a_group_nobody_comes_in(site):
    _, service, issuer = site
    with browser_for(service) as browser:
        assert "None of your groups" in text_of(browser.get(way_back(browser, "ben+other")))
        assert browser.get("/").status_code == 303
    assert service.get("/v1/networks", issuer.bearer("ben+other")).status_code == 403


def test_groups_add_up_without_widening_each_other(site):
    _, service, issuer = site
    both = issuer.bearer("cleo+nord+alle")
    assert len(service.get("/v1/networks", both).json()["networks"]) == 2
    assert service.post("/v1/events", revenue(2023, 1, "nord"), both).status_code == 200
    assert service.post("/v1/events", revenue(2023, 1, "sued"), both).status_code == 403
    assert service.get("/v1/webhooks", both).status_code == 403
    assert service.get("/v1/webhooks", issuer.bearer("dora+admins+nord")).status_code == 200


def test_one_person_is_one_pair_of_eyes_by_any_way_in(site):
    ledger, service, issuer = site
    ledger.record([registered("vier"), event("four_eyes_set", "vier", needs_release=True)])
    number = service.post("/v1/events", revenue(2023, 1, "vier"), issuer.bearer("eva+admins"))
    address = f"/batches/{number.json()['waiting']}"
    with browser_for(service) as browser:
        page = browser.get(way_back(browser, "eva+admins", address), follow_redirects=True)
        assert "Release and record" not in page.text
        csrf = Form(browser, page, "Withdraw").values["csrf"]
        assert browser.post(address, data={"csrf": csrf}).status_code == 403
    assert service.post(f"/v1{address}/release", who=issuer.bearer("fia+admins")).status_code == 200


def test_a_wrong_audience_a_forged_token_and_an_expired_one_are_refused(site):
    _, service, issuer = site
    head, claims, signature = issuer.bearer("anna+alle").split(".")
    admin = issuer.bearer("anna+admins").split(".")[1]
    unsigned = "eyJhbGciOiJub25lIn0"
    refused = [f"{head}.{admin}.{signature}", f"{unsigned}.{admin}.", "a.b.c"]
    refused.append(issuer.bearer("anna+admins", audience="urn:other"))
    assert [service.get("/v1/networks", each).status_code for each in refused] == [401] * 4
    assert service.get("/v1/networks", f"{head}.{claims}.{signature}").status_code == 200

    provider, brief = Provider(Settings(**issuer.settings, oidc_groups=GROUPS)), {"seconds": 60}
    token = issuer.bearer("anna+alle", **brief)
    assert provider.by_bearer(token).role == "reader"
    with freeze_time(clock.now() + timedelta(minutes=2)):
        assert provider.by_bearer(token) is None


def test_a_changed_key_ends_the_old_tokens_and_admits_the_new(site):
    _, service, issuer = site
    old = issuer.bearer("anna+alle")
    assert service.get("/metrics", old).status_code == 200
    issuer.start(service.url)
    new = issuer.bearer("anna+alle")
    eventually(lambda: service.get("/metrics", new).status_code == 200)
    assert service.get("/metrics", old).status_code == 401
