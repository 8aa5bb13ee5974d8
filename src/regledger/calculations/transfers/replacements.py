"""Every step that a network with transfers does in another way than an ordinary network."""

from collections.abc import Callable
from inspect import unwrap
from typing import Any, TypeVar, TypeVarTuple

from regledger.calculations import to_cover, without_effect
from regledger.calculations.account import (
    approvals,
    bookings,
    lines,
    refund,
    totals,
    unapproved,
    years,
)
from regledger.calculations.account import releases as own_releases
from regledger.calculations.account import revenue as own_revenue
from regledger.calculations.account import unrecovered as own_unrecovered
from regledger.calculations.cap import adjusted
from regledger.calculations.cap import bridge as own_bridge
from regledger.calculations.capital import books, register, year_costs
from regledger.calculations.capital import surcharge as own_surcharge
from regledger.calculations.closing import outlook, owed, statement
from regledger.calculations.network import Network
from regledger.calculations.procedures import claims as own_claims
from regledger.calculations.transfers import (
    account,
    bridge,
    cap,
    capital,
    charges,
    claims,
    closing,
    releases,
    revenue,
    surcharge,
    unrecovered,
)
from regledger.calculations.transfers.holder import Holder

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")


def _instead_of(
    step: Callable[[Network, *Arguments], T], replacement: Callable[[Holder, *Arguments], T]
) -> tuple[Callable[..., Any], Callable[..., Any]]:
    """Pairs a `replaceable` step with its replacement, so that mypy compares their arguments."""
    return unwrap(step), replacement


REPLACEMENTS = dict(
    [
        # The cap
        _instead_of(adjusted.cap_of, cap.cap_of),
        _instead_of(adjusted.cap_years, cap.cap_years),
        _instead_of(adjusted.determined_cap, cap.determined_cap),
        _instead_of(without_effect.cap_events_without_effect, cap.cap_events_without_effect),
        # A year's account
        _instead_of(own_revenue.revenue_of, revenue.revenue_of),
        _instead_of(own_revenue.reported_months, revenue.reported_months),
        _instead_of(lines.payments_and_costs, account.payments_and_costs),
        _instead_of(lines.reported_items, account.reported_items),
        _instead_of(bookings.bookings_in, account.bookings_in),
        _instead_of(years.balance_before, account.balance_before),
        _instead_of(approvals.approval_of, account.approval_of),
        _instead_of(totals.years_with_entries, account.years_with_entries),
        # The releases
        _instead_of(own_releases.account_release, releases.account_release),
        _instead_of(unapproved.unapproved_annuities, releases.unapproved_annuities),
        _instead_of(totals.year_end, releases.year_end),
        _instead_of(totals.year_end_years, releases.year_end_years),
        _instead_of(refund.deducted_in, releases.deducted_in),
        _instead_of(refund.lump_sums, releases.lump_sums),
        # Money decided late
        _instead_of(own_unrecovered.unrecovered_of, unrecovered.unrecovered_of),
        _instead_of(own_unrecovered.as_approved, unrecovered.as_approved),
        _instead_of(own_unrecovered.account_meant_by, unrecovered.account_meant_by),
        # The register, the costs and the surcharge
        _instead_of(register.register_of, capital.joint_register),
        _instead_of(books.reporters_in, capital.reporters_in),
        _instead_of(books.of_owners, capital.books_of_owners),
        _instead_of(year_costs.years_with_books, capital.years_with_books),
        _instead_of(own_surcharge.investments_for, surcharge.investments_for),
        _instead_of(own_surcharge.settled, surcharge.settled),
        _instead_of(own_surcharge.is_recorded, surcharge.is_recorded),
        # The applications
        _instead_of(own_claims.open_claims, claims.open_claims),
        # The accountants' statements
        _instead_of(own_bridge.contributions, bridge.contributions),
        _instead_of(owed.annuities_from, closing.annuities_from),
        _instead_of(statement.brought_into, closing.brought_into),
        _instead_of(outlook.months_before, revenue.months_before),
        _instead_of(outlook.priced_apart, charges.priced_apart),
        # The prices
        _instead_of(to_cover.passed_on_by_level, charges.passed_on_by_level),
        _instead_of(to_cover.notes_on_inputs, charges.notes_on_inputs),
    ]
)
