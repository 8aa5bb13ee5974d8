"""A column of years, with the index series of § 6a or the factors that a decision prints."""

from datetime import date
from decimal import Decimal

from regledger.errors import UnreadableFile
from regledger.events import AssetIndexPublished, IndexFactorsPublished
from regledger.events.envelope import Import
from regledger.files.importers.base import Job, published_on
from regledger.law.capital.replacement_value import MIXES, SERIES
from regledger.words import Option, Sentence, say

# "Kabel" is a series and a mix. So a column is read under a name, and its values tell which it is.
_COLUMNS: dict[str, tuple[str, ...]] = {name: (german,) for name, german in SERIES.items()}
_COLUMNS |= {
    f"mix {name}": (german,) for name, german in MIXES.items() if german != SERIES["cables"]
}
_COLUMNS["mix producer"] += ("Alle übrigen Anlagengruppen", "Übrige Anlagen")
_HEADINGS = {"year": ("Jahr", "Year", "Anschaffungsjahr")} | _COLUMNS
# A series ends near 100, and factors end near 1.
_LOWEST_INDEX = 3

Values = dict[str, dict[int, tuple[Decimal, Sentence]]]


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
                        record.complain(
                            name,
                            say(
                                "{value} contradicts {first} in {place}",
                                "{value} widerspricht dem Wert {first} in {place}",
                                value=value,
                                first=first[0],
                                place=first[1],
                            ),
                        )
    reader.raise_problems()
    if not columns:
        raise UnreadableFile(
            say(
                "{file} has no series. The headings are: {series}. For a decision's factors "
                "they are: {mixes}.",
                "{file} enthält keine Indexreihe. Die Überschriften lauten: {series}. Für die "
                "Faktoren eines Beschlusses lauten sie: {mixes}.",
                file=reader.file.name,
                series="; ".join(SERIES.values()),
                mixes="; ".join(MIXES.values()),
            )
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
    job: Job, result: Import, mix: str, values: dict[int, tuple[Decimal, Sentence]]
) -> None:
    last = max(values)
    year = last if values[last][0] == 1 else job.options.year
    if not year:
        raise UnreadableFile(
            say(
                "{place}: the factors of {mix} do not end with 1,0000 in a base year. Add "
                "that row, or give the base year with {option}.",
                "{place}: Die Faktoren für „{mix}“ enden nicht mit 1,0000 in einem Basisjahr. "
                "Ergänzen Sie diese Zeile, oder geben Sie das Basisjahr mit {option} an.",
                place=values[last][1],
                mix=MIXES[mix],
                option=Option("year"),
            )
        )
    data = {"year": year, "mix": mix, "factors": {y: value for y, (value, _) in values.items()}}
    job.offer(
        result,
        IndexFactorsPublished,
        data,
        _day(year),
        say("column {mix}", "Spalte {mix}", mix=MIXES[mix]),
    )


def _day(year: int) -> date:
    return published_on(min(max(year, 1990), 2100))
