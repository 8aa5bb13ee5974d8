"""Notes and refusals of the calculations are German, without identifiers or English words."""

import re
from random import Random

import pytest

from countries import NETWORKS, Country, with_keys
from regledger import Ledger, RegledgerError
from regledger.demo import fill
from regledger.ledger.queries import own_parameters
from regledger.questions import QUESTIONS
from support import NET, decision, flat_public_figures, registered, yearly

FOREIGN = re.compile(
    r"\b(?:[a-z]+_[a-z_]+|the|is|of|for|no|not|has|and|period|electricity|planned|actual|HoeS)\b"
)
SENTENCES = {"notes", "missing", "title", "columns"}


@pytest.fixture
def ledger(tmp_path):
    with Ledger.init(tmp_path / "ledger.db", empty=True) as ledger:
        ledger.record(flat_public_figures())
        yield ledger


def sentences(value, is_sentence=False):
    if isinstance(value, dict):
        for name, each in value.items():
            yield from sentences(each, name in SENTENCES)
    elif isinstance(value, list):
        for each in value:
            yield from sentences(each, is_sentence)
    elif is_sentence and isinstance(value, str):
        yield value


def all_that_is_said(ledger, networks, years):
    asked = {("deadlines", (), years[-1])}
    for question in QUESTIONS:
        needed = [p.name for p in own_parameters(question) if p.default is p.empty]
        for network in networks:
            for year, period in zip(years, (3, 4), strict=True):
                given = {"network": network, "year": year, "period": period, "efficiency": "0.9"}
                asked.add((question.method, tuple(given[name] for name in needed), None))
    for method, arguments, year in asked:
        options = {"year": year} if year else {}
        try:
            answer = getattr(ledger, method)(*arguments, **options, language="de")
            yield from sentences(answer.model_dump())
        except RegledgerError as error:
            yield error.message.to("de")


def assert_german(said):
    said = set(said)
    assert len(said) > 20
    assert not sorted(each for each in said if FOREIGN.search(each))


def test_the_demo_speaks_german(tmp_path):
    with Ledger.init(tmp_path / "demo.db") as ledger:
        fill(ledger)
        networks = [each.network for each in ledger.networks().networks]
        assert_german(all_that_is_said(ledger, networks, (2021, 2025)))


@pytest.mark.parametrize(("seed", "kept"), [(1, 1), (2, 0.7), (5, 0.4), (7, 0.7)])
def test_so_do_histories_with_gaps(ledger, seed, kept):
    country, random = Country(seed), Random(seed)
    known = [
        e for e in country.events if e["type"] == "network_registered" or random.random() < kept
    ]
    ledger.record(with_keys([*known, *country.transfers(["whole"])]))
    assert_german(all_that_is_said(ledger, (*NETWORKS, "new"), (2021, 2025)))


def test_a_refusal_names_the_period_and_the_day_in_each_language(ledger):
    ledger.record([registered()])
    with pytest.raises(RegledgerError) as refused:
        ledger.caps(NET, year=2024, as_of="2024-03-01")
    assert str(refused.value) == (
        f"Missing event cap_determined: {NET} has no decision on period 4 (2024-2028) "
        "as of 2024-03-01."
    )
    assert refused.value.message.to("de").endswith(
        "hat keinen Beschluss für die 4. Regulierungsperiode (2024 bis 2028) (Stand 01.03.2024)."
    )


def test_a_note_names_an_event_as_each_reader_knows_it(ledger):
    ledger.record([registered(), decision()])
    ledger.record([yearly("quality_element_set", 2020, 5)])
    waits = "quality_element_set for 2020 has no effect until that period's decision is recorded"
    assert f"{waits} (cap_determined)." in ledger.caps(NET).notes
    (note,) = ledger.caps(NET, language="de").notes
    assert re.match("„Qualitätselement.*“ für 2020 wirkt erst", note)


def test_changes_say_in_german_why_the_start_has_no_figures(tmp_path):
    with Ledger.init(tmp_path / "bare.db", empty=True) as ledger:
        ledger.record([registered(), decision()])
        start = ledger.position()
        ledger.record(flat_public_figures())
        (note,) = ledger.changes(NET, from_position=start, language="de").notes
    assert note.startswith("Für den ersten Zeitpunkt gibt es keine Werte. Es fehlt das Ereignis")
