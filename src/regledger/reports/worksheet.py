"""Reads the published form of a worksheet back into tables, since front ends get only answers."""

from regledger.answers.worksheets import Filing, Line, Value, Worksheet
from regledger.questions.table import Number, Report, Row, Table, figure
from regledger.reports.model import Words


def worksheet(answer: Worksheet, w: Words) -> Report:
    tables = [
        Table(each.title, ["", *each.columns], list(map(_row, each.lines)), each.is_detail)
        for each in answer.sections
    ]
    return Report(
        answer.title, w.with_network(answer.network, w.when(answer)), tables, answer.notes
    )


def headline(answer: Filing) -> tuple[str, Number] | None:
    """Returns the label and the amount that a filing states first. A price sheet has none."""
    number = answer.headline and _number(answer.headline.values[0])
    return (answer.headline.label, number) if answer.headline and number else None


def _row(line: Line) -> Row:
    return Row([line.label, *map(_number, line.values)], line.is_total)


def _number(value: Value | None) -> Number | None:
    if not value:
        return None
    return figure(value.value, value.figure, value.year, value.of, variant=value.variant)
