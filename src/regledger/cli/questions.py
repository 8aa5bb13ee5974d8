"""The questions."""

import inspect
import sys
from typing import Annotated, Any

import typer

from regledger import Ledger, answers
from regledger.cli.common import Details, NetworkId, Year, add_command, question, time_option
from regledger.cli.records import typed_number
from regledger.cli.speech import operand, option, w
from regledger.ledger.queries import own_parameters
from regledger.questions import QUESTIONS
from regledger.questions.question import Question
from regledger.words import worded

_ARGUMENTS = {"network": w("The network's id.", "Die Kennung des Netzes.")}
_DETAILS = inspect.Parameter(
    "details", inspect.Parameter.KEYWORD_ONLY, default=False, annotation=Details
)


def _offer(declared: Question[Any]) -> None:
    def annotated(parameter: inspect.Parameter) -> inspect.Parameter:
        name, is_flag = parameter.name, parameter.annotation is bool
        how: Any = typer.Argument(metavar=name.upper(), help=_ARGUMENTS.get(name))
        if parameter.kind is parameter.KEYWORD_ONLY:
            flag, metavar = f"--{name.replace('_', '-')}", None if is_flag else name.upper()
            text = declared.options.get(name, "")
            how = typer.Option(
                flag, metavar=metavar, help=w(worded("en", text), worded("de", text))
            )
        return parameter.replace(annotation=Annotated[parameter.annotation, how])

    def ask(ledger: Ledger, details: bool, **arguments: Any) -> Any:
        return getattr(ledger, declared.name)(**arguments)

    own = [*map(annotated, own_parameters(declared)), _DETAILS]
    summary = inspect.getdoc(getattr(Ledger, declared.name)) or declared.title.en
    add_command(declared.name, w(summary, declared.title.de), own, ask)


for _each in QUESTIONS:
    # Those two have options that only the command line has.
    if not _each.asked_by and _each.name not in ("charges", "price_sheet"):
        _offer(_each)


@question
def explain(
    ledger: Ledger,
    network: Annotated[
        str,
        operand("A network, or tso-pool.", "Ein Netz oder `tso-pool`.", metavar="NETWORK"),
    ],
    figure: Annotated[
        str,
        operand(
            "Such as cap, balance, annuity or total.",
            "Etwa `cap` (Erlösobergrenze), `balance` (Saldo) oder `annuity` (Annuität).",
            metavar="FIGURE",
        ),
    ],
    year: Year,
    of: Annotated[
        str | None,
        option(
            "Which one: an item, an account year or an operator.",
            "Wovon: Kostenart, Kontojahr oder Netzbetreiber.",
        ),
    ] = None,
    value: Annotated[
        str | None,
        option(
            "Where several remain: the one with this value.",
            "Wenn mehrere bleiben: die Größe mit diesem Wert.",
        ),
    ] = None,
    depth: Annotated[
        int | None,
        option("Show only so many levels.", "Nur so viele Stufen zeigen.", min=0),
    ] = None,
    everything: Annotated[
        bool,
        option(
            "Follow figures into other years. JSON always does.",
            "Größen in andere Jahre verfolgen. In JSON geschieht das immer.",
            "--all",
        ),
    ] = False,
    as_json: bool = False,
    **when: Any,
) -> answers.Explanation:
    """Any figure as a tree, down to the provisions and the events."""
    follow = everything or as_json or depth is not None
    value = value and typed_number(value)
    return ledger.explain(
        network, figure, year, of=of, value=value, depth=depth, follow=follow, **when
    )


@question
def changes(
    ledger: Ledger,
    network: NetworkId,
    from_as_of: Annotated[
        str | None,
        time_option(
            "DATE",
            "Start where things stood then.",
            "Vom Stand dieses Tages ausgehen.",
            "--from-as-of",
            "--since",
        ),
    ] = None,
    from_known_at: Annotated[
        str | None,
        time_option(
            "TIME",
            "Start from what the ledger said then.",
            "Von dem ausgehen, was damals erfasst war.",
        ),
    ] = None,
    from_position: Annotated[
        int | None,
        time_option("N", "Start from this position.", "Von dieser Position ausgehen."),
    ] = None,
    year: Annotated[
        int | None,
        option("Only the figures of this year.", "Nur die Werte dieses Jahres."),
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
        option(
            "Default: the end of period 5.", "Vorgabe: das Ende der 5. Periode.", metavar="YEAR"
        ),
    ] = None,
    scenario: Annotated[
        list[str] | None,
        option(
            "A saved scenario to set beside it. May be repeated.",
            "Ein gespeichertes Szenario zum Vergleich. Mehrfach möglich.",
            metavar="NAME",
        ),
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
        option(
            "Default: of --as-of, or the last event.",
            "Vorgabe: das Jahr von `--as-of` oder des letzten Ereignisses.",
        ),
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
        operand(
            "A network, public or tso-pool.",
            "Ein Netz, `public` oder `tso-pool`.",
            metavar="[STREAM]",
        ),
    ] = None,
    event_type: Annotated[
        str | None, option("Only this type.", "Nur diese Ereignisart.", "--type")
    ] = None,
    after: Annotated[
        int,
        option("Begin after this position.", "Nach dieser Position beginnen.", metavar="N"),
    ] = 0,
    limit: Annotated[
        int | None, option("At most so many.", "Höchstens so viele.", metavar="N")
    ] = None,
    **when: Any,
) -> answers.Events:
    """The recorded events, with corrections marked."""
    return ledger.events(stream, type=event_type, after=after, limit=limit, **when)


@question
def deadlines(
    ledger: Ledger,
    network: Annotated[str | None, typer.Argument(metavar="[NETWORK]")] = None,
    year: Annotated[
        int | None,
        option(
            "A calendar year. Default: the next twelve months.",
            "Ein Kalenderjahr. Vorgabe: die nächsten zwölf Monate.",
        ),
    ] = None,
    ical: Annotated[
        bool,
        option("Print an iCalendar file.", "Eine iCalendar-Datei ausgeben.", "--ical"),
    ] = False,
    **when: Any,
) -> answers.Deadlines:
    """The applications, notices and instalments that fall due, and what they still lack."""
    answer = ledger.deadlines(network, year=year, **when)
    if ical:
        from regledger.reports import calendar, model

        sys.stdout.buffer.write(calendar.icalendar(answer, model.Words(when["language"])))
        raise typer.Exit
    return answer
