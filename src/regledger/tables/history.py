"""The log, the list of networks, and what moved their figures."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any

from regledger.answers.base import Citation
from regledger.answers.derivations import Cause, Changes, Derivation, Explanation, Move
from regledger.answers.log import Events, Networks, Preview, RecordedEvent
from regledger.events.base import EVENT_TYPES
from regledger.events.labels import FIELDS
from regledger.events.shapes import Shape, shape_of
from regledger.tables.model import Number, Report, Row, Table, Words, amount

_LONGEST_DATA = 600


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
        origin = [f"{w('key', 'Schlüssel')} {event.key}", brief_source(event)]
        heading = f"{event.stream} · {event_name(event.type, w)}"
        lines = [
            heading,
            data_in_words(event.type, event.data, w),
            " · ".join(filter(None, origin)),
        ]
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


def event_title(event_type: str, w: Words) -> str:
    return w(event_type.replace("_", " ").capitalize(), event_name(event_type, w))


def correction(event: RecordedEvent, w: Words) -> str:
    """What became of an event, or what it did to another."""
    if by := event.retracted_by:
        return w(f"Retracted by event {by}", f"Zurückgenommen durch Ereignis {by}")
    if by := event.superseded_by:
        return w(f"Superseded by event {by}", f"Überholt durch Ereignis {by}")
    return w(f"Replaces {event.replaces}", f"Ersetzt {event.replaces}") if event.replaces else ""


def data_in_words(event_type: str, data: dict[str, Any], w: Words) -> str:
    def label(name: str, shape: Shape | None) -> str:
        if shape and shape.kind == "choice":
            return ""
        return f"{FIELDS[name].to(w.language) if name in FIELDS else name} "

    def brief(value: Any, shape: Shape | None) -> str:
        parts = shape.parts if shape else {}
        if isinstance(value, list):
            return f"({'; '.join(brief(entry, parts.get('value')) for entry in value)})"
        if isinstance(value, dict) and shape and shape.kind == "map":
            entries = (
                f"{w.kind(key)} {brief(entry, parts['value'])}" for key, entry in value.items()
            )
            return f"({'; '.join(entries)})"
        if isinstance(value, dict):
            names = [name for name in {**parts, **value} if name in value]
            return " · ".join(
                label(name, parts.get(name)) + brief(value[name], parts.get(name)) for name in names
            )
        if shape and shape.kind == "number":
            with suppress(ArithmeticError, TypeError):
                return w.number(Decimal(value), "fraction" if shape.unit == "fraction" else "euro")
        if shape and shape.kind == "flag":
            return w("yes", "ja") if value else w("no", "nein")
        return w.kind(str(value)) if shape and shape.kind in ("choice", "id") else str(value)

    model = EVENT_TYPES.get(event_type)
    text = brief(data, shape_of(model) if model else None)
    return text if len(text) <= _LONGEST_DATA else text[:_LONGEST_DATA] + " ..."


def cite(event: Citation, w: Words) -> str:
    day = w.cell(event.occurred_on)
    name = f"{w('Event', 'Ereignis')} {event.position}, {event_name(event.type, w)}"
    return f"{name} {w('of', 'vom')} {day}" + (f" ({brief_source(event)})" if event.source else "")


def brief_source(event: Citation) -> str:
    return re.sub(r"(sha256 [0-9a-f]{8})[0-9a-f]{56}", r"\1", event.source or "")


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


def move_name(move: Move, w: Words) -> str:
    names = {
        "cap": w("Cap", "Erlösobergrenze"),
        "balance": w("Balance", "Saldo"),
        "approved_balance": w("Approved balance", "Genehmigter Saldo"),
        "annuity": w("Annuity", "Annuität"),
    }
    origin = f" {w('from', 'aus')} {move.vintage}" if move.vintage else ""
    return f"{names[move.figure]} {move.year}{origin}"


def moves(title: str, moved: Sequence[Move], w: Words) -> Table:
    rows = [
        Row([move_name(m, w), amount(m.before), amount(m.after), amount(m.change, "change")])
        for m in moved
    ]
    return Table(title, w(",Before,After,Change", ",Vorher,Nachher,Änderung").split(","), rows)


def preview(answer: Preview, w: Words) -> Report:
    counts = w(
        f"{answer.recorded} to record, {answer.duplicates} already in the ledger",
        f"{answer.recorded} zu erfassen, {answer.duplicates} bereits erfasst",
    )
    notes = [f"{effect.network}: {effect.problem}" for effect in answer.changes if effect.problem]
    notes += answer.notes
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


def explanation(answer: Explanation, w: Words) -> Report:
    def rows(node: Derivation, level: int) -> Iterator[Row]:
        origin = cite(node.event, w) if node.event else node.formula
        value = Number(node.value, node.unit)
        yield Row([level, w.title(node.figure, node.of), node.year, value, node.provision, origin])
        for part in node.parts:
            yield from rows(part, level + 1)

    head = w("Level,Figure,Year,Value,Provision,From", "Ebene,Größe,Jahr,Wert,Vorschrift,Herkunft")
    table = Table("", head.split(","), list(rows(answer.derivation, 0)))
    title = f"{w.title(answer.derivation.figure, answer.derivation.of)} {answer.derivation.year}"
    return Report(title, f"{answer.network} · {w.when(answer)}", [table], answer.notes)
