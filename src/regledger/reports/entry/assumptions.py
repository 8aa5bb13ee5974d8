"""The grids of a plan's assumptions, and of the decisions that a scenario varies."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from regledger import events
from regledger.answers.plan import Plan
from regledger.events.base import EventData
from regledger.events.shapes import Shape
from regledger.figures import EXACT, parts_of
from regledger.law import periods
from regledger.law.capital.asset_groups import find_group
from regledger.law.plan import SETTABLE
from regledger.projections.owners import key_of
from regledger.reports.entry.grid import (
    Block,
    Cell,
    Choice,
    Data,
    EmptyRow,
    Known,
    Line,
)
from regledger.reports.entry.yearly import LIFE, Yearly

_ASSUMED = "Szenario"
# A balance is released until the fifth year after it.
_OPEN_ACCOUNTS = 5


def _reported(recorded: Known, sector: periods.Sector) -> dict[str, dict[int, Decimal]]:
    """Returns the reported investments by group and year, as far as a budget could replace them."""
    reports = {}
    for data in sorted(
        recorded.all(events.InvestmentsReported), key=lambda d: d["basis"] == "actual"
    ):
        if "scope" not in data:
            reports[data["year"], key_of(data.get("owner", ""))] = data["assets"]
    found: dict[str, dict[int, Decimal]] = {}
    for (year, _), assets in reports.items():
        for asset in (each for each in assets if "measure" not in each):
            group = find_group(sector, asset["group"])
            amounts = found.setdefault(group.name if group else asset["group"], {})
            amounts[year] = EXACT.add(amounts.get(year, 0), Decimal(asset["cost"]))
    return found


def of_plan(
    sheet: Yearly, plan: Plan | None, years: Sequence[int], recorded: Known | None = None
) -> Iterator[Block]:
    """Makes the grids of the plan's assumptions. An empty cell shows what the plan takes now.

    For a scenario, `recorded` is what the ledger holds. Its budgets replace planned investments.
    """
    w, rates, budgets = sheet.w, events.PlanAssumptionSet, events.InvestmentBudgetSet
    taken = {(each.name, each.of): each.values for each in plan.assumptions} if plan else {}
    for group, amounts in _reported(recorded, sheet.kind.sector).items() if recorded else ():
        if planned := {year: amount for year, amount in amounts.items() if year in years}:
            taken["budget", group] = planned | taken.get(("budget", group), {})
    for key in (key for key in taken if key[0] == "budget"):
        # A group that a year's report lacks has no investments in it.
        taken[key] = dict.fromkeys(years, Decimal(0)) | taken[key]
    columns: list[int | None] = [None, *years]
    head: list[str | int] = [w("All years"), *years]

    def cells(model: type[EventData], given: Data, field: str, key: tuple[str, str]) -> list[Cell]:
        return [
            Cell(
                model, given | ({"year": y} if y else {}), (field,), taken.get(key, {}).get(y or 0)
            )
            for y in columns
        ]

    def budget(chosen: Data) -> Line:
        given = {name: chosen[name] for name in ("group", "useful_life") if chosen.get(name)}
        row = cells(budgets, given, "amount", ("budget", chosen["group"]))
        return Line(chosen["group"], row, takes_changes=True, holds_on=True)

    yield Block(
        w("Assumptions by year"),
        head,
        [
            Line(
                each.quantity.title.to(w.language),
                cells(rates, {"assumption": name}, "rate", (name, "")),
                takes_changes=True,
                holds_on=True,
            )
            for name, each in SETTABLE.items()
            if each.is_yearly
        ],
        w("A value holds from its year on. Grey values are what the plan takes now."),
        all_columns=w("All years"),
    )
    # The groups of a network that was taken over have its id in front, and are set there.
    groups = {
        of: {"group": of} for name, of in taken if name == "budget" and len(parts_of(of)) == 1
    }
    groups |= {data["group"]: data for data in sheet.known.all(budgets)}
    life = Choice(w.label("useful_life"), LIFE)
    yield Block(
        w("Yearly investment budget"),
        head,
        [budget(data) for _, data in sorted(groups.items())],
        w("It counts in place of planned investments.")
        if recorded
        else w("It counts in years whose investments are not reported."),
        EmptyRow({"group": sheet.groups(), "useful_life": life}, budget),
        all_columns=w("All years"),
    )
    yield Block(
        w("Period 5, until it is decided"),
        [w.label("value")],
        [
            Line(
                each.quantity.title.to(w.language),
                [
                    Cell(
                        rates,
                        {"assumption": name},
                        ("rate",),
                        next(iter(taken.get((name, ""), {}).values()), None),
                    )
                ],
                takes_changes=True,
            )
            for name, each in SETTABLE.items()
            if not each.is_yearly
        ],
    )


def of_decisions(
    sheet: Yearly, plan: Plan | None, years: Sequence[int], recorded: Known
) -> Iterator[Block]:
    """Makes a scenario's grids for what the regulator, or the operator, has yet to decide."""
    w = sheet.w
    terms = {row.year: row.terms for row in plan.years} if plan else {}

    def line(model: type[EventData], term: str, **given: object) -> Line:
        cells = [
            Cell(model, {"year": year, **given}, ("amount",), getattr(terms.get(year), term, None))
            for year in years
        ]
        return Line(w.title(term), cells, takes_changes=True)

    lines = [line(events.CapitalSurchargeApproved, "capital_surcharge")]
    if sheet.kind.sector == "gas":
        lines.append(line(events.TransformationElementSet, "transformation_element"))
    if sheet.kind.role == "distribution":
        lines.append(line(events.QualityElementSet, "quality_element"))
    # It adds to the cases that are granted, and takes the place of an open application.
    hardship = {"kind": "hardship", "label": _ASSUMED}
    lines.append(
        sheet.line(
            w("Hardship still to be decided"), events.CapAdjustmentGranted, years, **hardship
        )
    )
    hint = w("An amount counts as decided for its year, until a real decision overtakes it.")
    yield Block(w("Decisions on the caps"), years, lines, hint)
    yield _balances(sheet, range(years[0] - _OPEN_ACCOUNTS, years[0] + 1), recorded)
    first = sheet.network.periods[-1].first_year
    review = Cell(events.DutyFiled, {"duty": "cost-review", "year": first}, ("amount",))
    hint = w("The costs of the base year. Without them, the plan derives them.")
    yield Block(
        w("Cost review for period 5"),
        [w.label("value")],
        [Line(w.label("total_costs"), [review])],
        hint,
    )
    if sheet.kind.sector == "gas":
        yield _kanu(sheet, years[0])


def _balances(sheet: Yearly, years: Sequence[int], recorded: Known) -> Block:
    block = sheet.balances(years)
    first, *others = block.lines
    cells = [cell and replace(cell, otherwise=recorded.value(cell)) for cell in first.cells]
    return replace(block, lines=[Line(first.label, cells, takes_changes=True), *others])


def _kanu(sheet: Yearly, today: int) -> Block:
    """Makes the grid in which a scenario chooses the year by which gas assets are written off."""
    w, model = sheet.w, events.DepreciationShortened

    def line(chosen: Data) -> Line:
        given = {name: chosen[name] for name in ("group", "first_year") if chosen.get(name)}
        label = w("From {year}", year=given.get("first_year", ""))
        label += f", {given['group']}" if "group" in given else ""
        return Line(label, [Cell(model, given, (name,)) for name in fields])

    fields = "end_year", "degressive_rate"
    rules = sheet.known.all(model) or [{"first_year": today + 1}]
    return Block(
        w("Faster depreciation (KANU)"),
        [w.label(name) for name in fields],
        list(map(line, rules)),
        w("It holds for all assets that KANU covers, in place of the recorded rules."),
        EmptyRow({"first_year": Choice(w.label("first_year"), Shape("whole"))}, line, 1),
    )
