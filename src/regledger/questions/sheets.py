"""A published price sheet, and what its publisher should see before confirming it."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import Any

from regledger import answers, events
from regledger.calculations.account.unapproved import unapproved_in
from regledger.calculations.charges.allocation import Allocation
from regledger.calculations.charges.customers import typical_charges
from regledger.calculations.charges.module_3 import Bands
from regledger.calculations.charges.positions import lacking_volumes
from regledger.calculations.charges.tariffs import FORECAST, tariffs_of
from regledger.calculations.network import Network
from regledger.calculations.price_sheets import PriceSheet
from regledger.calculations.procedures.expected import pending_changes
from regledger.calculations.sheets_in_force import Span, last_sheet, publications
from regledger.calculations.view import View
from regledger.errors import MissingInput, Unanswerable
from regledger.events.labels import choice, words
from regledger.figures import Kind, Named, Note, Wording, tag, total
from regledger.law import tariffs as law
from regledger.projections.entries import Entry
from regledger.questions.prices import listed_prices, price_fields, price_sections
from regledger.questions.question import Page, Question, years_with
from regledger.questions.table import Row, Table
from regledger.questions.worksheet import Worksheet, in_both_languages, labelled, line, section
from regledger.words import Text, Word, listed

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
_WHOLE_YEAR = Wording(
    Kind.REMARK,
    "The check prices the whole year's forecast with this sheet, which holds for a part of it.",
)
CHECK = Text("Revenue check (§ 20)")
_CHANGE = Text("Change")


def beside_last_year(
    network: Network, year: int, sheet: PriceSheet, of: str, is_detail: bool = False
) -> Iterator[Table]:
    """Yields tables that compare a sheet with the last sheet of the year before.

    The first has the charges of typical customers. The second has every price, and is left out if
    the year before has no sheet.
    """
    span = last_sheet(network.facts, year - 1)
    last = span.sheet if span else PriceSheet({"": {}})

    def lines(now: dict[str, tuple[Word, Named]], then: dict[str, tuple[Word, Named]]) -> list[Row]:
        found = []
        for key, (label, _) in (now | then).items():
            new, old = (side[key][1] if key in side else None for side in (now, then))
            change = new and old and law.PRICE_CHANGE(new - old, year, tag(of, key))
            found.append(labelled(label, [old, new, change] if span else [new]))
        return found

    columns: list[Word] = [year - 1, year, _CHANGE] if span else [year]
    typical = typical_charges(sheet, year, of), typical_charges(last, year - 1, "last")
    title = Text("Typical customers, € a year")
    yield section(title, columns, lines(*typical), is_quoted=True)
    if span:
        title = Text("Beside the year before")
        prices = lines(listed_prices(sheet), listed_prices(last))
        yield section(title, columns, prices, is_detail, is_quoted=True)


def unapproved(network: Network, year: int) -> tuple[Table, dict[str, Named]]:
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


def _fields(span: Span, sheet: PriceSheet) -> dict[str, object]:
    days = {"valid_from": span.first.isoformat(), "valid_until": span.last.isoformat()}
    return price_fields(sheet, span.first.year) | days | {"status": span.entry.fact.status}


def _notes(network: Network, span: Span, sheet: PriceSheet) -> list[Note]:
    bands = Bands(network, span.first.year, sheet.positions)
    return [*span.notes, *sheet.implied_notes, *bands.notes(sheet)]


def price_sheet(network: Network, year: int) -> Worksheet:
    sheets = [(span, span.sheet) for span in publications(network.facts, year)]
    if not sheets:
        raise MissingInput(
            events.PriceSheetPublished.type, "no prices are published for {year}", year=year
        )
    *earlier, (span, sheet) = sheets
    sections = [*price_sections(sheet), next(beside_last_year(network, year, sheet, "published"))]
    sections += (
        replace(table, title=listed([table.title, _validity(before)], " "))
        for before, its in earlier
        for table in price_sections(its)
    )
    notes = [NET(), *(note for each in sheets for note in _notes(network, *each))]
    headline = _fields(span, sheet) | {"earlier": [_fields(*each) for each in earlier]}
    return Worksheet(_title(span), sections, notes, headline)


def revenue_check(network: Network, span: Span) -> tuple[list[Table], list[Note]]:
    year, sheet = span.first.year, span.sheet
    try:
        ours = tariffs_of(network, year)
        # This sheet decides whether street lighting has a price, and today's positions do not.
        apart = (costs for name, costs in ours.allocation.apart.items() if not sheet.first(name))
        revenue = total([sheet.revenue(ours.volumes), *apart])
    except Unanswerable:
        return [], [_NO_CHECK()]
    sales, costs = law.SALES(revenue.round(), year, "published"), ours.allocation.costs
    remainder = law.REMAINDER(total([sales, *ours.further]) - costs, year, "published")
    check = [line(sales), *map(line, ours.further), *cost_lines(ours.allocation)]
    table = section(CHECK, [year], [*check, line(remainder, is_total=True)])
    lacking = lacking_volumes(FORECAST, list(sheet.positions.values()), ours.volumes)
    notes = [*ours.notes, *lacking]
    if not span.is_whole_year:
        notes.append(_WHOLE_YEAR())
    return [table], notes


def _before_publishing(network: Network, entry: Entry[events.PriceSheetPublished]) -> Worksheet:
    year = entry.fact.year
    own = next((s for s in publications(network.facts, year) if s.entry.row == entry.row), None)
    span = own or Span.alone(entry)
    sheet = span.sheet
    typical, *beside = beside_last_year(network, year, sheet, "published")
    sections = [*(beside or price_sections(sheet)), typical]
    notes = _notes(network, span, sheet)
    if not own:
        notes = [*notes, _OUTRANKED()]
    check, lacking = revenue_check(network, span)
    sections, notes = [*sections, *check], [*notes, *lacking]
    with suppress(Unanswerable):
        sections.append(unapproved(network, year)[0])
    return Worksheet(_title(span), sections, notes, _fields(span, sheet))


def cost_lines(allocation: Allocation) -> list[Row]:
    """Returns the row of the costs to cover, after their parts if they are not simply the cap."""
    parts = [*allocation.applied, *allocation.passed_on]
    less = Text("less")
    lines = [line(allocation.cap)] if parts else []
    lines += (labelled(words(f.quantity.title, f.of), [f]) for f in allocation.applied)
    lines += (labelled(words(less, f.quantity.title, f.of), [f]) for f in allocation.passed_on)
    return [*lines, line(allocation.costs, is_total=bool(parts))]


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
    [Page("price-sheet", Text("Price sheet"), only="electricity")],
)
