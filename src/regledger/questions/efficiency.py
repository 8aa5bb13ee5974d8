"""The efficiency comparison, its standardised costs, and what its value does to a period's caps."""

import os
import sys
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from regledger import answers, events
from regledger.answers.efficiency import (
    Distribution,
    EffectYear,
    EfficiencyComparison,
    EfficiencyEffect,
)
from regledger.calculations.cap.adjusted import CapFigures, all_caps
from regledger.calculations.capital.register import register_of
from regledger.calculations.decision.determined import determined_by_formula
from regledger.calculations.decision.terms import Decision, decision_of
from regledger.calculations.efficiency.standardised import standardised_of
from regledger.calculations.network import Network
from regledger.calculations.view import View
from regledger.errors import InvalidQuestion, MissingExtra, MissingInput, quoted
from regledger.events.labels import FIELDS, words
from regledger.figures import Figure, Kind, Wording, spell, total
from regledger.files.options import Mark
from regledger.law import efficiency as law
from regledger.law import periods
from regledger.projections.entries import Entry
from regledger.projections.facts import Facts
from regledger.questions.amounts import cents, heading
from regledger.questions.question import Page, Question, Subjects, each
from regledger.questions.worksheet import Worksheet, labelled, line, section
from regledger.words import Language, Text

_BONUS_LOST = Wording(Kind.REMARK, "Below 100 % the efficiency bonus is lost (§ 12a Abs. 1 ARegV).")
_SIMPLIFIED = Wording(
    Kind.REMARK,
    "The flat share of the simplified procedure is kept; only the efficiency is changed.",
)
_INCOMPLETE = Wording(Kind.MISSING, "The caps rest on stand-ins; see their notes.")


def _decision(network: Network, number: int | None) -> Decision:
    sector = network.kind.sector
    asked = periods.PERIODS[sector] if number is None else [periods.period(sector, number)]
    for period in reversed(asked):
        if decision := decision_of(network, period.number):
            return decision
    raise MissingInput(events.CapDetermined.type, "an efficiency value needs a decision to change")


def _changed(view: View, network: Network, entry: Entry | None, efficiency: Decimal) -> Network:
    assert entry
    data: dict[str, Any] = entry.data | {"efficiency": efficiency}
    if efficiency < 1:
        data.pop("efficiency_bonus", None)

    def changed() -> Network:
        entries = [Entry(e.row, data) if e is entry else e for e in network.facts.entries]
        return View(view.point, facts={network.id: Facts(entries)}).network(network.id)

    if periods.period(network.kind.sector, data["period"]).is_assumed and "printed_caps" in data:
        # Printed caps are binding, so they are moved by as much as the formula moves. With another
        # efficiency, the regulator would have printed other caps.
        after = changed()
        data["printed_caps"] = {
            year: (
                determined_by_formula(after, int(year))
                - determined_by_formula(network, int(year))
                + Decimal(cap)
            ).value
            for year, cap in data["printed_caps"].items()
        }
    return changed()


def _release(figures: CapFigures) -> Figure:
    return total(term for term in figures.terms if term.quantity.name == "account_release")


def effect(view: View, name: str, number: int | None, efficiency: Decimal) -> EfficiencyEffect:
    before = view.network(name)
    old = _decision(before, number)
    after = _changed(view, before, old.entry, efficiency)
    new = _decision(after, number)
    notes = [_BONUS_LOST()] if old.base.bonus and not new.base.bonus else []
    notes += [_SIMPLIFIED()] if old.is_simplified else []
    years, direct = [], []
    for year in old.period.years:
        then, now = all_caps(before)[year], all_caps(after)[year]
        change = now.cap - then.cap
        released = _release(now) - _release(then)
        direct.append(change - released)
        notes += now.cap.summarised(_INCOMPLETE()).notes
        years.append(
            EffectYear(
                year=year,
                cap=cents(then.cap),
                changed_cap=cents(now.cap),
                change=cents(change),
                through_account=cents(released),
            )
        )
    return EfficiencyEffect(
        **heading(view, before),
        period=old.period.number,
        efficiency=old.base.efficiency.value,
        changed_efficiency=new.base.efficiency.value,
        years=years,
        total=cents(total(direct)),
        notes=spell(notes, view.language),
    )


def compare_efficiency(
    file: str | os.PathLike[str],
    *,
    id: str | None = None,
    costs: Sequence[str],
    outputs: Sequence[str],
    distribution: Distribution = "exponential",
    decimal: Mark | None = None,
    language: Language = "en",
) -> EfficiencyComparison:
    """Compares the operators in a table by DEA and SFA. The arguments name its columns.

    Without `id` the rows are numbered. The first cost figure weights the mean, and the SFA divides
    by the first output.
    """
    try:
        from regledger.calculations.efficiency import sfa
        from regledger.files import operators
        from regledger.questions import comparison
    except ImportError:
        raise MissingExtra(
            "The efficiency comparison needs NumPy and SciPy, the extra "
            "regledger[efficiency]. Add them with:\n  {python} -m pip install numpy "
            "scipy",
            python=sys.executable,
        ) from None
    if distribution not in sfa.DISTRIBUTIONS:
        raise InvalidQuestion(
            "{name} is neither exponential nor half-normal.", name=quoted(distribution)
        )
    return comparison.compare(
        operators.read(file, id, costs, outputs, decimal), distribution, language
    )


_NAMES = {
    "intangibles": Text("Intangibles"),
    "land": Text("Land"),
}


def standardised_costs(network: Network, number: int) -> Worksheet:
    year, amount, values, annuities, further, interest, rates, figures, notes = standardised_of(
        network, number
    )
    equity, debt, inflation, rate = rates
    lines = [labelled(f"{g.name} ({g.lives[0]})", [values[g], annuities[g]]) for g in values]
    lines.append(labelled(law.FURTHER_INTEREST.title, [None, interest]))
    sections = [
        section(
            Text("Asset groups, with their shortest life"),
            [law.NEW_VALUE.title, law.ANNUITY.title],
            [*lines, labelled(law.STANDARDISED.title, [None, amount], is_total=True)],
        ),
        section(
            law.FURTHER_ASSETS.title,
            [Text("Mean")],
            [labelled(_NAMES.get(name) or FIELDS[name], [mean]) for name, mean in further.items()],
        ),
        section(
            Text("Rate"),
            [year],
            [
                line(equity),
                labelled(Text("Ten-year mean of bond yields"), [debt]),
                line(inflation),
                line(rate, is_total=True),
            ],
        ),
    ]
    headline = {"period": number, "amount": amount, "rate": rate}
    headline |= {"plain_costs": None, "standardised_costs": None}
    if figures:
        plain, replaced, standardised = figures
        lines = [
            labelled(Text("Plain"), [plain]),
            line(replaced),
            labelled(Text("Standardised"), [standardised]),
        ]
        sections.append(section(Text("Cost figures"), [year], lines))
        headline |= {"plain_costs": plain, "standardised_costs": standardised}
    return Worksheet(words(law.STANDARDISED.title, year), sections, notes, headline)


def _periods(network: Network) -> Subjects:
    first = min((additions.year for additions in register_of(network).every()), default=9999)
    return each(p.number for p in periods.PERIODS[network.kind.sector] if first <= p.base_year)


STANDARDISED = Question(
    standardised_costs,
    answers.StandardisedCosts,
    Text("Standardised"),
    _periods,
    [Page("standardised", Text("§ 14 Standardised"))],
)
