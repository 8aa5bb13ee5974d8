"""Every worksheet that a network has the inputs for: for `explain`, workbook and audit file."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

from regledger import events
from regledger.law import equalisation, periods
from regledger.projections.capital import comparison, deduction, standardised, surcharge, year_costs
from regledger.projections.charges import customers, sheets
from regledger.projections.entries import tag
from regledger.projections.network import Network
from regledger.projections.worksheet import Worksheet
from regledger.words import Text

Maker = Callable[[], Worksheet]
_BY_REPORTED_YEAR = (
    ("tariffs", Text("Charges", "Netzentgelte"), sheets.tariffs, events.SalesForecastReported),
    (
        "price_sheet",
        Text("Price sheets", "Preisblätter"),
        sheets.published,
        events.PriceSheetPublished,
    ),
    ("charges", Text("Customers", "Entnahmestellen"), customers.charges, events.WithdrawalReported),
    (
        "avoided_charges",
        Text("Avoided charges", "Vermiedene Entgelte"),
        customers.avoided_charges,
        events.GenerationReported,
    ),
)


class Calculation(NamedTuple):
    question: str
    title: Text
    # By year or period. Making one may still find an input missing.
    worksheets: dict[str, Maker]


def _for_each(
    make: Callable[..., Worksheet], of: object, numbers: Iterable[int]
) -> dict[str, Maker]:
    return {str(number): partial(make, of, number) for number in numbers}


def calculations(network: Network) -> Iterator[Calculation]:
    invested = {each.year for each in network.register.every()}
    every_period = periods.PERIODS[network.kind.sector]
    yield Calculation(
        "capital_surcharge",
        Text("Surcharge", "Kapitalkostenaufschlag"),
        _for_each(surcharge.worksheet, network, filter(invested.__contains__, network.years)),
    )
    yield Calculation(
        "network_costs",
        Text("Network costs", "Netzkosten"),
        {
            tag(year, scope): partial(year_costs.worksheet, network, year, scope)
            for scope in ("network", "offshore")
            for year in year_costs.years_with_costs(network, scope)
        },
    )
    costed = {year for m in network.members for year in year_costs.years_with_costs(m.network)}
    yield Calculation(
        "capital_deduction",
        Text("Deduction", "Kapitalkostenabzug"),
        _for_each(
            deduction.worksheet, network, (p.number for p in every_period if p.base_year in costed)
        ),
    )
    yield Calculation(
        "standardised_costs",
        Text("Standardised", "Standardisiert"),
        _for_each(
            standardised.worksheet,
            network,
            (p.number for p in every_period if invested and min(invested) <= p.base_year),
        ),
    )
    yield Calculation(
        "instruments",
        Text("Instruments", "Instrumente"),
        {"all": partial(comparison.worksheet, network)},
    )
    for question, title, make, model in _BY_REPORTED_YEAR:
        years = sorted(network.facts.by_year(model))
        yield Calculation(question, title, _for_each(make, network, years))
    if pool := network.pool:
        yield Calculation(
            "uniform_charges",
            Text("Uniform charges", "Einheitliche Entgelte"),
            _for_each(sheets.uniform_charges, pool, filter(pool.has_exchanged, equalisation.YEARS)),
        )
