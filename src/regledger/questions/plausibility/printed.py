"""Holds the caps that a decision prints against those that its other figures give."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from itertools import islice, pairwise
from typing import Any

from regledger import events
from regledger.answers.log import PrintedCap
from regledger.calculations.decision.determined import determined_by_formula
from regledger.calculations.view import View
from regledger.errors import Unanswerable
from regledger.figures import EXACT
from regledger.law import periods
from regledger.projections.entries import Entry
from regledger.projections.facts import Facts
from regledger.words import Sentence, say

_MOST_DECISIONS, _MOST_SWAPS = 3, 300
# How far a computed cap may lie from the printed one. A decision prints whole euros, and its
# efficiency to two decimals in percent.
_EUROS, _SHARE, _SHARE_IN_PERIOD_5 = Decimal(5), Decimal("0.00001"), Decimal("0.01")


def on_decisions(view: View) -> Iterator[Sentence]:
    for entry, facts in _decisions(view):
        yield from _against_printed(view, entry, facts)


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
