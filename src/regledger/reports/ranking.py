"""The efficiency comparison's ranking as a picture."""

from decimal import Decimal
from xml.etree.ElementTree import Element, SubElement, tostring

from regledger.answers.efficiency import EfficiencyComparison
from regledger.reports.efficiency import percent, title
from regledger.reports.model import Words

_ROW, _LEFT, _SPAN, _TOP, _LONGEST_ID = 18, 200, 560, 64, 28


def ranking_svg(answer: EfficiencyComparison, w: Words, marked: str | None = None) -> bytes:
    """Draws the ranking: a bar for each operator, with a line at the weighted mean."""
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
    draw("text", title(w), x=12, y=26, font_size=17, font_weight="bold")
    for number, o in enumerate(answer.ranking):
        y, colour = _TOP + number * _ROW, "#c8651b" if o.id == marked else "#3b6ea5"
        name = o.id if len(o.id) <= _LONGEST_ID else o.id[: _LONGEST_ID - 1] + "…"
        draw("text", name + (" *" if o.outliers else ""), x=_LEFT - 8, y=y + 11, text_anchor="end")
        draw("rect", x=_LEFT, y=y, width=x(o.efficiency) - _LEFT, height=_ROW - 4, fill=colour)
        draw(
            "text", w.cell(percent(o.efficiency)), x=_LEFT + _SPAN + 70, y=y + 11, text_anchor="end"
        )
    at = x(answer.weighted_mean)
    draw("line", x1=at, x2=at, y1=_TOP - 8, y2=height - 30, stroke="black", stroke_dasharray="4 3")
    mean = f"{w('Weighted mean')} {w.cell(percent(answer.weighted_mean))}"
    draw("text", mean, x=at, y=_TOP - 14, text_anchor="middle")
    draw("text", w("* Outlier"), x=12, y=height - 10)
    return bytes(tostring(svg, encoding="utf-8"))
