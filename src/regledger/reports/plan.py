"""A plan, and its scenarios side by side."""

from collections.abc import Iterator
from decimal import Decimal

from regledger.answers.plan import Assumption, Plan, Plans
from regledger.figures import EXACT, constant, tag, total
from regledger.law.plan import household_of
from regledger.questions.plan import PLANNED
from regledger.questions.table import Cell, Number, Report, Row, Table, amount, figure
from regledger.reports.model import Words
from regledger.reports.network import cap_rows
from regledger.reports.years import notes_by_year


def name_of(plan: Plan, w: Words) -> str:
    return plan.scenario or w("Plan")


def plans(answer: Plans, w: Words) -> Report:
    own, *others = answer.plans
    tables = [_terms(own, answer.sector, w), *_assumptions(own, w)]
    notes = [*own.notes, *notes_by_year(own.years)]
    if others:
        tables = [*side_by_side(answer, w), *tables]
    for plan in others:
        name = name_of(plan, w)
        for table in (_terms(plan, answer.sector, w), *_assumptions(plan, w)):
            table.is_detail, table.group = True, name
            tables.append(table)
        its_notes = (*plan.notes, *notes_by_year(plan.years))
        notes += [f"{name}: {note}" for note in its_notes if note not in notes]
    subtitle = w("PLANNED FIGURES") + f" · {w.subtitle(answer)}"
    return Report(f"Plan: {answer.name}", subtitle, tables, notes, is_planned=True)


def side_by_side(answer: Plans, w: Words) -> Iterator[Table]:
    years = sorted({row.year for plan in answer.plans for row in plan.years})
    head: list[str | int] = ["", *years, w("Sum")]

    def beside(title: str, field: str, name: str) -> Table:
        rows = []
        for plan in answer.plans:
            values = {row.year: getattr(row, field) for row in plan.years}
            cells = (_planned(values.get(year), name, year, plan) for year in years)
            rows.append(_with_sum(Row([name_of(plan, w), *cells])))
        return Table(title, head, rows)

    yield beside(w("Planned caps"), "cap", "cap")
    if any(row.household for plan in answer.plans for row in plan.years):
        name = household_of(answer.sector).name
        yield beside(w.title(name), "household", name)
    for plan in answer.plans[1:]:
        rows = [
            Row([each.title, *(amount(each.caps.get(year), "change") for year in years)])
            for each in plan.differences
        ]
        sums = dict.fromkeys(years, Decimal("0.00"))
        for each in plan.differences:
            sums |= {
                year: EXACT.add(sums[year], each.caps[year]) for year in sums.keys() & each.caps
            }
        whole = Row([w("Together"), *(amount(s, "change") for s in sums.values())], True)
        title = w("What {scenario} changes", scenario=plan.scenario)
        yield Table(title, head, list(map(_with_sum, [*rows, whole] if len(rows) != 1 else rows)))


def _with_sum(row: Row) -> Row:
    """Adds a last cell with the sum over the years."""
    numbers = [cell for cell in row.cells if isinstance(cell, Number)]
    summed = total(constant(each.value) for each in numbers).value
    return row._replace(cells=[*row.cells, amount(summed, numbers[0].style) if numbers else None])


def _scenario(plan: Plan) -> str | None:
    return f"{plan.scenario}@{plan.version}" if plan.scenario else None


def _planned(value: Decimal | None, name: str, year: int, plan: Plan, of: str = "") -> Cell:
    return figure(value, name, year, tag(PLANNED, of), scenario=_scenario(plan))


def _terms(plan: Plan, sector: str, w: Words) -> Table:
    def row(field: str, name: str) -> Row:
        cells = (_planned(getattr(each, field), name, each.year, plan) for each in plan.years)
        return Row([w.title(name), *cells])

    rows = [*cap_rows(plan.years, w, PLANNED, _scenario(plan)), row("account_total", "total")]
    if any(each.household for each in plan.years):
        rows.append(row("household", household_of(sector).name))
    title = f"{name_of(plan, w)}: {w('terms')}"
    return Table(title, ["", *(each.year for each in plan.years)], rows)


def _assumptions(plan: Plan, w: Words) -> Iterator[Table]:
    def label(each: Assumption) -> str:
        return w.title(f"assumed_{each.name}", each.of)

    def cell(each: Assumption, year: int) -> Cell:
        return _planned(each.values.get(year), f"assumed_{each.name}", year, plan, each.of)

    def origin(each: Assumption) -> str:
        if len(each.set_in) == len(each.values):
            return w("set")
        if each.set_in:
            return w("{default}; set from {year}", default=each.default, year=min(each.set_in))
        return each.default

    name = name_of(plan, w)
    yearly = [each for each in plan.assumptions if each.is_yearly]
    years = sorted({year for each in yearly for year in each.values})
    rows = [Row([label(each), *(cell(each, year) for year in years)]) for each in yearly]
    yield Table(f"{name}: {w('assumptions by year')}", ["", *years], rows)
    lines = {
        (each.title if each.is_yearly else label(each), origin(each)): None
        if each.is_yearly
        else cell(each, min(each.values))
        for each in plan.assumptions
    }
    yield Table(
        f"{name}: {w('where the assumptions come from')}",
        ["", w("Value"), w("From")],
        [Row([title, value, source]) for (title, source), value in lines.items()],
    )


def change(before: Plan, after: Plan, w: Words) -> Table:
    """Returns the planned caps before and after a change of the assumptions."""
    old, new = ({row.year: row.cap for row in plan.years} for plan in (before, after))
    rows = []
    for year, cap in new.items():
        difference = amount(EXACT.subtract(cap, old.get(year, 0)), "change")
        rows.append(Row([year, amount(old.get(year)), amount(cap), difference]))
    head = w.headings("Year | Before | After | Change")
    return Table(w("Planned caps"), head, rows)
