"""The public price sheet, and the report of § 28 StromNEV and GasNEV with its workings."""

from contextlib import suppress
from dataclasses import replace
from datetime import date

from regledger import events
from regledger.calculations.charges.tariffs import tariffs_of
from regledger.calculations.gas.tariffs import gas_tariffs_of
from regledger.calculations.sheets_in_force import Span, last_sheet, publications
from regledger.calculations.to_cover import require_charges
from regledger.calculations.transfers.holder import Holder
from regledger.calculations.view import View
from regledger.errors import NotFound, Unanswerable, quoted
from regledger.events.labels import choice, words
from regledger.figures import Kind, Wording
from regledger.law.duties import REPORTS
from regledger.projections.entries import Entry
from regledger.projections.facts import Facts, standing
from regledger.questions import sheets, undecided
from regledger.questions.charges import tariffs
from regledger.questions.filings.content import Content, capped_in
from regledger.questions.gas_prices import ShownGasSheet
from regledger.questions.table import Earlier
from regledger.questions.worksheet import Worksheet
from regledger.words import Text, listed

Published = Entry[events.PriceSheetPublished]

_DRAFT = Wording(
    Kind.MISSING,
    "This is a draft: the prices are worked out, and not yet published (price_sheet_published).",
)
_NO_WORKINGS = Wording(
    Kind.MISSING, "The ledger cannot work these prices out, so attach your own workings. {0}"
)
_AS_ON_ITS_DAY = Wording(
    Kind.REMARK,
    "The inputs have changed since the prices were published on {0}. The workings are those of "
    "that day, and the last revenue check is today's.",
)
_OTHER_PRICES = Wording(
    Kind.MISSING,
    "The published prices are not those that the ledger works out from its inputs, so attach your "
    "own workings.",
)
_TODAY = Text("by today's inputs")
_RESERVATION = Text(
    "These prices are provisional (§ 20 Abs. 1 Satz 2 EnWG). They rest on the revenue cap that we "
    "expect for {year}, and we reserve the right to change them. The binding prices may differ."
)


def chosen(network: Holder, year: int, wanted: str | None) -> Published | None:
    """Returns the year's last sheet, or the one that `wanted` names by status or by position."""
    if not wanted:
        span = last_sheet(network.facts, year)
        return span.entry if span else None
    for entry in reversed(sheets.versions(network, year)):
        if wanted in (entry.fact.status, str(entry.position)):
            return entry
    raise NotFound("There is no price sheet {sheet} of {year}.", sheet=quoted(wanted), year=year)


def public_sheet(_: View, network: Holder, year: int) -> Content:
    """Returns the prices as they are worked out, for a year without a published sheet."""
    require_charges(network)
    shown: sheets.ShownSheet
    if network.kind.sector == "gas":
        shown = ShownGasSheet(gas_tariffs_of(network, year).sheet)
    else:
        shown = sheets.ShownElectricitySheet(network, year, tariffs_of(network, year).sheet)
    first_day = date(year, 1, 1)
    sheet = Worksheet(_title(network, year), list(shown.for_customers(first_day)), [_DRAFT()])
    return Content(sheet, paragraphs=[_validity(first_day), *shown.conditions(first_day)])


def as_published(view: View, network: Holder, entry: Published) -> Content:
    """Returns a sheet by nothing but what was recorded with it, so that it never changes."""
    require_charges(network)
    year, before = entry.fact.year, view.point.at_position(entry.position).entries(network.id)
    spans = publications(Facts(standing(before, None)), year)
    span = next((each for each in spans if each.entry.row == entry.row), Span.alone(entry))
    first_day, shown = entry.fact.valid_from or span.first, sheets.shown(network, span)
    paragraphs = [_validity(first_day)]
    if entry.fact.status == "provisional":
        paragraphs.append(_RESERVATION.given(year=year))
    title = listed([_title(network, year), choice(entry.fact.status)], ", ").text
    sheet = Worksheet(title, list(shown.for_customers(first_day)), [*span.notes, *shown.notes()])
    return Content(sheet, paragraphs=[*paragraphs, *shown.conditions(first_day)])


def _title(network: Holder, year: int) -> Text:
    sector = Text("gas") if network.kind.sector == "gas" else Text("electricity")
    return Text("Price sheet {year} for the use of the {sector} network", year=year, sector=sector)


def _validity(first_day: date) -> Text:
    return Text("Valid from {day}", day=first_day)


def charges_report(view: View, network: Holder, year: int) -> Content:
    require_charges(network)
    report = report_on(view, network, year, last_sheet(network.facts, year))
    notes = list(report.notes)
    with suppress(Unanswerable):
        of_cap = capped_in(view, network, year).cap.notes
        notes += (note for note in of_cap if note.wording.kind <= Kind.MISSING)
        notes += undecided.on_cap(network, year)
    return Content(replace(report, notes=notes))


def report_on(view: View, network: Holder, year: int, span: Span | None) -> Worksheet:
    """Returns the prices, their check against the cap, and the way from the cap to them."""
    title = words(REPORTS["charges-report"].title, year)
    if not span:
        ours = tariffs(network, year)
        return Worksheet(title, ours.sections, [_DRAFT(), *ours.notes])
    shown = sheets.shown(network, span)
    check, notes = sheets.revenue_check(network, span)
    notes = [*notes, *span.notes, *shown.notes()]
    try:
        ours = tariffs(network, year)
        if sheets.has_the_same_prices(ours, shown):
            return Worksheet(title, ours.sections, [*notes, *ours.notes])
        why_not = _OTHER_PRICES()
    except Unanswerable as error:
        why_not = _NO_WORKINGS(error.message)

    earlier = Earlier(span.entry.position, date.fromisoformat(span.entry.occurred_on))
    with suppress(Unanswerable, NotFound):
        then = View(view.point.at_position(earlier.position).on_day(earlier.as_of), view.language)
        ours = tariffs(then.network(network.id), year)
        if sheets.has_the_same_prices(ours, shown):
            workings = [replace(table, earlier=earlier) for table in ours.sections]
            today = [replace(each, title=listed([each.title, _TODAY], ", ")) for each in check]
            return Worksheet(title, [*workings, *today], [*notes, _AS_ON_ITS_DAY(earlier.as_of)])
    return Worksheet(title, [*shown.sections(), *check], [*notes, why_not])
