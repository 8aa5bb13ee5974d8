"""A network's standardised capital costs for the efficiency comparison (§ 14 Abs. 2 ARegV)."""

from typing import TYPE_CHECKING

from regledger import events
from regledger.errors import MissingInput, Unanswerable, quoted
from regledger.figure import Figure, Named, total
from regledger.law import efficiency as law
from regledger.law import periods
from regledger.law.asset_groups import Group
from regledger.notes import Kind, Text, Wording
from regledger.projections.capital.year_costs import years_with_costs
from regledger.projections.worksheet import Line, Section, Worksheet, line, words

if TYPE_CHECKING:
    from regledger.projections.network import Network

_NO_COST_FIGURES = Wording(
    Kind.MISSING,
    "The two cost figures also need the decision and the costs of {0} (cap_determined, "
    "expense_reported).",
    "Für die beiden Aufwandsparameter fehlen der Beschluss oder die Kosten {0}.",
)


def _new_values(network: "Network", period: periods.Period) -> dict[Group, Named]:
    """Of all assets in service in the base year, written off or not, leased or not."""
    register, year = network.register, period.base_year
    groups: dict[Group, list[Figure]] = {}
    for additions in register.additions(range(year + 1)):
        for holding in additions.holdings:
            asset, group = holding.asset, holding.group
            is_gone = asset.disposed_in is not None and asset.disposed_in <= year
            if is_gone or register.is_under_measure(holding, period.years[0]):
                continue
            if not group.lives:
                raise Unanswerable(f"Anlage 1 gives no useful life for {quoted(group.name)}.")
            is_indexed = group.lives[0] and asset.year < year
            factor = register.index_factor(group.mix, asset.year, year) if is_indexed else 1
            groups.setdefault(group, []).append(asset.cost * factor)
    if not groups:
        raise MissingInput(events.InvestmentsReported.type, f"no assets up to {year} are recorded")
    return {
        group: law.NEW_VALUE(total(groups[group]), year, group.name)
        for group in sorted(groups, key=lambda group: group.name)
    }


def _cost_figures(network: "Network", period: periods.Period, ours: Named) -> list[Named]:
    """The plain one, the capital costs in it, and the standardised one."""
    year, decision = period.base_year, network.decision(period.number)
    if not decision or year not in years_with_costs(network):
        return []
    plain = law.COST_FIGURE(
        decision.base.total_costs - decision.base.non_controllable, year, "plain"
    )
    owners = [owner.base for owner in network.year_costs(year, "network").owners]
    replaced = law.REPLACED(
        total(c.depreciation + c.equity.amount + c.debt_interest for c in owners).round(), year
    )
    return [plain, replaced, law.COST_FIGURE(plain - replaced + ours, year, "standardised")]


def worksheet(network: "Network", number: int) -> Worksheet:
    period = periods.period(network.kind.sector, number)
    year, public = period.base_year, network.public
    values = _new_values(network, period)
    changes = (public.price_change(year - back) for back in reversed(range(law.YEARS_IN_MEAN)))
    inflation = law.INFLATION(total(changes) / law.YEARS_IN_MEAN, year)
    equity, debt = network.register.equity_rate(period), public.account_rate(year)
    rate = law.real_rate(equity, debt, inflation, year)
    annuities = {
        group: law.ANNUITY(law.annuity(value, rate, group.lives[0]), year, group.name)
        for group, value in values.items()
    }
    amount = law.STANDARDISED(total(annuities.values()).round(), year)
    lines = [Line(f"{g.name} ({g.lives[0] or '–'})", [values[g], annuities[g]]) for g in values]
    sections = [
        Section(
            Text(
                "Asset groups, with their shortest life",
                "Anlagengruppen mit kürzester Nutzungsdauer",
            ),
            [law.NEW_VALUE.title, law.ANNUITY.title],
            [*lines, Line(law.STANDARDISED.title, [None, amount], is_total=True)],
        ),
        Section(
            Text("Rate", "Zinssatz"),
            [year],
            [
                line(equity),
                Line(Text("Ten-year mean of bond yields", "Mittlere Umlaufrendite"), [debt]),
                line(inflation),
                line(rate, is_total=True),
            ],
        ),
    ]
    headline = {"period": number, "amount": amount, "rate": rate}
    headline |= {"plain_costs": None, "standardised_costs": None}
    if figures := _cost_figures(network, period, amount):
        plain, replaced, standardised = figures
        lines = [
            Line(Text("Plain", "Nicht standardisiert"), [plain]),
            line(replaced),
            Line(Text("Standardised", "Standardisiert"), [standardised]),
        ]
        sections.append(Section(Text("Cost figures", "Aufwandsparameter"), [year], lines))
        headline |= {"plain_costs": plain, "standardised_costs": standardised}
    notes = [] if figures else [_NO_COST_FIGURES(year)]
    return Worksheet(words(law.STANDARDISED.title, year), sections, notes, headline)
