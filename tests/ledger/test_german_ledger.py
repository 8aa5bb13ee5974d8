"""The ledger's refusals, notes and findings in German, with their English as it was."""

import pytest
from freezegun import freeze_time

from regledger import InvalidEvents, InvalidQuestion, UnreadableFile, check_audit_file
from regledger.answers.base import in_language
from support import NET, decision, flat_public_figures, keyed, registered, revenue, tamper, transfer


def both(sentence):
    return [sentence, sentence.to("de")]


def test_a_problem_names_its_event(ledger):
    ledger.record([registered(), keyed("a", revenue(2020, 1, on="2021-03-01"))])
    with pytest.raises(InvalidEvents) as refused:
        ledger.record([revenue(2019, 1), keyed("a", revenue(2020, 2))])
    english, german = both(refused.value.problems[0].sentence)
    assert english == (
        "event 2: key: 'a' is already used for a different event, a revenue_reported of "
        "2021-03-01. Give a correction its own key"
    )
    assert german.startswith("Ereignis 2: Schlüssel: „a“ ist bereits für ein anderes Ereignis")
    assert german.endswith("“ vom 01.03.2021. Geben Sie einer Korrektur einen eigenen Schlüssel")


def test_a_fault_before_amounts_are_worked_out_keeps_its_number(ledger):
    first, second = (transfer(NET, "b", 2020, "formula", label) for label in "xy")
    with pytest.raises(InvalidEvents) as refused:
        ledger.record([registered(), registered("b"), first, revenue(2020, 1, "c"), second])
    assert "event 4" in [problem.place for problem in refused.value.problems]


def test_a_receipt_says_what_gives_way(ledger):
    at = ledger.record([registered(), keyed("a", revenue(2020, 1, on="2021-03-01"))]).position
    receipt = ledger.record(revenue(2020, 2, on="2021-02-01"))
    assert receipt.notes + in_language(receipt, "de").notes == [
        f"event 1 gives way to event {at} of 2021-03-01, which is about the same thing. "
        "To overrule that, give its key 'a' as `replaces`.",
        f"Ereignis 1 tritt hinter Ereignis {at} vom 01.03.2021 zurück, das dasselbe "
        "betrifft. Um das zu ändern, geben Sie den Schlüssel „a“ unter „Ersetzt“ an.",
    ]


def test_a_stored_problem_is_given_in_german(empty):
    empty.record([registered(), decision()])
    english, german, again = (
        empty.networks(language=language).networks[0].problem for language in ("en", "de", "en")
    )
    assert english == again and english.startswith("Missing event")
    assert german.startswith("Es fehlt das Ereignis")
    assert empty.verify().intact


def test_the_old_account_says_what_it_lacks(empty):
    with freeze_time("2024-06-01") as clock:
        empty.record([*flat_public_figures(), registered(), decision()])
        clock.move_to("2025-01-01")
        rolled = empty.roll_forward()
    english, german = (
        " ".join(each.years[-1].old_account.missing) for each in (rolled, in_language(rolled, "de"))
    )
    assert "revenue_reported" in english
    assert "erzielbaren Erlöse" in german and "_" not in german


def test_findings(ledger, location):
    at = ledger.record([registered(), decision(), revenue(2020, 1)]).position - 1
    file = ledger.audit_file(NET)
    report = check_audit_file(file.model_copy(update={"figures": file.figures | {"x": []}}))
    assert both(report.findings[0].message) == [
        "x is stated as 'a statement', and the events give none.",
        "x ist als eine Aufstellung angegeben; aus den Ereignissen ergibt sich: kein Wert.",
    ]
    tamper(location, f"DELETE FROM events WHERE position = {at}")
    gap = ledger.verify().findings[0].message
    assert both(gap) == [f"Event {at} is missing.", f"Ereignis {at} fehlt."]


def test_refusals(empty, tmp_path):
    with pytest.raises(InvalidQuestion, match=r"^reason: say why") as refused:
        empty.fix_year(2020, reason="")
    assert refused.value.message.to("de").startswith("Grund: Bitte geben Sie")
    with pytest.raises(InvalidQuestion, match=r"^unknown role 'x'") as refused:
        empty.tokens.create("a", "x")
    assert refused.value.message.to("de").startswith("Rolle „x“ ist unbekannt")
    (tmp_path / "b").write_text("x")
    with pytest.raises(UnreadableFile, match="line 1 is not a line of a backup") as unread:
        empty.restore(tmp_path / "b")
    assert unread.value.message.to("de").endswith("Zeile 1 ist keine Zeile einer Sicherung.")
