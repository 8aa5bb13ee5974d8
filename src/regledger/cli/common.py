"""What all commands share: the ledger's location, the point in time, and the output."""

import inspect
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer
from pydantic import BaseModel

from regledger import Ledger, LedgerUnavailable, answers, words
from regledger.answers.base import Answer
from regledger.events.envelope import Submitted
from regledger.ledger.ledger import default_location

DEMO_FILE = "regledger-demo.db"
TIME = "Point in time"

app = typer.Typer(
    help="An event-sourced ledger for German electricity and gas network regulation. "
    "Begin with `regledger demo`.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode="rich",
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _inherit(context: typer.Context, location: str | None) -> str | None:
    """`--db` may stand before or after the command's name."""
    return location or context.find_root().params.get("db")


Db = Annotated[
    str | None,
    typer.Option(
        "--db",
        metavar="FILE|URL",
        callback=_inherit,
        help="The ledger. Default: REGLEDGER_DATABASE_URL, else regledger.db.",
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Csv = Annotated[bool, typer.Option("--csv", help="Print all tables for German Excel.")]
Language = Annotated[
    words.Language,
    typer.Option(envvar="REGLEDGER_LANGUAGE", help="The language of tables and notes."),
]
NetworkId = Annotated[str, typer.Argument(metavar="NETWORK", help="The network's id.")]
Year = Annotated[int, typer.Argument(metavar="YEAR")]
Details = Annotated[bool, typer.Option("--details", help="Show every line.")]


def time_option(metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, rich_help_panel=TIME)


AsOf = Annotated[str | None, time_option("DATE", "Use the events that occurred up to this day.")]
KnownAt = Annotated[
    str | None, time_option("TIME", "Use the events recorded up to this day or instant.")
]
Position = Annotated[int | None, time_option("N", "Use the events up to this position in the log.")]
Assume = Annotated[
    str | None, time_option("FILE", "What if? Lay these events over the ledger, unrecorded.")
]


def _shared_options(
    *,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    position: Position = None,
    assume: Assume = None,
    language: Language = "en",
    db: Db = None,
    as_json: Json = False,
    as_csv: Csv = False,
) -> None:
    """Lends its signature to every question."""


def question(ask: Callable[..., Answer]) -> Callable[..., Answer]:
    """Makes a command of `ask(ledger, ..., **when)`, with the shared options and output."""
    _, *own, _ = inspect.signature(ask).parameters.values()
    add_command(ask.__name__, ask.__doc__, own, ask)
    return ask


def add_command(
    name: str, text: str | None, own: list[inspect.Parameter], ask: Callable[..., Answer]
) -> None:
    shared = inspect.signature(_shared_options).parameters
    # A question may name a shared option to be told its value.
    unwanted = {"db", "as_json", "as_csv"} - {parameter.name for parameter in own}

    def command(**arguments: Any) -> None:
        with open_ledger(arguments["db"]) as ledger:
            arguments["assume"] = assumed(ledger, arguments["assume"])
            answer = ask(ledger, **{k: v for k, v in arguments.items() if k not in unwanted})
        output(
            answer,
            arguments["language"],
            as_json=arguments["as_json"],
            as_csv=arguments["as_csv"],
            # A statement of a single year shows every line.
            details=bool(
                arguments.get("details") or (name in ("caps", "account") and arguments["year"])
            ),
        )

    parameters = [*(p for p in own if p.name not in shared), *shared.values()]
    register = app.command(name.replace("_", "-"), help=text, rich_help_panel="Ask")
    register(with_parameters(command, parameters))


def with_parameters(
    command: Callable[..., None], parameters: list[inspect.Parameter]
) -> Callable[..., None]:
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
            raise LedgerUnavailable(f"{error} For the demo, add --db {DEMO_FILE}.") from None
        raise


def output(
    answer: BaseModel, language: words.Language, *, as_json: bool, as_csv: bool, details: bool
) -> None:
    if as_json:
        print_json(answer)
    elif as_csv:
        print_csv(answer, language)
    else:
        show(answer, language, details=details)


def print_json(answer: BaseModel) -> None:
    sys.stdout.buffer.write(answer.model_dump_json(indent=2).encode() + b"\n")


def print_csv(answer: BaseModel, language: words.Language) -> None:
    from regledger import reports
    from regledger.reports.csv_file import as_csv

    sys.stdout.buffer.write(as_csv(reports.report(answer, reports.model.Words(language))))


def show(answer: BaseModel, language: words.Language = "en", *, details: bool = False) -> None:
    # Loaded here, so that a program that asks for JSON does not wait for them.
    from regledger import reports
    from regledger.cli.terminal import Terminal

    w = reports.model.Words(language)
    if isinstance(answer, answers.Explanation):
        Terminal(w).explanation(answer)
    else:
        Terminal(w).report(reports.report(answer, w), details=details)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def own_name() -> str:
    """The command as the user typed it."""
    return os.environ.get("REGLEDGER_COMMAND") or "regledger"
