"""Laws of conservation, over seeded histories in which the features meet. They concern the
calculations alone, so they run on SQLite. `--long` draws twenty times as many."""

import re
from collections import Counter
from contextlib import suppress
from decimal import Decimal
from itertools import count
from pathlib import Path

import pytest
from freezegun import freeze_time

import office
from countries import NETWORKS, Country, with_keys, without_interest
from office import assert_same_figures, without_results
from regledger import Ledger, Unanswerable, check_audit_file
from support import approved, event, retraction

EVERYONE = (*NETWORKS, "new")


@pytest.fixture
def ledger_of():
    opened, numbers = [], count()

    def make(events):
        opened.append(Ledger.init(f"{next(numbers)}.db"))
        opened[-1].record(events)
        return opened[-1]

    yield make
    for ledger in opened:
        ledger.close()


@pytest.fixture(params=[False, True], ids=["under ARegV", "into period 5"])
def countries(request, effort):
    """In period 5 the first three seeds give both sectors, and transmission."""

    def draw(count, **further):
        return (Country(n, has_fifth=request.param, **further) for n in range(count * effort))

    with freeze_time("2033-12-01" if request.param else "2026-12-01", tick=True):
        yield draw


def answers(ledger, question, names=EVERYONE, **when):
    """Yields the answer of each network that has one. A network may rightly have none, such as a
    new operator that takes nothing over. So each test counts what it has checked."""
    for name in names:
        with suppress(Unanswerable):
            yield getattr(ledger, question)(name, **when)


def sums(ledger):
    """Over all networks, by year."""
    found = Counter()
    for answer in answers(ledger, "caps"):
        for row in answer.years:
            found["cap", row.year] += row.cap
            found["determined", row.year] += row.determined
    for answer in answers(ledger, "account"):
        found["unrecovered"] += answer.unrecovered
        for row in answer.totals:
            found["total", row.year] += row.total
    return found


@pytest.mark.parametrize("reports", ["apart", "joint"])
def test_transfers_keep_the_sum_of_the_caps_and_of_the_accounts(ledger_of, countries, reports):
    for country in countries(6, is_alike=reports == "joint"):
        transfers = country.transfers()
        events = country.reported_jointly(transfers) if reports == "joint" else country.events
        before, after = sums(ledger_of(country.events)), sums(ledger_of([*events, *transfers]))
        for year in country.closed:
            assert all(after[figure, year] for figure in ("cap", "determined", "total")), year
        for key in {*before, *after}:
            # One interest and one annuity are rounded where three were.
            assert abs(after[key] - before[key]) <= Decimal("0.25"), (country.seed, key)


def test_every_euro_is_earned_on_the_account_or_unrecovered_once(ledger_of, countries):
    for country in countries(5):
        seed, last = country.seed, country.last_closed
        history = [each for each in country.events if each["type"] != "account_balance_approved"]
        ledger = ledger_of([*without_interest(), *history, *country.transfers()])
        # The regulator approves what the ledger computes on the day, and some years again later.
        days = [(year, f"{year + 1}-11-01") for year in country.approved]
        for year, day in [*days, *((year, f"{last + 1}-07-01") for year, _ in days[:1])]:
            for answer in answers(ledger, "account", year=year, as_of=day):
                ledger.record(approved(year, r.balance, answer.network, day) for r in answer.years)
        for answer in answers(ledger, "account"):
            late = [row.year for row in answer.years if row.unrecovered]
            if late and last in (row.year for row in answer.years) and seed % 2:
                booking = {"year": last, "for_year": late[0]}
                ledger.record(
                    event("unrecovered_booked", answer.network, f"{last + 1}-08-01", **booking)
                )

        owed = held = 0
        years_with_cap, years_with_account = set(), set()
        for answer in answers(ledger, "caps"):
            closed = [row for row in answer.years if row.year in country.closed]
            years_with_cap.update(row.year for row in closed)
            owed += sum(row.cap - row.terms.account_release for row in closed)
        owed -= sum(e["data"]["amount"] for e in history if e["type"] == "revenue_reported")
        for answer in answers(ledger, "account"):
            years_with_account.update(row.year for row in answer.years)
            lines = (line for row in answer.years for line in row.lines)
            apart = ("permitted_revenue", "revenue", "booked_late")
            owed += sum(line.amount for line in lines if line.figure not in apart)
            refunds = (each for each in answer.further_releases if each.figure == "refund_part")
            owed += sum(sum(each.annuities.values()) for each in refunds if answer.totals)
            held += answer.unrecovered
            held += sum(row.total for row in answer.totals if row.year == last)
        assert years_with_cap & years_with_account == set(country.closed), seed
        assert held, seed
        assert abs(owed - held) <= Decimal("0.50"), seed


# Without one of these nothing is missing: it was simply not granted, decided or agreed.
OPTIONAL = (
    "network_registered",
    "network_transferred",
    "cap_adjustment_granted",
    "account_item_reported",
    "account_balance_approved",
)


def figures_and_notes(ledger, **when):
    figures, notes = {}, set()
    for question in ("caps", "account"):
        for answer in answers(ledger, question, **when):
            notes.update((answer.network, note) for note in answer.notes)
            for row in answer.years:
                place = answer.network, question, row.year
                figures[place] = row.cap if question == "caps" else row.balance
                notes.update((*place, note) for note in row.notes)
    return figures, notes


def assert_covers_every_closed_year(figures, country):
    for question in ("caps", "account"):
        years = {year for _, asked, year in figures if asked == question}
        assert years >= set(country.closed), (country.seed, question)


def test_without_any_one_input_a_figure_stays_or_is_refused_or_has_a_new_note(ledger_of, effort):
    for seed in range(3 * effort):
        country = Country(seed)
        events = with_keys([*country.events, *country.transfers()])
        ledger = ledger_of(events)
        figures, notes = figures_and_notes(ledger)
        assert_covers_every_closed_year(figures, country)
        inputs = [each for each in events if each["type"] not in OPTIONAL]
        country.random.shuffle(inputs)
        by_kind = {(e["type"], *map(e["data"].get, ("item", "basis"))): e for e in inputs}
        inputs_that_moved = 0
        for each in by_kind.values():
            gone = retraction(each["key"], each["stream"])
            now, said = figures_and_notes(ledger, assume=gone)
            moved = {place[0] for place, value in now.items() if value != figures.get(place)}
            newly_noted = {place[0] for place in said - notes}
            # A taker's release points to its giver's balance, which has the new note.
            pointing = {
                place[0] for place in said if "balances that rest on stand-ins" in place[-1]
            }
            assert not moved or moved & newly_noted, (seed, each)
            assert moved <= newly_noted | pointing, (seed, each)
            inputs_that_moved += bool(moved)
        # If every question were refused, nothing above would have been checked.
        assert inputs_that_moved >= 5, seed


def test_correcting_a_text_changes_no_figure(ledger_of, effort):
    for seed in range(2 * effort):
        country = Country(seed)
        events = with_keys([*country.events, *country.transfers()])
        ledger = ledger_of(events)
        before = figures_and_notes(ledger)[0], sums(ledger)
        assert_covers_every_closed_year(before[0], country)
        for each in events:
            texts = {
                name: f"{each['data'][name]} 2" for name in {"label", "name"} & {*each["data"]}
            }
            envelope = {"key": f"{each['key']}-2", "replaces": each["key"], "source": "Corrected"}
            each.update(envelope, data=each["data"] | texts)
        ledger.record(events)
        assert (figures_and_notes(ledger)[0], sums(ledger)) == before, seed


def test_audit_files_replay_and_workbooks_recalculate(ledger_of, effort):
    books = {}
    for seed in range(2 * effort):
        country = Country(seed + 4, is_alike=True)
        transfers = country.transfers()
        ledger = ledger_of([*country.reported_jointly(transfers), *transfers])
        for name in EVERYONE:
            assert check_audit_file(ledger.audit_file(name), ledger.checkpoint()).intact
        holder = transfers[-1]["data"]["counterpart"]
        books[f"{seed}.xlsx"] = book = ledger.workbook(holder)
        Path(f"{seed}.xlsx").write_bytes(without_results(book))
        assert_shows_the_answers(office.cells(book)["Caps"], ledger.caps(holder))
    for book, saved in zip(books.values(), office.convert(list(books), "xlsx"), strict=True):
        assert_same_figures(office.cells(saved.read_bytes()), office.cells(book))


def assert_shows_the_answers(rows, caps):
    """A cell is found by its figure's address, which a giver's figure must not share."""
    shown = {
        "Permanently non-controllable costs": [row.terms.non_controllable for row in caps.years],
        "Indexed costs": [row.terms.indexed_costs for row in caps.years],
        "upstream network": [row.items["upstream_network"] for row in caps.years],
    }
    for label, values in shown.items():
        cells = [c for row in rows if re.fullmatch(label, str(row[0])) for c in row[1:] if c != ""]
        assert cells == pytest.approx([float(value) for value in values], abs=0.006), label
