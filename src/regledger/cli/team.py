"""Releases under four eyes, moves between ledgers, and webhooks."""

from typing import Annotated

import typer
from pydantic import BaseModel

from regledger import InvalidQuestion, PositionConflict
from regledger.cli.common import Db, Json, NetworkId, app, open_ledger, print_json, show
from regledger.cli.options import DryRun
from regledger.cli.records import conclude
from regledger.cli.service import read_settings
from regledger.cli.speech import help_text, option, tell
from regledger.files.documents import writing
from regledger.words import plural

TEAM = help_text("Clients and colleagues")
batch = typer.Typer(
    help=help_text("Look at the batches that wait for a second person, and release them."),
    no_args_is_help=True,
)
webhook = typer.Typer(help=help_text("Tell other systems what has changed."), no_args_is_help=True)
app.add_typer(batch, name="batch", rich_help_panel=TEAM)
app.add_typer(webhook, name="webhook", rich_help_panel=TEAM)

File = Annotated[str, typer.Argument(metavar="FILE")]
Name = Annotated[str, typer.Argument(metavar="NAME")]
Number = Annotated[int, typer.Argument(metavar="NUMBER")]


def _print(answer: BaseModel, as_json: bool) -> None:
    (print_json if as_json else show)(answer)


@app.command(rich_help_panel=TEAM)
def move_out(network: NetworkId, file: File, db: Db = None) -> None:
    """Write a network with its whole history to one file, for another ledger."""
    with open_ledger(db) as ledger:
        content = ledger.move_out(network)
    with writing(file, content.format) as out:
        out.write(content.model_dump_json(indent=1).encode() + b"\n")
    own = sum(event.stream in content.networks for event in content.events)
    tell(
        "Wrote {file}: {events} of {networks}. The network stays in this ledger too.",
        file=file,
        events=plural("{count:,} event", "{count:,} events", own),
        networks=", ".join(content.networks),
    )
    for note in content.notes:
        tell("Note: {note}", note=note)


@app.command(rich_help_panel=TEAM)
def move_in(
    file: File,
    rename: Annotated[
        list[str] | None,
        option("Give a network another id. May be repeated.", metavar="FOUND=MEANT"),
    ] = None,
    accept_changes: Annotated[
        bool,
        option("Take it in although the public figures differ.", "--accept-changes"),
    ] = False,
    dry_run: DryRun = False,
    db: Db = None,
    as_json: Json = False,
) -> None:
    """Take in a network from another ledger, whole or not at all."""
    ids = dict(each.partition("=")[::2] for each in rename or ())
    with open_ledger(db) as ledger:
        try:
            done = ledger.move_in(file, rename=ids, accept_changes=accept_changes, dry_run=dry_run)
        except InvalidQuestion:
            # Show what would move. Any other refusal comes again here.
            _print(ledger.move_in(file, rename=ids, dry_run=True), as_json)
            raise
    _print(done, as_json)


@batch.command("list")
def list_batches(
    network: Annotated[str | None, typer.Option(metavar="ID")] = None,
    decided: Annotated[bool, option("Also the released and rejected ones.", "--all")] = False,
    db: Db = None,
    as_json: Json = False,
) -> None:
    """List the batches that wait."""
    with open_ledger(db) as ledger:
        _print(ledger.batches.all(network, decided=decided), as_json)


@batch.command("show")
def show_batch(number: Number, db: Db = None, as_json: Json = False) -> None:
    """Show a batch's events, and what they would do to today's figures."""
    with open_ledger(db) as ledger:
        _print(ledger.batches.get(number), as_json)


@batch.command()
def release(
    number: Number,
    position: Annotated[
        int | None,
        option("That of the effect which you have seen, if it has changed.", metavar="N"),
    ] = None,
    db: Db = None,
    as_json: Json = False,
) -> None:
    """Record another person's batch."""
    with open_ledger(db) as ledger:
        try:
            conclude(ledger.batches.release(number, position=position), as_json)
        except PositionConflict:
            _print(ledger.batches.get(number), as_json)
            raise


@batch.command()
def reject(
    number: Number, reason: Annotated[str, typer.Option(metavar="TEXT")], db: Db = None
) -> None:
    """Reject a batch, or withdraw your own."""
    with open_ledger(db) as ledger:
        ledger.batches.reject(number, reason)
    tell("Batch {number} is rejected. Nothing was recorded.", number=number)


@webhook.command("add")
def subscribe(
    name: Name,
    url: Annotated[str, typer.Argument(metavar="URL")],
    network: Annotated[
        list[str] | None,
        option("Only this network. May be repeated.", metavar="ID"),
    ] = None,
    topic: Annotated[
        list[str] | None,
        option("Only this topic, such as `cap.changed`. May be repeated.", metavar="NAME"),
    ] = None,
    db: Db = None,
    as_json: Json = False,
) -> None:
    """Subscribe an address, and show the key of its signatures this once."""
    hosts = read_settings().allowed_webhook_hosts
    with open_ledger(db) as ledger:
        made = ledger.webhooks.subscribe(
            name, url, allowed_hosts=hosts, networks=network or (), topics=topic or ()
        )
    if as_json:
        print_json(made)
    else:
        tell("The key of {name}. It is not shown again:\n{key}", name=made.name, key=made.secret)


@webhook.command("list")
def list_subscriptions(db: Db = None, as_json: Json = False) -> None:
    """List the subscriptions, and how their messages fare."""
    with open_ledger(db) as ledger:
        _print(ledger.webhooks.all(), as_json)


@webhook.command("remove")
def unsubscribe(name: Name, db: Db = None) -> None:
    """End a subscription."""
    with open_ledger(db) as ledger:
        ledger.webhooks.unsubscribe(name)
    tell("The subscription {name} has ended.", name=name)
