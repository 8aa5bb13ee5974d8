"""Warnings on a step of a procedure that does not fit the steps before it."""

from collections.abc import Iterator
from datetime import date

from regledger import events
from regledger.calculations.procedures import claims
from regledger.calculations.procedures.status import procedure_of
from regledger.calculations.transfers.holder import Holder
from regledger.projections.entries import Entry
from regledger.questions.plausibility.sizes import is_far
from regledger.words import Sentence, Text, say

_DUTY_OF = {model.type: duty for duty, (model, _) in claims.DECISIONS.items()}
# By this factor a draft or a decision may differ from its application.
_GRANTED = 3


def on(entry: Entry, network: Holder, what: Text) -> Iterator[Sentence]:
    yield from _far_from_application(entry, network, what)
    yield from _days_out_of_order(entry, network, what)
    yield from _more_in_dispute_than_cut(entry, network, what)


def _far_from_application(entry: Entry, network: Holder, what: Text) -> Iterator[Sentence]:
    step, year = entry.fact, entry.data.get("year")
    draft = step if isinstance(step, events.HearingReceived) else None
    duty = draft.duty if draft else _DUTY_OF.get(entry.type)
    if not (duty and year) or duty == "hardship":
        return
    applied, decided = claims.application(network, duty, year), claims.decided(network, duty, year)
    granted = draft.amount if draft else decided and decided.value
    if applied and granted and is_far(granted, applied.amount.value, _GRANTED):
        yield say(
            "{what}: {decided:,} is far from the {applied:,} that were applied for.",
            what=what,
            decided=granted,
            applied=applied.amount.value,
        )


def _days_out_of_order(entry: Entry, network: Holder, what: Text) -> Iterator[Sentence]:
    step, day = entry.fact, date.fromisoformat(entry.occurred_on)
    if isinstance(step, events.HearingReceived) and step.reply_by and step.reply_by < day:
        yield say("{what}: the time to reply ends before the hearing's own day.", what=what)
    if isinstance(step, events.DecisionServed | events.AppealLodged):
        decided_on = procedure_of(network, step.duty, step.year).decided_on
        if decided_on and day < decided_on:
            yield say(
                "{what} is dated before the decision of {day}. Check both dates.",
                what=what,
                day=decided_on,
            )


def _more_in_dispute_than_cut(entry: Entry, network: Holder, what: Text) -> Iterator[Sentence]:
    if isinstance(appeal := entry.fact, events.AppealLodged):
        cut = procedure_of(network, appeal.duty, appeal.year).cut
        # An amount in dispute may be rounded to whole euros.
        if cut and cut.value > 0 and appeal.amount > cut.value + 1:
            yield say(
                "{what}: {amount:,} is more than the cut of {cut:,}.",
                what=what,
                amount=appeal.amount,
                cut=cut.value,
            )
