"""The capital cost deduction from the register, for the operator and each lessor apart."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from regledger import events
from regledger.errors import NoRuleInForce
from regledger.figure import Named, total
from regledger.law import cap, periods
from regledger.law import capital_deduction as law
from regledger.notes import Text
from regledger.projections.capital.owner import CapitalCosts
from regledger.projections.entries import tag
from regledger.projections.worksheet import (
    COMPARISON,
    Line,
    Section,
    Worksheet,
    beside,
    line,
    words,
)

if TYPE_CHECKING:
    from regledger.projections.network import Network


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
    owners = network.year_costs(period.base_year, "network").owners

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
    return Deduction(law.COMPUTED_DEDUCTION(amount.round(), year), continued, by_owner, difference)


def worksheet(network: "Network", number: int) -> Worksheet:
    period = periods.period(network.kind.sector, number)
    if not periods.CAPITAL_COSTS.covers(network.kind.role, "regular", period):
        raise NoRuleInForce(f"{network.kind} has no capital cost deduction in {period}.")
    results = {year: network.deduction(year) for year in period.years}
    decision = network.decision(number)
    compared = {
        y: beside(r.amount, decision and decision.deductions.get(y)) for y, r in results.items()
    }
    sections = [
        Section(
            Text("By year", "Nach Jahren"), COMPARISON, [Line(*row) for row in compared.items()]
        )
    ]
    for n, owner in enumerate(network.year_costs(period.base_year, "network").owners):
        columns = [owner.base, *(result.continued[n] for result in results.values())]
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
        lines = [line(*row) for row in zip(*parts, strict=True)]
        lines.append(line(*(costs.total for costs in columns), is_total=True))
        lines.append(line(None, *(result.by_owner[n] for result in results.values())))
        title = words(law.CAPITAL_COSTS.title, owner.name and f"({owner.name})")
        sections.append(Section(title, [period.base_year, *period.years], lines))
    if any(differences := [result.difference for result in results.values()]):
        sections.append(Section("§ 34a ARegV", list(period.years), [line(*differences)]))
    headline = {
        name: {year: row[column] for year, row in compared.items() if row[column]}
        for column, name in enumerate(("computed", "determined", "deviation"))
    }
    title = words(cap.CAPITAL_COST_DEDUCTION.title, f"{period.years[0]}-{period.years[-1]}")
    return Worksheet(title, sections, headline={"period": number, **headline})
