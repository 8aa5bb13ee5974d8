"""A column of years, with the index series of § 6a or the factors that a decision prints."""

from datetime import date
from decimal import Decimal

from regledger.errors import UnreadableFile
from regledger.events import AssetIndexPublished, IndexFactorsPublished
from regledger.events.envelope import Import
from regledger.files.importers.base import Job, published_on
from regledger.law.capital.replacement_value import MIXES, SERIES

# "Kabel" is a series and a mix. So a column is read under a name, and its values tell which it is.
_COLUMNS: dict[str, tuple[str, ...]] = {name: (german,) for name, german in SERIES.items()}
_COLUMNS |= {
    f"mix {name}": (german,) for name, german in MIXES.items() if german != SERIES["cables"]
}
_COLUMNS["mix producer"] += ("Alle übrigen Anlagengruppen", "Übrige Anlagen")
_HEADINGS = {"year": ("Jahr", "Year", "Anschaffungsjahr")} | _COLUMNS
# A series ends near 100, and factors end near 1.
_LOWEST_INDEX = 3

Values = dict[str, dict[int, tuple[Decimal, str]]]


def read(job: Job) -> Import:
    reader, result = job.reader, job.start()
    columns: Values = {}
    for table in reader.tables(reader.sheets(), _HEADINGS, ("year",)):
        for record in table:
            year = record.whole("year", required=True)
            for name in (
                name for name in _COLUMNS if record.raw(name) not in ("", ".", "...", "-")
            ):
                if (value := record.number(name)) is not None and year is not None:
                    first = columns.setdefault(name, {}).setdefault(
                        year, (value, record.place(name))
                    )
                    if first[0] != value:
                        record.complain(name, f"{value} contradicts {first[0]} in {first[1]}")
    reader.raise_problems()
    if not columns:
        raise UnreadableFile(
            f"{reader.file.name} has no series. The headings are: {'; '.join(SERIES.values())}. "
            f"For a decision's factors they are: {'; '.join(MIXES.values())}."
        )
    for name, values in columns.items():
        if name.startswith("mix ") or (name == "cables" and values[max(values)][0] < _LOWEST_INDEX):
            _offer_factors(job, result, name.removeprefix("mix "), values)
            continue
        for year, (value, place) in values.items():
            data = {"series": name, "year": year, "value": value}
            job.offer(result, AssetIndexPublished, data, _day(year), place)
    return result


def _offer_factors(
    job: Job, result: Import, mix: str, values: dict[int, tuple[Decimal, str]]
) -> None:
    last = max(values)
    year = last if values[last][0] == 1 else job.options.year
    if not year:
        raise UnreadableFile(
            f"{values[last][1]}: the factors of {MIXES[mix]} do not end with 1,0000 in a base "
            "year. Add that row, or give the base year with --year."
        )
    data = {"year": year, "mix": mix, "factors": {y: value for y, (value, _) in values.items()}}
    job.offer(result, IndexFactorsPublished, data, _day(year), f"column {MIXES[mix]}")


def _day(year: int) -> date:
    return published_on(min(max(year, 1990), 2100))
