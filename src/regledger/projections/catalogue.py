"""Every named figure of a network or of the pool, found by name, year and `of`."""

from collections.abc import Callable, Iterator
from functools import cached_property, partial

from regledger.errors import InvalidQuestion, NotFound, Unanswerable, quoted
from regledger.events import EqualisationForecastAgreed
from regledger.events.base import POOL
from regledger.figure import QUANTITIES, Figure, Named
from regledger.law import congestion
from regledger.law.release import VINTAGES, Vintage
from regledger.projections.network import Network
from regledger.projections.pool import Pool
from regledger.projections.view import View

Address = tuple[str, int | None, str]
Statement = Callable[[], Iterator[Figure | None]]


def address(figure: Named) -> Address:
    return figure.quantity.name, figure.year, figure.of


class Catalogue:
    def __init__(self, view: View, stream: str) -> None:
        self.figures: dict[Address, Named] = {}
        # One statement that lacks an input must not hide the figures of the others.
        self._failure: Unanswerable | None = None
        statements = _of_pool(view.pool) if stream == POOL else _of_network(view.network(stream))
        for statement in statements:
            try:
                for figure in statement():
                    if isinstance(figure, Named):
                        self._add(figure)
            except Unanswerable as error:
                self._failure = self._failure or error

    def _add(self, root: Named) -> None:
        pending = [root]
        while pending:
            figure = pending.pop()
            if address(figure) not in self.figures:
                self.figures[address(figure)] = figure
                pending += (part for part, _ in figure.parts())

    def get(self, name: str, year: int, of: str) -> Named | None:
        """Where `of` is left out, the only figure of that name and year will do."""
        if figure := self.figures.get((name, year, of)):
            return figure
        alike = [] if of else self._by_name_and_year.get((name, year), [])
        return alike[0] if len(alike) == 1 else None

    @cached_property
    def _by_name_and_year(self) -> dict[tuple[str, int | None], list[Named]]:
        grouped: dict[tuple[str, int | None], list[Named]] = {}
        for key, figure in self.figures.items():
            grouped.setdefault(key[:2], []).append(figure)
        return grouped

    def find(self, name: str, year: int, of: str | None) -> Named:
        if name not in QUANTITIES:
            raise NotFound.among(QUANTITIES, "figure", name)
        named = {key[1:]: figure for key, figure in self.figures.items() if key[0] == name}
        in_year = {its: figure for (y, its), figure in named.items() if y == year}
        if figure := self.get(name, year, of or ""):
            return figure
        if in_year:
            choices = ", ".join(map(quoted, sorted(in_year)))
            raise InvalidQuestion(f"Say which {name} of {year} is meant, with `of`: {choices}.")
        if self._failure:
            raise self._failure
        years = ", ".join(sorted({str(y) for y, _ in named if y}))
        raise NotFound(
            f"There is no {name} for {year}" + (f"; there is one for {years}." if years else ".")
        )


def _of_network(network: Network) -> Iterator[Statement]:
    def cap(year: int) -> Iterator[Figure | None]:
        adjusted = network.cap(year)
        yield adjusted.cap if adjusted else None
        yield from network.determined(year)
        yield network.rolled_forward(year)

    def account(year: int) -> Iterator[Figure | None]:
        figures = network.account(year)
        yield from (figures.approved, figures.balance, figures.deviation)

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
    for entry in pool.facts.all(EqualisationForecastAgreed):
        yield partial(payments, entry.data["year"])
