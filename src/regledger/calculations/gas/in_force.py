"""What a year's gas price sheets earn and cost, each for the days on which it holds."""

from collections.abc import Iterator, Sequence
from datetime import date

from regledger import events
from regledger.calculations.gas.sales import Sales, Time
from regledger.calculations.gas.sheet import Bill, GasSheet
from regledger.calculations.sheets_in_force import Span, days_in_force
from regledger.errors import Unanswerable
from regledger.figures import Figure, Note, constant, tag, total


def sheet_of(span: Span) -> GasSheet:
    return GasSheet.published(span.entry.fact, span.since)


def _by_time(
    spans: Sequence[Span], period: tuple[date, date] | None, notes: list[Note]
) -> Iterator[tuple[Span, Time | None]]:
    """Yields each sheet that holds in a period with its share of it, or None if that is a year."""
    year_days = (spans[-1].last - spans[0].first).days + 1
    days = days_in_force(spans, period, notes)
    for span, count in days.items():
        shares = Time(constant(count) / year_days, constant(count) / sum(days.values()))
        yield span, None if count == year_days else shares


def _zone_limits(span: Span) -> tuple[object, ...]:
    stated = span.entry.fact
    return tuple(
        zone.up_to for zones in (stated.energy_zones, stated.capacity_zones) for zone in zones
    )


def revenue_by_source(
    report: events.SalesReported,
    spans: Sequence[Span],
    period: tuple[date, date] | None,
    of: str,
    notes: list[Note],
) -> dict[str, Figure]:
    found: dict[str, list[Figure]] = {}
    in_force = list(_by_time(spans, period, notes))
    if report.energy_by_zone and len({_zone_limits(span) for span, _ in in_force}) > 1:
        raise Unanswerable(
            "The zones' limits change within the year, so volumes by zone fit only one of the "
            "sheets. Report each period by itself, or the metered customers singly."
        )
    for span, time in in_force:
        sheet = sheet_of(span)
        sales = Sales(report, of, sheet.named["special_charges"])
        for source, amount in sales.revenue(sheet, tag(of, span.since), notes, time).items():
            found.setdefault(source, []).append(amount)
        notes += sales.gaps(sheet)
    return {source: total(amounts) for source, amounts in found.items()}


class YearlyBilling:
    """Bills customers for a whole year, by each of its sheets for the days on which that holds."""

    def __init__(self, spans: Sequence[Span]) -> None:
        self._notes: list[Note] = []
        self._sheets = [(sheet_of(span), time) for span, time in _by_time(spans, None, self._notes)]

    def bill(
        self, level: str, energy: Figure, peak: Figure | None, who: str, notes: list[Note]
    ) -> Bill:
        notes += self._notes
        parts: list[list[Figure]] = [[], [], []]
        for sheet, time in self._sheets:
            bill = sheet.bill(level, energy, peak, who, notes)
            for amounts, amount in zip(parts, bill, strict=True):
                if amount:
                    amounts.append(amount * time.of_year if time else amount)
        base, for_energy, capacity = parts
        return Bill(
            total(base) if base else None, total(for_energy), total(capacity) if capacity else None
        )
