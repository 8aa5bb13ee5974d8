"""Says which parts of a cap or a balance the regulator has not yet decided."""

from collections.abc import Iterator

from regledger.calculations.account.unapproved import unapproved_annuities
from regledger.calculations.cap.adjusted import cap_of
from regledger.calculations.procedures import status
from regledger.calculations.procedures.claims import displaced, open_claims, subjects
from regledger.calculations.procedures.expected import pending_changes
from regledger.calculations.transfers.claims import doubts
from regledger.calculations.transfers.holder import Holder, Member
from regledger.events.labels import words
from regledger.figures import QUANTITIES, Figure, Kind, Note, Wording, parts_of, rounded
from regledger.law import cap, periods, release
from regledger.law.firmness import Firmness
from regledger.law.procedures import MATTERS
from regledger.words import Text, formatted

_NOT_APPROVED = Wording(
    Kind.REMARK, "The release holds balances that are not yet approved, of: {items}."
)
_ONLY_EXPECTED = Wording(
    Kind.REMARK, "Applied for and not yet decided, and so only in the expected cap: {items}."
)
_QUALITY_CHANGE = Text("change in the quality element")
_IN_DISPUTE = Wording(
    Kind.REMARK, "An appeal is running. The amount in dispute is in no figure: {items}."
)
_APPLIED = Wording(
    Kind.REMARK, "A balance of {0} euros is applied for. It counts for the expected caps."
)
_DRAFTED = Wording(
    Kind.REMARK, "The hearing names a balance of {0} euros. It counts for the expected caps."
)
_CAP_MAY_MOVE = Wording(
    Kind.REMARK,
    "The permitted revenue lacks what is applied for and not yet decided, so the balance will move "
    "with the decision: {items}.",
)
_ON_ONE_CAP = ("surcharge", "quality", "transformation-element")
_LATER_DRAFT = Wording(
    Kind.NO_EFFECT,
    "A hearing is dated after the recorded amount, which counts all the same: {items}.",
)
_FURTHER_HARDSHIP = Wording(
    Kind.NO_EFFECT,
    "An application for hardship is dated after the decision on it, and names another amount. If "
    "it is a further case, it is in no figure until that is granted.",
)


def on_cap(network: Holder, year: int) -> Iterator[Note]:
    for annuity in unapproved_annuities(network, year):
        yield _NOT_APPROVED(item=words(*parts_of(annuity.of)))
    yield from (_ONLY_EXPECTED(item=each) for each in _pending(network, year))
    for member in network.members:
        for duty, its_year in _subjects(member):
            if year in _years_of_caps(network, duty, its_year):
                yield from doubts(member, duty, its_year)
        for duty in ("hardship", "surcharge"):
            yield from member.notes(displaced(member.network, duty, year))
        heard = (status.procedure_of(member.network, duty, year) for duty in _ON_ONE_CAP)
        for procedure in (each for each in heard if each.is_heard_after_decision):
            yield _LATER_DRAFT(item=MATTERS[procedure.duty].title)
        hardship = status.procedure_of(member.network, "hardship", year)
        if hardship.is_applied_after_decision:
            yield _FURTHER_HARDSHIP()
    for duty, its_year, amount in _appeals(network):
        if year in _years_of_caps(network, duty, its_year):
            yield _IN_DISPUTE(item=_with_amount(words(MATTERS[duty].title, its_year), amount))


def on_balance(network: Holder, year: int, is_approved: bool) -> Iterator[Note]:
    for claim in open_claims(network):
        if (claim.duty, claim.year) == ("account", year):
            wording = _DRAFTED if claim.entry.firmness is Firmness.DRAFTED else _APPLIED
            yield wording(_euros(claim.amount))
    if not is_approved:
        yield from (_CAP_MAY_MOVE(item=each) for each in _pending(network, year))
    for duty, its_year, amount in _appeals(network):
        if (duty, its_year) == ("account", year):
            yield _IN_DISPUTE(item=_with_amount(words(MATTERS[duty].title, its_year), amount))


def in_dispute(network: Holder, until: int) -> Iterator[Note]:
    """Notes each running appeal about a year up to that one."""
    for duty, year, amount in _appeals(network):
        if year <= until:
            yield _IN_DISPUTE(item=_with_amount(words(MATTERS[duty].title, year), amount))


def _pending(network: Holder, year: int) -> Iterator[Text]:
    for change in pending_changes(network, year):
        term = QUANTITIES[change.of] if change.of else cap.CAPITAL_SURCHARGE
        # The cap may already hold a computed quality element, and the rest is then no amount
        # that anyone has named.
        capped = cap_of(network, year)
        terms = capped.terms if capped else ()
        is_in_cap = any(each.quantity is term and each.value for each in terms)
        is_rest = is_in_cap and term.name == "quality_element"
        yield _with_amount(_QUALITY_CHANGE if is_rest else term.title, change)


def _subjects(member: Member) -> list[tuple[str, int]]:
    """Returns what a member or its taker has applied for, or has been heard on."""
    networks = [member.network, member.taker.network] if member.taker else [member.network]
    return sorted({subject for network in networks for subject in subjects(network)})


def _appeals(network: Holder) -> Iterator[tuple[str, int, Figure]]:
    for member in network.members:
        for duty, year in status.begun(member.network):
            if disputed := status.procedure_of(member.network, duty, year).disputed:
                yield duty, year, disputed


def _years_of_caps(network: Holder, duty: str, year: int) -> range:
    """Returns the years whose caps a procedure's amount reaches."""
    if duty == "account" and year in network.years:
        return release.vintage_of(network.kind.sector, year).release_years
    if duty == "cost-review":
        return periods.period_of(network.kind.sector, year).years
    return range(year, year + 1)


def _euros(amount: Figure) -> Text:
    return formatted(rounded(amount.value), ",f")


def _with_amount(what: Text, amount: Figure) -> Text:
    return Text("{what} ({amount} €)", what=what, amount=_euros(amount))
