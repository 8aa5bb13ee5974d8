"""Where a year's account is heading, month by month."""

from regledger import answers, events
from regledger.calculations.cap.adjusted import cap_years
from regledger.calculations.closing.outlook import Outlook, expected_balance, outlook_of
from regledger.calculations.transfers.holder import Holder
from regledger.events.labels import words
from regledger.figures import total
from regledger.law import outlook as law
from regledger.questions import undecided
from regledger.questions.question import Page, Question, Subjects, each
from regledger.questions.table import Table
from regledger.questions.worksheet import (
    Worksheet,
    account_line,
    deducted,
    labelled,
    line,
    section,
)
from regledger.words import Text

TITLE = Text("Outlook")


def outlook(network: Holder, year: int) -> Worksheet:
    found, balance = outlook_of(network, year), expected_balance(network, year)
    permitted, revenue, *further = found.lines
    rows = [labelled(Text("Expected cap"), [permitted]), deducted(revenue)]
    rows += map(account_line, further)
    rows += [line(found.difference, is_total=True), line(balance)]
    parts = [line(found.reported), line(found.to_come)] if found.to_come else []
    sections = [
        section(Text("The account (positive is owed to the operator)"), [year], rows),
        section(Text("The revenue"), [year], parts and [*parts, line(revenue, is_total=True)]),
        _by_month(found),
    ]
    headline = {
        "year": year,
        "reported_revenue": found.reported,
        "expected_revenue": revenue,
        "expected_difference": found.difference,
        "expected_balance": balance,
        "expected_cap": permitted,
        "forecast": found.forecast,
        "is_complete": found.to_come is None,
        "months": [
            {"month": month, "forecast": forecast, "reported": found.months.get(month)}
            for month, forecast in found.forecasts.items()
        ],
    }
    notes = [*found.notes, *undecided.on_cap(network, year)]
    return Worksheet(words(TITLE, year), sections, notes, headline)


def _by_month(found: Outlook) -> Table:
    rows, year, gaps = [], found.year, []
    for month, forecast in found.forecasts.items():
        reported, gap = found.months.get(month), None
        if reported:
            gaps.append(gap := law.AGAINST_FORECAST(reported - forecast, year, law.name_of(month)))
        rows.append(labelled(law.MONTH_NAMES[month], [forecast, reported, gap]))
    sums = [found.forecast, None, None]
    if gaps:
        sums[1] = law.REPORTED(total(found.months.values()), year, "total")
        sums[2] = law.AGAINST_FORECAST(total(gaps), year)
    rows.append(labelled(Text("Total"), sums, is_total=True))
    columns = [Text("Forecast"), Text("Reported"), law.AGAINST_FORECAST.title]
    return section(Text("By month"), columns, rows)


def _years(network: Holder) -> Subjects:
    """Returns the present year and the latest one with months, as far as they have a cap."""
    months = (member.facts.by_year(events.MonthlyRevenueReported) for member in network.members)
    wanted = {network.surroundings.today.year, max(max(own, default=0) for own in months)}
    return each(y for y in cap_years(network) if y in wanted and not network.is_gone(y))


OUTLOOK = Question(outlook, answers.Outlook, TITLE, _years, [Page("outlook", TITLE)], since=8)
