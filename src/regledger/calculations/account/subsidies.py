"""What the account takes of a federal subsidy (§§ 24b, 24c EnWG)."""

from regledger import events
from regledger.calculations.network import Network
from regledger.calculations.transmission.subsidies import shares
from regledger.errors import Unanswerable
from regledger.figures import Kind, Named, Note, Wording, total
from regledger.law import account
from regledger.law import subsidies as law
from regledger.projections.typed import figure_of

_OUTSIDE_POOL = Wording(
    Kind.REMARK,
    "A federal subsidy is counted, though §§ 24b, 24c EnWG grant it to electricity transmission.",
)

_DUE = Wording(
    Kind.MISSING,
    "{0} of the {1} instalments of the federal subsidy are recorded (subsidy_received); the rest "
    "of the operator's share stands in.",
)

_DIFFERS = Wording(
    Kind.REMARK,
    "The recorded instalments count, though they differ from the operator's share of the federal "
    "subsidy.",
)

_NO_SHARE = Wording(
    Kind.MISSING,
    "The operator's share of the federal subsidy is not known without the exchanged caps "
    "(transmission_data_exchanged), so only recorded instalments count.",
)

_NOT_SET = Wording(
    Kind.MISSING,
    "The year's federal subsidy is not recorded (federal_subsidy_set), so only the {0} recorded "
    "instalments of {1} count.",
)


def received(network: Network, year: int, notes: list[Note]) -> list[Named]:
    """Returns the recorded instalments, and what is still to come of the operator's share."""
    lines = [
        figure_of(account.SUBSIDY, instalment.amount, of=instalment.reference)
        for instalment in network.facts.of_year(events.SubsidyReceived, year)
    ]
    if not network.pool:
        if lines:
            notes.append(_OUTSIDE_POOL())
        return lines
    facts, count, expected = network.pool.facts, len(lines), law.instalments(year)
    try:
        share = shares(facts, year).get(network.id)
    except Unanswerable:
        share = None
    if not share:
        if count < expected and facts.one(events.FederalSubsidySet, year):
            notes.append(_NO_SHARE())
        elif count < expected and (lines or year in law.INSTALMENTS):
            notes.append(_NOT_SET(count, expected))
        return lines
    rest = share - total(lines) if lines else share
    if count < expected and rest.value > 0:
        due = rest.noting(_DUE(count, expected))
        return [*lines, account.SUBSIDY(due, year, "due" if lines else "")]
    # Each instalment may be rounded to the euro.
    if rest.value.copy_abs() > expected:
        notes.append(_DIFFERS())
    return lines
