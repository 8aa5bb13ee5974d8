"""The board, releases, a network's settings and its move, in the pages."""

import html
import re

import pytest

from browsing import Form, signed_in, text_of
from regledger import Ledger
from servers import Service
from support import cap, decision, event, flat_public_figures, index, registered

SHOW, CONFIRM = "Wirkung anzeigen", "Bestätigen und erfassen"


@pytest.fixture(scope="module")
def site(locations, tmp_path_factory):
    location = locations("sqlite")
    with Ledger.init(location, empty=True) as ledger:
        ledger.record(flat_public_figures())
        for name, client in (("a", "Stadt"), ("b", "Land")):
            details = event("operator_details_set", name, company=client, person_in_charge=name)
            ledger.record([registered(name), decision(4, name), details])
        tokens = {name: ledger.tokens.create(name, "admin").token for name in ("anna", "ben")}
        with (
            Service(location, tmp_path_factory.mktemp("team"), tokens) as service,
            signed_in(service, "anna", "de") as anna,
            signed_in(service, "ben", "de") as ben,
        ):
            anna.follow_redirects = ben.follow_redirects = True
            yield ledger, anna, ben


def press(browser, page, *buttons, **typed):
    for button in buttons:
        page = Form(browser, page, button).send(typed)
    return page


def test_the_board_filters_and_offers_the_documents(site):
    _, anna, _ = site
    assert re.search("Land B Strom.*Stadt A Strom", text_of(anna.get("/")))
    page = anna.get("/?client=Stadt&duty=cap-notice&state=overdue")
    assert "B Strom" not in text_of(page) and "Preisblatt veröffentlicht" in text_of(page)
    link = html.unescape(re.search(r'href="(/documents/[^"]+)"', page.text)[1])
    assert anna.get(link).content.count(b" - a.pdf") == 2


def test_an_entry_waits_for_a_colleague_who_sees_its_new_effect(site):
    ledger, anna, ben = site
    press(anna, anna.get("/networks/a/settings"), "Einschalten", CONFIRM)
    grid = anna.get("/networks/a/enter/years?year=2026")
    preview = press(anna, grid, SHOW, occurred_on="2025-11-20", **{"Qualitätselement, 2026": "500"})
    page = press(anna, preview, "Zur Freigabe einreichen")
    assert "warten, bis eine andere Person" in page.text and "Freigeben und" not in page.text
    assert "wartet auf die Freigabe" in ben.get("/networks/a").text
    opened = ben.get(page.url)
    ledger.record(index(2024, 110))
    again = press(ben, opened, "Freigeben und erfassen")
    assert again.status_code == 409 and "1.100.500,00" in again.text
    press(ben, again, "Freigeben und erfassen")
    assert cap(ledger, 2026, "a").cap == 1_100_500
    assert "anna freigegeben von ben" in text_of(ben.get("/networks/a/history"))


def test_a_network_is_renamed_and_removed_in_its_settings(site):
    ledger, anna, _ = site
    ledger.record(registered("neu"))
    press(
        anna,
        press(anna, anna.get("/networks/neu/settings"), SHOW, name="Nord", sector="gas"),
        CONFIRM,
    )
    assert (ledger.network("neu").name, ledger.network("neu").sector) == ("Nord", "gas")
    page = press(anna, anna.get("/networks/neu/settings"), "Entfernen", CONFIRM)
    assert page.status_code == 200 and "Nord" not in page.text
    assert "Entfernen</button>" not in anna.get("/networks/b/settings").text


def test_a_network_is_downloaded_and_taken_in_under_another_id(site):
    ledger, anna, _ = site
    ledger.record([registered("c"), decision(4, "c")])
    file = anna.get("/networks/b/move-out.json").content
    form = Form(anna, anna.get("/move-in"), SHOW)
    refused = anna.post(
        "/move-in", data=form.values | {"rename": "b=c"}, files={"file": ("b", file)}
    )
    assert refused.status_code == 422 and "anderes Netz mit der Kennung" in refused.text
    page = press(anna, press(anna, refused, SHOW, rename="b=d"), CONFIRM)
    assert page.url.path == "/networks/d" and cap(ledger, 2025, "d").cap == 1_000_000
    assert "übernommen am" in anna.get("/networks/d/history").text


def test_a_token_gets_the_joint_figures_an_end_and_its_types(site):
    ledger, anna, _ = site
    page = anna.get("/tokens")
    assert 'value="tso-pool"' in page.text
    rights = {"network": "tso-pool", "type": "equalisation_paid", "expires_on": "2099-01-31"}
    press(anna, page, "Anlegen", name="Kasse", role="writer", **rights)
    (token,) = (each for each in ledger.tokens.all().tokens if each.name == "Kasse")
    assert (*token.networks, *token.types, str(token.expires_on)) == tuple(rights.values())
