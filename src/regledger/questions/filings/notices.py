"""The notices of the adjusted cap and of the number of customers (§ 28 ARegV)."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from regledger import events
from regledger.calculations.account.unapproved import unapproved_annuities
from regledger.calculations.cap.adjusted import CapFigures, cap_of, determined_cap
from regledger.calculations.procedures.expected import expected_cap, pending_changes
from regledger.calculations.sheets_in_force import publications
from regledger.calculations.transfers import coverage
from regledger.calculations.transfers.holder import Holder
from regledger.calculations.transfers.holdings import holdings_in
from regledger.calculations.view import View
from regledger.errors import MissingInput, NoRuleInForce
from regledger.events.labels import words
from regledger.figures import Asked, Kind, Named, Wording
from regledger.law import cap
from regledger.law.duties import REPORTS
from regledger.law.regulators import STATES
from regledger.law.release import ACCOUNT_RELEASE, ANNUITY
from regledger.questions import undecided
from regledger.questions.filings import prices
from regledger.questions.filings.content import Content, capped_in, euros
from regledger.questions.table import Row, Table
from regledger.questions.worksheet import (
    Worksheet,
    label_of,
    labelled,
    line,
    section,
)
from regledger.words import Text, Word, in_context, joined

_NO_PRICES = Wording(
    Kind.MISSING,
    "No prices are recorded for the year. Attach the adjusted charges (§ 28 Satz 1 Nr. 4 ARegV).",
    Asked(events.PriceSheetPublished.type),
)
_GIVERS_CUSTOMERS = Wording(
    Kind.NO_EFFECT, "The number must include the customers of {items}. Its own is not added."
)
_CHARGES_ATTACHED = Text(
    "Our charges from 1 January, and the data for checking them, are attached (§ 28 Satz 1 Nr. 3 "
    "and 4 ARegV)."
)
_EUROS = Text("Euros")


def _by_year(columns: Sequence[Sequence[Named]], label: Callable[[Named], Word]) -> list[Row]:
    rows: dict[Word, list[Named | None]] = {}
    for number, figures in reversed(list(enumerate(columns))):
        for figure in figures:
            rows.setdefault(label(figure), [None] * len(columns))[number] = figure
    return [labelled(*row) for row in rows.items()]


def _releases(network: Holder, capped: CapFigures, year: int) -> Table:
    """Returns the cap's release by account year, and says which balances are not approved."""
    unapproved = {annuity.of for annuity in unapproved_annuities(network, year)}
    rows = []
    for term in (term for term in capped.terms if term.quantity is ACCOUNT_RELEASE):
        for part, _ in term.parts():
            label = label_of(part)
            if part.quantity is ANNUITY:
                state = Text("(not yet approved)") if part.of in unapproved else Text("(approved)")
                label = words(label, state)
            rows.append(labelled(label, [part]))
        rows.append(line(term, is_total=True))
    return section(Text("The release, by account year (§ 5 Abs. 3)"), [year], rows, is_quoted=True)


def _pending(network: Holder, capped: CapFigures, year: int) -> Table:
    """Returns the way from the cap to the expected one, if any application is open."""
    rows = [labelled(label_of(each), [each]) for each in pending_changes(network, year)]
    if rows:
        rows = [line(capped.cap), *rows, line(expected_cap(network, year), is_total=True)]
    return section(Text("Applied for, and not yet decided"), [year], rows, is_quoted=True)


def cap_notice(view: View, network: Holder, year: int) -> Content:
    capped = capped_in(view, network, year)
    before = cap_of(network, year - 1) if year - 1 in network.years else None
    both = [before, capped] if before else [capped]
    years = list(range(year + 1 - len(both), year + 1))
    terms = _by_year([each.terms for each in both], label_of)
    terms.append(labelled(cap.CAP.title, [each.cap for each in both], is_total=True))
    terms.append(
        labelled(cap.DETERMINED.title, [determined_cap(network, each).cap for each in years])
    )
    bases = coverage.added(
        (
            (member, cost.base)
            for member, _, costs, _ in holdings_in(network, year)
            for cost in costs.passed
            if isinstance(cost.base, Named)
        ),
        is_joint=capped.is_joint,
        # The holder's own base cost has the same address, and so has the sum of another year.
        variant=f"joint-{year}",
    )
    items = _by_year([bases, *(each.items for each in both)], lambda figure: words(figure.of))
    tables: list[tuple[Text, Sequence[Word], list[Row]]] = [
        (in_context("heading in an application", "The cap"), years, terms),
        (
            Text("Costs that pass through (§ 4 Abs. 3 Satz 1 Nr. 2, 3)"),
            [Text("Base year"), *years],
            items,
        ),
        (
            Text("Indexing (§ 4 Abs. 3 Satz 1 Nr. 1)"),
            years,
            _by_year([each.factors for each in both], label_of),
        ),
    ]
    # The tables are marked as quoted, so that last year's notes stay out of this notice.
    sections = [section(*table, is_quoted=True) for table in tables]
    sections[1:1] = [_releases(network, capped, year), _pending(network, capped, year)]
    notes = [*capped.cap.notes, *undecided.on_cap(network, year)]
    paragraphs = list(_cap_sentences(network, capped, year))
    if published := publications(network.facts, year):
        report = prices.report_on(view, network, year, published[0])
        sections += (replace(each, is_detail=True) for each in report.sections)
        notes += report.notes
        paragraphs.append(_CHARGES_ATTACHED)
        if published[0].entry.fact.status == "provisional":
            paragraphs.append(Text("These charges are still provisional."))
    else:
        notes.append(_NO_PRICES())
    headline = labelled(Text("Adjusted cap"), [capped.cap])
    annexes = [Text("Calculation of the cap"), REPORTS["charges-report"].title]
    return Content(Worksheet(_EUROS, sections, notes), headline, paragraphs, annexes)


def _cap_sentences(network: Holder, capped: CapFigures, year: int) -> Iterator[Text]:
    yield Text(
        "We notify you that we have adjusted our revenue cap of {year} to {amount} € under § 4 "
        "Abs. 3 ARegV.",
        year=year,
        amount=euros(capped.cap),
    )
    expected = expected_cap(network, year)
    if expected and expected.value != capped.cap.value:
        yield Text(
            "With our applications that are not yet decided, it comes to {amount} €.",
            amount=euros(expected),
        )


def customer_notice(_: View, network: Holder, year: int) -> Content:
    if network.kind.role != "distribution":
        raise NoRuleInForce("§ 28 Satz 2 ARegV concerns distribution networks only.")
    network.require_present(year)
    report = network.facts.find(events.CustomersReported, year)
    if not report:
        raise MissingInput(
            events.CustomersReported.type, "the notice of {year} needs it", year=year
        )
    request = Text(
        "We notify you that {count:,} customers were connected to our network directly or "
        "indirectly on 31 December {year}, and that it lies in: {states}.",
        count=int(report.connected_customers),
        year=year,
        states=joined(STATES[code] for code in STATES if code in report.states),
    )
    givers = [
        each for each in network.held(year)[1:] if each.facts.one(events.CustomersReported, year)
    ]
    notes = [_GIVERS_CUSTOMERS(item=giver.id) for giver in givers]
    return Content(Worksheet(_EUROS, [], notes), paragraphs=[request])
