"""The days are those of § 4 Abs. 4, § 17, § 28 and § 34 ARegV, § 20 EnWG and § 14c StromNEV."""

import pytest
from freezegun import freeze_time
from icalendar import Calendar

from support import NET, approved, decision, event, noted, registered


@pytest.mark.parametrize(
    ("sector", "role", "year", "duty", "expected"),
    [
        ("electricity", "distribution", 2016, "account_notice", ("06-30", 2015)),
        ("electricity", "distribution", 2016, "account_application", None),
        ("electricity", "distribution", 2017, "account_application", ("06-30", 2016)),
        ("electricity", "distribution", 2021, "account_application", ("06-30", 2020)),
        ("electricity", "distribution", 2022, "account_application", ("12-31", 2021)),
        ("electricity", "distribution", 2017, "expansion_application", ("06-30", 2018)),
        ("electricity", "distribution", 2017, "surcharge_application", None),
        ("electricity", "distribution", 2018, "surcharge_application", ("06-30", 2019)),
        ("gas", "distribution", 2017, "surcharge_application", ("06-30", 2018)),
        ("gas", "transmission", 2021, "surcharge_application", None),
        ("gas", "transmission", 2022, "surcharge_application", ("06-30", 2023)),
        ("electricity", "transmission", 2022, "surcharge_application", None),
        ("electricity", "transmission", 2023, "surcharge_application", ("06-30", 2024)),
        ("gas", "distribution", 2027, "surcharge_application", ("06-30", 2028)),
        ("gas", "distribution", 2027, "price_sheet", ("10-15", 2028)),
        ("gas", "distribution", 2027, "expansion_application", None),
        ("gas", "distribution", 2032, "price_sheet", None),
        ("electricity", "distribution", 2034, "account_application", ("12-31", 2033)),
        ("electricity", "transmission", 2022, "measure_application", ("03-31", 2023)),
        ("electricity", "transmission", 2023, "measure_application", None),
        ("gas", "transmission", 2021, "measure_application", ("03-31", 2022)),
        ("gas", "transmission", 2022, "measure_application", None),
        ("electricity", "distribution", 2017, "measure_application", ("03-31", 2018)),
        ("gas", "distribution", 2017, "measure_application", None),
        ("gas", "distribution", 2016, "simplified_application", ("06-30", 2018)),
        ("electricity", "distribution", 2017, "simplified_application", ("03-31", 2019)),
        ("electricity", "distribution", 2027, "simplified_application", ("03-31", 2029)),
        ("gas", "transmission", 2021, "simplified_application", None),
        ("gas", "distribution", 2022, "relief_application", ("06-30", 2023)),
        ("electricity", "distribution", 2023, "relief_application", ("06-30", 2024)),
        ("electricity", "transmission", 2026, "offshore_balance", ("06-30", 2025)),
        ("gas", "transmission", 2026, "offshore_balance", None),
        ("electricity", "transmission", 2024, "congestion_reference", ("08-31", 2025)),
        ("electricity", "transmission", 2024, "congestion_result", ("08-31", 2023)),
        ("gas", "transmission", 2024, "congestion_result", None),
        ("gas", "distribution", 2024, "customer_notice", ("03-31", 2023)),
        ("gas", "transmission", 2024, "customer_notice", None),
        ("gas", "distribution", 2024, "price_sheet", ("10-15", 2025)),
        ("gas", "distribution", 2024, "cap_notice", ("01-01", 2024)),
    ],
)
def test_a_duty_follows_the_law_of_its_year_and_the_networks_kind(
    ledger, sector, role, year, duty, expected
):
    ledger.record(registered(sector=sector, role=role))
    found = [
        (f"{d.due_on:%m-%d}", d.year)
        for d in ledger.deadlines(NET, year=year).deadlines
        if d.duty == duty
    ]
    assert found == ([expected] if expected else [])


def test_the_next_twelve_months_with_what_is_missing(ledger):
    ledger.record([registered(), decision(), approved(2024, 1)])
    with freeze_time("2025-07-01"):
        by_duty = {deadline.duty: deadline for deadline in ledger.deadlines().deadlines}
    assert (by_duty["account_application"].done, by_duty["account_application"].missing) == (
        True,
        [],
    )
    assert "capital_surcharge_approved" in str(by_duty["price_sheet"].missing)
    assert (
        "investments_reported is recorded for 2022, 2023"
        in by_duty["surcharge_application"].missing[0]
    )


def test_an_unpaid_instalment_stays_until_it_is_paid(demo):
    listed = demo.deadlines("uenb-sued", as_of="2026-12-01").deadlines
    instalments = [
        (str(d.due_on), str(d.amount)) for d in listed if d.of.startswith("uenb-sued/uenb-ost")
    ]
    # Twelfths of 47,465,694.10.
    assert instalments == [
        ("2026-11-15", "3955474.51"),
        ("2026-12-15", "3955474.51"),
        ("2027-01-15", "3955474.49"),
    ]
    assert "equalisation_forecast_agreed" in next(d for d in listed if d.of == "1").missing[0]


def test_each_entry_of_the_calendar_has_its_own_lasting_id(cli, demo_location):
    def ids(day):
        feed = cli("deadlines", "--ical", "--year", 2026, "--as-of", day, "--db", demo_location).out
        found = (str(entry["uid"]) for entry in Calendar.from_ical(feed).walk("VEVENT"))
        # The real networks are archived between the two days.
        return [each for each in found if not each.startswith(("elmshorn", "velten"))]

    early = ids("2026-01-01")
    assert len(set(early)) == len(early) > 4 * 12
    assert ids("2026-10-01") == early


def test_a_calendar_without_deadlines_is_still_valid(empty, location, cli):
    """RFC 5545, section 3.6, requires at least one component."""
    feed = Calendar.from_ical(cli("deadlines", "--ical", "--db", location).out)
    (zone,) = feed.subcomponents
    assert (zone.name, zone["tzid"], feed.walk("VEVENT")) == ("VTIMEZONE", "Europe/Berlin", [])
    assert {"DTSTART", "TZOFFSETFROM", "TZOFFSETTO"} <= zone.subcomponents[0].keys()


def test_agreeing_a_forecast_keeps_the_calendar_s_ids(cli, demo, demo_location):
    (agreed,) = (
        each
        for each in demo.events(type="equalisation_forecast_agreed").events
        if each.data["year"] == 2024
    )

    def feed(position):
        words = "deadlines", "--ical", "--year", 2024, "--position", position
        entries = Calendar.from_ical(cli(*words, "--db", demo_location).out).walk("VEVENT")
        return {str(e["uid"]): str(e["summary"]) for e in entries if "instalment/2024" in e["uid"]}

    before, after = feed(agreed.position - 1), feed(agreed.position)
    assert before.keys() == after.keys()
    assert before != after


def test_duties_for_period_5_say_that_they_are_assumed_and_a_note_says_where_they_end(ledger):
    ledger.record(registered(sector="gas"))
    answer = ledger.deadlines(NET, year=2027)
    assert {d.year for d in answer.deadlines if d.assumption} == {2028}
    assert {d.year for d in answer.deadlines if not d.assumption} == {2026, 2027}
    assert not answer.notes
    assert noted(ledger.deadlines(NET, year=2031), "after 2032")
    later = ledger.deadlines(NET, year=2040)
    assert later.deadlines == [] and noted(later, "after 2032", NET)


def test_measures_are_notified_while_they_run_and_once_more(ledger):
    measure = event("investment_measure_approved", measure="M", first_year=2026, last_year=2028)
    ledger.record([registered(role="transmission"), measure])
    listed = (d for year in range(2024, 2032) for d in ledger.deadlines(NET, year=year).deadlines)
    assert [d.year for d in listed if d.duty == "measure_notice"] == [2026, 2027, 2028, 2029]
    assert noted(ledger.deadlines(NET, year=2029), "equalisation after 2028")
