"""Warnings on an entry by itself, or beside the other entries of its stream."""

from collections.abc import Iterator
from decimal import Decimal
from functools import reduce

from regledger import events
from regledger.events.base import EVENT_TYPES
from regledger.figures import EXACT, trimmed
from regledger.projections.entries import Entry, unless_default
from regledger.projections.facts import Facts
from regledger.questions.plausibility.sizes import is_far_or_opposite
from regledger.words import Sentence, Text, folded, listed, say

# For each type of event: the field to compare with last year's, and the factor by which the two may
# differ without a warning.
_USUAL = {
    model.type: (field, Decimal(factor))
    for model, field, factor in (
        (events.RevenueReported, "amount", "1.5"),
        (events.NonControllableCostReported, "amount", "3"),
        (events.VolatileCostReported, "amount", "3"),
        (events.CapitalSurchargeApproved, "amount", "5"),
        (events.CapitalSurchargeSettled, "amount", "5"),
        (events.TransformationElementSet, "amount", "3"),
        (events.PriceIndexPublished, "value", "1.15"),
        (events.AccountRatePublished, "rate", "4"),
    )
}
# These rarely fall to 0 from one year to the next.
_NEVER_NOTHING = (events.NonControllableCostReported, events.VolatileCostReported)


def on(entry: Entry, facts: Facts, what: Text) -> Iterator[Sentence]:
    yield from _too_early(entry, what)
    yield from _far_off(entry, facts, what)
    yield from _unlike_its_annuities(entry, what)
    yield from _without_planned_groups(entry, facts)


def _too_early(entry: Entry, what: Text) -> Iterator[Sentence]:
    if entry.is_early:
        yield say(
            "{what} is dated before its time is over, so it counts only as an estimate. Check the "
            "year and the date.",
            what=what,
        )


def _far_off(entry: Entry, facts: Facts, what: Text) -> Iterator[Sentence]:
    if entry.type not in _USUAL:
        return
    model, (field, factor) = EVENT_TYPES[entry.type], _USUAL[entry.type]
    last = facts.one(model, *map((entry.data | {"year": entry.data["year"] - 1}).get, model.about))
    now, then = (Decimal(each.data[field]) if each else Decimal(0) for each in (entry, last))
    is_gone = bool(then) and not now and model in _NEVER_NOTHING
    if is_gone or is_far_or_opposite(now, then, factor):
        unit = " %" if field == "rate" else ""
        now, then = (trimmed(EXACT.scaleb(each, 2)) if unit else each for each in (now, then))
        yield say(
            "{what}: {now:,}{unit} is far from last year's {then:,}{unit}.",
            what=what,
            now=now,
            then=then,
            unit=unit,
        )


def _unlike_its_annuities(entry: Entry, what: Text) -> Iterator[Sentence]:
    approval = entry.fact
    if isinstance(approval, events.AccountBalanceApproved) and approval.annuities:
        released = reduce(EXACT.add, approval.annuities.values())
        if is_far_or_opposite(balance := approval.balance, released, Decimal("1.15")):
            yield say(
                "{what}: the annuities add up to {released:,} and go into the caps, but "
                "the balance is {balance:,}.",
                what=what,
                released=released,
                balance=balance,
            )


def _without_planned_groups(entry: Entry, facts: Facts) -> Iterator[Sentence]:
    report = entry.fact
    if not isinstance(report, events.InvestmentsReported) or report.basis != "actual":
        return
    about = report.year, "planned", report.owner, unless_default(report.scope)
    if plan := facts.find(events.InvestmentsReported, *about):
        actual = {folded(asset.group) for asset in report.assets}
        gone = {asset.group for asset in plan.assets if folded(asset.group) not in actual}
        names: list[str | Text] = [*sorted(gone)[:10]]
        if plan.contributions and not report.contributions:
            names.append(Text("contributions"))
        if names:
            yield say(
                "The actual investments of {year} replace the whole plan, and lack: {names}.",
                year=report.year,
                names=listed(names),
            )
