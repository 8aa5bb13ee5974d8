"""The log, the list of networks, and what moved their figures."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from regledger.answers.derivations import (
    Cause,
    Changes,
    Derivation,
    Effect,
    Explanation,
    Impact,
    Move,
)
from regledger.answers.log import Events, Networks, NetworkSummary, Preview, RecordedEvent
from regledger.events.labels import full_name
from regledger.questions.table import Number, Report, Row, Table, amount
from regledger.reports import control
from regledger.reports.model import Words
from regledger.reports.phrases import (
    brief_source,
    cite,
    correction,
    data_in_words,
    event_name,
    move_name,
    provenance,
)
from regledger.reports.worksheet import worksheet
from regledger.words import worded


def networks(answer: Networks, w: Words) -> Report:
    def name(row: NetworkSummary) -> str:
        return f"{w(full_name(row.name, row.sector))}\n{row.network}"

    head = w.headings("Network | Cap | Account | Balance | Whole account")
    rows = [
        Row([name(n), amount(n.cap), w.choice(n.status or ""), amount(n.balance), amount(n.total)])
        for n in answer.networks
    ]
    return Report(
        f"{w('Networks')} {answer.year}",
        f"{w.when(answer)} · {w('euros')}",
        [Table("", head, rows)],
        [
            f"{row.network}: {worded(w.language, row.problem)}"
            for row in answer.networks
            if row.problem
        ],
    )


def events(answer: Events, w: Words) -> Report:
    def describe(event: RecordedEvent) -> str:
        origin = [f"{w('key')} {event.key}", brief_source(event, w), provenance(event, w)]
        heading = f"{event.stream} · {event_name(event.type, w)}"
        lines = [
            heading,
            data_in_words(event.type, event.data, w),
            " · ".join(filter(None, origin)),
        ]
        return "\n".join(filter(None, [*lines, correction(event, w)]))

    rows = [Row([event.position, event.occurred_on, describe(event)]) for event in answer.events]
    table = Table("", [w("No."), w("Occurred"), w("Event")], rows)
    more = w("More events follow after position {next_after}.", next_after=answer.next_after)
    notes = [more] if answer.next_after else []
    return Report(w("Events"), w.when(answer), [table], notes)


def changes(answer: Changes, w: Words) -> Report:
    def cause(event: Cause) -> str:
        return (w("Without: ") if event.undone else "") + cite(event, w)

    start = answer.model_copy(
        update={
            "as_of": answer.from_as_of,
            "position": answer.from_position,
            "assumed": 0,
            "scenario": None,
        }
    )
    tables = [moves("\n".join(map(cause, step.events)), step.moves, w) for step in answer.steps]
    if answer.totals:
        tables.append(moves(w("All together"), answer.totals, w))
    nothing = w("No cap, balance or annuity differs.")
    return Report(
        f"{w('Changes')}: {answer.network}",
        f"{w.when(start)} → {w.when(answer)} · {w('euros')}",
        tables,
        answer.notes + ([] if answer.totals else [nothing]),
    )


def moves(title: str, moved: Sequence[Move], w: Words) -> Table:
    rows = [
        Row([move_name(m, w), amount(m.before), amount(m.after), amount(m.change, "change")])
        for m in moved
    ]
    return Table(title, w.headings("| Before | After | Change"), rows)


def effects(listed: Sequence[Effect], w: Words) -> list[Table]:
    return [moves(worded(w.language, each.name), each.moves, w) for each in listed if each.moves]


def problems(listed: Sequence[Effect], w: Words) -> list[str]:
    return [
        f"{worded(w.language, each.name)}: {worded(w.language, each.problem)}"
        for each in listed
        if each.problem
    ]


def impact(answer: Impact, w: Words) -> Report:
    notes = (
        problems(answer.changes, w)
        if answer.changes
        else [w("No cap, balance or annuity differs.")]
    )
    subtitle = f"{w('position')} {answer.from_position} → {w.when(answer)} · {w('euros')}"
    return Report(w("Effect on all networks"), subtitle, effects(answer.changes, w), notes)


def preview(answer: Preview, w: Words) -> Report:
    counts = w(
        "{recorded} to record, {duplicates} already in the ledger",
        recorded=answer.recorded,
        duplicates=answer.duplicates,
    )
    notes = [*answer.warnings, *problems(answer.changes, w), *answer.notes]
    if answer.needs_release:
        notes.append(w("This waits until a second person releases it."))
    prices: list[Table] = []
    for sheet in answer.price_sheets:
        laid_out = worksheet(sheet, w)
        notes += laid_out.notes
        prices += (replace(t, title=f"{sheet.title}: {t.title}") for t in laid_out.tables[:1])
        prices += laid_out.tables[1:]
    if not answer.changes:
        notes.append(w("No cap, balance or annuity would move."))
    return Report(
        w("Preview: nothing was recorded"),
        f"{counts} · {w('position')} {answer.position}",
        [
            *control.tables(answer.control, w),
            *_printed(answer, w),
            *prices,
            *effects(answer.changes, w),
        ],
        notes,
    )


def _printed(answer: Preview, w: Words) -> Iterator[Table]:
    head = w.headings("Year | Printed | Computed | Deviation")
    rows = [
        Row([each.year, *map(amount, (each.printed, each.computed, each.deviation))])
        for each in answer.printed_caps
    ]
    if rows:
        yield Table(w("Against the decision"), head, rows)


def explanation(answer: Explanation, w: Words) -> Report:
    def rows(node: Derivation, level: int) -> Iterator[Row]:
        origin = cite(node.event, w) if node.event else node.formula
        value = Number(node.value, node.unit)
        yield Row([level, w.title(node.figure, node.of), node.year, value, node.provision, origin])
        for part in node.parts:
            yield from rows(part, level + 1)

    head = w.headings("Level | Figure | Year | Value | Provision | From")
    table = Table("", head, list(rows(answer.derivation, 0)))
    title = f"{w.title(answer.derivation.figure, answer.derivation.of)} {answer.derivation.year}"
    return Report(title, f"{answer.network} · {w.when(answer)}", [table], answer.notes)
