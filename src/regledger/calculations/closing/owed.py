"""The annuities that a network's account years will bring, as far as they can be expected."""

from collections.abc import Iterable
from typing import NamedTuple

from regledger import events
from regledger.calculations.account.refund import refund_of
from regledger.calculations.account.releases import release_of
from regledger.calculations.account.years import account_of
from regledger.calculations.cap.adjusted import cap_of
from regledger.calculations.closing.outlook import expected_balance, outlook_of
from regledger.calculations.network import Network, replaceable
from regledger.calculations.procedures.expected import as_expected, as_shown
from regledger.figures import Asked, Figure, Kind, Note, Wording, rounded, tag
from regledger.law import release
from regledger.law.release import VINTAGES, Vintage
from regledger.words import formatted

BY_OUTLOOK = Wording(
    Kind.MISSING,
    "The revenue of {items} is still an outlook, so that account year's amounts are estimates.",
    Asked(events.RevenueReported.type),
)
_NOT_APPROVED = Wording(
    Kind.REMARK, "These balances are not yet approved, and count as expected: {items}."
)
_OTHER_THAN_APPLIED = Wording(
    Kind.MISSING,
    "The balance of {0} counts with the {1} euros that were applied for or drafted. By today's "
    "expected cap and inputs it would be {2}.",
)
_NO_BALANCE = Wording(
    Kind.MISSING,
    "These account years have neither a balance nor a cap, and are left out "
    "(account_balance_approved): {items}.",
)
_LACKS_PAYMENTS = Wording(
    Kind.MISSING,
    "The balance of {items} holds only the payments under § 14c StromNEV that are recorded, and "
    "some instalments are not (equalisation_paid). December's is due on 15 January.",
)
_INCOMPLETE = Wording(Kind.MISSING, "These account years rest on stand-ins: {items}.")


class AccountYear(NamedTuple):
    """Whose balance of which year. The year is 0 for an amount that belongs to none."""

    network: str
    year: int
    is_refund: bool = False

    def name_in(self, network: Network) -> str:
        """Returns the `of` of its figures in a network's statement, such as "2024" or "b/2024"."""
        whose = "" if self.network == network.id else self.network
        return tag(whose, self.year or "unassigned", "refund" if self.is_refund else "")


# By the year in whose cap they fall. A positive one is owed to the operator.
Annuities = dict[AccountYear, dict[int, Figure]]


@replaceable
def annuities_from(network: Network, year: int, notes: list[Note]) -> Annuities:
    """Returns the annuities of the account years up to `year`, from that year's own annuity on."""
    return own_annuities(network, VINTAGES[network.kind.sector], year, notes)


def own_annuities(
    network: Network, vintages: Iterable[Vintage], year: int, notes: list[Note]
) -> Annuities:
    found: Annuities = {}
    for vintage in vintages:
        is_running = vintage.year <= year <= max(release_of(network, vintage).years)
        if is_running and (annuities := _expected(network, vintage, notes)):
            found[AccountYear(network.id, vintage.year)] = {
                due: amount.summarised(_INCOMPLETE(item=vintage.year))
                for due, amount in annuities.items()
                if due >= year
            }
    refund = refund_of(network)
    if refund and refund.vintage.year <= year <= max(refund.annuities, default=0):
        still_due = {due: amount for due, amount in refund.annuities.items() if due >= year}
        found[AccountYear(network.id, refund.vintage.year, is_refund=True)] = {**still_due}
    return found


def _expected(network: Network, vintage: Vintage, notes: list[Note]) -> dict[int, Figure]:
    """Returns a vintage's annuities as approved or applied for, else by its balance or outlook."""
    year, expected = vintage.year, as_expected(network)
    if _needs_outlook(network, vintage):
        notes.append(BY_OUTLOOK(item=year))
        balance, rate = expected_balance(network, year), network.public.account_rate(year)
        amounts = release.releases(vintage, balance, rate, of := tag("Outlook", year))
        return {due: release.ANNUITY(amount, due, of) for due, amount in amounts.items()}
    real, found = release_of(network, vintage).annuities, dict[int, Figure]()
    for due, amount in release_of(expected, vintage).annuities.items():
        is_same = due in real and real[due].value == amount.value
        found[due] = real[due] if is_same else as_shown(network)(amount)
    if not found and network.keeps_account(year):
        notes.append(_NO_BALANCE(item=year))
    elif found and not account_of(network, year).approved:
        notes.append(_NOT_APPROVED(item=year))
        if network.pool and network.pool.lacks_payments(network.id, year):
            notes.append(_LACKS_PAYMENTS(item=year))
        ours, applied = account_of(expected, year).balance, account_of(expected, year).approved
        if ours and applied and ours.value != applied.value:
            both = (formatted(rounded(each.value), ",f") for each in (applied, ours))
            notes.append(_OTHER_THAN_APPLIED(year, *both))
    return found


def _needs_outlook(network: Network, vintage: Vintage) -> bool:
    year = vintage.year
    if len(vintage.years) > 1 or network.is_gone(year) or not cap_of(network, year):
        return False
    is_fixed = account_of(as_expected(network), year).approved
    return not is_fixed and outlook_of(network, year).to_come is not None
