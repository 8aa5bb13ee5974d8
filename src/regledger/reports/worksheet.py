"""Reads the published form of a worksheet back into tables, since front ends get only answers."""

from regledger.answers.worksheets import Filing, Section, Value, Worksheet
from regledger.questions.table import Earlier, Number, Report, Row, Table, figure
from regledger.reports.model import Words


def worksheet(answer: Worksheet, w: Words) -> Report:
    tables = list(map(_table, answer.sections))
    return Report(
        answer.title, w.with_network(answer.network, w.when(answer)), tables, answer.notes
    )


def headline(answer: Filing) -> tuple[str, Number] | None:
    """Returns the label and the amount that a filing states first. A price sheet has none."""
    number = answer.headline and _number(answer.headline.values[0])
    return (answer.headline.label, number) if answer.headline and number else None


def _table(section: Section) -> Table:
    earlier = None
    if section.position and section.as_of:
        earlier = Earlier(section.position, section.as_of)
    rows = [
        Row([line.label, *(_number(value, earlier) for value in line.values)], line.is_total)
        for line in section.lines
    ]
    return Table(section.title, ["", *section.columns], rows, section.is_detail)


def _number(value: Value | None, earlier: Earlier | None = None) -> Number | None:
    if not value:
        return None
    number = figure(value.value, value.figure, value.year, value.of, variant=value.variant)
    if number and number.ref and earlier:
        return number._replace(ref=number.ref._replace(earlier=earlier))
    return number
