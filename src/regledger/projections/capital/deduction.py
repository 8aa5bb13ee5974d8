"""The capital cost deduction from the register, for the operator and each lessor apart."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from regledger import events
from regledger.errors import NoRuleInForce, Unanswerable
from regledger.figures.figure import Named, total
from regledger.figures.notes import Kind, Note, Wording
from regledger.law import cap, periods
from regledger.law.capital import deduction as law
from regledger.projections.capital import books
from regledger.projections.capital.owner import CapitalCosts
from regledger.projections.entries import tag
from regledger.projections.transfers.succession import Member, summed
from regledger.projections.worksheet import (
    COMPARISON,
    Line,
    Section,
    Worksheet,
    beside,
    line,
    words,
)
from regledger.words import Text

if TYPE_CHECKING:
    from regledger.projections.network import Network

_NOT_COMPUTED = Wording(
    Kind.MISSING,
    "The deduction of {items} cannot be worked out, and is left out on both sides.",
    "Der Abzug von {items} lässt sich nicht berechnen und fehlt auf beiden Seiten.",
)


@dataclass(frozen=True)
class Deduction:
    amount: Named
    continued: list[CapitalCosts]
    by_owner: list[Named]
    difference: Named | None


def recorded_difference(network: "Network", year: int) -> Named | None:
    relief = network.facts.one(events.DeductionReliefApproved)
    return relief and relief.optional(law.RELIEF_DIFFERENCE, "differences", str(year), year=year)


def compute(network: "Network", year: int) -> Deduction:
    period = periods.period_of(network.kind.sector, year)
    costs = network.year_costs(period.base_year, "network")
    owners = costs.owners

    def deductions(exempt: range, variant: str = "") -> tuple[list[CapitalCosts], list[Named]]:
        continued = [owner.continued(year, exempt, variant) for owner in owners]
        pairs = zip(owners, continued, strict=True)
        return continued, [
            law.deduction(o.base.total, c.total, year, tag(o.of, variant)) for o, c in pairs
        ]

    continued, by_owner = deductions(law.exempt_years(network.kind.role, period))
    amount, difference = total(by_owner), None
    if period.number == 4 and network.facts.one(events.DeductionReliefApproved):
        difference = recorded_difference(network, year) or law.RELIEF_DIFFERENCE(
            amount - total(deductions(law.TRANSITION_YEARS, "relief")[1]), year
        )
        amount = law.relieved(amount, difference, period, year, "computed")
    left_out = books.NOTHING_OF_GIVER, books.PROVIDERS_ASSETS
    lacking = (note for note in costs.notes if note.wording in left_out)
    figure = law.COMPUTED_DEDUCTION(amount.round().noting(*lacking), year)
    return Deduction(figure, continued, by_owner, difference)


def worksheet(network: "Network", number: int) -> Worksheet:
    period = periods.period(network.kind.sector, number)
    if not periods.CAPITAL_COSTS.covers(network.kind.role, "regular", period):
        raise NoRuleInForce(f"{network.kind} has no capital cost deduction in {period}.")
    results: dict[Member, dict[int, Deduction]] = {}
    notes: list[Note] = []
    failure = None
    for member in network.held(period.years[-1]):
        if member.network.decision(number) or not member.taker:
            try:
                results[member] = {year: member.network.deduction(year) for year in period.years}
            except Unanswerable as error:
                failure = failure or error
                notes += [_NOT_COMPUTED(item=member.id)] if member.network.decision(number) else []
    if failure and not results:
        raise failure
    compared = {year: row for year in period.years if (row := _compared(results, number, year))}
    sections = [
        Section(
            Text("By year", "Nach Jahren"), COMPARISON, [Line(*row) for row in compared.items()]
        )
    ]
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
    decisions = ((member, member.network.decision(number)) for member in held)
    stated = [(m, d.deductions[year]) for m, d in decisions if d and year in d.deductions]
    computed = summed((member, results[member][year].amount) for member in held)
    return (
        beside(computed, summed(stated) if len(stated) == len(held) else None) if computed else []
    )


def _workings(
    member: Member, period: periods.Period, results: list[Deduction]
) -> Iterator[Section]:
    def row(*figures: Named | None, is_total: bool = False) -> Line:
        return line(*(figure and member.quoted(figure) for figure in figures), is_total=is_total)

    for n, owner in enumerate(member.network.year_costs(period.base_year, "network").owners):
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
        yield Section(title, [period.base_year, *period.years], lines)
    if any(differences := [result.difference for result in results]):
        yield Section(words("§ 34a ARegV", member.tag), list(period.years), [row(*differences)])
