"""A year's achievable revenue, from its actual volumes and the published prices."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, timedelta

from regledger import events
from regledger.calculations.charges.allocation import Allocation
from regledger.calculations.charges.positions import lacking_volumes
from regledger.calculations.gas import in_force as gas
from regledger.calculations.gas.sales import contradictions
from regledger.calculations.network import Network
from regledger.calculations.price_sheets import PriceSheet, flat_points
from regledger.calculations.sheets_in_force import Span, blended
from regledger.calculations.volumes import Volumes
from regledger.errors import Unanswerable
from regledger.events.charges import APART, UNMETERED
from regledger.events.labels import FIELDS, words
from regledger.figures import ZERO, Asked, Figure, Kind, Named, Note, Wording, rounded, tag, total
from regledger.law import account, tariffs
from regledger.projections.entries import Entry
from regledger.projections.firmness import firmest
from regledger.projections.typed import figure_if_given
from regledger.words import Label, Text, formatted

NOT_FINAL = Wording(
    Kind.MISSING, "No final price sheet is recorded (price_sheet_published); {0} prices stand in."
)
_PLANNED_APART = Wording(
    Kind.MISSING,
    "No other_revenue is reported for street lighting and singly used assets; their allocated "
    "costs stand in.",
    Asked(events.SalesReported.type),
)
_NOTHING_APART = Wording(
    Kind.MISSING,
    "No other_revenue is reported for street lighting and singly used assets; it counts as 0.",
    Asked(events.SalesReported.type),
)
_OTHER_HOLDS_APART = Wording(
    Kind.REMARK,
    "The other_revenue is taken to hold all revenue from street lighting and singly used assets, "
    "whose allocated costs are {0} euros.",
)
_NO_VOLUME = Wording(
    Kind.MISSING,
    "The sales (sales_reported) give no {0} for {items}, so that price brings no revenue.",
)
_NO_PRICE = Wording(
    Kind.MISSING,
    "The price sheet has no {0} for {items}, so those points bring no revenue from it.",
    Asked(events.PriceSheetPublished.type),
)
_NO_SALES = Wording(
    Kind.MISSING,
    "The price sheet has prices for {items}, and the sales (sales_reported) no volumes.",
)
_NO_WHOLE_YEAR = Wording(
    Kind.MISSING,
    "The sales are reported for parts of the year, and those leave out or repeat {0}.",
    Asked(events.SalesReported.type),
)
_OTHER_REPORTS = Wording(
    Kind.NO_EFFECT,
    "Sales are reported for the whole year and for parts of it. The later count: {0}.",
)
_OTHER_IN_PART = Wording(
    Kind.MISSING, "Only some periods of the sales give other_revenue; for the rest it counts as 0."
)
NO_SHEET = Wording(
    Kind.MISSING, "The sales are recorded, but not the year's prices (price_sheet_published)."
)
_UNPRICED = Wording(Kind.MISSING, "The sales cannot be priced: {0}")
_SALES = Text("The sales report")

Period = tuple[date, date] | None


def counting_sales(network: Network, year: int) -> list[Entry[events.SalesReported]]:
    """Returns the report of a whole year's sales or those of its parts, whichever is firmer."""
    entries = network.facts.by_year(events.SalesReported).get(year, [])
    parts = [entry for entry in entries if entry.fact.first_day]
    whole = next((entry for entry in entries if not entry.fact.first_day), None)
    if whole and firmest([whole, *parts]) is whole:
        return [whole]
    return parts


def _reports(
    network: Network, year: int, notes: list[Note], lacking: list[Note]
) -> dict[Period, Entry[events.SalesReported]]:
    """Returns the sales of the whole year, or those of the parts that make it up."""
    parts = counting_sales(network, year)
    if not parts:
        return {}
    is_whole = not parts[0].fact.first_day
    if len(parts) < len(network.facts.by_year(events.SalesReported)[year]):
        counted = Text("the whole year") if is_whole else Text("the parts")
        notes.append(_OTHER_REPORTS(counted))
    if is_whole:
        return {None: parts[0]}
    reports: dict[Period, Entry[events.SalesReported]] = {}
    due = date(year, 1, 1)
    for entry in parts:
        first, last = entry.fact.first_day, entry.fact.last_day
        assert first and last
        if first != due:
            due = min(first, due)
            break
        reports[first, last], due = entry, last + timedelta(1)
    if due.year == year:
        lacking.append(_NO_WHOLE_YEAR(due))
        return {}
    return reports


def achieved_revenue(
    network: Network,
    year: int,
    spans: list[Span],
    lacking: list[Note],
    further: Iterable[Note] = (),
) -> Named | None:
    """Prices the year's actual volumes by the sheets in force. `further` notes go on the result."""
    notes = list(further)
    reports = _reports(network, year, notes, lacking)
    if reports and not spans:
        lacking.append(NO_SHEET())
    if not (reports and spans):
        return None
    notes += contradictions([each.fact for each in reports.values()])
    by_source = gas.revenue_by_source if network.kind.sector == "gas" else _by_source
    parts: list[Named] = []
    others: list[Named] = []
    for period, sales in reports.items():
        of = tag("actual", period and period[0].isoformat())
        try:
            sums = by_source(sales.fact, spans, period, of, notes)
        except Unanswerable as error:
            lacking.append(_UNPRICED(error.message))
            return None
        parts += (tariffs.SALES(amount, year, tag(of, name)) for name, amount in sums.items())
        if other := figure_if_given(tariffs.SALES, sales.fact.other_revenue, of=tag(of, "other")):
            others.append(other)
    if 0 < len(others) < len(reports):
        notes.append(_OTHER_IN_PART())
    planned = _planned_apart(network, year, spans)
    if others and planned and planned.value:
        notes.append(_OTHER_HOLDS_APART(formatted(rounded(planned.value), ",f")))
    parts += others or filter(None, [planned])
    if any(span.entry.fact.status != "final" for span in spans):
        notes.append(NOT_FINAL(words("provisional")))
    return account.REVENUE(total(parts).round().noting(*notes), year)


def _by_source(
    report: events.SalesReported, spans: Sequence[Span], period: Period, of: str, notes: list[Note]
) -> Mapping[str, Figure]:
    """Returns what an electricity network's volumes earn, by level and by position."""
    sheet, volumes = blended(spans, period), Volumes(report, of)
    sums = sheet.by_source(volumes)
    notes += (*sheet.notes, *_gaps(sheet, volumes))
    return sums


def _gaps(sheet: PriceSheet, volumes: Volumes) -> Iterator[Note]:
    """Notes each price without its volume, and each volume without its price."""

    def name(field: str) -> Text:
        return Label(field, FIELDS[field].de)

    yield from (
        _NO_SALES(item=words(level)) for level in sheet.levels if level not in volumes.levels
    )
    for level in (level for level in volumes.levels if level in sheet.levels):
        if volumes.report.levels[level].model_fields_set <= {"points"}:
            yield _NO_SALES(item=words(level))
        for side in ("below", "above"):
            fields = f"{side}_load", f"{side}_energy"
            if len(lacking := [f for f in fields if not volumes.given(level, f)]) == 1:
                yield _NO_VOLUME(name(lacking[0]), item=words(level))
        has_price, has_points = "metering" in sheet.prices[level], volumes.given(level, "points")
        if not has_points and sheet.price(level, "metering").value:
            yield _NO_VOLUME(name("points"), item=words(level))
        elif has_points and not has_price and flat_points(volumes, level, sheet.positions).value:
            yield _NO_PRICE(name("metering"), item=words(level))
    yield from lacking_volumes(_SALES, list(sheet.positions.values()), volumes)
    prices, unmetered = sheet.prices[""], words(UNMETERED)
    if "unmetered_price" in prices and not volumes.given("unmetered_energy"):
        yield _NO_VOLUME(name("unmetered_energy"), item=unmetered)
    for field in ("base_price", "unmetered_metering"):
        if volumes.given("unmetered_points"):
            has_devices_only = not flat_points(volumes, "", sheet.positions).value
            if not (field in prices or ("metering" in field and has_devices_only)):
                yield _NO_PRICE(name(field), item=unmetered)
        elif sheet.price("", field).value:
            yield _NO_VOLUME(name("unmetered_points"), item=unmetered)


def _planned_apart(network: Network, year: int, spans: list[Span]) -> Named | None:
    """Returns a stand-in for the revenue of street lighting and of singly used assets.

    Without one, the account would recover their costs a second time.
    """
    report = network.facts.find(events.CostCentresReported, year)
    if not report:
        return None
    # Street lighting may be a position, with volumes of its own.
    apart = [name for name in APART if not any(span.sheet.first(name) for span in spans)]
    if report.centres.keys().isdisjoint(apart):
        return None
    try:
        units = Allocation(network, year).apart
        planned = total(units[name] for name in apart if name in units).noting(_PLANNED_APART())
    except Unanswerable:
        planned = ZERO.noting(_NOTHING_APART())
    return tariffs.SALES(planned, year, tag("actual", "other"))
