"""The efficiency comparison, and what its value does to the caps."""

from typing import Annotated, Any

from regledger import InvalidQuestion, Ledger, NotFound, answers, compare_efficiency
from regledger.answers.efficiency import Distribution
from regledger.cli.common import (
    ASK,
    Csv,
    Db,
    Details,
    Json,
    NetworkId,
    app,
    open_ledger,
    output,
    question,
)
from regledger.cli.options import DecimalMark, Table
from regledger.cli.records import typed_number
from regledger.cli.speech import language, operand, option
from regledger.files.documents import writing
from regledger.words import Option, Text

Period = Annotated[
    int | None,
    option("Default: the last one decided.", metavar="N"),
]


def _column(text: Text, *flags: str) -> Any:
    return option(text, *flags, metavar="COLUMN")


@app.command(rich_help_panel=ASK)
def efficiency(
    file: Table,
    cost: Annotated[
        list[str],
        _column(Text("Once or twice: the plain costs, then the standardised.")),
    ],
    outputs: Annotated[
        list[str],
        _column(Text("Repeat it. The SFA divides by the first."), "--output"),
    ],
    id_column: Annotated[
        str | None,
        _column(Text("Names the operators. Default: 1, 2, ..."), "--id"),
    ] = None,
    distribution: Annotated[
        Distribution,
        option("Of the SFA's inefficiency."),
    ] = "exponential",
    chart: Annotated[
        str | None,
        option("Draw the ranking.", metavar="FILE.svg"),
    ] = None,
    network: Annotated[
        str | None,
        option("Show its caps at the value found.", metavar="ID"),
    ] = None,
    operator: Annotated[
        str | None,
        option("Its id in the table, if that differs.", metavar="ID"),
    ] = None,
    period: Period = None,
    decimal: DecimalMark = None,
    details: Details = False,
    db: Db = None,
    as_json: Json = False,
    as_csv: Csv = False,
) -> None:
    """Compare the operators in a table by DEA and SFA (§§ 12 to 15 ARegV)."""
    if period is not None and not network:
        raise InvalidQuestion(
            "{period} needs {network}.", period=Option("period"), network=Option("network")
        )
    answer = compare_efficiency(
        file,
        id=id_column,
        costs=cost,
        outputs=outputs,
        distribution=distribution,
        decimal=decimal,
        language=language(),
    )
    values, marked = {o.id: o.efficiency for o in answer.operators}, operator or network
    if marked and marked not in values:
        raise NotFound(
            "{unknown} Name it with {option}.",
            unknown=NotFound.among(values, "operator", marked).message,
            option=Option("operator"),
        )
    if network:
        with open_ledger(db) as ledger:
            value = values[operator or network]
            effect = ledger.efficiency_effect(network, value, period=period, language=language())
        answer = answer.model_copy(update={"effect": effect})
    if chart:
        from regledger.reports.model import Words
        from regledger.reports.ranking import ranking_svg

        with writing(chart, "<svg") as out:
            out.write(ranking_svg(answer, Words(language()), marked))
    output(answer, as_json=as_json, as_csv=as_csv, details=details)


@question
def efficiency_effect(
    ledger: Ledger,
    network: NetworkId,
    efficiency: Annotated[
        str,
        operand("A fraction: 0.95", metavar="EFFICIENCY"),
    ],
    period: Period = None,
    **when: Any,
) -> answers.EfficiencyEffect:
    """What another efficiency value would do to a period's caps. It records nothing."""
    return ledger.efficiency_effect(network, typed_number(efficiency), period=period, **when)
