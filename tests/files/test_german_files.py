"""What regledger says about a user's files, in German and in unchanged English."""

import pickle

import pytest

from regledger.errors import InvalidEvents, RegledgerError
from regledger.events.labels import CHOICES
from regledger.files.sheets import Sheet
from regledger.files.source import File
from regledger.law.cost_items import ITEMS
from support import NET, registered

ASSETS = "Anlagengruppe;Jahr;AK/HK;Nutzungsdauer\n"


@pytest.fixture
def ledger(ledger):
    ledger.record([registered()])
    return ledger


def refused(ledger, text, kind="events", **options):
    with pytest.raises(RegledgerError) as caught:
        ledger.record(ledger.read_file(File("a", text.encode()), kind, **options).events)
    error = caught.value
    return error.problems[0].sentence if isinstance(error, InvalidEvents) else error.message


def test_a_doubtful_number_names_its_cell_and_the_way_out(ledger):
    fault = refused(ledger, ASSETS + "Kabel 1 kV;2020;1.234;40", "assets", network=NET)
    assert fault == (
        "cell C2: AK/HK: '1.234' could be 1234 or 1.234; "
        "say which with --decimal comma or --decimal point"
    )
    assert fault.to("de", "page") == (
        "Zelle C2: AK/HK: „1.234“ kann 1234 oder 1,234 bedeuten; "
        "legen Sie es mit „Dezimalzeichen: Komma“ oder „Dezimalzeichen: Punkt“ fest"
    )


def test_notes_are_german_and_the_stored_source_is_not(ledger):
    text = ASSETS + "Kabel 1 kV;2020;1000;7\nSumme;;1000"
    found = ledger.read_file(File("a", text.encode()), "assets", network=NET)
    total, life = found.notes
    assert total == "Left out as a total: row 3."
    assert total.to("de") == "Als Summe ausgelassen: Zeile 3."
    assert "Anlage 1 nennt 40 bis 45 Jahre" in life.to("de")
    assert found.events[0].place.to("de") == "Summe von Zeile 2 bis 2"
    assert found.events[0].content["source"].endswith(", sum of row 2 to 2")


def test_broken_json(ledger):
    fault = refused(ledger, '{"type" 1}')
    assert fault == "line 1: broken JSON: expecting ':' delimiter at column 9"
    assert fault.to("de") == "Zeile 1: fehlerhaftes JSON: ein Doppelpunkt fehlt in Spalte 9"


def test_a_gap_in_a_load(ledger):
    text = "Zeitstempel;Last (kW)\n01.07.2023 00:00;1\n01.07.2023 00:45;1"
    fault = refused(ledger, text, "load", network=NET)
    assert fault.endswith("a gap: 2 quarter-hours are missing from 2023-07-01 00:15 CEST")
    assert fault.to("de").endswith("Lücke ab 01.07.2023 00:15 MESZ; fehlende Viertelstunden: 2")


def test_a_wrong_option(ledger):
    fault = refused(ledger, "{}", decimal="dot")
    assert fault == "decimal: Input should be 'comma' or 'point'"
    assert fault.to("de") == "Dezimalzeichen: möglich sind `comma`, `point`"


def test_a_missing_file(ledger, tmp_path):
    with pytest.raises(RegledgerError, match="cannot be read: No such file") as caught:
        ledger.read_file(tmp_path / "a.csv")
    assert caught.value.message.to("de").endswith("Datei oder Ordner nicht gefunden.")


@pytest.mark.parametrize("name", ["row 1", "Müller's cell", "a', \"b"])
def test_a_sheets_name_is_not_translated(name):
    place = pickle.loads(pickle.dumps(Sheet(name).place(3, 1)))
    assert place == f"sheet {name!r}, cell B3"
    assert place.to("de") == f"Blatt „{repr(name)[1:-1]}“, Zelle B3"


def test_a_page_offers_its_link_to_the_template_and_no_command(ledger):
    fault = pickle.loads(pickle.dumps(refused(ledger, "a;b\n1;2")))
    assert "`regledger template` writes one." in fault
    assert "mit `regledger template`." in fault.to("de")
    assert "mit „Vorlage herunterladen“." in fault.to("de", "page")


def test_one_missing_heading_is_singular(ledger):
    fault = refused(ledger, "a;b\n1;2", "sales", network=NET, year=2024)
    assert "keine Tabelle mit der Überschrift „Ebene“." in fault.to("de")


def test_choices_are_offered_in_german_and_the_field_is_named_once(ledger):
    text = "Netz;Ereignis;Datum;Name;Sparte;Netzart\nb;network_registered;1.1.2020;B;Öl;Verteilnetz"
    fault = refused(ledger, text)
    assert fault.endswith("unknown sector 'Öl' (known: electricity, gas)")
    assert fault.to("de", "page") == "Zelle E2: Sparte „Öl“ ist unbekannt (möglich: „Strom“, „Gas“)"
    assert "„Strom“ (`electricity`)" in fault.to("de")


def test_a_page_asks_for_the_percent_sign(ledger):
    text = "Ereignis;Datum;Jahr;Satz\naccount_rate_published;1.2.2021;2020;0,5"
    assert refused(ledger, text).to("de", "page").endswith("bitte „0,5 %“ schreiben")


@pytest.mark.parametrize("item", ITEMS)
def test_every_cost_item_can_be_a_heading_as_the_template_writes_it(ledger, item):
    text = f"Ereignis;Datum;Nicht beeinflussbare Kosten: {CHOICES[item]}\ncap_determined;1.1.2020;5"
    (event,) = ledger.read_file(File("a", text.encode()), network=NET).events
    assert (event.faults, event.content["data"]["non_controllable"]) == ((), {item: 5})
