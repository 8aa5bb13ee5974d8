"""The questions."""

import inspect
import sys
from typing import Annotated, Any

import typer

from regledger import Ledger, answers
from regledger.cli.common import Details, NetworkId, Year, add_command, question, time_option
from regledger.ledger.queries import own_parameters
from regledger.questions import QUESTIONS
from regledger.questions.question import Question

_ARGUMENTS = {"network": "The network's id."}
_DETAILS = inspect.Parameter(
    "details", inspect.Parameter.KEYWORD_ONLY, default=False, annotation=Details
)


def _offer(declared: Question[Any]) -> None:
    def annotated(parameter: inspect.Parameter) -> inspect.Parameter:
        name, is_flag = parameter.name, parameter.annotation is bool
        how: Any = typer.Argument(metavar=name.upper(), help=_ARGUMENTS.get(name))
        if parameter.kind is parameter.KEYWORD_ONLY:
            flag, metavar = f"--{name.replace('_', '-')}", None if is_flag else name.upper()
            how = typer.Option(flag, metavar=metavar, help=declared.options.get(name))
        return parameter.replace(annotation=Annotated[parameter.annotation, how])

    def ask(ledger: Ledger, details: bool, **arguments: Any) -> Any:
        return getattr(ledger, declared.name)(**arguments)

    own = [*map(annotated, own_parameters(declared)), _DETAILS]
    add_command(declared.name, inspect.getdoc(getattr(Ledger, declared.name)), own, ask)


for _each in QUESTIONS:
    # `charges` also takes a customer on the command line.
    if not _each.asked_by and _each.name != "charges":
        _offer(_each)


@question
def explain(
    ledger: Ledger,
    network: Annotated[str, typer.Argument(metavar="NETWORK", help="A network, or tso-pool.")],
    figure: Annotated[
        str, typer.Argument(metavar="FIGURE", help="Such as cap, balance, annuity or total.")
    ],
    year: Year,
    of: Annotated[
        str | None, typer.Option(help="Which one: an item, an account year or an operator.")
    ] = None,
    depth: Annotated[int | None, typer.Option(min=0, help="Show only so many levels.")] = None,
    everything: Annotated[
        bool, typer.Option("--all", help="Follow figures into other years. JSON always does.")
    ] = False,
    as_json: bool = False,
    **when: Any,
) -> answers.Explanation:
    """Any figure as a tree, down to the provisions and the events."""
    follow = everything or as_json or depth is not None
    return ledger.explain(network, figure, year, of=of, depth=depth, follow=follow, **when)


@question
def changes(
    ledger: Ledger,
    network: NetworkId,
    from_as_of: Annotated[
        str | None, time_option("DATE", "Start where things stood then.", "--from-as-of", "--since")
    ] = None,
    from_known_at: Annotated[
        str | None, time_option("TIME", "Start from what the ledger said then.")
    ] = None,
    from_position: Annotated[int | None, time_option("N", "Start from this position.")] = None,
    year: Annotated[int | None, typer.Option(help="Only the figures of this year.")] = None,
    **when: Any,
) -> answers.Changes:
    """Which event moved which cap, balance or annuity, and by how much."""
    return ledger.changes(
        network,
        from_as_of=from_as_of,
        from_known_at=from_known_at,
        from_position=from_position,
        year=year,
        **when,
    )


@question
def networks(
    ledger: Ledger,
    year: Annotated[
        int | None, typer.Option(help="Default: of --as-of, or the last event.")
    ] = None,
    **when: Any,
) -> answers.Networks:
    """All networks with a year's cap and balance."""
    return ledger.networks(year, **when)


@question
def events(
    ledger: Ledger,
    stream: Annotated[
        str | None, typer.Argument(metavar="[STREAM]", help="A network, public or tso-pool.")
    ] = None,
    event_type: Annotated[str | None, typer.Option("--type", help="Only this type.")] = None,
    after: Annotated[int, typer.Option(metavar="N", help="Begin after this position.")] = 0,
    limit: Annotated[int | None, typer.Option(metavar="N", help="At most so many.")] = None,
    **when: Any,
) -> answers.Events:
    """The recorded events, with corrections marked."""
    return ledger.events(stream, type=event_type, after=after, limit=limit, **when)


@question
def deadlines(
    ledger: Ledger,
    network: Annotated[str | None, typer.Argument(metavar="[NETWORK]")] = None,
    year: Annotated[
        int | None, typer.Option(help="A calendar year. Default: the next twelve months.")
    ] = None,
    ical: Annotated[bool, typer.Option("--ical", help="Print an iCalendar file.")] = False,
    **when: Any,
) -> answers.Deadlines:
    """The applications, notices and instalments that fall due, and what they still lack."""
    answer = ledger.deadlines(network, year=year, **when)
    if ical:
        from regledger.reports import calendar, model

        sys.stdout.buffer.write(calendar.icalendar(answer, model.Words(when["language"])))
        raise typer.Exit
    return answer
