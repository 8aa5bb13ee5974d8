"""A published price sheet, and what its publisher should see before confirming it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, NamedTuple, Protocol

from regledger import answers, events
from regledger.calculations.account.unapproved import unapproved_in
from regledger.calculations.account.years import account_of
from regledger.calculations.charges.customers import typical_charges
from regledger.calculations.charges.forecast import forecast_revenue
from regledger.calculations.charges.module_3 import Bands
from regledger.calculations.charges.tariffs import tariffs_of
from regledger.calculations.costs.avoided import avoided_in
from regledger.calculations.gas.in_force import sheet_of
from regledger.calculations.network import Network
from regledger.calculations.price_sheets import PriceSheet
from regledger.calculations.procedures.expected import pending_changes
from regledger.calculations.sheets_in_force import Span, last_sheet, publications
from regledger.calculations.to_cover import (
    CostsToCover,
    require_charges,
)
from regledger.calculations.view import View
from regledger.errors import MissingInput, Unanswerable
from regledger.events.labels import choice, words
from regledger.figures import Figure, Kind, Named, Note, Wording, rounded, tag, total
from regledger.law import tariffs as law
from regledger.law.vat import usual_rate
from regledger.projections.entries import Entry
from regledger.questions import gross_prices
from regledger.questions.gas_prices import ShownGasSheet
from regledger.questions.prices import billing_rules, listed_prices, price_fields, price_sections
from regledger.questions.question import Page, Question, years_with
from regledger.questions.table import Row, Table
from regledger.questions.worksheet import (
    Worksheet,
    account_line,
    deducted,
    in_both_languages,
    labelled,
    line,
    section,
    values_in,
)
from regledger.words import Text, Word, formatted, listed

MOST_PREVIEWED = 10

NET = Wording(
    Kind.REMARK,
    "Prices are for a year unless monthly, and exclude levies, concession fees and VAT.",
)
_NO_CHECK = Wording(
    Kind.MISSING,
    "These prices are not checked against the cap; the command tariffs says what that lacks.",
)
_OUTRANKED = Wording(
    Kind.NO_EFFECT, "This sheet prices no day: a final or a later one goes before it."
)
ABOVE_CAP = Wording(
    Kind.DOUBTFUL, "On the sales forecast, these prices earn {0} euros more than the cap allows."
)
_WHOLE_YEAR = Wording(
    Kind.REMARK,
    "The check prices the whole year's forecast with this sheet, which holds for a part of it.",
)
CHECK = {"electricity": Text("Revenue check (§ 20)"), "gas": Text("Revenue check (§ 16)")}
_RULE = Wording(Kind.REMARK, "{0}")
_CHANGE = Text("Change")


# Prices with their labels, each under a key that it also has on other sheets.
Listed = dict[str, tuple[Word, Named]]


class ShownSheet(Protocol):
    """What the statements need of a price sheet, whichever sector it is of."""

    def sections(self) -> Iterable[Table]: ...

    def for_customers(self, first_day: date) -> Iterable[Table]:
        """Returns the public tables, with gross prices where consumers read them."""

    def conditions(self, first_day: date) -> list[Text]: ...

    def prices(self) -> dict[str, tuple[Word, Named]]:
        """Returns every price with its label, under a key that it also has in other years."""

    def typical(self, of: str) -> dict[str, tuple[Word, Named]]: ...

    def fields(self) -> dict[str, Any]: ...

    def notes(self) -> list[Note]: ...


@dataclass(frozen=True)
class ShownElectricitySheet:
    network: Network
    year: int
    sheet: PriceSheet

    def sections(self) -> Iterable[Table]:
        return price_sections(self.sheet)

    def for_customers(self, first_day: date) -> Iterable[Table]:
        return price_sections(self.sheet, self._vat(first_day))

    def conditions(self, first_day: date) -> list[Text]:
        return [gross_prices.conditions(self._vat(first_day)), *billing_rules(self.sheet)]

    def _vat(self, first_day: date) -> Figure:
        stated = self.sheet.first("vat")
        return stated.terms["share"] if stated else usual_rate(first_day)

    def prices(self) -> dict[str, tuple[Word, Named]]:
        return listed_prices(self.sheet)

    def typical(self, of: str) -> dict[str, tuple[Word, Named]]:
        return typical_charges(self.sheet, self.year, of)

    def fields(self) -> dict[str, Any]:
        return price_fields(self.sheet, self.year)

    def notes(self) -> list[Note]:
        bands = Bands(self.network, self.year, self.sheet.positions)
        rules = (_RULE(each) for each in billing_rules(self.sheet))
        return [*self.sheet.implied_notes, *self.sheet.oddities(), *bands.notes(self.sheet), *rules]


def shown(network: Network, span: Span) -> ShownSheet:
    if network.kind.sector == "gas":
        return ShownGasSheet(sheet_of(span))
    return ShownElectricitySheet(network, span.first.year, span.sheet)


def _compared(then: Listed, now: Listed, change: Callable[[Figure, str], Named]) -> list[Row]:
    """Returns a row for each price of two sheets, with the change where both have it."""
    rows = []
    for key, (label, _) in (now | then).items():
        old, new = (side[key][1] if key in side else None for side in (then, now))
        rows.append(labelled(label, [old, new, new and old and change(new - old, key)]))
    return rows


def beside_last_year(
    network: Network, year: int, sheet: ShownSheet, of: str, is_detail: bool = False
) -> Iterator[Table]:
    """Yields tables that compare a sheet with the last sheet of the year before.

    The first has the charges of typical customers. The second has every price, and is left out if
    the year before has no sheet.
    """
    span = last_sheet(network.facts, year - 1)
    last = shown(network, span) if span else None

    def lines(now: Listed, then: Listed) -> list[Row]:
        if not span:
            return [labelled(label, [price]) for label, price in now.values()]
        return _compared(then, now, lambda x, key: law.PRICE_CHANGE(x, year, tag(of, key)))

    columns: list[Word] = [year - 1, year, _CHANGE] if span else [year]
    typical = sheet.typical(of), last.typical("last") if last else {}
    title = Text("Typical customers, € a year")
    yield section(title, columns, lines(*typical), is_quoted=True)
    if last:
        title = Text("Beside the year before")
        prices = lines(sheet.prices(), last.prices())
        yield section(title, columns, prices, is_detail, is_quoted=True)


def _unapproved(network: Network, year: int) -> tuple[Table, dict[str, Named]]:
    figures = [*pending_changes(network, year), *unapproved_in(network, year)]
    lines = [labelled(words(f.quantity.title, f.of), [f]) for f in figures]
    title = Text("In the prices, and not yet approved")
    table = section(title, [year], lines, is_quoted=True)
    return table, {tag(f.quantity.name, f.of): f for f in figures}


def _title(span: Span) -> Text:
    title = Text(
        "Price sheet {year}, {status} of {day}",
        year=span.first.year,
        status=choice(span.entry.fact.status),
        day=date.fromisoformat(span.entry.occurred_on),
    )
    return title if span.is_whole_year else words(title, _validity(span))


def _validity(span: Span) -> Text:
    return Text("(valid {first} to {last})", first=span.first, last=span.last)


def _fields(span: Span, sheet: ShownSheet) -> dict[str, object]:
    days = {"valid_from": span.first.isoformat(), "valid_until": span.last.isoformat()}
    return sheet.fields() | days | {"status": span.entry.fact.status}


def price_sheet(network: Network, year: int) -> Worksheet:
    require_charges(network)
    sheets = [(span, shown(network, span)) for span in publications(network.facts, year)]
    if not sheets:
        raise MissingInput(
            events.PriceSheetPublished.type, "no prices are published for {year}", year=year
        )
    *earlier, (span, sheet) = sheets
    sections = [*sheet.sections(), next(beside_last_year(network, year, sheet, "published"))]
    sections += (
        replace(table, title=listed([table.title, _validity(before)], " "))
        for before, its in earlier
        for table in its.sections()
    )
    notes = [NET(), *(note for each, its in sheets for note in (*each.notes, *its.notes()))]
    sections.append(_side_by_side(network, year, [each for each, _ in sheets]))
    headline = _fields(span, sheet) | {"earlier": [_fields(*each) for each in earlier]}
    in_force = [each.entry for each, _ in sheets]
    headline["publications"] = [
        {
            "status": entry.fact.status,
            "published_on": entry.occurred_on,
            "valid_from": entry.data.get("valid_from"),
            "position": entry.position,
            "is_in_force": entry in in_force,
        }
        for entry in versions(network, year)
    ]
    return Worksheet(_title(span), sections, notes, headline)


def versions(network: Network, year: int) -> list[Entry[events.PriceSheetPublished]]:
    """Returns every sheet of a year that is not retracted, in the order of publication."""
    standing = network.facts.with_superseded(events.PriceSheetPublished)
    return sorted((entry for entry in standing if entry.fact.year == year), key=lambda e: e.rank)


def _side_by_side(network: Network, year: int, in_force: list[Span]) -> Table:
    """Returns the prices of the last provisional and the last final sheet, if there are both."""
    spans = {span.entry: span for span in in_force}
    last = {entry.fact.status: entry for entry in versions(network, year)}
    rows = []
    if len(last) > 1:
        both = (last[status] for status in ("provisional", "final"))
        then, now = (shown(network, spans.get(each) or Span.alone(each)).prices() for each in both)
        rows = _compared(then, now, lambda x, key: law.FINAL_CHANGE(x, year, key))
    columns = [Text("Provisional"), Text("Final"), _CHANGE]
    return section(Text("Provisional and final, side by side"), columns, rows, True, True)


def has_the_same_prices(ours: Worksheet, published: ShownSheet) -> bool:
    """Says whether a published sheet has just the prices that the ledger has worked out."""
    theirs = published.fields()
    own = {name: ours.headline.get(name) for name in theirs}
    return bool(values_in(own) == values_in(theirs))


def _check_table(
    network: Network, year: int, revenue: list[Row], to_cover: CostsToCover, remainder: Named
) -> Table:
    rows = [*revenue, *_cost_lines(to_cover), line(remainder, is_total=True)]
    return section(CHECK[network.kind.sector], [year], rows)


class OwnCheck(NamedTuple):
    """What the prices that the ledger has worked out earn, against what they must cover."""

    sources: list[Row]
    revenue: Named
    # Subsidies and payments between transmission operators.
    further: Sequence[Named]
    to_cover: CostsToCover
    remainder: Named
    # Says that the last published prices would earn too much.
    must_lower: Note | None


def worked_out(
    network: Network,
    year: int,
    sheet: ShownSheet,
    check: OwnCheck,
    workings: Iterable[Table],
    notes: Iterable[Note],
) -> Worksheet:
    """Lays out the prices that the ledger has worked out, with their check and their workings."""
    revenue = [*check.sources, line(check.revenue, is_total=True), *map(line, check.further)]
    pending, amounts = _unapproved(network, year)
    sections = [
        *sheet.sections(),
        *beside_last_year(network, year, sheet, "computed", is_detail=True),
        _check_table(network, year, revenue, check.to_cover, check.remainder),
        pending,
        *workings,
        _closed_year(network, year - 2),
    ]
    headline = {
        "unapproved": amounts,
        "costs": check.to_cover.costs,
        "forecast_revenue": check.revenue,
        "remainder": check.remainder,
        "must_lower": bool(check.must_lower),
    }
    notes = [*notes, *filter(None, [check.must_lower])]
    title = words(Text("Network charges"), year)
    return Worksheet(title, sections, notes, sheet.fields() | headline)


def revenue_check(network: Network, span: Span) -> tuple[list[Table], list[Note]]:
    """Sets what a published sheet would earn on the forecast against what it must cover."""
    year, notes = span.first.year, list[Note]()
    try:
        sales, to_cover = forecast_revenue(network, span, notes), CostsToCover(network, year)
        # Subsidies and payments between transmission operators.
        further = tariffs_of(network, year).further if network.pool else []
    except Unanswerable:
        return [], [_NO_CHECK()]
    remainder = law.REMAINDER(total([sales, *further]) - to_cover.costs, year, sales.of)
    table = _check_table(network, year, [line(sales), *map(line, further)], to_cover, remainder)
    if remainder.value > 0:
        notes.append(ABOVE_CAP(formatted(rounded(remainder.value), ",f")))
    if not span.is_whole_year:
        notes.append(_WHOLE_YEAR())
    return [table], notes


def _before_publishing(network: Network, entry: Entry[events.PriceSheetPublished]) -> Worksheet:
    year = entry.fact.year
    own = next((s for s in publications(network.facts, year) if s.entry.row == entry.row), None)
    span = own or Span.alone(entry)
    sheet = shown(network, span)
    typical, *beside = beside_last_year(network, year, sheet, "published")
    sections = [*(beside or sheet.sections()), typical]
    notes = [*span.notes, *sheet.notes()]
    if not own:
        notes = [*notes, _OUTRANKED()]
    check, lacking = revenue_check(network, span)
    sections, notes = [*sections, *check], [*notes, *lacking]
    with suppress(Unanswerable):
        sections.append(_unapproved(network, year)[0])
    return Worksheet(_title(span), sections, notes, _fields(span, sheet))


def _cost_lines(allocation: CostsToCover) -> list[Row]:
    """Returns the row of the costs to cover, after their parts if they are not simply the cap."""
    parts = [*allocation.applied, *allocation.passed_on]
    lines = [line(allocation.cap)] if parts else []
    lines += (labelled(words(f.quantity.title, f.of), [f]) for f in allocation.applied)
    lines += map(deducted, allocation.passed_on)
    return [*lines, line(allocation.costs, is_total=bool(parts))]


def _closed_year(network: Network, year: int) -> Table:
    """Returns the account of the last closed year, for the report of § 28."""
    rows = []
    with suppress(Unanswerable):
        closed = account_of(network, year) if year in network.years else None
        if closed and closed.difference:
            lines = list(map(account_line, closed.lines))
            lines.append(line(closed.difference, is_total=True))
            avoided = avoided_in(network, year)
            rows = [*lines, line(avoided.total)] if avoided else lines
    title = Text("Report (§ 28): last closed year")
    return section(title, [year], rows, is_detail=True, is_quoted=True)


def previews(view: View, entries: Iterable[Entry[Any]]) -> list[answers.PriceSheet]:
    """Returns a preview of each of the last few price sheets among events not yet recorded."""
    sheets = [entry for entry in entries if entry.type == events.PriceSheetPublished.type]
    return [
        in_both_languages(
            answers.PriceSheet,
            _before_publishing(view.network(entry.row.stream), entry),
            {**view.stamp, "network": entry.row.stream},
        )
        for entry in sheets[-MOST_PREVIEWED:]
    ]


PRICE_SHEET = Question(
    price_sheet,
    answers.PriceSheet,
    Text("Price sheets"),
    years_with(events.PriceSheetPublished),
    [Page("price-sheet", Text("Price sheet"))],
)
