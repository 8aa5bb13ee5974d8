"""Figures as answers: amounts to the cent, notes as sentences."""

from collections.abc import Mapping
from decimal import Decimal
from itertools import chain
from typing import Any, TypeVar, overload

from regledger.answers import statements as answer
from regledger.answers.base import NetworkProfile, Period
from regledger.errors import MissingInput
from regledger.events import CapDetermined
from regledger.figures.figure import ZERO, Figure, Named, constant, rounded, total, trimmed
from regledger.figures.notes import spell
from regledger.law import congestion as congestion_law
from regledger.law import equalisation as equalisation_law
from regledger.law.account import signed
from regledger.law.periods import PERIODS, period_of
from regledger.law.release import vintage_of
from regledger.projections import unrecovered
from regledger.projections.caps import gone_note
from regledger.projections.network import Network
from regledger.projections.releases import taken_over
from regledger.projections.view import View
from regledger.words import Language

K = TypeVar("K")

_NOTHING = Decimal("0.00")


@overload
def cents(figure: Figure) -> Decimal: ...
@overload
def cents(figure: None) -> None: ...
def cents(figure: Figure | None) -> Decimal | None:
    return rounded(figure.value) if figure else None


def _shown(figure: Named) -> Decimal:
    return cents(figure) if figure.quantity.unit == "euro" else trimmed(figure.value)


def _all_cents(figures: Mapping[K, Figure]) -> dict[K, Decimal]:
    return {key: cents(figure) for key, figure in figures.items()}


def heading(view: View, network: Network) -> dict[str, Any]:
    return {**view.stamp, "network": network.id, "name": network.name, **network.kind._asdict()}


def profile(view: View, network: Network) -> NetworkProfile:
    periods = [
        Period(number=p.number, base_year=p.base_year, first_year=p.years[0], last_year=p.years[-1])
        for p in PERIODS[network.kind.sector]
    ]
    return NetworkProfile(**heading(view, network), periods=periods)


def _no_decision(view: View, network: Network, year: int | None, further: str = "") -> MissingInput:
    period = period_of(network.kind.sector, year) if year is not None else "its caps"
    by = f" as of {view.point.as_of}" if view.point.as_of else ""
    return MissingInput(
        CapDetermined.type, f"{network.id} has no decision on {period}{further}{by}"
    )


def caps(view: View, network: Network, year: int | None = None) -> answer.Caps:
    years = [each for each in network.cap_years if year in (None, each)]
    if not years:
        network.require_held(year or 0)
        raise _no_decision(view, network, year)
    return answer.Caps(
        **heading(view, network),
        years=[cap_year(network, each, view.language) for each in years],
        notes=spell(network.idle_cap_events(), view.language),
    )


def cap_year(network: Network, year: int, language: Language) -> answer.CapYear:
    figures, determined = network.cap(year), network.determined(year)
    assert figures is not None
    terms = dict.fromkeys(answer.CapTerms.model_fields, _NOTHING)
    terms |= {term.quantity.name: cents(term) for term in figures.terms}
    terms["rounding"] = cents(figures.cap - total(map(constant, terms.values())))
    factors = dict.fromkeys(answer.CapFactors.model_fields, _NOTHING)
    factors |= {"expansion_factor": Decimal(1)}
    factors |= {factor.quantity.name: _shown(factor) for factor in figures.factors}
    return answer.CapYear(
        year=year,
        period=figures.decision.period.number,
        procedure=figures.decision.procedure,
        determined=cents(determined.cap),
        printed=cents(determined.printed),
        deviation=cents(determined.deviation),
        cap=cents(figures.cap),
        surcharge_forecast=cents(network.surcharge_forecast(year)),
        rolled_forward=cents(network.rolled_forward(year)),
        terms=answer.CapTerms(**terms),
        factors=answer.CapFactors(**factors),
        items={item.of: cents(item) for item in figures.items},
        notes=spell(figures.cap.notes | determined.cap.notes, language),
    )


def account(view: View, network: Network, year: int | None = None) -> answer.Account:
    years = [each for each in network.account_years if year in (None, each)]
    ends = [each for each in network.year_end_years if year in (None, each)]
    if not years and not ends and not (network.passed_on and network.cap_years):
        raise _no_decision(view, network, year, ", and no account_balance_approved")
    late = network.unrecovered
    inherited: dict[str, dict[int, Decimal]] = {}
    for (name, its_year), amount in late.years.items():
        if name != network.id:
            inherited.setdefault(name, {})[its_year] = cents(amount)
    notes = [*network.idle_account_events(), *late.notes]
    notes += [gone_note(network)] if network.passed_on else []
    for member in network.members:
        notes += member.notes(member.network.refund.notes if member.network.refund else ())
    return answer.Account(
        **heading(view, network),
        years=[_account_year(network, each, view.language) for each in years],
        totals=[_year_end(network, each, view.language) for each in ends],
        notes=spell(notes, view.language),
        further_releases=[
            answer.FurtherRelease(
                network=each.network,
                year=each.year,
                figure=first.quantity.name,
                of=first.of,
                annuities=_all_cents(each.annuities),
            )
            for each in taken_over(network)
            if year in (None, each.year, *each.annuities)
            for first in [next(iter(each.annuities.values()))]
        ],
        unrecovered=cents(late.total),
        unrecovered_taken_over=inherited,
    )


def _account_year(network: Network, year: int, language: Language) -> answer.AccountYear:
    figures = network.account(year)
    vintage = vintage_of(network.kind.sector, year)
    release = network.release(vintage) if year == vintage.year else None
    schedule = release.schedule if release else []
    rate = figures.rate or (network.public.account_rate(year) if schedule else None)
    notes = [
        *figures.notes,
        *(figures.balance.notes if figures.balance else ()),
        *(release.notes if release else ()),
        *unrecovered.notes_on(network, year),
    ]
    return answer.AccountYear(
        year=year,
        status=figures.status,
        lines=[
            answer.AccountLine(figure=line.quantity.name, of=line.of, amount=cents(signed(line)))
            for line in figures.lines
        ],
        opening=cents(figures.opening) or (_NOTHING if figures.balance else None),
        difference=cents(figures.difference),
        rate=trimmed(rate.value) if rate else None,
        interest=cents(figures.interest),
        balance=cents(figures.balance),
        approved_balance=cents(figures.approved),
        deviation=cents(figures.deviation),
        annuities=_all_cents(release.annuities if release else {}),
        computed_annuities=_all_cents(release.computed_annuities if release else {}),
        schedule=[
            answer.ScheduleYear(
                year=row.year,
                opening=cents(row.opening),
                interest=cents(row.interest),
                release=cents(row.release),
                remainder=cents(row.remainder),
                closing=cents(row.closing),
            )
            for row in schedule
        ],
        notes=spell(notes, language),
        unrecovered=cents(network.unrecovered.years.get((network.id, year), ZERO)),
    )


def _year_end(network: Network, year: int, language: Language) -> answer.YearEnd:
    figures = network.year_end(year)
    return answer.YearEnd(
        year=year,
        receivable=cents(figures.receivable),
        liability=cents(figures.liability),
        total=cents(figures.total),
        vintages=_all_cents(figures.vintages),
        notes=spell([*figures.notes, *figures.total.notes], language),
    )


def congestion(view: View, year: int) -> answer.Congestion:
    figures = view.pool.congestion(year)
    trend, correction = (part for part, _ in figures.reference.parts())
    costs = view.pool.congestion_costs
    return answer.Congestion(
        **view.stamp,
        year=year,
        cap_year=year + congestion_law.CAP_LAG,
        history={y: cents(costs[y]) for y in congestion_law.reference_years(year)},
        trend=cents(trend),
        correction=cents(correction),
        reference=cents(figures.reference),
        costs=cents(figures.costs),
        saving=cents(figures.saving),
        incentive=cents(figures.incentive),
        shares={name: share.value for name, share in figures.shares.items()},
        operators=_all_cents(figures.parts),
        notes=spell(figures.notes, view.language),
    )


def equalisation(view: View, year: int) -> answer.Equalisation:
    figures = view.pool.equalisation(year)
    transfers = []
    for pair, amount in figures.transfers.items():
        instalments = [
            answer.Instalment(
                month=month,
                due_on=equalisation_law.due_on(year, month),
                amount=cents(instalment),
                paid=cents(view.pool.paid(year, pair, month)),
            )
            for month, instalment in figures.instalments[pair].items()
        ]
        transfers.append(
            answer.Transfer(
                payer=pair[0],
                payee=pair[1],
                amount=cents(amount),
                paid=cents(view.pool.paid(year, pair)),
                instalments=instalments,
            )
        )
    return answer.Equalisation(
        **view.stamp,
        year=year,
        uniform_share=figures.share.value,
        operators={
            name: answer.OperatorForecast(
                cap_basis=cents(basis), forecast_revenue=cents(forecast), surplus=cents(surplus)
            )
            for name, (basis, forecast, surplus) in figures.operators.items()
        },
        transfers=transfers,
        notes=spell(
            chain(*figures.notes.values(), *(row[2].notes for row in figures.operators.values())),
            view.language,
        ),
    )
