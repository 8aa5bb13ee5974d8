"""The transmission operators' joint figures."""

from collections.abc import Iterator
from functools import partial
from itertools import chain

from regledger import answers
from regledger.answers import statements as answer
from regledger.calculations.transmission import uniform
from regledger.calculations.transmission.pool import Pool
from regledger.calculations.view import View
from regledger.events.labels import FIELDS, words
from regledger.figures import Figure, spell
from regledger.law import congestion as congestion_law
from regledger.law import equalisation as equalisation_law
from regledger.law.subsidies import FEDERAL_SUBSIDY
from regledger.questions.amounts import all_cents, cents
from regledger.questions.prices import cascade_section, price_fields, price_sections
from regledger.questions.question import TRANSMISSION, Figures, Page, Question, Statement, each
from regledger.questions.sheets import CHECK
from regledger.questions.worksheet import Worksheet, labelled, line, section
from regledger.words import Text, in_context


def congestion(view: View, pool: Pool, year: int) -> answer.Congestion:
    figures = pool.congestion(year)
    trend, correction = (part for part, _ in figures.reference.parts())
    costs = pool.congestion_costs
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
        operators=all_cents(figures.parts),
        notes=spell(figures.notes, view.language),
    )


def equalisation(view: View, pool: Pool, year: int) -> answer.Equalisation:
    figures = pool.equalisation(year)
    transfers = []
    for pair, amount in figures.transfers.items():
        instalments = [
            answer.Instalment(
                month=month,
                due_on=equalisation_law.due_on(year, month),
                amount=cents(instalment),
                paid=cents(pool.paid(year, pair, month)),
            )
            for month, instalment in figures.instalments[pair].items()
        ]
        transfers.append(
            answer.Transfer(
                payer=pair[0],
                payee=pair[1],
                amount=cents(amount),
                paid=cents(pool.paid(year, pair)),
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


def uniform_charges(pool: Pool, year: int) -> Worksheet:
    joint = pool.uniform(year)
    costs, revenue, remainder = uniform.revenue_check(joint, year)
    lines = [
        labelled(name, [o.cap_basis, joint.revenue[name], *filter(None, [o.subsidy])])
        for name, o in joint.operators.items()
    ]
    columns = [FIELDS["cap_basis"], FIELDS["forecast_revenue"], FEDERAL_SUBSIDY.title]
    sections = [
        *price_sections(joint.sheet),
        cascade_section(Text("Joint cost units"), joint.levels, False),
        section(Text("Forecast for § 14c"), columns[: len(lines[0].cells) - 1], lines),
        section(
            CHECK["electricity"],
            [year],
            [line(joint.share), line(revenue), line(costs), line(remainder, is_total=True)],
        ),
    ]
    headline = {
        "costs": costs,
        "forecast_revenue": revenue,
        "remainder": remainder,
        "must_lower": False,
    }
    return Worksheet(
        words(uniform.TITLE, year), sections, headline=price_fields(joint.sheet, year) | headline
    )


def _congestion_steps(pool: Pool) -> Iterator[Figures]:
    def of(year: int) -> Iterator[Figure | None]:
        figures = pool.congestion(year)
        yield from (figures.reference, figures.incentive)
        yield from (*figures.shares.values(), *figures.parts.values())

    yield pool.congestion_costs.values
    for year in congestion_law.YEARS:
        if all(y in pool.congestion_costs for y in congestion_law.reference_years(year)):
            yield partial(of, year)


def _equalisation_steps(pool: Pool) -> Iterator[Figures]:
    def of(year: int) -> Iterator[Figure | None]:
        figures = pool.equalisation(year)
        yield from (surplus for _, _, surplus in figures.operators.values())
        yield from (part for months in figures.instalments.values() for part in months.values())
        yield from (pool.paid(year, pair) for pair in figures.transfers)

    yield from (partial(of, year) for year in filter(pool.has_forecast, equalisation_law.YEARS))


_UNIFORM = in_context("tab", "Uniform charges")
UNIFORM = Question(
    uniform_charges,
    answers.Tariffs,
    _UNIFORM,
    lambda pool: each(filter(pool.has_exchanged, equalisation_law.YEARS)),
    [Page("uniform", _UNIFORM, only=TRANSMISSION)],
    is_joint=True,
    asked_by="tariffs",
)
CONGESTION = Statement(
    congestion,
    answers.Congestion,
    Text("§ 17 ARegV"),
    lambda _: each(congestion_law.YEARS),
    [Page("congestion", Text("§ 17 Congestion"), -1, TRANSMISSION)],
    is_joint=True,
    steps=_congestion_steps,
)
EQUALISATION = Statement(
    equalisation,
    answers.Equalisation,
    Text("§ 14c StromNEV"),
    lambda _: each(equalisation_law.YEARS),
    [Page("equalisation", Text("§ 14c Equalisation"), only=TRANSMISSION)],
    is_joint=True,
    steps=_equalisation_steps,
)
