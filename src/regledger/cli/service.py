"""The service, its tokens, and its scheduled work."""

from datetime import date
from typing import TYPE_CHECKING, Annotated, Any

import typer
from pydantic import ValidationError

from regledger import InvalidQuestion, Ledger, answers
from regledger.cli.common import Db, Json, Year, app, open_ledger, own_name, print_json, show
from regledger.cli.speech import help_text, operand, option, tell
from regledger.ledger.access import Role
from regledger.words import Option, Text, in_context, listed, reworded, say, worded

if TYPE_CHECKING:
    from regledger.service.settings import Settings

_ROLES = {
    "reader": in_context("right", "reader"),
    "writer": in_context("right", "writer"),
    "admin": in_context("right", "admin"),
    "monitor": in_context("right", "monitor"),
}
_DAYS = (
    Text("created {day}"),
    Text("last used {day}"),
    Text("valid until {day}"),
    Text("revoked {day}"),
)
SERVE = help_text("Serve")
token = typer.Typer(
    help=help_text("Create, list and revoke access tokens."),
    no_args_is_help=True,
)
app.add_typer(token, name="token", rich_help_panel=SERVE)

TokenName = Annotated[
    str,
    operand("It stands in the log as the actor.", metavar="NAME"),
]


def read_settings(**given: Any) -> "Settings":
    from pydantic_settings import SettingsError

    from regledger.service.settings import Settings

    try:
        return Settings(**given)
    except SettingsError:
        raise InvalidQuestion("{setting} is not JSON.", setting="REGLEDGER_OIDC_GROUPS") from None
    except ValidationError as error:
        from regledger.cli.german import translated

        causes = (
            reworded(
                f"{e['loc'][0]}: {e['msg']}",
                f"`REGLEDGER_{str(e['loc'][0]).upper()}`: {translated(e['msg']).rstrip('.')}",
            )
            for e in error.errors()
        )
        raise InvalidQuestion(
            "A setting is wrong. {causes}.", causes=listed(causes, "; ")
        ) from None


@app.command(rich_help_panel=SERVE)
def serve(
    host: Annotated[
        str | None,
        option("Default: 127.0.0.1, this machine only."),
    ] = None,
    port: Annotated[int | None, option("Default: 8000.")] = None,
    db: Db = None,
) -> None:
    """Run the pages, the API and the roll-forward. It creates the ledger if there is none."""
    from regledger.service.app import serve
    from regledger.service.guard import INVITATION_MINUTES

    given = {
        name: value for name, value in {"host": host, "port": port}.items() if value is not None
    }
    settings = read_settings(**given)

    def announce(url: str, link: str | None) -> None:
        flag = f" {worded('en', Option('db', str(ledger)))}" if db else ""
        tell(
            "regledger serves {ledger} at {url}\n"
            "  Get a token:  {create}\n"
            "  Sign in:      {url}\n"
            "  Or call:      {call}\n"
            "  API docs:     {url}/docs",
            ledger=str(ledger),
            url=url,
            create=f"{own_name()} token create NAME --role admin{flag}",
            call=f"curl -H 'Authorization: Bearer TOKEN' {url}/v1/networks",
        )
        if link:
            tell(
                "\nThis ledger has no token yet. This link signs you in, once and within "
                "{minutes} minutes:\n  {link}",
                minutes=INVITATION_MINUTES,
                link=link,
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
    year: Year,
    reason: Annotated[
        str,
        option("Why. It is kept in the log."),
    ],
    position: Annotated[
        int | None,
        option("The last event recorded before the year began."),
    ] = None,
    network: Annotated[str | None, option("Only this one.", metavar="ID")] = None,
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
        list[str] | None,
        option("Only this network. May be repeated.", metavar="ID"),
    ] = None,
    expires: Annotated[
        str | None,
        option("It works up to and including this day.", metavar="DATE"),
    ] = None,
    types: Annotated[
        list[str] | None,
        option("It records only this type of event. May be repeated.", "--type", metavar="NAME"),
    ] = None,
    db: Db = None,
    as_json: Json = False,
) -> None:
    """Create a token, and show it this once."""
    with open_ledger(db) as ledger:
        created = ledger.tokens.create(
            name, role, network or (), expires_on=expires, types=types or ()
        )
    if as_json:
        print_json(created)
    else:
        tell(
            "The token of {name}. It is not shown again:\n{token}",
            name=created.name,
            token=created.token,
        )


@token.command("list")
def list_tokens(db: Db = None, as_json: Json = False) -> None:
    """List the tokens and their rights."""
    with open_ledger(db) as ledger:
        found = ledger.tokens.all()
    if as_json:
        print_json(found)
        return
    for each in found.tokens:
        days = each.created_at, each.last_used_at, each.expires_on, each.revoked_at
        dated = (
            text.given(day=date.fromisoformat(str(day)[:10]))
            for text, day in zip(_DAYS, days, strict=True)
            if day
        )
        types = say(", only {types}", types=listed(each.types, spec="name")) if each.types else ""
        tell(
            "{name}: {role} for {scope}{types}; {days}",
            name=each.name,
            role=_ROLES[each.role],
            scope=", ".join(each.networks) or Text("all networks"),
            types=types,
            days=listed(dated),
        )


@token.command()
def revoke(name: TokenName, db: Db = None) -> None:
    """Revoke a token. It stops working at once, in every process."""
    with open_ledger(db) as ledger:
        ledger.tokens.revoke(name)
    tell("The token of {name} is revoked.", name=name)
