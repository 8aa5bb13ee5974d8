"""Joins what a user has typed into a form with what others have saved since she opened it."""

from collections.abc import Mapping
from typing import NamedTuple

from regledger import Problem
from regledger.words import say

Values = Mapping[str, str]


class Merged(NamedTuple):
    values: dict[str, str]
    # The fields that both have changed. They keep her value, and the problem names the other.
    conflicts: list[Problem]


def _field_of(name: str) -> str:
    """Returns the field that an input belongs to. All rows of a list or map are one field."""
    return ".".join(name.split(".")[:2])


def _texts(values: Values, field: str) -> dict[str, str]:
    own = (name for name in values if _field_of(name) == field)
    return {name: text for name in own if (text := values[name].strip())}


def merged(typed: Values, opened: Values, saved: Values) -> Merged:
    """Returns her values, with the saved ones in each field that she has left as it was.

    `opened` holds what her form showed at first, and `saved` what it would show now.
    """
    result = Merged(dict(typed), [])
    for field in sorted(set(map(_field_of, {*opened, *saved}))):
        hers, before, theirs = (_texts(each, field) for each in (typed, opened, saved))
        if theirs in (before, hers):
            continue
        if hers == before:
            result.values.update(dict.fromkeys(hers, ""))
            result.values.update({n: t for n, t in saved.items() if _field_of(n) == field})
        else:
            message = say(
                "someone has meanwhile saved “{other}” here. To keep your value, send it again",
                other="; ".join(theirs.values()),
            )
            result.conflicts.append(Problem("", field, message))
    return result
