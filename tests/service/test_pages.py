"""The pages of a real server: over plain HTTP, and in Chromium."""

import html
import re
from decimal import Decimal

import httpx
import pytest
from playwright.sync_api import expect

from browsing import chromium, hidden, signed_in
from regledger import Ledger
from regledger.demo import fill
from regledger.events.base import EVENT_TYPES
from regledger.events.envelope import read_event
from regledger.reports.model import Words
from regledger.service.web import forms
from servers import Service
from support import decision, event, index, registered

# The pages see only the ledger. The whole year in Chromium runs on PostgreSQL.
pytestmark = pytest.mark.parametrize("backend", ["sqlite"], indirect=True)
TOWN = "musterstadt-strom"


def crawl(browser, effort, each_figure=True):
    """Follows one link of each kind, and gives the pages."""
    pending, seen, pages = ["/"], set(), []
    while pending:
        link = pending.pop()
        kind = re.sub(r"(of|value)=[^&]*|&then=[^&]*|[0-9]+", "", link)
        kind = re.sub(r"uenb-[a-z]+|(velten|elmshorn)-strom", "", kind)
        if effort == 1:  # Each figure and each template once, whatever its network.
            kind = re.sub(r".*(/explain/\w+).*|^/template.*?(kind=.*)", r"\1\2", kind)
            # A workbook takes a second, and other tests look into those of each kind of network.
            kind = re.sub(r".*/(export.xlsx|audit.json|plan.pdf).*", r"\1", kind)
        if effort == 1 and not each_figure:
            kind = re.sub(r"/explain/.*", "/explain", kind)
        if kind not in seen and "language=" not in link:
            seen.add(kind)
            pages.append(page := browser.get(link, follow_redirects=True))
            assert page.status_code == 200, link
            # A derivation links to hundreds of further ones, which all have the same template.
            is_followed = effort > 1 or "/explain/" not in link or "/explain/cap/" in link
            if is_followed and page.headers["content-type"].startswith("text/html"):
                pending += map(html.unescape, re.findall(r'href="([^"#]+)"', page.text))
    return pages


def test_every_link_leads_to_a_page_of_this_host(demo_service, effort):
    with signed_in(demo_service, "admin", "de-AT,en;q=0.5") as browser:
        pages = crawl(browser, effort)
    assert len(pages) > 80
    assert '<html lang="de">' in pages[0].text
    assert any("28.498.000,11" in page.text for page in pages)
    assert any(re.search("velten|elmshorn", str(page.url)) for page in pages)
    assert any("value=" in str(page.url) for page in pages)
    assert not [page.url for page in pages if "nicht den gesuchten Wert" in page.text]
    assert not [page.url for page in pages if re.search(r'(href|src|action)="(?!/|#)', page.text)]
    assert all("default-src 'none'" in page.headers["content-security-policy"] for page in pages)


def test_a_link_keeps_every_scenario_of_its_page(demo_service):
    with signed_in(demo_service, "reader") as browser:
        page = browser.get(f"/networks/{TOWN}/plan?chosen=1&with=Ausbau&with=Teuerung")
    assert "with=Ausbau&with=Teuerung&format=csv" in html.unescape(page.text)


def test_the_history_offers_no_correction_of_the_ledgers_own_records(ledger, location, tmp_path):
    agreed = {"label": "East", "kind": "agreement", "first_year": 2027, "shares": {2027: 70}}
    ledger.record([registered(), decision(), registered("taker")])
    ledger.record(event("network_transferred", counterpart="taker", **agreed))
    with (
        Service(location, tmp_path, {"a": ledger.tokens.create("a", "admin").token}) as service,
        signed_in(service, "a") as browser,
    ):
        page = browser.get("/networks/taker/history").text
    assert ("Network received" in page, page.count("mode=retract")) == (True, 1)


def test_a_token_for_one_network_sees_no_other_on_any_page(demo_service, effort):
    with signed_in(demo_service, "town") as browser:
        pages = crawl(browser, effort, each_figure=False)
        assert not [page.url for page in pages if re.search("velten|elmshorn|uenb-", page.text)]
        for path in (
            "velten-strom/caps",
            "velten-strom/export.xlsx",
            "velten-strom/audit.json",
            "tso-pool/history",
            "tso-pool/congestion",
        ):
            assert browser.get(f"/networks/{path}").status_code in (403, 404)


def test_nothing_is_shown_without_signing_in_and_the_cookie_is_protected(demo_service):
    refused = demo_service.get(f"/networks/{TOWN}/caps", None)
    assert (refused.status_code, refused.headers["location"].startswith("/sign-in")) == (303, True)
    with httpx.Client(base_url=demo_service.url, trust_env=False) as browser:
        csrf = hidden(browser.get("/sign-in"), "csrf")
        assert browser.post("/sign-in", data={"csrf": csrf, "token": "wrong"}).status_code == 401
        form = {"csrf": csrf, "token": demo_service.tokens["reader"]}
        done = browser.post(
            "/sign-in?next=//elsewhere.invalid", data=form, headers={"X-Forwarded-Proto": "https"}
        )
    assert done.headers["location"] == "/"
    assert all(
        flag in done.headers["set-cookie"] for flag in ("HttpOnly", "SameSite=lax", "Secure")
    )
    assert form["token"] not in done.headers["set-cookie"]


def test_a_form_needs_its_csrf_token_and_the_right_to_write(demo_service):
    events = '[{"stream": "public", "type": "x"}]'
    for who, with_token in (("admin", False), ("reader", True), ("town", True)):
        with signed_in(demo_service, who) as browser:
            csrf = hidden(browser.get("/"), "csrf") if with_token else "0" * 64
            assert (
                browser.post("/confirm", data={"csrf": csrf, "events": events}).status_code == 403
            )


def test_signing_out_and_revoking_end_a_sign_in(demo_service):
    with signed_in(demo_service, "reader") as browser:
        cookies = dict(browser.cookies)
        browser.post("/sign-out", data={"csrf": hidden(browser.get("/"), "csrf")})
        browser.cookies.update(cookies)
        assert browser.get("/").status_code == 303
    with Ledger(demo_service.location) as ledger:
        demo_service.tokens["guest"] = ledger.tokens.create("guest", "reader").token
        with signed_in(demo_service, "guest") as browser:
            ledger.tokens.revoke("guest")
            assert browser.get("/").status_code == 303


@pytest.mark.parametrize("language", ["en", "de"])
@pytest.mark.parametrize(
    "model", [m for m in EVENT_TYPES.values() if not m.by_ledger], ids=lambda m: m.type
)
def test_a_form_gives_back_the_event_that_it_was_filled_from(backend, model, language):
    w, original = Words(language), model.model_validate(model.example)
    values = forms.filled_in(model, original.model_dump(mode="json", exclude_defaults=True), w)
    shown = [
        i for f in forms.fields(model, values, w) for row in f.rows or [[f.single]] for i in row
    ]
    stream = "tso-pool" if model.home == "tso-pool" else "netz"
    sent = {i.name: i.value for i in shown} | {
        "stream": stream,
        "type": model.type,
        "occurred_on": "2025-01-01",
    }
    submitted = forms.submitted(model, sent, w)
    event, faults = read_event(submitted.content)
    assert (submitted.faults, faults, event.data) == ((), [], original)


@pytest.fixture
def page(location, tmp_path):
    with (
        Ledger.init(location) as ledger,
        Service(location, tmp_path) as service,
        chromium(service, "en-GB") as page,
    ):
        fill(ledger)
        page.ledger = ledger
        page.goto("/")
        page.get_by_label("Token").fill(ledger.tokens.create("controlling", "admin").token)
        page.keyboard.press("Enter")
        page.get_by_role("link", name="Musterstadt Strom").click()
        yield page


def test_in_chromium_a_correction_a_replay_and_a_derivation(page):
    before = page.ledger.account(TOWN, year=2025).years[0].difference
    reported = Decimal(page.ledger.events(TOWN, type="revenue_reported").events[-1].data["amount"])
    page.get_by_role("link", name="Entries", exact=True).click()
    page.get_by_role("link", name="History").click()
    page.get_by_role("row").filter(has_text=re.compile("Revenue reported")).first.get_by_text(
        "Change"
    ).click()
    page.get_by_label("Amount").fill("1.234")
    page.get_by_role("button", name="Show the effect").click()
    expect(page.get_by_role("alert")).to_contain_text("could be")
    page.get_by_label("Amount").fill(f"{reported + 1000:,}")
    page.get_by_label("Source").fill("<b>Audit</b>")
    page.get_by_role("button", name="Show the effect").click()
    page.get_by_role("button", name="It has changed").click()
    expect(page.get_by_role("row").filter(has_text="Balance 2025")).to_contain_text("-1,005.05")
    page.get_by_role("button", name="Change").click()
    page.get_by_role("button", name="Show the effect").click()
    page.get_by_role("button", name="It has changed").click()
    assert page.ledger.account(TOWN, year=2025).years[0].difference == before
    page.get_by_role("button", name="Confirm and record").click()
    expect(page.get_by_role("row").nth(1)).to_contain_text("<b>Audit</b>")
    expect(page.get_by_text("Superseded by").first).to_be_visible()
    assert page.ledger.events(TOWN).events[-1].actor == "controlling"

    page.get_by_role("link", name="Calculations").click()
    page.get_by_role("link", name="Account", exact=True).click()
    page.get_by_label("As of").fill("2026-07-01")
    page.get_by_role("button", name="Replay").click()
    expect(page.get_by_role("status")).to_contain_text("You are looking at the past")
    page.get_by_role("link", name=f"{before:,}", exact=True).first.click()
    expect(page.get_by_role("region", name="Derivation")).to_contain_text("Jahresabschluss 2025")
    expect(page.get_by_role("status")).to_be_visible()

    page.set_viewport_size({"width": 360, "height": 700})
    for path in (
        "/",
        "/upload",
        *(f"/networks/{TOWN}/{tab}" for tab in ("caps", "account", "history", "changes")),
    ):
        page.goto(path)
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, path


def test_in_chromium_an_upload_that_someone_overtakes_and_a_retraction(page):
    def upload():
        page.goto(f"/upload?stream={TOWN}")
        table = b"Ereignis;Datum;Jahr;Betrag\nquality_element_set;01.10.2026;2027;12.000,50"
        page.get_by_label("File", exact=True).set_input_files(
            {"name": "q.csv", "mimeType": "text/csv", "buffer": table}
        )
        page.get_by_role("button", name="Show the effect").click()
        expect(page.get_by_role("row").filter(has_text="Cap 2027")).to_contain_text("+12,000.50")

    upload()
    page.ledger.record(event("quality_element_set", TOWN, year=2028, amount=1))
    page.get_by_role("button", name="Confirm and record").click()
    page.get_by_role("button", name="Show their effect now").click()
    expect(page.get_by_role("row").filter(has_text="Cap 2027")).to_contain_text("+12,000.50")
    page.get_by_role("button", name="Confirm and record").click()
    expect(page.get_by_role("row").nth(1)).to_contain_text("q.csv, sha256")
    page.get_by_role("link", name="Retract").first.click()
    page.get_by_label("Reason").fill("Wrong network")
    page.get_by_role("button", name="Show the effect").click()
    page.get_by_role("button", name="Confirm and record").click()
    expect(page.get_by_role("row").nth(2)).to_contain_text("Retracted by")
    assert page.ledger.caps(TOWN, year=2027).years[0].terms.quality_element == 0


def test_in_chromium_the_prices_that_are_confirmed_are_published(page):
    page.goto(f"/record?stream={TOWN}&type=price_sheet_published&year=2026")
    assert page.evaluate("document.body.scrollWidth <= window.innerWidth")
    page.get_by_label("Status").select_option("final")
    page.locator("[name='data.base_price']").fill("72.00")
    page.get_by_role("button", name="Show the effect").click()
    expect(page.get_by_role("row", name="Base price, € 54.00 72.00 18.00")).to_be_visible()
    shown = page.get_by_role("row", name="Modul 2 · ct/kWh").get_by_role("cell").nth(1).inner_text()
    # A public figure moves the cap, and the position that the form expects does not cover it.
    page.ledger.record(index(2024, 150, on="2026-12-01"))
    assert page.ledger.tariffs(TOWN, 2026).controllable.module_2 > Decimal(shown) + Decimal("0.3")
    page.get_by_role("button", name="Confirm and record").click()
    expect(page.get_by_role("row").nth(1)).to_contain_text("Price sheet published")
    sheet = page.ledger.price_sheet(TOWN, 2026)
    assert (sheet.base_price, sheet.controllable.module_2) == (72, Decimal(shown))


def test_in_chromium_a_list_is_mapped_without_a_second_upload(page):
    def go_on():
        page.get_by_role("button", name="Show the effect").click()

    page.goto(f"/upload?stream={TOWN}&kind=assets")
    table = b"Aktivdatum;Klasse;AnschWert\n01.03.1999;3100;12,5\n01.04.1999;9000;7,5"
    page.get_by_label("File", exact=True).set_input_files(
        {"name": "erp.csv", "mimeType": "text/csv", "buffer": table}
    )
    go_on()
    meanings = {"Aktivdatum": "Anschaffungsjahr", "Klasse": "Anlagengruppe", "AnschWert": "AK/HK"}
    for heading, meant in meanings.items():
        page.get_by_label(f"Meaning: {heading}").select_option(meant)
    page.get_by_label("Unit: AnschWert").select_option("T€")
    go_on()
    page.get_by_role("combobox", name="3100").select_option("Kabel 1 kV")
    page.get_by_role("combobox", name="9000").select_option("-")
    go_on()
    page.get_by_role("spinbutton", name="Kabel 1 kV").fill("40")
    go_on()
    expect(page.get_by_role("row").filter(has_text="Sum AnschWert")).to_contain_text("12,500.00")
    page.get_by_role("button", name="Confirm and record").click()
    expect(page.get_by_role("row").nth(1)).to_contain_text("Import mapping saved")
    assets = page.ledger.events(TOWN, type="investments_reported").events[-1].data["assets"]
    assert assets == [{"group": "Kabel 1 kV", "cost": "12500", "useful_life": 40}]


def test_refusals_are_german_and_name_the_page_s_own_fields(demo_service):
    with signed_in(demo_service, "writer", "de") as browser:
        csrf = {"csrf": hidden(browser.get("/upload"), "csrf")}
        form = {"type": "cap_determined", "stream": TOWN, "data.efficiency": "197 %"}
        said = browser.post("/record", data=csrf | form).text
        assert "Effizienzwert: bitte einen Prozentsatz von 60 bis 100 angeben" in said
        table = {"file": ("ist.csv", "Ebene;Entnahmestellen\nMS;3")}
        options = {"kind": "sales", "network": TOWN}
        said = browser.post("/upload", data=csrf | options, files=table).text
        assert ("„Jahr“" in said, "--year" in said) == (True, False)
        said = browser.get("/networks/velten-strom/surcharge").text
        assert "Es fehlt das Ereignis „Investitionen" in said
        assert "Netz „nirgends“ ist unbekannt" in browser.get("/networks/nirgends/caps").text
