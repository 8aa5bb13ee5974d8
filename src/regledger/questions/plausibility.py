"""A preview's plausibility warnings, on events that are valid but likely not what was meant."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from functools import reduce
from itertools import islice, pairwise
from typing import Any

from regledger import events
from regledger.answers.log import PrintedCap
from regledger.calculations.account.totals import account_years
from regledger.calculations.account.years import account_of
from regledger.calculations.cap.adjusted import all_caps, cap_of
from regledger.calculations.closing.statement import worked_out
from regledger.calculations.decision.determined import determined_by_formula
from regledger.calculations.sheets_in_force import Span
from regledger.calculations.transfers.holder import Holder
from regledger.calculations.view import View
from regledger.calculations.without_effect import (
    account_events_without_effect,
    cap_events_without_effect,
)
from regledger.errors import Unanswerable
from regledger.events.base import EVENT_TYPES, SHARED_STREAMS, title_of
from regledger.events.labels import words
from regledger.figures import EXACT, Kind, Note, sentences, trimmed
from regledger.law import periods
from regledger.law.cost_items import is_of_sector
from regledger.projections.entries import Entry, unless_default
from regledger.projections.facts import Facts
from regledger.questions import doubts, joint_doubts
from regledger.questions.sheets import revenue_check
from regledger.words import Sentence, Text, folded, listed, say

MOST_WARNINGS, _MOST_NETWORKS, _MOST_DECISIONS, _MOST_SWAPS = 20, 10, 3, 300
# How far a computed cap may lie from the printed one. A decision prints whole euros, and its
# efficiency to two decimals in percent.
_EUROS, _SHARE, _SHARE_IN_PERIOD_5 = Decimal(5), Decimal("0.00001"), Decimal("0.01")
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


def warnings(before: View, after: View) -> list[Sentence]:
    """Returns the first warnings on the events that are assumed in `after`."""
    assumed = after.point.assumed
    names = list(dict.fromkeys(entry.row.stream for entry in assumed))[:_MOST_NETWORKS]

    def found() -> Iterator[Sentence]:
        for entry, facts in _decisions(after):
            yield from _against_printed(after, entry, facts)
        for name in names:
            facts = after.facts(name)
            network = after.find_network(name) if name not in SHARED_STREAMS else None
            for entry in (each for each in assumed if each.row.stream == name):
                yield from _too_early(entry)
                yield from _far_off(entry, facts)
                yield from _unlike_its_annuities(entry)
                yield from _without_planned_groups(entry, facts)
                yield from joint_doubts.on(entry, before, after, _title(entry))
                if network:
                    yield from _of_other_sector(entry, network.kind.sector)
                    yield from _far_from_cap(entry, network)
                    yield from _large_quality_element(entry, network)
                    yield from doubts.on(entry, network, _title(entry))
                    yield from _above_cap(entry, network)
                    yield from _closed_too_soon(entry, network)
            if network:
                yield from sentences(_idle(after, name) - _idle(before, name))

    return list(islice(dict.fromkeys(islice(found(), 10 * MOST_WARNINGS)), MOST_WARNINGS))


def _idle(view: View, name: str) -> set[Note]:
    """Returns a network's notes on events that have no effect."""
    notes: list[Note] = []
    with suppress(Unanswerable):
        if network := view.find_network(name):
            notes += [*cap_events_without_effect(network), *account_events_without_effect(network)]
            notes += (note for each in all_caps(network).values() for note in each.cap.notes)
            for figures in (account_of(network, year) for year in account_years(network)):
                notes += [*figures.notes, *(figures.balance.notes if figures.balance else ())]
    return {note for note in notes if note.wording.kind is Kind.NO_EFFECT}


def _title(entry: Entry) -> Text:
    name = title_of(EVENT_TYPES[entry.type])
    return words(name, "·", *(str(each) for each in entry.about if each))


def _is_far_or_opposite(one: Decimal, other: Decimal, factor: Decimal) -> bool:
    """Says whether two figures, neither of them 0, differ in sign or by more than the factor."""
    is_opposite = bool(one and other) and one.is_signed() != other.is_signed()
    return is_opposite or doubts.is_far(one, other, factor)


def _too_early(entry: Entry) -> Iterator[Sentence]:
    if entry.is_early:
        yield say(
            "{what} is dated before its time is over, so it counts only as an estimate. Check the "
            "year and the date.",
            what=_title(entry),
        )


def _far_off(entry: Entry, facts: Facts) -> Iterator[Sentence]:
    if entry.type not in _USUAL:
        return
    model, (field, factor) = EVENT_TYPES[entry.type], _USUAL[entry.type]
    last = facts.one(model, *map((entry.data | {"year": entry.data["year"] - 1}).get, model.about))
    now, then = (Decimal(each.data[field]) if each else Decimal(0) for each in (entry, last))
    is_gone = bool(then) and not now and model in _NEVER_NOTHING
    if is_gone or _is_far_or_opposite(now, then, factor):
        unit = " %" if field == "rate" else ""
        now, then = (trimmed(EXACT.scaleb(each, 2)) if unit else each for each in (now, then))
        yield say(
            "{what}: {now:,}{unit} is far from last year's {then:,}{unit}.",
            what=_title(entry),
            now=now,
            then=then,
            unit=unit,
        )


def _unlike_its_annuities(entry: Entry) -> Iterator[Sentence]:
    approval = entry.fact
    if isinstance(approval, events.AccountBalanceApproved) and approval.annuities:
        released = reduce(EXACT.add, approval.annuities.values())
        if _is_far_or_opposite(balance := approval.balance, released, Decimal("1.15")):
            yield say(
                "{what}: the annuities add up to {released:,} and go into the caps, but "
                "the balance is {balance:,}.",
                what=_title(entry),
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


def _far_from_cap(entry: Entry, network: Holder) -> Iterator[Sentence]:
    report, capped = entry.fact, None
    if not isinstance(report, events.RevenueReported):
        return
    with suppress(Unanswerable):
        capped = cap_of(network, report.year)
    if not capped or network.kind.is_in_pool or network.has_transfers:
        return
    revenue, cap = report.amount, capped.cap.value
    if _is_far_or_opposite(revenue, cap, Decimal("1.25")):
        yield say(
            "{what}: {revenue:,} is far from the cap of {cap:,}.",
            what=_title(entry),
            revenue=revenue,
            cap=cap,
        )


def _large_quality_element(entry: Entry, network: Holder) -> Iterator[Sentence]:
    """Warns of a quality element above a tenth of the cap. Last year's says little about it."""
    if not isinstance(entry.fact, events.QualityElementSet):
        return
    with suppress(Unanswerable):
        amount, capped = entry.fact.amount, cap_of(network, entry.fact.year)
        if capped and EXACT.multiply(amount.copy_abs(), 10) > capped.cap.value:
            yield say(
                "{what}: {amount:,} is more than a tenth of the cap.",
                what=_title(entry),
                amount=amount,
            )


def _above_cap(entry: Entry, network: Holder) -> Iterator[Sentence]:
    """Warns of a price sheet that would earn more than the cap."""
    if entry.type == events.PriceSheetPublished.type:
        notes = revenue_check(network, Span.alone(entry))[1]  # type: ignore[arg-type]
        yield from sentences(note for note in notes if note.wording.kind is Kind.DOUBTFUL)


def _closed_too_soon(entry: Entry, network: Holder) -> Iterator[Sentence]:
    """Warns of what a year's statement lacks, since closing fixes its amounts."""
    if isinstance(entry.fact, events.YearClosed):
        with suppress(Unanswerable):
            statement = worked_out(network, entry.fact.year)
            notes = [*statement.notes, *statement.whole.provision.notes]
            yield from sentences(note for note in notes if note.wording.kind <= Kind.MISSING)


def _of_other_sector(entry: Entry, sector: periods.Sector) -> Iterator[Sentence]:
    data = entry.data
    named = [data.get("item"), data.get("kind") if "basis" in data else None]
    if entry.type == events.CapDetermined.type:
        named += [*data["non_controllable"], *data.get("volatile_costs", ())]
    for name in (name for name in named if name and not is_of_sector(name, sector)):
        yield say(
            "{name:name} is unusual for {sector:name}. It counts all the same.",
            name=name,
            sector=sector,
        )


def _decisions(view: View) -> Iterator[tuple[Entry, Facts]]:
    found = (e for e in view.point.assumed if e.type == events.CapDetermined.type)
    for entry in islice((e for e in found if "printed_caps" in e.data), _MOST_DECISIONS):
        yield entry, view.facts(entry.row.stream)


def _compared(view: View, entry: Entry, facts: Facts, data: Mapping[str, Any]) -> list[PrintedCap]:
    """Returns each printed cap beside the computed one, as if `data` were the only decision."""
    name, others = entry.row.stream, (e for e in facts.entries if e.type != entry.type)
    changed = {name: Facts([*others, Entry(entry.row, dict(data))])}
    rows = []
    with suppress(Unanswerable):
        network = View(view.point, facts=changed).network(name)
        for year, text in sorted(data["printed_caps"].items()):
            printed, ours = Decimal(text), determined_by_formula(network, int(year)).value
            rows.append(
                PrintedCap(
                    network=name,
                    year=year,
                    printed=printed,
                    computed=ours,
                    deviation=EXACT.subtract(ours, printed),
                )
            )
    return rows


def printed_caps(view: View) -> list[PrintedCap]:
    return [row for e, facts in _decisions(view) for row in _compared(view, e, facts, e.data)]


def is_off(deviation: Decimal, printed: Decimal, period: int = 0) -> bool:
    """Says whether a computed cap deviates from the printed one by more than rounding explains.

    The formula of period 5 is our own assumption, so only a large deviation means anything there.
    """
    share = _SHARE_IN_PERIOD_5 if period == periods.LAST_PERIOD else _SHARE
    return deviation.copy_abs() > max(_EUROS, EXACT.multiply(printed, share))


def _deviating(rows: list[PrintedCap], period: int = 0) -> list[PrintedCap]:
    return [row for row in rows if is_off(row.deviation, row.printed, period)]


def _swapped(text: str) -> Iterator[str]:
    places = [n for n, each in enumerate(text) if each.isdigit()]
    for first, second in pairwise(places):
        if text[first] != text[second]:
            digits = list(text)
            digits[first], digits[second] = digits[second], digits[first]
            yield "".join(digits)


def _candidates(data: Mapping[str, Any]) -> Iterator[tuple[str, str, str, dict[str, Any]]]:
    """Yields each version of a decision in which two neighbouring digits are exchanged.

    Each comes as the field, the number as typed, the changed number, and the changed data.
    """
    for field in ("total_costs", "efficiency", "capital_costs", "efficiency_bonus"):
        for text in _swapped(data.get(field, "")):
            yield field, data[field], text, {**data, field: text}
    for field in ("printed_caps", "capital_cost_deduction", "non_controllable"):
        for key, typed in data.get(field, {}).items():
            for text in _swapped(typed):
                yield f"{field}.{key}", typed, text, {**data, field: data[field] | {key: text}}


def _against_printed(view: View, entry: Entry, facts: Facts) -> Iterator[Sentence]:
    rows = _compared(view, entry, facts, entry.data)
    if not (off := _deviating(rows, entry.data["period"])):
        return
    worst = max(off, key=lambda row: row.deviation.copy_abs())
    yield say(
        "The decision's figures do not give the caps that it prints: {year} differs by {amount:,} "
        "euros. Check the entries.",
        year=worst.year,
        amount=worst.deviation.copy_abs(),
    )
    for field, typed, meant, data in islice(_candidates(entry.data), _MOST_SWAPS):
        one = {str(worst.year): data["printed_caps"][str(worst.year)]}
        is_likely = not _deviating(_compared(view, entry, facts, data | {"printed_caps": one}))
        if is_likely and not _deviating(_compared(view, entry, facts, data)):
            scale, unit = (2, " %") if field == "efficiency" else (0, "")
            old, new = (EXACT.scaleb(Decimal(each), scale) for each in (typed, meant))
            yield say(
                "A transposed digit? With {new:,f}{unit} in place of {old:,f}{unit} for "
                "{field:name}, all years agree.",
                field=field,
                old=old,
                new=new,
                unit=unit,
            )
