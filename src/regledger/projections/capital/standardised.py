"""A network's standardised capital costs for the efficiency comparison (§ 14 Abs. 2 ARegV)."""

from datetime import date
from typing import TYPE_CHECKING

from regledger import events
from regledger.errors import MissingInput, Unanswerable, quoted
from regledger.events.labels import FIELDS
from regledger.figures.figure import Figure, Named, total
from regledger.figures.notes import Kind, Note, Wording
from regledger.law import efficiency as law
from regledger.law import periods
from regledger.law.capital.asset_groups import Group
from regledger.projections.capital.books import Books, of_owners
from regledger.projections.capital.year_costs import years_with_costs
from regledger.projections.worksheet import Line, Section, Worksheet, line, words
from regledger.words import Text

if TYPE_CHECKING:
    from regledger.projections.network import Network

_NO_COST_FIGURES = Wording(
    Kind.MISSING,
    "The two cost figures also need the decision and the costs of {0} (cap_determined, "
    "expense_reported).",
    "Für die beiden Aufwandsparameter fehlen der Beschluss oder die Kosten {0}.",
)
_OTHER_TOTAL = Wording(
    Kind.MISSING,
    "The recorded costs do not add up to the decision's total (see network-costs). Any return that "
    "the register lacks stays in the standardised cost figure.",
    "Die erfassten Kosten ergeben nicht das Ausgangsniveau des Beschlusses (siehe Netzkosten). "
    "Eine im Anlagenverzeichnis fehlende Verzinsung bleibt im standardisierten Aufwand enthalten.",
)
# A decision prints each line in whole euros.
_EUROS_OF_ROUNDING = 10
_NAMES = {
    "intangibles": Text("Intangibles", "Immaterielle Vermögensgegenstände"),
    "land": Text("Land", "Grundstücke"),
}


def _new_values(owners: list[Books], year: int) -> dict[Group, Named]:
    """Of the fixed assets that are still being depreciated, by their own life, leased or not."""
    groups: dict[Group, list[Figure]] = {}
    for own in owners:
        _require_register(own, year)
        for holding in own.holdings:
            asset, group = holding.asset, holding.group
            if holding.kind != "fixed_assets" or not own.in_year(holding, year).depreciation.value:
                continue
            if not group.lives:
                raise Unanswerable(f"Anlage 1 gives no useful life for {quoted(group.name)}.")
            rates = own.register.rates
            factor = rates.index_factor(group.mix, asset.year, year) if asset.year < year else 1
            groups.setdefault(group, []).append(asset.cost * factor)
    if not groups:
        raise MissingInput(events.InvestmentsReported.type, f"no assets up to {year} are recorded")
    return {
        group: law.NEW_VALUE(total(groups[group]), year, group.name)
        for group in sorted(groups, key=lambda group: group.name)
    }


def _require_register(own: Books, year: int) -> None:
    """Subtotals give no replacement values by group, so the register must hold those assets."""
    if any(row.kind == "fixed_assets" for row in own.stated_assets):
        stated = own.of_kind("fixed_assets").depreciation
        fixed = (holding for holding in own.holdings if holding.kind == "fixed_assets")
        gap = stated - total(own.in_year(holding, year).depreciation for holding in fixed)
        if gap.value.copy_abs() > _EUROS_OF_ROUNDING:
            raise MissingInput(
                events.InvestmentsReported.type,
                "standardised costs need each asset, and the register of "
                f"{quoted(own.name or own.keeper.id)} "
                f"misses its stated depreciation by {gap.round().value:,} euros",
            )


def _further_assets(owners: list[Books], year: int) -> dict[str, Named]:
    """What earns interest, and has no annuity."""
    means = {kind: [own.of_kind(kind).mean for own in owners] for kind in ("intangibles", "land")}
    means["under_construction"] = [own.under_construction for own in owners]
    for field in ("financial_assets", "current_assets"):
        means[field] = [own.mean(field).noting(*own.notes) for own in owners]
    return {name: law.FURTHER_ASSETS(total(each), year, name) for name, each in means.items()}


def _cost_figures(network: "Network", period: periods.Period, ours: Named) -> list[Named]:
    """The plain one, the capital costs in it, and the standardised one."""
    year, decision = period.base_year, network.decision(period.number)
    if not decision or year not in years_with_costs(network):
        return []
    plain = law.COST_FIGURE(
        decision.base.total_costs - decision.base.non_controllable, year, "plain"
    )
    costs = network.year_costs(year, "network")
    # The depreciation of intangibles stays among the costs.
    replacing = (
        o.base.depreciation
        - o.books.of_kind("intangibles").depreciation
        + o.base.equity.amount
        + o.base.debt_interest
        for o in costs.owners
    )
    replaced = law.REPLACED(total(replacing).round(), year)
    gap = (costs.totals[2] - decision.base.total_costs).value.copy_abs()
    notes = [_OTHER_TOTAL()] if gap > _EUROS_OF_ROUNDING else []
    standardised = (plain - replaced + ours).noting(*notes)
    return [plain, replaced, law.COST_FIGURE(standardised, year, "standardised")]


def worksheet(network: "Network", number: int) -> Worksheet:
    period = periods.period(network.kind.sector, number)
    year, public = period.base_year, network.public
    notes: list[Note] = []
    owners = [own for own in of_owners(network, period, year, "network", notes) if not own.fee]
    values, further = _new_values(owners, year), _further_assets(owners, year)
    # The index as it stood in the year of the cost review.
    years = range(year + 1 - law.YEARS_IN_MEAN, year + 1)
    changes = (public.price_change(each, date(year + 1, 12, 31)) for each in years)
    inflation = law.INFLATION(total(changes) / law.YEARS_IN_MEAN, year)
    equity, debt = (
        network.register.rates.equity(network.members[0], period),
        public.account_rate(year),
    )
    rate = law.real_rate(equity, debt, inflation, year)
    annuities = {
        group: law.ANNUITY(law.annuity(value, rate, group.lives[0]), year, group.name)
        for group, value in values.items()
    }
    interest = law.FURTHER_INTEREST(total(further.values()) * rate, year)
    amount = law.STANDARDISED(total([*annuities.values(), interest]).round(), year)
    lines = [Line(f"{g.name} ({g.lives[0]})", [values[g], annuities[g]]) for g in values]
    lines.append(Line(law.FURTHER_INTEREST.title, [None, interest]))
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
            law.FURTHER_ASSETS.title,
            [Text("Mean", "Mittelwert")],
            [Line(_NAMES.get(name) or FIELDS[name], [mean]) for name, mean in further.items()],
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
    notes += [] if figures else [_NO_COST_FIGURES(year)]
    return Worksheet(words(law.STANDARDISED.title, year), sections, notes, headline)
