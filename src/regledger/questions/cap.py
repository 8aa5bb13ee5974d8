"""Answers the question about a network's revenue caps."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial

from regledger import answers
from regledger.answers import statements as answer
from regledger.calculations.account import refund
from regledger.calculations.cap.adjusted import (
    CapFigures,
    cap_of,
    cap_years,
    determined_cap,
    rolled_forward,
)
from regledger.calculations.capital.surcharge import surcharge_forecast
from regledger.calculations.network import Network
from regledger.calculations.procedures.expected import expected_cap
from regledger.calculations.transfers.holder import Holder
from regledger.calculations.view import View
from regledger.calculations.without_effect import cap_events_without_effect
from regledger.errors import MissingInput
from regledger.events import CapDetermined
from regledger.figures import Figure, constant, spell, total
from regledger.law.periods import period_of
from regledger.questions import undecided
from regledger.questions.amounts import NOTHING, cents, heading, shown
from regledger.questions.question import Figures, Page, Statement
from regledger.words import Language, Text, say

ONE_YEAR = say("Only this year, with every line.")


def no_decision(view: View, network: Network, year: int | None, further: str = "") -> MissingInput:
    period = Text("its caps") if year is None else period_of(network.kind.sector, year).title
    by = say(" as of {day}", day=view.point.as_of) if view.point.as_of else ""
    return MissingInput(
        CapDetermined.type,
        "{network} has no decision on {period}{further}{by}",
        network=network.id,
        period=period,
        further=further,
        by=by,
    )


def caps(view: View, network: Holder, year: int | None = None) -> answer.Caps:
    years = [each for each in cap_years(network) if year in (None, each)]
    if not years:
        network.require_present(year or 0)
        raise no_decision(view, network, year)
    return answer.Caps(
        **heading(view, network),
        years=[cap_year(network, each, view.language) for each in years],
        notes=spell(
            [*cap_events_without_effect(network), *refund.without_effect(network)], view.language
        ),
    )


def terms_of(figures: CapFigures) -> answer.CapTerms:
    terms = dict.fromkeys(answer.CapTerms.model_fields, NOTHING)
    for term in figures.terms:
        if term.quantity.name not in terms:
            # The answer would drop it, and its terms would no longer add up to the cap.
            raise TypeError(f"CapTerms needs a field for the term {term.quantity.name}.")
        terms[term.quantity.name] = cents(term)
    terms["rounding"] = cents(figures.cap - total(map(constant, terms.values())))
    return answer.CapTerms(**terms)


def cap_year(network: Holder, year: int, language: Language) -> answer.CapYear:
    figures, determined = cap_of(network, year), determined_cap(network, year)
    expected = expected_cap(network, year)
    assert figures and expected
    notes = [*figures.cap.notes, *determined.cap.notes, *undecided.on_cap(network, year)]
    factors = dict.fromkeys(answer.CapFactors.model_fields, NOTHING)
    factors |= {"expansion_factor": Decimal(1)}
    factors |= {factor.quantity.name: shown(factor) for factor in figures.factors}
    return answer.CapYear(
        year=year,
        period=figures.rules.period.number,
        procedure=figures.rules.procedure,
        determined=cents(determined.cap),
        printed=cents(determined.printed),
        deviation=cents(determined.deviation),
        cap=cents(figures.cap),
        expected=cents(expected),
        surcharge_forecast=cents(surcharge_forecast(network, year)),
        rolled_forward=cents(rolled_forward(network, year)),
        terms=terms_of(figures),
        factors=answer.CapFactors(**factors),
        items={item.of: cents(item) for item in figures.items},
        notes=spell(notes, language),
    )


def _steps(network: Network) -> Iterator[Figures]:
    def of(year: int) -> Iterator[Figure | None]:
        adjusted = cap_of(network, year)
        yield from determined_cap(network, year)
        yield from (
            (adjusted.cap, *adjusted.terms, *adjusted.factors, *adjusted.items) if adjusted else ()
        )
        yield rolled_forward(network, year)
        yield expected_cap(network, year)

    yield from (partial(of, year) for year in cap_years(network))


CAPS = Statement(
    caps,
    answers.Caps,
    Text("Caps"),
    lambda _: {"": ()},
    [Page("caps", Text("Caps"))],
    options={"year": ONE_YEAR},
    since=1,
    steps=_steps,
)
