"""What a holder's cap says about the networks in it."""

from collections.abc import Iterator

from regledger import events
from regledger.calculations.cap.notes import NO_ELEMENT, NO_SURCHARGE, needs_element
from regledger.calculations.decision.terms import Rules
from regledger.calculations.transfers import coverage, parts
from regledger.calculations.transfers.capital import kanu_rules
from regledger.calculations.transfers.holder import Holder, Member
from regledger.calculations.transfers.holdings import Holding
from regledger.events.base import EventData, name_of
from regledger.events.cap import types_with_effect
from regledger.figures import Kind, Note, Wording
from regledger.law import periods
from regledger.law.periods import Period
from regledger.projections.lineage import counterpart_of

_OWN_FIGURES: tuple[type[EventData], ...] = (
    events.ProductivityFactorSet,
    events.PriceIndexPublished,
    events.CapitalRatesSet,
)
_TAKEN = Wording(
    Kind.REMARK, "Holds the networks that have passed here as a whole (§ 26 Abs. 1 ARegV): {items}."
)
_ONLY_TAKEN = Wording(
    Kind.REMARK, "No decision of this network's own is recorded; its cap is what it has taken over."
)
_NO_DECISION = Wording(
    Kind.MISSING,
    "No decision on this period is recorded (cap_determined) for {items}, which has passed here; "
    "its cap is left out, unless another decision covers it.",
)
_ON_SHARES = Wording(
    Kind.MISSING,
    "No decision on this period is recorded (cap_determined) for {items}; the shares in its "
    "transfer stand in.",
)
_OTHER_SHARES = Wording(
    Kind.NO_EFFECT,
    "The cap of {items} follows its own decision; the amounts in its transfer have no effect.",
)
LATER_DECISION = Wording(
    Kind.REMARK,
    "The decision of {items} is added to its taker's. If that already covers both networks, it "
    "counts twice: retract one of them.",
)
_STAYS_WITH_TAKER = Wording(
    Kind.NO_EFFECT,
    "What is recorded for {0} alone does not reach the decision and the assets of {1}. If it "
    "holds for them, record it there: {items}.",
)
_ALL_GONE = Wording(
    Kind.REMARK, "The whole network has passed to {0} from {1}, with its cap and its account."
)
NEGATIVE = Wording(Kind.REMARK, "The transferred shares are more than the cap.")


def gone_note(network: Holder) -> Note:
    assert network.passed_on
    return _ALL_GONE(counterpart_of(network.passed_on), network.passed_on.fact.first_year)


def on_networks(held: list[Holding], rules: Rules, year: int) -> Iterator[Note]:
    members = [each.member for each in held]
    yield from _on_decisions(held, rules.period)
    yield from _not_reaching_givers(held)
    for model in types_with_effect("cap amount"):
        yield from coverage.recorded_again(members, model, year)
    if rules.covers(periods.CAPITAL_COSTS):
        yield from _lacking_surcharges(held, year)
    if members[0].network.kind.sector == "gas":
        yield from _lacking_elements(members, rules.period, year)


def _on_decisions(held: list[Holding], period: Period) -> Iterator[Note]:
    if not held[0].has_decision:
        yield _ONLY_TAKEN()
    deciding, first = {each.member for each in held if each.has_decision}, period.years[0]
    for holding in held[1:]:
        member = holding.member
        yield _TAKEN(item=member.id)
        if parts.stands_on_shares(member, period):
            yield _ON_SHARES(item=member.id)
        elif not holding.has_decision:
            is_covered = member.first_year < first and not deciding.isdisjoint(member.takers(first))
            has_only_parts = holding.parts and not member.network.has_decision_by(first)
            if not (is_covered or has_only_parts or member.network.is_new_operator(first)):
                yield _NO_DECISION(item=member.id)
        elif _may_be_covered(member, period):
            yield LATER_DECISION(item=member.id)
        if holding.has_decision and member.has_stored_amounts and member.first_year >= first:
            yield _OTHER_SHARES(item=member.id)


def _not_reaching_givers(held: list[Holding]) -> Iterator[Note]:
    """Notes what a taker records for its own decision, while a giver's decision goes without it."""
    deciding = {each.member for each in held if each.has_decision}
    for giver in deciding:
        if not (taker := giver.taker):
            continue
        # Relief belongs to one decision, so it is astray only where the taker has none.
        models = list(_OWN_FIGURES)
        if taker not in deciding:
            models.append(events.DeductionReliefApproved)
        for model in models:
            if any(not giver.facts.one(model, *each.about) for each in taker.facts.all(model)):
                yield _STAYS_WITH_TAKER(taker.id, giver.id, item=name_of(model))


def _may_be_covered(giver: Member, period: Period) -> bool:
    """Says whether a taker's decision on the period may hold the giver's costs too.

    That is so if the giver passed by the period's start, or the taker had no decision before.
    """
    assert giver.transfer
    for taker in giver.takers(period.years[-1]):
        if taker.facts.one(events.CapDetermined, period.number):
            is_new = taker.network.first_decided_on > giver.transfer.occurred_on
            if is_new or giver.first_year <= period.years[0]:
                return True
    return False


def _lacking_surcharges(held: list[Holding], year: int) -> Iterator[Note]:
    """Notes each network that no approval of a surcharge covers.

    A taker's approval from before the transfer does not cover the giver.
    """

    def is_approved(member: Member) -> bool:
        return bool(member.facts.one(events.CapitalSurchargeApproved, year))

    for member in coverage.covered([each.member for each in held], year, is_approved).lacking:
        yield from member.notes([NO_SURCHARGE()])
    for holding in held[1:]:
        member, taker = holding.member, holding.member.taker
        assert taker and member.transfer
        theirs = taker.facts.one(events.CapitalSurchargeApproved, year)
        is_earlier = theirs and not member.is_known_to(theirs)
        if is_earlier and holding.has_decision and not is_approved(member):
            yield from member.notes([NO_SURCHARGE()])


def _lacking_elements(members: list[Member], period: Period, year: int) -> Iterator[Note]:
    def is_set(member: Member) -> bool:
        return bool(member.facts.one(events.TransformationElementSet, year))

    for member in coverage.covered(members, year, is_set).lacking:
        if needs_element(member.network, kanu_rules(member), period, year):
            yield from member.notes([NO_ELEMENT()])
