"""The movement and the bridge add up, in drawn histories with mergers, appeals and corrections."""

from contextlib import suppress
from decimal import Decimal

import pytest
from freezegun import freeze_time

from countries import NETWORKS, Country, with_keys
from regledger import InvalidEvents, Ledger, Unanswerable
from support import event, yearly

EVERYONE = (*NETWORKS, "new")


@pytest.fixture(params=[False, True], ids=["under ARegV", "into period 5"])
def histories(request, effort):
    def draw():
        for seed in range(3 * effort):
            country = Country(seed, has_fifth=request.param)
            country.events = with_keys([*country.events, *country.transfers()])
            with Ledger.init(f"{seed}.db") as ledger:
                ledger.record([*country.events, *further(country)])
                yield country, ledger

    with freeze_time("2033-12-01" if request.param else "2026-12-01", tick=True):
        yield draw()


def further(country):
    random = country.random
    for year in country.closed:
        rates = {term: Decimal(random.randint(50, 250)) / 10_000 for term in range(1, 11)}
        yield event("discount_rates_published", "public", f"{year}-12-31", year=year, rates=rates)
    for year in country.approved[:1]:
        yield yearly("appeal_lodged", year, 5000, "a", f"{year + 1}-11-20", duty="account")
    if country.role == "distribution" and country.seed % 2:
        year = random.choice(country.closed)
        yield event("netting_chosen", "a", "2017-01-01", year=year, netting="net")


def corrections(country):
    reports = [each for each in country.events if each["type"] == "revenue_reported"]
    for each in country.random.sample(reports, 6):
        data = each["data"] | {"amount": country.amount(2_000_000)}
        yield each | {"key": f"{each['key']}-2", "replaces": each["key"], "data": data}


def by_network(question, year):
    found = {}
    for name in EVERYONE:
        with suppress(Unanswerable):
            found[name] = question(name, year)
    return found


def test_each_year_opens_with_the_last_and_moves_to_its_provision(histories):
    moved = 0
    for country, ledger in histories:
        closed_year, years = country.last_closed - 2, country.closed[-5:]
        booked = by_network(ledger.year_end, closed_year)
        for name in booked:
            with suppress(InvalidEvents):
                ledger.record(
                    event("year_closed", name, f"{years[-1] + 1}-11-30", year=closed_year)
                )
        ledger.record(corrections(country))
        before = None
        for year in years:
            found = by_network(ledger.year_end, year)
            for name, each in found.items():
                for row in (each, *each.account_years):
                    change = row.additions - row.use - row.reversals + row.interest_effect
                    assert row.opening + change == row.provision, (country.seed, name, year)
                    assert min(row.additions, row.reversals) >= 0
                assert sum(amount for _, amount in each.maturities) == each.provision
                assert year != closed_year or each.provision == booked[name].provision
                moved += bool(each.use and each.interest_effect)
            brought = sum(each.opening + each.taken_over for each in found.values())
            # The closed year opens with what was known before the corrections.
            assert before in (None, brought) or year == closed_year, (country.seed, year)
            before = sum(each.provision for each in found.values())
    assert moved > 5


def test_the_steps_lead_from_one_cap_to_the_next(histories):
    causes = set()
    for country, ledger in histories:
        ledger.record(corrections(country))
        caps = {}
        for name in EVERYONE:
            with suppress(Unanswerable):
                caps |= {(name, row.year): row.cap for row in ledger.caps(name).years}
        for year in country.years[-7:]:
            for name, found in by_network(ledger.bridge, year).items():
                steps = {step.name: step.amount for step in found.steps}
                change = caps[name, year] - caps.get((name, year - 1), 0)
                assert sum(steps.values()) == found.after - found.before == change
                # The sum holds by itself, unless a cause is forgotten and ends up here.
                assert abs(steps.get("rounding", 0)) <= Decimal("0.10"), (country.seed, name, year)
                causes |= steps.keys()
    assert causes >= {"inflation", "efficiency", "deduction", "new_base", "transfers", "losses"}
