"""The efficiency comparison, and what its value does to the caps."""

from typing import Annotated, Any

import typer

from regledger import InvalidQuestion, Ledger, NotFound, answers, compare_efficiency
from regledger.answers.efficiency import Distribution
from regledger.cli.common import (
    Csv,
    Db,
    Details,
    Json,
    Language,
    NetworkId,
    app,
    open_ledger,
    output,
    question,
)
from regledger.cli.options import DecimalMark, Table
from regledger.files.documents import writing

Period = Annotated[int | None, typer.Option(metavar="N", help="Default: the last one decided.")]


def _column(text: str, *names: str) -> Any:
    return typer.Option(*names, metavar="COLUMN", help=text)


@app.command(rich_help_panel="Ask")
def efficiency(
    file: Table,
    cost: Annotated[list[str], _column("Once or twice: the plain costs, then the standardised.")],
    outputs: Annotated[list[str], _column("Repeat it. The SFA divides by the first.", "--output")],
    id_column: Annotated[
        str | None, _column("Names the operators. Default: 1, 2, ...", "--id")
    ] = None,
    distribution: Annotated[
        Distribution, typer.Option(help="Of the SFA's inefficiency.")
    ] = "exponential",
    chart: Annotated[str | None, typer.Option(metavar="FILE.svg", help="Draw the ranking.")] = None,
    network: Annotated[
        str | None, typer.Option(metavar="ID", help="Show its caps at the value found.")
    ] = None,
    operator: Annotated[
        str | None, typer.Option(metavar="ID", help="Its id in the table, if that differs.")
    ] = None,
    period: Period = None,
    decimal: DecimalMark = None,
    details: Details = False,
    language: Language = "en",
    db: Db = None,
    as_json: Json = False,
    as_csv: Csv = False,
) -> None:
    """Compare the operators in a table by DEA and SFA (§§ 12 to 15 ARegV)."""
    if period is not None and not network:
        raise InvalidQuestion("--period needs --network.")
    answer = compare_efficiency(
        file,
        id=id_column,
        costs=cost,
        outputs=outputs,
        distribution=distribution,
        decimal=decimal,
        language=language,
    )
    values, marked = {o.id: o.efficiency for o in answer.operators}, operator or network
    if marked and marked not in values:
        raise NotFound(f"{NotFound.among(values, 'operator', marked)} Name it with --operator.")
    if network:
        with open_ledger(db) as ledger:
            value = values[operator or network]
            effect = ledger.efficiency_effect(network, value, period=period, language=language)
        answer = answer.model_copy(update={"effect": effect})
    if chart:
        from regledger.reports.model import Words
        from regledger.reports.ranking import ranking_svg

        with writing(chart, "<svg") as out:
            out.write(ranking_svg(answer, Words(language), marked))
    output(answer, language, as_json=as_json, as_csv=as_csv, details=details)


@question
def efficiency_effect(
    ledger: Ledger,
    network: NetworkId,
    efficiency: Annotated[str, typer.Argument(metavar="EFFICIENCY", help="A fraction: 0.95")],
    period: Period = None,
    **when: Any,
) -> answers.EfficiencyEffect:
    """What another efficiency value would do to a period's caps. It records nothing."""
    return ledger.efficiency_effect(network, efficiency, period=period, **when)
