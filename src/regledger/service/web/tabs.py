"""The statements that have a page."""

from collections.abc import Callable
from typing import Any, NamedTuple

from regledger import Ledger
from regledger.answers.base import Answer
from regledger.events.base import POOL
from regledger.service.web import charts
from regledger.words import Text


class Tab(NamedTuple):
    """A statement of a network. One that is asked for a year has a default, from today's.

    Where that gives none, it is the last base year.
    """

    title: Text
    ask: Callable[[Ledger, str, Any, Any], Answer]
    default_year: Callable[[int], int | None] | None = None
    chart: Callable[[Any, Any], charts.Chart | None] | None = None
    is_joint: bool = False
    # The beginning of the kind of network that has it.
    only: str = ""


def _yearly(title: Text, method: Callable[..., Answer], ahead: int = 0, only: str = "") -> Tab:
    return Tab(
        title,
        lambda ledger, name, year, when: method(ledger, name, year, **when),
        lambda year: year + ahead,
        only=only,
    )


def _period_of(ledger: Ledger, name: str, year: int) -> int:
    return max(
        [
            1,
            *(
                period.number
                for period in ledger.network(name).periods
                if period.first_year <= year
            ),
        ]
    )


TABS = {
    "caps": Tab(
        Text("Caps", "Erlösobergrenzen"),
        lambda ledger, name, _, when: ledger.caps(name, **when),
        chart=charts.caps,
    ),
    "account": Tab(
        Text("Account", "Regulierungskonto"),
        lambda ledger, name, _, when: ledger.account(name, **when),
        chart=charts.account,
    ),
    "surcharge": _yearly(Text("Surcharge", "Aufschlag"), Ledger.capital_surcharge, 1),
    "costs": Tab(
        Text("Costs", "Netzkosten"),
        lambda ledger, name, year, when: ledger.network_costs(name, year, **when),
        lambda _: None,
    ),
    "offshore": Tab(
        Text("Offshore", "Offshore"),
        lambda ledger, name, year, when: ledger.network_costs(name, year, offshore=True, **when),
        lambda year: year - 1,
        only="electricity transmission",
    ),
    "deduction": Tab(
        Text("Deduction", "Abzug"),
        lambda ledger, name, year, when: ledger.capital_deduction(
            name, _period_of(ledger, name, year), **when
        ),
        lambda year: year,
    ),
    "standardised": Tab(
        Text("§ 14 Standardised", "§ 14 Standardisiert"),
        lambda ledger, name, year, when: ledger.standardised_costs(
            name, _period_of(ledger, name, year), **when
        ),
        lambda year: year,
    ),
    "instruments": Tab(
        Text("Instruments", "Instrumente"),
        lambda ledger, name, _, when: ledger.instruments(name, **when),
    ),
    "tariffs": _yearly(Text("Charges", "Netzentgelte"), Ledger.tariffs, only="electricity"),
    "price-sheet": _yearly(
        Text("Price sheet", "Preisblatt"), Ledger.price_sheet, only="electricity"
    ),
    "customers": _yearly(Text("Customers", "Entnahmen"), Ledger.charges, only="electricity"),
    "avoided": _yearly(
        Text("§ 18 Avoided", "§ 18 Einspeisung"),
        Ledger.avoided_charges,
        -1,
        "electricity distribution",
    ),
    "uniform": Tab(
        Text("Uniform charges", "Einheitliche Entgelte"),
        lambda ledger, _, year, when: ledger.tariffs(POOL, year, **when),
        lambda year: year,
        is_joint=True,
        only="electricity transmission",
    ),
    "congestion": Tab(
        Text("§ 17 Congestion", "§ 17 Engpässe"),
        lambda ledger, _, year, when: ledger.congestion(year, **when),
        lambda year: year - 1,
        is_joint=True,
        only="electricity transmission",
    ),
    "equalisation": Tab(
        Text("§ 14c Equalisation", "§ 14c Ausgleich"),
        lambda ledger, _, year, when: ledger.equalisation(year, **when),
        lambda year: year,
        is_joint=True,
        only="electricity transmission",
    ),
    "deadlines": Tab(
        Text("Deadlines", "Fristen"), lambda ledger, name, _, when: ledger.deadlines(name, **when)
    ),
}
