"""One year on the regulatory account (§ 5 Abs. 1 to 2 ARegV)."""

from dataclasses import dataclass, field

from regledger import events
from regledger.answers.statements import Status
from regledger.calculations.account.approvals import approval_of, fixed_annuities
from regledger.calculations.account.bookings import booked_in
from regledger.calculations.account.lines import further_lines, lines_of
from regledger.calculations.account.revenue import revenue_of
from regledger.calculations.cap.adjusted import cap_of
from regledger.calculations.network import Network, memoised, replaceable
from regledger.figures import ZERO, Figure, Kind, Named, Note, Wording
from regledger.law import account, periods, ramen
from regledger.law.release import vintage_of

_NO_CAP = Wording(
    Kind.MISSING, "The year has no cap, so no difference is computed (cap_determined)."
)
_INCOMPLETE_OPENING = Wording(
    Kind.MISSING, "The opening balance rests on stand-ins; see the notes of the year before."
)
NO_OPENING = Wording(
    Kind.MISSING,
    "The running account has no balance for the year before, and opens at 0 "
    "(account_balance_approved).",
)
_BOOKED_WAITS = Wording(
    Kind.MISSING, "What is booked here joins the total only with this year's balance, for: {items}."
)
_ANNUITIES_MID_RUN = Wording(
    Kind.NO_EFFECT,
    "The approved annuities have no effect: this running account is released from its balance "
    "of {0}.",
)


@dataclass
class AccountFigures:
    approved: Named | None
    lines: list[Named] = field(default_factory=list)
    opening: Named | None = None
    difference: Named | None = None
    rate: Named | None = None
    interest: Named | None = None
    balance: Named | None = None
    deviation: Named | None = None
    notes: list[Note] = field(default_factory=list)

    @property
    def binding(self) -> Named | None:
        """The balance that is released: the approved one, or else our own."""
        return self.approved or self.balance

    @property
    def status(self) -> Status:
        return "approved" if self.approved else "computed" if self.difference else "open"


@memoised
def account_of(network: Network, year: int) -> AccountFigures:
    """Works out a year: its lines, their sum as the difference, and the balance with interest."""
    if network.is_gone(year):
        return AccountFigures(None)
    result = AccountFigures(approval_of(network, year).balance, notes=_notes_on_year(network, year))
    notes = _assumptions(network, year)
    before = balance_before(network, year, notes) if _runs_on_into(network, year) else None
    capped = cap_of(network, year)
    lacking: list[Note] = []
    revenue = revenue_of(network, year, notes, lacking)

    if capped and revenue and not lacking:
        result.lines = lines_of(network, capped, revenue.amount, year, notes)
        result.difference = account.difference(result.lines, notes, year)
        _close(network, year, result, before, result.difference)
    else:
        why_open = lacking if capped else [_NO_CAP()]
        _leave_open(network, year, result, before, why_open, has_revenue=bool(revenue))
    return result


def _runs_on_into(network: Network, year: int) -> bool:
    """Says whether a year opens with the balance of the year before.

    Until 2016 the account ran on over several years. Since then each year is closed alone.
    """
    return year - 1 in vintage_of(network.kind.sector, year).years


@replaceable
def balance_before(network: Network, year: int, notes: list[Note]) -> Figure | None:
    """Returns the balance that a running account brings into the year."""
    return account_of(network, year - 1).binding


def _close(
    network: Network, year: int, result: AccountFigures, before: Figure | None, difference: Figure
) -> None:
    """Adds the opening balance, the interest of § 5 Abs. 2 and the balance to the result."""
    if before:
        result.opening = account.OPENING(before.summarised(_INCOMPLETE_OPENING()), year)
    elif _runs_on_into(network, year) and network.keeps_account(year - 1):
        result.opening = account.OPENING(ZERO.noting(NO_OPENING()), year)
    result.rate = network.public.account_rate(year)
    result.interest, result.balance = account.close_year(
        result.opening or ZERO, difference, result.rate, year
    )
    if result.approved:
        result.deviation = account.BALANCE_DEVIATION(result.balance - result.approved, year)


def _leave_open(
    network: Network,
    year: int,
    result: AccountFigures,
    before: Figure | None,
    why_open: list[Note],
    has_revenue: bool,
) -> None:
    """Fills in a year that has no difference, because its cap or its revenue is missing."""
    if result.approved or _is_fixed_without_cap(network, year):
        # What binds needs no inputs. Only a user who has begun to enter them is told what lacks.
        models = events.AccountItemReported, events.SubsidyReceived
        if has_revenue or any(year in network.facts.by_year(model) for model in models):
            result.notes += why_open
        return
    result.lines = booked_in(network, year, result.notes)
    result.notes += why_open
    result.notes += (_BOOKED_WAITS(item=line.of) for line in result.lines)
    if before:
        # A running account bears interest through its open years, too.
        _close(network, year, result, before, ZERO.noting(*why_open))


def _is_fixed_without_cap(network: Network, year: int) -> bool:
    """Says whether a decision fixes the release of a year whose own cap is not in the ledger."""
    vintage = vintage_of(network.kind.sector, year)
    if cap_of(network, year) or year != vintage.year:
        return False
    return bool(fixed_annuities(network, vintage))


def _notes_on_year(network: Network, year: int) -> list[Note]:
    vintage, approval = vintage_of(network.kind.sector, year), approval_of(network, year)
    notes = [*approval.notes, *_assumptions(network, year)]
    if approval.annuities and year != vintage.year:
        notes.append(_ANNUITIES_MID_RUN(vintage.year))
    return notes


def _assumptions(network: Network, year: int) -> list[Note]:
    return [ramen.RULES["account"].note] if periods.is_assumed(network.kind.sector, year) else []


def open_lines(network: Network, year: int) -> list[Note]:
    """Returns notes on what an open year will lack besides its revenue."""
    notes: list[Note] = []
    if not network.is_gone(year) and (capped := cap_of(network, year)):
        further_lines(network, capped, year, notes)
    return notes
