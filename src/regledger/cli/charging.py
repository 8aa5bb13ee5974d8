"""Network charges for electricity."""

from typing import Annotated, Any, Literal

import typer

from regledger import InvalidQuestion, Ledger, answers, clock
from regledger.cli.common import Db, Details, Json, NetworkId, Year, app, open_ledger, question
from regledger.cli.filing import (
    RECORD,
    Day,
    DecimalMark,
    DryRun,
    Network,
    Table,
    conclude,
    imports,
    submit,
)
from regledger.events.base import POOL

ForYear = Annotated[int, typer.Option(metavar="YEAR")]
Level = Annotated[str, typer.Option(help="HoeS, HoeS/HS, HS, HS/MS, MS, MS/NS or NS.")]
LoadFiles = Annotated[list[str], typer.Argument(metavar="FILE...", help="Quarter-hour load.")]
Unit = Annotated[
    Literal["kW", "MW", "kWh", "MWh"] | None, typer.Option(help="If no heading has it.")
]
Marks = Annotated[Literal["start", "end"] | None, typer.Option(help="Which edge the times mark.")]
Pooling = Annotated[
    Literal["netted", "same-direction"] | None,
    typer.Option(help="How several points add up (§ 17 Abs. 2a)."),
]


def _number(text: str) -> Any:
    return typer.Option(metavar="NUMBER", help=text)


@question
def tariffs(
    ledger: Ledger, network: NetworkId, year: Year, details: Details = False, **when: Any
) -> answers.Tariffs:
    """The prices that the cap gives, with their check. For tso-pool, the uniform charges."""
    return ledger.tariffs(network, year, **when)


@question
def price_sheet(ledger: Ledger, network: NetworkId, year: Year, **when: Any) -> answers.PriceSheet:
    """The published prices: the final sheet, else the provisional one."""
    return ledger.price_sheet(network, year, **when)


@question
def charges(
    ledger: Ledger,
    network: NetworkId,
    year: Year,
    level: Annotated[
        str | None, typer.Option(help="With it, for one customer, unrecorded.")
    ] = None,
    peak: Annotated[str | None, _number("In kW.")] = None,
    energy: Annotated[str | None, _number("In kWh.")] = None,
    load: Annotated[list[str] | None, typer.Option(metavar="FILE", help="Instead of both.")] = None,
    unit: Unit = None,
    marks: Marks = None,
    pooling: Pooling = None,
    high_load_peak: Annotated[str | None, _number("kW within the windows of high load.")] = None,
    agreed_charge: Annotated[str | None, _number("Euros, for intensive use.")] = None,
    singular_costs: Annotated[str | None, _number("Euros, for singly used assets.")] = None,
    loss_share: Annotated[str | None, _number("Of a store: the fraction not fed back.")] = None,
    **when: Any,
) -> answers.Charges:
    """What single customers pay, with the individual charges of § 19 StromNEV."""
    data: dict[str, Any] = {
        "peak": peak,
        "energy": energy,
        "high_load_peak": high_load_peak,
        "level": level,
    }
    data |= {
        "agreed_charge": agreed_charge,
        "singular_costs": singular_costs,
        "loss_share": loss_share,
    }
    data = {name: value for name, value in data.items() if value is not None}
    notes: list[str] = []
    if load:
        options: Any = {"level": level, "unit": unit, "marks": marks, "pooling": pooling}
        found = ledger.read_file(
            load, "load", network=network, year=year, label="This customer", **options
        )
        content: Any = found.events[0].content
        data, notes = content["data"] | data, found.notes
    if data:
        if not level:
            raise InvalidQuestion("Say which level the customer draws from, with --level.")
        customer = _draft(
            network, "withdrawal_reported", when["as_of"], year=year, label="This customer"
        )
        when["assume"] = [*(when["assume"] or ()), customer | {"data": customer["data"] | data}]
    answer = ledger.charges(network, year, **when)
    return answer.model_copy(update={"notes": [*notes, *answer.notes]})


@question
def avoided_charges(
    ledger: Ledger, network: NetworkId, year: Year, **when: Any
) -> answers.AvoidedCharges:
    """The charges that decentralised generation avoids (§ 18 StromNEV), by plant."""
    return ledger.avoided_charges(network, year, **when)


def _draft(stream: str, event_type: str, day: str | None, **data: Any) -> dict[str, Any]:
    return {"stream": stream, "type": event_type, "occurred_on": day or clock.today(), "data": data}


def _record(db: str | None, draft: dict[str, Any], dry_run: bool, as_json: bool) -> None:
    with open_ledger(db) as ledger:
        conclude((ledger.preview if dry_run else ledger.record)(draft), as_json)


@app.command(rich_help_panel=RECORD)
def publish(
    network: NetworkId,
    year: Year,
    status: Annotated[Literal["provisional", "final"], typer.Argument(metavar="provisional|final")],
    occurred_on: Day = None,
    dry_run: DryRun = False,
    db: Db = None,
    as_json: Json = False,
) -> None:
    """Record the prices of `tariffs` as the year's published sheet."""
    _record(
        db,
        _draft(network, "price_sheet_published", occurred_on, year=year, status=status),
        dry_run,
        as_json,
    )


@app.command(rich_help_panel=RECORD)
def exchange(
    network: NetworkId,
    year: Year,
    occurred_on: Day = None,
    dry_run: DryRun = False,
    db: Db = None,
    as_json: Json = False,
) -> None:
    """Hand a transmission operator's costs and forecast to the others (§ 14d StromNEV)."""
    _record(
        db,
        _draft(POOL, "transmission_data_exchanged", occurred_on, year=year, operator=network),
        dry_run,
        as_json,
    )


def _by_level(kind: str, text: str) -> None:
    @imports.command(kind, help=text)
    def command(
        file: Table,
        network: Network,
        year: ForYear,
        occurred_on: Day = None,
        decimal: DecimalMark = None,
        dry_run: DryRun = False,
        db: Db = None,
        as_json: Json = False,
    ) -> None:
        submit(
            db,
            file,
            kind,
            dry_run,
            as_json,
            network=network,
            year=year,
            occurred_on=occurred_on,
            decimal=decimal,
        )


_by_level("forecast", "Cost centres and the sales forecast, one level to a row.")
_by_level("sales", "Actual volumes, one level to a row.")


@imports.command("load")
def withdrawal(
    files: LoadFiles,
    network: Network,
    level: Level,
    label: Annotated[
        str | None, typer.Option(help="The customer. Default: the file's name.")
    ] = None,
    year: Annotated[int | None, typer.Option(help="Default: that of the load.")] = None,
    unit: Unit = None,
    marks: Marks = None,
    pooling: Pooling = None,
    decimal: DecimalMark = None,
    dry_run: DryRun = False,
    db: Db = None,
    as_json: Json = False,
) -> None:
    """A customer's peak and energy, from the load of its withdrawal points."""
    options: Any = {
        "level": level,
        "label": label,
        "year": year,
        "unit": unit,
        "marks": marks,
        "pooling": pooling,
    }
    submit(db, files, "load", dry_run, as_json, network=network, decimal=decimal, **options)


@imports.command()
def joint_load(
    files: LoadFiles,
    level: Level,
    year: ForYear,
    unit: Unit = None,
    marks: Marks = None,
    decimal: DecimalMark = None,
    dry_run: DryRun = False,
    db: Db = None,
    as_json: Json = False,
) -> None:
    """The joint coincident peak, from the transmission operators' load series."""
    submit(
        db,
        files,
        "joint-load",
        dry_run,
        as_json,
        level=level,
        year=year,
        unit=unit,
        marks=marks,
        decimal=decimal,
    )
