"""What all vintages hold at a year's end, and which years an account has."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from regledger.calculations.account.refund import refund_of
from regledger.calculations.account.releases import Carried, release_of
from regledger.calculations.cap.adjusted import cap_years
from regledger.calculations.network import Network, memoised, replaceable
from regledger.events.cap import types_with_effect
from regledger.figures import Asked, Figure, Kind, Named, Note, Wording, total
from regledger.law import account
from regledger.law.release import VINTAGES, Vintage
from regledger.projections.facts import Facts
from regledger.runtime.lazy import cached_property

_INCOMPLETE = Wording(Kind.MISSING, "The total holds balances that rest on stand-ins: {items}.")
_WITHOUT = Wording(
    Kind.MISSING,
    "The total leaves out account years that have no balance: {items}.",
    Asked("revenue_reported"),
)


@dataclass(frozen=True)
class YearEndFigures:
    year: int
    total: Named
    vintages: dict[int, Figure]
    # Each network's apart, since a receivable is not set off against another's liability.
    balances: list[Figure]
    notes: list[Note]

    @cached_property
    def receivable(self) -> Named:
        return account.receivable(self.balances, self.year)

    @cached_property
    def liability(self) -> Named:
        return account.liability(self.balances, self.year)


@memoised
@replaceable
def year_end(network: Network, year: int) -> YearEndFigures:
    notes: list[Note] = []
    held = list(held_at_end_of(network, VINTAGES[network.kind.sector], year, notes))
    return added_up(held, year, notes)


def held_at_end_of(
    network: Network, vintages: Iterable[Vintage], year: int, notes: list[Note]
) -> Iterator[tuple[int, Carried]]:
    """Yields what each vintage, and a refund, still holds, with the vintage's year."""
    for vintage in vintages:
        if vintage.years[0] > year:
            break
        released, last = release_of(network, vintage), min(vintage.year, year)
        if balance := released.held_at_end_of(year):
            yield vintage.year, Carried(balance, _INCOMPLETE(item=last))
        elif year < max(released.years) and network.keeps_account(last):
            notes.append(_WITHOUT(item=last))
    refund = refund_of(network)
    if refund and (owed := refund.held_at_end_of(year)):
        yield refund.vintage.year, Carried(owed)


def added_up(held: list[tuple[int, Carried]], year: int, notes: list[Note]) -> YearEndFigures:
    by_vintage: dict[int, list[Figure]] = {}
    for vintage, carried in sorted(held, key=lambda each: each[0]):
        by_vintage.setdefault(vintage, []).append(carried.as_figure())
    vintages = {vintage: total(figures) for vintage, figures in by_vintage.items()}
    balances = [balance for figures in by_vintage.values() for balance in figures]
    return YearEndFigures(year, account.TOTAL(total(balances), year), vintages, balances, notes)


@memoised
@replaceable
def year_end_years(network: Network) -> range:
    """Returns the years from the first balance until the last one is released."""
    return covering(spans_on_books(network))


def spans_on_books(network: Network) -> list[range]:
    """Returns, for each balance and for a refund, the years until it is released."""
    spans = [
        range(year, max(release_of(network, vintage).years) + 1)
        for vintage in VINTAGES[network.kind.sector]
        for year in vintage.years
        if release_of(network, vintage).held_at_end_of(year)
    ]
    refund = refund_of(network)
    if refund and refund.annuities:
        spans.append(range(refund.vintage.year, max(refund.annuities) + 1))
    return spans


def covering(spans: list[range]) -> range:
    if not spans:
        return range(0)
    return range(min(span.start for span in spans), max(span.stop for span in spans))


@memoised
def account_years(network: Network) -> list[int]:
    """Returns every year with a cap or with something to book, and what a running account spans."""
    years = {*cap_years(network), *years_with_entries(network).intersection(network.years)}
    for vintage in VINTAGES[network.kind.sector]:
        if started := years.intersection(vintage.years):
            years.update(range(min(started), vintage.year + 1))
        elif vintage.equal_parts and release_of(network, vintage).annuities:
            years.add(vintage.year)
    return [year for year in sorted(years) if not network.is_gone(year)]


@replaceable
def years_with_entries(network: Network) -> set[int]:
    return years_named_in(network.facts)


def years_named_in(facts: Facts) -> set[int]:
    return {year for model in types_with_effect("account") for year in facts.by_year(model)}
