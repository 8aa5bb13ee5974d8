"""What all commands share: the ledger's location, the point in time, and the output."""

import inspect
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer
from pydantic import BaseModel

from regledger import Ledger, LedgerUnavailable, answers
from regledger.answers.base import Answer
from regledger.answers.log import ControlTotals
from regledger.cli.speech import for_reader, help_text, language, operand, option
from regledger.events.envelope import Submitted
from regledger.ledger.ledger import default_location
from regledger.words import Option, Text, in_context

DEMO_FILE = "regledger-demo.db"
BEGIN = help_text(in_context("group of commands", "Begin"))
ASK = help_text("Ask")
TIME = help_text("Point in time")

app = typer.Typer(
    help=help_text(
        "An event-sourced ledger for German electricity and gas network regulation. "
        "Begin with `regledger demo`."
    ),
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode="rich",
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _inherit(context: typer.Context, location: str | None) -> str | None:
    """Falls back on the root's `--db`, so that it may stand before or after the command's name."""
    return location or context.find_root().params.get("db")


Db = Annotated[
    str | None,
    option(
        "The ledger. Default: REGLEDGER_DATABASE_URL, else regledger.db.",
        "--db",
        metavar="FILE|URL",
        callback=_inherit,
    ),
]
Json = Annotated[bool, option("Print one JSON object.", "--json")]
Csv = Annotated[
    bool,
    option("Print all tables for German Excel.", "--csv"),
]
NetworkId = Annotated[str, operand("The network's id.", metavar="NETWORK")]
Year = Annotated[int, typer.Argument(metavar="YEAR")]
Details = Annotated[bool, option("Show every line.", "--details")]


def time_option(metavar: str, text: Text, *flags: str) -> Any:
    return option(text, *flags, metavar=metavar, rich_help_panel=TIME)


AsOf = Annotated[
    str | None,
    time_option("DATE", Text("Use the events that occurred up to this day.")),
]
KnownAt = Annotated[
    str | None,
    time_option("TIME", Text("Use the events recorded up to this day or instant.")),
]
Position = Annotated[
    int | None,
    time_option("N", Text("Use the events up to this position in the log.")),
]
Assume = Annotated[
    str | None,
    time_option("FILE", Text("What if? Lay these events over the ledger, unrecorded.")),
]
Scenario = Annotated[
    str | None,
    time_option("NAME", Text("The same with a saved scenario.")),
]


def _shared_options(
    *,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    position: Position = None,
    assume: Assume = None,
    scenario: Scenario = None,
    db: Db = None,
    as_json: Json = False,
    as_csv: Csv = False,
) -> None:
    """Declares the options that every question takes. Only its signature is used."""


def question(ask: Callable[..., Answer]) -> Callable[..., Answer]:
    """Makes a command of `ask(ledger, ..., **when)`, with the shared options and output."""
    _, *own, _ = inspect.signature(ask).parameters.values()
    add_command(ask.__name__, ask.__doc__, own, ask)
    return ask


def add_command(
    name: str, text: str | None, own: list[inspect.Parameter], ask: Callable[..., Answer]
) -> None:
    shared = inspect.signature(_shared_options).parameters
    # These options are passed on to `ask` only if it has a parameter of that name.
    unwanted = {"db", "as_json", "as_csv"} - {parameter.name for parameter in own}

    def command(**arguments: Any) -> None:
        with open_ledger(arguments["db"]) as ledger:
            arguments["assume"] = assumed(ledger, arguments["assume"])
            arguments["language"] = language()
            answer = ask(ledger, **{k: v for k, v in arguments.items() if k not in unwanted})
        output(
            answer,
            as_json=arguments["as_json"],
            as_csv=arguments["as_csv"],
            # A statement of a single year shows every line.
            details=bool(
                arguments.get("details") or (name in ("caps", "account") and arguments["year"])
            ),
        )

    # A question's own parameter replaces the shared one, as `plan` does to take several scenarios.
    mine = {p.name: p for p in own if p.name not in unwanted | {"as_json"}}
    parameters = [*mine.values(), *(p for p in shared.values() if p.name not in mine)]
    register = app.command(name.replace("_", "-"), help=text, rich_help_panel=ASK)
    register(with_parameters(command, parameters))


def with_parameters(
    command: Callable[..., None], parameters: list[inspect.Parameter]
) -> Callable[..., None]:
    """Gives a function the signature from which Typer makes its arguments and options."""
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return command


def assumed(ledger: Ledger, file: str | None) -> list[Submitted] | None:
    return None if file is None else ledger.read_file(file).events


def open_ledger(location: str | None) -> Ledger:
    try:
        return Ledger(location)
    except LedgerUnavailable as error:
        if not Path(location or default_location()).exists() and Path(DEMO_FILE).exists():
            raise LedgerUnavailable(
                "{error} For the demo, add {option}.",
                error=error.message,
                option=Option("db", DEMO_FILE),
            ) from None
        raise


def output(answer: BaseModel, *, as_json: bool, as_csv: bool, details: bool) -> None:
    if as_json:
        print_json(answer)
    elif as_csv:
        print_csv(answer)
    else:
        show(answer, details=details)


def print_json(answer: BaseModel) -> None:
    sys.stdout.buffer.write(for_reader(answer).model_dump_json(indent=2).encode() + b"\n")


def print_csv(answer: BaseModel) -> None:
    from regledger import reports
    from regledger.reports.csv_file import as_csv

    report = reports.report(for_reader(answer), reports.model.Words(language()))
    sys.stdout.buffer.write(as_csv(report))


def show(answer: BaseModel, *, details: bool = False) -> None:
    # Loaded here, so that a program that asks for JSON does not wait for them.
    from regledger import reports
    from regledger.cli.terminal import Terminal

    answer, words = for_reader(answer), reports.model.Words(language())
    if isinstance(answer, answers.Explanation):
        Terminal(words).explanation(answer)
    else:
        Terminal(words).report(reports.report(answer, words), details=details)


def show_control(totals: ControlTotals) -> None:
    from regledger.cli.terminal import Terminal
    from regledger.reports import control, model

    words = model.Words(language())
    for table in control.tables(for_reader(totals), words):
        Terminal(words).table(table)
    print()


def own_name() -> str:
    """Returns the program's name as the user typed it, for commands that a message suggests."""
    return os.environ.get("REGLEDGER_COMMAND") or "regledger"
