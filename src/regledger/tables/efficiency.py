"""The efficiency comparison as tables, and its ranking as a picture."""

from decimal import Decimal
from xml.etree.ElementTree import Element, SubElement, tostring

from regledger.answers.efficiency import EfficiencyComparison, EfficiencyEffect, Operator
from regledger.figure import rounded
from regledger.tables.model import Number, Report, Row, Table, Words, amount

_TESTS = {
    "dominance": ("Dominance", "Dominanz"),
    "super_efficiency": ("Super-efficiency", "Supereffizienz"),
    "cooks_distance": ("Cook's distance", "Cook-Distanz"),
}
_BAR = 10
_ROW, _LEFT, _SPAN, _TOP, _LONGEST_ID = 18, 200, 560, 64, 28


def _percent(value: Decimal | None) -> Number | None:
    return None if value is None else Number(rounded(value, 4), "fraction")


def comparison(answer: EfficiencyComparison, w: Words) -> Report:
    who, ranking = w("Operator", "Netzbetreiber"), answer.ranking
    fitted = {cost: fit for cost, fit in answer.fits.items() if fit.status == "fitted"}
    methods = [("dea", cost) for cost in answer.costs] + [("sfa", cost) for cost in fitted]
    rows = [
        Row(
            [
                o.id + (" *" if o.outliers else ""),
                _percent(o.efficiency),
                "■" * round(o.efficiency * _BAR),
                *(_percent(getattr(o, method).get(cost)) for method, cost in methods),
            ]
        )
        for o in ranking
    ]
    mean = [w("Weighted mean", "Gewichtetes Mittel"), _percent(answer.weighted_mean)]
    rows.append(Row([*mean, "", *(None for _ in methods)], is_total=True))
    head = [who, w("Best", "Bestwert"), "", *(f"{m.upper()} {cost}" for m, cost in methods)]
    tables = [
        Table(w("Ranking", "Rangfolge"), head, rows),
        Table(
            w("* Outliers", "* Ausreißer"),
            [who, w("Costs", "Kosten"), "Test", w("Statistic", "Prüfgröße"), w("Limit", "Grenze")],
            [
                Row(
                    [
                        o.id,
                        x.cost,
                        w(*_TESTS[x.test]),
                        amount(x.statistic, "factor"),
                        amount(x.limit, "factor"),
                    ]
                )
                for o in ranking
                for x in o.outliers
            ],
        ),
        Table(
            w("Super-efficiency and bonus (§ 12a)", "Supereffizienz und Bonus (§ 12a)"),
            [who, *answer.costs, "Bonus"],
            [
                Row([o.id, *map(_percent, o.super_efficiency.values()), _percent(o.bonus_share)])
                for o in ranking
                if o.bonus_share
            ],
        ),
        _fits(answer, w),
        Table(
            w("DEA peers with their weights", "DEA-Peers mit Gewichten"),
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
    subtitle = w(f"{count} operators · outputs: ", f"{count} Netzbetreiber · Parameter: ")
    return Report(
        _title(w), subtitle + ", ".join(answer.outputs), [t for t in tables if t.rows], notes
    )


def _title(w: Words) -> str:
    return w("Efficiency comparison", "Effizienzvergleich")


def _peers(operator: Operator, cost: str, w: Words) -> str:
    weights = operator.peers[cost].items()
    return "; ".join(f"{w.number(Decimal(f'{weight:.4g}'))} × {peer}" for peer, weight in weights)


def _fits(answer: EfficiencyComparison, w: Words) -> Table:
    fits = {cost: fit for cost, fit in answer.fits.items() if fit.status == "fitted"}
    lines = [(name, [fit.coefficients[name] for fit in fits.values()]) for name in answer.outputs]
    for field, label in (
        ("noise", w("Scale of the noise", "Streuung des Störterms")),
        ("inefficiency", w("Scale of the inefficiency", "Streuung der Ineffizienz")),
        ("log_likelihood", w("Log-likelihood", "Log-Likelihood")),
        ("operators", w("Operators kept", "Netzbetreiber ohne Ausreißer")),
    ):
        lines.append((label, [Decimal(getattr(fit, field)) for fit in fits.values()]))
    rows = [
        Row([label, *(amount(v, "plain") for v in values)]) for label, values in lines if values
    ]
    title = w("SFA: costs for a unit of each output", "SFA: Kosten je Einheit der Parameter")
    return Table(f"{title} ({answer.distribution})", ["", *fits], rows)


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
    net = [w("Net", "Netto"), None, None, amount(answer.total, "change"), None]
    head = [
        w("Year", "Jahr"),
        old,
        new,
        w("Change", "Änderung"),
        w("Of it, via the account", "Davon über das Konto"),
    ]
    title = w(
        f"What if: the caps of {answer.network}", f"Annahme: Erlösobergrenzen von {answer.network}"
    )
    table = Table(title, head, [*rows, Row(net, is_total=True)])
    return Report(answer.name, w.about(answer), [table], answer.notes)


def ranking_svg(answer: EfficiencyComparison, w: Words, marked: str | None = None) -> bytes:
    """A bar for each operator, with a line at the weighted mean."""
    height = _TOP + _ROW * len(answer.operators) + 30
    size = {"width": str(_LEFT + _SPAN + 90), "height": str(height)}
    svg = Element(
        "svg",
        {
            "xmlns": "http://www.w3.org/2000/svg",
            "font-family": "sans-serif",
            "font-size": "12",
            **size,
        },
    )

    def draw(tag: str, text: str | None = None, **attributes: object) -> None:
        named = {name.replace("_", "-"): str(value) for name, value in attributes.items()}
        SubElement(svg, tag, named).text = text

    def x(value: Decimal) -> int:
        return _LEFT + round(value * _SPAN)

    draw("rect", fill="white", **size)
    draw("text", _title(w), x=12, y=26, font_size=17, font_weight="bold")
    for number, o in enumerate(answer.ranking):
        y, colour = _TOP + number * _ROW, "#c8651b" if o.id == marked else "#3b6ea5"
        name = o.id if len(o.id) <= _LONGEST_ID else o.id[: _LONGEST_ID - 1] + "…"
        draw("text", name + (" *" if o.outliers else ""), x=_LEFT - 8, y=y + 11, text_anchor="end")
        draw("rect", x=_LEFT, y=y, width=x(o.efficiency) - _LEFT, height=_ROW - 4, fill=colour)
        draw(
            "text",
            w.cell(_percent(o.efficiency)),
            x=_LEFT + _SPAN + 70,
            y=y + 11,
            text_anchor="end",
        )
    at = x(answer.weighted_mean)
    draw("line", x1=at, x2=at, y1=_TOP - 8, y2=height - 30, stroke="black", stroke_dasharray="4 3")
    mean = f"{w('Weighted mean', 'Gewichtetes Mittel')} {w.cell(_percent(answer.weighted_mean))}"
    draw("text", mean, x=at, y=_TOP - 14, text_anchor="middle")
    draw("text", w("* Outlier", "* Ausreißer"), x=12, y=height - 10)
    return bytes(tostring(svg, encoding="utf-8"))
