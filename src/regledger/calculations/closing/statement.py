"""The provision's movement in a year (Rückstellungsspiegel), as worked out or as it was closed.

    opening + taken over + additions − use − reversals + interest effect = provision

Each account year has a row. What its annuities have changed by since the last closing is an
addition or a reversal, at this year's rates. The interest effect is the rest.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from regledger import events
from regledger.calculations.closing.owed import BY_OUTLOOK, AccountYear, Annuities
from regledger.calculations.closing.valuation import Valuation, rates_in, valuation_of
from regledger.calculations.network import Network, memoised, replaceable
from regledger.errors import NoRuleInForce
from regledger.events.closing import ClosedAnnuity, ClosedMovement
from regledger.figures import ZERO, Figure, Kind, Named, Note, Wording, larger, tag, total
from regledger.law import closing as law
from regledger.law import periods
from regledger.projections.entries import Entry
from regledger.projections.typed import figure_if_given, figure_of

_NOT_CLOSED = Wording(
    Kind.REMARK,
    "The year {0} was not closed, so the opening amounts are worked out by what is known today.",
)


class Movement(NamedTuple):
    opening: Named
    taken_over: Named
    additions: Named
    use: Named
    reversals: Named
    interest_effect: Named
    provision: Named


QUANTITIES = (
    *(law.OPENING, law.TAKEN_OVER, law.ADDITIONS, law.USE),
    *(law.REVERSALS, law.INTEREST_EFFECT, law.PROVISION),
)
# The fields of a closed row, in the same order. The provision follows from them.
CLOSED_FIELDS = ("brought_forward", "taken_over", "provided", "used", "reversed", "interest_effect")


class Brought(NamedTuple):
    """An account year's provision at the last year's end, and the annuities that it was for."""

    amount: Figure
    provided: Mapping[int, Figure]
    is_taken_over: bool = False


class Opening(NamedTuple):
    provisions: dict[AccountYear, Brought]
    claims: Figure
    notes: list[Note]


@dataclass(frozen=True)
class Statement:
    valuation: Valuation
    rows: dict[AccountYear, Movement]
    whole: Movement
    opening_claims: Named
    notes: list[Note]
    closed: Entry[events.YearClosed] | None = None


def statement_of(network: Network, year: int) -> Statement:
    """Returns a year's statement as it was closed, or else as it is worked out today."""
    if year < law.FIRST_YEAR:
        raise NoRuleInForce(
            "The year-end statement begins with {first}. Until then the account ran on.",
            first=law.FIRST_YEAR,
        )
    periods.period_of(network.kind.sector, year)
    network.require_present(year)
    return _as_closed(network, year) or worked_out(network, year)


@memoised
def worked_out(network: Network, year: int) -> Statement:
    (valuation, notes), opening = valuation_of(network, year), brought_into(network, year)
    rows = {}
    for each in sorted({*opening.provisions, *valuation.to_come, *valuation.flowed}):
        row = _movement(valuation, each, opening.provisions.get(each), each.name_in(network))
        if any(figure.value for figure in row):
            rows[each] = row
    claims = law.OPENING_CLAIMS(opening.claims, year)
    return Statement(
        valuation, rows, _summed(rows.values(), year), claims, [*notes, *opening.notes]
    )


def _movement(now: Valuation, each: AccountYear, brought: Brought | None, of: str) -> Movement:
    year, provision = now.year, now.provision(each)
    before, provided, is_taken_over = brought or Brought(ZERO, {})
    use = -now.flowed[each] if each in now.flowed else ZERO
    if not (now.is_netted and provided):
        # Only where claims were set off does a claim's annuity move the provision.
        use = ZERO if now.is_netted and not now.net.value else larger(use, 0)
    # Last year's annuities at this year's rates. An amount without annuities stays as it was.
    carried_on = now.present_value(provided) if provided else before
    change = law.CHANGE(provision + use - carried_on, year, of)
    amounts = (
        ZERO if is_taken_over else before,
        before if is_taken_over else ZERO,
        larger(change, 0),
        use,
        larger(-change, 0),
        carried_on - before,
        provision,
    )
    return _named(amounts, year, of)


def _named(amounts: Iterable[Figure], year: int, of: str) -> Movement:
    pairs = zip(QUANTITIES, amounts, strict=True)
    return Movement(*(quantity(amount, year, of) for quantity, amount in pairs))


def _summed(rows: Iterable[Movement], year: int) -> Movement:
    listed = list(rows)
    return _named((total(row[n] for row in listed) for n in range(len(QUANTITIES))), year, "")


@replaceable
def brought_into(network: Network, year: int) -> Opening:
    return own_opening(network, year)


def own_opening(network: Network, year: int) -> Opening:
    """Returns what a network brings into a year: as it was closed, or else as it is known today."""
    if closed := _as_closed(network, year - 1):
        valuation, notes = closed.valuation, []
        amounts: dict[AccountYear, Figure] = {n: row.provision for n, row in closed.rows.items()}
    else:
        valuation = valuation_of(network, year - 1)[0]
        amounts = {each: valuation.provision(each) for each in valuation.to_come}
        notes = [_NOT_CLOSED(year - 1)] if any(each.value for each in amounts.values()) else []
    provisions = {each: Brought(x, valuation.provided(each)) for each, x in amounts.items()}
    return Opening(provisions, valuation.claims, notes)


@memoised
def _as_closed(network: Network, year: int) -> Statement | None:
    entry = network.facts.one(events.YearClosed, year)
    if not entry:
        return None
    closed = entry.fact

    def account_year(row: ClosedMovement | ClosedAnnuity) -> AccountYear:
        return AccountYear(row.for_network or network.id, int(row.for_year or 0), row.is_refund)

    annuities: Annuities = {}
    for annuity in closed.annuities_to_come:
        each, due = account_year(annuity), int(annuity.year)
        of = tag(each.name_in(network), year, "recorded")
        annuities.setdefault(each, {})[due] = figure_of(law.TO_COME, annuity.amount, due, of)
    rows = {
        account_year(row): _closed_row(row, year, account_year(row).name_in(network))
        for row in closed.movements
        if any(getattr(row, field) for field in CLOSED_FIELDS)
    }
    claims = figure_if_given(law.OPENING_CLAIMS, closed.opening_claims)
    return Statement(
        Valuation(network, year, annuities, rates_in(closed), closed.is_netted),
        rows,
        _summed(rows.values(), year),
        claims or law.OPENING_CLAIMS(ZERO, year),
        [BY_OUTLOOK(item=int(each)) for each in closed.outlook_years],
        entry,
    )


def _closed_row(row: ClosedMovement, year: int, of: str) -> Movement:
    opening, taken_over, additions, use, reversals, interest = (
        figure_if_given(quantity, getattr(row, field), of=of) or quantity(ZERO, year, of)
        for quantity, field in zip(QUANTITIES, CLOSED_FIELDS, strict=False)
    )
    provision = total([opening, taken_over, additions, -use, -reversals, interest])
    closing = law.PROVISION(provision, year, of)
    return Movement(opening, taken_over, additions, use, reversals, interest, closing)
