"""A network's procedures as tables: the amounts side by side, and what the cuts cost."""

from collections.abc import Sequence

from regledger.answers.procedures import Procedure, Procedures
from regledger.figures import tag
from regledger.law import procedures as law
from regledger.questions.table import Report, Row, Table, figure
from regledger.reports.model import Words
from regledger.words import in_context

STATES = {
    "open": in_context("procedure", "open"),
    "applied": in_context("procedure", "applied"),
    "heard": in_context("procedure", "heard"),
    "decided": in_context("procedure", "decided"),
    "appealed": in_context("procedure", "appealed"),
    "final": in_context("procedure", "final"),
}
_AMOUNTS = {
    "applied": law.APPLIED,
    "drafted": law.DRAFTED,
    "decided": law.DECIDED,
    "cut": law.CUT,
    "disputed": law.DISPUTED,
}


def procedures(answer: Procedures, w: Words) -> Report:
    followed = [each for each in answer.procedures if not _is_only_decided(each)]
    others = [each for each in answer.procedures if _is_only_decided(each)]
    found = tables(followed, answer.network, w)
    if others:
        rows = [_amounts(each, ["decided"], answer.network, w) for each in others]
        head = ["", w("State"), w("Decided")]
        found.append(Table(w("Further decisions"), head, rows, is_detail=bool(followed)))
    notes = [f"{_name(each, answer.network)}: {n}" for each in followed for n in each.notes]
    subtitle = w("today is {today} · {when}", today=answer.today, when=w.subtitle(answer))
    title = f"{w('Procedures')}: {answer.name}"
    return Report(title, subtitle, found, notes if found else [w("Nothing is applied for yet.")])


def tables(listed: Sequence[Procedure], network: str, w: Words) -> list[Table]:
    """Returns the tables of some procedures. It leaves out empty columns and tables."""
    fields = [name for name in _AMOUNTS if any(getattr(each, name) is not None for each in listed)]
    titles = {
        "applied": w("Applied for"),
        "drafted": w("Drafted"),
        "decided": w("Decided"),
        "cut": w("Cut"),
        "disputed": w("In dispute"),
    }
    head = ["", w("State"), *(titles[name] for name in fields)]
    rows = [_amounts(each, fields, network, w) for each in listed]
    found = [Table(w("Applications"), head, rows), _costs(listed, network, w)]
    found.append(_days(listed, network, w))
    return [table for table in found if table.rows]


def _is_only_decided(procedure: Procedure) -> bool:
    earlier = procedure.applied, procedure.drafted, procedure.served_on
    return procedure.state == "decided" and all(each is None for each in earlier)


def _name(procedure: Procedure, network: str) -> str:
    name = f"{procedure.title} {procedure.year}"
    return name if procedure.network == network else f"{name} ({procedure.network})"


def _of(procedure: Procedure, network: str, *more: object) -> str:
    return tag(procedure.network if procedure.network != network else "", procedure.duty, *more)


def _amounts(procedure: Procedure, fields: Sequence[str], network: str, w: Words) -> Row:
    cells = (
        figure(
            getattr(procedure, name), _AMOUNTS[name].name, procedure.year, _of(procedure, network)
        )
        for name in fields
    )
    return Row([_name(procedure, network), w(STATES[procedure.state]), *cells])


def _costs(listed: Sequence[Procedure], network: str, w: Words) -> Table:
    years = sorted({year for each in listed for year in each.cost_of_cut})
    rows = []
    for each in (each for each in listed if each.cost_of_cut):
        of = _of(each, network, each.year)
        cells = (figure(each.cost_of_cut.get(y), law.COST_OF_CUT.name, y, of) for y in years)
        rows.append(Row([_name(each, network), *cells]))
    return Table(w("What the cuts cost in each year's cap"), ["", *years], rows)


def _days(listed: Sequence[Procedure], network: str, w: Words) -> Table:
    rows = [
        Row([_name(each, network), each.reply_by, each.served_on, each.appeal_by])
        for each in listed
        if each.reply_by or each.served_on
    ]
    return Table(w("Deadlines"), w.headings("| Reply by | Served on | Appeal by"), rows)
