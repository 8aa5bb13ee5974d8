"""The plan for the management: its scenarios side by side, a chart, and the assumptions."""

from datetime import date

from regledger.answers import Plans
from regledger.answers.worksheets import Sender
from regledger.errors import InvalidQuestion
from regledger.reports import charts, plan
from regledger.reports.documents.setting import Content, as_pdf, heading, stamp, table
from regledger.reports.model import Words
from regledger.words import Language


def plan_as_pdf(
    answer: Plans,
    first_year: int,
    sender: Sender | None,
    logo: str | None,
    day: date,
    language: Language,
) -> bytes:
    w, answer = Words(language, in_words=True), _from_year(answer, first_year)
    years = [row.year for row in answer.plans[0].years]
    title = w("Plan of the revenue caps, {first} to {last}", first=years[0], last=years[-1])
    report = plan.plans(answer, w)
    # With scenarios, the report has that comparison already.
    tables = [*([] if answer.plans[1:] else plan.side_by_side(answer, w)), *report.tables]
    content = heading(title, sender, answer.name, [] if sender else [w.label("company")], w) | {
        "form": "report",
        "is_wide": True,
        "subtitle": w("These are planned figures."),
        "facts": [
            (w("Network"), f"{answer.name}, {w.choice(answer.sector)}"),
            (w("As of"), w.cell(day)),
        ],
        "paragraphs": [],
        "chart": _lines(charts.plans(answer, w)),
        "tables": [table(each, w) for each in tables if each.rows],
        "notes_title": w("Open points and notes"),
        "notes": report.notes,
        "stamp": stamp(answer, w),
        "remark": w("Amounts are in euros unless stated."),
    }
    return as_pdf(content, logo, day, w)


def _from_year(answer: Plans, year: int) -> Plans:
    plans = [
        each.model_copy(update={"years": [row for row in each.years if row.year >= year]})
        for each in answer.plans
    ]
    if not plans[0].years:
        last = answer.plans[0].years[-1].year
        raise InvalidQuestion("The plan ends with {last}, before {year}.", last=last, year=year)
    return answer.model_copy(update={"plans": plans})


def _lines(chart: charts.Chart) -> Content:
    """Returns a chart of lines in its own units, from which Typst draws it."""
    return {
        "title": f"{chart.title}, {chart.unit}",
        "width": chart.width,
        "height": chart.height,
        "left": chart.left,
        "ticks": [(chart.y(value), label) for value, label in chart.ticks],
        "columns": [(chart.x(n), column.label) for n, column in enumerate(chart.columns)],
        "lines": [
            {
                "name": name,
                "points": [
                    (chart.x(n), chart.y(value))
                    for n, value in enumerate(chart.lines[colour])
                    if value is not None
                ],
            }
            for name, colour in chart.legend.items()
        ],
    }
