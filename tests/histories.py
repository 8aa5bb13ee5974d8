"""Random histories of one network, for property tests."""

from datetime import date

from hypothesis import strategies as st

from support import approved, cost, decision, event, index, rate, revenue

days = st.dates(date(2009, 1, 1), date(2026, 1, 1)).map(date.isoformat)
years = st.integers(2009, 2027)
amounts = st.decimals(-99_999, 99_999, places=2)
rates = st.decimals("-0.01", "0.08", places=4)
items = st.sampled_from(["upstream_network", "contribution_release", "training"])

decisions = st.builds(
    decision,
    st.integers(1, 4),
    on=days,
    procedure=st.sampled_from(["regular", "simplified"]),
    efficiency=st.decimals("0.6", "1", places=4),
    non_controllable=st.dictionaries(items, amounts),
)
single_events = st.one_of(
    decisions,
    st.builds(revenue, years, st.decimals(800_000, 1_200_000, places=2), on=days),
    st.builds(cost, years, items, st.sampled_from(["planned", "actual"]), amounts, on=days),
    st.builds(approved, years, amounts, on=days),
    st.builds(rate, years, rates, on=days),
    st.builds(index, st.integers(2006, 2026), st.decimals(95, 130, places=1), on=days),
    st.builds(
        event,
        st.sampled_from(
            ["quality_element_set", "capital_surcharge_approved", "capital_surcharge_settled"]
        ),
        on=days,
        year=years,
        amount=amounts,
    ),
)


def subject_and_day(draft):
    about = (draft["data"].get(name) for name in ("period", "year", "item", "basis"))
    return draft["type"], draft["occurred_on"], *about


@st.composite
def histories(draw):
    """Keyed events, some of them retracted. No two are about the same thing and day."""
    drafts = draw(st.lists(single_events, min_size=15, max_size=40, unique_by=subject_and_day))
    first = [decision(period, on="2008-06-01") for period in (1, 2, 3, 4)]
    events = [{**draft, "key": f"k{n}"} for n, draft in enumerate(drafts)]
    for target in draw(st.lists(st.sampled_from(events), max_size=4)):
        events.append(event("event_retracted", target["stream"], key=target["key"], reason="Wrong"))
    return first + events
