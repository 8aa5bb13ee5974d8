"""The year-end statement under HGB: the provision's movement, its maturities, and the claims."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from regledger import answers, events
from regledger.calculations.account.totals import account_years
from regledger.calculations.account.unrecovered import unrecovered_of
from regledger.calculations.closing.owed import BY_OUTLOOK
from regledger.calculations.closing.statement import (
    QUANTITIES,
    Movement,
    Statement,
    statement_of,
    worked_out,
)
from regledger.calculations.closing.valuation import Valuation
from regledger.calculations.transfers.holder import Holder
from regledger.figures import Figure, Kind, Named, Note, Wording, rounded, total
from regledger.law import closing as law
from regledger.questions import undecided
from regledger.questions.bookings import bookings, title_of
from regledger.questions.question import Page, Question, Subjects, each
from regledger.questions.table import Table
from regledger.questions.worksheet import Worksheet, labelled, line, section
from regledger.words import Text, formatted

TITLE = Text("Year-end closing")
_TERMS = {
    "within_one_year": Text("Up to one year"),
    "one_to_five_years": Text("More than one and up to five years"),
    "after_five_years": Text("More than five years"),
    "unassigned": Text("Booked by another method"),
}
_ONLY_DISCLOSED = Wording(
    Kind.REMARK, "The claims are no asset under HGB. They are only disclosed, and not discounted."
)
_IS_AN_ASSET = Wording(
    Kind.REMARK,
    "A transmission operator's claims are an asset (§ 21b EnWG), and are never netted (§ 246 "
    "Abs. 2 HGB). They are not discounted.",
)
_NETTED = Wording(
    Kind.REMARK, "By the recorded choice, claims are set off against what is owed to the customers."
)
_CLOSED = Wording(Kind.REMARK, "These are the amounts with which the year was closed on {0}.")
_MOVED_SINCE = Wording(
    Kind.REMARK,
    "By what is known today, the provision would be {0} euros, and the claims {1}. The difference "
    "shows in a later year.",
)
_OTHER_OPENING = Wording(
    Kind.DOUBTFUL,
    "The year before now ends with a provision of {0} euros and claims of {1}, and this year was "
    "closed with other opening amounts. Close it again.",
)
_UNRECOVERED = Wording(
    Kind.MISSING,
    "The {0} euros that were decided late are in no annuity yet, and so not in this statement. "
    "Book them into an open year (unrecovered_booked).",
)


def year_end(network: Holder, year: int) -> Worksheet:
    statement = statement_of(network, year)
    valuation, maturities = statement.valuation, _maturities(statement)
    by_term = [labelled(_TERMS[term], [x]) for term, x in maturities.items() if x.value]
    by_term += [line(statement.whole.provision, is_total=True)] if by_term else []
    rates = [
        labelled(Text("{term} years", term=term), [rate])
        for term, rate in sorted(valuation.rates.items())
        if any(year + term in own for own in valuation.to_come.values()) and term > 1
    ]
    sections = [
        _summary(statement),
        _movement(network, statement),
        section(Text("The provision by remaining term"), [Text("Euros")], by_term),
        _worth(network, valuation),
        _to_come(network, valuation),
        section(
            Text("Discount rates (§ 253 Abs. 2 HGB)"), [Text("December {year}", year=year)], rates
        ),
    ]
    headline = {
        "year": year,
        **_fields(statement.whole),
        "claims": valuation.claims,
        "undiscounted": valuation.whole.undiscounted,
        "gross": valuation.whole.gross,
        "net": valuation.net,
        "is_netted": valuation.is_netted,
        "is_estimate": any(note.wording is BY_OUTLOOK for note in statement.notes),
        "closed_on": statement.closed.occurred_on if statement.closed else None,
        "account_years": [
            {**each._asdict(), "year": each.year or None, **_fields(row)}
            for each, row in statement.rows.items()
        ],
        "maturities": maturities,
        "bookings": list(bookings(network, statement)),
    }
    title = Text("The regulatory account at 31 December {year}", year=year)
    return Worksheet(title, sections, list(_notes(network, statement)), headline)


def _fields(movement: Movement) -> dict[str, Any]:
    return movement._asdict() | {"additions": movement.additions + movement.taken_over}


def _summary(statement: Statement) -> Table:
    valuation = statement.valuation
    other = valuation.whole.gross if valuation.is_netted else valuation.net
    beside = (
        Text("For comparison, not netted")
        if valuation.is_netted
        else Text("For comparison, netted")
    )
    rows = [
        labelled(Text("Provision for what is owed to the customers"), [statement.whole.provision]),
        labelled(Text("Claims against the customers"), [valuation.claims]),
        labelled(beside, [other]),
    ]
    return section(Text("In the balance sheet and its notes"), [Text("Euros")], rows)


def _movement(network: Holder, statement: Statement) -> Table:
    shown = [
        n for n, x in enumerate(statement.whole) if x.quantity is not law.TAKEN_OVER or x.value
    ]
    rows = [
        labelled(title_of(each, network), [row[n] for n in shown])
        for each, row in statement.rows.items()
    ]
    rows.append(labelled(Text("Total"), [statement.whole[n] for n in shown], is_total=True))
    columns = [QUANTITIES[n].title for n in shown[:-1]]
    return section(Text("Movement of the provision"), [*columns, Text("At 31 December")], rows)


def _maturities(statement: Statement) -> dict[str, Named]:
    """Splits the provision by when its annuities fall due. The middle term takes the odd cents."""
    valuation, year = statement.valuation, statement.valuation.year
    provided = [valuation.provided(each) for each in valuation.to_come]
    short = total(own[year + 1] for own in provided if year + 1 in own)
    long = total(
        valuation.present_value({due: x for due, x in own.items() if due > year + law.LONG_TERM})
        for own in provided
    )
    assigned = total(valuation.provision(each) for each in valuation.to_come)
    amounts = short, assigned - short - long, long, statement.whole.provision - assigned
    return {term: law.MATURITY(x, year, term) for term, x in zip(_TERMS, amounts, strict=True)}


def _worth(network: Holder, valuation: Valuation) -> Table:
    rows = [labelled(title_of(each, network), own) for each, own in valuation.worth.items()]
    rows += [labelled(Text("Total"), valuation.whole, is_total=True)] if rows else []
    columns = [
        Text("Owed, not discounted"),
        Text("Owed, discounted"),
        law.CLAIMS.title,
        Text("Net, discounted"),
    ]
    return section(Text("Gross and net, by account year"), columns, rows)


def _to_come(network: Holder, valuation: Valuation) -> Table:
    years = sorted({due for own in valuation.to_come.values() for due in own})
    rows = [
        labelled(title_of(each, network), [own.get(due) for due in years])
        for each, own in valuation.to_come.items()
    ]
    return section(Text("Annuities to come (positive is owed to the operator)"), years, rows)


def _notes(network: Holder, statement: Statement) -> Iterator[Note]:
    valuation, year = statement.valuation, statement.valuation.year
    yield from statement.notes
    if valuation.claims.value:
        yield _IS_AN_ASSET() if network.kind.role == "transmission" else _ONLY_DISCLOSED()
    if valuation.is_netted:
        yield _NETTED()
    yield from undecided.in_dispute(network, until=year)
    if (late := unrecovered_of(network).total).value:
        yield _UNRECOVERED(_euros(late))
    if statement.closed:
        yield _CLOSED(date.fromisoformat(statement.closed.occurred_on))
        yield from _beside_today(network, statement, worked_out(network, year))


def _beside_today(network: Holder, closed: Statement, today: Statement) -> Iterator[Note]:
    """Yields what a closed year still lacks, and what has moved since it was closed."""
    year, now, then = closed.valuation.year, today.whole, closed.whole
    own = (*today.notes, *now.provision.notes, *today.valuation.claims.notes)
    yield from (note for note in own if note.wording is not BY_OUTLOOK)
    claims = today.valuation.claims
    if (now.provision.value, claims.value) != (then.provision.value, closed.valuation.claims.value):
        yield _MOVED_SINCE(_euros(now.provision), _euros(claims))
    brought = now.opening + now.taken_over
    has_moved = (brought.value, today.opening_claims.value) != (
        (then.opening + then.taken_over).value,
        closed.opening_claims.value,
    )
    if has_moved and any(each.facts.one(events.YearClosed, year - 1) for each in network.members):
        yield _OTHER_OPENING(_euros(brought), _euros(today.opening_claims))


def _euros(amount: Figure) -> Text:
    return formatted(rounded(amount.value), ",f")


def _years(network: Holder) -> Subjects:
    """Returns the last year, the present one, and the latest that is closed."""
    today, closed = network.surroundings.today.year, network.facts.by_year(events.YearClosed)
    first = max(law.FIRST_YEAR, min(account_years(network), default=today + 1))
    wanted = {today - 1, today, max(closed, default=0)}
    present = (year for year in network.years if not network.is_gone(year))
    return each(year for year in present if year in wanted and year >= first)


YEAR_END = Question(
    year_end, answers.Closing, TITLE, _years, [Page("year-end", TITLE, -1)], since=8
)
