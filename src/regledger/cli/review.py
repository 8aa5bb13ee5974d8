"""The cost review's form and mapping, and the comparisons that belong to it."""

import sys
from typing import Annotated, Any

import typer

from regledger import (
    InvalidQuestion,
    Ledger,
    answers,
    compare_reference_networks,
    compare_structure,
)
from regledger.cli.common import (
    ASK,
    AsOf,
    Csv,
    Db,
    Json,
    KnownAt,
    NetworkId,
    Position,
    Year,
    app,
    open_ledger,
    output,
    question,
)
from regledger.cli.options import RECORD, DecimalMark, Table
from regledger.cli.records import typed_number, write_file
from regledger.cli.speech import language, option
from regledger.files.cost_form import layout as layouts
from regledger.reports.model import Words
from regledger.reports.review import form_notes
from regledger.words import Option

Owner = Annotated[str | None, option("A lessor or service provider.", metavar="NAME")]


@app.command(rich_help_panel=RECORD)
def cost_form(
    network: NetworkId,
    year: Year,
    blank: Annotated[str, typer.Argument(metavar="BLANK.xlsx")],
    filled: Annotated[str, typer.Argument(metavar="FILLED.xlsx")],
    owner: Owner = None,
    layout: Annotated[
        str | None,
        option("Where its cells are, if it is not period 4's form.", metavar="FILE.toml"),
    ] = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    position: Position = None,
    db: Db = None,
) -> None:
    """Write a base year's costs into your blank copy of the regulator's form."""
    when: Any = {"as_of": as_of, "known_at": known_at, "position": position, "language": language()}
    with open_ledger(db) as ledger:
        answer = ledger.cost_form(network, year, blank, owner=owner, layout=layout, **when)
    write_file(filled, lambda: answer.content)
    print(*form_notes(answer, Words(language())), sep="\n")


@app.command(rich_help_panel=RECORD)
def cost_form_layout() -> None:
    """Print where the cells of period 4's form are, for you to adapt to another form."""
    sys.stdout.buffer.write(layouts.usual_text().encode())


@app.command(rich_help_panel=RECORD)
def account_mapping(network: NetworkId, year: Year, owner: Owner = None, db: Db = None) -> None:
    """Print the mapping and the unmapped accounts as CSV, to be edited and imported again."""
    with open_ledger(db) as ledger:
        sys.stdout.buffer.write(ledger.account_mapping(network, year, owner=owner))


@question
def cost_effect(ledger: Ledger, network: NetworkId, year: Year, **when: Any) -> answers.CostEffect:
    """What each position of a base year, or a cut in it, means for the caps of the period."""
    return ledger.cost_effect(network, year, **when)


@app.command(rich_help_panel=ASK)
def structure(
    file: Annotated[str | None, typer.Argument(metavar="[FILE]")] = None,
    year: Annotated[
        int | None, option("Compare the ledger's networks, by their prices.", metavar="YEAR")
    ] = None,
    threshold: Annotated[
        str | None, option("Dense above so many kWh/km². Default: the median.", metavar="NUMBER")
    ] = None,
    decimal: DecimalMark = None,
    db: Db = None,
    as_json: Json = False,
    as_csv: Csv = False,
) -> None:
    """Compare the networks of a table, or of the ledger, by structure class."""
    asked: Any = {"threshold": threshold and typed_number(threshold), "language": language()}
    if file and not year:
        answer = compare_structure(file, decimal=decimal, **asked)
    elif year and not file:
        with open_ledger(db) as ledger:
            answer = ledger.structure(year, **asked)
    else:
        raise InvalidQuestion("Give either a file or {option}.", option=Option("year"))
    output(answer, as_json=as_json, as_csv=as_csv, details=False)


@app.command(rich_help_panel=ASK)
def reference_networks(
    file: Table, decimal: DecimalMark = None, as_json: Json = False, as_csv: Csv = False
) -> None:
    """Efficiency from each operator's costs and those of its reference network (§ 22 ARegV)."""
    answer = compare_reference_networks(file, decimal=decimal, language=language())
    output(answer, as_json=as_json, as_csv=as_csv, details=False)
