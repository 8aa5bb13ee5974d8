"""Charts as geometry, for a page or a document. Only pixels are floats, and never labels."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from regledger import answers
from regledger.answers.prices import PriceList
from regledger.figures.addresses import Address
from regledger.law.outlook import MONTH_NAMES
from regledger.questions.table import Ref
from regledger.reports.model import Words
from regledger.reports.network import cap_terms
from regledger.reports.phrases import cite
from regledger.reports.plan import name_of
from regledger.words import in_context

_WIDTH, _HEIGHT, _LEFT, _TOP, _BOTTOM = 960, 300, 56, 26, 26
_WIDEST_BAR = 56
_COLOURS = 9
# A negative value smaller than this share of the highest one hangs under the axis, and gets no tick
# of its own.
_OVERHANG = 0.03
_MOST_STEPS = 10


class Piece(NamedTuple):
    start: Decimal
    end: Decimal
    colour: str
    title: str
    ref: Ref | None = None


class Column(NamedTuple):
    label: str
    pieces: Sequence[Piece]
    # This value is drawn as a line across the bar.
    mark: Decimal | None = None
    caption: str = ""


@dataclass
class Chart:
    title: str
    unit: str
    legend: Mapping[str, str]
    columns: Sequence[Column]
    ticks: list[tuple[Decimal, str]] = field(default_factory=list)
    width: int = _WIDTH
    height: int = _HEIGHT
    left: int = _LEFT
    # The dashed lines, keyed by their colour. Each has one value for each column.
    lines: Mapping[str, Sequence[Decimal | None]] = field(default_factory=dict)
    line_unit: str = "€"
    # The columns' labels are words, which stand at a slant. The picture grows for them.
    is_slanted: bool = False

    @property
    def bar(self) -> float:
        return round(min(_WIDEST_BAR, 0.68 * (_WIDTH - _LEFT) / len(self.columns)), 1)

    def x(self, index: int) -> float:
        return round(_LEFT + (index + 0.5) * (_WIDTH - _LEFT) / len(self.columns), 1)

    def y(self, value: Decimal) -> float:
        low, high = self.ticks[0][0], self.ticks[-1][0]
        share = min(float((high - value) / (high - low)), 1 if low else 1 + _OVERHANG)
        return round(_TOP + share * (_HEIGHT - _TOP - _BOTTOM), 1)


def _chart(
    title: str,
    legend: Mapping[str, str],
    columns: Sequence[Column],
    levels: Sequence[Decimal],
    w: Words,
) -> Chart:
    """Returns a chart whose axis has round ticks that span `levels`."""
    low, high = min(levels), max(levels)
    low = Decimal(0) if 0 < -float(low) < _OVERHANG * float(high) else low
    rough = (high - low or Decimal(100)) / 5
    step = next(s for m in (1, 2, 5, 10) if (s := Decimal(m).scaleb(rough.adjusted())) >= rough)
    first, last = (
        int((low / step).to_integral_value("ROUND_FLOOR")),
        int((high / step).to_integral_value("ROUND_CEILING")),
    )
    power = 6 if max(high, -low) >= 2_000_000 else 3 if max(high, -low) >= 2000 else 0
    unit = {6: w("million €"), 3: w("thousand €"), 0: "€"}[power]
    ticks = [
        (n * step, w.number((n * step).scaleb(-power)))
        for n in range(first, max(last, first + 1) + 1)
    ]
    return Chart(title, unit, legend, columns, ticks)


def _stacked(
    title: str,
    parts: Mapping[int, Mapping[str, Decimal]],
    marks: Mapping[int, Decimal],
    mark_name: str,
    name_of: Callable[[str], str],
    ref_of: Callable[[str, int], Ref],
    w: Words,
) -> Chart:
    series = list(dict.fromkeys(name for values in parts.values() for name in values))
    used = [name for name in series if any(values.get(name) for values in parts.values())]
    colours = {name: f"c{number % _COLOURS}" for number, name in enumerate(used)}
    columns, levels = [], [Decimal(0), *marks.values()]
    for year, values in parts.items():
        tops, pieces = {True: Decimal(0), False: Decimal(0)}, []
        for name, value in values.items():
            if value:
                start = tops[value > 0]
                tops[value > 0] += value
                tip = f"{year} · {name_of(name)}: {w.number(value)} €"
                pieces.append(Piece(start, start + value, colours[name], tip, ref_of(name, year)))
        levels += tops.values()
        columns.append(Column(str(year), pieces, marks[year]))
    legend = {name_of(name): colours[name] for name in used} | {mark_name: "mark"}
    return _chart(title, legend, columns, levels, w)


def caps(answer: answers.Caps, w: Words) -> Chart:
    names = cap_terms()
    return _stacked(
        w("The caps by term"),
        {row.year: {name: getattr(row.terms, name) for name in names} for row in answer.years},
        {row.year: row.cap for row in answer.years},
        w.title("cap"),
        w.title,
        lambda name, year: Ref(Address(name, year)),
        w,
    )


def account(answer: answers.Account, w: Words) -> Chart | None:
    if not answer.totals:
        return None
    return _stacked(
        w("What each account year holds at 31 December"),
        {
            row.year: {str(year): held for year, held in row.vintages.items()}
            for row in answer.totals
        },
        {row.year: row.total for row in answer.totals},
        w(in_context("chart", "Total")),
        str,
        lambda _, year: Ref(Address("total", year)),
        w,
    )


def plans(answer: answers.Plans, w: Words) -> Chart:
    years = sorted({row.year for plan in answer.plans for row in plan.years})
    caps = [{row.year: row.cap for row in plan.years} for plan in answer.plans]
    colours = [f"c{number}" for number in (0, 6, 2, 4, 3, 7, 8, 5, 1)]
    legend = dict(zip((name_of(plan, w) for plan in answer.plans), colours, strict=False))
    levels = [cap for each in caps for cap in each.values()]
    title = w("Planned caps")
    chart = _chart(title, legend, [Column(str(year), []) for year in years], levels, w)
    chart.lines = {c: list(map(each.get, years)) for c, each in zip(colours, caps, strict=False)}
    return chart


def mean_prices(sheets: Mapping[str, PriceList], w: Words) -> Chart | None:
    """Draws what gas customers of many sizes pay for a kWh, with a line for each sheet."""
    curves = {name: sheet.mean_prices for name, sheet in sheets.items() if sheet.mean_prices}
    energies = sorted({energy for curve in curves.values() for energy in curve})
    if not energies:
        return None
    legend = dict(zip(curves, ("c0", "c6"), strict=False))
    columns = [Column(w.number(Decimal(energy // 1000)), []) for energy in energies]
    levels = [Decimal(0), *(price for curve in curves.values() for price in curve.values())]
    chart = _chart(w("The mean price by a customer's yearly MWh"), legend, columns, levels, w)
    chart.unit = chart.line_unit = "ct/kWh"
    chart.lines = {legend[name]: list(map(curves[name].get, energies)) for name in legend}
    return chart


def gas_prices(answer: PriceList, w: Words) -> Chart | None:
    return mean_prices({str(answer.year): answer}, w)


def waterfall(answer: answers.Changes, year: int, w: Words) -> Chart | None:
    """Draws a bar for each event that moved a cap. All but the ten largest share one bar."""
    steps = [
        (s.events[-1], m)
        for s in answer.steps
        for m in s.moves
        if (m.figure, m.year) == ("cap", year)
    ]
    if not steps:
        return None
    start, end = steps[0][1].before or Decimal(0), steps[-1][1].after or Decimal(0)
    largest = sorted(range(len(steps)), key=lambda n: -abs(steps[n][1].change))[:_MOST_STEPS]
    bars = [
        (str(e.position), cite(e, w), m.change) for n, (e, m) in enumerate(steps) if n in largest
    ]
    if rest := [move.change for n, (_, move) in enumerate(steps) if n not in largest]:
        others = w("{count} smaller changes", count=len(rest))
        bars.append(("…", others, sum(rest, Decimal(0))))
    steps_shown = [(n if n == "…" else f"{w('No.')} {n}", title, x) for n, title, x in bars]
    title = w("What moved the cap of {year}", year=year)
    return _waterfall(title, (w("Before"), start), steps_shown, (w("After"), end), w)


def bridge(answer: answers.Bridge, w: Words) -> Chart:
    steps = [
        (step.title, step.title, step.amount) for step in answer.steps if step.name != "rounding"
    ]
    ends = (str(answer.year - 1), answer.before), (str(answer.year), answer.after)
    chart = _waterfall(answer.title, ends[0], steps, ends[1], w)
    chart.is_slanted = True
    return chart


def _waterfall(
    title: str,
    start: tuple[str, Decimal],
    steps: Sequence[tuple[str, str, Decimal]],
    end: tuple[str, Decimal],
    w: Words,
) -> Chart:
    """Draws the way between two labelled amounts. A step has a label, a tip and a change."""

    def whole(label: str, value: Decimal) -> Column:
        piece = Piece(Decimal(0), value, "c0", f"{label}: {w.number(value)} €")
        return Column(label, [piece], caption=w.number(round(value, 0)))

    columns, levels = [whole(*start)], [start[1]]
    for label, tip, change in steps:
        piece = Piece(levels[-1], levels[-1] + change, "up" if change > 0 else "down", tip)
        columns.append(Column(label, [piece], caption=w.number(round(change, 0), "change")))
        levels.append(piece.end)
    columns.append(whole(*end))
    # The axis is cut, or the steps would vanish beside the cap.
    floor = min(levels) - (max(levels) - min(levels)) / 4
    return _chart(title, {}, columns, [*levels, max(floor, min(Decimal(0), *levels))], w)


def outlook(answer: answers.Outlook, w: Words) -> Chart:
    """Draws each month as reported, or else as forecast, with a mark at its forecast."""
    columns, levels = [], [Decimal(0)]
    for each in answer.months:
        name, is_in = w(MONTH_NAMES[each.month]), each.reported is not None
        amount = each.forecast if each.reported is None else each.reported
        bar = Piece(Decimal(0), amount, "c0" if is_in else "c1", f"{name}: {w.number(amount)} €")
        columns.append(
            Column(name[:3], [bar] if is_in or not answer.is_complete else [], each.forecast)
        )
        levels += amount, each.forecast
    legend = {w("Reported"): "c0", w("Still to come"): "c1", w("Forecast"): "mark"}
    return _chart(w("The revenue against its forecast"), legend, columns, levels, w)
