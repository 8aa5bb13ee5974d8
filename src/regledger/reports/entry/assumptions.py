"""The grids of a plan's assumptions, and of the public figures."""

from collections.abc import Iterator, Sequence

from regledger import events
from regledger.answers.plan import Plan
from regledger.events.base import EventData, rows_of
from regledger.events.declarations import Grid
from regledger.events.shapes import Shape
from regledger.figures import parts_of
from regledger.law import periods
from regledger.law.plan import SETTABLE
from regledger.reports.entry.grid import (
    Block,
    Cell,
    Choice,
    Data,
    EmptyRow,
    Known,
    Line,
    declared_line,
)
from regledger.reports.entry.yearly import LIFE, Yearly
from regledger.reports.model import Words


def of_plan(sheet: Yearly, plan: Plan | None, years: Sequence[int]) -> Iterator[Block]:
    """Makes the grids of the plan's assumptions. An empty cell shows what the plan takes now."""
    w, rates, budgets = sheet.w, events.PlanAssumptionSet, events.InvestmentBudgetSet
    taken = {(each.name, each.of): each.values for each in plan.assumptions} if plan else {}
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
        return Line(chosen["group"], cells(budgets, given, "amount", ("budget", chosen["group"])))

    yield Block(
        w("Assumptions by year"),
        head,
        [
            Line(
                each.quantity.title.to(w.language),
                cells(rates, {"assumption": name}, "rate", (name, "")),
            )
            for name, each in SETTABLE.items()
            if each.is_yearly
        ],
        w("A value holds from its year on. Grey values are what the plan takes now."),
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
        w("It counts in years whose investments are not reported."),
        EmptyRow({"group": sheet.groups(), "useful_life": life}, budget),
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
            )
            for name, each in SETTABLE.items()
            if not each.is_yearly
        ],
    )


def public(known: Known, years: Sequence[int], w: Words) -> Iterator[Block]:
    """Makes the grids of the public figures: one by year, and two for each sector."""
    indices = known.all(events.PriceIndexPublished)
    bases = {d["index_base"] for d in indices if d["year"] in years} or {2020}

    def index(chosen: Data) -> Line:
        base = chosen.get("base", 0)
        label = f"{w.title('price_index')}, {base} = 100"
        columns = ({"year": year, "index_base": base} for year in years)
        return Line(label, [Cell(events.PriceIndexPublished, each, ("value",)) for each in columns])

    lines = [index({"base": base}) for base in sorted(bases)]
    by_year = [{"year": year} for year in years]
    lines += (declared_line(model, row, by_year, w) for model, row in rows_of(Grid.PUBLIC_BY_YEAR))
    base = Choice(w("New index base"), Shape("whole", bounds=("1990", "2100")))
    yield Block(w("By year"), years, lines, empty_row=EmptyRow({"base": base}, index, 1))
    for sector, of_sector in periods.PERIODS.items():
        shown = of_sector[2:]
        rates = events.CapitalRatesSet
        by_period = [{"period": period.number, "sector": sector} for period in shown]
        lines = [
            declared_line(model, row, by_period, w)
            for model, row in rows_of(Grid.PUBLIC_BY_PERIOD)
            if model.networks.sector in (None, sector)
        ]
        head = [w("Period {number}", number=p.number) for p in shown]
        yield Block(f"{w.choice(sector)}: {w('by period')}", head, lines)
        acquired = range(2024, of_sector[3].years.stop)
        about = {"period": 4, "sector": sector}
        lines = [
            Line(
                w.label(n),
                [Cell(rates, about | {"acquisition_year": y}, (n,)) for y in acquired],
            )
            for n in ("equity", "debt")
        ]
        title = w("rates of the surcharge, by acquisition")
        yield Block(f"{w.choice(sector)}: {title}", list(acquired), lines)
