"""A vintage's way back into the caps, and what all vintages hold at a year's end."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from regledger.calculations.account.approvals import approval_of, fixed_annuities, fixing_decision
from regledger.calculations.account.refund import refund_of
from regledger.calculations.account.years import account_of
from regledger.calculations.cap.holdings import cap_years
from regledger.calculations.cap.idle import ACCOUNT_TYPES
from regledger.calculations.network import Member, Network, memoised
from regledger.figures import Figure, Kind, Named, Note, Wording, total
from regledger.law import account, release
from regledger.law.release import ACCOUNT_RELEASE, VINTAGES, ScheduleYear, Vintage
from regledger.runtime.lazy import cached_property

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
_INCOMPLETE_RELEASE = Wording(
    Kind.MISSING,
    "The account release comes from balances that rest on stand-ins: {items}.",
    "Die Zu- und Abschläge stammen aus Salden, die auf Ersatzwerten beruhen: {items}.",
)

_SKIPPED_YEAR = Wording(
    Kind.REMARK,
    "The binding release names no amount for this year, from the account of: {items}.",
    "Die genehmigte Auflösung nennt für dieses Jahr keinen Betrag aus dem Konto: {items}.",
)

_NO_RELEASE = Wording(
    Kind.MISSING,
    "Nothing is released from account years without a balance (revenue_reported or "
    "account_balance_approved): {items}.",
    "Aus Kontojahren ohne Saldo wird nichts aufgelöst: {items}.",
)

# Decisions print whole euros, so each year's amount may be off by one.
_EUROS_OF_ROUNDING_A_YEAR = 1


class Release:
    """What binds comes first: the decision, then an approval, then our own calculation."""

    def __init__(self, network: Network, vintage: Vintage) -> None:
        self._network, self.vintage = network, vintage
        self._of = str(vintage.year)
        self.decision = fixing_decision(network, vintage)
        self._determined = self.decision.releases if self.decision else {}
        self._fixed = fixed_annuities(network, vintage)
        self._approved = approval_of(network, vintage.year).balance

    @cached_property
    def annuities(self) -> dict[int, Named]:
        amounts = self._fixed or self._releases_of(self.balance, self._of)
        return {year: release.ANNUITY(amount, year, self._of) for year, amount in amounts.items()}

    @cached_property
    def computed_annuities(self) -> dict[int, Named]:
        amounts = self._releases_of(self._computed_balance, f"{self._of}/computed")
        return {
            year: release.COMPUTED_ANNUITY(amount, year, self._of)
            for year, amount in amounts.items()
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
            return account_of(self._network, year).binding
        if year > max(self.years) and (self._approved or len(self.vintage.years) == 1):
            return None
        if not self.schedule:
            # A running account whose last year is open stays on the books, unreleased.
            return account_of(self._network, self.vintage.year).binding
        if year == self.vintage.year:
            return self.balance
        later = year - self.vintage.year
        return self.schedule[later - 1].closing if later <= len(self.schedule) else None

    @property
    def years(self) -> Collection[int]:
        return self._fixed or self.vintage.release_years

    @property
    def _computed_balance(self) -> Named | None:
        closing = account_of(self._network, self.vintage.year)
        return closing.balance if closing.difference else None

    @property
    def _rate(self) -> Named:
        return self._network.public.account_rate(self.vintage.year)

    def _releases_of(self, balance: Named | None, of: str) -> dict[int, Figure]:
        return release.releases(self.vintage, balance, self._rate, of) if balance else {}


release_of = memoised(Release)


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
            and not release_of(member.network, vintage).decision
            and any(
                decision and decision.releases
                for taker in member.takers(vintage.release_years[0])
                for decision in [release_of(taker.network, vintage).decision]
            )
        )
        if not is_joint:
            yield vintage


@memoised
def year_end(network: Network, year: int) -> YearEndFigures:
    held: dict[int, list[Figure]] = {}
    notes: list[Note] = []
    for member in network.held(year):
        own = member.network
        for vintage in vintages_of(member):
            if vintage.years[0] > year:
                break
            released, last = release_of(own, vintage), min(vintage.year, year)
            if balance := released.held_at_end_of(year):
                summary = member.notes([_INCOMPLETE(item=last)])
                summarised = member.quoted(balance).summarised(*summary)
                held.setdefault(vintage.year, []).append(summarised)
            elif year < max(released.years) and own.keeps_account(last):
                notes += member.notes([_WITHOUT(item=last)])
        if (refund := refund_of(own)) and (owed := refund.held_at_end_of(year)):
            held.setdefault(refund.vintage.year, []).append(member.quoted(owed))
    vintages = {vintage: total(held[vintage]) for vintage in sorted(held)}
    balances = [balance for vintage in vintages for balance in held[vintage]]
    return YearEndFigures(year, account.TOTAL(total(balances), year), vintages, balances, notes)


@memoised
def year_end_years(network: Network) -> range:
    """From the first balance until the last one is released, or the network has passed."""
    first, last = [], []
    for member in network.members:
        own = member.network
        spans = [
            (year, max(release_of(own, vintage).years))
            for vintage in VINTAGES[network.kind.sector]
            for year in vintage.years
            if release_of(own, vintage).held_at_end_of(year)
        ]
        if (refund := refund_of(own)) and refund.annuities:
            spans.append((refund.vintage.year, max(refund.annuities)))
        for start, end in spans:
            if end >= member.since:
                first.append(max(start, member.since))
                last.append(end)
    if not first:
        return range(0)
    stop, passed = max(last) + 1, network.passed_on
    return range(min(first), min(stop, passed.data["first_year"]) if passed else stop)


class TakenOver(NamedTuple):
    """What a holder gets beside its own account's balances: a giver's, or a refund."""

    network: str
    year: int
    is_refund: bool
    annuities: dict[int, Named]


def taken_over(network: Network) -> Iterator[TakenOver]:
    for member in network.members:
        own = member.network
        vintages = vintages_of(member) if member.taker else ()
        sources = [
            (vintage.year, False, release_of(own, vintage).annuities) for vintage in vintages
        ]
        refund = refund_of(own)
        sources += [(refund.vintage.year, True, refund.annuities)] if refund else []
        for year, is_refund, annuities in sources:
            ours = (
                each for each in annuities if each >= member.since and not network.is_gone(each)
            )
            if amounts := {each: member.quoted(annuities[each]) for each in ours}:
                yield TakenOver(member.id, year, is_refund, amounts)


def account_release(network: Network, year: int, notes: list[Note]) -> list[Named]:
    """S_t: what all vintages of all the networks held release into the year."""
    amounts = []
    for member in network.held(year):
        own = member.network
        lacking: list[Note] = []
        for vintage in vintages_of(member):
            if not may_release(own, vintage, year):
                continue
            annuities = release_of(own, vintage).annuities
            if year in annuities:
                summary = _INCOMPLETE_RELEASE(item=vintage.year)
                amounts.append(member.quoted(annuities[year]).summarised(*member.notes([summary])))
            elif own.keeps_account(vintage.year):
                lacking.append((_SKIPPED_YEAR if annuities else _NO_RELEASE)(item=vintage.year))
            lacking += approval_of(own, vintage.year).notes
        if refund := refund_of(own):
            amounts += map(member.quoted, filter(None, [refund.annuities.get(year)]))
            lacking += refund.notes if year in refund.vintage.release_years else ()
        notes += member.notes(lacking)
    return [ACCOUNT_RELEASE(total(amounts), year)] if amounts else []


def may_release(network: Network, vintage: Vintage, year: int) -> bool:
    is_usual = year in vintage.release_years
    return is_usual or (vintage.year < year and year in release_of(network, vintage).years)


@memoised
def account_years(network: Network) -> list[int]:
    """Every year with a cap or with something to book, and what a running account spans."""
    booked = {
        entry.data["year"]
        for member in network.members
        for model in ACCOUNT_TYPES
        for entry in member.facts.all(model)
        if entry.data["year"] >= member.since
    }
    years = {*cap_years(network), *booked.intersection(network.years)}
    years.update(m.since for m in network.members[1:] if account_of(network, m.since).opening)
    for vintage in VINTAGES[network.kind.sector]:
        if started := years.intersection(vintage.years):
            years.update(range(min(started), vintage.year + 1))
        elif vintage.equal_parts and release_of(network, vintage).annuities:
            years.add(vintage.year)
    return [year for year in sorted(years) if not network.is_gone(year)]
