"""§ 35 Abs. 5 ARegV: transmission gets back what § 23 Abs. 2a deducted in period 3.

It goes the account's way, but without interest, so it is kept beside the year's balance.
"""

from itertools import filterfalse

from regledger import events
from regledger.calculations.cap.holdings import holdings_in
from regledger.calculations.capital import measures
from regledger.calculations.costs import computed as computed_costs
from regledger.calculations.decision.terms import NO_EFFECT, decision_of
from regledger.calculations.network import Member, Network, memoised
from regledger.errors import Unanswerable
from regledger.figures import Figure, Kind, Named, Note, Wording, total
from regledger.law import instruments as law
from regledger.law import periods
from regledger.law.cost_items import DEDUCTION_RELEASE, ITEMS
from regledger.law.release import vintage_of

_COMPUTED = Wording(
    Kind.MISSING,
    "The refund under § 35 Abs. 5 ARegV is computed, and released beside the account of {0}. "
    "Record deduction_refund_approved to fix it, with 0 if an approved balance holds it.",
    "Die Erstattung nach § 35 Abs. 5 ARegV ist berechnet und wird neben dem Konto {0} aufgelöst. "
    "Bitte die Genehmigung erfassen; mit 0, wenn ein genehmigter Saldo sie schon enthält.",
)
_UNKNOWN = Wording(
    Kind.MISSING,
    "The refund under § 35 Abs. 5 ARegV is left out, since the register does not give the "
    "measures' lump sums. Record deduction_refund_approved.",
    "Die Erstattung nach § 35 Abs. 5 ARegV fehlt, da das Anlagenverzeichnis die "
    "Betriebskostenpauschalen der Maßnahmen nicht ergibt. Bitte die Genehmigung erfassen.",
)
_NO_CAPS = Wording(
    Kind.MISSING,
    "No decision on period 3 is recorded; the refund takes its caps to have held the deduction.",
    "Der Beschluss zur dritten Periode ist nicht erfasst; die Erstattung unterstellt, dass deren "
    "Erlösobergrenzen den Abzug enthielten.",
)
_INCOMPLETE = Wording(
    Kind.MISSING,
    "The refund rests on stand-ins; see the caps of period 3.",
    "Die Erstattung beruht auf Ersatzwerten; siehe die Erlösobergrenzen der dritten Periode.",
)


class _InputsLacking(Exception):
    """Ends as the note `_UNKNOWN`, so it needs no words."""


class Refund:
    def __init__(
        self, network: Network, computed: Named | None, notes: list[Note], period: periods.Period
    ) -> None:
        entry = network.facts.one(events.DeductionRefundApproved)
        year = entry.data["year"] if entry else period.years[-1]
        self.vintage = vintage_of(network.kind.sector, year)
        self.computed = computed
        self.approved = entry and entry.figure(law.DEDUCTION_REFUND, "amount")
        self.notes = [] if entry else notes
        self.amount = self.approved or (
            computed and law.DEDUCTION_REFUND(computed.noting(_COMPUTED(year)), year)
        )
        self.annuities: dict[int, Named] = {}
        if self.amount and self.amount.value:
            self.annuities = law.refund_parts(self.amount, self.vintage.release_years)

    def held_at_end_of(self, year: int) -> Named | None:
        if not self.annuities or not self.vintage.year <= year <= max(self.annuities):
            return None
        left = total(part for later, part in self.annuities.items() if later > year)
        return law.REFUND_OUTSTANDING(left, year)


@memoised
def refund_of(network: Network) -> Refund | None:
    if network.kind.role != "transmission":
        return None
    period = periods.period(network.kind.sector, 3)
    computed = None
    notes: list[Note] = []
    try:
        deducted = _deducted(network, period, notes)
        if deducted.value > 0:
            computed = law.refund(deducted, _operating(network, period), period.years[-1])
    except (Unanswerable, _InputsLacking):
        notes = [_UNKNOWN()]
    if computed or _UNKNOWN() in notes or network.facts.one(events.DeductionRefundApproved):
        return Refund(network, computed, notes, period)
    return None


def idle(network: Network) -> list[Note]:
    entry = network.facts.one(events.DeductionRefundApproved)
    is_idle = entry and network.kind.role != "transmission"
    return [NO_EFFECT(events.DeductionRefundApproved.type, "§ 35 Abs. 5 ARegV")] if is_idle else []


def _deducted(network: Network, period: periods.Period, notes: list[Note]) -> Figure:
    """What the caps held. A network that has passed leaves the later years to its taker."""
    amounts: list[Figure] = []
    for year in (year for year in period.years if not network.is_gone(year)):
        if any(decision_of(member.network, period.number) for member in network.held(year)):
            amounts += (
                each.member.quoted(cost.in_force[year])
                for each in holdings_in(network, year)
                for cost in each.costs.passed
                if cost.item.name == DEDUCTION_RELEASE and not _is_settled(each.member)
            )
            continue
        key = ITEMS[DEDUCTION_RELEASE].report_for(year)
        for member in filterfalse(_is_settled, network.held(year)):
            lacking: list[Note] = []
            ours = computed_costs.computed(network, member, DEDUCTION_RELEASE, *key, lacking)
            if lacking:
                raise _InputsLacking
            if ours:
                amounts.append(member.quoted(ours))
                notes.append(_NO_CAPS())
    return (-total(amounts)).summarised(_INCOMPLETE())


def _is_settled(member: Member) -> bool:
    """A giver's approved refund is its whole one, also for the years after it has passed."""
    return bool(member.taker and member.facts.one(events.DeductionRefundApproved))


def _operating(network: Network, period: periods.Period) -> Named:
    """The lump sums' share in all that was to be released over the period."""
    parts = []
    for member in network.held(period.years[-1]):
        for approval in [] if _is_settled(member) else measures.approvals(member):
            end = approval.data["last_year"]
            years = [
                year
                for year in period.years
                if end < year <= end + law.SPREAD_OVER_YEARS
                and member.since <= year
                and not network.is_gone(year)
            ]
            if years:
                whole = member.quoted(measures.deduction(network, member, approval, "operating"))
                parts.append(whole * len(years) / law.SPREAD_OVER_YEARS)
    if not parts:
        raise _InputsLacking
    return law.OPERATING_DEDUCTION(total(parts).summarised(_INCOMPLETE()), period.years[-1])
