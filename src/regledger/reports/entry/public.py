"""The grids of the public figures."""

from collections.abc import Iterator, Sequence

from regledger import events
from regledger.events.base import rows_of
from regledger.events.declarations import Grid
from regledger.events.shapes import Shape
from regledger.law import periods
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
from regledger.reports.model import Words


def blocks(known: Known, years: Sequence[int], w: Words) -> Iterator[Block]:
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
