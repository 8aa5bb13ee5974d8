"""Waiting batches, a move between ledgers, and the subscriptions to webhooks."""

from dataclasses import replace
from datetime import date, datetime

from regledger import answers, clock
from regledger.answers.team import BatchHeading
from regledger.questions.table import Report, Row, Table
from regledger.reports import history
from regledger.reports.model import Words
from regledger.reports.phrases import data_in_words, event_name
from regledger.words import Text, worded

STATES = {"waiting": Text("waiting"), "released": Text("released"), "rejected": Text("rejected")}


def _day(stamp: str) -> date:
    return clock.day_of(datetime.fromisoformat(stamp))


def outcome(batch: BatchHeading, w: Words) -> str:
    return " · ".join(filter(None, (w(STATES[batch.state]), batch.decider, batch.reason)))


def batches(answer: answers.Batches, w: Words) -> Report:
    rows = [
        Row(
            [b.number, ", ".join(b.streams), b.proposer, _day(b.proposed_at), b.size, outcome(b, w)]
        )
        for b in answer.batches
    ]
    head = w.headings("No. | Network | By | On | Events | State")
    notes = [] if rows else [w("Nothing waits for a release.")]
    return Report(w("To release"), "", [Table("", head, rows)] if rows else [], notes)


def batch(answer: answers.Batch, w: Words) -> Report:
    rows = []
    for event in answer.events:
        what = event_name(event["type"], w), data_in_words(event["type"], event["data"], w)
        corrects = event["replaces"] and w("Replaces {replaces}", replaces=event["replaces"])
        lines = filter(None, (*what, event["source"], corrects))
        rows.append(
            Row([event["stream"], date.fromisoformat(event["occurred_on"]), "\n".join(lines)])
        )
    tables = [Table(w("To be recorded"), w.headings("Network | Occurred | Event"), rows)]
    notes = [worded(w.language, answer.problem)] if answer.problem else []
    if answer.has_changed:
        notes.append(w("The effect has changed since the batch was proposed. This is the new one."))
    subtitle = outcome(answer, w)
    if answer.effect:
        effect = history.preview(answer.effect.model_copy(update={"needs_release": False}), w)
        tables, notes = [*tables, *effect.tables], [*notes, *effect.notes]
        subtitle += f" · {w('position')} {answer.effect.position}"
    title = w("Batch {number} of {name}", number=answer.number, name=answer.proposer)
    return Report(title, subtitle, tables, notes)


def move(answer: answers.NetworkMove, w: Words) -> Report:
    tables = []
    for effect in answer.changes:
        for table in history.effects([effect], w):
            day = f", {w('As of')} {w.cell(effect.as_of)}" if effect.as_of else ""
            tables.append(replace(table, title=table.title + day))
    title = w("Preview: nothing was recorded") if answer.dry_run else w("Moved in")
    subtitle = w(
        "{networks} · events: {events:,} · versions of scenarios: {scenarios}",
        networks=", ".join(answer.networks),
        events=answer.events,
        scenarios=answer.scenarios,
    )
    notes = [*history.problems(answer.changes, w), *(worded(w.language, n) for n in answer.notes)]
    if not answer.changes:
        notes.append(w("No cap, balance or annuity differs."))
    return Report(title, subtitle, tables, notes)


def subscriptions(answer: answers.Subscriptions, w: Words) -> Report:
    rows = [
        Row(
            [
                f"{each.name}\n{each.url}",
                ", ".join(each.networks) or w("all"),
                each.position,
                each.last_fault and f"{each.failures} × {each.last_fault}",
            ]
        )
        for each in answer.subscriptions
    ]
    head = w.headings("Receiver | Networks | Position | Failures")
    return Report("Webhooks", "", [Table("", head, rows)])
