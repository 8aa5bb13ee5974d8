"""A file's control totals, and what it replaces."""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal

from regledger.answers.log import ControlSum, ControlTotals, LoadTotals, Replacement
from regledger.figures import rounded, trimmed
from regledger.questions.table import Number, Row, Style, Table
from regledger.reports.model import Words
from regledger.reports.phrases import unit_name


def _number(value: Decimal, unit: str, style: Style = "plain") -> Number:
    if unit == "fraction":
        return Number(value, "fraction")
    is_in_cents = unit == "€" and value == rounded(value)
    return Number(rounded(value) if is_in_cents else trimmed(rounded(value, 6)), style)


def _load(load: LoadTotals, w: Words) -> Iterator[Row]:
    def moment(at: datetime) -> str:
        return f"{w.cell(at.date())} {at:%H:%M}"

    intervals = w("Hours") if load.hours else w("Quarter-hours")
    period = f"{intervals} {moment(load.start)} – {moment(load.end)}"
    yield Row([period, _number(Decimal(load.hours or load.quarter_hours), ""), "", None])
    peak = w("Peak, from {time}", time=moment(load.peak_from))
    yield Row([peak, _number(load.peak, "kW"), "kW", None])
    yield Row([w("Energy"), _number(load.energy, "kWh"), "kWh", None])


def _sum(each: ControlSum, names_sheet: bool, w: Words) -> Row:
    name = f"{each.sheet}: {each.column}" if names_sheet else each.column
    written = _number(each.as_written, "") if each.as_written != each.sum else None
    label = f"{w('Sum')} {name}"
    return Row([label, _number(each.sum, each.unit), unit_name(each.unit, w), written])


def _replaced(each: Replacement) -> Row:
    before, after = (_number(value, each.unit) for value in (each.before, each.after))
    return Row([each.event, each.field, before, after, _number(each.change, each.unit, "change")])


def tables(control: ControlTotals | None, w: Words) -> Iterator[Table]:
    if not control:
        return
    counts = {
        w("Rows read"): control.rows_read,
        w("Rows left out"): control.rows_left_out,
    }
    names_sheets = len({each.sheet for each in control.sums}) > 1
    rows = [Row([name, _number(Decimal(n), ""), "", None]) for name, n in counts.items()]
    rows += (_sum(each, names_sheets, w) for each in control.sums)
    rows += _load(control.load, w) if control.load else ()
    head = w.headings("In the file | Value | Unit | As written")
    width = 4 if any(row.cells[3] for row in rows) else 3
    title = w("Control totals")
    yield Table(title, head[:width], [Row(row.cells[:width]) for row in rows])
    if control.replaced:
        head = w.headings("Event | Field | Before | After | Change")
        title = w("What the file replaces")
        yield Table(title, head, list(map(_replaced, control.replaced)))
