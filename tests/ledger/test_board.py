"""The board of clients by duties, and the states of the deadlines."""

from io import BytesIO
from zipfile import ZipFile

import pytest
from freezegun import freeze_time
from sheets import planned

from regledger import NotFound
from regledger.ledger import board
from support import (
    NET,
    approved,
    decision,
    event,
    flat_public_figures,
    index,
    registered,
    revenue,
    yearly,
)


@pytest.fixture
def clients(empty, server_keeps_our_time):
    with freeze_time("2026-02-01", tick=True) as time:
        empty.record([*flat_public_figures(), *planned(), registered("gas", "gas")])
        empty.record([decision(4, "gas"), registered("other"), decision(4, "other")])
        deduction = dict.fromkeys(range(2024, 2029), 0)
        empty.record(
            decision(4, n, "2009-01-01", capital_cost_deduction=deduction) for n in (NET, "other")
        )
        empty.record(approved(year, 0, on="2025-01-10") for year in range(2017, 2024))
        for kind in ("capital_surcharge_approved", "capital_surcharge_settled"):
            empty.record(yearly(kind, 2025, 0))
        for name in (NET, "other"):
            empty.record(yearly("capital_surcharge_approved", 2026, 0, name, "2025-09-01"))
        for name, client in ((NET, "Stadt"), ("gas", "Stadt"), ("other", "Land")):
            empty.record(event("operator_details_set", name, company="GmbH", client=client))
        empty.time = time
        yield empty


def states(ledger, duty, network=NET, **when):
    listed = ledger.deadlines(network, duty=duty, **when).deadlines
    on_board = (
        row.deadlines for row in ledger.board(duty=duty, **when).networks if row.network == network
    )
    assert listed == next(on_board, [])
    return {each.year: each.state for each in listed}


def test_a_duty_is_overdue_until_it_is_done(clients):
    assert states(clients, "account_application") == {2024: "overdue", 2025: "lacking"}
    clients.record([revenue(2025, 1_000_000), event("duty_filed", duty="account", year=2024)])
    assert states(clients, "account_application") == {2025: "ready"}
    clients.time.move_to("2028-06-01")
    assert states(clients, "account_application")[2025] == "overdue"


def test_nothing_is_ready_without_its_prices(clients):
    early = [each | {"occurred_on": "2025-09-01"} for each in planned()[2:]]
    clients.record(early)
    before = {"as_of": "2025-10-01"}
    assert states(clients, "price_sheet", **before)[2026] == "ready"
    clients.record(approved(year, 0, "other", "2025-01-10") for year in range(2017, 2024))
    assert states(clients, "price_sheet", "other", **before)[2026] == "lacking"
    for status, state in (("provisional", "lacking"), ("final", "ready")):
        clients.record(event("price_sheet_published", on="2025-10-01", year=2026, status=status))
        (notice,) = clients.deadlines(NET, year=2026, duty="cap_notice", **before).deadlines
        assert any("provisional" in each for each in notice.missing) == (state == "lacking")


def test_prices_above_the_cap_are_told_although_the_duty_is_done(clients):
    clients.record(event("price_sheet_published", year=2026, status="final"))
    remainder = clients.tariffs(NET, 2026).remainder
    clients.record(yearly("quality_element_set", 2026, -516_000))
    (row,) = clients.board(state="done", duty="price_sheet").networks
    assert f"{516_000 + remainder:,} euros more" in row.deadlines[0].warnings[0]


def test_a_lapsed_choice_is_not_overdue(clients):
    clients.record(event("decision_served", on="2025-11-03", duty="surcharge", year=2026))
    clients.record(yearly("hearing_received", 2024, 5, duty="account", reply_by="2026-01-20"))
    assert states(clients, "appeal") == {} and states(clients, "hearing_reply") == {2024: "overdue"}


def test_the_filters_and_the_order(clients, cli, location):
    assert [row.network for row in clients.board().networks] == ["other", "gas", NET]
    asked = "--client", "stadt", "--duty", "customer_notice", "--state", "lacking", "--db", location
    found = cli("deadlines", *asked, "--json").json["deadlines"]
    assert [each["name"] for each in found] == ["Gas (gas)", "Netz (electricity)"]
    for wrong in ({"client": "Stad"}, {"duty": "account"}, {"state": "late"}):
        with pytest.raises(NotFound):
            clients.deadlines(**wrong)
    clients.record(event("network_archived", "other", is_archived=True))
    assert "Land" not in cli("board", "--db", location).out
    limited = clients.acting_as(clients.tokens.create("a", "reader", ["gas"]))
    assert [row.network for row in limited.board().networks] == ["gas"]


def test_only_what_has_changed_is_worked_out_again(clients, monkeypatch):
    clients.board()
    names, work = [], board._worked_out
    monkeypatch.setattr(board, "_worked_out", lambda v, n, y: names.append(n) or work(v, n, y))
    clients.time.move_to("2026-04-01")
    clients.record(revenue(2025, 1, "gas"))
    assert states(clients, "customer_notice")[2025] == "overdue" and names == ["gas"]
    clients.record(index(2024, 101))
    clients.board()
    assert names == ["gas", "gas", NET, "other"]


def test_a_public_figure_s_effect_on_every_client(clients):
    before = clients.position()
    assumed = clients.impact(assume=index(2024, 101)).changes
    clients.record(index(2024, 101))
    assert clients.impact(from_position=before).changes == assumed
    assert [(e.name, [m.change for m in e.moves]) for e in assumed] == [
        (name, [10_000]) for name in ("Gas (gas)", "Netz (electricity)", "Other (electricity)")
    ]


def test_the_documents_of_a_duty_as_a_zip(clients):
    clients.record(revenue(2025, 990_000))
    archive = ZipFile(BytesIO(clients.documents("account", 2025, client="Stadt")))
    pdf, remarks = archive.namelist()
    assert pdf == "Netz (Strom) - Antrag zum Regulierungskonto 2025 - netz.pdf"
    assert archive.read(pdf) == clients.document("account", NET, 2025)
    said = archive.read(remarks).decode()
    assert "Gas (Gas): kein Dokument" in said and "Netz (Strom): Dies ist ein Entwurf" in said
