"""The log, the list of networks, and what moved their figures."""

from collections.abc import Sequence
from typing import Any

from regledger.answers.base import Citation
from regledger.answers.derivations import Cause, Changes, Move
from regledger.answers.log import Events, Networks, Preview, RecordedEvent
from regledger.events.base import EVENT_TYPES
from regledger.tables.model import Report, Row, Table, Words, amount

_LONGEST_DATA = 400


def networks(answer: Networks, w: Words) -> Report:
    head = w(
        "Network,Cap,Account,Balance,Whole account", "Netz,Erlösobergrenze,Konto,Saldo,Gesamtsaldo"
    )
    table = Table(
        "",
        head.split(","),
        [
            Row(
                [
                    n.network,
                    amount(n.cap),
                    w.kind(n.status or ""),
                    amount(n.balance),
                    amount(n.total),
                ]
            )
            for n in answer.networks
        ],
    )
    return Report(
        f"{w('Networks', 'Netze')} {answer.year}",
        f"{w.when(answer)} · {w('euros', 'Euro')}",
        [table],
        [f"{row.network}: {row.problem}" for row in answer.networks if row.problem],
    )


def events(answer: Events, w: Words) -> Report:
    def describe(event: RecordedEvent) -> str:
        origin = [f"{w('key', 'Schlüssel')} {event.key}", event.source]
        heading = f"{event.stream} · {event_name(event.type, w)}"
        lines = [heading, data_in_brief(event.data), " · ".join(filter(None, origin))]
        return "\n".join(filter(None, [*lines, correction(event, w)]))

    rows = [Row([event.position, event.occurred_on, describe(event)]) for event in answer.events]
    table = Table("", [w("No.", "Nr."), w("Occurred", "Datum"), w("Event", "Ereignis")], rows)
    more = w(
        f"More events follow after position {answer.next_after}.",
        f"Nach Position {answer.next_after} folgen weitere Ereignisse.",
    )
    notes = [more] if answer.next_after else []
    return Report(w("Events", "Ereignisse"), w.when(answer), [table], notes)


def event_name(event_type: str, w: Words) -> str:
    model = EVENT_TYPES.get(event_type)
    return w(event_type, model.german if model else event_type)


def correction(event: RecordedEvent, w: Words) -> str:
    """What became of an event, or what it did to another."""
    if by := event.retracted_by:
        return w(f"Retracted by event {by}", f"Zurückgenommen durch Ereignis {by}")
    if by := event.superseded_by:
        return w(f"Superseded by event {by}", f"Überholt durch Ereignis {by}")
    return w(f"Replaces {event.replaces}", f"Ersetzt {event.replaces}") if event.replaces else ""


def data_in_brief(data: dict[str, Any]) -> str:
    def brief(value: object) -> str:
        if isinstance(value, dict):
            return "(" + ", ".join(f"{name} {brief(part)}" for name, part in value.items()) + ")"
        return "(" + ", ".join(map(brief, value)) + ")" if isinstance(value, list) else str(value)

    text = brief(dict(sorted(data.items(), key=lambda item: item[0] not in ("year", "period"))))
    return text[1:-1] if len(text) <= _LONGEST_DATA else text[1:_LONGEST_DATA] + " ..."


def cite(event: Citation, w: Words) -> str:
    day = w.cell(event.occurred_on)
    name = f"{w('Event', 'Ereignis')} {event.position}, {event_name(event.type, w)}"
    return f"{name} {w('of', 'vom')} {day}" + (f" ({event.source})" if event.source else "")


def changes(answer: Changes, w: Words) -> Report:
    def cause(event: Cause) -> str:
        return (w("Without: ", "Ohne: ") if event.undone else "") + cite(event, w)

    start = answer.model_copy(
        update={"as_of": answer.from_as_of, "position": answer.from_position, "assumed": 0}
    )
    tables = [moves("\n".join(map(cause, step.events)), step.moves, w) for step in answer.steps]
    if answer.totals:
        tables.append(moves(w("All together", "Insgesamt"), answer.totals, w))
    nothing = w(
        "No cap, balance or annuity differs.",
        "Keine Obergrenze, kein Saldo und keine Annuität weicht ab.",
    )
    return Report(
        f"{w('Changes', 'Änderungen')}: {answer.network}",
        f"{w.when(start)} → {w.when(answer)} · {w('euros', 'Euro')}",
        tables,
        answer.notes + ([] if answer.totals else [nothing]),
    )


def moves(title: str, moved: Sequence[Move], w: Words) -> Table:
    names = {
        "cap": w("Cap", "Erlösobergrenze"),
        "balance": w("Balance", "Saldo"),
        "approved_balance": w("Approved balance", "Genehmigter Saldo"),
        "annuity": w("Annuity", "Annuität"),
    }
    rows = []
    for move in moved:
        origin = f" {w('from', 'aus')} {move.vintage}" if move.vintage else ""
        values = amount(move.before), amount(move.after), amount(move.change, "change")
        rows.append(Row([f"{names[move.figure]} {move.year}{origin}", *values]))
    return Table(title, w(",Before,After,Change", ",Vorher,Nachher,Änderung").split(","), rows)


def preview(answer: Preview, w: Words) -> Report:
    counts = w(
        f"{answer.recorded} to record, {answer.duplicates} already in the ledger",
        f"{answer.recorded} zu erfassen, {answer.duplicates} bereits erfasst",
    )
    notes = [f"{effect.network}: {effect.problem}" for effect in answer.changes if effect.problem]
    if not answer.changes:
        notes.append(
            w(
                "No cap, balance or annuity would move.",
                "Keine Obergrenze, kein Saldo und keine Annuität ändert sich.",
            )
        )
    return Report(
        w("Preview: nothing was recorded", "Vorschau: Es wurde nichts erfasst"),
        f"{counts} · {w('position', 'Position')} {answer.position}",
        [moves(effect.network, effect.moves, w) for effect in answer.changes if effect.moves],
        notes,
    )
