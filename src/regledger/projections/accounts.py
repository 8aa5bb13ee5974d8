"""One year on the regulatory account."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from regledger.answers.statements import Status
from regledger.events import (
    AccountBalanceApproved,
    CapitalSurchargeSettled,
    RedispatchSetupReported,
    RevenueReported,
)
from regledger.figure import ZERO, Named, total
from regledger.law import account, cap, equalisation, periods
from regledger.law.instruments import REDISPATCH_SETUP, REDISPATCH_SETUP_YEARS
from regledger.law.release import vintage_of
from regledger.notes import Kind, Note, Wording
from regledger.projections.caps import CapFigures
from regledger.projections.charges.customers import achieved_revenue
from regledger.projections.decision import INCOMPLETE_CAP, NO_EFFECT

if TYPE_CHECKING:
    from regledger.projections.network import Network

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
    "investments_reported for all years); "
    "it counts as no difference.",
    "Der Kapitalkostenaufschlag ist nicht abgerechnet; es wird keine Differenz gebucht.",
)
_NOT_APPROVED = Wording(
    Kind.NO_EFFECT,
    "capital_surcharge_settled has no effect, since the cap holds no approved surcharge.",
    "Die Abrechnung des Kapitalkostenaufschlags bleibt ohne Wirkung, da keiner genehmigt ist.",
)
_SUBSIDY_OUTSIDE_POOL = Wording(
    Kind.REMARK,
    "A federal subsidy is counted, though §§ 24b, 24c EnWG grant it to electricity transmission.",
    "Ein Bundeszuschuss ist gebucht, obwohl ihn §§ 24b, 24c EnWG nur Übertragungsnetzen gewähren.",
)
_SUBSIDY_DUE = Wording(
    Kind.MISSING,
    "No subsidy_received is recorded; the operator's share of the federal subsidy stands in.",
    "Es ist kein Zuschuss als erhalten erfasst; ersatzweise gilt der Anteil am Bundeszuschuss.",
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


def account_year(network: "Network", year: int) -> AccountFigures:
    vintage = vintage_of(network.kind.sector, year)
    approval = network.facts.one(AccountBalanceApproved, year)
    result = AccountFigures(
        approval.figure(account.APPROVED_BALANCE, "balance") if approval else None
    )
    if approval and "annuities" in approval.data and year != vintage.year:
        result.notes.append(_ANNUITIES_MID_RUN(vintage.year))
    before = network.account(year - 1).binding if year - 1 in vintage.years else None
    capped, reported = network.cap(year), network.facts.one(RevenueReported, year)
    revenue = (
        reported.figure(account.REVENUE, "amount") if reported else achieved_revenue(network, year)
    )
    notes: list[Note] = []
    if capped and revenue:
        result.lines = _lines(network, capped, revenue, notes)
        result.difference = account.difference(result.lines, notes, year)
    elif approval or (not capped and year == vintage.year and network.release(vintage).is_fixed):
        if revenue or year in network.account_items or year in network.subsidies:
            result.notes.append(_NO_REVENUE() if capped else _NO_CAP())
        return result
    else:
        notes = [_NO_REVENUE() if capped else _NO_CAP()]
        result.notes += notes
        if not before:
            return result

    # A running account bears interest through its open years, too.
    if before:
        result.opening = account.OPENING(before.summarised(_INCOMPLETE_OPENING()), year)
    elif year - 1 in vintage.years:
        result.opening = account.OPENING(ZERO.noting(_NO_OPENING()), year)
    result.rate = network.public.account_rate(year)
    result.interest, result.balance = account.close_year(
        result.opening or ZERO, result.difference or ZERO.noting(*notes), result.rate, year
    )
    if result.approved:
        result.deviation = account.BALANCE_DEVIATION(result.balance - result.approved, year)
    return result


def _lines(
    network: "Network", capped: CapFigures, revenue: Named, notes: list[Note]
) -> list[Named]:
    year = revenue.year
    assert year is not None
    permitted = account.PERMITTED_REVENUE(capped.cap.summarised(INCOMPLETE_CAP()), year)
    lines = [permitted, revenue]
    notes += account.threshold_notes(permitted, revenue, year)
    for entry in network.subsidies.get(year, ()):
        lines.append(entry.figure(account.SUBSIDY, "amount", of=entry.data["reference"]))
        notes += [] if network.pool else [_SUBSIDY_OUTSIDE_POOL()]
    if network.pool:
        exchanged = network.pool.exchanged(year).get(network.id)
        if exchanged and exchanged.subsidy and year not in network.subsidies:
            lines.append(account.SUBSIDY(exchanged.subsidy.noting(_SUBSIDY_DUE()), year))
        received, made = network.pool.payments_of(network.id, year)
        if received:
            lines.append(equalisation.EQUALISATION_RECEIVED(total(received), year))
        if made:
            lines.append(equalisation.EQUALISATION_PAID(total(made), year))
        notes += network.pool.payment_notes(network.id, year)
    true_ups, lacking = network.costs(capped.decision.period.number).true_ups(year)
    notes += lacking
    lines += [*true_ups, *_surcharge_true_up(network, capped, year, notes)]
    for kind in REDISPATCH_SETUP_YEARS:
        if setup := network.facts.one(RedispatchSetupReported, year, kind):
            lines.append(setup.figure(REDISPATCH_SETUP, "amount", of=kind))
    for entry in network.account_items.get(year, ()):
        _, kind, label = entry.about
        lines.append(entry.figure(account.ACCOUNT_ITEM, "amount", of=f"{kind}/{label}"))
    return lines


def _surcharge_true_up(
    network: "Network", capped: CapFigures, year: int, notes: list[Note]
) -> list[Named]:
    approved = next((t for t in capped.terms if t.quantity is cap.CAPITAL_SURCHARGE), None)
    settled = network.facts.one(CapitalSurchargeSettled, year)
    if approved and settled:
        actual = settled.figure(account.SETTLED_SURCHARGE, "amount")
        return [account.surcharge_true_up(actual, approved, year)]
    ours = network.surcharge(year) if approved else None
    if approved and ours and ours.is_actual:
        return [
            account.surcharge_true_up(account.SETTLED_SURCHARGE(ours.amount, year), approved, year)
        ]
    if approved:
        notes.append(_NOT_SETTLED())
    elif settled and capped.decision.covers(periods.CAPITAL_COSTS):
        notes.append(_NOT_APPROVED())
    elif settled:
        notes.append(NO_EFFECT(settled.type, periods.CAPITAL_COSTS.provision))
    return []


def open_lines(network: "Network", year: int) -> list[Note]:
    """What an open year will lack besides its revenue."""
    notes: list[Note] = []
    if capped := network.cap(year):
        _lines(network, capped, account.REVENUE(ZERO, year), notes)
    return notes
