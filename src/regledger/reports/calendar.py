"""Deadlines as a table and as an iCalendar feed, and the report of the roll-forward."""

import re
from datetime import UTC, date, datetime, time, timedelta

from regledger import clock
from regledger.answers.calendar import Deadline, Deadlines, RollForward
from regledger.events.labels import choice
from regledger.questions.table import Report, Row, Table, amount
from regledger.reports.model import Words
from regledger.words import Text, worded

_RECORDS = {
    "recorded": Text("recorded"),
    "already_recorded": Text("already recorded"),
    "waiting": Text("waiting"),
    "no_rule": Text("no rule"),
    "failed": Text("failed"),
    "withdrawn": Text("withdrawn"),
}


def state(deadline: Deadline, answer: Deadlines, w: Words) -> str:
    if deadline.done:
        return w("done")
    if deadline.amount is not None and deadline.due_on < answer.today:
        return w("overdue")
    return w("incomplete") if deadline.missing else ""


def _heading(deadline: Deadline, w: Words) -> str:
    due = "" if deadline.amount is None else f": {w.number(deadline.amount)} €"
    return f"{deadline.network}: {deadline.title}{due}".removeprefix(": ")


def _remarks(deadline: Deadline) -> list[str]:
    return [*filter(None, [deadline.assumption]), *deadline.missing]


def deadlines(answer: Deadlines, w: Words) -> Report:
    rows = []
    for deadline in answer.deadlines:
        lines = [
            f"{_heading(deadline, w)} ({deadline.provision})",
            *(f"- {m}" for m in _remarks(deadline)),
        ]
        rows.append(Row([deadline.due_on, state(deadline, answer, w), "\n".join(lines)]))
    head = w.headings("Due on | State | Duty and what it lacks")
    subtitle = w("today is {today} · {when}", today=answer.today, when=w.when(answer))
    return Report(w("Deadlines"), subtitle, [Table("", head, rows)], answer.notes)


def icalendar(answer: Deadlines, w: Words) -> bytes:
    from icalendar import Calendar, Event, Timezone

    calendar = Calendar()
    calendar.add("prodid", "-//regledger//deadlines//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", f"regledger: {w('deadlines')}")
    if answer.notes:
        calendar.add("x-wr-caldesc", " ".join(answer.notes))
    # The same duty keeps its id, so a calendar updates the entry instead of doubling it. Who pays
    # whom is known only once a forecast is agreed, so a month's instalments share one entry.
    duties: dict[str, list[Deadline]] = {}
    for each in answer.deadlines:
        of = re.findall("[0-9]+", each.of)[-1] if each.duty == "instalment" else each.of
        duties.setdefault(f"{each.network}/{each.duty}/{each.year}/{of}", []).append(each)
    # A what-if must not overwrite a real entry, or look like one.
    is_real = not (answer.assumed or answer.scenario)
    mark_id, mark_title = ("", "") if is_real else ("/assumed", w("WHAT IF: "))
    for name, parts in duties.items():
        entry, deadline = Event(), parts[0]
        entry.add("uid", f"{name}{mark_id}@regledger")
        entry.add("dtstamp", datetime.combine(answer.today, time(), UTC))
        entry.add("dtstart", deadline.due_on)
        entry.add("dtend", deadline.due_on + timedelta(1))
        entry.add("transp", "TRANSPARENT")
        marked = ((_heading(part, w), state(part, answer, w)) for part in parts)
        entry.add(
            "summary", mark_title + "; ".join(f"{h} ({mark})" if mark else h for h, mark in marked)
        )
        entry.add("description", "\n".join([deadline.provision, *_remarks(deadline)]))
        calendar.add_component(entry)
    if not duties:
        # RFC 5545 requires at least one component. A time zone is one that no calendar shows.
        year = answer.today.year
        calendar.add_component(
            Timezone.from_tzid(
                clock.BERLIN.key, first_date=date(year, 1, 1), last_date=date(year, 12, 31)
            )
        )
    return bytes(calendar.to_ical())


def roll_forward(answer: RollForward, w: Words) -> Report:
    rows, notes = [], []
    for year in answer.years:
        record = w(_RECORDS[year.status])
        rows.append(Row([year.network, year.year, record, amount(year.cap)]))
        if year.reason:
            notes.append(f"{year.network} {year.year}: {worded(w.language, year.reason)}")
        if old := year.old_account:
            account = w(
                "the account of {year} is {status}", year=old.year, status=choice(old.status)
            )
            lacks = " ".join(worded(w.language, each) for each in old.missing)
            lacks = lacks or w("It lacks nothing.")
            notes.append(f"{year.network}: {account}. {lacks}")
    subtitle = w(
        "today is {today} · {count} recorded · position {position}",
        today=answer.today,
        count=answer.recorded,
        position=answer.position,
    )
    head = w.headings("Network | Year | Record | Cap")
    nothing = w("Nothing is due: no year has begun since a network entered the ledger.")
    return Report(
        w("Roll-forward"),
        subtitle,
        [Table("", head, rows)] if rows else [],
        notes if rows else [nothing],
    )
