"""Lays out a year's four documents, and compares a filed one with today's figures.

They are the applications for the account and the surcharge, the notice of the cap, and the price
sheet.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import partial

from regledger import answers, events
from regledger.answers import worksheets as answer
from regledger.calculations.account.releases import release_of
from regledger.calculations.account.unapproved import unapproved_annuities
from regledger.calculations.account.years import account_of
from regledger.calculations.cap.adjusted import CapFigures, cap_of, cap_years, determined_cap
from regledger.calculations.capital import surcharge
from regledger.calculations.charges.revenue import NO_SHEET
from regledger.calculations.procedures.expected import expected_cap, pending_changes
from regledger.calculations.sheets_in_force import publications
from regledger.calculations.to_cover import require_charges
from regledger.calculations.transfers import coverage
from regledger.calculations.transfers.holder import Holder
from regledger.calculations.transfers.holdings import holdings_in
from regledger.calculations.view import View
from regledger.errors import MissingInput, NotFound, Unanswerable
from regledger.events.labels import words
from regledger.figures import QUANTITIES, Figure, Kind, Named, Wording, parts_of
from regledger.law import account, cap, periods
from regledger.law.duties import FILINGS
from regledger.law.release import ACCOUNT_RELEASE, ANNUITY, vintage_of
from regledger.projections.entries import Entry
from regledger.questions import sheets, undecided
from regledger.questions.cap import no_decision
from regledger.questions.capital.surcharge import capital_surcharge
from regledger.questions.charges import tariffs
from regledger.questions.prices import price_sections
from regledger.questions.question import Figures
from regledger.questions.table import Row, Table
from regledger.questions.worksheet import Worksheet, as_answer, beside, labelled, line, section
from regledger.words import Text, Word, in_context, joined

_OTHER_THAN_REGISTER = Wording(
    Kind.MISSING,
    "The settled surcharge is booked as it was recorded. The workings from the register add up to "
    "another amount.",
)
_NO_REGISTER = Wording(
    Kind.MISSING,
    "§ 5 Abs. 4 ARegV asks for the costs and lives of the assets behind the surcharge, and no "
    "investments are recorded (investments_reported). Attach them.",
)
_NO_PRICES = Wording(
    Kind.MISSING,
    "No prices are recorded for the year. Attach the adjusted charges (§ 28 Satz 1 Nr. 4 ARegV).",
)
_NO_REPORT = Wording(
    Kind.REMARK,
    "The data for checking the charges (§ 28 Satz 1 Nr. 3 ARegV) are not part of this notice.",
)
_DRAFT = Wording(
    Kind.MISSING,
    "This is a draft: the prices are worked out, and not yet published (price_sheet_published).",
)
_LESS = Text("less:")
_EUROS = Text("Euros")
# A document's headline row, if it has one, and the rest of its content.
Made = tuple[Row | None, Worksheet]


def _label(figure: Named) -> Text:
    title = figure.quantity.title
    return joined([title, words(*parts_of(figure.of))], ": ") if figure.of else title


def _capped(view: View, network: Holder, year: int) -> CapFigures:
    network.require_present(year)
    if capped := cap_of(network, year):
        return capped
    raise no_decision(view, network, year)


def _account(view: View, network: Holder, year: int) -> Made:
    capped, figures = _capped(view, network, year), account_of(network, year)
    if NO_SHEET() in figures.notes:
        raise MissingInput(
            events.PriceSheetPublished.type, "the sales of {year} need its prices", year=year
        )
    if not (figures.difference and figures.balance):
        raise MissingInput(events.RevenueReported.type, "the account of {year} needs it", year=year)
    lines = [
        labelled(
            words(_LESS if each.quantity.name in account.DEDUCTED else "", _label(each)), [each]
        )
        for each in figures.lines
    ]
    lines.append(line(figures.difference, is_total=True))
    lines += map(line, filter(None, (figures.opening, figures.rate, figures.interest)))
    lines.append(line(figures.balance, is_total=True))
    annuities = release_of(network, vintage_of(network.kind.sector, year)).computed_annuities
    terms = [*map(line, capped.terms), line(capped.cap, is_total=True)]
    sections = [
        section(Text("The balance"), [_EUROS], lines),
        section(
            Text("Its release"),
            [Text("Annuity")],
            [labelled(when, [amount]) for when, amount in annuities.items()],
        ),
        section(Text("The permitted revenue (§ 4)"), [_EUROS], terms),
        section(
            Text("Costs that are trued up"),
            [Text("In the cap"), Text("Actual")],
            list(_trued_up(network, capped, year)),
        ),
    ]
    # What is applied for on this very balance belongs on the duty's page, and not in the document.
    notes = list(undecided.on_cap(network, year))
    if approved := capped.surcharge:
        settled = surcharge.settled(network, year, [])
        ours = surcharge.surcharge_if_known(network, year)
        rows = [line(each) for each in (approved, settled) if each]
        if ours and settled and ours.amount.value != settled.value:
            gap = beside(ours.amount, settled)[-1]
            rows.append(labelled(Text("By the register, as worked out below"), [ours.amount]))
            rows.append(labelled(Text("The register's amount less the settled one"), [gap]))
            notes.append(_OTHER_THAN_REGISTER())
        sections.append(section(Text("Actual capital costs (§ 10a)"), [_EUROS], rows))
        if ours:
            sections += _workings(capital_surcharge(network, year))
        else:
            notes.append(_NO_REGISTER())
    headline = labelled(
        Text("Balance at 31 December (positive is owed to the operator)"), [figures.balance]
    )
    return headline, Worksheet(_EUROS, sections, notes)


def _trued_up(network: Holder, capped: CapFigures, year: int) -> Iterator[Row]:
    for member, _, costs, _ in holdings_in(network, year):
        for cost in (each for each in costs.passed if each.item.is_trued_up(year)):
            both = cost.in_force[year], cost.reports.get((year, "actual"))
            shown = [each and (member.label(each) if capped.is_joint else each) for each in both]
            yield labelled(words(cost.item.name, member.tag and f"({member.network.name})"), shown)


def _workings(sheet: Worksheet) -> list[Table]:
    """Returns a surcharge's tables: the sums by year, their inputs, and each year's groups."""
    _, by_year, *groups, costs, rates = sheet.sections
    return [by_year, costs, rates, *groups]


def _surcharge(_: View, network: Holder, year: int) -> Made:
    sheet = capital_surcharge(network, year)
    amount, totals = sheet.headline["amount"], sheet.headline
    lines = [line(totals[name]) for name in ("depreciation", "interest", "trade_tax")]
    lines.append(labelled(cap.CAPITAL_SURCHARGE.title, [amount], is_total=True))
    first = section(Text("The surcharge"), [_EUROS], lines)
    headline = labelled(Text("Surcharge applied for"), [amount])
    return headline, replace(sheet, sections=[first, *_workings(sheet)], headline={})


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
            label = _label(part)
            if part.quantity is ANNUITY:
                state = Text("(not yet approved)") if part.of in unapproved else Text("(approved)")
                label = words(label, state)
            rows.append(labelled(label, [part]))
        rows.append(line(term, is_total=True))
    return section(Text("The release, by account year (§ 5 Abs. 3)"), [year], rows, is_quoted=True)


def _pending(network: Holder, capped: CapFigures, year: int) -> Table:
    """Returns the way from the cap to the expected one, if any application is open."""
    rows = [labelled(_label(each), [each]) for each in pending_changes(network, year)]
    if rows:
        rows = [line(capped.cap), *rows, line(expected_cap(network, year), is_total=True)]
    return section(Text("Applied for, and not yet decided"), [year], rows, is_quoted=True)


def _cap_notice(view: View, network: Holder, year: int) -> Made:
    capped = _capped(view, network, year)
    before = cap_of(network, year - 1) if year - 1 in network.years else None
    both = [before, capped] if before else [capped]
    years = list(range(year + 1 - len(both), year + 1))
    terms = _by_year([each.terms for each in both], _label)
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
            _by_year([each.factors for each in both], _label),
        ),
    ]
    # The tables are marked as quoted, so that last year's notes stay out of this notice.
    sections = [section(*table, is_quoted=True) for table in tables]
    sections[1:1] = [_releases(network, capped, year), _pending(network, capped, year)]
    notes = [*capped.cap.notes, *undecided.on_cap(network, year), _NO_REPORT()]
    if published := publications(network.facts, year):
        prices = price_sections(published[0].sheet)
        sections += (replace(each, is_detail=True) for each in prices)
    else:
        notes.append(_NO_PRICES())
    headline = labelled(Text("Adjusted cap"), [capped.cap])
    return headline, Worksheet(_EUROS, sections, notes)


def _price_sheet(view: View, network: Holder, year: int) -> Made:
    require_charges(network)
    published = publications(network.facts, year)
    if published:
        sheet = sheets.price_sheet(network, year)
        check, notes = sheets.revenue_check(network, published[-1])
        sheet = replace(sheet, sections=[*sheet.sections, *check], notes=[*sheet.notes, *notes])
    else:
        sheet = tariffs(network, year)
        title = words(Text("Price sheet"), f"{year},", Text("draft"))
        kept = [section for section in sheet.sections if not section.is_detail]
        of_cap = _capped(view, network, year).cap.notes
        lacking = (note for note in of_cap if note.wording.kind is Kind.MISSING)
        sheet = Worksheet(title, kept, [_DRAFT(), sheets.NET(), *sheet.notes[1:], *lacking])
    notes = [*sheet.notes, *undecided.on_cap(network, year)] if not published else sheet.notes
    return None, replace(sheet, notes=notes, headline={})


_MAKERS: dict[str, Callable[[View, Holder, int], Made]] = {
    "account": _account,
    "surcharge": _surcharge,
    "cap-notice": _cap_notice,
    "price-sheet": _price_sheet,
}


def filing(view: View, kind: str, name: str, year: int) -> answers.Filing:
    if kind not in _MAKERS:
        raise NotFound.among(_MAKERS, "document", kind)
    network = view.network(name)
    periods.period_of(network.kind.sector, year)
    headline, sheet = _MAKERS[kind](view, network, year)
    if headline:
        title = words(FILINGS[kind].title, year)
        sheet = replace(sheet, title=title, sections=[section("", [], [headline]), *sheet.sections])
    stamp = {**view.stamp, "network": name, "name": network.name, "day": view.point.today}
    about = {"kind": kind, "year": year, "provision": FILINGS[kind].provision, "headline": None}
    found = as_answer(answers.Filing, sheet, stamp | about, view.language)
    if not headline:
        return found
    first, *rest = found.sections
    return found.model_copy(update={"headline": first.lines[0], "sections": rest})


def further_figures(view: View, network: Holder) -> Iterator[Figures]:
    """Yields the figures of the cap notices for `explain`, if the network has transfers.

    After a merger, the notice has sums that no other statement shows.
    """

    def of(year: int) -> Iterator[Figure]:
        with suppress(Unanswerable):
            yield from _cap_notice(view, network, year)[1].figures()

    def of_account(year: int) -> Iterator[Figure]:
        with suppress(Unanswerable):
            yield from _account(view, network, year)[1].figures()

    if network.has_transfers:
        yield from (partial(of, year) for year in cap_years(network))
    settled = network.facts.by_year(events.CapitalSurchargeSettled)
    yield from (partial(of_account, year) for year in sorted(settled))


def filed_at(entry: Entry[events.DutyFiled]) -> int:
    """Returns the position that a filing names, but at most the one before the filing itself."""
    named, before = entry.fact.position, entry.position - 1
    return before if named is None else min(int(named), before)


def _as_filed(
    entry: Entry[events.DutyFiled], then: View
) -> tuple[answers.Filing | None, str | None]:
    """Returns the document as it was filed, and the day to which it had to be limited, if any.

    A filing that was recorded late names no position, so the ledger may already hold events that
    are dated after it. They cannot have been in the document and are left out, unless the filing's
    amount agrees with the document that includes them.
    """

    def made(view: View) -> answers.Filing | None:
        with suppress(Unanswerable, NotFound):
            return filing(view, entry.fact.duty, entry.row.stream, entry.fact.year)
        return None

    old, stated = made(then), entry.fact.amount
    if entry.fact.position is not None or (old and stated is not None and stated == amount_of(old)):
        return old, None
    day = date.fromisoformat(entry.occurred_on)
    dated = made(View(then.point.on_day(day), then.language))
    return (old, None) if _values(dated) == _values(old) else (dated, entry.occurred_on)


def filed(entry: Entry[events.DutyFiled], then: View, now: answers.Filing | None) -> answer.Filed:
    """Returns the details of a filing, with the values that have changed since it was filed."""
    old, as_of = _as_filed(entry, then)
    before, after = _values(old), _values(now)
    moved = [
        answer.Moved(
            section=key[0],
            label=key[1],
            unit=QUANTITIES[(after.get(key) or before[key]).figure].unit,
            before=before[key].value if key in before else None,
            after=after[key].value if key in after else None,
        )
        for key in after | before
        if key not in before or key not in after or before[key].value != after[key].value
    ]
    stated = entry.fact.amount
    again = amount_of(old) if old else None
    return answer.Filed(
        on=entry.occurred_on,
        position=filed_at(entry),
        as_of=as_of,
        reference=entry.fact.reference,
        amount=again if stated is None else Decimal(stated),
        rules_version=entry.fact.rules_version,
        is_reproduced=stated is None or stated == again,
        moved=moved,
    )


def amount_of(found: answers.Filing) -> Decimal | None:
    value = found.headline.values[0] if found.headline else None
    return value.value if value else None


def _values(found: answers.Filing | None) -> dict[tuple[str, str, int], answer.Value]:
    """Returns a document's values, keyed by section, label and a count.

    The count tells apart the lines of a section that have the same label.
    """
    values: dict[tuple[str, str, int], answer.Value] = {}
    seen: Counter[tuple[str, str]] = Counter()
    for table in found.sections if found else ():
        for each in table.lines:
            for column, value in zip(table.columns, each.values, strict=False):
                label = f"{each.label} · {column}" if table.columns[1:] else each.label
                seen[place := (table.title, label)] += 1
                values |= {(*place, seen[place]): value} if value else {}
    return values
