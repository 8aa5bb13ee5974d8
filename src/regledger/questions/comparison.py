"""Runs the DEA and the SFA on each cost figure, and gives each operator its best score.

Both methods compute with floats. This module turns their results into decimals.
"""

from collections.abc import Iterator
from decimal import Decimal
from math import isfinite

from regledger.answers import efficiency as answer
from regledger.answers.efficiency import Distribution, FitStatus
from regledger.calculations.efficiency import dea, sfa
from regledger.calculations.efficiency.sample import Sample
from regledger.figures import EXACT, Kind, Note, Wording, constant, rounded, spell, total
from regledger.law import RULES_VERSION
from regledger.law import efficiency as law
from regledger.words import Language, Text

_PLACES = 6
_NO_SFA = Wording(Kind.MISSING, "No SFA is given for {items}, and the DEA counts alone: {0}.")
_REASONS: dict[FitStatus, Text] = {
    "too_few": Text(
        "there are too few operators; it needs {least}, and {more} for each parameter "
        "(§ 22 Abs. 1, 3 ARegV)",
        least=sfa.MIN_OPERATORS,
        more=sfa.OPERATORS_PER_PARAMETER,
    ),
    "zero_divisor": Text("it divides by the first output, which is 0 for an operator"),
    "collinear": Text("the outputs are collinear, or one rests on outliers alone"),
    "exact_fit": Text("the outputs explain the costs exactly"),
    "wrong_skew": Text(
        "the residuals are skewed the wrong way, so no inefficiency can be told from noise"
    ),
    "not_converged": Text(
        "the fit does not converge to a maximum with both noise and inefficiency"
    ),
}
_NOT_POSITIVE = Wording(
    Kind.MISSING, "The SFA on {0} fits no positive cost, and so gives no value, for: {items}."
)
_UNBOUNDED = Wording(
    Kind.REMARK,
    "The super-efficiency has no bound where nobody else has one of the outputs: {items}.",
)
_FLOORED = Wording(Kind.REMARK, "Raised to 60 % (§ 12 Abs. 4 ARegV): {items}.")


def _fraction(value: float) -> Decimal:
    return rounded(Decimal(value), _PLACES)


def _digits(value: float) -> Decimal:
    return Decimal(f"{value:.7g}")


def compare(
    sample: Sample, distribution: Distribution, language: Language
) -> answer.EfficiencyComparison:
    notes: list[Note] = []
    envelopes = {name: dea.analyse(costs, sample.outputs) for name, costs in sample.costs.items()}
    frontiers, fits = {}, {}
    for name, costs in sample.costs.items():
        try:
            frontiers[name] = sfa.analyse(costs, sample.outputs, distribution)
            fits[name] = _fit(frontiers[name], sample)
        except sfa.NoFit as failure:
            fits[name] = answer.Fit(status=failure.status)
            notes.append(_NO_SFA(_REASONS[failure.status], item=name))
    operators = [_operator(o, sample, envelopes, frontiers, notes) for o in range(len(sample.ids))]
    weights = [constant(Decimal(cost)) for cost in next(iter(sample.costs.values()))]
    weighted = total(w * o.efficiency for w, o in zip(weights, operators, strict=True))
    return answer.EfficiencyComparison(
        rules_version=RULES_VERSION,
        costs=list(sample.costs),
        outputs=sample.output_names,
        distribution=distribution,
        operators=operators,
        weighted_mean=rounded((weighted / total(weights)).value, _PLACES),
        fits=fits,
        notes=[*spell(notes, language), *sample.notes],
    )


def _fit(result: sfa.Result, sample: Sample) -> answer.Fit:
    fit = result.fit
    return answer.Fit(
        status="fitted",
        operators=int((~result.is_outlier).sum()),
        coefficients=dict(zip(sample.output_names, map(_digits, fit.coefficients), strict=True)),
        noise=_digits(fit.noise),
        inefficiency=_digits(fit.inefficiency),
        log_likelihood=_fraction(fit.log_likelihood),
    )


def _operator(
    o: int,
    sample: Sample,
    envelopes: dict[str, dea.Result],
    frontiers: dict[str, sfa.Result],
    notes: list[Note],
) -> answer.Operator:
    name = sample.ids[o]
    by_dea = {cost: _fraction(result.scores[o].value) for cost, result in envelopes.items()}
    by_sfa = {c: _fraction(r.scores[o]) for c, r in frontiers.items() if isfinite(r.scores[o])}
    supers = {
        cost: _fraction(value) if isfinite(value := result.super_efficiency[o]) else None
        for cost, result in envelopes.items()
    }
    best = max([*by_dea.values(), *by_sfa.values()])
    notes += (_NOT_POSITIVE(cost, item=name) for cost in frontiers.keys() - by_sfa.keys())
    notes += [_UNBOUNDED(item=name)] if None in supers.values() else []
    notes += [_FLOORED(item=name)] if best < law.FLOOR else []
    leads = [
        constant(
            law.BONUS_LIMIT
            if value is None
            else max(EXACT.subtract(value, by_dea[cost]), Decimal(0))
        )
        for cost, value in supers.items()
    ]
    return answer.Operator(
        id=name,
        dea=by_dea,
        sfa=by_sfa,
        efficiency=max(best, rounded(law.FLOOR, _PLACES)),
        outliers=list(_outliers(o, envelopes, frontiers)),
        peers={
            cost: {
                sample.ids[peer]: _digits(part * sample.costs[cost][o] / sample.costs[cost][peer])
                for peer, part in result.scores[o].parts.items()
                if _fraction(part)
            }
            for cost, result in envelopes.items()
        },
        super_efficiency=supers,
        bonus_share=rounded(law.bonus_share(leads).value, _PLACES),
    )


def _outliers(
    o: int, envelopes: dict[str, dea.Result], frontiers: dict[str, sfa.Result]
) -> Iterator[answer.Outlier]:
    for cost, envelope in envelopes.items():
        found: list[tuple[answer.Test, float, float]] = []
        if o in envelope.outliers:
            found.append(envelope.outliers[o])
        if (frontier := frontiers.get(cost)) and frontier.is_outlier[o]:
            found.append(("cooks_distance", frontier.distances[o], frontier.limit))
        for test, statistic, limit in found:
            shown = _fraction(statistic) if isfinite(statistic) else None
            yield answer.Outlier(cost=cost, test=test, statistic=shown, limit=_fraction(limit))
