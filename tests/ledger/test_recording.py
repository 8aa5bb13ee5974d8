"""Keys, duplicates, corrections, retractions, and the three ways of asking about the past."""

from datetime import date
from decimal import Decimal

import pytest
from freezegun import freeze_time

from regledger import Event, InvalidQuestion, KeyConflict, Ledger, NotFound, events
from support import NET, cap, decision, event, index, keyed, refusal, registered, retraction


def quality(amount, on="2024-03-01"):
    return event("quality_element_set", on=on, year=2024, amount=amount)


@pytest.fixture
def net(ledger):
    ledger.record([keyed("opening", registered()), decision()])
    return ledger


def bonus(ledger, **when):
    return cap(ledger, 2024, **when).terms.quality_element


def test_the_same_key_is_answered_with_the_first_recording(net):
    first = net.record(keyed("q", quality("5.00"), source="Letter"))
    again = net.record(keyed("q", quality(5), source="E-mail"))
    assert (again.recorded, again.duplicates, again.position) == (0, 1, first.position)
    assert again.events[0].position == first.events[0].position


@pytest.mark.parametrize("other", [quality(6), quality(5, on="2024-03-02")])
def test_the_same_key_with_other_content_is_a_conflict(net, other):
    net.record(keyed("q", quality(5)))
    with pytest.raises(KeyConflict, match="'q' is already used"):
        net.record(keyed("q", other))


def test_a_key_belongs_to_its_stream_and_a_refused_event_does_not_use_it_up(net):
    refusal(net, keyed("q", quality(5)), quality("much"))
    assert net.record([keyed("q", quality(6)), keyed("q", registered("other"))]).recorded == 2


def test_a_file_can_be_loaded_twice_and_a_value_changed_back(net):
    assert [net.record(quality(amount)).recorded for amount in (5, 5, 6, 5, 5)] == [1, 0, 1, 1, 0]
    assert bonus(net) == 5


def test_the_latest_by_day_then_by_position_counts(net):
    net.record([quality(1, "2024-05-01"), quality(2, "2024-05-01"), quality(3, "2024-04-01")])
    assert [bonus(net, as_of=day) for day in ("2024-03-31", "2024-04-01", "2024-05-01")] == [
        0,
        3,
        2,
    ]
    listed = net.events(NET, type="quality_element_set").events
    assert [e.superseded_by for e in listed] == [listed[1].position, None, listed[1].position]


def test_a_retraction_clears_every_date_but_not_what_was_known(net):
    before = net.record(keyed("q", quality(5))).position
    after = net.record(retraction("q")).position
    assert bonus(net, as_of="2024-06-01") == 0
    assert bonus(net, as_of="2024-06-01", position=before) == 5
    assert net.events(NET, after=before - 1).events[0].retracted_by == after
    assert net.record(quality(5)).recorded == 1


def test_replaces_mends_a_wrong_date_in_one_step_and_only_once(net):
    net.record(keyed("q", quality(5, "2025-03-01")))
    mended = {**quality(6, "2024-03-01"), "replaces": "q"}
    assert [net.record(mended).recorded, net.record(mended).recorded] == [1, 0]
    assert bonus(net) == bonus(net, as_of="2024-03-01") == 6


def test_what_cannot_be_retracted(net):
    net.record([keyed("quality", quality(5)), keyed("r", retraction("quality"))])
    assert "did you mean 'quality'" in refusal(net, retraction("qualty"))
    assert "a retraction cannot be retracted" in refusal(net, retraction("r"))
    assert "only registration" in refusal(net, retraction("opening"))
    assert "itself" in refusal(net, keyed("self", quality(1), replaces="self"))


def test_a_network_registered_by_mistake_can_be_withdrawn(ledger):
    ledger.record([keyed("oops", registered()), retraction("oops")])
    assert ledger.networks().networks == []
    assert "is retracted" in refusal(ledger, quality(1))


def test_a_registration_can_be_corrected_unless_events_would_not_fit(ledger):
    ledger.record([keyed("r", registered(sector="gas")), decision(printed_caps={2023: 1})])
    assert "2023 lies outside" in refusal(ledger, {**registered(), "replaces": "r"})
    ledger.record([decision(), keyed("gone", registered(sector="gas", on="2009-01-01"))])
    assert ledger.caps(NET).years[0].year == 2023


def test_a_network_registered_today_answers_about_its_past(ledger):
    ledger.record([registered(on="2026-01-01"), decision(on="2023-12-01")])
    assert cap(ledger, 2024, as_of="2024-01-01").cap == 1_000_000


def test_known_at_means_the_end_of_a_german_day(location):
    with Ledger.init(location, empty=True) as ledger:
        for instant, name in (("2024-06-30 21:59:59", "a"), ("2024-06-30 22:00:00", "b")):
            with freeze_time(instant):
                ledger.record(registered(name))
        asked = (
            "2024-06-29",
            "2024-06-30",
            "30.06.2024",
            "2024-07-01T00:00:00",
            "2024-06-30T21:59Z",
        )
        assert [ledger.events(known_at=when).position for when in asked] == [0, 1, 1, 2, 0]
        assert ledger.events(known_at="2025-01-01", position=1).position == 1


def test_no_answer_reads_the_clock(demo):
    now = demo.equalisation(2026), demo.networks()
    with freeze_time("2031-01-01"):
        assert (demo.equalisation(2026), demo.networks()) == now


@pytest.mark.parametrize(
    "when", [{"position": 10**6}, {"position": -1}, {"as_of": "soon"}, {"known_at": "0001-01-01"}]
)
def test_a_senseless_point_in_time_is_refused_by_name(net, when):
    with pytest.raises(InvalidQuestion, match=next(iter(when))):
        net.caps(NET, **when)


def test_an_unknown_network_gets_the_nearest_name(net):
    with pytest.raises(NotFound, match="did you mean 'netz'"):
        net.caps("nets")


def test_events_can_be_written_as_classes(net):
    data = events.QualityElementSet(year=2024, amount=Decimal("7.50"))
    net.record(Event(NET, date(2024, 3, 1), data, source="Letter"), actor="Billing")
    last = net.events(NET).events[-1]
    assert (last.data, last.source, last.actor) == (
        {"year": 2024, "amount": "7.50"},
        "Letter",
        "Billing",
    )


class TestShippedFigures:
    def test_a_second_init_adds_nothing(self, shipped, location):
        position = shipped.events().position
        with Ledger.init(location) as again:
            assert again.events().position == position
        assert all(event.source for event in shipped.events().events)

    def test_a_later_init_adds_new_figures_and_the_users_own_still_count(self, location):
        with freeze_time("2025-06-01"), Ledger.init(location) as ledger:
            ledger.record([registered(), decision(), index(2025, "206.2", on="2025-05-01")])
        with Ledger.init(location) as ledger:
            added = ledger.events("public", type="price_index_published").events[-1]
            assert (added.data["year"], added.occurred_on) == (2025, date(2026, 1, 31))
            assert cap(ledger, 2027).factors.price_ratio == 2

    def test_a_retracted_figure_stays_retracted(self, shipped):
        key = shipped.events("public").events[0].key
        shipped.record(retraction(key, "public"))
        assert shipped.record_public_figures().recorded == 0

    def test_a_users_figure_is_no_duplicate_of_a_shipped_one(self, shipped):
        shipped.record([registered(), decision()])
        for day, rate in (("2024-12-20", "0.0086"), ("2024-06-01", "0.01")):
            shipped.record(
                event(
                    "productivity_factor_set",
                    "public",
                    day,
                    period=4,
                    sector="electricity",
                    rate=rate,
                )
            )
        assert cap(shipped, 2024).factors.productivity_term == Decimal("0.0086")


def test_a_corrected_registration_holds_for_every_date(ledger):
    ledger.record(
        [registered(sector="gas", on="2026-01-10"), registered(on="2026-01-15"), decision()]
    )
    assert ledger.caps(NET, as_of="2025-01-01").sector == "electricity"
