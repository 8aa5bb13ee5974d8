"""One year on the regulatory account."""

from collections.abc import Callable
from dataclasses import dataclass, field

from regledger.answers.statements import Status
from regledger.calculations.account import subsidies
from regledger.calculations.account.approvals import approval_of, fixed_annuities
from regledger.calculations.account.bookings import booked_in
from regledger.calculations.cap.adjusted import CapFigures, cap_of
from regledger.calculations.cap.holdings import Holding, holdings_in
from regledger.calculations.capital import surcharge
from regledger.calculations.charges.allocation import passed_on
from regledger.calculations.charges.revenue import achieved_revenue
from regledger.calculations.decision.terms import INCOMPLETE_CAP, NO_EFFECT
from regledger.calculations.network import Member, Network, memoised, succession
from regledger.calculations.transmission.pool import pool_of
from regledger.events import (
    AccountItemReported,
    CapitalSurchargeSettled,
    RedispatchSetupReported,
    RevenueReported,
)
from regledger.figures import ZERO, Figure, Kind, Named, Note, Wording, total
from regledger.law import account, equalisation, periods, ramen
from regledger.law.instruments import REDISPATCH_SETUP, REDISPATCH_SETUP_YEARS
from regledger.law.release import vintage_of

_NO_REVENUE = Wording(
    Kind.MISSING,
    "No difference is computed until the revenue is recorded (revenue_reported, or "
    "sales_reported with price_sheet_published).",
    "Die Differenz wird erst berechnet, wenn die erzielbaren Erlöse erfasst sind.",
)
_NO_CAP = Wording(
    Kind.MISSING,
    "The year has no cap, so no difference is computed (cap_determined).",
    "Für das Jahr fehlt die Festlegung der Erlösobergrenze; es wird keine Differenz berechnet.",
)
_INCOMPLETE_OPENING = Wording(
    Kind.MISSING,
    "The opening balance rests on stand-ins; see the notes of the year before.",
    "Der Anfangsbestand beruht auf Ersatzwerten; siehe die Hinweise des Vorjahres.",
)
_NO_OPENING = Wording(
    Kind.MISSING,
    "The running account has no balance for the year before, and opens at 0 "
    "(account_balance_approved).",
    "Das laufende Konto hat keinen Saldo für das Vorjahr und beginnt bei 0.",
)
_NOT_SETTLED = Wording(
    Kind.MISSING,
    "The capital cost surcharge is not settled (capital_surcharge_settled, or actual "
    "investments_reported for all years); it counts as no difference.",
    "Der Kapitalkostenaufschlag ist nicht abgerechnet; es wird keine Differenz gebucht.",
)
_NOT_APPROVED = Wording(
    Kind.NO_EFFECT,
    "capital_surcharge_settled has no effect, since the cap holds no approved surcharge.",
    "Die Abrechnung des Kapitalkostenaufschlags bleibt ohne Wirkung, da keiner genehmigt ist.",
)
_BOOKED_WAITS = Wording(
    Kind.MISSING,
    "What is booked here joins the total only with this year's balance, for: {items}.",
    "Die Nachbuchung geht erst mit dem Saldo dieses Jahres in die Summe ein, für: {items}.",
)
_ANNUITIES_MID_RUN = Wording(
    Kind.NO_EFFECT,
    "The approved annuities have no effect: this running account is released from its balance "
    "of {0}.",
    "Die genehmigten Annuitäten bleiben ohne Wirkung: Das laufende Konto wird aus dem Saldo {0} "
    "aufgelöst.",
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
        return self.approved or self.balance

    @property
    def status(self) -> Status:
        return "approved" if self.approved else "computed" if self.difference else "open"


@memoised
def account_of(network: Network, year: int) -> AccountFigures:
    if network.is_gone(year):
        return AccountFigures(None)
    vintage, approval = vintage_of(network.kind.sector, year), approval_of(network, year)
    result = AccountFigures(approval.balance, notes=list(approval.notes))
    if approval.annuities and year != vintage.year:
        result.notes.append(_ANNUITIES_MID_RUN(vintage.year))
    notes: list[Note] = []
    if periods.is_assumed(network.kind.sector, year):
        notes.append(ramen.RULES["account"].note)
        result.notes += notes
    before = _carried_over(network, year, notes) if year - 1 in vintage.years else None
    capped = cap_of(network, year)
    lacking: list[Note] = []
    revenue = _revenue(network, year, notes, lacking)
    if capped and revenue and not lacking:
        result.lines = _lines(network, capped, revenue, notes)
        result.difference = account.difference(result.lines, notes, year)
    else:
        notes = lacking if capped else [_NO_CAP()]
        is_fixed = not capped and year == vintage.year and fixed_annuities(network, vintage)
        if approval.balance or is_fixed:
            if revenue or year in network.account_items or year in network.subsidies:
                result.notes += notes
            return result
        result.lines = booked_in(network, year, result.notes)
        result.notes += [*notes, *(_BOOKED_WAITS(item=line.of) for line in result.lines)]
        if not before:
            return result

    # A running account bears interest through its open years, too.
    if before:
        result.opening = account.OPENING(before.summarised(_INCOMPLETE_OPENING()), year)
    elif year - 1 in vintage.years and network.keeps_account(year - 1):
        result.opening = account.OPENING(ZERO.noting(_NO_OPENING()), year)
    result.rate = network.public.account_rate(year)
    result.interest, result.balance = account.close_year(
        result.opening or ZERO, result.difference or ZERO.noting(*notes), result.rate, year
    )
    if result.approved:
        result.deviation = account.BALANCE_DEVIATION(result.balance - result.approved, year)
    return result


def _carried_over(network: Network, year: int, notes: list[Note]) -> Figure | None:
    """A running account's last balance, with those of the networks that join it now."""
    joining = [m for m in network.held(year) if not m.taker or m.first_year == year]
    balances = {member: account_of(member.network, year - 1).binding for member in joining}
    if not any(balances.values()):
        return None
    for member, balance in balances.items():
        if not balance and member.network.keeps_account(year - 1):
            notes += member.notes([_NO_OPENING()])
    return total(member.quoted(balance) for member, balance in balances.items() if balance)


def _revenue(network: Network, year: int, notes: list[Note], lacking: list[Note]) -> Named | None:
    gaps: list[Note] = []

    def own(member: Member) -> Named | None:
        if reported := member.facts.one(RevenueReported, year):
            return reported.figure(account.REVENUE, "amount")
        return achieved_revenue(member, year, gaps)

    cover = succession.covered(network.held(year), year, own)
    lacking += gaps
    if not cover.reports:
        lacking.append(_NO_REVENUE())
        return None
    lacking += (note for member in cover.lacking for note in member.notes([_NO_REVENUE()]))
    notes += cover.doubled(succession.of_year(RevenueReported, year), year)
    return succession.summed(cover.reports.items())


def _lines(network: Network, capped: CapFigures, revenue: Named, notes: list[Note]) -> list[Named]:
    year = revenue.year
    assert year is not None
    permitted = account.PERMITTED_REVENUE(capped.cap.summarised(INCOMPLETE_CAP()), year)
    notes += account.threshold_notes(permitted, revenue, year)
    held = holdings_in(network, year)

    def of_all(lines: Callable[[Holding, int, list[Note]], list[Named]]) -> list[Named]:
        found: list[tuple[Member, Named]] = []
        for each in held:
            own: list[Note] = []
            found += ((each.member, line) for line in lines(each, year, own))
            notes.extend(each.member.notes(own))
        is_joint = capped.is_joint or any(member.taker for member, _ in found)
        return succession.added(found, is_joint=is_joint)

    notes += succession.recorded_again(network.held(year), AccountItemReported, year)
    return [
        permitted,
        revenue,
        *of_all(_payments_and_costs),
        *_surcharge_true_up(network, capped, year, notes),
        *of_all(_reported_items),
        *booked_in(network, year, notes),
    ]


def _payments_and_costs(holding: Holding, year: int, notes: list[Note]) -> list[Named]:
    network = holding.member.network
    # A network that lives on only in its taker's decision is owed nothing under its own name.
    is_absorbed = holding.member.taker and holding.decision.is_blank
    joint_notes = [] if is_absorbed else notes
    lines = subsidies.received(network, year, joint_notes)
    if pool := pool_of(network):
        received, made = pool.payments_of(network.id, year)
        if received:
            lines.append(equalisation.EQUALISATION_RECEIVED(total(received), year))
        if made:
            lines.append(equalisation.EQUALISATION_PAID(total(made), year))
        joint_notes += pool.payment_notes(network.id, year)
    true_ups, lacking = holding.costs.true_ups(year)
    notes += lacking
    return lines + true_ups


def _reported_items(holding: Holding, year: int, _: list[Note]) -> list[Named]:
    network = holding.member.network
    lines = passed_on(network, year)
    for kind in REDISPATCH_SETUP_YEARS:
        if setup := network.facts.one(RedispatchSetupReported, year, kind):
            lines.append(setup.figure(REDISPATCH_SETUP, "amount", of=kind))
    for entry in network.account_items.get(year, ()):
        kind, label = entry.about[1:]
        lines.append(entry.figure(account.ACCOUNT_ITEM, "amount", of=f"{kind}/{label}"))
    return lines


def _surcharge_true_up(
    network: Network, capped: CapFigures, year: int, notes: list[Note]
) -> list[Named]:
    approved = capped.surcharge
    if approved and (settled := surcharge.settled(network, year, notes)):
        return [account.surcharge_true_up(settled, approved, year)]
    if approved:
        notes.append(_NOT_SETTLED())
    elif any(member.facts.one(CapitalSurchargeSettled, year) for member in network.held(year)):
        scope = periods.CAPITAL_COSTS
        idle = NO_EFFECT(CapitalSurchargeSettled.type, scope.provision)
        notes.append(_NOT_APPROVED() if capped.decision.covers(scope) else idle)
    return []


def open_lines(network: Network, year: int) -> list[Note]:
    """What an open year will lack besides its revenue."""
    notes: list[Note] = []
    if not network.is_gone(year) and (capped := cap_of(network, year)):
        _lines(network, capped, account.REVENUE(ZERO, year), notes)
    return notes


def revenue_without_difference(network: Network, year: int) -> Figure:
    """What the charges must bring in to meet the cap, beside subsidies and payments."""
    capped = cap_of(network, year)
    assert capped
    further = (*account.DEDUCTED, equalisation.EQUALISATION_PAID.name)
    lines = (
        each.member.quoted(line)
        for each in holdings_in(network, year)
        for line in (*_payments_and_costs(each, year, []), *passed_on(each.member.network, year))
    )
    others = (account.signed(line) for line in lines if line.quantity.name in further)
    return total([capped.cap.summarised(INCOMPLETE_CAP()), *others])
