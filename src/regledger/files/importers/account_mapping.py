"""Imports the table that says where each account of a trial balance goes."""

import re
from typing import Any

from regledger.errors import InvalidQuestion, UnreadableFile
from regledger.events import AccountsMapped
from regledger.events.labels import CHOICES, headings_of
from regledger.files.finding import note_unknown_columns, tables_in
from regledger.files.headings import Layout
from regledger.files.importers.base import Job
from regledger.files.importers.investments import spelled_as_recorded
from regledger.files.record import Record
from regledger.law.capital.positions import NOT_TAKEN, POSITIONS
from regledger.law.capital.review import ACTIVITIES
from regledger.words import Option, folded

LAYOUT = Layout(
    {
        "account": (*headings_of("account"), "Von Konto", "Konto von", "Von", "Sachkonto"),
        "last_account": (*headings_of("last_account"), "Konto bis", "Bis"),
        "form_position": ("Position", *headings_of("form_position")),
        "activity": (*headings_of("activity"), "Sparte"),
        "allocation_key": ("Schlüssel", *headings_of("allocation_key")),
        "remark": ("Bezeichnung", "Bemerkung", "Name"),
    },
    required=("account", "form_position"),
    words=("form_position", "activity", "allocation_key"),
)
POSITION_NAMES = [CHOICES[name] for name in (*POSITIONS, NOT_TAKEN)]
ACTIVITY_NAMES = [title.de for title in ACTIVITIES.values()]
_POSITION = re.compile(r"(?i)(guv|bilanz) ?([0-9]+(?:\.[0-9]+)*)\.?(?: .*)?")
_RANGE = re.compile(r"([0-9]+) ?(?:-|–|bis) ?([0-9]+)")


def read(job: Job) -> None:
    network, reader = job.required_network(), job.reader
    if not job.options.year:
        raise InvalidQuestion(
            "Say which year the table is for, with {option}.", option=Option("year")
        )
    rules: list[dict[str, Any]] = []
    cells: dict[str, str] = {}
    tables = tables_in(reader, reader.sheets(), LAYOUT)
    for table in tables:
        note_unknown_columns(table)
        for record in table:
            if record.raw("form_position") == "":
                # The ledger's own table lists the unmapped accounts, to be filled in bit by bit.
                record.pass_over()
                continue
            names = LAYOUT.spellings
            cells |= {f"data.rules.{len(rules)}.{name}": record.place(name) for name in names}
            rules.append(_rule(record))
    reader.raise_problems()
    if not rules:
        raise UnreadableFile("{file} gives no account a position.", file=reader.file.name)
    data: dict[str, Any] = {"year": job.options.year, "rules": rules}
    if owner := spelled_as_recorded(network.facts, job.options.owner):
        data["owner"] = owner
    place = tables[0].sheet.place(tables[0].start)
    job.offer(AccountsMapped, data, job.day, place, stream=network.id, cells=cells)


def _rule(record: Record) -> dict[str, Any]:
    first, last = record.text("account", required=True), record.text("last_account")
    if not last and (both := _RANGE.fullmatch(first or "")) and len(both[1]) == len(both[2]):
        first, last = both.groups()
    rule = {
        "account": first,
        "last_account": last,
        "form_position": record.choice("form_position", "position", _position, POSITION_NAMES),
        "activity": record.choice("activity", "activity", _activity, ACTIVITY_NAMES),
        "allocation_key": record.word("allocation_key"),
    }
    return {name: value for name, value in rule.items() if value}


def _position(text: str) -> str | None:
    if folded(text) in map(folded, (NOT_TAKEN, CHOICES[NOT_TAKEN])):
        return NOT_TAKEN
    found = _POSITION.fullmatch(text)
    name = found and f"{'GuV' if folded(found[1]) == 'guv' else 'Bilanz'} {found[2]}"
    return name if name in POSITIONS else None


def _activity(text: str) -> str | None:
    for name, title in ACTIVITIES.items():
        if folded(text) in map(folded, (name, title.en, title.de)):
            return name
    return None
