"""A vintage's way back into the caps, and what all vintages hold at a year's end."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from regledger.figures.figure import Figure, Named, total
from regledger.figures.notes import Kind, Note, Wording
from regledger.law import account, periods, release
from regledger.law.release import VINTAGES, ScheduleYear, Vintage
from regledger.projections.transfers.succession import Member
from regledger.runtime.lazy import cached_property

if TYPE_CHECKING:
    from regledger.projections.network import Network

_DECISION_BINDS = Wording(
    Kind.REMARK,
    "The release is the one fixed in the decision on period 2 (account_release).",
    "Die Zu- und Abschläge sind die im Beschluss zur zweiten Periode festgelegten.",
)
_DOES_NOT_CLEAR = Wording(
    Kind.REMARK,
    "The approved or determined release does not clear the balance at this rate; "
    "the schedule shows the remainder.",
    "Die genehmigten Beträge gleichen den Saldo zu diesem Zinssatz nicht aus; "
    "der Auflösungsplan zeigt den Restbetrag.",
)
_INCOMPLETE = Wording(
    Kind.MISSING,
    "The total holds balances that rest on stand-ins: {items}.",
    "Die Summe enthält Salden, die auf Ersatzwerten beruhen: {items}.",
)
_WITHOUT = Wording(
    Kind.MISSING,
    "The total leaves out account years that have no balance: {items}.",
    "In der Summe fehlen Kontojahre ohne Saldo: {items}.",
)

# Decisions print whole euros, so each year's amount may be off by one.
_EUROS_OF_ROUNDING_A_YEAR = 1


class Release:
    """What binds comes first: the decision, then an approval, then our own calculation."""

    def __init__(self, network: "Network", vintage: Vintage) -> None:
        self._network, self.vintage = network, vintage
        self._of = str(vintage.year)
        self.decision = None
        if vintage.equal_parts:
            next_period = periods.period_of(network.kind.sector, vintage.release_years[0])
            self.decision = network.decision(next_period.number)
        self._determined = self.decision.releases if self.decision else {}
        approval = network.approval(vintage.year)
        self._fixed = self._determined or approval.annuities
        self._approved = approval.balance

    @cached_property
    def annuities(self) -> dict[int, Named]:
        amounts = self._fixed or self._releases_of(self.balance, self._of)
        return {year: release.ANNUITY(amount, year, self._of) for year, amount in amounts.items()}

    @cached_property
    def computed_annuities(self) -> dict[int, Named]:
        return {
            year: release.COMPUTED_ANNUITY(amount, year, self._of)
            for year, amount in self._releases_of(
                self._computed_balance, f"{self._of}/computed"
            ).items()
        }

    @cached_property
    def balance(self) -> Named | None:
        source = self._approved
        if self._determined and not source:
            source = release.implied_balance(self.vintage, self._determined, self._rate)
        source = source or self._computed_balance
        return release.RELEASED_BALANCE(source, self.vintage.year, self._of) if source else None

    @cached_property
    def schedule(self) -> list[ScheduleYear]:
        if not self.balance:
            return []
        return release.schedule(self.vintage, self.balance, self._rate, self.annuities)

    @property
    def notes(self) -> list[Note]:
        notes = [_DECISION_BINDS()] if self._determined else []
        if self.schedule:
            tolerated = _EUROS_OF_ROUNDING_A_YEAR * len(self.schedule)
            if self.schedule[-1].remainder.value.copy_abs() > tolerated:
                notes.append(_DOES_NOT_CLEAR())
            notes += self.schedule[-1].closing.notes
        return notes

    def held_at_end_of(self, year: int) -> Named | None:
        if year < self.vintage.year:
            return self._network.account(year).binding
        if not self.schedule:
            # A running account whose last year is open stays on the books, unreleased.
            return self._network.account(self.vintage.year).binding
        if year == self.vintage.year:
            return self.balance
        later = year - self.vintage.year
        return self.schedule[later - 1].closing if later <= len(self.schedule) else None

    @property
    def is_fixed(self) -> bool:
        return bool(self._fixed)

    @property
    def years(self) -> Collection[int]:
        return self._fixed or self.vintage.release_years

    @property
    def _computed_balance(self) -> Named | None:
        closing = self._network.account(self.vintage.year)
        return closing.balance if closing.difference else None

    @property
    def _rate(self) -> Named:
        return self._network.public.account_rate(self.vintage.year)

    def _releases_of(self, balance: Named | None, of: str) -> dict[int, Figure]:
        return release.releases(self.vintage, balance, self._rate, of) if balance else {}


@dataclass(frozen=True)
class YearEndFigures:
    year: int
    total: Named
    vintages: dict[int, Figure]
    # Each network's apart, since a receivable is not set off against another's liability.
    balances: list[Figure]
    notes: list[Note]

    @cached_property
    def receivable(self) -> Named:
        return account.receivable(self.balances, self.year)

    @cached_property
    def liability(self) -> Named:
        return account.liability(self.balances, self.year)


def vintages_of(member: Member) -> Iterator[Vintage]:
    """A decision that covers a giver too fixes the first release for both networks."""
    for vintage in VINTAGES[member.network.kind.sector]:
        is_joint = (
            member.taker
            and vintage.equal_parts
            and not member.network.release(vintage).decision
            and any(
                decision and decision.releases
                for taker in member.takers(vintage.release_years[0])
                for decision in [taker.network.release(vintage).decision]
            )
        )
        if not is_joint:
            yield vintage


def year_end(network: "Network", year: int) -> YearEndFigures:
    held: dict[int, list[Figure]] = {}
    notes: list[Note] = []
    for member in network.held(year):
        own = member.network
        for vintage in vintages_of(member):
            if vintage.years[0] > year:
                break
            released, last = own.release(vintage), min(vintage.year, year)
            if balance := released.held_at_end_of(year):
                summarised = member.quoted(balance).summarised(
                    *member.notes([_INCOMPLETE(item=last)])
                )
                held.setdefault(vintage.year, []).append(summarised)
            elif year < max(released.years) and own.keeps_account(last):
                notes += member.notes([_WITHOUT(item=last)])
        if own.refund and (owed := own.refund.held_at_end_of(year)):
            held.setdefault(own.refund.vintage.year, []).append(member.quoted(owed))
    vintages = {vintage: total(held[vintage]) for vintage in sorted(held)}
    balances = [balance for vintage in vintages for balance in held[vintage]]
    return YearEndFigures(year, account.TOTAL(total(balances), year), vintages, balances, notes)


def year_end_years(network: "Network") -> range:
    """From the first balance until the last one is released, or the network has passed."""
    first, last = [], []
    for member in network.members:
        own = member.network
        spans = [
            (year, max(own.release(vintage).years))
            for vintage in VINTAGES[network.kind.sector]
            for year in vintage.years
            if own.release(vintage).held_at_end_of(year)
        ]
        if own.refund and own.refund.annuities:
            spans.append((own.refund.vintage.year, max(own.refund.annuities)))
        for start, end in spans:
            if end >= member.since:
                first.append(max(start, member.since))
                last.append(end)
    if not first:
        return range(0)
    passed = network.passed_on
    return range(
        min(first), min(max(last) + 1, passed.data["first_year"]) if passed else max(last) + 1
    )


class TakenOver(NamedTuple):
    """What a holder gets beside its own account's balances: a giver's, or a refund."""

    network: str
    year: int
    is_refund: bool
    annuities: dict[int, Named]


def taken_over(network: "Network") -> Iterator[TakenOver]:
    for member in network.members:
        own = member.network
        vintages = vintages_of(member) if member.taker else ()
        sources = [(vintage.year, False, own.release(vintage).annuities) for vintage in vintages]
        sources += [(own.refund.vintage.year, True, own.refund.annuities)] if own.refund else []
        for year, is_refund, annuities in sources:
            ours = (
                each for each in annuities if each >= member.since and not network.is_gone(each)
            )
            if amounts := {each: member.quoted(annuities[each]) for each in ours}:
                yield TakenOver(member.id, year, is_refund, amounts)
