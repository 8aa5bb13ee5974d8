"""What a company's books hold that the ledger counts in another way, and must not count twice."""

from collections.abc import Iterator

from regledger import events
from regledger.calculations.capital.books import Books
from regledger.figures import Asked, Kind, Note, Wording
from regledger.law.capital import positions
from regledger.law.capital.positions import POSITIONS

_LESSORS_COUNT = Wording(
    Kind.REMARK,
    "The lessors' own costs count in place of the booked lease (§ 4 Abs. 5 StromNEV, GasNEV). A "
    "lessor without entries here is then left out: {items}.",
)
_REGISTER_COUNTS = Wording(
    Kind.REMARK, "The recorded intangibles are written off in place of the booked: {items}."
)
_MAY_COUNT_TWICE = Wording(
    Kind.MISSING,
    "These booked positions may hold what the ledger counts as well: software or disposals from "
    "the register, or a sublessor's costs. If so, reduce them (cost_adjusted): {items}.",
)
_PAID_BY_OPERATOR = Wording(
    Kind.MISSING,
    "The other revenue of {items} lowers its costs. If that holds the lease or the fee that the "
    "operator pays, reduce it (cost_adjusted).",
)
_NO_CONTRIBUTIONS = Wording(
    Kind.MISSING,
    "The balance sheet of {items} holds contributions, but the register has none. They are not "
    "deducted, so the return on equity is too high.",
    Asked(events.InvestmentsReported.type),
)


def counted_otherwise(own: Books, has_lessors: bool) -> dict[str, Note]:
    """Returns the booked positions that do not count, each with the note that says why."""
    replaced = {}
    if has_lessors and not own.owner:
        replaced[positions.LEASE] = _LESSORS_COUNT
    if own.has_intangibles:
        replaced |= dict.fromkeys(positions.INTANGIBLES_WRITTEN_OFF, _REGISTER_COUNTS)
    return {name: wording(item=POSITIONS[name].title) for name, wording in replaced.items()}


def doubts(own: Books, has_other_lessors: bool) -> Iterator[Note]:
    accounts, who = own.accounts, own.name or own.keeper.network.id
    if not accounts:
        return
    suspect: list[str] = []
    if not own.has_intangibles and any(each.group.name == "Software" for each in own.counted):
        suspect += positions.INTANGIBLES_WRITTEN_OFF
    if own.expenses("disposals"):
        suspect.append(positions.DISPOSALS)
    if own.owner and has_other_lessors:
        suspect.append(positions.LEASE)
    for name in suspect:
        if accounts.sum_of(name).value and name not in accounts.adjustments:
            yield _MAY_COUNT_TWICE(item=POSITIONS[name].title)
    revenue = positions.OTHER_REVENUE
    if own.owner and accounts.sum_of(revenue).value and revenue not in accounts.adjustments:
        yield _PAID_BY_OPERATOR(item=who)
    is_held = accounts.sum_of(*positions.CONTRIBUTIONS).value
    if is_held and not own.contributions(own.year, range(0)).value:
        yield _NO_CONTRIBUTIONS(item=who)
