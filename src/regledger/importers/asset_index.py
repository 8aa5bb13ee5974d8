"""The index series of § 6a StromNEV and GasNEV: a column of years, and a column for each series."""

from regledger.errors import UnreadableFile
from regledger.events import AssetIndexPublished
from regledger.events.envelope import Import
from regledger.importers.base import Job, published_on
from regledger.law.replacement_value import SERIES

_HEADINGS = {"year": ("Jahr", "Year")} | {name: (german,) for name, german in SERIES.items()}


def read(job: Job) -> Import:
    reader, result = job.reader, job.start()
    for table in reader.tables(reader.sheets(), _HEADINGS, ("year",)):
        for record in table:
            year = record.whole("year", required=True)
            for name in (name for name in SERIES if record.raw(name) not in ("", ".", "...", "-")):
                if (value := record.number(name)) is not None and year is not None:
                    data = {"series": name, "year": year, "value": value}
                    day = published_on(min(max(year, 1990), 2100))
                    job.offer(result, AssetIndexPublished, data, day, record.place(name))
    reader.raise_problems()
    if not result.events and not result.unchanged:
        raise UnreadableFile(
            f"{reader.file.name} has no series. The headings are: {'; '.join(SERIES.values())}."
        )
    return result
