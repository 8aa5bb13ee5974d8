"""A network's caps and account."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from regledger.answers.plan import PlanYear
from regledger.answers.statements import (
    Account,
    AccountYear,
    CapFactors,
    Caps,
    CapTerms,
    CapYear,
    FurtherRelease,
)
from regledger.figures import QUANTITIES
from regledger.figures.addresses import Address
from regledger.law.account import DEDUCTED
from regledger.law.periods import LAST_YEAR
from regledger.questions.table import Number, Ref, Report, Row, Table, amount, figure, figures
from regledger.reports.model import Words
from regledger.reports.years import notes_by_year, spans
from regledger.words import in_context


def caps(answer: Caps, w: Words) -> Report:
    columns = {"determined": w("Determined")}
    if any(row.printed is not None for row in answer.years):
        columns = {"printed": w("Printed"), **columns}
        columns["deviation"] = w("Deviation")
    if any(row.rolled_forward is not None for row in answer.years):
        columns["rolled_forward"] = w("On 1 January")
    columns["cap"] = w(in_context("column", "Adjusted cap"))
    if any(row.expected != row.cap for row in answer.years):
        columns["expected"] = w("Expected")
    if any(row.surcharge_forecast is not None for row in answer.years):
        columns["surcharge_forecast"] = w("Surcharge forecast")
    names = {"surcharge_forecast": "computed_surcharge"}
    summary = Table(
        w("Caps by year"),
        [w("Year"), *columns.values()],
        [
            Row([row.year, *(figure(getattr(row, n), names.get(n, n), row.year) for n in columns)])
            for row in answer.years
        ],
    )
    periods = (list(years) for _, years in groupby(answer.years, key=lambda row: row.period))
    details = [table for years in periods for table in _period(years, w)]
    title = w("Revenue caps")
    return Report(
        f"{title}: {answer.name}",
        w.subtitle(answer),
        [summary, *details],
        notes_by_year(answer.years) + answer.notes,
    )


def cap_terms() -> list[str]:
    """Returns the names of the cap's terms, without the rounding, which is not a figure."""
    return [name for name in CapTerms.model_fields if name in QUANTITIES]


def cap_rows(
    years: Sequence[CapYear | PlanYear], w: Words, of: str = "", scenario: str | None = None
) -> list[Row]:
    """Returns a row for each term and one for the cap, with a column for each year."""
    rows = []
    for name in cap_terms():
        values = ((getattr(each.terms, name), each.year) for each in years)
        terms = (figure(v, name, year, of, neutral=0, scenario=scenario) for v, year in values)
        rows.append(Row([w.title(name), *terms]))
    if any(each.terms.rounding for each in years):
        rounding = (amount(each.terms.rounding or None) for each in years)
        rows.append(Row([w("Rounding"), *rounding], is_rounding=True))
    totals = (figure(each.cap, "cap", each.year, of, scenario=scenario) for each in years)
    return [*rows, Row([w.title("cap"), *totals], is_total=True)]


def _period(years: list[CapYear], w: Words) -> Iterator[Table]:
    period = f"{w('Period')} {years[0].period}, {w.choice(years[0].procedure)}"
    head: list[str | int] = ["", *(row.year for row in years)]
    title = w("terms")
    yield Table(f"{period}: {title}", head, cap_rows(years, w), is_detail=True, group=period)

    rows = []
    for name in CapFactors.model_fields:
        neutral = 1 if name == "expansion_factor" else 0
        cells = (figure(getattr(y.factors, name), name, y.year, neutral=neutral) for y in years)
        rows.append(Row([w.title(name), *cells]))
    for item in dict.fromkeys(item for row in years for item in row.items):
        cells = (figure(row.items.get(item), "cost_in_force", row.year, item) for row in years)
        rows.append(Row([w.choice(item), *cells]))
    title = w("what the terms are made from")
    yield Table(f"{period}: {title}", head, rows, is_detail=True, group=period)


def account(answer: Account, w: Words) -> Report:
    columns = {
        "difference": w("Difference"),
        "interest": w("Interest"),
        "balance": w("Balance"),
        "approved_balance": w("Approved"),
    }
    summary = Table(
        w("Years (positive is owed to the operator)"),
        [w("Year"), "Status", *columns.values()],
        [
            Row([row.year, w.choice(row.status), *figures(row, columns, row.year)])
            for row in answer.years
        ],
    )
    releases = Table(
        w("Release into the caps"),
        w.headings("Account | Caps of | Each year | Computed"),
        [
            *(line for row in answer.years for line in _releases(row)),
            *(
                line
                for each in answer.further_releases
                for line in _further_releases(each, answer, w)
            ),
        ],
        is_release=True,
    )
    sides = ("receivable", "liability", "total")
    totals = Table(
        w("Whole account at 31 December"),
        w.headings("Year | Receivable | Liability | Total"),
        [Row([row.year, *figures(row, sides, row.year)]) for row in answer.totals],
    )
    details = [table for row in answer.years for table in (_lines(row, w), _schedule(row, w))]
    return Report(
        f"{w('Regulatory account')}: {answer.name}",
        w.subtitle(answer),
        [
            table
            for table in (summary, releases, totals, _unrecovered(answer, w), *details)
            if table.rows
        ],
        notes_by_year([*answer.years, *answer.totals]) + answer.notes,
    )


def _releases(row: AccountYear) -> Iterator[Row]:
    of = str(row.year)
    runs = groupby(row.annuities, key=lambda y: (row.annuities[y], row.computed_annuities.get(y)))
    for (annuity, computed), run in runs:
        years = list(run)
        binding = figure(annuity, "annuity", years[0], of)
        ours = figure(computed, "computed_annuity", years[0], of)
        yield Row([row.year, spans(years), binding, ours])


def _further_releases(release: FurtherRelease, answer: Account, w: Words) -> Iterator[Row]:
    words = [
        str(release.year),
        release.network if release.network != answer.network else "",
        w.title(release.figure) if release.figure != "annuity" else "",
    ]
    for annuity, run in groupby(release.annuities, key=release.annuities.get):
        years = list(run)
        shown = figure(annuity, release.figure, years[0], release.of)
        yield Row([", ".join(filter(None, words)), spans(years), shown, None])


def _unrecovered(answer: Account, w: Words) -> Table:
    rows = [
        Row([row.year, figure(row.unrecovered, "unrecovered", row.year)])
        for row in answer.years
        if row.unrecovered
    ]
    rows += (
        Row([f"{year}, {network}", figure(left, "unrecovered", year, network)])
        for network, years in answer.unrecovered_taken_over.items()
        for year, left in years.items()
        if left
    )
    if rows or answer.unrecovered:
        total = figure(answer.unrecovered, "unrecovered", LAST_YEAR, "total")
        rows.append(Row([w("Total"), total], is_total=True))
    title = w("Decided late, and in no cap or total")
    return Table(title, [w(in_context("column", "Account")), w.title("unrecovered")], rows)


def _lines(row: AccountYear, w: Words) -> Table:
    rows = []
    for line in row.lines:
        ref = Ref(Address(line.figure, row.year, line.of), line.figure in DEDUCTED)
        rows.append(Row([w.title(line.figure, line.of), Number(line.amount, "euro", ref)]))
    if row.balance is not None:
        for name in ("difference", "opening", "rate", "interest", "balance"):
            if (value := getattr(row, name)) is not None:
                shown = figure(value, name, row.year, neutral=0 if name == "opening" else None)
                rows.append(Row([w.title(name), shown], is_total=name in ("difference", "balance")))
    if row.deviation is not None:
        approval = {"approved_balance": row.approved_balance, "balance_deviation": row.deviation}
        rows += (Row([w.title(name), figure(v, name, row.year)]) for name, v in approval.items())
    title = w("The account of {year}, line by line", year=row.year)
    return Table(title, ["", row.year], rows, is_detail=True, group=str(row.year))


def _schedule(row: AccountYear, w: Words) -> Table:
    of = str(row.year)
    rows = [
        Row(
            [
                step.year,
                figure(
                    step.opening,
                    "outstanding" if step.year > row.year + 1 else "released_balance",
                    step.year - 1,
                    of,
                ),
                figure(step.interest, "release_interest", step.year, of),
                figure(row.annuities.get(step.year), "annuity", step.year, of),
                figure(step.remainder, "remainder", step.year, of, neutral=0),
                figure(step.closing, "outstanding", step.year, of),
            ]
        )
        for step in row.schedule
    ]
    head = w.headings("Year | Opening | Interest | Release | Remainder | Closing")
    title = w("Release schedule of {year}", year=row.year)
    return Table(title, head, rows, is_detail=True, is_release=True, group=of)
