"""The approved balance of an account year, for all the networks that the year covers."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from regledger.events import AccountBalanceApproved
from regledger.figure import Named
from regledger.law import account, release
from regledger.notes import Kind, Note, Wording
from regledger.projections.entries import Entry
from regledger.projections.facts import Facts
from regledger.projections.transfers import succession

if TYPE_CHECKING:
    from regledger.projections.network import Network

_ONLY_SOME = Wording(
    Kind.NO_EFFECT,
    "The approved balance of {0} binds only once {items} has one too; the year's account is joint.",
    "Der genehmigte Saldo von {0} gilt erst, wenn auch {items} einen hat; das Konto dieses Jahres "
    "ist ein gemeinsames.",
)
_SOME_ANNUITIES = Wording(
    Kind.NO_EFFECT,
    "Only some of the year's approvals name annuities, so all are computed from the balances.",
    "Nur ein Teil der Genehmigungen nennt Annuitäten; alle werden aus den Salden berechnet.",
)


class Approval(NamedTuple):
    balance: Named | None = None
    annuities: dict[int, Named] = {}
    # The day from which it has bound, and the networks for which it was recorded.
    day: str = ""
    networks: Sequence[str] = ()
    notes: Sequence[Note] = ()


_NONE = Approval()


def first_said(facts: Facts, entry: Entry, *fields: str) -> str:
    """The day of an event, or of those just before it that had the same `fields`."""
    day = entry.occurred_on
    for earlier in reversed(facts.history(entry)):
        if any(earlier.amounts(field) != entry.amounts(field) for field in fields):
            break
        day = earlier.occurred_on
    return day


def approval(network: "Network", year: int) -> Approval:
    held = [] if network.is_gone(year) else network.held(year)
    if not any(member.facts.one(AccountBalanceApproved, year) for member in held):
        return _NONE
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
        for later_year in sorted({each for amounts in stated.values() for each in amounts}):
            parts = (
                (m, amounts[later_year]) for m, amounts in stated.items() if later_year in amounts
            )
            annuities[later_year] = succession.added(parts, is_joint=any(m.taker for m in entries))[
                0
            ]
    elif any(stated.values()):
        notes.append(_SOME_ANNUITIES())
    return Approval(
        succession.summed(
            (m, e.figure(account.APPROVED_BALANCE, "balance")) for m, e in entries.items()
        ),
        annuities,
        max(first_said(m.facts, e, "balance", "annuities") for m, e in entries.items()),
        [member.id for member in entries],
        notes,
    )
