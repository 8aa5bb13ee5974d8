"""The calculations from the asset register and other inputs."""

from typing import Annotated, Any

import typer

from regledger import Ledger, answers
from regledger.cli.common import Details, NetworkId, Year, question


@question
def capital_surcharge(
    ledger: Ledger, network: NetworkId, year: Year, details: Details = False, **when: Any
) -> answers.CapitalSurcharge:
    """The capital cost surcharge to apply for (§ 10a ARegV), from the asset register."""
    return ledger.capital_surcharge(network, year, **when)


@question
def network_costs(
    ledger: Ledger,
    network: NetworkId,
    year: Year,
    offshore: Annotated[
        bool, typer.Option("--offshore", help="Those of offshore connections.")
    ] = False,
    details: Details = False,
    **when: Any,
) -> answers.NetworkCosts:
    """A year's costs as claimed, cut and recognised (§§ 4 to 11 StromNEV, GasNEV)."""
    return ledger.network_costs(network, year, offshore=offshore, **when)


@question
def capital_deduction(
    ledger: Ledger,
    network: NetworkId,
    period: Annotated[int, typer.Argument(metavar="PERIOD")],
    **when: Any,
) -> answers.CapitalDeduction:
    """The capital cost deduction for each year of a period (§ 6 Abs. 3 ARegV)."""
    return ledger.capital_deduction(network, period, **when)


@question
def instruments(ledger: Ledger, network: NetworkId, **when: Any) -> answers.Worksheet:
    """Expansion, bonus, quality, measures, research and transfers: computed, beside what binds."""
    return ledger.instruments(network, **when)
