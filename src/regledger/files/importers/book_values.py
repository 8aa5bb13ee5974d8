"""Imports the intangibles of a cost form, which count at their book values."""

from collections import defaultdict
from decimal import Decimal

from regledger.events import BookValuesReported
from regledger.figures import EXACT, rounded
from regledger.files.importers.base import Job
from regledger.files.record import Record
from regledger.words import Sentence, say

_LABEL = "Erhebungsbogen B2.d"
# The number of years from the base year to the end of the period that is based on it.
_YEARS_AHEAD = 7
_ZERO = Decimal(0)

ByYear = defaultdict[int, Decimal]


class BookValues:
    """Collects the intangibles' book values, and offers one event for each year of acquisition."""

    def __init__(self, job: Job, owner: str | None, year: int) -> None:
        self._job, self._owner, self._year = job, owner, year
        self._rows: dict[int, tuple[Sentence, ByYear, ByYear]] = {}

    def add(self, record: Record, cost: Decimal) -> None:
        acquired, base = record.year("year", True), self._year
        opening = record.number("opening", "€", required=acquired != base) or _ZERO
        closing = record.number("closing", "€", required=True)
        is_written_down = closing is not None and closing < (cost if acquired == base else opening)
        written_off = record.number("depreciation", "€", required=is_written_down) or _ZERO
        if acquired is None or closing is None:
            return
        _, values, depreciation = self._rows.setdefault(
            acquired, (record.place(), defaultdict(Decimal), defaultdict(Decimal))
        )
        values[base - 1] += opening
        # In its first year an asset is written off only from the month of its acquisition.
        life = record.years("useful_life") if acquired == base and written_off else None
        yearly = rounded(EXACT.divide(cost, life)) if life and cost else written_off
        for year in range(base, base + _YEARS_AHEAD + 1):
            values[year] += closing
            depreciation[year] += written_off
            written_off = min(closing, yearly)
            closing = EXACT.subtract(closing, written_off)

    def offer(self) -> None:
        job, network = self._job, self._job.required_network()
        about = {"year": self._year, "kind": "intangibles"}
        about |= {"owner": self._owner} if self._owner else {}
        recorded = [
            entry.data
            for entry in network.facts.all(BookValuesReported)
            if all(entry.data.get(name) == about.get(name) for name in ("year", "kind", "owner"))
            and "scope" not in entry.data
        ]
        if self._rows and any(data["label"] != _LABEL for data in recorded):
            job.reader.note(
                "The intangibles in B2.d are left out, since their book values are recorded."
            )
            return
        if self._rows:
            job.reader.note(
                "After {year}, the intangibles in B2.d are taken to be written off at the same "
                "yearly amount.",
                year=self._year,
            )
        # What an earlier version of the form held and this one lacks must not go on counting.
        for data in (each for each in recorded if each["label"] == _LABEL):
            zeros = (defaultdict(Decimal, dict.fromkeys(map(int, data.get(name, ())), _ZERO))
                     for name in ("residual_values", "depreciation"))  # fmt: skip
            place = say("not in B2.d")
            self._rows.setdefault(data["acquisition_year"], (place, next(zeros), next(zeros)))
        for acquired, (place, values, depreciation) in sorted(self._rows.items()):
            data = about | {"label": _LABEL, "acquisition_year": acquired}
            data |= {"residual_values": dict(values), "depreciation": dict(depreciation)}
            job.offer(BookValuesReported, data, job.day, place, stream=network.id)
