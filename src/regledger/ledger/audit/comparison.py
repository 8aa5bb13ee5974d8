"""Compares the figures in an audit file with those computed again, leaving none out."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from regledger.answers.audit import AuditFile
from regledger.calculations.view import View
from regledger.errors import Unanswerable
from regledger.events import YearRolledForward
from regledger.law import RULES_VERSION
from regledger.ledger.audit.file import figures
from regledger.projections.point import Point
from regledger.questions import QUESTIONS
from regledger.questions.cap import caps
from regledger.words import say

# For each question or field, the first rules version whose audit files hold it.
_SINCE = {question.name: question.since for question in QUESTIONS} | dict.fromkeys(
    (
        *("account.unrecovered", "account.years.unrecovered", "account.unrecovered_taken_over"),
        *("account.further_releases", "deadlines"),
    ),
    3,
)
_SINCE |= {
    f"{place}.terms.{term}": 4
    for place in ("caps.years", "rolled_forward")
    for term in ("unindexed_costs", "printed_difference", "transformation_element")
}
_SINCE["caps.years.expected"] = 7
_SINCE["price_sheet.publications"] = 8
_SINCE |= {f"deadlines.deadlines.{name}": 8 for name in ("name", "state", "warnings")}
_ABSENT = object()
# The fields of an answer that hold sentences.
_WORDING = ("notes", "missing", "warnings", "title", "assumption", "provision")


class Pair(NamedTuple):
    """A value as the file states it and as it is computed today, with its path in the figures."""

    path: str
    stated: object
    computed: object
    rules_version: str
    # Whether the value is only wording, so that a difference changes no amount.
    is_wording: bool = False

    @property
    def agrees(self) -> bool:
        # In Python, 1 equals 1.0 and True.
        return type(self.stated) is type(self.computed) and self.stated == self.computed


def compare(file: AuditFile, point: Point) -> Iterator[Pair]:
    """Yields a pair for every value of the file's figures, and of each rolled-forward cap."""
    computed = figures(View(point), file.network)
    yield from _pairs(Pair("", file.figures, computed, file.rules_version))
    for entry in point.entries(file.network):
        if entry.type == YearRolledForward.type:
            record, then = entry.data, View(point.at_position(entry.data["position"]))
            try:
                (cap,) = caps(then, then.network(file.network), record["year"]).years
                again = cap.model_dump(mode="json", include={"cap", "terms"})
            except Unanswerable:
                again = None
            stated = {"cap": record["cap"], "terms": record["terms"]}
            path = f"rolled_forward[{record['year']}]"
            yield from _pairs(Pair(path, stated, again, record["rules_version"]))


def brief(value: object) -> str | None:
    if isinstance(value, Mapping | list):
        return say("a statement")
    if isinstance(value, str):
        return value
    return None if value is None or value is _ABSENT else str(value)


def _pairs(pair: Pair) -> Iterator[Pair]:
    """Splits a pair of lists or mappings into pairs of single values, at any depth."""
    path, stated, computed, rules, is_wording = pair
    if isinstance(stated, list) and isinstance(computed, list):
        rows, theirs = _by_name(computed), _by_name(stated)
        for name in theirs | rows:
            inner = theirs.get(name, _ABSENT), rows.get(name, _ABSENT)
            is_reminder = path == "deadlines.deadlines" and not any(map(_has_amount, inner))
            yield from _pairs(Pair(f"{path}[{name}]", *inner, rules, is_wording or is_reminder))
        if rows.keys() == theirs.keys() and list(rows) != list(theirs):
            order = say("The order of {path}", path=path)
            yield Pair(order, ", ".join(theirs), ", ".join(rows), rules, is_wording=True)
    elif isinstance(stated, dict) and isinstance(computed, dict):
        for name in stated | computed:
            place, ours = f"{path}.{name}" if path else name, computed.get(name, _ABSENT)
            if _is_newer_than_rules(place, rules):
                ours = _ABSENT
            elif name == "rules_version" and name in computed:
                ours = rules
            if name in stated or ours is not _ABSENT:
                inner = stated.get(name, _ABSENT), ours
                # The name alone is not enough: a network's id or a user's label may be the same.
                is_text = is_wording or (name in _WORDING and all(map(_is_words, inner)))
                yield from _pairs(Pair(place, *inner, rules, is_text))
    else:
        yield pair


def _is_words(value: object) -> bool:
    """Says whether a value holds nothing but sentences, and so no amount."""
    if isinstance(value, list):
        return all(map(_is_words, value))
    if isinstance(value, str):
        return not re.fullmatch(r"[-+.0-9Ee]+", value)
    return value is None or value is _ABSENT


def _has_amount(deadline: object) -> bool:
    return isinstance(deadline, Mapping) and deadline.get("amount") is not None


def _is_newer_than_rules(path: str, rules: str) -> bool:
    """Says whether the field at `path` came into audit files only after the version `rules`."""
    if rules == RULES_VERSION or not rules.isdecimal():
        return False
    return int(rules[:9]) < _SINCE.get(re.sub(r"\[[^]]*]|\.[0-9]{4}\b", "", path), 0)


def _by_name(rows: list[Any]) -> dict[str, Any]:
    """Returns rows keyed by what they are about, such as "2024", or else by number, such as "#1".

    A second row with the same name is kept as a row of its own, under "2024 #2".
    """
    seen: Counter[str] = Counter()
    named = {}
    for row in rows:
        fields = row if isinstance(row, Mapping) else {}
        name = " ".join(str(fields[k]) for k in ("year", "duty", "figure", "of") if fields.get(k))
        seen[name] += 1
        named[name if name and seen[name] == 1 else f"{name} #{seen[name]}".lstrip()] = row
    return named
