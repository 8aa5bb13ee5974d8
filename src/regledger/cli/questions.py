"""The questions."""

import sys
from typing import Annotated, Any

import typer

from regledger import Ledger, answers
from regledger.cli.common import Details, NetworkId, Year, question, time_option

OnlyYear = Annotated[
    int | None, typer.Option("--year", metavar="YEAR", help="Only this year, with every line.")
]


@question
def caps(
    ledger: Ledger,
    network: NetworkId,
    only_year: OnlyYear = None,
    details: Details = False,
    **when: Any,
) -> answers.Caps:
    """Each year's revenue cap (Erlösobergrenze), as determined and as adjusted."""
    return ledger.caps(network, year=only_year, **when)


@question
def account(
    ledger: Ledger,
    network: NetworkId,
    only_year: OnlyYear = None,
    details: Details = False,
    **when: Any,
) -> answers.Account:
    """The regulatory account (Regulierungskonto) with interest, annuities and totals."""
    return ledger.account(network, year=only_year, **when)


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
def congestion(ledger: Ledger, year: Year, **when: Any) -> answers.Congestion:
    """The transmission operators' incentive for a year's congestion costs (§ 17 ARegV)."""
    return ledger.congestion(year, **when)


@question
def equalisation(
    ledger: Ledger, year: Year, details: Details = False, **when: Any
) -> answers.Equalisation:
    """A year's payments between the transmission operators (§ 14c StromNEV)."""
    return ledger.equalisation(year, **when)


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
