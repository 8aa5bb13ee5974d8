"""The approved balance of an account year, for all the networks that the year covers."""

from collections.abc import Sequence
from typing import NamedTuple

from regledger.calculations.decision.terms import Decision, decision_in
from regledger.calculations.network import Network, memoised, succession
from regledger.events import AccountBalanceApproved
from regledger.figures import Kind, Named, Note, Wording
from regledger.law import account, release
from regledger.law.release import Vintage
from regledger.projections.entries import Entry
from regledger.projections.facts import Days, Facts

_ONLY_SOME = Wording(
    Kind.NO_EFFECT,
    "The approved balance of {0} binds only once {items} has one too; the year's account is joint.",
    "Der genehmigte Saldo von {0} gilt erst, wenn auch {items} einen hat; das Konto dieses Jahres "
    "ist ein gemeinsames.",
)
_GIVERS_YEAR = Wording(
    Kind.NO_EFFECT,
    "The approved balance of {0} has no effect here: that year is on the account of {items}. "
    "Record it there.",
    "Der genehmigte Saldo {0} bleibt hier ohne Wirkung: Das Jahr steht auf dem Konto von {items}. "
    "Bitte dort erfassen.",
)
_SOME_ANNUITIES = Wording(
    Kind.NO_EFFECT,
    "Only some of the year's approvals name annuities, so all are computed from the balances.",
    "Nur ein Teil der Genehmigungen nennt Annuitäten; alle werden aus den Salden berechnet.",
)


class Approval(NamedTuple):
    balance: Named | None = None
    annuities: dict[int, Named] = {}
    # Each network that it covers, with the day from which it has bound.
    days: Days = ()
    notes: Sequence[Note] = ()

    @property
    def day(self) -> str:
        return max((day for _, day in self.days), default="")


_NONE = Approval()


def first_said(facts: Facts, entry: Entry, field: str) -> str:
    """The day of an event, or of those just before it that had the same `field`."""
    day = entry.occurred_on
    for earlier in reversed(facts.history(entry)):
        if earlier.amounts(field) != entry.amounts(field):
            break
        day = earlier.occurred_on
    return day


@memoised
def approval_of(network: Network, year: int) -> Approval:
    held = [] if network.is_gone(year) else network.held(year)
    if not any(member.facts.one(AccountBalanceApproved, year) for member in held):
        return _NONE
    is_early = network.is_shell(year) and year < network.first_takeover
    balance = network.surroundings.recursion.balance
    if theirs := [m for m in network.members[1:] if is_early and balance(m.network, year)]:
        return Approval(notes=[_GIVERS_YEAR(year, item=member.id) for member in theirs])
    cover = succession.covered(held, year, lambda m: m.facts.one(AccountBalanceApproved, year))
    if cover.lacking:
        notes = [_ONLY_SOME(m.id, item=other.id) for m in cover.reports for other in cover.lacking]
        return Approval(notes=notes)
    notes = list(cover.doubled(succession.of_year(AccountBalanceApproved, year), year))
    later = [member for member in network.members if member.first_year > year]
    notes += succession.recorded_again([held[0], *later], AccountBalanceApproved, year)
    entries = cover.reports
    stated = {
        m: e.by_year(release.APPROVED_ANNUITY, "annuities", str(year)) for m, e in entries.items()
    }
    annuities: dict[int, Named] = {}
    if all(stated.values()):
        is_joint = any(member.taker for member in entries)
        for due in sorted({each for amounts in stated.values() for each in amounts}):
            parts = ((m, amounts[due]) for m, amounts in stated.items() if due in amounts)
            annuities[due] = succession.added(parts, is_joint=is_joint)[0]
    elif any(stated.values()):
        notes.append(_SOME_ANNUITIES())
    return Approval(
        succession.summed(
            (m, e.figure(account.APPROVED_BALANCE, "balance")) for m, e in entries.items()
        ),
        annuities,
        tuple(
            (member.id, first_said(reporter.facts, entry, "balance"))
            for reporter, entry in entries.items()
            for member in cover.groups[reporter]
        ),
        notes,
    )


def fixing_decision(network: Network, vintage: Vintage) -> Decision | None:
    """The first balance is released as the next period's decision says."""
    if not vintage.equal_parts:
        return None
    return decision_in(network, vintage.release_years[0])


def fixed_annuities(network: Network, vintage: Vintage) -> dict[int, Named]:
    decision = fixing_decision(network, vintage)
    return (decision and decision.releases) or approval_of(network, vintage.year).annuities
