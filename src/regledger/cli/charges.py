"""Network charges."""

import json
import sys
from typing import Annotated, Any, Literal

import typer

from regledger import InvalidQuestion, Ledger, answers
from regledger.cli.common import (
    Db,
    Details,
    Json,
    NetworkId,
    Year,
    app,
    open_ledger,
    question,
    show,
)
from regledger.cli.options import (
    RECORD,
    Columns,
    Day,
    DecimalMark,
    DryRun,
    Marks,
    Pooling,
    Sheets,
    SkipRows,
    Unit,
    Zone,
)
from regledger.cli.records import conclude, draft, record_one, typed_number
from regledger.cli.speech import help_text, language, option, tell
from regledger.events.base import POOL
from regledger.events.envelope import Submitted
from regledger.words import Option, Sentence, Text

_ELECTRICITY = help_text("Only for electricity")


def _numeric(text: Text, panel: str | None = None) -> Any:
    return option(text, metavar="NUMBER", rich_help_panel=panel)


@question
def price_sheet(
    ledger: Ledger,
    network: NetworkId,
    year: Year,
    bo4e: Annotated[
        bool,
        option("Print BO4E, for billing systems.", "--bo4e"),
    ] = False,
    details: Details = False,
    **when: Any,
) -> answers.PriceSheet:
    """The published prices: the final sheet, else the provisional one."""
    answer = ledger.price_sheet(network, year, **when)
    if bo4e:
        from regledger.reports.bo4e import price_sheets

        text = json.dumps(price_sheets(answer), ensure_ascii=False, indent=2)
        sys.stdout.buffer.write(text.encode() + b"\n")
        print(*answer.notes, sep="\n", file=sys.stderr)
        raise typer.Exit
    return answer


@question
def charges(
    ledger: Ledger,
    network: NetworkId,
    year: Year,
    level: Annotated[
        str | None,
        option(
            "Adds one customer, without recording. SLP has no load metering. Gas has SLP and RLM."
        ),
    ] = None,
    peak: Annotated[str | None, _numeric(Text("In kW."))] = None,
    energy: Annotated[str | None, _numeric(Text("In kWh."))] = None,
    load: Annotated[
        list[str] | None,
        option("Instead of both.", metavar="FILE"),
    ] = None,
    unit: Unit = None,
    marks: Marks = None,
    pooling: Pooling = None,
    time_zone: Zone = None,
    sheet: Sheets = None,
    column: Columns = None,
    skip_rows: SkipRows = None,
    decimal: DecimalMark = None,
    high_load_peak: Annotated[
        str | None,
        _numeric(Text("kW within the windows of high load."), _ELECTRICITY),
    ] = None,
    agreed_charge: Annotated[
        str | None, _numeric(Text("Euros, for intensive use."), _ELECTRICITY)
    ] = None,
    singular_costs: Annotated[
        str | None,
        _numeric(Text("Euros, for singly used assets."), _ELECTRICITY),
    ] = None,
    loss_share: Annotated[
        str | None,
        _numeric(Text("Of a store: the fraction not fed back."), _ELECTRICITY),
    ] = None,
    least_drop: Annotated[
        str | None, _numeric(Text("kW that atypical use must shift."), _ELECTRICITY)
    ] = None,
    least_drop_share: Annotated[
        str | None, _numeric(Text("The same as a part of the peak."), _ELECTRICITY)
    ] = None,
    high_energy: Annotated[
        str | None, _numeric(Text("kWh in the high band of module 3."), _ELECTRICITY)
    ] = None,
    low_energy: Annotated[str | None, _numeric(Text("kWh in its low band."), _ELECTRICITY)] = None,
    tariff: Annotated[
        str | None,
        option(
            "The label of a position of the sheet.", metavar="NAME", rich_help_panel=_ELECTRICITY
        ),
    ] = None,
    **when: Any,
) -> answers.Charges:
    """What single customers pay, for electricity with the individual charges of § 19 StromNEV."""
    data: dict[str, Any] = {
        "peak": peak,
        "energy": energy,
        "high_load_peak": high_load_peak,
        "level": level,
        "agreed_charge": agreed_charge,
        "singular_costs": singular_costs,
        "loss_share": loss_share,
        "least_drop": least_drop,
        "least_drop_share": least_drop_share,
        "high_energy": high_energy,
        "low_energy": low_energy,
    }
    data = {name: typed_number(value, decimal) for name, value in data.items() if value is not None}
    data |= {"position": tariff} if tariff else {}
    notes: list[Sentence] = []
    label = Text("This customer").to(language())
    if load:
        options: Any = {"level": level, "unit": unit, "marks": marks, "pooling": pooling}
        options |= {"time_zone": time_zone, "sheet": sheet, "column": column, "forget": True}
        options |= {"skip_rows": skip_rows, "decimal": decimal}
        found = ledger.read_file(load, "load", network=network, year=year, label=label, **options)
        content: Any = found.events[0].content
        data, notes = content["data"] | data, found.notes
    if data:
        if not level:
            raise InvalidQuestion(
                "Say which level the customer draws from, with {option}.", option=Option("level")
            )
        data |= {"year": year, "label": label}
        customer = draft(network, "withdrawal_reported", when["as_of"], **data)
        when["assume"] = [*(when["assume"] or ()), customer]
    answer = ledger.charges(network, year, **when)
    return answer.model_copy(update={"notes": [*notes, *answer.notes]})


@app.command(rich_help_panel=RECORD)
def publish(
    network: NetworkId,
    year: Year,
    status: Annotated[Literal["provisional", "final"], typer.Argument(metavar="provisional|final")],
    valid_from: Annotated[
        str | None,
        option("The first day of validity. Default: 1 January.", metavar="DATE"),
    ] = None,
    base_price: Annotated[
        str | None,
        _numeric(Text("€ a year, instead of the forecast's."), _ELECTRICITY),
    ] = None,
    occurred_on: Day = None,
    dry_run: DryRun = False,
    db: Db = None,
    as_json: Json = False,
) -> None:
    """Record the prices of `tariffs` as the year's published sheet."""
    data = {"valid_from": valid_from, "base_price": base_price and typed_number(base_price)}
    event = draft(network, "price_sheet_published", occurred_on, year=year, status=status, **data)
    if dry_run:
        record_one(db, event, dry_run, as_json)
        return
    with open_ledger(db) as ledger:
        preview = ledger.preview(event)
        for sheet in preview.price_sheets if not as_json else ():
            show(sheet.model_copy(update={"assumed": 0}))
        for warning in preview.warnings:
            tell(warning, is_fault=True)
        content: Any = event.content
        shown = Submitted("", content | {"data": preview.worked_out[0]})
        conclude(ledger.record(shown), as_json)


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
    event = draft(POOL, "transmission_data_exchanged", occurred_on, year=year, operator=network)
    record_one(db, event, dry_run, as_json)
