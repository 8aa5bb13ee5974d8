"""The applications for the account's balance and for the capital cost surcharge."""

from collections.abc import Iterator
from dataclasses import replace

from regledger import events
from regledger.calculations.account.releases import release_of
from regledger.calculations.account.years import account_of
from regledger.calculations.cap.adjusted import CapFigures
from regledger.calculations.capital import surcharge
from regledger.calculations.charges.revenue import NO_SHEET
from regledger.calculations.transfers.holder import Holder
from regledger.calculations.transfers.holdings import holdings_in
from regledger.calculations.view import View
from regledger.errors import MissingInput
from regledger.events.labels import words
from regledger.figures import Kind, Named, Wording, rounded
from regledger.law import cap
from regledger.law.release import vintage_of
from regledger.questions import undecided
from regledger.questions.capital.surcharge import capital_surcharge
from regledger.questions.filings.content import Content, capped_in, euros
from regledger.questions.table import Row, Table
from regledger.questions.worksheet import (
    Worksheet,
    account_line,
    beside,
    labelled,
    line,
    section,
)
from regledger.words import Text, formatted

_OTHER_THAN_REGISTER = Wording(
    Kind.MISSING,
    "The settled surcharge is booked as it was recorded. The workings from the register add up to "
    "another amount.",
)
_OTHER_APPLIED = Wording(
    Kind.MISSING,
    "An application for {0} euros is recorded (capital_surcharge_applied), and counts. If you file "
    "this letter instead, correct that entry.",
)
_NO_REGISTER = Wording(
    Kind.MISSING,
    "§ 5 Abs. 4 ARegV asks for the costs and lives of the assets behind the surcharge, and no "
    "investments are recorded (investments_reported). Attach them.",
)
_EUROS = Text("Euros")
_ASSETS = Text("The assets, by year of acquisition and group")


def account_application(view: View, network: Holder, year: int) -> Content:
    capped, figures = capped_in(view, network, year), account_of(network, year)
    if NO_SHEET() in figures.notes:
        raise MissingInput(
            events.PriceSheetPublished.type, "the sales of {year} need its prices", year=year
        )
    if not (figures.difference and figures.balance):
        raise MissingInput(events.RevenueReported.type, "the account of {year} needs it", year=year)
    lines = list(map(account_line, figures.lines))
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
    sheet = Worksheet(_EUROS, sections, notes)
    paragraphs = list(_account_request(year, figures.balance, annuities))
    return Content(sheet, headline, paragraphs, [Text("Calculation of the balance"), _ASSETS])


def _account_request(year: int, balance: Named, annuities: dict[int, Named]) -> Iterator[Text]:
    facts = {"year": year, "amount": euros(-balance if balance.value < 0 else balance)}
    if balance.value < 0:
        yield Text(
            "We apply for the balance of our regulatory account at 31 December {year} to be "
            "approved at {amount} € in favour of the network users, and for our revenue caps to be "
            "adjusted accordingly.",
            **facts,
        )
    else:
        yield Text(
            "We apply for the balance of our regulatory account at 31 December {year} to be "
            "approved at {amount} € in our favour, and for our revenue caps to be adjusted "
            "accordingly.",
            **facts,
        )
    amounts = {each.value for each in annuities.values()}
    if len(amounts) == 1:
        yield Text(
            "With interest, that changes each of the caps of {first} to {last} by {amount:+,f} €.",
            first=min(annuities),
            last=max(annuities),
            amount=amounts.pop(),
        )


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


def surcharge_application(_: View, network: Holder, year: int) -> Content:
    sheet = capital_surcharge(network, year)
    amount, totals = sheet.headline["amount"], sheet.headline
    lines = [line(totals[name]) for name in ("depreciation", "interest", "trade_tax")]
    lines.append(labelled(cap.CAPITAL_SURCHARGE.title, [amount], is_total=True))
    first = section(Text("The surcharge"), [_EUROS], lines)
    headline = labelled(Text("Surcharge applied for"), [amount])
    request = Text(
        "We apply for our revenue cap of {year} to be adjusted by a capital cost surcharge of "
        "{amount} €.",
        year=year,
        amount=euros(amount),
    )
    notes, recorded = list(sheet.notes), network.facts.find(events.CapitalSurchargeApplied, year)
    if recorded and recorded.amount != rounded(amount.value):
        notes.append(_OTHER_APPLIED(formatted(recorded.amount, ",f")))
    sheet = replace(sheet, sections=[first, *_workings(sheet)], notes=notes, headline={})
    return Content(sheet, headline, [request], [Text("Calculation of the surcharge"), _ASSETS])
