"""Any worksheet as tables."""

from regledger.answers.worksheets import Filing, Value, Worksheet
from regledger.figures import QUANTITIES
from regledger.reports.model import Number, Ref, Report, Row, Table, Words


def worksheet(answer: Worksheet, w: Words, is_recorded: bool = True) -> Report:
    """Only what is recorded can be explained."""
    tables = [
        Table(
            section.title,
            ["", *section.columns],
            [
                Row(
                    [line.label, *(_number(each, is_recorded) for each in line.values)],
                    line.is_total,
                )
                for line in section.lines
            ],
            section.is_detail,
        )
        for section in answer.sections
    ]
    return Report(answer.title, w.of(answer.network, w.when(answer)), tables, answer.notes)


def headline(answer: Filing) -> tuple[str, Number] | None:
    number = answer.headline and _number(answer.headline.values[0], has_ref=True)
    return (answer.headline.label, number) if answer.headline and number else None


def _number(value: Value | None, has_ref: bool) -> Number | None:
    if value is None:
        return None
    ref = Ref(value.figure, value.year, value.of) if value.year and has_ref else None
    is_life = value.figure == "useful_life"
    return Number(value.value, "year" if is_life else QUANTITIES[value.figure].unit, ref)
