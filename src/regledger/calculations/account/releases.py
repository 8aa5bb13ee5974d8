"""A balance's way back into the caps (§ 5 Abs. 3 ARegV).

A vintage is the span of years that is closed with one balance. Since 2017 that is a single year.
"""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from regledger.calculations.account.approvals import approval_of, fixed_annuities, fixing_decision
from regledger.calculations.account.refund import refund_of
from regledger.calculations.account.years import account_of
from regledger.calculations.network import Network, memoised, replaceable
from regledger.figures import Asked, Figure, Kind, Named, Note, Wording, tag, total
from regledger.law import release
from regledger.law.release import ACCOUNT_RELEASE, VINTAGES, ScheduleYear, Vintage
from regledger.runtime.lazy import cached_property

_DECISION_BINDS = Wording(
    Kind.REMARK, "The release is the one fixed in the decision on period 2 (account_release)."
)
_DOES_NOT_CLEAR = Wording(
    Kind.REMARK,
    "The approved or determined release does not clear the balance at this rate; "
    "the schedule shows the remainder.",
)
_UNLIKE_THE_BALANCE = Wording(
    Kind.DOUBTFUL,
    "The approved annuities count, but they are far from their balance. Check their signs, and "
    "that each year has one, for the account of: {items}.",
)
_INCOMPLETE_RELEASE = Wording(
    Kind.MISSING, "The account release comes from balances that rest on stand-ins: {items}."
)
_SKIPPED_YEAR = Wording(
    Kind.REMARK, "The binding release names no amount for this year, from the account of: {items}."
)
_NO_RELEASE = Wording(
    Kind.MISSING,
    "Nothing is released from account years without a balance (revenue_reported or "
    "account_balance_approved): {items}.",
    Asked("account_balance_approved"),
)

# Decisions print whole euros, so each year's amount may be off by one.
_EUROS_OF_ROUNDING_A_YEAR = 1
# The interest on a balance has never come to a quarter of it.
_INTEREST_AT_MOST_ONE_IN = 4


class Release:
    """The annuities of one vintage: by the decision, else by an approval, else as we compute."""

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
        doubts = [_UNLIKE_THE_BALANCE(item=self.vintage.year)] if self._is_unlike_balance() else []
        return {
            year: release.ANNUITY(amount.noting(*doubts), year, self._of)
            for year, amount in amounts.items()
        }

    def _is_unlike_balance(self) -> bool:
        """Says whether approved annuities miss their balance by more than interest explains."""
        if self._determined or not (self._fixed and self._approved):
            return False
        gap = total(self._fixed.values()) - self._approved
        return (gap * _INTEREST_AT_MOST_ONE_IN).value.copy_abs() > self._approved.value.copy_abs()

    @cached_property
    def computed_annuities(self) -> dict[int, Named]:
        amounts = self._releases_of(self._computed_balance, tag(self._of, "computed"))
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
        """Returns what is still on the books of this vintage on 31 December."""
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


class Carried(NamedTuple):
    """An amount on its way from the account into another statement."""

    amount: Named
    # It stands for the amount's own notes there, if the amount rests on stand-ins.
    summary: Note | None = None

    def as_figure(self) -> Figure:
        return self.amount.summarised(self.summary) if self.summary else self.amount


@replaceable
def account_release(network: Network, year: int, notes: list[Note]) -> Named | None:
    """Returns S_t: the sum of the annuities that fall into a year's cap."""
    return sum_of_annuities(annuities_in(network, VINTAGES[network.kind.sector], year, notes), year)


def sum_of_annuities(annuities: list[Carried], year: int) -> Named | None:
    if not annuities:
        return None
    return ACCOUNT_RELEASE(total(each.as_figure() for each in annuities), year)


def annuities_in(
    network: Network, vintages: Iterable[Vintage], year: int, notes: list[Note]
) -> list[Carried]:
    """Returns what these vintages, and a refund under § 35 Abs. 5, release into a year."""
    found = []
    for vintage in vintages:
        if not may_release(network, vintage, year):
            continue
        annuities = release_of(network, vintage).annuities
        if year in annuities:
            found.append(Carried(annuities[year], _INCOMPLETE_RELEASE(item=vintage.year)))
        elif network.keeps_account(vintage.year):
            wording = _SKIPPED_YEAR if annuities else _NO_RELEASE
            notes.append(wording(item=vintage.year))
        notes += approval_of(network, vintage.year).notes
    if refund := refund_of(network):
        if year in refund.annuities:
            found.append(Carried(refund.annuities[year]))
        if year in refund.vintage.release_years:
            notes += refund.notes
    return found


def may_release(network: Network, vintage: Vintage, year: int) -> bool:
    """Says whether the law, or an approval with other years, has a vintage release into a year."""
    is_usual = year in vintage.release_years
    return is_usual or (vintage.year < year and year in release_of(network, vintage).years)
