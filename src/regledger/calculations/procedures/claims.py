"""The amounts that a network's procedures have reached: applied for, drafted and decided."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from regledger import events
from regledger.calculations.capital.surcharge import surcharge_if_known
from regledger.calculations.network import Network, memoised, replaceable
from regledger.events.base import EventData
from regledger.figures import Asked, Kind, Named, Note, Wording, constant, total
from regledger.law import periods
from regledger.law import procedures as law
from regledger.projections.entries import Entry
from regledger.projections.firmness import firmest
from regledger.projections.typed import figure_of
from regledger.words import formatted

_WORKED_OUT_AGAIN = Wording(
    Kind.MISSING,
    "The surcharge of {items} is marked as filed without an amount. It counts with what the "
    "investments known on that day give.",
    Asked(events.DutyFiled.type),
)
_DISPLACED = Wording(
    Kind.NO_EFFECT,
    "A year has one application for hardship, so earlier ones no longer count. If they are cases "
    "of their own, mark it as filed again with the sum. Their amounts are: {items}.",
)
_FILED_COUNTS = Wording(
    Kind.NO_EFFECT,
    "The application of {1} euros for the surcharge of {0} does not count, because it is marked as "
    "filed with {2} on a later day. If that amount is wrong, correct the filing.",
)

# For each duty: the event that decides it, and the field that holds the amount.
DECISIONS: dict[str, tuple[type[EventData], str]] = {
    "surcharge": (events.CapitalSurchargeApproved, "amount"),
    "account": (events.AccountBalanceApproved, "balance"),
    "quality": (events.QualityElementSet, "amount"),
    "hardship": (events.CapAdjustmentGranted, "amount"),
    "transformation-element": (events.TransformationElementSet, "amount"),
    "cost-review": (events.CapDetermined, "total_costs"),
}


class Claim(NamedTuple):
    """An amount that a network has applied for, or that the regulator has drafted for it."""

    duty: str
    year: int
    entry: Entry[Any]
    amount: Named


def subjects(network: Network) -> list[tuple[str, int]]:
    """Returns the duty and year of each application and draft in a network's own stream."""
    facts = network.facts
    found = {("surcharge", year) for year in facts.by_year(events.CapitalSurchargeApplied)}
    for model in (events.DutyFiled, events.HearingReceived):
        found.update(entry.about for entry in facts.all(model) if entry.about[0] in law.MATTERS)
    return sorted(found)


def decisions(network: Network, duty: str, year: int) -> list[Entry[Any]]:
    """Returns the events that decide a duty. Only hardship can have several, which add up."""
    facts, (model, _) = network.facts, DECISIONS[duty]
    if duty == "hardship":
        granted = facts.by_year(events.CapAdjustmentGranted).get(year, ())
        return [entry for entry in granted if entry.fact.kind == "hardship"]
    if duty == "cost-review":
        begun = (each for each in periods.PERIODS[network.kind.sector] if each.years[0] == year)
        return [entry for period in begun if (entry := facts.one(model, period.number))]
    return [entry] if (entry := facts.one(model, year)) else []


def decided(network: Network, duty: str, year: int) -> Named | None:
    field = DECISIONS[duty][1]
    entries = decisions(network, duty, year)
    parts = [figure_of(law.DECIDED, getattr(each.fact, field), year, duty) for each in entries]
    if len(parts) > 1:
        return law.DECIDED(total(parts), year, duty)
    return parts[0] if parts else None


def application(network: Network, duty: str, year: int) -> Claim | None:
    """Returns what was applied for. To mark an application as filed is to apply."""
    stated = (
        network.facts.one(events.CapitalSurchargeApplied, year) if duty == "surcharge" else None
    )
    filed = network.facts.one(events.DutyFiled, duty, year)
    candidates: list[Entry[Any] | None] = [stated]
    if filed and (filed.fact.amount is not None or not stated):
        candidates.append(filed)
    entry = firmest(candidates)
    if entry is None:
        return None
    if entry.fact.amount is not None:
        return Claim(duty, year, entry, figure_of(law.APPLIED, entry.fact.amount, of=duty))
    # The ledger fills the amount in when it records a filing. An earlier release did not.
    then = network.as_of(entry.occurred_on)
    if duty == "surcharge" and (ours := surcharge_if_known(then, year)):
        amount = constant(ours.amount.value).noting(_WORKED_OUT_AGAIN(item=year))
        return Claim(duty, year, entry, law.APPLIED(amount, year, duty))
    return None


def displaced(network: Network, duty: str, year: int) -> Iterator[Note]:
    """Notes the applications that do not count, although the user may think so.

    Those are an earlier one for hardship, which may be a case of its own, and one for the surcharge
    that was corrected after its filing.
    """
    filed = network.facts.one(events.DutyFiled, duty, year)
    if not filed:
        return
    for earlier in network.facts.history(filed)[:-1] if duty == "hardship" else ():
        if earlier.fact.amount not in (None, filed.fact.amount):
            yield _DISPLACED(item=formatted(earlier.fact.amount, ",f"))
    stated = network.facts.one(events.CapitalSurchargeApplied, year)
    claim = open_claim(network, duty, year) if duty == "surcharge" else None
    if claim and stated and claim.entry is filed and stated.position > filed.position:
        amounts = stated.fact.amount, claim.amount.value
        if amounts[0] != amounts[1]:
            yield _FILED_COUNTS(year, *(formatted(each, ",f") for each in amounts))


def draft(network: Network, duty: str, year: int) -> Claim | None:
    """Returns the amount that the regulator has named in its hearing."""
    if entry := network.facts.one(events.HearingReceived, duty, year):
        return Claim(duty, year, entry, figure_of(law.DRAFTED, entry.fact.amount, of=duty))
    return None


def open_claim(network: Network, duty: str, year: int) -> Claim | None:
    """Returns the firmest amount of a procedure, unless it is decided."""
    claims = filter(None, (application(network, duty, year), draft(network, duty, year)))
    by_entry = {claim.entry: claim for claim in claims}
    entry = firmest([*by_entry, *decisions(network, duty, year)])
    return by_entry.get(entry) if entry else None


@memoised
@replaceable
def open_claims(network: Network) -> list[Claim]:
    """Returns the firmest amount of every application that is made and not yet decided."""
    return own_open_claims(network)


def own_open_claims(network: Network) -> list[Claim]:
    found = (open_claim(network, duty, year) for duty, year in subjects(network))
    return [claim for claim in found if claim]
