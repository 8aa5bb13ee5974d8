"""Tokens that expire, that record only some types, and that only monitor."""

import pytest
from freezegun import freeze_time

from regledger import Forbidden, InvalidQuestion, Ledger, NotFound
from support import NET, decision, keyed, registered, retraction, revenue, transfer, yearly


def test_a_token_works_up_to_and_including_its_last_day_in_germany(ledger, location, cli):
    asked = "--role", "reader", "--expires", "2026-06-30", "--json", "--db", location
    secret = cli("token", "create", "a", *asked).json["token"]
    with freeze_time("2026-06-30 21:59"):
        cookie = ledger.tokens.sign_in(ledger.tokens.find(secret))
        assert ledger.tokens.find_sign_in(cookie)
    with freeze_time("2026-06-30 22:01"):
        assert not ledger.tokens.find(secret) and not ledger.tokens.find_sign_in(cookie)
    assert (
        "last used 2026-06-30, valid until 2026-06-30" in cli("token", "list", "--db", location).out
    )


def test_a_billing_system_posts_revenue_and_nothing_else(ledger):
    ledger.record([registered(), keyed("decision", decision())])
    token = ledger.tokens.create("billing", "writer", types=["revenue_reported"])
    billing = ledger.acting_as(token)
    billing.record([keyed("r", revenue(2024, 1)), keyed("s", revenue(2024, 2), replaces="r")])
    billing.record(retraction("s"))
    bonus = yearly("quality_element_set", 2025, 1)
    for other in (bonus, retraction("decision"), revenue(2025, 1) | {"replaces": "decision"}):
        for act in (billing.record, billing.preview):
            with pytest.raises(Forbidden, match="only: revenue_reported"):
                act(other)
    with pytest.raises(Forbidden):
        billing.scenarios.save(NET, "Mehr", bonus)
    ledger.backup("backup.jsonl")
    with Ledger.init("copy.db", empty=True) as copy:
        copy.restore("backup.jsonl")
        assert copy.tokens.find(token.token).types == ("revenue_reported",)
    with pytest.raises(InvalidQuestion, match="did you mean 'revenue_reported'"):
        ledger.tokens.create("typo", "writer", types=["revenue_report"])


def test_a_monitor_reads_no_figure(ledger):
    with pytest.raises(Forbidden, match="metrics"):
        ledger.acting_as(ledger.tokens.create("a", "monitor")).networks()


@pytest.mark.parametrize("merger", [transfer("b", "a", 2027), transfer("a", "b", 2027)])
def test_a_scenario_with_another_network_does_not_exist_for_whoever_lacks_that(ledger, merger):
    ledger.record([registered("a"), decision(4, "a"), registered("b"), decision(4, "b")])
    bonus = yearly("quality_element_set", 2027, 1, "a")
    ledger.scenarios.save("a", "Fusion", bonus)
    ledger.scenarios.save("a", "Fusion", merger)
    her = ledger.acting_as(ledger.tokens.create("a", "writer", ["a"]))
    assert her.scenarios.all().scenarios == her.scenarios.all("a").scenarios == []
    for act in (
        lambda: her.scenarios.get("a", "Fusion@1"),
        lambda: her.plan("a", scenarios=["Fusion"]),
        lambda: her.scenarios.drop("a", "Fusion"),
    ):
        with pytest.raises(NotFound, match=r"^Unknown scenario '\S+'\.$"):
            act()
    with pytest.raises(InvalidQuestion, match="not available"):
        her.scenarios.save("a", "Fusion", bonus)
    assert her.document("plan", "a", 2027) and ledger.scenarios.get("a", "Fusion").version == 2
