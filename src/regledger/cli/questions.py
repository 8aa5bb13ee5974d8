"""The questions."""

import inspect
import sys
from typing import Annotated, Any

import typer

from regledger import Ledger, answers
from regledger.answers.calendar import State
from regledger.cli.common import Details, NetworkId, Year, add_command, question, time_option
from regledger.cli.records import typed_number
from regledger.cli.speech import help_text, operand, option
from regledger.ledger.queries import own_parameters
from regledger.questions import QUESTIONS
from regledger.questions.question import Question
from regledger.words import Text

_ARGUMENTS = {"network": help_text("The network's id.")}
_DETAILS = inspect.Parameter(
    "details", inspect.Parameter.KEYWORD_ONLY, default=False, annotation=Details
)


def _add_question_command(declared: Question[Any]) -> None:
    """Adds a declared question's command, with the parameters of its method."""

    def annotated(parameter: inspect.Parameter) -> inspect.Parameter:
        name, is_flag = parameter.name, parameter.annotation is bool
        how: Any = typer.Argument(metavar=name.upper(), help=_ARGUMENTS.get(name))
        if parameter.kind is parameter.KEYWORD_ONLY:
            flag, metavar = f"--{name.replace('_', '-')}", None if is_flag else name.upper()
            how = option(declared.options.get(name, ""), flag, metavar=metavar)
        return parameter.replace(annotation=Annotated[parameter.annotation, how])

    def ask(ledger: Ledger, details: bool, **arguments: Any) -> Any:
        return getattr(ledger, declared.name)(**arguments)

    own = [*map(annotated, own_parameters(declared)), _DETAILS]
    summary = inspect.getdoc(getattr(Ledger, declared.name)) or declared.title.en
    add_command(declared.name, summary, own, ask)


for _each in QUESTIONS:
    # `charges` and `price_sheet` are in `charges.py`, since their commands have options of their
    # own.
    if not _each.asked_by and _each.name not in ("charges", "price_sheet"):
        _add_question_command(_each)


@question
def explain(
    ledger: Ledger,
    network: Annotated[
        str,
        operand("A network, or tso-pool.", metavar="NETWORK"),
    ],
    figure: Annotated[
        str,
        operand("Such as cap, balance, annuity or total.", metavar="FIGURE"),
    ],
    year: Year,
    of: Annotated[
        str | None,
        option("Which one: an item, an account year or an operator."),
    ] = None,
    variant: Annotated[
        str | None,
        option("Where several figures remain: the variant that a note or an answer names."),
    ] = None,
    value: Annotated[
        str | None,
        option(
            "The value that you expect. It chooses among variants, and a note says if none has it."
        ),
    ] = None,
    depth: Annotated[
        int | None,
        option("Show only so many levels.", min=0),
    ] = None,
    everything: Annotated[
        bool,
        option("Follow figures into other years. JSON always does.", "--all"),
    ] = False,
    as_json: bool = False,
    **when: Any,
) -> answers.Explanation:
    """Any figure as a tree, down to the provisions and the events."""
    follow = everything or as_json or depth is not None
    value = value and typed_number(value, None if "," in value else "point")
    return ledger.explain(
        network,
        figure,
        year,
        of=of,
        variant=variant,
        value=value,
        depth=depth,
        follow=follow,
        **when,
    )


@question
def changes(
    ledger: Ledger,
    network: NetworkId,
    from_as_of: Annotated[
        str | None,
        time_option("DATE", Text("Start where things stood then."), "--from-as-of", "--since"),
    ] = None,
    from_known_at: Annotated[
        str | None,
        time_option("TIME", Text("Start from what the ledger said then.")),
    ] = None,
    from_position: Annotated[
        int | None,
        time_option("N", Text("Start from this position.")),
    ] = None,
    year: Annotated[
        int | None,
        option("Only the figures of this year."),
    ] = None,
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
def plan(
    ledger: Ledger,
    network: NetworkId,
    until: Annotated[
        int | None,
        option("Default: the end of period 5.", metavar="YEAR"),
    ] = None,
    scenario: Annotated[
        list[str] | None,
        option("A saved scenario to set beside it. May be repeated.", metavar="NAME"),
    ] = None,
    details: Details = False,
    **when: Any,
) -> answers.Plans:
    """The caps to come, up to the end of period 5, with saved scenarios beside them."""
    return ledger.plan(network, until=until, scenarios=scenario or (), **when)


@question
def networks(
    ledger: Ledger,
    year: Annotated[
        int | None,
        option("Default: of --as-of, or the last event."),
    ] = None,
    **when: Any,
) -> answers.Networks:
    """All networks with a year's cap and balance."""
    return ledger.networks(year, **when)


@question
def events(
    ledger: Ledger,
    stream: Annotated[
        str | None,
        operand("A network, public or tso-pool.", metavar="[STREAM]"),
    ] = None,
    event_type: Annotated[str | None, option("Only this type.", "--type")] = None,
    after: Annotated[
        int,
        option("Begin after this position.", metavar="N"),
    ] = 0,
    limit: Annotated[int | None, option("At most so many.", metavar="N")] = None,
    **when: Any,
) -> answers.Events:
    """The recorded events, with corrections marked."""
    return ledger.events(stream, type=event_type, after=after, limit=limit, **when)


Duty = Annotated[
    str | None,
    option("Only this duty, as `deadlines --json` names it.", "--duty", metavar="DUTY"),
]
InState = Annotated[State | None, option("Only those in this state.", "--state")]
Client = Annotated[str | None, option("Only this client's networks.", "--client", metavar="NAME")]


@question
def board(
    ledger: Ledger, duty: Duty = None, state: InState = None, client: Client = None, **when: Any
) -> answers.Board:
    """Every network by its client, with what is overdue, incomplete or ready."""
    return ledger.board(duty=duty, state=state, client=client, **when)


@question
def impact(
    ledger: Ledger,
    from_position: Annotated[
        int | None,
        time_option("N", Text("Start from this position.")),
    ] = None,
    **when: Any,
) -> answers.Impact:
    """What new or assumed events, such as a public figure, do to every network."""
    return ledger.impact(from_position=from_position, **when)


@question
def deadlines(
    ledger: Ledger,
    network: Annotated[str | None, typer.Argument(metavar="[NETWORK]")] = None,
    year: Annotated[
        int | None,
        option("A calendar year. Default: what is overdue, and the next twelve months."),
    ] = None,
    duty: Duty = None,
    state: InState = None,
    client: Client = None,
    ical: Annotated[
        bool,
        option("Print an iCalendar file.", "--ical"),
    ] = False,
    **when: Any,
) -> answers.Deadlines:
    """The applications, notices and instalments that fall due, and what they still lack."""
    answer = ledger.deadlines(network, year=year, duty=duty, state=state, client=client, **when)
    if ical:
        from regledger.reports import calendar, model

        sys.stdout.buffer.write(calendar.icalendar(answer, model.Words(when["language"])))
        raise typer.Exit
    return answer
