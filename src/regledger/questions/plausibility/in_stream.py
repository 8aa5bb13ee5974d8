"""Warnings on an entry by itself, or beside the other entries of its stream."""

from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from functools import reduce

from regledger import events
from regledger.events.base import EVENT_TYPES
from regledger.figures import EXACT, trimmed
from regledger.law.cost_items import ITEMS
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
    yield from _of_the_wrong_sign(entry, what)
    yield from _beside_a_final_sheet(entry, facts, what)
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


def _of_the_wrong_sign(entry: Entry, what: Text) -> Iterator[Sentence]:
    """Doubts a revenue that is positive, and upstream costs that are negative."""
    amounts: Mapping[str, Decimal] = {}
    if isinstance(entry.fact, events.NonControllableCostReported):
        amounts = {entry.fact.item: entry.fact.amount}
    elif isinstance(entry.fact, events.CapDetermined):
        amounts = entry.fact.non_controllable
    for name, amount in amounts.items():
        if name in ITEMS and ITEMS[name].is_revenue and amount > 0:
            yield say(
                "{what}: {name:name} is a revenue, and is entered as a negative amount.",
                what=what,
                name=name,
            )
        elif name == "upstream_network" and amount < 0:
            yield say("{what}: a cost is entered as a positive amount.", what=what)


def _beside_a_final_sheet(entry: Entry, facts: Facts, what: Text) -> Iterator[Sentence]:
    """Warns that a final sheet takes the place of another final one with other prices."""

    def prices(sheet: Entry) -> dict[str, object]:
        return {name: value for name, value in sheet.data.items() if name != "valid_from"}

    if not (isinstance(entry.fact, events.PriceSheetPublished) and entry.fact.status == "final"):
        return
    for other in facts.with_superseded(events.PriceSheetPublished):
        if other.about[:2] == entry.about[:2] and prices(other) != prices(entry):
            yield say(
                "{what}: the year already has a final sheet of {day}, with other prices. The new "
                "prices take their place from their first day on.",
                what=what,
                day=date.fromisoformat(other.occurred_on),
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
