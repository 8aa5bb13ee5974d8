"""Deadlines as a table and as an iCalendar feed, and the report of the roll-forward."""

import re
from datetime import UTC, date, datetime, time, timedelta

from regledger import clock
from regledger.answers.calendar import Deadline, Deadlines, RollForward
from regledger.answers.team import Board
from regledger.events.labels import choice, full_name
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


STATES = {
    "overdue": Text("overdue"),
    "lacking": Text("incomplete"),
    "ready": Text("ready"),
    "done": Text("done"),
}


def _heading(deadline: Deadline, w: Words) -> str:
    due = "" if deadline.amount is None else f": {w.number(deadline.amount)} €"
    return f"{deadline.name}: {deadline.title}{due}".removeprefix(": ")


def _remarks(deadline: Deadline) -> list[str]:
    return [*deadline.warnings, *filter(None, [deadline.assumption]), *deadline.missing]


def board(answer: Board, w: Words) -> Report:
    """Lays out each network with the number of its duties in each state, and its next one."""
    rows, notes = [], list[str]()
    for row in answer.networks:
        name, states = w(full_name(row.name, row.sector)), [due.state for due in row.deadlines]
        following = next((due.due_on for due in row.deadlines if due.state != "done"), None)
        counts = (states.count(state) or None for state in ("overdue", "lacking", "ready"))
        rows.append(Row([row.client, name, *counts, following]))
        said = dict.fromkeys(each for due in row.deadlines for each in due.warnings)
        notes += (f"{name}: {each}" for each in (*filter(None, [row.problem]), *said))
    head = w.headings("Client | Network | Overdue | Incomplete | Ready | Next")
    subtitle = w("today is {today} · {when}", today=answer.today, when=w.when(answer))
    return Report(w("Board"), subtitle, [Table("", head, rows)], notes)


def deadlines(answer: Deadlines, w: Words) -> Report:
    rows = []
    for deadline in answer.deadlines:
        lines = [
            f"{_heading(deadline, w)} ({deadline.provision})",
            *(f"- {m}" for m in _remarks(deadline)),
        ]
        rows.append(Row([deadline.due_on, w(STATES[deadline.state]), "\n".join(lines)]))
    head = w.headings("Due on | State | Duty and what it lacks")
    subtitle = w("today is {today} · {when}", today=answer.today, when=w.when(answer))
    return Report(w("Deadlines"), subtitle, [Table("", head, rows)], answer.notes)


def _summary(deadline: Deadline, w: Words) -> str:
    state = "" if deadline.state == "ready" else f" ({w(STATES[deadline.state])})"
    return _heading(deadline, w) + state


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
        entry.add("summary", mark_title + "; ".join(_summary(part, w) for part in parts))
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
