"""No entry ousts another without a word: payments, labelled amounts and corrections."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from freezegun import freeze_time

from regledger import KeyConflict, Ledger, events
from regledger.events.base import recordable_types
from support import (
    asset,
    caps,
    decision,
    event,
    free_capital,
    invested,
    keyed,
    refusal,
    registered,
    retraction,
    yearly,
)

CABLE = "Kabel 1 kV"
on_sqlite = pytest.mark.parametrize("backend", ["sqlite"], indirect=True)


@pytest.fixture(autouse=True)
def _in_2026(server_keeps_our_time, backend):
    with freeze_time("2026-12-01", tick=True):
        yield


@pytest.fixture
def net(ledger):
    ledger.record([registered(), decision(trade_tax_multiplier=0), free_capital(4)])
    return ledger


def on(day, draft):
    return draft | {"occurred_on": day}


def cables(year, amount, **further):
    return invested(year, asset(CABLE, amount, 40), **further)


class TestTwoEntries:
    PAID = {"year": 2024, "month": 1, "payer": "nord", "payee": "sued"}
    GRANT = yearly("cap_adjustment_granted", 2024, 100, kind="other", label="First")

    def payment(self, day, amount, **further):
        return event("equalisation_paid", "tso-pool", day, **self.PAID, amount=amount, **further)

    def correction(self, label, amount):
        return self.GRANT | {
            "replaces": "a",
            "data": self.GRANT["data"] | {"label": label, "amount": amount},
        }

    @on_sqlite
    def test_a_second_payment_needs_its_own_reference(self, ledger):
        operators = [registered(name, role="transmission") for name in ("nord", "sued")]
        first = keyed("first", self.payment("2024-02-15", 10_000_000))
        ledger.record([*operators, first])
        assert ledger.record(self.payment("2024-02-15", 10_000_000)).duplicates == 1
        for day in ("2024-02-15", "2024-02-20"):
            assert "already such a payment, of 10,000,000" in refusal(ledger, self.payment(day, 5))
        assert ledger.record(self.payment("2024-02-20", 5, reference="Rest")).recorded == 1
        assert ledger.record(self.payment("2024-02-15", 9) | {"replaces": "first"}).recorded == 1

    @on_sqlite
    def test_an_amount_that_ousts_one_with_the_same_label_says_so(self, net):
        net.record(self.GRANT)
        again = yearly(
            "cap_adjustment_granted", 2024, 7, on="2026-03-01", kind="other", label="First"
        )
        assert "does not add to it" in net.record(again).notes[0]

    @on_sqlite
    def test_so_does_the_second_part_of_a_list_of_investments(self, net):
        net.record(cables(2024, 1))
        assert not net.record(on("2026-02-01", cables(2024, 2))).notes
        other = on("2026-03-01", invested(2024, asset("Software", 1, 3)))
        assert "does not add to it" in net.record(other).notes[0]

    def test_every_type_with_a_label_or_a_reference_says_what_tells_two_apart(self, backend):
        marked = {"label", "reference"}
        # Each of these is one thing with a name, and no amount that could come twice.
        named = {events.PricePositionSet, events.ImportMappingSaved, events.AllocationKeySet}
        for model in {*recordable_types().values()} - named:
            assert bool(marked & {*model.about}) == (model.told_apart_by in marked), model.type

    def test_a_second_correction_is_a_conflict_that_names_the_first(self, net):
        net.record([keyed("a", self.GRANT), keyed("b", self.correction("Second", 200))])
        for attempt in (net.preview, net.record):
            with pytest.raises(KeyConflict, match=r"already been replaced, by event .* 'b'"):
                attempt(self.correction("Third", 300))
        assert "already been replaced" in refusal(net, retraction("a"))
        assert net.record(self.correction("Second", 200)).duplicates == 1
        assert net.record(keyed("other", self.correction("Second", 200))).duplicates == 1
        assert caps(net)[0] == 1_000_200

    def test_so_is_the_correction_of_what_is_retracted(self, net):
        net.record([keyed("a", self.GRANT), retraction("a")])
        assert "already been retracted" in refusal(net, self.correction("Second", 200))

    def test_and_two_in_one_batch(self, net):
        both = self.correction("Second", 200), self.correction("Third", 300)
        assert "already been replaced" in refusal(net, keyed("a", self.GRANT), *both)

    def test_of_writers_who_race_one_wins(self, net, location):
        net.record(keyed("a", self.GRANT))

        def correct(number):
            with Ledger(location) as own:
                try:
                    return own.record(self.correction(f"Writer {number}", 200)).recorded
                except KeyConflict:
                    return 0

        with ThreadPoolExecutor(4) as writers:
            assert sum(writers.map(correct, range(4))) == 1
        assert caps(net)[0] == 1_000_200
