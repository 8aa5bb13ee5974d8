"""A year's statement as the data of the event that closes it."""

from decimal import Decimal
from typing import Any

from regledger.calculations.closing.owed import BY_OUTLOOK, AccountYear
from regledger.calculations.closing.statement import CLOSED_FIELDS, statement_of, worked_out
from regledger.calculations.network import Network
from regledger.figures import EXACT, rounded

Data = dict[str, Any]


def closing_data(network: Network, year: int, booked: Decimal | None) -> Data:
    """Returns today's amounts. A provision that was `booked` otherwise gets a row for the gap."""
    statement_of(network, year)  # Refuses a year that can have none.
    statement = worked_out(network, year)
    valuation, provision = statement.valuation, rounded(statement.whole.provision.value)
    movements = [
        _about(each, network)
        | {name: rounded(x.value) for name, x in zip(CLOSED_FIELDS, row, strict=False)}
        for each, row in statement.rows.items()
    ]
    # Even a year without any provision gets a row, which shows that it is worked out.
    unassigned = next((row for row in movements if "for_year" not in row), None)
    if unassigned is None:
        movements.append(unassigned := {})
    if gap := EXACT.subtract(provision if booked is None else booked, provision):
        field = "provided" if gap > 0 else "reversed"
        unassigned[field] = EXACT.add(unassigned.get(field, 0), gap.copy_abs())
    longest = max((due - year for own in valuation.to_come.values() for due in own), default=0)
    return {
        "provision": provision if booked is None else booked,
        "movements": movements,
        "annuities_to_come": [
            _about(each, network) | {"year": due, "amount": rounded(amount.value)}
            for each, annuities in valuation.to_come.items()
            for due, amount in annuities.items()
        ],
        "rates": {term: rate.value for term, rate in valuation.rates.items() if term <= longest},
        "is_netted": valuation.is_netted,
        "opening_claims": rounded(statement.opening_claims.value),
        "outlook_years": sorted(
            {int(str(note.item)) for note in statement.notes if note.wording is BY_OUTLOOK}
        ),
    }


def _about(each: AccountYear, network: Network) -> Data:
    about = {"for_year": each.year, "is_refund": each.is_refund}
    whose = {"for_network": each.network} if each.network != network.id else {}
    return {name: value for name, value in about.items() if value} | whose
