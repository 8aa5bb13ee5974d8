"""The expected cap: the cap as it would be if every open application were granted.

It is worked out by the ordinary calculations, on a copy of the network that has a made-up decision
for each application. So a surcharge that waits for its approval also reaches the account of its
year, and from there the releases of later caps.
"""

from collections.abc import Callable
from typing import TypeVar

from regledger.calculations.cap.adjusted import cap_of
from regledger.calculations.capital.surcharge import surcharge_if_known
from regledger.calculations.network import Network, memoised
from regledger.calculations.network.labels import WorkedOutAgain
from regledger.calculations.procedures.claims import DECISIONS, Claim, open_claims
from regledger.figures import Figure, Named, total
from regledger.law import cap, tariffs
from regledger.law import procedures as law
from regledger.projections.entries import Entry
from regledger.projections.made_up import made_up

N = TypeVar("N", bound=Network)


def as_expected(network: N) -> N:
    """Returns the network as if each open application were granted at its firmest amount."""
    expected: N = _as_expected(network)  # type: ignore[assignment]
    return expected


@memoised
def _as_expected(network: Network) -> Network:
    granted: dict[str, list[Entry]] = {}
    for claim in open_claims(network):
        # Without a decision on a period there is no cap to expect. The plan derives one.
        if law.MATTERS[claim.duty].term:
            granted.setdefault(claim.entry.row.stream, []).append(_decision_on(claim))
    if not granted:
        return network
    expected = network.with_entries(granted)
    if not network.replacements:
        # No decision moves a single network's register, which is most of the work.
        expected.adopt(network, surcharge_if_known)
    return expected


@memoised
def as_shown(network: Network) -> Callable[[Named], Named]:
    """Returns how a figure of the expected network gets an address beside the real one's."""
    if as_expected(network) is network:
        return lambda figure: figure
    return WorkedOutAgain("Expected")


def _decision_on(claim: Claim) -> Entry:
    model, field = DECISIONS[claim.duty]
    data: dict[str, object] = {"year": claim.year, field: claim.amount}
    if claim.duty == "hardship":
        data |= {"kind": "hardship", "label": "applied"}
    source = claim.entry
    decision = made_up(source.row.stream, model, source.occurred_on, data, source.position)
    decision.is_of_scenario = source.is_of_scenario
    return decision


@memoised
def pending_changes(network: Network, year: int) -> list[Named]:
    """Returns by how much each term of a year's cap would change with the open applications."""
    capped = cap_of(network, year)
    if not capped or as_expected(network) is network:
        return []
    expected = cap_of(as_expected(network), year)
    assert expected
    now = {term.quantity: term for term in capped.terms}
    label, changes = as_shown(network), []
    for term in expected.terms:
        before = now.get(term.quantity)
        if term.value == (before.value if before else 0):
            continue
        change: Figure = (label(term) - before).round() if before else label(term)
        if term.quantity is cap.CAPITAL_SURCHARGE:
            changes.append(tariffs.APPLIED(change, year))
        else:
            changes.append(law.PENDING(change, year, term.quantity.name))
    return changes


def expected_cap(network: Network, year: int) -> Named | None:
    """Returns the cap with every application that is made and not yet decided."""
    capped = cap_of(network, year)
    if not capped:
        return None
    return law.EXPECTED(total([capped.cap, *pending_changes(network, year)]), year)
