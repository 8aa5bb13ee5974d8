"""Any worksheet as tables."""

from regledger.answers.worksheets import Value, Worksheet
from regledger.figures import QUANTITIES
from regledger.reports.model import Number, Ref, Report, Row, Table, Words


def worksheet(answer: Worksheet, w: Words) -> Report:
    tables = [
        Table(
            section.title,
            ["", *section.columns],
            [
                Row([line.label, *map(_number, line.values)], line.is_total)
                for line in section.lines
            ],
            section.is_detail,
        )
        for section in answer.sections
    ]
    return Report(answer.title, f"{answer.network} · {w.when(answer)}", tables, answer.notes)


def _number(value: Value | None) -> Number | None:
    if value is None:
        return None
    ref = Ref(value.figure, value.year, value.of) if value.year else None
    return Number(value.value, QUANTITIES[value.figure].unit, ref)
