"""Remembers how a network's files were mapped, in an event that is recorded with their events."""

from datetime import date
from typing import Any

from regledger import clock
from regledger.calculations.view import View
from regledger.events import ImportMappingSaved
from regledger.events.envelope import Submitted
from regledger.files.importers.base import Job
from regledger.files.options import ImportOptions
from regledger.files.source import File
from regledger.words import Option, say


class Memory:
    def __init__(self, view: View, kind: str, file: File, options: ImportOptions) -> None:
        self._forgets = options.forget
        self._network = view.find_network(options.network) if options.network else None
        # A load's mapping is kept for each customer, since each file comes from another meter but
        # has the same few headings.
        label = (options.label or file.short_name) if kind == "load" else None
        self._about = {"kind": kind} | ({"label": label} if label else {})
        self._entry = self._network and self._network.facts.one(ImportMappingSaved, kind, label)

    def recalled(self) -> dict[str, Any]:
        return self._entry.data if self._entry and not self._forgets else {}

    def keep(self, job: Job) -> None:
        """Notes which saved entries were used, and adds an event if the mapping has changed."""
        mapping, entry = job.reader.mapping, self._entry
        if entry and (used := mapping.recalled()):
            job.reader.note(
                "Read with the mapping saved on {day}: {used}. {option} drops it.",
                day=date.fromisoformat(entry.occurred_on),
                used=used,
                option=Option("forget"),
            )
        data = self._about | mapping.to_save()
        if self._network and data != (entry.data if entry else self._about):
            place = say("the mapping")
            content = {
                "stream": self._network.id,
                "type": ImportMappingSaved.type,
                "occurred_on": clock.today(),
                # The same mapping may come back after another. The position keeps it from being
                # taken for a duplicate.
                "source": job.reader.source(f"position {job.view.point.position}"),
                "data": data,
            }
            job.result.events.append(Submitted(place, content))
