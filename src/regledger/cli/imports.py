"""`import KIND`. Each function only declares its file and the options of its kind."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from regledger.cli import options
from regledger.cli.common import Db, Json, app, with_parameters
from regledger.cli.options import (
    RECORD,
    Day,
    DecimalMark,
    DryRun,
    Forget,
    Marks,
    Pooling,
    Table,
    Unit,
    Zone,
)
from regledger.cli.records import submit
from regledger.cli.speech import help_text, operand, option
from regledger.files.options import Basis, Mode, Status

imports = typer.Typer(
    help=help_text("Record a download or a list, as it was saved."),
    no_args_is_help=True,
)
app.add_typer(imports, name="import", rich_help_panel=RECORD)

Network = Annotated[str, typer.Option(metavar="ID")]
Anyway = Annotated[
    bool | None,
    option("Read MSCONS that is marked as a test, or lacks values.", "--read-anyway"),
]
ForYear = Annotated[int, typer.Option(metavar="YEAR")]
Level = Annotated[
    str,
    option("HoeS, HoeS/HS, HS, HS/MS, MS, MS/NS or NS."),
]
PartOfYear = Annotated[
    str | None,
    option("For a part of the year.", metavar="DATE"),
]
Base = Annotated[int | None, option("2020 for 2020 = 100.", metavar="YEAR")]
LoadFiles = Annotated[
    list[str],
    operand("Quarter-hour load, as a table or MSCONS.", metavar="FILE..."),
]


def _shared_options(
    *,
    sheet: options.Sheets = None,
    column: options.Columns = None,
    value: options.Values = None,
    fill_down: options.FillDown = None,
    skip_rows: options.SkipRows = None,
    read_rows: options.ReadRows = None,
    decimal: DecimalMark = None,
    dry_run: DryRun = False,
    db: Db = None,
    as_json: Json = False,
) -> None:
    """Declares the options that every import takes. Only its signature is used."""


def importer(declare: Callable[..., None]) -> None:
    """Makes the command `import KIND` from a function's name, parameters and docstring."""
    kind = declare.__name__.replace("_", "-")

    def command(file: Any, db: str | None, dry_run: bool, as_json: bool, **given: Any) -> None:
        submit(db, file, kind, dry_run, as_json, **given)

    parameters = [
        p for f in (declare, _shared_options) for p in inspect.signature(f).parameters.values()
    ]
    imports.command(kind, help=declare.__doc__)(with_parameters(command, parameters))


@importer
def price_index(file: Table, base: Base = None) -> None:
    """The consumer price index: Destatis table 61111-0001 or 61111-0002."""


@importer
def bond_yields(file: Table) -> None:
    """The Bundesbank's yield on domestic bonds, which gives the account's interest rates."""


@importer
def assets(
    file: Table,
    network: Network,
    mode: Annotated[
        Mode | None,
        option("Whether it replaces the years that it holds, or adds to them. Default: replace."),
    ] = None,
    owner: Annotated[
        str | None,
        option("A lessor, for rows that name none.", metavar="NAME"),
    ] = None,
    basis: Annotated[
        Basis | None,
        option("For rows that do not say."),
    ] = None,
    life: options.Lives = None,
    year: Annotated[
        int | None,
        option("Of acquisition, if no column has it.", metavar="YEAR"),
    ] = None,
    occurred_on: Day = None,
    forget: Forget = False,
) -> None:
    """An asset register: a plain list, or the regulator's cost form."""


@importer
def asset_index(
    file: Table,
    year: Annotated[
        int | None,
        option("The base year, if no factor is 1.", metavar="YEAR"),
    ] = None,
    base: Base = None,
) -> None:
    """The index series of § 6a StromNEV and GasNEV, or a decision's factors, one to a column."""


@importer
def forecast(
    file: Table, network: Network, year: ForYear, occurred_on: Day = None, forget: Forget = False
) -> None:
    """Cost centres and sales forecast, one level to a row. For gas, a list of customers."""


@importer
def sales(
    file: Table,
    network: Network,
    year: ForYear,
    first_day: PartOfYear = None,
    last_day: PartOfYear = None,
    occurred_on: Day = None,
    forget: Forget = False,
) -> None:
    """Actual volumes, one level to a row. For gas, a list of customers."""


@importer
def monthly_revenue(
    file: Table,
    network: Network,
    year: Annotated[int | None, option("If the table does not name it.", metavar="YEAR")] = None,
    occurred_on: Day = None,
    forget: Forget = False,
) -> None:
    """A year's revenue so far, with a row for each month."""


BooksOwner = Annotated[str | None, option("A lessor or service provider.", metavar="NAME")]


@importer
def trial_balance(
    file: Table,
    network: Network,
    year: ForYear,
    owner: BooksOwner = None,
    occurred_on: Day = None,
    forget: Forget = False,
) -> None:
    """The whole company's accounts at a year's end (Summen- und Saldenliste)."""


@importer
def account_mapping(
    file: Table,
    network: Network,
    year: ForYear,
    owner: BooksOwner = None,
    occurred_on: Day = None,
    forget: Forget = False,
) -> None:
    """Each account's position in the cost form, and its activity or allocation key."""


@importer
def discount_rates(file: Table) -> None:
    """The Bundesbank's seven-year mean rates (§ 253 HGB), with dates down and terms across."""


@importer
def logo(file: Annotated[str, typer.Argument(metavar="FILE")], network: Network) -> None:
    """The logo for a network's documents, as PNG or JPEG."""


@importer
def price_sheet(
    file: Table,
    network: Network,
    year: ForYear,
    status: Annotated[Status, option("Whether the sheet is provisional or final.")],
    first_day: Annotated[str | None, option("For a sheet within the year.", metavar="DATE")] = None,
    occurred_on: Day = None,
    forget: Forget = False,
) -> None:
    """A gas price sheet as printed, with a row for each step, zone, meter and fee."""


@importer
def load(
    file: LoadFiles,
    network: Network,
    level: Level,
    label: Annotated[
        str | None,
        option("The customer. Default: the file's name."),
    ] = None,
    year: Annotated[
        int | None,
        option("Default: that of the load."),
    ] = None,
    unit: Unit = None,
    marks: Marks = None,
    time_zone: Zone = None,
    read_anyway: Anyway = None,
    pooling: Pooling = None,
    occurred_on: Day = None,
    forget: Forget = False,
) -> None:
    """A customer's peak and energy, from the load of its withdrawal points."""


@importer
def joint_load(
    file: LoadFiles,
    level: Level,
    year: ForYear,
    unit: Unit = None,
    marks: Marks = None,
    time_zone: Zone = None,
    read_anyway: Anyway = None,
    occurred_on: Day = None,
) -> None:
    """The joint coincident peak, from the transmission operators' load series."""


@importer
def household_load(
    file: LoadFiles,
    network: Network,
    year: ForYear,
    unit: Unit = None,
    marks: Marks = None,
    time_zone: Zone = None,
    read_anyway: Anyway = None,
    occurred_on: Day = None,
) -> None:
    """A year of a household's load, such as H0, on which module 3 must be neutral."""
