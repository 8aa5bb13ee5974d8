"""Warnings on what the transmission operators record together."""

from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal

from regledger import events
from regledger.calculations.view import View
from regledger.errors import Unanswerable
from regledger.events.base import POOL
from regledger.figures import constant, total
from regledger.projections.entries import Entry
from regledger.questions.plausibility.sizes import is_far
from regledger.words import Sentence, Text, formatted, listed, on_pages, say, verbatim

# By these factors the costs may differ from another year's, and a forecast from its cap basis.
_COSTS, _FORECAST = 3, 10


def on(entry: Entry, before: View, after: View, what: Text) -> Iterator[Sentence]:
    if entry.row.stream != POOL:
        return
    fact = entry.fact
    if isinstance(fact, events.CongestionCostsReported):
        yield from _odd_costs(fact, before, what)
    if isinstance(fact, events.EqualisationForecastAgreed):
        yield from _odd_forecasts(fact, what)
    if isinstance(fact, events.EqualisationForecastAgreed | events.CongestionSharesAgreed):
        yield from _left_out(fact, after, what)
    if isinstance(fact, events.EqualisationPaid):
        with suppress(Unanswerable):
            yield from _overpaid(fact, after, what)


def _costs(report: events.CongestionCostsReported) -> Decimal:
    amounts = report.items.values() if report.amount is None else [report.amount]
    return total(map(constant, amounts)).value


def _odd_costs(
    report: events.CongestionCostsReported, before: View, what: Text
) -> Iterator[Sentence]:
    """Holds the costs against those recorded for the same year, or else for the nearest."""
    known = (each.fact for each in before.facts(POOL).all(events.CongestionCostsReported))
    nearest = min(known, key=lambda each: (abs(each.year - report.year), each.year), default=None)
    if not nearest:
        return
    costs, other = _costs(report), _costs(nearest)
    if is_far(costs, other, _COSTS) or (other and not costs):
        yield say(
            "{what}: {costs:,} is far from the {other:,} that are recorded for {year}.",
            what=what,
            costs=costs,
            other=other,
            year=nearest.year,
        )


def _odd_forecasts(agreed: events.EqualisationForecastAgreed, what: Text) -> Iterator[Sentence]:
    for each in agreed.operators.values():
        revenue, cap = each.forecast_revenue, each.cap_basis
        if is_far(revenue, cap, _FORECAST) or not (revenue and cap):
            yield say(
                "{what}: {revenue:,} is far from the cap of {cap:,}.",
                what=what,
                revenue=revenue,
                cap=cap,
            )


def _left_out(
    agreed: events.EqualisationForecastAgreed | events.CongestionSharesAgreed,
    after: View,
    what: Text,
) -> Iterator[Sentence]:
    """Names the operators that the latest earlier year has, and this one lacks."""
    earlier = after.facts(POOL).chosen_for(type(agreed), agreed.year - 1)
    named = {name for _, name in agreed.operators_named()}
    lacking = (
        [name for _, name in earlier.operators_named() if name not in named] if earlier else []
    )
    if lacking:
        yield say(
            "{what} does not name {names}.",
            what=what,
            names=listed(name_of(each, after) for each in lacking),
        )


def name_of(operator: str, view: View) -> Sentence:
    """Returns an operator's id, which a page replaces by its name if the reader may see that."""
    registered = view.facts(operator).find(events.NetworkRegistered)
    return on_pages(verbatim(operator), formatted(registered.name if registered else operator))


def _overpaid(payment: events.EqualisationPaid, after: View, what: Text) -> Iterator[Sentence]:
    pair = payment.payer, payment.payee
    instalments = after.pool.equalisation(payment.year).instalments.get(pair, {})
    due = instalments[payment.month].value if payment.month in instalments else Decimal(0)
    paid = after.pool.paid(payment.year, pair, payment.month).value
    if paid > due:
        yield say(
            "{what}: with it {paid:,} are paid, but the instalment is {due:,}. Check the amount, "
            "the payer and the payee.",
            what=what,
            paid=paid,
            due=due,
        )
