"""Keeps each index series in one base.

Values in two bases are chained through a year that they share. Without one they are refused.
"""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from regledger.errors import UnreadableFile
from regledger.events import AssetIndexPublished
from regledger.events.base import PUBLIC
from regledger.figures import EXACT, rounded
from regledger.files.importers.base import Job, published_on
from regledger.law.capital.replacement_value import SERIES
from regledger.words import Option, Sentence, listed, say

BASE = re.compile(r"(?:Basis:? )?([0-9]{4})\s*=\s*100\b")
_BASE_YEAR = re.compile(r"(?i)\b(?:index)?bas(?:is|e) ?(?:jahr|year)?:? ?([0-9]{4})\b")
# Maps each year to its value and that value's place in the file.
Values = dict[int, tuple[Decimal, Sentence]]

_PLACES = 4
# Values within 1 % count as the same base, since published ones are rounded, and revised by a few
# tenths.
_REVISION = Decimal("0.01")


def stated(job: Job, place: str, *sources: Iterable[str]) -> int | None:
    """Returns the base year from the first of the sources that names one, or else the user's.

    Refuses a source that names several, and a base that contradicts the user's.
    """
    named = ({int(year) for text in texts for year in BASE.findall(text)} for texts in sources)
    bases, given = sorted(next(filter(None, named), ())), job.options.base
    if bases[1:]:
        raise UnreadableFile(
            "{place}: the file names the bases {bases}. Give each its own column, with the "
            "base in its heading.",
            place=place,
            bases=listed(f"{base} = 100" for base in bases),
        )
    if bases and given not in (None, bases[0]):
        raise UnreadableFile(
            "{name} says {base} = 100, and {option} says {given}.",
            name=job.reader.file.name,
            base=bases[0],
            given=given,
            option=Option("base"),
        )
    return bases[0] if bases else given


def hinted(texts: Iterable[str], values: Values) -> int | None:
    """Returns the base that a text such as "Basisjahr 2021" hints at, or None.

    Those words may also mean the regulation's base year. So the hint is ignored if the index of
    that year is not 100.
    """
    years = {int(year) for text in texts for year in _BASE_YEAR.findall(text)}
    year = years.pop() if len(years) == 1 else None
    return None if year in values and values[year][0] != 100 else year


def require_hundred(job: Job, base: int | None, values: Values) -> None:
    if base in values and abs(values[base][0] - 100) > Decimal("0.1"):
        raise UnreadableFile(
            "{file}: {base} cannot be the base, since its index is {index}.",
            file=job.reader.file.name,
            base=base,
            index=values[base][0],
        )


def _unchainable(name: str, old: Values, new: Values) -> UnreadableFile:
    return UnreadableFile(
        "{series}: the values of {old} and those of {new} seem to have different index bases. "
        "To chain them, they must share a year, and the file must name its base, or {option}.",
        series=SERIES[name],
        old=f"{min(old)}-{max(old)}",
        new=f"{min(new)}-{max(new)}",
        option=Option("base"),
    )


def _chained(job: Job, name: str, old: Values, new: Values) -> Values:
    """Returns `new` together with the years of `old` that it lacks, scaled to its base.

    They are scaled by the first year that both have. If that is 125 in `old` and 100 in `new`, an
    old 110 becomes 88.
    """
    if not (shared := old.keys() & new.keys()) or not old[min(shared)][0]:
        raise _unchainable(name, old, new)
    link = min(shared)
    rest = {
        year: (
            rounded(EXACT.divide(EXACT.multiply(value, new[link][0]), old[link][0]), _PLACES),
            say("{place}, chained in {link}", place=place, link=link),
        )
        for year, (value, place) in old.items()
        if year not in new
    }
    if rest:
        job.reader.note(
            "{series}: the values of {first} to {last} have another index base. They are "
            "chained to the new one in {link}, by {new} / {old}.",
            series=SERIES[name],
            first=min(rest),
            last=max(rest),
            link=link,
            new=new[link][0],
            old=old[link][0],
        )
    return dict(sorted((rest | new).items()))


def _is_rebased(job: Job, name: str, base: int | None, new: Values, known: list[Any]) -> bool:
    """Says whether the file's values have another index base than the recorded ones."""
    old = {data["year"]: Decimal(data["value"]) for data in known}
    bases = {data.get("index_base") for data in known} - {None}
    if base and bases:
        return bases != {base}
    ratios = [new[year][0] / old[year] for year in old.keys() & new.keys()]
    if any(abs(ratio - 1) <= _REVISION for ratio in ratios):
        return False
    # Where a base is not named, the year with 100 gives it away.
    ours, theirs = {y for y, v in old.items() if v == 100}, {y for y in new if new[y][0] == 100}
    ours, theirs = bases or ours, {base} if base else theirs
    if not ratios:
        is_other = (ours and theirs and not ours & theirs) or (base in old and old[base] != 100)
        if not is_other and not ours & theirs:
            job.reader.note(
                "{series}: the file is taken to have the index base of the recorded years. "
                "A year in common would show it.",
                series=SERIES[name],
            )
        return bool(is_other)
    # One changed year alone is a correction.
    return len(new) > 1 or bool(base and old.get(base, 100) != 100)


def offer(job: Job, name: str, by_base: dict[int | None, Values]) -> None:
    base, *earlier = sorted(by_base, key=lambda each: each or 0, reverse=True)
    values = by_base[base]
    for each in by_base:
        require_hundred(job, each, by_base[each])
    for each in earlier:
        values = _chained(job, name, by_base[each], values)
    entries = [e for e in job.view.facts(PUBLIC).all(AssetIndexPublished) if e.about[0] == name]
    old: Values = {
        e.data["year"]: (Decimal(e.data["value"]), say("event {n}", n=e.position)) for e in entries
    }
    is_rebased = bool(old) and _is_rebased(job, name, base, values, [e.data for e in entries])
    if is_rebased and old.keys() - values.keys():
        ratios = [values[year][0] / old[year][0] for year in old.keys() & values.keys()]
        if not base and (len(ratios) < 2 or max(ratios) > min(ratios) * (1 + _REVISION)):
            raise _unchainable(name, old, values)
        values = _chained(job, name, old, values)
    elif not is_rebased:
        base = base or next(filter(None, (e.data.get("index_base") for e in entries)), None)
    # At no date may the ledger hold years of both bases.
    since = max((e.occurred_on for e in entries if "chained" in (e.row.source or "")), default="")
    for year, (value, place) in values.items():
        if not is_rebased and year in old and old[year][0] == value:
            job.result.unchanged += 1
            continue
        data = {"series": name, "year": year, "value": value} | (
            {"index_base": base} if base else {}
        )
        day = published_on(min(max(year, 1990), 2100))
        is_late = is_rebased or since > day.isoformat()
        job.offer(AssetIndexPublished, data, job.day if is_late else day, place)
