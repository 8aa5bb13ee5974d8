"""Reads the published form of a worksheet back into tables, since front ends get only answers."""

from decimal import Decimal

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


def moved_lines(before: Worksheet, after: Worksheet, w: Words) -> Table:
    """Returns the values of a worksheet's main tables that differ, before and after."""

    def values(sheet: Worksheet) -> dict[str, Decimal]:
        return {
            " · ".join(filter(None, (section.title, line.label, column))): value.value
            for section in sheet.sections
            if not section.is_detail
            for line in section.lines
            for column, value in zip(section.columns, line.values, strict=False)
            if value
        }

    old, new = values(before), values(after)
    rows = [
        Row([name, *(Number(each[name], "euro") if name in each else None for each in (old, new))])
        for name in old | new
        if old.get(name) != new.get(name)
    ]
    return Table(w("What it does to the prices"), ["", *w.headings("Before | After")], rows)
