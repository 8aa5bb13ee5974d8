"""The transmission operators' joint statements: the congestion incentive and the equalisation."""

from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from functools import cache, partial

from regledger.calculations.transmission import uniform
from regledger.errors import MissingInput, Unanswerable
from regledger.events import (
    CongestionCostsReported,
    CongestionSharesAgreed,
    EqualisationForecastAgreed,
    EqualisationPaid,
    TransmissionDataExchanged,
)
from regledger.figures import Kind, Named, Note, Wording, tag, total
from regledger.law import congestion, equalisation
from regledger.projections.facts import Facts
from regledger.projections.typed import figure_of
from regledger.runtime.lazy import cached_property

_OUSTED = Wording(
    Kind.MISSING,
    "A later payment with the same reference counts in place of these events. Retract each, and if "
    "it was paid too, record it with a reference of its own: {items}.",
)
_NO_COSTS = Wording(
    Kind.MISSING,
    "The congestion costs of {items} are not recorded (congestion_costs_reported); "
    "the incentive is left out.",
)
_NO_SHARES = Wording(
    Kind.MISSING,
    "The operators' shares for {0} are not recorded (congestion_shares_agreed); "
    "the incentive is not split.",
)
_NO_SHARE = Wording(Kind.REMARK, "The congestion shares of {0} do not name this network.")
_UNPAID = Wording(
    Kind.MISSING,
    "Instalments from {0} to {1} are due and not paid in full (equalisation_paid): month {items}.",
)
_TO_COME = Wording(
    Kind.MISSING,
    "Instalments under § 14c StromNEV that are not yet due count only once their payment is "
    "recorded (equalisation_paid). The account still lacks them for month {items}.",
)
_OVERPAID = Wording(Kind.REMARK, "{0} paid {1} more than the schedule asks: month {items}.")
_NO_FORECAST = Wording(
    Kind.MISSING,
    "No forecast under § 14c StromNEV is recorded (equalisation_forecast_agreed), "
    "so unpaid instalments cannot be seen.",
)

Pair = tuple[str, str]


@dataclass
class CongestionYear:
    reference: Named
    costs: Named | None = None
    saving: Named | None = None
    incentive: Named | None = None
    shares: dict[str, Named] = field(default_factory=dict)
    parts: dict[str, Named] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)


@dataclass
class EqualisationYear:
    share: Named
    # Each operator's cap basis, forecast revenue and surplus.
    operators: dict[str, tuple[Named, Named, Named]]
    transfers: dict[Pair, Named]
    instalments: dict[Pair, dict[int, Named]]
    notes: dict[Pair, list[Note]]


class Pool:
    def __init__(self, facts: Facts, today: date) -> None:
        self.facts = facts
        self._today = today
        self.paid: Callable[..., Named] = cache(self._paid)
        self.exchanged = cache(partial(uniform.operators, facts))
        self.uniform = cache(lambda year: uniform.uniform(facts, year, self.exchanged(year)))
        self.congestion = cache(self._congestion)
        self.equalisation = cache(self._equalisation)

    @cached_property
    def congestion_costs(self) -> dict[int, Named]:
        return {e.fact.year: _joint_costs(e.fact) for e in self.facts.all(CongestionCostsReported)}

    def _congestion(self, year: int) -> CongestionYear:
        result = CongestionYear(congestion.reference(self.congestion_costs, year))
        if agreed := self.facts.find(CongestionSharesAgreed, year):
            result.shares = {
                name: figure_of(congestion.CONGESTION_SHARE, agreed.shares[name], of=name)
                for name in sorted(agreed.shares)
            }
        else:
            result.notes.append(_NO_SHARES(year))
        result.costs = self.congestion_costs.get(year)
        if not result.costs:
            result.notes.append(_NO_COSTS(item=year))
            return result
        result.saving = congestion.saving(result.reference, result.costs, year)
        result.incentive = congestion.incentive(result.saving, year)
        result.parts = {
            name: congestion.operator_part(result.incentive, share, year, name)
            for name, share in result.shares.items()
        }
        return result

    def incentive_in_cap(self, network: str, cap_year: int) -> tuple[Named | None, list[Note]]:
        """Returns an operator's congestion incentive in a year's cap, and the notes on it.

        Where a joint figure is missing, the term is left out with a note. It must not hide the cap.
        """
        year = cap_year - congestion.CAP_LAG
        if year not in congestion.YEARS:
            return None, []
        needed = (*congestion.reference_years(year), year)
        if lacking := [y for y in needed if y not in self.congestion_costs]:
            return None, [_NO_COSTS(item=y) for y in lacking]
        joint = self.congestion(year)
        part = joint.parts.get(network)
        return part, [] if part else joint.notes or [_NO_SHARE(year)]

    @cached_property
    def _payments(self) -> dict[int, dict[Pair, dict[int, list[Named]]]]:
        payments: dict[int, dict[Pair, dict[int, list[Named]]]] = defaultdict(dict)
        for year, entries in self.facts.by_year(EqualisationPaid).items():
            for entry in entries:
                paid = entry.fact
                of = tag(paid.payer, paid.payee, paid.month, paid.reference)
                months = payments[year].setdefault((paid.payer, paid.payee), {})
                payment = figure_of(equalisation.PAYMENT, paid.amount, of=of)
                ousted = self.facts.history(entry)[:-1]
                payment.notes |= {_OUSTED(item=each.position) for each in ousted}
                months.setdefault(paid.month, []).append(payment)
        return payments

    def _paid(self, year: int, pair: Pair, month: int | None = None) -> Named:
        """Returns what was paid on one month's instalment, or on all of them."""
        if month is None:
            months = (self.paid(year, pair, each) for each in equalisation.MONTHS)
            return equalisation.PAID(total(months), year, tag(*pair))
        payments = self._payments[year].get(pair, {}).get(month, ())
        return equalisation.PAID(total(payments), year, tag(*pair, month))

    def payments_of(self, network: str, year: int) -> tuple[list[Named], list[Named]]:
        """Returns the payments that a network received for a year, and those that it made."""
        received: list[Named] = []
        made: list[Named] = []
        for (payer, payee), months in sorted(self._payments[year].items()):
            if network in (payer, payee):
                side = made if network == payer else received
                side += (payment for month in sorted(months) for payment in months[month])
        return received, made

    def has_exchanged(self, year: int) -> bool:
        return year in self.facts.by_year(TransmissionDataExchanged)

    def has_forecast(self, year: int) -> bool:
        if self.facts.find(EqualisationForecastAgreed, year):
            return True
        with suppress(Unanswerable):
            return bool(self.uniform(year))
        return False

    def payment_notes(self, network: str, year: int) -> list[Note]:
        if year not in equalisation.YEARS:
            return []
        if not self.has_forecast(year):
            return [_NO_FORECAST()]
        found = self.equalisation(year)
        notes = [note for pair, each in found.notes.items() if network in pair for note in each]
        for pair in (each for each in found.instalments if network in each):
            for month, instalment in found.instalments[pair].items():
                is_open = self.paid(year, pair, month).value < instalment.value
                if is_open and equalisation.due_on(year, month) > self._today:
                    notes.append(_TO_COME(item=month))
        return notes

    def lacks_payments(self, network: str, year: int) -> bool:
        """Says whether an instalment of the year is not paid in full, due or not."""
        return any(
            note.wording in (_UNPAID, _TO_COME) for note in self.payment_notes(network, year)
        )

    def _equalisation(self, year: int) -> EqualisationYear:
        share = equalisation.uniform_share(year)
        agreed = self.facts.find(EqualisationForecastAgreed, year)
        if not agreed and not self.has_exchanged(year):
            raise MissingInput(
                EqualisationForecastAgreed.type,
                "the payments of {year} need that year's forecast, or {other:name}",
                year=year,
                other="transmission_data_exchanged",
            )
        operators = {
            name: (basis, forecast, equalisation.surplus(forecast, basis, share, year, name))
            for name, (basis, forecast) in sorted(self._forecasts(year, agreed).items())
        }
        transfers = equalisation.transfers({n: row[2] for n, row in operators.items()}, year)
        instalments = {pair: equalisation.instalments(t) for pair, t in transfers.items()}
        notes = {
            pair: self._compare(year, pair, instalments.get(pair, {}))
            for pair in {*transfers, *self._payments[year]}
        }
        return EqualisationYear(share, operators, transfers, instalments, notes)

    def _forecasts(
        self, year: int, agreed: EqualisationForecastAgreed | None
    ) -> dict[str, tuple[Named, Named]]:
        """Returns each operator's cap basis and its forecast revenue.

        An agreed forecast binds. Without one, they come from the uniform charges.
        """
        if not agreed:
            joint = self.uniform(year)
            return {
                name: (each.cap_basis, joint.revenue[name])
                for name, each in joint.operators.items()
            }
        return {
            name: (
                figure_of(equalisation.CAP_BASIS, forecast.cap_basis, of=name),
                figure_of(equalisation.FORECAST_REVENUE, forecast.forecast_revenue, of=name),
            )
            for name, forecast in agreed.operators.items()
        }

    def _compare(self, year: int, pair: Pair, instalments: dict[int, Named]) -> list[Note]:
        notes = []
        for month in equalisation.MONTHS:
            excess = (self.paid(year, pair, month) - instalments.get(month, 0)).value
            if excess > 0:
                notes.append(_OVERPAID(*pair, item=month))
            elif excess < 0 and equalisation.due_on(year, month) <= self._today:
                notes.append(_UNPAID(*pair, item=month))
        return notes


def _joint_costs(report: CongestionCostsReported) -> Named:
    """Returns a year's congestion costs: as one amount, or as the sum of the items."""
    if report.amount is not None and not report.items:
        return figure_of(congestion.CONGESTION_COSTS, report.amount)
    items = sorted(report.items.items())
    parts = (figure_of(congestion.CONGESTION_ITEM, amount, of=item) for item, amount in items)
    return congestion.CONGESTION_COSTS(total(parts), report.year)
