"""The capital cost deduction (§ 6 Abs. 3 ARegV)."""

from collections.abc import Iterator

from regledger import answers
from regledger.calculations.capital.deduction import Deduction, deduction_of
from regledger.calculations.capital.year_costs import costs_of, years_with_costs
from regledger.calculations.decision.terms import decision_of
from regledger.calculations.transfers.coverage import summed
from regledger.calculations.transfers.holder import Holder, Member
from regledger.errors import NoRuleInForce, Unanswerable
from regledger.events.labels import words
from regledger.figures import Kind, Named, Note, Wording, tag
from regledger.law import cap, periods
from regledger.law.capital import deduction as law
from regledger.questions.question import Page, Question, Subjects, each
from regledger.questions.table import Row, Table
from regledger.questions.worksheet import COMPARISON, Worksheet, beside, labelled, line, section
from regledger.words import Text, in_context

_NOT_COMPUTED = Wording(
    Kind.MISSING, "The deduction of {items} cannot be worked out, and is left out on both sides."
)


def capital_deduction(network: Holder, number: int) -> Worksheet:
    period = periods.period(network.kind.sector, number)
    if not periods.CAPITAL_COSTS.covers(network.kind.role, "regular", period):
        raise NoRuleInForce(
            "{kind} has no capital cost deduction in {period}.",
            kind=network.kind.title,
            period=period.title,
        )
    results: dict[Member, dict[int, Deduction]] = {}
    notes: list[Note] = []
    failure = None
    for member in network.held(period.years[-1]):
        decision = decision_of(member.network, number)
        if decision or not member.taker:
            try:
                results[member] = {
                    year: deduction_of(member.network, year) for year in period.years
                }
            except Unanswerable as error:
                failure = failure or error
                notes += [_NOT_COMPUTED(item=member.id)] if decision else []
    if failure and not results:
        raise failure
    compared = {year: row for year in period.years if (row := _compared(results, number, year))}
    lines = [labelled(*row) for row in compared.items()]
    sections = [section(Text("By year"), COMPARISON, lines)]
    for member, by_year in results.items():
        sections += _workings(member, period, list(by_year.values()))
    headline = {
        name: {year: row[column] for year, row in compared.items() if row[column]}
        for column, name in enumerate(("computed", "determined", "deviation"))
    }
    title = words(cap.CAPITAL_COST_DEDUCTION.title, f"{period.years[0]}-{period.years[-1]}")
    return Worksheet(title, sections, notes, {"period": number, **headline})


def _compared(
    results: dict[Member, dict[int, Deduction]], number: int, year: int
) -> list[Named | None]:
    held = [member for member in results if member.since <= year]
    decisions = ((member, decision_of(member.network, number)) for member in held)
    stated = [(m, d.deductions[year]) for m, d in decisions if d and year in d.deductions]
    computed = summed((member, results[member][year].amount) for member in held)
    return (
        beside(computed, summed(stated) if len(stated) == len(held) else None) if computed else []
    )


def _workings(member: Member, period: periods.Period, results: list[Deduction]) -> Iterator[Table]:
    def row(*figures: Named | None, is_total: bool = False) -> Row:
        return line(*(figure and member.quoted(figure) for figure in figures), is_total=is_total)

    for n, owner in enumerate(costs_of(member.network, period.base_year, "network").owners):
        columns = [owner.base, *(result.continued[n] for result in results)]
        parts = [
            (
                c.equity.assets,
                c.capital.contributions,
                c.depreciation,
                c.equity.amount,
                c.trade_tax,
                c.debt_interest,
            )
            for c in columns
        ]
        lines = [row(*figures) for figures in zip(*parts, strict=True)]
        lines.append(row(*(costs.total for costs in columns), is_total=True))
        lines.append(row(None, *(result.by_owner[n] for result in results)))
        whose = tag(member.tag, owner.name)
        title = words(law.CAPITAL_COSTS.title, whose and f"({whose})")
        yield section(title, [period.base_year, *period.years], lines)
    if any(differences := [result.difference for result in results]):
        yield section(words("§ 34a ARegV", member.tag), list(period.years), [row(*differences)])


def _periods(network: Holder) -> Subjects:
    costed = {year for member in network.members for year in years_with_costs(member.network)}
    return each(p.number for p in periods.PERIODS[network.kind.sector] if p.base_year in costed)


DEDUCTION = Question(
    capital_deduction,
    answers.CapitalDeduction,
    Text("Deduction"),
    _periods,
    [Page("deduction", in_context("tab", "Deduction"))],
)
