"""Lists of years in words, and the notes of several years as one list."""

import re
from collections.abc import Iterable
from itertools import groupby

from regledger.answers.plan import PlanYear
from regledger.answers.statements import AccountYear, CapYear, YearEnd

_ENDS_IN_YEARS = re.compile(r"(.*: \D*)(\d{4}(?:, \d{4})*)\.")


def spans(years: Iterable[int]) -> str:
    """Joins consecutive years into ranges, as in 2019-2021, 2024."""
    runs = groupby(enumerate(sorted(years)), key=lambda pair: pair[1] - pair[0])
    listed = ([year for _, year in run] for _, run in runs)
    return ", ".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in listed)


def notes_by_year(rows: Iterable[CapYear | AccountYear | YearEnd | PlanYear]) -> list[str]:
    """Returns each note once, led by the years that it concerns.

    Notes that differ only in the list of years at their end are merged.
    """
    found: dict[str, tuple[set[int], set[int]]] = {}
    for row in rows:
        for sentence in row.notes:
            match = _ENDS_IN_YEARS.fullmatch(sentence)
            concerned, listed = found.setdefault(match[1] if match else sentence, (set(), set()))
            concerned.add(row.year)
            listed.update(map(int, match[2].split(", ")) if match else ())
    return [
        f"{spans(concerned)}: {text}" + (f"{spans(listed)}." if listed else "")
        for text, (concerned, listed) in found.items()
    ]
