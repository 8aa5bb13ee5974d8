"""The service, its tokens, and its scheduled work."""

from typing import Annotated

import typer
from pydantic import ValidationError

from regledger import InvalidQuestion, Ledger, answers
from regledger.cli.common import Db, Json, app, open_ledger, own_name, print_json, show
from regledger.ledger.access import Role

SERVE = "Serve"
token = typer.Typer(help="Create, list and revoke access tokens.", no_args_is_help=True)
app.add_typer(token, name="token", rich_help_panel=SERVE)

TokenName = Annotated[
    str, typer.Argument(metavar="NAME", help="It stands in the log as the actor.")
]


@app.command(rich_help_panel=SERVE)
def serve(
    host: Annotated[str | None, typer.Option(help="Default: 127.0.0.1, this machine only.")] = None,
    port: Annotated[int | None, typer.Option(help="Default: 8000.")] = None,
    db: Db = None,
) -> None:
    """Run the pages, the API and the roll-forward. It creates the ledger if there is none."""
    from regledger.service.app import serve
    from regledger.service.settings import Settings

    given = {
        name: value for name, value in {"host": host, "port": port}.items() if value is not None
    }
    try:
        settings = Settings(**given)  # type: ignore[arg-type]
    except ValidationError as error:
        causes = (f"{e['loc'][0]}: {e['msg']}" for e in error.errors())
        raise InvalidQuestion(f"A setting is wrong. {'; '.join(causes)}.") from None

    def announce(url: str) -> None:
        option = f" --db {ledger}" if db else ""
        print(
            f"regledger serves {ledger} at {url}",
            f"  Get a token:  {own_name()} token create NAME --role admin{option}",
            f"  Sign in:      {url}",
            f"  Or call:      curl -H 'Authorization: Bearer TOKEN' {url}/v1/networks",
            f"  API docs:     {url}/docs",
            sep="\n",
            flush=True,
        )

    with Ledger(db) if Ledger.exists(db) else Ledger.init(db) as ledger:
        serve(ledger, settings, announce)


@app.command(rich_help_panel=SERVE)
def roll_forward(db: Db = None, as_json: Json = False) -> None:
    """Fix the cap of each year that has begun, as the service does by itself."""
    with open_ledger(db) as ledger:
        _report(ledger.roll_forward(), as_json)


@app.command(rich_help_panel=SERVE)
def fix_year(
    year: Annotated[int, typer.Argument(metavar="YEAR")],
    reason: Annotated[str, typer.Option(help="Why. It is kept in the log.")],
    position: Annotated[
        int | None, typer.Option(help="The last event recorded before the year began.")
    ] = None,
    network: Annotated[str | None, typer.Option(metavar="ID", help="Only this one.")] = None,
    db: Db = None,
    as_json: Json = False,
) -> None:
    """Supersede a year's roll-forward after a wrong clock, or withdraw one that came too early."""
    with open_ledger(db) as ledger:
        _report(ledger.fix_year(year, reason=reason, position=position, network=network), as_json)


def _report(result: answers.RollForward, as_json: bool) -> None:
    (print_json if as_json else show)(result)
    if any(year.status == "failed" for year in result.years):
        raise typer.Exit(1)


@token.command()
def create(
    name: TokenName,
    role: Annotated[Role, typer.Option()],
    network: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="Only this network. May be repeated.")
    ] = None,
    db: Db = None,
    as_json: Json = False,
) -> None:
    """Create a token, and show it this once."""
    with open_ledger(db) as ledger:
        created = ledger.tokens.create(name, role, network or ())
    if as_json:
        print_json(created)
    else:
        print(f"The token of {created.name}. It is not shown again:\n{created.token}")


@token.command("list")
def list_tokens(db: Db = None, as_json: Json = False) -> None:
    """List the tokens and their rights."""
    with open_ledger(db) as ledger:
        listed = ledger.tokens.all()
    if as_json:
        print_json(listed)
        return
    for each in listed.tokens:
        revoked = f", revoked {each.revoked_at[:10]}" if each.revoked_at else ""
        scope = ", ".join(each.networks) or "all networks"
        print(f"{each.name}: {each.role} for {scope}; created {each.created_at[:10]}{revoked}")


@token.command()
def revoke(name: TokenName, db: Db = None) -> None:
    """Revoke a token. It stops working at once, in every process."""
    with open_ledger(db) as ledger:
        ledger.tokens.revoke(name)
    print(f"The token of {name} is revoked.")
