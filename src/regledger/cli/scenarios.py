"""`scenario save`, `list`, `show` and `drop`."""

from typing import Annotated

import typer

from regledger.cli.common import Db, Json, app, open_ledger, print_json, show
from regledger.cli.options import RECORD, DecimalMark
from regledger.cli.speech import help_text, tell
from regledger.words import Option, listed, plural, say

scenario = typer.Typer(
    help=help_text("Keep sets of assumed events under a name, apart from the real ones."),
    no_args_is_help=True,
)
app.add_typer(scenario, name="scenario", rich_help_panel=RECORD)

Name = Annotated[str, typer.Argument(metavar="NAME")]
Network = Annotated[str, typer.Option(metavar="ID")]


@scenario.command()
def save(
    name: Name,
    file: Annotated[str, typer.Argument(metavar="FILE")],
    network: Network,
    decimal: DecimalMark = None,
    db: Db = None,
    as_json: Json = False,
) -> None:
    """Save any file that `record` reads as the scenario's next version."""
    with open_ledger(db) as ledger:
        found = ledger.read_file(file, network=network, decimal=decimal)
        saved = ledger.scenarios.save(network, name, found)
    if as_json:
        print_json(saved)
        return
    done = say(
        "Saved {events} as version {version}. Nothing was recorded. Ask with {option}.",
        events=plural("{count:,} event", "{count:,} events", saved.size),
        version=saved.version,
        option=Option("scenario", name),
    )
    notes = (say("Note: {note}", note=n) for n in (*found.notes, *saved.overtaken))
    tell(listed([done, *notes], "\n"))


@scenario.command("list")
def list_scenarios(
    network: Annotated[str | None, typer.Option(metavar="ID")] = None,
    db: Db = None,
    as_json: Json = False,
) -> None:
    """List the scenarios."""
    with open_ledger(db) as ledger:
        (print_json if as_json else show)(ledger.scenarios.all(network))


@scenario.command("show")
def show_scenario(name: Name, network: Network, db: Db = None, as_json: Json = False) -> None:
    """A scenario's events, what has overtaken them, and its history."""
    with open_ledger(db) as ledger:
        (print_json if as_json else show)(ledger.scenarios.get(network, name))


@scenario.command()
def drop(name: Name, network: Network, db: Db = None, as_json: Json = False) -> None:
    """Take a scenario off the list. Its versions stay."""
    with open_ledger(db) as ledger:
        dropped = ledger.scenarios.drop(network, name)
    if as_json:
        print_json(dropped)
    else:
        tell("The scenario {name} is dropped.", name=name)
