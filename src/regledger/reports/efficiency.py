"""The efficiency comparison as tables."""

from collections.abc import Iterator
from decimal import Decimal

from regledger.answers.efficiency import EfficiencyComparison, EfficiencyEffect, Fit, Operator
from regledger.figures import rounded
from regledger.questions.table import Number, Report, Row, Table, amount
from regledger.reports.model import Words
from regledger.words import Text

_TESTS = {
    "dominance": Text("Dominance"),
    "super_efficiency": Text("Super-efficiency"),
    "cooks_distance": Text("Cook's distance"),
}
_BAR = 10


def percent(value: Decimal | None) -> Number | None:
    return None if value is None else Number(rounded(value, 4), "fraction")


def comparison(answer: EfficiencyComparison, w: Words) -> Report:
    who, ranking = w("Operator"), answer.ranking
    fitted = {cost: fit for cost, fit in answer.fits.items() if fit.status == "fitted"}
    methods = [("dea", cost) for cost in answer.costs] + [("sfa", cost) for cost in fitted]
    rows = [
        Row(
            [
                o.id + (" *" if o.outliers else ""),
                percent(o.efficiency),
                "■" * round(o.efficiency * _BAR),
                *(percent(getattr(o, method).get(cost)) for method, cost in methods),
            ]
        )
        for o in ranking
    ]
    mean = [w("Weighted mean"), percent(answer.weighted_mean)]
    rows.append(Row([*mean, "", *(None for _ in methods)], is_total=True))
    head = [who, w("Best"), "", *(f"{m.upper()} {cost}" for m, cost in methods)]
    tables = [
        Table(w("Ranking"), head, rows),
        Table(
            w("* Outliers"),
            [who, w("Costs"), "Test", w("Statistic"), w("Limit")],
            [row for operator in ranking for row in _outliers(operator, w)],
        ),
        Table(
            w("Super-efficiency and bonus (§ 12a)"),
            [who, *answer.costs, "Bonus"],
            [
                Row([o.id, *map(percent, o.super_efficiency.values()), percent(o.bonus_share)])
                for o in ranking
                if o.bonus_share
            ],
        ),
        _fits(answer, fitted, w),
        Table(
            w("DEA peers with their weights"),
            [who, *answer.costs],
            [Row([o.id, *(_peers(o, cost, w) for cost in answer.costs)]) for o in ranking],
            is_detail=True,
        ),
    ]
    notes = list(answer.notes)
    if answer.effect:
        further = effect(answer.effect, w)
        tables += further.tables
        notes += further.notes
    count = len(ranking)
    subtitle = w("{count} operators · outputs: ", count=count)
    return Report(
        title(w), subtitle + ", ".join(answer.outputs), [t for t in tables if t.rows], notes
    )


def title(w: Words) -> str:
    return w("Efficiency comparison")


def _outliers(operator: Operator, w: Words) -> Iterator[Row]:
    for each in operator.outliers:
        numbers = amount(each.statistic, "factor"), amount(each.limit, "factor")
        yield Row([operator.id, each.cost, w(_TESTS[each.test]), *numbers])


def _peers(operator: Operator, cost: str, w: Words) -> str:
    weights = operator.peers[cost].items()
    return "; ".join(f"{w.number(Decimal(f'{weight:.4g}'))} × {peer}" for peer, weight in weights)


def _fits(answer: EfficiencyComparison, fits: dict[str, Fit], w: Words) -> Table:
    lines = [(name, [fit.coefficients[name] for fit in fits.values()]) for name in answer.outputs]
    for field, label in (
        ("noise", w("Scale of the noise")),
        ("inefficiency", w("Scale of the inefficiency")),
        ("log_likelihood", w("Log-likelihood")),
        ("operators", w("Operators kept")),
    ):
        lines.append((label, [Decimal(getattr(fit, field)) for fit in fits.values()]))
    rows = [
        Row([label, *(amount(v, "plain") for v in values)]) for label, values in lines if values
    ]
    caption = w("SFA: costs for a unit of each output")
    return Table(f"{caption} ({answer.distribution})", ["", *fits], rows)


def effect(answer: EfficiencyEffect, w: Words) -> Report:
    old, new = (w.number(v, "fraction") for v in (answer.efficiency, answer.changed_efficiency))
    rows = [
        Row(
            [
                row.year,
                amount(row.cap),
                amount(row.changed_cap),
                amount(row.change, "change"),
                Number(row.through_account, "change", is_neutral=not row.through_account),
            ]
        )
        for row in answer.years
    ]
    net = [w("Net"), None, None, amount(answer.total, "change"), None]
    head = [
        w("Year"),
        old,
        new,
        w("Change"),
        w("Of it, via the account"),
    ]
    caption = w("What if: the caps of {network}", network=answer.network)
    table = Table(caption, head, [*rows, Row(net, is_total=True)])
    return Report(answer.name, w.subtitle(answer), [table], answer.notes)
