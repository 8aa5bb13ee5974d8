"""Every named figure of a network or of the pool, found by name, year and `of`."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial

from regledger.errors import InvalidQuestion, NotFound, Unanswerable, quoted
from regledger.events.base import POOL
from regledger.figures.figure import QUANTITIES, Figure, Named
from regledger.law import congestion, equalisation
from regledger.law.release import VINTAGES, Vintage
from regledger.projections.calculations import Maker, calculations
from regledger.projections.charges.sheets import uniform_charges
from regledger.projections.network import Network
from regledger.projections.pool import Pool
from regledger.projections.releases import taken_over
from regledger.projections.view import View

Address = tuple[str, int | None, str]
Statement = Callable[[], Iterator[Figure | None]]


def address(figure: Named) -> Address:
    return figure.quantity.name, figure.year, figure.of


class Catalogue:
    """Works out one statement after another, until it has the figure that is wanted."""

    def __init__(self, view: View, stream: str) -> None:
        self._figures: dict[tuple[str, int | None], dict[str, Named]] = {}
        # One statement that lacks an input must not hide the figures of the others.
        self._failure: Unanswerable | None = None
        self.network = None if stream == POOL else view.network(stream)
        self._statements = _of_network(self.network) if self.network else _of_pool(view.pool)

    def add(self, roots: Iterable[Figure | None]) -> None:
        pending = [figure for figure in roots if isinstance(figure, Named)]
        while pending:
            figure = pending.pop()
            alike = self._figures.setdefault((figure.quantity.name, figure.year), {})
            if figure.of not in alike:
                alike[figure.of] = figure
                pending += (part for part, _ in figure.parts())

    def get(self, name: str, year: int, of: str) -> Named | None:
        """Where `of` is left out, the only figure of that name and year will do."""
        alike = self._figures.setdefault((name, year), {})
        while of not in alike and (statement := next(self._statements, None)):
            try:
                self.add(list(statement()))
            except Unanswerable as error:
                self._failure = self._failure or error
        return alike.get(of) or (next(iter(alike.values())) if len(alike) == 1 and not of else None)

    def find(self, name: str, year: int, of: str | None) -> Named:
        if name not in QUANTITIES:
            raise NotFound.among(QUANTITIES, "figure", name)
        if figure := self.get(name, year, of or ""):
            return figure
        if alike := self._figures[name, year]:
            choices = ", ".join(map(quoted, sorted(alike)[:50]))
            raise InvalidQuestion(f"Say which {name} of {year} is meant, with `of`: {choices}.")
        if self._failure:
            raise self._failure
        years = ", ".join(
            sorted(str(y) for (n, y), found in self._figures.items() if n == name and y and found)
        )
        raise NotFound(
            f"There is no {name} for {year}" + (f"; there is one for {years}." if years else ".")
        )


def _in_worksheet(make: Maker) -> Iterator[Figure | None]:
    with suppress(Unanswerable):
        yield from make().figures()


def _of_network(network: Network) -> Iterator[Statement]:
    def cap(year: int) -> Iterator[Figure | None]:
        adjusted = network.cap(year)
        # The last is added first, and these sums must be found before any of their parts.
        yield from network.determined(year)
        yield from (
            (adjusted.cap, *adjusted.terms, *adjusted.factors, *adjusted.items) if adjusted else ()
        )
        yield network.rolled_forward(year)

    def account(year: int) -> Iterator[Figure | None]:
        figures = network.account(year)
        yield from (figures.approved, figures.balance, figures.deviation, *figures.lines)

    def release(vintage: Vintage) -> Iterator[Figure | None]:
        released = network.release(vintage)
        yield from released.annuities.values()
        yield from (row.closing for row in released.schedule)
        yield from released.computed_annuities.values()

    def year_ends() -> Iterator[Figure | None]:
        for year in network.year_end_years:
            figures = network.year_end(year)
            yield from (figures.receivable, figures.liability, figures.total)

    yield from (partial(cap, year) for year in network.cap_years)
    yield from (partial(account, year) for year in network.years)
    yield from (partial(release, vintage) for vintage in VINTAGES[network.kind.sector])
    yield year_ends
    yield lambda: iter((*network.unrecovered.years.values(), network.unrecovered.total))
    yield lambda: (amount for each in taken_over(network) for amount in each.annuities.values())
    yield lambda: map(network.surcharge_forecast, network.cap_years)
    yield from (
        partial(_in_worksheet, make)
        for each in calculations(network)
        for make in each.worksheets.values()
    )


def _of_pool(pool: Pool) -> Iterator[Statement]:
    def incentive(year: int) -> Iterator[Figure | None]:
        figures = pool.congestion(year)
        yield from (figures.reference, figures.incentive)
        yield from (*figures.shares.values(), *figures.parts.values())

    def payments(year: int) -> Iterator[Figure | None]:
        figures = pool.equalisation(year)
        yield from (surplus for _, _, surplus in figures.operators.values())
        yield from (part for months in figures.instalments.values() for part in months.values())
        yield from (pool.paid(year, pair) for pair in figures.transfers)

    yield lambda: iter(pool.congestion_costs.values())
    for year in congestion.YEARS:
        if all(y in pool.congestion_costs for y in congestion.reference_years(year)):
            yield partial(incentive, year)
    for year in filter(pool.has_forecast, equalisation.YEARS):
        yield partial(payments, year)
        yield partial(_in_worksheet, partial(uniform_charges, pool, year))
